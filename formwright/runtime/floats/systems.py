"""A system of equations in floats, and how a search calls a routine for single floats."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import nan
from typing import Any

import numpy as np

from ..search import driver
from ..search.box import Box, Look, box_of
from .control import FAILURES


def posed(
    routine: Callable[..., Any],
    width: int,
    ends: str,
    arguments: Sequence[Any],
    fatal: tuple[type[Exception], ...] = (),
) -> tuple[Look, Box]:
    """A point at which the routine fails has no value, unless the error is ``fatal``."""
    limits, rest = arguments[: len(ends) // 2 * 3], arguments[len(ends) // 2 * 3 :]

    def at(point: list[float]) -> Any:
        try:
            return routine(*point, *rest)
        except fatal:
            raise
        except FAILURES:
            return (nan,) * width

    def look(points: Any, _: Any) -> Any:
        return np.array(list(map(at, points.tolist())), float).reshape(-1, width)

    return look, box_of(ends, limits, 1)


def solve_system(equations: Callable[..., Any], ends: str, *arguments: Any) -> tuple[float, ...]:
    count = len(ends) // 2
    found = driver.solutions_or_raise(*posed(equations, count * (count + 1), ends, arguments))
    return tuple(found[:, 0].tolist())


def spread(place: float, *given: float) -> float:
    return float(driver.spread(place, *given))
