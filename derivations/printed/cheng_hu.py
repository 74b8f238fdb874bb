"""Cheng and Hu, as it reads in our copy."""

from typing import Any

from sympy import (
    Add,
    Expr,
    Rational,
    S,
    Symbol,
    atan,
    cos,
    cot,
    deg,
    log,
    pi,
    rad,
    sin,
    sqrt,
    tan,
)

from formwright import Paper, named

from ..cheng_hu import characteristics as derived
from ..cheng_hu import kernels, slip_line, special_cases
from ..cheng_hu.notation import (
    COSINE,
    PAPER,
    Q_0,
    SINE,
    C,
    R,
    R_b,
    T,
    Z,
    cohesion,
    depth,
    depth_ratio,
    eta,
    hoop_ratio,
    k_active,
    lam,
    radius,
    surcharge,
    unit_weight,
)
from ..solving import by_term
from ..yield_theory import phi_deg

paper = Paper("cheng-hu", PAPER)

k = Symbol("k", positive=True)
r, z, sigma, psi = derived.r, derived.z, derived.sigma, derived.psi
omega, a = slip_line.omega, slip_line.constant
c, gamma, q_0, r_0 = cohesion, unit_weight, surcharge, radius
OVER = {lam: (Rational(1, 2), 1), psi: (1, 2)}

# The paper's functions of phi, with their values in T = tan(pi / 4 - phi / 2).
phi = named("phi", pi / 2 - 2 * atan(T), r"\varphi")
sin_phi, cos_phi = named("sin_phi", SINE, r"\sin\varphi"), named("cos_phi", COSINE, r"\cos\varphi")
tan_phi = named("tan_phi", SINE / COSINE, r"\tan\varphi")
cot_phi = named("cot_phi", COSINE / SINE, r"\cot\varphi")
minus, plus = T, 1 / T
ETA = named("eta", slip_line.exponent)
OUTCROP = 1 + Z * minus


def compare(label: str, printed: Any, ours: Any, note: str = "", **values: Expr) -> None:
    """Compare in T and lambda, with ``values`` put in for the symbols of those names."""
    special = {symbol: values[symbol.name] for symbol in (R_b, lam) if symbol.name in values}

    def prepared(side: Any) -> list[Expr]:
        parts = side if isinstance(side, list) else [side]
        return [S(part).xreplace({eta: ETA}).xreplace(special) for part in parts]

    paper.equation(label, prepared(printed), prepared(ours), over=OVER, note=note)


# Linear trial stresses stand for any: the equations hold only values and first derivatives.
_s_r, _s_z, _tau, _s_t = (
    Add(*(Symbol(f"{n}_{i}") * x for i, x in enumerate((1, r, z)))) for n in "ABCD"
)
_outwards, _downwards = derived.equilibrium(_s_r, _s_z, _tau, _s_t)
compare("1a", _s_r.diff(r) + _tau.diff(z) + (_s_r - _s_t) / r, _outwards)
compare("1b", _tau.diff(r) + _s_z.diff(z) + _tau / r - gamma, _downwards)
compare("2a", sigma * (1 + sin_phi * cos(2 * psi)) - c * cot_phi, derived.radial)
compare("2b", sigma * (1 - sin_phi * cos(2 * psi)) - c * cot_phi, derived.vertical)
compare("2c", sigma * sin_phi * sin(2 * psi), derived.shear)
compare("2d", lam * sigma * (1 + sin_phi) - lam * c * cot_phi, derived.hoop)

_lines = derived.SLIP_LINES
_slopes = (
    [tan(psi + m * atan(T)).expand(trig=True) for m in _lines],
    [line.slope.subs(derived.w, cot(psi)) for line in _lines.values()],
)
compare("3", *_slopes)


def characteristic(extra: Expr, scaled: dict[Expr, Expr]) -> tuple[list[Expr], list[Expr]]:
    """The factors of d(psi), dr and dz along each family, with the last two moved to the right."""
    printed, ours = [], []
    for m, line in _lines.items():
        by_dr = ((1 - lam - lam * sin_phi) * sigma - c * (1 - lam) * cot_phi) / r
        by_dz = m * (lam * (1 + sin_phi) * sigma + c * (1 - lam) * cot_phi) / r * extra * tan_phi
        printed += [m * 2 * sigma * tan_phi, gamma * m * tan_phi - by_dr, gamma - by_dz]
        ours += [line.turning, line.outwards, line.downwards]
    return [e.xreplace(scaled) for e in printed], [e.xreplace(scaled) for e in ours]


