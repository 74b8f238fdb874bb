"""The slopes of what a loop gives: a sum or an integral, or the solution of equations."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cache, partial
from typing import Any

from ..rebinding import Routine
from ..wide.rows import mapped
from .bases import current
from .number import Dual, Slopes, dual
from .rules import keys_of


def slopes_under(
    loop: Routine, body: Routine, limits: Sequence[Any], captured: Sequence[Any]
) -> Slopes:
    """Those of ``loop(body, *limits, *captured)``, if it is linear in the body's one result.

    The loop and its limits are in base numbers. It runs once for each input, on the body's slope.
    """
    slopes = {}
    for key in keys_of(captured):
        narrowed = [mapped(partial(_by_one, key), x) for x in captured]
        slopes[key] = current.numbers.attempt(loop, slope_routine(body, key), *limits, *narrowed)
    return slopes


def _by_one(key: Hashable, x: Any) -> Any:
    if type(x) is not Dual:
        return x
    return Dual(x.value, {key: x.slopes[key]} if key in x.slopes else {})


def slope_routine(body: Routine, key: Hashable) -> Routine:
    """The body's slope by one input. Base numbers among its arguments are constants."""
    kind = current.numbers.kind

    def slope(*arguments: Any) -> Any:
        found = body(*(dual(x) if isinstance(x, kind) else x for x in arguments))
        return tuple(x.slope(key) for x in found) if type(found) is tuple else found.slope(key)

    return slope


def solved(equations: Routine, solution: Sequence[Any], captured: Sequence[Any]) -> list[Dual]:
    """A solution in base numbers, with its slopes. The residuals come first among the results."""
    if not (keys := keys_of(captured)):
        return list(map(dual, solution))
    at = unknowns(solution)
    return implicit(at, equations(*at, *captured)[: len(at)], keys)


def unknowns(solution: Sequence[Any]) -> list[Dual]:
    """Base numbers as variables of their own, for `implicit`."""
    return [Dual(x, {object(): current.numbers.one}) for x in solution]


def implicit(
    variables: Sequence[Dual], residuals: Sequence[Dual], keys: Sequence[Hashable]
) -> list[Dual]:
    """The ``unknowns`` as they must move with the inputs, for the residuals at them to stay zero."""
    keys = [key for key in keys if any(each.moves_with(key) for each in residuals)]
    if not keys:
        return [dual(x.value) for x in variables]
    inverse = _inverse([[each.slope(*x.slopes) for x in variables] for each in residuals])
    pushes = {key: [each.slope(key) for each in residuals] for key in keys}
    return [
        Dual(x.value, {key: -_dot(row, push) for key, push in pushes.items()})
        for x, row in zip(variables, inverse, strict=True)
    ]


def _dot(first: Sequence[Any], second: Sequence[Any]) -> Any:
    start, *rest = (a * b for a, b in zip(first, second, strict=True))
    return sum(rest, start)


def _inverse(matrix: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """By cofactors, which need no choice of a pivot and so serve all rows at once."""

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Any:
        if len(rows) < 2:
            return matrix[rows[0]][columns[0]] if rows else current.numbers.one
        entries = [matrix[rows[0]][column] for column in columns]
        return _dot(entries, [cofactor(rows, columns, 0, at) for at in range(len(columns))])

    def cofactor(rows: tuple[int, ...], columns: tuple[int, ...], row: int, column: int) -> Any:
        found = minor(rows[:row] + rows[row + 1 :], columns[:column] + columns[column + 1 :])
        return -found if (row + column) % 2 else found

    every = tuple(range(len(matrix)))
    return [[cofactor(every, every, j, i) / minor(every, every) for j in every] for i in every]
