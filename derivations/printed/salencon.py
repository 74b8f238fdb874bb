"""Salençon's equations as they read in our copy, each beside what the derivation gives."""

from sympy import (
    Expr,
    Max,
    S,
    cos,
    cot,
    pi,
    rad,
    sin,
    sqrt,
    symbols,
    tan,
)  # fmt: skip

from formwright import Paper

from ..salencon import bars, duality, interfaces, prandtl, strength, three_zones, wedge
from ..salencon.cut_kernels import log_spiral, lower_bound, slip_circle
from ..salencon.notation import PAPER, at_angle, cohesion, phi
from ..salencon.support_kernels import slip
from ..yield_theory import phi_deg, unit_weight

paper = Paper("salencon", PAPER)

C, gamma, h, T = cohesion, unit_weight, three_zones.height, strength.tensile_strength
FRICTION = {phi: (0, pi / 2)}
GENERAL = "It holds for any body and any strength domain, so there is no one expression to compare."

# --- 2. The truss ---

N1, N2, N3, N4, N5, N6 = (bars.forces[force] for force in bars.FORCES.values())
L, Q = bars.strength, bars.load
paper.definition("2.1", "The strength of the bars.")
paper.equation("2.2", [N1, N1, N1, Q, 0], [N2, N3, N4, N5 + N1 * sqrt(2), N6 + N1 * sqrt(2)])
paper.equation("2.3", 2 * L, bars.upper_bound)
paper.equation(
    "2.4",
    [2 * L, 2 * L],
    [bars.upper_bound, bars.lower_bound],
    note="Surely unstable beyond the mechanism's load, and potentially stable up to that of the "
    "forces.",
)
paper.equation(
    "Figure 4", L * sqrt(2), bars.first_failure, note="The load that breaks brittle bars."
)

# --- 3. The static approach ---

paper.definition("3.1", "The principle of virtual work, which defines the loading parameters.")
paper.definition("3.2", "The load as a linear function of the stress field.")
paper.definition("3.3", "The kinematic parameters as a linear function of the velocity field.")
paper.definition("3.4", "The strength condition.")
paper.definition("3.5", "A potentially safe load.")
paper.definition("3.6", "The set K of potentially safe loads.")
paper.not_checkable("3.7", f"K holds zero and is convex. {GENERAL}")
paper.definition("3.8", "The premise that equilibrium and resistance must be compatible.")
paper.definition("3.9", "The static approach from inside, which restates (3.6).")

# --- 4. The vertical cut, by statics ---

s1, s2, s3 = strength.stresses
PAIRS = [(one, other) for one in (s1, s2, s3) for other in (s1, s2, s3)]
STRESSES = dict.fromkeys((s1, s2, s3), (-60, 60)) | FRICTION


def largest(*terms: Expr) -> Expr:
    return Max(*terms, evaluate=False)


def strength_of(name: str) -> Expr:
    return at_angle(strength.FUNCTIONS[name]).xreplace(strength.INVARIANTS)


def vertical(expression: Expr) -> Expr:
    return at_angle(expression).subs(wedge.lean, 0)


coulomb_terms = [i * (1 + sin(phi)) - j * (1 - sin(phi)) - 2 * C * cos(phi) for i, j in PAIRS]
alpha, beta, V = wedge.alpha, wedge.beta, wedge.velocity
ANGLES = FRICTION | {alpha: (0, pi / 2 - phi), beta: (phi, pi / 2 - alpha)}
SLICE = "For a slice of unit thickness D."
root_kp = tan(pi / 4 + phi / 2)
one_plane = 2 * cos(phi) / (sin(alpha) * cos(alpha + phi))
best_plane = vertical(wedge.upper_bound)

paper.definition("4.1", "Coulomb's criterion, as in (5.18).")
for _label in ("4.2", "4.3"):
    paper.equation(_label, 2 * root_kp, at_angle(three_zones.lower_bound), over=FRICTION)
