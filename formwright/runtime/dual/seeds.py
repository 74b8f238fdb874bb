"""Run a kernel's twin routine on duals, with a slope of 1 for each input that is asked about."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..rebinding import Routine
from .bases import current
from .number import Dual
from .passing import default_of, with_values
from .rules import dualised


def runs(case: Sequence[Any], by: Sequence[int]) -> list[list[int]]:
    """The given inputs share a run, in which defaults follow them. Each default has its own."""
    given = [place for place in by if case[place] is not None]
    return [given] * bool(given) + [[place] for place in by if case[place] is None]


def results(
    routine: Routine, case: Sequence[Any], by: Sequence[int], values: Sequence[Any]
) -> tuple[Dual, ...]:
    """The ``values`` are those of the ``case`` in base numbers, or of a point near it."""
    numbers = current.numbers
    arguments: list[Any] = []
    for place, (given, x) in enumerate(zip(case, values, strict=True)):
        if place in by:
            x = default_value(routine, values, place) if x is None else x
            arguments.append(Dual(x, {place: numbers.one}))
        elif given is None:
            arguments.append(None)
        else:
            arguments.append(Dual(x, {}) if isinstance(x, numbers.kind) else x)
    found = dualised(routine)(*with_values(routine, arguments, values))
    return found if isinstance(found, tuple) else (found,)


def default_value(routine: Routine, values: Sequence[Any], place: int) -> Any:
    """A default formula may use those before it."""
    filled = list(values)
    for at in range(place + 1):
        if filled[at] is None:
            filled[at] = current.numbers.routine(default_of(routine, at))(*filled)
    return filled[place]


class Posing:
    """A routine that the search for a limit takes for the twin's, beside which it finds the defaults."""

    def __init__(self, twin: Routine, routine: Routine) -> None:
        self.__name__, self.__globals__, self._routine = twin.__name__, twin.__globals__, routine

    def __call__(self, *arguments: Any) -> Any:
        return self._routine(*arguments)
