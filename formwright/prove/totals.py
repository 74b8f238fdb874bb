"""Closed forms of sums and integrals. SymPy suggests one, and it is used only once it is proved."""

from __future__ import annotations

from functools import lru_cache
from typing import Protocol

import sympy as sp

from ..expressions import terms as t
from ..expressions.calculus import NoDerivativeError, derivative
from ..expressions.display import to_sympy
from ..expressions.evaluation import NotNumericError
from ..expressions.terms import NIL, NONNEGATIVE, POSITIVE, Term
from ..expressions.translation import Translator
from .budget import Budget, ask_sympy
from .domains import Demand
from .intervals import LINE
from .limits import limit
from .regions import Fact, Region

_MOST_WRITTEN_OUT = 64
_PLAIN = frozenset({"number", "variable", "pi", "add", "mul"})


class Judge(Protocol):
    budget: Budget

    def fresh(self, region: Region, is_whole: bool = False) -> tuple[Term, Region]: ...

    def holds(self, region: Region, condition: Term) -> bool: ...

    def meets(
        self, region: Region, term: Term, demand: Demand, premises: tuple[Term, ...] = ()
    ) -> bool: ...


def inside(x: Term, low: Term, high: Term, signs: t.Signs) -> Term:
    """That ``x`` lies between two limits, whichever is the lower."""
    orders = ((low, high), (high, low))
    return t.connect(
        "or",
        [t.connect("and", [t.compare(x, a, signs), t.compare(b, x, signs)]) for a, b in orders],
    )


def closed_form(judge: Judge, region: Region, node: Term) -> Term | None:
    unknown, body, low, high = node.args
    is_sum = node.op == "sum"
    if is_sum and all(end.op == "number" and end.data.q == 1 for end in (low, high)):
        if -1 <= high.data - low.data < _MOST_WRITTEN_OUT:
            counts = range(int(low.data.p), int(high.data.p) + 1)
            return t.add(*(t.replace(body, {unknown: t.number(n)}) for n in counts))
    if any("infinity" in end.ops and end.op != "infinity" for end in (low, high)):
        return None
    if any(each.op in t.BINDERS and unknown.data in each.free for each in t.subterms(body)):
        flat = _flattened(judge, region, node)
        return flat and closed_form(judge, region, flat)
    signs = tuple((name, region.box.get(name, LINE).signs) for name in sorted(node.free))
    hint = _suggestion(node, signs, region.integers)
    if hint is None:
        return None
    x, region = judge.fresh(region, is_sum)
    body, primitive = (t.replace(each, {unknown: x}) for each in (body, hint))
    start = low - 1 if is_sum else low
    if is_sum:
        step = t.compare(primitive - t.replace(primitive, {x: x - 1}), body, NIL)
        is_proved = judge.meets(
            region, primitive, "finite", (inside(x, start, high, NONNEGATIVE),)
        ) and _holds_where(judge, region, _is_a_term(x, low, high), step)
    else:
        is_proved = _is_primitive(judge, region, primitive, body, x, low, high)
    if not is_proved:
        return None

    def at(end: Term) -> Term | None:
        if end.op != "infinity":
            return t.replace(primitive, {x: end})
        found = limit(primitive, x, end, lambda condition: judge.holds(region, condition))
        return None if found is None or "infinity" in found.ops else found

    last, first = at(high), at(start)
    return last - first if last and first else None


def _flattened(judge: Judge, region: Region, node: Term) -> Term | None:
    """The node with a closed form for each sum and integral inside it."""
    unknown, body, low, high = node.args
    x, region = judge.fresh(region, node.op == "sum")
    body = t.replace(body, {unknown: x})
    ends = [
        (end, signs)
        for end, signs in ((low, NONNEGATIVE), (high, t.NONPOSITIVE))
        if end.ops <= _PLAIN
    ]
    if judge.holds(region, t.compare(high, low, NONNEGATIVE)):
        region = region.where(*(Fact(x - end, signs) for end, signs in ends))
    while inner := next(
        (each for each in t.subterms(body) if each.op in t.BINDERS and x.data in each.free), None
    ):
        value = closed_form(judge, region, inner) if inner.op in ("sum", "integral") else None
        if value is None:
            return None
        body = t.replace(body, {inner: value})
    return t.bind(node.op, [x], body, low, high)


def _is_a_term(x: Term, low: Term, high: Term) -> Term:
    """Reversed limits leave out both ends, as in SymPy."""
    forward = t.connect("and", [t.compare(x, low, NONNEGATIVE), t.compare(high, x, NONNEGATIVE)])
    backward = t.connect("and", [t.compare(x, high, POSITIVE), t.compare(low, x, POSITIVE)])
    return t.connect("or", [forward, backward])


def _holds_where(judge: Judge, region: Region, premise: Term, conclusion: Term) -> bool:
    return judge.holds(region, t.connect("or", [t.negation(premise), conclusion]))


def _is_primitive(
    judge: Judge, region: Region, primitive: Term, body: Term, x: Term, low: Term, high: Term
) -> bool:
    if any(n.op == "if" and x.data in n.args[0].free for n in t.subterms(primitive, body)):
        return False
    try:
        slope = derivative(primitive, x)
    except NoDerivativeError:
        return False
    within = inside(x, low, high, POSITIVE)
    return (
        judge.meets(region, body, "finite", (within,))
        and judge.meets(region, primitive, "smooth", (within,))
        and judge.meets(region, primitive, "finite", (inside(x, low, high, NONNEGATIVE),))
        and _holds_where(judge, region, within, t.compare(slope, body, NIL))
    )


@lru_cache(maxsize=256)
def _suggestion(
    node: Term, signs: tuple[tuple[str, t.Signs], ...], integers: frozenset[str]
) -> Term | None:
    """An antiderivative or a partial sum, as a term in the node's own unknown."""
    unknown, body, low, _ = node.args
    words = {POSITIVE: "positive", NONNEGATIVE: "nonnegative", t.NEGATIVE: "negative"}
    symbols = {
        name: sp.Symbol(name, **{words.get(each, "real"): True}, integer=name in integers or None)
        for name, each in signs
    }
    x = symbols[unknown.data] = sp.Dummy(real=True, integer=node.op == "sum" or None)

    def suggest() -> sp.Expr:
        function, index = to_sympy(body, symbols), sp.Dummy(integer=True)
        if node.op == "sum":
            return sp.summation(function.subs(x, index), (index, to_sympy(low, symbols), x))
        found = sp.integrate(function, x)
        # SymPy's own logarithms may be of negative numbers, which changes only the constant.
        new = found.atoms(sp.log) - function.atoms(sp.log)
        return found.xreplace({each: sp.log(each.args[0] ** 2, evaluate=False) / 2 for each in new})

    found = ask_sympy(suggest)
    if found is None or found.has(sp.Sum, sp.Integral):
        return None
    try:
        hint = Translator({x: unknown})(found)
    except NotNumericError:
        return None
    return hint if hint.free <= node.free | unknown.free else None
