"""``And`` and ``Or`` of parts that may have no value, written out as branches.

One part that decides the whole makes the others harmless, in whatever order they stand. So
``And(x > 0, log(x) > 1)`` is false for a negative x, on every target.
"""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import log1p

from ..expressions.kernels import Call
from ..expressions.loops import Loop
from ..expressions.nodes import Block, Cases, walk
from ..expressions.special import is_special

_OPAQUE = Block | Call | Loop | sp.Sum


def hazards(expression: sp.Basic) -> dict[sp.Basic, Any]:
    """Each part that may have no value, with the condition for one if that can be written down."""
    found = ((node, _domain(node)) for node in walk(expression) if node.free_symbols)
    return {node: domain for node, domain in found if domain is not sp.true}


def _domain(node: sp.Basic) -> Any:
    if isinstance(node, _OPAQUE) or is_special(node):
        return None
    if node.is_Pow:
        base, exponent = node.args
        if exponent.is_Rational and exponent.q % 2:
            return sp.true if exponent > 0 else _test(sp.Ne, base, 0)
        return _test(sp.Ge if exponent.is_Rational and exponent > 0 else sp.Gt, base, 0)
    if isinstance(node, sp.asin | sp.acos | sp.atanh):
        return _test(sp.Le, sp.Abs(node.args[0], evaluate=False), 1)
    for function, least in ((sp.log, 0), (log1p, -1), (sp.acosh, 1)):
        if isinstance(node, function):
            return _test(sp.Ge, node.args[0], least)
    is_reciprocal = isinstance(node, sp.cot | sp.csc | sp.coth | sp.csch)
    return _test(sp.Ne, node.args[0], 0) if is_reciprocal else sp.true


def _test(relation: Any, value: sp.Expr, limit: int) -> Any:
    return relation(value, limit, evaluate=value.is_Symbol or value.is_Number)


def as_branches(joint: sp.And | sp.Or) -> Any:
    """An equal condition that computes no part before its guards, or None if there is no need."""
    safe = [part for part in joint.args if not hazards(part)]
    risky = sorted((part for part in joint.args if part not in safe), key=_risk)
    kind = joint.func
    if not risky:
        return None
    if safe:
        return sp.Gt(_in_turn(kind, _joined(kind, safe), _joined(kind, risky)), 0, evaluate=False)
    if all(part.is_Relational and hazards(part) == hazards(joint) for part in risky):
        return None
    first, others = risky[0], _joined(kind, risky[1:])
    domains = [
        domain
        for domain in hazards(first).values()
        if domain is not None and domain.free_symbols <= first.free_symbols
    ]
    orders = _in_turn(kind, first, others), _in_turn(kind, others, first)
    has_value = _joined(sp.And, domains) if domains else sp.true
    return sp.Gt(_either(has_value, *orders), 0, evaluate=False)


def _risk(part: Any) -> tuple[bool, int]:
    """A part goes last if there is no telling beforehand whether it has a value."""
    domains = list(hazards(part).values())
    return any(domain is None for domain in domains), len(domains)


def _joined(kind: Any, parts: list[Any]) -> Any:
    return kind(*parts, evaluate=False) if len(parts) > 1 else parts[0]


def _in_turn(kind: Any, first: Any, second: Any) -> sp.Expr:
    """1 or 0, looking at the second part only if the first leaves the matter open."""
    rest = _either(second, sp.S.One, sp.S.Zero)
    return _either(first, rest, sp.S.Zero) if kind is sp.And else _either(first, sp.S.One, rest)


def _either(condition: Any, then: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
    return Cases.of([("", condition, then), ("", sp.true, otherwise)])
