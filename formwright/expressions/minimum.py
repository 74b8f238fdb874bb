"""The least value of a function in a box, found by a generated loop."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.cache import cacheit

from ..errors import DerivationError
from ..runtime.search.outcomes import HIGH, KINK, LOW
from .kinks import beside, borders, may_hide_kinks
from .loops import Loop
from .nodes import Cases, named, unfold, walk
from .roots import solve_linear
from .slopes import slope_of
from .solved import Solved
from .spans import formula_of, side_in_words, spans_of
from .terms import Term
from .translation import Translator

# A kink that is nearer than this share of itself to a border is on it.
_ON_BORDER = sp.Rational(1, 2**40)
_BARRED = str.maketrans("[]", "||")


class Least(NamedTuple):
    """What `minimum` finds: the least value, and the unknowns that give it."""

    value: sp.Expr
    at: tuple[sp.Expr, ...]


class Minimum(Solved):
    """Its results are the unknowns, the value, what holds each unknown, and a lead for the guard."""

    runtime = "minima.find_least"
    role = "objective"

    @cached_property
    def returns(self) -> tuple[sp.Expr, ...]:
        return tuple(_with_derivatives(self.body, self.unknowns))

    @property
    def result_count(self) -> int:
        return 2 * len(self.unknowns) + 2

    @property
    def like(self) -> sp.Expr:
        parts = (*self.unknowns, self.body)
        return parts[self.result_index] if self.result_index < len(parts) else sp.S.One

    def side_is(self, place: int, side: int) -> Any:
        found = named(f"side_{place + 1}", self.result(len(self.unknowns) + 1 + place))
        return sp.Eq(found, side, evaluate=False)

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        count, first = len(self.unknowns), self.result(0)
        if self.result_index > count:
            return sp.S.Zero
        is_value = self.result_index == count
        level = (
            _slope_of_value(first, symbol) if is_value else _moves(first, symbol)[self.result_index]
        )
        if count > 1 or not (at_kinks := _at_kinks(first, symbol, is_value)):
            return level
        at_kink = _either(at_kinks[:-1], at_kinks[-1][1])
        return _either([(self.side_is(0, KINK), at_kink)], level)

    def _sympystr(self, printer: Any) -> str:
        pairs = zip(map(printer._print, self.unknowns), self._text_ranges(printer), strict=True)
        box = ", ".join(f"{x}: {ends}" for x, ends in pairs)
        edges = ", edges=True" * bool(set(self.ends) & set("[]"))
        beyond = self.result_index - len(self.unknowns)
        part = f"side[{beyond - 1}]" if beyond > 0 else f"at[{self.result_index}]"
        part = part if beyond else "value"
        return f"minimum({printer._print(self.body)}, {{{box}}}{edges}).{part}"

    def _latex(self, printer: Any) -> str:
        least = rf"\min_{{{self._latex_box(printer)}}} \left({printer._print(self.body)}\right)"
        if not (beyond := self.result_index - len(self.unknowns)):
            return least
        x = printer._print(self.unknowns[beyond - 1] if beyond > 0 else self.like)
        what = side_in_words(x) if beyond > 0 else x
        return rf"\left[\, {what} \text{{ at }} {least} \,\right]"


class LocalMinimum(Minimum):
    """The one that a descent reaches, inside a finite box of two unknowns."""

    runtime = "minima.minimise"
    op = "minimum"

    @property
    def arguments(self) -> tuple[sp.Basic, ...]:
        return self.limits

    @property
    def result_count(self) -> int:
        return 3

    def as_term(self, translate: Translator) -> Term:
        """Terms have no derivative of a solution, so one within the objective needs SymPy's."""
        is_nested = any(isinstance(x, Loop) and x.op == Solved.op for x in walk(self.body))
        return (Solved if is_nested else Loop).as_term(self, translate)


@cacheit
def _with_derivatives(body: sp.Expr, unknowns: tuple[sp.Dummy, ...]) -> tuple[sp.Expr, ...]:
    slopes = [body.diff(x) for x in unknowns]
    rows = (slope.diff(x) for place, slope in enumerate(slopes) for x in unknowns[: place + 1])
    return body, *slopes, *rows


def _slope_at(least: Minimum, formula: sp.Expr, symbol: sp.Symbol) -> Any:
    return least.at_solution(slope_of(formula, symbol))


def _held_by(least: Minimum, place: int) -> list[tuple[Any, sp.Expr]]:
    """Each end that may hold an unknown, with the condition that it does."""
    ends = zip(least.ends[2 * place :], (LOW, HIGH), least.ranges[place], strict=False)
    return [(least.side_is(place, side), end) for kind, side, end in ends if kind in "[]"]


