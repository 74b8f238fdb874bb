"""Write an integral as a sum of easier ones, where it has more features than marks could show."""

from __future__ import annotations

import sympy as sp

from ...expressions.integrals import Integrated, integral, opened
from ...expressions.loops import Series, as_series, put
from ...expressions.nodes import Cases, walk
from ...expressions.series.nodes import as_total
from .. import jumps
from .features import WAVES, features_of, indices
from .marks import landmarks


def as_easier_integrals(node: sp.Basic) -> sp.Basic:
    if type(node) is not Integrated:
        return node
    (x,), (low, high) = node.unknowns, node.limits
    body = opened(node.body, x)
    for way in (_term_by_term, _step_by_step, _wave_by_wave):
        if (other := way(body, x, low, high)) is not None:
            return other
    return node


def _rate(part: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """Its slope, if it is linear."""
    if x not in part.free_symbols or not part.is_polynomial(x):
        return None
    rate = part.diff(x)
    return None if x in rate.free_symbols else rate


def _term_by_term(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """Where each term of a long Sum has features of its own."""
    for factor in sp.Mul.make_args(body):
        total = as_series(factor) if isinstance(factor, sp.Sum) else factor
        if type(total) is not Series or indices(total) or x in total.args[2].free_symbols:
            continue
        if any(total.unknowns[0] in f.gap.free_symbols for f in features_of(total.body, x)):
            term = integral(body / factor * total.body, x, low, high)
            return Series(total.args[0], term, total.args[2])
    return None


def _step_by_step(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """Where it holds the floor of something that rises or falls evenly, or a remainder."""
    stairs = (each for each in walk(body) if isinstance(each, jumps.floor | jumps.mod))
    for stair in () if low.is_infinite or high.is_infinite else stairs:
        level = stair.args[0] / sp.Mul(*stair.args[1:])
        rate = _rate(level, x)
        if rate is None or rate.is_zero is not False or not level.free_symbols <= body.free_symbols:
            continue
        n = sp.Dummy("step", integer=True)
        known = n if isinstance(stair, jumps.floor) else stair.args[0] - n * stair.args[1]
        between = [(n + side - put(level, x, sp.S.Zero)) / rate for side in (0, 1)]
        # Each limit is held to the step, so that the parts add up whichever way they run.
        start, end = (
            sp.Max(sp.Min(*between), sp.Min(limit, sp.Max(*between))) for limit in (low, high)
        )
        term = integral(body.xreplace({stair: known}), x, start, end)
        first, last = (jumps.floor(put(level, x, limit)) for limit in (low, high))
        return Series(sp.Tuple(n), term, sp.Tuple(sp.Min(first, last), sp.Max(first, last)))
    return None


def _wave_by_wave(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """Where a sine or a cosine runs to infinity, and only powers and logarithms damp it.

    Its half waves, laid over one another, make an alternating series at each point of the first.
    """
    waves = [each for each in sp.Mul.make_args(body) if isinstance(each, WAVES) and each.has(x)]
    if not (low.is_infinite or high.is_infinite) or len(waves) != 1:
        return None
    amplitude, rate = body / waves[0], _rate(waves[0].args[0], x)
    steps = (each for each in walk(amplitude) if each.args and x in each.free_symbols)
    if rate is None or not amplitude.has(x) or not all(_is_slow(each, x) for each in steps):
        return None
    if high is not sp.oo or low.is_infinite:
        return _as_upward_tails(body, x, low, high)
    marks = landmarks(Integrated(sp.Tuple(x), amplitude, sp.Tuple(low, high))).marks
    n, half = sp.Dummy("wave", integer=True), sp.pi / sp.Abs(rate)
    start = sp.Max(low, 0, *marks) + half
    later = sp.Dummy(positive=True)
    term = put(put(amplitude, x, later), later, x + n * half)
    overlaid = as_total(sp.Sum((-1) ** n * term, (n, 0, sp.oo)))
    total = integral(body, x, low, start) + integral(waves[0] * overlaid, x, start, start + half)
    if rate.is_zero is False:
        return total
    still = put(waves[0], x, sp.S.Zero) * amplitude
    return Cases.of([("", sp.Eq(rate, 0), integral(still, x, low, high)), ("", sp.true, total)])


def _is_slow(step: sp.Basic, x: sp.Symbol) -> bool:
    is_power = step.is_Pow and x not in step.exp.free_symbols
    return bool(step.is_Add or step.is_Mul or is_power or isinstance(step, sp.log))


def _as_upward_tails(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    if low.is_infinite and high.is_infinite:
        return integral(body, x, sp.S.Zero, high) - integral(body, x, sp.S.Zero, low)
    if low.is_infinite:
        return -integral(body, x, high, low)
    if any(each.is_Pow and not each.exp.is_integer and each.base == x for each in walk(body)):
        return None  # SymPy would take a root of -x as complex
    other = sp.Dummy(x.name, real=True)
    return -integral(put(body, x, -other), other, -low, sp.oo)
