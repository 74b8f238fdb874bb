"""The nodes of two rules that sum a smooth tail from a few hundred of its terms.

By Poisson's formula, the sum of f(k) and that of f(x(k))*x'(k) differ from the integral of f by
the same amount, if x(k) = k where they start and x is smooth enough. So x may leave the whole
numbers by degrees, as t = k/density passes zero.

======  ===========================================================================================
spread  x = k + scale*exp(u) with u = 2*sinh(t), which takes ever longer strides.
        Where the amplitude bends far out, u slows down again as it passes that knee.
waves   x = k + (wavelength - 1)*ramp + offset*step, which closes in on the zeros of the wave, as
        in Ooura and Mori's rule for Fourier integrals. The ramp is k/(1 - exp(-u)), and the step
        is 1/(1 + exp(-u)), with u = 2*t + sinh(t)/2.
======  ===========================================================================================
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from ..summation import Batch, stretched
from .ball import ONE, Ball, exact
from .bounds import finite, split
from .primitives import exp
from .work import extra_bits, work

_SPARE_BITS = 24


def _point(x: Any) -> Ball:
    return split(finite(x))[0]


def rational(x: float) -> Ball:
    return exact(*x.as_integer_ratio())


@lru_cache(maxsize=256)
def table(batch: Batch, bits: int) -> list[tuple[Ball, ...]]:
    """For each grid and node in turn, functions of k with their slopes.

    They are (exp(u), its slope), or (ramp, its slope, step, its slope).
    """
    # Whether a table is at hand must not change what a twin may do.
    before = work.allowance, work.steepest, work.decisions
    work.allowance, work.decisions = float("inf"), []
    try:
        with extra_bits(bits + _SPARE_BITS - work.bits):
            return [row for shift in batch.shifts for row in _grid(batch, rational(shift))]
    finally:
        work.allowance, work.steepest, work.decisions = before


def _grid(batch: Batch, shift: Ball) -> list[tuple[Ball, ...]]:
    rows = []
    stride, rise = exp(ONE / batch.density), exp((shift + batch.begin) / batch.density)
    for k in range(batch.begin, batch.end):
        t = (shift + k) / batch.density
        u, slope = stretched(t, rise, batch.knee)
        if batch.rule == "waves":
            u, slope = u / 4 + 2 * t, slope / 4 + 2
        growth, pace = exp(_point(u)), slope / batch.density
        if batch.rule == "waves":
            share, step = growth / (growth - 1), growth / (growth + 1)
            ramp = (shift + k) * share
            row = [ramp, share - ramp * pace / (growth - 1), step, step * pace / (growth + 1)]
        else:
            row = [growth, growth * pace]
        rows.append(tuple(map(_point, row)))
        rise = _point(rise * stride)
    return rows


def spread_node(whole: Any, scale: Any, growth: Any, slope: Any) -> tuple[Any, Any]:
    """The node and its weight, in any arithmetic."""
    return whole + scale * growth, 1 + scale * slope


def wave_node(whole: Any, stretch: Any, offset: Any, *row: Any) -> tuple[Any, Any]:
    """``stretch`` is the wavelength less 1."""
    ramp, ramp_slope, step, step_slope = row
    return whole + stretch * ramp + offset * step, 1 + stretch * ramp_slope + offset * step_slope
