"""A twin's own routines, given other globals so that they compute with wide numbers."""

from __future__ import annotations

from types import FunctionType, ModuleType
from typing import Any

from . import control, elliptic, library, minima, quartic, ratios, roots
from .conditions import Unknown
from .rows import Routine, branching

_HELPERS = {
    "control": control, "elliptic": elliptic, "minima": minima, "quartic": quartic,
    "ratios": ratios, "roots": roots,
}  # fmt: skip
# The copy is kept on the routine itself. A module's globals would outlast its reloading.
_COPY = "_wide_copy"


def widened(routine: Routine) -> Routine:
    if not hasattr(routine, _COPY):
        _widen_module(routine)
    copy: Routine = getattr(routine, _COPY)
    return copy


def _widen_module(entry: Routine) -> None:
    source, names = entry.__globals__, dict[str, Any]()
    copies = {}
    # After a reload, the entry may be one that the module no longer names.
    for name, value in [(entry.__name__, entry), *source.items()]:
        if isinstance(value, FunctionType) and value.__globals__ is source:
            names[name] = copies[value] = branching(FunctionType(value.__code__, names))
        else:
            names[name] = _stand_in(name, value)
    for routine, copy in copies.items():
        setattr(routine, _COPY, copy)


def _stand_in(name: str, value: Any) -> Any:
    if name == "mp":
        return library
    if name == "_Refusal":
        return Unknown
    if name == "_passed":
        return lambda _, *arguments: arguments
    if name.startswith("_module_"):
        return _Sibling(value)
    if callable(value):
        helpers = _HELPERS.get(getattr(value, "__module__", "").rpartition(".")[2])
        return getattr(helpers, getattr(value, "__name__", ""), _missing)
    return value


class _Sibling:
    """Looks a routine up when it is called, since its module may have been reloaded."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Routine:
        return widened(getattr(self._module, name))


def _missing(*_: Any) -> Any:
    raise Unknown
