"""The light algebra in which formulas are rewritten. It changes nothing of its own accord."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

_ONE = Fraction(1)
RATIONAL = ("sum", "product")
_ODD, _EVEN = ("sin", "tan", "cot", "sinh", "tanh", "atan"), ("cos", "cosh", "sin_ratio", "abs")


@dataclass(frozen=True, eq=False)
class Form:
    """An operation on other forms. An ``Algebra`` makes equal forms one object.

    ===================  ========================================  ============================
    op                   args                                      data
    ===================  ========================================  ============================
    number                                                         Fraction
    leaf                                                           SymPy that is not looked into
    sum                  terms
    product              bases                                     coefficient, whole exponents
    cases                each condition but the last, then values  labels
    < <= == != and or    operands
    a function's name    operands
    ===================  ========================================  ============================
    """

    op: str
    args: tuple[Form, ...]
    data: Any
    serial: int
    """Its place in the order of making, which settles every choice between forms."""
    leaves: frozenset[Form]
    """The leaves below it that vary."""
    height: int

    @property
    def coefficient(self) -> Fraction:
        found: Fraction = self.data[0] if self.op == "product" else _ONE
        return self.data if self.op == "number" else found

    @cached_property
    def factors(self) -> list[tuple[Form, int]]:
        if self.op == "product":
            return list(zip(self.args, self.data[1], strict=True))
        return [] if self.op == "number" else [(self, 1)]

    @property
    def conditions(self) -> tuple[Form, ...]:
        return self.args[: len(self.args) // 2] if self.op == "cases" else ()

    @cached_property
    def operands(self) -> tuple[Form, ...]:
        """The parts that may be rewritten: all but conditions."""
        return self.args[len(self.conditions) :]


class Algebra:
    def __init__(self) -> None:
        self._forms: dict[Any, Form] = {}

    def make(self, op: str, *args: Form, data: Any = None) -> Form:
        key = (op, args, data)
        if (form := self._forms.get(key)) is None:
            leaves = frozenset[Form]().union(*(each.leaves for each in args))
            height = 1 + max((each.height for each in args), default=0)
            form = self._forms[key] = Form(op, args, data, len(self._forms), leaves, height)
            if op == "leaf" and data.free_symbols:
                object.__setattr__(form, "leaves", frozenset([form]))
        return form

    def number(self, value: int | Fraction) -> Form:
        return self.make("number", data=Fraction(value))

    def sum(self, terms: Sequence[Form]) -> Form:
        constant = sum(term.data for term in terms if term.op == "number")
        rest = sorted((term for term in terms if term.op != "number"), key=serial)
        parts = [self.number(constant), *rest] if constant or not rest else rest
        return parts[0] if len(parts) == 1 else self.make("sum", *parts)

    def product(self, factors: Iterable[tuple[Form, int]], coefficient: int | Fraction = 1) -> Form:
        """A base above the line is not cancelled against one below, for it may have no value."""
        powers: dict[tuple[Form, bool], int] = {}
        factors = list(factors)
        is_multiple = [n for factor, n in factors if factor.op != "number"] == [1]
        for factor, exponent in factors:
            parts = [(factor, 1)]
            if is_multiple or len(factor.factors) < 2:
                parts = factor.factors
                if factor.coefficient != 1:
                    coefficient *= factor.coefficient**exponent
            for base, inner in parts:
                key = (base, inner * exponent > 0)
                powers[key] = powers.get(key, 0) + inner * exponent
        pairs = sorted(((base, n) for (base, _), n in powers.items() if n), key=_by_base)
        if not pairs:
            return self.number(coefficient)
        bases, exponents = zip(*pairs, strict=True)
        if coefficient == 1 and exponents == (1,):
            return pairs[0][0]
        return self.make("product", *bases, data=(Fraction(coefficient), exponents))

    def scaled(self, form: Form, multiple: int | Fraction) -> Form:
        return self.product(form.factors, form.coefficient * multiple)

    def flattened(self, form: Form) -> Form:
        """With the factors of its factors as its own."""
        factors = [(base, n * m) for part, n in form.factors for base, m in part.factors]
        multiples = (part.coefficient**n for part, n in form.factors)
        return self.product(factors, form.coefficient * math.prod(multiples))

    def function(self, op: str, *args: Form) -> Form:
        if args[0].coefficient < 0 and op in _ODD + _EVEN:
            mirrored = self.make(op, self.scaled(args[0], -1))
            return self.scaled(mirrored, -1) if op in _ODD else mirrored
        return self.make(op, *args)

    def with_operands(self, form: Form, operands: Sequence[Form]) -> Form:
        if tuple(operands) == form.operands:
            return form
        if form.op == "sum":
            return self.sum(operands)
        if form.op == "product":
            return self.product(zip(operands, form.data[1], strict=True), form.coefficient)
        if form.op == "power" and operands[1].op == "number":
            operands = [operands[0], form.args[1]]  # a written fraction could make an odd root
        return self.make(form.op, *form.conditions, *operands, data=form.data)

    def replace(
        self, form: Form, values: Mapping[Form, Form], *, only_region: bool = False
    ) -> Form:
        new: dict[Form, Form] = {}
        for part in region(form) if only_region else below([form], lambda x: x.operands):
            operands = [new.get(each, each) for each in part.operands]
            is_kept = only_region and part.op not in RATIONAL
            new[part] = values.get(part) or (
                part if is_kept else self.with_operands(part, operands)
            )
        return new[form]

    def unnested(self, form: Form) -> Form:
        """With no branch that asks again what the branch around it has settled."""
        for outer in below([form], lambda x: x.operands):
            if outer.op == "cases":
                inner = below(outer.operands, lambda x: x.operands)
                same = [x for x in inner if x.conditions == outer.conditions]
                arms = [
                    self.replace(arm, {x: x.operands[place] for x in same})
                    for place, arm in enumerate(outer.operands)
                ]
                if same:
                    return self.unnested(
                        self.replace(form, {outer: self.with_operands(outer, arms)})
                    )
        return form


def serial(form: Form) -> int:
    return form.serial


def _by_base(factor: tuple[Form, int]) -> tuple[int, int]:
    return factor[0].serial, factor[1]


def below(
    roots: Iterable[Form], children: Callable[[Form], Iterable[Form]] = lambda form: form.args
) -> list[Form]:
    """The roots and all that they are made of, each after its parts."""
    pending = list(roots)
    found = set(pending)
    while pending:
        for child in children(pending.pop()):
            if child not in found:
                found.add(child)
                pending.append(child)
    return sorted(found, key=serial)


def region(form: Form) -> list[Form]:
    """Its sums and products, and the atoms of which they make it a rational function."""
    return below([form], lambda part: part.args if part.op in RATIONAL else ())
