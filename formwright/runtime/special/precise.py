"""Call mpmath in a context of each thread's own, so that its users' precision is never touched."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any

from ..errors import ConvergenceError
from .libraries import mpmath
from .row import OutOfDomain
from .table import Special

# mpmath adds orders to one another, and to 1. It is given the bits to do so, up to these.
_WIDEST_SPAN = 1 << 13
# Beyond this it may never finish.
_HIGHEST_ORDER = 10**7


class _Own(threading.local):
    def __init__(self) -> None:
        self.context = mpmath.MPContext()
        self.context._mp, self.context._fp = self.context, mpmath.fp  # its zeta asks for these


_own = _Own()


def context() -> Any:
    return _own.context


def number(man: int, exp: int) -> Any:
    """Exactly ``man * 2**exp``."""
    return context().make_mpf(mpmath.libmp.from_man_exp(man, exp))


def joined(real: Any, imaginary: Any) -> Any:
    """With no rounding."""
    return context().make_mpc((real._mpf_, imaginary._mpf_))


def _span(terms: Sequence[Any]) -> int:
    """The bits that it takes to hold a sum of these and 1."""
    raws = [raw for x in terms for raw in (x.real._mpf_, x.imag._mpf_) if raw[1]]
    highest = max([0, *(exp + length for _, _, exp, length in raws)])
    if highest > _WIDEST_SPAN:
        raise ConvergenceError("an argument of a special function is too large")
    return int(min(highest - min([0, *(exp for _, _, exp, _ in raws)]), _WIDEST_SPAN))


def value_at(special: Special, arguments: Sequence[Any], bits: int) -> Any:
    """It may be complex. At a pole it is not finite."""
    mp = context()
    has_orders = not (special.row.is_summing or special.name.startswith("elliptic"))
    if has_orders and any(abs(x) > _HIGHEST_ORDER for x in arguments[:-1]):
        raise ConvergenceError(f"{special.name} has too high an order for mpmath")
    span = _span(arguments if special.row.is_summing else arguments[:-1])
    with mp.workprec(max(bits, span + bits // 4)):
        try:
            return mp.convert(special.row.precise(mp, *arguments))
        except ZeroDivisionError:
            return mp.inf
        except OutOfDomain as error:
            raise ValueError(str(error)) from None
        except (ValueError, OverflowError, NotImplementedError, mp.NoConvergence) as error:
            if "pole" in str(error):
                return mp.inf
            raise ConvergenceError(f"mpmath cannot work out {special.name} there") from None
