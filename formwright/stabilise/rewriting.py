"""Change a formula's form where that keeps digits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from ..expressions.quantities import Input


@dataclass(frozen=True)
class Change:
    rule: str
    before: sp.Expr
    after: sp.Expr


@dataclass(frozen=True)
class Rewritten:
    expressions: tuple[sp.Expr, ...]
    changes: tuple[Change, ...]


def rewrite(expressions: Sequence[sp.Expr], inputs: Sequence[Input]) -> Rewritten:
    return Rewritten(tuple(expressions), ())
