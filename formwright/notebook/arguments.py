"""The arguments of a lambdified function, as the inputs of a kernel."""

from __future__ import annotations

import keyword
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..declare.indexing import Indexing
from ..errors import DerivationError
from ..expressions.names import public_name
from ..expressions.nodes import variables, walk
from ..expressions.quantities import Choice, Input, Quantity
from ..expressions.sequences import Sequential, extent_of, is_sequence
from ..expressions.wording import text
from .formulas import plain_name, restated, with_own_indices

_SIGNS = {
    "positive": "above", "nonnegative": "at_least", "negative": "below", "nonpositive": "at_most",
}  # fmt: skip


def is_argument(value: Any) -> bool:
    return isinstance(value, sp.Symbol | AppliedUndef | sp.Derivative | sp.Indexed | sp.IndexedBase)


def fresh_name(wanted: str, taken: set[str]) -> str:
    """A name that is not among ``taken``, and now is."""
    name, count = wanted, 1
    while name in taken:
        count += 1
        name = f"{wanted}_{count}"
    taken.add(name)
    return name


class _Labelled(sp.Symbol):
    """An input in another's range, which messages call by the name that its user gave it."""

    label: str

    def __new__(cls, name: str, label: str) -> _Labelled:
        self: _Labelled = sp.Symbol.__xnew__(cls, name, real=True)
        self.label = label
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, Any]]:
        return (self.name, self.label), {}

    def _hashable_content(self) -> tuple[str, str]:
        return self.name, self.label

    def _sympystr(self, printer: Any) -> str:
        return self.label


