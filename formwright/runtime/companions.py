"""Keep a module's quick path and its twin in step with it, when a package is generated anew.

All three carry the same ``_EDITION``, which changes with any of their formulas.
"""

from __future__ import annotations

import sys
from importlib import reload
from types import ModuleType


def renew(name: str, edition: str) -> None:
    """Load again whatever was loaded for another edition of the module of this name."""
    package, _, module = name.rpartition(".")
    for folder in ("_floats", "mp"):
        loaded = sys.modules.get(f"{package}.{folder}.{module}")
        if loaded is not None and getattr(loaded, "_EDITION", edition) != edition:
            _reload(loaded)


def _reload(module: ModuleType) -> None:
    for name, called in list(vars(module).items()):
        if name.startswith("_module_"):
            _reload(called)
    reload(module)


def matching(companion: ModuleType, edition: str) -> ModuleType:
    if edition != companion._EDITION:
        package, _, name = companion.__name__.rsplit(".", 2)
        raise ImportError(f"{package}.{name} was generated anew while in use: reload it")
    return companion
