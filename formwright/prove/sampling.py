"""Seeded rational points inside the ranges of some symbols."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from ..declare.modules import Ranges
from ..errors import DerivationError
from ..expressions.nodes import variables
from ..expressions.quantities import Choice, Quantity
from .numeric import evaluate

Point = dict[str, Any]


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


def _ends_at(ends: tuple[Any, Any], point: Point) -> list[sp.Expr]:
    return [e if e.is_Number else sp.Rational(str(evaluate(e, point, 40))) for e in ends]


def _place(symbol: sp.Symbol, low: sp.Expr, high: sp.Expr, share: sp.Rational) -> sp.Expr:
    """Map a share between 0 and 1 into a range, finite or not."""
    typical = symbol.declared.typical if isinstance(symbol, Quantity) else None
    scale, odds = abs(typical or 1), share / (1 - share)
    if low.is_finite:
        value = low + (high - low) * share if high.is_finite else low + scale * odds
    else:
        value = high - scale / odds if high.is_finite else scale * (odds - 1 / odds)
    return sp.floor(value + sp.S.Half) if symbol.is_integer else value


def draw(ranges: Ranges, generator: random.Random) -> Point:
    point: Point = {}
    for symbol, ends in ranges.items():
        # random() alone is promised to give the same sequence on every version of Python.
        chance = generator.random()
        if isinstance(symbol, Choice):
            point[symbol.name] = symbol.option(symbol.options[int(chance * len(symbol.options))])
            continue
        low, high = _ends_at(ends, point)
        if symbol.is_integer and high.is_finite:
            high = min(high, low + 20)  # a count is the length of a loop
        share = sp.Rational(1 + int(chance * 9972), 9973)
        value = _place(symbol, low, high, share)
        short = sp.Rational(f"{float(value):.4g}")  # so that a reader can retype a failing point
        point[symbol.name] = short if low < short < high else value
    return point


def typical_point(symbols: Iterable[sp.Symbol], known: Mapping[str, Any]) -> Point:
    """Each symbol at its known or typical value, or else at a round one inside its range."""
    point: Point = {}
    for symbol, ends in ranges_of(symbols, {}).items():
        if symbol.name in known:
            value = known[symbol.name]
        elif isinstance(symbol, Choice):
            value = symbol.option(symbol.options[0])
        elif isinstance(symbol, Quantity) and symbol.declared.typical is not None:
            value = symbol.declared.typical
        else:
            low, high = _ends_at(ends, point)
            share = sp.S.Half if low.is_finite or high.is_finite else sp.Rational(2, 3)
            value = sp.Rational(f"{float(_place(symbol, low, high, share)):.3g}")
        point[symbol.name] = value
    return point


def show_point(point: Point) -> str:
    values = (v.name if v.is_Symbol else f"{float(v):.6g}" for v in point.values())
    return ", ".join(f"{name} = {value}" for name, value in zip(point, values, strict=True))
