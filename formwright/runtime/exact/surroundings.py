"""A routine's values at exact points very near to one at which it has none."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any, NamedTuple

from ..errors import ConvergenceError, Refusal
from ..signature import Choice, Number, Signature
from .ball import ZERO, Ball, exact
from .bounds import is_round_zero
from .branches import Branches, have_parted, run_noting
from .passing import Routine, can_move, displaced, signature_of
from .settling import Unsettled
from .trends import DEEPEST_EXACT
from .work import extra_bits, work

Settle = Callable[[Callable[[], Sequence[Any]], int, int], Sequence[Any]]

# No working precision is that long, so it is of no use to raise it to match a greater depth.
_DEEPEST_SEEN = 2**16
# A value that is this many bits down comes only from such as exp(-1/x).
OUT_OF_SIGHT = 2**64
_TRIES = 192
_BOUNCES = 5
_ARBITRARY_BITS = 24


class Step(NamedTuple):
    """A displacement by ``factor / 2**depth`` of an argument's own size, or of 1 if it is zero."""

    factor: Fraction
    depth: int


Point = tuple[Step, ...]
Direction = tuple[tuple[Fraction, int], ...]
"""For each argument a factor, and the power of the path's parameter that it multiplies."""


class Elsewhere(ValueError):
    """A point takes another branch of the formula."""


def along(direction: Direction, depth: int) -> Point:
    # Steps in a simple ratio would meet the same phase of sin(pi/x) or sin(log(x)) each time.
    wobble = Fraction(1024 + depth * depth % 1021, 1024)
    return tuple(Step(factor * wobble**power, depth * power) for factor, power in direction)


def arbitrary(source: Random) -> Fraction:
    """A number between 1 and 2 that no formula has a reason to hold."""
    return 1 + Fraction(source.getrandbits(_ARBITRARY_BITS) | 1, 1 << _ARBITRARY_BITS)


