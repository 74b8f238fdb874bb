"""De Buhan and Corfdir, as it reads in our copy."""

from sympy import Abs, Expr, Integral, Rational, S, Symbol, cos, pi, rad, sin, sqrt, symbols

from formwright import Paper, named

from ..de_buhan_corfdir import equilibrium, fill, mechanisms, wall_strength
from ..de_buhan_corfdir.borders import BORDERS, RANGES
from ..de_buhan_corfdir.cofferdam_kernels import stability
from ..de_buhan_corfdir.elimination import LOAD_EQUATIONS, SIMPLY_SUPPORTED
from ..de_buhan_corfdir.notation import (
    PAPER,
    base,
    f,
    height,
    hoop_strength,
    k,
    moment_strength,
    radius,
    t,
    u,
    u1,
    u2,
    u_r,
)
from ..de_buhan_corfdir.optimum import REGIMES, Regime
from ..de_buhan_corfdir.shell_kernels import collapse_load
from ..de_buhan_corfdir.static_fields import a, fields_of
from ..yield_theory import coulomb, phi_deg, sin_phi, unit_weight

paper = Paper("de-buhan-corfdir", PAPER)

H, R, N_0, M_0, gamma = height, radius, hoop_strength, moment_strength, unit_weight
z, P, lam = equilibrium.z, equilibrium.base_pressure, fill.ratio
half, third = S.Half, Rational(1, 3)


def along(regime: Regime, label: str, printed: Expr, derived: Expr, note: str = "") -> None:
    """Compare two expressions in u, k, f and the hinges over the range of a regime."""
    field = fields_of(regime)[-1]
    variable, ends = regime.parameter, RANGES[field]
    state: dict[Expr, Expr] = {}
    chain = field.regime.as_written
    if regime.name == "thin":  # the paper writes these in f
        variable, ends = f, tuple(regime.at(f, end) for end in ends)
    elif regime.name == "middle" and regime.support == "simply_supported":
        variable, ends, chain = f, tuple(regime.at(f, end) for end in ends), SIMPLY_SUPPORTED
    for symbol, formula in chain.items():
        state[symbol] = named(symbol.name, formula.xreplace(state))
    shown = state[derived].value if derived in state else derived.xreplace(state)
    paper.equation(label, printed.xreplace(state), shown, over={variable: ends}, note=note)


def limits(regime: Regime, completion: int, symbol: Symbol) -> list[Expr]:
    """The ends, in k or in f, of the range of the sinusoidal (0) or polynomial (1) completion."""
    return [regime.at(symbol, end) for end in RANGES[fields_of(regime)[completion]]]


s1, s3 = symbols("sigma_1 sigma_3", real=True)
paper.equation("1", (s1 - s3) + (s1 + s3) * sin(rad(phi_deg)), coulomb(s1, s3))
for _label in ("2a", "2b", "2c"):
    paper.definition(_label, "A component that the symmetry rules out.")
paper.definition("3", "The notation for the traction on the wall.")
_e = equilibrium
paper.equation("4a", _e.shear.diff(z) - _e.hoop / R + _e.pressure, _e.radial_balance)
paper.equation("4b", _e.moment.diff(z) + _e.shear, _e.bending_balance)
paper.equation("4c", _e.axial.diff(z) + _e.friction, _e.vertical_balance)
paper.equation("4d", _e.hoop_moment.diff(_e.theta), -R * _e.twisting_balance)
paper.equation("5", _e.moment.diff(z, 2) + _e.hoop / R - _e.pressure, _e.wall_equation)
_x = Symbol("x", positive=True)
_axial = -Integral(_e.friction.subs(z, _x), (_x, H, z))
paper.equation(
    "6",
    [_e.vertical_balance.subs(_e.axial, _axial).doit(), _axial.subs(z, H).doit()],
    [0, 0],
    note="It satisfies (4c) and vanishes at the top.",
)
paper.equation(
    "7a", [gamma * (z - H), lam * gamma * (z - H)], [fill.vertical_stress, fill.horizontal_stress]
)
paper.definition("7b", "The fill carries no shear on these planes.")
paper.equation(
    "8", [(1 - sin_phi) / (1 + sin_phi), (1 + sin_phi) / (1 - sin_phi)], [fill.active, fill.passive]
)
paper.equation("9", -lam * gamma * (z - H), -fill.horizontal_stress)
paper.equation("10a", lam * gamma * H * (1 - z / H), -fill.horizontal_stress)
paper.definition("10b", "No friction acts on the wall, by (7b).")
paper.definition("11a", "The limit on the hoop force.")
paper.definition("11b", "The limit on the moment.")
_thickness, _yield = wall_strength.thickness, wall_strength.yield_stress
paper.equation(
    "Tresca approximations",
    [
        _yield * _thickness,
        _yield * _thickness**2 / 4,
        3 * _yield * _thickness / 4,
        3 * _yield * _thickness**2 / 16,
    ],
    [
        each
        for name in ("outer", "inner")
        for each in vars(wall_strength.wall_strength(_thickness, _yield, name)).values()
    ],
)
for _letter in "abcde":
    paper.definition(f"12{_letter}", "A dimensionless variable.")
