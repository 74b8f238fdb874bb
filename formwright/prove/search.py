"""Look for a point at which a condition fails. It knows nothing of how proofs are made.

A failure is reported only where the error bounds leave no doubt of it.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from flint import arb, ctx, fmpq

from ..expressions import terms as t
from ..expressions.balls import (
    NotRealError,
    NoValueError,
    PoleError,
    TooLongError,
    UnsureError,
    Value,
    midpoint,
    sign_of,
)
from ..expressions.evaluation import Frame, Run
from ..expressions.terms import Term
from . import places as where
from .lines import Line, Stop, features, margin, may_fail_at_a_point
from .places import Places
from .space import Axis, Point, locate

_PRECISIONS = (512, 2048, 8192)
# In steps of evaluation. A proof needs the search only as a safeguard.
_BRIEF, _THOROUGH, _FOR_ONE_POINT, _TO_PLACE_A_POINT = 6000, 400_000, 1_500_000, 40


class FailureError(Exception):
    """The condition is false at ``point``, or has no value there and all around."""

    def __init__(self, point: Point, detail: str) -> None:
        super().__init__(detail)
        self.point, self.detail = point, detail


class LackError(FailureError):
    """The condition has no value at ``point``."""


@dataclass(frozen=True)
class _Trial:
    outcome: Literal["holds", "fails", "no value", "unsure"]
    is_guessed: bool = False
    error: Exception | None = None
    known: Mapping[Term, Value] = field(default_factory=dict)


class Search:
    """Its methods raise ``FailureError``, and ``NotNumericError`` at what cannot be evaluated."""

    def __init__(
        self,
        condition: Term,
        axes: Sequence[Axis],
        may_be_complex: bool = False,
        companions: int = 1,
    ) -> None:
        self._companions = companions
        self._condition, self._axes, self._may_be_complex = condition, axes, may_be_complex
        self._run = Run(steps_left=1 << 60)
        self._draws = where.draws(axes, Run(steps_left=1 << 60))
        self._tried: dict[tuple[Term, ...], _Trial] = {}
        self._dearest = 0
        self._bases: list[Places] = []
        self.drawn: list[_Trial] = []
        """What came of the points that have no special property."""
        self.doubtful: list[Point] = []
        """Points at which it fails if what could not be told from zero is zero."""
        self.not_real: FailureError | None = None
        """The first such failure, if ``may_be_complex`` let them pass."""
        self.lack: FailureError | None = None
        """The first point at which it has no value."""

    @property
    def has_a_point(self) -> bool:
        return bool(self._tried)

    @property
    def outcomes(self) -> set[str]:
        return {trial.outcome for trial in self._tried.values()}

    @property
    def has_met_its_premises(self) -> bool:
        """An equation among the premises holds on a thin set, which every point may have missed."""
        parts = self._condition.args if self._condition.op == "or" else ()
        equations = [part for part in parts if part.op == "compare" and part.data == t.NONZERO]
        return len(equations) == len(parts) or any(
            all(each in trial.known and not sign_of(trial.known[each]) for each in equations)
            for trial in self._tried.values()
        )

    def draw(self, count: int) -> None:
        for places in itertools.islice(self._draws, count if self._axes else 1):
            before = self._run.steps_left
            if trial := self._look(places, _FOR_ONE_POINT):
                self._dearest = max(self._dearest, min(before - self._run.steps_left, 100_000))
                self.drawn.append(trial)
                self._bases.append(places)
                if isinstance(trial.error, TooLongError):
                    return

    def at(self, suspects: Iterable[Point]) -> None:
        """Look at some points, which may lack coordinates."""
        for suspect, fill in itertools.product(suspects, (fmpq(1, 2), fmpq(0), fmpq(1))):
            places = {axis.name: suspect.get(axis.name, fill) for axis in self._axes}
            self._look(places, 20_000 + 4 * self._dearest)

    def briefly(self) -> None:
        self._everywhere(_BRIEF, is_thorough=False)

    def thoroughly(self, share: int = 1) -> None:
        self._everywhere(_THOROUGH // share // min(self._companions, 8), is_thorough=True)

    def _everywhere(self, budget: int, is_thorough: bool) -> None:
        axes = self._axes
        if not axes:
            return
        if budget > 4 * _BRIEF or not self._bases:
            self.draw(10)
            if all(trial.outcome == "unsure" for trial in self.drawn[:12]) and self.drawn:
                return
            self._share(itertools.islice(self._draws, 48), budget // 8)
        self._share(where.corners(axes, 64 if is_thorough else 8), budget // 6)
        ladders = {axis.name: where.ladder(axis, self._condition, is_thorough) for axis in axes}
        parts = features(self._condition)
        middle: Places = {
            axis.name: fmpq(3 + n % 3, 8) + fmpq(1, 97 + n) for n, axis in enumerate(axes)
        }
        base = middle if locate(axes, middle, self._run) else next(iter(self._bases), middle)
        stop = self._run.steps_left - budget * 2 // 3
        bases = [base, *([None] * 2 + list(where.corners(axes, 4)) + self._bases[:3])]
        for start in bases if is_thorough and len(axes) > 1 else bases[:1]:
            base = start or base  # None goes on from the least margin so far
            for place, axis in enumerate(axes):
                if (left := self._run.steps_left - stop) > 0:
                    share = left // (len(axes) - place)
                    base = self._scan(base, axis.name, ladders[axis.name], parts, share)
        if is_thorough:
            self._share(itertools.islice(self._draws, 300), budget // 12)
        if len(axes) > 1:
            mixed = where.mixtures(ladders, self._draws)
            self._share(itertools.islice(mixed, 400 if is_thorough else 8), budget // 6)

    def _share(self, candidates: Iterable[Places], steps: int) -> list[tuple[Places, _Trial]]:
        """Look at the first two candidates, and at as many more as the steps pay for."""
        stop, found = self._run.steps_left - steps, []
        for count, places in enumerate(candidates, start=1):
            if trial := self._look(places, 20_000 + 4 * self._dearest):
                found.append((places, trial))
            if count >= 2 and self._run.steps_left < stop:
                break
        return found

    def _scan(
        self, base: Places, name: str, rungs: Sequence[fmpq | Term], parts: list[Term], steps: int
    ) -> Places:
        """Go along one axis. Return the places of the least margin that lies between two stops."""
        origin = locate(self._axes, base, self._run)
        looked = self._share((base | {name: rung} for rung in rungs), steps * 2 // 3)
        if origin is None:
            return base
        stops = {
            trial.known[x]: trial.known
            for _, trial in looked
            if isinstance(trial.known.get(x := t.variable(name)), fmpq)
        }
        ordered = [Stop(*item) for item in sorted(stops.items(), key=lambda item: item[0])]
        line = Line(self._axes, base, origin, name, Run(steps // 3, may_guess=True))
        self._run.steps_left -= steps // 24
        is_whole = next(axis.is_whole for axis in self._axes if axis.name == name)

        exactly = (
            not is_whole and may_fail_at_a_point(self._condition) and not self._condition.height
        )

        def at(values: Iterable[Term]) -> Iterable[Places]:
            for value in values:
                if value.op != "number":
                    yield from () if is_whole else [base | {name: value}]
                    continue
                wholes = (t.number(fmpq(value.data.floor() + step)) for step in (0, 1))
                yield from (base | {name: each} for each in (wholes if is_whole else [value]))

        dips = self._share(at(line.dips(ordered, self._condition)), steps // 12)
        line = Line(self._axes, base, origin, name, Run(steps // 3, may_guess=True))
        self._share(at(line.crossings(ordered, parts, exactly)), steps // 4)
        margins = [
            (h, n) for n, (_, d) in enumerate(dips) if (h := margin(self._condition, d.known))
        ]
        return dips[min(margins)[1]][0] if margins else base

    def _look(self, places: Places, steps: int) -> _Trial | None:
        self._run.spend(_TO_PLACE_A_POINT)
        point = locate(self._axes, places, self._run)
        if point is None:
            return None
        key = tuple(point.values())
        if key not in self._tried:
            trial = self._tried[key] = self._try(point, steps)
            if trial.outcome == "fails" and trial.is_guessed:
                self.doubtful.append(point)
            elif trial.outcome == "fails":
                raise FailureError(point, _sides(self._condition, trial.known))
            elif trial.outcome == "no value":
                self._lacks_value(places, point, trial, steps)
        return self._tried[key]

    def _try(self, point: Point, steps: int) -> _Trial:
        for bits in _PRECISIONS:
            run = Run(steps, may_guess=True)
            with ctx.workprec(bits):
                frame = Frame({}, run)
                try:
                    frame = Frame({name: frame.value(x) for name, x in point.items()}, run)
                    frame.known |= {t.variable(name): x for name, x in frame.values.items()}
                    outcome = "holds" if frame.holds(self._condition) else "fails"
                    trial = _Trial(outcome, run.has_guessed, None, frame.known)  # type: ignore[arg-type]
                except NoValueError as error:
                    trial = _Trial("no value", run.has_guessed, error, frame.known)
                except UnsureError as error:
                    trial = _Trial("unsure", True, error)
            spent = steps - run.steps_left
            self._run.steps_left -= spent * (bits // 512)
            steps //= 8
            # The sides of an identity tie everywhere, so there more bits would only cost time.
            is_identity = bool(point) and self._condition.data == t.NIL
            is_settled = not trial.is_guessed or (
                trial.outcome == "holds" and (is_identity or spent > 300)
            )
            if is_settled or isinstance(trial.error, TooLongError) or 2 * spent > steps:
                break
        return trial

    def _is_excused(self, error: Exception | None) -> bool:
        """Whether what is not real holds something that was never given a range."""
        if not (self._may_be_complex and isinstance(error, NotRealError)):
            return False
        return any(
            axis.name in error.term.free and not axis.is_stated for axis in self._axes
        ) or any(
            node.op == "function" and node.data.is_arbitrary for node in t.subterms(error.term)
        )

    def _lacks_value(self, places: Places, point: Point, trial: _Trial, steps: int) -> None:
        """A pole or a border is let pass. A lack of value that lasts is a failure."""
        failure = LackError(point, f"it has no value ({trial.error})")
        self.lack = self.lack or failure
        if self._is_excused(trial.error):
            self.not_real = self.not_real or failure
            return
        is_pole = isinstance(trial.error, PoleError)
        generator = random.Random(len(self._tried))
        for _ in range(6):
            moved = {
                axis.name: _nudged(axis, places[axis.name], point[axis.name], is_pole, generator)
                for axis in self._axes
            }
            if (near := locate(self._axes, moved, self._run)) is not None:
                if near == point and is_pole and point:
                    continue
                again = self._try(near, steps)
                if self._is_excused(again.error):
                    return
                if again.outcome == "no value" and not again.is_guessed:
                    raise failure
                if again.outcome == "no value" and len(self.drawn) < 2:
                    self.doubtful.append(point)
                return


def _nudged(
    axis: Axis, place: fmpq | Term, value: Term, is_pole: bool, generator: random.Random
) -> fmpq | Term:
    step = fmpq(int(generator.random() * 2000) - 1000, 1) + fmpq(1, 3)
    if axis.is_whole:
        return t.number(value.data + (step / 300).floor()) if is_pole else place
    if isinstance(place, fmpq):
        room = min(place, 1 - place) or fmpq(1)
        return (
            place
            + room * (abs(step) if place == 0 else -abs(step) if place == 1 else step) / 10**28
        )
    with ctx.workprec(512):
        x = midpoint(Frame({}, Run()).value(value))
    return t.number(x + (abs(x) or fmpq(1, 10**10)) * step / 10**28)


def _sides(condition: Term, known: Mapping[Term, Value]) -> str:
    if condition.op != "compare":
        return ""
    values = [side.data if side.op == "number" else known[side] for side in condition.args]
    shown = [shown_value(value, 12) for value in values]
    gap = f", {shown_value(abs(known[condition]), 3)} apart" if known[condition] != 0 else ""
    return f"its sides are {' and '.join(shown)}{gap if shown[0] == shown[1] else ''}"


def shown_value(value: Value, digits: int) -> str:
    if isinstance(value, float):
        return "oo" if value > 0 else "-oo"
    with ctx.workprec(4 * digits + 64):
        ball = arb(value)
        if ball.contains(0):
            return "0"
        mantissa, mark, exponent = ball.mid().str(digits, radius=False).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent
