"""How a formula grows with the index: as a sum of powers, or as the exponential of one."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import expm1

from ..nodes import Cases
from .parts import by_sign, largest, varies
from .waves import line_of

Powers = dict[sp.Rational, sp.Expr]
"""The coefficient of each power of the index."""

N_LOG_N = 1 + sp.Rational(1, 2**20)
"""It stands among the powers for n*log(n), which is the logarithm of a factorial."""
_MOST_PARTS = 24
# In place of a ratio of zero, whose logarithm has no value.
_LEAST_RATIO = sp.Rational(1, 10**300)


class Expansion(NamedTuple):
    powers: Powers
    is_whole: bool = True
    """If not, only the highest power is known."""

    @property
    def leading(self) -> Expansion:
        return Expansion({max(self.powers): self.powers[max(self.powers)]}, is_whole=False)


def _collected(pairs: Iterable[tuple[sp.Rational, sp.Expr]]) -> Powers:
    found: Powers = {}
    for power, coefficient in pairs:
        found[power] = found.get(power, sp.S.Zero) + coefficient
    return {power: each for power, each in sorted(found.items()) if each != 0}


def expansion(value: sp.Expr, n: sp.Symbol) -> Expansion | None:
    """For large ``n``, or None if it is not known to go as a power."""
    if not varies(value, n) or value == n:
        return Expansion({sp.S.One: sp.S.One} if value == n else _collected([(sp.S.Zero, value)]))
    if isinstance(value, Cases) and (line := line_of(value, n)):
        return expansion(line[0] * n + line[1], n)
    if value.is_Add or value.is_Mul:
        parts = [part for each in value.args if (part := expansion(each, n)) is not None]
        if len(parts) < len(value.args):
            return None
        return _sum(parts) if value.is_Add else reduce(_product, parts)
    if not (isinstance(value, sp.Abs) or (value.is_Pow and value.exp.is_Rational)):
        return None
    if (base := expansion(value.args[0], n)) is None or not base.powers:
        return None
    exponent = value.exp if value.is_Pow else sp.S.One
    if value.is_Pow and exponent.is_Integer and 0 < exponent <= 12:
        return reduce(_product, [base] * int(exponent))
    ((power, coefficient),) = base.leading.powers.items()
    is_single = base.is_whole and len(base.powers) == 1
    if exponent < 0 and not (is_single or coefficient.is_nonzero):
        return None
    is_signed = value.is_Pow and exponent.q % 2
    size = coefficient if is_signed else abs(coefficient)
    return Expansion({power * exponent: size**exponent}, is_single)


def _sum(parts: list[Expansion]) -> Expansion | None:
    total = Expansion(_collected(pair for part in parts for pair in part.powers.items()))
    if all(part.is_whole for part in parts):
        return total
    top = max(power for part in parts for power in part.powers)
    return total.leading if top in total.powers else None


def _product(a: Expansion, b: Expansion) -> Expansion:
    pairs = ((p + q, x * y) for p, x in a.powers.items() for q, y in b.powers.items())
    product = Expansion(_collected(pairs))
    return product if (a.is_whole and b.is_whole) or not product.powers else product.leading


class Growth(NamedTuple):
    """A formula is a sum of parts, each the exponential of such powers times something tame."""

    parts: tuple[Powers, ...] = ({},)
    is_certain: bool = True
    """False if the parts may cancel, or if some factor's growth is not known."""

    @property
    def is_steep(self) -> bool:
        return any(self.parts)


_TAME, _UNKNOWN = Growth(), Growth(is_certain=False)
_TAME_FUNCTIONS = (sp.tanh, sp.coth, sp.atan, sp.atan2, sp.asinh, sp.acosh, sp.erf, sp.sin, sp.cos)
_AS_COSH = {sp.cosh: 1, sp.sinh: 1, sp.besseli: 1, sp.sech: -1, sp.csch: -1, sp.besselk: -1}