paper.equation(
    "13", _e.m_of_u.diff(u, 2) + _e.n_of_u / k - f / k * (1 - u), _e.reduced_equation / k
)
paper.definition("14", "The limits (11), made dimensionless.")
for _label, _edge in (
    ("15", "the free top"),
    ("16", "a free base"),
    ("17", "a simple support"),
    ("18", "a clamped base"),
):
    paper.definition(_label, f"The conditions at {_edge}.")
_scale = Symbol("s", positive=True)
_cell = (gamma, phi_deg, N_0)
paper.equation(
    "19",
    stability(_scale * H, R, *_cell, _scale**2 * M_0, base).f,
    stability(H, R, *_cell, M_0, base).f,
    exact=False,
    note="Walls of the same k have the same f.",
)
paper.equation("20", f * (1 - u), _e.membrane_force)
paper.statement("21", collapse_load(k, base) >= 1, exact=False)
paper.definition("22", "The principle of virtual work.")
paper.definition("23", "The work of the pressure.")
_v, _omega = _e.v_of_u.subs(u, z), _e.m_of_u.func(z)
paper.equation(
    "24",
    _e.shear * (_v.diff(z) - _omega) + _e.hoop * _v / R + _e.moment * _omega.diff(z),
    _e.pressure * _v
    - _e.radial_balance * _v
    - _e.bending_balance * _omega
    + (_e.shear * _v + _e.moment * _omega).diff(z),
    note="The integrand is what equilibrium (4) gives by parts.",
)
paper.definition("25", "The support function.")
paper.statement(
    "26",
    [collapse_load(k, "free") <= mechanisms.MECHANISMS["free", "thin"].bound],
    over={u1: (0, 1)},
    exact=False,
    note="Tried on the mechanism (34), with its hinge at any height.",
)
paper.definition("27", "The greatest resisting work.")
_rate, _turn = mechanisms.rate, mechanisms.turn
paper.equation(
    "28",
    Abs(_rate) + k * Abs(_turn),
    mechanisms.greatest_power,
    exact=False,
    note="In the variables (12).",
)
paper.definition("29", "The work at the jumps.")
paper.definition("30", "The support function of a jump.")
paper.definition("31a", "It restates that the shear has no limit.")
paper.equation(
    "31b",
    k * Abs(_turn),
    mechanisms.greatest_power.subs(_rate, 0),
    exact=False,
    note="In the variables (12).",
)

