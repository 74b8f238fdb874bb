"""Zeros of a formula that holds an exponential too steep for any precision to see past.

Both the deflection at the clamped end of a very long beam and 1 - tanh(1e6) are balls round zero
at every precision in reach. To tell them apart, the formula is run once more with each steep
exp(x) replaced by exp(c x), for one small and arbitrary c. What is zero then too, by the same
branches, is zero whatever c is.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..errors import Refusal
from .ball import ZERO_BITS, Ball
from .bounds import is_round_zero
from .work import Undecided, begin_run, work

# Digits that no formula has a reason to hold.
_ARBITRARY = 0x9E3B_5D27_C14F
# The steepest argument is brought down to about 2 to this power.
_MILD_BITS = 4


class MildRun(NamedTuple):
    values: Sequence[Any]
    decisions: list[int]

    def stand_ins(self, values: Sequence[Any], decisions: list[int]) -> Sequence[Any]:
        """What to judge in place of the values of the true run, which took these ``decisions``."""
        if decisions != self.decisions or len(values) != len(self.values):
            return values
        return list(map(_stand_in, values, self.values))


def _stand_in(value: Any, mild: Any) -> Any:
    is_in_doubt = is_round_zero(value) and value.top < -ZERO_BITS and not value.vanishes
    return mild if is_in_doubt and is_round_zero(mild) else value


def run_mildly(compute: Callable[[], Sequence[Any]], bits: int, steepest: int) -> MildRun:
    """``steepest`` is the ``top`` of the largest argument of an exponential."""
    begin_run(bits, Ball(_ARBITRARY, 0, _MILD_BITS - steepest - _ARBITRARY.bit_length(), 1, 0))
    try:
        return MildRun(compute(), work.decisions)
    except (Undecided, Refusal, ArithmeticError, ValueError):
        return MildRun((), [])
