"""An integral's slopes, by Leibniz's rule."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base, current
from .loops import slopes_under
from .number import Dual, added, dual, scaled
from .rules import keys_of, plain

_integrals = base("integrals")


def integrate(integrand: Routine, trait: str, points: str, *arguments: Any) -> Dual:
    count, numbers = int(points), current.numbers
    places, rest = list(map(dual, arguments[:count])), arguments[count:]
    given = [trait, points, *(each.value for each in places)]
    value = _integrals.integrate(plain(integrand), *given, *map(plain, rest))
    if trait == "odd":
        return Dual(value, {})
    if trait == "jumping":  # a jump that moves adds what the integrand's slope does not show
        return Dual(value, dict.fromkeys(keys_of([*places, *rest]), numbers.no_slope))
    slopes = slopes_under(_integrals.integrate, integrand, given, rest)
    for end, way in zip(places, (-1, 1), strict=False):
        if end.slopes:
            found = numbers.attempt(plain(integrand), end.value, *map(plain, rest))
            height = found[0] if type(found) is tuple else found
            slopes = added(slopes, scaled(end.slopes, way * height))
    return Dual(value, slopes)
