"""A twin's results as mpmath's numbers. Only special functions and two constants need it too."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from .ball import Ball
from .infinite import Infinite


def load_mpmath() -> Any:
    """Imported on demand, since the float kernels run a twin's routines without it."""
    try:
        return import_module("mpmath")
    except ImportError:
        raise ModuleNotFoundError(
            "a twin returns mpmath's numbers, and mpmath is not installed: pip install mpmath",
            name="mpmath",
        ) from None


def constant(name: str, bits: int) -> Ball:
    """One of mpmath's, which lies between 1/2 and 1."""
    _, man, exp, _ = map(int, getattr(load_mpmath().libmp, f"mpf_{name}")(bits + 8))
    return Ball(man << bits + 8 + exp, 4, -bits - 8, 1, 0)


def as_mpf(x: Ball | Infinite, bits: int) -> Any:
    """The midpoint, to the nearest number of so many bits."""
    mpmath = load_mpmath()
    libmp = mpmath.libmp
    if isinstance(x, Infinite):
        raw = libmp.finf if x.sign() > 0 else libmp.fninf
    elif x.den == 1:
        raw = libmp.from_man_exp(x.man, x.exp, bits, "n")
    else:
        raw = libmp.mpf_shift(libmp.from_rational(x.man, x.den, bits, "n"), x.exp)
    return mpmath.mp.make_mpf(raw)
