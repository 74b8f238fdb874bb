"""The limit of a term as a variable goes to infinity, where continuity or decay makes it plain."""

from __future__ import annotations

from collections.abc import Callable

from ..expressions import terms as t
from ..expressions.terms import NEGATIVE, POSITIVE, ZERO, Term

_POLYNOMIAL = frozenset({"variable", "add", "mul", "power"})


def limit(term: Term, x: Term, end: Term, holds: Callable[[Term], bool]) -> Term | None:
    """A term, which may be an infinity, or None if it is not plain. ``holds`` proves conditions."""

    def sign(value: Term) -> int | None:
        signs = ((1, POSITIVE), (-1, NEGATIVE))
        return next((s for s, each in signs if holds(t.has_sign(value, each))), None)

    def is_tame(node: Term, others: tuple[str, ...] = ()) -> bool:
        """Whether it is a polynomial in the variable, and in the functions named."""
        if x.data not in node.free or node.op in others:
            return True
        is_quotient = node.op == "power" and node.data < 0
        return (
            node.op in _POLYNOMIAL
            and not is_quotient
            and all(is_tame(a, others) for a in node.args)
        )

    def visit(node: Term) -> Term | None:
        if x.data not in node.free or node is x:
            return end if node is x else node
        if node.op == "if":
            then, otherwise = (
                node.args[1 + place] if holds(condition) else None
                for place, condition in enumerate((node.args[0], t.negation(node.args[0])))
            )
            return visit(taken) if (taken := then or otherwise) else None
        if node.op == "raise" and x.data not in node.args[0].free and sign(node.args[0]) == 1:
            return visit(t.elementary("exp", node.args[1] * t.elementary("log", node.args[0])))
        if node.op == "mul":
            for place, part in enumerate(node.args):
                rest = t.mul(*node.args[:place], *node.args[place + 1 :])
                decays = part.op == "exp" and is_tame(part.args[0]) and visit(part) is ZERO
                if decays and is_tame(rest, ("sin", "cos")):
                    return ZERO
        found = [visit(each) for each in node.args]
        parts = [each for each in found if each]
        infinite = [each for each in parts if each.op == "infinity"]
        if None in found:
            return None
        if node.op == "add":
            return (
                t.add(*parts) if not infinite else infinite[0] if len(set(infinite)) == 1 else None
            )
        if node.op == "mul" and infinite:
            way = sign(t.mul(*(t.number(p.data) if p in infinite else p for p in parts)))
            return None if way is None else t.make("infinity", data=way)
        if node.op in ("mul", "exp", "atan") or (node.op == "power" and node.data > 0):
            return t.with_args(node, parts)
        if node.op in ("power", "radical", "log") and sign(parts[0]) == 1:
            return t.with_args(node, parts)
        return None

    return visit(term)
