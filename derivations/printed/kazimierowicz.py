"""Kazimierowicz's equations and tables, as they read in our copy, beside the derived ones."""

from sympy import Abs, Expr, Ge, Le, Rational, S, Symbol, cos, cot, sin, sqrt, tan

from formwright import Paper

from ..kazimierowicz import equilibrium as eq
from ..kazimierowicz.integration import SIZES
from ..kazimierowicz.kernels import from_height, from_perimeter, tension_alone
from ..kazimierowicz.notation import PAPER, area, contact_width, perimeter, phi, tension, z
from ..kazimierowicz.notation import height as H
from ..kazimierowicz.notation import top_pressure as p0
from ..kazimierowicz.notation import unit_weight as gamma
from ..kazimierowicz.shape import d_dy, d_dz, dy_dz, dz_dy, where_positive

paper = Paper("kazimierowicz", PAPER)

x, r, p_r = eq.x, eq.r, eq.pressure
_STAND_INS = {
    force.diff(variable): Symbol(f"d{force.func}_d{variable}")
    for force in (eq.axial, eq.hoop, eq.shear)
    for variable in (x, phi)
} | {eq.hoop: Symbol("N_phi")}


def _balance(label: str, printed: Expr, derived: Expr, note: str = "") -> None:
    paper.equation(label, printed.xreplace(_STAND_INS), derived.xreplace(_STAND_INS), note=note)


_PER_ELEMENT = "Both sides are divided by dx dphi."
_along, _tangential, _normal = eq.balances
_balance("1", eq.axial.diff(x) * r + eq.shear.diff(phi) + eq.load_x * r, _along, _PER_ELEMENT)
_balance("2", eq.hoop.diff(phi) + eq.shear.diff(x) * r + eq.load_phi * r, _tangential, _PER_ELEMENT)
_balance("3", eq.hoop - eq.load_r * r, -_normal, _PER_ELEMENT)
paper.definition("4", "The premises: a fluid fill, and no force along the tube or shear in it.")
_balance("5", eq.hoop.diff(phi) / r, eq.tangential_balance / r)
paper.equation("6", p_r * eq.radius, tension)

_cases: tuple[dict[Expr, int], ...] = ({gamma: 0}, {}, {p0: 0})
_thrust = eq.thrust.subs(z, H)
paper.equation(
    "Table 1",
    [
        *(p0, p0 + gamma * z, gamma * z),
        *(p0 * H, gamma * H**2 / 2 + p0 * H, gamma * H**2 / 2),
        *(p0 * H / 2, gamma * H**2 / 4 + p0 * H / 2, gamma * H**2 / 4),
    ],
    [row.subs(case) for row in (p_r, _thrust, eq.tension_of_height) for case in _cases],
    note="The pressure, the thrust and the tension in cases A, B and C.",
)
paper.formula(tension_alone, tension=gamma * H**2 / 4 + p0 * H / 2)
paper.equation("7", tension / p_r, eq.radius)
paper.equation("8", [p0 * H / (2 * p0), H / 2], [eq.round_radius] * 2)

_POWER = Rational(3, 2)
_UPPER = "It holds from the crown to the widest point, which is where the paper uses it."


def _where_positive(label: str, wave: Expr, printed: Expr, derived: Expr, note: str = "") -> None:
    paper.equation(label, where_positive(wave, printed), where_positive(wave, derived), note=note)


_where_positive("9", cos(phi), d_dy(dz_dy) / (1 + dz_dy**2) ** _POWER, 1 / eq.radius, _UPPER)
_where_positive("10", cos(phi), p_r / tension * (1 + dz_dy**2) ** _POWER, d_dy(dz_dy), _UPPER)
_where_positive("11", sin(phi), -p_r / tension * (1 + dy_dz**2) ** _POWER, d_dz(dy_dz))
paper.definition("12", "The radius of curvature, ds = r dphi.")
paper.definition("13", "The angle phi is measured from the horizontal: dy = ds cos(phi).")
paper.equation("14", [eq.radius * cos(phi), 1 / eq.radius], [eq.dy_dphi, d_dy(sin(phi))])
paper.equation("15", p_r / tension, d_dy(sin(phi)))
paper.equation("16", tan(phi), dz_dy)

_u, _v = sin(phi), cos(phi)
paper.equation(
    "17",
    [p_r / tension, where_positive(cos(phi), _u / sqrt(1 - _u**2))],
    [d_dy(_u), where_positive(cos(phi), dz_dy)],
    note="For the first of its two ranges, phi up to 50 degrees.",
)
paper.equation(
    "17 beyond 140 degrees",
    _u / sqrt(1 - _u**2),
    dz_dy,
    over={phi: (Rational(5, 2), 3)},
    note="As it reads in our copy, (17) also serves for phi from 140 degrees. There cos(phi) is "
    "negative, so the square root needs a minus sign.",
)
paper.equation(
    "18",
    [cot(phi), p_r / tension],
    [dy_dz, d_dz(cos(phi))],
    note="As it reads in our copy, d cos(phi) / dz lacks a minus sign: with z measured down, as in "
    "(11) and (16), the cosine falls as z grows. The second equation holds.",
)
paper.equation(
    "19",
    [where_positive(sin(phi), _v / sqrt(1 - _v**2)), p_r / tension],
    [where_positive(sin(phi), dy_dz), d_dz(_v)],
    note="As it reads in our copy, dv / dz lacks the same minus sign as (18). The second equation "
    "holds.",
)

