"""The search for a root. It runs on plain numbers, and is trusted with nothing.

Only ``enclose``, or a residual that is or tends to zero, gives a result. The last call is at it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from math import inf
from typing import Any

from ..errors import NO_ROOT, NO_SIGN_CHANGE, ConvergenceError
from ..search.ladder import NO_CROSSING
from .ball import ZERO, ZERO_BITS, Ball
from .bounds import finite, is_round_zero, somewhere, split
from .ladder import brackets_in
from .number import Void, is_singular
from .plain import Plain, plain
from .probing import NO_VALUE, Probe
from .trials import BLURRED, Equation, Trial, attempt, between, enclose, failure
from .work import Undecided, extra_bits, spend, work

_NEWTON_STEPS = 12
_BRACKET_STEPS = 200
_STEPS_PER_TRIAL = 2
# Where the sign is unknown over 2 to the minus this of the bracket, more bits are the only help.
_WIDEST_BLUR = 12
# The search towards an end at zero stops once the exponent has doubled this often.
_MOST_LEAPS = 64
_MOST_CELLS = 300
_CANCELLING_ORDERS = 4


def solve(residual: Callable[..., Any], low: Any, high: Any, start: Any, *rest: Any) -> Any:
    def equation(x: Ball) -> tuple[Any, Any]:
        spend(_STEPS_PER_TRIAL)
        try:
            value, slope = residual(x, *rest)
        except NO_VALUE as error:
            spend(0)  # an inner solver may fail at one trial, but the work must not have run out
            value = slope = Void(error)
        return value, slope

    low, high = finite(low), finite(high)
    if low > high:
        low, high = high, low
    guess = plain(start if isinstance(start, Ball) else (low + high) / 2)
    first, last = _inside(low, 1), _inside(high, -1)
    try:
        root = _by_newton(equation, first, last, guess)
        return _by_bracket(equation, low, high) if root is None else root
    except (ConvergenceError, Undecided) as error:
        if (
            str(error) == NO_ROOT
            and first < 0 < last
            and _tends_to_zero(equation, min(-first, last))
        ):
            return ZERO
        raise


def _inside(end: Ball, way: int) -> Plain:
    """A plain number next to an end of the bracket, and certainly not outside it."""
    point, rest = split(end)
    return Plain(point.man + way * rest.rad, point.exp)


def _spacing(x: Plain) -> Plain:
    return abs(x).scaled(3 - work.bits)


def _by_newton(equation: Equation, first: Plain, last: Plain, x: Plain) -> Ball | None:
    """The root that Newton's method finds from the author's guess, as it does for floats."""
    may_be_zero = first <= 0 <= last
    for _ in range(_NEWTON_STEPS + work.bits.bit_length() if first < last else 0):
        trial = attempt(equation, x := min(max(first, x), last))
        if isinstance(trial.value, Ball) and _has_arrived(trial):
            if not trial.sign and trial.step is None:
                _check_for_identity(equation, x, first.ball, last.ball)
            return _around(equation, trial, first, last, last - first)
        if not (step := trial.step) or min(max(first, x - step), last) == x:
            return None
        if may_be_zero and abs(x - step) < abs(x).scaled(-16):  # no step would ever reach it
            may_be_zero, step = False, x
        x -= step
    return None


def _check_for_identity(equation: Equation, x: Plain, low: Ball, high: Ball) -> None:
    """Such as t*a = sin(a) says nothing of t where a is zero. Its root may have a limit there."""
    for place in somewhere(low, high), somewhere(high, low):
        value, _ = equation(place)
        if not is_round_zero(value):
            equation(x.ball)
            return
        if not value.vanishes:
            raise value.undecided(BLURRED)
    raise FloatingPointError("every value solves the equation")


def _has_arrived(trial: Trial) -> bool:
    return not trial.sign or (trial.step is not None and abs(trial.step) <= _spacing(trial.x))


def _around(
    equation: Equation, trial: Trial, first: Plain, last: Plain, width: Plain
) -> Ball | None:
    """The root next to a trial, if the nearest signs to either side of it differ."""
    x = trial.x
    if trial.is_root:
        return x.ball
    noise = min(4 * abs(trial.step or 0), width.scaled(-work.bits // 2))
    reach, growth = noise + _spacing(x) or width.scaled(-work.bits), 4
    while True:
        below = attempt(equation, max(first, x - reach))
        above = attempt(equation, min(last, x + reach))
        if below.sign and above.sign:
            return enclose(equation, below, above) if below.sign != above.sign else None
        if any(not side.sign and side.x in (first, last) for side in (below, above)):
            return None
        if reach > width.scaled(-_WIDEST_BLUR):
            raise _why_no_root(trial)
        reach, growth = reach * growth, min(growth**2, 2 ** (work.bits // 16))


def _why_no_sign(trial: Trial) -> Exception:
    if isinstance(trial.value, Void):
        return trial.value.error
    return Undecided(BLURRED, depth=trial.value.depth)


def _why_no_root(trial: Trial) -> Exception:
    """A stretch with no value between two signs is the solver's failure, and no argument's."""
    reason = _why_no_sign(trial)
    return reason if isinstance(reason, Undecided) else ConvergenceError(NO_ROOT)


def _by_bracket(equation: Equation, low: Ball, high: Ball) -> Ball:
    values = []
    for end in (low, high):
        value, _ = equation(end)
        if isinstance(value, Ball) and value.vanishes:
            return end
        if isinstance(value, Ball) and value.holds_zero:
            raise value.undecided(BLURRED)
        values.append(value)
    width = plain(high - low)
    ends = _beside(equation, low, 1, width), _beside(equation, high, -1, width)
    try:
        if ends[0].sign * ends[1].sign < 0:
            return _narrow(equation, *ends)
        raise _why_no_change(values, ends)
    except NO_VALUE as error:
        if str(error) == BLURRED or (root := _scan(equation, *ends)) is None:
            raise
        return root


def _beside(equation: Equation, end: Ball, way: int, width: Plain) -> Trial:
    """The trial nearest to an end that has a sign. The end itself may be a pole, or 0/0."""
    x = _inside(end, way)
    closeness = (work.bits - 8, work.bits // 2, work.bits // 4, work.bits // 8)
    size = way * (min(abs(x), width) or width)
    for place in (x, *(x + size.scaled(-bits) for bits in closeness)):
        trial = attempt(equation, place)
        if trial.sign:
            break
    return trial


def _why_no_change(values: list[Any], ends: tuple[Trial, Trial]) -> Exception:
    """``values`` are those at the very ends, and ``ends`` the trials just inside them."""
    for value, end, outward in zip(values, ends, (-1, 1), strict=True):
        if not end.sign:
            reason = _why_no_sign(end)
            if isinstance(reason, Undecided) or not any(each.sign for each in ends):
                return reason
        elif isinstance(value, Void) or value.sign() != end.sign:
            if not end.step or end.step * outward < 0:  # a root may lie nearer still to the end
                return failure(NO_SIGN_CHANGE, end.value.depth if end.step else 0)
    return ConvergenceError(NO_SIGN_CHANGE)


def _scan(equation: Equation, below: Trial, above: Trial) -> Ball | None:
    """A root among poles, jumps and gaps: halve each cell over which the residual may be zero."""
    cells = deque([(below, above)])
    for _cell in range(_MOST_CELLS):
        if not cells:
            break
        below, above = cells.popleft()
        value, _ = equation(between(below, above))
        if isinstance(value, Ball) and below.sign * above.sign < 0:
            return _narrow(equation, below, above)
        is_open = value.holds_zero if isinstance(value, Ball) else _may_have_a_value(value)
        if is_open and above.x - below.x > 2 * _spacing(below.x):
            middle = attempt(equation, (below.x + above.x) / 2)
            if middle.is_root:
                return middle.x.ball
            cells += [(below, middle), (middle, above)]
    return None


def _may_have_a_value(value: Any) -> bool:
    return isinstance(value, Void) and isinstance(value.error, Undecided)


def _narrow(equation: Equation, below: Trial, above: Trial) -> Ball:
    """Close the bracket, by quick steps while they keep shrinking, and otherwise by halving."""
    older, trial, moved, leaps, width = below, above, inf, 0, above.x - below.x
    for _ in range(_BRACKET_STEPS + 2 * work.bits):
        low, high = below.x, above.x
        if high - low <= 2 * _spacing(max(-low, high)) or leaps > _MOST_LEAPS:
            return enclose(equation, below, above)
        x = _middle_in_size(low, high, leaps)
        if x is not None:
            leaps += not low * high
        elif not (x := _quick_target(older, trial)) or not (
            low < x < high and 2 * abs(x - trial.x) <= moved
        ):
            x = (low + high) / 2
        moved, older, trial = abs(x - trial.x), trial, attempt(equation, x)
        if _has_arrived(trial):
            if (root := _around(equation, trial, low, high, width)) is not None:
                return root
        if not trial.sign:  # the residual only touches zero there, or is 0/0
            trial = attempt(equation, low + (high - low) * 0.4)
        if trial.is_root:
            return trial.x.ball
        if not trial.sign:
            raise _why_no_root(trial)
        below, above = (trial, above) if trial.sign == below.sign else (below, trial)
    raise failure("the root solver ran out of steps", 0)


def _tends_to_zero(equation: Equation, reach: Plain) -> bool:
    """Whether a residual that is 0/0 at zero crosses there, as an annuity's does with no interest.

    Like any limit, that is seen from points nearby: on each side it must shrink as they close in.
    """
    value, _ = equation(ZERO)
    if not (isinstance(value, Void) and is_singular(value.error)):
        return False
    depth, signs = ZERO_BITS + work.bits, set()
    with extra_bits(_CANCELLING_ORDERS * 2 * depth):
        for side in (-reach, reach):
            near, nearer = (attempt(equation, side.scaled(-n * depth)) for n in (1, 2))
            if not (type(near.value) is type(nearer.value) is Ball and nearer.sign):
                return False
            if nearer.value.top > near.value.top - depth // 4:
                return False
            signs.add(nearer.sign)
    return len(signs) == 2


def _quick_target(older: Trial, trial: Trial) -> Any:
    """Where Newton's step would be zero, by the secant. That is as quick at a multiple root."""
    before, step = older.step, trial.step
    if not (before and step) or before == step:
        return None
    return trial.x - step * (trial.x - older.x) / (step - before)


def _middle_in_size(low: Any, high: Any, leaps: int) -> Any:
    """A point that halves the range of exponents, or None if the ends are of one size."""
    if low < 0 < high:
        return Plain(0)
    near, far = sorted((low, high), key=abs)
    if not near:
        return far.scaled(-(2**leaps))
    return far.sign * (near * far) ** 0.5 if far / near > 4 else None


def solve_open(residual: Callable[..., Any], ends: str, *arguments: Any) -> Any:
    """The same in a range with an end that is infinite or left out, as ``ends`` says."""
    probe, doubt = Probe(residual, 2, ends, arguments), None
    for low, high in brackets_in(probe):
        try:
            return solve(residual, low, high, (low + high) / 2, *arguments[3:])
        except NO_VALUE as error:
            spend(0)
            if isinstance(error, Undecided):
                if str(error) != NO_SIGN_CHANGE:
                    raise
                doubt = error
    reason = probe.failure(NO_CROSSING)
    # A root may lie nearer to an end than this precision can show.
    raise doubt or (failure(NO_CROSSING, 0) if str(reason) == NO_CROSSING else reason)
