"""A kernel: declared inputs, and an expression for each declared output."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from types import SimpleNamespace
from typing import Any

import sympy as sp

from ..errors import DerivationError, Place
from .borders import exact_but_for_borders
from .fields import Field, flattened
from .nodes import Node, as_sympy, exact, latex_name, substitute, walk
from .quantities import Choice, Input, Quantity
from .sequences import Listed, Sequential, Unrolling, passed
from .terms import NIL, Term, apply, compare, given
from .translation import Translator, function_of
from .wording import describe_range


@dataclass(frozen=True)
class Accuracy:
    """How a kernel's rounding error is measured, and how large it may be.

    Attributes
    ----------
    budget, reason
        The largest relative error. One wider than the default needs its reason.
    ill_conditioned
        For a result that, somewhere in the domain, magnifies a change in its inputs more than a
        hundredfold. There the budget grows in step with that condition number. It needs a reason.
    peak_over
        For a field that crosses zero: the input over whose range its peak is taken.
    scale
        For any other output that crosses zero: an expression to measure its error against.
    singular
        Expressions that vanish where a naive formula would be 0/0. Test points gather there.
    unguarded
        Why the kernel is to be computed as written, with no rewriting and no guard. Its budget
        then rests on ``formwright precision`` alone. It is for a form that was arranged by hand
        and measured, on which a worst-case bound would raise false doubts or cost too much.
    """

    budget: float = 1e-13
    reason: str = ""
    peak_over: Quantity | None = None
    scale: Mapping[Quantity, sp.Expr] = field(default_factory=dict)
    singular: tuple[sp.Expr, ...] = ()
    ill_conditioned: bool = False
    unguarded: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "scale", {key: exact(size) for key, size in self.scale.items()})


@dataclass(frozen=True)
class Requirement:
    """A condition on several inputs at once. The error reads "argument must be ``allowed``"."""

    argument: Input
    condition: Any
    allowed: str


@dataclass(frozen=True, eq=False)
class Kernel:
    """Call it with expressions to use its result in another kernel or in a claim."""

    module: str
    name: str
    doc: str
    inputs: tuple[Input, ...]
    outputs: Mapping[Quantity, sp.Expr]
    defaults: Mapping[str, Any]
    requires: tuple[Requirement, ...]
    satisfies: tuple[sp.Eq, ...]
    accuracy: Accuracy
    source: str
    place: Place
    serial: int = field(default_factory=itertools.count().__next__)
    odd_bases: tuple[sp.Expr, ...] = ()
    """What odd roots were taken of on the way to its formulas."""
    grouping: tuple[Field, ...] = ()
    """Which outputs are the entries of one result. It may be left out if none are."""

    @property
    def fields(self) -> tuple[Field, ...]:
        return self.grouping or tuple(Field(each, (), (each,)) for each in self.outputs)

    @property
    def full_name(self) -> str:
        return f"{self.module}.{self.name}"

    @property
    def formulas(self) -> list[sp.Basic]:
        """All that its code computes: outputs, defaults, the ends of ranges and requirements."""
        ends = [b.value for each in self.inputs if isinstance(each, Quantity) for b in each.bounds]
        conditions = [sp.sympify(rule.condition) for rule in self.requires]
        return [*self.outputs.values(), *self.defaults.values(), *ends, *conditions]

    def is_optional(self, each: Input) -> bool:
        """Whether the default is a formula, which the caller asks for with ``None``."""
        default = self.defaults.get(each.name)
        return isinstance(each, Quantity) and default is not None and not default.is_number

    def __call__(self, *positional: Any, **keywords: Any) -> Any:
        names = [each.name for each in self.inputs]
        given = dict(zip(names, positional, strict=False))
        if len(positional) > len(names) or not set(keywords) <= set(names) - set(given):
            raise DerivationError(f"{self.full_name} takes ({', '.join(names)})")
        given |= keywords
        values = {e.name: as_value(e, given[e.name]) for e in self.inputs if e.name in given}
        for name in names:
            if name not in values:
                if name not in self.defaults:
                    raise DerivationError(f"{self.full_name} needs a value for {name}")
                known = {key: exact_but_for_borders(value) for key, value in values.items()}
                values[name] = substitute(self.defaults[name], known)
        values |= passed(self.inputs, values, self.full_name)
        calls = {
            output: Call(_Reference(self), sp.Integer(index), *(values[n] for n in names))
            for index, output in enumerate(self.outputs)
        }
        results = {
            each.quantity.name: each.assembled([calls[entry] for entry in each.entries])
            for each in self.fields
        }
        return SimpleNamespace(**results) if len(results) > 1 else results.popitem()[1]


def as_value(each: Input, value: Any) -> Any:
    if isinstance(each, Sequential) and isinstance(value, list | tuple | sp.MatrixBase):
        return Listed(*map(as_sympy, flattened(value)[1]))
    if isinstance(value, sp.IndexedBase) and not isinstance(each, Sequential):
        raise DerivationError(f"{each} is one value, so pass it an entry such as {value}[i]")
    is_word = isinstance(each, Choice) and isinstance(value, str)
    return each.option(value) if is_word else as_sympy(value)


class _Reference(sp.Atom):
    """A kernel in the form that SymPy needs of an argument."""

    kernel: Kernel

    def __new__(cls, kernel: Kernel) -> _Reference:
        self: _Reference = super().__new__(cls)
        self.kernel = kernel
        return self

    def _hashable_content(self) -> tuple[str, int]:
        return self.kernel.full_name, self.kernel.serial

    def _sympystr(self, printer: Any) -> str:
        return self.kernel.full_name


class Call(Node):
    """One output of a kernel at given arguments."""

    @property
    def kernel(self) -> Kernel:
        reference: _Reference = self.args[0]
        return reference.kernel

    @property
    def index(self) -> int:
        return int(self.args[1])

    @property
    def output(self) -> Quantity:
        return list(self.kernel.outputs)[self.index]

    @cached_property
    def arguments(self) -> dict[str, sp.Expr]:
        pairs = zip(self.kernel.inputs, self.args[2:], strict=True)
        return {each.name: exact_but_for_borders(value) for each, value in pairs}

    def definition(self) -> sp.Expr:
        return substitute(self.kernel.outputs[self.output], self.arguments)

    def as_term(self, translate: Translator) -> Term:
        """It has no value where the kernel would raise an error."""
        inner, guards = _entered(self.kernel, tuple(map(translate, self.args[2:])))
        value = inner(self.kernel.outputs[self.output])
        for condition, reason in reversed(guards):
            value = given(condition, value, reason)
        return value

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self.definition().diff(symbol)

    def _sympystr(self, printer: Any) -> str:
        fields = self.kernel.fields
        picks = [f".{x.name}" * (len(fields) > 1) + at for x in fields for at in x.subscripts]
        arguments = ", ".join(map(printer._print, self.args[2:]))
        return f"{self.kernel.full_name}({arguments}){picks[self.index]}"

    def _latex(self, printer: Any) -> str:
        arguments = ", ".join(map(printer._print, self.args[2:]))
        call = rf"\text{{{self.kernel.name.replace('_', ' ')}}}\left({arguments}\right)"
        if self.output not in (each.quantity for each in self.kernel.fields):
            return f"{call}.{printer._print(self.output)}"
        return f"{call}.{latex_name(self.output.name)}" if len(self.kernel.outputs) > 1 else call


def calls_in(formulas: Iterable[sp.Basic]) -> list[Kernel]:
    """The kernels that they call at any depth, each after those that it calls."""
    direct = dict.fromkeys(node.kernel for node in walk(*formulas) if isinstance(node, Call))
    return list(dict.fromkeys(x for each in direct for x in (*calls_in(each.formulas), each)))


@lru_cache(maxsize=256)
def _entered(
    kernel: Kernel, arguments: tuple[Any, ...]
) -> tuple[Translator, list[tuple[Term, str]]]:
    """The translator for a kernel's formulas at these arguments, and what it asks of them."""
    kind = Unrolling if any(isinstance(each, tuple) for each in arguments) else Translator
    inner = kind({e.name: value for e, value in zip(kernel.inputs, arguments, strict=True)})
    guards = []
    for each, argument in zip(kernel.inputs, arguments, strict=True):
        if not isinstance(each, Quantity):
            continue
        reason = f"{kernel.full_name} needs {each} to be {describe_range(each)}"
        for value in argument if isinstance(argument, tuple) else [argument]:
            here = Translator({each.name: value}) if isinstance(each, Sequential) else inner
            for bound in each.bounds:
                slack = sp.S.Zero if bound.value.is_number else each.declared.slack
                guards.append((here(bound.holds_for(each, slack)), reason))
            if each.declared.integer:
                guards.append((compare(value, apply(function_of(sp.floor), [value]), NIL), reason))
    for rule in kernel.requires:
        reason = f"{kernel.full_name} needs {rule.argument} to be {rule.allowed}"
        guards.append((inner(sp.sympify(rule.condition)), reason))
    return inner, guards
