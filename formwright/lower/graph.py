"""The small intermediate form between a graph of terms and text: routines of statements."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..stabilise.graph import Term


@dataclass(frozen=True)
class Assign:
    target: str
    value: Term


@dataclass(frozen=True)
class Branch:
    condition: Term | None
    routine: str
    arguments: tuple[Term, ...]


@dataclass(frozen=True)
class Select:
    targets: tuple[str, ...]
    branches: tuple[Branch, ...]


@dataclass(frozen=True)
class Repeat:
    targets: tuple[str, ...]
    runtime: str
    routine: str
    arguments: tuple[Term, ...]


@dataclass(frozen=True)
class Invoke:
    targets: tuple[str, ...]
    module: str
    kernel: str
    arguments: tuple[Term, ...]


@dataclass(frozen=True)
class Require:
    condition: Term
    argument: str
    value: Term
    allowed: str
    bound: Term | None


@dataclass(frozen=True)
class Confirm:
    """Give up unless the guard is sure of the results."""

    condition: Term


@dataclass(frozen=True)
class UseDefault:
    """If ``parameter`` is None, hand over to the routine that has its default built in."""

    parameter: str
    routine: str
    arguments: tuple[str, ...]


Statement = Assign | Select | Repeat | Invoke | Require | Confirm | UseDefault


@dataclass(frozen=True)
class Routine:
    name: str
    label: str
    """The regime that it computes, if it is a branch."""
    parameters: tuple[str, ...]
    statements: tuple[Statement, ...]
    results: tuple[Term, ...]
    steps: tuple[tuple[str, sp.Expr], ...]
    """The variables that hold a named step of the derivation, each with that step."""
