"""Type names used in generated signatures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Array: TypeAlias = NDArray[np.float64]
else:  # numpy.typing is slow to import and nothing needs it at run time
    Array = np.ndarray
    ArrayLike = Any

Value: TypeAlias = Any
"""Inside a routine: a block of values, or one value that stands for all of them."""

T = TypeVar("T")

__all__ = ["Array", "ArrayLike", "T", "Value"]
