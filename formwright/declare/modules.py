"""A module gathers the steps, claims and kernels that become one generated file."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..errors import DerivationError, Place, calling_place
from ..expressions.decimals import Reading
from ..expressions.fields import flattened
from ..expressions.kernels import Accuracy, Kernel, Requirement, as_value
from ..expressions.nodes import exact as exact_expression
from ..expressions.quantities import Choice, Input, Quantity, check_name
from ..expressions.series.nodes import with_totals
from ..expressions.steps import in_steps
from .complex_formulas import with_real_parts
from .floats import readings_in
from .indexing import Indexing, as_input
from .intake import as_result
from .results import by_entry, field_of, single_outputs
from .validation import validate
from .watching import take_notes, take_numbers

Ranges = Mapping[sp.Symbol, tuple[Any, Any]]


@dataclass(frozen=True)
class Claim:
    statement: str
    conditions: tuple[Any, ...]
    over: Ranges
    exact: bool
    source: str
    place: Place
    mentioned: tuple[sp.Symbol, ...] = ()
    """The symbols that its author wrote, of which SymPy may have cancelled some."""
    odd_bases: tuple[sp.Expr, ...] = ()
    """What odd roots were taken of on the way to it."""
    numbers: tuple[Reading, ...] = ()
    """What its Floats were taken for."""
    typed: tuple[Reading, ...] = ()
    """Those that went into it, before SymPy did arithmetic on them."""


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    formulas: tuple[Any, ...]
    source: str


@dataclass(frozen=True, eq=False)
class Module:
    """One generated module, and its page in the formula book.

    Parameters
    ----------
    name, summary
        The module's name, and what it computes.
    source
        The work that it follows, by author and title.
    premises, leaves_out
        What the model assumes, and what it does not cover, a sentence each.
    """

    name: str
    summary: str
    source: str = ""
    premises: Sequence[str] = ()
    leaves_out: Sequence[str] = ()
    steps: list[Step] = field(default_factory=list, init=False, repr=False)
    claims: list[Claim] = field(default_factory=list, init=False, repr=False)
    kernels: dict[str, Kernel] = field(default_factory=dict, init=False, repr=False)
    numbers: list[Reading] = field(default_factory=list, init=False, repr=False)
    place: Place = field(default_factory=calling_place, init=False, repr=False)

    def __post_init__(self) -> None:
        check_name(self.name, "a module")
        for name in ("premises", "leaves_out"):
            if isinstance(getattr(self, name), str):
                object.__setattr__(self, name, [getattr(self, name)])

    def step(self, title: str, text: str, *formulas: Any, source: str = "") -> None:
        """Add a step of the argument to the formula book.

        A formula is an expression, a relation, or a pair that is shown as ``left = right``.
        A list of formulas shares one line.
        """
        _check_formula(formulas)
        self.numbers.extend(readings_in(formulas, only_short=True))
        self.steps.append(Step(title, inspect.cleandoc(text), formulas, source))

    def claim(
        self,
        statement: str,
        *conditions: Any,
        over: Ranges | None = None,
        exact: bool = True,
        source: str = "",
    ) -> None:
        """State that each condition holds. Generation stops unless it does.

        A condition is an ``Eq``, a ``Ne`` or an inequality, or several joined by ``&``, ``|``,
        ``~`` and ``Implies``. Each symbol ranges over ``over[symbol] = (low, high)``, ends
        included unless its declaration leaves them out, or else over its declared range. A proof
        is required, unless ``exact=False`` asks only for a search for a point at which it fails.
        """
        if not conditions or not all(
            isinstance(c, Boolean) and not c.is_Symbol for c in conditions
        ):
            raise DerivationError(
                f"the claim {statement!r} needs conditions such as Eq(a, b) or a <= b; "
                "Python's == compares the way two expressions are written, not their values"
            )
        stated = tuple(with_totals(with_real_parts(exact_expression(each))) for each in conditions)
        numbers, typed = readings_in(conditions, over), take_numbers()
        self.numbers.extend(numbers)
        parts = statement, stated, exact_ranges(over), exact, source, calling_place()
        self.claims.append(Claim(*parts, *take_notes(), numbers, typed))

    def kernel(
        self,
        name: str,
        doc: str,
        inputs: Sequence[Input | sp.IndexedBase],
        outputs: Mapping[Quantity, Any],
        *,
        defaults: Mapping[Input, Any] | None = None,
        requires: Sequence[Requirement] = (),
        satisfies: Sequence[sp.Eq] = (),
        accuracy: Accuracy | None = None,
        source: str = "",
    ) -> Kernel:
        """Declare a function to generate. The first paragraph of ``doc`` is its summary.

        An input that is a sequence is an ``IndexedBase`` of a Quantity, with a shape such as ``(n,)``.
        An output may be a ``Matrix``, an ``Array`` or a list, whose axes come after those of the cases.
        A default that is a formula in other inputs appears as ``None`` in the signature.
        ``satisfies`` lists governing equations in the inputs, the outputs and
        ``Derivative(output, input)``, into which ``formwright precision`` puts the twin.
        """
        check_name(name, "a kernel")
        if name in self.kernels:
            raise DerivationError(f"{self.name} already has a kernel called {name}")
        inputs = list(map(as_input, inputs))
        defaults = {as_input(each): value for each, value in (defaults or {}).items()}
        for each in [*inputs, *defaults]:
            if not isinstance(each, Quantity | Choice):
                raise DerivationError(f"the input {each} is undeclared: make it a Quantity")
        if not isinstance(outputs, Mapping) or not all(isinstance(o, Quantity) for o in outputs):
            raise DerivationError("outputs must map each result's Quantity to its expression")
        if len({each.name for each in inputs}) < len(inputs):
            raise DerivationError(f"{name} uses a name twice among its inputs or its outputs")
        indexed = Indexing({each.name: each for each in inputs})
        inputs, implied = indexed.inputs()
        given = {output: flattened(value) for output, value in outputs.items()}
        entries = {
            output: [as_result(indexed(x)) for x in parts] for output, (_, parts) in given.items()
        }
        fields = tuple(field_of(x, shape, entries[x], inputs) for x, (shape, _) in given.items())
        formulas = in_steps([formula for parts in entries.values() for formula in parts])
        self.numbers.extend(
            readings_in(outputs, defaults, satisfies, [x.condition for x in requires])
        )
        kernel = Kernel(
            module=self.name,
            name=name,
            doc=inspect.cleandoc(doc),
            inputs=tuple(inputs),
            outputs=single_outputs(fields, formulas),
            defaults={
                x.name: indexed.declared(as_value(x, value)) for x, value in defaults.items()
            },
            requires=tuple(map(indexed.requirement, [*implied, *requires])),
            satisfies=tuple(with_totals(exact_expression(each)) for each in satisfies),
            accuracy=by_entry(accuracy or Accuracy(), fields, indexed.declared),
            source=source,
            place=calling_place(),
            odd_bases=take_notes()[1],
            grouping=fields,
        )
        validate(kernel)
        self.kernels[name] = kernel
        return kernel


def _check_formula(formula: Any) -> None:
    if isinstance(formula, list | tuple):
        for part in formula:
            _check_formula(part)
    elif not isinstance(formula, sp.Basic | sp.MatrixBase | int | float):
        raise DerivationError(f"a step shows SymPy expressions, not {formula!r}")


def exact_ranges(over: Ranges | None) -> Ranges:
    ranges = {}
    for symbol, ends in (over or {}).items():
        if not isinstance(ends, tuple | list) or len(ends) != 2:
            raise DerivationError(f"the range of {symbol} must be a pair (low, high)")
        ranges[symbol] = (exact_expression(ends[0]), exact_expression(ends[1]))
    return ranges
