"""Each support function from its strength function: a stress attains it, and none exceeds it."""

from dataclasses import dataclass

from sympy import Eq, Expr, Matrix, Symbol, factor, oo, solve, sqrt, symbols

from ..solving import only
from ..yield_theory import dualise
from .notation import criteria, sine
from .strength import (
    NO_FRICTION,
    cone_face,
    coulomb_face,
    major,
    mean,
    minor,
    shear,
    spread,
    tensile_strength,
)

pi = Symbol("pi")
# A rate counts through its trace and one measure of its size, which depends on the criterion.
trace = Symbol(r"\mathrm{tr}\,d", real=True)
size = Symbol("D", nonnegative=True)

# --- Coulomb and Tresca, for which the size is |d1| + |d2| + |d3| ---

extension, contraction = (size + trace) / 2, (size - trace) / 2
pyramid = dualise(
    major * extension - minor * contraction,
    [coulomb_face, major - tensile_strength],
    [major, minor],
)
apex = only(solve(coulomb_face.subs(minor, major), major))
edge_trace = only(solve(pyramid.multipliers[1], trace))

with_cutoff = pyramid.value
at_apex = factor(with_cutoff.subs(tensile_strength, apex))
on_edge = factor(with_cutoff.subs(trace, edge_trace))

criteria.step(
    "The support function of Coulomb's criterion, with a cut-off",
    "Take the principal axes of the rate d, and let D be the sum of the sizes of its principal "
    "values. In any axes a normal stress lies between the least and the greatest principal "
    "stress, so the power is at most that of the greatest on all the extension and the least on "
    "all the contraction. That is a constant, plus a multiple of f, plus a multiple of the excess "
    "over the cut-off. While neither multiple is negative, no stress within strength does more "
    "than the constant, and the corner at which both limits are met does just that.",
    (Symbol("P"), pyramid.power),
    (
        Symbol("P"),
        pi + Symbol("lambda") * Symbol("f") + Symbol("mu") * pyramid.faces[1],
    ),
    [(Symbol("lambda"), pyramid.multipliers[0]), (Symbol("mu"), pyramid.multipliers[1])],
    (pi, with_cutoff),
    source="(5.2), (5.25a)",
)
criteria.step(
    "The cone, and Coulomb's criterion alone",
    "If mu is negative, the stress can slide along the face f = 0 towards compression and do ever "
    "more work, so the support function is infinite. With no cut-off, or one beyond the apex, the "
    "apex takes the place of T. On the edge of the cone, where mu is zero, T drops out. With no "
    "friction and no cut-off the stress can slide either way, so only the edge is left: Tresca's.",
    trace >= edge_trace,
    (Symbol("T_{apex}"), apex),
    [(Symbol("pi_apex"), at_apex), (Symbol("pi_edge"), on_edge)],
    source="(5.17a), (5.19a), (5.23a)",
)

_rate, _above, _below = symbols("d a b", nonnegative=True)
_stress = Symbol("sigma", real=True)
criteria.claim(
    "A normal stress does no more work than the greatest principal stress on an extension, or "
    "the least on a contraction.",
    (_stress * _rate - (_stress + _above) * _rate).expand() <= 0,
    (-_stress * _rate + (_stress - _below) * _rate).expand() <= 0,
)
criteria.claim(
    "Coulomb with a cut-off: the power is the support function plus multiples of the two limits, "
    "and the corner meets both.",
    *pyramid.conditions,
    source="(5.25a)",
)
criteria.claim(
    "Coulomb: neither multiple is negative inside the cone.",
    *(multiplier >= 0 for multiplier in pyramid.multipliers),
    over={trace: (edge_trace, size)},
    source="(5.34)",
)
criteria.claim(
    "Coulomb: the corner's stresses are in order for any cut-off up to the apex, and no stress "
    "within strength passes the apex.",
    Eq(
        pyramid.corner[major] - pyramid.corner[minor],
        2 * sine / (1 - sine) * (apex - tensile_strength),
    ),
    Eq(2 * sine * (major - apex), coulomb_face - (1 - sine) * (major - minor)),
    source="(5.19a)",
)
criteria.claim(
    "Coulomb: outside the cone, the power grows without limit as the corner slides to compression.",
    with_cutoff.diff(tensile_strength) <= 0,
    Eq(with_cutoff.diff(tensile_strength), (trace - edge_trace) / (1 - sine)),
    over={trace: (-oo, edge_trace)},
    source="(5.10)",
)

# --- Drucker-Prager and von Mises, for which the size is a multiple of the deviator's norm ---

distortion = Symbol("Gamma", nonnegative=True)
_round = dualise(
    mean * trace + shear * distortion, [cone_face, mean - tensile_strength], [mean, shear]
)
size_per_distortion = only(solve(_round.multipliers[1], trace)) / (sine * distortion)
_in_size = {distortion: size / size_per_distortion}


def round_size(rates: list[Expr]) -> Expr:
    """D for the Drucker-Prager criterion. The distortion is sqrt(2 e : e) for the deviator e."""
    return size_per_distortion * sqrt(2 * spread(rates) / 3)


