"""What a careful engineer would write instead: the printed formulas, with SymPy and SciPy.

Each works in plain floats with a sound bracket or start, so that it is not slow on purpose.
"""

import math
from collections.abc import Callable
from typing import Any

import sympy as sp
from scipy import optimize, special

Formula = tuple[list[sp.Symbol], Any]


def lambdified(formula: Formula) -> Callable[..., Any]:
    function: Callable[..., Any] = sp.lambdify(*formula, "numpy", cse=True)
    return function


def safe_formula() -> Formula:
    """The flow in a trapezoidal channel by Manning's law. No step of it can cancel."""
    width, depth, slope = symbols = sp.symbols("b y S", positive=True)
    area, wetted = (width + 2 * depth) * depth, width + 2 * depth * sp.sqrt(5)
    return list(symbols), 40 * area * (area / wetted) ** sp.Rational(2, 3) * sp.sqrt(slope)


def short_formula() -> Formula:
    """So little work that checking the inputs takes as long."""
    a, b, c = symbols = sp.symbols("a b c", positive=True)
    return list(symbols), a * sp.sqrt(b) / c


def power_law() -> Formula:
    """A pipe's loss of head by Hazen and Williams. Nearly all of its time goes on three powers."""
    diameter, roughness, flow = symbols = sp.symbols("d C Q", positive=True)
    return list(symbols), 10.67 * flow**1.852 / (roughness**1.852 * diameter**4.8704)


def printed_coefficients() -> Formula:
    """Cheng and Hu, (10) and (22)."""
    depth, phi_deg, ratio = sp.symbols("Z phi_deg ratio", nonnegative=True)
    phi = sp.rad(phi_deg)
    minus, plus = sp.tan(sp.pi / 4 - phi / 2), sp.tan(sp.pi / 4 + phi / 2)
    eta = ratio * plus**2 - 1
    xi = (1 - ratio) / eta * plus**2 + 1
    outcrop = 1 + depth * minus
    forms = [
        minus / (eta - 1) * (1 / depth - 1 / (depth * outcrop ** (eta - 1))),
        minus**2 / outcrop**eta,
        ((1 - ratio + eta) / eta - xi * minus**2 / outcrop**eta) * sp.cot(phi),
    ]
    return [depth, phi_deg, ratio], forms


def _quartic(f: float, k: float) -> float:
    """De Buhan and Corfdir, (75), in Horner's form."""
    c4 = 559872 * f**4
    c3 = f * f * (27648 + f * (-1990656 + f * (-559872 - 186624 * f)))
    c2 = f * (-82944 + f * (2125440 + f * (432000 + f * (728352 + f * (46656 + 23328 * f)))))
    c1 = 62208 + f * (
        -601344 + f * (680832 + f * (27648 + f * (-108720 + f * (-5616 + f * (3888 - 1296 * f)))))
    )
    c0 = 3888 + f * (
        -38880
        + f * (49464 + f * (-9432 + f * (-11565 + f * (4372 + f * (450 + f * (-324 + 27 * f))))))
    )
    return c0 + k * (c1 + k * (c2 + k * (c3 + k * c4)))


def clamped_load(k: float) -> float:
    """De Buhan and Corfdir, (73a), (75) and (77a). The last needs no solver and gets none."""
    if k <= 0.0110801:
        return float(optimize.brentq(lambda f: (f - 1) ** 3 / (24 * f * f) - k, 1, 2.04))
    if k <= 0.0592169:
        return float(optimize.brentq(_quartic, 2.03, 3.36, args=(k,)))
    return 3 + 6 * k


def tube_height(perimeter: float, top_pressure: float, unit_weight: float) -> float:
    head = top_pressure / unit_weight

    def excess(height: float) -> float:
        complement = (head / (head + height)) ** 2
        first, second = special.ellipkm1(complement), special.ellipe(1 - complement)
        return float(2 * (head + height) * (first - second)) - perimeter

    return float(optimize.brentq(excess, 1e-6 * perimeter, perimeter / math.pi))


def stability_number(phi_deg: float, slope_deg: float) -> float:
    """The toe spiral's work equation, in the angles at which the spiral starts and ends."""
    tangent, slope = math.tan(math.radians(phi_deg)), math.radians(slope_deg)

    def number(angles: Any) -> float:
        start, end = float(angles[0]), float(angles[1])
        growth = math.exp((end - start) * tangent)
        sin0, cos0, sin1, cos1 = math.sin(start), math.cos(start), math.sin(end), math.cos(end)
        height = growth * sin1 - sin0
        top = cos0 - growth * cos1 - height / math.tan(slope)
        sector = ((3 * tangent * cos1 + sin1) * growth**3 - 3 * tangent * cos0 - sin0) / (
            3 + 27 * tangent**2
        )
        crest = top * (2 * cos0 - top) * sin0 / 6
        face = growth * (math.sin(end - start) - top * sin1) * (cos0 - top + growth * cos1) / 6
        work = sector - crest - face
        return height * (growth**2 - 1) / (2 * tangent * work) if work > 0 and height > 0 else 1e9

    first = math.radians(phi_deg / 2 + 28 - (90 - slope_deg) / 8)
    last = math.radians(60 + phi_deg / 3 + (90 - slope_deg) * 0.8)
    return float(optimize.minimize(number, [first, last]).fun)
