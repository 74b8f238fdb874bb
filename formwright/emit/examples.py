"""The results that a kernel's docstring shows for its typical inputs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from ..errors import DerivationError
from ..expressions.balls import UnsureError
from ..expressions.integrals import integral_depth
from ..expressions.kernels import Call, Kernel
from ..expressions.nodes import substitute
from ..expressions.quantities import Quantity
from ..expressions.sequences import Sequential, passed
from ..expressions.solutions import BreakError
from ..expressions.values import evaluate
from ..prove.sampling import Point, show_point
from ..runtime.sequences import NO_SUCH_ENTRY

_DIGITS, _INTEGRAL_DIGITS = 60, 10
_NEAR, _NEARER = sp.Rational(1, 10**20), sp.Rational(1, 10**40)


class _OutsideError(ValueError):
    pass


def example_results(kernel: Kernel, example: Point) -> list[float]:
    """From the expressions themselves at high precision, so the same on every machine.

    There are none if they cannot be told, or if the kernel is to say that a root is no root.
    """
    point = dict(example)
    for name, default in kernel.defaults.items():
        point[name] = substitute(default, point)
    point |= passed(kernel.inputs, point, kernel.full_name)
    try:
        return _results(kernel, point)
    except (BreakError, UnsureError):
        return []
    except _OutsideError:
        reason = "they lie outside its domain"
    except (ArithmeticError, ValueError) as error:
        if (limits := _limits(kernel, point)) is not None:
            return limits
        reason = str(error) or "division by zero"
    cure = "choose others with typical="
    if reason == NO_SUCH_ENTRY:
        cure = "run an index from 0 to n - 1, or read h[i - 1] where a paper counts from 1"
    raise DerivationError(
        f"{kernel.full_name} fails at its typical inputs, {show_point(example)}: {reason}; {cure}",
        kernel.place,
    )


def _results(kernel: Kernel, point: Point) -> list[float]:
    conditions = [requirement.condition for requirement in kernel.requires]
    for each in kernel.inputs:
        if isinstance(each, Quantity):
            values = point[each.name].args if isinstance(each, Sequential) else [each]
            slack = each.declared.slack
            conditions += [bound.holds_for(x, slack) for bound in each.bounds for x in values]
    if not all(evaluate(condition, point, _DIGITS) for condition in conditions):
        raise _OutsideError
    values = kernel.outputs.values()
    return [float(evaluate(value, point, _digits_for(value))) for value in values]


def _digits_for(value: sp.Expr) -> int:
    """Only six are shown, and the time of an integral grows fast with them."""
    return _INTEGRAL_DIGITS if integral_depth(value) else _DIGITS


def _limits(kernel: Kernel, point: Point) -> list[float] | None:
    """The values that the formula nears. There are none to show if it is slow, and None if it grows."""
    for near, nearer in _approaches(kernel, point):
        with suppress(ArithmeticError, ValueError):
            pairs = list(zip(_results(kernel, near), _results(kernel, nearer), strict=True))
            if all(math.isclose(a, b, rel_tol=1e-9) for a, b in pairs):
                return [b for _, b in pairs]
            is_settling = all(abs(b) < abs(a) / 1.5 or math.isclose(a, b) for a, b in pairs)
            return [] if is_settling else None
    # A call may stay on a removable point whatever the inputs are.
    return [] if any(value.has(Call) for value in kernel.outputs.values()) else None


def _approaches(kernel: Kernel, point: Point) -> Iterator[tuple[Point, Point]]:
    """Two points on different lines to ``point``: from above, from below, and from between."""
    free = [x.name for x in kernel.inputs if type(x) is Quantity and not x.declared.integer]

    def moved(distance: sp.Expr, growth: int, downwards: list[str]) -> Point:
        steps = {name: distance * growth**place for place, name in enumerate(free)}
        return point | {n: point[n] + (-x if n in downwards else x) for n, x in steps.items()}

    for downwards in ([], free, *([name] for name in free)):
        yield moved(_NEAR, 3, downwards), moved(_NEARER, 7, downwards)
