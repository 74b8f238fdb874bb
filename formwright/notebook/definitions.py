"""What `sympy.lambdify` takes and a kernel does not, in terms of what a kernel does."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

_MOST_TERMS = 2000
_DEFINITIONS: dict[type, Callable[..., sp.Expr]] = {
    type(sp.GoldenRatio): lambda: (1 + sp.sqrt(5)) / 2,
}


def defined(node: sp.Basic) -> sp.Basic:
    """The node itself, if it needs no definition or has none."""
    if type(node) in _DEFINITIONS:
        return _DEFINITIONS[type(node)](*node.args)
    is_counting = isinstance(node, sp.Sum) and node.has(sp.factorial, sp.binomial)
    return _written_out(node) if is_counting or isinstance(node, sp.Product) else node


def _written_out(loop: sp.Sum | sp.Product) -> sp.Expr:
    *inner, (index, first, last) = loop.limits
    if not (first.is_Integer and last.is_Integer and 0 <= last - first < _MOST_TERMS):
        return loop
    body = loop.func(loop.function, *inner) if inner else loop.function
    parts = [defined(body.xreplace({index: sp.Integer(k)})) for k in range(first, last + 1)]
    return (sp.Add if isinstance(loop, sp.Sum) else sp.Mul)(*parts)
