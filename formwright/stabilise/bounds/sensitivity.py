"""How each function passes on the error of its arguments, and how much it adds.

What a function adds is taken from the accuracy that NumPy and the C libraries state, with room to
spare. The tests measure it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from math import inf

from ...runtime.floats.ratios import FAINTEST
from ..graph import Term
from . import rounding
from .amounts import NOTHING, Amount, Sizes
from .jumps import JUMPS
from .ranges import UNCHANGED, Range
from .rounding import ROUNDING, Bounded, as_absolute, as_relative, clear_of_zero
from .special import SPECIAL

Rule = Callable[..., Bounded]
"""From the sizes, the function's value and its bounded arguments, to the bound on that value."""
Gain = Callable[[Range], float]
"""The most by which a function magnifies a relative error, over a range of its argument."""

_LIBRARY, _HYPERBOLIC, _CUBE_ROOT, _ELLIPTIC = 3, 5, 8, 24
_LARGEST_LOGARITHM = 745
_MILD = 4


def _split(sizes: Sizes, x: Bounded, gain: Gain | None) -> tuple[Amount, Bounded]:
    """The relative error that passes through as such, and the argument with the rest of it."""
    most = gain(sizes.range(x.value)) if gain else inf
    if most > (rounding.SMALL if sizes.is_coarse else _MILD):
        return NOTHING, as_absolute(sizes, x)
    return x.relative * most, x


