"""Refuse what has no number as its value, and say what to write in its place."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.integrals.transforms import IntegralTransform
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction
from sympy.series.series_class import SeriesBase

from ..errors import DerivationError
from ..expressions.nodes import Cases, as_cases, walk
from ..expressions.wording import text

_LONGEST = 60
_AS_NUMBER = "Piecewise((1, condition), (0, True)) makes a number of a condition"
_REASONS: dict[Any, str] = {
    sp.Order: "stands for terms that were left out, and has no value: drop it with .removeO()",
    sp.Lambda: "is a function, not a value: call it with its arguments",
    sp.Limit: (
        "has not been worked out, and SymPy's limits are not taken on trust: put in what .doit() "
        "gives. Where a formula is 0/0 at an input, a kernel finds the limit itself"
    ),
    sp.RootSum: (
        "runs over the complex roots of a polynomial. If integrate() gave it, use the Integral "
        "itself, with its limits; root() finds one real root"
    ),
    SeriesBase: "is a series with no last term: take .truncate(n).removeO(), or write it as a Sum",
    IntegralTransform: (
        "has not been worked out: put in what .doit(noconds=True) gives, or else write a real "
        "Integral for it"
    ),
    sp.AccumBounds: "is a range of values, which SymPy gives for a limit that does not exist",
    sp.MatrixSymbol: (
        "has entries that are no inputs: use a Matrix of symbols, such as "
        'Matrix(2, 2, symbols("a:d"))'
    ),
}
# SymPy loads these packages only for those who ask, and so does this.
_OPTIONAL = {
    ("sympy.stats.rv", "RandomSymbol"): (
        "is a random variable, which has no one value: use what E(), P(), variance(), "
        "density() or cdf() give for it"
    ),
    ("sympy.physics.units.quantities", "Quantity"): (
        "is one of SymPy's units or physical constants, and a kernel takes bare numbers: leave it "
        "out, and state the unit of each input and result, as in Quantity(..., unit='MPa'). A "
        "constant is then its value in those units, such as 9.81"
    ),
}


def as_expression(value: Any, what: str) -> sp.Expr:
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if isinstance(expression, sp.Poly):
        return expression.as_expr()
    if isinstance(expression, sp.Expr) and not expression.is_Matrix:
        refuse_objects(expression)
        return expression
    advice = ""
    if isinstance(value, str):
        advice = "; sympy.sympify reads text"
    elif isinstance(expression, sp.Eq):
        advice = "; take its .rhs, or state an equation that is to be solved with root()"
    elif isinstance(expression, Boolean):
        advice = "; a condition belongs in a Piecewise, as in Piecewise((1, condition), (0, True))"
    elif isinstance(expression, sp.Set | sp.Dict):
        advice = "; pick one of its members"
    raise DerivationError(f"{what} must be a SymPy expression or a number, not {value!r}{advice}")


def refuse_objects(formula: sp.Basic) -> None:
    reasons = list(_reasons())
    for node in reversed(list(walk(formula))):
        for kind, reason in reasons:
            if isinstance(node, kind):
                raise DerivationError(f"{_briefly(node)} {reason}")


def _reasons() -> Iterator[tuple[Any, str]]:
    yield from _REASONS.items()
    for (module, name), reason in _OPTIONAL.items():
        if module in sys.modules:
            yield getattr(sys.modules[module], name), reason


def refuse_remains(formula: sp.Basic) -> None:
    """What is still there once the formula has been read."""
    for node in walk(formula):
        if isinstance(node, AppliedUndef):
            name = node.func.__name__
            raise DerivationError(
                f"{name} is a function with no formula: put one in with "
                f".replace({name}, Lambda(...)). If it solves an equation, use root() or dsolve()"
            )
        if isinstance(node, sp.Derivative):
            raise DerivationError(
                f"SymPy cannot work out {_briefly(node)}. A derivative must be by a symbol, a fixed "
                "number of times, and of functions whose slope by that argument is known"
            )
        if isinstance(cases := as_cases(node) if node.is_Piecewise else node, Cases):
            for _, condition, value in cases.branches:
                _check_condition(condition)
                if not isinstance(value, sp.Expr):
                    raise DerivationError(f"a branch gives {_briefly(value)}; {_AS_NUMBER}")


def _check_condition(condition: Any) -> None:
    if isinstance(condition, BooleanFunction):
        for part in condition.args:
            _check_condition(part)
    elif not isinstance(condition, Relational | BooleanAtom):
        raise DerivationError(
            f"{_briefly(condition)} cannot be a condition: write a comparison, such as x > 0 or "
            "Ne(x, 0), and join several with & and |"
        )


def _briefly(node: sp.Basic) -> str:
    words = type(node).__name__ if isinstance(node, SeriesBase) else text(node)
    return words if len(words) <= _LONGEST else f"{words[: _LONGEST - 3]}..."
