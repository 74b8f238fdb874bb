"""A definite integral that a generated loop works out, and its derivatives by Leibniz's rule."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.cache import cacheit
from sympy.core.relational import Relational
from sympy.printing.precedence import PRECEDENCE

from ..errors import DerivationError
from .kernels import Call, Kernel
from .loops import Loop, new_unknown, put
from .nodes import Cases, Named, as_cases, rebuild, walk
from .slopes import differentiable, plain


class Integrated(Loop):
    """What a ``sympy.Integral`` is read as. SymPy then neither works it out nor rearranges it."""

    runtime = "integrals.integrate"
    role = "integrand"
    op = "integral"
    precedence = PRECEDENCE["Pow"] - 1
    is_number = False  # or SymPy would ask for its digits at every turn

    @property
    def like(self) -> sp.Expr:
        return sp.Mul(self.body, *self.unknowns, evaluate=False)

    def definition(self) -> sp.Expr:
        return sp.Integral(self.body, (*self.unknowns, *self.limits))

    def _sympystr(self, printer: Any) -> str:
        x, low, high, body = map(printer._print, (*self.unknowns, *self.limits, self.body))
        return f"Integral({body}, ({x}, {low}, {high}))"

    def _latex(self, printer: Any) -> str:
        x, low, high, body = map(printer._print, (*self.unknowns, *self.limits, self.body))
        body = rf"\left({body}\right)" if self.body.is_Add else body
        return rf"\int_{{{low}}}^{{{high}}} {body} \, d{x}"

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        (x,), (low, high) = self.unknowns, self.limits
        body = _with_plain_jumps(opened(self.body, x), x)
        total = _across_jumps(body, x, low, high, symbol)
        for end, other, way in ((low, high, -1), (high, low, 1)):
            if (speed := _slope(end, symbol)) != 0:
                height = _at_end(body, x, end, other)
                if height.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
                    return _slope(_between_fixed_limits(body, x, low, high), symbol)
                total += way * speed * height
        return total + integral(_slope(body, symbol), x, low, high)


def integral(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    if body == 0 or low == high:
        return sp.S.Zero
    own = new_unknown(x)
    return Integrated(sp.Tuple(own), put(body, x, own), sp.Tuple(low, high))


def as_integrated(node: sp.Basic) -> sp.Basic:
    if not isinstance(node, sp.Integral):
        return node
    total = node.function
    for x, *ends in node.limits:
        if len(ends) != 2:
            raise DerivationError(
                f"the Integral over {x} needs both its limits, as in Integral(f, ({x}, 0, 1))"
            )
        if not x.is_Symbol or any(end.has(sp.zoo, sp.nan, sp.I) for end in ends):
            raise DerivationError(f"the Integral over {x} must run over a symbol, on the real line")
        total = integral(total, x, *ends)
    return total


def integral_depth(*formulas: sp.Basic) -> int:
    """How deeply integrals lie within one another, through calls too. Each level multiplies the time."""
    depths: dict[sp.Basic, int] = {}
    for node in walk(*formulas):
        depth = max((depths.get(each, 0) for each in node.args), default=0)
        if isinstance(node, Call):
            depth = max(depth, _depth_of_call(node.kernel))
        depths[node] = depth + isinstance(node, Integrated)
    return max(depths.values(), default=0)


@lru_cache(maxsize=256)
def _depth_of_call(kernel: Kernel) -> int:
    return integral_depth(*kernel.outputs.values())


def opened(formula: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """With the named steps and the calls that depend on ``x`` written out."""

    def open_up(node: sp.Basic) -> sp.Basic:
        if not isinstance(node, Named | Call) or x not in node.free_symbols:
            return as_cases(node) if node.is_Piecewise and node.args[-1].cond == sp.true else node
        return node.value if isinstance(node, Named) else opened(node.definition(), x)

    return rebuild(formula, open_up)


def _slope(formula: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    return plain(differentiable(formula).diff(symbol))


def _with_plain_jumps(body: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """As branches, which have no impulse in their slope. What they are on the border adds nothing."""

    def branched(node: sp.Basic) -> sp.Basic:
        if x not in node.free_symbols:
            return node
        if isinstance(node, sp.SingularityFunction):
            gap = node.args[0] - node.args[1]
            above, below = gap ** node.args[2], 0
        elif isinstance(node, sp.Heaviside | sp.sign):
            gap, above, below = node.args[0], 1, -int(isinstance(node, sp.sign))
        else:
            return node
        return Cases.of([("", sp.Gt(gap, 0), sp.S(above)), ("", sp.true, sp.S(below))])

    return rebuild(plain(body), branched)


def _borders(body: sp.Expr, x: sp.Symbol) -> dict[sp.Basic, sp.Expr | None]:
    """Each comparison that can change along ``x``, with the place where it does if it is linear."""
    inner = {y for node in walk(body) if isinstance(node, Integrated) for y in node.unknowns}
    found = {}
    for node in walk(body):
        if isinstance(node, Relational) and node.rel_op not in ("==", "!="):
            if x in node.free_symbols and inner.isdisjoint(node.free_symbols):
                gap = node.lhs - node.rhs
                is_linear = gap.is_polynomial(x) and x not in (rate := gap.diff(x)).free_symbols
                is_own = gap.free_symbols <= body.free_symbols
                found[node] = -put(gap, x, sp.S.Zero) / rate if is_linear and is_own else None
    return found


def _beside(body: sp.Expr, x: sp.Symbol, place: sp.Expr, way: sp.Expr) -> sp.Expr:
    """Its value next to ``place``, on the side that has the sign of ``way``."""
    tests = {
        test: test.func(way * (test.lhs - test.rhs).diff(x), 0)
        for test, border in _borders(body, x).items()
        if border is not None and sp.expand(border - place) == 0
    }

    def settled(node: sp.Basic) -> sp.Basic:
        return tests.get(node, node)

    return put(rebuild(body, settled), x, place)


def _at_end(body: sp.Expr, x: sp.Symbol, end: sp.Expr, other: sp.Expr) -> sp.Expr:
    return _beside(body, x, end, sp.sign(other) if other.is_infinite else other - end)


def _across_jumps(
    body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, symbol: sp.Symbol
) -> sp.Expr:
    """What the borders add that move with ``symbol``."""
    moving = {test: at for test, at in _borders(body, x).items() if symbol in test.free_symbols}
    total = sp.S.Zero
    for test, place in moving.items():
        if place is None:
            raise DerivationError(
                f"an Integral cannot be differentiated by {symbol.name}, which moves the border "
                f"{test} in its integrand. Cut the range there, into one Integral for each side"
            )
    for place in dict.fromkeys(map(sp.expand, moving.values())):
        if any(sp.expand(place - end) == 0 for end in (low, high) if not end.is_infinite):
            continue
        fall = _beside(body, x, place, -sp.S.One) - _beside(body, x, place, sp.S.One)
        if (term := fall * _slope(place, symbol)) != 0:
            within = [
                sp.And(sp.Lt(a, place), sp.Lt(place, b)) for a, b in ((low, high), (high, low))
            ]
            total += Cases.of(
                zip(("", "", ""), (*within, sp.true), (term, -term, sp.S.Zero), strict=True)
            )
    return total


def _between_fixed_limits(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """An end at which the integrand has no value must stand still while it is differentiated."""
    t = sp.Dummy(x.name, real=True)
    if low.is_infinite:
        return integral(put(body, x, high + t), t, low, sp.S.Zero)
    if high.is_infinite:
        return integral(put(body, x, low + t), t, sp.S.Zero, high)
    return integral((high - low) * put(body, x, low + (high - low) * t), t, sp.S.Zero, sp.S.One)
