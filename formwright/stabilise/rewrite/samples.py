"""Seeded points of the declared ranges, gathered where formulas tend to lose digits."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from ...expressions.quantities import Choice, Input, Option, Quantity
from ...expressions.sequences import Entry
from ..constants import to_float

COUNT = 400
_OCTAVES = 40  # on each side of a typical value, which makes 24 decades
ORDINARY, _ONE_ODD = 64, 192
_MOST_SURFACES, _ON_A_SURFACE, _HALVINGS = 4, 16, 18


class Samples:
    """Called with a leaf, it gives its value at each point."""

    def __init__(self, inputs: Sequence[Input]) -> None:
        self._inputs = inputs
        self._values: dict[Any, Any] = {}
        self._entries: Counter[Any] = Counter()
        self._words = [word for x in inputs if isinstance(x, Choice) for word in x.options]
        self._random = np.random.RandomState(0)  # the one stream that NumPy promises to keep

    def draw(self, evaluate: Callable[[sp.Expr], Any]) -> None:
        """``evaluate`` gives the values of a bound, from those of the inputs drawn so far."""
        pending = list(self._inputs)
        # The first points have no odd input, the next have one, and the rest have nothing else.
        odd, row = np.floor(self._uniform() * len(pending)), np.arange(COUNT)
        while pending:
            each = next((x for x in pending if self._is_ready(x)), pending[0])
            if isinstance(each, Choice):
                codes = np.array([self._words.index(word) for word in each.options], float)
                self._values[each.name] = codes[(self._uniform() * len(codes)).astype(int)]
            else:
                is_odd = ((odd == len(pending) - 1) & (row >= ORDINARY)) | (
                    row >= ORDINARY + _ONE_ODD
                )
                self._values[each.name] = self._of_quantity(each, is_odd, evaluate)
            pending.remove(each)

    def approach_zeros(self, evaluate: Callable[[], Sequence[Any]]) -> None:
        """Move some points to where these functions of them change sign, which chance would miss."""
        pairs: dict[int, list[Any]] = {}
        for place, values in enumerate(evaluate()):
            sides = [np.flatnonzero(sign * values[:ORDINARY] > 0) for sign in (-1, 1)]
            if all(map(len, sides)) and len(pairs) < _MOST_SURFACES:
                pairs[place] = [np.resize(side, _ON_A_SURFACE) for side in sides]
        if not pairs:
            return
        below, above = np.concatenate(list(pairs.values()), axis=1)
        rows, places = ORDINARY + np.arange(len(below)), np.repeat(list(pairs), _ON_A_SURFACE)
        share = np.full(len(rows), 0.5)
        for halving in range(_HALVINGS):
            for values in self._values.values():
                values[rows] = values[below] + share * (values[above] - values[below])
            share += np.where(np.array(evaluate())[places, rows] < 0, 0.25, -0.25) / 2**halving

    def __call__(self, leaf: Any) -> Any:
        if isinstance(leaf, Option):
            return self._words.index(leaf.name) if leaf.name in self._words else -1
        if leaf.is_NumberSymbol:
            return to_float(leaf)
        key = leaf.name if leaf.is_Symbol else leaf
        if isinstance(leaf, Entry) and key not in self._values and leaf.args[0].is_Symbol:
            # Each entry that is read gets the values of its sequence, at other points.
            self._entries[leaf.args[0]] += 1
            self._values[key] = np.roll(self(leaf.args[0]), self._entries[leaf.args[0]] - 1)
        if key not in self._values:  # it is not looked into, so any ordinary values will do
            self._values[key] = 0.5 + self._uniform()
        return self._values[key]

    def _is_ready(self, each: Input) -> bool:
        bounds = each.bounds if isinstance(each, Quantity) else []
        return all(x.name in self._values for bound in bounds for x in bound.value.free_symbols)

    def _uniform(self) -> Any:
        return self._random.random_sample(COUNT)

    def _spread(self, least: int, most: int) -> Any:
        """Between these powers of two, evenly by octaves."""
        octaves = np.floor(least + (most - least) * self._uniform()).astype(int)
        return np.ldexp(1 + self._uniform(), octaves)

    def _of_quantity(self, each: Quantity, is_odd: Any, evaluate: Callable[[sp.Expr], Any]) -> Any:
        low, high = np.full(COUNT, -math.inf), np.full(COUNT, math.inf)
        for bound in filter(lambda bound: bound.value.is_finite is not False, each.bounds):
            end = evaluate(bound.value)
            if not bound.is_closed:
                end = end + np.maximum(np.abs(end), 1e-3) * (1e-13 if bound.is_lower else -1e-13)
            low, high = (np.fmax(low, end), high) if bound.is_lower else (low, np.fmin(high, end))
        typical = float(each.declared.typical or 1)
        sign = np.where((self._uniform() < 0.5) & (low < 0), -1, 1)
        step = abs(typical) * self._spread(-2, 2)
        inside = np.where(np.isfinite(low), low + step, high - step)
        inside = np.where(np.isfinite(high - low), low + (high - low) * self._uniform(), inside)

        def admitted(values: Any, otherwise: Any) -> Any:
            return np.where((low <= values) & (values <= high), values, otherwise)

        ordinary = admitted(
            typical
            * self._spread(-2, 2)
            * np.where(is_odd | (each.declared.typical is None), sign, 1),
            inside,
        )
        drawn = [np.ones(COUNT)]
        drawn += [self._values[x.name] for x in self._inputs if x.name in self._values]
        partner = np.array(drawn)[(self._uniform() * len(drawn)).astype(int), np.arange(COUNT)]
        is_low = np.isfinite(low) & ((self._uniform() < 0.6) | ~np.isfinite(high))
        end = np.where(is_low, low, high)
        gap = self._spread(-_OCTAVES, -4) * (self._uniform() < 0.7)
        kinds = [
            (0.5, sign * typical * self._spread(-_OCTAVES, _OCTAVES)),
            (0.54, np.zeros(COUNT)),
            (0.77, partner * (1 + gap * np.where(self._uniform() < 0.5, -1, 1))),
            (1, end + np.where(is_low, gap, -gap) * np.maximum(np.abs(end), abs(typical))),
        ]
        kind = self._uniform()
        odd = np.select([kind < share for share, _ in kinds], [values for _, values in kinds])
        values = np.where(is_odd & np.isfinite(odd), admitted(odd, inside), ordinary)
        return admitted(np.round(values), np.ceil(low)) if each.declared.integer else values
