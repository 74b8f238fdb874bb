"""Every minimum in one unknown that a scan of its range shows.

The range is cut into cells. One is cut further if the slope turns upward in it, if its two ends
disagree with one another, or if the objective falls into a stretch with no value. A fall to a pole
is passed over.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .box import EPS, Box, Look
from .outcomes import FREE, HIGH, KINK, LOW, UNSETTLED, Stops, joined

ASIDE = 2.0**-46
"""The two sides of a kink are looked at this far from it, as a share of the unknown."""

# The even steps are offset, so as to meet no kink or pole at a round number.
_NEAR_END = 2.0 ** -np.array([24, 21, 18, 16, 14, 12, 10, 9, 8])
_SHARES = np.r_[_NEAR_END, (np.arange(64) + 0.381966) / 64, 1 - _NEAR_END[::-1]]
_DOUBLINGS = np.r_[np.arange(0.118, 7, 0.25), 7.118:32, 36:65:4]
_GROWTHS = 2.0 ** np.r_[-_DOUBLINGS[::-1], _DOUBLINGS]

_ROUNDS = 90
_MOST_CELLS = 512
# A cell that may hold a pole, a jump or the edge of a gap is left at this share of its place.
_NARROW = 2.0**-40
# A cell beside zero is left at this share of the range, and an endless one at its reciprocal.
_FLOOR = 2.0**-160
_LEAPS = 2.0 ** np.array([[3], [10], [24]])
# A difference in value below this share may be rounding.
_NOISE = 1e-12
# A smooth objective strays from its samples by less than this share of its change over a cell.
_STRAY = 1e-6

# A sample is a column of these four.
_X, _VALUE, _SLOPE, _CURVATURE = range(4)


def aside(x: Any, scale: Any) -> Any:
    return np.where(x == 0, 2 * _FLOOR * scale, ASIDE * abs(x))


def hollows(look: Look, box: Box) -> Stops:
    def sample(x: Any, case: Any) -> Any:
        """Samples at a row of places for each case. An end that is left out is never tried."""
        cases = np.broadcast_to(case[:, None], x.shape)
        is_tried = np.isfinite(x)
        for end, kind in zip((box.low, box.high), box.ends, strict=True):
            is_tried &= (x != end[case]) | (kind not in "()")
        found = np.full((*x.shape, 3), np.nan)
        if is_tried.any():
            found[is_tried] = look(x[is_tried][:, None], cases[is_tried])
        return np.concatenate([x[None], np.moveaxis(found, -1, 0)])

    case = np.flatnonzero(box.low[:, 0] <= box.high[:, 0])
    samples = sample(_grid(box.part(case)), case)
    stops, ended, cases = [_at_ends(samples, case)], [], []
    for round_ in range(_ROUNDS + 1):
        _bridge_lone_gaps(samples)
        left, right = samples[..., :-1], samples[..., 1:]
        row, place = np.nonzero(_may_hold_minimum(left, right))
        left, right, case = left[:, row, place], right[:, row, place], case[row]
        kind = 2 * case + _turns(left, right)
        is_crowded = np.bincount(kind)[kind] > _MOST_CELLS
        is_over = _is_narrow(left, right, box.scale[case, 0]) | is_crowded | (round_ == _ROUNDS)
        ended.append(np.array([left, right])[..., is_over])
        cases.append(case[is_over])
        left, right, case = left[:, ~is_over], right[:, ~is_over], case[~is_over]
        if not case.size:
            break
        inner = sample(_cuts(left, right), case)
        samples = np.concatenate([left[..., None], inner, right[..., None]], axis=-1)

    (left, right), case = np.concatenate(ended, axis=-1), np.concatenate(cases)
    x = _bottom(left, right)
    offset = aside(x, box.scale[case, 0])
    around = np.clip(np.array([x - offset, x, x + offset]).T, box.low[case], box.high[case])
    around[~_turns(left, right)] = np.nan
    return joined([*stops, _judged(left, right, sample(around, case), case, box)])


def _grid(box: Box) -> Any:
    low, high, start, scale = box[1:]
    if np.all(high - low < np.inf):
        inner = low * (1 - _SHARES) + high * _SHARES
    else:
        steps = scale * np.r_[-_GROWTHS, _GROWTHS]
        inner = np.where(low > -np.inf, low, np.where(high < np.inf, high, start)) + steps
        inner = inner[:, ((low <= inner) & (inner <= high)).any(axis=0)]
    return np.sort(np.clip(np.hstack([low, inner, start, high]), low, high), axis=1)


def _has_value(sample: Any) -> Any:
    return np.isfinite(sample[_VALUE]) & np.isfinite(sample[_SLOPE])


def _bridge_lone_gaps(samples: Any) -> None:
    """A point with no slope may be the very kink. The sample before it takes its place."""
    row, place = np.nonzero(~_has_value(samples[..., 1:-1]))
    is_lone = _turns(samples[:, row, place], samples[:, row, place + 2])
    row, place = row[is_lone], place[is_lone]
    samples[:, row, place + 1] = samples[:, row, place]


def _at_ends(samples: Any, case: Any) -> Stops:
    """An end from which the objective does not fall. Its slope may have no value there."""
    batches = []
    for side, end in ((LOW, samples[..., 0]), (HIGH, samples[..., -1])):
        is_flat = (end[_SLOPE] == 0) & (end[_CURVATURE] < 0)
        sides = np.full((case.size, 1), side)
        stops = Stops(case, end[_X, :, None], end[_VALUE], sides, np.zeros(case.size))
        batches.append(stops.part(~(side * end[_SLOPE] > 0) & ~is_flat))
    return joined(batches)


def _turns(left: Any, right: Any) -> Any:
    """Whether the objective falls from the left sample and does not fall at the right one."""
    falls = (left[_SLOPE] < 0) | ((left[_SLOPE] == 0) & (left[_CURVATURE] < 0))
    return falls & (right[_SLOPE] >= 0) & _has_value(left) & _has_value(right)


def _may_hold_minimum(left: Any, right: Any) -> Any:
    (a, fa, sa, ca), (b, fb, sb, cb) = left, right
    width, has_left, has_right = b - a, _has_value(left), _has_value(right)
    into_gap = np.where(has_left, ~has_right & (sa < 0), has_right & (sb > 0))
    # The cubic through both samples slopes the other way in the middle, or a jump lies between.
    middle, noise = 1.5 * (fb - fa) - width * (sa + sb) / 4, _NOISE * (abs(fa) + abs(fb))
    disagree = (np.sign(sa) * np.sign(sb) >= 0) & (np.sign(sa + sb) * middle < -noise)
    disagree |= (sa == 0) & (sb == 0) & (abs(fb - fa) > noise)
    # The slope heads for zero from both sides, and may cross it twice.
    dips = (sa * sb > 0) & (sa * ca < 0) & (sb * cb > 0) & (abs(sa / ca) + abs(sb / cb) < 2 * width)
    # The values belie the slopes and curvatures, as they do across a faint pole or a narrow well.
    stray = abs(fb - fa - width * (sa + sb) / 2 + width * width * (cb - ca) / 12)
    bend = width * np.minimum(abs(ca / sa), abs(cb / sb))
    strays = stray > width * (abs(sa) + abs(sb)) * (_STRAY + bend**4) + 100 * noise
    is_odd = has_left & has_right & (disagree | dips | strays)
    return (width > 0) & (_turns(left, right) | into_gap | is_odd)


def _is_even(left: Any, right: Any, share: float) -> Any:
    """Whether the curvature at both samples accounts for the change of slope between them."""
    mean = (right[_SLOPE] - left[_SLOPE]) / (right[_X] - left[_X])
    return np.maximum(abs(left[_CURVATURE] - mean), abs(right[_CURVATURE] - mean)) < share * mean


def _is_narrow(left: Any, right: Any, scale: Any) -> Any:
    width, size = right[_X] - left[_X], np.maximum(abs(left[_X]), abs(right[_X]))
    is_even = _is_even(left, right, 1e-6) & ((width <= 1e-7 * size) | (right[_SLOPE] == 0))
    is_narrow = np.where(
        _turns(left, right), is_even | (width <= 8 * EPS * size), width <= _NARROW * size
    )
    is_far = np.minimum(abs(left[_X]), abs(right[_X])) * _FLOOR > scale
    return np.where(width < np.inf, is_narrow | (width <= _FLOOR * scale), is_far)


def _newton(left: Any, right: Any) -> Any:
    x, _, slope, curvature = np.where(abs(left[_SLOPE]) < abs(right[_SLOPE]), left, right)
    return x - slope / curvature


def _meeting(left: Any, right: Any) -> Any:
    """How far from the left sample the two tangents meet."""
    rise = right[_VALUE] - left[_VALUE] - right[_SLOPE] * (right[_X] - left[_X])
    return rise / (left[_SLOPE] - right[_SLOPE])


def _cuts(left: Any, right: Any) -> Any:
    """Three places in each cell: its middle, and one to each side of the likely minimum."""
    (a, fa, sa, ca), (b, fb, sb, cb) = left, right
    width, turn = b - a, sb - sa
    is_smooth = turn <= 2 * width * np.maximum(ca, cb)
    guess = np.where(is_smooth, _newton(left, right), a + _meeting(left, right))
    bend = (abs(ca) + abs(cb)) * width * width / 2 + 2 * EPS * (abs(fa) + abs(fb))
    doubt = np.where(is_smooth, abs(guess - (a - sa * width / turn)), bend / turn)
    doubt = np.maximum(
        doubt, np.where(is_smooth & (width > 1e-7 * abs(guess)), 1e-9, EPS) * abs(guess)
    )
    doubt = np.minimum(np.maximum(doubt, EPS * width), width / 8)
    has_guess = _turns(left, right) & (a <= guess) & (guess <= b)
    # The edge of a gap is most often an end of the range, so it is neared by long strides.
    first, second = (np.where(_has_value(each), 1 / 3, 2.0**-8) for each in (left, right))
    cuts = np.array(
        [
            np.where(has_guess, guess - doubt, a + first * width),
            np.where(has_guess, guess + doubt, b - second * width),
            np.where((a < 0) & (b > 0), 0, a + width / 2),
        ]
    )
    # Towards zero or infinity, and across many decades, it is the exponent that is cut.
    near, far = np.where(abs(a) < abs(b), [a, b], [b, a])
    between = near * (far / near) ** np.array([[0.25], [0.5], [0.75]])
    by_size = np.where(near == 0, far / _LEAPS, np.where(width < np.inf, between, near * _LEAPS))
    is_vast = ~(a * b < 0) & (abs(far) > 64 * abs(near)) & ~(has_guess & is_smooth & (cb < 2 * ca))
    return np.sort(np.clip(np.where(is_vast, by_size, cuts), a, b), axis=0).T


def _bottom(left: Any, right: Any) -> Any:
    end = np.where(left[_X] == 0, 0, right[_X])
    x = np.where(_is_even(left, right, 0.5), _newton(left, right), end)
    return np.clip(x, left[_X], right[_X])


def _judged(left: Any, right: Any, around: Any, case: Any, box: Box) -> Stops:
    """What each narrow cell holds. ``around`` has samples at and beside the bottom of a hollow."""
    before, bottom, after = np.moveaxis(around, -1, 0)
    span, turn = after[_X] - before[_X], after[_SLOPE] - before[_SLOPE]
    bend = np.maximum(abs(before[_CURVATURE]), abs(after[_CURVATURE]))
    size = box.part(case).size(bottom[_X, :, None])[:, 0]
    slopes = abs(before[_SLOPE]) + abs(after[_SLOPE])
    is_steep = np.minimum(before[_CURVATURE], after[_CURVATURE]) * span < -1e-3 * slopes
    is_kink = (turn > 1e-7 * bend * size) & ~is_steep
    meeting = _meeting(before, after)
    noise = _NOISE * (abs(before[_VALUE]) + abs(after[_VALUE]))
    is_joined = abs(after[_VALUE] - before[_VALUE]) <= 2 * slopes * span + noise
    is_level = ~is_kink & ~is_steep & (is_joined | _is_even(left, right, 0.5))
    is_kink &= is_joined & _turns(before, after)
    value = np.where(is_kink, before[_VALUE] + before[_SLOPE] * meeting, bottom[_VALUE])
    is_minimum = _turns(left, right) & np.isfinite(value) & (is_kink | is_level)
    is_minimum &= _is_narrow(left, right, box.scale[case, 0])

    is_left = _has_value(left) & ~(_has_value(right) & (right[_VALUE] < left[_VALUE]))
    x, height, slope, curvature = np.where(is_left, left, right)
    width = np.maximum(right[_X] - left[_X], 256 * _NARROW * abs(x))
    # Beside a pole the objective is below zero, and changes by a good part of itself over the cell.
    is_pole = (height < 0) & (abs(slope) * width > -1e-3 * height) & (width < np.inf)
    is_pole &= ~(-curvature * width < abs(slope) / 2)
    is_gap = ~_has_value(left) & (left[_X] > box.low[case, 0])
    is_gap |= ~_has_value(right) & (right[_X] < box.high[case, 0])
    slack = np.where(is_kink, bend * span + 8 * EPS * slopes, abs(bottom[_SLOPE])) * span
    return Stops(
        case,
        np.where(is_minimum, bottom[_X], x)[:, None],
        np.where(is_minimum, value, height),
        np.where(is_minimum, np.where(is_kink, KINK, FREE), UNSETTLED)[:, None],
        np.where(is_minimum, np.nan_to_num(slack), np.where(is_gap, np.inf, 0)),
    ).part(is_minimum | ~is_pole)
