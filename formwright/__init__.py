"""Turn governing equations into checked numerical code.

The public interface is the names listed here and `formwright.blocks`. The rest is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "Accuracy": "expressions.kernels",
    "Choice": "expressions.quantities",
    "FormwrightError": "errors",
    "Module": "declare.modules",
    "Paper": "declare.papers",
    "Quantity": "expressions.quantities",
    "Requirement": "expressions.kernels",
    "algebraic_root": "prove.numbers",
    "generate": "pipeline",
    "in_unit": "declare.stated_units",
    "load": "pipeline",
    "minimum": "expressions.minimum",
    "named": "expressions.nodes",
    "recurrence": "expressions.recurrences",
    "regimes": "expressions.nodes",
    "root": "expressions.roots",
    "unfold": "expressions.nodes",
}
__all__ = list(_HOMES)
# A file that star-imports this package keeps SymPy's lambdify and gradient, and the errors that it had.
_HOMES |= {
    "ConvergenceError": "notebook.function",
    "DomainError": "notebook.function",
    "gradient": "runtime.dual.gradient",
    "lambdify": "notebook.building",
}

if _TYPE_CHECKING:
    from .declare.modules import Module as Module
    from .declare.papers import Paper as Paper
    from .declare.stated_units import in_unit as in_unit
    from .errors import FormwrightError as FormwrightError
    from .expressions.kernels import Accuracy as Accuracy
    from .expressions.kernels import Requirement as Requirement
    from .expressions.minimum import minimum as minimum
    from .expressions.nodes import named as named
    from .expressions.nodes import regimes as regimes
    from .expressions.nodes import unfold as unfold
    from .expressions.quantities import Choice as Choice
    from .expressions.quantities import Quantity as Quantity
    from .expressions.recurrences import recurrence as recurrence
    from .expressions.roots import root as root
    from .notebook.building import lambdify as lambdify
    from .notebook.function import ConvergenceError as ConvergenceError
    from .notebook.function import DomainError as DomainError
    from .pipeline import generate as generate
    from .pipeline import load as load
    from .prove.numbers import algebraic_root as algebraic_root
    from .runtime.dual.gradient import gradient as gradient
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that a command which needs no SymPy does not wait for it."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return list(_HOMES)
