"""The results of a kernel as its caller sees them. Inside, a matrix is so many single outputs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from ..errors import DerivationError
from .names import public_name
from .nodes import latex_name
from .quantities import Quantity

Shape = tuple[int, ...]


@dataclass(frozen=True)
class Field:
    """One declared result. A single number has the shape ``()``, and is its own one entry."""

    quantity: Quantity
    shape: Shape
    entries: tuple[Quantity, ...]

    @property
    def name(self) -> str:
        return public_name(self.quantity.name)

    @property
    def indices(self) -> list[Shape]:
        return indices(self.shape)

    @property
    def subscripts(self) -> list[str]:
        """What picks out each entry in Python."""
        return [str(list(index)) if index else "" for index in self.indices]

    def assembled(self, values: Sequence[sp.Expr]) -> Any:
        """SymPy's object for a value of each entry. A vector is a column."""
        if not self.shape:
            return values[0]
        if len(self.shape) > 2:
            return sp.ImmutableDenseNDimArray(values, self.shape)
        return sp.ImmutableMatrix(*(*self.shape, 1)[:2], values)


def indices(shape: Shape) -> list[Shape]:
    return list(product(*map(range, shape)))


def entry_of(whole: Quantity, index: Shape, **changes: Any) -> Quantity:
    stem = whole.name.removesuffix("_deg")
    name = "_".join(map(str, (stem, *index))) + whole.name.removeprefix(stem)
    symbol = whole.declared.symbol or latex_name(whole.name)
    return whole.but(name=name, symbol=f"{{{symbol}}}_{{{','.join(map(str, index))}}}", **changes)


def flattened(value: Any) -> tuple[Shape, list[Any]]:
    """The shape of a matrix, an array or nested lists, and the entries row by row."""
    if isinstance(value, sp.MatrixExpr) and not isinstance(value, sp.MatrixBase):
        if not all(sp.sympify(size).is_Integer for size in value.shape):
            raise DerivationError(f"the size of the matrix {value} must be a fixed number")
        value = value.as_explicit()
    if isinstance(value, sp.MatrixBase | sp.NDimArray | np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple | sp.Tuple):
        return (), [value]
    parts = list(map(flattened, value))
    if not parts:
        raise DerivationError("a matrix in the formula has no entries")
    if len({shape for shape, _ in parts}) > 1:
        raise DerivationError("the rows of a matrix must be equally long")
    return (len(parts), *parts[0][0]), [entry for _, entries in parts for entry in entries]
