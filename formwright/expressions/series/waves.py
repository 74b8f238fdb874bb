"""Split a term into waves, each with an amplitude that does not oscillate if that can be had."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ..nodes import Cases
from .parts import by_sign, first_that_holds, is_unending, varies

_MOST_WAVES = 64


class Wave(NamedTuple):
    """``sin(pi*(turns*n + phase))``."""

    turns: sp.Expr
    phase: sp.Expr

    @property
    def is_sign(self) -> bool:
        """Whether it is 1 or -1 at each whole number."""
        turns = self.turns
        values = [x for _, _, x in turns.branches] if isinstance(turns, Cases) else [turns]
        return all(each.is_Integer for each in values) and self.phase is sp.S.Half


Waves = dict[Wave, sp.Expr]
STILL = Wave(sp.S.Zero, sp.S.Half)


def waves_of(term: sp.Expr, n: sp.Symbol) -> Waves:
    """Amplitudes whose products with their waves add up to the term, at each whole number."""
    found = _split(term, n) if varies(term, n) else None
    return {STILL: term} if found is None or len(found) > _MOST_WAVES else found


def _split(term: sp.Expr, n: sp.Symbol) -> Waves | None:
    if term.is_Add:
        return _gathered(pair for part in term.args for pair in waves_of(part, n).items())
    if term.is_Mul:
        return reduce(_product, (waves_of(part, n) for part in term.args))
    if term.is_Pow:
        return _of_power(term.base, term.exp, n)
    if isinstance(term, sp.sin | sp.cos) and (line := line_of(term.args[0], n)):
        turns, phase = (sp.factor_terms(sp.expand_mul(each / sp.pi)) for each in line)
        quarter = sp.S.Half if isinstance(term, sp.cos) else sp.S.Zero
        return _gathered([_plainest(turns, phase + quarter, sp.S.One)])
    if isinstance(term, Cases):
        each = [(label, when, waves_of(value, n)) for label, when, value in term.branches]
        return {
            wave: Cases.of((label, when, found.get(wave, 0)) for label, when, found in each)
            for wave in dict.fromkeys(wave for _, _, found in each for wave in found)
        }
    return _of_inner_series(term, n) if is_unending(term) else None


def line_of(value: sp.Expr, n: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """Its slope in ``n`` and its value at zero, if it is a straight line."""
    if not varies(value, n):
        return sp.S.Zero, value
    if value == n:
        return sp.S.One, sp.S.Zero
    if value.is_Add:
        lines = [line for part in value.args if (line := line_of(part, n))]
        slope, start = (sp.Add(*(line[place] for line in lines)) for place in (0, 1))
        return (slope, start) if len(lines) == len(value.args) else None
    if isinstance(value, Cases):
        return _line_by_cases(value, n)
    fixed, rest = value.as_independent(n, as_Add=False)
    line = line_of(rest, n) if rest != value else None
    return line and (fixed * line[0], fixed * line[1])


def _line_by_cases(cases: Cases, n: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """As for eigenvalues that hang on a choice of supports."""
    rows = [(when, line) for _, when, value in cases.branches if (line := line_of(value, n))]
    if len(rows) < len(cases.branches) or any(varies(when, n) for when, _ in rows):
        return None

    def chosen(place: int) -> sp.Expr:
        branches = [(when, line[place]) for when, line in rows]
        if len({value for _, value in branches}) == 1:
            return branches[0][1]
        # With pi outside, a whole number of half turns stays exact.
        has_pi = all(value == 0 or value.has(sp.pi) for _, value in branches)
        unit = sp.pi if has_pi else sp.S.One
        return unit * first_that_holds(*((when, value / unit) for when, value in branches))

    return chosen(0), chosen(1)


def _of_power(base: sp.Expr, exponent: sp.Expr, n: sp.Symbol) -> Waves | None:
    if varies(base, n):
        inner = waves_of(base, n)
        if list(inner) == [STILL] or not exponent.is_Integer:
            return None
        if len(inner) == 1 and (wave := next(iter(inner))).is_sign:
            return {wave if exponent % 2 else STILL: inner[wave] ** exponent}
        return reduce(_product, [inner] * int(exponent)) if 0 < exponent <= 12 else None
    line = line_of(exponent, n)
    if base.is_nonnegative or not line or not line[0].is_Integer:
        return None
    slope, start = line
    wave = Wave(by_sign(base, slope % 2, 0, 0), sp.S.Half)
    if start.is_integer:
        return {wave: by_sign(base, (-1) ** start, 1, 1) * abs(base) ** exponent}
    return {wave: base**start * abs(base) ** (slope * n)}


def _of_inner_series(series: sp.Expr, n: sp.Symbol) -> Waves | None:
    if any(varies(end, n) for end in series.limits):
        return None
    (k,), pairs = series.unknowns, []
    for wave, amplitude in waves_of(series.body, n).items():
        if varies(wave.turns, k):
            return None
        if not varies(wave.phase, k):
            pairs.append((wave, amplitude))
            continue
        angle = sp.expand_mul(sp.pi * wave.phase)
        pairs.append(_plainest(wave.turns, sp.S.Zero, amplitude * sp.cos(angle)))
        pairs.append(_plainest(wave.turns, sp.S.Half, amplitude * sp.sin(angle)))
    found = {}
    for wave, amplitude in _gathered(pairs).items():
        outer, inner = amplitude.as_independent(k, as_Add=False)
        found[wave] = outer * series.func(series.args[0], inner, series.args[2])
    return found


def _plainest(turns: sp.Expr, phase: sp.Expr, amplitude: sp.Expr) -> tuple[Wave, sp.Expr]:
    """So that equal waves look alike, and one that is only a sign is known for one."""
    fixed, rest = turns.as_coeff_Add()
    if rest.could_extract_minus_sign() or (not rest and fixed % 2 > 1):
        fixed, rest, phase, amplitude = -fixed, -rest, -phase, -amplitude
    turns = fixed % 2 + rest
    if turns.is_Integer:
        return Wave(turns, sp.S.Half), amplitude * sp.sin(sp.expand_mul(sp.pi * phase))
    fixed, rest = phase.as_coeff_Add()
    return Wave(turns, fixed % 1 + rest), amplitude * (-1) ** (fixed // 1)


def _gathered(pairs: Iterable[tuple[Wave, sp.Expr]]) -> Waves:
    found: Waves = {}
    for wave, amplitude in pairs:
        found[wave] = found.get(wave, sp.S.Zero) + amplitude
    return {wave: amplitude for wave, amplitude in found.items() if amplitude != 0}


def _product(first: Waves, second: Waves) -> Waves:
    pairs = []
    for one, a in first.items():
        for other, b in second.items():
            sign, wave = (one, other) if one.is_sign else (other, one)
            if sign.is_sign:
                pairs.append(_plainest(wave.turns + sign.turns, wave.phase, a * b))
                continue
            for way in (-1, 1):
                turns, phase = (
                    sp.factor_terms(x + way * y) for x, y in zip(one, other, strict=True)
                )
                pairs.append(_plainest(turns, phase + sp.S.Half, -way * a * b / 2))
    return _gathered(pairs)


def silence(term: sp.Expr, n: sp.Symbol) -> list[Wave]:
    """The waves that are factors of the whole term, which is zero where one of them always is."""
    bases = (
        part.base if part.is_Pow and part.exp.is_positive else part
        for part in sp.Mul.make_args(term)
    )
    found = (waves_of(base, n) for base in bases if isinstance(base, sp.sin | sp.cos))
    return [wave for waves in found for wave in waves if sp.Tuple(*wave).free_symbols]
