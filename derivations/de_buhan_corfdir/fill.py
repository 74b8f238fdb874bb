"""The stress in the fill, the pressure that it puts on the wall, and the bound that follows."""

from sympy import Eq, Rational, Symbol, pi, rad, solve, tan

from ..solving import only
from ..yield_theory import (
    coulomb,
    earth_pressure_coefficients,
    k_active,
    k_passive,
    phi_deg,
    unit_weight,
)
from .equilibrium import base_pressure, f_of_wall, linear_pressure, z
from .notation import cofferdam, f, height

ratio = Symbol("lambda", positive=True)
vertical_stress = unit_weight * (z - height)
horizontal_stress = ratio * vertical_stress

active, passive = earth_pressure_coefficients()
fill_pressure = only(solve(linear_pressure + horizontal_stress, base_pressure))

# The wall stands while the fill's pressure is below its collapse pressure, and the fill can stand
# with any ratio from the active one up. So the weight may grow by this factor at least.
collapse_pressure = only(solve(f_of_wall - f, base_pressure))
safety_factor = (collapse_pressure / fill_pressure).subs(ratio, 1 / k_passive)

cofferdam.step(
    "Stress in the fill",
    "A stress that grows linearly with depth, with the same horizontal stress in every direction, "
    "carries the weight of the fill and puts a linear pressure on the wall. Mohr-Coulomb limits "
    "the ratio of horizontal to vertical stress on both sides.",
    [(Symbol("sigma_zz"), vertical_stress), (Symbol("sigma_rr"), horizontal_stress)],
    (base_pressure, fill_pressure),
    (k_active, active), (k_passive, passive),
    source="(1), (7)-(10)",
)  # fmt: skip
cofferdam.step(
    "The lower bound",
    "The least ratio, Ka = 1 / Kp, asks least of the wall. The safety factor is the wall's "
    "collapse pressure over that of the fill: the factor by which the weight could grow, at least.",
    (Symbol("F"), safety_factor),
    source="(59)-(63)",
)
cofferdam.claim(
    "The stress carries the weight of the fill and leaves its top free.",
    Eq(vertical_stress.diff(z), unit_weight),
    Eq(vertical_stress.subs(z, height), 0),
    source="(7)",
)
_sine = Symbol("s", nonnegative=True)
_least, _greatest = earth_pressure_coefficients(_sine)
cofferdam.claim(
    "The fill is within its strength for every ratio from Ka to Kp.",
    coulomb(-ratio, -Rational(1), sine=_sine) <= 0,
    coulomb(-Rational(1), -ratio, sine=_sine) <= 0,
    over={_sine: (0, 1), ratio: (_least, _greatest)},
    source="(8)",
)
cofferdam.claim(
    "The forms of Ka and Kp that the kernels use equal those from Mohr-Coulomb, and Rankine's.",
    Eq(k_active, active),
    Eq(k_passive, passive),
    Eq(k_passive, tan(pi / 4 + rad(phi_deg) / 2) ** 2),
    source="(8)",
)
cofferdam.claim(
    "With its weight multiplied by the safety factor, active fill presses with the collapse "
    "pressure.",
    Eq(
        f_of_wall.subs(
            base_pressure, -horizontal_stress.subs({z: 0, ratio: active}) * safety_factor
        ),
        f,
    ),
    source="(63)",
)
