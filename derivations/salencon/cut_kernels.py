"""The functions of the cut module: the bounds on the stability number."""

from itertools import product
from typing import Any

from sympy import (
    Eq,
    Expr,
    Le,
    Lt,
    Rational,
    S,
    Symbol,
    atan2,
    cos,
    cot,
    deg,
    evaluate,
    exp,
    pi,
    rad,
    sin,
    sqrt,
    tan,
)

from formwright import Accuracy, Quantity, Requirement, minimum, named

from ..yield_theory import cos_phi, coulomb, phi_deg, tan_phi
from . import three_zones
from . import wedge as plane
from .notation import UNSAFE, at_angle, cut, root_k_passive, tangent
from .spiral import Spiral, across, bound, circle_bound, down, first_radius, reach, setback, turn

slope_deg = Quantity(
    "slope_deg", "angle of the face from the level", "angle",
    at_least=55, at_most=90, typical=90, symbol=r"i^\circ",
    why="a flatter slope can fail below its toe",
)  # fmt: skip
friction = phi_deg.but(at_most=60)
lower_number = Quantity(
    "stability_number", "lower bound on gamma h / C at collapse", above=0, symbol="N"
)
upper_number = lower_number.but(meaning="upper bound on gamma h / C at collapse")

# Differences of angles are taken in degrees, where they are exact.
_lean_deg = named("lean_deg", 90 - slope_deg, r"\eta^\circ")
_half_gap = named("half_gap", rad(named("gap_deg", slope_deg - phi_deg, r"\Delta^\circ")) / 2, "x")
_sin_slope = sin(rad(slope_deg))

lower_bound = cut.kernel(
    "lower_bound",
    """A lower bound on the stability number of a vertical cut: 2 tan(45 + phi / 2).

    Its stress field has no tension in it, so it also holds for a soil that can take none.
    """,
    [phi_deg],
    {lower_number: 2 * root_k_passive},
    satisfies=[Eq(coulomb(S.Zero, -lower_number, S.One), 0)],
    source="(4.3)",
)

_alpha_deg = Quantity(
    "alpha_deg", "angle of the plane from the vertical", "angle", symbol=r"\alpha^\circ"
)


def _derived(expression: Expr) -> Expr:
    """A result of the derivation, in the kernels' angles."""
    angles = {plane.lean: pi / 2 - rad(slope_deg), plane.alpha: rad(_alpha_deg)}
    return at_angle(expression, rad(phi_deg)).subs(angles)


wedge = cut.kernel(
    "wedge",
    f"""An upper bound on the stability number, from the best plane through the toe.

    For a vertical cut it is 4 tan(45 + phi / 2). {UNSAFE}
    """,
    [phi_deg, slope_deg.but(above=0, why="")],
    {
        upper_number: 2 * _sin_slope * cos_phi / sin(_half_gap) ** 2,
        _alpha_deg: (_lean_deg + named("complement_deg", 90 - phi_deg, r"\chi^\circ")) / 2,
    },
    satisfies=[Eq(upper_number, _derived(plane.one_angle))],
    defaults={slope_deg: 90},
    requires=[
        Requirement(
            phi_deg,
            Lt(phi_deg, slope_deg),
            "less than slope_deg, or the slope stands at any height",
        )
    ],
    source="(4.10), (6.13)",
)

# --- The best spiral ---

_setback = named("setback", sin(rad(_lean_deg)) / _sin_slope, "b")
_wedge_reach = named(
    "wedge_reach", sin(_half_gap) / (_sin_slope * sin(rad(slope_deg) - _half_gap)), "u_w"
)
_lean, _phi = rad(_lean_deg), rad(phi_deg)
_trial = Spiral(tan_phi, _setback, reach, turn)
# The bound has a pole where the weight does no work. Its reciprocal is smooth everywhere.
_best = minimum(
    -_trial["weight"] / _trial["resistance"],
    {reach: (_wedge_reach / 10, 2 * _wedge_reach), turn: (Rational(1, 20), 2)},
    # A rough fit to the answer. It saves steps, and has no bearing on where the search ends.
    start={
        reach: _wedge_reach * (Rational(11, 12) - 2 * _lean / 5 - _phi * (1 + 5 * _lean) / 14),
        turn: (3 + 8 * _lean) * (5 - 3 * _phi) / 30,
    },
)
_reach, _turn = named("reach", _best.at[0], "u"), named("turn", _best.at[1], r"\delta")
_critical = Spiral(tan_phi, _setback, _reach, _turn)
_radius = named("radius", sqrt(_critical["squared"]), "r_0")
_start = named("start", atan2(_critical["down"], _critical["across"]), r"\theta_0")

_outputs = {
    upper_number: _critical["resistance"] / _critical["weight"],
    Quantity("pole_x", "pole's distance from the toe into the soil, over h", symbol="x_I"): (
        _setback + _reach - _critical["across"]
    ),
    Quantity("pole_y", "pole's height above the toe, over h", symbol="y_I"): 1 + _critical["down"],
    Quantity("radius", "radius where the line meets the ground, over h", symbol="r_0"): _radius,
    Quantity(
        "start_deg", "angle of that radius below the level", "angle", symbol=r"\theta_0^\circ"
    ): deg(_start),
    Quantity("end_deg", "angle of the radius to the toe", "angle", symbol=r"\theta_h^\circ"): deg(
        _start + _turn
    ),
    Quantity(
        "reach", "distance from the crest to where the line meets the ground, over h", symbol="u"
    ): _reach,
}
_, _pole_x, _pole_y, _r0, _start_deg, _end_deg, _ = _outputs