paper.equation(
    "4.4", gamma * h**2 / 2 * tan(alpha) * sin(alpha), -vertical(wedge.normal_force),
    over=ANGLES, note=SLICE,
)  # fmt: skip
paper.equation(
    "4.5", gamma * h**2 / 2 * sin(alpha), -vertical(wedge.shear_force), over=ANGLES, note=SLICE
)
paper.equation(
    "4.6", C - wedge.sigma * tan(phi), at_angle(wedge.shear_limit), over=FRICTION,
    note="The derivation proves this limit from (4.1).",
)  # fmt: skip
paper.equation(
    "4.7",
    [
        gamma * h**2 / 2 * sin(alpha),
        C * h / cos(alpha) + gamma * h**2 / 2 * tan(alpha) * sin(alpha) * tan(phi),
    ],
    [-vertical(wedge.shear_force), vertical(wedge.greatest_shear_force)],
    over=ANGLES,
    note="Its two ends, with (4.4) put in. The surface reads ABCA in our copy; it is ABB'A'.",
)
paper.equation("4.8", one_plane, vertical(wedge.by_equilibrium), over=ANGLES)
paper.equation(
    "4.9", [4 * root_kp, pi / 4 - phi / 2], [best_plane, vertical(wedge.best_alpha)], over=FRICTION
)
paper.equation("4.10", 4 * root_kp, best_plane, over=FRICTION)

# --- 5. The kinematic approach ---

paper.definition("5.1", "The principle of virtual work, as in (3.1).")
paper.definition("5.2", "The support function of a strain rate.")
paper.definition("5.3", "The support function of a jump in velocity.")
paper.not_checkable("5.4", f"The kinematic theorem. {GENERAL}")
paper.definition("5.5", "The maximum resisting power.")
paper.not_checkable("5.6", f"The kinematic theorem, as in (5.4). {GENERAL}")
paper.equation(
    "5.7", duality.power_on_rate, duality.power_on_jump,
    note="Every stress does the same work on both sides, so the greatest works are equal.",
)  # fmt: skip
paper.not_checkable("5.8", f"The greatest power is at a stress with the rate as normal. {GENERAL}")
paper.not_checkable("5.9", f"As (5.8), for a domain that is unbounded. {GENERAL}")
paper.not_checkable("5.10", f"The support function is infinite outside a cone. {GENERAL}")
paper.definition("5.11", "A strength function.")
paper.definition("5.12", "The support function, through a strength function.")
paper.definition("5.13", "One choice of strength function, from a support function.")

# For the flat-sided criteria, `size` is |d1| + |d2| + |d3|; for a jump it is |V|, with V.n as trace.
trace, size, k = duality.trace, duality.size, strength.shear_strength
sigma_0 = 2 * C
d1, d2, d3 = rates = symbols("d_1:4", real=True)
tr_d, tr_d2 = d1 + d2 + d3, d1**2 + d2**2 + d3**2
tr_s2 = sum((each - (s1 + s2 + s3) / 3) ** 2 for each in (s1, s2, s3))
CONE = "The least trace for which it is finite, and its value."
AS_C = "With sigma_0 written as 2 C."


def no_friction(expression: Expr) -> Expr:
    return expression.subs(strength.NO_FRICTION)


isochoric = [no_friction(duality.edge_trace), no_friction(duality.on_edge)]
at_apex = [at_angle(duality.edge_trace), at_angle(duality.at_apex)]
coulomb_support = [size * sin(phi), C * cot(phi) * trace]


def von_mises(values: list[Expr]) -> list[Expr]:
    extent = no_friction(duality.round_size(values))
    return [each.subs({C: k, size: extent}) for each in isochoric]


paper.equation("5.14", sqrt(tr_s2 / 2) - k, strength_of("von_mises"))
paper.equation(
    "5.15a", [0, k * sqrt(2 * tr_d2.subs(d3, -d1 - d2))], von_mises([d1, d2, -d1 - d2]), note=CONE
)
paper.equation(
    "5.15b",
    [0, k * duality.speed],
    von_mises([each.subs(trace, 0) for each in duality.jump_rates]),
    note=CONE,
)
paper.equation(
    "5.16", largest(*(i - j - sigma_0 for i, j in PAIRS)), strength_of("tresca"),
    over=STRESSES, exact=False, note=AS_C,
)  # fmt: skip
for _label in ("5.17a", "5.17b"):
    paper.equation(_label, [0, sigma_0 / 2 * size], isochoric, note=f"{CONE} {AS_C}")
