"""Close in on a change of sign, and tell a root from a pole or a jump.

The same steps serve floats and arrays. They branch only through ``pick``, which is ``np.where``
for arrays. Where no root is confirmed, the result is NaN.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from math import inf, nan
from typing import Any, NamedTuple

EPS = sys.float_info.epsilon

NEWTON_STEPS = 12
# Newton's method is closing in when a step is small, far shorter than the last one, and on much
# the same slope. Beside a pole the steps are small too, but they grow and the slope does not hold.
SMALL_STEP = EPS**0.5 / 16
SHORTER = 1 / 16
SAME_SLOPE = 1e-3
# Even a small step could cross a jump. Unless the residual is smooth, the last must be tiny.
TINY_STEP = 64 * EPS
# So that even a perfect first guess is followed by a step long enough to compare with.
OFF_THE_GUESS = 1 - 2.0**-30

# Halving takes a bracket across every exponent and digit of a float in this many steps.
_STEPS = 2200
# A gap that the slope would close within this many roundings of the unknown is no jump.
_ROUNDINGS = 128


class Sample(NamedTuple):
    """The residual at a point. Newton's ``step`` is NaN unless the slope is finite and not zero."""

    x: Any
    value: Any
    slope: Any
    step: Any


class Search(NamedTuple):
    """An equation in its bracket. ``least`` is the least normal number of its type."""

    look: Callable[[Any], Sample]
    low: Any
    high: Any
    least: Any
    pick: Callable[[Any, Any, Any], Any]
    any: Callable[[Any], Any]

    def inside(self, x: Any) -> Sample:
        return self.look(self.pick(x < self.low, self.low, self.pick(x > self.high, self.high, x)))

    def rounding(self, x: Any) -> Any:
        return EPS * (abs(x) + self.least)


def _unless(condition: Any) -> Any:
    return condition ^ True  # `~` would turn Python's own booleans into integers


def root_in_bracket(search: Search, start: Any, last_try: Any) -> Any:
    """The root that Newton's method was near when it gave up, or else any that the ends show.

    The order matters, since many an equation also has a trivial root at an end or at zero.
    """
    pick, near = search.pick, search.inside(last_try)
    was_near = 2**16 * abs(near.step) <= search.high - search.low
    reach = pick(was_near, 64 * abs(near.step), 0) + 2.0**-24 * abs(near.x)
    low, at_low = _from_end(search, search.low, 1)
    high, at_high = _from_end(search, search.high, -1)
    zero, at_zero = 0 * abs(search.low), (search.low < 0) & (search.high > 0)
    if search.any(at_zero):
        at_zero = at_zero & _vanishes_only_near(search, search.inside(zero))
    evident = ((search.low, at_low), (search.high, at_high), (zero, at_zero))

    guess = search.inside(start)
    root = pick(_vanishes_only_near(search, guess), guess.x, nan)
    for x, is_root in evident:
        root = pick((root != root) & is_root & (abs(x - near.x) <= reach), x, root)
    if search.any(was_near):
        sides = search.inside(near.x - reach), search.inside(near.x + reach)
        root = _or_between(root, search, *sides, was_near)
    for x, is_root in evident:
        root = pick((root != root) & is_root, x, root)
    return _or_between(root, search, low, high, wanted=True)


def _or_between(root: Any, search: Search, one: Sample, other: Sample, wanted: Any) -> Any:
    differ = ((one.value < 0) & (other.value > 0)) | ((one.value > 0) & (other.value < 0))
    wanted = wanted & differ & (root != root)
    if not search.any(wanted):
        return root
    return search.pick(wanted, root_between(search, one, other.x, wanted), root)


def _from_end(search: Search, x: Any, inward: int) -> tuple[Sample, Any]:
    """A sample that has the sign of the residual just inside an end, and whether the end is a root.

    The end itself may have no value, or lie a rounding beyond a pole.
    """
    end, pick = search.look(x), search.pick
    reach = 16 * EPS * pick(x == 0, EPS * (search.high - search.low), abs(x))
    is_plain = (abs(end.value) < inf) & (abs(end.step) > 16 * EPS * abs(x))
    if not search.any(_unless(is_plain)):
        return end, False
    inner = search.inside(x + inward * reach)
    falls_to_end = (reach / 16 <= inward * inner.step) & (inward * inner.step <= 16 * reach)
    is_root = falls_to_end & (abs(end.step) <= 8 * EPS * abs(x))
    is_root = is_root | _vanishes_only_near(search, end)
    return Sample(*(pick(is_plain, *pair) for pair in zip(end, inner, strict=True))), is_root