class Arguments:
    """Each has a label for messages, a keyword for callers and a name for generated code.

    The three are the same wherever they can be. No name is made up that is among ``avoided``.
    """

    def __init__(self, symbols: Sequence[sp.Basic], avoided: Iterable[str]) -> None:
        self.symbols = list(symbols)
        self.labels = [text(each) for each in symbols]
        for place, each in enumerate(symbols):
            if each in symbols[:place]:
                raise DerivationError(f"{self.labels[place]} is among the arguments twice")
        taken, given = {*avoided, *self.labels}, set()
        self.keywords, self.names = [], []
        for label in self.labels:
            usable = _is_keyword_argument(label) and label not in given
            given.add(label)
            is_plain = usable and label == plain_name(label)
            name = label if is_plain else fresh_name(public_name(plain_name(label)), taken)
            self.names.append(name)
            self.keywords.append(label if usable else name)

    def place_of(self, symbol: sp.Basic, user: str) -> int:
        """As in a derivation, a symbol may stand for another of its name."""
        if symbol in self.symbols:
            return self.symbols.index(symbol)
        alike = [
            place
            for place, each in enumerate(self.symbols)
            if self.labels[place] == text(symbol)
            and not (each.is_Dummy or symbol.is_Dummy)
            and isinstance(each, Choice) == isinstance(symbol, Choice)
        ]
        if len(alike) != 1:
            raise DerivationError(f"{user} uses {text(symbol)}, which is not among the arguments")
        return alike[0]

    def put_in(self, expression: sp.Expr, values: Sequence[sp.Basic], user: str) -> sp.Expr:
        """The expression in ``values``, of which there is one for each argument."""
        compound = {
            x: sp.Dummy() for x in self.symbols if not isinstance(x, sp.Symbol | sp.IndexedBase)
        }
        for node in walk(expression) if compound else ():
            # Once q(t) is a mere symbol, its derivative would be zero.
            if isinstance(node, sp.Derivative) and not _is_given(node, compound):
                raise DerivationError(f"{user} uses {text(node)}, which is not among the arguments")
        sequences = {place: self._stand_in(place) for place in self._sequences}
        known = {
            label: sequences.get(place, self.symbols[place])
            for place, label in enumerate(self.labels)
        }
        expression = Indexing(known)(expression.xreplace(compound) if compound else expression)
        expression = with_own_indices(expression)
        found = {new: values[self.symbols.index(old)] for old, new in compound.items()}
        found |= {
            each: values[place] for place, each in sequences.items() if is_sequence(values[place])
        }
        found = {each: each for each in sequences.values()} | found
        for symbol in variables(expression):
            if symbol not in found:
                found[symbol] = values[self.place_of(symbol, user)]
        return restated(expression, found)

    @property
    def _sequences(self) -> list[int]:
        return [at for at, each in enumerate(self.symbols) if isinstance(each, sp.IndexedBase)]

    def _stand_in(self, place: int) -> Sequential:
        """A sequence with its sign alone. Its range may be a formula in the other arguments."""
        return Sequential.of(self._by_assumptions(place), extent_of(self.symbols[place]))

    def in_labels(self, expression: sp.Expr, user: str) -> sp.Expr:
        values = [
            each if isinstance(each, Choice) and name == label else _Labelled(name, label)
            for each, name, label in zip(self.symbols, self.names, self.labels, strict=True)
        ]
        return self.put_in(expression, values, user)

    def declared(self, place: int) -> Input:
        """The input with the range that its declaration or its assumptions give."""
        if place in self._sequences:
            base = self.symbols[place]
            return Sequential.of(self._declared(place, base.label), extent_of(base))
        return self._declared(place, self.symbols[place])

    def _declared(self, place: int, symbol: sp.Basic) -> Input:
        name, label = self.names[place], self.labels[place]
        if isinstance(symbol, Choice):
            return Choice(name, symbol.meaning, symbol.options)
        if symbol.is_real is False:
            raise DerivationError(f"{label} is declared not to be real, and kernels take reals")
        if isinstance(symbol, Quantity):
            user = f"the range of {label}"
            ends = {bound.keyword: self.in_labels(bound.value, user) for bound in symbol.bounds}
            renamed = {} if name == label else {"name": name, "dimension": _dimension_for(name)}
            return symbol.but(**ends, **renamed)
        return self._by_assumptions(place)

    def _by_assumptions(self, place: int) -> Quantity:
        symbol, name = self.symbols[place], self.names[place]
        facts = [fact for fact in _SIGNS if getattr(symbol, f"is_extended_{fact}")]
        ends: dict[str, Any] = {
            _SIGNS[fact]: 0 for fact in facts if symbol.is_zero or fact == facts[0]
        }
        return Quantity(name, "", _dimension_for(name), integer=bool(symbol.is_integer), **ends)

    def check_stand_ins(self, expression: sp.Expr, inputs: Sequence[Input]) -> None:
        """SymPy may have simplified with a sign that the argument of that name does not have."""
        for symbol in variables(expression):
            if symbol not in self.symbols and symbol.is_Symbol and symbol.name in self.labels:
                place = self.place_of(symbol, "the formula")
                for fact in (*_SIGNS, "integer"):
                    has = [getattr(x, f"is_{fact}") for x in (self.symbols[place], inputs[place])]
                    if getattr(symbol, f"is_{fact}") and not any(has):
                        raise DerivationError(
                            f"the formula takes {symbol} as {fact}, but the argument is not"
                        )

    def relabelling(self) -> Mapping[str, str]:
        pairs = zip(self.names, self.labels, strict=True)
        return {name: label for name, label in pairs if name != label}


def _dimension_for(name: str) -> str:
    """An input's name says whether it is an angle, and no later stage asks."""
    return "angle" if name.endswith("_deg") else "1"


def _is_given(slope: sp.Derivative, compound: Collection[sp.Basic]) -> bool:
    """Whether it is an argument, or else is of a formula in plain symbols."""
    return slope in compound or not slope.has(AppliedUndef, *compound)


def _is_keyword_argument(label: str) -> bool:
    is_name = label.isidentifier() and unicodedata.normalize("NFKC", label) == label
    return is_name and not keyword.iskeyword(label) and label != "__debug__"
