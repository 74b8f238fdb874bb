"""Where an amplitude has its poles, kinks and peaks, and what bounds one that is not smooth."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ..loops import Loop
from ..nodes import Cases, walk
from .growth import N_LOG_N, Powers, expansion, gamma_factors, growth, rate
from .parts import by_sign, first_that_holds, largest, modelled, varies
from .waves import line_of

# Functions that never oscillate. Those with an order do not if the order stays as it is.
_STEADY = (
    sp.exp, expm1, sp.log, log1p, sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch, sp.asin,
    sp.acos, sp.atan, sp.acot, sp.asinh, sp.acosh, sp.atanh, sp.acoth, sp.erf, sp.erfc, sp.erfi,
    sp.Ei, sp.loggamma, sp.polygamma, sp.expint, sp.uppergamma, sp.lowergamma, sp.zeta,
    sp.besseli, sp.besselk, sp.LambertW, sp.harmonic,
)  # fmt: skip
_WAVY = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.sinc, sp.besselj, sp.bessely)
_KINKED = (sp.Abs, sp.sign, sp.Heaviside)
# Over a wider span of powers, zeros lie near the real line whatever the signs are.
_WIDEST_SPAN = 6
# A zero of a mere factor matters only if it could be mistaken for the end of the terms.
_LAST_PLAIN_ZERO = 200


class Survey:
    """Of a formula from `modelled`. ``onsets`` are indices past which it has no feature."""

    def __init__(self, model: sp.Expr, n: sp.Symbol, *, is_wave: bool = False) -> None:
        self.n, self.is_wave = n, is_wave
        self.onsets: list[sp.Expr] = []
        self.is_rough = False
        """Whether it may oscillate or jump for ever, so that a small term says nothing."""
        self.is_smooth = True
        """Whether it is analytic between the whole numbers, past its onsets."""
        self._seen: set[tuple[sp.Basic, bool]] = set()
        self._visit(model, is_factor=True)
        self.is_smooth &= not self.is_rough

    def _visit(self, node: Any, *, is_factor: bool = False) -> None:
        if not node.args or not varies(node, self.n) or (node, is_factor) in self._seen:
            return
        self._seen.add((node, is_factor))
        parts = node.args
        if isinstance(node, Cases):
            for _, when, _ in node.branches:
                self._visit(when)
            parts = [value for _, _, value in node.branches]
        elif node.is_Add:
            self._zeros(node, is_factor=is_factor)
        elif node.is_Pow and not varies(node.exp, self.n):
            is_factor &= bool(node.exp.is_Integer and node.exp > 0)
        elif not node.is_Mul:
            is_factor = False
            if isinstance(node, Loop | sp.Sum):
                return self._loop(node)
            self._function(node)
        for part in parts:
            self._visit(part, is_factor=is_factor)

    def _loop(self, node: Any) -> None:
        """A sum or a product whose length depends on the index is no rougher than its terms."""
        is_total = isinstance(node, sp.Sum) or node.op in ("sum", "product")
        body = node.function if isinstance(node, sp.Sum) else node.body
        self.is_rough |= not is_total or Survey(modelled(body, self.n), self.n).is_rough
        self.is_smooth = False

    def _function(self, node: Any) -> None:
        n, args = self.n, node.args
        has_fixed_order = not any(varies(each, n) for each in args[:-1])
        if isinstance(node, Relational | sp.Max | sp.Min | sp.KroneckerDelta):
            for place, one in enumerate(args):
                for other in args[:place]:
                    self._border(one - other)
        elif isinstance(node, _KINKED):
            self._border(args[0])
        elif node.is_Pow or isinstance(node, sp.exp):
            self._exponential(*node.as_base_exp())
        elif (factors := gamma_factors(node)) is not None:
            for x, _ in factors:
                self._zeros(x)
                line = line_of(x, n)
                self.is_smooth &= bool(line and line[0].is_nonnegative)
        elif isinstance(node, sp.besselj | sp.besseli) and not varies(args[1], n):
            self._border(args[0] - abs(args[1]))
            self.is_smooth = False
        elif isinstance(node, _WAVY) and has_fixed_order:
            self._dwindling(args[-1])
        elif isinstance(node, log1p):
            self._zeros(1 + args[0])
        elif not isinstance(node, Boolean | sp.atan2):
            self.is_rough |= not (isinstance(node, _STEADY) and has_fixed_order)

    def _exponential(self, base: sp.Expr, exponent: sp.Expr) -> None:
        if not (base.is_nonnegative or (varies(base, self.n) and base.is_Add)):
            line = line_of(exponent, self.n)
            self.is_smooth &= bool(line and not line[0].is_integer)
            self.is_rough |= bool(base.is_negative) and not varies(base, self.n)
        found = expansion(exponent, self.n)
        if self.is_wave and found and max(found.powers, default=0) > _WIDEST_SPAN:
            self.add_zeros({**found.powers, sp.S.Zero: sp.S.One}, any_sign=True)

    def _dwindling(self, angle: sp.Expr) -> None:
        """A wavy function is steady once its argument has stopped going round."""
        found, fading = expansion(angle, self.n), growth(angle, self.n)
        if found and max(found.powers, default=0) <= 0:
            self.add_zeros({**found.powers, sp.S.Zero: sp.S.One}, any_sign=True)
        elif (
            fading.is_certain
            and list(fading.parts[0]) == [1]
            and (rate(fading.parts[0][1])).is_negative
        ):
            size = largest([abs(angle.subs(self.n, 1)), sp.S.One])
            self.onsets.append(2 - sp.log(size) / fading.parts[0][1])
        else:
            self.is_rough = True

    def _border(self, gap: sp.Expr) -> None:
        if gap.is_nonnegative or gap.is_nonpositive:
            return self._visit(gap) if not gap.is_nonzero else None
        found = expansion(gap, self.n)
        if found and found.is_whole:
            self.add_zeros(found.powers)
        else:
            self.is_rough = True

    def _zeros(self, total: sp.Expr, *, is_factor: bool = False) -> None:
        found = expansion(total, self.n)
        if found and found.is_whole:
            span = max(found.powers, default=0) - min(found.powers, default=0)
            is_wide = self.is_wave and span > _WIDEST_SPAN and not is_factor
            self.add_zeros(
                found.powers, any_sign=is_wide, most=_LAST_PLAIN_ZERO if is_factor else None
            )
        elif self.is_wave and not (is_factor or total.is_nonnegative or total.is_nonpositive):
            # The rule for waves would not see a far pole. The other rule stumbles on it.
            rates = [pair for part in growth(total, self.n).parts for pair in part.items()]
            for power, c in rates:
                reach = (40 / abs(rate(c))) ** (1 / power)
                self.onsets.append(by_sign(rate(c), reach, 0, reach))
            self.is_smooth &= bool(rates)

    def add_zeros(self, powers: Powers, *, any_sign: bool = False, most: int | None = None) -> None:
        if (onset := _overtaken(powers, any_sign=any_sign)) != 0:
            self.onsets.append(sp.Min(onset, most, evaluate=False) if most else onset)


def _overtaken(powers: Powers, *, any_sign: bool) -> sp.Expr:
    """Past twice the place where the highest power overtakes each one that opposes it."""
    place = sp.S.Zero
    for top, leading in powers.items():
        reaches = list(_overtakings(powers, top, any_sign=any_sign))
        here = largest(reaches) if reaches else sp.S.Zero
        if leading.is_nonzero or here == place:
            place = here
        else:
            place = first_that_holds((sp.Eq(leading, 0, evaluate=False), place), (sp.true, here))
    return place


def _overtakings(powers: Powers, top: sp.Rational, *, any_sign: bool) -> Iterator[sp.Expr]:
    for power, coefficient in powers.items():
        ratio = -coefficient / powers[top]
        if power < top and (any_sign or not ratio.is_nonpositive):
            is_plain = any_sign or ratio.is_nonnegative
            size = abs(ratio) if is_plain else largest([ratio, sp.S.Zero])
            yield 2 * size ** (1 / (top - power)) + 1


def knee(model: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """The last index at which an exponential sets in, or 0."""
    parts = list(growth(model, n).parts)
    for node in walk(model):
        if isinstance(node, sp.tanh | sp.coth | sp.erf) and (found := expansion(node.args[0], n)):
            parts.append(found.powers)
    return largest([_scale(part, sp.S.Zero) for part in parts])


def _scale(powers: Powers, otherwise: sp.Expr) -> sp.Expr:
    """The index at which the highest of them reaches 1 in size."""
    if not 0 < (top := max(powers, default=0)) != N_LOG_N:
        return otherwise
    size = abs(rate(powers[top]))
    return by_sign(size, otherwise, otherwise, size ** (-1 / top))


def last_bend(model: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """An index past every hump that a faint part of a sum could raise, or 0 if it has no sum."""
    if not any(_may_rise(factor, n) for factor in sp.Mul.make_args(model)):
        return sp.S.Zero
    sums = (expansion(node, n) for node in walk(model) if node.is_Add and varies(node, n))
    bends = [_overtaken(x.powers, any_sign=True) for x in sums if x and x.is_whole]
    last = largest([*bends, knee(model, n)])
    parts = growth(model, n).parts
    if len(parts) > 1 or not parts[0]:
        return last
    return sp.Min(last, _scale(parts[0], last) * 4, evaluate=False)


def _may_rise(factor: sp.Expr, n: sp.Symbol) -> bool:
    base, exponent = factor.as_base_exp()
    if not (base.is_Add and varies(base, n)) or exponent.is_negative:
        return False
    found = expansion(base, n)
    return not (found and found.is_whole and set(found.powers) <= {0, 1})


def envelope(amplitude: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """With 1 in place of each rough part. How large that part gets is seen at run time."""
    if not Survey(modelled(amplitude, n), n).is_rough:
        return amplitude
    if amplitude.is_Mul:
        return sp.Mul(*(envelope(part, n) for part in amplitude.args))
    if amplitude.is_Pow and amplitude.exp.is_Integer and amplitude.exp > 0:
        return envelope(amplitude.base, n) ** amplitude.exp
    if amplitude.is_Add:
        return sp.Add(*(abs(envelope(part, n)) for part in amplitude.args))
    if isinstance(amplitude, Cases):
        branches = [(label, when, envelope(x, n)) for label, when, x in amplitude.branches]
        if any(Survey(modelled(when, n), n).is_rough for _, when, _ in branches):
            return sp.Add(*(abs(x) for _, _, x in branches))
        return Cases.of(branches)
    if hasattr(amplitude, "definition") and not isinstance(amplitude, Loop):
        return envelope(modelled(amplitude, n), n)
    return sp.S.One


def is_for_whole_numbers(amplitude: sp.Expr, n: sp.Symbol) -> bool:
    """Whether it holds a root or a call that has no meaning between them."""
    for node in walk(amplitude):
        if isinstance(node, Loop) and node.op != "sum" and varies(node, n):
            return True
        for each in node.kernel.inputs if hasattr(node, "kernel") and node.args else ():
            if each.is_integer and varies(node.arguments[each.name], n):
                return True
    return False
