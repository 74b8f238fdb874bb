"""The steps that lead from one form to equal ones: a rule applied, and the result simplified."""

from __future__ import annotations

import itertools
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
from .forms import RATIONAL, Form, below, region
from .rules import Rule
from .signs import Signs
from .workshop import Workshop

_FACTORING = "common denominator"
_CIRCULAR = ("sin", "cos", "tan", "cot")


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

    def in_place_of(self, old: Form, shop: Workshop) -> Form:
        """A condition that may have no value is tested only where those before it hold."""
        groups: list[list[Form]] = []
        for condition in self.conditions:
            if not groups or shop.signs.hazards(condition):
                groups.append([])
            groups[-1].append(condition)
        form = self.form
        for group in reversed(groups):
            when = shop.algebra.make("and", *group) if len(group) > 1 else group[0]
            form = shop.algebra.make("cases", when, form, old, data=("", ""))
        return form


@dataclass(frozen=True)
class _Use:
    rule: Rule
    part: Form
    bindings: Mapping[sp.Symbol, Form]
    times: int = 1
    rest: Form | None = None
    """If the part is a product: it is the pattern to the power ``times``, and this."""


class Moves:
    def __init__(self, shop: Workshop) -> None:
        self._shop, self._algebra = shop, shop.algebra

    def __call__(self, start: Candidate) -> Iterator[Candidate]:
        """The likeliest first, since the search may stop at any one."""
        atoms = [
            x for x in region(start.form)[::-1] if x.args and x.leaves and x.op not in RATIONAL
        ]
        yield from self._results(start, {})
        if any(map(self._shop.estimates.overflows, atoms)):
            yield from self._scalings(start, atoms)
            for table in rules.LEADING_EXPONENTIALS:
                if (uses := list(self._uses(table, atoms))) and (
                    applied := self._apply(start, uses)
                ):
                    yield replace(applied[0], form=self._merged(applied[0].form))
            yield from self._scaled_logarithms(start, atoms)
        for uses in self._plans(start.form, atoms):
            with suppress(ArithmeticError):
                if uses and (applied := self._apply(start, uses)):
                    yield from self._results(*applied)
        if not any(map(self._shop.estimates.overflows, atoms)):
            yield from self._scalings(start, atoms)

    def _plans(self, form: Form, atoms: Sequence[Form]) -> Iterator[list[_Use]]:
        first, *higher = rules.EXPANSIONS
        for use in self._products(form):
            others = [x for x in atoms if x.args[0] not in use.bindings.values()]
            yield [use, *self._uses([rules.VERSINE], others)]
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

    def _products(self, form: Form) -> Iterator[_Use]:
        for part, rule in itertools.product(region(form), rules.PRODUCTS):
            name = type(rule.pattern.args[0]).__name__
            pair = [base for base, n in part.factors if base.op == name and n == 1]
            if len(pair) == 2:
                bindings = {rules.a: pair[0].args[0], rules.b: pair[1].args[0]}
                yield _Use(rule, part, bindings, 1, self._without(part, pair))

    def _without(self, product: Form, bases: Sequence[Form]) -> Form:
        kept = [(base, n) for base, n in product.factors if base not in bases]
        return self._algebra.product(kept, product.coefficient)

    def _conjugates(self, form: Form) -> Iterator[list[_Use]]:
        """Each doubtful sum, parted into the terms that have a root as a factor and the rest."""
        for total in region(form):
            if total.op != "sum" or self._shop.estimates.penalty(total).max() < FULL_PENALTY:
                continue
            holds = {term: _roots_in(term) for term in _terms(total)}
            for root in dict.fromkeys(root for roots in holds.values() for root in roots):
                sides = [[x for x in _terms(total) if (root in holds[x]) == has] for has in (1, 0)]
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
            values[use.part] = new = fill(use.rule.replacement)
            if use.rest:
                values[use.part] = self._algebra.product([(new, use.times), (use.rest, 1)])
            start = replace(narrowed, rules=(*start.rules, use.rule.name))
        form = self._algebra.replace(start.form, values, only_region=not everywhere)
        # A sum or a product was itself the trouble, so it is not to come back.
        originals = {new: old for old, new in values.items() if old.op not in RATIONAL}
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
            if (merged := self._merged(form)) is not form:
                names = (*simple.rules, rules.PRODUCT_OF_EXPONENTIALS.name)
                yield replace(simple, form=merged, rules=names)

    def _merged(self, form: Form) -> Form:
        """With one exponential in each product that had several."""
        algebra = self._algebra
        if form.op not in RATIONAL or all(x.op != "exp" for x in region(form)):
            return form
        form = algebra.with_operands(form, list(map(self._merged, form.args)))
        flat = algebra.flattened(form)
        powers = [(base, n) for base, n in flat.factors if base.op == "exp"]
        if len(powers) < 2 and all(n > 0 for _, n in powers):
            return form
        exponent = self._shop.tidy(
            algebra.sum([algebra.scaled(base.args[0], n) for base, n in powers])
        )
        rest = self._without(flat, [base for base, _ in powers])
        if exponent is algebra.number(0):
            return rest
        return algebra.product([(rest, 1), (algebra.make("exp", exponent), 1)])

    def _scaled_logarithms(self, start: Candidate, atoms: Sequence[Form]) -> Iterator[Candidate]:
        """The logarithm of a sum, with an exponential taken out where that is the largest."""
        algebra, names = self._algebra, (*start.rules, rules.LOGARITHM_OF_SUM.name)
        for atom in (x for x in atoms if x.op == "log" and x.args[0].op == "sum"):
            terms = atom.args[0].args
            for largest in (
                x for term in terms for x, n in term.factors if (x.op, n) == ("exp", 1)
            ):
                shares = [
                    algebra.product([*x.factors, (largest, -1)], x.coefficient) for x in terms
                ]
                rest = algebra.sum(list(map(self._merged, shares)))
                new = algebra.sum([*largest.args, algebra.make("log", rest)])
                form = algebra.replace(start.form, {atom: new}, only_region=True)
                small = [x.args[0] for x in region(rest) if x.op == "exp"]
                tests = [
                    algebra.make("<=", algebra.number(0), algebra.scaled(x, -1)) for x in small
                ]
                if found := self._provided(replace(start, form=form, rules=names), tests):
                    yield replace(
                        found, positive=found.positive | set(atom.args)
                    )  # its hazard is in the new one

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

    def _quarter_turn(self, atom: Form, outputs: Sequence[Form]) -> Candidate | None:
        """For a tangent of 45 degrees and half an angle, a form in terms of what else is computed."""
        if atom.op in ("tan", "cot") and atom.leaves and (whole := self._whole_angle(atom)):
            sure = below(outputs, lambda x: () if x.op == "cases" else x.args)
            # A sine and a cosine are slow, unless they are of an input in degrees.
            is_quick = self._shop.estimates.is_in_degrees(self._algebra.function("cos", whole))
            table = rules.QUARTER_TURNS if is_quick else rules.QUARTER_TURNS[:1]
            for use in self._uses(table, [atom], sure):
                if (found := self._alone(use)) and not found.conditions:
                    return found
        return None

    def preparation(self, part: Form, outputs: Sequence[Form]) -> Candidate | None:
        """A form that is no better in itself, but in which other rules can find what cancels."""
        if part.op == "acos" and part.args[0].op in RATIONAL:
            return self._alone(_Use(rules.ARC_COSINE, part, {rules.a: part.args[0]}))
        for (base, n), rule in itertools.product(part.factors, rules.TURNED_SQUARES):
            if (
                n % 2 == 0
                and (bindings := _match(rule.pattern.base, base, {}))
                and self._whole_angle(base)
            ):
                return self._alone(_Use(rule, part, bindings, n // 2, self._without(part, [base])))
        return self._quarter_turn(part, outputs)

    def faint(self, total: Form) -> tuple[Form, Candidate] | None:
        """For a number and an exponential: the exponent, and their sum with no underflow."""
        if total.op != "sum" or len(total.args) > 2 or total.args[0].op != "number":
            return None
        (atom, n), *others = total.args[1].factors
        is_expm1 = n == 1 and total.args[0].coefficient == -total.args[1].coefficient
        if atom.op != "exp" or others or is_expm1 or not 0 < n <= 3:
            return None
        values = {atom: self._shop.fill(rules.FAINT.replacement, {rules.a: atom.args[0]})}
        form = self._algebra.replace(total, values, only_region=True)
        return atom.args[0], Candidate(form, rules=(rules.FAINT.name,))

    def _alone(self, use: _Use) -> Candidate | None:
        """The rule keeps its own function's domain. Its steps must keep that of the arguments."""
        applied = self._apply(Candidate(use.part), [use])
        arguments = map(Candidate, use.bindings.values())
        is_kept = applied and all(applied[0].keeps_hazards(x, self._shop.signs) for x in arguments)
        return applied[0] if applied and is_kept else None

    def openings(self, form: Form) -> list[Candidate]:
        """Forms to search from besides this one, which a search would take for no better."""
        found = [self._in_common_terms(form)]
        if form.op == "log":
            found += [self._alone(use) for use in self._uses([rules.LOGARITHM], [form])]
        return [each for each in found if each and each.rules]

    def _in_common_terms(self, form: Form) -> Candidate | None:
        """With the circular functions of one angle in terms of one another, so that they may cancel."""
        circular = [
            x for x in below([form], lambda x: x.operands) if x.op in _CIRCULAR and x.leaves
        ]
        sure, uses = below([form], lambda x: () if x.op == "cases" else x.args), []
        for tangent in (x for x in circular if x.op in ("tan", "cot") and x in sure):
            whole = self._whole_angle(tangent)
            for rule in rules.HALF_TANGENTS if whole else ():
                part = self._shop.fill(rule.pattern, {rules.a: tangent.args[0]})
                if part in circular and _match(rule.beside, tangent, {}):
                    uses.append(_Use(rule, part, {rules.a: tangent.args[0]}))
        if not uses:
            angles = {x.args[0] for x in circular if x.op in ("sin", "cos")}
            uses = list(self._uses(rules.QUOTIENTS, [x for x in circular if x.args[0] in angles]))
        applied = self._apply(Candidate(form), uses, everywhere=True)
        return applied[0] if applied else None

    def _whole_angle(self, atom: Form) -> Form | None:
        """The angle ``phi``, if this is a function of ``pi/4 + phi/2``."""
        if any(part.op == "sum" for part in region(*atom.args)):
            whole = self._shop.fill(rules.TWICE, {rules.a: atom.args[0]})
            if all(part.op != "sum" for part in region(whole)):
                return whole
        return None


def _match(
    pattern: Any, atom: Form, known: Mapping[sp.Symbol, Form]
) -> dict[sp.Symbol, Form] | None:
    if ("power" if pattern.is_Pow else type(pattern).__name__) != atom.op:
        return None
    found = dict(zip(pattern.args, atom.args, strict=True))
    is_consistent = all(known.get(symbol, form) is form for symbol, form in found.items())
    return {**known, **found} if is_consistent else None


def _terms(total: Form) -> list[Form]:
    """With those of an inner sum that has a root among them."""
    is_opened = {x: x.op == "sum" and any(map(_roots_in, x.args)) for x in total.args}
    return [term for x in total.args for term in (x.args if is_opened[x] else [x])]


def _roots_in(term: Form) -> list[Form]:
    """Its factors of which a power is simpler than they are."""
    parts = below([term], lambda x: x.args if x.op == "product" else ())
    return [x for x in parts if x.op in (*ROOTS, "sin", "cos")]


def _common_measure(numbers: Sequence[Fraction]) -> Fraction:
    top = math.gcd(*(each.numerator for each in numbers))
    return Fraction(top or 1, math.lcm(*(each.denominator for each in numbers)))
