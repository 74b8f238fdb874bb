"""The files of a generated package, as a mapping from path to text."""

from __future__ import annotations

import hashlib
import keyword
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from ..declare.modules import Module
from ..errors import DerivationError
from ..expressions.names import RESERVED, Names
from ..expressions.quantities import check_name
from ..lower.graph import Routine
from ..lower.kernels import Target, lower_module
from . import docstrings
from .banner import SHARED, banner
from .exact_printer import ExactPrinter
from .interface import Interface
from .metadata import module_metadata
from .printers import ArrayPrinter, FloatPrinter, Printer, call_lines, quoted

Files = dict[str, str]

_TARGETS: dict[Target, tuple[str, type[Printer]]] = {
    "arrays": ("", ArrayPrinter),
    "floats": ("_floats/", FloatPrinter),
    "exact": ("mp/", ExactPrinter),
}
# Names that a generated module or package binds for its own use.
_TAKEN = RESERVED | {"Any", "Array", "ArrayLike", "Generic", "NamedTuple", "T", "Value", "overload",
                     "annotations", "tuple", "DomainError", "ConvergenceError", "reference"}  # fmt: skip


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"quoted": quoted, "call": lambda value, function: function(value)}
    environment.globals |= {"docstrings": docstrings, "zip": zip, "call": _call}
    return environment


def _call(opening: str, arguments: Sequence[str], indent: int = 4) -> str:
    return f"\n{' ' * indent}".join(call_lines(opening, arguments, indent=indent))


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(**values)


def check_package_name(package: str) -> None:
    try:
        check_name(package, "a package")
    except DerivationError as error:
        raise DerivationError(f"{error}; choose one with --package") from None
    if keyword.iskeyword(package) or package in ("reference", "formwright", "numpy", "mpmath"):
        raise DerivationError(f"a package cannot be called {package}; choose a name with --package")


def _check_names(module: Module) -> None:
    if module.name in _TAKEN or keyword.iskeyword(module.name):
        raise DerivationError(f"a module cannot be called {module.name}", module.place)
    if not module.kernels:
        raise DerivationError(f"the module {module.name} declares no kernel", module.place)
    for kernel in module.kernels.values():
        if kernel.name in _TAKEN:
            raise DerivationError(f"a kernel cannot be called {kernel.name}", kernel.place)


def module_files(package: str, module: Module, origin: str) -> Files:
    """The NumPy module, its plain-float path, its twin and its metadata."""
    interfaces = [Interface(kernel) for kernel in module.kernels.values()]
    code, exact = module_code(package, module, interfaces)
    files = {path: banner(path, origin) + text for path, text in code.items()}
    path = f"{package}/_metadata/{module.name}.json"
    return files | {path: module_metadata(banner(path, origin), module, interfaces, exact)}


def module_code(
    package: str, module: Module, interfaces: Sequence[Interface], prose: Any = docstrings
) -> tuple[Files, list[Routine]]:
    """A module's Python files, and its twin's routines. ``prose`` writes the docstrings."""
    _check_names(module)
    lowered = {target: lower_module(module, target) for target in _TARGETS}
    printers = {t: printer(module.name, lowered[t]) for t, (_, printer) in _TARGETS.items()}
    routines = {t: list(map(printers[t].routine, lowered[t])) for t in _TARGETS}
    checks = [(each.header("", "", ""), each.argument_checks()) for each in interfaces]
    constants = [list(printer.constants) for printer in printers.values()]
    edition = hashlib.sha256(ascii([routines, checks, constants]).encode()).hexdigest()[:16]
    files = {}
    for target, (folder, _) in _TARGETS.items():
        path = f"{package}/{folder}{module.name}.py"
        files[path] = render(
            f"{target}.py.j2",
            package=package,
            module=module,
            interfaces=interfaces,
            routines=routines[target],
            printer=printers[target],
            local_names=_local_names,
            docstrings=prose,
            edition=edition,
        )
    return files, lowered["exact"]


def _local_names(names: Sequence[str]) -> list[str]:
    scope = Names()
    return [scope.claim(name) for name in names]


def shared_files(package: str, names: Sequence[str], summary: str) -> Files:
    """The package's own files."""
    values = {"package": package, "names": names, "summary": summary}
    texts = {
        f"{package}/__init__.py": render("package.py.j2", twins=False, **values),
        f"{package}/mp/__init__.py": render("package.py.j2", twins=True, **values),
        f"{package}/_floats/__init__.py": '"""The kernels in plain `math`, for single floats."""\n',
        f"{package}/_audit/__init__.py": '"""Printed equations held against the derivations."""\n',
        f"{package}/py.typed": "",
    }
    return {path: banner(path, SHARED) + text for path, text in texts.items()}