def _vanishes_only_near(search: Search, at: Sample) -> Any:
    """Rounding and underflow also give zeros, but all along a stretch."""
    vanishes = at.value == 0
    if search.any(vanishes):
        for way in (1, -1):
            beside = search.inside(at.x + way * (search.high - search.low) / 1024)
            vanishes = vanishes & ((beside.value != 0) | (beside.x == at.x))
    return vanishes


def root_between(search: Search, first: Sample, last: Any, wanted: Any) -> Any:
    """The root where the residual, on its way to ``last``, loses the sign that it has at first."""
    pick = search.pick
    before, after = map(search.look, _close_in(search, first, last, wanted))
    way = pick(last > first.x, 1, -1)
    reach = _ROUNDINGS * search.rounding(before.x)

    def points_in(sample: Sample, way: Any) -> Any:
        gap = abs(after.value - before.value)
        return (way * sample.step < 0) & (gap <= reach * abs(sample.slope))

    confirmed = points_in(before, way) | points_in(after, -way)
    on_zero = wanted & _unless(confirmed) & (after.value == 0)
    if search.any(on_zero):  # a root on the very edge of a jump
        beyond = search.inside(after.x + way * search.rounding(after.x))
        confirmed = confirmed | (on_zero & (way * beyond.step > 0) & (abs(beyond.step) <= reach))
    if search.any(wanted & _unless(confirmed)):
        confirmed = confirmed | _is_rounding(search, before, after, way)
    return pick(confirmed, pick(abs(before.value) < abs(after.value), before.x, after.x), nan)


def _close_in(search: Search, first: Sample, last: Any, going: Any) -> tuple[Any, Any]:
    """Neighbouring floats, of which only the first has the first sign. Newton's steps or halving."""
    pick, sign = search.pick, search.pick(first.value < 0, -1, 1)
    before, after, span = first.x, last, abs(last - first.x)
    x, previous = _middle(before, after, span, search), span
    for _ in range(_STEPS):
        sample = search.look(x)
        keeps_sign = sign * sample.value > 0
        before = pick(going & keeps_sign, x, before)
        after = pick(going & _unless(keeps_sign), x, after)
        rounding = search.rounding(x)
        going = going & (abs(after - before) > rounding)
        if not search.any(going):
            break
        # Newton's method comes from one side, so its last step is stretched to reach the other.
        across, size = pick(keeps_sign, after, before) - x, abs(sample.step)
        move = pick(size < rounding, pick(across > 0, 0.75, -0.75) * rounding, -sample.step)
        is_newton = ((move > 0) == (across > 0)) & (abs(move) < abs(across)) & (2 * size < previous)
        target = pick(is_newton, x + move, _middle(before, after, span, search))
        x, previous = pick(going, target, x), pick(is_newton, size, abs(target - x))
    return before, after


def _middle(one: Any, other: Any, span: Any, search: Search) -> Any:
    """Where to halve. Towards zero it is the exponent that is halved, ever more boldly."""
    pick = search.pick
    is_nearer = abs(one) < abs(other)
    near, far = pick(is_nearer, one, other), pick(is_nearer, other, one)
    mean = (abs(near) + EPS * search.least) ** 0.5 * abs(far) ** 0.5
    bold = abs(far) * pick(256 * abs(far) < span, abs(far) ** 0.125 / span**0.125, 0.5)
    by_exponent = pick(far < 0, -1, 1) * pick(mean > bold, mean, bold)
    middle = pick(4 * (abs(near) + EPS * search.least) < abs(far), by_exponent, one / 2 + other / 2)
    return pick(((near < 0) & (far > 0)) | ((near > 0) & (far < 0)), 0 * abs(near), middle)


def _is_rounding(search: Search, before: Sample, after: Sample, way: Any) -> Any:
    """Whether the gap between two neighbours is the residual's own rounding, at a simple root.

    Beside a true jump the residual follows its slope. Rounding strays from the slope everywhere:
    a little over a short run, and over a longer one by a good part of the gap itself.
    """
    width = abs(after.step - before.step)
    gap = abs(after.value - before.value)
    is_simple = (way * before.step < 0) & (way * after.step >= 0)
    is_simple = is_simple & (16 * width < search.high - search.low)
    strays_near = strays_far = False
    for side, outward in ((before, -way), (after, way)):
        for widths in (1 / 4096, 0.3, 2, 30):
            other = search.inside(side.x + outward * (widths * width + 2 * search.rounding(side.x)))
            run, bend = other.x - side.x, other.slope - side.slope
            stray = abs(other.value - side.value - run * side.slope) - abs(run * bend)
            if widths < 0.3:
                strays_near = strays_near | (4096 * stray > abs(run * side.slope))
            else:
                strays_far = strays_far | (16 * stray > gap)
            if widths <= 2:
                is_simple = is_simple & (8 * abs(other.slope - before.slope) < abs(before.slope))
    return is_simple & strays_near & strays_far