compare("4", *characteristic(Rational(1), {}))
paper.definition(
    "5", "Lengths are scaled by the radius, and stresses by the weight of one radius of soil."
)
compare("6", *_slopes)
compare(
    "7",
    *characteristic(phi, {r: R, sigma: omega, c: C, gamma: Rational(1)}),
    "The term in dZ has a factor phi that (4) has not. Here T is tan(pi/4 - phi/2).",
)
compare("8", tan(pi / 2 + atan(T)), slip_line.beta_line.slope.subs(derived.w, 0))
compare(
    "9",
    (lam * (1 + sin_phi) ** 2 / cos_phi**2 - 1) * omega / R
    + C * (1 - lam) / R * (1 + sin_phi) / (sin_phi * cos_phi)
    - 1 / cos_phi,
    slip_line.rate,
)
compare("10a", [lam * (1 + sin_phi) ** 2 / cos_phi**2 - 1, lam * plus**2 - 1], [eta, eta])
paper.definition("10b", "The abbreviation xi.")
xi = (1 - lam) / eta * plus**2 + 1

compare(
    "11",
    a * R**eta
    + R / ((eta - 1) * cos_phi)
    - C * (1 - lam) * (1 + sin_phi) / (eta * sin_phi * cos_phi),
    slip_line.general,
)
_components = (derived.radial, derived.vertical, derived.hoop)
_plain = [slip_line.stress(each, omega) for each in _components]
compare("12a", omega * (1 - sin_phi) - C * cot_phi, _plain[0])
compare("12b", omega * (1 + sin_phi) - C * cot_phi, _plain[1])
compare("12c", lam * omega * (1 + sin_phi) - lam * C * cot_phi, _plain[2])
_power = Symbol("power")
_general = [slip_line.stress(each, slip_line.general) for each in _components]
compare(
    "13a",
    a * (1 - sin_phi) * R**eta
    + (1 - sin_phi) / ((eta - 1) * cos_phi) * R
    - cot_phi * (1 + eta - lam) / eta * C,
    _general[0],
)
compare(
    "13b",
    a * (1 + sin_phi) * R**eta + (1 + sin_phi) / ((eta - 1) * cos_phi) * R - xi * C * cot_phi,
    _general[1],
)
compare(
    "13c",
    a * k * (1 + sin_phi) * R**eta
    + (1 + sin_phi) / ((eta - 1) * cos_phi) * k * R
    - xi * k * C * cot_phi,
    by_term(_general[2].xreplace({R**eta: _power}), _power, R, C).xreplace({_power: R**eta}),
    "It has a letter k, which the paper does not define, where lambda belongs.",
)
compare("14", OUTCROP, slip_line.on_lining[R_b])
compare(
    "15",
    (Q_0 + xi * C * cot_phi) / (R_b**eta * (1 + sin_phi))
    - 1 / ((eta - 1) * cos_phi * R_b ** (eta - 1)),
    slip_line.surface_constant,
)

_ratio = R / R_b
_weight = R / (eta - 1) * (1 - _ratio ** (eta - 1))
compare(
    "16a",
    minus * _weight
    + Q_0 * _ratio**eta * minus**2
    + C * (xi * _ratio**eta * minus**2 - (1 - lam + eta) / eta) * cot_phi,
    slip_line.STRESSES["radial"],
)
compare(
    "16b",
    plus * _weight + Q_0 * _ratio**eta + C * xi * (_ratio**eta - 1) * cot_phi,
    slip_line.STRESSES["vertical"],
)
compare(
    "16c",
    lam * plus * _weight + lam * Q_0 * _ratio**eta + lam * xi * C * (_ratio**eta - 1) * cot_phi,
    slip_line.STRESSES["hoop"],
)

_of_weight = minus / (eta - 1) * (1 - 1 / R_b ** (eta - 1))
_of_load = minus**2 / R_b**eta
_of_cohesion = ((1 - lam + eta) / eta - xi / R_b**eta * minus**2) * cot_phi
_pressure = gamma * r_0 * _of_weight + q_0 * _of_load - c * _of_cohesion
_our_pressure = (
    gamma * r_0 * slip_line.pressure.xreplace({Q_0: q_0 / (gamma * r_0), C: c / (gamma * r_0)})
)


def pressure_from(coefficients: dict[str, Expr]) -> Expr:
    return (
        coefficients["k_gamma"] * gamma * r_0 * Z
        + coefficients["k_q"] * q_0
        - coefficients["k_c"] * c
    )


