"""An infinite ``Sum`` and any ``Product``, as nodes that print as their author wrote them."""

from __future__ import annotations

from typing import Any, ClassVar

import sympy as sp
from sympy.codegen.cfunctions import log1p
from sympy.core.cache import cacheit
from sympy.printing.precedence import PRECEDENCE

from ...errors import DerivationError
from .. import terms as t
from ..balls import TooLongError
from ..loops import Loop, put
from ..nodes import Cases, named, rebuild, walk
from ..terms import Term
from ..translation import Translator
from ..wording import latex, text
from .enclosing import opaque_term
from .parts import first_that_holds, opened, varies
from .tails import DivergenceError, SmoothTail, from_first, new_index, tail


class Total(Loop):
    """The limits are the first index and the last."""

    written: ClassVar[Any]
    """SymPy's class for it."""
    precedence = PRECEDENCE["Mul"] + 1

    def definition(self) -> sp.Expr:
        return self.written(self.body, (*self.unknowns, *self.limits))

    def over(self, body: sp.Expr) -> sp.Expr:
        """The sum of other terms over the same indices."""
        fresh = new_index(self.unknowns[0].name, self.limits[0], integer=True)
        return as_total(sp.Sum(put(body, self.unknowns[0], fresh), (fresh, *self.limits)))

    def _sympystr(self, printer: Any) -> str:
        body, *run = map(printer._print, (self.body, *self.unknowns, *self.limits))
        return f"{self.written.__name__}({body}, ({', '.join(run)}))"

    def _latex(self, printer: Any) -> str:
        body, n, first, last = map(printer._print, (self.body, *self.unknowns, *self.limits))
        body = rf"\left({body}\right)" if self.body.is_Add else body
        shown = rf"\{'sum' if self.written is sp.Sum else 'prod'}_{{{n}={first}}}^{{{last}}} {body}"
        # A factor that follows would seem to be inside, which only a sum can afford.
        return shown if self.written is sp.Sum else rf"\left[{shown}\right]"


class Unending(Total):
    """It is no loop of its own, but is lowered as a formula of several."""

    is_number = False  # SymPy would sum it whenever it wants a sign

    def lowered(self, *, for_floats: bool) -> sp.Expr:
        return _lowered(self, for_floats)

    def from_first(self, body: sp.Expr, n: sp.Symbol, first: sp.Expr, for_floats: bool) -> sp.Expr:
        raise NotImplementedError

    def as_term(self, translate: Translator) -> Term:
        def enclose(frame: Any, inner: Translator) -> Any:
            try:
                lowered = self.lowered(for_floats=False)
            except DerivationError as refusal:
                raise TooLongError(refusal.message) from None
            return frame.value(inner(lowered))

        return opaque_term(self, translate, enclose, self._defined)

    def _defined(self, translate: Translator) -> Term | None:
        return None


@cacheit
def _lowered(total: Unending, for_floats: bool) -> sp.Expr:
    """Each side must converge by itself."""
    (n,), (first, last), sides = total.unknowns, total.limits, []
    if last is sp.oo:
        sides.append((1, sp.S.Zero if first.is_infinite else first))
    if first is -sp.oo:
        sides.append((-1, sp.S.One if last.is_infinite else -last))
    try:
        parts = []
        for way, start in sides:
            k = new_index(n.name, start, integer=True)
            parts.append(total.from_first(put(total.body, n, way * k), k, start, for_floats))
    except DivergenceError as reason:
        pairing = f". If the two sides cancel, add the terms at {n.name} and -{n.name} in one Sum"
        raise DerivationError(f"{text(total)} {reason}{pairing * (len(sides) > 1)}") from None
    value = (sp.Add if total.written is sp.Sum else sp.Mul)(*parts)
    if for_floats or isinstance(value.as_independent(SmoothTail)[1], SmoothTail):
        return value
    # The sheet follows the twin, and is to say what the parts make.
    whole = total.func(total.args[0], opened(total.body, n), total.args[2])
    return named(total.written.__name__.lower() + "_total", value, rf"\left({latex(whole)}\right)")


class InfiniteSum(Unending):
    written = sp.Sum
    op = "sum"

    def __new__(cls, *args: sp.Basic) -> Any:
        return args[1] if args[1] == 0 else super().__new__(cls, *args)

    @property
    def like(self) -> sp.Expr:
        return self.body

    def from_first(self, body: sp.Expr, n: sp.Symbol, first: sp.Expr, for_floats: bool) -> sp.Expr:
        """A finite sum, as over several loads, goes outside, so that its waves are in sight."""
        body = opened(body, n)
        for factor in sp.Mul.make_args(body):
            if isinstance(factor, sp.Sum) and varies(factor, n):
                if not varies(sp.Tuple(*factor.limits), n):
                    others = sp.Mul(*(x for x in sp.Mul.make_args(body) if x != factor))
                    inner, runs = _with_fresh_indices(factor)
                    return sp.Sum(self.from_first(others * inner, n, first, for_floats), *runs)
        return from_first(body, n, first, for_floats=for_floats)

    def _defined(self, translate: Translator) -> Term:
        return translate(rebuild(self, lambda x: x.definition() if type(x) is InfiniteSum else x))

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self.over(self.body.diff(symbol))


