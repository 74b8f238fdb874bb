"""The steps that lead from one form to equal ones: a rule applied, and the result simplified."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import sympy as sp

from . import rules
from .estimates import FULL_PENALTY
from .exchange import ROOTS
from .forms import RATIONAL, Algebra, Form, below, region
from .rules import Rule
from .signs import Signs
from .workshop import Workshop

_FACTORING = "common denominator"


@dataclass(frozen=True)
class Candidate:
    """A form that equals the one it came from, wherever its conditions hold."""

    form: Form
    conditions: tuple[Form, ...] = ()
    rules: tuple[str, ...] = ()
    positive: frozenset[Form] = frozenset()
    """The forms that the conditions, or the ranges, make positive."""

    def keeps_hazards(self, old: Candidate, signs: Signs) -> bool:
        """Whether it still has no value where the old had none. A square root may have cancelled."""
        kept = map(signs.hazards, (self.form, *self.conditions))
        lost = signs.hazards(old.form).difference(*kept)
        return all(need != "has a value" and form in self.positive for need, form in lost)

    def in_place_of(self, old: Form, algebra: Algebra) -> Form:
        if not (conditions := self.conditions):
            return self.form
        when = algebra.make("and", *conditions) if len(conditions) > 1 else conditions[0]
        return algebra.make("cases", when, self.form, old, data=("", ""))


@dataclass(frozen=True)
class _Use:
    rule: Rule
    part: Form
    bindings: Mapping[sp.Symbol, Form]


class Moves:
    def __init__(self, shop: Workshop) -> None:
        self._shop, self._algebra = shop, shop.algebra

    def __call__(self, start: Candidate) -> Iterator[Candidate]:
        """The likeliest first, since the search may stop at any one."""
        atoms = [x for x in region(start.form) if x.args and x.leaves and x.op not in RATIONAL]
        yield from self._results(start, {})
        for uses in self._plans(start.form, atoms):
            with suppress(ArithmeticError):
                if uses and (applied := self._apply(start, uses)):
                    yield from self._results(*applied)
        yield from self._scalings(start, atoms)

    def _plans(self, form: Form, atoms: Sequence[Form]) -> Iterator[list[_Use]]:
        first, *higher = rules.EXPANSIONS
        yield from ([use] for use in self._uses(first, atoms))
        yield from self._conjugates(form)
        yield from ([use] for use in self._uses(rules.DIFFERENCES, atoms, region(form)))
        yield from ([use] for use in self._uses(rules.OTHER_FORMS, atoms))
        if len(atoms) > 1:
            yield list(self._uses(first, atoms))
        for order in higher:
            for leaves in dict.fromkeys(atom.leaves for atom in atoms):
                yield list(self._uses(order, [x for x in atoms if x.leaves == leaves]))

    def _uses(
        self, table: Iterable[Rule], atoms: Sequence[Form], others: Sequence[Form] = ()
    ) -> Iterator[_Use]:
        for rule in table:
            for atom in atoms:
                if (bindings := _match(rule.pattern, atom, {})) is None:
                    continue
                if rule.beside is None:
                    yield _Use(rule, atom, bindings)
                for other in others if rule.beside is not None else ():
                    if other is not atom and (both := _match(rule.beside, other, bindings)):
                        yield _Use(rule, atom, both)

    def _conjugates(self, form: Form) -> Iterator[list[_Use]]:
        """Each doubtful sum, parted into the terms that have a root as a factor and the rest."""
        for total in region(form):
            if total.op != "sum" or self._shop.estimates.penalty(total).max() < FULL_PENALTY:
                continue
            holds = {term: _roots_in(term) for term in total.args}
            for root in dict.fromkeys(root for roots in holds.values() for root in roots):
                sides = [[x for x in total.args if (root in holds[x]) == has] for has in (1, 0)]
                if all(sides):
                    rule = rules.CONJUGATES[ROOTS.get(root.op, 2)]
                    for sign in (1, -1):
                        one, other = (
                            self._algebra.sum([self._algebra.scaled(x, k) for x in side])
                            for side, k in zip(sides, (sign, -sign), strict=True)
                        )
                        for a, b, turned in ((one, other, sign), (other, one, -sign)):
                            signed = replace(rule, replacement=turned * rule.replacement)
                            yield [_Use(signed, total, {rules.a: a, rules.b: b})]

    def _apply(
        self, start: Candidate, uses: Sequence[_Use], *, everywhere: bool = False
    ) -> tuple[Candidate, dict[Form, Form]] | None:
        """The rules put in as they stand, and what each replacement stands for."""
        shop, values = self._shop, {}
        for use in uses:
            fill = partial(shop.fill, bindings=use.bindings)
            if (narrowed := self._provided(start, map(fill, use.rule.given))) is None:
                return None
            values[use.part] = fill(use.rule.replacement)
            start = replace(narrowed, rules=(*start.rules, use.rule.name))
        form = self._algebra.replace(start.form, values, only_region=not everywhere)
        # A conjugate's sum was the trouble, so it is not to come back.
        originals = {new: old for old, new in values.items() if old.op != "sum"}
        return replace(start, form=form), originals

    def _provided(self, start: Candidate, conditions: Iterable[Form]) -> Candidate | None:
        for condition in conditions:
            if (holds := self._shop.signs.decide(condition)) is False:
                return None
            if condition.op == "<" and condition.args[0] is self._algebra.number(0):
                start = replace(start, positive=start.positive | {condition.args[1]})
            if not holds and (plain := self._shop.plainest(condition)) not in start.conditions:
                start = replace(start, conditions=(*start.conditions, plain))
        return start

    def _results(self, applied: Candidate, originals: Mapping[Form, Form]) -> Iterator[Candidate]:
        yield applied
        with suppress(ArithmeticError):
            form = self._shop.simplify(applied.form, originals)
            yield (simple := replace(applied, form=form, rules=applied.rules or (_FACTORING,)))
            yield from self._merged_exponentials(simple)

    def _merged_exponentials(self, start: Candidate) -> Iterator[Candidate]:
        algebra, factors = self._algebra, start.form.factors
        exponents = [algebra.scaled(base.args[0], n) for base, n in factors if base.op == "exp"]
        if len(exponents) > 1:
            merged = algebra.make("exp", self._shop.tidy(algebra.sum(exponents)))
            rest = [(base, n) for base, n in factors if base.op != "exp"]
            form = algebra.product([*rest, (merged, 1)], start.form.coefficient)
            yield replace(
                start, form=form, rules=(*start.rules, rules.PRODUCT_OF_EXPONENTIALS.name)
            )

    def _scalings(self, start: Candidate, atoms: Sequence[Form]) -> Iterator[Candidate]:
        """With all exponentials of multiples of an argument as powers of one, which is small."""
        algebra = self._algebra
        applied = self._apply(start, list(self._uses(rules.EXPONENTIALS, atoms)))
        assert applied is not None
        start = replace(applied[0], rules=(*start.rules, rules.PRODUCT_OF_EXPONENTIALS.name))
        groups: dict[Form, list[Form]] = {}
        for atom in region(start.form):
            if atom.op == "exp" and atom.leaves:
                groups.setdefault(algebra.product(atom.args[0].factors), []).append(atom)
        for sign in (-1, 1) if groups else ():
            values = {}
            for argument, members in groups.items():
                multiples = [each.args[0].coefficient for each in members]
                unit = sign * _common_measure(multiples)
                small = algebra.make("exp", algebra.scaled(argument, unit))
                for each, multiple in zip(members, multiples, strict=True):
                    if abs(multiple) <= 8 * abs(unit):
                        values[each] = algebra.product([(small, int(multiple / unit))])
            scaled = replace(start, form=algebra.replace(start.form, values, only_region=True))
            decays = algebra.make("<", algebra.number(0), algebra.scaled(next(iter(groups)), -sign))
            for result in self._results(scaled, {}):
                yield result
                if branched := self._provided(result, [decays]):
                    yield branched

    def other_forms(self, atom: Form) -> Iterator[Candidate]:
        """Those of a power or a logarithm that share their steps with its expansion."""
        for use in self._uses((rules.POWER, rules.LOGARITHM), [atom] if atom.leaves else []):
            if found := self._alone(use):
                yield found

    def quarter_turn(self, atom: Form, outputs: Sequence[Form]) -> Candidate | None:
        """For a tangent of 45 degrees and half an angle, a form that needs no branch."""
        if atom.op in ("tan", "cot") and atom.leaves and self._is_turned(*atom.args):
            sure = below(outputs, lambda x: () if x.op == "cases" else x.args)
            for use in self._uses(rules.QUARTER_TURNS, [atom], sure):
                if (found := self._alone(use)) and not found.conditions:
                    return found
        return None

    def _alone(self, use: _Use) -> Candidate | None:
        start = Candidate(use.part)
        applied = self._apply(start, [use])
        return applied[0] if applied and applied[0].keeps_hazards(start, self._shop.signs) else None

    def in_sines(self, form: Form) -> Candidate:
        """With no tangent of an angle whose sine or cosine it has, so that they may cancel."""
        angles = {x.args[0] for x in below([form]) if x.op in ("sin", "cos")}
        atoms = [x for x in below([form], lambda x: x.operands) if angles.intersection(x.args)]
        uses = list(self._uses(rules.QUOTIENTS, atoms))
        applied = self._apply(Candidate(form), uses, everywhere=True)
        return applied[0] if applied else Candidate(form)

    def _is_turned(self, angle: Form) -> bool:
        """Whether it is an eighth of a turn, more or less half of another angle."""
        return any(part.op == "sum" for part in region(angle)) and all(
            part.op != "sum" for part in region(self._shop.fill(rules.TWICE, {rules.a: angle}))
        )


def _match(
    pattern: Any, atom: Form, known: Mapping[sp.Symbol, Form]
) -> dict[sp.Symbol, Form] | None:
    if ("power" if pattern.is_Pow else type(pattern).__name__) != atom.op:
        return None
    found = dict(zip(pattern.args, atom.args, strict=True))
    is_consistent = all(known.get(symbol, form) is form for symbol, form in found.items())
    return {**known, **found} if is_consistent else None


def _roots_in(term: Form) -> list[Form]:
    """Its factors of which a power is simpler than they are."""
    parts = below([term], lambda x: x.args if x.op == "product" else ())
    return [x for x in parts if x.op in (*ROOTS, "sin", "cos")]


def _common_measure(numbers: Sequence[Fraction]) -> Fraction:
    top = math.gcd(*(each.numerator for each in numbers))
    return Fraction(top or 1, math.lcm(*(each.denominator for each in numbers)))
