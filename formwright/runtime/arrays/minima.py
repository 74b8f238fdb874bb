"""The search for a minimum, for a block of cases at once. Its steps are those of ``descent``."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import descent
from ..descent import Box, Objective, Spot
from ..errors import ConvergenceError
from .control import subset

_EPS = float(np.finfo(np.float64).eps)
_STEPS = descent.STEPS + np.finfo(np.float64).nmant + 1


def minimise(objective: Objective, *arguments: Any) -> tuple[Any, ...]:
    """The unknowns and the value at a minimum of ``objective(x, y, *rest)``.

    The arguments are low, high and start for x, the same for y, and then the rest. The objective
    returns its value, its two slopes and its curvatures in xx, xy and yy.
    """
    x_low, x_high, x, y_low, y_high, y, *rest = arguments
    if not np.all((x_low < x_high) & (y_low < y_high)):
        raise ConvergenceError(descent.BAD_BOX)
    shape = np.broadcast_shapes(*map(np.shape, arguments))
    x = np.broadcast_to(np.clip(x, x_low, x_high), shape or 1)
    y = np.broadcast_to(np.clip(y, y_low, y_high), shape or 1)
    with np.errstate(all="ignore"):  # a step to where there is no value is simply refused
        found = _search(objective, Box(x_low, x_high, y_low, y_high), x, y, rest)
    return tuple(found if shape else found[:, 0])


def _search(objective: Objective, box: Box, x: Any, y: Any, rest: list[Any]) -> Any:
    def with_rest(x: Any, y: Any) -> tuple[Any, ...]:
        return objective(x, y, *rest)

    spot = descent.look(with_rest, x, y, box)
    if not np.all(descent.is_finite(spot)):
        raise ConvergenceError(descent.BAD_START)
    found = np.empty((3, x.size), np.result_type(x, y, spot.value))
    rows = np.arange(x.size)
    radius, previous = np.full(x.size, descent.FIRST_RADIUS), np.full(x.size, np.nan)
    for _ in range(_STEPS):
        move = descent.propose(spot, box, radius, previous, _EPS, np.where)
        if move.settled.any():
            # A settled case leaves the search, so its digits do not depend on its neighbours.
            done, going = np.flatnonzero(move.settled), np.flatnonzero(~move.settled)
            results = [move.x, move.y, descent.value_after(spot, move, box)]
            found[:, rows[done]] = subset(results, done)
            if not going.size:
                return found
            spot, box = Spot(*subset(spot, going)), Box(*subset(box, going))
            move = descent.Move(*subset(move, going))
            rows, radius, *rest = subset([rows, radius, *rest], going)
        trial = descent.look(with_rest, move.x, move.y, box)
        taken, radius, previous = descent.judge(spot, move, trial, radius, _EPS, np.where)
        if not taken.all():
            trial = Spot(*(np.where(taken, *pair) for pair in zip(trial, spot, strict=True)))
        spot = trial
    raise ConvergenceError(descent.NO_MINIMUM)
