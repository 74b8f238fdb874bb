"""An integral's slopes, by Leibniz's rule."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from ..rebinding import Routine
from .bases import base, current
from .loops import slopes_under
from .number import Dual, added, dual, scaled
from .rules import keys_of, plain

_integrals, _mp = base("integrals"), base("library")

Height = Callable[[Any], Any]


def integrate(integrand: Routine, trait: str, points: str, *arguments: Any) -> Dual:
    count, numbers = int(points), current.numbers
    places, rest = list(map(dual, arguments[:count])), arguments[count:]
    ends, captured = [each.value for each in places], list(map(plain, rest))
    value = _integrals.integrate(plain(integrand), trait, points, *ends, *captured)
    if trait == "odd":
        return Dual(value, {})
    if trait == "wandering":  # it has a jump that moves, and of which no mark tells
        return Dual(value, dict.fromkeys(keys_of([*places, *rest]), numbers.no_slope))

    def height(x: Any) -> Any:
        found = plain(integrand)(x, *captured)
        return found[0] if type(found) is tuple else found

    slopes = slopes_under(_integrals.integrate, integrand, [trait, points, *ends], rest)
    for at, place in enumerate(places if trait == "jumping" else places[:2]):
        if place.slopes:
            gain = numbers.attempt(_gain, height, ends, at, trait == "jumping")
            slopes = added(slopes, scaled(place.slopes, gain))
    return Dual(value, slopes)


def _gain(height: Height, points: Sequence[Any], at: int, has_jumps: bool) -> Any:
    """The slope by one of the points. Among jumps, there is none where two points meet."""
    x, way = points[at], 2 * at - 1
    if not has_jumps:
        return way * height(x)
    sides = {place: _mp.sign(x - other) for place, other in enumerate(points) if place != at}
    apart, step = prod(side / side for side in sides.values()), current.numbers.step_clear_of(x)
    if at < 2:
        return apart * way * _towards(height, x, -sides[1 - at] * step)
    share = (sides[0] - sides[1]) / 2
    if current.numbers.is_zero(share):  # the mark lies outside the range
        return apart * share
    return apart * share * (_towards(height, x, -step) - _towards(height, x, step))


def _towards(height: Height, x: Any, step: Any) -> Any:
    """The value beside a point. Two steps show its error."""
    near, far = height(x + step), height(x + 2 * step)
    return near + 4 * current.numbers.within(near - far)
