"""Where a part of an integrand vanishes or turns, as formulas that have a value at all inputs.

A place too many costs only time, so ``sqrt(abs(c))`` stands for a root that may not be real.
None means that the places cannot all be told.
"""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from ...expressions.loops import put
from ...expressions.nodes import Cases, walk

Places = list[sp.Expr] | None

_RISING = (sp.exp, sp.log, sp.sinh, sp.tanh, sp.atan, sp.asinh, sp.asin, sp.erf, sp.erfc, sp.acos)
_ZERO_AT_ZERO = (sp.sinh, sp.tanh, sp.atan, sp.asinh, sp.asin, sp.erf, sp.sign)
_LARGEST_EXPANDED = 60


def _all(found: Iterable[Places]) -> Places:
    places = []
    for each in found:
        if each is None:
            return None
        places += each
    return places


def _never_zero(value: sp.Expr) -> sp.Expr:
    """Its size, or 1 if that is zero. A branch in its place would show on the sheet."""
    if value.is_zero is False:
        return _size(value)
    return sp.Max(_size(value), 1 - sp.sign(value) ** 2, evaluate=value.is_number)


def over(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    """The quotient, and any number where there is none."""
    quotient = top / bottom
    divisors = [x.base for x in sp.Mul.make_args(quotient) if x.is_Pow and not x.exp.is_nonnegative]
    if bottom.is_zero is False or all(each.is_zero is False for each in divisors):
        return quotient
    return top * sp.sign(bottom) / _never_zero(bottom)


def _size(value: sp.Expr) -> sp.Expr:
    return value if value.is_nonnegative else sp.Abs(value, evaluate=bool(value.is_number))


def crossings(part: sp.Expr, level: sp.Expr, x: sp.Symbol) -> Places:
    """Where ``part`` equals ``level``, or comes nearest to it as a quadratic does."""
    if x not in part.free_symbols:
        return []
    if part == x:
        return [level]
    if part.is_Add or part.is_Mul:
        fixed, rest = part.as_independent(x, as_Add=part.is_Add)
        if rest != part and not fixed.is_infinite:
            return crossings(rest, level - fixed if part.is_Add else over(level, fixed), x)
        if part.is_Mul and level == 0:
            return _all(crossings(factor, level, x) for factor in part.args)
        return _of_polynomial(part - level, x)
    if isinstance(part, sp.Min | sp.Max | Cases):
        values = [value for *_, value in part.branches] if isinstance(part, Cases) else part.args
        return _all(crossings(value, level, x) for value in values)
    if (inverse := _inverse(part, level, x)) is None:
        return None
    return _all(crossings(inverse[0], each, x) for each in inverse[1])


def _inverse(part: sp.Expr, level: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """The argument of a function, and the levels at which it may give this one."""
    if isinstance(part, sp.exp):
        is_missed = level.is_nonpositive
        return part.exp, [] if is_missed else [sp.log(_never_zero(level))]
    if isinstance(part, sp.log):
        return part.args[0], [sp.exp(level)]
    if isinstance(part, sp.Abs):
        return part.args[0], [level, -level]
    if isinstance(part, _ZERO_AT_ZERO) and level == 0:
        return part.args[0], [level]
    if not part.is_Pow or x in part.exp.free_symbols:
        return None
    base, exponent = part.args
    if level == 0:
        return base, [] if exponent.is_negative else [level]
    if exponent == -1:
        return base, [over(sp.S.One, level)]
    if exponent.is_even and level.is_nonpositive:
        return base, [sp.S.Zero] if exponent > 0 else []
    size = (_size if exponent.is_positive else _never_zero)(level) ** over(sp.S.One, exponent)
    is_two_sided = exponent.is_Rational and exponent.q % 2
    return base, [size, -size] if is_two_sided else [size]


def _of_polynomial(gap: sp.Expr, x: sp.Symbol) -> Places:
    """Of one that is linear or quadratic in a power of ``x``, once it is over one denominator."""
    if sum(1 for _ in walk(gap)) > _LARGEST_EXPANDED or _has_high_power(gap):
        return None
    # What does not depend on x is kept whole.
    names: dict[sp.Expr, sp.Dummy] = {}
    hidden = _with_names(gap, x, names)
    if not hidden.is_rational_function(x):
        return None
    polynomial = sp.Poly(sp.numer(sp.together(hidden)), x).terms_gcd()[1]
    if polynomial.degree() < 1:
        return []
    (power,), polynomial = polynomial.deflate()
    values = {name: value for value, name in names.items()}
    coefficients = [each.xreplace(values) for each in polynomial.all_coeffs()]
    if len(coefficients) == 2:
        levels = [over(-coefficients[1], coefficients[0])]
    elif len(coefficients) == 3:
        a, b, c = coefficients
        middle, square = over(-b, 2 * a), b**2 - 4 * a * c
        half = sp.S.Zero if square.is_nonpositive else over(sp.sqrt(_size(square)), 2 * a)
        levels = [middle, middle - half, middle + half]
        levels += [] if a.is_zero is False else [over(-c, b)]
    else:
        return None
    return _all(crossings(x**power, level, x) for level in levels)


def _has_high_power(formula: sp.Expr) -> bool:
    return any(
        n.is_Pow and n.base.is_Add and n.exp.is_Integer and abs(n.exp) > 4 for n in walk(formula)
    )


def _with_names(part: sp.Expr, x: sp.Symbol, names: dict[sp.Expr, sp.Dummy]) -> sp.Expr:
    if part.is_Atom and (part.is_Symbol or part.is_Rational):
        return part
    if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
        return part.func(*(_with_names(each, x, names) for each in part.args))
    return sp.exp(x) if x in part.free_symbols else names.setdefault(part, sp.Dummy(real=True))


def turns(part: sp.Expr, x: sp.Symbol) -> Places:
    """Where ``part`` may stop rising or falling."""
    if x not in part.free_symbols or part == x:
        return []
    inner = [each for each in part.args if x in each.free_symbols]
    if len(inner) == 1 and (part.is_Add or part.is_Mul or isinstance(part, _RISING)):
        return turns(inner[0], x)
    if len(inner) == 1 and part.is_Pow and inner[0] == part.exp:
        return turns(part.exp, x)
    if len(inner) == 1 and (part.is_Pow or isinstance(part, sp.Abs | sp.cosh)):
        return _all([crossings(inner[0], sp.S.Zero, x), turns(inner[0], x)])
    if isinstance(part, sp.Min | sp.Max | Cases):  # its own borders are marked in any case
        values = [value for *_, value in part.branches] if isinstance(part, Cases) else part.args
        return _all(turns(value, x) for value in values)
    if not _with_names(part, x, {}).is_rational_function(x):
        return None
    return _of_polynomial(part.diff(x), x)


def at(formula: sp.Expr, x: sp.Symbol, place: sp.Expr) -> sp.Expr | None:
    """Its value there, if it plainly has one."""
    value = put(formula, x, place)
    return None if value.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I, sp.AccumBounds) else value
