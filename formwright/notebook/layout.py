"""A kernel takes and gives flat rows of values. A caller's may be nested, or hold matrices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
import sympy as sp

from ..declare.unreadable import as_expression
from ..errors import DerivationError
from ..expressions.fields import flattened as entries_of
from ..expressions.wording import text
from .arguments import Arguments, fresh_name, is_argument
from .function import NAME

_ARRAYS = sp.MatrixBase | sp.MatrixExpr | sp.NDimArray | np.ndarray


def nested_arguments(args: Any) -> list[Any]:
    """Lists of symbols, and of such lists."""
    if is_argument(args):
        return [args]
    if isinstance(args, sp.MatrixSymbol):
        raise DerivationError(
            f"{args} is a whole matrix: use a Matrix of symbols, or an IndexedBase for a sequence"
        )
    if isinstance(args, str | set | frozenset) or not np.iterable(args):
        raise DerivationError(
            f"the arguments must be a symbol, or symbols in a list or a tuple, not {args!r}"
        )
    return [each if is_argument(each) else nested_arguments(each) for each in args]


def flattened(nested: Sequence[Any]) -> list[sp.Basic]:
    return [x for each in nested for x in (flattened(each) if isinstance(each, list) else [each])]


def nested_results(expression: Any) -> Any:
    """Lists, tuples and NumPy arrays of expressions."""
    if isinstance(expression, _ARRAYS):
        shape, parts = entries_of(expression)
        array = np.empty(len(parts), dtype=object)
        array[:] = [as_expression(part, "an entry of a matrix") for part in parts]
        return array.reshape(shape)
    if isinstance(expression, list | tuple | sp.Tuple):
        return (list if isinstance(expression, list) else tuple)(map(nested_results, expression))
    return as_expression(expression, "a formula")


def entries(results: Any, label: str = "result") -> Iterator[tuple[str, sp.Expr]]:
    """Each expression, with the way that a caller would pick out its value."""
    if isinstance(results, np.ndarray):
        for index, entry in np.ndenumerate(results):
            yield f"{label}{list(index)}", entry
    elif isinstance(results, list | tuple):
        for place, part in enumerate(results):
            yield from entries(part, f"{label}[{place}]")
    else:
        yield label, results


def parameters(nested: Sequence[Any], arguments: Arguments) -> str:
    """As a caller is to give them."""
    keywords = dict(zip(arguments.symbols, arguments.keywords, strict=True))
    return ", ".join(
        f"({parameters(each, arguments)})" if isinstance(each, list) else keywords[each]
        for each in nested
    )


def adapter(nested: Sequence[Any], arguments: Arguments, results: Any) -> str:
    """The text of `Program.adapter`. It is written out, since a general one would be slow."""
    is_flat = nested == arguments.symbols and isinstance(results, sp.Expr)
    if is_flat and arguments.keywords and arguments.keywords == arguments.names:
        return ""
    keywords = dict(zip(arguments.symbols, arguments.keywords, strict=True))
    taken = set(arguments.keywords)
    kernel, stack, unpack, row = (
        fresh_name(x, taken) for x in ("kernel", "stack", "unpack", "row")
    )
    body: list[str] = []
    places = count()

    def received(each: Any) -> str:
        if not isinstance(each, list):
            return keywords[each]
        name, start = fresh_name("group", taken), len(body)
        targets, label = ", ".join(map(received, each)), _listed(each)
        body.insert(start, f"[{targets}] = {unpack}({name}, {len(each)}, {label!a})")
        return name

    def returned(part: Any) -> str:
        if isinstance(part, np.ndarray):
            first, *_, last = [next(places) for _ in part.flat] * 2
            return f"{stack}({row}[{first}:{last + 1}], {part.shape})"
        if isinstance(part, list | tuple):
            inside = "".join(f"{returned(each)}, " for each in part)
            return f"[{inside}]" if isinstance(part, list) else f"({inside})"
        return f"{row}[{next(places)}]"

    header, result = ", ".join(map(received, nested)), returned(results)
    # A kernel has at least one input, and gives a lone result bare.
    call = f"{kernel}({', '.join(arguments.keywords) or '0.0'})" + "," * (next(places) == 1)
    lines = "".join(f"        {line}\n" for line in (*body, f"{row} = {call}", f"return {result}"))
    return f"def adapt({kernel}, {stack}, {unpack}):\n    def {NAME}({header}):\n{lines}    return {NAME}\n"


def _listed(nested: Any) -> str:
    return f"[{', '.join(map(_listed, nested))}]" if isinstance(nested, list) else text(nested)