def _either(branches: Sequence[tuple[Any, Any]], otherwise: Any) -> sp.Expr:
    return Cases.of(("", *branch) for branch in (*branches, (sp.true, otherwise)))


def _slope_of_value(least: Minimum, symbol: sp.Symbol) -> sp.Expr:
    """A free unknown has no slope, so its moving adds nothing. A held one follows its end."""
    total = _slope_at(least, least.body, symbol)
    for place, x in enumerate(least.unknowns):
        moves = [(when, slope_of(end, symbol)) for when, end in _held_by(least, place)]
        rises = [(when, _slope_at(least, least.body, x) * by) for when, by in moves if by != 0]
        total += _either(rises, 0)
    return total


@cacheit
def _moves(least: Minimum, symbol: sp.Symbol) -> Sequence[sp.Expr]:
    """The free unknowns move so that their slopes stay zero."""
    matrix, right = [], []
    for place, x in enumerate(least.unknowns):
        slope, held = slope_of(least.body, x), _held_by(least, place)
        row = [_slope_at(least, slope, other) for other in least.unknowns]
        ends = [(when, slope_of(end, symbol)) for when, end in held]
        right.append(_either(ends, -_slope_at(least, slope, symbol)))
        matrix.append(
            [_either([(when, int(j == place)) for when, _ in held], e) for j, e in enumerate(row)]
        )
    return solve_linear(matrix, right)


def _at_kinks(least: Minimum, symbol: sp.Symbol, is_value: bool) -> list[tuple[Any, sp.Expr]]:
    """The derivative on each border, which the minimum follows, and when that is the nearest."""
    (x,), body = least.unknowns, unfold(least.body)
    gaps = borders(body, x)
    sizes = [(abs(least.at_solution(gap)), abs(_slope_at(least, gap, x))) for gap in gaps]
    # A kink that a loop makes is on no border, and the derivative has no value there.
    is_open = may_hide_kinks(body, x)
    sizes += [(abs(least) * _ON_BORDER, sp.S.One)] * is_open
    branches = []
    for place, (gap, (size, rate)) in enumerate(zip(gaps, sizes, strict=False)):
        nearer = [sp.Le(size * b, a * rate, evaluate=False) for a, b in sizes[place + 1 :]]
        slope = -_slope_at(least, gap, symbol) / _slope_at(least, gap, x)
        if is_value:  # either side of the kink gives the same
            smooth = beside(body, gap)
            slope = _slope_at(least, smooth, symbol) + _slope_at(least, smooth, x) * slope
        branches.append((sp.And(*nearer), slope))
    return branches + [(sp.true, sp.DiracDelta(least.result(2) - KINK))] * is_open


def minimum(
    objective: Any,
    between: Mapping[sp.Symbol, Any],
    start: Any = None,
    edges: bool = False,
) -> Least:
    """The minimum of ``objective`` in the box ``between={x: (low, high), ...}``.

    The result has ``.value``, and ``.at`` with the unknowns in the order given. An end may be
    ``oo``, and an ``Interval`` may leave its ends out. The box is surveyed, and the least minimum
    that shows is confirmed, or else the kernel raises ``ConvergenceError``. It does so too if the
    least value is on an edge or a corner, unless ``edges`` is true. ``start={x: ..., ...}`` is one
    more point to try. In one unknown the minimum may be at a kink, and poles are passed over.

    Two unknowns in a finite box, without ``edges``, get no survey. The search runs downhill from
    ``start``, by default the middle of the box, and the minimum is local: the derivation should
    show that it is the one wanted.
    """
    body = formula_of(objective, "the objective of a minimum")
    if not isinstance(between, Mapping) or not between:
        raise DerivationError("a minimum needs its unknowns and their ranges, as {x: (low, high)}")
    if not isinstance(edges, bool):
        raise DerivationError(f"edges= is True or False, not {edges!r}")
    unknowns = list(between)
    spans = spans_of(unknowns, between, start)
    for unknown in unknowns:
        if unknown not in body.free_symbols:
            raise DerivationError(f"the objective of the minimum does not contain {unknown}")
    if not edges:
        spans = [span._replace(ends=span.ends.translate(_BARRED)) for span in spans]
    kind = LocalMinimum if [span.ends for span in spans] == ["||", "||"] else Minimum
    *at, value = map(kind.posed(unknowns, body, spans).result, range(len(unknowns) + 1))
    return Least(value, tuple(at))
