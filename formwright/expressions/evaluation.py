"""The value of a term at a point, as an exact rational or a ball that holds it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial

from flint import arb, ctx, fmpq

from . import balls
from .balls import NotRealError, NoValueError, TooLongError, UnsureError, Value, sign_of
from .calculus import NoDerivativeError, derivative
from .quadrature import integral_value
from .solutions import find_any_root, find_least
from .terms import ELEMENTARY, Term, over_pi
from .twinned import as_value, solved

_LONGEST_SUM = 20_000


class NotNumericError(Exception):
    """The expression holds something that has no value, such as an unknown function."""


@dataclass
class Run:
    """What one evaluation may do, and what it has done."""

    steps_left: int = 2_000_000
    may_guess: bool = False
    """Whether a narrow ball around zero may be taken for zero."""
    has_guessed: bool = False
    has_estimated: bool = False
    """Whether some radius is an estimate and no bound."""
    estimated_bits: int | None = None
    """How many bits its roughest integral aimed at, if that was far less than the precision."""
    has_chosen: bool = False
    """Whether it took a local minimum, which need not be the least."""

    def spend(self, steps: int = 1) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise TooLongError("it takes too many steps to evaluate")

    def tie(self, gap: Value, scale: Value = 1) -> int:
        """The sign to take for a ball that holds zero."""
        if not (self.may_guess and is_negligible(gap, scale, self.estimated_bits)):
            raise UnsureError("two values are too near to tell apart")
        self.has_guessed = True
        return 0


def is_negligible(gap: Value, scale: Value, known_bits: int | None = None) -> bool:
    bits = ctx.prec // 2 if known_bits is None else known_bits - 8
    bound = max(arb(1), arb(scale).abs_lower()) * arb(2) ** -bits
    return bool(abs(arb(gap)) < bound)


class Frame:
    """The values of the variables, or of one binder's unknowns, and all that follows from them.

    Use it within ``flint.ctx.workprec``.
    """

    def __init__(self, values: Mapping[str, Value], run: Run, outer: Frame | None = None) -> None:
        self.values, self.run, self.outer = values, run, outer
        self.known: dict[Term, Value] = {}
        self._least: dict[tuple[object, ...], tuple[Value, ...]] = {}

    def value(self, term: Term) -> Value:
        op = term.op
        if op == "number":
            return term.data
        found = self.known.get(term)
        if found is None:
            if self.outer and term.free.isdisjoint(self.values):
                found = self.outer.value(term)  # the same in every pass of the loop
            else:
                self.run.spend()
                try:
                    found = self._compute(op, term)
                except NotRealError as failure:
                    failure.term = failure.term or term
                    raise
            self.known[term] = found
        return found

    def gap(self, comparison: Term) -> Value:
        """Left less right. Infinities of one sign are equal."""
        if comparison not in self.known:
            left, right = map(self.value, comparison.args)
            is_same = comparison.args[0] is comparison.args[1] or (
                isinstance(left, float) and isinstance(right, float) and left == right
            )
            self.known[comparison] = fmpq() if is_same else balls.total([left, -right])
        return self.known[comparison]

    def holds(self, condition: Term) -> bool:
        """One part that decides an "and" or an "or" makes up for another that has no value."""
        if condition.op == "compare":
            gap = self.gap(condition)
            sign = sign_of(gap)
            if sign is None:
                sign = self.run.tie(gap, self.value(condition.args[0]))
            return sign in condition.data
        decisive = condition.op == "or"
        failures: list[Exception] = []
        before = self.run.has_guessed
        is_guessed = False
        for part in condition.args:
            self.run.has_guessed = before
            try:
                if self.holds(part) is decisive:
                    return decisive
            except (NoValueError, UnsureError) as failure:
                failures.append(failure)
            is_guessed |= self.run.has_guessed
        self.run.has_guessed = before or is_guessed
        if failures:
            raise min(failures, key=lambda failure: isinstance(failure, NoValueError))
        return not decisive

    def _compute(self, op: str, term: Term) -> Value:
        args, data = term.args, term.data
        if op == "mul":
            return balls.product([self.value(each) for each in args])
        if op == "add":
            return balls.total([self.value(each) for each in args])
        if op == "variable":
            return self.values[data]
        if op == "power":
            return balls.whole_power(
                self._snapped(args[0]) if data < 0 else self.value(args[0]), data
            )
        if op == "radical":
            base = self.value(args[0]) if data % 2 else self._snapped(args[0])
            return balls.real_root(base, data)
        if op == "raise":
            return balls.real_power(self._snapped(args[0]), self.value(args[1]))
        if op in ELEMENTARY:
            return self._elementary(op, args[0])
        if op == "if":
            return self._branch(term)
        if op == "given":
            if not self.holds(args[0]):
                raise NoValueError(data)
            return self.value(args[1])
        if op == "function":
            return self._function(term)
        if op == "algebraic":
            return balls.real_roots(data[0], ctx.prec)[data[1]]
        if op in ("pi", "infinity"):
            return arb.pi() if op == "pi" else math.inf * data
        if op == "entry":
            return self.value(args[0])[data]
        if op == "word":
            raise NotNumericError(repr(data))
        return self._loop(op, term)

    def _snapped(self, term: Term) -> Value:
        """A value whose sign must be known."""
        value = self.value(term)
        return value if sign_of(value) is not None else fmpq(self.run.tie(value))

    def _elementary(self, op: str, argument: Term) -> Value:
        if op in ("sin", "cos") and (turns := over_pi(argument)):
            if not isinstance(x := self.value(turns), float):
                return balls.of_half_turns(op, x)
        x = self._snapped(argument) if op == "log" else self.value(argument)
        if op == "asin" and isinstance(x, arb) and sign_of(abs(x) - 1) is None:
            x = fmpq(balls.sure_sign(x) + self.run.tie(abs(x) - 1))
        return balls.elementary_value(op, x)

    def _branch(self, term: Term) -> Value:
        condition, then, otherwise = term.args
        if term.data and sign_of(self.gap(condition)) is None:
            # It is continuous, so near the border both branches are near its value.
            return arb(self.value(then)).union(self.value(otherwise))
        return self.value(then if self.holds(condition) else otherwise)

    def _function(self, term: Term) -> Value:
        function = term.data
        if function.enclose is None:
            raise NotNumericError(function.name)
        values = [self.value(each) for each in term.args]
        if any(isinstance(value, float) for value in values):
            raise UnsureError(f"{function.name} is taken at infinity")
        self.run.has_estimated |= not function.is_rigorous
        self.run.spend(20)
        result = function.enclose(*[self.run] * function.takes_run, *values)
        return result if isinstance(result, fmpq) else balls.checked(result)

    def _within(self, term: Term, *values: Value) -> Frame:
        names = (each.data for each in term.args)
        return Frame(dict(zip(names, values, strict=False)), self.run, self)

    def _loop(self, op: str, term: Term) -> Value:
        if op == "integral":
            return integral_value(term, self, lambda x: self._within(term, x))
        if op == "solution":
            return self._solution(term)
        if op == "minimum":
            if term.args not in self._least:
                self._least[term.args] = self._minimum(term)
            return self._least[term.args][term.data]
        body, limits = term.args[1], [self.value(each) for each in term.args[2:]]
        if any(isinstance(limit, float) for limit in limits):
            raise TooLongError(f"a {op} has an infinite limit")
        if op == "root":
            low, high, start = limits
            return find_any_root(
                lambda x: self._within(term, x).value(body), low, high, start, self.run.tie
            )
        if not all(isinstance(limit, fmpq) for limit in limits):
            raise UnsureError("the limits of a sum are not exact")
        if any(limit.q != 1 for limit in limits):
            raise NoValueError("the limits of a sum are not whole numbers")
        first, last, sign = int(limits[0].p), int(limits[1].p), 1
        if last < first:  # SymPy's rule, by which sums over neighbouring ranges always add up
            first, last, sign = last + 1, first - 1, -1
        if last - first > min(_LONGEST_SUM, self.run.steps_left):
            raise TooLongError("a sum has too many terms")
        terms = [self._within(term, fmpq(n)).value(body) for n in range(first, last + 1)]
        return balls.total([fmpq(), *terms]) * sign

    def _solution(self, term: Term) -> Value:
        runtime, ends, index = term.data

        def parts(point: tuple[Value, ...]) -> list[Callable[[], Value]]:
            within = self._within(term, point)
            return [partial(within.value, each) for each in body]

        self.run.has_chosen, body, key = True, term.args[1].args, (*term.args, runtime, ends)
        if key not in self._least:
            self._least[key] = solved(runtime, ends, parts, list(map(self.value, term.args[2:])))
        return as_value(self._least[key][index])

    def _minimum(self, term: Term) -> tuple[Value, ...]:
        self.run.has_chosen = True
        try:
            parts = _with_derivatives(*term.args[:3])
        except NoDerivativeError as failure:
            raise NotNumericError(str(failure)) from None
        x, y = find_least(
            lambda *point: list(map(self._within(term, *point).value, parts)),
            [self.value(each) for each in term.args[3:]],
        )
        return x, y, self._within(term, x, y).value(term.args[2])


@lru_cache(maxsize=64)
def _with_derivatives(x: Term, y: Term, body: Term) -> tuple[Term, ...]:
    fx, fy = derivative(body, x), derivative(body, y)
    return body, fx, fy, derivative(fx, x), derivative(fx, y), derivative(fy, y)
