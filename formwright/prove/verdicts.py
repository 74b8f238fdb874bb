"""Weigh a proof, the search and SymPy's opinion of one condition."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import sympy as sp

from ..errors import DerivationError
from ..expressions import terms as t
from ..expressions.complexity import is_complex
from ..expressions.display import to_sympy
from ..expressions.evaluation import NotNumericError
from ..expressions.nodes import substitute, walk
from ..expressions.terms import Term
from ..expressions.values import evaluate_term
from . import second_opinion
from .budget import UndecidedError
from .cases import implies
from .proofs import STEPS, Attempt, attempt, is_formal_identity, require_no_pole
from .sampling import Point, show_point
from .search import FailureError, LackError, Search
from .space import Axis, Symbols, premises

Verdict = Literal["proved", "checked"]

_MOST_DOUBTS = 12
_ON_SYMPYS_WORD = "SymPy finds it true, by steps that are not proved"
_SHORT = 120  # nodes


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    remarks: tuple[str, ...] = ()
    """What a proof leaves out, or why a proof that was asked for is only a check."""


@dataclass(frozen=True)
class Case:
    """A condition, with a word for each of its choices."""

    condition: Any
    symbols: Symbols
    words: Point
    exact: bool
    companions: int


class FalseClaimError(Exception):
    """A condition fails at ``point``."""

    def __init__(self, point: Point, detail: str = "") -> None:
        where = f"at {show_point(point)}" if point else ""
        super().__init__(", ".join(filter(None, (where, detail))))
        self.point = point


class _UnprovedError(UndecidedError):
    """Nothing that SymPy could work out would help."""


def typed(point: dict[str, Term]) -> Point:
    return {
        name: evaluate_term(value, 30) if value.height else to_sympy(value)
        for name, value in point.items()
    }


def verdict_of(case: Case) -> Judgement:
    """Raises ``FailureError`` or ``UndecidedError`` unless the condition holds."""
    translate = case.symbols.translator(case.words)
    axes = case.symbols.axes(translate)
    left_out = [each for a in axes for each in premises(case.symbols.variants[a.name], a)]

    def judged(condition: Any, is_worked_out: bool) -> Judgement:
        try:
            if is_complex(condition):
                raise NotNumericError("I")
            term = implies(left_out, translate(condition))
        except NotNumericError as failure:
            if (
                case.exact
                and not second_opinion.has_work(condition)
                and second_opinion.agrees(condition)
            ):
                return Judgement("checked", (_ON_SYMPYS_WORD,))
            raise UndecidedError(f"{failure} has no real, numerical value") from None
        search = Search(term, axes, case.exact and isinstance(condition, sp.Eq), case.companions)
        if not case.exact:
            found = _check(search, term, axes)
            if "sum" in term.ops and "unsure" in search.outcomes:  # some were too long to add up
                _glance(second_opinion.worked_out(condition), case, axes, {})
            return found
        return _prove(search, term, axes) or _fall_back(
            search, term, substitute(condition, case.words), is_worked_out
        )

    try:
        return judged(case.condition, False)
    except _UnprovedError:
        raise
    except UndecidedError:
        if (plain := second_opinion.worked_out(case.condition)) is None:
            raise
    for node in walk(case.condition):
        if isinstance(node, sp.Integral):  # SymPy integrates across a pole without a word
            with suppress(NotNumericError):
                require_no_pole(translate(node), axes)
    remark = "SymPy worked out a limit, a sum or an integral in it, and that step is not proved"
    try:
        # SymPy answers for general values, and an end of a range is often a special one.
        for axis in axes:
            for end, is_open in ((axis.low, axis.low_open), (axis.high, axis.high_open)):
                if end and not (is_open or end.free):
                    at_end = substitute(case.condition, {axis.name: to_sympy(end)})
                    _glance(second_opinion.worked_out(at_end), case, axes, {axis.name: end})
        return Judgement("checked", (remark, *judged(plain, True).remarks))
    except FailureError as failure:
        raise _by_sympys_form(failure) from None


def _by_sympys_form(failure: FailureError) -> UndecidedError:
    """The fault may be SymPy's, so the claim is not called false."""
    found = FalseClaimError(typed(failure.point), failure.detail)
    return _UnprovedError(f"as SymPy works it out, it fails {found}".strip())


def _glance(condition: Any, case: Case, axes: Sequence[Axis], fixed: dict[str, Term]) -> None:
    """Raise ``UndecidedError`` if a condition with no more work left in it plainly fails."""
    if condition is None or second_opinion.has_work(condition):
        return
    narrowed = [
        replace(a, low=fixed[a.name], high=fixed[a.name], low_open=False, high_open=False)
        if a.name in fixed
        else a
        for a in axes
    ]
    try:
        search = Search(case.symbols.translator(case.words)(condition), narrowed)
        search.draw(2)
        search.thoroughly(share=8)
    except (NotNumericError, LackError):  # a lack of value is let pass at an end
        return
    except FailureError as failure:
        raise _by_sympys_form(failure) from None