_weight = gamma * SIZES[area]
paper.equation("20", _weight / (2 * (gamma * H + p0)), SIZES[contact_width] / 2)
paper.equation(
    "21",
    1 / (2 * gamma * H),
    (SIZES[contact_width] / 2 / _weight).cancel().subs(p0, 0),
    note="Compared as y / Q in the limit p0 = 0, where y and Q are both unbounded.",
)


def _numbers(*texts: str) -> list[Expr]:
    return list(map(Rational, texts))


def _ratios(tops: list[Expr], bottoms: list[Expr]) -> list[Expr]:
    return [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]


def _percent_off(ratios: list[Expr]) -> list[Expr]:
    return [100 * Abs(ratio - 1, evaluate=False) for ratio in ratios]


_GAMMA = Rational("1.4")
_HEIGHTS, _HEADS = _numbers("1.0", "0.9", "0.8", "0.7"), _numbers("1.27", "0.64", "0.33", "0.22")
_sections = [
    from_height(height, _GAMMA * head, _GAMMA)
    for height, head in zip(_HEIGHTS, _HEADS, strict=True)
]

_TENSIONS = ["1.239", "0.687", "0.409", "0.279"]
paper.figure("Table 2", _TENSIONS, [section.tension for section in _sections])
_measured = _numbers("1.202", "0.693", "0.397", "0.286")
_tension_ratios = _ratios(_measured, _numbers(*_TENSIONS))
paper.figure(
    "Table 2, ratios",
    ["0.970", "1.009", "0.97", "1.025", "3", "1", "3", "2.5"],
    [*_tension_ratios, *_percent_off(_tension_ratios)],
    note="Silvester's tensions over the printed ones, and the differences in percent.",
)

_CONTACTS, _AREAS = ["0.46", "0.64", "0.84", "0.96"], ["1.05", "0.99", "0.95", "0.89"]
_SILVESTER = _numbers("0.46", "0.65", "0.82", "0.94")
_exact_contacts = [section.contact_width for section in _sections]
paper.figure(
    "Table 3",
    _CONTACTS,
    _exact_contacts,
    note="As it reads in our copy, the last three contact lengths are greater than those of the "
    "exact sections of the same H and h. They follow from the table's own weights.",
)
paper.figure(
    "Table 3, weights",
    _AREAS,
    [section.area for section in _sections],
    note="As it reads in our copy, each Q / gamma is greater than the area of the exact section.",
)
paper.figure(
    "Table 3, from its own weights",
    _CONTACTS,
    _ratios(
        _numbers(*_AREAS), [height + head for height, head in zip(_HEIGHTS, _HEADS, strict=True)]
    ),
    note="Equation (20) with the printed Q.",
)
_contact_ratios = _ratios(_numbers(*_CONTACTS), _SILVESTER)
paper.figure(
    "Table 3, ratios",
    ["1.00", "0.98", "1.02", "1.02", "0", "2", "2", "2"],
    [*_contact_ratios, *_percent_off(_contact_ratios)],
    note="The printed contact lengths over Silvester's, and the differences in percent.",
)


def _within_3_percent(ratios: list[Expr]) -> list[Le]:
    """From the lowest tube up, so that a failure shows the worst row."""
    return [Le(percent, 3, evaluate=False) for percent in _percent_off(ratios[::-1])]


paper.statement(
    "Section 6, tensions within 3%",
    _within_3_percent(_ratios(_measured, [section.tension for section in _sections])),
    exact=False,
)
paper.statement(
    "Section 6, contact lengths within 3%",
    _within_3_percent(_ratios(_exact_contacts, _SILVESTER)),
    exact=False,
    note="As it reads in our copy, the theory is within 3% of Silvester's data. The printed contact "
    "lengths are, but the exact one of the lowest tube is 15% short of his.",
)
paper.not_checkable(
    "Conclusion 4, methods within 1%",
    "It compares two numerical integrations whose steps and results are not given.",
)
_softer, _harder = (
    from_perimeter(perimeter, pressure, gamma) for pressure in (p0, S(11) / 10 * p0)
)
paper.statement(
    "Conclusion 5",
    Ge(_softer.contact_width, _harder.contact_width, evaluate=False),
    exact=False,
    note="A tenth more pressure at the crown shortens the contact, at constant perimeter.",
)
