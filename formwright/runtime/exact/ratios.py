"""Quotients that are 0/0 at zero, in mpmath."""

from __future__ import annotations

from typing import Any

from .context import mp


def expm1_ratio(x: Any) -> Any:
    return mp.expm1(x) / x if x else mp.one


def log1p_ratio(x: Any) -> Any:
    return mp.log1p(x) / x if x else mp.one


def exp_tail(x: Any, n: Any) -> Any:
    if not x:
        return 1 / mp.factorial(n)
    lost = int(n) * max(0, 3 - mp.mag(x))  # the bits that the subtraction cancels
    if lost > int(n) * (mp.prec + 10):
        return 1 / mp.factorial(n)
    with mp.extraprec(lost + 10):
        return (mp.exp(x) - mp.fsum(x**j / mp.factorial(j) for j in range(int(n)))) / x**n
