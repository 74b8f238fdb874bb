"""Give each claim its verdict. One that is false or undecided stops everything."""

from __future__ import annotations

import contextlib
import itertools
import random
from collections.abc import Iterator
from typing import Any, Literal

import sympy as sp
from sympy.core.relational import Relational

from ..declare.modules import Claim, Ranges
from ..errors import DerivationError, reported_at
from ..expressions.nodes import substitute, variables
from ..expressions.quantities import Choice
from ..runtime.exact.context import mp
from .algebra import UndecidedError
from .identities import is_zero
from .inequalities import counterexample
from .numeric import NotNumericError, evaluate
from .sampling import Point, draw, ranges_of, show_point

Verdict = Literal["proved", "checked"]

DIGITS = 60
_SEED = 1996
_POINTS_BEFORE_PROOF = 2
_POINTS_FOR_IDENTITY = 12
_POINTS_FOR_INEQUALITY = 60


class FalseClaimError(Exception):
    """A condition fails at ``point``."""

    def __init__(self, point: Point, detail: str = "") -> None:
        where = f"at {show_point(point)}" if point else ""
        super().__init__(", ".join(filter(None, (where, detail))))
        self.point = point


def decide(claim: Claim) -> Verdict:
    for number, condition in enumerate(claim.conditions, start=1):
        which = f" (condition {number})" if len(claim.conditions) > 1 else ""
        subject = f'the claim "{claim.statement}"{which}'
        with reported_at(claim.place, subject):
            try:
                establish(condition, claim.over, exact=claim.exact)
            except FalseClaimError as failure:
                reason = f": {failure}" if str(failure) else ""
                raise DerivationError(f"{subject} is false{reason}", claim.place) from None
            except UndecidedError as failure:
                advice = "; exact=False asks for a numerical check instead" if claim.exact else ""
                raise DerivationError(
                    f"{subject} is undecided: {failure}{advice}", claim.place
                ) from None
    return "proved" if claim.exact else "checked"


def establish(condition: Any, over: Ranges, *, exact: bool) -> None:
    """Return if the condition holds; else raise ``FalseClaimError`` or ``UndecidedError``."""
    for words, case, ranges in _each_option(condition, over):
        try:
            if case is sp.false:
                raise FalseClaimError({})
            if case is not sp.true:
                (_prove if exact else _check)(case, ranges)
        except FalseClaimError as failure:
            if not words:
                raise
            error = FalseClaimError(words, str(failure))
            error.point = words | failure.point
            raise error from None


def _each_option(condition: Any, over: Ranges) -> Iterator[tuple[Point, Any, Ranges]]:
    ranges = ranges_of(variables(condition), over)
    choices = [symbol for symbol in ranges if isinstance(symbol, Choice)]
    merged = {symbol.name: symbol for symbol in ranges}
    for words in itertools.product(*(choice.options for choice in choices)):
        chosen = {c.name: c.option(word) for c, word in zip(choices, words, strict=True)}
        values = merged | chosen
        yield (
            chosen,
            substitute(condition, values),
            {
                symbol: (substitute(low, values), substitute(high, values))
                for symbol, (low, high) in ranges.items()
                if symbol not in choices
            },
        )


def _prove(condition: Any, ranges: Ranges) -> None:
    # A false claim is cheaper to refute than to fail to prove, and the message is better.
    with contextlib.suppress(NotNumericError):
        _sample(condition, ranges, _POINTS_BEFORE_PROOF)
    if isinstance(condition, sp.Eq):
        if not is_zero(condition.lhs - condition.rhs):
            raise UndecidedError("the difference of its sides does not reduce to zero")
    elif (point := counterexample(condition, ranges)) is not None:
        raise FalseClaimError({symbol.name: value for symbol, value in point.items()})


def _check(condition: Any, ranges: Ranges) -> None:
    count = _POINTS_FOR_IDENTITY if isinstance(condition, sp.Eq) else _POINTS_FOR_INEQUALITY
    try:
        _sample(condition, ranges, count)
    except NotNumericError as failure:
        raise UndecidedError(f"{failure} has no numerical value") from None


def _sample(condition: Any, ranges: Ranges, count: int) -> None:
    generator = random.Random(_SEED)
    relations = (
        condition.atoms(Relational) if not isinstance(condition, Relational) else {condition}
    )
    for _ in range(count if ranges else 1):
        point = draw(ranges, generator)
        try:
            truths = {relation: _holds(relation, point) for relation in relations}
        except (ArithmeticError, ValueError) as failure:
            raise FalseClaimError(
                point, f"it has no value ({failure or 'division by zero'})"
            ) from None
        if not condition.xreplace(truths):
            sides = (
                [mp.nstr(evaluate(side, point, DIGITS), 12) for side in condition.args]
                if condition in truths
                else []
            )
            raise FalseClaimError(point, "its sides are " + " and ".join(sides) if sides else "")


def _holds(relation: Any, point: Point) -> Any:
    return sp.S(bool(relation.func(difference_sign(relation.lhs, relation.rhs, point), 0)))


def difference_sign(left: sp.Expr, right: sp.Expr, point: Point) -> int:
    """The sign of ``left - right``, or 0 if it is only rounding, which more digits take away."""
    gaps = []
    for digits in (DIGITS, 2 * DIGITS):
        one, other = evaluate(left, point, digits), evaluate(right, point, digits)
        with mp.workdps(digits):
            if mp.isnan(one) or mp.isnan(other):
                raise ValueError("not a number")
            gaps.append(mp.zero if one == other else one - other)
    coarse, fine = gaps
    if mp.isinf(fine):
        return int(mp.sign(fine))
    agree = abs(fine) <= max(abs(one), abs(other)) * mp.mpf(10) ** (20 - 2 * DIGITS)
    shrank = abs(fine) <= abs(coarse) * mp.mpf(10) ** (15 - DIGITS)
    # The first pass may hit zero by luck, leaving nothing to shrink from.
    lucky = coarse == 0 and abs(fine) <= mp.mpf(10) ** (20 - 2 * DIGITS)
    return 0 if agree or shrank or lucky else int(mp.sign(fine))
