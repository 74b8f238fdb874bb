"""The derivatives of one case in the twin's own numbers, settled to the digits asked for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..errors import Refusal
from ..exact.ball import ZERO, Ball
from ..exact.last_resort import as_real, settled_case
from ..exact.number import Void, is_singular
from ..exact.work import Undecided
from . import seeds
from .bases import Balls, computing_in
from .number import Dual
from .question import Question
from .sides import from_the_sides
from .zeros import without_noise

Entry = tuple[int, int]
"""The place of an input, and that of an output."""


def derivatives(question: Question, by: Sequence[int]) -> dict[int, list[Ball] | Exception]:
    """For each input the derivative of every output, or the reason why one of them has none."""
    found: dict[int, list[Ball] | Exception] = {}
    outputs = range(len(question.signature.outputs))
    for places in seeds.runs(question.case, by):
        known = _by_the_rules(question, places)
        for place in places:
            try:
                if wanted := [output for output in outputs if (place, output) not in known]:
                    for output, slope in from_the_sides(question, place, wanted).items():
                        known[place, output] = slope
                found[place] = [known[place, output] for output in outputs]
            except (ArithmeticError, ValueError, Refusal) as reason:
                found[place] = reason
    return found


def _by_the_rules(question: Question, by: Sequence[int]) -> dict[Entry, Ball]:
    """Those that duals give. Where a result is a limit, so are its derivatives if they have one."""
    for with_limits in (True, False):
        run = _Run(question, by, with_limits)
        try:
            with computing_in(run.numbers):
                return run.settled()
        except (ArithmeticError, ValueError, Refusal):
            if not run.has_met_a_limit:
                break
    return {}


class _Run:
    """The twin's routine with derivatives for outputs. It gives zero for those that are ``open``."""

    def __init__(self, question: Question, by: Sequence[int], with_limits: bool) -> None:
        self.question, self.by, self.with_limits = question, by, with_limits
        self.entries = [(p, at) for p in by for at in range(len(question.signature.outputs))]
        self.numbers, self.open, self.has_met_a_limit = Balls(), set[Entry](), False

    def settled(self) -> dict[Entry, Ball]:
        signature, routine, case, target, _ = self.question
        flat = signature._replace(outputs=("a derivative",) * len(self.entries), may_be_infinite=())
        arguments = list(map(as_real, case))
        found = settled_case(flat, seeds.Posing(routine, self._slopes), arguments, target)
        pairs = zip(self.entries, found, strict=True)
        return {entry: slope for entry, slope in pairs if entry not in self.open}

    def _slopes(self, *values: Any) -> tuple[Any, ...]:
        results = seeds.results(self.question.routine, self.question.case, self.by, values)
        # A tie that a solver's unknown moves may be moved by any input.
        tied = self.numbers.tied if self.numbers.tied <= {*self.by} else self.by
        self.open.update(entry for entry in self.entries if entry[0] in tied)
        slopes = []
        for place, output in self.entries:
            slope = results[output].slope(place)
            if (place, output) in self.open or not self._is_usable(slope, results[output], place):
                self.open.add((place, output))
                slope = ZERO
            slopes.append(without_noise(self.question, slope, results[output].value, values[place]))
        return tuple(slopes)

    def _is_usable(self, slope: Any, result: Dual, place: int) -> bool:
        if isinstance(slope, Void):
            is_limit = slope is result.value and is_singular(slope.error)
            self.has_met_a_limit |= is_limit
            return self.with_limits if is_limit else isinstance(slope.error, Undecided)
        return type(slope) is Ball and (type(result.value) is Ball or place not in result.slopes)
