"""A twin's own routines, given other globals so that they compute with other numbers.

Each kind of number has a folder beside ``exact``. What a twin takes from ``exact/FILE.py`` is
found in that folder's ``FILE.py``, by the ``__module__`` and the ``__name__`` of the function.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from .errors import Refusal

Routine = Callable[..., Any]

_EXACT = f"{__package__}.exact."


@cache
def helper(folder: str, file: str, name: str) -> Routine | None:
    """The function, if there is one. Its file is imported now, and no sooner."""
    path = f"{__package__}.{folder}.{file}"
    try:
        return getattr(import_module(path), name, None)
    except ModuleNotFoundError as error:
        if not f"{path}.".startswith(f"{error.name}."):  # it is a library that the file needs
            raise
        return None


class Rebinding(NamedTuple):
    """Called with a twin's routine, it gives the copy that computes with the folder's numbers."""

    folder: str
    missing: Callable[[str, str], Routine]
    """What stands in for a helper that the folder lacks, from its file and its name."""
    refusal: Callable[..., Exception] = Refusal
    """What a failed range check raises."""
    wrap: Callable[[Routine], Routine] = lambda routine: routine

    def __call__(self, routine: Routine) -> Routine:
        # The copy is kept on the routine itself. A module's globals would outlast its reloading.
        if not hasattr(routine, f"_{self.folder}_copy"):
            self._copy_module(routine)
        copy: Routine = getattr(routine, f"_{self.folder}_copy")
        return copy

    def helper(self, file: str, name: str) -> Routine:
        return helper(self.folder, file, name) or self.missing(file, name)

    def _copy_module(self, entry: Routine) -> None:
        source, names = entry.__globals__, dict[str, Any]()
        copies = {}
        # After a reload, the entry may be one that the module no longer names.
        for name, value in [(entry.__name__, entry), *source.items()]:
            if isinstance(value, FunctionType) and value.__globals__ is source:
                names[name] = copies[value] = self.wrap(FunctionType(value.__code__, names))
            else:
                names[name] = self._stand_in(name, value)
        for routine, copy in copies.items():
            vars(copy)["original"] = routine
            setattr(routine, f"_{self.folder}_copy", copy)

    def _stand_in(self, name: str, value: Any) -> Any:
        if value is Refusal:
            return self.refusal
        if name.startswith("_module_"):
            return _Sibling(self, value)
        if isinstance(value, ModuleType) and value.__name__.startswith(_EXACT):
            return File(self.helper, value.__name__.removeprefix(_EXACT))
        if callable(value):
            file = getattr(value, "__module__", "").removeprefix(_EXACT)
            return lambda *arguments: self.helper(file, value.__name__)(*arguments)
        return value


class File:
    """Stands for a module of helpers, each of which is found when it is first asked for."""

    def __init__(self, find: Callable[[str, str], Routine], file: str) -> None:
        self._find, self._file = find, file

    def __getattr__(self, name: str) -> Routine:
        found = vars(self)[name] = self._find(self._file, name)
        return found


class _Sibling:
    """Looks a routine up when it is called, since its module may have been reloaded."""

    def __init__(self, rebinding: Rebinding, module: ModuleType) -> None:
        self._rebinding, self._module = rebinding, module

    def __getattr__(self, name: str) -> Routine:
        return self._rebinding(getattr(self._module, name))
