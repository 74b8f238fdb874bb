"""Treat each entry of a sequence as an argument of its own.

The drivers, the search for a limit and the gradient then need to know only of single numbers.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from .errors import DomainError
from .sequences import Entries
from .signature import Number, Signature

Routine = Callable[..., Any]


class Layout(NamedTuple):
    counts: tuple[int | None, ...]
    """How many entries each argument has, if it is a sequence."""

    def spread(self, arrays: Sequence[Any]) -> list[Any]:
        values = []
        for array, count in zip(arrays, self.counts, strict=True):
            if count is None:
                values.append(array)
            else:
                full = np.broadcast_to(array, (*array.shape[:-1], count))
                values += [full[..., place] for place in range(count)]
        return values

    def gathered(self, values: Sequence[Any]) -> list[Any]:
        rest = iter(values)
        return [next(rest) if n is None else Entries(islice(rest, n)) for n in self.counts]

    def start_of(self, place: int) -> int:
        return sum(count or 1 for count in self.counts[:place])


def has_sequences(signature: Signature) -> bool:
    return any(getattr(each, "length", None) for each in signature.arguments)


def layout_of(signature: Signature, arrays: Sequence[Any]) -> Layout:
    """A bare number serves for every entry, and so does a column of cases. A list of one does not."""
    lengths = [getattr(each, "length", None) for each in signature.arguments]
    found: dict[str, tuple[int, str]] = {"": (0, "")}  # a fixed length is a surplus over nothing
    for each, length, array in zip(signature.arguments, lengths, arrays, strict=True):
        if length and array.ndim and ((count := array.shape[-1]) != 1 or array.ndim == 1):
            symbol, surplus = length
            common, other = found.setdefault(symbol, (count - surplus, each.name))
            if count != common + surplus or not count or (symbol and common < 1):
                needed = f"{common + surplus}" + f" to go with {other}" * bool(other)
                needed = f"at least {max(1, 1 + surplus)}" if other == each.name else needed
                error = DomainError(
                    f"{each.name} has length {count} along its last axis, but that must be {needed}"
                )
                error.argument, error.value, error.allowed = each.name, array, f"{needed} long"
                raise error
    least = {x[0]: max(1, *(1 - y[1] for y in lengths if y and y[0] == x[0])) for x in lengths if x}
    counts = [x and found.get(x[0], (least[x[0]],))[0] + x[1] for x in lengths]
    if min(count for count in counts if count is not None) < 1:
        raise DomainError("the sequences are too short: each needs at least one entry")
    return Layout(tuple(counts))


def spread(
    signature: Signature, routine: Routine, arrays: Sequence[Any]
) -> tuple[Signature, Routine, list[Any]]:
    """The same call with no sequences, for a routine on arrays and arguments that were read."""
    layout = layout_of(signature, arrays)

    def run(*values: Any) -> Any:
        return routine(*layout.gathered(values))

    run.__name__ = routine.__name__
    return spread_signature(signature, routine.__name__, layout), run, layout.spread(arrays)


def spread_signature(signature: Signature, entry: str, layout: Layout) -> Signature:
    """Its twin has one routine, which is called ``entry`` as the kernel's own is."""
    pairs = zip(signature.arguments, layout.counts, strict=True)
    arguments = tuple(each for each, count in pairs for _ in range(count or 1))

    @cache
    def twin() -> Any:
        module, kernel = signature.twin(), entry.removeprefix("_compute_")
        # What the search for a limit looks up beside a twin's routine.
        names: dict[str, Any] = {
            f"_default_{layout.start_of(place)}_for_{kernel}": _gathering(
                module, f"_default_{place}_for_{kernel}", layout, {}
            )
            for place, each in enumerate(signature.arguments)
            if isinstance(each, Number) and each.optional
        }
        names["_arrays"] = SimpleNamespace(**{f"_SIGNATURE_{kernel.upper()}": flat})
        return SimpleNamespace(**{entry: _gathering(module, entry, layout, names)})

    flat = signature._replace(arguments=arguments, twin=twin, peak=None)
    if signature.peak:
        place, ends = signature.peak
        peak = layout.start_of(place), lambda *values: ends(*layout.gathered(values))
        flat = flat._replace(peak=peak)
    return flat


def _gathering(module: Any, name: str, layout: Layout, names: dict[str, Any]) -> Routine:
    """It finds the twin among its globals, as a twin finds a sibling, so it can be rebound like one."""
    scope = names | {"_module_twin": module, "name": name, "layout": layout}
    return FunctionType(_call_twin.__code__, scope | {"__builtins__": __builtins__}, name)


def _call_twin(*values: Any) -> Any:
    scope = globals()
    return getattr(scope["_module_twin"], scope["name"])(*scope["layout"].gathered(values))
