"""The solution of a system, with its slopes by the implicit function theorem."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base
from .loops import solved
from .number import Dual
from .rules import plain

_systems = base("systems")


def solve_system(equations: Routine, ends: str, *arguments: Any) -> tuple[Dual, ...]:
    solution = _systems.solve_system(*map(plain, (equations, ends, *arguments)))
    return tuple(solved(equations, solution, arguments[3 * len(solution) :]))
