"""Carry values from step to step, within the twin's limit of work."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..floats import recurrences
from .ball import ORDER, Ball
from .bounds import finite, with_depth
from .work import spend


def recur(step: Callable[..., Any], width: str, first: Any, last: Any, *arguments: Any) -> Any:
    count = 0

    def counted(*values: Any) -> Any:
        nonlocal count
        count += 1
        spend(1)
        return step(*values)

    found = recurrences.recur(counted, width, finite(first), finite(last), *arguments)

    def deepened(x: Any) -> Any:
        """As a sum does, it can near its limit by several bits with each step."""
        return with_depth(x, max(x.depth, ORDER * count)) if isinstance(x, Ball) else x

    return tuple(map(deepened, found)) if isinstance(found, tuple) else deepened(found)
