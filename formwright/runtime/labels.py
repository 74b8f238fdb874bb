"""Arrays with named axes, as xarray has them. Kernels pair by position, which must agree with that."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from .errors import DomainError
from .signature import Signature


def refuse_mispairing(signature: Signature, given: Sequence[Any]) -> None:
    pairs = zip(signature.arguments, given, strict=True)
    # A pandas column answers to the names of its rows, so its class is asked.
    labelled = [(each, x) for each, x in pairs if hasattr(type(x), "dims") and hasattr(x, "sizes")]
    for (first, a), (second, b) in combinations(labelled, 2):
        lengths = [getattr(each, "length", None) for each in (first, second)]
        # The last axis of a sequence is its own, unless the other is counted by the same symbol.
        is_shared = lengths[0] == lengths[1]
        axes = [
            x.dims[:-1] if n and not is_shared else x.dims
            for x, n in zip((a, b), lengths, strict=True)
        ]
        names = f"{first.name} and {second.name}"
        for one, other in zip(*map(reversed, axes), strict=False):
            if one != other:
                raise DomainError(
                    f"{names} have the dimensions {a.dims} and {b.dims}, which would be paired by "
                    "position: use xarray.broadcast on them first, or xarray.apply_ufunc"
                )
            labels = [getattr(x, "indexes", {}).get(one) for x in (a, b)]
            if a.sizes[one] != b.sizes[one] or _differ(*labels):
                raise DomainError(
                    f"{names} have different coordinates along {one!r}: use xarray.align on them first"
                )


def _differ(first: Any, second: Any) -> bool:
    return first is not None and second is not None and not first.equals(second)