def growth(value: sp.Expr, n: sp.Symbol) -> Growth:
    if not varies(value, n) or value == n or isinstance(value, _TAME_FUNCTIONS):
        return _TAME
    if value.is_Mul:
        return reduce(_times, (growth(part, n) for part in value.args))
    if value.is_Add or isinstance(value, sp.Max | sp.Min | Cases):
        values = _late_branches(value, n) if isinstance(value, Cases) else value.args
        each = [growth(part, n) for part in values]
        if len(each) == 1:
            return each[0]
        either = _distinct(part for found in each for part in found.parts)
        return either._replace(is_certain=all(found == _TAME for found in each))
    if value.is_Pow:
        return _of_power(value.base, value.exp, n)
    if isinstance(value, sp.Abs):
        return growth(value.args[0], n)
    if (factors := gamma_factors(value)) is not None:
        return reduce(_times, (_scaled(_of_gamma(x, n), sp.S(power)) for x, power in factors))
    return _of_function(value, n)


def _late_branches(cases: Cases, n: sp.Symbol) -> list[sp.Expr]:
    """The values that it may take for large ``n``."""
    values = []
    for _, when, value in cases.branches:
        gap = expansion(when.lhs - when.rhs, n) if when.is_Relational else None
        holds = None
        if gap and max(gap.powers, default=0) > 0:
            leading = gap.powers[max(gap.powers)]
            side = 1 if leading.is_positive else -1 if leading.is_negative else 0
            holds = bool(when.func(side, 0)) if side else None
        if holds is not False:
            values.append(value)
        if holds:
            break
    return values


def _of_function(value: sp.Expr, n: sp.Symbol) -> Growth:
    if not isinstance(value, sp.Function):
        return _UNKNOWN
    *orders, x = value.args
    if isinstance(value, sp.besselj | sp.besseli) and not varies(x, n):
        return _times(_of_power(x / 2, orders[0], n), _scaled(_of_gamma(orders[0], n), -sp.S.One))
    if not any(varies(y, n) for y in orders):
        if isinstance(value, sp.exp | sp.Ei):
            return _exponential(x, n)
        if isinstance(value, expm1):
            return growth(sp.exp(x) - 1, n)
        if isinstance(value, sp.expint | sp.uppergamma):
            return _exponential(-x, n)
        if isinstance(value, sp.erfc):  # which tends to 2 on the other side
            found = expansion(x, n)
            top = found.leading.powers.items() if found and found.powers else ()
            fall = {2 * p: -(largest([c, sp.S.Zero]) ** 2) for p, c in top if p > 0}
            return Growth((fall,), is_certain=False)
        if type(value) in _AS_COSH:
            return _exponential(_AS_COSH[type(value)] * sp.Abs(x, evaluate=False), n)
        if isinstance(value, sp.log) and growth(x, n) == _TAME:
            return _TAME
    return _UNKNOWN


def gamma_factors(value: sp.Expr) -> list[tuple[sp.Expr, int]] | None:
    """The arguments of the gamma functions of which it is made, each with its power."""
    if isinstance(value, sp.gamma | sp.factorial):
        return [(value.args[0] + int(isinstance(value, sp.factorial)), 1)]
    if not isinstance(value, sp.binomial | sp.RisingFactorial | sp.beta):
        return None
    a, b = value.args
    if isinstance(value, sp.binomial):
        return [(a + 1, 1), (b + 1, -1), (a - b + 1, -1)]
    return [(a, 1), (b, 1), (a + b, -1)] if isinstance(value, sp.beta) else [(a + b, 1), (a, -1)]


def _of_gamma(x: sp.Expr, n: sp.Symbol) -> Growth:
    """By Stirling's formula. With an argument that falls, or that starts low, a series may end."""
    if (line := line_of(x, n)) is None:
        return _UNKNOWN
    slope, start = line
    if slope == 0:
        return Growth(is_certain=bool(start.is_positive))
    powers = {sp.S.One: slope * (sp.log(_held(slope)) - 1), N_LOG_N: slope}
    return Growth((_collected(powers.items()),), bool(slope.is_positive))