compare("17", _of_weight + Q_0 * _of_load - C * _of_cohesion, slip_line.pressure)
compare("18", _pressure, _our_pressure)
_one = {"lambda": Rational(1)}
compare("19", [plus**2 - 1, 2 * tan_phi * plus, 1], [eta, eta, xi], **_one)
compare(
    "20",
    gamma * r_0 * _of_weight + q_0 * _of_load - c * (1 - minus**2 / R_b**eta) * cot_phi,
    pressure_from(special_cases.BEREZANTZEV),
    **_one,
)
paper.definition(
    "21", "The three coefficients are the factors of the weight, the surcharge and the cohesion."
)
_general_forms = {
    "k_gamma": minus / (eta - 1) * (1 / Z - 1 / (Z * R_b ** (eta - 1))),
    "k_q": _of_load,
    "k_c": _of_cohesion,
}
for _letter, (_name, _form) in zip("abc", _general_forms.items(), strict=True):
    compare(f"22{_letter}", _form, slip_line.COEFFICIENTS[_name], R_b=OUTCROP)

paper.statement(
    "23",
    [kernels.coefficients(depth_ratio, phi_deg, hoop_ratio).k_gamma <= k_active],
    exact=False,
    note="With eta >= 0 the pressure of the weight is at most that of plane strain.",
)
_least = slip_line.hoop_ratio_of_eta.subs(eta, 0)
compare("24", minus**2, _least, "The value of lambda at which eta is zero.")
compare("Plane strain", [minus**2, minus**2, 2 * minus], list(special_cases.PLANE_STRAIN.values()))
compare("25", minus**2, _least)
_none = special_cases.NO_ARCHING
compare("26a", [minus**2] * 2, [_none["k_gamma"], _none["k_q"]])
compare("26b", 2 * minus * (1 + log(OUTCROP)), _none["k_c"])
compare("27", [1, 1, 2 * (1 + log(1 + Z))], list(special_cases.FRICTIONLESS.values()))
compare("28", 2 * atan(sqrt(2 / lam)) - pi / 2, special_cases.critical_angle)

_root = sqrt(lam / 2)
_critical = {
    name: each.subs(T, special_cases.critical_tangent)
    for name, each in special_cases.CRITICAL.items()
}
compare("29a", _root * log(1 + Z * _root) / Z, _critical["k_gamma"])
compare(
    "29b",
    lam / 2 / (1 + Z * _root),
    _critical["k_c"],
    "It is labelled as the coefficient of the cohesion, but its value is that of the surcharge.",
)
compare("29c", sqrt(2 * lam) * (1 + 2 * Z * _root) / (1 + Z * _root), _critical["k_c"])
compare(
    "30",
    gamma * r_0 * sqrt(2 / lam) * log(1 + Z * _root)
    + q_0 * lam / 2 / (1 + Z * _root)
    - c * sqrt(2 * lam) * (1 + 2 * Z * _root) / (1 + Z * _root),
    pressure_from(_critical),
    "The first term has the root of 2 / lambda, where (29a) gives the root of lambda / 2.",
)
paper.figure(
    "Critical angle",
    "19.5",
    deg(special_cases.critical_angle.subs(lam, 1)),
    note="In degrees, at lambda = 1.",
)

_rest = {"lambda": 1 - SINE}
compare("31", [sin_phi, (1 + plus**2)], [eta, xi], **_rest)
_at_rest = {
    "k_gamma": minus / ((1 - sin_phi) * Z) * (R_b ** (1 - sin_phi) - 1),
    "k_q": minus**2 / R_b**sin_phi,
    "k_c": (2 - (1 + minus**2) / R_b**sin_phi) * cot_phi,
}
for _letter, (_name, _form) in zip("abc", _at_rest.items(), strict=True):
    compare(f"32{_letter}", _form, special_cases.AT_REST[_name], R_b=OUTCROP)
compare("33", pressure_from(_at_rest), pressure_from(special_cases.AT_REST))
paper.not_checkable("Figs. 1-10", "Our copy has the captions but not the figures.")


def as_typed(form: Expr, ratio: Expr) -> Expr:
    in_phi = form.xreplace({R_b: OUTCROP, eta: lam * plus**2 - 1, cot_phi: cot(rad(phi_deg))})
    return in_phi.xreplace({T: tan(pi / 4 - rad(phi_deg) / 2), lam: hoop_ratio, Z: ratio})


paper.formula(
    kernels.coefficients,
    **{name: as_typed(form, depth_ratio) for name, form in _general_forms.items()},
)
paper.formula(kernels.pressure, pressure=as_typed(_pressure, depth / radius))
