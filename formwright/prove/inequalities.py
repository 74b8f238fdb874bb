"""Decide algebraic inequalities exactly, by cylindrical decomposition into open cells.

The polynomials whose zeros can change any sign are projected down, one variable at a time.
Their real roots cut space into open cells, in each of which no sign changes, so one rational
point decides a whole cell. What holds with ``<=`` or ``>=`` in every open cell holds on the
cells' borders too, wherever the expressions are continuous.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..declare.modules import Ranges
from ..expressions.nodes import unfold
from .algebra import Polynomial, Tower, UndecidedError, irreducible_factors
from .identities import is_algebraic_zero
from .numbers import sign_at
from .numeric import evaluate

Point = dict[sp.Symbol, sp.Rational]
Window = dict[str, sp.Rational]

# Pi is not algebraic, but what holds for every number in this range holds for it.
_PI = sp.Dummy("pi", positive=True)
_AROUND_PI = (sp.Rational(333, 106), sp.Rational(355, 113))


def counterexample(condition: Any, ranges: Ranges) -> Point | None:
    """A point in the ranges at which the condition fails, or None if it is proved."""
    gaps = {r: _gap(r) for r in sorted(condition.atoms(Relational), key=sp.default_sort_key)}
    margins = {
        symbol: [
            _plain(m)
            for end, m in ((low, symbol - low), (high, high - symbol))
            if not end.is_infinite
        ]
        for symbol, (low, high) in ranges.items()
    }
    expressions = [*gaps.values(), *itertools.chain(*margins.values())]
    uses_pi = any(expression.has(_PI) for expression in expressions)
    if uses_pi:
        margins = {_PI: [_PI - _AROUND_PI[0], _AROUND_PI[1] - _PI]} | margins
        expressions += margins[_PI]
    tower = Tower(*expressions, *margins)
    polynomials = [p for e in expressions for p in tower.critical_polynomials(e)]

    def holds(point: Point) -> bool:
        try:
            truths = {r: sp.S(gap == 0 or sign_at(gap, point) > 0) for r, gap in gaps.items()}
        except ValueError:  # not real
            return False
        return bool(condition.xreplace(truths))

    windows = {symbol: _window(*ends) for symbol, ends in ranges.items()}
    cells = 0
    for point in _cell_points({}, _project(polynomials, list(margins)), margins, windows):
        cells += 1
        if not holds(point):
            if uses_pi:
                raise UndecidedError("it does not hold for every number near pi")
            return point
    if not cells:
        raise UndecidedError("its range is empty")
    return None


def _plain(expression: sp.Expr) -> sp.Expr:
    return unfold(expression).xreplace({sp.pi: _PI})


def _window(low: sp.Expr, high: sp.Expr) -> Window:
    """Rational limits just outside a range with constant ends. Roots beyond them do not matter."""
    ends = {"inf": (low, -1), "sup": (high, 2)}
    return {
        name: sp.Rational(int(sp.floor(sp.Float(evaluate(end, {}, 60), 60) * 256)) + step, 256)
        for name, (end, step) in ends.items()
        if not end.free_symbols and not end.is_infinite
    }


def _gap(relation: Any) -> sp.Expr:
    if relation.rel_op not in ("<=", ">="):
        raise UndecidedError("only <= and >= can be proved over a range")
    gap = _plain(relation.gts - relation.lts)
    return sp.S.Zero if is_algebraic_zero(gap) else gap


def _project(
    polynomials: list[Polynomial], order: Sequence[sp.Symbol]
) -> list[tuple[sp.Symbol, list[sp.Expr]]]:
    """For each variable, the polynomials that cut its axis once the earlier ones are fixed."""
    levels = []
    for symbol in reversed(order):
        # Only a projection needs irreducible factors, and the first variable has none.
        distinct = (
            dict.fromkeys(polynomials) if symbol == order[0] else irreducible_factors(polynomials)
        )
        cutting = [p.as_expr() for p in distinct if p.degree(p.ring(symbol)) > 0]
        levels.append((symbol, cutting))
        if symbol != order[0] and cutting:
            shadows = [sp.Poly(p, symbol).LC() for p in cutting]
            shadows += [sp.discriminant(p, symbol) for p in cutting]
            shadows += [sp.resultant(p, q, symbol) for p, q in itertools.combinations(cutting, 2)]
            ring = polynomials[0].ring
            polynomials = [p for p in distinct if p.degree(ring(symbol)) == 0] + list(
                map(ring, shadows)
            )
    return levels[::-1]


def _cell_points(
    point: Point,
    levels: Sequence[tuple[sp.Symbol, list[sp.Expr]]],
    margins: dict[sp.Symbol, list[sp.Expr]],
    windows: dict[sp.Symbol, Window],
) -> Iterator[Point]:
    if not levels:
        yield point
        return
    (symbol, cutting), *later = levels
    for value in _between_roots(
        [sp.Poly(p.xreplace(point), symbol) for p in cutting], windows.get(symbol, {})
    ):
        extended = {**point, symbol: value}
        if all(sign_at(margin, extended) > 0 for margin in margins[symbol]):
            yield from _cell_points(extended, later, margins, windows)


def _between_roots(polynomials: list[sp.Poly], window: Window) -> list[sp.Rational]:
    """A rational number in each open interval that the real roots leave."""
    width = sp.Rational(1, 16)
    while True:
        boxes = (
            [box for box, _ in sp.intervals(polynomials, eps=width, **window)]
            if polynomials
            else []
        )
        gaps = [(left[1], right[0]) for left, right in itertools.pairwise(boxes)]
        if all(low < high for low, high in gaps):
            break
        width /= 256
    if not boxes:
        return [sp.S.Zero]
    return [
        sp.floor(boxes[0][0]) - 1,
        *((low + high) / 2 for low, high in gaps),
        sp.ceiling(boxes[-1][1]) + 1,
    ]
