"""Measure from an end at which an integrand is singular, so that floats keep the distance to it.

With ``x = end + reach * s**2``, a part that vanishes at the end is written as its change since the
end, in a form that does not cancel. An inverse square root then leaves no singularity at all.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ...expressions.integrals import opened
from ...expressions.loops import Loop, put
from ...expressions.nodes import rebuild, unfold, walk, with_children
from ..restating import restated
from .marks import Quadrature
from .solving import at, over

_LARGEST_EXPANDED, _HIGHEST_POWER = 200, 8
_SLOPES = {sp.sin: (sp.cos, sp.sin), sp.cos: (lambda x: -sp.sin(x), sp.sin),
           sp.sinh: (sp.cosh, sp.sinh), sp.cosh: (sp.sinh, sp.sinh)}  # fmt: skip


def from_singular_ends(formula: Any) -> Any:
    return rebuild(formula, lambda node: _moved(node) if isinstance(node, Quadrature) else node)


def _moved(node: Quadrature) -> sp.Expr:
    (x,), (low, high) = node.unknowns, node.limits
    body = restated(opened(node.body, x))
    is_singular = [bool(_singular_powers(body, x, end)) for end in (low, high)]
    pays = [_pays(body, x, end) for end in (low, high)]
    if not any(pays) or node.trait == "odd":
        return node
    if all(is_singular):
        middle = (low + high) / 2
        parts = [(low, middle, 1), (high, middle, -1)]
    else:
        parts = [(low, high, 1) if pays[0] else (high, low, -1)]
    total = sp.Add(*(way * _from(node, body, end, other) for end, other, way in parts))
    # SymPy takes the root of a negative factor as complex.
    is_real = not any(
        n is sp.I or (n.is_Pow and n.base.is_negative and not n.exp.is_integer) for n in walk(total)
    )
    return total if is_real else node


def _singular_powers(body: sp.Expr, x: sp.Symbol, end: sp.Expr) -> list[sp.Expr]:
    """The exponents of the bases that vanish at the end. That of a logarithm is 0."""
    found = []
    for node in () if end.is_infinite else walk(body):
        if isinstance(node, sp.log) or (node.is_Pow and not (node.exp.is_Integer and node.exp > 0)):
            if _vanishes(node.args[0], x, end):
                found.append(node.exp if node.is_Pow else sp.S.Zero)
    return found


def _pays(body: sp.Expr, x: sp.Symbol, end: sp.Expr) -> bool:
    """Floats lie close enough round zero as it is."""
    powers = _singular_powers(body, x, end)
    return any(p.is_Rational and p.q == 2 for p in powers) if end == 0 else bool(powers)


def _vanishes(part: sp.Expr, x: sp.Symbol, end: sp.Expr) -> bool:
    if x not in part.free_symbols or part.has(Loop, sp.Sum) or (value := at(part, x, end)) is None:
        return False
    is_small = sum(1 for _ in walk(value)) < _LARGEST_EXPANDED and not value.has(Loop)
    return bool(value == 0 or (is_small and sp.expand(unfold(value), deep=False) == 0))


def _from(node: Quadrature, body: sp.Expr, end: sp.Expr, other: sp.Expr) -> sp.Expr:
    """The integral from ``end`` to ``other``."""
    (x,), s = node.unknowns, sp.Dummy(f"{node.unknowns[0].name}_root", positive=True)
    reach, last = (sp.sign(other), sp.oo) if other.is_infinite else (other - end, sp.S.One)
    step = reach * s**2

    def moved(formula: sp.Expr) -> sp.Expr:
        new: dict[sp.Basic, sp.Basic] = {x: end + step}
        for part in walk(formula):
            if part.is_Add and end != 0 and _vanishes(part, x, end):
                new[part] = sp.factor_terms(_change(part, x, end, step), clear=False)
            elif part != x:
                new[part] = with_children(part, new)
        return new[formula]

    # The range is cut at zero, which is no longer the same place.
    marks = [over(mark - end, reach) for mark in (*node.marks, sp.S.Zero) if mark != other]
    places = [
        sp.sqrt(sp.Max(m, 0, evaluate=bool(m.is_number))) for m in marks if not m.is_nonpositive
    ]
    return Quadrature(
        sp.Tuple(s),
        2 * reach * s * moved(body),
        sp.Tuple(sp.S.Zero, last),
        sp.Tuple(*places),
        sp.Tuple(*map(moved, node.gauges)),
        node.args[5],
    )


def _change(formula: sp.Expr, x: sp.Symbol, end: sp.Expr, step: sp.Expr) -> sp.Expr:
    """Its value at ``end + step`` less that at ``end``."""

    def before(part: sp.Expr) -> sp.Expr:
        return put(part, x, end)

    def after(part: sp.Expr) -> sp.Expr:
        return put(part, x, end + step)

    @cache
    def change(part: sp.Expr) -> sp.Expr:
        if part == x or x not in part.free_symbols:
            return step if part == x else sp.S.Zero
        if part.is_Add:
            return sp.Add(*map(change, part.args))
        if part.is_Mul:
            first, rest = part.as_two_terms()
            return change(first) * after(rest) + before(first) * change(rest)
        inner = part.args[0]
        if part.is_Pow and x not in part.exp.free_symbols:
            return _change_of_power(before(inner), after(inner), change(inner), part.exp)
        if isinstance(part, sp.exp):
            return before(part) * expm1(change(inner))
        if isinstance(part, sp.log):
            return log1p(change(inner) / before(inner))
        if part.func in _SLOPES:
            outer, odd = _SLOPES[part.func]
            return 2 * outer(before(inner) + change(inner) / 2) * odd(change(inner) / 2)
        return after(part) - before(part)

    return change(formula)


def _change_of_power(old: sp.Expr, new: sp.Expr, change: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if old == 0:
        return change**exponent
    if not (exponent.is_Rational and exponent.q <= 2 and abs(exponent.p) <= _HIGHEST_POWER):
        return old**exponent * expm1(exponent * log1p(change / old))
    if exponent < 0:
        return -_change_of_power(old, new, change, -exponent) * old**exponent * new**exponent
    whole = change * sp.Add(*(old**k * new ** (exponent.p - 1 - k) for k in range(exponent.p)))
    return whole if exponent.q == 1 else whole / (old**exponent + new**exponent)