def _meets_the_toe(friction_tangent: Expr) -> list[Eq]:
    last = _r0 * exp(friction_tangent * rad(_end_deg - _start_deg))
    return [Eq(_pole_x, -last * cos(rad(_end_deg))), Eq(_pole_y, last * sin(rad(_end_deg)))]


MEASURED = "a worst-case bound on the gradient is far above the measured error of the minimum"


def _accuracy(radius: Expr) -> Accuracy:
    return Accuracy(
        budget=1e-12,
        reason="The minimum is flat, so rounding in the gradient moves the line a little. The "
        "stability number does not feel that, and keeps to 1e-13.",
        scale={_pole_x: radius},
        unguarded=MEASURED,
    )


log_spiral = cut.kernel(
    "log_spiral",
    f"""An upper bound on the stability number, from the best log-spiral through the toe.

    {UNSAFE} With x from the toe into the soil and y up, both over h, the spiral is
    x = pole_x + r cos(theta), y = pole_y - r sin(theta), where theta runs from start_deg to end_deg
    and r = radius exp((theta - start) tan(phi)).
    """,
    [friction, slope_deg],
    _outputs,
    defaults={slope_deg: 90},
    requires=[Requirement(friction, friction <= slope_deg - 10, "at most slope_deg - 10")],
    satisfies=_meets_the_toe(tan_phi),
    accuracy=_accuracy(_radius),
    source="(6.15)",
)

_circle = log_spiral(0, slope_deg)
slip_circle = cut.kernel(
    "slip_circle",
    f"""An upper bound on the stability number with no friction, from the best circle through the toe.

    For a vertical cut it is 3.83. {UNSAFE} The pole is the centre; see log_spiral.
    """,
    [slope_deg],
    {output: getattr(_circle, output.name) for output in _outputs},
    defaults={slope_deg: 90},
    satisfies=_meets_the_toe(S.Zero),
    accuracy=_accuracy(_circle.radius),
    source="(6.5)",
)

cut.step(
    "The best spiral",
    "The kernel finds u and delta by Newton's method on minus the reciprocal of the bound, which "
    "has no pole, with derivatives taken from the short form. The search ends only where the "
    "gradient vanishes and the Hessian is positive definite. For a vertical cut the result is "
    "close to 3.83 tan(45 + phi / 2), but that is a fit: the factor is 3.831 with no friction and "
    "3.865 at 40 degrees.",
    source="(6.5), (6.15)",
)
cut.claim(
    "The kernels for the three zones and the wedge are the derived bounds and the best plane.",
    *(
        Eq(found, _derived(derived))
        for found, derived in [
            (lower_bound(phi_deg), three_zones.lower_bound),
            (wedge(phi_deg, slope_deg).stability_number, plane.upper_bound),
            (rad(wedge(phi_deg, slope_deg).alpha_deg), plane.best_alpha),
        ]
    ),
    over={phi_deg: (0, 50)},
)


def _spiral_conditions(phi: Expr, slope: Expr) -> list[Any]:
    """The spiral rebuilt from the kernel's outputs, beside the integrals and its neighbours."""
    found = log_spiral(phi, slope)
    # SymPy would try to work out the sign of every part of a constant, so it sees only symbols.
    values = {Symbol(name, real=True): value for name, value in vars(found).items()}
    n, pole_x, pole_y, radius, start_deg, end_deg, u = values
    first, last = rad(start_deg), rad(end_deg)
    shape = {tangent: tan(rad(phi)), setback: cot(rad(slope)), reach: u, turn: last - first}
    ends = {across: radius * cos(first), down: radius * sin(first), first_radius: radius}
    far = radius * exp(shape[tangent] * (last - first))
    conditions = [
        Eq(*pair)
        for pair in [
            (pole_x, -far * cos(last)),
            (pole_y, far * sin(last)),
            (pole_x + ends[across], shape[setback] + u),
            (pole_y, 1 + ends[down]),
            (n, bound.xreplace(shape | ends)),
        ]
    ]
    for unknown, step in product((reach, turn), (Rational(1, 10**9), -Rational(1, 10**9))):
        beside = Spiral(*(shape | {unknown: shape[unknown] + step}).values())
        conditions.append(Le(n, beside["resistance"] / beside["weight"], evaluate=False))
    conditions.append(Le(n, wedge(phi, slope).stability_number, evaluate=False))
    with evaluate(False):
        return [condition.xreplace(values) for condition in conditions]


cut.claim(
    "At phi = 35 on a slope of 70 degrees, the kernel's spiral joins the ground to the toe, has "
    "the bound of the integrals, and beats its neighbours and the wedge.",
    *_spiral_conditions(S(35), S(70)),
    exact=False,
)

_found = slip_circle(60)
_arc = {setback: cot(rad(60)), reach: _found.reach, turn: rad(_found.end_deg - _found.start_deg)}
with evaluate(False):
    _on_arc = circle_bound.xreplace(_arc)
cut.claim(
    "On a slope of 60 degrees, the kernel's circle has the bound of the slip circle.",
    Eq(_found.stability_number, _on_arc, evaluate=False),
    source="(6.5)",
)
