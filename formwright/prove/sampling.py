"""The declared ranges of symbols, and a typical point inside them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from ..declare.modules import Ranges
from ..errors import DerivationError
from ..expressions.nodes import variables
from ..expressions.quantities import Choice, Quantity
from ..expressions.sequences import Listed, Sequential
from ..expressions.values import evaluate

Point = dict[str, Any]

_TYPICAL_LENGTH = 3


def declared_range(symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    low = (
        sp.S(int(bool(symbol.is_integer and symbol.is_positive)))
        if symbol.is_nonnegative
        else -sp.oo
    )
    high = sp.S.Zero if symbol.is_nonpositive else sp.oo
    for bound in symbol.bounds if isinstance(symbol, Quantity) else ():
        low, high = (bound.value, high) if bound.is_lower else (low, bound.value)
    return low, high


def ranges_of(symbols: Iterable[sp.Symbol], over: Ranges) -> Ranges:
    """A range for each symbol, and for those that the ranges mention, which come first.

    Symbols of one name are one variable, whose range is the first that is met.
    """
    stated = {symbol.name: ends for symbol, ends in over.items()}
    symbols = list(symbols)
    preferred = {symbol.name: symbol for symbol in reversed(symbols)}
    ordered: dict[sp.Symbol, tuple[Any, Any]] = {}

    def add(name: str, pending: tuple[str, ...]) -> None:
        symbol = preferred[name]
        if name in pending:
            raise DerivationError(f"the ranges of {', '.join(pending)} depend on one another")
        if symbol not in ordered:
            ends = stated.get(name) or declared_range(symbol)
            for other in variables(sp.Tuple(*ends)):
                preferred.setdefault(other.name, other)
                add(other.name, (*pending, name))
            ordered[symbol] = ends

    for symbol in symbols:
        add(symbol.name, ())
    return ordered


def _rational(value: sp.Expr) -> sp.Expr:
    return sp.Rational(str(value)) if value.is_Float else value


def _ends_at(ends: tuple[Any, Any], point: Point) -> list[sp.Expr]:
    return [e if e.is_Number else _rational(evaluate(e, point, 40)) for e in ends]


def _place(symbol: sp.Symbol, low: sp.Expr, high: sp.Expr, share: sp.Rational) -> sp.Expr:
    """Map a share between 0 and 1 into a range, finite or not."""
    typical = symbol.declared.typical if isinstance(symbol, Quantity) else None
    scale, odds = abs(typical or 1), share / (1 - share)
    if low.is_finite:
        value = low + (high - low) * share if high.is_finite else low + scale * odds
    else:
        value = high - scale / odds if high.is_finite else scale * (odds - 1 / odds)
    return sp.floor(value + sp.S.Half) if symbol.is_integer else value


def typical_point(symbols: Iterable[sp.Symbol], known: Mapping[str, Any]) -> Point:
    """Each symbol at its known or typical value, or else at a round one inside its range."""
    point: Point = {}
    ranges = ranges_of(symbols, {})
    counts = {
        x.extent.symbol: _typical_length(x, ranges) - x.extent.surplus
        for x in ranges
        if isinstance(x, Sequential)
    }
    for symbol, ends in ranges.items():
        if symbol.name in known or symbol.name in counts:
            value = sp.S(known.get(symbol.name, counts.get(symbol.name)))
        elif isinstance(symbol, Choice):
            value = symbol.option(symbol.options[0])
        elif isinstance(symbol, Quantity) and symbol.declared.typical is not None:
            value = symbol.declared.typical
        else:
            low, high = _ends_at(ends, point)
            share = sp.S.Half if low.is_finite or high.is_finite else sp.Rational(2, 3)
            value = sp.Rational(f"{float(_place(symbol, low, high, share)):.3g}")
        if isinstance(symbol, Sequential):
            count = _typical_length(symbol, ranges)
            is_fixed = symbol.name in known
            value = Listed(
                *([value] * count if is_fixed else _typical_entries(symbol, value, count))
            )
        point[symbol.name] = value
    return point


def _typical_length(sequence: Sequential, others: Iterable[sp.Symbol]) -> int:
    symbol, surplus = sequence.extent
    group = [x for x in others if isinstance(x, Sequential) and x.extent.symbol == symbol]
    listed = [len(x.examples) - x.extent.surplus for x in group if x.examples]
    return surplus + (next(iter(listed), _TYPICAL_LENGTH) if symbol else 0)


def _typical_entries(sequence: Sequential, first: sp.Expr, count: int) -> list[sp.Expr]:
    """Unless they are listed they rise, as far as the range allows, since a table often must."""
    if sequence.examples and len(sequence.examples) != count:
        raise DerivationError(f"{sequence} needs {count} typical entries, to go with the others")
    step = 1 if sequence.is_integer else abs(first or 1) / sp.Integer(10)
    rising = [first + place * step for place in range(count)]
    fits = all(evaluate(bound.holds_for(rising[-1]), {}, 20) for bound in sequence.bounds)
    return list(sequence.examples) or (rising if fits else [first] * count)


def show_point(point: Point) -> str:
    return ", ".join(f"{name} = {_shown(value)}" for name, value in point.items())


def _shown(value: sp.Expr) -> str:
    """In full where six digits would hide how near it is to a round number."""
    if value.is_Symbol:
        return str(value.name)
    if isinstance(value, Listed):
        return f"[{', '.join(map(_shown, value.args))}]"
    short = f"{float(value):.6g}"
    if (
        value.is_Rational
        and len(short.strip("-0.").partition("e")[0]) < 4
        and math.isfinite(float(value))
    ):
        if sp.Rational(short) != value:
            digits, mark, exponent = str(sp.Float(value, 32)).partition("e")
            return str(value) if len(str(value)) < 12 else digits.rstrip("0") + mark + exponent
    return short