class Surroundings:
    """The points that are in range, and on the ``branches`` that the centre itself takes.

    Only the results at the places ``wanted`` are settled.
    """

    def __init__(
        self,
        signature: Signature,
        routine: Routine,
        centre: Sequence[Any],
        branches: Branches,
        wanted: Sequence[int],
        settle: Settle,
    ) -> None:
        self._names = [each.name for each in signature.arguments]
        self._routine, self._centre, self._branches = routine, centre, branches
        self._wanted, self._settle = wanted, settle
        self._seen: dict[tuple[Point, int], dict[int, Any] | Exception] = {}
        self._order = 0  # to which terms have been seen to cancel, in the displacement
        self.sides = list(map(_open_sides, signature.arguments, centre))
        """The signs of the steps that each argument may take, and then each that is passed on."""
        self._called = {routine: None} if any(x is None for x in centre) else {}
        self._loose: dict[Routine, slice] = {}  # where in a point the steps for a call lie

    def value(self, point: Point, place: int, bits: int) -> Any:
        """One result, good to so many bits, or None if the point has none or is not one of ours."""
        outcome = self._outcome(point, bits)
        return None if isinstance(outcome, Exception) else outcome[place]

    def way_in(self, depth: int, bits: int) -> Direction | None:
        """An arbitrary direction in which there are values, moving every argument that can."""
        while isinstance(found := self._search(depth, bits), Exception):
            if not (self._hold(depth) if isinstance(found, ValueError) else self._loosen()):
                return None
        return found

    def _hold(self, depth: int) -> bool:
        """An argument may have to stay as it is: a whole number, or the side of an equality."""
        before = self.sides
        self.sides = [() if self._is_held(at, depth) else each for at, each in enumerate(before)]
        return self.sides != before

    def _loosen(self) -> bool:
        """Let the defaults move too, and what is passed to each kernel that was called so far."""
        fresh = [routine for routine in self._called if routine not in self._loose]
        for routine in fresh:
            arguments, start = signature_of(routine).arguments, len(self.sides)
            movable = list(map(can_move, arguments))
            if routine is self._routine:
                movable = [can and x is None for can, x in zip(movable, self._centre, strict=True)]
            self.sides = self.sides + [(1, -1) if can else () for can in movable]
            self._loose[routine] = slice(start, len(self.sides))
        return bool(fresh)

    def _passed(self, point: Point, routine: Routine, arguments: Sequence[Any]) -> Sequence[Any]:
        if routine not in self._loose:
            self._called[routine] = None
            return arguments
        steps = point[self._loose[routine]]
        return displaced(routine, arguments, [_offset(ZERO, step) for step in steps])

    def _search(self, depth: int, bits: int) -> Direction | Exception:
        failure: Exception = ValueError()
        for direction in _directions(self.sides):
            for bounce in range(1, _BOUNCES):
                outcome = self._outcome(point := along(direction, depth), bits)
                if not isinstance(outcome, Exception):
                    return direction
                if isinstance(outcome, ArithmeticError):  # it is as singular all round
                    return outcome
                failure = outcome
                if not (turned := self._turned_back(direction, point, outcome, bounce)):
                    break
                direction = turned
        return failure

    def _turned_back(
        self, direction: Direction, point: Point, refusal: Exception, bounce: int
    ) -> Direction | None:
        """Just inside the bound that was passed, and nearer to it each time, to find a wedge."""
        if not isinstance(refusal, Refusal) or refusal.argument not in self._names:
            return None
        at = self._names.index(refusal.argument)
        if not (self.sides[at] and type(refusal.bound) is type(refusal.value) is Ball):
            return None
        shortfall = (refusal.bound - refusal.value) / _offset(self._centre[at], point[at])
        if shortfall.holds_zero or abs(shortfall.top) > 2 * _ARBITRARY_BITS:
            return None
        share = Fraction(shortfall.man, shortfall.den) * Fraction(2) ** shortfall.exp
        factor, power = direction[at]
        factor *= Fraction(float(1 + share * (1 + Fraction(1, 16**bounce))))
        if not any(factor * side > 0 for side in self.sides[at]):
            return None
        return (*direction[:at], (factor, power), *direction[at + 1 :])

    def _is_held(self, at: int, depth: int) -> bool:
        def alone(side: int) -> Point:
            return tuple(Step(Fraction(side * (i == at)), depth) for i in range(len(self.sides)))

        return all(isinstance(self._outcome(alone(s), depth), ValueError) for s in self.sides[at])

    def _outcome(self, point: Point, bits: int) -> dict[int, Any] | Exception:
        if (point, bits) not in self._seen:
            try:
                values = self._settle(lambda: self._run(point), bits, 0)
                self._seen[point, bits] = dict(zip(self._wanted, values, strict=True))
            except Unsettled as error:  # its values are not those of the case
                raise ConvergenceError(f"near that point, {error}") from None
            except (Refusal, ValueError, ZeroDivisionError, FloatingPointError) as error:
                self._seen[point, bits] = error
        return self._seen[point, bits]

    def _run(self, point: Point) -> list[Any]:
        depth = max(step.depth for step in point)
        taken: Branches = {}
        with extra_bits(self._order * depth if depth < _DEEPEST_SEEN else 0):
            work.on_call = partial(self._passed, point)
            moved: Sequence[Any] = list(map(_moved, self._centre, point))
            if self._routine in self._loose:
                moved = self._passed(point, self._routine, moved)
            results = run_noting(taken, self._routine, moved)
            values = [results[place] for place in self._wanted]
            lost = max(map(_lost_bits, values))
        if have_parted(self._branches, taken):
            raise Elsewhere
        self._order = max(self._order, (lost + depth // 2) // depth)
        return [ZERO if is_round_zero(x) and x.top < -OUT_OF_SIGHT else x for x in values]


def _moved(x: Any, step: Step) -> Any:
    """Unrounded if it can be, so that x - 1 gives the step back at any working precision."""
    if not step.factor:
        return x
    with extra_bits(step.depth if step.depth <= 2 * DEEPEST_EXACT else 0):
        return x + _offset(x, step)


def _offset(x: Ball, step: Step) -> Ball:
    if not step.factor:
        return ZERO
    factor = exact(*step.factor.as_integer_ratio())
    size = 0 if x.is_zero else x.top
    return Ball(factor.man, 0, factor.exp + size - step.depth, factor.den, factor.depth)


def _lost_bits(x: Any) -> int:
    if not isinstance(x, Ball) or not x.rad or x.holds_zero:
        return 0
    return work.bits - x.man.bit_length() + x.rad.bit_length()


def _open_sides(argument: Number | Choice, x: Any) -> tuple[int, ...]:
    if isinstance(argument, Choice) or not (can_move(argument) and isinstance(x, Ball)):
        return ()
    ends = {1: argument.at_most, -1: argument.at_least}
    return tuple(side for side, end in ends.items() if not _is_at(x, end))


def _is_at(x: Ball, end: float) -> bool:
    return end - end == 0 and (x - exact(*end.as_integer_ratio())).is_zero


def _directions(sides: Sequence[tuple[int, ...]]) -> Iterator[Direction]:
    """First a straight line with steps of one size, then lopsided ones, then curves for cusps."""
    source = Random(0)
    for tried in range(_TRIES):
        spread, powers = 1 + min(tried, 12), 1 if tried < 16 or tried % 2 else 4
        yield tuple(
            (
                (source.choice(each) if tried else each[0])
                * arbitrary(source)
                / 2 ** source.randrange(spread),
                1 + source.randrange(powers),
            )
            if each
            else (Fraction(0), 1)
            for each in sides
        )
