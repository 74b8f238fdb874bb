"""The limit of a result at a point where its formula has no value, or the reason that it has none.

One path gives the value. Paths on which each argument in turn leads the others must agree with it.
That is enough if the result looks analytic. If not, the points round about are searched for one
that stays away from the limit. All this is evidence, and no proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any, NamedTuple

from ..errors import ConvergenceError
from .ball import ONE, ZERO, ZERO_BITS, Ball
from .infinite import Infinite
from .roughness import Line, bits_needed, is_smooth, stays_bounded
from .surroundings import OUT_OF_SIGHT, Direction, Point, Step, Surroundings, along, arbitrary
from .trends import Open, agree, distance, follow, ladder
from .work import extra_bits

Path = Callable[[int], Point]

_POLE = "{} has a pole there"
_JUMP = "{} has a jump there: its limit depends on the direction of approach"
_DIRECTION = "the limit of {} depends on the direction of approach"
_NEAR_POLES = "{} has no limit there: it depends on the path, or poles lie arbitrarily near"
_OPEN = {
    Open.GROWS: (ZeroDivisionError, "{} has a pole there, or a limit that it nears too slowly"),
    Open.SWINGS: (FloatingPointError, "{} oscillates there, with no limit"),
    Open.CREEPS: (ConvergenceError, "{} nears its limit too slowly to confirm it"),
    Open.LEAVES: (ConvergenceError, "no path to the limit of {} was found within the range"),
}
_FLOAT_BITS = 53
_STRAYS = 10
_LAG = 5
# Where a segment ends that crosses zero, so that halving it never lands on zero itself.
_ACROSS = Fraction(-633, 1024)


class NoLimit(Exception):
    """Holds the kind of error to raise, and its reason with a blank for the result's name."""


class Depths(NamedTuple):
    """How many bits below the arguments the steps lie."""

    coarse: int
    """Every point at the depth ``near`` must be nearer to the limit than paths are at this one."""
    near: int
    first: int
    deep: int
    target: int

    @classmethod
    def of(cls, centre: Sequence[Any], target: int) -> Depths:
        """Large, small and long arguments can put a formula's features that much further down."""
        numbers = [x for x in centre if isinstance(x, Ball) and not x.is_zero]
        spans = [abs(x.top) + max(0, x.man.bit_length() - _FLOAT_BITS) for x in numbers]
        widest = max(spans, default=0)
        first = max(target, _FLOAT_BITS) + 40 + widest
        deep = ZERO_BITS + max(2 * first - 64, sum(spans))
        return cls(24 + widest, 96 + 2 * widest, first, deep, target)

    @property
    def bits(self) -> int:
        """How well the values along a path are settled."""
        return 2 * self.first