paper.equation("5.18", largest(*coulomb_terms), strength_of("coulomb"), over=STRESSES, exact=False)
for _label in ("5.19a", "5.19b"):
    paper.equation(_label, coulomb_support, at_apex, over=FRICTION, note=CONE)
paper.equation(
    "5.20",
    sqrt((s1**2 + s2**2 + s3**2) / 2)
    - 3 * sin(phi) / sqrt(3 * (3 + sin(phi) ** 2)) * (C * cot(phi) - (s1 + s2 + s3) / 3),
    strength_of("drucker_prager"),
    over=STRESSES,
    note="As it reads in our copy, the root holds the whole stress. It needs the deviator, as in "
    "(5.14), for (5.21) to follow.",
)
paper.equation(
    "5.21a",
    [2 * sin(phi) ** 2 / (3 + sin(phi) ** 2) * (3 * tr_d2 - tr_d**2), coulomb_support[1]],
    [at_angle(duality.edge_trace.subs(size, duality.round_size(list(rates))) ** 2), at_apex[1]],
    over=FRICTION,
    note="The square of the least trace for which it is finite, and its value.",
)
paper.equation(
    "5.21b", coulomb_support, at_apex, over=FRICTION,
    note=f"{CONE} The derivation proves that this cone holds the same jumps as Coulomb's.",
)  # fmt: skip
paper.equation(
    "5.22",
    largest(*(i - j - sigma_0 for i, j in PAIRS), s1 - T, s2 - T, s3 - T),
    strength_of("tresca_cutoff"),
    over=STRESSES | {T: (0, 30)},
    exact=False,
    note=AS_C,
)
for _label, _more in (
    ("5.23a", " In our copy its two conditions sit a line too low."),
    ("5.23b", ""),
):
    paper.equation(
        _label,
        [0, sigma_0 / 2 * size + (T - sigma_0 / 2) * trace],
        [isochoric[0], no_friction(duality.with_cutoff)],
        note=f"{CONE} {AS_C}{_more}",
    )
paper.equation(
    "5.24", largest(*coulomb_terms, s1 - T, s2 - T, s3 - T), strength_of("coulomb_cutoff"),
    over=STRESSES | {T: (0, 30)}, exact=False,
)  # fmt: skip
for _label in ("5.25a", "5.25b"):
    paper.equation(
        _label,
        [
            size * sin(phi),
            (C * cos(phi) - T * sin(phi)) / (1 - sin(phi)) * size
            + (T - C * cos(phi)) / (1 - sin(phi)) * trace,
        ],
        [at_apex[0], at_angle(duality.with_cutoff)],
        over=FRICTION | {T: (0, C * cot(phi))},
        note=f"{CONE} It holds for T up to C cot(phi); a higher cut-off leaves (5.19).",
    )

sigma, tau = interfaces.normal_stress, interfaces.shear_stress
LIMITS, OPENINGS = interfaces.SHEAR_LIMITS, interfaces.LEAST_OPENINGS
VALUES = {name: each.value for name, each in interfaces.DUALITIES.items()}
OPENING = "The least opening for which it is finite, and its value."
paper.definition("5.26", "The smooth interface.")
paper.equation("5.27", [0, 0], [OPENINGS["smooth"], VALUES["smooth"]], note=OPENING)
paper.definition("5.28", "The interface with Tresca's friction.")
paper.equation(
    "5.29", [0, interfaces.adhesion * slip], [OPENINGS["tresca"], VALUES["tresca"]], note=OPENING
)
paper.equation(
    "5.30",
    tau - sigma * tan(phi),
    at_angle(LIMITS["coulomb"]),
    over=FRICTION | {tau: (0, S.Infinity)},
    note="As it reads in our copy, the friction has a minus sign. With tension positive, as in "
    "(4.6) and (5.28), it needs a plus for (5.31) to follow.",
)
paper.equation(
    "5.31", [slip * tan(phi), 0], [at_angle(OPENINGS["coulomb"]), VALUES["coulomb"]],
    over=FRICTION, note=OPENING,
)  # fmt: skip
paper.equation("5.32", 0, isochoric[0], note="The only opening that Tresca's criterion allows.")
paper.equation("5.33", 0, isochoric[0], note="The only trace that Tresca's criterion allows.")
paper.equation("5.34", size * sin(phi), at_apex[0], over=FRICTION, note="The least trace.")
paper.equation("5.35", size * sin(phi), at_apex[0], over=FRICTION, note="The least opening.")

