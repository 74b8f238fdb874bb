"""SymPy's ``exp_polar``, which says from which side a function's cut is met."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..errors import DerivationError
from .nodes import rebuild

# These have no cut that starts at zero, so a turn about zero changes nothing.
_UNBRANCHED = (
    sp.hyper, sp.polylog, sp.erf, sp.erfc, sp.erfi, sp.Si, sp.Shi, sp.fresnels, sp.fresnelc,
    sp.elliptic_k, sp.elliptic_e, sp.elliptic_f, sp.elliptic_pi, sp.exp,
)  # fmt: skip


def without_polar(formula: Any) -> Any:
    """An equal formula in principal values."""
    return rebuild(rebuild(formula, _on_its_sheet), _as_a_number)


def _as_a_number(node: sp.Basic) -> sp.Basic:
    if isinstance(node, sp.polar_lift):
        return node.args[0]
    return sp.exp(*node.args) if isinstance(node, sp.exp_polar) else node


def _on_its_sheet(node: sp.Basic) -> sp.Basic:
    place = 0 if node.is_Pow else len(node.args) - 1
    if not (node.is_Pow or isinstance(node, sp.Function)) or not node.args:
        return node
    factors = sp.Mul.make_args(node.args[place]) if isinstance(node.args[place], sp.Expr) else ()
    turns = [factor for factor in factors if isinstance(factor, sp.exp_polar)]
    if not turns:
        return node
    angle = sp.Add(*(turn.args[0] for turn in turns)) / sp.I
    size = sp.Mul(*(factor for factor in factors if factor not in turns))
    if node.is_Pow:
        return size**node.exp * sp.exp(sp.I * angle * node.exp)
    orders, z = node.args[:-1], size * sp.exp(sp.I * angle)
    if isinstance(node, sp.log):
        return sp.log(size) + sp.I * angle
    if isinstance(node, _UNBRANCHED):
        return node.func(*orders, z)
    if not (size.is_nonnegative and (abs(angle) - sp.pi).is_nonpositive):
        raise DerivationError(
            f"{node} cannot be generated: it may lie on another sheet than the principal one. "
            "Declare the signs of its symbols before SymPy works it out"
        )
    if abs(angle) != sp.pi:
        return node.func(*orders, z)
    if isinstance(node, sp.Ei):
        return sp.Ei(z) + sp.I * angle
    if isinstance(node, sp.expint) and orders[0].is_Integer and orders[0] > 0:
        value = -sp.Ei(size) - sp.I * angle
        for n in range(1, orders[0]):
            value = (sp.exp(size) + size * value) / n
        return value
    if isinstance(node, sp.lowergamma):
        (a,) = orders
        return sp.exp(sp.I * angle * a) * size**a / a * sp.hyper([a], [a + 1], size)
    above = (
        sp.re(node.func(*orders, z), evaluate=False),
        sp.im(node.func(*orders, z), evaluate=False),
    )
    return above[0] + sp.sign(angle) * sp.I * above[1]
