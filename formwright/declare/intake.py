"""Read a formula as its author typed it, into the form that the later stages work on."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from ..expressions.borders import exact_but_for_borders
from ..expressions.integrals import as_integrated
from ..expressions.nodes import as_sympy, rewritten
from ..expressions.series.nodes import as_total
from .calculus import sifted, without_idle_impulses, worked_out
from .complex_formulas import with_real_parts
from .hoisting import with_conditions_held
from .objects import in_plain_form
from .unreadable import as_expression, refuse_objects, refuse_remains

# Each is given every node, children first, and returns the node itself unless it has a reading.
# What one returns is gone through again, so it may hold anything that an author could have typed.
_READINGS: tuple[Callable[[sp.Basic], sp.Basic], ...] = (
    in_plain_form,
    worked_out,
    without_idle_impulses,
    sifted,
    with_conditions_held,
    as_total,
    as_integrated,
)


def as_declared(formula: Any) -> Any:
    refuse_objects(as_sympy(formula))
    refuse_remains(declared := as_read(formula))
    return declared


def as_read(formula: Any) -> Any:
    return rewritten(with_real_parts(exact_but_for_borders(formula)), _READINGS)


def as_result(formula: Any) -> Any:
    return as_declared(as_expression(formula, "an output"))