criteria.step(
    "Drucker-Prager and von Mises",
    "By the Cauchy-Schwarz inequality, a deviator of size J does at most J Gamma of work on the "
    "deviator e of the rate, where Gamma is sqrt(2 e : e), and does that when the two are "
    "parallel. The same argument then applies to p and J. With D as below, the cone and the "
    "support function read just as Coulomb's do. With no friction they are von Mises's.",
    (Symbol("P"), _round.power),
    (size, size_per_distortion * distortion),
    source="(5.15a), (5.21a)",
)
_s, _d = Matrix(symbols("s_1:4", real=True)), Matrix(symbols("d_1:4", real=True))
_s_dev, _d_dev = (each - Matrix([sum(each) / 3] * 3) for each in (_s, _d))
_cross = _s_dev.cross(_d_dev)
criteria.claim(
    "The power is that of the means plus that of the deviators, whose square falls short of "
    "(J Gamma)^2 by a sum of squares that vanishes when they are parallel.",
    Eq(_s.dot(_d), sum(_s) / 3 * sum(_d) + _s_dev.dot(_d_dev)),
    Eq(spread(_s) / 6 * (2 * spread(_d) / 3) - _s_dev.dot(_d_dev) ** 2, _cross.dot(_cross)),
)
criteria.claim(
    "Drucker-Prager: the power is the support function plus multiples of the two limits; its "
    "apex, cone and values are Coulomb's, with its own D.",
    *_round.conditions,
    Eq(_round.multipliers[0], distortion),
    Eq(_round.multipliers[1].subs(_in_size), trace - edge_trace),
    Eq(cone_face, shear + sine * size_per_distortion * (mean - apex)),
    Eq(_round.value.subs(tensile_strength, apex), at_apex),
    Eq(_round.value.subs(_in_size).subs(trace, edge_trace), on_edge),
    source="(5.21a)",
)
criteria.claim(
    "With no friction and no cut-off, adding a mean stress of either sign costs no strength and "
    "does work on any change of volume.",
    Eq(coulomb_face.subs(NO_FRICTION).diff(major) + coulomb_face.subs(NO_FRICTION).diff(minor), 0),
    Eq(cone_face.subs(NO_FRICTION).diff(mean), 0),
    Eq(with_cutoff.subs(NO_FRICTION).diff(tensile_strength), trace),
    source="(5.33)",
)

# --- Velocity jumps ---

_opening, _slip = Symbol("V_n", real=True), Symbol("V_t", real=True)
_normal, _jump = Matrix([1, 0, 0]), Matrix([_opening, _slip, 0])
jump_tensor = (_normal * _jump.T + _jump * _normal.T) / 2
speed = Symbol("V", nonnegative=True)
_value = Symbol("d")
_characteristic = jump_tensor.charpoly(_value).as_expr().subs(_slip**2, speed**2 - _opening**2)
jump_rates = [each.subs(_opening, trace) for each in solve(_characteristic, _value)]

criteria.step(
    "Velocity jumps",
    "A jump across a surface works like the symmetric part of its product with the normal. The "
    "trace of that is the opening, and of its principal values one is an extension and one a "
    "contraction, which makes Coulomb's D the size V of the jump. The Drucker-Prager cone holds "
    "the same jumps, with the same D on its edge.",
    (Symbol("d"), jump_tensor),
    [(Symbol(f"d_{i}"), each) for i, each in enumerate(jump_rates, start=1)],
    source="(5.7)",
)
_tensor = Matrix(3, 3, lambda i, j: Symbol(f"sigma_{min(i, j)}{max(i, j)}", real=True))
power_on_jump, power_on_rate = _jump.dot(_tensor * _normal), (_tensor * jump_tensor).trace()
_squared_size = (round_size(jump_rates) ** 2).expand()
criteria.claim(
    "A stress does the same work on a jump as on its rate, for which the trace is the opening and "
    "the extension and contraction are those of D = V.",
    Eq(power_on_jump, power_on_rate),
    Eq(sum(jump_rates), trace),
    Eq(jump_rates[0] * jump_rates[1] * jump_rates[2], 0),
    Eq(sum(each**2 for each in jump_rates), (extension**2 + contraction**2).subs(size, speed)),
    source="(5.7)",
)
criteria.claim(
    "A jump lies in the Drucker-Prager cone just when it lies in Coulomb's.",
    Eq(
        trace**2 - sine**2 * _squared_size,
        3 / (3 + sine**2) * (trace**2 - edge_trace.subs(size, speed) ** 2),
    ),
    source="(5.21b)",
)


@dataclass(frozen=True)
class Jump:
    """A jump in velocity across a line in Coulomb's soil, by its opening and its size."""

    opening: Expr
    speed: Expr

    @property
    def beyond_edge(self) -> Expr:
        """Zero for a jump at the friction angle to its line, and negative if it is not allowed."""
        return self.opening - edge_trace.subs(size, self.speed)

    @property
    def power(self) -> Expr:
        return at_apex.subs(trace, self.opening)


def edge_power(rate_size: Expr) -> Expr:
    """The most that Coulomb's soil resists a rate, or a jump, on the edge of its cone."""
    return on_edge.subs(size, rate_size)
