"""An argument that is a sequence, such as the thickness of each layer, as a routine receives it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

NO_SUCH_ENTRY = "an index lies outside its sequence, whose entries are numbered from 0"


class Entries:
    """Its entries are numbers of any kind. To NumPy it has one element for each case.

    Rows are picked when an entry is read, since a branch may be handed many entries and read one.
    """

    __slots__ = ("_rows", "_values", "shape")

    def __init__(self, values: Iterable[Any]) -> None:
        self._values, self._rows = tuple(values), None
        shapes = (x.shape for x in self._values if type(x) is np.ndarray and x.ndim)
        self.shape: tuple[int, ...] = next(shapes, ())

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return self.shape[0] if self.shape else 1

    @property
    def count(self) -> int:
        return len(self._values)

    @property
    def values(self) -> tuple[Any, ...]:
        return self._values if self._rows is None else tuple(map(self.at, range(self.count)))

    def at(self, place: int) -> Any:
        value = self._values[place]
        return value if self._rows is None or not np.ndim(value) else value[self._rows]

    def has(self, index: Any) -> Any:
        return (index >= 0) & (index < self.count) & (index % 1 == 0)

    def map(self, function: Callable[[Any], Any]) -> Entries:
        return Entries(map(function, self.values))

    def __getitem__(self, rows: Any) -> Entries:
        part = Entries(())
        part._values = self._values
        part._rows = (np.arange(self.size) if self._rows is None else self._rows)[rows]
        part.shape = np.shape(part._rows)
        return part
