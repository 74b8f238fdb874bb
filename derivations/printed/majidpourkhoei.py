"""Majidpourkhoei's equations and figures, as they read in our copy."""

from sympy import Expr, Le, Poly, Rational, Sum, integrate, oo, pi, sin, symbols

from formwright import Paper, Quantity, unfold

from ..majidpourkhoei import comparisons, equations, series
from ..majidpourkhoei.notation import (
    PAPER,
    deflection,
    height,
    load_base,
    modulus,
    moment,
    radius,
    rigidity,
    shear_layer,
    slope,
    span,
    spring,
    thickness,
    width,
    y,
)
from ..majidpourkhoei.series import M0, A, F, j, n, terms
from ..majidpourkhoei.slab import CONSTANTS, SLABS, UNITS, Slab, general

paper = Paper("majidpourkhoei", PAPER)

D, E, h, R, b, q0, K, Ks = (
    rigidity,
    modulus,
    thickness,
    radius,
    span,
    load_base,
    spring,
    shear_layer,
)
c, d, e, f = CONSTANTS
clamped, hinged = SLABS["clamped"], SLABS["pinned"]

# The deflection, its derivatives and the load, as independent symbols.
w, w2, w4, q = symbols("w w_2 w_4 q", real=True)


def plain(expression: Expr) -> Expr:
    shape = equations.w
    return expression.xreplace(
        {shape.diff(y, 4): w4, shape.diff(y, 2): w2, shape: w, equations.q: q}
    )


def for_shell(expression: Expr) -> Expr:
    return unfold(expression).subs(spring, equations.hoop_stiffness)


strip_equation = plain(equations.resistance(equations.w))

paper.equation(
    "1",
    D * w2 - plain(equations.hoop_of_deflection) / R - q,
    plain(equations.shell_equation),
    note="As it reads in our copy, d^4 w stands over dy^2, which is taken here as the order of the "
    "derivative. The paper's own (3) needs dy^4. The hoop force is put in from (2).",
)
paper.equation("2", -E * h / R * w, plain(equations.hoop_of_deflection))
paper.equation("3", D * w4 + E * h / R**2 * w - q, plain(equations.shell_equation))
paper.definition("4", "The shell of (3), on a foundation with a spring K and a shear layer Ks.")
paper.equation("5", D * w4 - q, plain(equations.shell_equation).limit(R, oo))
paper.equation(
    "6",
    D * w4 + K * w - Ks * w2,
    strip_equation.subs(K, K + equations.hoop_stiffness).limit(R, oo),
)
paper.definition(
    "7",
    "The top is pinned. As it reads in our copy the curvature is not set equal to 0, as it is in "
    "(24).",
)
paper.equation(
    "8",
    clamped.fields[slope].subs(y, 0),
    clamped.fields[slope].subs(y, b),
    note="As it reads in our copy, the base slab takes the slope of the front at y = 0. The joint is "
    "at y = b, where (16) and (25) take it. The two slopes are shown for a rigid base.",
)
paper.definition(
    "9",
    "The form of the series. F(y) is not defined in our copy; (15) and (16) hold with "
    "F = y (y^2 - b^2) / (6 b), which is used from here on.",
)

mu = n * pi / b
delta2 = D * mu**4 + E * h / R**2
paper.equation(
    "10",
    (D * mu**4 + E * h / R**2) * A * sin(mu * y) - E * h * F / (R**2 * D) * M0 - q0 * y / b,
    for_shell(series.on_shell(A * series.mode + series.carrier) - equations.triangular_load),
    note="Compared for one term of the sum.",
)
right_side = q0 * y / b + E * h / (R**2 * D) * M0 * F
paper.equation(
    "11",
    [delta2, right_side],
    [for_shell(series.modal_stiffness), for_shell(series.load_on_sines)],
)

# SymPy's own integration, which the derivation does not use.
xi = symbols("xi", real=True)
integral = b * sum(
    part * integrate(xi**power * sin(n * pi * xi), (xi, 0, 1))
    for (power,), part in Poly(right_side.subs(y, b * xi), xi).terms()
)
coefficient = for_shell(series.coefficient)
paper.equation("12", 2 / b * integral, for_shell(series.modal_stiffness) * coefficient)
paper.equation("13", 2 / (b * delta2) * integral, coefficient)
paper.equation("14", [delta2, mu], [for_shell(series.modal_stiffness), series.mu])
paper.equation(
    "15", -2 / (n * pi * delta2) * (q0 - E * h / (R**2 * D * mu**2) * M0) * (-1) ** n, coefficient
)
paper.equation(
    "16",
    [(-1) ** n * n * pi * A, -(b**2) / (3 * D) * M0],
    [series.slope_per_term, series.slope_of_carrier],
    note="The term of the sum and the last term are each b times a share of the slope at the base.",
)


def total(term: Expr) -> Expr:
    return Sum(term.subs(n, j), (j, 1, terms))


