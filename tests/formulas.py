"""Seeded random formulas as text, and their values in Arb, which shares no code with the kernels."""

import math
import operator
import random

from flint import arb, ctx

_PREAMBLE = """
from sympy import *
from formwright import *
from formwright.blocks import *
x, y = Quantity("x", "any"), Quantity("y", "any")
p, w = Quantity("p", "positive", above=0), Quantity("w", "a share", at_least=0, at_most=1)
R, t, u, k = Rational, Symbol("t", real=True), Symbol("u", real=True), Symbol("k", integer=True)
def choose(a, b, then, otherwise):
    return regimes({"above": (Gt(a, b, evaluate=False), then), "below": (True, otherwise)})
"""
NAMES = ("x", "y", "p", "w")

FUNCTIONS = [
    "exp", "log", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan",
    "sinh", "cosh", "tanh", "asinh", "acosh", "atanh",
]  # fmt: skip
_UNARY = [
    *(f"{name}({{}})" for name in [*FUNCTIONS, "Abs", "exp", "log", "sqrt"]),
    "({})**2", "({})**3", "1/({})", "({} + 1)", "({} - 1)", "(1 - {})", "({}/3)", "(pi*{})",
    "Abs({})**R(7, 10)", "Abs({})**R(1, 3)", "Max(0, {})",
]  # fmt: skip
_BINARY = [
    *3 * ["({} + {})", "({} - {})", "({} - {})", "({}*{})", "({}/{})"],
    "Abs({})**({})", "atan2({}, {})", "Max({}, {})", "Min({}, {})", "({}*sign({}))",
]  # fmt: skip


def sympy_scope():
    scope = {}
    exec(_PREAMBLE, scope)
    return scope


def formula(chance, depth):
    if depth == 0:
        return chance.choice([*NAMES, *NAMES, "R(2)", "R(1, 10)"])
    kind, parts = chance.random(), [formula(chance, chance.randrange(depth)) for _ in range(3)]
    deep = formula(chance, depth - 1)
    if kind < 0.35:
        return chance.choice(_UNARY).format(deep)
    if kind < 0.55:  # the same function of two arguments that may be close
        function = chance.choice(_UNARY)
        return f"({function.format(f'({deep} + {parts[0]})')} - {function.format(deep)})"
    if kind < 0.6:
        return f"choose({deep}, {', '.join(parts)})"
    return chance.choice(_BINARY).format(*chance.sample([deep, parts[0]], 2))


def point(chance):
    def size():
        return 10 ** chance.uniform(*chance.choice([(-1, 1), (-1, 1), (-4, 3), (-12, 12)]))

    def near(value):
        return value * (1 + chance.choice([-1, 1]) * 10 ** -chance.uniform(1, 16))

    x = chance.choice([size(), size(), -size(), near(1), near(math.pi / 2)])
    y = chance.choice([size(), -size(), near(x), near(-x)])
    share = min(size(), chance.random())
    return (
        x,
        y,
        chance.choice([size(), size(), near(1), near(abs(x))]),
        chance.choice([share, 1 - share]),
    )


def cases(seed, count):
    chance = random.Random(seed)
    return [point(chance) for _ in range(count)]


def _choose(a, b, then, otherwise):
    return then if a > b else otherwise if a <= b else arb.nan()


def _strictly(function):
    return lambda *given: function(*given) if all(x.is_finite() for x in given) else arb.nan()


_ARB = {
    **{name: _strictly(operator.methodcaller(name)) for name in FUNCTIONS},
    "Abs": abs,
    "sign": _strictly(arb.sgn),
    "atan2": _strictly(arb.atan2),
    "Max": lambda a, b: _strictly(arb.max)(arb(a), arb(b)),
    "Min": _strictly(arb.min),
    "R": lambda top, bottom=1: arb(top) / bottom,
    "choose": _choose,
}


def reference(text, values, names=NAMES):
    """A ball of 70 good bits or more. None if there is no value, or it cannot be had."""
    for bits in (200, 800, 4000):
        with ctx.workprec(bits):
            given = {name: arb(value) for name, value in zip(names, values, strict=True)}
            value = eval(text, _ARB | given | {"pi": arb.pi()})
            if value.is_finite() and (value.is_zero() or value.rel_accuracy_bits() >= 70):
                return value
    return None
