"""A twin's own routines in wide numbers. What has no wide form leaves its rows unknown."""

from __future__ import annotations

from typing import Any

from ..rebinding import Rebinding
from .conditions import Unknown
from .rows import Routine, branching


def left_to_the_twin(file: str, name: str) -> Routine:
    """Only the twin displaces the arguments of a call, so here they are passed as they are."""
    return _as_they_are if (file, name) == ("passing", "passed") else _give_up


def _as_they_are(_: Routine, *arguments: Any) -> tuple[Any, ...]:
    return arguments


def _give_up(*_: Any) -> Any:
    raise Unknown


widened = Rebinding("wide", left_to_the_twin, Unknown, branching)
