"""Intervals that hold every value that a term takes in a box."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce

from flint import arb, ctx, fmpq

from ..expressions import balls
from ..expressions.terms import Term, over_pi, subterms
from . import intervals as iv
from .budget import Budget
from .intervals import ABOVE_ZERO, LINE, Interval

Box = Mapping[str, Interval]

_UNIT = Interval(fmpq(-1), fmpq(1))
_COSTS = {"sin": 14, "cos": 14, "exp": 6, "log": 6, "atan": 6, "asin": 6, "radical": 6, "power": 3}
with ctx.workprec(iv.BITS):
    _PI = iv.around(arb.pi())
_QUARTER_TURN = iv.times(_PI, _UNIT._replace(low=fmpq(-1, 2), high=fmpq(1, 2)))


class Spans:
    """Called with a term, it bounds the values at those points of the box where there is one."""

    def __init__(self, box: Box, budget: Budget) -> None:
        self.box, self._budget = box, budget
        self._known: dict[Term, Interval] = {}

    def __call__(self, term: Term) -> Interval:
        with ctx.workprec(iv.BITS):
            return self._span(term)

    def _span(self, term: Term) -> Interval:
        found = self._known.get(term)
        if found is None:
            self._budget.spend(_COSTS.get(term.op, 1) + len(term.args))
            found = self._known[term] = self._compute(term)
        return found

    def _compute(self, term: Term) -> Interval:
        op, data = term.op, term.data
        if op == "number":
            return Interval(data, data)
        if op == "variable":
            return self.box.get(data, LINE)
        if op in ("add", "mul"):
            parts = map(self._span, term.args)
            return iv.shortened(reduce(iv.plus if op == "add" else iv.times, parts))
        if op in ("power", "radical"):
            return (iv.power if op == "power" else iv.radical)(self._span(term.args[0]), data)
        if op in ("sin", "cos"):
            turns = over_pi(term.args[0])
            x = self._span(turns) if turns else iv.times(self._span(term.args[0]), iv.inverse(_PI))
            return _sine(iv.plus(x, iv.point(fmpq(1, 2))) if op == "cos" else x)
        if op in ("exp", "log", "atan", "asin"):
            x = iv.meet(self._span(term.args[0]), {"log": ABOVE_ZERO, "asin": _UNIT}.get(op, LINE))
            image = {"exp": ABOVE_ZERO, "atan": _QUARTER_TURN}.get(op, LINE)
            if x.is_empty:
                return LINE
            return iv.rising(lambda end: balls.elementary_value(op, end), x, image)
        if op == "pi":
            return _PI
        if op == "algebraic":
            return iv.around(balls.real_roots(data[0], iv.BITS)[data[1]])
        return self._function(term) if op == "function" else LINE

    def _function(self, term: Term) -> Interval:
        function = term.data
        low, high = (None if end is None else fmpq(end) for end in function.image)
        domain = function.domain(term.args) or ()
        is_inside = function.trend or all(self._span(each).signs == {1} for each in domain)
        image = Interval(low, high, True, True) if is_inside else LINE
        if not function.is_rigorous:
            return image
        self._budget.spend(20 if len(term.args) == 1 or function.trend else 200)
        spans = [self._span(each) for each in term.args]
        if function.trend and all(each.is_point for each in spans[1:]):
            rest = [each.low for each in spans[1:]]
            found = iv.rising(lambda end: function.enclose(end, *rest) * function.trend, spans[0])
            return iv.meet(found if function.trend > 0 else iv.negative(found), image)
        if not all(each.is_point for each in spans) and (same := function.definition(term.args)):
            # It has no poles of its own if it divides by nothing, so it is valid throughout.
            own = set(subterms(same)) - set(subterms(*term.args))
            if not any(node.op == "power" and node.data < 0 for node in own):
                return iv.meet(self._span(same), image)
        if not all(each.is_bounded for each in spans):
            return image
        try:
            arguments = (x.low if x.is_point else arb(x.low).union(arb(x.high)) for x in spans)
            return iv.meet(iv.around(function.enclose(*arguments)), image)
        except (balls.NoValueError, balls.UnsureError):
            return image


def _sine(turns: Interval) -> Interval:
    """The sine of pi times an interval."""
    if turns.low is None or turns.high is None or turns.high - turns.low > 2:
        return _UNIT
    half = fmpq(1, 2)
    pieces = []
    # From k - 1/2 to k + 1/2 it rises if k is even, and falls if k is odd.
    for k in range(int((turns.low + half).floor()), int((turns.high + half).floor()) + 1):
        piece = iv.meet(iv.plus(turns, iv.point(-k)), Interval(-half, half))
        if not piece.is_empty:
            values = iv.rising(lambda end: balls.of_half_turns("sin", end), piece, _UNIT)
            pieces.append(iv.negative(values) if k % 2 else values)
    return reduce(iv.hull, pieces)