_thin, _thick = REGIMES["free", "thin"], REGIMES["free", "thick"]
_hinged, _turning = _thin.mechanism, _thick.mechanism
_foot = 1 - u / u1
_resisting, _external = Integral(_foot, (u, 0, u1)) + k / u1, Integral((1 - u) * _foot, (u, 0, u1))
_heights = {u1: (0, 1), u_r: (third, 1)}
paper.equation(
    "32",
    _resisting.doit(),
    _hinged.resisting_work,
    over=_heights,
    note="On the mechanism (34), in the variables (12).",
)
paper.equation(
    "33",
    (_resisting / _external).doit(),
    _hinged.bound,
    over=_heights,
    note="On the mechanism (34), in the variables (12).",
)
paper.definition("34a", "The velocity below the hinge.")
paper.definition("34b", "The range of the hinge.")
paper.equation("35", 1 / u1, _hinged.hinges[u1], over=_heights)
paper.equation("36", (1 + 2 * k / u1**2) / (1 - u1 / 3), _hinged.bound, over=_heights)
along(_thin, "37", u1**3 / (6 * (2 - u1)), k)
along(_thin, "38", 2 / (2 - u1), f)
along(_thin, "39", Rational(2, 3) * (f - 1) ** 3 / f**2, k)
paper.definition("40", "The velocity with no hinge.")
paper.equation("41", u_r - (1 - 1 / (2 * u_r)), _turning.resisting_work, over=_heights)
paper.equation("42", 3 * (2 * u_r**2 - 2 * u_r + 1) / (3 * u_r - 1), _turning.bound, over=_heights)
paper.equation("43", [(sqrt(10) + 2) / 6, 2 * (sqrt(10) - 1) / 3], [_thick.at(u_r), _thick.at(f)])
paper.statement(
    "44a",
    [collapse_load(k, "free") <= bound for bound in (_hinged.bound, _turning.bound)],
    over=_heights,
    exact=False,
)
_load = collapse_load(k, "free")
paper.equation(
    "44b",
    Rational(2, 3) * (_load - 1) ** 3 / _load**2,
    k,
    over={k: (0, Rational("0.0276"))},
    exact=False,
)
paper.figure("44c", ["0.0276", "1.4415"], [BORDERS["free"][0].k, BORDERS["free"][0].f])

_wave, _cubic = fields_of(_thin)
_lower = (f - 1) * u**2 / 2 - f * u**3 / 6


def half_wave(hinge: Expr) -> Expr:
    return cos(pi * (u - hinge) / (1 - hinge))


along(_thin, "45", _lower / k, _wave.zones[0].m)
along(_thin, "46", (half_wave(u1) + 1) / 2, _wave.zones[1].m)
along(_thin, "47", f * (1 - u) + k / 2 * pi**2 / (1 - u1) ** 2 * half_wave(u1), _wave.zones[1].n)
_end = RANGES[_wave][1]
paper.equation(
    "48",
    _thin.at(2 / pi**2 * (f - 1) * (2 - f) ** 2 / f**2, _end),
    _thin.at(k, _end),
    note="It is an equality at the end of the range.",
)
paper.figure("49", "0.01629", limits(_thin, 0, k)[1])
paper.figure("50", "0.01629", limits(_thin, 0, k)[1])
along(_thin, "51", (f / 6 * (1 - u) ** 3 - a / 2 * (1 - u) ** 2) / k, _cubic.zones[1].m)
along(_thin, "52", f * (3 * f - 4) / (8 * f - 12), a)
paper.figure("53", ["1.2", "1.4415"], limits(_thin, 1, f))
paper.figure("54", ["0.0037", "0.0276"], limits(_thin, 1, k))
paper.figure("55", ["0.0037", "0.0276"], limits(_thin, 1, k))
paper.equation(
    "56",
    2 * (sqrt(10) - 1) / 3,
    _load,
    over={k: (Rational("0.0277"), 10)},
    exact=False,
    note="Beyond the border; (44b) covers the rest.",
)
paper.definition("57a", "No moment at a simple support.")
paper.definition("57b", "No velocity at a simple support.")
paper.definition("58", "No velocity and no rotation at a clamped base.")
paper.definition("59", "The meaning of the ultimate weight.")
paper.not_checkable(
    "60",
    "It concerns the exact ultimate weight of the cell, of which only a lower bound is derived.",
)
paper.equation("61", [lam * gamma * H, N_0 * f / R], [fill.fill_pressure, fill.collapse_pressure])
paper.equation("62", f / lam, gamma * H * R / N_0 * fill.collapse_pressure / fill.fill_pressure)
paper.equation(
    "63", [f / fill.active, fill.passive * f], [gamma * H * R / N_0 * fill.safety_factor] * 2
)
_steel = wall_strength.wall_strength(Rational("0.012"), 250_000, "outer")
_example = {
    name: stability(20, Rational("7.5"), 18, 30, _steel.hoop_strength, _steel.moment_strength, name)
    for name in base.options
}
paper.figure("64a", "3", _steel.hoop_strength / 1000, note="In MN/m.")
paper.figure("64b", "9", _steel.moment_strength, note="In kNm/m.")
paper.figure("64c", "5.62e-5", _example["free"].k)
paper.figure("Example loads", ["1.045", "1.102", "1.119"], [each.f for each in _example.values()])
paper.figure(
    "Example gains",
    ["5", "12"],
    [100 * (_example[name].f - 1) for name in ("free", "clamped")],
    note="In per cent, over the membrane bound.",
)

