"""Read SymPy's indexed objects as the sequences among a kernel's inputs, and their entries."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import DerivationError
from ..expressions.kernels import Call, Requirement
from ..expressions.nodes import rebuild, substitute, variables, walk
from ..expressions.quantities import Bound, Input, Quantity
from ..expressions.sequences import (
    Entry,
    Length,
    Listed,
    Sequential,
    count_of,
    everywhere,
    extent_of,
)
from ..expressions.wording import describe_bound
from .hoisting import with_conditions_in_place
from .intake import as_declared

_SIGNS = ("positive", "negative", "nonnegative", "nonpositive", "integer")
_INDEX = sp.Dummy("i", integer=True)


def as_input(each: Any) -> Any:
    if isinstance(each, sp.IndexedBase):
        if not isinstance(each.label, Quantity):
            raise DerivationError(
                f"the sequence {each} is undeclared: make it IndexedBase(Quantity(...), shape=(n,))"
            )
        return Sequential.of(each.label, extent_of(each))
    if isinstance(each, Quantity) and isinstance(each.declared.typical, tuple):
        raise DerivationError(f"{each} lists typical entries, but is no IndexedBase")
    return each


class Indexing:
    """Called with a formula, it puts in the entries and the lengths of the inputs' sequences.

    ``inputs`` holds each under the name that formulas know it by.
    """

    def __init__(self, inputs: Mapping[str, Input]) -> None:
        self._inputs = inputs
        self._sequences = {name: x for name, x in inputs.items() if isinstance(x, Sequential)}
        self._counted = {x.extent.symbol: x for x in reversed(self._sequences.values())}

    def __call__(self, formula: Any) -> Any:
        formula = with_conditions_in_place(formula, self._inputs)
        if not isinstance(formula, sp.Basic) or not (self._sequences or _has_index(formula)):
            return formula
        lengths = {n: Length.of(x) for n, x in self._counted.items() if n not in self._inputs}
        found = substitute(rebuild(rebuild(formula, _by_an_entry), self._read), lengths)
        for node in walk(sp.Tuple(found)):
            for part in () if isinstance(node, Entry | Length | Call) else node.args:
                if part.is_Symbol and not part.is_Dummy and part.name in self._sequences:
                    raise DerivationError(f"{part} is a sequence: pick an entry, as in {part}[i]")
        return found

    def declared(self, formula: Any) -> Any:
        return as_declared(self(formula))

    def _read(self, node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Idx):
            return node.label
        if isinstance(node, Call):
            return node.func(*(self._whole(x) if _is_base(x) else x for x in node.args))
        if isinstance(node, MatrixElement) and isinstance(node.parent, sp.MatrixBase):
            columns = node.parent.T.tolist()
            return Entry(Listed(*(Entry(Listed(*x), node.i) for x in columns)), node.j)
        if not isinstance(node, sp.Indexed):
            return node
        if len(node.indices) != 1:
            raise DerivationError(f"{node} has several indices: declare each column by itself")
        sequence = self._whole(node.base) if _is_base(node.base) else Listed(*node.base)
        (index,) = node.indices
        return Entry(
            sequence, index + count_of(sequence) if index.is_Integer and index < 0 else index
        )

    def _whole(self, base: sp.IndexedBase) -> Sequential:
        if (sequence := self._sequences.get(base.name)) is None:
            raise DerivationError(
                f"{base} is indexed, so it must be among the inputs as an IndexedBase"
            )
        for fact in _SIGNS:
            if getattr(base, f"is_{fact}") and not getattr(sequence, f"is_{fact}"):
                raise DerivationError(f"the formula takes {base} as {fact}, but its range does not")
        return sequence

    def inputs(self) -> tuple[list[Input], list[Requirement]]:
        """The inputs, and what is asked of sequences that their constant ranges cannot say."""
        inputs, rules = [], list(self._counts())
        for each in self._inputs.values():
            for bound in each.bounds if isinstance(each, Quantity) else ():
                value = self.declared(bound.value)
                if isinstance(each, Sequential) and value.free_symbols:
                    entry = Entry(each, next(iter(self._indices(value)), _INDEX))
                    holds = Bound(bound.keyword, value).holds_for(entry, each.declared.slack)
                    rules.append(Requirement(each, holds, f"{describe_bound(bound)} throughout"))
                    each = each.but(**_sign_alone(each, bound))
                elif value != bound.value:
                    each = each.but(**{bound.keyword: value})
            inputs.append(each)
        return inputs, rules

    def _counts(self) -> Iterator[Requirement]:
        """A length may be an input too."""
        for name, sequence in self._counted.items():
            if name in self._inputs:
                surplus = sequence.extent.surplus
                words = f"the number of entries in {sequence}" + f" less {surplus}" * bool(surplus)
                test = sp.Eq(self._inputs[name], Length.of(sequence), evaluate=False)
                yield Requirement(self._inputs[name], test, words)

    def requirement(self, rule: Requirement) -> Requirement:
        """One with a free index holds at each value of it for which all its entries exist."""
        condition = self.declared(rule.condition)
        for index in self._indices(condition):
            entries = [x for x in walk(condition) if isinstance(x, Entry)]
            shifts = [(x.args[0], x.args[1] - index) for x in entries if x.args[1].has(index)]
            if not all(shift.is_Integer for _, shift in shifts):
                raise DerivationError(
                    f"in a requirement an index must be as {index} or {index} + 1"
                )
            first = max(-shift for _, shift in shifts)
            last = sp.Min(*(count_of(sequence) - 1 - shift for sequence, shift in shifts))
            condition = everywhere(condition, index, first, sp.Max(last, first - 1))
        argument = self._sequences.get(rule.argument.name, rule.argument)
        return Requirement(argument, condition, rule.allowed)

    def _indices(self, formula: sp.Basic) -> list[sp.Symbol]:
        used = {s for x in walk(formula) if isinstance(x, Entry) for s in x.args[1].free_symbols}
        known = {each.name for each in self._inputs.values()}
        return [x for x in variables(formula) if x in used and x.name not in known]


def _sign_alone(sequence: Sequential, bound: Bound) -> dict[str, Any]:
    """In place of a bound, what SymPy has concluded from it."""
    if bound.is_lower and sequence.is_nonnegative:
        return {"above" if sequence.is_positive else "at_least": 0}
    return {bound.keyword: None}


def _by_an_entry(node: sp.Basic) -> sp.Basic:
    """SymPy can differentiate by an entry only while that is still its own object."""
    is_due = isinstance(node, sp.Derivative) and sp.Tuple(*node.variables).has(sp.Indexed)
    return node.doit(deep=False) if is_due else node


def _is_base(node: sp.Basic) -> bool:
    return isinstance(node, sp.IndexedBase)


def _has_index(formula: sp.Basic) -> bool:
    return any(isinstance(x, sp.Indexed | sp.IndexedBase | MatrixElement) for x in walk(formula))
