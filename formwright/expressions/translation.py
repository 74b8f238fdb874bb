"""From SymPy to terms.

A node of ours says what it means through its ``as_term`` method.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache, reduce
from typing import Any

import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef, ArgumentIndexError
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

from ..errors import DerivationError
from . import terms as t
from .calculus import NoDerivativeError, derivative
from .decimals import as_meant
from .display import SIGNS, to_sympy
from .evaluation import NotNumericError
from .functions import DOMAINS, ENCLOSURES, IMAGES, TRENDS, estimate, example
from .special import defined, enclosure
from .terms import ONE, PI, ZERO, Function, Term, elementary, has_sign, number, radical

_serial = itertools.count()


def _exp(x: Term) -> Term:
    return elementary("exp", x)


def _log(x: Term, base: Term | None = None) -> Term:
    return elementary("log", x) / elementary("log", base) if base else elementary("log", x)


def _atan2(y: Term, x: Term) -> Term:
    steep = PI / 2 - elementary("atan", x / y)
    flat = elementary("atan", y / x)
    behind = t.choose(has_sign(y, t.NONNEGATIVE), flat + PI, flat - PI)
    return t.choose(has_sign(x, t.POSITIVE), flat, t.by_sign(y, steep - PI, behind, steep))


def _macaulay(x: Term, start: Term, order: Term) -> Term:
    impulse = _DEFINITIONS["DiracDelta"](x - start)
    bracket = t.choose(t.compare(x, start, t.NONNEGATIVE), t.raised(x - start, order), ZERO)
    return t.choose(has_sign(order, t.NEGATIVE), impulse, bracket)


def _extreme(signs: t.Signs) -> Callable[..., Term]:
    return lambda *args: reduce(lambda a, b: t.choose(t.compare(a, b, signs), a, b, True), args)


def floor(x: Term) -> Term:
    return t.apply(function_of(sp.floor), [x])


_DEFINITIONS: dict[str, Callable[..., Term]] = {
    "exp": _exp,
    "log": _log,
    "expm1": lambda x: _exp(x) - 1,
    "log1p": lambda x: _log(x + 1),
    "sin": lambda x: elementary("sin", x),
    "cos": lambda x: elementary("cos", x),
    "tan": lambda x: elementary("sin", x) / elementary("cos", x),
    "cot": lambda x: elementary("cos", x) / elementary("sin", x),
    "sec": lambda x: elementary("cos", x) ** -1,
    "csc": lambda x: elementary("sin", x) ** -1,
    "sinc": lambda x: t.choose(has_sign(x, t.NIL), ONE, elementary("sin", x) / x),
    "atan": lambda x: elementary("atan", x),
    "asin": lambda x: elementary("asin", x),
    "acos": lambda x: PI / 2 - elementary("asin", x),
    "acot": lambda x: t.choose(has_sign(x, t.NIL), PI / 2, elementary("atan", x**-1)),
    "asec": lambda x: PI / 2 - elementary("asin", x**-1),
    "acsc": lambda x: elementary("asin", x**-1),
    "atan2": _atan2,
    "sinh": lambda x: (_exp(x) - _exp(-x)) / 2,
    "cosh": lambda x: (_exp(x) + _exp(-x)) / 2,
    "tanh": lambda x: 1 - (_exp(x * 2) + 1) ** -1 * 2,
    "coth": lambda x: (_exp(x * 2) - 1) ** -1 * 2 + 1,
    "sech": lambda x: (_exp(x) + _exp(-x)) ** -1 * 2,
    "csch": lambda x: (_exp(x) - _exp(-x)) ** -1 * 2,
    "asinh": lambda x: _log(x + radical(x**2 + 1, 2)),
    "acosh": lambda x: _log(x + radical(x**2 - 1, 2)),
    "atanh": lambda x: _log((x + 1) / (1 - x)) / 2,
    "acoth": lambda x: _log((x + 1) / (x - 1)) / 2,
    "asech": lambda x: _DEFINITIONS["acosh"](x**-1),
    "acsch": lambda x: _DEFINITIONS["asinh"](x**-1),
    "log2": lambda x: _log(x, number(2)),
    "log10": lambda x: _log(x, number(10)),
    "exp2": lambda x: t.raised(number(2), x),
    "KroneckerDelta": lambda i, j: t.choose(t.compare(i, j, t.NIL), ONE, ZERO),
    "hypot": lambda x, y: radical(x**2 + y**2, 2),
    "Abs": lambda x: t.choose(has_sign(x, t.NONNEGATIVE), x, -x, True),
    "sign": lambda x: t.by_sign(x, -ONE, ZERO, ONE),
    "Heaviside": lambda x, middle: t.by_sign(x, ZERO, middle, ONE),
    "DiracDelta": lambda x, *_: t.given(has_sign(x, t.NONZERO), ZERO, "an impulse has no value"),
    "SingularityFunction": _macaulay,
    "Max": _extreme(t.NONNEGATIVE),
    "Min": _extreme(t.NONPOSITIVE),
    "ceiling": lambda x: -floor(-x),
    "frac": lambda x: x - floor(x),
    "Mod": lambda x, y: x - y * floor(x / y),
    "re": lambda x: x,
    "conjugate": lambda x: x,
    "UnevaluatedExpr": lambda x: x,
}


class Translator:
    """Called with a SymPy expression or condition, it gives the term.

    ``values`` gives terms for some symbols, by object or else by name. Any other symbol is the
    variable of its name. Raises ``NotNumericError`` at what has no meaning as a real number.
    """

    def __init__(self, values: Mapping[Any, Term] | None = None) -> None:
        self._values = dict(values or {})
        self._done: dict[sp.Basic, Term] = {}

    def __call__(self, node: sp.Basic) -> Term:
        if node not in self._done:
            self._done[node] = self._translate(node)
        return self._done[node]

    def binding(self, unknowns: Sequence[sp.Symbol], body: sp.Basic) -> tuple[list[Term], Term]:
        """New variables for ``unknowns``, and the body in terms of them."""
        fresh = [t.variable(f"?{next(_serial)}") for _ in unknowns]
        return fresh, Translator(self._values | dict(zip(unknowns, fresh, strict=True)))(body)

    def branches(self, branches: Sequence[tuple[Any, Any]]) -> Term:
        """The first value whose condition holds. A branch that cannot apply is not looked at."""
        if not branches:
            return t.undefined("no branch applies")
        (when, value), *rest = branches
        condition = self(when)
        if condition in (t.TRUE, t.FALSE):
            return self(value) if condition is t.TRUE else self.branches(rest)
        return t.choose(condition, self(value), self.branches(rest))

    def _translate(self, node: sp.Basic) -> Term:
        if hasattr(node, "as_term"):
            term: Term = node.as_term(self)
            return term
        if node.is_Symbol:
            found = self._values.get(node) or self._values.get(node.name)
            return found or t.variable(node.name)
        if (other := defined(node)) is not None:
            return self(other)
        if node.is_Atom or isinstance(node, sp.CRootOf):
            return _constant(node)
        if isinstance(node, Relational | BooleanFunction):
            return self._condition(node)
        if isinstance(node, sp.Contains) and isinstance(node.args[1], sp.Interval):
            return self(node.args[1].as_relational(node.args[0]))
        if isinstance(node, sp.Piecewise):
            return self.branches([(when, value) for value, when in node.args])
        if isinstance(node, sp.Sum | sp.Integral):
            return self._total(node)
        if isinstance(node, sp.Derivative | sp.Subs):
            return self._substituted(node)
        if not (node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sp.Function)):
            if type(node).__name__ not in _DEFINITIONS:
                raise NotNumericError(str(node))
        args = [self(each) for each in node.args]
        if node.is_Add or node.is_Mul:
            return t.add(*args) if node.is_Add else t.mul(*args)
        if node.is_Pow:
            if node.base is sp.E:
                return _exp(args[1])
            # Only an exponent that is written as a fraction makes an odd root.
            is_hidden = args[1].op == "number" and args[1].data.q > 1 and not node.exp.is_Rational
            return t.make("raise", args) if is_hidden else t.raised(*args)
        if isinstance(node, AppliedUndef):
            return t.apply(_unknown(node.func, (0,) * len(args)), args)
        if type(node).__module__.startswith("sympy.") and type(node).__name__ in _DEFINITIONS:
            return _DEFINITIONS[type(node).__name__](*args)
        return t.apply(function_of(type(node)), args)

    def _condition(self, node: Any) -> Term:
        if isinstance(node, Relational):
            signs = SIGNS[node.rel_op]
            if all(isinstance(side, sp.MatrixBase | sp.Tuple) for side in node.args):
                shapes = [getattr(side, "shape", len(side)) for side in node.args]
                entries = [
                    t.compare(self(a), self(b), t.NIL) for a, b in zip(*node.args, strict=False)
                ]
                equal = t.connect("and", entries) if shapes[0] == shapes[1] else t.FALSE
                return equal if signs == t.NIL else t.negation(equal)
            return _compared(self(node.lhs), self(node.rhs), signs)
        if isinstance(node, sp.Not):
            return t.negation(self(node.args[0]))
        if isinstance(node, sp.And | sp.Or):
            return t.connect(type(node).__name__.lower(), map(self, node.args))
        if isinstance(node, sp.Implies):
            return t.connect("or", [t.negation(self(node.args[0])), self(node.args[1])])
        # Stand-ins keep SymPy from deciding the relations while it rewrites the logic.
        stand_ins = [sp.Dummy() for _ in node.args]
        parts = dict(zip(stand_ins, map(self, node.args), strict=True))
        return Translator(parts)(node.func(*stand_ins).to_nnf(simplify=False))

    def _total(self, node: sp.Sum | sp.Integral) -> Term:
        *inner, outermost = node.limits
        if len(outermost) != 3:
            raise NotNumericError(str(node))
        body = node.func(node.function, *inner) if inner else node.function
        op = "sum" if isinstance(node, sp.Sum) else "integral"
        return t.bind(op, *self.binding(outermost[:1], body), *map(self, outermost[1:]))

    def _substituted(self, node: sp.Derivative | sp.Subs) -> Term:
        if isinstance(node, sp.Subs):
            values = dict(zip(node.variables, map(self, node.point), strict=True))
            return Translator(self._values | values)(node.expr)
        if not all(x.is_Symbol and order.is_Integer for x, order in node.variable_count):
            raise NotNumericError(str(node))
        # Symbols of one name are one variable.
        alike = {x: [s for s in node.expr.free_symbols if s == x or (s.name == x.name and not s.is_Dummy)]
                 for x in node.variables}  # fmt: skip
        fresh = {x: t.variable(f"?{next(_serial)}") for x in alike}
        inner = {symbol: fresh[x] for x, symbols in alike.items() for symbol in symbols}
        term = function = Translator(self._values | inner)(node.expr)
        try:
            for x in node.variables:
                term = derivative(term, fresh[x])
        except NoDerivativeError:
            raise NotNumericError(str(node)) from None
        return t.replace(t.needing(function, term), {fresh[x]: self(x) for x in alike})


def _compared(left: Term, right: Term, signs: t.Signs) -> Term:
    """A word that depends on a condition is compared branch by branch."""
    for one, other in ((left, right), (right, left)):
        if other.op == "word" and one.op == "if":
            when, *words = one.args
            then, otherwise = (_compared(word, other, signs) for word in words)
            cases = ((when, then), (t.negation(when), otherwise))
            return t.connect("or", [t.connect("and", case) for case in cases])
    return t.compare(left, right, signs)


def _constant(node: sp.Basic) -> Term:
    if node.is_Rational or node.is_Float:
        exact = as_meant(node) if node.is_Float else node
        return number(int(exact.p), int(exact.q))
    if isinstance(node, sp.CRootOf) and node.is_real:
        coefficients = tuple(int(c) for c in reversed(node.poly.all_coeffs()))
        return t.make("algebraic", data=(coefficients, int(node.index)))
    known = {
        sp.true: t.TRUE, sp.false: t.FALSE, sp.pi: PI, sp.E: _exp(ONE), sp.oo: t.INFINITY,
        -sp.oo: t.MINUS_INFINITY,
    }  # fmt: skip
    if node in (sp.EulerGamma, sp.Catalan):
        return t.make("function", (), _named_constant(node))
    if node in known:
        return known[node]
    if isinstance(node, sp.CRootOf) or node in (sp.I, sp.nan, sp.zoo):
        return t.undefined(f"{node} is not a real number")
    raise NotNumericError(str(node))


def _nothing(*_: Any) -> None:
    return None


def _anywhere(_: Sequence[Term]) -> list[Term]:
    return []


@cache
def _named_constant(node: sp.Basic) -> Function:
    enclose = arb.const_euler if node is sp.EulerGamma else arb.const_catalan
    return Function(str(node), enclose, _nothing, _nothing, _nothing, _anywhere, lambda: node)


def function_of(kind: Any) -> Function:
    return _function_of(kind)


@cache
def _function_of(kind: Any) -> Function:
    """What SymPy, or a building block, knows of a function."""

    def through(method: Callable[[Any], Any], args: Sequence[Term]) -> Term | None:
        stand_ins = [to_sympy(a) if a.op == "number" else sp.Dummy(real=True) for a in args]
        found = method(kind(*stand_ins, evaluate=False))
        if found is None or found.has(sp.Derivative, sp.Subs, sp.Sum):
            return None
        return Translator(dict(zip(stand_ins, args, strict=True)))(found)

    def slope(place: int, args: Sequence[Term]) -> Term | None:
        try:
            return through(lambda node: node.fdiff(place + 1), args)
        except (ArgumentIndexError, NotImplementedError, NotNumericError, DerivationError):
            return None

    @lru_cache(maxsize=1024)
    def special(args: tuple[Term, ...]) -> Term | None:
        is_block = hasattr(kind, "enclose")
        is_plain = all(a.op == "number" and a.data.height_bits() < 8 for a in args)
        if not (any(a.op == "number" and a.data <= 0 for a in args) if is_block else is_plain):
            return None
        # The eval of beta, for one, gives the same node back.
        return through(lambda node: None if (x := kind.eval(*node.args)) == node else x, args)

    @lru_cache(maxsize=1024)
    def definition(args: tuple[Term, ...]) -> Term | None:
        return through(kind.definition, args) if hasattr(kind, "enclose") else None

    def domain(args: Sequence[Term]) -> list[Term] | None:
        if hasattr(kind, "enclose"):
            found: list[Term] = kind.domain(*args)
            return found
        return DOMAINS[name](*args) if name in DOMAINS else None

    name = kind.__name__
    if hasattr(kind, "enclose"):
        enclose, trend, image = kind.enclose, kind.trend, kind.image
    else:
        enclose = ENCLOSURES.get(name) or getattr(kind, "ball", None) or enclosure(kind)
        trend = TRENDS.get(name, 0)
        image = IMAGES.get(name, (None, None))
    return Function(
        name, enclose or estimate(name), slope, lambda args: definition(tuple(args)),
        lambda args: special(tuple(args)),
        domain, kind, enclose is not None, trend, image,
    )  # fmt: skip


@cache
def _unknown(kind: Any, orders: tuple[int, ...]) -> Function:
    """A derivative of a function of which nothing is known. It is taken to be smooth."""

    def slope(place: int, args: Sequence[Term]) -> Term:
        raised = tuple(order + (index == place) for index, order in enumerate(orders))
        return t.apply(_unknown(kind, raised), args)

    shown = sp.Function(kind.__name__ + "'" * sum(orders))
    facts = kind._kwargs
    is_usual = set(facts) <= {"real", "positive", "nonnegative", "finite"} and all(facts.values())
    is_positive = "positive" in facts or "nonnegative" in facts
    enclose = example(kind.__name__, orders, is_positive) if is_usual else None
    return Function(
        shown.__name__,
        enclose,
        slope,
        _nothing,
        _nothing,
        _anywhere,
        shown,
        False,
        is_arbitrary=True,
    )
