"""Run a routine over broadcast arguments, a block at a time, and never return a bad number."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..errors import Index, Refusal, failed_case
from ..inputs import common_shape, read_choice, read_number
from ..signature import Choice, Number, Signature
from .control import UNDEFINED_STEP
from .underflow import is_harmless

Routine = Callable[..., Any]

# A routine's temporaries then stay in the processor's cache, and memory use stays flat.
# From 16,384 on, the C library would ask the system for each temporary's memory.
BLOCK = 16_000


def evaluate(signature: Signature, routine: Routine, *given: Any) -> Any:
    arrays = [_read(*pair) for pair in zip(signature.arguments, given, strict=True)]
    shape = common_shape(signature, arrays)
    outputs = [np.empty(shape) for _ in signature.outputs]
    if outputs[0].size:
        _fill(signature, routine, arrays, shape, [output.reshape(-1) for output in outputs])
    return signature.pack(outputs if shape else [float(output) for output in outputs])


def _read(argument: Number | Choice, value: Any) -> Any:
    if isinstance(argument, Choice):
        return read_choice(argument, value)
    return None if value is None and argument.optional else read_number(argument, value)


def _single(array: Any) -> Any:
    """A lone value stays a scalar, so that work on it is not repeated for each element."""
    if array is None or array.size > 1:
        return array
    return array.item() if array.dtype.kind == "U" else np.float64(array.item())


def _fill(
    signature: Signature, routine: Routine, arrays: list[Any], shape: Index, outputs: list[Any]
) -> None:
    values = [_single(array) for array in arrays]
    varying = [place for place, value in enumerate(values) if isinstance(value, np.ndarray)]
    if not varying:
        _store(signature, routine, values, outputs, 0, shape)
        return
    blocks = np.nditer(
        [values[place] for place in varying],
        flags=["external_loop", "buffered"],
        op_dtypes=[values[i].dtype if values[i].dtype.kind == "U" else np.float64 for i in varying],
        order="C",
        casting="same_kind",
        buffersize=BLOCK,
    )
    start = 0
    for block in blocks:
        columns = block if len(varying) > 1 else [block]
        for place, column in zip(varying, columns, strict=True):
            values[place] = column
        stop = start + len(values[varying[0]])
        _store(signature, routine, values, [each[start:stop] for each in outputs], start, shape)
        start = stop


def _store(
    signature: Signature,
    routine: Routine,
    values: Sequence[Any],
    outputs: Sequence[Any],
    start: int,
    shape: Index,
) -> None:
    """Compute one block. If it fails, halve it until the first failing case stands alone."""
    try:
        _compute(signature, routine, values, outputs)
    except (ArithmeticError, Refusal) as cause:
        size = len(outputs[0])
        if size == 1:
            case = [value[0] if isinstance(value, np.ndarray) else value for value in values]
            index = tuple(int(i) for i in np.unravel_index(start, shape))
            raise failed_case(signature.name, signature.case(case), index, cause) from None
    else:
        return
    for half in (slice(0, size // 2), slice(size // 2, size)):
        part = [value[half] if isinstance(value, np.ndarray) else value for value in values]
        _store(signature, routine, part, [out[half] for out in outputs], start + half.start, shape)


def _compute(
    signature: Signature, routine: Routine, values: Sequence[Any], outputs: Sequence[Any]
) -> None:
    watch = _Watch(signature)
    try:
        with np.errstate(all="raise"):
            results = routine(*values)
    except FloatingPointError:
        # A temporary may have left the range of float64, which the result need not do. Where the
        # platform has a wider type, it holds the temporary; elsewhere overflow is an error.
        wide = [v if _is_word(v) else np.asarray(v, dtype=np.longdouble) + 0 for v in values]
        with np.errstate(all="log", call=watch, over="raise"):
            results = routine(*wide)
    if len(outputs) == 1:
        results = (results,)
    with np.errstate(all="ignore"):
        for output, result in zip(outputs, results, strict=True):
            np.add(result, 0.0, out=output)  # which leaves no negative zero
    for name, output, result in zip(signature.outputs, outputs, results, strict=True):
        if np.isfinite(output).all():
            continue
        if np.isnan(output).any():
            raise FloatingPointError(f"the formula for {name} is undefined there")
        if name not in signature.may_be_infinite or (np.isinf(output) != np.isinf(result)).any():
            raise FloatingPointError(f"{name} is beyond the range of a 64-bit float")
    if watch.saw_undefined:
        raise FloatingPointError(UNDEFINED_STEP)
    if watch.saw_underflow and not is_harmless(routine, wide, results):
        raise FloatingPointError("a step in the formula is too small for any float to hold")


class _Watch:
    """Reads NumPy's log for what the results may not show. A condition hides NaN, for one."""

    def __init__(self, signature: Signature) -> None:
        self.may_divide_by_zero = bool(signature.may_be_infinite)
        self.saw_undefined = self.saw_underflow = False

    def write(self, message: str) -> None:
        # NumPy files the infinite values of these functions under division by zero.
        is_limit = message.split()[-1] in ("log", "log1p", "arctanh")
        if "underflow" in message:
            self.saw_underflow = True
        elif "invalid" in message or not (is_limit or self.may_divide_by_zero):
            self.saw_undefined = True


def _is_word(value: Any) -> bool:
    return value is None or np.asarray(value).dtype.kind == "U"
