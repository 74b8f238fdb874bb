"""A derivative where the rules give none: the limit of difference quotients, from each side.

That is so on a border between branches, at a kink, and where a step has an infinite slope. The
steps are so short that the quotients agree to the digits asked for. It is evidence, and no proof.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any

from ..errors import ConvergenceError, Refusal
from ..exact.ball import ZERO, Ball
from ..exact.infinite import Infinite
from ..exact.last_resort import as_real, settled, settled_case
from ..exact.limits import Depths
from ..exact.trends import Open, agree, follow
from ..exact.work import extra_bits
from . import seeds
from .bases import Balls, computing_in
from .question import Question

_SPARE_BITS = 16
_STRIDE = 20
# For floats, the sides must agree to somewhat more than is promised.
_FLOAT_BITS = 38


def from_the_sides(question: Question, place: int, wanted: Sequence[int]) -> dict[int, Ball]:
    """For each output that is wanted, the slope on which the sides that are in range agree."""
    line = _Line(question, place, wanted)
    slopes = {}
    for output in wanted:
        name = question.signature.outputs[output]
        trends = [line.slope(output, side) for side in (-1, 1)]
        trends = [trend for trend in trends if trend is not Open.LEAVES]
        if not trends:
            raise FloatingPointError("the kernel has no value on either side of it")
        if any(trend is Open.GROWS or isinstance(trend, Infinite) for trend in trends):
            raise FloatingPointError(f"{name} has a jump or an infinite slope there")
        if any(isinstance(trend, Open) for trend in trends):
            raise ConvergenceError(f"the slope of {name} does not settle as the point is neared")
        if not agree(trends[0], trends[-1], line.target):
            below, above = (f"{float(_midpoint(trend)):.6g}" for trend in trends)
            raise FloatingPointError(
                f"{name} has a kink there, with the slope {below} below it and {above} above it"
            )
        slopes[output] = trends[-1]
    return slopes


class _Line:
    """Some outputs of the twin, as one input moves from the point."""

    def __init__(self, question: Question, place: int, wanted: Sequence[int]) -> None:
        self.question, self.place, self.wanted = question, place, wanted
        self.target = _FLOAT_BITS if question.for_floats else question.target
        self.depths = Depths.of(list(map(as_real, question.case)), question.target)
        self._outputs, self._centre = cache(self._find_outputs), cache(self._find_centre)

    def slope(self, output: int, side: int) -> Any:
        """A number, an infinity or an ``Open``."""
        trend = self._quickly(output, side)
        if self._is_settled(trend):
            return trend
        first, deep = self.depths.first, self.depths.deep
        depths = first, 2 * first, 3 * first, 3 * first + deep, 3 * deep + 3 * first
        # A quotient that falls with its step is lost at the third depth, and so counts as zero.
        for bits in (5 * first // 2, 4 * first + deep):
            trend = follow(partial(self._quotient, output, side, bits), depths, self.target)
            if type(trend) is not Ball or self._is_settled(trend):
                return trend
        return ZERO if trend.holds_zero else Open.CREEPS

    def _quickly(self, output: int, side: int) -> Any:
        """The longest steps that can settle a slope of ordinary size. They cannot show a zero."""
        middle = self.target + self.depths.coarse - _SPARE_BITS // 2
        bits = middle + _STRIDE + self.target + 2 * _SPARE_BITS
        depths = middle - _STRIDE, middle, middle + _STRIDE
        trend = follow(lambda at: self._quotient(output, side, bits - at, at), depths, self.target)
        return None if trend is ZERO else trend

    def _is_settled(self, x: Any) -> bool:
        return type(x) is Ball and x.rad << self.target + _SPARE_BITS <= abs(x.man)

    def _quotient(self, output: int, side: int, bits: int, depth: int) -> Any:
        """It is good to so many bits of the result over the input."""
        bits += depth
        x = self._centre(bits)
        step = side * Fraction(2) ** ((as_real(x).top if x else 0) - depth)
        if not self.question.signature.arguments[self.place].admits(x + step):  # type: ignore[union-attr]
            return None
        try:
            moved = self._outputs(x + step, bits)[output]
        except (Refusal, ValueError):
            return None
        here = self._outputs(self.question.case[self.place], bits)[output]
        if isinstance(here, Infinite) and isinstance(moved, Infinite):
            return ZERO if here.sign() == moved.sign() else moved
        with extra_bits(bits):
            return (moved - here) / as_real(step)

    def _find_centre(self, bits: int) -> Fraction:
        _, routine, case, _, _ = self.question
        if case[self.place] is not None:
            return Fraction(case[self.place])
        with computing_in(Balls()):
            (default,) = settled(
                lambda *values: seeds.default_value(routine, values, self.place),
                list(map(as_real, case)),
                bits,
            )
        if isinstance(default, Infinite):
            raise FloatingPointError("its default is infinite")
        return _midpoint(default)

    def _find_outputs(self, x: Any, bits: int) -> dict[int, Any]:
        signature, routine, case, _, _ = self.question

        def picked(*arguments: Any) -> tuple[Any, ...]:
            found = routine(*arguments)
            return tuple(found[at] for at in self.wanted) if type(found) is tuple else (found,)

        moved = list(map(as_real, [*case[: self.place], x, *case[self.place + 1 :]]))
        signature = signature._replace(outputs=tuple(signature.outputs[at] for at in self.wanted))
        found = settled_case(signature, seeds.Posing(routine, picked), moved, bits)
        return dict(zip(self.wanted, found, strict=True))


def _midpoint(x: Ball) -> Fraction:
    return Fraction(x.man, x.den) * Fraction(2) ** x.exp
