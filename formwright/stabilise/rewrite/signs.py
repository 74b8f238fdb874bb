"""What the declared ranges prove of a form: its sign, and whether it is sure to have a value."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp
from flint import fmpq

from ...expressions import terms as t
from ...expressions.evaluation import NotNumericError
from ...expressions.quantities import Input, Quantity
from ...expressions.sequences import Entry
from ...expressions.translation import Translator
from ...prove import intervals as iv
from ...prove.budget import Budget
from ...prove.spans import Spans
from .exchange import ROOTS
from .forms import Algebra, Form, below

Hazard = tuple[str, Form]
"""A way to have no value over a whole region of inputs: what must hold, and of which form."""

_X = sp.Dummy("x", real=True)
_SPANNED = {
    name: getattr(sp, name)(_X)
    for name in ("exp", "log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "atan", "asin")
}
_POSITIVE = ("faint_exp", "expm1_ratio", "exp_tail", "log_ratio", "log1p_ratio")
_NOT_ANALYTIC = ("abs", "min", "max", "hypot", "cases")
_FROM_ZERO = ("sqrt", "log", "log_ratio")


class Signs:
    """Called with a form, it gives the signs that it may take where it has a value."""

    def __init__(
        self, algebra: Algebra, inputs: Sequence[Input], often_vanishes: Callable[[Form], bool]
    ) -> None:
        self._algebra, self._often_vanishes = algebra, often_vanishes
        self._box: dict[str, iv.Interval] = {}
        self._spans = Spans(self._box, Budget(10**12))  # the search has a budget of its own
        self._inputs = {each.name: each for each in inputs if isinstance(each, Quantity)}
        self._terms: dict[Form, t.Term] = {}
        self._signs: dict[Form, t.Signs] = {}
        self._hazards: dict[Form, frozenset[Hazard]] = {}
        # The second pass sees the ranges of the inputs on which a bound depends.
        for each in [*self._inputs.values()] * 2:
            self._box[each.name] = self._declared(each)

    def _declared(self, each: Quantity) -> iv.Interval:
        reach, spans = iv.LINE, Spans(dict(self._box), Budget(10**12))
        for bound in each.bounds:
            if not each.declared.slack or bound.value.is_Rational:
                try:
                    end, is_open = spans(Translator()(bound.value)), not bound.is_closed
                except NotNumericError:  # such as the length of a sequence
                    continue
                low = iv.Interval(end.low, None, end.low is not None and (is_open or end.low_open))
                high = iv.Interval(None, end.high, False, end.high is not None and is_open)
                reach = iv.meet(reach, low if bound.is_lower else high)
        return reach

    def __call__(self, form: Form) -> t.Signs:
        if form not in self._signs:
            self._signs[form] = self._spans(self._term(form)).signs
        return self._signs[form]

    def decide(self, condition: Form) -> bool | None:
        """Whether a ``<`` or a ``<=`` holds throughout the ranges, fails throughout, or neither."""
        left, right = map(self._term, condition.args)
        found = self._spans(right - left).signs
        wanted = t.POSITIVE if condition.op == "<" else t.NONNEGATIVE
        return True if found <= wanted else None if found & wanted else False

    def _term(self, form: Form) -> t.Term:
        if form not in self._terms:
            self._terms[form] = self._translate(form)
        return self._terms[form]

    def _translate(self, form: Form) -> t.Term:
        if form.op == "sum":
            return t.add(*map(self._term, form.args))
        if form.op in ("product", "number"):
            coefficient = t.number(fmpq(*form.coefficient.as_integer_ratio()))
            return t.mul(coefficient, *(self._term(base) ** n for base, n in form.factors))
        if form.op in ROOTS:
            return t.radical(self._term(*form.args), ROOTS[form.op])
        if form.op in _SPANNED:
            return Translator({_X: self._term(*form.args)})(_SPANNED[form.op])
        if form.op == "leaf" and (form.data.is_Symbol or form.data.is_NumberSymbol):
            return Translator()(form.data)
        name = f"?{form.serial}"
        if form.op in _POSITIVE or (form.op == "power" and self(form.args[0]) == t.POSITIVE):
            self._box[name] = iv.ABOVE_ZERO
        elif form.op == "leaf" and isinstance(form.data, Entry) and form.data.like.is_Symbol:
            self._box[name] = self._box.get(form.data.like.name, iv.LINE)
        elif form.op == "abs":
            inner = self._spans(self._term(*form.args))
            self._box[name] = iv.meet(iv.hull(inner, iv.negative(inner)), iv.FROM_ZERO)
        return t.variable(name)

    def hazards(self, form: Form) -> frozenset[Hazard]:
        """A form that is to take its place must have all of these too.

        A divisor that is analytic is none: it vanishes on a thin set, where a form that is equal
        around it and has a value gives the limit.
        """
        if form not in self._hazards:
            found = frozenset[Hazard]().union(*map(self.hazards, form.args))
            if form.op == "cases" and found:  # those of a branch hold only there
                found = frozenset([("has a value", form)])
            self._hazards[form] = found.union(self._own_hazards(form))
        return self._hazards[form]

    def _own_hazards(self, form: Form) -> list[Hazard]:
        if form.op in _FROM_ZERO:
            return [("not negative", form.args[0])] if -1 in self(form.args[0]) else []
        if form.op == "power":
            base = form.args[0]
            is_safe = -1 not in self(base) and (0 not in self(base) or not self._is_flat(base))
            return [] if is_safe else [("positive", base)]
        if form.op in ("asin", "acos", "atanh", "log1p_ratio") or self._is_opaque(form):
            return [("has a value", form)]
        divisors = [base for base, n in form.factors if n < 0]
        divisors += form.args if form.op in ("tan", "cot", "log") else []
        return [("not zero", x) for x in divisors if 0 in self(x) and self._is_flat(x)]

    def _is_opaque(self, form: Form) -> bool:
        return form.op == "leaf" and not (form.data.is_Symbol or form.data.is_NumberSymbol)

    def _is_flat(self, form: Form) -> bool:
        """Whether it might vanish over a whole region, or at inputs that have no neighbours."""
        parts = below([form])
        opaque = [part.data for part in parts if self._is_opaque(part)]
        # An entry varies as an input does, but two of one sequence may be the very same.
        sequences = {x.like for x in opaque if isinstance(x, Entry) and x.like.is_Symbol}
        if len(opaque) > sum(not x.is_integer for x in sequences):
            return True
        if any(part.op in _NOT_ANALYTIC for part in parts):
            return True
        return all(map(self._is_count, form.leaves)) or self._often_vanishes(form)

    def _is_count(self, form: Form) -> bool:
        is_input = form.op == "leaf" and form.data.is_Symbol
        each = self._inputs.get(form.data.name) if is_input else None
        return each is not None and each.declared.integer
