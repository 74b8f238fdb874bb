"""From terms back to SymPy, for messages and for hints."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.core.relational import Relational

from . import terms as t
from .terms import Term

SIGNS = {
    "==": t.NIL, "!=": t.NONZERO, "<": t.NEGATIVE,
    "<=": t.NONPOSITIVE, ">": t.POSITIVE, ">=": t.NONNEGATIVE,
}  # fmt: skip


def to_sympy(term: Term, symbols: Mapping[str, sp.Symbol] | None = None) -> Any:
    """The term in SymPy, which may rewrite it. Roots and minima become new symbols."""
    made: dict[Term, Any] = {}
    operators = {signs: op for op, signs in SIGNS.items()}
    for node in t.subterms(term, inside=True):
        op, data, args = node.op, node.data, [made[each] for each in node.args]
        if op == "number":
            value = sp.Rational(int(data.p), int(data.q))
        elif op in ("variable", "word"):
            value = (symbols or {}).get(data) or sp.Symbol(data, real=True)
        elif op in ("pi", "infinity"):
            value = sp.pi if op == "pi" else sp.oo * data
        elif op == "algebraic":
            value = sp.CRootOf(sp.Poly(data[0][::-1], sp.Dummy()), data[1])
        elif op in ("power", "radical"):
            value = args[0] ** (data if op == "power" else sp.Rational(1, data))
        elif op == "compare":
            value = Relational(*args, operators[data], evaluate=False)
        elif op == "if":
            value = sp.Piecewise((args[1], args[0]), (args[2], True))
        elif op in ("sum", "integral"):
            value = (sp.Sum if op == "sum" else sp.Integral)(args[1], (args[0], *args[2:]))
        elif op in ("root", "given", "list", "entry", *t.SEARCHED):
            value = args[1] if op == "given" else sp.Dummy(op, real=True)
        else:
            plain = {"add": sp.Add, "mul": sp.Mul, "raise": sp.Pow, "and": sp.And, "or": sp.Or}
            value = (data.shown if op == "function" else plain.get(op) or getattr(sp, op))(*args)
        made[node] = value
    return made[term]


def rational(value: fmpq) -> sp.Rational:
    return sp.Rational(int(value.p), int(value.q))
