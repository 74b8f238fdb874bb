"""Keep all that is loaded of a package in step, when it is generated anew.

A module, its quick path and its twin carry the same ``_EDITION``, which changes with any of their
formulas.
"""

from __future__ import annotations

import os
import sys
from importlib import reload
from types import ModuleType

_Stamp = tuple[int, int, int]
_loaded_from: dict[str, _Stamp | None] = {}


def renew(name: str, edition: str) -> None:
    """The module of this name is being loaded. Load again whatever its files have left behind."""
    _loaded_from[name] = _stamp(name)
    for other in list(_loaded_from):  # its twin may call theirs
        if _stamp(other) not in (None, _loaded_from[other]):
            reload(sys.modules[other])
    package, _, module = name.rpartition(".")
    for folder in ("_floats", "mp"):
        loaded = sys.modules.get(f"{package}.{folder}.{module}")
        if loaded is not None and getattr(loaded, "_EDITION", edition) != edition:
            reload(loaded)


def _stamp(name: str) -> _Stamp | None:
    try:
        found = os.stat(vars(sys.modules[name])["__file__"])
    except (KeyError, OSError):  # it lives in memory or in an archive, or is gone
        return None
    return found.st_ino, found.st_mtime_ns, found.st_size


def matching(companion: ModuleType, edition: str) -> ModuleType:
    if edition != companion._EDITION:
        package, _, name = companion.__name__.rsplit(".", 2)
        raise ImportError(f"{package}.{name} was generated anew while in use: reload it")
    return companion
