"""What each operation asks of its arguments."""

from __future__ import annotations

from typing import Literal

from ..expressions import terms as t
from ..expressions.terms import NONNEGATIVE, NONZERO, POSITIVE, Term
from .regions import Fact

Demand = Literal["real", "finite", "smooth"]
"""To be real, poles apart; to have a value, and so be continuous; or to be analytic."""


def demands(node: Term, demand: Demand) -> list[Fact] | None:
    """What makes this operation meet the demand, if its arguments do. None if that is not known."""
    op = node.op
    at_least_zero = POSITIVE if demand == "smooth" else NONNEGATIVE
    if op == "power" and node.data < 0 and demand != "real":
        return [Fact(node.args[0], NONZERO)]
    if op == "radical":
        if node.data % 2 == 0:
            return [Fact(node.args[0], at_least_zero)]
        return [Fact(node.args[0], NONZERO)] if demand == "smooth" else []
    if op == "log":
        return [Fact(node.args[0], NONNEGATIVE if demand == "real" else POSITIVE)]
    if op == "asin":
        return [Fact(1 - node.args[0], at_least_zero), Fact(node.args[0] + 1, at_least_zero)]
    if op == "function":
        inside = node.data.domain(node.args)
        if inside is None or (demand != "real" and t.is_floor(node)):
            return None
        return [Fact(each, NONNEGATIVE if demand == "real" else POSITIVE) for each in inside]
    return None if op in ("raise", "if", "given", "infinity", *t.BINDERS) else []
