"""A solution of a system of equations: damped Newton's method, from ever more starts.

A step is judged by the Newton step that would follow it, and never by the size of the residuals.
So the equations may differ in scale as much as they like.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .box import EPS, Box, Look, firsts, scattered

NO_SOLUTION = (
    "the search found no point in its box that it could confirm as a solution of the equations: "
    "there may be none, or their Jacobian is singular there. A start= near one helps"
)

# The starts that follow the author's: which of a scattered set, and over how many decades.
_RESTARTS = ((0, 6, 1.0), (6, 30, 3.0), (30, 94, 8.0))
_STEPS, _MOST_REFUSED, _MOST_IN_A_ROW = 120, 30, 9

# A step is calm if it is this small, and the Jacobian changes by no more than this over it.
# Beside a pole the steps are small too, but the Jacobian does not hold.
SMALL, STEADY = 1e-6, 1e-3
# So many calm steps leave nothing but rounding.
ENOUGH = 4


def inverse(matrices: Any) -> Any:
    """Of each matrix in a stack. It is NaN for one that is singular or has no value."""
    rows = 1 / abs(matrices).max(axis=-1, keepdims=True)
    scaled = matrices * rows
    is_fit = np.isfinite(scaled).all(axis=(-2, -1), keepdims=True)
    identity = np.eye(matrices.shape[-1])
    is_fit &= np.linalg.slogdet(np.where(is_fit, scaled, identity))[0][..., None, None] != 0
    found = np.linalg.inv(np.where(is_fit, scaled, identity)) * np.swapaxes(rows, -2, -1)
    return np.where(is_fit, found, np.nan)


def applied(matrices: Any, vectors: Any) -> Any:
    return (matrices * vectors[..., None, :]).sum(axis=-1)


def is_steady(inverses: Any, matrices: Any) -> Any:
    """Whether each matrix is much the one that was inverted, in whatever units."""
    diagonal = (inverses * np.swapaxes(matrices, -2, -1)).sum(axis=-1)
    return (abs(diagonal - 1) < STEADY).all(axis=-1)


def zeros(look: Look, box: Box) -> Any:
    """For each case, the solution from the first start that leads to one, or else NaN."""
    found = np.full_like(box.low, np.nan)
    case = np.flatnonzero((box.low <= box.high).all(axis=1))
    starts = box.start[case, None]
    for restart in (*_RESTARTS, None):
        cases = np.repeat(case, starts.shape[1])
        x = _newton(look, box.part(cases), cases, starts.reshape(-1, box.unknowns))
        solved = np.flatnonzero(~np.isnan(x[:, 0]))
        solved = solved[firsts(cases[solved])]
        found[cases[solved]] = x[solved]
        case = case[np.isnan(found[case, 0])]
        if not (case.size and restart):
            break
        first, last, decades = restart
        starts = box.part(case).at(scattered(last, box.unknowns)[first:], decades)
    return found


def _newton(look: Look, box: Box, case: Any, x: Any) -> Any:
    """From each start. One is given up once an earlier one of its case has arrived."""
    count, found = box.unknowns, np.full_like(x, np.nan)
    if not case.size:
        return found

    def linearised(x: Any, case: Any) -> tuple[Any, Any]:
        parts = look(x, case)
        return parts[:, :count], parts[:, count:].reshape(-1, count, count)

    residuals, slopes = linearised(x, case)
    inverses = inverse(slopes)
    step, rows = -applied(inverses, residuals), np.arange(case.size)
    damping, (calm, refused, in_a_row) = np.ones(case.size), np.zeros((3, case.size), int)
    going, arrived = np.isfinite(step).all(axis=1), np.full(case.max() + 1, case.size)
    for left in reversed(range(_STEPS)):
        if not going.all():
            if not going.any():
                break
            state = x, step, inverses, damping, calm, refused, in_a_row, rows, case
            x, step, inverses, damping, calm, refused, in_a_row, rows, case = (
                each[going] for each in state
            )
            box = box.part(going)
        size, trial = box.size(x), box.toward(x, x + damping[:, None] * step)
        if not left:  # at a multiple root the steps only shrink slowly, and never reach zero
            trial = np.where(abs(x) < 1e-9 * box.scale, np.clip(0, box.low, box.high), x)
        residuals, slopes = linearised(trial, case)
        is_calm = (damping == 1) & (abs(step) <= SMALL * size).all(axis=1)
        is_calm &= is_steady(inverses, slopes)
        length = _length(step, size)
        falls = _length(applied(inverses, residuals), size) < length
        next_inverses = inverse(slopes)
        next_step = -applied(next_inverses, residuals)
        taken = (falls | is_calm) & np.isfinite(next_step).all(axis=1)

        calm, in_a_row = (calm + 1) * is_calm, (in_a_row + 1) * ~taken
        refused += ~taken
        longer = np.minimum(4 * damping * length / _length(next_step, size), 1)
        damping = np.where(taken, np.where(damping == 1, 1, longer), damping * 0.5**in_a_row)
        x, step = (np.where(taken[:, None], *pair) for pair in ((trial, x), (next_step, step)))
        inverses = np.where(taken[:, None, None], next_inverses, inverses)

        target = np.clip(x + step, box.low, box.high)
        has_ended = (calm >= ENOUGH) | (is_calm & (abs(step) <= EPS * abs(x)).all(axis=1))
        is_inside = (abs(x + step - target) <= 64 * EPS * size).all(axis=1)
        is_hit = ~taken & (residuals == 0).all(axis=1)
        done = np.flatnonzero((has_ended & is_inside & box.is_clear(target)) | is_hit)
        found[rows[done]] = np.where(is_hit[:, None], trial, target)[done]
        np.minimum.at(arrived, case[done], rows[done])
        going = ~has_ended & (rows < arrived[case])
        going &= (refused < _MOST_REFUSED) & (in_a_row < _MOST_IN_A_ROW)
    return found


def _length(step: Any, size: Any) -> Any:
    return np.hypot.reduce(step / size, axis=1, initial=0)