_thin, _middle, _thick = (REGIMES["simply_supported", name] for name in ("thin", "middle", "thick"))
_wave, _cubic = fields_of(_thin)
_zones = fields_of(_middle)[0].zones
_BRACKETS = "It reads as one fraction; the derived form is a product with (f - 1) / f."
paper.figure("Border 0.01276", "0.01276", BORDERS["simply_supported"][0].k)
along(_thin, "65a", sqrt(3) / 27 * (f - 1) ** 3 / f**2, k)
along(_thin, "65b", (3 - sqrt(3) * f - 1) / (3 * f), u1, _BRACKETS)
along(_thin, "65c", (3 + sqrt(3) * f - 1) / (3 * f), u2, _BRACKETS)
along(
    _thin,
    "65d",
    -3 * sqrt(3) * f / (f - 1) * u + 9 * sqrt(3) * f**2 / (f - 1) ** 3 * _lower,
    _wave.zones[0].m,
)
along(_thin, "66a", (half_wave(u2) + 1) / 2, _wave.zones[1].m)
_at = _cubic.regime.at
paper.equation(
    "66b",
    [
        _at(((f - a) * u**2 / 2 - f * u**3 / 6 + (2 * a - f) * u / 2 - (3 * a - f) / 6) / k),
        _at(-(f**4 - 4 * f**3 + 12 * f**2 - 16 * f + 4) / (12 * f * (2 - f))),
    ],
    [_at(_cubic.zones[1].m), _at(a)],
    over={t: RANGES[_cubic]},
)
paper.figure(
    "Appendix I, sinusoidal range", ["1.759", "0.009061"], [limits(_thin, 0, x)[1] for x in (f, k)]
)
paper.figure(
    "Appendix I, polynomial range",
    ["1.421", "1.893", "0.002371", "0.01276"],
    limits(_thin, 1, f) + limits(_thin, 1, k),
)
paper.figure("Border 0.07407", "0.07407", BORDERS["simply_supported"][1].k)
_root = sqrt(f + 3)
_first = 6 - 36 * f + 27 * f**2 + 3 * f**3 - 6 * sqrt(6) * _root * f**2 + 6 * sqrt(6) * _root * f
_second = sqrt(6) * (4 * _root**3 - 4 * sqrt(6) * (f + 3) - 12 * _root + 13 * sqrt(6)) ** Rational(
    3, 2
)
along(
    _middle,
    "67",
    _first * _second / (18 * f**2),
    k,
    "The two brackets are multiplied. The derivation has their sum, with the fourth root of 6 for "
    "the square root before the second.",
)
along(
    _middle,
    "67, restored",
    (_first + _second / 6 ** Rational(1, 4)) / (18 * f**2),
    k,
    "With the two changes that (67) needs.",
)
along(_middle, "68", (_lower + (sqrt(Rational(2, 3)) * _root - (f + 2) / 2) * u) / k, _zones[0].m)
_upper = (f + 1) * u**2 / 2 - f * u**3 / 6 - (f + 2) * u / 2
along(
    _middle,
    "69",
    (_upper + (f + 3) / 2) / k,
    _zones[1].m,
    "The constant is (f + 3) / 2; (76b) has the sixth that makes m vanish at the top.",
)
along(_middle, "70a", _root / sqrt(6), u_r)
along(
    _middle,
    "70b",
    (f - 1) / f - sqrt(((f - 1) / f) ** 2 + sqrt(Rational(8, 3)) * _root / f - 2 / f - 1),
    u1,
)
paper.figure(
    "0.7407",
    "0.7407",
    BORDERS["simply_supported"][1].k,
    note="The border before (71) lacks a zero; the line before (67) has it.",
)
along(_thick, "71", S(3), f)
along(_thick, "72", (-(u**3) / 2 + u**2 - u / 2) / k, fields_of(_thick)[0].zones[0].m)

