"""Tell the quadrature where an integrand's features lie.

Such a place is a *mark* if it can be solved for, and the range is cut there. Otherwise the part that
vanishes there is a *gauge*, which the quadrature watches.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ...expressions.integrals import Integrated, opened
from ...expressions.loops import put
from ...expressions.nodes import Option, rebuild, variables, walk
from .features import MILD, features_of
from .solving import at, crossings, turns

# Beyond these, what is left is watched.
_MOST_MARKS = 48
_LARGEST_EXPANDED = 30
_FAR_EXPONENT, _FAR_RATIO = 64, 4096


class Quadrature(Integrated):
    """An integral as the machine takes it. ``args`` ends with its marks, its gauges and a trait.

    The trait is "odd" if it is zero by symmetry. It is "jumping" if an input may move a jump that
    is marked, "wandering" if it may move one that is not, and else "plain".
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


class Landmarks(NamedTuple):
    marks: list[sp.Expr]
    gauges: list[sp.Expr]
    trait: str


def marked(node: sp.Basic) -> sp.Basic:
    if type(node) is not Integrated:
        return node
    marks, gauges, trait = landmarks(node)
    return Quadrature(*node.args, sp.Tuple(*marks), sp.Tuple(*gauges), Option(trait))


def landmarks(node: Integrated) -> Landmarks:
    (x,), limits = node.unknowns, node.limits
    body = opened(node.body, x)
    marks: dict[sp.Expr, None] = {}
    gauges: dict[sp.Expr, None] = {}
    traits = {"odd"} if _is_odd(body, x, *limits) else {"plain"}
    for kind, gap, is_buried in dict.fromkeys(features_of(body, x)):
        is_own = set(variables(gap)) <= body.free_symbols  # and not that of a loop within
        zeros = tops = None
        if is_own and len(marks) < _MOST_MARKS:
            zeros = [] if gap.is_zero is False else crossings(gap, sp.S.Zero, x)
            tops = [] if kind in ("jump", "kink") else turns(gap, x)
        places = [*(zeros or ()), *(tops or ())]
        if is_buried and kind in ("pole", "peak") and zeros is not None and tops is not None:
            places += _flanks(kind, gap, x, tops or limits)
        marks |= dict.fromkeys(each for each in places if _may_be_inside(each, *limits))
        if is_own and None in (zeros, tops):
            gauges[MILD + sp.Abs(gap, evaluate=False) if kind == "peak" else gap] = None
        if kind == "jump" and variables(gap) != [x]:
            traits.add("wandering" if zeros is None else "jumping")
    trait = min(traits, key=["odd", "wandering", "jumping", "plain"].index)
    return Landmarks(_distinct(marks, limits), list(gauges), trait)


def _flanks(kind: str, gap: sp.Expr, x: sp.Symbol, centres: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Where a peak has as good as died away.

    Its own place is not enough to show it, since another factor may vanish just there.
    """
    if kind == "peak":
        levels = [sp.Integer(-_FAR_EXPONENT), sp.Integer(_FAR_EXPONENT)]
    elif gap.as_independent(x, as_Add=False)[1].as_base_exp()[0] == x:  # a power has no scale
        levels = []
    else:
        least = (at(gap, x, centre) for centre in centres if not centre.is_infinite)
        levels = [_FAR_RATIO * each for each in least if each is not None and each != 0]
    return [place for level in levels for place in crossings(gap, level, x) or ()]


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
        return sp.expand(point) if sp.count_ops(point) < _LARGEST_EXPANDED else point

    def as_in_a_limit(node: sp.Basic) -> sp.Basic:
        """A limit has a value, so what stands under its even roots is not negative."""
        is_root = node.is_Pow and node.exp.is_Rational and node.exp.q % 2 == 0
        return node.base.args[0] ** node.exp if is_root and node.base.func is sp.Abs else node

    ends = set(map(key, limits))
    others = (
        each for each in marks if ends.isdisjoint([key(each), key(rebuild(each, as_in_a_limit))])
    )
    return list({key(each): each for each in others}.values())


def _is_odd(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> bool:
    has_odd_root = any(n.is_Pow and n.exp.is_Rational and n.exp.q > 2 for n in walk(body))
    if low != -high or has_odd_root:  # SymPy would take that of a negative number as complex
        return False
    other = sp.Dummy(real=True)
    return bool(put(body, x, other) + put(body, x, -other) == 0)
