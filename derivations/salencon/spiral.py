"""The upper bound from a block that turns on a log-spiral through the toe, or on a circle.

Lengths are in heights of the cut. From the pole, `across` runs into the soil and `down` runs down.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from sympy import (
    Eq,
    Expr,
    Function,
    Matrix,
    S,
    Symbol,
    cos,
    dsolve,
    exp,
    expand_trig,
    integrate,
    sin,
    solve,
    sqrt,
)

from formwright import named
from formwright.blocks import expm1_ratio

from ..solving import only, solve_linear_pair
from ..yield_theory import kinematic_bound
from .duality import Jump, edge_power
from .notation import cohesion, cosine, cut, sine, tangent
from .three_zones import number

theta, start = Symbol("theta", real=True), Symbol("theta_0", real=True)
first_radius = Symbol("r_0", positive=True)
# The spiral turns through `turn`, and meets the ground `reach` behind the crest.
turn, reach = Symbol("delta", positive=True), Symbol("u", positive=True)
setback = Symbol("b", nonnegative=True)  # of the crest from the toe

# --- The shape: the jump must stay on the edge of the cone ---

_r, _slope, _speed = Symbol("r", positive=True), Symbol("r'"), Symbol("ds", positive=True)
# At unit spin the velocity is r, square to the radius; the line gains (r', r) for a unit of angle.
_jump = Jump(opening=_r * _slope / _speed, speed=_r)
_growth = only(solve(_jump.beyond_edge.subs(_speed, _r / cosine), _slope))
_unknown = Function("r")(theta)
radius = dsolve(
    _unknown.diff(theta) - _growth.subs({sine: tangent * cosine, _r: _unknown}),
    ics={_unknown.subs(theta, start): first_radius},
).rhs.powsimp()

cut.claim(
    "Along the spiral, the jump of a turning block lies on the edge of the cone.",
    Eq(
        (_jump.opening**2 - (sine * _jump.speed) ** 2)
        .subs({_speed: sqrt(_r**2 + _slope**2), sine: tangent / sqrt(1 + tangent**2)})
        .subs({_slope: radius.diff(theta), _r: radius}),
        0,
    ),
    source="(5.35)",
)

# --- The work, for unit spin, cohesion and height ---

_angle = Symbol("psi", real=True)  # theta less its first value
_radius = radius.subs(theta, start + _angle).expand()
across, down = Symbol("X_0", real=True), Symbol("Y_0", real=True)
# Where the spiral starts, as seen from the pole.
_at_start = {cos(start): across / first_radius, sin(start): down / first_radius}
_point = Matrix(
    [expand_trig(_radius * wave(start + _angle)).subs(_at_start).expand() for wave in (cos, sin)]
)

resisting = integrate(
    (edge_power(_radius) * _radius / cosine).subs(cohesion, 1).powsimp(), (_angle, 0, turn)
)

_exit, _toe = _point.subs(_angle, 0), _point.subs(_angle, turn)
_crest = _exit - Matrix([reach, 0])


def _triangle_moment(one: Matrix, other: Matrix) -> Expr:
    """The signed area of a triangle with a corner at the pole, times the arm of its centroid."""
    return (one[0] * other[1] - one[1] * other[0]) / 2 * (one[0] + other[0]) / 3


def _integral(integrand: Expr) -> Expr:
    """Term by term, which spares `integrate` a long search."""
    parts = (term.as_independent(_angle) for term in integrand.expand().as_ordered_terms())
    return sum(c * integrate(rest, (_angle, 0, turn), conds="none") for c, rest in parts)


# The soil at a distance X from the pole sinks at speed X, so the weight works by its moment.
_sector = _integral(_radius**2 * _point[0] / 3)
moment = _sector + sum(_triangle_moment(*side) for side in pairwise([_toe, _crest, _exit]))

_through_toe = _toe - _exit - Matrix([-(setback + reach), 1])
_grown, _cos, _sin = Symbol("E"), Symbol("c"), Symbol("s")
_plain = {exp(tangent * turn): _grown, cos(turn): _cos, sin(turn): _sin}
closure = {
    name: value.subs(_sin**2, 1 - _cos**2)
    .factor()
    .subs({plain: function for function, plain in _plain.items()})
    for name, value in solve_linear_pair(list(_through_toe.subs(_plain)), across, down).items()
}
bound = kinematic_bound(resisting, number * Symbol("M"), number).subs(Symbol("M"), moment)


@dataclass(frozen=True)
class Spiral:
    """The same works in a short form that holds down to zero friction, where it is a circle."""

    tangent: Expr
    setback: Expr
    reach: Expr
    turn: Expr

    @cached_property
    def _steps(self) -> dict[str, Expr]:
        t, span = self.tangent, named("span", self.setback + self.reach, "L")
        gain = named("gain", exp(t * self.turn) - 1, "g")
        growth = named("growth", 1 + gain, "E")
        square_gain = named("square_gain", gain * (2 + gain), "g_2")
        # The chord is (along, aside) times the first radius, in axes that turn with that radius.
        along = named("along", gain - 2 * growth * sin(self.turn / 2) ** 2, "p")
        aside = named("aside", growth * sin(self.turn), "q")
        chord = named("chord_squared", along**2 + aside**2, "c_2")
        across = named("across", (aside - span * along) / chord, "X_0")
        down = named("down", (along + span * aside) / chord, "Y_0")
        squared = named("radius_squared", (1 + span**2) / chord, "R")

        # The moment of the segment between chord and spiral is a sector's less a triangle's.
        first = named("sector_along", growth**2 * along + square_gain, "a_1")
        second = named("sector_aside", growth**2 * aside, "a_2")
        share = named("share", 1 / (3 + 27 * t**2), "k")
        by_across = named(
            "segment_across", share * (3 * t * first + second) - aside * (2 + along) / 6, "m_1"
        )
        by_down = named("segment_down", share * (first - 3 * t * second) + aside**2 / 6, "m_2")
        arm = named("arm", across - (self.setback + 2 * self.reach) / 3, "a")
        weight = self.reach * arm / (2 * squared) + across * by_across + down * by_down
        return {
            "across": across,
            "down": down,
            "squared": squared,
            "weight": named("weight_work", weight, "w"),
            "resistance": named("resistance", self.turn * expm1_ratio(2 * t * self.turn), "d"),
        }

    def __getitem__(self, name: str) -> Expr:
        return self._steps[name]


compact = Spiral(tangent, setback, reach, turn)

cut.step(
    "Upper bound: a block that turns on a log-spiral",
    "A block turns about a pole. Its jump stays on the edge of the cone if its lower side is a "
    "spiral, with theta measured down from the level. The spiral meets the ground u behind the "
    "crest and turns through delta to the toe, which fixes where its start (X0, Y0) lies from the "
    "pole. Lengths are in heights, and b is how far the crest stands back from the toe. The weight "
    "works through the moment M of the block about the pole: that of the sector, less those of the "
    "triangles between the pole and the two free surfaces.",
    (Symbol("r"), radius),
    *closure.items(),
    (Symbol("P_{mr}"), resisting),
    (Symbol("M_{sector}"), _sector),
    (Symbol("N_{upper}"), Symbol("P_{mr}") / Symbol("M")),
    source="Figure 20",
)
_placed = {first_radius: sqrt(compact["squared"]), across: compact["across"], down: compact["down"]}
cut.claim(
    "The short form of the spiral passes through the toe, and its works are those of the "
    "integrals.",
    *(Eq(_placed[name], value) for name, value in closure.items()),
    Eq(compact["squared"], compact["across"] ** 2 + compact["down"] ** 2),
    Eq(compact["squared"] * compact["resistance"], resisting.xreplace(_placed)),
    Eq(compact["squared"] * compact["weight"], moment.xreplace(_placed)),
)

# --- The slip circle, worked out on its own ---

_span = setback + reach
_chord = sqrt(1 + _span**2)
circle_radius = _chord / (2 * sin(turn / 2))
_centre = _span / 2 - circle_radius * cos(turn / 2) / _chord
# Strips parallel to the chord, at angle psi from its middle, make up the segment.
_strip = 2 * circle_radius**3 * sin(_angle) ** 2 * cos(_angle)
_segment = integrate(_strip, (_angle, 0, turn / 2)) / _chord
circle_moment = _segment + reach / 2 * ((setback + _span) / 3 - _centre)
circle_bound = circle_radius**2 * turn / circle_moment

cut.step(
    "Upper bound: the slip circle",
    "With no friction the jump is tangential and the line is a circle. The block is the segment "
    "on the chord and the triangle above it.",
    (Symbol("r_0"), circle_radius),
    (Symbol("M"), circle_moment),
    (Symbol("N_{upper}"), Symbol("r_0") ** 2 * turn / Symbol("M")),
    source="(6.5)",
)
_circle = Spiral(S.Zero, setback, reach, turn)
cut.claim(
    "At zero friction the short form of the spiral is the slip circle.",
    Eq(_circle["resistance"] / _circle["weight"], circle_bound),
    source="(6.5)",
)