_thin, _middle, _thick = (REGIMES["clamped", name] for name in ("thin", "middle", "thick"))
_wave, _cubic = fields_of(_thin)
_zones = fields_of(_middle)[0].zones
paper.figure("Border 0.01108", "0.01108", BORDERS["clamped"][0].k)
along(_thin, "73a", (f - 1) ** 3 / (24 * f**2), k)
along(_thin, "73b", (f - 1) / (2 * f), u1)
along(
    _thin,
    "73c",
    (3 * f - 1) / (2 * f),
    u2,
    "The numerator reads 3 f - 1, where the derivation has 3 (f - 1).",
)
along(
    _thin,
    "73d",
    1 - 9 * (f - 1) / f * u + 24 * f**2 / (f - 1) ** 3 * _lower,
    _wave.zones[0].m,
    "The fraction (f - 1) / f in the second term is upside down.",
)
along(_thin, "74a", (half_wave(u2) + 1) / 2, _wave.zones[1].m)
along(
    _thin,
    "74b",
    ((f - a) * u**2 / 2 - f * u**3 / 6 - (f - 2 * a) * u / 2 + (f - 3 * a) / 6) / k,
    _cubic.zones[1].m,
)
along(
    _thin,
    "74c",
    (3 * f**4 - 12 * f**3 + 42 * f**2 - 60 * f + 11) / (16 * (3 * f**2 - 6 * f - 1)),
    a,
)
paper.figure(
    "Appendix II, sinusoidal range", ["1.8762", "0.00796"], [limits(_thin, 0, x)[1] for x in (f, k)]
)
paper.figure(
    "Appendix II, polynomial range",
    ["1.486", "2.0315", "0.002167", "0.01108"],
    limits(_thin, 1, f) + limits(_thin, 1, k),
)
paper.figure(
    "0.05927",
    "0.05927",
    BORDERS["clamped"][1].k,
    note="The border before (75) lacks a digit; the line before (77) has it.",
)
paper.equation(
    "75",
    [
        559872 * f**4,
        -186624 * f**5 - 559872 * f**4 - 1990656 * f**3 + 27648 * f**2,
        23328 * f**6 + 46656 * f**5 + 728352 * f**4 + 432000 * f**3 + 2125440 * f**2 - 82944 * f,
        -1296 * f**7
        + 3888 * f**6
        - 5616 * f**5
        - 108720 * f**4
        + 27648 * f**3
        + 680832 * f**2
        - 601344 * f
        + 62208,
        27 * f**8
        - 324 * f**7
        + 450 * f**6
        + 4372 * f**5
        - 11565 * f**4
        - 9432 * f**3
        + 49464 * f**2
        - 38880 * f
        + 3888,
    ],
    LOAD_EQUATIONS["clamped"].all_coeffs(),
    note="Coefficient by coefficient, against the resultant.",
)
_root = sqrt(Rational(8, 3) * (f + 3) - 16 * k)
along(
    _middle,
    "76a",
    1 + (_lower - (-(f + 2) + _root) / 2 * u) / k,
    _zones[0].m,
    "The term in u has the opposite sign.",
)
along(_middle, "76b", (_upper + (f + 3) / 6) / k, _zones[1].m)
along(_middle, "76c", _root / 4, u_r)
paper.figure("Border 0.059217", "0.059217", BORDERS["clamped"][1].k)
along(_thick, "77a", (f - 3) / 6, k)
along(
    _thick,
    "77b",
    1 + (_lower - (f - 2) / 2) / k,
    fields_of(_thick)[0].zones[0].m,
    "The last term lacks its factor u.",
)
paper.not_checkable("Figs. 1-11", "Our copy has the captions but not the figures.")
