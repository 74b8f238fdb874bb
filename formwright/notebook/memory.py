"""Run generated files as a package that is on no disk and has no entry in ``sys.modules``."""

from __future__ import annotations

import builtins
import threading
import typing
from collections.abc import Mapping, Sequence
from importlib.util import resolve_name
from types import ModuleType, SimpleNamespace
from typing import Any

PACKAGE = "lambdified"
_RUNTIME, _OUR_RUNTIME = f"{PACKAGE}._runtime", "formwright.runtime"
# The real `overload` keeps every function that it sees, and so would keep the whole package.
_TYPING = SimpleNamespace(**vars(typing) | {"overload": lambda function: function})


class Package:
    """Its modules import through it, so it lives just as long as any of their functions."""

    def __init__(self, files: Mapping[str, str]) -> None:
        self._texts = {path.removesuffix(".py").replace("/", "."): files[path] for path in files}
        self._modules: dict[str, ModuleType] = {}
        self._builtins = vars(builtins) | {"__import__": self._import}
        self._lock = threading.RLock()

    def module(self, name: str) -> ModuleType:
        """It is run when it is first asked for. A name that has no text is a folder."""
        with self._lock:
            if name not in self._modules:
                module = self._modules[name] = ModuleType(name)
                vars(module).update(
                    __package__=name.rpartition(".")[0], __builtins__=self._builtins
                )
                try:
                    code = compile(self._texts.get(name, ""), f"<{name}>", "exec")
                    exec(code, vars(module))
                except BaseException:
                    del self._modules[name]
                    raise
            return self._modules[name]

    def _import(
        self,
        name: str,
        scope: Any = None,
        local_scope: Any = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> Any:
        if not level:
            is_typing = name == "typing" and fromlist
            return _TYPING if is_typing else __import__(name, scope, local_scope, fromlist)
        name = resolve_name("." * level + name, scope["__package__"])
        if f"{name}.".startswith(f"{_RUNTIME}."):
            return __import__(_OUR_RUNTIME + name.removeprefix(_RUNTIME), fromlist=fromlist)
        if name in self._texts:
            return self.module(name)
        return SimpleNamespace(**{each: self.module(f"{name}.{each}") for each in fromlist})
