"""The points that a claim is about: a range for each symbol, and how to name a point in them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from ..declare.modules import Ranges
from ..errors import DerivationError
from ..expressions import terms as t
from ..expressions.balls import NoValueError, UnsureError, midpoint, sign_of, simplest_between
from ..expressions.evaluation import Frame, Run
from ..expressions.nodes import variables
from ..expressions.quantities import Choice, Quantity
from ..expressions.terms import NONNEGATIVE, NONPOSITIVE, POSITIVE, Term
from ..expressions.translation import Translator, floor
from .sampling import declared_range

Point = dict[str, Term]
Place = fmpq | Term
"""A share of the way along a range, or a value."""


@dataclass(frozen=True)
class Axis:
    """An end that is None is infinite. One that is a formula holds only earlier axes."""

    name: str
    low: Term | None
    high: Term | None
    low_open: bool = False
    high_open: bool = False
    is_whole: bool = False
    scale: fmpq = fmpq(1)  # noqa: RUF009  (it is immutable)
    is_stated: bool = True
    """Whether anyone gave it a range, beyond what its SymPy assumptions say."""

    @property
    def is_dependent(self) -> bool:
        return any(end.free for end in (self.low, self.high) if end)

    @cached_property
    def conditions(self) -> list[Term]:
        x = t.variable(self.name)
        sides = ((x, self.low, self.low_open), (self.high, x, self.high_open))
        return [t.compare(a, b, POSITIVE if o else NONNEGATIVE) for a, b, o in sides if a and b]


@dataclass(frozen=True)
class Symbols:
    """Symbols of one name are one variable, whose range takes in all of theirs."""

    variants: dict[str, list[sp.Symbol]]
    """By the variable's name, each after those that its range depends on."""
    over: dict[str, tuple[Any, Any]]
    keys: dict[str, sp.Symbol]
    """The symbols under which ``over`` was given."""

    @property
    def choices(self) -> list[Choice]:
        return [each[0] for each in self.variants.values() if isinstance(each[0], Choice)]

    def translator(self, words: Mapping[str, Any]) -> Translator:
        values: dict[Any, Term] = {name: Translator()(word) for name, word in words.items()}
        for name, symbols in self.variants.items():
            values |= {symbol: t.variable(name) for symbol in symbols if symbol.is_Dummy}
        return Translator(values)

    def axes(self, translate: Translator) -> list[Axis]:
        return [
            _axis(name, symbols, self.over.get(name), self.keys.get(name), translate)
            for name, symbols in self.variants.items()
            if not isinstance(symbols[0], Choice)
        ]


def symbols_of(condition: Any, over: Ranges, mentioned: Iterable[sp.Symbol] = ()) -> Symbols:
    """``mentioned`` are symbols that the author wrote, though SymPy may have cancelled them."""
    dummies: dict[sp.Symbol, str] = {}

    def name_of(symbol: sp.Symbol) -> str:
        if symbol.is_Dummy:
            return dummies.setdefault(symbol, f"{symbol.name}_{len(dummies)}'")
        return str(symbol.name)

    met: dict[str, list[sp.Symbol]] = {}
    for symbol in variables(condition):
        met.setdefault(name_of(symbol), []).append(symbol)
    stated = {name_of(symbol): ends for symbol, ends in over.items()}
    ordered: dict[str, list[sp.Symbol]] = {}

    def add(name: str, pending: tuple[str, ...]) -> None:
        if name in pending:
            raise DerivationError(f"the ranges of {', '.join(pending)} depend on one another")
        if name not in ordered:
            symbols = sorted(met[name], key=_description)
            ends = stated.get(name) or [end for each in symbols for end in declared_range(each)]
            for other in variables(sp.Tuple(*ends)):
                met.setdefault(name_of(other), [other])
                add(name_of(other), (*pending, name))
            if name in stated:
                symbols += [each for each in (*over, *mentioned) if name_of(each) == name]
            ordered[name] = list(dict.fromkeys(symbols))

    for name in list(met):
        add(name, ())
    return Symbols(ordered, stated, {name_of(symbol): symbol for symbol in over})


def _description(symbol: sp.Symbol) -> str:
    return repr((getattr(symbol, "declared", ""), sorted(symbol.assumptions0.items())))


def _excludes(symbol: sp.Symbol, end: sp.Expr, is_lower: bool) -> bool:
    bounds = symbol.bounds if isinstance(symbol, Quantity) else []
    return bool(end == 0 and symbol.is_zero is False) or any(
        b.is_lower == is_lower and not b.is_closed and b.value == end for b in bounds
    )


def _includes(key: sp.Symbol | None, end: sp.Expr) -> bool:
    """Whether an end of ``over=`` is meant: it is declared closed, or is a count below the least."""
    bounds = key.bounds if isinstance(key, Quantity) else []
    is_count = key is not None and key.is_integer and end == 0
    return any(b.is_closed and (b.value == end or (is_count and b.is_lower)) for b in bounds)


