"""Find the places where a formula goes from complex to real, and refuse one that never does."""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..errors import DerivationError
from ..expressions.complex_parts import (
    KINDS,
    ImaginaryPart,
    KnownReal,
    RealPart,
    WhereReal,
)
from ..expressions.complexity import ComplexUnknown, is_complex
from ..expressions.evaluation import NotNumericError
from ..expressions.loops import Loop
from ..expressions.nodes import Named, rebuild, variables, walk
from ..expressions.polar import without_polar
from ..expressions.quantities import Choice
from ..expressions.recurrences import Recurrence
from ..expressions.sequences import Sequential
from ..expressions.splitting import Splitter
from ..expressions.values import evaluate

_TRIALS = 16
_SPLIT_LOOPS = ("sum", "integral", "product", "recurrence")


def with_real_parts(formula: Any) -> Any:
    """With a node for each ``re``, ``im``, ``Abs`` and ``arg``. An equation becomes two."""
    if not any(is_complex(x) or isinstance(x, sp.re | sp.im | sp.arg) for x in walk(formula)):
        return formula
    if not isinstance(formula, sp.Expr):  # a claim must hold on the cuts too, where symmetry fails
        return rebuild(without_polar(formula), _read)
    return _as_real(rebuild(without_polar(formula), lambda node: _by_symmetry(_read(node))))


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
    if isinstance(node, Loop) and node.op not in _SPLIT_LOOPS:
        is_system = isinstance(node.body, sp.Tuple)
        body = sp.Tuple(*map(_as_real, node.body)) if is_system else _as_real(node.body)
        return node.func(node.args[0], body, *node.args[2:])
    if node.is_Mul:  # the derivative of Abs(z) holds sign(z)/z
        for sign in (x for x in node.args if isinstance(x, sp.sign) and is_complex(x)):
            return _read(node / sign * sign.args[0] / KINDS[sp.Abs](*sign.args))
    return node


def _by_symmetry(node: sp.Basic) -> sp.Basic:
    """SymPy writes many a modulus as ``sqrt(z*conjugate(z))``, multiplied out."""
    is_joint = (node.is_Add or node.is_Mul) and is_complex(node) and node.free_symbols
    return KnownReal(node) if is_joint and _mirrored(node) == node else node


def _mirrored(formula: sp.Expr) -> sp.Expr:
    """Its conjugate, off the cuts. Each complex constant is conjugated, and each function reflects."""
    if not is_complex(formula):
        return formula
    if isinstance(formula, sp.conjugate):
        return formula.args[0]
    if formula is sp.I or (formula.is_Pow and formula.base is sp.S.NegativeOne):
        return 1 / formula
    if isinstance(formula, Named | ComplexUnknown | Recurrence):
        return sp.conjugate(formula, evaluate=False)
    kind = {sp.hankel1: sp.hankel2, sp.hankel2: sp.hankel1}.get(formula.func, formula.func)
    return kind(*map(_mirrored, formula.args))


def _as_real(formula: sp.Expr) -> sp.Expr:
    if not is_complex(formula):
        return formula
    if Splitter(is_principal=False)(formula).imag == 0:
        return KnownReal(formula)
    if any(_may_be_real(formula, point) for point in _some_points(formula)):
        return WhereReal(formula)
    text = str(formula)
    raise DerivationError(
        f"{text if len(text) <= 100 else text[:97] + '...'} is complex as it is written, and a "
        "kernel's results are real. Take re(), im(), Abs() or arg() of it"
    )


def _some_points(formula: sp.Expr) -> Iterator[dict[str, sp.Expr]]:
    """Of several sizes, with the signs that the symbols have."""
    generator = random.Random(0)
    for _ in range(_TRIALS):
        point = {}
        for symbol in variables(formula):
            size = generator.randint(101, 997) * sp.S(10) ** generator.randint(-4, -1)
            sign = (
                1
                if symbol.is_nonnegative
                else -1
                if symbol.is_nonpositive
                else generator.choice((1, -1))
            )
            point[symbol.name] = sign * (sp.ceiling(size) if symbol.is_integer else size)
        yield point


def _may_be_real(formula: sp.Expr, point: dict[str, sp.Expr]) -> bool:
    """This only decides whether to refuse it at once. The kernel tests every case."""
    if any(isinstance(symbol, Sequential | Choice) for symbol in variables(formula)):
        return True
    try:
        return bool(evaluate(WhereReal(formula).condition(Splitter()), point, 15))
    except (ArithmeticError, NotNumericError):
        return True
    except ValueError:
        return False
