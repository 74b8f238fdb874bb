"""The libraries beyond NumPy that kernels need at run time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from .complex_parts import Split
from .kernels import Call, Kernel
from .nodes import walk
from .special import defined, known_of
from .splitting import SpecialPart


def libraries_of(kernels: Iterable[Kernel]) -> tuple[str, ...]:
    """By the names that pip knows. Every twin needs mpmath, which is not counted for that."""
    return tuple(sorted({name for kernel in kernels for name in _needs(*_formulas(kernel))}))


def needs_sentence(kernels: Iterable[Kernel]) -> str:
    """Empty if NumPy is enough."""
    names = libraries_of(kernels)
    shown = " and ".join(name.replace("scipy", "SciPy") for name in reversed(names))
    return (
        f"Needs {shown} as well as NumPy: pip install {' '.join(reversed(names))}" if names else ""
    )


def _formulas(kernel: Kernel) -> Iterator[sp.Basic]:
    yield from (*kernel.outputs.values(), *kernel.defaults.values())
    yield from (sp.sympify(each.condition) for each in kernel.requires)
    bounds = (bound.value for each in kernel.inputs for bound in getattr(each, "bounds", ()))
    yield from (bound for bound in bounds if bound.free_symbols)


def _needs(*formulas: sp.Basic) -> Iterator[str]:
    for node in walk(*formulas):
        if known_of(node) or isinstance(node, SpecialPart):
            yield from ("scipy", "mpmath")
        elif node in (sp.EulerGamma, sp.Catalan):
            yield "mpmath"
        elif isinstance(node, Call):
            yield from libraries_of([node.kernel])
        elif (other := node.definition() if isinstance(node, Split) else defined(node)) is not None:
            yield from _needs(other)
