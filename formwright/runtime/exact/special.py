"""mpmath's special functions on balls.

mpmath gives no bound. So a value is worked out at the midpoints, and again with more bits at each
end of each argument's ball. The radius is twice what it moves by, and a rounding.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..special import precise
from ..special.table import Special, provider
from .ball import ONE, ORDER, ZERO, Ball, cut, exact
from .bounds import finite, nearest_whole, series_depth, sign_of, total, up_to, with_depth, within
from .infinite import Infinite
from .primitives import exp
from .vast import EXPONENT_BITS
from .work import Undecided, decided, spend, work

_GUARD_BITS = 16
# A ball must be this many bits narrower than the distance over which the function changes.
_NARROW_BITS = 8
# One call of mpmath counts as so many of an elementary function.
_STEPS = 8
_LARGEST_COUNT = 2000


def _enclosure(special: Special) -> Callable[..., Any]:
    def enclose(*arguments: Any) -> Any:
        if rule := None if special.part else _RULES.get(special.name):
            if (found := rule(*arguments)) is not None:
                return found
        return _from_mpmath(special, arguments)

    return total(enclose)


def _from_mpmath(special: Special, arguments: Sequence[Any]) -> Any:
    balls = [_placed(special, x) for x in arguments]
    if special.part and balls[-1].holds_zero:  # every cut lies along the real axis
        balls[-1] = balls[-1] if sign_of(balls[-1], "the distance from a branch cut") else ZERO
    key = (special.name, bool(special.part), work.bits, *map(repr, balls))
    if key not in work.known:
        work.known[key] = _sampled(special, balls)
    value, spread = work.known[key]
    mp = precise.context()
    is_sharp = not any(x.rad for x in balls if type(x) is Ball)
    if (
        not (value or spread)
        and is_sharp
        and _count(balls[-2 if special.part else -1]) in (0, 1, 2)
    ):
        return ZERO
    if special.part == "imag" and balls[-1] is ZERO and not value.imag:
        return ZERO
    result = _as_ball(special.taken(value))
    if spread:
        result += within(_as_ball(spread))
    # A value that is next to nothing may still be no zero, and one that levels off hides its tail.
    bounded = [x for x in balls if type(x) is Ball]
    hidden = abs(int(mp.mag(value))) if value else 0
    if special.name in _LEVELLING and bounded[-1:] == balls[-1:]:
        hidden += 2 << min(max(balls[-1].top, 0), EXPONENT_BITS)
    depth = max(ORDER * hidden, *map(series_depth, bounded), 0)
    result = result + up_to(int(mp.mag(value)) - work.bits if value else -4 * work.bits)
    return with_depth(cut(result.man, result.rad, result.exp, result.den, 0, work.bits), depth)


def _placed(special: Special, x: Any) -> Any:
    """The argument, or the whole number that it counts as, if the function may break there."""
    if isinstance(x, Infinite):
        return x
    if x.top > EXPONENT_BITS:
        raise Undecided(f"an argument of {special.name} is too large", 0, 1 << 64)
    if x.rad and x.exp + x.rad.bit_length() > max(0, x.top // 2) - _NARROW_BITS:
        raise Undecided(f"an argument of {special.name} is not known well enough")
    if (x.rad or x.den != 1) and special.row.breaks(nearest := nearest_whole(x)):
        gap = x - nearest
        if gap.holds_zero:
            sign_of(gap, f"the distance to a singular point of {special.name}")
            return exact(nearest)
        if gap.rad << _NARROW_BITS > abs(gap.man):
            raise Undecided(f"an argument of {special.name} is too near a singular point")
    return x


def _sampled(special: Special, balls: Sequence[Any]) -> tuple[Any, Any]:
    """The value at the midpoints, and how far the true one can be from it."""
    mp, values = precise.context(), list[Any]()
    for point in _points(balls):
        spend(_STEPS)
        if special.part:
            point = [*point[:-2], precise.joined(*point[-2:]) if point[-1] else point[-2]]
        bits = work.bits + _GUARD_BITS * (3 if values else 1)
        values.append(precise.value_at(special, point, bits))
    is_real = [bool(special.part) or not value.imag for value in values]
    is_finite = list(map(mp.isfinite, values))
    if decided(not any(is_finite)):
        if any(isinstance(x, Infinite) for x in balls):
            raise ValueError(f"the argument of {special.name} is infinite")
        raise ZeroDivisionError(f"{special.name} is infinite there")
    if not any(is_real):
        raise ValueError(f"{special.name} has no real value there")
    if not all(is_real + is_finite):
        raise Undecided(f"an argument of {special.name} is too near the end of its domain")
    first, *others = values
    if len({not value.imag for value in values}) > 1 and balls[-1] is ZERO:
        raise Undecided(f"an argument of {special.name} is too near the end of a cut")
    with mp.workprec(work.bits):
        moves = [abs(value - first) for value in others]
        if any(first and move > abs(first) for move in moves) and work.level < 256:
            raise Undecided(f"an argument of {special.name} is not known well enough")
        return first, 2 * mp.fsum(moves)


def _points(balls: Sequence[Any]) -> Iterator[list[Any]]:
    """The midpoints, and then each end of each ball. With no ball, the midpoints again."""
    bits = work.bits + 4 * _GUARD_BITS
    cuts = [x if type(x) is Infinite or x.den == 1 else cut(*_parts(x), bits) for x in balls]
    middle = [
        x.sign() * precise.context().inf if type(x) is Infinite else precise.number(x.man, x.exp)
        for x in cuts
    ]
    yield middle
    blurred = [(place, x) for place, x in enumerate(cuts) if type(x) is Ball and x.rad]
    for place, x in blurred:
        for end in (x.man - x.rad, x.man + x.rad):
            yield [*middle[:place], precise.number(end, x.exp), *middle[place + 1 :]]
    if not blurred:
        yield middle


def _parts(x: Ball) -> tuple[int, int, int, int, int]:
    return x.man, x.rad, x.exp, x.den, x.depth


def _as_ball(x: Any) -> Ball:
    negative, man, exp, _ = map(int, x._mpf_)
    return Ball(-man if negative else man, 0, exp, 1, 0) if man else ZERO


def _count(x: Any) -> int | None:
    """The whole number that it is exactly, if that is of moderate size."""
    is_whole = type(x) is Ball and not x.rad and x.den == 1 and x.exp >= 0 and x.top < 64
    return x.man << x.exp if is_whole else None


def _gamma(x: Any) -> Any:
    n = _count(x)
    return exact(math.factorial(n - 1)) if n and 0 < n < _LARGEST_COUNT else None


def _binomial(top: Any, bottom: Any) -> Any:
    n, k = _count(top), _count(bottom)
    if n is None or k is None or min(n, k) < 0 or min(k, n - k) > _LARGEST_COUNT:
        return None
    return exact(math.comb(n, k))


def _is_beyond_one(x: Any) -> bool:
    return isinstance(x, Infinite) or (x.top > 1 and not x.holds_zero)


def _erf(x: Any) -> Any:
    """As a difference, so that the bound shows how much is absorbed."""
    return x.sign() * (1 - _provide("erfc")(abs(x))) if _is_beyond_one(x) else None


def _erfc(x: Any) -> Any:
    if _is_beyond_one(x) and x.sign() < 0:
        return 2 - _provide("erfc")(-x)
    if type(x) is Ball and _is_beyond_one(x) and (2 * x.top > EXPONENT_BITS - 8):
        return within(finite(exp(-x * x)))
    if type(x) is Ball and x.rad and x.exp + x.rad.bit_length() + x.top > -_NARROW_BITS:
        return within(finite(exp(-x * x))) if _is_beyond_one(x) else None
    return None


def _unbounded_at(
    ends: dict[int, int], is_so: Callable[..., bool] = lambda *_: True
) -> Callable[..., Any]:
    """For a function that is infinite, with one sign, at some whole numbers. So it is as ``log(0)``."""

    def rule(*arguments: Any) -> Any:
        *orders, x = arguments
        if (at := _count(x)) is None or at not in ends or not is_so(*orders):
            return None
        work.has_met_infinity = True
        return Infinite(ends[at])

    return rule


def _at_branch_point(x: Any) -> Any:
    if isinstance(x, Infinite) or sign_of(1 + x * exp(ONE), "the distance from -1/e"):
        return None
    return -ONE


# What mpmath is not asked for: exact values, and those that its ends would not enclose.
_RULES: dict[str, Callable[..., Any]] = {
    "gamma": _gamma,
    "binomial": _binomial,
    "erf": _erf,
    "erfc": _erfc,
    "erfinv": _unbounded_at({-1: -1, 1: 1}),
    "erfcinv": _unbounded_at({0: 1, 2: -1}),
    "loggamma": _unbounded_at({0: 1}),
    "elliptic_k": _unbounded_at({1: 1}),
    "besselk": _unbounded_at({0: 1}),
    "bessely": _unbounded_at({0: -1}, lambda order: order >= 0),
    "expint": _unbounded_at({0: 1}, lambda order: 0 < order <= 1),
    **dict.fromkeys(("ei", "ci", "chi"), _unbounded_at({0: -1})),
    "lambertw": _at_branch_point,
    "lambertw_lower": _at_branch_point,
}
# These near a constant as fast as an exponential falls.
_LEVELLING = ("lowergamma", "zeta")

_provide = provider(__name__, _enclosure)


def __getattr__(name: str) -> Any:
    return _provide(name)
