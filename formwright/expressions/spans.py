"""The ranges and the starts of a solver's unknowns, as an author may give them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ..errors import DerivationError

_SEVERAL = (tuple, list, sp.Tuple, sp.MatrixBase, np.ndarray)


class Span(NamedTuple):
    low: sp.Expr
    high: sp.Expr
    start: sp.Expr
    """Infinite where it is left to the solver."""
    ends: str
    """As in "[)". A round bracket is an end that is infinite, or is left out."""


def is_several(given: Any) -> bool:
    return isinstance(given, _SEVERAL) and getattr(given, "shape", None) != ()


def spans_of(unknowns: Sequence[Any], between: Any, start: Any) -> list[Span]:
    """``between`` and ``start`` are mappings by unknown, or sequences in the unknowns' order."""
    for unknown in unknowns:
        if not isinstance(unknown, sp.Symbol):
            raise DerivationError(f"an unknown must be a symbol, not {unknown}")
        if unknowns.count(unknown) > 1:
            raise DerivationError(f"the unknown {unknown} is given twice")
    ranges = _for_each(unknowns, between, "between")
    spans = list(map(_span, unknowns, ranges, _for_each(unknowns, start, "start")))
    limits = sp.Tuple(*(limit for span in spans for limit in span[:3]))
    if len(spans) > 1 and limits.free_symbols & set(unknowns):
        raise DerivationError(
            "the box and the start of a search cannot depend on its unknowns: "
            "nest one search in another, or seek a share of the range"
        )
    return spans


def _for_each(unknowns: Sequence[sp.Symbol], given: Any, what: str) -> list[Any]:
    if given is None or isinstance(given, Mapping):
        for name in given or ():
            if name not in unknowns:
                raise DerivationError(f"{what} gives a value for {name}, which is no unknown")
        return [(given or {}).get(unknown) for unknown in unknowns]
    if is_several(given) and len(given) == len(unknowns):
        return list(given)
    if len(unknowns) == 1:
        return [given]
    names = ", ".join(map(str, unknowns))
    raise DerivationError(f"{what} needs one entry for each of {names}, in a list or a mapping")


def _span(unknown: sp.Symbol, given: Any, start: Any) -> Span:
    if given is sp.S.EmptySet:
        raise DerivationError(f"the range of {unknown} must have low below high")
    if isinstance(given, sp.Interval):
        pair, left_out = (given.start, given.end), (given.left_open, given.right_open)
    elif is_several(given) and len(given) == 2:
        pair, left_out = given, (False, False)
    else:
        raise DerivationError(
            f"{unknown} needs a bracket: its range in between= must be a pair (low, high), "
            "such as (0, oo), or an Interval"
        )
    low, high = (formula_of(end, f"an end of the range of {unknown}") for end in pair)
    if low is sp.oo or high is -sp.oo or (high - low).is_nonpositive:
        raise DerivationError(f"the range of {unknown} must have low below high")
    first = "(" if left_out[0] or low is -sp.oo else "["
    last = ")" if left_out[1] or high is sp.oo else "]"
    if start is not None:
        return Span(low, high, formula_of(start, f"the start of {unknown}"), first + last)
    is_endless = low is -sp.oo or high is sp.oo
    return Span(low, high, sp.oo if is_endless else (low + high) / 2, first + last)


def formula_of(given: Any, what: str) -> sp.Expr:
    try:
        value = sp.sympify(given, strict=True)
    except sp.SympifyError:
        value = None
    if not isinstance(value, sp.Expr) or value.is_Matrix or value in (sp.nan, sp.zoo):
        raise DerivationError(f"{what} must be a number or a formula, not {given!r}")
    return value


def latex_range(low: str, unknown: str, high: str, ends: str) -> str:
    first, last = ("<" if end in "()" else r"\le" for end in ends)
    return f"{low} {first} {unknown} {last} {high}"


def side_in_words(unknown: str) -> str:
    held = "is at its low end, 1 at its high end, 2 on a kink, and else 0,"
    return rf"-1 \text{{ if }} {unknown} \text{{ {held}}}"


def text_range(low: str, high: str, ends: str) -> str:
    """As it would be typed."""
    is_open = ends[0] == "(" and low != "-oo", ends[1] == ")" and high != "oo"
    kinds = {(True, True): "open", (True, False): "Lopen", (False, True): "Ropen"}
    return f"{f'Interval.{kinds[is_open]}' if any(is_open) else ''}({low}, {high})"
