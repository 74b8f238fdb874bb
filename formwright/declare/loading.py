"""Run a folder of derivations and collect what it declares."""

from __future__ import annotations

import importlib
import importlib.machinery
import importlib.util
import itertools
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from ..errors import DerivationError, FormwrightError, Place, in_words
from ..expressions.extremes import room_for_extremes
from .modules import Module
from .papers import Paper
from .watching import PREFIX, WatchingLoader, take_notes, watch_imports

T = TypeVar("T")

_serial = itertools.count()
_PRINTED = "printed"


def bundled_folder() -> Path:
    """A wheel carries the derivations inside the toolkit; a checkout has them beside it."""
    toolkit = Path(__file__).resolve().parent.parent
    inside = toolkit / "derivations"
    return inside if inside.is_dir() else toolkit.parent / "derivations"


@dataclass(frozen=True)
class Derivations:
    """A folder of derivations, imported as a package of its own so that relative imports work."""

    folder: Path
    root: ModuleType
    only_file: Path | None = None

    @property
    def package_name(self) -> str:
        return str(getattr(self.root, "PACKAGE", (self.only_file or self.folder).stem))

    def parts(self) -> list[str]:
        """The top-level files and packages, less the transcriptions of printed equations."""
        if self.only_file:
            return [self.only_file.stem]
        return [name for name in _entries(self.folder) if name != _PRINTED]

    def run(self, part: str) -> list[ModuleType]:
        """Import one part. A package is imported first, then every file that it has left out."""
        take_notes()  # what an earlier file left over concerns nothing here
        found = [_guarded(self.folder, importlib.import_module, f"{self.root.__name__}.{part}")]
        path = self.folder.joinpath(*part.split("."))
        if path.is_dir():
            for name in _entries(path):
                found += self.run(f"{part}.{name}")
        return found

    def declared(self, part: str, kind: type[T]) -> list[T]:
        values = (value for file in self.run(part) for value in vars(file).values())
        return list({id(value): value for value in values if isinstance(value, kind)}.values())

    def modules(self, part: str) -> list[Module]:
        """The modules that a part declares itself, rather than imports from another."""
        place = self.folder / part
        homes = (place.with_suffix(".py"), place)
        return [
            m for m in self.declared(part, Module) if any(map(m.place.file.is_relative_to, homes))
        ]

    def papers(self, part: str) -> list[Paper]:
        """What a part is audited against: its namesake under ``printed``, or what it holds itself."""
        has_namesake = (self.folder / _PRINTED / f"{part}.py").is_file()
        return self.declared(f"{_PRINTED}.{part}" if has_namesake else part, Paper)

    def parts_declaring(self, module: str) -> list[str]:
        """Where a module may be, by a look at the text. Running a derivation can take long."""
        declaration = re.compile(
            rf"""Module\(\s*(name\s*=\s*)?["']{re.escape(module)}["']""".encode()
        )

        def mentions(part: str) -> bool:
            files = [*(self.folder / part).rglob("*.py"), *self.folder.glob(f"{part}.py")]
            return any(declaration.search(file.read_bytes()) for file in files)

        return list(filter(mentions, self.parts())) or self.parts()


def _entries(folder: Path) -> Iterator[str]:
    for path in sorted(folder.iterdir()):
        is_package = (path / "__init__.py").is_file()
        if path.name.startswith(("_", ".")) or not (path.suffix == ".py" or is_package):
            continue
        if is_package and (path / "_runtime").is_dir():
            continue  # generated output that was written beside its derivation
        yield path.stem


def open_derivations(location: Path | None = None) -> Derivations:
    """Open a folder or a single file; by default, the bundled derivations."""
    path = (location or bundled_folder()).resolve()
    if not (path.is_dir() or (path.is_file() and path.suffix == ".py")):
        raise FormwrightError(f"{location} is neither a folder of derivations nor a Python file")
    folder = path if path.is_dir() else path.parent
    name = f"{PREFIX}{next(_serial)}"
    specification = importlib.machinery.ModuleSpec(name, None, is_package=True)
    specification.submodule_search_locations = [str(folder)]
    root = sys.modules[name] = importlib.util.module_from_spec(specification)
    importlib.invalidate_caches()
    watch_imports()
    opening = folder / "__init__.py"
    if path.is_dir() and opening.is_file():
        _guarded(folder, WatchingLoader(name, str(opening)).exec_module, root)
    return Derivations(folder, root, None if path.is_dir() else path)


def _guarded(folder: Path, action: Callable[..., T], argument: object) -> T:
    """Run the user's code, and report any failure at the last of their lines that it passed."""
    try:
        with room_for_extremes():
            return action(argument)
    except SyntaxError as error:
        place = Place(Path(error.filename or folder), error.lineno or 1)
        raise DerivationError(f"SyntaxError: {error.msg}", place) from error
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        places = [Place(Path(frame.filename), frame.lineno or 1) for frame in frames]
        theirs = [place for place in places if place.file.is_relative_to(folder)]
        theirs = [p for p in theirs if "site-packages" not in p.file.relative_to(folder).parts]
        message = str(error) if isinstance(error, DerivationError) else in_words(error)
        if len(theirs) > 1 and theirs[-2].file.name != "__init__.py":
            message += f" (called from {theirs[-2]})"
        raise DerivationError(message, theirs[-1] if theirs else None) from error
