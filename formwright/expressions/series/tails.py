"""What an infinite sum is lowered as: a loop for each of its waves."""

from __future__ import annotations

from functools import cached_property

import sympy as sp
from sympy.codegen.cfunctions import log1p

from ...errors import DerivationError
from ..balls import Value
from ..evaluation import Frame
from ..loops import Loop, put
from ..nodes import walk
from ..terms import Term, replace
from ..translation import Translator
from .balance import balanced, without_cancelling_growth
from .enclosing import by_the_twin, opaque_term
from .features import Survey, envelope, is_for_whole_numbers, knee, last_bend
from .growth import N_LOG_N, Growth, growth, horizon, order, trend
from .parts import by_sign, first_that_holds, largest, modelled, opened, varies
from .strands import strands_of
from .waves import STILL, Wave, silence, waves_of

_FINITE = "Give it a last index, which may be an input"
_TOO_ROUGH = (
    "converges too slowly, if at all. Terms that hold a root, an Integral or any other "
    "oscillation than sin(a*{n} + b), cos(a*{n} + b) and (-1)**{n} must fall exponentially. "
) + _FINITE


class SmoothTail(Loop):
    """The body is (amplitude, envelope), and the limits are as in ``runtime/summation.py``."""

    runtime = "series.smooth"
    role = "amplitude"
    op = "tail"
    is_number = False

    @property
    def returns(self) -> tuple[sp.Expr, ...]:
        return tuple(self.body)

    def as_term(self, translate: Translator) -> Term:
        return opaque_term(self, translate, self._enclose, lambda _: None)

    @cached_property
    def _terms(self) -> dict[Translator, list[Term]]:
        return {}

    def _enclose(self, frame: Frame, translate: Translator) -> Value:
        if translate not in self._terms:
            (n,), amplitude = translate.binding(self.unknowns, self.returns[0])
            (other,), bound = translate.binding(self.unknowns, self.returns[1])
            self._terms[translate] = [n, amplitude, replace(bound, {other: n})]
        limits = list(map(translate, self.limits))
        return by_the_twin(self.runtime.partition(".")[2], frame, limits, *self._terms[translate])


class StepwiseTail(SmoothTail):
    runtime = "series.stepwise"


class DivergenceError(DerivationError):
    """The message says why, but not of which sum."""


def new_index(name: str, first: sp.Expr, **kind: bool) -> sp.Dummy:
    signs = {"positive": first.is_positive, "nonnegative": first.is_nonnegative}
    return sp.Dummy(name, **kind, **{sign: True for sign, holds in signs.items() if holds})


def from_first(term: sp.Expr, n: sp.Symbol, first: sp.Expr, *, for_floats: bool) -> sp.Expr:
    """The sum from ``first`` on."""
    term = without_cancelling_growth(opened(term, n), n)
    if strands := strands_of(term, n, first):
        return sp.Add(*(from_first(*each, sp.S.Zero, for_floats=for_floats) for each in strands))
    x, loops = new_index(n.name, first, real=True), []
    for wave, amplitude in waves_of(term, n).items():
        factor, amplitude = put(amplitude, n, x).as_independent(x, as_Add=False)
        loops.append(factor * tail(amplitude, x, first, wave, for_floats=for_floats))
    # On a boundary the loops of two waves would cancel, which takes long to confirm.
    nil = [_is_nil(wave) for wave in silence(term, n)] if len(loops) > 1 else []
    return first_that_holds(*((test, 0) for test in nil), (sp.true, sp.Add(*loops)))


def _is_nil(wave: Wave) -> sp.Basic:
    tests = [sp.Eq(sp.frac(x), 0, evaluate=not x.free_symbols) for x in wave]
    return sp.And(*tests)


def tail(
    amplitude: sp.Expr,
    n: sp.Symbol,
    first: sp.Expr,
    wave: Wave = STILL,
    *,
    for_floats: bool,
    rise: sp.Expr | None = None,
) -> sp.Expr:
    """For a product, ``1 + rise`` is the factor, of which the amplitude is a function."""
    shape = amplitude if rise is None else log1p(rise, evaluate=False)
    survey = Survey(modelled(shape, n), n, is_wave=wave != STILL)
    bound = envelope(amplitude if rise is None else rise, n)
    model = modelled(bound, n)
    fading = growth(model, n)
    is_smooth = survey.is_smooth and not is_for_whole_numbers(shape, n)
    is_smooth &= not any(N_LOG_N in part for part in fading.parts)
    if not (is_smooth or fading.is_steep) and _is_algebraic(model, n):
        raise DivergenceError(_TOO_ROUGH.format(n=n.name))
    has_inner = any(isinstance(node, Loop) and varies(node, n) for node in walk(shape))
    if survey.is_rough or has_inner:
        fading = fading._replace(is_certain=False)
    is_mixed = len(fading.parts) > 1 or (fading.is_steep and not fading.is_certain)
    horizons = [horizon(part) for part in fading.parts if is_mixed]
    reach = largest([*horizons, last_bend(model, n) if is_smooth else sp.S.Zero])
    for part in fading.parts:  # two exponentials may make a peak that neither has
        survey.add_zeros({power: c for power, c in part.items() if power != N_LOG_N})
    onset = largest([*survey.onsets, sp.S.Zero])
    limits = (
        first,
        onset,
        reach,
        knee(model, n) if is_smooth else sp.S.Zero,
        _trend(model, n, wave, fading),
        *wave,
    )
    body = [balanced(x, n) if for_floats else x for x in (amplitude, bound)]
    kind = SmoothTail if is_smooth else StepwiseTail
    return kind(sp.Tuple(n), sp.Tuple(*body), sp.Tuple(*limits))


def _is_algebraic(model: sp.Expr, n: sp.Symbol) -> bool:
    """Whether it surely neither fades faster than a power, nor comes to an end."""
    plain = (sp.Add, sp.Mul, sp.Abs, sp.log, sp.tanh)
    return all(
        not (node.args and varies(node, n))
        or isinstance(node, plain)
        or (node.is_Pow and not varies(node.exp, n))
        for node in walk(model)
    )


def _trend(model: sp.Expr, n: sp.Symbol, wave: Wave, fading: Growth) -> sp.Expr:
    """1 where the series surely diverges, -1 where its terms fade exponentially, and else 0."""
    if not fading.is_certain:
        steepest = largest([trend(part) for part in fading.parts])
        return sp.Min(steepest, 0, evaluate=bool(steepest.is_Number))
    power, least = order(model, n), -1 if wave == STILL else 0
    if_flat = sp.S.Zero if power is None else by_sign(power - least, 0, 1, 1)
    if (found := trend(fading.parts[0], if_flat)) != 1:
        return found
    how = "do not tend to 0"
    if power is not None and not fading.is_steep and power.is_negative:
        how = f"fall only as {sp.Symbol(n.name) ** power}"
    raise DivergenceError(f"diverges, since its terms {how}. {_FINITE}")
