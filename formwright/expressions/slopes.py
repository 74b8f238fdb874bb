"""Derivatives for real arguments. SymPy has none for ``floor``, and takes ``Abs`` as complex."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from .nodes import rebuild


def _comb(x: sp.Expr) -> sp.Expr:
    """An impulse at each whole number."""
    return sp.DiracDelta(sp.frac(x))


_SLOPES: dict[Any, Callable[..., list[sp.Expr]]] = {
    sp.Abs: lambda x: [sp.sign(x)],
    sp.sign: lambda x: [2 * sp.DiracDelta(x)],
    sp.floor: lambda x: [_comb(x)],
    sp.ceiling: lambda x: [_comb(x)],
    sp.frac: lambda x: [1 - _comb(x)],
    sp.Mod: lambda x, y: [1 - _comb(x / y), x / y * _comb(x / y) - sp.floor(x / y)],
}


def _real_version(function: Any) -> Any:
    def fdiff(self: sp.Function, argindex: int = 1) -> sp.Expr:
        return differentiable(_SLOPES[function](*self.args)[argindex - 1])

    return type(f"real_{function.__name__}", (sp.Function,), {"fdiff": fdiff, "is_real": True})


_REAL = {function: _real_version(function) for function in _SLOPES}
_PLAIN = {real: function for function, real in _REAL.items()}


def differentiable(formula: Any) -> Any:
    """With stand-ins that know their slopes, until `plain` takes them out again."""

    def stand_in(node: sp.Basic) -> sp.Basic:
        is_known = isinstance(node, sp.Abs | sp.sign) and node.args[0].is_extended_real
        return _REAL[node.func](*node.args) if node.func in _REAL and not is_known else node

    return rebuild(formula, stand_in)


def plain(formula: Any) -> Any:
    return rebuild(formula, lambda x: _PLAIN[x.func](*x.args) if x.func in _PLAIN else x)


def slope_of(formula: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """As in a kernel, symbols of one name are one variable."""
    x = sp.Dummy(**{**symbol.assumptions0, "real": True})
    alike = [s for s in formula.free_symbols if s.name == symbol.name and not s.is_Dummy]
    moved = dict.fromkeys([symbol] if symbol.is_Dummy else alike, x)
    slope = plain(differentiable(rebuild(formula, lambda node: moved.get(node, node))).diff(x))
    return rebuild(slope, lambda node: symbol if node == x else node)
