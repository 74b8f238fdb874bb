"""A kernel's formulas and checks when some of its inputs are left to their default formulas.

A default goes in symbolically: rounding it first could cost digits that the formula keeps.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import sympy as sp

from ..expressions.kernels import Kernel
from ..expressions.nodes import substitute
from ..expressions.quantities import Input, Quantity
from ..expressions.wording import describe_range
from .integrals.ends import from_singular_ends
from .restating import restated
from .rewrite.bodies import MachineForm, machine_form


class Check(NamedTuple):
    condition: Any
    argument: str
    value: sp.Expr
    allowed: str
    bound: sp.Expr | None


@dataclass(frozen=True)
class Variant:
    kernel: Kernel
    omitted: Mapping[str, sp.Expr]

    def filled(self, expression: Any) -> Any:
        return restated(substitute(sp.sympify(expression), self.omitted))

    @cached_property
    def inputs(self) -> list[Input]:
        return [each for each in self.kernel.inputs if each.name not in self.omitted]

    @cached_property
    def outputs(self) -> list[sp.Expr]:
        return list(map(self.filled, self.kernel.outputs.values()))

    @cached_property
    def rewritten(self) -> MachineForm:
        """The outputs, and then the scales of their errors, which share their steps."""
        if self.kernel.accuracy.unguarded:
            return MachineForm(tuple(self.outputs), {})
        scales = map(self.filled, self.kernel.accuracy.scale.values())
        expressions = tuple(map(from_singular_ends, (*self.outputs, *scales)))
        names = [output.name for output in self.kernel.outputs]
        scaled = enumerate(self.kernel.accuracy.scale, len(names))
        try:
            return machine_form(
                expressions, self.inputs, {names.index(x.name): at for at, x in scaled}
            )
        except ZeroDivisionError:  # a default has made a divisor zero, so every case is a limit
            return MachineForm(expressions, {})

    @cached_property
    def checks(self) -> list[Check]:
        """The bounds that depend on other inputs, then the stated requirements."""
        stated = [
            Check(
                self.filled(r.condition), r.argument.name, self.filled(r.argument), r.allowed, None
            )
            for r in self.kernel.requires
        ]
        return [*self._computed_bounds(), *stated]

    def _computed_bounds(self) -> Iterator[Check]:
        for each in self.inputs:
            for bound in each.bounds if isinstance(each, Quantity) else ():
                if not bound.value.is_number:
                    here = replace(bound, value=self.filled(bound.value))
                    condition = here.holds_for(each, each.declared.slack)
                    allowed = describe_range(each, marked=bound)
                    yield Check(condition, each.name, each, allowed, here.value)


@lru_cache(maxsize=128)
def variant_of(kernel: Kernel, omitted: tuple[str, ...] = ()) -> Variant:
    defaults: dict[str, sp.Expr] = {}
    for name in omitted:
        defaults[name] = substitute(kernel.defaults[name], defaults)
    return Variant(kernel, defaults)
