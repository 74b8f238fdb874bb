"""`gradient`, as a package exports it."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..exact.driver import read_exactly
from ..exact.mpf import load_mpmath
from ..exact.passing import can_move
from ..inputs import read_choice, read_number
from ..signature import Choice, Number, Signature
from ..spreading import Layout, has_sequences, layout_of, spread_signature
from . import ladder
from .table import Table

Function = Callable[..., Any]


def gradient(kernel: Function) -> Callable[..., Derivatives]:
    """The derivatives of a kernel's results by each of its numeric inputs.

    Parameters
    ----------
    kernel
        A generated function, a function from ``formwright.lambdify``, or the twin of either.

    Returns
    -------
    A function of the kernel's own arguments. It gives a mapping from the name of each input to
    a result of the kernel's own shape, so ``gradient(f)(...)["x"].y`` is dy/dx. Integers and
    choices have no entry, and an angle's is per degree. A sequence adds a last axis. The
    relative error is at most 1e-10, and a twin's derivatives are right to ``mpmath.mp.dps``.

    Where a result has a kink, a jump or an infinite slope in an input, reading that input's entry
    raises ``DomainError``. At an end of its range the derivative is one-sided.
    """
    signature, _ = _kernel_behind(kernel)
    # Each package has its own copy of the runtime, with its own kinds of number.
    runtime = type(signature).__module__.rpartition(".")[0]
    try:
        found: Callable[..., Derivatives] = import_module(f"{runtime}.dual.gradient").Gradient(
            kernel
        )
    except ModuleNotFoundError:
        package = runtime.rpartition(".")[0]
        raise TypeError(
            f"{package} is from before there were gradients: generate it anew"
        ) from None
    return found


def _kernel_behind(function: Any) -> tuple[Signature, Any]:
    """A lambdified function may nest the arguments and the results of a kernel."""
    kernel = getattr(function, "_kernel", function) if isinstance(function, partial) else function
    names, name = getattr(kernel, "__globals__", {}), getattr(kernel, "__name__", "")
    home = vars(names["_arrays"]) if inspect.ismodule(names.get("_arrays")) else names
    if f"_compute_{name}" not in names or f"_SIGNATURE_{name.upper()}" not in home:
        raise TypeError(
            "gradient takes a generated kernel, a function from formwright.lambdify or the twin "
            f"of either, not {function!r}"
        )
    return home[f"_SIGNATURE_{name.upper()}"], kernel


class Derivatives(Mapping[str, Any]):
    """For each input, the derivatives of the results. An entry that does not exist raises."""

    def __init__(self, entries: Mapping[str, Any]) -> None:
        self._entries = entries

    def __getitem__(self, name: Any) -> Any:
        """A symbol stands for its name."""
        if name not in self:
            raise KeyError(f"{name} is not among the inputs with a derivative: {', '.join(self)}")
        if isinstance(entry := self._entries[str(name)], Exception):
            raise copy(entry)
        return entry

    def __contains__(self, name: object) -> bool:
        return str(name) in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __repr__(self) -> str:
        return repr(self._entries)


class Gradient:
    """Unlike a function, it can say how it is pickled."""

    def __init__(self, function: Any) -> None:
        self._function = function
        self._signature, self._kernel = _kernel_behind(function)
        self._is_twin = "_arrays" in self._kernel.__globals__
        self._parameters = inspect.signature(self._kernel)
        self.__signature__ = inspect.signature(function).replace(return_annotation="Derivatives")
        self.__name__ = f"gradient_of_{function.__name__}"
        self._places = self._named_places() if self.__signature__.parameters else {}
        details = (
            f"It takes the kernel's own arguments, and gives a mapping with the keys "
            f"{', '.join(self._places)}. Each entry has the shape of the kernel's result, and "
            "holds the derivatives by that input."
        )
        self.__doc__ = (
            f"The derivatives of `{self._signature.name}`.\n\n{textwrap.fill(details, 90)}"
        )

    def _named_places(self) -> dict[str, int]:
        """Two symbols may print alike. The second then goes by the name of its parameter."""
        places: dict[str, int] = {}
        arguments = zip(self._signature.arguments, self._parameters.parameters, strict=True)
        for place, (argument, parameter) in enumerate(arguments):
            if can_move(argument):
                places[parameter if argument.name in places else argument.name] = place
        return places

    def __reduce__(self) -> tuple[Any, ...]:
        return gradient, (self._function,)

    def __repr__(self) -> str:
        return f"<gradient of {'the twin of ' * self._is_twin}{self._signature.name}>"

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Derivatives:
        adapted = getattr(self._function, "_adapted", lambda kernel: kernel)
        found: list[Any] = []

        def noting(*arguments: Any, **keywords: Any) -> Any:
            result = self._kernel(*arguments, **keywords)  # first, for its checks and its errors
            bound = self._parameters.bind(*arguments, **keywords)
            bound.apply_defaults()
            found.extend(self._table(list(bound.arguments.values()), result))
            return result

        def shaped(place: int) -> Any:
            return adapted(lambda *_, **__: table.result(place))(*arguments, **keywords)

        adapted(noting)(*arguments, **keywords)
        table, layout = found
        entries = {}
        for name, place in self._places.items():
            span = _span(layout, place)
            if errors := [table.errors[each] for each in span if each in table.errors]:
                entries[name] = errors[0]
            else:
                results = list(map(shaped, span))
                entries[name] = _stacked(results) if layout.counts[place] else results[0]
        if entries and all(isinstance(entry, Exception) for entry in entries.values()):
            raise next(iter(entries.values()))
        return Derivatives(entries)

    def _table(self, given: Sequence[Any], result: Any) -> tuple[Table, Layout]:
        """Each entry of a sequence is an input of its own there."""
        signature, _ = _kernel_behind(self._kernel)  # its module may have been reloaded
        entry = f"_compute_{self._kernel.__name__}"
        arrays = list(map(self._read, signature.arguments, given))
        layout = Layout((None,) * len(arrays))
        if has_sequences(signature):
            layout = layout_of(signature, arrays)
            signature, arrays = spread_signature(signature, entry, layout), layout.spread(arrays)
        by = [each for place in self._places.values() for each in _span(layout, place)]
        bits = load_mpmath().mp.prec if self._is_twin else None
        table = Table(signature, getattr(signature.twin(), entry), arrays, by, bits)
        if self._is_twin:
            for row in range(table.size):
                table.fill_case(row, by)
        else:
            ladder.fill(table, np.array([np.ravel(x) for x in signature.unpack(result)]))
        return table, layout

    def _read(self, argument: Number | Choice, value: Any) -> Any:
        if value is None:
            return None
        if self._is_twin:
            return read_exactly(argument, value)
        if isinstance(argument, Choice):
            return read_choice(argument, value)
        return read_number(argument, value).astype(np.float64, copy=False)


def _span(layout: Layout, place: int) -> range:
    return range(layout.start_of(place), layout.start_of(place + 1))


def _stacked(results: Sequence[Any]) -> Any:
    """One result, with a last axis for the entries of a sequence."""
    if not isinstance(first := results[0], tuple | list):
        return np.stack(results, axis=-1)
    return getattr(first, "_make", type(first))(map(_stacked, zip(*results, strict=True)))
