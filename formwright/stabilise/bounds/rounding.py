"""A bound on a term's error, and how arithmetic passes it on.

Errors are counted in roundings, of 2**-53 each. The bounds are worst cases to first order.
Wherever the second order could matter, it is added, or a test makes sure that it does not.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..graph import Term
from .amounts import NOTHING, Amount, Sizes

ROUNDING = 2.0**-53
# An error of so many roundings is 1e-4, at which a budget's margin still covers the second order.
SMALL = 2.0**40
# A bound that can never exceed so many roundings is not worth computing.
_CHEAP = 40
_WHOLE_FLOATS = 2.0**53


@dataclass(frozen=True)
class Bounded:
    """A value that is off by at most ``relative * |value| + absolute`` roundings.

    That holds if ``relative`` and ``small`` are within ``SMALL``, and all the ``tests`` pass.
    """

    value: Term
    relative: Amount = NOTHING
    absolute: Amount = NOTHING
    small: Amount = NOTHING
    tests: Mapping[Term, None] = field(default_factory=dict)
    is_whole: bool = False

    @property
    def is_exact(self) -> bool:
        return not (self.relative or self.absolute)

    def after(self, *parts: Bounded) -> Bounded:
        """With the provisos of the parts that it was made from."""
        small, tests = self.small, dict(self.tests)
        for part in parts:
            small |= part.small
            tests |= part.tests
        return replace(self, small=small, tests=tests)

    def provided(self, *tests: Term, small: Amount = NOTHING) -> Bounded:
        return replace(self, small=self.small | small, tests={**self.tests, **dict.fromkeys(tests)})


def as_absolute(sizes: Sizes, x: Bounded, *, only_varying: bool = False) -> Bounded:
    """The same bound with no relative part, or with a constant one."""
    moved = x.relative.varying_part if only_varying else x.relative
    return replace(
        x,
        relative=Amount(x.relative.fixed - moved.fixed),
        absolute=x.absolute + sizes.times(moved, sizes.of(x.value)),
        small=x.small | moved,
    )


def as_relative(sizes: Sizes, x: Bounded, *, is_divisor: bool = False) -> Bounded:
    share = sizes.over(x.absolute, x.value, is_divisor=is_divisor)
    return replace(x, relative=x.relative + share, absolute=NOTHING)


def cheapened(sizes: Sizes, x: Bounded) -> Bounded:
    """With a constant in place of each part that the ranges keep small."""
    cheap = SMALL if sizes.is_coarse else _CHEAP
    least = sizes.range(x.value).least
    if x.absolute and least and (share := sizes.most(x.absolute) / least) <= cheap:
        x = replace(x, relative=x.relative + share, absolute=NOTHING)
    if x.relative.varying and (most := sizes.most(x.relative)) <= x.relative.fixed + cheap:
        x = replace(x, relative=Amount(most))
    return x


def clear_of_zero(sizes: Sizes, x: Bounded) -> Bounded:
    """An exact stand-in, on the proviso that the value's sign is certain."""
    tests = []
    if x.absolute and sizes.most(x.absolute) * 2 * ROUNDING > sizes.range(x.value).least:
        blur = sizes.term(x.absolute * (2 * ROUNDING))
        tests.append(sizes.apply(">=", sizes.magnitude(x.value), blur))
    return Bounded(x.value).after(x).provided(*tests, small=x.relative)


def _counted(sizes: Sizes, value: Term, a: Bounded, b: Bounded) -> Bounded | None:
    """Arithmetic on whole numbers is exact, and the limits of a sum or a sign may rely on that."""
    if not (a.is_whole and b.is_whole):
        return None
    if sizes.range(value).most <= _WHOLE_FLOATS:
        return Bounded(value, is_whole=True)
    if value.op in ("+", "-") or "number" in (a.value.op, b.value.op):
        size = Amount(0, {sizes.magnitude(value): 2 * SMALL / _WHOLE_FLOATS})
        return Bounded(value, small=size, is_whole=True)
    return None