def _bounded_slope(own: float, gain: Gain | None, slope: float = 1) -> Rule:
    def rule(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
        passed, x = _split(sizes, x, gain)
        return Bounded(value, passed + own, x.absolute * slope).after(x)

    return rule


def _near_a_pole(
    gain: Gain | None, distance: Callable[[Sizes, Term], Term], *, is_root: bool = False
) -> Rule:
    """A function whose slope is at most 1 over the distance to its singular point, or its root."""

    def rule(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
        passed, x = _split(sizes, x, gain)
        gap = distance(sizes, x.value)
        error = share = sizes.over(x.absolute, gap)
        if is_root and share:
            capped = sizes.apply("min", sizes.magnitude(gap), 1)
            error = sizes.times(share, sizes.of(sizes.apply("sqrt", capped)))
        return Bounded(value, passed + _HYPERBOLIC, error, small=share).after(x)

    return rule


def _proportional(own: float, gain: float) -> Rule:
    def rule(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
        return Bounded(value, as_relative(sizes, x).relative * gain + own)

    return rule


def _exponent_error(sizes: Sizes, x: Bounded, size: Term) -> Amount:
    """The absolute error of an exponent, whose size the range of the floats limits."""
    is_limited = sizes.is_coarse and sizes.range(size).most > _LARGEST_LOGARITHM
    reach = Amount(_LARGEST_LOGARITHM) if is_limited else sizes.of(size, negligible=2)
    return sizes.times(x.relative, reach) + x.absolute


def _exponential(own: float) -> Rule:
    def rule(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
        return Bounded(value, _exponent_error(sizes, x, x.value) + own, small=x.relative)

    return rule


def _rise(sizes: Sizes, x: Bounded) -> Amount:
    """The relative error of a function that grows as exp(x) does, and is tame below zero."""
    if sizes.range(x.value).high <= 0:
        return x.relative
    rise = x.value if sizes.range(x.value).side else sizes.apply("max", x.value, 0)
    return x.relative + _exponent_error(sizes, replace(x, absolute=NOTHING), rise)


def _growth_ratio(own: float) -> Rule:
    def rule(sizes: Sizes, value: Term, x: Bounded, *_: Bounded) -> Bounded:
        slope = 0.5 if sizes.range(x.value).high <= 0 else 1
        return Bounded(value, _rise(sizes, x) + x.absolute * slope + own)

    return rule


def _given_growth(sizes: Sizes, value: Term, x: Bounded, _: Bounded) -> Bounded:
    """Looser than it could be, so that the test of the exponential serves for both."""
    return Bounded(value, x.relative + _exponent_error(sizes, x, x.value) + 16)


def _expm1(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    slope = sizes.of(sizes.apply("+", value, 1))
    absolute = sizes.times(x.absolute, slope)
    return Bounded(value, _rise(sizes, x) + _LIBRARY, absolute, small=x.absolute)


def _sinh(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    relative = x.relative + _exponent_error(sizes, x, x.value) + _HYPERBOLIC
    return Bounded(value, relative, x.absolute)


def _log(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    error = as_relative(sizes, x, is_divisor=True).relative
    return Bounded(value, Amount(_LIBRARY), error, small=error)


def _log1p_ratio(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    passed, x = _split(sizes, x, _log1p_gain)
    return Bounded(
        value, passed + sizes.over(x.absolute, _above_minus_one(sizes, x.value)) + 5
    ).after(x)


def _tan(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    passed, x = _split(sizes, x, _tan_gain)
    absolute = sizes.times(x.absolute, sizes.of(sizes.apply("square", value)) + 1)
    return Bounded(value, passed + _LIBRARY, absolute, small=absolute).after(x)


def _cosine_of_degrees(sizes: Sizes, value: Term, angle: Bounded, _: Bounded) -> Bounded:
    angle = as_absolute(sizes, angle)
    return Bounded(value, Amount(7), angle.absolute * (math.pi / 180)).after(angle)


def _logarithm_of_size(sizes: Sizes, x: Term) -> Term:
    size = sizes.magnitude(x)
    return sizes.apply("log", size if sizes.range(x).is_nonzero else sizes.apply("+", size, 5e-324))


def _power(sizes: Sizes, value: Term, base: Bounded, exponent: Bounded) -> Bounded:
    base = as_relative(sizes, base)
    relative = sizes.times(base.relative, sizes.of(exponent.value, negligible=2)) + _LIBRARY
    if exponent.is_exact:
        return Bounded(value, relative, small=base.relative)
    logarithm = _logarithm_of_size(sizes, base.value)
    relative += sizes.times(exponent.absolute, sizes.of(logarithm))
    growth = sizes.apply("*", logarithm, exponent.value)
    relative += _exponent_error(sizes, replace(exponent, absolute=NOTHING), growth)
    result = Bounded(value, relative, small=base.relative | exponent.relative)
    reach, power = sizes.range(base.value), sizes.range(exponent.value)
    # Rounding can make an exponent whole, or zero, and so give a power that has no value one.
    if reach.low < 0 and not (power.low == power.high and power.low % 1):
        result = result.provided(sizes.apply(">=", base.value, 0))
    return result if reach.is_nonzero else result.after(clear_of_zero(sizes, exponent))


def _odd_root(sizes: Sizes, value: Term, x: Bounded, degree: Bounded) -> Bounded:
    share = 1 / sizes.range(degree.value).least  # which is rounded, as an exponent
    error = as_relative(sizes, x).relative + sizes.of(_logarithm_of_size(sizes, x.value))
    return Bounded(value, error * share + _LIBRARY, small=error)


def _atan2(sizes: Sizes, value: Term, y: Bounded, x: Bounded) -> Bounded:
    turn = sizes.over(x.absolute + y.absolute, sizes.apply("hypot", x.value, y.value))
    result = Bounded(value, x.relative + y.relative + _HYPERBOLIC, turn, small=turn)
    return result if sizes.range(x.value).low >= 0 else result.after(clear_of_zero(sizes, y))


def _hypot(sizes: Sizes, value: Term, a: Bounded, b: Bounded) -> Bounded:
    return Bounded(value, (a.relative | b.relative) + _LIBRARY, a.absolute + b.absolute)


def _sign(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    return replace(clear_of_zero(sizes, x), value=value, is_whole=True)


def _unchanged(sizes: Sizes, value: Term, x: Bounded, *_: Bounded) -> Bounded:
    return replace(x, value=value)


def _gently_growing(own: float, gain: float, slope: float) -> Rule:
    """A positive function. ``slope`` bounds that of its logarithm."""

    def rule(sizes: Sizes, value: Term, x: Bounded, *_: Bounded) -> Bounded:
        return Bounded(value, x.relative * gain + x.absolute * slope + own)

    return rule


def _sin_ratio(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    if sizes.range(x.value).most <= 2:  # where 1 - x cot(x) is under 2
        return Bounded(value, x.relative * 2 + 6, x.absolute * 0.5)
    return Bounded(value, Amount(6), x.relative * 2 + x.absolute * 0.5, small=x.relative)


def _faint_exp(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    """Below its floor, the exponent's error does no harm, however large the exponent is."""
    held = sizes.apply("max", x.value, FAINTEST - 1)
    floor = Amount(2 * math.exp(FAINTEST) / ROUNDING)
    return Bounded(value, _exponent_error(sizes, x, held) + _LIBRARY, floor, small=x.relative)


def _incomplete(sizes: Sizes, value: Term, angle: Bounded, m: Bounded) -> Bounded:
    """Its integrand holds Delta, which is least at the end, to a power of at least -3."""
    sine = sizes.apply("square", sizes.apply("sin", angle.value))
    least = sizes.apply("-", 1, sizes.apply("*", m.value, sine))
    m, capped = as_absolute(sizes, m), sizes.apply("min", least, 1)
    relative = sizes.over(m.absolute * 1.5, least) + sizes.over(Amount(4), capped)
    relative += sizes.over(as_relative(sizes, angle).relative * 5, sizes.apply("square", capped))
    return Bounded(value, relative + _ELLIPTIC).after(m)


def _quartic(sizes: Sizes, value: Term, n: Bounded, z: Bounded, s: Bounded, k: Bounded) -> Bounded:
    """Within its reach, its terms add up to at most 3.3 times the first, and their slopes to 7."""
    order = int(sizes.range(n.value).most)
    z, s, k = (as_absolute(sizes, each) for each in (z, s, k))
    size = sizes.of(z.value) + z.absolute * ROUNDING
    powers = [Amount(1)]
    for _ in range(order + 4):
        powers.append(sizes.times(powers[-1], size))
    slopes = [(z.absolute * 7, -1), (Amount(60), 0), (s.absolute * 5, 2), (k.absolute * 5, 4)]
    absolute = NOTHING
    for error, more in slopes:
        absolute += sizes.times(error, powers[order + more]) * (1 / math.factorial(order + more))
    return Bounded(value, NOTHING, absolute).after(z, s, k)


def _one(_: Range) -> float:
    return 1


def _sin_gain(x: Range) -> float:
    return 1 if x.most <= 2 else -x.most / math.tan(x.most) if x.most < 3.14 else inf


def _cos_gain(x: Range) -> float:
    return max(0.25, x.most * math.tan(x.most)) if x.most < 1.57 else inf


def _tan_gain(x: Range) -> float:
    return 1 / math.cos(x.most) if x.most < 1.57 else inf


def _inverse_gain(x: Range) -> float:
    return 1 / (1 - x.most**2) if x.most < 1 else inf


def _log1p_gain(x: Range) -> float:
    return 1 / (1 + min(x.low, 0)) if x.low > -1 else inf


def _within_one(sizes: Sizes, x: Term) -> Term:
    return sizes.apply("-", 1, sizes.magnitude(x))


def _above_minus_one(sizes: Sizes, x: Term) -> Term:
    return sizes.apply("+", x, 1)


RULES: dict[str, Rule] = {
    "+": rounding.add,
    "-": rounding.add,
    "*": rounding.multiply,
    "/": rounding.divide,
    "square": rounding.square,
    "min": rounding.extreme,
    "max": rounding.extreme,
    "power": _power,
    "sign": _sign,
    "hypot": _hypot,
    "sqrt": _proportional(1, 1 / 2),
    "cbrt": _proportional(_CUBE_ROOT, 1 / 3),
    "exp": _exponential(_LIBRARY),
    "expm1": _expm1,
    "log": _log,
    "log1p": _near_a_pole(_log1p_gain, _above_minus_one),
    "sin": _bounded_slope(_LIBRARY, _sin_gain),
    "sin_of_angle": _bounded_slope(_LIBRARY, _sin_gain),
    "cos": _bounded_slope(_LIBRARY, _cos_gain),
    "tan": _tan,
    "asin": _near_a_pole(_inverse_gain, _within_one, is_root=True),
    "acos": _near_a_pole(None, _within_one, is_root=True),
    "atan": _bounded_slope(_LIBRARY, _one),
    "atan2": _atan2,
    "sinh": _sinh,
    "cosh": _exponential(_HYPERBOLIC),
    "tanh": _bounded_slope(_HYPERBOLIC, _one),
    "asinh": _bounded_slope(_HYPERBOLIC, _one),
    "acosh": _near_a_pole(None, lambda sizes, x: sizes.apply("-", x, 1), is_root=True),
    "atanh": _near_a_pole(_inverse_gain, _within_one),
    "angles.cos_deg": _cosine_of_degrees,
    "control.odd_root": _odd_root,
    "ratios.expm1_ratio": _growth_ratio(_LIBRARY + 1),
    "ratios.expm1_ratio_given": _given_growth,
    "ratios.exp_tail": _growth_ratio(32),
    "ratios.log1p_ratio": _log1p_ratio,
    "ratios.log_ratio": _proportional(6, 1),
    "ratios.faint_exp": _faint_exp,
    "ratios.sin_ratio": _sin_ratio,
    "ratios.even_tail": _gently_growing(6, 1 / 2, 1 / 8),
    "elliptic.complete_b": _gently_growing(_ELLIPTIC, 1, 1),
    "elliptic.complete_c": _gently_growing(_ELLIPTIC, 2, 2),
    "elliptic.complete_d": _gently_growing(_ELLIPTIC, 1, 1),
    "elliptic.slope_of_d": _gently_growing(_ELLIPTIC, 1, 1),
    "elliptic.complete_k_rise": _bounded_slope(_ELLIPTIC, lambda _: 1.5),
    "elliptic.incomplete_f": _incomplete,
    "elliptic.incomplete_d": _incomplete,
    "elliptic.sine2_over_cube": _incomplete,
    "elliptic.sine4_over_cube": _incomplete,
    "quartic.quartic_response": _quartic,
    **JUMPS,
    **SPECIAL,
    **dict.fromkeys(("neg", "abs", *UNCHANGED), _unchanged),
}
