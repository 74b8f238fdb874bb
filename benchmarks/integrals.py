"""Integrals for a kernel and for SciPy's `quad`, which is asked for the kernel's 1e-13.

Its integrands are plain `math`, with all that is constant worked out before the call. One
row has SymPy's `lambdify` of the printed form instead.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from scipy import integrate


class Problem(NamedTuple):
    ranges: dict[sp.Symbol, tuple[float, float]]
    """Each input is drawn evenly from its range."""
    formula: Any
    by_quad: Callable[..., float]

    def cases(self, count: int) -> list[Any]:
        random = np.random.default_rng(0)
        return [random.uniform(*ends, count) for ends in self.ranges.values()]


def _quad(integrand: Callable[..., float], low: float, high: float, *rest: float) -> float:
    return float(integrate.quad(integrand, low, high, rest, epsabs=0, epsrel=1e-13)[0])


def _line_load(length: float, offset: float, z: float) -> float:
    square = offset * offset + z * z
    return 1.5 * z**3 / math.pi * _quad(lambda x: (x * x + square) ** -2.5, 0, length)


def _rectangle(width: float, length: float, z: float) -> float:
    return _quad(lambda y: _line_load(width, y, z), 0, length)


def _pendulum(amplitude: float) -> float:
    sin, sqrt = math.sin, math.sqrt
    return _quad(
        lambda t: 1 / sqrt(2 * sin((amplitude + t) / 2) * sin((amplitude - t) / 2)), 0, amplitude
    )


def _leaky_well(u: float, ratio: float) -> float:
    exp, quarter = math.exp, ratio * ratio / 4
    return _quad(lambda y: exp(-y - quarter / y) / y, u, math.inf)


def _debye(end: float) -> float:
    expm1 = math.expm1
    return _quad(lambda x: x * x * x / expm1(x), 0, end)


# At a singular end it often cannot confirm 1e-13, and says so.
warnings.filterwarnings("ignore", category=integrate.IntegrationWarning)

x, y = sp.symbols("x y")
a, b, z = sp.symbols("a b z", positive=True)
_POINT_LOAD = 3 * z**3 / (2 * sp.pi * (x**2 + y**2 + z**2) ** sp.Rational(5, 2))

LINE_LOAD = Problem(
    {a: (1, 20), b: (0.1, 3), z: (0.5, 10)},
    sp.Integral(_POINT_LOAD.subs(y, b), (x, 0, a)),
    _line_load,
)
_AS_PRINTED = sp.lambdify([x, y, z], _POINT_LOAD, "math")
LINE_LOAD_AS_PRINTED = LINE_LOAD._replace(
    by_quad=lambda length, *rest: _quad(_AS_PRINTED, 0, length, *rest)
)
RECTANGLE = Problem(
    {a: (1, 5), b: (1, 5), z: (1, 5)}, sp.Integral(_POINT_LOAD, (x, 0, a), (y, 0, b)), _rectangle
)
PENDULUM = Problem(
    {a: (0.1, 3)}, sp.Integral(1 / sp.sqrt(sp.cos(x) - sp.cos(a)), (x, 0, a)), _pendulum
)
LEAKY_WELL = Problem(
    {a: (0.001, 1), b: (0.01, 3)},
    sp.Integral(sp.exp(-y - b**2 / (4 * y)) / y, (y, a, sp.oo)),
    _leaky_well,
)
DEBYE = Problem({a: (0.1, 20)}, sp.Integral(x**3 / (sp.exp(x) - 1), (x, 0, a)), _debye)
