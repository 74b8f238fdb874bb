"""Seeded random formulas, rewritten, against the author's forms in plain mpmath."""

import operator
import random

import mpmath
import sympy as sp

from formwright import Quantity
from formwright.expressions.nodes import Cases, Named
from formwright.stabilise.rewrite.revising import rewrite

mp = mpmath.mp.clone()
mp.dps = 120

x = Quantity("x", "any")
y = Quantity("y", "positive", above=0)
z = Quantity("z", "a share", at_least=0, at_most=1)
INPUTS = [x, y, z]
FUNCTIONS = [sp.exp, sp.log, sp.sqrt, sp.cbrt, sp.sin, sp.cos, sp.tan, sp.atan, sp.asin]
FUNCTIONS += [
    sp.sinh,
    sp.cosh,
    sp.tanh,
    sp.cot,
    sp.Abs,
    sp.exp,
    sp.log,
    sp.sqrt,
    sp.acos,
    sp.atanh,
    sp.asinh,
]
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class OutOfReachError(Exception):
    """An argument is too large for the reference."""


def ratio(top, bottom):
    return top / bottom if bottom else mp.one


def even_tail(u, n):
    assert abs(u) <= 4
    return mp.fsum(u**k / mp.factorial(2 * k + n) for k in range(60))


HELPERS = {
    "Abs": abs,
    "Max": max,
    "expm1_ratio": lambda u: ratio(mp.expm1(u), u),
    "log_ratio": lambda u: ratio(mp.log(u), u - 1),
    "sin_ratio": lambda u: ratio(mp.sin(u), u),
    "even_tail": even_tail,
    "faint_exp": mp.exp,
}


def value(node, point):
    """Raises ``ZeroDivisionError`` at a pole, and ``ValueError`` outside a domain."""
    if isinstance(node, Named):
        return value(node.value, point)
    if isinstance(node, Cases):
        return next(value(v, point) for _, when, v in node.branches if value(when, point))
    if node.is_Atom:
        if node.is_Rational:
            return mp.mpf(node.p) / node.q
        return {sp.pi: +mp.pi, sp.E: +mp.e, sp.true: True, **point}[node]
    args = [value(each, point) for each in node.args]
    if isinstance(node, sp.And):
        return all(args)
    if node.is_Relational:
        return RELATIONS[node.rel_op](*args)
    if node.is_Add:  # what rounding leaves of an exact zero would pass for a divisor
        return (
            total if abs(total := mp.fsum(args)) > 1000 * mp.eps * max(map(abs, args)) else mp.zero
        )
    if node.is_Mul:
        return mp.fprod(args)
    if abs(args[-1]) > 1e15 or (abs(args[0]) > 1e15 and not node.is_Pow):
        raise OutOfReachError
    if node.is_Pow and node.exp.is_Rational and node.exp.q % 2 and args[0] < 0:
        return (-1) ** (node.exp.p % 2) * (-args[0]) ** args[1]
    name = "power" if node.is_Pow else type(node).__name__
    found = (HELPERS.get(name) or getattr(mp, name))(*args)
    if mp.im(found):
        raise ValueError
    if not mp.isfinite(found):
        raise ZeroDivisionError
    return found


def outcome(node, point):
    try:
        return value(node, point)
    except (ValueError, ZeroDivisionError, OutOfReachError) as error:
        return type(error)


def formula(rng, depth):
    if not depth:
        return rng.choice([x, y, z, x, y, z, sp.S.One, sp.S.Half, sp.Integer(2)])
    a, b, f = formula(rng, depth - 1), formula(rng, rng.randrange(depth)), rng.choice(FUNCTIONS)
    shapes = [
        lambda: a + b, lambda: a - b, lambda: a * b, lambda: a / b, lambda: f(a), lambda: a**b,
        lambda: f(a + b) - f(a), lambda: (f(a) - f(b)) / (a - b), lambda: (f(a) - a) / a,
        lambda: (1 - f(a)) / b, lambda: ((1 + a) ** b - 1) / a, lambda: sp.sqrt(a**2 + b) - a,
        lambda: (a - b) / (sp.sqrt(a) - sp.sqrt(b)), lambda: 1 / a - 1 / (a + b),
        lambda: (f(a) + b) ** 2 - f(a) ** 2 - 2 * b * f(a), lambda: sp.tan(sp.pi / 4 + a / 2) - 1,
        lambda: (sp.Abs(a) * b + a * b + sp.Abs(a) + a) / (sp.Abs(a) + a),
    ]  # fmt: skip
    return rng.choice(shapes)()


def points(rng):
    """Irregular, so that no divisor vanishes by chance, and then on the thin sets where some do."""
    for _ in range(12):
        sizes = [mp.mpf(rng.uniform(0.1, 3) * 10.0 ** rng.choice([0, 0, 0, -4, 1])) for _ in "xy"]
        yield False, {x: sizes[0] * rng.choice([-1, 1]), y: sizes[1], z: mp.mpf(rng.random())}
    for _ in range(8):
        choices = {x: [-2, -1, 0, 1, 2], y: [0.5, 1, 2], z: [0, 0.5, 1]}
        yield True, {each: mp.mpf(rng.choice(values)) for each, values in choices.items()}


def check(seed):
    """Whether the formula of this seed was rewritten."""
    rng = random.Random(seed)
    old = formula(rng, rng.choice([1, 2, 2, 3]))
    if old.has(sp.I, sp.zoo, sp.nan, sp.oo, -sp.oo, sp.re, sp.im, sp.arg, sp.AccumBounds):
        return False
    (new,) = rewrite([old], INPUTS).expressions
    for is_special, point in points(rng) if new is not old else ():
        before, after = outcome(old, point), outcome(new, point)
        if OutOfReachError in (before, after):
            continue
        if not isinstance(before, type):
            with mp.workdps(200):
                again = outcome(old, point)
            if isinstance(again, type) or abs(again - before) > 1e-60 * abs(again):
                continue  # rounding hid an exact zero
            assert not isinstance(after, type), (old, new, point)
            assert abs(after - before) <= 1e-40 * abs(before) + 1e-70, (old, new, point)
        elif not is_special:
            assert isinstance(after, type), (old, new, point)
        elif not isinstance(after, type) and abs(after) < 1e30:
            assert_is_limit(old, point, after, rng)
    return new is not old


def assert_is_limit(old, point, limit, rng):
    for _ in range(4):
        near = {each: at + mp.mpf(rng.uniform(-1, 1)) / 10**24 for each, at in point.items()}
        if 0 <= near[z] <= 1 and not isinstance(found := outcome(old, near), type):
            assert abs(found - limit) < 1e-2 * (1 + abs(limit)), (old, point, limit)


def test_a_rewritten_form_has_the_authors_values_and_no_others():
    assert sum(map(check, range(20))) >= 6
