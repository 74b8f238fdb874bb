"""What `lambdify` returns. It needs only the runtime, so that unpickling imports no SymPy."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from ..runtime.errors import ConvergenceError as ConvergenceError
from ..runtime.errors import DomainError as DomainError
from ..runtime.signature import stacked
from .memory import PACKAGE, Package

NAME = "f"

ConvergenceError.__module__ = DomainError.__module__ = "formwright"


@dataclass(frozen=True)
class Program:
    """All that a function is made from, as text."""

    files: Mapping[str, str]
    module: str
    adapter: str
    """Defines ``adapt``, if the kernel does not take and give values as its caller does."""
    title: str
    doc: str


class _Callable(partial[Any]):
    """A `partial` passes its arguments on without a call in Python, and unlike a function
    it can say how it is pickled."""

    __name__: str
    _program: Program
    _kernel: Callable[..., Any]

    @classmethod
    def _of(cls, program: Program, package: Package, folder: str) -> Self:
        kernel = getattr(package.module(f"{folder}.{program.module}"), NAME)
        self = super().__new__(cls, _adapter(program.adapter)(kernel))
        self._program, self._kernel = program, kernel
        return self

    @cached_property
    def _adapted(self) -> Callable[..., Any]:
        """For `gradient`, which puts other functions in the kernel's place."""
        return _adapter(self._program.adapter)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._program,)

    def __repr__(self) -> str:
        return f"<{self.__name__} {self._program.title}>"


class Lambdified(_Callable):
    """A formula as a function of floats and arrays."""

    _package: Package

    def __new__(cls, program: Program) -> Lambdified:
        package = Package(program.files)
        self = cls._of(program, package, PACKAGE)
        self._package = package
        self.__name__, self.__doc__ = "lambdified", program.doc
        return self

    @cached_property
    def mp(self) -> Twin:
        """The twin, which is right to the current ``mpmath.mp.dps``."""
        return Twin(self._program, self._package)

    @property
    def source(self) -> str:
        """The generated NumPy code."""
        return self._program.files[f"{PACKAGE}/{self._program.module}.py"]


class Twin(_Callable):
    """A formula in mpmath. Floats, strings, fractions and mpf values are taken as exact."""

    def __new__(cls, program: Program, package: Package | None = None) -> Twin:
        self = cls._of(program, package or Package(program.files), f"{PACKAGE}.mp")
        self.__name__ = "twin"
        self.__doc__ = f"{Twin.__doc__}\n\n{program.doc.splitlines()[0]}"
        return self


def _adapter(text: str) -> Callable[..., Any]:
    """What makes a kernel take and give values as its caller does."""
    if not text:
        return lambda kernel: kernel
    scope: dict[str, Any] = {}
    exec(compile(text, f"<{PACKAGE}>", "exec"), scope)

    def adapt(kernel: Callable[..., Any]) -> Any:
        adapted = scope["adapt"](kernel, stacked, _unpack)
        adapted.__qualname__ = NAME
        return adapted

    return adapt


def _unpack(group: Any, count: int, label: str) -> Any:
    if isinstance(group, str) or not np.iterable(group) or len(values := list(group)) != count:
        raise DomainError(f"the argument {label} must be a sequence of {count} values")
    return values
