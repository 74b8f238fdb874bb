"""Work out the status of each printed equation and figure."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

import mpmath
import sympy as sp

from ..declare.papers import Entry, Paper
from ..errors import DerivationError, reported_at
from ..expressions.nodes import variables
from ..expressions.values import evaluate
from ..expressions.wording import latex, text
from ..prove.budget import UndecidedError
from ..prove.claims import establish
from ..prove.sampling import Point
from ..prove.verdicts import FalseClaimError, Verdict

Finding = dict[str, Any]

DIGITS = 60
_COMPANIONS = 8  # a paper has many entries, and a misprint seldom hides


def audit_paper(paper: Paper) -> list[Finding]:
    findings = []
    for entry in paper.entries.values():
        with reported_at(entry.place, f"entry {entry.label} of {paper.key} is undecided"):
            outcome = _outcome(entry)
        findings.append(
            {"paper": paper.key, "equation": entry.label, **outcome, "note": entry.note}
        )
    return findings


def _outcome(entry: Entry) -> Finding:
    if entry.kind in ("definition", "not-checkable"):
        return {"status": entry.kind}
    if entry.kind == "figure":
        return _figures(entry)
    verdicts = set()
    for printed, derived in zip(entry.printed, entry.derived, strict=True):
        condition = (
            printed if entry.kind == "statement" else sp.Eq(printed, derived, evaluate=False)
        )
        try:
            verdicts.add(_verdict(condition, entry))
        except FalseClaimError as failure:
            sides = condition.args if condition.is_Relational else (condition, sp.true)
            return _difference(printed, derived, sides, failure.point)
    return {"status": "confirmed", "how": "checked" if "checked" in verdicts else "proved"}


def _verdict(condition: Any, entry: Entry) -> Verdict:
    if entry.exact:
        try:
            return establish(condition, entry.over, True, (), _COMPANIONS).verdict
        except UndecidedError:
            pass
    return establish(condition, entry.over, False, (), _COMPANIONS).verdict


def _difference(printed: Any, derived: Any, sides: Any, point: Point) -> Finding:
    # For an inequality, the side that the derivation supplies is written first.
    if derived is sp.true and printed.is_Relational:
        derived, sides = sides[0], sides[::-1]
    return {
        "status": "differs",
        "printed": text(printed),
        "derived": text(derived),
        "printed_latex": latex(printed),
        "derived_latex": latex(derived),
        "input": {name: _typed(value) for name, value in point.items()},
        "printed_value": _value(sides[0], point),
        "derived_value": _value(sides[1], point),
    }


def _typed(value: sp.Expr) -> str:
    if value.is_Symbol:
        return str(value.name)
    decimal = f"{float(value):.12g}"
    return decimal if sp.Rational(decimal) == value else str(value)


def _value(expression: Any, point: Point) -> str:
    try:
        value = evaluate(expression, point, DIGITS)
    except (ArithmeticError, ValueError):
        return "undefined"
    if isinstance(value, bool):
        return str(value).lower()
    return str(mpmath.nstr(value._to_mpmath(4 * DIGITS), 9))


def _figures(entry: Entry) -> Finding:
    """Each figure is held to the last digit that it prints, whether rounded or cut off."""
    values, agrees = [], []
    for printed, derived in zip(entry.printed, entry.derived, strict=True):
        if variables(derived):
            raise DerivationError(f"{text(derived)} is not a number")
        value = sp.Rational(str(sp.Float(evaluate(derived, {}, DIGITS), 50)))
        figure, unit = sp.Rational(printed), sp.Integer(10) ** Decimal(printed).as_tuple().exponent
        excess = (value - figure) * (-1 if figure < 0 else 1)
        agrees.append(bool(-unit / 2 <= excess < unit))
        values.append(f"{float(value):.{len(Decimal(printed).as_tuple().digits) + 2}g}")
    shown = {"printed": ", ".join(entry.printed), "derived": ", ".join(values)}
    if all(agrees):
        return {"status": "confirmed", "how": "checked", **shown}
    place = agrees.index(False)
    return {
        "status": "differs",
        **shown,
        "input": {"case": text(entry.derived[place])},
        "printed_value": entry.printed[place],
        "derived_value": values[place],
    }
