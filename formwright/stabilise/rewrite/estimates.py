"""What a form costs to compute, and how much rounding error it gathers at some sample points.

These only steer the choice between equal forms. The promise is kept by the guard.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ...runtime.arrays import ratios
from .forms import Form, below
from .samples import COUNT, ORDINARY

DOUBTFUL = 900
"""The error, in roundings, beyond which the guard sends a point to be worked again."""
FULL_PENALTY = 8
_STEPS = np.array([60, 250, DOUBTFUL])
_PENALTIES = np.array([0, 1, 2, FULL_PENALTY])
# Libraries differ in a function's last bits. Without them, every machine makes the same choices.
_DROPPED_BITS = 17
_UNDERFLOW = 2.0**-1020
_FLOORS = {"exp": _UNDERFLOW, "faint_exp": 1e-83}
# In additions. A sum that can cancel and a divisor that can vanish make work for the guard.
_GUARDING, _VANISHING, _BRANCHING, _TESTING = 4, 10, 14, 2


class Estimate(NamedTuple):
    value: Any
    error: Any
    """A first-order bound, in roundings of 2**-53."""

    @property
    def relative(self) -> Any:
        """NaN where there is no finite value."""
        return np.where(self.error == 0, self.value * 0, self.error / np.abs(self.value))

    @property
    def penalty(self) -> Any:
        """For each point, from 0 if it is accurate to ``FULL_PENALTY`` if it is doubtful."""
        return _PENALTIES[np.searchsorted(_STEPS, self.relative)]


class _Function(NamedTuple):
    value: Callable[..., Any]
    slope: Callable[..., Any]
    """From the argument and the value."""
    cost: int
    roundings: int = 3


def _tail(x: Any, n: Any) -> Any:
    return ratios.exp_tail(x, int(n[0]))


def _growth(x: Any, y: Any) -> Any:
    return y / np.maximum(1, -x)


_FUNCTIONS = {
    "exp": _Function(np.exp, lambda x, y: y, 7),
    "log": _Function(np.log, lambda x, y: 1 / x, 8),
    "sqrt": _Function(np.sqrt, lambda x, y: 0.5 / y, 3, 1),
    "cbrt": _Function(np.cbrt, lambda x, y: y / x / 3, 12, 8),
    "sin": _Function(np.sin, lambda x, y: np.minimum(1, 2 * np.abs(y / x) + np.abs(x)), 14),
    "cos": _Function(np.cos, lambda x, y: np.minimum(1, np.abs(x)), 14),
    "tan": _Function(np.tan, lambda x, y: 1 + y * y, 18),
    "cot": _Function(lambda x: 1 / np.tan(x), lambda x, y: 1 + y * y, 20),
    "sinh": _Function(np.sinh, lambda x, y: 1 + np.abs(y), 14, 5),
    "cosh": _Function(np.cosh, lambda x, y: y, 12, 5),
    "tanh": _Function(np.tanh, lambda x, y: 1 / (1 + np.abs(x)), 12, 5),
    "asin": _Function(np.arcsin, lambda x, y: 1 / np.sqrt(1 - x * x), 14, 5),
    "acos": _Function(np.arccos, lambda x, y: 1 / np.sqrt(1 - x * x), 14, 5),
    "atan": _Function(np.arctan, lambda x, y: 1 / (1 + x * x), 14),
    "asinh": _Function(np.arcsinh, lambda x, y: 1 / (1 + np.abs(x)), 20, 5),
    "atanh": _Function(np.arctanh, lambda x, y: 1 / (1 - x * x), 20, 5),
    "faint_exp": _Function(ratios.faint_exp, lambda x, y: y, 7),
    "abs": _Function(np.abs, lambda x, y: 1, 1, 0),
    "expm1_ratio": _Function(ratios.expm1_ratio, _growth, 14, 4),
    "exp_tail": _Function(_tail, _growth, 70, 32),
    "log_ratio": _Function(ratios.log_ratio, lambda x, y: y / x, 12, 6),
    "log1p_ratio": _Function(ratios.log1p_ratio, lambda x, y: y / (1 + x), 13, 5),
    "sin_ratio": _Function(ratios.sin_ratio, lambda x, y: 1 / (1 + np.abs(x)), 18, 6),
    "even_tail": _Function(lambda z, n: ratios.even_tail(z, n[0]), lambda x, y: y / 8, 20, 6),
}
_JOINED: dict[str, Any] = {
    "<": np.less, "<=": np.less_equal, "==": np.equal, "!=": np.not_equal, "and": np.logical_and,
    "or": np.logical_or, "min": np.minimum, "max": np.maximum, "hypot": np.hypot,
}  # fmt: skip


def _coarse(value: Any) -> Any:
    bits = np.ascontiguousarray(value, np.float64).view(np.int64) + (1 << _DROPPED_BITS - 1)
    return (bits & -(1 << _DROPPED_BITS)).view(np.float64)


def _bits(points: Any) -> int:
    return int.from_bytes(np.packbits(points, bitorder="little").tobytes(), "little")


def _passed(error: Any, slope: Any) -> Any:
    return np.where(error == 0, 0, error * np.abs(slope))


def _as_float(number: Fraction) -> float:
    return float(number) if abs(number) < 2**1023 else math.inf


class Estimates:
    """Called with a form, under ``np.errstate(all="ignore")``. ``leaf`` gives a leaf's values."""

    def __init__(self, leaf: Callable[[Any], Any], angles: Container[str]) -> None:
        self._leaf, self._angles, self._zeros = leaf, angles, np.zeros(COUNT)
        self._known: dict[Form, Estimate] = {}
        self._penalties: dict[Form, Any] = {}
        self._costs: dict[Form, int] = {}

    @property
    def work(self) -> int:
        return len(self._known)

    def __call__(self, form: Form) -> Estimate:
        if form not in self._known:
            self._known[form] = self._estimate(form, list(map(self, form.args)))
        return self._known[form]

    def penalty(self, form: Form) -> Any:
        if form not in self._penalties:
            self._penalties[form] = self(form).penalty
        return self._penalties[form]

    def overflows(self, form: Form) -> bool:
        return bool(np.isinf(self(form).value).any())

    def underflows(self, form: Form) -> Any:
        """The points at which it is certainly too small for floats, but may not be zero."""
        value, error = self(form)
        return (error > 0) & (np.abs(value) + error < _UNDERFLOW * 2**90)

    def cost(self, forms: Sequence[Form], free: Container[Form] = ()) -> int:
        """In additions, over all the points. Each pays for the branches that it takes."""
        used, total, tests = dict.fromkeys(forms, (1 << COUNT) - 1), 0, {}
        for form in reversed(below(forms, lambda x: () if x in free else x.args)):
            if not form.leaves or form in free:
                continue
            reaches = [-1] * len(form.args)
            if form.op == "cases":
                reaches[len(form.conditions) :] = arms = list(map(_bits, self.reaches(form)))
                # Arrays have to be parted only where the ordinary points differ.
                is_mixed = sum(bool(arm % (1 << ORDINARY)) for arm in arms) > 1
                tests[form.conditions] = _BRANCHING if is_mixed else _TESTING
            for part, reach in zip(form.args, reaches, strict=True):
                used[part] = used.get(part, 0) | (used[form] & reach)
            total += self._own_cost(form) * used[form].bit_count()
        return total + COUNT * sum(tests.values())

    def reaches(self, form: Form) -> list[Any]:
        """For each of its operands, the points at which it needs that."""
        left, reaches = np.ones(COUNT, bool), []
        for condition in form.conditions:
            reaches.append(left & (self(condition).value != 0))
            left = left & ~reaches[-1]
        return reaches + [left] * (len(form.operands) - len(reaches))

    def _own_cost(self, form: Form) -> int:
        if form not in self._costs:
            self._costs[form] = self._price(form)
        return self._costs[form]

    def _price(self, form: Form) -> int:
        if form.op == "sum":
            values = np.array([self(term).value for term in form.args])
            can_cancel = ((values > 0).any(axis=0) & (values < 0).any(axis=0)).any()
            return len(values) - 1 + _GUARDING * bool(can_cancel)
        if form.op == "product":
            steps = sum(abs(n).bit_length() for base, n in form.factors if base.leaves)
            divisors = [self(base).value for base, n in form.factors if n < 0]
            poles = sum(bool((x <= 0).any() and (x >= 0).any()) for x in divisors)
            return steps - (abs(form.coefficient) == 1) + bool(divisors) + _VANISHING * poles
        if self._degrees(form) is not None:
            return 8
        if form.op in _FUNCTIONS:
            return _FUNCTIONS[form.op].cost
        return {"leaf": 0, "power": 22}.get(form.op, 1)

    def _estimate(self, form: Form, parts: list[Estimate]) -> Estimate:
        if form.op == "number":
            value = self._zeros + _as_float(form.data)
            return Estimate(value, np.abs(value) * (form.data.denominator.bit_count() > 1))
        if form.op == "leaf":
            value = self._zeros + self._leaf(form.data)
            return Estimate(value, self._zeros if form.data.is_Symbol else np.abs(value))
        if form.op == "sum":
            return self._sum(form, parts)
        if form.op == "product":
            return self._product(form, parts)
        if form.op == "power":
            return self._power(form, *parts)
        if form.op == "cases":
            chosen = [when.value != 0 for when in parts[: len(parts) // 2]]
            arms = zip(*parts[len(chosen) :], strict=True)
            return Estimate(*(np.select(chosen, each[:-1], each[-1]) for each in arms))
        if form.op in _JOINED:
            value = self._zeros + reduce(_JOINED[form.op], (x.value for x in parts))
            return Estimate(value, sum(np.where(x.value == value, x.error, 0) for x in parts))
        return self._function(form, parts)

    def _sum(self, form: Form, parts: list[Estimate]) -> Estimate:
        if len(parts) == 2 and form.args[0].op == "number" and abs(one := form.args[0].data) == 1:
            (growth, n), *others = form.args[1].factors
            if (growth.op, n, others, form.args[1].coefficient) == ("exp", 1, [], -one):
                x = self(*growth.args)
                value = _coarse(np.expm1(x.value)) * -int(one)
                return Estimate(value, _passed(x.error, self(growth).value) + 3 * np.abs(value))
        value, error = parts[0]
        for part in parts[1:]:
            value = value + part.value
            error = error + part.error + np.abs(value)
        return Estimate(value, error)

    def _product(self, form: Form, parts: list[Estimate]) -> Estimate:
        value, error = self._zeros + _as_float(form.coefficient), self._zeros
        divisor, share = 1.0, self._zeros
        roundings = -1 if abs(form.coefficient) in (0.25, 0.5, 1, 2, 4) else 0
        for part, n in zip(parts, form.data[1], strict=True):
            roundings += abs(n) + (n < 0)
            for _ in range(abs(n)):
                if n < 0:
                    divisor, share = divisor * part.value, share + part.error / np.abs(part.value)
                else:
                    error = error * np.abs(part.value) + part.error * np.abs(value)
                    value = value * part.value
        value = value / divisor
        return Estimate(value, error / np.abs(divisor) + (share + roundings) * np.abs(value))

    def _power(self, form: Form, base: Estimate, exponent: Estimate) -> Estimate:
        value = np.power(base.value, exponent.value)
        if form.args[1].op == "number" and (written := form.args[1].data).denominator % 2:
            sign = np.where(base.value < 0, (-1) ** (written.numerator % 2), 1)
            value = sign * np.power(np.abs(base.value), exponent.value)
        value = _coarse(value)
        share = base.relative * np.abs(exponent.value) + 3
        share += _passed(exponent.error, np.log(np.abs(base.value) + _UNDERFLOW))
        return Estimate(value, share * np.abs(value) + _UNDERFLOW * (base.value != 0))

    def _function(self, form: Form, parts: list[Estimate]) -> Estimate:
        function, x = _FUNCTIONS[form.op], parts[0]
        if (degrees := self._degrees(form)) is not None:
            sine, cosine = np.sin(x.value), np.sin((90 - degrees) * (math.pi / 180))
            values = {"sin": sine, "cos": cosine, "tan": sine / cosine, "cot": cosine / sine}
            return Estimate(value := _coarse(values[form.op]), 7 * np.abs(value))
        value = function.value(*(part.value for part in parts))
        error = _passed(x.error, function.slope(x.value, value))
        first, *others = form.args[0].args if form.args[0].op == "sum" else [form]
        if form.op == "log" and first.op == "number" and first.data == 1:
            step, error = (sum(each) for each in zip(*map(self, others), strict=True))
            value, error = np.log1p(step), _passed(error, 1 / x.value)
        value = _coarse(value) if function.roundings > 1 else value
        error = error + function.roundings * np.abs(value)
        return Estimate(value, error + _FLOORS.get(form.op, 0))

    def is_in_degrees(self, form: Form) -> bool:
        return self._degrees(form) is not None

    def _degrees(self, form: Form) -> Any:
        """The input, if this is a circular function that conversion takes straight from degrees."""
        if form.op not in ("sin", "cos", "tan", "cot") or form.args[0].op != "product":
            return None
        bases: Mapping[Any, Form] = {base.data: base for base in form.args[0].args}
        if form.args[0].data != (Fraction(1, 180), (1, 1)) or sp.pi not in bases:
            return None
        angles = [x for key, x in bases.items() if getattr(key, "name", None) in self._angles]
        return self(angles[0]).value if angles else None
