"""Which residuals can hide no jump and no thin layer between two points where they look straight."""

from __future__ import annotations

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ..expressions.loops import Loop, Root
from ..expressions.nodes import Block, Named, unfold, walk
from .jumps import Jump

# Whatever these do near a point shows in their slope far from it. That is not so for a function
# that levels off, such as tanh or exp, nor for a square root, which can make an absolute value.
_FAR_REACHING = (sp.Symbol, sp.Add, sp.Mul, sp.log, log1p, sp.asinh, Named, Block)
_LARGEST_COEFFICIENT = 1000


def is_smooth(loop: Loop) -> bool:
    """Whether it is a root for which Newton's last, small step needs no look at where it lands."""
    x = loop.unknowns[0]
    return type(loop) is Root and all(
        _is_smooth_step(node, x) for node in walk(loop.body) if x in node.free_symbols
    )


def _is_smooth_step(node: sp.Basic, x: sp.Symbol) -> bool:
    if isinstance(node, Jump):
        return False
    if isinstance(node, _FAR_REACHING) or (node.is_Pow and node.exp.is_Integer):
        return True
    is_radical = node.is_Pow and node.exp.is_Rational
    return (is_radical or isinstance(node, sp.exp | expm1)) and _has_no_fine_scale(node.args[0], x)


def _has_no_fine_scale(argument: sp.Expr, x: sp.Symbol) -> bool:
    """A thin layer takes an input, an extreme coefficient or a repeated zero to make it."""
    polynomial = unfold(argument).as_poly(x) if argument.free_symbols == {x} else None
    return (
        polynomial is not None
        and all(
            each.is_Rational and max(abs(each.p), each.q) <= _LARGEST_COEFFICIENT
            for each in polynomial.coeffs()
        )
        and polynomial.is_sqf
    )