def _axis(
    name: str, symbols: list[sp.Symbol], stated: Any, key: sp.Symbol | None, translate: Translator
) -> Axis:
    ends: list[Term | None] = []
    opens = []
    for side, widest in enumerate((NONPOSITIVE, NONNEGATIVE)):
        if stated:
            found = [stated[side]]
            is_excluded = any(_excludes(each, found[0], not side) for each in symbols)
            opens.append(is_excluded and not _includes(key, found[0]))
        else:
            found = list(dict.fromkeys(declared_range(each)[side] for each in symbols))
            if all(end.is_Rational for end in found):
                found = [max(found) if side else min(found)]
            reaching = [each for each in symbols if declared_range(each)[side] in found]
            opens.append(all(_excludes(s, declared_range(s)[side], not side) for s in reaching))
        end = reduce(
            lambda a, b, signs=widest: t.choose(t.compare(a, b, signs), a, b, True),  # type: ignore[misc]
            map(translate, found),
        )
        if end is (t.MINUS_INFINITY if side else t.INFINITY):
            raise DerivationError(f"its range is empty, since that of {name} is")
        ends.append(None if end.op == "infinity" else end)
    quantities = [each for each in symbols if isinstance(each, Quantity)]
    typical = next((abs(q.declared.typical) for q in quantities if q.declared.typical), sp.S.One)
    wholes = [bool(each.is_integer) for each in symbols]
    is_whole = (
        key.is_integer if isinstance(key, Quantity) else any(wholes) if stated else all(wholes)
    )
    return Axis(
        name, ends[0], ends[1], opens[0], opens[1], bool(is_whole),
        fmpq(int(typical.p), int(typical.q)), bool(stated or any(q.bounds for q in quantities)),
    )  # fmt: skip


def assumptions(symbols: Sequence[sp.Symbol], axis: Axis) -> list[tuple[str, Term]]:
    """What SymPy took for granted of a variable when it built the claim, and so must hold."""
    x = t.variable(axis.name)
    found = {}
    for symbol in symbols:
        if symbol.is_nonnegative:
            reaches_zero = axis.low is t.ZERO and not axis.low_open
            signs = POSITIVE if symbol.is_positive and reaches_zero else NONNEGATIVE
            found["positive" if symbol.is_positive else "at least 0"] = t.has_sign(x, signs)
        elif symbol.is_nonpositive:
            found["negative" if symbol.is_negative else "at most 0"] = t.has_sign(x, NONPOSITIVE)
        if symbol.is_integer and not axis.is_whole:
            found["a whole number"] = t.compare(x, floor(x), t.NIL)
    return list(found.items())


def premises(symbols: Sequence[sp.Symbol], axis: Axis) -> list[Term]:
    """The points that the symbols' assumptions leave out of a range."""
    x, found = t.variable(axis.name), []
    is_left_out = (axis.low is t.ZERO and axis.low_open) or (axis.high is t.ZERO and axis.high_open)
    low = axis.low.data if axis.low and axis.low.op == "number" else 0
    if all(each.is_zero is False for each in symbols) and not is_left_out and not low > 0:
        found.append(t.has_sign(x, t.NONZERO))
    if symbols[0].is_integer and symbols[0].is_even is not None:
        found.append(t.compare(x, floor(x / 2) * 2 + int(symbols[0].is_odd), t.NIL))
    return found


def locate(axes: Sequence[Axis], places: Mapping[str, Place], run: Run) -> Point | None:
    """The point at these places, or None if it lies outside the ranges."""
    point: Point = {}
    values: dict[str, Any] = {}
    frame = Frame(values, run)
    with ctx.workprec(512):
        try:
            for axis in axes:
                place = places[axis.name]
                value = place if isinstance(place, Term) else _along(axis, place, frame, point)
                if value is None:
                    return None
                point[axis.name], values[axis.name] = value, frame.value(value)
                if not _admits(
                    axis, frame, is_an_end=not isinstance(place, Term) and place in (0, 1)
                ):
                    return None
        except (NoValueError, UnsureError):
            return None
    return point


def _admits(axis: Axis, frame: Frame, is_an_end: bool) -> bool:
    x = frame.values[axis.name]
    if isinstance(x, float) or (axis.is_whole and not (isinstance(x, fmpq) and x.q == 1)):
        return False
    for end, is_open, inward in ((axis.low, axis.low_open, 1), (axis.high, axis.high_open, -1)):
        if end is not None and not isinstance(value := frame.value(end), float):
            sign = sign_of((x - value) * inward)
            is_on_it = sign == 0 or (sign is None and is_an_end)
            if not (sign == 1 or (is_on_it and not is_open)):
                return False
    return True


def _along(axis: Axis, share: fmpq, frame: Frame, point: Point) -> Term | None:
    low, high = (None if end is None else frame.value(end) for end in (axis.low, axis.high))
    low, high = (None if isinstance(end, float) else end for end in (low, high))
    if share in (0, 1):
        end, at = (axis.high, high) if share else (axis.low, low)
        if end is None or at is None:
            return None
        if axis.is_whole:
            inward = -1 if share else 1
            is_open = axis.high_open if share else axis.low_open
            near = midpoint(at) * inward
            return t.number(inward * int(near.floor() + 1 if is_open else near.ceil()))
        if isinstance(at, fmpq):
            return t.number(at)
        return t.replace(end, {t.variable(name): value for name, value in point.items()})
    odds = share / (1 - share)
    if low is not None:
        value = low + (axis.scale * odds if high is None else (high - low) * share)
    else:
        value = axis.scale * (odds - 1 / odds) if high is None else high - axis.scale / odds
    if axis.is_whole:
        return t.number(fmpq((midpoint(value) + fmpq(1, 2)).floor()))
    if isinstance(value, arb):
        room = min(abs(midpoint(value - end)) for end in (low, high) if end is not None) / 10**6
        value = simplest_between(midpoint(value) - room, midpoint(value) + room)
    return t.number(value)
