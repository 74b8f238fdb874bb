"""What is known of one special function, and the bound on its error in floats.

Errors are counted in roundings of 2**-53. SciPy states none, so each row's is measured: the tests
hold it against Arb, with a quarter or more to spare.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

ROUNDING = 2.0**-53
# SciPy underflows without a word, and some of its routines give zero long before they must.
FAINT = 1e-280
# Beyond this share of a function's size, or of an argument's, the second order could matter.
_SMALL = 2.0**36

Fact = Callable[..., Any]
"""From SciPy's value and the arguments, for floats and arrays alike."""


class OutOfDomain(ValueError):
    """A row refuses its arguments. mpmath's own ``ValueError`` mostly means that it gave up."""


def _own_size(value: Any, *_: Any) -> Any:
    return abs(value)


def at_zero(whole: int) -> bool:
    return whole == 0


def nowhere(_: int) -> bool:
    return False


@dataclass(frozen=True)
class Row:
    """In a complex function the last argument is complex, and sizes are moduli."""

    quick: Callable[..., Any]
    """SciPy's value. It is NaN where there is none, or where SciPy has no routine."""
    precise: Callable[..., Any]
    """mpmath's value, from a context and the arguments."""
    error: Fact
    """How far off ``quick`` can be, in roundings of the size. NaN where it is not trusted."""
    rates: tuple[Fact, ...]
    """For each argument, a bound on the slope in it, over the size."""
    size: Fact = _own_size
    """That of the value, or of its envelope where the function has zeros."""
    breaks: Callable[[int], bool] = at_zero
    """The whole numbers at which an argument may meet a pole, a branch point or a zero."""
    is_summing: bool = False
    """Whether mpmath adds the last argument to others, which must not lose it any digit."""

    def bound(self, value: Any, arguments: Sequence[Any], errors: Sequence[Any]) -> Any:
        """On the absolute error of the value, given those of the arguments. NaN if there is none.

        NumPy's flags must be off.
        """
        share, is_small = self.error(value, *arguments), True
        for rate, x, error in zip(self.rates, arguments, errors, strict=True):
            if isinstance(error, np.ndarray) or error:
                share = share + only(error == 0, 0.0, rate(value, *arguments) * error)
                is_small &= error <= _SMALL * (1 + abs(x))
        size = self.size(value, *arguments)
        is_faint = (size < FAINT) & ((arguments[-1] != 0) | (errors[-1] != 0))
        bound = share * size + is_faint * (FAINT / ROUNDING)
        return trusted(is_small & (share <= _SMALL) & (bound < 1e306), bound)


def only(condition: Any, then: Any, otherwise: Any) -> Any:
    """``np.where``, which is slow on single values."""
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def either(condition: Any, then: Fact, otherwise: Fact, *arguments: Any) -> Any:
    """Each routine is given only its own elements."""
    if not isinstance(condition, np.ndarray):
        return (then if condition else otherwise)(*arguments)
    if (count := np.count_nonzero(condition)) in (0, condition.size):
        return (then if count else otherwise)(*arguments)
    condition, *columns = np.broadcast_arrays(condition, *arguments)
    result = np.empty(condition.shape)
    for rows, routine in ((condition, then), (~condition, otherwise)):
        pairs = zip(arguments, columns, strict=True)
        result[rows] = routine(*(column[rows] if np.ndim(x) else x for x, column in pairs))
    return result


def trusted(condition: Any, error: Any) -> Any:
    return only(condition, error, np.nan)


def fixed(amount: float) -> Fact:
    return lambda *_: amount


def unknown(*arguments: Any) -> Any:
    return sum(arguments) * np.nan


untrusted = fixed(np.nan)


def decades(value: Any) -> Any:
    """The size of the logarithm. A routine that takes ``exp`` of it magnifies errors so much."""
    return abs(np.log(abs(value) + FAINT))


def to_whole(x: Any) -> Any:
    """The distance to the nearest whole number."""
    return abs(x - np.rint(x))


def to_pole(x: Any) -> Any:
    """The distance to the nearest whole number that is not positive."""
    return abs(x - np.minimum(np.rint(x.real), 0))
