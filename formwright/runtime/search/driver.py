"""Run a search on any number of cases, and give what floats alone can say of it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import ConvergenceError
from .box import Box, Look
from .downhill import descents
from .hollows import hollows
from .outcomes import Stops, complaint, is_fit, joined, winners
from .zeros import NO_SOLUTION, inverse, zeros

# Each case is tried at a hundred points or so at once, which should stay in the processor's cache.
_SURVEYED, _SOLVED = 256, 4096


def _in_groups(look: Look, box: Box, size: int) -> Iterator[tuple[Look, Box]]:
    for first in range(0, len(box.low), size):

        def shifted(points: Any, cases: Any, first: int = first) -> Any:
            return look(points, cases + first)

        yield shifted, box.part(slice(first, first + size))


def all_stops(look: Look, box: Box) -> Stops:
    with np.errstate(all="ignore"):
        return (hollows if box.unknowns == 1 else descents)(look, box)


def lowest(look: Look, box: Box) -> tuple[Stops, Any]:
    """The lowest place of each case, fit or not, and its lead."""
    with np.errstate(all="ignore"):
        groups = _in_groups(look, box, _SURVEYED)
        best, leads = zip(*(winners(all_stops(*each), each[1]) for each in groups), strict=True)
    return joined(best), np.concatenate(leads)


def least_or_raise(look: Look, box: Box) -> Any:
    """A row for each result: the places, the value, the sides and the lead."""
    best, lead = lowest(look, box)
    if (unfit := np.flatnonzero(~is_fit(box, best))).size:
        raise ConvergenceError(complaint(box, best, unfit[0]))
    return np.vstack([best.x.T, best.value, best.sides.T, lead])


def solutions(look: Look, box: Box) -> Any:
    """A row for each case, which is NaN if none was found."""
    with np.errstate(all="ignore"):
        return np.vstack([zeros(*each) for each in _in_groups(look, box, _SOLVED)])


def solutions_or_raise(look: Look, box: Box) -> Any:
    """A row for each unknown."""
    if np.isnan(found := solutions(look, box)).any():
        raise ConvergenceError(NO_SOLUTION)
    return found.T


def spread(place: Any, *given: Any) -> Any:
    """How far one unknown may move. ``given`` is the Jacobian by rows, then each equation's error."""
    count, table = int(len(given) ** 0.5), np.stack(np.broadcast_arrays(*given), axis=-1)
    with np.errstate(all="ignore"):
        inverses = inverse(table[..., :-count].reshape(*table.shape[:-1], count, count))
        shift = (abs(inverses[..., int(place), :]) * table[..., -count:]).sum(axis=-1)
    return np.where(np.isnan(shift), np.inf, shift)[()]
