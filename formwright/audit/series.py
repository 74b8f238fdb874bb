"""An infinite sum in a trace. Its value need not be close, since a trace only chooses points."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ..runtime.summation import LIMITS
from .watched import Watched, plain, sign

_TERMS = 24


def traced_tail(term: Callable[..., Any], *arguments: Any) -> Any:
    """The first term is watched, and so is the wave for where it stands still."""
    first, *_, turns, phase = map(plain, arguments[:LIMITS])
    terms = []
    for n in range(_TERMS):
        try:
            amplitude = term(
                first + n, *(map(plain, arguments[LIMITS:]) if n else arguments[LIMITS:])
            )[0]
        except OverflowError:
            break
        terms.append(plain(amplitude) * math.sin(math.pi * (turns * (first + n) + phase)))
    total = math.fsum(terms)
    if (trace := next((x.trace for x in arguments if type(x) is Watched), None)) is None:
        return total
    trace.note(trace.cancelling, sign(total), math.sin(math.pi * turns))
    return Watched(total, trace)


def traced_product(factor: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> Any:
    start, stop = int(plain(first)), int(plain(last))
    indices = range(*sorted((start, stop + 1)))[:_TERMS]
    total = math.prod((factor(float(n), *arguments) for n in indices), start=1.0)
    return total if start <= stop else 1 / total