a_n, delta_n = for_shell(series.a), for_shell(series.delta)
clamping = for_shell(series.clamping_moment)
paper.equation(
    "17", 2 * q0 / a_n * total(1 / delta2), clamping, exact=False, note="With a_n as (16) gives it."
)
paper.equation("18", 2 * q0 * total(1 / delta2), delta_n, exact=False)
paper.equation(
    "19",
    -(b**2) / (3 * D) + 2 * E * h / R * total(1 / (mu**2 * delta2)),
    a_n,
    exact=False,
    note="As it reads in our copy the sum is multiplied by 2 E h / R. Putting (15) into (16) gives "
    "2 E h / (R^2 D).",
)
paper.equation(
    "20",
    -2
    * q0
    / (n * pi * delta2)
    * (1 - 2 * E * h / (R**2 * D * mu**2) * total(1 / delta2))
    * (-1) ** n,
    coefficient.subs(M0, clamping),
    exact=False,
    note="As it reads in our copy, the second term in the bracket lacks the divisor a_n of (17).",
)
paper.not_checkable(
    "Two terms",
    "After (20), n = 1, 2 is said to be enough in practice, with no tolerance or range. Two terms "
    "understate the moment at a clamped base, and ever more as the shell gets longer.",
)
paper.equation("21", A * sin(mu * y), (A * series.mode + series.carrier).subs(M0, 0))
paper.equation("22", -2 * q0 / (n * pi * delta2) * (-1) ** n, coefficient.subs(M0, 0))

paper.equation("23", (q0 * y**5 / (120 * b) + c * y**3 / 6 + d * y**2 / 2 + e * y + f) / D, general)
paper.definition("24", "The top is pinned.")
paper.definition("25", "The base is clamped.")
paper.equation("26", [-q0 * b / 10, q0 * b**3 / 120], [clamped.constants[c], clamped.constants[e]])
paper.equation(
    "27",
    (q0 * y**5 / (120 * b) - q0 * b * y**3 / 60 + q0 * b**3 * y / 120) / D,
    clamped.fields[deflection],
)
paper.equation(
    "28",
    q0 * b**3 * y / (120 * D) * (y**4 / b**4 - 2 * y**2 / b**2 + 1),
    clamped.fields[deflection],
)


def at_middle(slab: Slab, field: Quantity) -> Expr:
    return slab.fields[field].subs(y, b / 2) / UNITS[field]


paper.figure(
    "29",
    "0.00239",
    at_middle(clamped, deflection),
    note="As it reads in our copy this is the deflection at y = 0.5 b. It is the greatest deflection, "
    "which is at y = b / sqrt(5) = 0.447 b.",
)
paper.equation("30", -q0 * b * y / 2 * (y**2 / (3 * b**2) - Rational(1, 5)), clamped.fields[moment])
at_base = clamped.fields[moment].subs(y, b)
paper.equation("31", -q0 * b**2 / 15, at_base)
paper.figure("31, decimal", "-0.0667", at_base / UNITS[moment])
paper.figure("32", "0.0292", at_middle(clamped, moment))
paper.equation(
    "Hinge before 33",
    [0, 0, 0],
    [hinged.fields[field].subs(y, b) for field in (deflection, slope, moment)],
    note="As it reads in our copy, the hinge has w' = 0 as well as w = 0 and w'' = 0. The constants "
    "(33) leave it free to turn.",
)
paper.equation(
    "33",
    [0, 0, -q0 * b / 6, 7 * q0 * b**3 / 360],
    [hinged.constants[constant] for constant in (f, d, c, e)],
)
paper.equation(
    "34",
    q0 * b**3 * y / (6 * D) * (y**4 / (20 * b**4) - y**2 / (3 * b**2) + Rational(7, 60)),
    hinged.fields[deflection],
    note="As it reads in our copy the middle term is y^2 / (3 b^2). The constants (33) give "
    "y^2 / (6 b^2), with which (35) and (36) agree.",
)
paper.equation("35", -q0 * b * y / 6 * (y**2 / b**2 - 1), hinged.fields[moment])
paper.figure(
    "36", ["0.00651", "0.0625"], [at_middle(hinged, deflection), at_middle(hinged, moment)]
)

paper.not_checkable("Figures 1-3", "Our copy has their captions only.")
paper.statement(
    "Shell against slab",
    Le(comparisons.compared.moment_ratio, 1, evaluate=False),
    over={radius: (1, 200)},
    exact=False,
    note="Section 3 finds larger moments in the slab. Compared at the clamped base of a wall 6 high "
    "and 0.3 thick.",
)
paper.equation("Gravity wall's area", width * height / 2, comparisons.solid_area)
paper.not_checkable(
    "New wall's area",
    "The area 0.04 b1 b depends on the thicknesses, which our copy does not give.",
)
paper.figure(
    "90 percent",
    "90",
    100 * Rational("0.04") * width * height / comparisons.solid_area,
    note="As it reads in our copy, the new wall uses 90 percent of the old one's concrete. The areas "
    "quoted with it, 0.04 b1 b and 0.5 b1 b, mean that 8 percent is used and 92 percent saved.",
)
