"""When an infinite series has been summed, for many rows at once and in any arithmetic.

A term is ``amplitude(n) * sin(pi*(turns*n + phase))``. Terms are added one by one while that is
quick. What is left of a smooth amplitude is summed by a rule of ``exact/spreading.py``, on several
grids that must agree. Every size here is a logarithm to base 2, so that none leaves the floats.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Protocol

import numpy as np

DIVERGES = "a series diverges there"
TOO_SLOW = "a series diverges there, or converges too slowly to be summed"

LIMITS = 7
"""The first index, the onset, the horizon, the knee, the trend, the turns and the phase."""
FIRST_RUN, _LONGEST_RUN = 8, 2048
LAST_TERMS = 4
"""At least so many terms vouch for all that follow them."""
_MOST_TERMS = 2**20
# Terms that have no exponential decay and cannot be spread are given up after so many.
_MOST_FLAT_TERMS = 2**11
# When a series ends, its rough factor may lag behind its envelope by so many bits.
_ROUGHNESS = 4
# It is given up once that factor has grown by so many times the precision.
_MOST_GAIN = 8
# An amplitude that has fallen by so many bits, and is still falling, tends to zero.
_FADED = 50
# Nodes that have grown by so many bits will not come down again.
_VAST = 2**17
_LEAST_DENSITY = 5
_DENSITIES = sorted({round(2 ** (step / 4)) for step in range(9, 57)})


class Outline(NamedTuple):
    """What the generator worked out from the form of the term. Each is an array of floats."""

    first: Any
    onset: Any
    """The index past which the amplitude has no pole, kink or narrow peak."""
    horizon: Any
    """The size of the index by which each part of the amplitude has shown its trend."""
    knee: Any
    """The size of an index near which the amplitude bends. It only makes a rule cheaper."""
    is_steep: Any
    wavelength: Any
    """The size of the number of terms from one zero of the wave to the next, or infinity."""


class Batch(NamedTuple):
    """The nodes of a rule from ``begin`` up to ``end``, on one grid for each shift."""

    rule: str
    """One of "whole", "spread", "waves", and "probe", which is "spread" with no weights."""
    begin: int
    end: int
    density: int = 0
    lead: int = 0
    shifts: tuple[float, ...] = (0,)
    knee: int = 0

    @property
    def reach(self) -> float:
        """The logarithm of its last stride, if it spreads."""
        t = self.end / self.density
        return float(stretched(t, math.exp(t), self.knee)[0])

    @property
    def last(self) -> slice:
        count = self.end - self.begin
        return slice(-max(count // 4, LAST_TERMS if self.rule == "whole" else 1), None)


def stretched(t: Any, rise: Any, knee: int) -> tuple[Any, Any]:
    """The u of ``exact/spreading.py`` and its slope, in any arithmetic. ``rise`` is exp(t)."""
    fall = 1 / rise
    if not knee:
        return rise - fall, rise + fall
    share, far = knee / (rise + knee), rise / (8000 * knee**2)
    return rise * share + t / 3 + far - fall, (3 * (rise * share**2 + far + fall) + 1) / 3


class Piece(NamedTuple):
    """What a batch gives. The sum has an entry for each row and grid, and the sizes for each row."""

    total: Any
    amplitude: Any
    envelope: Any
    last_amplitude: Any
    last: Any
    """The envelope over the last nodes."""
    noise: Any
    """The rounding error of the amplitude there."""


class Terms(Protocol):
    """A series in one arithmetic. Its sums can be indexed by rows, added, and divided by an int."""

    shifts: tuple[float, ...]
    farthest: float
    """The natural logarithm of the largest index at which a term can be worked."""

    def add_up(self, rows: Any, starts: Any, batch: Batch) -> Piece: ...
    def zeros(self, count: int) -> Any: ...
    def added(self, totals: Any, rows: Any, more: Any) -> Any: ...
    def within(self, sizes: Any) -> Any: ...
    def size(self, totals: Any) -> Any: ...
    def noise(self, totals: Any) -> Any: ...


class Summation:
    """``totals`` holds each sum with its error, in the rows that are marked in ``is_found``."""

    def __init__(self, terms: Terms, outline: Outline) -> None:
        self.terms, self.outline = terms, outline
        count = outline.first.size
        self.totals = terms.zeros(count)
        self.is_found = np.zeros(count, bool)
        self.peak = np.full(count, -np.inf)
        self.starts = outline.first.copy()
        self.lacking = np.zeros(count)
        """How many bits of the rest are wanted, and can be had."""

    def _finish(self, rows: Any, error: Any) -> None:
        if rows.size:
            self.totals = self.terms.added(self.totals, rows, self.terms.within(error))
            self.is_found[rows] = True

    def one_by_one(self, rows: Any, bits: int, *, is_smooth: bool) -> Any:
        """Returns the rows whose rest had better be spread."""
        first, onset, horizon, _, is_steep, _ = self.outline
        rows = rows[onset[rows] - first[rows] < _MOST_TERMS]
        gain, before = np.zeros(first.size), np.full(first.size, np.inf)
        slow, done, highest = [rows[:0]], 0, self.peak.copy()
        while rows.size and done < _MOST_TERMS:
            run = min(max(FIRST_RUN, done // 2), _LONGEST_RUN)
            piece = self.terms.add_up(rows, first[rows], Batch("whole", done, done + run))
            self.totals = self.terms.added(self.totals, rows, piece.total)
            done += run
            self.starts[rows] = at = first[rows] + done
            self.peak[rows] = peak = np.maximum(self.peak[rows], piece.envelope)
            with np.errstate(invalid="ignore", divide="ignore"):
                ratios = piece.amplitude - piece.envelope, piece.last_amplitude - piece.last
                gain[rows] = np.fmax(gain[rows], np.fmax(*ratios))
                highest[rows] = np.maximum(highest[rows], piece.amplitude)
                # Terms that fall as fast as 1/n**1.5 add up to no more than 2*n times the last.
                reach = 1 + np.log2(np.maximum(abs(at), done))
                is_past = at - run / 2 >= onset[rows]
                enough = np.maximum(peak - bits - reach, piece.noise + 1)
                has_ended = is_past & (reach - 1 >= horizon[rows]) & (piece.last <= enough)
                # A rough factor may grow as fast as its envelope fades.
                has_faded = highest[rows] - bits - reach + _ROUGHNESS
                has_ended &= piece.last_amplitude <= np.maximum(has_faded, enough)
                left = np.maximum(piece.last + gain[rows], piece.noise) + reach
                self._finish(rows[has_ended], left[has_ended])
                if is_smooth:
                    pace = (before[rows] - piece.last) / run
                    is_quick = pace * 2 * bits >= piece.last - enough
                    is_near = horizon[rows] <= np.log2(abs(at) + 2 * bits)
                    goes_on = (is_quick & is_near) | ~is_past | (at < FIRST_RUN)
                    self.lacking[rows] = np.fmax(piece.last - enough, 0)
                    slow.append(rows[~has_ended & ~goes_on])
                else:
                    goes_on = is_steep[rows] | (at - onset[rows] < _MOST_FLAT_TERMS)
                    goes_on &= gain[rows] < _MOST_GAIN * bits
            before[rows] = piece.last
            rows = rows[~has_ended & goes_on]
        return np.concatenate(slow)

    def spread(self, rows: Any, bits: int) -> None:
        wavelength = self.outline.wavelength
        is_wave = np.isfinite(wavelength[rows])
        still = rows[~is_wave]
        knees = self.outline.knee[still] * math.log(2) - np.log(self.starts[still] + bits)
        knees = np.where((knees > 0) & (knees < self.terms.farthest), knees, 0)
        knees = np.ceil(knees - np.log1p(knees) * 2 / 3)
        for knee in np.unique(knees):
            self._refine(still[knees == knee], bits, knee=int(knee))
        # The rule for waves would give a sum to terms that never fade.
        rows = rows[is_wave]
        rows = rows[self._outwards(rows, Batch("probe", 0, 2, 3, 0, (0.5,)), _FADED)[1]]
        classes = wavelength[rows] // 16
        for each in np.unique(classes):
            self._refine(rows[classes == each], bits, wave_bits=16 * int(each) + 16)

    def _refine(self, rows: Any, bits: int, *, wave_bits: int = 0, knee: int = 0) -> None:
        """On ever denser grids. How far they disagree tells a row which density to try next."""
        terms, grids = self.terms, len(self.terms.shifts)
        yields = (
            np.where(self.outline.wavelength[rows] < 0.3, 5.4, 6.2)
            if wave_bits
            else 6
            if knee
            else 9
        )
        wanted = np.maximum(self.lacking[rows] / yields, _LEAST_DENSITY)
        for density in _DENSITIES:
            if not (places := np.flatnonzero(wanted <= density)).size:
                continue
            now, wanted[places] = rows[places], np.inf
            lead = _lead(density, bits + 12 + wave_bits, is_wave=bool(wave_bits))
            if wave_bits:
                batch = Batch("waves", -lead, lead, density, lead, terms.shifts)
                piece = terms.add_up(now, self.starts[now], batch)
                self.peak[now] = np.maximum(self.peak[now], piece.envelope)
                totals, has_ended, left = piece.total, np.ones(now.size, bool), -np.inf
            else:
                batch = Batch("spread", -lead, density, density, lead, terms.shifts, knee)
                totals, has_ended, left = self._outwards(now, batch, bits)
            each = [totals[np.arange(now.size) * grids + grid] for grid in range(grids)]
            mean = sum(each[1:], each[0]) / grids
            gap = np.max([terms.size(x - mean) for x in each], axis=0)
            peak = self.peak[now] + math.log2(density)
            agree = gap <= (enough := np.maximum(peak - bits, terms.noise(mean)))
            if (found := np.flatnonzero(has_ended & agree)).size:
                self.totals = terms.added(self.totals, now[found], mean[found])
                error = np.maximum(np.maximum(gap + 1, left), peak - bits)
                self._finish(now[found], error[found])
            again = np.flatnonzero(has_ended & ~agree)
            lack, had = gap[again] - enough[again], np.maximum(peak[again] - gap[again], 1)
            wanted[places[again]] = density * np.clip(1.1 + 1.1 * lack / had, 1.15, 3)

    def _outwards(self, rows: Any, batch: Batch, bits: int) -> tuple[Any, Any, Any]:
        """Go out until the nodes are negligible. Gives the sums, where they ended, and the rest."""
        terms, grids, density = self.terms, len(batch.shifts), batch.density
        totals, has_ended = terms.zeros(rows.size * grids), np.zeros(rows.size, bool)
        left, peak = np.full(rows.size, -np.inf), self.peak[rows]
        going = np.arange(rows.size)
        while going.size and (place := batch.reach) < terms.farthest:
            now = rows[going]
            piece = terms.add_up(now, self.starts[now], batch)
            last, is_noise = np.maximum(piece.last, piece.noise), piece.last <= piece.noise + 1
            peak[going] = np.maximum(peak[going], np.maximum(piece.envelope, piece.noise))
            is_small = last <= peak[going] - bits
            if batch.rule == "probe":
                ends = is_small & (is_noise | (last < left[going]))
            else:
                lanes = (going[:, None] * grids + np.arange(grids)).ravel()
                totals = terms.added(totals, lanes, piece.total)
                self.peak[now] = np.maximum(self.peak[now], piece.envelope)
                ends = is_noise | (is_small & (last <= left[going] - 1))
            ends &= np.log2(self.starts[now]) + place / math.log(2) - 4 >= self.outline.horizon[now]
            left[going], has_ended[going] = last, ends
            going = going[~ends & (last < _VAST)]
            batch = batch._replace(begin=batch.end, end=batch.end + max(density // 4, 1))
        return totals, has_ended, left + math.log2(density)


def _lead(density: int, bits: int, *, is_wave: bool) -> int:
    """How many nodes it takes for exp(u) to rise to 1 from so many bits below."""
    reach = bits * math.log(2)
    if is_wave:
        reach = 4 * (reach - 2 * math.log(reach))
    return math.ceil(density * math.asinh(reach / 2))


def piece_of(batch: Batch, total: Any, amplitudes: Any, envelopes: Any, noises: Any) -> Piece:
    """From the sizes at each row, grid and node, in any scale that keeps their order."""
    ends = [each[:, :, batch.last] for each in (amplitudes, envelopes, noises)]
    return Piece(total, *(each.max(axis=(1, 2)) for each in (amplitudes, envelopes, *ends)))