def add(sizes: Sizes, value: Term, a: Bounded, b: Bounded) -> Bounded:
    if counted := _counted(sizes, value, a, b):
        return counted
    first, second, total = map(sizes.range, (a.value, b.value, value))
    own = 1 if first.most and second.most else 0
    if first.side * second.side == (1 if value.op == "+" else -1):
        if a.relative.varying and b.relative.varying:  # the lesser term may have the larger error
            a, b = (as_absolute(sizes, x, only_varying=True) for x in (a, b))
        (low, lesser), (high, _) = sorted([(a.relative.fixed, 0), (b.relative.fixed, 1)])
        good, bad = (first, second) if lesser == 0 else (second, first)
        weight = 1 / (1 + good.least / bad.most) if bad.most else 0
        relative = (a.relative | b.relative).varying_part + (low + (high - low) * weight + own)
        return Bounded(value, relative, a.absolute + b.absolute).after(a, b)
    if total.least:
        gains = [
            min(x.most, y.most + total.least) / total.least
            for x, y in [(first, second), (second, first)]
        ]
        relative = a.relative * gains[0] + b.relative * gains[1]
        added = relative.fixed - max(a.relative.fixed, b.relative.fixed)
        if not relative.varying and added <= (SMALL if sizes.is_coarse else _CHEAP):
            return Bounded(value, relative + own, a.absolute + b.absolute)
    a, b = as_absolute(sizes, a), as_absolute(sizes, b)
    return Bounded(value, Amount(own), a.absolute + b.absolute).after(a, b)


def _is_power_of_two(sizes: Sizes, x: Bounded) -> bool:
    reach = sizes.range(x.value)
    return x.is_exact and reach.low == reach.high and math.frexp(reach.most)[0] in (0, 0.5)


def _for_product(sizes: Sizes, x: Bounded) -> Bounded:
    """A relative error passes through later products for nothing, but zero cannot have one."""
    return as_relative(sizes, x) if sizes.range(x.value).is_nonzero else x


def multiply(sizes: Sizes, value: Term, a: Bounded, b: Bounded) -> Bounded:
    if counted := _counted(sizes, value, a, b):
        return counted
    own = 0 if _is_power_of_two(sizes, a) or _is_power_of_two(sizes, b) else 1
    a, b = _for_product(sizes, a), _for_product(sizes, b)
    # Both may be nothing but error, so the second order is needed.
    absolute = sizes.times(a.absolute, sizes.of(b.value) + b.absolute * ROUNDING)
    absolute += sizes.times(b.absolute, sizes.of(a.value))
    return Bounded(value, a.relative + b.relative + own, absolute)


def square(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    if counted := _counted(sizes, value, x, x):
        return counted
    x = _for_product(sizes, x)
    absolute = sizes.times(x.absolute, sizes.of(x.value) * 2 + x.absolute * ROUNDING)
    return Bounded(value, x.relative * 2 + 1, absolute)


def divide(sizes: Sizes, value: Term, a: Bounded, b: Bounded) -> Bounded:
    own = 0 if _is_power_of_two(sizes, b) else 1
    a, b = _for_product(sizes, a), as_relative(sizes, b, is_divisor=True)
    absolute = sizes.over(a.absolute, b.value, is_divisor=True)
    return Bounded(value, a.relative + b.relative + own, absolute)


def extreme(sizes: Sizes, value: Term, a: Bounded, b: Bounded) -> Bounded:
    """Of a ``min`` or a ``max``. An argument that is certainly passed over adds no error."""
    a, b = (as_absolute(sizes, x, only_varying=True) for x in (a, b))
    blur, absolute = sizes.term((a.absolute + b.absolute) * (2 * ROUNDING)), NOTHING
    for x in (a, b):
        if x.absolute:
            gap = (value, x.value) if value.data == "max" else (x.value, value)
            may_count = sizes.apply("<=", sizes.apply("-", *gap), blur)
            factor, error = sizes.factored(x.absolute)
            absolute += Amount(0, {sizes.apply("*", error, may_count): factor})
    is_whole = a.is_whole and b.is_whole
    return Bounded(value, a.relative | b.relative, absolute, is_whole=is_whole).after(a, b)
