"""Complex arithmetic on pairs of real formulas, with principal values. A cut is met from above."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import hypot
from sympy.core.cache import cacheit

from .nodes import Cases, Named, named

_ZERO = sp.S.Zero
# A part of more operations than this becomes a step, since each product repeats its factors.
_LARGEST_UNNAMED = 24


class Pair(NamedTuple):
    real: sp.Expr
    imag: sp.Expr = _ZERO


def whole_power(z: Pair, count: int) -> Pair:
    if count == 1:
        return z
    half = stepped(whole_power(z, count // 2))
    square = Pair((half.real - half.imag) * (half.real + half.imag), 2 * half.real * half.imag)
    return times(stepped(square), z) if count % 2 else square


@cacheit
def _length(node: sp.Basic) -> int:
    return 1 if isinstance(node, Named) else 1 + sum(map(_length, node.args))


def stepped(z: Pair) -> Pair:
    pairs = zip(("real_part", "imaginary_part"), z, strict=True)
    return Pair(*(named(name, x) if _length(x) > _LARGEST_UNNAMED else x for name, x in pairs))


def times(z: Pair, w: Pair) -> Pair:
    return Pair(z.real * w.real - z.imag * w.imag, z.real * w.imag + z.imag * w.real)


def either(condition: Any, then: Pair, otherwise: Pair) -> Pair:
    def chosen(a: sp.Expr, b: sp.Expr) -> sp.Expr:
        return a if a == b else Cases.of([("", condition, a), ("", sp.true, b)])

    return Pair(*map(chosen, then, otherwise))


def modulus(z: Pair) -> sp.Expr:
    if 0 in z or z.real in (z.imag, -z.imag):
        return sp.Abs(z.real + z.imag if 0 in z else sp.sqrt(2) * z.real)
    return hypot(*z)


def argument(z: Pair) -> sp.Expr:
    if z.imag == 0:
        return either(z.real < 0, Pair(sp.pi), Pair(_ZERO)).real
    return sp.pi / 2 * sp.sign(z.imag) if z.real == 0 else sp.atan2(z.imag, z.real)


def reciprocal(z: Pair) -> Pair:
    if 0 in z:
        return Pair(1 / z.real) if z.imag == 0 else Pair(_ZERO, -1 / z.imag)
    norm = z.real**2 + z.imag**2
    return Pair(z.real / norm, -z.imag / norm)


def square_root(z: Pair) -> Pair:
    """Each half of the plane has its own form, in which nothing cancels."""
    a, b = z
    if b == 0:
        return either(a >= 0, Pair(sp.sqrt(a)), Pair(_ZERO, sp.sqrt(-a)))
    if a == 0:
        return Pair(half := sp.sqrt(abs(b) / 2), sp.sign(b) * half)
    right, left = (sp.sqrt((modulus(z) + x) / 2) for x in (a, -a))
    above = Pair(b / (2 * left), left)
    behind = either(b >= 0, above, Pair(-above.real, -left))
    return either(a >= 0, Pair(right, b / (2 * right)), behind)


def exp(z: Pair) -> Pair:
    return Pair(sp.exp(z.real) * sp.cos(z.imag), sp.exp(z.real) * sp.sin(z.imag))


def log(z: Pair) -> Pair:
    return Pair(sp.log(modulus(z)), argument(z))


def _tanh(z: Pair) -> Pair:
    norm = sp.sinh(z.real) ** 2 + sp.cos(z.imag) ** 2
    return Pair(sp.sinh(2 * z.real) / (2 * norm), sp.sin(2 * z.imag) / (2 * norm))


def _turned(function: Callable[[Pair], Pair]) -> Callable[[Pair], Pair]:
    """``f(I*z)/I``, which makes a circular function of a hyperbolic one."""
    return lambda z: Pair(*function(Pair(z.imag, z.real))[::-1])


def _sinh(z: Pair) -> Pair:
    return Pair(sp.sinh(z.real) * sp.cos(z.imag), sp.cosh(z.real) * sp.sin(z.imag))


def _cosh(z: Pair) -> Pair:
    return Pair(sp.cosh(z.real) * sp.cos(z.imag), sp.sinh(z.real) * sp.sin(z.imag))


FUNCTIONS: dict[Any, Callable[[Pair], Pair]] = {
    sp.exp: exp,
    sp.log: log,
    sp.sinh: _sinh,
    sp.cosh: _cosh,
    sp.tanh: _tanh,
    sp.sin: _turned(_sinh),
    sp.cos: lambda z: _cosh(Pair(-z.imag, z.real)),
    sp.tan: _turned(_tanh),
    sp.conjugate: lambda z: Pair(z.real, -z.imag),
    sp.sign: lambda z: Pair(z.real / modulus(z), z.imag / modulus(z)),
}
