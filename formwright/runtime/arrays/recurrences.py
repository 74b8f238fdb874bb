"""Carry values from step to step, for a block of cases that may take different numbers of steps."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .control import select


def recur(step: Callable[..., Any], width: str, index: Any, last: Any, *arguments: Any) -> Any:
    """``width`` spells how many of the arguments are states. The step gives their next values."""
    states, captured = arguments[: int(width)], arguments[int(width) :]
    while np.any(is_going := index <= last):
        found = select((is_going, step, index, *states, *captured), (True, _kept, *states))
        states, index = found if len(states) > 1 else (found,), index + 1
    return _kept(*states)


def _kept(*states: Any) -> Any:
    return states if len(states) > 1 else states[0]
