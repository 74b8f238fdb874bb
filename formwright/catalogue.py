"""A generated package as its metadata describes it. Nothing here imports SymPy."""

from __future__ import annotations

import difflib
import hashlib
import importlib
import importlib.util
import json
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from pathlib import Path
from types import ModuleType
from typing import Any

from .errors import FormwrightError

BUNDLED = "geoforms"
_FORMAT = 1


def suggestion(word: str, known: Iterable[str]) -> str:
    """`` Did you mean x?`` if one of the known words is close, and otherwise nothing."""
    close = difflib.get_close_matches(word[:100].casefold(), list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""


@dataclass(frozen=True, eq=False)
class KernelInfo:
    """One kernel: its metadata, and its code, which is imported on first use."""

    name: str  # "module.kernel"
    record: dict[str, Any] = field(repr=False)
    module_record: dict[str, Any] = field(repr=False)
    library: Library = field(repr=False)

    @property
    def function(self) -> Callable[..., Any]:
        return self._load("")

    @property
    def twin(self) -> Callable[..., Any]:
        return self._load("mp.")

    def _load(self, prefix: str) -> Callable[..., Any]:
        module, _, kernel = self.name.partition(".")
        code = importlib.import_module(f"{self.library.package.__name__}.{prefix}{module}")
        function: Callable[..., Any] = getattr(code, kernel)
        outputs = self.record["outputs"]
        return _flat(function, outputs) if any("index" in each for each in outputs) else function


def _flat(function: Callable[..., Any], outputs: list[dict[str, Any]]) -> Callable[..., Any]:
    """The function with each entry of a matrix as a result of its own, as the metadata has them."""
    names = [each.get("field", each["name"]) for each in outputs]
    fields = list(dict.fromkeys(names))

    @wraps(function)
    def flat(*positional: Any, **keywords: Any) -> Any:
        result = function(*positional, **keywords)
        found = dict(zip(fields, result if len(fields) > 1 else [result], strict=True))
        entries = tuple(
            _entry(found[name], each["index"]) if "index" in each else found[name]
            for name, each in zip(names, outputs, strict=True)
        )
        return entries if len(entries) > 1 else entries[0]

    return flat


def _entry(matrix: Any, index: list[int]) -> Any:
    entry = matrix[..., *index]
    return entry if entry.ndim else entry.item()


@dataclass(frozen=True)
class Library:
    """A generated package."""

    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @cached_property
    def modules(self) -> dict[str, dict[str, Any]]:
        paths = sorted((self.folder / "_metadata").glob("*.json"))
        return {path.stem: _read_metadata(path) for path in paths}

    @cached_property
    def kernels(self) -> dict[str, KernelInfo]:
        return {
            f"{module}.{name}": KernelInfo(f"{module}.{name}", record, module_record, self)
            for module, module_record in self.modules.items()
            for name, record in module_record["kernels"].items()
        }

    @cached_property
    def package(self) -> ModuleType:
        """The imported package, which holds its own ``DomainError`` and ``ConvergenceError``."""
        if _installed_folder(self.name) == self.folder:
            return importlib.import_module(self.name)
        # Under a private name, so that it can neither hide another package nor be hidden by one.
        alias = (
            f"_{self.name.replace('.', '_')}_{hashlib.sha256(bytes(self.folder)).hexdigest()[:8]}"
        )
        if alias not in sys.modules:
            spec = importlib.util.spec_from_file_location(alias, self.folder / "__init__.py")
            assert spec and spec.loader
            sys.modules[alias] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(sys.modules[alias])
        return sys.modules[alias]

    def find(self, name: str) -> KernelInfo:
        """The kernel called ``module.kernel``, or an error that suggests what was meant."""
        name = name.removeprefix(f"{self.name}.") if name.count(".") > 1 else name
        if name in self.kernels:
            return self.kernels[name]
        halves = [known for known in self.kernels if name.casefold() in known.split(".")]
        hint = f" Did you mean {' or '.join(halves)}?" if halves else suggestion(name, self.kernels)
        raise FormwrightError(
            f"{self.name} has no kernel "
            f"{name[:100]!r}.{hint or ' `formwright list` names them all.'}"
        )


def open_library(path: Path | None = None) -> Library:
    """The bundled library, or the generated package that is, or is alone in, the given folder."""
    if path is None:
        folder = _installed_folder(BUNDLED)
        if folder is None:
            raise FormwrightError(f"{BUNDLED} is not installed; name a package with --library")
        return Library(folder)
    if not path.is_dir():
        raise FormwrightError(f"{path} is not a folder")
    found = [path] if _is_generated(path) else sorted(filter(_is_generated, path.iterdir()))
    if not found:
        raise FormwrightError(f"{path} holds no package that `formwright generate` wrote")
    if len(found) > 1:
        raise FormwrightError(
            f"{path} holds several packages; name one of {', '.join(map(str, found))}"
        )
    return Library(found[0].resolve())


def _is_generated(folder: Path) -> bool:
    return (folder / "_metadata").is_dir() and (folder / "__init__.py").is_file()


def _installed_folder(name: str) -> Path | None:
    spec = importlib.util.find_spec(name) if name.isidentifier() else None
    return Path(spec.origin).resolve().parent if spec and spec.origin else None


def _read_metadata(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_text("utf-8"))
    except ValueError:
        record = None
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise FormwrightError(
            f"{path} is damaged or from another version of formwright: generate the package again"
        )
    return record