def _with_fresh_indices(total: sp.Sum) -> tuple[sp.Expr, list[sp.Tuple]]:
    body, runs = total.function, list(total.limits)
    for place, (index, *_) in enumerate(total.limits):
        fresh = sp.Dummy(index.name, integer=True)
        body = put(body, index, fresh)
        runs = [*(put(run, index, fresh) for run in runs[:place]), *runs[place:]]
        runs[place] = sp.Tuple(fresh, *runs[place][1:])
    return body, runs


class Product(Total):
    written = sp.Product
    op = "product"

    @property
    def like(self) -> sp.Expr:
        count = self.limits[1] - self.limits[0] + 1
        power = count if count.is_Integer else sp.Dummy("count")
        return sp.Pow(self.body, power, evaluate=False)


class FiniteProduct(Product):
    runtime = "products.product"
    role = "factor"

    def as_term(self, translate: Translator) -> Term:
        """In sums, which proofs and evaluation know."""
        unknowns, factor = translate.binding(self.unknowns, self.body)

        def total(negative: Term, zero: Term, positive: Term) -> Term:
            body = t.by_sign(factor, negative, zero, positive)
            return t.bind("sum", unknowns, body, *map(translate, self.limits))

        size = total(t.elementary("log", -factor), t.ZERO, t.elementary("log", factor))
        sign = t.elementary("cos", t.PI * total(t.ONE, t.ZERO, t.ZERO))
        value = sign * t.elementary("exp", size)
        zeros = total(t.ZERO, t.ONE, t.ZERO)
        return t.by_sign(zeros, t.undefined("division by zero"), value, t.ZERO)

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        """With no division, since a factor may be zero."""
        (n,), (first, last) = self.unknowns, self.limits
        k = sp.Dummy(n.name, integer=True)
        before, after = (
            as_total(sp.Product(self.body, (n, *ends))) for ends in ((first, k - 1), (k + 1, last))
        )
        slope = put(self.body.diff(symbol), n, k)
        return sp.Sum(before * slope * after, (k, first, last)) if slope != 0 else slope


class InfiniteProduct(Product, Unending):
    def from_first(self, body: sp.Expr, n: sp.Symbol, first: sp.Expr, for_floats: bool) -> sp.Expr:
        """The exponential of a sum of logarithms, with a sign for the factors that are negative."""
        x, body = new_index(n.name, first, real=True), opened(body, n)
        if any(_alternates(node, n) for node in walk(body)):
            k = new_index(n.name, sp.S.Zero, integer=True)
            pair = put(body, n, first + 2 * k) * put(body, n, first + 2 * k + 1)
            if not any(_alternates(node, k) for node in walk(pair)):
                return self.from_first(pair, k, sp.S.Zero, for_floats)
        factor = put(body, n, x)
        rise = _less_one(factor, x)
        shape = log1p(rise, evaluate=False)
        if factor.is_positive and rise.is_nonnegative:
            return sp.exp(tail(shape, x, first, for_floats=for_floats, rise=rise))
        is_near = sp.Gt(factor, sp.Rational(499, 1009), evaluate=False)
        size = first_that_holds((is_near, shape), (sp.true, sp.log(abs(factor))))
        value = sp.exp(tail(size, x, first, for_floats=for_floats, rise=rise))
        if factor.is_nonnegative:
            return value
        count = first_that_holds((sp.Lt(factor, 0, evaluate=False), 1), (sp.true, 0))
        return value * sp.cos(sp.pi * tail(count, x, first, for_floats=for_floats, rise=rise))

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self * self.over(self.body.diff(symbol) / self.body)


def _less_one(factor: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """In a form that does not cancel far out, if there is a plain one."""
    if isinstance(factor, Cases):
        return Cases.of((label, when, _less_one(x, n)) for label, when, x in factor.branches)
    top, bottom = factor.as_numer_denom()
    if factor.is_Add or not varies(bottom, n):
        return factor - 1
    return sp.expand(top - bottom, power_exp=False, power_base=False, log=False) / bottom


def _alternates(node: sp.Basic, n: sp.Symbol) -> bool:
    return bool(node.is_Pow and node.base == -1 and varies(node, n))


def as_total(node: sp.Basic) -> sp.Basic:
    """Our node for a ``Product``, or for a ``Sum`` with an infinite limit."""
    if not isinstance(node, sp.Sum | sp.Product):
        return node
    is_sum = isinstance(node, sp.Sum)
    if is_sum and not any(end.is_infinite for _, *ends in node.limits for end in ends):
        return node
    result = node.function
    for index, first, last in node.limits:
        if first is sp.oo or last is -sp.oo:
            raise DerivationError(f"{text(node)} runs backwards: give its lower limit first")
        is_unending = first.is_infinite or last.is_infinite
        if is_sum and not is_unending:
            result = sp.Sum(result, (index, first, last))
        elif result != (0 if is_sum else 1):
            # A product in reverse runs below its first limit.
            n = new_index(index.name, first if is_unending else -sp.oo, integer=True)
            kind = InfiniteSum if is_sum else InfiniteProduct if is_unending else FiniteProduct
            result = kind(sp.Tuple(n), put(result, index, n), sp.Tuple(first, last))
    return result


def with_totals(formula: sp.Basic) -> Any:
    return rebuild(formula, as_total)


def holds_series(constant: sp.Basic) -> bool:
    """Folding it into a float would take more digits than a slow series can give."""
    return any(isinstance(node, Unending | SmoothTail) for node in walk(constant))
