"""Run a routine over broadcast arguments, a block at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import prod
from typing import Any

import numpy as np

from ..errors import ConvergenceError, DomainError
from ..inputs import common_shape, is_in_range, read_choice, read_number
from ..labels import refuse_mispairing
from ..signature import Choice, Number, Signature
from ..spreading import has_sequences, spread
from .ladder import BLOCK, Cases, Ladder

# NumPy's iterator takes only so many arrays. Beyond that they are copied, in blocks of limited size.
_MOST_ITERATED, _MOST_IN_A_BLOCK = 32, 2**22


def evaluate(signature: Signature, routine: Callable[..., Any], *given: Any) -> Any:
    pairs = list(zip(signature.arguments, given, strict=True))
    refuse_mispairing(signature, given)
    try:
        return _computed(signature, routine, pairs)
    except (DomainError, ConvergenceError) as error:
        failure = error
    for pair in pairs:  # an argument that is out of range anywhere is the first thing to report
        _read(*pair)
    raise failure


def _computed(signature: Signature, routine: Callable[..., Any], pairs: Sequence[Any]) -> Any:
    late = {place: pair[0] for place, pair in enumerate(pairs) if _is_checked_late(*pair)}
    arrays = [pair[1] if place in late else _read(*pair) for place, pair in enumerate(pairs)]
    if has_sequences(signature):
        arrays, late = [_read(*pair) for pair in pairs], {}
        signature, routine, arrays = spread(signature, routine, arrays)
    shape = common_shape(signature, arrays)
    outputs = [np.empty(shape) for _ in signature.outputs]
    if outputs[0].size:
        ladder = Ladder(signature, routine, outputs)
        for cases in _blocks(arrays, shape):
            for place, argument in late.items():
                if not is_in_range(argument, cases.values[place]):
                    _read(*pairs[place])
            ladder.offer(cases)
        ladder.settle()
    else:
        for place in late:
            _read(*pairs[place])
    return signature.pack(outputs if shape else [float(output) for output in outputs])


def _is_checked_late(argument: Number | Choice, value: Any) -> bool:
    """A large array is checked block by block, so that it comes from memory only once."""
    is_large = type(value) is np.ndarray and value.dtype == np.float64 and value.size > 4 * BLOCK
    return is_large and isinstance(argument, Number) and not argument.integer


def _read(argument: Number | Choice, value: Any) -> Any:
    if isinstance(argument, Choice):
        return read_choice(argument, value)
    return None if value is None and argument.optional else read_number(argument, value)


def _single(array: Any) -> Any:
    """A lone value stays a scalar, so that work on it is not repeated for each element."""
    if array is None or array.size > 1:
        return array
    return array.item() if array.dtype.kind == "U" else np.float64(array.item())


def _blocks(arrays: list[Any], shape: tuple[int, ...]) -> Iterator[Cases]:
    values = [_single(array) for array in arrays]
    varying = [place for place, value in enumerate(values) if isinstance(value, np.ndarray)]
    if not varying:
        yield Cases(range(1), values)
        return
    start = 0
    for columns in _columns([values[place] for place in varying], shape):
        for place, column in zip(varying, columns, strict=True):
            values[place] = column
        stop = start + len(values[varying[0]])
        yield Cases(range(start, stop), values)
        start = stop


def _columns(arrays: list[Any], shape: tuple[int, ...]) -> Iterator[Sequence[Any]]:
    kinds = [array.dtype if array.dtype.kind == "U" else np.float64 for array in arrays]
    if len(arrays) <= _MOST_ITERATED:
        flags: Any = ["external_loop", "buffered"]
        blocks: Any = np.nditer(
            arrays, flags, op_dtypes=kinds, order="C", casting="same_kind", buffersize=BLOCK
        )
        yield from blocks if len(arrays) > 1 else ([block] for block in blocks)
        return
    size, step = prod(shape), max(1, min(BLOCK, _MOST_IN_A_BLOCK // len(arrays)))
    for start in range(0, size, step):
        places = np.unravel_index(np.arange(start, min(start + step, size)), shape)
        pairs = zip(arrays, kinds, strict=True)
        yield [np.broadcast_to(x, shape)[places].astype(kind, copy=False) for x, kind in pairs]
