"""Small dense matrices, as lists of rows of any kind of number."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any

Matrix = Sequence[Sequence[Any]]


def square(entries: Sequence[Any], count: int) -> list[list[Any]]:
    """From its entries by rows."""
    return [list(entries[count * row :][:count]) for row in range(count)]


def symmetric(entries: Sequence[Any], count: int) -> list[list[Any]]:
    """From its lower triangle by rows."""
    return [
        [entries[max(i, j) * (max(i, j) + 1) // 2 + min(i, j)] for j in range(count)]
        for i in range(count)
    ]


def dot(one: Sequence[Any], other: Sequence[Any]) -> Any:
    return reduce(add, (a * b for a, b in zip(one, other, strict=True)))


def eliminate(matrix: Matrix, right: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """The solution, and the pivots. A symmetric matrix is positive definite if they are positive.

    No rows are exchanged, so it suits such a matrix, or one near the identity. On balls the
    solution holds that of every system within them.
    """
    rows = [[*row, last] for row, last in zip(matrix, right, strict=True)]
    pivots = []
    for place in range(len(rows)):
        pivot, *rest = rows[place]
        pivots.append(pivot)
        rows[place] = rest = [entry / pivot for entry in rest]
        for below in range(place + 1, len(rows)):
            first, *others = rows[below]
            rows[below] = [a - first * b for a, b in zip(others, rest, strict=True)]
    solution: list[Any] = []
    for *row, last in reversed(rows):
        solution.insert(0, last - dot(row, solution) if row else last)
    return solution, pivots


def solve_with(inverse: Matrix, matrix: Matrix, right: Sequence[Any]) -> list[Any]:
    """The solution, by way of a rough inverse, whose errors do no harm."""
    columns = list(zip(*matrix, strict=True))
    near_identity = [[dot(row, column) for column in columns] for row in inverse]
    return eliminate(near_identity, [dot(row, right) for row in inverse])[0]
