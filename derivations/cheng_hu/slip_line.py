"""On straight slip lines the relation is a linear equation. Its solution gives every stress."""

from sympy import Eq, Expr, Function, Symbol, factor, integrate, pi, powsimp, solve

from ..solving import only, zeros_of
from .characteristics import SLIP_LINES, hoop, psi, r, radial, sigma, vertical, w
from .notation import COSINE, Q_0, SINE, C, R, R_b, T, Z, cohesion, eta, lam, shaft, unit_weight

omega, constant = Symbol("Omega"), Symbol("a")

# Lengths are measured in shaft radii, and stresses in the weight of soil over one radius.
_scaled = {r: R, sigma: omega, cohesion: C, unit_weight: 1}
beta_line = SLIP_LINES[1]
rate = beta_line.rate.subs(w, 0).xreplace(_scaled)

exponent = factor(R * rate.diff(omega))
hoop_ratio_of_eta = only(zeros_of(exponent - eta, lam))
rate_in_eta = rate.subs(lam, hoop_ratio_of_eta)
forcing = [factor(rate_in_eta.subs({omega: 0, C: 0})), factor(C * rate_in_eta.diff(C))]

# The integrating factor is R^-eta.
general = constant * R**eta + sum(
    powsimp(
        R**eta
        * _part.as_independent(R)[0]
        * integrate(powsimp(_part.as_independent(R)[1] / R**eta), R, conds="none")
    )
    for _part in forcing
)


def stress(component: Expr, mean: Expr) -> Expr:
    """A component where the major stress is vertical."""
    return (
        component.subs(psi, pi / 2).xreplace(_scaled | {sigma: mean}).subs(lam, hoop_ratio_of_eta)
    )


# The slip line through a point meets the surface at R_b, where the vertical stress is the surcharge.
outcrop = factor(-Z / beta_line.slope.subs(w, 0)) + R
surface_constant = only(
    solve(stress(vertical, general).subs(R, R_b) - Q_0, constant, simplify=False)
)
mean_stress = general.subs(constant, surface_constant)
STRESSES = {
    name: stress(each, mean_stress)
    for name, each in (("radial", radial), ("vertical", vertical), ("hoop", hoop))
}

_power = Symbol("power")


def gathered(expression: Expr) -> Expr:
    """Collected by load and by power of R_b, as one would write it."""
    plain = expression.expand(power_exp=True, mul=False, multinomial=False).xreplace(
        {R_b**eta: 1 / _power, R_b**-eta: _power}
    )
    return (factor(plain.subs(_power, 0)) + factor(plain.diff(_power)) * _power).subs(
        _power, R_b**-eta
    )


def loaded(k: dict[str, Expr], overburden: Expr, surcharge: Expr, cohesion: Expr) -> Expr:
    return k["k_gamma"] * overburden + k["k_q"] * surcharge - k["k_c"] * cohesion


pressure = STRESSES["radial"].subs(R, 1)
COEFFICIENTS = {
    "k_gamma": gathered(pressure.subs({Q_0: 0, C: 0})) / Z,
    "k_q": gathered(pressure.diff(Q_0)),
    "k_c": gathered(-pressure.diff(C)),
}
on_lining = {R_b: outcrop.subs(R, 1)}

shaft.step(
    "Straight slip lines",
    "The lining is smooth and the surface level, so the major stress is vertical at both. Taking "
    "it to be vertical everywhere makes the slip lines straight. In lengths over the radius and "
    "stresses over the weight of one radius of soil, the relation along a beta line is a linear "
    "equation.",
    (Function("Omega")(R).diff(R), eta * omega / R + sum(forcing)),
    (eta, exponent),
    (omega, general),
    source="(5)-(11)",
)
shaft.step(
    "The coefficients",
    "The line through a point meets the surface at Rb, where the vertical stress is the "
    "surcharge. That fixes the constant. The radial stress at R = 1 is the pressure on the "
    "lining, and is linear in the weight, the surcharge and the cohesion.",
    (R_b, outcrop),
    (Symbol("P_a"), Symbol("K_gamma") * Z + Symbol("K_q") * Q_0 - Symbol("K_c") * C),
    *((Symbol(name.replace("k", "K")), value) for name, value in COEFFICIENTS.items()),
    source="(14)-(22)",
)
shaft.claim(
    "The solution satisfies the equation along its slip line, and meets the surcharge at the "
    "surface.",
    Eq(mean_stress.diff(R), rate_in_eta.subs(omega, mean_stress)),
    Eq(STRESSES["vertical"].subs(R, R_b), Q_0),
    Eq(outcrop.diff(R) + outcrop.diff(Z) * beta_line.slope.subs(w, 0), 0),
    Eq(outcrop.subs(Z, 0), R),
    source="(9), (11), (14), (15)",
)
shaft.claim(
    "The three coefficients add up to the pressure.",
    Eq(pressure, loaded(COEFFICIENTS, Z, Q_0, C)),
    source="(17), (21)",
)

# The same solution in the paper's notation, so that a checker can lay the two side by side.
xi, cot_phi = Symbol("xi"), Symbol(r"\cot\varphi")
abbreviation = (1 - lam) / (eta * T**2) + 1
ARRANGED = {
    "k_gamma": T / (eta - 1) * (1 / Z - 1 / (Z * R_b ** (eta - 1))),
    "k_q": T**2 / R_b**eta,
    "k_c": ((1 - lam + eta) / eta - xi * T**2 / R_b**eta) * cot_phi,
}
# What the cohesion takes from the vertical stress. The other loads add their radial share over Ka.
GRIP = xi * (1 - 1 / R_b**eta) * cot_phi


def of_vertical(radial: dict[str, Expr], k_active: Expr, grip: Expr) -> dict[str, Expr]:
    return {name: k / k_active for name, k in radial.items()} | {"k_c": grip}


def _in_eta(form: Expr) -> Expr:
    return form.xreplace({xi: abbreviation, cot_phi: COSINE / SINE}).subs(lam, hoop_ratio_of_eta)


shaft.step(
    "In the paper's notation",
    "The kernels are stated in this form. It is 0/0 at Z = 0, at eta = 0, at eta = 1 and at zero "
    "friction, where they give its limits.",
    (xi, abbreviation),
    *((Symbol(name.replace("k", "K")), value) for name, value in ARRANGED.items()),
    source="(10), (22)",
)
shaft.claim(
    "The form that the kernels are stated in equals the solution.",
    *(Eq(_in_eta(ARRANGED[name]), value) for name, value in COEFFICIENTS.items()),
    source="(22)",
)

# A point in the soil is like one on the lining of a wider shaft that passes through it.
_radial, _vertical = (
    _in_eta(loaded(k, Z * R, Q_0, C)).subs(on_lining)
    for k in (ARRANGED, of_vertical(ARRANGED, T**2, GRIP))
)
_at_point = {
    name: each.subs(R_b, outcrop.subs(Z, Z * R).factor()) for name, each in STRESSES.items()
}
shaft.claim(
    "The stresses at any point are those on the lining of a shaft whose radius reaches that point.",
    Eq(_at_point["radial"], _radial),
    Eq(_at_point["vertical"], _vertical),
    Eq(_at_point["hoop"], hoop_ratio_of_eta * _vertical),
    source="(16)",
)
