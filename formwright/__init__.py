"""Turn governing equations into checked numerical code.

The public interface is the names listed here and `formwright.blocks`. The rest is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "Accuracy": "declare.kernels",
    "Choice": "declare.quantities",
    "FormwrightError": "errors",
    "Module": "declare.modules",
    "Paper": "declare.papers",
    "Quantity": "declare.quantities",
    "Requirement": "declare.kernels",
    "algebraic_root": "prove.numbers",
    "generate": "pipeline",
    "load": "pipeline",
    "minimum": "declare.minimum",
    "named": "declare.nodes",
    "regimes": "declare.nodes",
    "root": "declare.loops",
    "unfold": "declare.nodes",
}
__all__ = list(_HOMES)

if _TYPE_CHECKING:
    from .declare.kernels import Accuracy as Accuracy
    from .declare.kernels import Requirement as Requirement
    from .declare.loops import root as root
    from .declare.minimum import minimum as minimum
    from .declare.modules import Module as Module
    from .declare.nodes import named as named
    from .declare.nodes import regimes as regimes
    from .declare.nodes import unfold as unfold
    from .declare.papers import Paper as Paper
    from .declare.quantities import Choice as Choice
    from .declare.quantities import Quantity as Quantity
    from .errors import FormwrightError as FormwrightError
    from .pipeline import generate as generate
    from .pipeline import load as load
    from .prove.numbers import algebraic_root as algebraic_root
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that a command which needs no SymPy does not wait for it."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
