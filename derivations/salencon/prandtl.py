"""Prandtl's mechanism, for Tresca's soil and Coulomb's, and Geiringer's equations behind it.

The axes are those of the rigid blocks. The angle theta turns from under the strip through the soil.
"""

from sympy import (
    Eq,
    Expr,
    Function,
    Matrix,
    S,
    Symbol,
    cos,
    dsolve,
    integrate,
    pi,
    sin,
    solve,
    symbols,
    tan,
)  # fmt: skip

from ..solving import only
from ..yield_theory import kinematic_bound
from .blocks import cross, q, surcharge
from .duality import Jump, edge_power
from .notation import at_angle, cohesion, cosine, phi, punch, sine, tangent
from .strength import NO_FRICTION

# --- Geiringer's equations ---

_x, _y = symbols("x y", real=True)
u_alpha, u_beta, inclination = symbols("U_alpha U_beta theta", real=True)
# The rates of change of each, along the alpha-line and along the beta-line.
along = {
    (each, line): Symbol(rf"\partial_{{\{line}}} {name}", real=True)
    for each, name in ((u_alpha, r"U_\alpha"), (u_beta, r"U_\beta"), (inclination, r"\theta"))
    for line in ("alpha", "beta")
}


def _frame(angle: Expr) -> Matrix:
    return Matrix([[cos(angle), -sin(angle)], [sin(angle), cos(angle)]])


def _nearby(each: Symbol) -> Expr:
    """To first order, which is all that a strain rate sees."""
    steps = _frame(inclination).T * Matrix([_x, _y])
    return each + along[each, "alpha"] * steps[0] + along[each, "beta"] * steps[1]


_velocity = _frame(_nearby(inclination)) * Matrix([_nearby(u_alpha), _nearby(u_beta)])
_gradient = _velocity.jacobian([_x, _y]).subs({_x: 0, _y: 0})
_in_frame = _frame(inclination).T * (_gradient + _gradient.T) / 2 * _frame(inclination)
strain_rate = _in_frame.applyfunc(
    lambda part: part.expand().subs(sin(inclination) ** 2, 1 - cos(inclination) ** 2).expand()
)
geiringer = [strain_rate[0, 0], strain_rate[1, 1]]

punch.step(
    "Geiringer's equations",
    "Take two orthogonal families of curves, with the alpha-lines at theta to the x axis. These "
    "are the rates of extension along them. If both vanish the volume does not change, so "
    "Tresca's support function is finite.",
    (Symbol(r"d_{\alpha\alpha}"), geiringer[0]),
    (Symbol(r"d_{\beta\beta}"), geiringer[1]),
    source="(5.33), (5.36)",
)
punch.claim(
    "The two rates of extension add up to the divergence of the velocity.",
    Eq(sum(geiringer), _gradient.trace()),
    source="(5.33), (5.36)",
)

# --- The fan, whose alpha-lines are its radii ---

_r, theta = Symbol("r", positive=True), Symbol("theta", real=True)
_v, _gain = Symbol("v", positive=True), Symbol("v'", real=True)
_in_fan = dict.fromkeys(along.values(), S.Zero) | {
    u_alpha: 0,
    u_beta: _v,
    along[u_beta, "beta"]: _gain / _r,
    along[inclination, "beta"]: 1 / _r,
}
fan_rate = strain_rate.subs(_in_fan)
# The principal values have opposite signs, so the sum of their sizes is their difference.
_squared_size = fan_rate.trace() ** 2 - 4 * fan_rate.det()
_on_edge = Jump(fan_rate.trace(), _v / (_r * cosine))
_growth = only(solve(_on_edge.beyond_edge, _gain)).subs(sine, tangent * cosine)
_unknown = Function("v")(theta)
# Both the speed and, as for the cut, the radius of the outer edge grow by this factor.
spread = dsolve(
    _unknown.diff(theta) - _growth.subs(_v, _unknown), ics={_unknown.subs(theta, 0): 1}
).rhs

punch.claim(
    "In the fan the rate is on the edge of the cone. With no friction the speed is constant, and "
    "Geiringer's equations hold.",
    Eq(at_angle(_squared_size.subs(_gain, _growth)), at_angle(_on_edge.speed**2)),
    Eq(fan_rate.det(), -((_v / (2 * _r)) ** 2)),
    Eq(spread.diff(theta), _growth.subs(_v, spread)),
    *(Eq(each.subs(_in_fan).subs(_gain, _growth).subs(tangent, 0), 0) for each in geiringer),
    source="(5.34), (5.36)",
)

# --- The whole mechanism ---


def _radial(angle: Expr) -> Matrix:
    return Matrix([-cos(angle), -sin(angle)])


