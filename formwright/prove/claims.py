"""Give each claim its verdict. One that is false or undecided stops everything."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from ..declare.floats import doubts
from ..declare.modules import Claim, Ranges
from ..errors import DerivationError, reported_at
from ..expressions import terms as t
from ..expressions.extremes import room_for_extremes
from ..expressions.translation import Translator
from .budget import UndecidedError
from .cautions import Scope, overruns
from .sampling import Point, show_point
from .search import FailureError, Search
from .space import Axis, Symbols, assumptions, symbols_of
from .verdicts import Case, FalseClaimError, Judgement, Verdict, typed, verdict_of

_UNUSUAL = ("prime", "composite", "irrational", "noninteger", "imaginary", "transcendental")


def decide(claim: Claim) -> Verdict:
    return judge(claim).verdict


def judge(claim: Claim) -> Judgement:
    found, count = [], len(claim.conditions)
    note = "".join(f". Note that {each}" for each in doubts(claim.numbers, claim.typed))
    for number, condition in enumerate(claim.conditions, start=1):
        which = f" (condition {number})" if count > 1 else ""
        subject = f'the claim "{claim.statement}"{which}'
        with reported_at(claim.place, subject):
            try:
                found.append(establish(condition, claim.over, claim.exact, claim.mentioned, count))
            except FalseClaimError as failure:
                reason = f": {failure}" if str(failure) else ""
                raise DerivationError(f"{subject} is false{reason}{note}", claim.place) from None
            except UndecidedError as failure:
                advice = "; exact=False asks for a numerical check instead" if claim.exact else ""
                raise DerivationError(
                    f"{subject} is undecided: {failure}{advice}{note}", claim.place
                ) from None
    return _joined(found)


def _joined(parts: Sequence[Judgement]) -> Judgement:
    remarks = tuple(dict.fromkeys(remark for part in parts for remark in part.remarks))
    return Judgement("proved" if all(p.verdict == "proved" for p in parts) else "checked", remarks)


def establish(
    condition: Any,
    over: Ranges,
    exact: bool,
    mentioned: Iterable[sp.Symbol] = (),
    companions: int = 1,
) -> Judgement:
    """Return if the condition holds; else raise ``FalseClaimError`` or ``UndecidedError``.

    The effort of a search is shared among ``companions`` conditions.
    """
    symbols = symbols_of(condition, over, mentioned)
    # SymPy may have used a symbol's assumptions and then cancelled it.
    everything = symbols_of(sp.Tuple(condition, *over), over, mentioned)
    options, found = _options(symbols), []
    with room_for_extremes():
        for overrun in overruns([condition], Scope(over)):
            raise DerivationError(overrun)
        for words in _options(everything):
            _require_sound_ranges(everything, everything.translator(words))
        for words in options:
            case = Case(condition, symbols, words, exact, companions * len(options))
            try:
                found.append(verdict_of(case))
            except FailureError as failure:
                _require_usual(symbols)
                raise FalseClaimError(words | typed(failure.point), failure.detail) from None
    return _joined(found) if exact else Judgement("checked")


def _options(symbols: Symbols) -> list[Point]:
    choices = symbols.choices
    return [
        {choice.name: choice.option(word) for choice, word in zip(choices, words, strict=True)}
        for words in itertools.product(*(choice.options for choice in choices))
    ]


def _require_usual(symbols: Symbols) -> None:
    """A point at which a claim fails is no counterexample if a symbol's assumptions rule it out."""
    for symbol, word in itertools.product(itertools.chain(*symbols.variants.values()), _UNUSUAL):
        if getattr(symbol, f"is_{word}"):
            raise UndecidedError(f"no use can be made of {symbol} being {word}")


def _require_sound_ranges(symbols: Symbols, translate: Translator) -> None:
    """No range may be empty, or reach beyond what SymPy assumed as it built the claim."""
    axes = symbols.axes(translate)
    for place, axis in enumerate(axes):
        name, variants = axis.name, symbols.variants[axis.name]
        if name not in symbols.over and len(variants) == 1:
            continue
        for words, condition in [("", t.TRUE), *assumptions(variants, axis)]:
            search = Search(condition, _closure(axes[: place + 1]))
            try:
                search.draw(2)
                if words:
                    search.briefly()
                if not search.has_a_point:
                    search.thoroughly()
            except FailureError as failure:
                at = show_point({name: typed(failure.point)[name]})
                cause = "over=" if name in symbols.over else f"another symbol called {name}"
                raise DerivationError(
                    f"{cause} allows {at}, but SymPy has taken {name} to be {words}, as it is "
                    "declared; write the whole claim with one symbol that has the wider range"
                ) from None
            if not search.has_a_point:
                raise DerivationError(f"its range is empty, since that of {name} is")


def _closure(axes: Sequence[Axis]) -> list[Axis]:
    """The last axis, and those that its range depends on."""
    names, found = {axes[-1].name}, []
    for axis in reversed(axes):
        if axis.name in names:
            names.update(*(each.free for each in axis.conditions))
            found.append(axis)
    return found[::-1]
