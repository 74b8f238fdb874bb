"""Inputs that hold any number of entries, such as layers, and the expressions that read them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp

from ..errors import DerivationError
from ..runtime.sequences import NO_SUCH_ENTRY
from . import terms as t
from .evaluation import NotNumericError
from .nodes import Node, substitute
from .quantities import Quantity
from .translation import Translator

# So many terms or steps are written out for the prover. More can only be evaluated.
MOST_UNROLLED = 12


class Extent(NamedTuple):
    """How many entries there are: the value of a symbol, if there is one, plus a surplus."""

    symbol: str
    surplus: int

    def __str__(self) -> str:
        return str((sp.Symbol(self.symbol) if self.symbol else 0) + self.surplus)


class Sequential(Quantity):
    """An input that was declared as an ``IndexedBase``. As a symbol it stands for any one entry."""

    extent: Extent
    examples: tuple[sp.Expr, ...]
    """Typical entries, if its author listed some."""

    def __new__(
        cls, extent: Extent, examples: tuple[sp.Expr, ...], **declaration: Any
    ) -> Sequential:
        self: Any = super().__new__(cls, **declaration)
        self.extent, self.examples = extent, examples
        return self  # type: ignore[no-any-return]

    @classmethod
    def of(cls, entry: Quantity, extent: Extent) -> Sequential:
        typical = entry.declared.typical
        examples = typical if isinstance(typical, tuple) else ()
        return cls._like(entry.but(typical=examples[0]) if examples else entry, extent, examples)

    @classmethod
    def _like(cls, entry: Quantity, *own: Any) -> Sequential:
        return cls(*own, **Quantity.__getnewargs_ex__(entry)[1])

    def but(self, **changes: Any) -> Sequential:
        return self._like(super().but(**changes), self.extent, self.examples)

    def __getnewargs_ex__(self) -> tuple[Any, dict[str, Any]]:
        return (self.extent, self.examples), super().__getnewargs_ex__()[1]

    def _hashable_content(self) -> Any:
        return (*super()._hashable_content(), *self.extent, str(self.examples))


def extent_of(base: sp.IndexedBase) -> Extent:
    if base.shape is None:
        return Extent(f"len({base.name})", 0)
    surplus, count = base.shape[0].as_coeff_Add()
    is_plain = surplus.is_Integer and (count.is_Symbol or (count == 0 and surplus > 0))
    if len(base.shape) != 1 or not is_plain:
        raise DerivationError(
            f"the shape of {base.name} must be one length, such as (n,), (n + 1,) or (3,), and not "
            f"{base.shape}: for a table, declare each column by itself"
        )
    return Extent(count.name if count.is_Symbol else "", int(surplus))


class Listed(Node):
    """A sequence that is written out, as it may be passed to a kernel."""

    def as_term(self, translate: Translator) -> Any:
        return tuple(map(translate, self.args))

    @property
    def like(self) -> sp.Expr:
        return sp.Add(*self.args, evaluate=False)

    @property
    def is_number(self) -> bool:
        return False

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _sympystr(self, printer: Any) -> str:
        return f"[{', '.join(map(printer._print, self.args))}]"

    def _latex(self, printer: Any) -> str:
        return rf"\left[{', '.join(map(printer._print, self.args))}\right]"


def _terms(sequence: sp.Expr, translate: Translator) -> Any:
    """A term for each entry, or the one term that stands for them all."""
    found: Any = translate(sequence)
    if sequence.is_Symbol and found is t.variable(sequence.name):
        raise NotNumericError(f"the sequence {sequence}, unless its entries are listed")
    return found


class Entry(Node):
    """``sequence[index]``. Any other value in place of the sequence stands for each of its entries."""

    def __new__(cls, sequence: sp.Expr, index: sp.Expr) -> Any:
        if isinstance(sequence, sp.IndexedBase):
            return sequence[index]
        if isinstance(sequence, Listed) and index.is_Integer and 0 <= index < len(sequence.args):
            return sequence.args[index]
        return super().__new__(cls, sequence, index) if is_sequence(sequence) else sequence

    @property
    def like(self) -> sp.Expr:
        return self.args[0]

    def as_term(self, translate: Translator) -> t.Term:
        entries, index = _terms(self.args[0], translate), translate(self.args[1])
        if isinstance(entries, t.Term):
            return entries
        found = t.undefined(NO_SUCH_ENTRY)
        for place, entry in reversed(list(enumerate(entries))):
            found = t.choose(t.compare(index, t.number(place), t.NIL), entry, found)
        return found

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        sequence, index = self.args
        if isinstance(sequence, Listed):
            return Entry(Listed(*(each.diff(symbol) for each in sequence.args)), index)
        return sp.S.Zero

    def _fact(self, name: str) -> bool | None:
        return getattr(self.args[0], f"is_{name}") if self.args[0].is_Symbol else None

    def _eval_is_finite(self) -> bool | None:
        return self._fact("finite")

    def _eval_is_extended_positive(self) -> bool | None:
        return self._fact("extended_positive")

    def _eval_is_extended_nonnegative(self) -> bool | None:
        return self._fact("extended_nonnegative")

    def _eval_is_integer(self) -> bool | None:
        return self._fact("integer")

    def _sympystr(self, printer: Any) -> str:
        return "{}[{}]".format(*map(printer._print, self.args))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = "{{{}}}_{{{}}}".format(*map(printer._print, self.args))
        return text if exp is None else f"{text}^{{{exp}}}"


class Length(Node):
    """The symbol in a sequence's shape, as (sequence, that symbol's name, the surplus)."""

    is_integer = True
    is_positive = True
    like = sp.S.One

    def __new__(cls, sequence: sp.Expr, name: sp.Basic, surplus: sp.Integer) -> Any:
        if isinstance(sequence, Listed):
            return len(sequence.args) - surplus
        if isinstance(sequence, sp.IndexedBase) and sequence.shape:
            return sequence.shape[0] - surplus
        return super().__new__(cls, sequence, name, surplus)

    @classmethod
    def of(cls, sequence: Sequential) -> sp.Expr:
        symbol, surplus = sequence.extent
        return cls(sequence, sp.core.symbol.Str(symbol), sp.Integer(surplus)) if symbol else sp.S(0)

    def as_term(self, translate: Translator) -> t.Term:
        return t.number(len(_terms(self.args[0], translate)) - int(self.args[2]))

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return sp.S.Zero

    def _sympystr(self, printer: Any) -> str:
        return str(self.args[1].name)

    def _latex(self, printer: Any) -> str:
        return str(printer._print(sp.Symbol(self.args[1].name)))


class Unrolling(Translator):
    """It writes out short sums, so that a claim about listed entries can be proved."""

    def _translate(self, node: sp.Basic) -> t.Term:
        if isinstance(node, sp.Sum):
            *inner, (index, *ends) = node.limits
            first, last = map(self, ends)
            if first.op == last.op == "number" and first.data.q == last.data.q == 1:
                if 0 <= (count := int(last.data - first.data) + 1) <= MOST_UNROLLED:
                    body = sp.Sum(node.function, *inner) if inner else node.function
                    scopes = (self._values | {index: first + done} for done in range(count))
                    return t.add(t.ZERO, *(Unrolling(scope)(body) for scope in scopes))
        return super()._translate(node)


def is_sequence(value: sp.Basic) -> bool:
    return isinstance(value, Sequential | Listed | sp.IndexedBase)


def count_of(sequence: sp.Basic) -> sp.Expr:
    """How many entries it has."""
    if isinstance(sequence, Sequential):
        return Length.of(sequence) + sequence.extent.surplus
    return Length(sequence, sp.core.symbol.Str(f"len({sequence})"), sp.S.Zero)


def everywhere(condition: Any, index: sp.Symbol, first: Any, last: Any) -> Any:
    """The condition that this one holds at every index."""
    fault = sp.Piecewise((0, condition), (1, True), evaluate=False)
    return sp.Le(sp.Sum(fault, (index, first, last)), 0, evaluate=False)


def for_each_entry(condition: Any, sequence: Sequential) -> Any:
    """The condition, in which the sequence stands for any one entry, for all of them."""
    index = sp.Dummy("i", integer=True)
    condition = substitute(condition, {sequence.name: Entry(sequence, index)})
    return everywhere(condition, index, 0, count_of(sequence) - 1)


def passed(inputs: Sequence[sp.Basic], values: dict[str, Any], callee: str) -> dict[str, Any]:
    """The values for a kernel's sequences, with a single number listed where its count is known."""
    sequences = [each for each in inputs if isinstance(each, Sequential)]
    found = {}
    for each in sequences:
        symbol, surplus = each.extent
        group = [x for x in sequences if x.extent.symbol == symbol]
        given = [x for x in group if is_sequence(values[x.name])]
        counts = {count_of(values[x.name]) - x.extent.surplus for x in given}
        counts = (counts | {sp.S.Zero} if not symbol else counts) or {sp.S.One}
        if len(counts) > 1:
            names = ", ".join(f"{x} has {x.extent}" for x in group)
            raise DerivationError(f"the lengths passed to {callee} need not fit together: {names}")
        count = counts.pop() + surplus
        if each not in given and count.is_Integer:
            found[each.name] = Listed(*[values[each.name]] * int(count))
        elif each not in given and each is group[0]:
            raise DerivationError(f"{callee} counts the entries of {each}, so pass it a sequence")
    return found
