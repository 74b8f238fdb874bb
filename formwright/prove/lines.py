"""Follow a claim along one axis, to where a part of it changes sign or its margin is least."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import arb, ctx, fmpq

from ..expressions import terms as t
from ..expressions.balls import (
    NoValueError,
    UnsureError,
    Value,
    midpoint,
    sign_of,
    simplest_between,
)
from ..expressions.calculus import NoDerivativeError, derivative
from ..expressions.evaluation import Frame, Run
from ..expressions.solutions import find_root
from ..expressions.terms import Term
from .space import Axis, Place, Point

_BITS = 160
_GOLDEN = fmpq(89, 233)


class Stop(NamedTuple):
    """A value of the moving variable, and all that was computed there."""

    x: fmpq
    known: Mapping[Term, Value]


def features(term: Term) -> list[Term]:
    """The parts whose zeros are borders, poles, cusps or peaks, the most telling first."""
    nodes = [node for node in t.subterms(term) if node.free]
    critical = [n.args[0] for n in nodes if n.op in ("power", "radical", "log", "raise")]
    found = [n for n in nodes if n.op == "compare"]
    found += [n for n in (*critical, *nodes) if n.op in ("add", "sin", "cos")]
    return list(dict.fromkeys(found))


def may_fail_at_a_point(condition: Term) -> bool:
    """A weak inequality between continuous things cannot, and nor can their equality."""
    if condition.op != "compare":
        return any(map(may_fail_at_a_point, condition.args))
    return 0 not in condition.data or any(
        n.op == "if" and not n.data for n in t.subterms(condition)
    )


def margin(condition: Term, known: Mapping[Term, Value]) -> arb | None:
    """By how much an inequality holds."""
    if condition.op != "compare":
        parts = [each for part in condition.args if (each := margin(part, known)) is not None]
        return (min if condition.op == "and" else max)(parts, default=None)
    gap = known.get(condition)
    if gap is None or isinstance(gap, float) or condition.data == t.NIL:
        return None
    if condition.data == t.NONZERO:
        return abs(arb(gap)).mid()
    return arb(gap if 1 in condition.data else -gap).mid()


class Line:
    """One variable moves. Another whose range depends on it keeps its share of that range."""

    def __init__(
        self, axes: Sequence[Axis], places: Mapping[str, Place], base: Point, name: str, run: Run
    ) -> None:
        self._name, self._run = name, run
        self._coordinates: dict[str, Term] = {}
        for axis in axes:
            share, low, high = places[axis.name], axis.low, axis.high
            if axis.name == name:
                continue
            if isinstance(share, fmpq) and low and high and not axis.is_whole:
                self._coordinates[axis.name] = low + (high - low) * t.number(share)
            else:
                self._coordinates[axis.name] = base[axis.name]

    def _frame(self, x: Value) -> Frame:
        values = {self._name: x}
        frame = Frame(values, self._run)
        for name, coordinate in self._coordinates.items():
            values[name] = frame.value(coordinate)
        return frame

    def crossings(
        self, stops: Sequence[Stop], parts: Sequence[Term], exactly: bool
    ) -> Iterator[Term]:
        """Values around each change of sign between neighbouring stops, and ``exactly`` on it."""
        seen: set[fmpq] = set()
        for part in parts:
            signed = [
                (s.x, sign) for s in stops if part in s.known and (sign := sign_of(s.known[part]))
            ]
            changes = [(a, b) for (a, u), (b, v) in itertools.pairwise(signed) if u != v]
            for low, high in changes[:3] + changes[3:][-1:]:
                zero = self._zero(part, low, high)
                if zero is None or zero in seen:
                    continue
                seen.add(zero)
                yield t.number(zero)
                if exactly and zero.height_bits() > 48:
                    yield self._exact_zero(
                        self._on_line(part), zero, min(zero - low, high - zero) / 10**20
                    )
                for decades, way in itertools.product((2, 7, 16, 34, 70), (1, -1)):
                    room = (high - zero if way > 0 else zero - low) / 10**decades
                    yield t.number(_near(zero + way * room, room / 4))

    def _on_line(self, part: Term) -> Term:
        body = part.args[0] - part.args[1] if part.op == "compare" else part
        for name, coordinate in reversed(self._coordinates.items()):
            body = t.replace(body, {t.variable(name): coordinate})
        return body

    def _exact_zero(self, body: Term, near: fmpq, room: fmpq) -> Term:
        limits = map(t.number, (near - room, near + room, near))
        return t.bind("root", [t.variable(self._name)], body, *limits)

    def _zero(self, part: Term, low: fmpq, high: fmpq) -> fmpq | None:
        def residual(x: Value) -> Value:
            frame = self._frame(x)
            value = frame.gap(part) if part.op == "compare" else frame.value(part)
            return fmpq(sign_of(value) or 0) if isinstance(value, float) else value

        with ctx.workprec(_BITS):
            try:
                zero = midpoint(find_root(residual, low, high, (low + high) / 2, lambda _: 0))
            except (NoValueError, UnsureError):
                return None
        return _near(zero, (abs(zero) + min(high - low, fmpq(1)) / 10**6) / 10**36)

    def dips(self, stops: Sequence[Stop], condition: Term) -> Iterator[Term]:
        """Values at which the margin has a local minimum."""
        heights = [(s.x, h) for s in stops if (h := margin(condition, s.known)) is not None]
        triples = zip(heights, heights[1:], heights[2:], strict=False)
        valleys = [(m[1], a[0], m[0], b[0]) for a, m, b in triples if a[1] >= m[1] < b[1]]
        for height, low, middle, high in sorted(valleys)[:16]:
            for _ in range(90):
                wider = low if middle - low > high - middle else high
                trial = _near(middle + (wider - middle) * _GOLDEN, abs(wider - middle) / 32)
                found = self._margin_at(trial, condition)
                if found is not None and found < height:
                    low, high = (low, middle) if trial < middle else (middle, high)
                    middle, height = trial, found
                else:
                    low, high = (trial, high) if trial < middle else (low, trial)
                if height < 0 or self._run.steps_left < 0:
                    break
            yield t.number(simplest_between(low, high))
            yield t.number(middle)
            if height < fmpq(1, 10**24) and condition.op == "compare" and 0 not in condition.data:
                # The sides may touch, which no rational number shows.
                with suppress(NoDerivativeError):
                    slope = derivative(self._on_line(condition), t.variable(self._name))
                    yield self._exact_zero(slope, middle, (abs(middle) + 1) / 10**10)

    def _margin_at(self, x: fmpq, condition: Term) -> arb | None:
        with ctx.workprec(_BITS):
            try:
                frame = self._frame(x)
                frame.holds(condition)
            except (NoValueError, UnsureError):
                return None
            return margin(condition, frame.known)


def _near(value: fmpq, room: fmpq) -> fmpq:
    return simplest_between(value - abs(room), value + abs(room))
