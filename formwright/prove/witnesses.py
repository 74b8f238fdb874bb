"""Most regions that are not empty show it at one of a few points, which spares a futile proof."""

from __future__ import annotations

import random
from functools import partial

from flint import ctx, fmpq

from ..expressions.balls import NoValueError, UnsureError, Value, midpoint, sign_of
from ..expressions.evaluation import Frame, NotNumericError, Run
from ..expressions.solutions import find_root
from ..expressions.terms import NIL, Term
from .budget import Budget
from .intervals import LINE, inside
from .regions import Region
from .spans import Box

_TRIES, _STEPS, _BITS = 8, 20_000, 96


def witness(region: Region, hull: Box, budget: Budget) -> dict[str, fmpq] | None:
    generator, names = random.Random(len(region.facts)), region.names
    equations = [fact.term for fact in region.facts if fact.signs == NIL]
    for attempt in range(_TRIES if names else 1):
        point: dict[str, Value] = {
            name: inside(hull.get(name, LINE), name in region.integers, generator) for name in names
        }
        run = Run(steps_left=_STEPS)
        try:
            with ctx.workprec(_BITS):
                for equation in equations:
                    unknowns = sorted(equation.free - region.integers)
                    if unknowns:
                        _solve(equation, unknowns[attempt % len(unknowns)], point, hull, run)
                frame = Frame(point, run)
                if all(_fits(frame.value(term), signs) for term, signs in region.facts[::-1]):
                    return {name: midpoint(value) for name, value in point.items()}
        except (NoValueError, UnsureError, NotNumericError):
            continue
        finally:
            budget.spend(2 + (_STEPS - run.steps_left) // 3)
    return None


def _fits(value: Value, signs: frozenset[int]) -> bool:
    sign = sign_of(value)
    return sign in signs or (sign is None and signs == NIL and abs(value) < fmpq(1, 10**12))


def _solve(equation: Term, name: str, point: dict[str, Value], hull: Box, run: Run) -> None:
    side, reach = hull.get(name, LINE), 100 * (1 + abs(midpoint(point[name])))
    low = -reach if side.low is None else side.low
    high = reach if side.high is None else side.high
    margin = (high - low) / 10**6
    residual = partial(_residual, equation, name, point, run)
    point[name] = find_root(residual, low + margin, high - margin, point[name], run.tie)


def _residual(equation: Term, name: str, point: dict[str, Value], run: Run, x: Value) -> Value:
    return Frame(point | {name: x}, run).value(equation)
