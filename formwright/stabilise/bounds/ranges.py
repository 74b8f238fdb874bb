"""Where a term's value can lie, given the declared ranges: both its true and its computed value."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import NamedTuple

from ..graph import Term, name_of, post_order

_MARGIN = 2.0**-48
_LEAST, _MOST = math.ulp(0), sys.float_info.max

UNCHANGED = ("control.defined", "control.like_input", "control.moderate", "control.provided")
"""Helpers that check their first argument and hand it on."""


class Range(NamedTuple):
    low: float = -inf
    high: float = inf
    avoids_zero: bool = False
    """Set where an end is zero but is never met."""

    @property
    def most(self) -> float:
        return max(-self.low, self.high)

    @property
    def least(self) -> float:
        return max(self.low, -self.high, 0.0)

    @property
    def is_nonzero(self) -> bool:
        return self.avoids_zero or self.least > 0

    @property
    def side(self) -> int:
        """1 if it is never negative, -1 if never positive, and else 0."""
        return 1 if self.low >= 0 else -1 if self.high <= 0 else 0


def hull(ranges: Iterable[Range]) -> Range:
    parts = list(ranges)
    low, high = min(part.low for part in parts), max(part.high for part in parts)
    return Range(low, high, all(part.is_nonzero for part in parts))


def _spanning(ends: Sequence[float], avoids_zero: bool = False) -> Range:
    """Widened by a few roundings. Rounding changes no sign, so an end at zero stays."""
    if any(map(math.isnan, ends)):
        return Range(avoids_zero=avoids_zero)
    low, high = min(*ends, _MOST), max(*ends, -_MOST)
    return Range(low - abs(low) * _MARGIN, high + abs(high) * _MARGIN, avoids_zero)


def _negated(x: Range) -> Range:
    return Range(-x.high, -x.low, x.avoids_zero)


def _size(x: Range) -> Range:
    return Range(x.least, x.most, x.avoids_zero)


def _sum(a: Range, b: Range) -> Range:
    is_nonzero = a.side == b.side != 0 and (a.is_nonzero or b.is_nonzero)
    return _spanning([a.low + b.low, a.high + b.high], is_nonzero)


def _product(a: Range, b: Range) -> Range:
    ends = [x * y if x and y else 0.0 for x in a[:2] for y in b[:2]]
    return _spanning(ends, a.is_nonzero and b.is_nonzero)


def _reciprocal(x: Range) -> Range:
    if not x.side or not x.most:
        return Range(avoids_zero=True)
    return _spanning([x.side / x.most, x.side / x.least if x.least else x.side * inf], True)


def _monotonic(
    function: Callable[[float], float], domain: tuple[float, float] = (-inf, inf)
) -> Callable[..., Range]:
    def at(x: float) -> float:
        try:
            return function(min(max(x, domain[0]), domain[1]))
        except (OverflowError, ValueError):
            return math.copysign(inf, x)

    def image(x: Range, *_: Range) -> Range:
        return _spanning([at(x.low), at(x.high)], x.is_nonzero and at(0) == 0)

    return image


def _positive(image: Callable[..., Range]) -> Callable[..., Range]:
    return lambda *arguments: image(*arguments)._replace(avoids_zero=True)


def _within(x: Range, low: float, high: float) -> Range:
    return Range(min(max(x.low, low), high), max(min(x.high, high), low), x.avoids_zero)


def _wave(function: Callable[[float], float], crest: float) -> Callable[[Range], Range]:
    def image(x: Range) -> Range:
        if x.most > 100:
            return Range(-1, 1)
        first, last = ((end - crest) / math.pi for end in x[:2])
        turns = range(math.ceil(first - 1e-9), math.floor(last + 1e-9) + 1)
        ends = [function(x.low), function(x.high), *((-1.0) ** turn for turn in turns)]
        return _within(_spanning(ends, x.is_nonzero and x.most < 3 and crest > 0), -1, 1)

    return image


def _cosine_of_degrees(angle: Range, _: Range) -> Range:
    ends = [math.sin(math.radians(90 - end)) for end in _within(angle, 0, 180)[:2]]
    return _within(_spanning(ends), -1, 1)


def _power(base: Range, exponent: Range) -> Range:
    if base.low < 0 and not (exponent.low == exponent.high and exponent.low % 2 != 1):
        return Range(-1, 1, True) if base[:2] == (-1, -1) else Range(avoids_zero=base.is_nonzero)
    size = _size(base)
    logarithm = _spanning([math.log(end) if end else -inf for end in size[:2]])
    return _exp(_product(logarithm, exponent))._replace(avoids_zero=base.is_nonzero)


def _growth_ratio(x: Range, *_: Range) -> Range:
    return Range(0, max(1, _exp(x).high), True)


_exp = _positive(_monotonic(math.exp))
_sine = _wave(math.sin, math.pi / 2)
_ANY_POSITIVE = Range(0, inf, True)
_IMAGES: dict[str, Callable[..., Range]] = {
    "+": _sum,
    "-": lambda a, b: _sum(a, _negated(b)),
    "*": _product,
    "/": lambda a, b: _product(a, _reciprocal(b)),
    "neg": _negated,
    "abs": _size,
    "square": lambda x: _product(_size(x), _size(x)),
    "power": _power,
    "min": lambda a, b: Range(min(a.low, b.low), min(a.high, b.high), hull([a, b]).avoids_zero),
    "max": lambda a, b: Range(max(a.low, b.low), max(a.high, b.high), hull([a, b]).avoids_zero),
    "hypot": lambda a, b: _spanning([max(a.least, b.least), a.most + b.most], a.is_nonzero),
    "sign": lambda x: Range(-1 if x.low < 0 else 0, 1 if x.high > 0 else 0, x.is_nonzero),
    "sqrt": _monotonic(math.sqrt, (0, inf)),
    "cbrt": _monotonic(math.cbrt),
    "exp": _exp,
    "expm1": lambda x: _within(_monotonic(math.expm1)(x), -1, inf),
    # A step beyond the floats is worked again in other numbers, so it need not be allowed for.
    "log": _monotonic(math.log, (_LEAST, _MOST)),
    "log1p": _monotonic(math.log1p, (math.nextafter(-1, 0), _MOST)),
    "sin": _sine,
    "sin_of_angle": lambda x: _within(_sine(x), 0, 1),
    "cos": _wave(math.cos, 0),
    "tan": lambda x: _monotonic(math.tan)(x) if x.most < math.pi / 2 else Range(),
    "asin": _monotonic(math.asin, (-1, 1)),
    "acos": _monotonic(math.acos, (-1, 1)),
    "atan": _monotonic(math.atan),
    "atan2": lambda y, x: _spanning([0 if y.low >= 0 else -math.pi, math.pi]),
    "sinh": _monotonic(math.sinh),
    "cosh": lambda x: _within(_monotonic(math.cosh)(_size(x)), 1, inf),
    "tanh": lambda x: _within(_monotonic(math.tanh)(x), -1, 1),
    "asinh": _monotonic(math.asinh),
    "acosh": _monotonic(math.acosh, (1, inf)),
    "atanh": _monotonic(math.atanh, (-1, 1)),
    "angles.cos_deg": _cosine_of_degrees,
    "control.odd_root": lambda x, _: (
        hull([x, Range(x.side, x.side), Range(0, 0)]) if x.side else Range()
    ),
    "jumps.floor": lambda x: Range(*(end - end % 1 if abs(end) < inf else end for end in x[:2])),
    "jumps.mod": lambda _, y: hull([y, Range(0, 0)]),
    "jumps.impulse": lambda _: Range(0, 0),
    "guard.share": lambda *_: Range(0, inf),
    "ratios.expm1_ratio": _growth_ratio,
    "ratios.expm1_ratio_given": _growth_ratio,
    "ratios.exp_tail": _growth_ratio,
    "ratios.log1p_ratio": lambda x: Range(0, 1 + _MARGIN, True) if x.low >= 0 else _ANY_POSITIVE,
    "ratios.log_ratio": lambda x: Range(0, 1 + _MARGIN, True) if x.low >= 1 else _ANY_POSITIVE,
    "ratios.faint_exp": lambda x: Range(0, max(_exp(x).high, 1.0)),
    "ratios.even_tail": lambda *_: Range(0, 1, True),
    "ratios.sin_ratio": lambda x: Range(0.04 if x.most <= 3 else -1, 1),
    "elliptic.complete_b": lambda _: Range(0.3, 2),
    "elliptic.complete_c": lambda _: _ANY_POSITIVE,
    "elliptic.complete_d": lambda _: _ANY_POSITIVE,
    "elliptic.slope_of_d": lambda _: _ANY_POSITIVE,
    **dict.fromkeys(UNCHANGED, lambda x, *_: x),
    **dict.fromkeys(("<", "<=", ">", ">="), lambda *_: Range(0, 1)),
}


class Ranges:
    """The range of any term. Those of inputs and unknowns are put in ``known`` first."""

    def __init__(self) -> None:
        self.known: dict[Term, Range] = {}

    def __call__(self, term: Term) -> Range:
        if term not in self.known:
            for part in post_order([term], self._needed):
                if part not in self.known:
                    self.known[part] = self._image(part)
        return self.known[term]

    def _needed(self, term: Term) -> Sequence[Term]:
        return () if term in self.known or term.op == "item" else term.args

    def _image(self, term: Term) -> Range:
        name = name_of(term)
        if name in ("number", "constant"):
            value = float(term.data if name == "number" else term.data[1])
            return Range(value, value)
        if name == "symbolic" and term.data in ("pi", "inf"):
            return _spanning([math.pi]) if term.data == "pi" else Range(_MOST, inf)
        if name in ("where", "cases"):
            return hull(self.known[value] for value in term.args[len(term.args) // 2 :])
        if name not in _IMAGES:
            return Range()
        return _IMAGES[name](*(self.known[part] for part in term.args))
