"""Work out the derivatives that SymPy has left, and the impulses that they bring."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from ..expressions.loops import put
from ..expressions.nodes import walk
from ..expressions.slopes import slope_of


def worked_out(node: sp.Basic) -> sp.Basic:
    """A ``Derivative`` or a ``Subs``. One of an unknown function is left to be refused."""
    if isinstance(node, sp.Derivative) and not node.has(AppliedUndef):
        if all(x.is_Symbol and order.is_Integer for x, order in node.variable_count):
            slope = node.expr
            for symbol in node.variables:
                found = _of_sum(slope, symbol)
                slope = slope_of(slope, symbol) if found is None else found
            return slope
    if isinstance(node, sp.Subs) and not node.expr.has(sp.Derivative):
        value, stand_ins = node.expr, [sp.Dummy() for _ in node.variables]
        for old, new in zip([*node.variables, *stand_ins], [*stand_ins, *node.point], strict=True):
            value = put(value, old, new)
        return value
    return node


def _of_sum(total: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """A sum up to ``floor(L/s)`` has the slope of its terms, except where it gains one."""
    limits = sp.Tuple(*total.limits) if isinstance(total, sp.Sum) else sp.Tuple()
    steps = [n for n in walk(limits) if isinstance(n, sp.floor | sp.ceiling) and n.has(x)]
    if not steps or limits.xreplace(dict.fromkeys(steps, sp.Dummy())).has(x):
        return None
    if any(step.has(*total.variables) for step in steps):
        return None
    is_between = sp.And(*(sp.Ne(sp.frac(step.args[0]), 0) for step in steps))
    return sp.Piecewise((total.func(slope_of(total.function, x), *total.limits), is_between))


def without_idle_impulses(node: sp.Basic) -> sp.Basic:
    """``x*DiracDelta(x)`` is zero throughout, so the slope of ``sign(x)*x**2`` has a value at 0."""
    impulses = [x for x in node.args if isinstance(x, sp.DiracDelta)] if node.is_Mul else []
    if len(impulses) != 1 or impulses[0].args[1:]:
        return node
    powers = [factor.as_base_exp() for factor in node.args]
    if not all(exponent.is_positive for _, exponent in powers):
        return node
    gap = impulses[0].args[0]
    zeros = {each for x in (gap, -gap) for each in (x, sp.Abs(x), sp.Max(x, 0), sp.Min(x, 0))}
    return sp.S.Zero if any(base in zeros for base, _ in powers) else node


def sifted(node: sp.Basic) -> sp.Basic:
    """An ``Integral`` with each impulse at a place that can be told taken out of it."""
    if not isinstance(node, sp.Integral) or not node.function.has(sp.DiracDelta):
        return node
    total = node.function
    for limit in node.limits:
        if len(limit) != 3:
            return node
        total = _sifted(total, *limit)
    return total


def _sifted(integrand: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    total = sp.S.Zero
    for part in list(walk(integrand)):
        is_candidate = isinstance(part, sp.DiracDelta | sp.Sum) and _has_impulse(part, x)
        if not is_candidate or not part.free_symbols <= integrand.free_symbols:
            continue
        size = sp.Dummy(real=True)
        marked = integrand.xreplace({part: size})
        weight = marked.diff(size)
        if weight.has(size) or _has_impulse(weight, x):
            continue
        take = _of_each_term if isinstance(part, sp.Sum) else _at_its_place
        if (taken := take(weight, part, x, low, high)) is not None:
            total, integrand = total + taken, marked.xreplace({size: sp.S.Zero})
    return total if integrand == 0 else total + sp.Integral(integrand, (x, low, high))


def _at_its_place(
    weight: sp.Expr, impulse: sp.DiracDelta, x: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr | None:
    gap = impulse.args[0]
    rate = slope_of(gap, x)
    if impulse.args[1:] or not gap.is_polynomial(x) or x in rate.free_symbols:
        return None
    place = -put(gap, x, sp.S.Zero) / rate
    # As in SymPy, an impulse at a limit counts half.
    share = _is_beyond(high, place) - _is_beyond(low, place)
    taken = share * put(weight, x, place) / sp.Abs(rate)
    return sp.Piecewise((0, sp.Eq(share, 0)), (taken, True))


def _of_each_term(
    weight: sp.Expr, loads: sp.Sum, x: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr | None:
    if sp.Tuple(*loads.limits).has(x) or sp.Tuple(weight, low, high).has(*loads.variables):
        return None
    return sp.Sum(_sifted(weight * loads.function, x, low, high), *loads.limits)


def _is_beyond(end: sp.Expr, place: sp.Expr) -> sp.Expr:
    return sp.Heaviside(end if end.is_infinite else end - place)


def _has_impulse(formula: sp.Expr, x: sp.Symbol) -> bool:
    return any(isinstance(n, sp.DiracDelta) and x in n.free_symbols for n in walk(formula))
