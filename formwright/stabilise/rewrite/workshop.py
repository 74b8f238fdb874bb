"""The tools of one kernel's rewriting, and the work that they have done."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy as sp

from ...expressions.nodes import Named
from ...expressions.quantities import Input, Quantity
from ..operations import is_within_half_turn
from . import rules
from .estimates import FULL_PENALTY, Estimate, Estimates
from .exchange import ROOTS, Exchange, read_step
from .factoring import Memory, Relation, Ring
from .forms import RATIONAL, Algebra, Form, below, region
from .samples import ORDINARY, Samples
from .signs import Signs
from .simplifying import Simplifier

# What it costs, in additions, to work a doubtful point again.
REWORKING = 1600
# Users meet ordinary points more often than the samples do.
_COMMONER = 3
# Much of a step's error may never reach a result.
_FOR_A_STEP = 60
_MOST_DIVISORS, _FORMS_IN_A_STEP = 12, 8
_NO_DIGITS = 2.0**32


def score(cost: int, penalty: Any, reworking: int = REWORKING) -> int:
    """The time that all the sample points take, in arbitrary units."""
    return cost * FULL_PENALTY + reworking * int(
        penalty.sum() + _COMMONER * penalty[:ORDINARY].sum()
    )


class Workshop:
    def __init__(
        self, expressions: Sequence[sp.Expr], inputs: Sequence[Input], scales: Mapping[int, int]
    ) -> None:
        self._inputs, self._scales = inputs, scales
        self.algebra = Algebra()
        self.exchange = Exchange(self.algebra)
        samples = Samples(inputs)
        angles = [x.name for x in inputs if isinstance(x, Quantity) and is_within_half_turn(x)]
        estimates = partial(Estimates, samples, angles)
        samples.draw(lambda bound: estimates()(self.exchange.read(bound)).value)
        self.outputs = tuple(map(self.exchange.read, expressions))
        divisors = _divisors(self.outputs)
        samples.approach_zeros(lambda: [each.value for each in map(estimates(), divisors)])
        self.estimates = estimates()
        self.computed: set[Form] = set()
        """What the kernel computes as it now stands, so that a rule may use it for nothing."""
        self._other_work = 0
        self._factored: Memory = {}
        self._simplified: dict[Form, Form] = {}
        self._relations: dict[Form, Relation | None] = {}

    @cached_property
    def hopeful(self) -> Any:
        """All points but those with no real result, or one that underflows. No form helps there."""
        inside = ~np.any(list(map(self.estimates.underflows, self.outputs)), axis=0)
        for form in below(self.outputs, lambda x: () if x.op == "cases" else x.args):
            if form.op in ("sqrt", "log", "power", "asin", "acos", "atanh"):
                is_sure = self.estimates.penalty(form.args[0]) < FULL_PENALTY
                inside &= ~(is_sure & np.isnan(self.estimates(form).value))
        return inside

    @cached_property
    def signs(self) -> Signs:
        return Signs(self.algebra, self._inputs, self._often_vanishes)

    def _often_vanishes(self, form: Form) -> bool:
        """As ``sqrt(x**2 + 2 x + 1) - x - 1`` does, though it is made of smooth functions."""
        value, error = self.estimates(form)
        return bool(
            (np.abs(value) * _NO_DIGITS <= error)[:ORDINARY][np.isfinite(error[:ORDINARY])].sum()
            > 1
        )

    @property
    def work(self) -> int:
        """In steps of about a tenth of a millisecond."""
        return self.estimates.work + self._other_work

    def penalties(self, outputs: Sequence[Form]) -> list[Any]:
        """For each output, measured against its scale where that is larger."""
        found = list(map(self.estimates.penalty, outputs))
        for place, other in self._scales.items():
            (value, error), (scale, _) = map(self.estimates, (outputs[place], outputs[other]))
            found[place] = Estimate(np.maximum(np.abs(value), np.abs(scale)), error).penalty
        return found

    def survey(self, outputs: Sequence[Form]) -> None:
        """Count the work of a pass over a whole kernel."""
        self._other_work += len(below(outputs)) // _FORMS_IN_A_STEP

    def simplify(self, form: Form, originals: Mapping[Form, Form]) -> Form:
        """An equal form, which may have lost hazards. Raises ``ArithmeticError`` if it gives up."""
        ring = Ring(self._relation, self._factored)
        try:
            for atom in region(form):
                if atom.op == "sin":  # 1 - sin(a)**2 is to be known for a square
                    ring(self.algebra.make("cos", *atom.args))
            return Simplifier(self.algebra, self.estimates, self.signs, ring, originals)(form)
        finally:
            self._other_work += 1 + ring.work

    def tidy(self, form: Form, within: Callable[[Form], Form] = lambda form: form) -> Form:
        """The form or its simplification, whichever does better ``within`` a function."""
        if form not in self._simplified:
            self._simplified[form] = form
            with suppress(ArithmeticError):
                self._simplified[form] = self.simplify(form, {}) if form.op in RATIONAL else form
        cost, penalty = self.estimates.cost, self.estimates.penalty
        forms = map(within, (form, self._simplified[form]))
        return min(forms, key=lambda x: score(cost([x], self.computed), penalty(x), _FOR_A_STEP))

    def fill(self, template: Any, bindings: Mapping[sp.Symbol, Form]) -> Form:
        """A side or a condition of a rule, with forms in place of its symbols."""
        done: dict[Any, Form] = dict(bindings)

        def read(node: Any) -> Form:
            if node not in done:
                done[node] = step(node)
            return done[node]

        def step(node: Any) -> Form:
            if isinstance(node, Named):
                return self.tidy(read(node.value))
            if not isinstance(node, sp.Function) or node.args[0].is_Symbol:
                return read_step(self.algebra, node, read)
            first = node.args[0]

            def applied(x: Form) -> Form:
                return read_step(
                    self.algebra, node, lambda part: x if part is first else read(part)
                )

            return self.tidy(read(first.value if isinstance(first, Named) else first), applied)

        return read(template)

    def plainest(self, condition: Form) -> Form:
        """A test of a product's sign, less the factors whose signs are known."""
        zero, tested = condition.args
        if zero is not self.algebra.number(0):
            return condition
        sign, unknown = tested.coefficient, []
        for base, n in tested.factors:
            if (signs := self.signs(base)) in ({1}, {-1}):
                sign *= Fraction(min(signs)) ** n
            else:
                unknown.append((base, n))
        rest = self.algebra.product(unknown)
        sides = (zero, rest) if sign > 0 else (rest, zero)
        return self.algebra.make(condition.op, *sides) if sign else condition

    def _relation(self, atom: Form) -> Relation | None:
        if atom not in self._relations:
            found = (ROOTS[atom.op], atom.args[0]) if atom.op in ROOTS else None
            for rule in rules.SQUARES:
                if type(rule.pattern.base).__name__ == atom.op:
                    found = 2, self.fill(rule.replacement, {rules.a: atom.args[0]})
            self._relations[atom] = found
        return self._relations[atom]


def _divisors(outputs: Sequence[Form]) -> list[Form]:
    """The first few that are computed, and so may vanish where no input is special."""
    bases = [base for form in below(outputs) for base, n in form.factors if n < 0]
    factors = below(bases, lambda form: form.args if form.op == "product" else ())
    return [x for x in factors if x.args and x.leaves and x.op != "product"][:_MOST_DIVISORS]
