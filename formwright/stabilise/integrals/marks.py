"""Find the places at which an integrand may do something that samples would miss.

It can jump or bend only where a condition changes, and have a narrow peak only where a divisor or
the argument of a function vanishes or turns. Such a place is a *mark* if it can be solved for, and
the range is cut there. Otherwise that part is a *gauge*, which the quadrature watches.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from ...expressions.integrals import Integrated, opened
from ...expressions.loops import Loop, Series, as_series, put
from ...expressions.nodes import Option, variables, walk
from .. import jumps
from .solving import at, crossings, turns

# Beyond these, what is left is watched, or goes without.
_MOST_MARKS, _MOST_TERMS = 48, 24
# The argument of a function hides nothing while it varies by less than about ten times this.
_MILD = 8

_STAIRS = (sp.floor, sp.ceiling, sp.frac, jumps.floor)
_SAWS = (sp.Mod, jumps.mod)
_ENDING_AT_ONE = (sp.asin, sp.acos, sp.atanh, sp.acosh)
_WAVES = (sp.sin, sp.cos)


class Quadrature(Integrated):
    """An integral as the machine takes it. ``args`` ends with its marks, its gauges and a trait.

    The trait is "odd" if it is zero by symmetry, "jumping" if an input may move a jump, or "plain".
    """

    @property
    def marks(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[3])

    @property
    def gauges(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[4])

    @property
    def trait(self) -> str:
        return str(self.args[5].name)

    @property
    def result_index(self) -> int:
        return 0

    @property
    def arguments(self) -> tuple[sp.Expr, ...]:
        points = (*self.limits, *self.marks)
        return self.args[5], Option(str(len(points))), *points

    @cached_property
    def _free(self) -> frozenset[sp.Symbol]:
        """With the word among them it is never taken for a constant, whose digits would be dear."""
        return super()._free | {self.args[5]}

    @cached_property
    def returns(self) -> tuple[sp.Expr, ...]:
        return self.body, *self.gauges


class Feature(NamedTuple):
    """Something happens where ``gap`` is zero: a "jump", a "kink", a "pole" or a "peak"."""

    kind: str
    gap: sp.Expr


def marked(node: sp.Basic) -> sp.Basic:
    if type(node) is not Integrated:
        return node
    (x,), limits = node.unknowns, node.limits
    body = opened(node.body, x)
    if (swapped := _term_by_term(node, body)) is not None:
        return swapped
    features = list(dict.fromkeys(_features(body, x)))
    marks: dict[sp.Expr, None] = {}
    gauges: dict[sp.Expr, None] = {}
    is_jumping = False
    for kind, gap in features:
        is_jumping |= kind == "jump" and variables(gap) != [x]
        if not set(variables(gap)) <= body.free_symbols:  # it is that of a loop within
            continue
        zeros = [] if gap.is_zero is False else crossings(gap, sp.S.Zero, x)
        tops = [] if kind in ("jump", "kink") else turns(gap, x)
        if zeros is None or tops is None or len(marks) > _MOST_MARKS:
            gauges[_MILD + sp.Abs(gap, evaluate=False) if kind == "peak" else gap] = None
        if len(marks) <= _MOST_MARKS:
            marks |= {
                m: None for m in (*(zeros or ()), *(tops or ())) if _may_be_inside(m, *limits)
            }
    trait = "odd" if _is_odd(body, x, *limits) else "jumping" if is_jumping else "plain"
    return Quadrature(
        *node.args, sp.Tuple(*_distinct(marks, limits)), sp.Tuple(*gauges), Option(trait)
    )


def _may_be_inside(mark: sp.Expr, low: sp.Expr, high: sp.Expr) -> bool:
    """Zero is cut at in any case."""
    if mark == 0 or mark.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I):
        return False
    sides = [mark - end for end in (low, high)]
    is_below = all(side.is_extended_nonpositive for side in sides)
    return not (is_below or all(side.is_extended_nonnegative for side in sides))


def _distinct(marks: dict[sp.Expr, None], limits: tuple[sp.Expr, ...]) -> list[sp.Expr]:
    """Two forms of one point would leave the floats in doubt as to which comes first."""

    def key(point: sp.Expr) -> sp.Expr:
        bare = point.replace(sp.Abs, lambda value: value)
        return sp.expand(bare) if sp.count_ops(bare) < 30 else bare

    seen = {key(end): None for end in limits}
    for mark in marks:
        # A limit has a value, so what stands under its roots is not negative.
        seen.setdefault(key(mark) if key(mark) in seen or not mark.has(sp.Abs) else mark, mark)
    return [mark for mark in seen.values() if mark is not None]


def _is_odd(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> bool:
    if low + high != 0 and (low, high) not in ((-sp.oo, sp.oo), (sp.oo, -sp.oo)):
        return False
    has_odd_root = any(n.is_Pow and n.exp.is_Rational and n.exp.q > 2 for n in walk(body))
    return not has_odd_root and bool(put(body, x, -x) + body == 0)


def _term_by_term(node: Integrated, body: sp.Expr) -> sp.Expr | None:
    """The sum of the integrals, where each term of a long Sum has marks of its own."""
    (x,) = node.unknowns
    for factor in sp.Mul.make_args(body):
        total = as_series(factor) if isinstance(factor, sp.Sum) else factor
        if (
            type(total) is Series
            and _indices(total) is None
            and x not in total.args[2].free_symbols
        ):
            if any(total.unknowns[0] in gap.free_symbols for _, gap in _features(total.body, x)):
                term = Integrated(node.args[0], body / factor * total.body, node.args[2])
                return Series(total.args[0], term, total.args[2])
    return None


def _indices(total: Series) -> range | None:
    first, last = total.limits
    is_short = first.is_Integer and last.is_Integer and 0 <= last - first < _MOST_TERMS
    return range(first, last + 1) if is_short else None


def _features(body: sp.Basic, x: sp.Symbol) -> Iterator[Feature]:
    waiting, seen = [body], set()
    while waiting:
        node = waiting.pop()
        if node in seen or x not in node.free_symbols:
            continue
        seen.add(node)
        node = as_series(node) if isinstance(node, sp.Sum) else node
        if isinstance(node, Loop):
            found = list(_of_loop(node, x))
            waiting += reversed(node.limits)
        else:
            found = list(_of_step(node))
            waiting += reversed(node.args)
        yield from (each for each in found if x in each.gap.free_symbols)


def _of_step(node: sp.Basic) -> Iterator[Feature]:
    if isinstance(node, Relational):
        if node.rel_op not in ("==", "!="):
            yield Feature("jump", node.lhs - node.rhs)
    elif isinstance(node, sp.sign | sp.Heaviside | sp.Abs):
        yield Feature("kink" if isinstance(node, sp.Abs) else "jump", node.args[0])
    elif isinstance(node, sp.SingularityFunction):
        yield Feature("jump", node.args[0] - node.args[1])
    elif isinstance(node, sp.Min | sp.Max):
        yield from (Feature("kink", a - b) for a, b in combinations(node.args[:12], 2))
    elif isinstance(node, _STAIRS + _SAWS):
        steps = node.args[0] / (node.args[1] if isinstance(node, _SAWS) else 1)
        yield Feature("jump", sp.sin(sp.pi * steps))
    elif node.is_Pow:
        if not (node.exp.is_Integer and 0 < node.exp <= _MILD):
            yield Feature("pole", node.base)
        yield Feature("peak", node.exp)
    elif isinstance(node, sp.atan2):
        yield from (Feature("jump", node.args[0]), Feature("pole", node.args[1]))
    elif isinstance(node, sp.tan | sp.sec | sp.cot | sp.csc):
        yield Feature("pole", (sp.cos if isinstance(node, sp.tan | sp.sec) else sp.sin)(*node.args))
    elif isinstance(node, _ENDING_AT_ONE):
        yield from (Feature("pole", node.args[0] + side) for side in (-1, 1))
    elif isinstance(node, sp.Function) and not isinstance(node, (*_WAVES, sp.Piecewise)):
        kind = "pole" if isinstance(node, sp.log) else "peak"
        yield from (Feature(kind, each) for each in node.args if isinstance(each, sp.Expr))


def _of_loop(loop: Loop, x: sp.Symbol) -> Iterator[Feature]:
    """A feature within an integral shows outside it where it meets a limit, or another one."""
    within = list(_features(loop.body, x))
    places: list[sp.Expr] = []
    if isinstance(loop, Integrated):
        places = [*loop.limits, *getattr(loop, "marks", ()), sp.S.Zero]
    elif type(loop) is Series:
        places = list(map(sp.Integer, _indices(loop) or ()))
    for kind, gap in within:
        if not places or loop.unknowns[0] not in gap.free_symbols:
            yield Feature(kind, gap)
            continue
        kind = "kink" if kind == "jump" and isinstance(loop, Integrated) else kind
        values = [at(gap, loop.unknowns[0], each) for each in places if not each.is_infinite]
        yield from (Feature(kind, opened(value, x)) for value in values if value is not None)
    if isinstance(loop, Quadrature):  # its limits may pass over marks that stand still
        pairs = ((end, mark) for end in loop.limits if not end.is_infinite for mark in loop.marks)
        yield from (Feature("kink", opened(end - mark, x)) for end, mark in pairs)
