"""What is known of SymPy's special functions: balls around their values, and where they are real."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from typing import Any

import mpmath
from flint import acb, arb, ctx, fmpq

from .balls import NotRealError, PoleError, UnsureError, Value, from_mpmath, to_mpmath
from .special import real_part
from .terms import ONE, Term, elementary


def _floor(x: Value) -> Value:
    if isinstance(x, fmpq):
        return fmpq(x.floor())
    whole = x.floor().unique_fmpz()
    if whole is None:
        raise UnsureError("a value is too near a whole number to round")
    return fmpq(whole)


def _gamma(x: Value) -> Value:
    if isinstance(x, fmpq) and x.q == 1:
        if x <= 0:
            raise PoleError("the gamma function at a pole")
        if x < 500:
            return fmpq(math.factorial(int(x.p) - 1))
    return arb(x).gamma()


def _binomial(n: Value, k: Value) -> Value:
    if isinstance(k, fmpq) and k.q == 1 and k < 2000:
        result = fmpq(k >= 0)
        for step in range(int(k.p)):
            result = result * (n - step) / (step + 1)
        return result
    return arb(n + 1).gamma() * arb(k + 1).rgamma() * arb(n - k + 1).rgamma()


# Those that can be exact, or that kernels lack. The others are in ``special.py``.
ENCLOSURES: dict[str, Callable[..., Any]] = {
    "floor": _floor,
    "gamma": _gamma,
    "binomial": _binomial,
    "LambertW": lambda x, branch=0: real_part(acb(x).lambertw(int(branch))),
}
TRENDS = {"erf": 1, "erfc": -1, "erfi": 1, "Shi": 1}
IMAGES: dict[str, tuple[int | None, int | None]] = {
    "erf": (-1, 1),
    "erfc": (0, 2),
    **dict.fromkeys(("elliptic_k", "gamma", "expint", "besselk"), (0, None)),
}
_ENTIRE = (
    "floor", "erf", "erfc", "erfi", "Si", "Shi", "fresnels", "fresnelc",
    "airyai", "airybi", "airyaiprime", "airybiprime",
)  # fmt: skip
DOMAINS: dict[str, Callable[..., list[Term]]] = {
    **{name: lambda x: [] for name in _ENTIRE},
    **{name: lambda x: [x] for name in ("loggamma", "Ci", "Chi")},
    **{name: lambda a, x: [a, x] for name in ("lowergamma", "uppergamma", "beta")},
    "erfinv": lambda x: [1 - x**2],
    "erfcinv": lambda x: [x, 2 - x],
    "lambertw_lower": lambda x: [x + elementary("exp", -ONE), -x],
    **{f"bessel{kind}": lambda order, x: [x] for kind in "jyik"},
    "gamma": lambda x: [x],
    "expint": lambda order, x: [x],
    "Ei": lambda x: [x**2],
    "LambertW": lambda x, *branch: [x + elementary("exp", -ONE), *(-ONE for _ in branch)],
    **{f"elliptic_{kind}": lambda *args: [1 - args[-1]] for kind in "kef"},
}


def example(name: str, orders: Sequence[int], is_positive: bool) -> Callable[..., arb]:
    """A derivative of a function that satisfies no simple equation, one for each name."""
    generator = random.Random(name)
    rates = [[fmpq(int(generator.random() * 1994) - 997, 991) for _ in orders] for _ in range(8)]

    def enclose(*args: Value) -> arb:
        total = arb(0)
        for place, row in enumerate(rates):
            weight = 1 if is_positive else (-1) ** place * (place + 3)
            growth = sum((arb(x) * rate for x, rate in zip(args, row, strict=True)), arb(0)).exp()
            total += (
                weight * growth * math.prod(rate**n for rate, n in zip(row, orders, strict=True))
            )
        return total

    return enclose


def estimate(name: str) -> Callable[..., arb] | None:
    """A function that only mpmath knows, with a radius judged from values at the balls' ends."""
    if not callable(getattr(mpmath.mp, name, None)):
        return None

    def enclose(*args: Value) -> arb:
        context = mpmath.mp.clone()
        context.prec = ctx.prec + 32
        results = []
        for end in (arb.lower, arb.upper):
            ends = [end(arb(each)) for each in args]
            if not all(abs(each) < 10**6 for each in ends):
                raise UnsureError(f"{name} is taken too far out")
            try:
                value = getattr(context, name)(*(to_mpmath(context, each) for each in ends))
            except (ArithmeticError, ValueError, TypeError, context.NoConvergence):
                raise UnsureError(f"{name} could not be evaluated") from None
            if context.im(value):
                raise NotRealError(f"{name} has a complex value")
            if not context.isfinite(value):
                raise PoleError(f"{name} at a pole")
            results.append(from_mpmath(context.mpf(context.re(value))))
        return results[0].union(results[1]) * arb(1, arb(2) ** (16 - ctx.prec))

    return enclose