def _around(angle: Expr) -> Matrix:
    return _radial(angle + pi / 2)


# The wedge under the strip has the angle `wedge` at each edge, and the fan turns through `fan`.
wedge, fan = Symbol("a", positive=True), pi / 2
PRANDTL = {wedge: pi / 4 + phi / 2}
_first_radius = 1 / cos(wedge)
_last_radius = _first_radius * spread.subs(theta, fan)

# The jump from the sinking wedge into the fan runs out along their common side, at phi to it.
_slide, _start = Symbol("w", positive=True), Symbol("v_0", positive=True)
_into_fan = _start * _around(wedge) - Matrix([0, -1])
_wanted = _slide * (sin(phi) * _around(wedge) - cos(phi) * _radial(wedge))
_axes = Matrix.hstack(_radial(theta), _around(theta)).subs(theta, wedge)
_mismatch = (_axes.T * (_into_fan - _wanted)).applyfunc(
    lambda part: part.expand().subs(sin(wedge) ** 2, 1 - cos(wedge) ** 2).expand()
)
_speeds = only(solve(list(_mismatch), [_start, _slide], dict=True, simplify=False))
_last_speed = _start * spread.subs(theta, fan)

# The outer wedge moves with the end of the fan, and its base leaves the fan's edge at a tangent.
_corner = _last_radius * _radial(wedge + fan)
_outer_velocity = _last_speed * _around(wedge + fan)
_base_direction = _around(wedge + fan - phi)
_base_length = -_corner[1] / _base_direction[1]
_heaved = _corner[0] + _base_length * _base_direction[0]

# Speed and radius both grow, so the power per unit of angle grows as the square of the factor.
_sweep = integrate(spread**2, (theta, 0, fan))
_within = integrate(edge_power(_on_edge.speed) * _r, (_r, 0, _first_radius))
POWERS = {
    "side": edge_power(_slide) * _first_radius,
    "fan": _within.subs(_v, _start) * _sweep,
    "edge": edge_power(_start) * _first_radius / cosine * _sweep,
    "base": edge_power(_last_speed) * _base_length,
}
lifting = surcharge * _outer_velocity[1] * _heaved
upper_bound = kinematic_bound(sum(POWERS.values()) + lifting, q, q).subs(_speeds).subs(PRANDTL)
n_q, n_c = at_angle(upper_bound.diff(surcharge)), at_angle(upper_bound.diff(cohesion))
# Every term is smooth in the friction except for (exp(pi t) - 1) / t, which has a limit.
tresca_factor = upper_bound.diff(cohesion).subs(NO_FRICTION).subs(phi, 0).limit(tangent, 0).expand()

punch.step(
    "Upper bound: Prandtl's mechanism",
    "A wedge with the angle 45 + phi / 2 at each edge sinks with the strip. On each side a fan "
    "turns through a right angle, and lifts a second wedge. To stay on the edge of the cone, the "
    "speed in the fan, v0 at first, and the radius of its edge both grow as below. The jump into "
    "the fan is w. The soil resists on the side of the first wedge, within the fan, along its "
    "edge and on the base of the second wedge. These powers are for one side, with unit "
    "half-width and speed. With no friction they add up to (2 + pi) C.",
    [(wedge, PRANDTL[wedge]), *_speeds.items(), (_v / _start, spread)],
    *((Symbol(rf"P_{{\text{{{name}}}}}"), power) for name, power in POWERS.items()),
    (Symbol(r"P_{\text{surcharge}}"), lifting),
    (Symbol(r"q_{\text{Tresca}}"), tresca_factor * cohesion + surcharge),
    source="Figure 15",
)
punch.claim(
    "The jumps on the side of the first wedge and on the base of the second are on the edge of the "
    "cone, and that base ends on the surface.",
    *(Eq(part.subs(_speeds), 0) for part in _into_fan - _wanted),
    Eq(at_angle(Jump(_wanted.dot(_around(wedge)), _slide).beyond_edge), 0),
    Eq(_wanted.dot(_wanted), _slide**2),
    Eq(at_angle(Jump(cross(_base_direction, _outer_velocity), _last_speed).beyond_edge), 0),
    Eq((_first_radius * _radial(wedge))[0], -1),
    source="(5.35)",
)
punch.claim(
    "With no friction the bound is (2 + pi) C, and the factors obey the theorem of corresponding "
    "states, Nc = (Nq - 1) cot(phi).",
    Eq(tresca_factor, 2 + pi),
    Eq(n_c * tan(phi), n_q - 1),
    over={phi: (0, pi / 2)},
    source="Figure 15",
)
