"""An integral as a ball. Its radius holds the rounding errors, and an estimate of the rule's own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import ConvergenceError
from ..quadrature.refining import Refinement, Trouble
from .ball import ONE, ORDER, ZERO, Ball
from .bounds import up_to, with_depth, within
from .infinite import Infinite
from .number import Void
from .pieces import SPARE_BITS, Piece, Pieces, Routine
from .work import Undecided, work

# Up to this precision, what looks like a divergence may only be rounding.
_PATIENT_BITS = 300

_INSEPARABLE = "two points of an integral cannot be told apart"
_REASONS = {
    Trouble.NO_VALUE: "an integrand cannot be worked out over a part of its range",
    Trouble.SLOW_TAIL: "an integrand does not fall fast enough towards infinity: the integral "
    "diverges, or converges too slowly or only by oscillating",
    Trouble.STEEP_END: "an integrand rises too steeply at a point of its range: the integral "
    "diverges, or converges too slowly",
    Trouble.POLE: "an integrand has a pole within its range",
    Trouble.TOO_MANY_PANELS: "an integrand oscillates or breaks too often to be resolved: "
    "take a shorter range, or a Sum of integrals over parts of it",
}


def integrate(integrand: Routine, trait: str, points: str, *arguments: Any) -> Any:
    """The arguments are so many ``points``, which are the limits and the marks, and then the rest."""
    count = int(points)
    before = work.steepest, work.has_met_infinity  # what the farthest probes meet is of no account
    try:
        with np.errstate(all="ignore"):
            total = _integral(integrand, arguments[:count], arguments[count:])
        return 0 * total if trait == "odd" else total
    except Undecided as doubt:
        return Void(doubt)
    finally:
        work.steepest, work.has_met_infinity = before


def _integral(integrand: Routine, points: Sequence[Any], rest: Sequence[Any]) -> Any:
    start, end, *marks = points
    for limit in (start, end):
        if isinstance(limit, Void):
            return Void(limit.error)
    if not (way := _order(end, start)):
        return _over_no_length(integrand, start, end, rest)
    ends = _ends((start, end)[::way], marks)
    pieces = Pieces(integrand, [_piece(*pair) for pair in pairwise(ends)], rest)
    refinement, total = Refinement(pieces, 1), ZERO
    for _, measures, _ in refinement:
        total = sum(measures.value, ZERO)
        if (error := np.logaddexp2.reduce([*measures.rough, *refinement.rest])) > -math.inf:
            total += up_to(math.ceil(error))
    if trouble := Trouble(refinement.trouble[0]):
        return Void(pieces.error or _failure(trouble))
    depths = [x.depth for x in (start, end, *rest) if isinstance(x, Ball)]
    return with_depth(way * (total + pieces.edges), max([pieces.depth, *depths]))


def _failure(trouble: Trouble) -> Exception:
    is_steep = trouble in (Trouble.STEEP_END, Trouble.POLE)
    kind = Undecided if is_steep and work.level < _PATIENT_BITS else ConvergenceError
    return kind(_REASONS[trouble])


def _over_no_length(integrand: Routine, start: Any, end: Any, rest: Sequence[Any]) -> Any:
    """The limits are equal, or cannot be told apart."""
    if isinstance(start, Infinite) or (gap := end - start).vanishes:
        return ZERO
    found = integrand(start + within(gap), *rest)
    height = found[0] if isinstance(found, tuple) else found
    return height * gap if isinstance(height, Ball) else Void(gap.undecided(_INSEPARABLE))


def _order(a: Any, b: Any) -> int:
    """Two points that agree to the working precision are one, unless a small term was absorbed."""
    if isinstance(a, Infinite) or isinstance(b, Infinite):
        return int(a > b) - int(a < b)
    gap: Ball = a - b
    if gap.holds_zero and not gap.vanishes and gap.depth > ORDER * (work.level - SPARE_BITS):
        raise Undecided(_INSEPARABLE, gap.depth // ORDER + 2 * SPARE_BITS, gap.depth)
    return gap.known_sign


def _ends(limits: Sequence[Any], marks: Sequence[Any]) -> list[Any]:
    for mark in marks:
        if isinstance(mark, Void) and isinstance(mark.error, Undecided):
            raise mark.error
    low, high = limits
    inner = [x for x in (ZERO, *marks) if isinstance(x, Ball)]
    inner = [x for x in inner if _order(x, low) >= 0 and _order(x, high) <= 0]
    ends = [low]
    for x in [*sorted(inner, key=cmp_to_key(_order)), high]:
        if _order(x, ends[-1]):
            ends.append(x)
        else:
            ends[-1] += within(x - ends[-1])
    return ends


def _piece(low: Any, high: Any) -> Piece:
    near, far = (high, low) if _order(high, ZERO) <= 0 else (low, high)
    if isinstance(far, Infinite):
        return Piece(near, None, far.sign() * ONE if near.holds_zero else near)
    return Piece(near, far, far - near)