def _held(ratio: sp.Expr) -> sp.Expr:
    return abs(ratio) if ratio.is_nonzero else largest([abs(ratio), _LEAST_RATIO])


def _exponential(exponent: sp.Expr, n: sp.Symbol) -> Growth:
    if (found := expansion(exponent, n)) is None:
        return _UNKNOWN
    return Growth(({power: c for power, c in found.powers.items() if power > 0},))


def _of_power(base: sp.Expr, exponent: sp.Expr, n: sp.Symbol) -> Growth:
    if not varies(base, n):
        return _exponential(exponent * sp.log(_held(base)), n)
    if varies(exponent, n):
        found, line = expansion(base, n), line_of(exponent, n)
        if not (found and found.powers and line):
            return _UNKNOWN
        ((power, size),) = found.leading.powers.items()
        pairs = [(sp.S.One, line[0] * sp.log(_held(size))), (N_LOG_N, line[0] * power)]
        return Growth((_collected(pairs),), found.is_whole and len(found.powers) == 1)
    inner = growth(base, n)
    if len(inner.parts) == 1 or exponent.is_positive:
        return _scaled(inner, exponent)
    # A divisor goes as its largest part.
    if len(powers := {power for part in inner.parts for power in part}) > 1:
        return _UNKNOWN
    top = {p: largest([part.get(p, sp.S.Zero) for part in inner.parts]) for p in powers}
    return _scaled(Growth((top,), is_certain=False), exponent)


def _scaled(found: Growth, factor: sp.Expr) -> Growth:
    parts = (_collected((p, c * factor) for p, c in part.items()) for part in found.parts)
    return found._replace(parts=tuple(parts))


def _times(a: Growth, b: Growth) -> Growth:
    product = _distinct(_collected([*x.items(), *y.items()]) for x in a.parts for y in b.parts)
    return product._replace(is_certain=product.is_certain and a.is_certain and b.is_certain)


def _distinct(parts: Iterable[Powers]) -> Growth:
    found = tuple({tuple(part.items()): part for part in parts}.values())
    return Growth(found) if len(found) <= _MOST_PARTS else _UNKNOWN


def rate(coefficient: sp.Expr) -> sp.Expr:
    """In a form in which a rate of zero is most likely to come out exactly so."""
    return sp.factor_terms(coefficient)


def order(value: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    """The power of ``n`` as which it goes, wherever its plain exponentials stay constant."""
    if value.is_Mul:
        orders = [order(part, n) for part in value.args]
        return None if None in orders else sp.Add(*orders)
    base, exponent = value.as_base_exp()
    if not varies(base, n):
        found = expansion(exponent, n)
        return sp.S.Zero if found and found.is_whole else None
    if varies(exponent, n) or not (found := expansion(base, n)) or not found.powers:
        return None
    ((power, coefficient),) = found.leading.powers.items()
    return power * exponent if coefficient.is_nonzero else None


def trend(powers: Powers, if_flat: sp.Expr = sp.S.Zero) -> sp.Expr:
    """1 if their exponential grows without end, and -1 if it fades."""
    found = if_flat
    for coefficient in powers.values():
        found = by_sign(rate(coefficient), -1, found, 1)
    return found


def horizon(powers: Powers) -> sp.Expr:
    """An index by which their exponential has begun to fade, or has outgrown any other part."""
    found = sp.Integer(1000)  # a part that is tame must be seen to fall far out
    for power, coefficient in powers.items():
        c = rate(coefficient)
        if power == N_LOG_N:
            turn = sp.exp(sp.Min(-powers.get(sp.S.One, sp.S.Zero) / c, 200, evaluate=False))
            found = by_sign(c, turn, found, 8 * turn + 3000)
        else:
            found = by_sign(c, abs(c) ** (-1 / power), found, (3000 / abs(c)) ** (1 / power))
    return found
