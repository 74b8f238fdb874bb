"""The parts into which a range is cut, and what each arithmetic has to say of them.

A range is first cut into *pieces*, at zero and at the marks that the generator found. A piece has a
near end, which is the one nearer to zero, and a signed length. If it has no far end, its length is
just a scale. A *panel* is a stretch of the parameter ``t`` in one of these charts:

========  =========================  ==================
STRAIGHT  near + length * t          t from 0 to 1
NEAR      near + length * 2**-t      t from 0 up
FAR       far - length * 2**-t       t from 1 up
OUT       near + length * 2**t       t from 0 up
========  =========================  ==================

All sizes here are logarithms to the base 2, since an integrand may lie beyond the floats.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from .rules import Method

STRAIGHT, NEAR, FAR, OUT = range(4)

# A size beyond this, either way, is as good as infinite or as nothing.
EXTREME = 2**39
# The probes of a tail lie off the powers of two by this share, or sin(pi x) would vanish at all.
ASIDE = 10, 1031

_Table = TypeVar("_Table", bound=tuple[Any, ...])


class Panels(NamedTuple):
    piece: Any
    chart: Any
    start: Any
    width: Any


class Measures(NamedTuple):
    """For each panel. A node with no value counts as zero."""

    value: Any
    """In the arithmetic's own numbers."""
    moment: Any
    """Likewise, with a weight that runs from -1 to 1."""
    size: Any
    """Of the integral of the absolute value."""
    rough: Any
    """Of the highest coefficients, which stand for the error of the rule."""
    noise: Any
    """Of the bound on what rounding adds."""
    missing: Any
    """The share of the nodes that have no value."""
    sighting: Any
    """What the gauges show, as `sightings` gives it."""


class Pieces(Protocol):
    """An integrand on the pieces of a number of cases, in one arithmetic."""

    case: Any
    is_endless: Any
    one: Any
    """The number 1, in the kind of number that holds ``t``."""
    aim: int
    """How many bits are wanted."""
    finest: Any
    """The narrowest panel, as a share of ``t``."""
    least: int
    """The size below which an error is let be, since the arithmetic has few digits there."""
    most_panels: int
    """For one case."""

    def measure(self, panels: Panels, method: Method) -> Measures:
        """The straight panels come first."""

    def gap(self, first: Any, second: Any) -> Any:
        """The sizes of the differences between two columns of values."""

    def probe(self, piece: Any, chart: Any, t: Any) -> tuple[Any, Any]:
        """The size of the integrand times the distance, and that of its error, or NaN.

        ``t`` has a column of whole numbers for each piece.
        """


def taken(table: _Table, rows: Any) -> _Table:
    return type(table)(*(column[rows] for column in table))


def joined(tables: Sequence[_Table]) -> _Table:
    return type(tables[0])(*map(np.concatenate, zip(*tables, strict=True)))


def ends_touched(pieces: Pieces, panels: Panels) -> tuple[Any, Any]:
    """Whether each panel has a node on the near end of its piece, and on the far end."""
    is_straight = panels.chart == STRAIGHT
    is_last = is_straight & (panels.start + panels.width == 1)
    return is_straight & (panels.start == 0), is_last & ~pieces.is_endless[panels.piece]
