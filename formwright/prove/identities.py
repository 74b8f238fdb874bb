"""Prove that an expression is exactly zero."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ..expressions.nodes import rebuild, unfold, walk
from .algebra import Tower, UndecidedError
from .numbers import is_zero_number

# `simplify` has no bound on its running time, so it only ever sees small expressions.
_SMALL = 150


def is_zero(expression: sp.Expr) -> bool:
    """True only with an exact argument. False means that none was found."""
    expression = unfold(expression)
    if expression.has(sp.Derivative, sp.Integral, sp.Subs):
        expression = expression.doit()
    if expression.has(sp.nan, sp.zoo):
        return False
    if is_algebraic_zero(expression):
        return True
    if any(
        isinstance(node, sp.Function) or (node.is_Pow and not node.exp.is_Rational)
        for node in walk(expression)
    ):
        if is_algebraic_zero(_rationalise_exponentials(_rationalise_angles(expression))):
            return True
    return sp.count_ops(expression) <= _SMALL and bool(sp.simplify(expression) == 0)


def is_algebraic_zero(expression: sp.Expr) -> bool:
    if expression.is_Number:
        return bool(expression == 0)
    if not Tower(expression).numerator(expression):
        return True
    try:
        return not expression.free_symbols and is_zero_number(expression)
    except (UndecidedError, ValueError):
        return False


def _terms(argument: sp.Expr) -> list[tuple[sp.Rational, sp.Expr]]:
    return [term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(sp.expand(argument))]


def _common_parts(arguments: list[sp.Expr]) -> dict[sp.Expr, sp.Rational]:
    """For each kind of term, the largest multiple of which all its occurrences are multiples."""
    parts: dict[sp.Expr, sp.Rational] = defaultdict(lambda: sp.S.Zero)
    for argument in arguments:
        for coefficient, rest in _terms(argument):
            parts[rest] = sp.gcd(parts[rest], coefficient)
    return parts


def _rationalise_angles(expression: sp.Expr) -> sp.Expr:
    """Write every sine and cosine through the tangents of half of a few basic angles."""
    quotients = {
        sp.tan: lambda x: sp.sin(x) / sp.cos(x),
        sp.cot: lambda x: sp.cos(x) / sp.sin(x),
        sp.sec: lambda x: 1 / sp.cos(x),
        sp.csc: lambda x: 1 / sp.sin(x),
    }
    expression = rebuild(
        expression, lambda n: quotients[n.func](*n.args) if n.func in quotients else n
    )
    waves = [node for node in walk(expression) if isinstance(node, sp.sin | sp.cos)]
    parts = _common_parts([wave.args[0] for wave in waves])
    angles = {rest: sp.Dummy() for rest in parts if rest != sp.pi}
    rational = {}
    for angle in angles.values():
        half = sp.Dummy(real=True)
        rational[sp.sin(angle)] = 2 * half / (1 + half**2)
        rational[sp.cos(angle)] = (1 - half**2) / (1 + half**2)

    def rewritten(wave: sp.Expr) -> sp.Expr:
        terms = [
            c / parts[rest] * angles[rest] if rest in angles else c * rest
            for c, rest in _terms(wave.args[0])
        ]
        return sp.expand_trig(wave.func(sp.Add(*terms))).xreplace(rational)

    return expression.xreplace({wave: rewritten(wave) for wave in waves})


def _rationalise_exponentials(expression: sp.Expr) -> sp.Expr:
    """Write every exponential and symbolic power as a product of powers of a few basic ones."""

    def as_exponential(node: sp.Basic) -> sp.Basic:
        if isinstance(node, HyperbolicFunction):
            return node.rewrite(sp.exp, deep=False)
        if isinstance(node, sp.log):
            return sp.expand_log(sp.log(sp.factor(node.args[0])))
        if node.is_Pow and not node.exp.is_Rational:
            whole, rest = sp.cancel(node.exp).as_coeff_Add(rational=True)
            return node.base**whole * sp.exp(
                rest * as_exponential(sp.log(node.base)), evaluate=False
            )
        return node

    expression = rebuild(expression, as_exponential)
    growths = [node for node in walk(expression) if isinstance(node, sp.exp)]
    arguments = {growth: sp.cancel(growth.args[0]) for growth in growths}
    parts = _common_parts(list(arguments.values()))
    bases = {
        rest: sp.exp(part * rest) if isinstance(rest, sp.log) else sp.Dummy(positive=True)
        for rest, part in parts.items()
    }
    return expression.xreplace(
        {
            growth: sp.Mul(*(bases[rest] ** (c / parts[rest]) for c, rest in _terms(argument) if c))
            for growth, argument in arguments.items()
        }
    )
