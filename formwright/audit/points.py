"""Seeded test points from a kernel's domain, and from the places where its formula is at risk."""

from __future__ import annotations

import contextlib
import itertools
import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from .places import SLIGHT, Lead, leads, stepped
from .subject import REFUSALS, Point, Subject
from .watched import Margins, sign

DRAWN = ("inside", "wide", "edge")
SOUGHT = ("border", "singular", "cancelling")

_LONGEST_COUNT = 40
_DECADES = {"wide": 12, "far": 24}
# What the stations of a line are drawn as, beside its landmarks.
_STATIONS = ("inside",) * 5 + ("wide", "wide", "far", "edge", "edge")
# A place has a point at a distance from each of these bands, given in decades.
_BANDS = ((2, 5), (5, 10), (10, 16))
_MOST_TRIES = 6


@dataclass(frozen=True)
class Case:
    point: Point
    kind: str


@dataclass(frozen=True)
class _Line:
    """A point with one input set free."""

    point: Point
    name: str
    low: float
    high: float
    landmarks: list[float]

    def at(self, x: float) -> Point:
        return self.point | {self.name: x}


class Sampler:
    def __init__(self, subject: Subject, seed: int | str) -> None:
        self.subject = subject
        self.random = random.Random(f"{seed} {subject.kernel.name}")
        self._given: set[tuple[Any, ...]] = set()

    def cases(self, kind: str, count: int, most: int = 0) -> Iterator[Case]:
        """About ``count`` cases if the kernel has such, or up to ``most`` to reach every site."""
        if kind in DRAWN:
            points = itertools.islice(
                filter(self._is_new, self._drawn(kind, _MOST_TRIES * count)), count
            )
            return (Case(point, kind) for point in points)
        looks: dict[str, Callable[[Point], Margins]] = {
            "border": lambda point: self.subject.trace(point).border,
            "singular": self._sides_of_singular_lines,
            "cancelling": lambda point: self.subject.trace(point).cancelling,
        }
        return (Case(point, kind) for point in self._sought(looks[kind], count, max(count, most)))

    def _is_new(self, point: Point) -> bool:
        is_new = (key := tuple(point.items())) not in self._given
        self._given.add(key)
        return is_new

    def _size(self, name: str, low: float, high: float) -> float:
        typical: float = self.subject.inputs[name]["typical"]
        return high - low if math.isfinite(high - low) else abs(typical) or 1.0

    def _landmarks(self, name: str, point: Point, low: float, high: float) -> list[float]:
        """Where an input is zero, or ties with another, within its range."""
        others = [x for other, x in self.subject.continuous(point).items() if other != name]
        return [x for x in (0.0, *others, *(-x for x in others if x)) if low < x < high]

    def _number(self, name: str, point: Point, kind: str, low: float, high: float) -> float:
        each, chance, size = self.subject.inputs[name], self.random, self._size(name, low, high)
        if each.get("integer"):
            first = math.ceil(max(low, each["typical"] - _LONGEST_COUNT))
            return float(chance.randint(first, math.floor(min(high, first + _LONGEST_COUNT))))
        anchors = [(end, way) for end, way in ((low, 1), (high, -1)) if math.isfinite(end)]
        anchor, way = chance.choice(anchors or [(0.0, 1), (0.0, -1)])
        if kind == "edge":
            if (marks := self._landmarks(name, point, low, high)) and chance.random() < 0.3:
                anchor, way = chance.choice(marks), chance.choice((1, -1))
                size = abs(anchor) or size
            meets = chance.random() < 0.5 and not _is_open_zero(anchor)
            value = anchor if meets else anchor + way * size * 10 ** -chance.uniform(1, 18)
        elif math.isfinite(high - low):
            value = chance.uniform(low, high)
        else:
            decades = _DECADES.get(kind, 1.5)
            value = anchor + way * size * 10 ** chance.uniform(-decades, decades)
        return min(max(value, low), high)

    def point(self, kind: str = "inside") -> Point:
        point: Point = {}
        for name, each in self.subject.inputs.items():
            if "options" in each:
                point[name] = self.random.choice(each["options"])
            elif "default_formula" not in each or self.random.random() < 0.7:
                is_special = self.random.random() < max(0.5, 1.6 / len(self.subject.inputs))
                ends = self.subject.range_of(name, point)
                point[name] = self._number(name, point, kind if is_special else "inside", *ends)
        return point

    def _drawn(self, kind: str, tries: int) -> Iterator[Point]:
        for _ in range(tries):
            with contextlib.suppress(*REFUSALS):  # a bound has no value for these inputs
                yield self.point(kind)

    def _lines(self) -> Iterator[_Line | None]:
        """Along each input in turn. None for one that cannot be drawn."""
        names = list(self.subject.inputs)
        for name in itertools.cycle(self.random.sample(names, len(names))):
            point = next(self._drawn(self.random.choice(["inside", "inside", "edge"]), 1), {})
            if name not in self.subject.continuous(point):
                yield None
                continue
            low, high = self.subject.range_of(name, point)
            ends = [x for x in (low, high) if math.isfinite(x) and not _is_open_zero(x)]
            yield _Line(point, name, low, high, ends + self._landmarks(name, point, low, high))

    def _sides_of_singular_lines(self, point: Point) -> Margins:
        with contextlib.suppress(*REFUSALS):
            values, lines = self.subject.with_defaults(point), self.subject.record["singular"]
            return {n: sign(self.subject.probe(line, values)[0]) for n, line in enumerate(lines)}
        return {}

    def _sought(self, look: Callable[[Point], Margins], count: int, most: int) -> Iterator[Point]:
        """Points on and beside the places where a margin vanishes, the least tested site first."""
        visits, found, idle = Counter[Any](), 0, 0
        trace = self.subject.trace
        patience = 2 * len(self.subject.inputs) + count // 2
        for line in self._lines():
            idle += 1
            if found >= most or idle > patience:
                return
            for place in self._places(line, look, visits, only_new=found >= count) if line else ():
                points = [p for p in filter(self._is_new, place) if not trace(p).is_out_of_range]
                yield from points
                found, idle = found + len(points), 0 if points else idle
                if found >= most:
                    return

    def _places(
        self, line: _Line, look: Callable[[Point], Margins], visits: Counter[Any], only_new: bool
    ) -> Iterator[list[Point]]:
        """The points of one place on a line, and of a second if no point has tested its site."""

        def look_along(x: float) -> Margins:
            return look(line.at(x))

        def manner(lead: Lead) -> str:
            """A site may vanish in each of these ways, and each is tested."""
            if len(lead.stations) > 1:
                return "between"
            return "landmark" if lead.stations[0] in line.landmarks else "stretch"

        def rank(lead: Lead) -> tuple[int, bool]:
            """Points drawn at random meet a whole stretch too, so that comes last."""
            return visits[lead.site, manner(lead)], manner(lead) == "stretch"

        drawn = [self._number(line.name, line.point, k, line.low, line.high) for k in _STATIONS]
        stations = sorted({*line.landmarks, *drawn})
        seen = list(map(look_along, stations))
        found = list(leads(stations, seen))
        self.random.shuffle(found)
        for turn in range(2 if found else 0):
            lead = min(found, key=rank)
            if visits[lead.site, manner(lead)] and (only_new or turn):
                return
            sides = lead.follow(look_along)
            there = look_along(sides[0]) if sides else {}
            # A sum that cancels is often a divisor too. One place tests every site that it holds.
            sites = {lead.site, *(site for site, margin in there.items() if abs(margin) < SLIGHT)}
            visits.update((site, manner(lead)) for site in sites)
            if sides:
                beside = [] if manner(lead) == "stretch" else self._beside(line, sides)
                positions = dict.fromkeys((*sides, *beside))
                yield [line.at(x) for x in positions if line.low <= x <= line.high]

    def _beside(self, line: _Line, sides: tuple[float, ...]) -> list[float]:
        """A neighbouring float, and a point in each band of distances, by turns on either side."""
        x, chance = sides[0], self.random
        ways = [way for way, end in ((1, line.high), (-1, line.low)) if x != end] or [1]
        way = itertools.cycle(chance.sample(ways, len(ways)))
        size = abs(x) or self._size(line.name, line.low, line.high)
        near = [x + next(way) * size * 10 ** -chance.uniform(*band) for band in _BANDS]
        return [stepped(x, next(way) * (1 if len(sides) == 1 else chance.randint(2, 4))), *near]


def _is_open_zero(end: float) -> bool:
    """Such an end is approached, not met: the float beside it is no one's input."""
    return 0 < abs(end) < 1e-300