@dataclass(frozen=True)
class Approach:
    """One result near the point, and a direction from which it can be reached."""

    value: Callable[[Point, int], Any]
    sides: Sequence[tuple[int, ...]]
    direction: Direction
    depths: Depths

    def main(self, depth: int) -> Point:
        return along(self.direction, depth)

    def on(self, path: Path, depth: int) -> Any:
        return self.value(path(depth), self.depths.bits)

    def limit_on(self, path: Path) -> Any:
        depths = ladder(self.depths.first, self.depths.deep)
        return follow(partial(self.on, path), depths, self.depths.target)

    @property
    def moving(self) -> list[int]:
        return [at for at, sides in enumerate(self.sides) if sides]

    def led_paths(self) -> Iterator[Path]:
        """Between them, these lie on both sides of any smooth surface through the point."""
        for at in self.moving:
            for side in self.sides[at]:
                if len(self.moving) > 1 or side * self.direction[at][0] < 0:
                    yield partial(self._led_by, at, side)

    def _led_by(self, leader: int, side: int, depth: int) -> Point:
        return tuple(
            Step(side * abs(factor), own) if at == leader else Step(factor, own + depth // 2)
            for at, (factor, own) in enumerate(self.main(depth))
        )

    def lagging_paths(self) -> Iterator[Path]:
        """These find what is flat on every straight line, as tanh(x/y**2) is."""
        return (partial(self._lagging, at) for at in self.moving if len(self.moving) > 1)

    def _lagging(self, at: int, depth: int) -> Point:
        return self._with_one_deeper(depth, at, _LAG * depth)

    def _with_one_deeper(self, depth: int, at: int, its_depth: int) -> Point:
        point = self.main(depth)
        return (*point[:at], self.main(its_depth)[at], *point[at + 1 :])

    def hugging(self, at: int, depth: int) -> Point:
        """One argument goes on to its end, while the others stay a step away from theirs."""
        return self._with_one_deeper(self.depths.near, at, self.depths.near + depth)

    def segment(self, ends: Mapping[int, Fraction]) -> Line:
        """From a point of the main path to where some steps are ``ends`` times as long."""
        start, bits = self.main(self.depths.near), bits_needed(self.depths.near)

        def line(share: Fraction) -> Any:
            point = list(start)
            for at, end in ends.items():
                point[at] = Step(start[at].factor * (1 + (end - 1) * share), start[at].depth)
            x = self.value(tuple(point), bits)
            # Such as exp(-1/x) would look rough, however little there is of it.
            return ZERO if isinstance(x, Ball) and x.top < -OUT_OF_SIGHT else x

        return line

    def is_smooth_in(self, arguments: Sequence[int]) -> bool:
        source = Random(1)
        ends = {at: arbitrary(source) for at in arguments}
        return is_smooth(self.segment(ends), self.depths.near)


def limit_of(
    around: Surroundings, direction: Direction, depths: Depths, place: int, may_be_infinite: bool
) -> Ball | Infinite:
    """The limit of the result at a place, or else ``NoLimit``."""
    approach = Approach(
        lambda point, bits: around.value(point, place, bits), around.sides, direction, depths
    )
    limit = goal = _closed(approach.limit_on(approach.main))
    if isinstance(limit, Infinite):
        if not may_be_infinite:
            raise NoLimit(ZeroDivisionError, _POLE)
        approach, goal = _reciprocal(approach, limit.sign()), ZERO
    is_analytic = approach.is_smooth_in(approach.moving)
    is_jump = is_analytic or len(approach.moving) == 1
    _check_paths(approach, approach.led_paths(), goal, _JUMP if is_jump else _DIRECTION)
    if is_analytic:
        _check_paths(approach, approach.lagging_paths(), goal, _DIRECTION)
    else:
        _check_paths(approach, _strays(approach, goal), goal, _NEAR_POLES)
        if len(approach.moving) > 1 and not _is_clear_all_round(approach, goal):
            raise NoLimit(FloatingPointError, _NEAR_POLES)
    return limit


def _closed(trend: Any) -> Ball | Infinite:
    if isinstance(trend, Open):
        raise NoLimit(*_OPEN[trend])
    limit: Ball | Infinite = trend
    return limit


def _reciprocal(approach: Approach, sign: int) -> Approach:
    """What tends to zero if a result tends to the infinity of this sign."""

    def value(point: Point, bits: int) -> Any:
        if (x := approach.value(point, bits)) is None:
            return None
        if (x.sign() if isinstance(x, Infinite) else x.known_sign) != sign:
            raise NoLimit(ZeroDivisionError, _POLE + ", whose sign depends on the direction")
        with extra_bits(bits):
            return ZERO if isinstance(x, Infinite) else ONE / x

    return replace(approach, value=value)


def _check_paths(approach: Approach, paths: Iterator[Path], limit: Any, reason: str) -> None:
    first = approach.depths.first
    # A value that is well within the main path's distance needs no following up.
    reach = distance(approach.on(approach.main, first), ZERO) - (0 if limit.is_zero else first)
    for path in paths:
        value = approach.on(path, 2 * first)
        if value is None or distance(value, limit) <= reach - first // 2:
            continue
        if (other := approach.limit_on(path)) is Open.LEAVES:
            continue
        if isinstance(_closed(other), Infinite):
            raise NoLimit(ZeroDivisionError, _POLE + " from some directions")
        if not agree(other, limit, approach.depths.target):
            raise NoLimit(FloatingPointError, reason)


def _strays(approach: Approach, limit: Any) -> Iterator[Path]:
    """Neighbours of the main path that lag behind it: it may have met one value by chance."""
    depth, source = 2 * approach.depths.first, Random(2)
    reach = distance(approach.on(approach.main, depth), limit) + 2
    for _ in range(_STRAYS):
        path = partial(along, tuple((f * arbitrary(source), p) for f, p in approach.direction))
        if (value := approach.on(path, depth)) is not None and distance(value, limit) > reach:
            yield path


def _is_clear_all_round(approach: Approach, limit: Any) -> bool:
    """Whether no point is found, among very short steps, that is as far off as far longer ones."""
    paths = [approach.main, *approach.led_paths()]
    coarse = [approach.on(path, approach.depths.coarse) for path in paths]
    reaches = [distance(value, limit) for value in coarse if isinstance(value, Ball)]
    # As x**0.01*log(x) does, the main path may at first move away from its limit.
    reaches.append(distance(approach.on(approach.main, approach.depths.first), limit) + 2)
    reach = max([*reaches, distance(limit, ZERO) - approach.depths.target])

    def checked(x: Any) -> Any:
        if x is not None and distance(x, limit) > reach:
            raise NoLimit(FloatingPointError, _NEAR_POLES)
        return x

    strict = replace(approach, value=lambda point, bits: checked(approach.value(point, bits)))
    rough = [at for at in approach.moving if not approach.is_smooth_in([at])]
    for path in (partial(approach.hugging, at) for at in rough):
        if (end := approach.limit_on(path)) is Open.GROWS:
            return False
        if isinstance(end, Open):  # as for y*sin(1/x), it is enough that the values stay near
            strict.limit_on(path)
        else:
            checked(end)
    lines = map(strict.segment, _corners(approach, rough))
    return all(stays_bounded(line, approach.depths.near) for line in lines)


def _corners(approach: Approach, rough: Sequence[int]) -> list[dict[int, Fraction]]:
    """The ends of segments that, between them, cross any surface through the point."""
    corners: list[dict[int, Fraction]] = []
    centre = dict.fromkeys(approach.moving, Fraction(0))
    for at in rough:
        on_axis = dict.fromkeys(rough, Fraction(0))
        far = _ACROSS if len(approach.sides[at]) > 1 else Fraction(0)
        for ends in {at: far}, {**on_axis, at: Fraction(1)}, {**on_axis, at: far}, on_axis:
            moved = {place: end for place, end in ends.items() if end != 1}
            # A segment that ends at the point itself would only follow the main path.
            if moved and moved not in corners and moved != centre:
                corners.append(moved)
    return corners
