"""Carry values from step to step, in any numbers that can be added and compared."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


def recur(step: Callable[..., Any], width: str, index: Any, last: Any, *arguments: Any) -> Any:
    """``width`` spells how many of the arguments are states. The step gives their next values."""
    states, captured = arguments[: int(width)], arguments[int(width) :]
    while index <= last:
        found = step(index, *states, *captured)
        states, index = found if len(states) > 1 else (found,), index + 1
    return states if len(states) > 1 else states[0]
