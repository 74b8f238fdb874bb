"""Each thread's working precision, and the limit on how much a twin may compute."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from typing import Any, TypeVar

from ..errors import ConvergenceError

TOO_MUCH_WORK = "it would take more work than a twin is allowed for one case"

# What a step costs at no precision at all. One at the precision of the meter costs 1 more.
_OVERHEAD = 0.25

_Outcome = TypeVar("_Outcome", bound=int)


class Undecided(Exception):
    """The working precision is too low to go on.

    ``bits`` is the precision at which to expect a decision, and ``depth`` that of the number
    which could not be told from zero.
    """

    def __init__(self, reason: str, bits: int = 0, depth: int = 0) -> None:
        super().__init__(reason)
        self.bits = bits
        self.depth = depth


class _Work(threading.local):
    level = 100
    """The precision of this run, in bits."""
    bits = 100
    """The precision of the next operation, which a function may raise for its own steps."""
    meter = 1000
    allowance: float = inf
    steepest = 0
    """The size, as a power of 2, of the largest argument of a steep exponential in this run."""
    mildness: Any = None
    """What such arguments are multiplied by, in a run of the kind that ``mild.py`` describes."""
    on_call: Any = None
    """What gives a called kernel its arguments, in a run of the kind that ``passing.py`` describes."""
    has_met_infinity = False
    """Whether a logarithm was infinite in this run, so that a zero may stand for one over it."""

    def __init__(self) -> None:
        self.decisions: list[int] = []
        """Every sign and condition on which this run has branched, in order."""
        self.known: dict[Any, Any] = {}
        """What building blocks have worked out in this run, and may be asked for again."""


work = _Work()


def begin_run(bits: int, mildness: Any = None) -> None:
    work.level = work.bits = bits
    work.steepest, work.mildness, work.decisions, work.known = 0, mildness, [], {}
    work.on_call, work.has_met_infinity = None, False


def decided(outcome: _Outcome) -> _Outcome:
    work.decisions.append(outcome)
    return outcome


def spend(steps: float) -> None:
    """Count function calls and passes of loops, so that size bounds the work and no clock does."""
    work.allowance -= steps * (_OVERHEAD + (work.bits / work.meter) ** 2)
    if work.allowance < 0:
        raise ConvergenceError(TOO_MUCH_WORK)


@contextmanager
def extra_bits(count: int) -> Iterator[None]:
    before = work.bits
    work.bits = before + count
    try:
        yield
    finally:
        work.bits = before