def _unknown_function(term: Term) -> Term | None:
    calls = (node for node in t.subterms(term, inside=True) if node.op == "function")
    return next((n for n in calls if n.data.is_arbitrary or n.data.enclose is None), None)


def _check(search: Search, term: Term, axes: Sequence[Axis]) -> Judgement:
    if unknown := _unknown_function(term):
        raise UndecidedError(f"{unknown.data.name} has no numerical value")
    search.draw(2)
    search.thoroughly()
    if t.size(term) < _SHORT:  # where a brief proof breaks down is a good place to look
        search.at(attempt(term, axes, STEPS // 16, needs_value=False).suspects)
    _require_evidence(search, term, is_proved=False)
    if not search.has_met_its_premises:
        raise _UnprovedError("no point was found at which the equations among its premises hold")
    return Judgement("checked")


def _prove(search: Search, term: Term, axes: Sequence[Axis]) -> Judgement | None:
    # A false claim is cheaper to refute than to fail to prove, and the message is better.
    try:
        search.draw(2)
        search.briefly()
    except NotNumericError:
        proof = attempt(term, axes)
        return Judgement("proved") if proof.is_proved and not proof.missing else None
    _settle_doubts(search.doubtful[:3], term, may_remain=True)
    proof = Attempt(False) if search.not_real else attempt(term, axes)
    if not (search.not_real or (proof.is_proved and not proof.missing)):
        search.thoroughly()
        search.at(proof.suspects)
    elif proof.is_proved and not (term.data == t.NIL and "if" not in term.ops):
        search.thoroughly(share=8)  # a longer argument has more room for a fault of ours
    if search.not_real:
        is_ever_real = "holds" in search.outcomes or _unknown_function(term)
        if not (is_ever_real and is_formal_identity(term, axes)):
            raise search.not_real
        is_guarded = term.height or any(n.op == "given" and n.data for n in t.subterms(term))
        remark = "it holds wherever both of its sides are real"
        return Judgement("checked" if is_guarded else "proved", (remark,))
    if not proof.is_proved:
        _settle_doubts(search.doubtful[:_MOST_DOUBTS], term, may_remain=True)
        return None
    _require_evidence(search, term, is_proved=True)
    if not proof.missing:
        return Judgement("proved")
    remark = f"it was checked, but not proved, that {proof.missing}"
    return Judgement("checked", (remark,)) if "holds" in search.outcomes else None


def _fall_back(search: Search, term: Term, condition: Any, is_worked_out: bool) -> Judgement:
    """What has good grounds short of a proof, and survives the search, passes as checked."""
    if not is_worked_out and not term.ops.isdisjoint(("sum", "integral")):
        raise UndecidedError("no closed form of its sum or integral was proved")
    if "minimum" in term.ops:
        remark = "it rests on a minimum, which is found by a local search"
    elif "solution" in term.ops:
        remark = "it rests on a root or a minimum, which is found by a search"
    elif second_opinion.agrees(condition):
        remark = _ON_SYMPYS_WORD
    else:
        raise _UnprovedError("no proof was found, and no point at which it fails")
    if search.has_a_point or not _unknown_function(term):
        _require_evidence(search, term, is_proved=False)
    return Judgement("checked", (remark,))


def _require_evidence(search: Search, term: Term, is_proved: bool) -> None:
    """It must have a value somewhere, and a check must not rest on what could not be told."""
    if not search.has_a_point:
        raise DerivationError("its range is empty")
    if search.outcomes == {"no value"} and search.lack:
        raise search.lack
    if not is_proved:
        _settle_doubts(search.doubtful[:_MOST_DOUBTS], term, may_remain=False)
        unsure = [trial for trial in search.drawn if trial.outcome == "unsure"]
        if unsure or "holds" not in search.outcomes:
            reason = f": {unsure[0].error}" if unsure else ""
            raise UndecidedError(f"it could not be evaluated throughout its range{reason}")


def _settle_doubts(points: Sequence[dict[str, Term]], term: Term, may_remain: bool) -> None:
    """At these points it fails if two values are equal, which only an exact argument can tell."""
    for point in points:
        there = t.replace(term, {t.variable(name): value for name, value in point.items()})
        is_true, is_false = (
            attempt(each, [], STEPS // 25, needs_value=False).is_proved
            for each in (there, t.negation(there))
        )
        if is_false and not is_true:
            raise FailureError(point, "its sides are equal" if term.op == "compare" else "")
        if not (is_true or may_remain):
            where = f"at {show_point(typed(point))}, " if point else ""
            raise _UnprovedError(f"{where}two values in it cannot be told apart")
