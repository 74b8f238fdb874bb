"""Seeded test points from a kernel's domain: its inside, its edges, its borders and singular lines."""

from __future__ import annotations

import math
import random
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .subject import REFUSALS, Point, Subject

_LONGEST_COUNT = 40
_NEAR = (1e-13, 1e-10, 1e-6)
# Two floats this close may fall on different sides of a border that is itself computed.
BORDER_ULPS = 32


@dataclass(frozen=True)
class Case:
    point: Point
    kind: str  # "inside", "wide", "edge", "border" or "singular"


def _rank(x: float) -> int:
    """Floats in order, as consecutive integers."""
    bits: int = struct.unpack("<q", struct.pack("<d", abs(x)))[0]
    return -bits if x < 0 else bits


def stepped(x: float, ulps: int) -> float:
    rank = _rank(x) + ulps
    return math.copysign(struct.unpack("<d", struct.pack("<q", abs(rank)))[0], rank)


def _last_alike(start: float, end: float, look: Callable[[float], object]) -> tuple[float, float]:
    """Neighbouring floats between two others, the first of which looks as ``start`` does."""
    first = look(start)
    while abs(gap := _rank(end) - _rank(start)) > 1:
        middle = stepped(start, gap // 2)
        start, end = (middle, end) if look(middle) == first else (start, middle)
    return start, end


class Sampler:
    def __init__(self, subject: Subject, seed: int) -> None:
        self.subject = subject
        self.random = random.Random(f"{seed} {subject.kernel.name}")

    def _number(self, name: str, point: Point, kind: str) -> float:
        each, chance = self.subject.inputs[name], self.random
        low, high = self.subject.range_of(name, point)
        if each.get("integer"):
            first = math.ceil(max(low, each["typical"] - _LONGEST_COUNT))
            return float(chance.randint(first, math.floor(min(high, first + _LONGEST_COUNT))))
        size = high - low if math.isfinite(high - low) else abs(each["typical"]) or 1.0
        anchors = [(end, way) for end, way in ((low, 1), (high, -1)) if math.isfinite(end)]
        anchor, way = chance.choice(anchors or [(0.0, 1), (0.0, -1)])
        if kind == "edge":
            # An open end at zero is approached, not met: the float beside it is no one's input.
            meets = chance.random() < 0.5 and not 0 < abs(anchor) < 1e-300
            value = anchor if meets else anchor + way * size * 10 ** -chance.uniform(1, 18)
        elif math.isfinite(high - low):
            value = chance.uniform(low, high)
        else:
            decades = 12 if kind == "wide" else 1.5
            value = anchor + way * size * 10 ** chance.uniform(-decades, decades)
        return min(max(value, low), high)

    def point(self, kind: str = "inside") -> Point:
        point: Point = {}
        for name, each in self.subject.inputs.items():
            if "options" in each:
                point[name] = self.random.choice(each["options"])
            elif "default_formula" not in each or self.random.random() < 0.7:
                is_special = self.random.random() < max(0.5, 1.6 / len(self.subject.inputs))
                point[name] = self._number(name, point, kind if is_special else "inside")
        return point

    def _line(self) -> tuple[Point, str, float] | None:
        """A point, one of its inputs, and another value for that input."""
        point = self.point(self.random.choice(["inside", "inside", "edge"]))
        names = list(self.subject.continuous(point))
        if not names:
            return None
        name = self.random.choice(names)
        return (
            point,
            name,
            self._number(name, point, self.random.choice(["inside", "wide", "edge"])),
        )

    def _across(self, kind: str, look: Callable[[Point], object]) -> Iterator[Case]:
        """Points on and beside a place where ``look`` changes, if a random line meets one."""
        if not (line := self._line()):
            return
        point, name, other = line
        if look(point) == look(point | {name: other}):
            return
        sides = _last_alike(point[name], other, lambda x: look(point | {name: x}))
        if 0 < max(map(abs, sides)) < 1e-290:  # the border is zero itself, which is an edge
            return
        yield from (Case(point | {name: x}, kind) for x in sides)
        nearby = self.random.choice(_NEAR)
        yield from (Case(point | {name: sides[0] * (1 + way * nearby)}, kind) for way in (1, -1))

    def _side_of_singular_lines(self, point: Point) -> list[bool]:
        values = self.subject.with_defaults(point)
        return [self.subject.probe(line, values)[0] > 0 for line in self.subject.record["singular"]]

    def cases(self, count: int) -> Iterator[Case]:
        """About ``count`` cases of each kind that the kernel has."""
        searches: dict[str, Callable[[], Iterator[Case]]] = {
            kind: lambda kind=kind: iter([Case(self.point(kind), kind)])  # type: ignore[misc]
            for kind in ("inside", "wide", "edge")
        }
        searches["border"] = lambda: self._across("border", self.subject.regime)
        if self.subject.record["singular"]:
            searches["singular"] = lambda: self._across("singular", self._side_of_singular_lines)
        for search in searches.values():
            found = 0
            for _ in range(6 * count):
                try:
                    cases = list(search())
                except REFUSALS:  # a bound or a singular line has no value for these inputs
                    continue
                yield from cases
                found += len(cases)
                if found >= count:
                    break
