"""Find the places where a formula goes from complex to real, and refuse one that never does."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..errors import DerivationError
from ..expressions.complex_parts import KINDS, ImaginaryPart, KnownReal, RealPart, Splitter
from ..expressions.complexity import is_complex
from ..expressions.loops import Loop
from ..expressions.nodes import Named, rebuild, walk
from ..expressions.polar import without_polar

# SymPy is asked to expand nothing longer than this.
_MOST_OPERATIONS = 400


def with_real_parts(formula: Any) -> Any:
    """With a node for each ``re``, ``im``, ``Abs`` and ``arg``. An equation becomes two."""
    if not any(is_complex(x) or isinstance(x, sp.re | sp.im | sp.arg) for x in walk(formula)):
        return formula
    read = rebuild(without_polar(formula), _read)
    return _as_real(read) if isinstance(read, sp.Expr) else read


def _read(node: sp.Basic) -> sp.Basic:
    if type(node) in KINDS and (is_complex(*node.args) or not isinstance(node, sp.Abs)):
        return KINDS[type(node)](*node.args)
    if not is_complex(node):
        return node
    if isinstance(node, sp.Eq):
        parts = (sp.Eq(*map(kind, node.args), evaluate=False) for kind in (RealPart, ImaginaryPart))
        return sp.And(*parts, evaluate=False)
    if isinstance(node, Relational | sp.Min | sp.Max):
        return node.func(*map(_as_real, node.args), evaluate=False)
    if isinstance(node, Loop) and node.op not in ("sum", "integral"):
        return node.func(node.args[0], _as_real(node.body), *node.args[2:])
    if node.is_Mul:  # the derivative of Abs(z) holds sign(z)/z
        for sign in (x for x in node.args if isinstance(x, sp.sign) and is_complex(x)):
            return _read(node / sign * sign.args[0] / KINDS[sp.Abs](*sign.args))
    # SymPy writes many a modulus as sqrt(z*conjugate(z)), multiplied out.
    is_joint = (node.is_Add or node.is_Mul) and node.free_symbols
    return KnownReal(node) if is_joint and _mirrored(node) == node else node


def _mirrored(formula: sp.Expr) -> sp.Expr:
    """Its conjugate, off the cuts. Each complex constant is conjugated, and each function reflects."""
    if not is_complex(formula):
        return formula
    if isinstance(formula, sp.conjugate):
        return formula.args[0]
    if formula is sp.I or (formula.is_Pow and formula.base is sp.S.NegativeOne):
        return 1 / formula
    if isinstance(formula, Named):
        return sp.conjugate(formula, evaluate=False)
    kind = {sp.hankel1: sp.hankel2, sp.hankel2: sp.hankel1}.get(formula.func, formula.func)
    return kind(*map(_mirrored, formula.args))


def _as_real(formula: sp.Expr) -> sp.Expr:
    if not is_complex(formula):
        return formula
    if _vanishes(Splitter(is_principal=False)(formula).imag) or _vanishes(
        formula - _mirrored(formula)
    ):
        return KnownReal(formula)
    text = str(formula)
    raise DerivationError(
        f"{text if len(text) <= 100 else text[:97] + '...'} is complex as it is written, and a "
        "kernel's results are real. Take re(), im(), Abs() or arg() of it; re() if it is known to "
        "be real"
    )


def _vanishes(formula: sp.Expr) -> bool:
    if formula == 0 or sum(1 for _ in walk(formula)) > _MOST_OPERATIONS:
        return bool(formula == 0)
    return bool(sp.expand(sp.numer(sp.together(formula))) == 0)
