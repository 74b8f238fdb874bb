"""The paper's special cases, and the behaviour at great depth, as limits of the one solution."""

from sympy import Eq, Expr, Symbol, atan, exp, factor, limit, oo, pi, solve, tan

from formwright import named, unfold
from formwright.blocks import expm1_ratio

from ..solving import only
from .notation import Q_0, SINE, C, R_b, T, Z, eta, lam, shaft
from .slip_line import COEFFICIENTS, exponent, loaded, on_lining

Coefficients = dict[str, Expr]


def as_eta_tends_to(value: int) -> Coefficients:
    return {name: factor(limit(k, eta, value).subs(on_lining)) for name, k in COEFFICIENTS.items()}


def with_exponent(value: Expr) -> Coefficients:
    return {name: k.subs(eta, value) for name, k in COEFFICIENTS.items()}


def plane_strain(k: Expr) -> Expr:
    """The limit as Z goes to zero, by one step of L'Hopital's rule on Z k / Z."""
    return factor((Z * k).subs(on_lining).diff(Z).subs(Z, 0))


PLANE_STRAIN = {name: plane_strain(k) for name, k in COEFFICIENTS.items()}
NO_ARCHING, CRITICAL = as_eta_tends_to(0), as_eta_tends_to(1)
FRICTIONLESS = {name: k.subs(T, 1) for name, k in NO_ARCHING.items()}
_greatest, _at_rest = (named("eta", factor(exponent.subs(lam, ratio))) for ratio in (1, 1 - SINE))
BEREZANTZEV, AT_REST = with_exponent(_greatest), with_exponent(_at_rest)

for _title, _text, _case, _where, _source in (
    (
        "Plane strain",
        "A wide shaft is a straight wall, with Rankine's coefficients.",
        PLANE_STRAIN,
        {Z: 0},
        "Section 2",
    ),
    (
        "The least hoop ratio",
        "At lambda = Ka, eta is zero, and only the cohesion gains from arching.",
        NO_ARCHING,
        {eta: 0},
        "(25), (26)",
    ),
    ("No friction", "Then Ka and lambda are both 1.", FRICTIONLESS, {eta: 0, T: 1}, "(27)"),
    (
        "The critical angle",
        "At eta = 1 the pressure of the weight grows like a logarithm.",
        CRITICAL,
        {eta: 1},
        "(29), (30)",
    ),
    (
        "Berezantzev's solution",
        "This is lambda = 1, which gives the least pressure from the weight.",
        BEREZANTZEV,
        {eta: exponent.subs(lam, 1).expand()},
        "(19), (20)",
    ),
    ("At rest", "With lambda = 1 - sin(phi), eta is sin(phi).", AT_REST, {eta: SINE}, "(31)-(33)"),
):
    shaft.step(
        _title,
        _text,
        list(_where.items()),
        *((Symbol(name.replace("k", "K")), k) for name, k in _case.items()),
        source=_source,
    )


def _is_limit(case: Coefficients, variable: Expr, value: int) -> list[Eq]:
    """By L'Hopital's rule: times its divisor, a coefficient vanishes, with the limit for its slope."""
    found = []
    for name, k in COEFFICIENTS.items():
        top = factor(k * (variable - value)).subs(on_lining)
        found += [
            Eq(top.subs(variable, value), 0, evaluate=False),
            Eq(top.diff(variable).subs(variable, value), case[name], evaluate=False),
        ]
    return found


shaft.claim(
    "Plane strain, the least hoop ratio and the critical angle are limits of the general solution.",
    *_is_limit(PLANE_STRAIN, Z, 0),
    *_is_limit(NO_ARCHING, eta, 0),
    *_is_limit(CRITICAL, eta, 1),
    source="(26), (29)",
)

# Above the critical angle eta exceeds 1, so the powers of R_b die away with depth.
_excess = Symbol("excess", positive=True)
deep_pressure = limit((Z * COEFFICIENTS["k_gamma"]).subs(eta, 1 + _excess).powsimp(), R_b, oo).subs(
    _excess, eta - 1
)
critical_tangent = only(x for x in solve(exponent - 1, T) if x.is_positive)
critical_angle = pi / 2 - 2 * atan(critical_tangent)

# The pressure against L, the logarithm of R_b, in terms that stay finite for every eta.
L = Symbol("L", nonnegative=True)
G = Symbol("G", nonnegative=True)  # the weight of soil over one radius


def pressure_over_tangent(
    log_outcrop: Expr, exponent: Expr, weight: Expr, surcharge: Expr, cohesion: Expr, tan_mu: Expr
) -> Expr:
    """Its value at the surface and the change since.

    With plain quotients it is as accurate, but at eta = 0 every root is then a limit, which is slow.
    """
    gain = weight * log_outcrop * expm1_ratio((1 - exponent) * log_outcrop)
    relief = (
        (exponent * surcharge * tan_mu + 2 * cohesion)
        * log_outcrop
        * expm1_ratio(-exponent * log_outcrop)
    )
    return gain - relief + surcharge * tan_mu - 2 * cohesion


_pressure = T * pressure_over_tangent(L, eta, G, Q_0, C, T)
_slope = T * exp(-eta * L) * (G * exp(L) - eta * Q_0 * T - 2 * C)

shaft.step(
    "Great depth",
    "The pressure of the weight tends to a limit only if eta exceeds 1, which is when the friction "
    "angle exceeds a critical one.",
    (Symbol("P_max"), deep_pressure),
    (Symbol("varphi_cr"), critical_angle),
    source="(28)",
)
shaft.step(
    "The depth that stands unsupported",
    "With G the weight of one radius of soil, the slope of the pressure against L is a positive "
    "factor times one that grows with L. So the pressure falls, if at all, before it rises, and "
    "from a negative start it crosses zero once at most.",
    (Symbol("dP_a") / Symbol("dL"), _slope),
)
shaft.claim(
    "At the critical angle eta is 1, and eta grows with the friction angle.",
    Eq(exponent.subs(T, critical_tangent), 1),
    Eq(tan(pi / 4 - critical_angle / 2), critical_tangent),
    exponent.diff(T) <= 0,
    source="(28)",
)
shaft.claim(
    "The pressure against L is that of the coefficients, and has the slope that is shown.",
    Eq(_pressure, loaded(COEFFICIENTS, G * Z, Q_0, C).subs(R_b, exp(L))),
    Eq(unfold(_pressure).diff(L), _slope),
)