u_alpha, u_beta, d = prandtl.u_alpha, prandtl.u_beta, prandtl.along
paper.equation(
    "5.36",
    [
        d[u_alpha, "alpha"] - u_beta * d[prandtl.inclination, "alpha"],
        d[u_beta, "beta"] + u_alpha * d[prandtl.inclination, "beta"],
    ],
    prandtl.geiringer,
    note="Per unit length of each line, the left sides are the rates of extension along it.",
)

# --- 6. The vertical cut, by kinematics ---


def cohesive(expression: Expr) -> Expr:
    """With the jump on the edge of the cone, and then no friction."""
    return vertical(expression).subs(beta, wedge.best_beta).trigsimp().subs(phi, 0)


paper.equation(
    "6.1",
    gamma * h**2 / 2 * V * sin(alpha),
    cohesive(wedge.external_power),
    over=ANGLES,
    note=SLICE,
)
paper.equation(
    "6.2", C * V * h / cos(alpha), cohesive(wedge.resisting_power), over=ANGLES, note=SLICE
)
paper.equation("6.3", 4 / sin(2 * alpha), cohesive(wedge.one_angle), over=ANGLES)
paper.equation("6.4", [4, pi / 4], [cohesive(wedge.upper_bound), cohesive(wedge.best_alpha)])
paper.figure("6.5", "3.83", slip_circle(90).stability_number)
paper.not_checkable(
    "6.6", "Cited, not derived: the bound 3.817 is quoted without its velocity field."
)
paper.equation(
    "6.7", gamma * h**2 / 2 * tan(alpha) * V * cos(alpha + beta), vertical(wedge.external_power),
    over=ANGLES, note=SLICE,
)  # fmt: skip
paper.equation(
    "6.8", C / tan(phi) * h / cos(alpha) * V * sin(beta), vertical(wedge.resisting_power),
    over=ANGLES, note=SLICE,
)  # fmt: skip
paper.equation(
    "6.9", 2 * sin(beta) / (tan(phi) * sin(alpha) * cos(alpha + beta)), vertical(wedge.by_work),
    over=ANGLES,
)  # fmt: skip
_beyond_edge = at_angle(wedge.jump.beyond_edge)
paper.equation(
    "6.10",
    [0, 0, 0],
    [
        vertical(wedge.external_power).subs(beta, pi / 2 - alpha),
        _beyond_edge.subs(beta, phi),
        _beyond_edge.subs(beta, pi - phi),
    ],
    over=ANGLES,
    note="The weight stops working at alpha + beta = pi / 2, and the cone ends at both limits of beta.",
)
paper.equation("6.11", phi, wedge.best_beta)
paper.equation("6.12", one_plane, vertical(wedge.one_angle), over=ANGLES)
paper.equation("6.13", 4 * root_kp, best_plane, over=FRICTION)
paper.statement(
    "6.14", _beyond_edge >= 0, over=FRICTION | {beta: (phi, pi - phi)}, exact=False,
    note="The jump is inside the cone for every such beta.",
)  # fmt: skip
paper.figure(
    "6.15",
    ["3.83"] * 3,
    [log_spiral(each).stability_number / root_kp.subs(phi, rad(each)) for each in (0, 20, 40)],
    note="The text offers 3.83 as an approximate fit, and so it is: the best spiral gives the factors "
    "shown for phi = 0, 20 and 40 degrees. The spiral does not prove the inequality as it reads in "
    "our copy.",
)

# --- 7. Limit state design ---

paper.definition("7.1", "The design criterion.")
paper.definition("7.2", "The method coefficient. The text calls (7.1) by the number (6.16) here.")

# --- A closed form as printed, whose rounding error is shown beside that of the kernel ---

paper.formula(lower_bound, stability_number=2 * root_kp.subs(phi, rad(phi_deg)))
