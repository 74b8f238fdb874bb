"""Infinite series, term by term. Where that diverges, points nearby are left to show a slope."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ..rebinding import Routine
from ..summation import LIMITS
from .bases import base, current
from .number import Dual, added, dual, scaled
from .rules import keys_of, plain

_mp, _series = base("library"), base("series")


def smooth(term: Routine, *arguments: Any) -> Dual:
    return _summed(_series.smooth, term, arguments[:LIMITS], arguments[LIMITS:])


def stepwise(term: Routine, *arguments: Any) -> Dual:
    return _summed(_series.stepwise, term, arguments[:LIMITS], arguments[LIMITS:])


def _summed(
    loop: Routine, term: Routine, given: tuple[Dual, ...], captured: tuple[Any, ...]
) -> Dual:
    numbers, (first, *_, turns, phase) = current.numbers, given
    *limits, angle = (x.value for x in given)
    in_base, values = plain(term), list(map(plain, captured))

    def total(routine: Routine, quarters: int, *rest: Any) -> Any:
        return numbers.attempt(loop, routine, *limits, angle + numbers.one * quarters / 2, *rest)

    def times_index(n: Any, *rest: Any) -> Any:
        return _mapped(lambda x: n * x, in_base(n, *rest))

    value = loop(in_base, *limits, angle, *values)
    slopes = {key: total(_slope(term, key), 0, *captured) for key in keys_of(captured)}
    if turns.slopes:
        # A wave that is zero at every index hides a kink, as cos(n*x)/n**2 has at 0.
        moment = total(times_index, 1, *values)
        moment = numbers.where_known(moment, total(times_index, 0, *values))
        slopes = added(slopes, scaled(turns.slopes, _mp.pi() * moment))
    if phase.slopes:
        slopes = added(slopes, scaled(phase.slopes, _mp.pi() * total(in_base, 1, *values)))
    return Dual(value, slopes | dict.fromkeys(first.slopes, numbers.no_slope))


def _mapped(function: Routine, pair: Any) -> Any:
    amplitude, envelope = pair
    found = function(amplitude)
    return found, found if envelope is amplitude else function(envelope)


def _slope(term: Routine, key: Hashable) -> Routine:
    """A rough amplitude keeps its envelope, whose own slope may be zero."""

    def slope(n: Any, *captured: Any) -> Any:
        amplitude, envelope = term(dual(n), *captured)
        found = amplitude.slope(key)
        return found, abs(found) if envelope is amplitude else envelope.value

    return slope
