"""Run a routine that was written for one case on many, which may take different branches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from typing import Any

import numpy as np

from .conditions import Condition, Split, Unknown, Words
from .number import Wide, wide

Routine = Callable[..., Any]
Piece = tuple[Any, Any]
"""Some rows, and the routine's results for them."""

UNKNOWN = wide(np.nan)


class Compound:
    """A number that is made of several wide ones, and is split and joined as they are."""

    __slots__ = ()

    def members(self) -> Iterator[Wide]:
        raise NotImplementedError

    def __getitem__(self, rows: Any) -> Any:
        raise NotImplementedError

    @classmethod
    def gathered(cls, size: int, places: Sequence[Any], pieces: Sequence[Any]) -> Any:
        raise NotImplementedError


def mapped(function: Routine, x: Any) -> Any:
    """The function of a value, or of each item of a sequence."""
    return x.map(function) if hasattr(x, "map") else function(x)


def subset(values: Sequence[Any], rows: Any) -> list[Any]:
    """A single row becomes scalars, with which NumPy is quicker."""
    rows = rows[0] if rows.size == 1 else rows

    def picked(x: Any) -> Any:
        return x[rows] if isinstance(x, Wide | Compound | Condition | Words) else x

    return [mapped(picked, x) for x in values]


def compact(x: Wide) -> Wide:
    """A single row becomes scalars, which also stand for any number of rows."""
    return x[0] if x.high.size == 1 else x


def row_count(values: Sequence[Any]) -> int:
    sizes = [1]

    def note(x: Any) -> Any:
        for each in x.members() if isinstance(x, Compound) else [x]:
            if isinstance(each, Wide):
                sizes.extend(part.size for part in each.parts)
            elif isinstance(each, Condition | Words):
                sizes.append((each.holds if isinstance(each, Condition) else each.words).size)
        return x

    for value in values:
        mapped(note, value)
    return int(max(sizes))


def branching(routine: Routine) -> Routine:
    """The routine for rows that may disagree. A row that it gives up is lost to its caller too."""

    @wraps(routine)
    def run(*arguments: Any) -> Any:
        try:
            return routine(*arguments)
        except Split as split:
            size, parts = split.size, split.parts
        pieces = _in_parts(routine, arguments, parts)
        is_kept = np.zeros(size, bool)
        for rows, _ in pieces:
            is_kept[rows] = True
        if not is_kept.all():
            raise Split(is_kept) if pieces else Unknown
        return _merged(size, pieces)

    return run


def or_unknown(routine: Routine, count: int, *arguments: Any) -> tuple[Wide, ...]:
    """The ``count`` results of a branching routine, unknown in the rows that it gives up."""
    routine = getattr(routine, "__wrapped__", routine)
    try:
        results = routine(*arguments)
    except Unknown:
        results = None
    except Split as split:
        pieces = _in_parts(routine, arguments, split.parts)
        results = _merged(split.size, pieces) if pieces else None
    if results is None:
        return (UNKNOWN,) * count
    return results if isinstance(results, tuple) else (results,)


def or_unknown_at(mask: Any, routine: Routine, count: int, *arguments: Any) -> tuple[Wide, ...]:
    """The same, but only the rows inside the mask are worked."""
    if not (rows := np.flatnonzero(mask)).size:
        return (UNKNOWN,) * count
    results = or_unknown(routine, count, *subset(arguments, rows))
    return tuple(gathered(mask.size, [rows], [result]) for result in results)


def _in_parts(routine: Routine, arguments: Sequence[Any], parts: list[Any]) -> list[Piece]:
    pending, pieces = list(parts), []
    while pending:
        rows = pending.pop()
        try:
            pieces.append((rows, routine(*subset(arguments, rows))))
        except Split as split:
            pending += [rows[part] for part in split.parts]
        except Unknown:
            continue
    return pieces


def _merged(size: int, pieces: Sequence[Piece]) -> Any:
    places, results = zip(*pieces, strict=True)
    if isinstance(results[0], tuple):
        return tuple(_joined(size, places, column) for column in zip(*results, strict=True))
    return _joined(size, places, results)


def _joined(size: int, places: Sequence[Any], values: Sequence[Any]) -> Any:
    join = values[0].gathered if isinstance(values[0], Compound) else gathered
    return join(size, places, values)


def gathered(
    size: int, places: Sequence[Any], values: Sequence[Wide], rest: Wide = UNKNOWN
) -> Wide:
    """Each value in its place, and ``rest`` in the other rows."""
    parts = [np.full(size, part) for part in rest.parts]
    for rows, value in zip(places, values, strict=True):
        for part, piece in zip(parts, value.parts, strict=True):
            part[rows] = piece
    return Wide(*parts)
