"""What each argument may be: its own range, narrowed by ``over``."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from ..declare.unreadable import as_expression
from ..errors import DerivationError
from ..expressions.kernels import Requirement
from ..expressions.quantities import Bound, Input, Quantity
from ..expressions.wording import describe_bound, describe_range
from .arguments import Arguments, is_argument

_KEYWORDS = (("at_least", "above"), ("at_most", "below"))  # by side, then by being open


def inputs_over(
    arguments: Arguments, over: Mapping[Any, Any]
) -> tuple[list[Input], list[Requirement]]:
    """The inputs, and what is asked of them that a Quantity's two ends cannot say."""
    inputs = [arguments.declared(place) for place in range(len(arguments.symbols))]
    requirements = []
    for key, stated in over.items():
        if not is_argument(key):
            raise DerivationError(f"the keys of over= must be symbols, not {key!r}")
        place = arguments.place_of(key, "over=")
        each, label = inputs[place], arguments.labels[place]
        if not isinstance(each, Quantity):
            raise DerivationError(f"{label} is a Choice, so over= cannot give it a range")
        for bound in _stated_bounds(arguments, key, stated, f"the range of {label}"):
            own = [b for b in each.bounds if b.is_lower == bound.is_lower]
            gains = [(bound.value - b.value) * (1 if b.is_lower else -1) for b in own]
            if any(gain.is_extended_negative for gain in gains):
                raise DerivationError(
                    f"over= can only narrow a range, and {label} is declared to be "
                    + describe_range(each, reason=False)
                )
            if bound.value.is_infinite or (0 in gains and bound.is_closed):
                continue  # an end that the declaration leaves out stays out
            if all(gain.is_number for gain in gains):
                each = each.but(**{bound.keyword: bound.value})
            else:
                requirements.append(Requirement(each, bound.holds_for(each), describe_bound(bound)))
        _refuse_empty(each, label)
        inputs[place] = each
    for symbol, each in zip(arguments.symbols, inputs, strict=True):
        requirements += _gaps(symbol, each)
    return inputs, requirements


def _stated_bounds(arguments: Arguments, key: Any, stated: Any, what: str) -> Iterator[Bound]:
    if stated is sp.S.EmptySet:
        raise DerivationError(f"{what} is empty")
    if isinstance(stated, sp.Interval):
        ends, opens = stated.args[:2], (bool(stated.left_open), bool(stated.right_open))
    elif isinstance(stated, tuple | list | sp.Tuple) and len(stated) == 2:
        pairs = zip(stated, (-sp.oo, sp.oo), strict=True)
        ends, opens = [far if end is None else end for end, far in pairs], (False, False)
    else:
        raise DerivationError(f"{what} must be a pair (low, high) or an Interval")
    low, high = (arguments.in_labels(as_expression(end, f"an end of {what}"), what) for end in ends)
    if low is sp.oo or high is -sp.oo or (high - low).is_extended_negative:
        raise DerivationError(f"{what} is empty")
    left_out = key.bounds if isinstance(key, Quantity) else []
    for end, value, is_open, keywords in zip(ends, (low, high), opens, _KEYWORDS, strict=True):
        yield Bound(keywords[is_open or Bound(keywords[1], end) in left_out], value)


def _refuse_empty(each: Quantity, label: str) -> None:
    fixed = [bound for bound in each.bounds if bound.value.is_number]
    for low in (bound for bound in fixed if bound.is_lower):
        for high in (bound for bound in fixed if not bound.is_lower):
            least = low.value
            if each.is_integer:
                least = sp.ceiling(least) if low.is_closed else sp.floor(least) + 1
            may_meet = high.is_closed and (low.is_closed or each.is_integer)
            if least > high.value or (least == high.value and not may_meet):
                raise DerivationError(f"the range of {label} is empty")


def _gaps(symbol: sp.Basic, each: Input) -> Iterator[Requirement]:
    """The points that a symbol's assumptions leave out between its ends."""
    if symbol.is_even or symbol.is_odd:
        sign, word = (1, "even") if symbol.is_even else (-1, "odd")
        yield Requirement(each, sp.Eq((-1) ** each, sign, evaluate=False), word)
    if symbol.is_zero is False and not (symbol.is_positive or symbol.is_negative):
        yield Requirement(each, sp.Ne(each, 0, evaluate=False), "other than 0")
