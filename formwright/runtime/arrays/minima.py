"""Minima for a block of cases at once: the least in a box, or the one that ``descent`` reaches."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from .. import descent
from ..descent import Box, Objective, Pace, Spot
from ..errors import ConvergenceError
from ..search.driver import least_or_raise
from ..search.outcomes import parts_of_objective
from .control import on_trial, or_nan, subset
from .systems import posed

_EPS = float(np.finfo(np.float64).eps)
_STEPS = descent.STEPS + np.finfo(np.float64).nmant + 1


def find_least(objective: Objective, ends: str, *arguments: Any) -> tuple[Any, ...]:
    """The least of the minima in a box: its unknowns, its value, their sides, and its lead.

    The arguments are low, high and start for each unknown, and then the rest. The objective
    returns its value, its slopes, and the lower triangle of its Hessian by rows.
    """
    problem = posed(objective, parts_of_objective(len(ends) // 2), ends, arguments)
    return problem.results(least_or_raise(problem.thorough_look, problem.box))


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
    # A step to where there is no value is simply refused.
    lenient = partial(or_nan, on_trial(objective), 6)
    with np.errstate(all="ignore"):
        found = _search(lenient, Box(x_low, x_high, y_low, y_high), x, y, rest)
    return tuple(found if shape else found[:, 0])


def _search(objective: Objective, box: Box, x: Any, y: Any, rest: list[Any]) -> Any:
    spot = descent.look(_given(objective, rest), x, y, box)
    if not np.all(descent.is_finite(spot)):
        raise ConvergenceError(descent.BAD_START)
    found = np.empty((3, x.size))
    rows = np.arange(x.size)
    pace = Pace()
    for _ in range(_STEPS):
        move = descent.propose(spot, box, pace, _EPS, np.where)
        settled = move.settled
        if settled.any():
            doubtful = np.flatnonzero(settled & ~descent.is_sure(move, pace))
            if doubtful.size:
                there = _part(spot, doubtful), _part(box, doubtful), _part(pace, doubtful)
                few = _given(objective, subset(rest, doubtful))
                settled[doubtful] = descent.holds_beyond(few, *there, _EPS, np.where)
            # A settled case leaves the search, so its digits do not depend on its neighbours.
            done, going = np.flatnonzero(settled), np.flatnonzero(~settled)
            results = [move.x, move.y, descent.value_after(spot, move, box)]
            found[:, rows[done]] = subset(results, done)
            if not going.size:
                return found
            spot, box, move, pace = (_part(each, going) for each in (spot, box, move, pace))
            rows, *rest = subset([rows, *rest], going)
        trial = descent.look(_given(objective, rest), move.x, move.y, box)
        taken, pace = descent.judge(spot, move, trial, pace, _EPS, np.where)
        if not taken.all():
            trial = Spot(*(np.where(taken, *pair) for pair in zip(trial, spot, strict=True)))
        spot = trial
    raise ConvergenceError(descent.NO_MINIMUM)


def _given(objective: Objective, rest: list[Any]) -> Objective:
    return lambda x, y: objective(x, y, *rest)


def _part(record: Any, rows: Any) -> Any:
    return type(record)(*subset(record, rows))
