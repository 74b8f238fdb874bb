"""The punch: a lower bound from three zones, and upper bounds from rigid blocks in Tresca's soil.

The origin is at the right edge of the strip, y runs up, and lengths are in half-widths.
"""

from dataclasses import dataclass

from sympy import (
    Eq,
    Expr,
    Implies,
    Matrix,
    Rational,
    Symbol,
    factor,
    numer,
    pi,
    sin,
    solve,
    symbols,
    together,
)

from formwright import Quantity, named, root

from ..solving import only
from ..yield_theory import coulomb, kinematic_bound
from .duality import edge_power
from .notation import cohesion, cosine, punch, sine
from .strength import NO_FRICTION

surcharge = Quantity(
    "surcharge", "pressure on the ground beside the strip", "stress",
    at_least=0, typical=10, symbol="q_0",
)  # fmt: skip
q = Symbol("q", positive=True)

# --- Three zones ---

_thrust = Symbol("p", positive=True)
beside = coulomb(-surcharge, -_thrust, cohesion, sine, cosine)
beneath = coulomb(-_thrust, -q, cohesion, sine, cosine)
thrust = only(solve(beside, _thrust))
lower_bound = only(solve(beneath.subs(_thrust, thrust), q))

punch.step(
    "Lower bound: three zones",
    "The verticals through the edges of the strip split the ground into three columns with no "
    "shear. Each carries the pressure on its top, and all share one horizontal pressure p, which "
    "also acts along the strip. The outer columns limit p, and p limits the load on the middle "
    "one. With no friction this gives 4 C.",
    (_thrust, factor(thrust)),
    (Symbol("q_{lower}"), factor(lower_bound)),
    source="(3.9)",
)
punch.claim(
    "Each column is at its strength, with its principal stresses in the order assumed.",
    Eq(beside.subs(_thrust, thrust), 0),
    Eq(beneath.subs({_thrust: thrust, q: lower_bound}), 0),
    factor(thrust - surcharge) >= 0,
    factor(lower_bound - thrust) >= 0,
)

# --- Sliding triangles ---


def cross(one: Matrix, other: Matrix) -> Expr:
    return one[0] * other[1] - one[1] * other[0]


@dataclass(frozen=True)
class Interface:
    """A straight line, end to end, and the jump in velocity across it."""

    line: Matrix
    jump: Matrix

    @property
    def power(self) -> Expr:
        """For a jump along the line, so that size times length is their scalar product."""
        return edge_power(abs(factor(self.jump.dot(self.line)))).subs(NO_FRICTION)


depth = Symbol("t", positive=True)
_tip, _heel, _end = Matrix([-1, -depth]), Matrix([1, -depth]), Matrix([2, 0])
_unknowns = symbols("u_1 v_1 u_2 v_2")
_wedge, _middle, _outer = Matrix([0, -1]), Matrix(_unknowns[:2]), Matrix(_unknowns[2:])
_lines = [
    (_tip, _middle - _wedge),
    (_heel - _tip, _middle),
    (_heel, _outer - _middle),
    (_end - _heel, _outer),
]
_hodograph = only(solve([cross(*each) for each in _lines], _unknowns, dict=True))
interfaces = [Interface(line, jump.subs(_hodograph)) for line, jump in _lines]
_heave = _outer[1].subs(_hodograph) * _end[0]
triangles = kinematic_bound(sum(each.power for each in interfaces) + surcharge * _heave, q, q)
best_depth = only(solve(triangles.diff(depth), depth))
best_triangles = triangles.subs(depth, best_depth).expand()

punch.step(
    "Upper bound: sliding triangles",
    "With no friction, rigid blocks may only slide along their common sides. A wedge t "
    "half-widths deep sinks with the strip, and on each side pushes one equal triangle out and "
    "another up. That fixes every velocity, and the work equation gives 6 C for t = 1 and less "
    "for the best t.",
    (Symbol("q_{upper}"), triangles.expand()),
    [(depth, best_depth), (Symbol("q_{triangles}"), best_triangles)],
    source="(5.32), Figure 12",
)
punch.claim(
    "Every jump between the triangles is tangential, the ground rises by what the strip displaces, "
    "and no depth of wedge gives less than the best.",
    *(Eq(cross(each.line, each.jump), 0) for each in interfaces),
    Eq(_heave, 1),
    factor(triangles - best_triangles).subs(cohesion, 1) >= 0,
    source="(5.32)",
)

# --- A turning block ---

half_angle = Symbol("alpha", positive=True)
_arm = Symbol("x", real=True)
_radius = 2 / sin(half_angle)
_on_arc = edge_power(_radius).subs(NO_FRICTION) * _radius * 2 * half_angle
# At unit spin the surface sinks at -x, under the strip on one side and the surcharge on the other.
_by_strip = (-q * _arm).integrate((_arm, -2, 0))
_by_surcharge = (-surcharge * _arm).integrate((_arm, 0, 2))
circle = kinematic_bound(_on_arc - _by_surcharge, _by_strip, q)
_stationary = numer(together(circle.diff(half_angle))).subs(cohesion, 1)
best_half_angle = named(
    "half_angle", root(_stationary, half_angle, between=(1, Rational(3, 2))), r"\alpha^*"
)
circle_factor = named(
    "circle_factor", circle.diff(cohesion).subs(half_angle, best_half_angle), "N_c"
)

punch.step(
    "Upper bound: a turning block",
    "The strip tilts with a circular segment whose centre is above one of its edges and whose arc, "
    "of angle 2 alpha, starts at the other. A half circle gives 2 pi C, and the best arc 5.52 C.",
    (Symbol("q_{upper}"), circle.expand()),
    (best_half_angle, best_half_angle.value),
    source="(5.32), Figure 12",
)
punch.claim(
    "A half circle gives 2 pi C, and triangles at 45 degrees give 6 C, each plus the surcharge.",
    Eq(circle.subs(half_angle, pi / 2), 2 * pi * cohesion + surcharge),
    Eq(triangles.subs(depth, 1), 6 * cohesion + surcharge),
    source="Figure 12",
)
punch.claim(
    "No arc gives less than the best.",
    # Short arcs are far from the best, and over longer ones the bound is convex.
    Implies(half_angle <= 1, circle.diff(cohesion) >= circle_factor),
    Implies(half_angle >= 1, circle.diff(cohesion) >= circle_factor),
    over={half_angle: (0, pi / 2)},
)
