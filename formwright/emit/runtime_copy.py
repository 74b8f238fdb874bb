"""The part of the runtime that a package's own files call for."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from .banner import banner

_RUNTIME = Path(__file__).resolve().parent.parent / "runtime"
# What is imported by its name when it is first needed: the higher rungs, and gradients.
_ON_DEMAND = ("wide.driver", "wide.effort", "near.driver", "exact.last_resort", "dual.gradient")
# A twin's helper is looked up in each of these by the name of its file.
_OTHER_NUMBERS = ("floats", "wide", "near", "dual")
_IMPORT = re.compile(r"^ *from \.+_runtime(?:\.([\w.]+))? import (\w+)", re.MULTILINE)
_BASE = re.compile(r'\bbase\("(\w+)"\)')  # how a rule for slopes names the helpers that it uses


def runtime_files(package: str, code: Iterable[str]) -> dict[str, str]:
    found = (f"{folder}.{name}" for text in code for folder, name in _IMPORT.findall(text))
    pending, needed = [*_ON_DEMAND, *found], set[str]()
    while pending:
        if (name := pending.pop().strip(".")) not in needed:
            needed.add(name)
            pending += [name.rpartition(".")[0], *_needs(name)]
    files = {}
    for name in sorted(needed & _sources().keys()):
        relative = _sources()[name].relative_to(_RUNTIME).as_posix()
        path = f"{package}/_runtime/{relative}"
        files[path] = banner(path, f"formwright/runtime/{relative}") + _text(name)
    return files


@cache
def _sources() -> dict[str, Path]:
    """By dotted name. A folder's is that of its ``__init__.py``."""
    return {
        ".".join(path.relative_to(_RUNTIME).with_suffix("").parts)
        .removesuffix("__init__")
        .strip("."): path
        for path in _RUNTIME.rglob("*.py")
    }


def _text(name: str) -> str:
    return _sources()[name].read_text(encoding="utf-8")


@cache
def _needs(name: str) -> tuple[str, ...]:
    """Some of them name a function, which leads on to its file."""
    if name not in _sources():
        return ()
    folder, _, file = name.rpartition(".")
    others = [f"{each}.{file}" for each in _OTHER_NUMBERS if folder == "exact"]
    others += [f"exact.{each}" for each in _BASE.findall(_text(name))]
    return (*(each for each in others if each in _sources()), *_imports(name))


def _imports(name: str) -> Iterator[str]:
    home = ".".join(["runtime", *_sources()[name].relative_to(_RUNTIME).parts[:-1]])
    for node in ast.walk(ast.parse(_text(name))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = resolve_name("." * node.level + (node.module or ""), home)
            yield from (f"{base}.{each.name}".removeprefix("runtime") for each in node.names)
