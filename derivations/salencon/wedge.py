"""The upper bound from a plane through the toe: by global equilibrium, and by the work equation."""

from sympy import Eq, Expr, Matrix, Symbol, cos, pi, sin, solve, tan, trigsimp
from sympy.simplify.fu import TR8

from ..solving import only
from ..yield_theory import coulomb, kinematic_bound, unit_weight
from .duality import Jump
from .notation import at_angle, cohesion, cosine, cut, phi, sine, tangent
from .three_zones import height, in_number, number

# The face and the plane AB lean from the vertical by these angles. The paper's face is vertical.
lean, alpha = Symbol("eta", real=True), Symbol("alpha", real=True)
# The velocity makes this angle with the plane.
beta, velocity = Symbol("beta", real=True), Symbol("V", positive=True)

weight = Matrix([0, -unit_weight * height**2 * (tan(alpha) - tan(lean)) / 2])
length = height / cos(alpha)
downhill, outward = Matrix([-sin(alpha), -cos(alpha)]), Matrix([-cos(alpha), sin(alpha)])

# --- Global equilibrium ---

sigma, tau = Symbol("sigma", real=True), Symbol("tau", real=True)
shear_limit = cohesion - sigma * tangent
# The forces that the rest of the soil must put on the plane, pulling and downhill.
normal_force, shear_force = weight.dot(outward), -weight.dot(downhill)
greatest_shear_force = length * shear_limit.subs(sigma, normal_force / length)
by_equilibrium = at_angle(
    kinematic_bound(
        cohesion * length, in_number(cohesion * length - greatest_shear_force - shear_force), number
    )
)

_centre, _radius, _turn = Symbol("p", real=True), Symbol("R", positive=True), Symbol("theta")
_on_plane = _radius * sin(_turn) - shear_limit.subs(sigma, _centre + _radius * cos(_turn))
_f = coulomb(_centre + _radius, _centre - _radius, cohesion, sine, cosine)
cut.claim(
    "On any plane the shear stress is at most C - sigma tan(phi): the excess falls short of "
    "f / (2 cos(phi)) by a square.",
    Eq(
        at_angle(_f / 2 - _on_plane * cosine),
        2 * _radius * sin(pi / 4 - (_turn + phi) / 2) ** 2,
    ),
    source="(4.6)",
)

# --- The work equation ---

_motion = velocity * (cos(beta) * downhill + sin(beta) * outward)
jump = Jump(trigsimp(_motion.dot(outward)), velocity)
external_power = weight[1] * trigsimp(_motion[1])
resisting_power = at_angle(jump.power) * length
by_work = kinematic_bound(resisting_power, in_number(external_power), number)


def _compact(bound: Expr) -> Expr:
    """A bound with the difference of tangents, which is the width of the wedge, as one sine."""
    width = tan(alpha) - tan(lean)
    return trigsimp((bound * width).cancel()) * cos(alpha) * cos(lean) / sin(alpha - lean)


two_angles = _compact(by_work)
# The bound grows with beta, so the best is the least that the cone allows.
best_beta = only(only(solve(at_angle(jump.beyond_edge), sin(beta))).args)
one_angle = two_angles.subs(beta, best_beta).subs(tan(phi), sin(phi) / cos(phi))

_varying = TR8(1 / one_angle.as_independent(alpha)[1])
best_alpha = only(solve(only(_varying.diff(alpha).atoms(cos)).args[0] - pi / 2, alpha))
upper_bound = one_angle.subs(alpha, best_alpha)

cut.step(
    "Upper bound: global equilibrium of a wedge",
    "A plane through the toe, at alpha from the vertical, cuts off a wedge. The face leans back by "
    "eta, which is zero in the paper. The weight fixes the normal and shear forces on the plane, "
    "and Coulomb's criterion limits the one by the other. This is only necessary for stability, so "
    "it gives an upper bound, although it argues from stresses.",
    [(Symbol("F_n"), normal_force), (Symbol("F_t"), shear_force)],
    abs(tau) <= shear_limit,
    (Symbol("N_{upper}"), one_angle),
    source="(4.4)-(4.8)",
)
cut.step(
    "Upper bound: the wedge in motion",
    "Let the wedge move at beta to the plane. Its weight can do no more work than the jump can "
    "resist. The bound grows with beta, so the best is the least that the cone allows, which gives "
    "the bound of global equilibrium again. The best plane halves the angle between the face and "
    "the slope at phi.",
    [(Symbol("P_e"), external_power), (Symbol("P_{mr}"), resisting_power)],
    (Symbol("N_{upper}"), two_angles),
    [(beta, best_beta), (alpha, best_alpha)],
    (Symbol("N_{wedge}"), upper_bound),
    source="(6.1)-(6.4), (6.7)-(6.13)",
)
cut.claim(
    "The wedge's bound from the work equation grows with beta, and on the edge of the cone it is "
    "the bound from global equilibrium.",
    Eq(two_angles, by_work),
    Eq(
        two_angles.diff(beta),
        2 * cos(lean) * cos(alpha) / (tan(phi) * sin(alpha - lean) * cos(alpha + beta) ** 2),
    ),
    Eq(at_angle(jump.beyond_edge).subs(beta, best_beta), 0),
    Eq(one_angle, by_equilibrium),
    source="(6.9)-(6.12)",
)
cut.claim(
    "No plane gives less than the best: the reciprocals of the bounds differ by a square.",
    Eq(1 / upper_bound - 1 / one_angle, sin(alpha - best_alpha) ** 2 / (2 * cos(phi) * cos(lean))),
    source="(4.9), (6.13)",
)
