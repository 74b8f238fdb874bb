"""The collapse mechanisms, and the upper bound that each gives through the work equation."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

from sympy import Eq, Expr, Rational, S, Symbol, cancel, factor, sign

from ..solving import integrate_polynomial
from ..yield_theory import kinematic_bound, support
from .equilibrium import external_power, internal_power
from .notation import base, f, k, shell, u, u1, u2, u_r

# Heights in their true order, at which to read off the signs that the claims below then prove.
ORDERED = {u1: Rational(1, 4), u2: Rational(3, 4), u_r: Rational(3, 4)}
ORDER = {u1: (0, 1), u2: (u1, 1), u_r: (u1, 1)}


@dataclass(frozen=True)
class Segment:
    """A cone of wall whose outward velocity is linear in height and keeps one sign."""

    start: Expr
    end: Expr
    velocity: Expr

    @property
    def mean_velocity(self) -> Expr:
        return cancel(self.velocity.subs(u, (self.start + self.end) / 2))


@dataclass(frozen=True)
class Mechanism:
    name: str
    support: str
    corners: tuple[tuple[Expr | int, Expr | int], ...]
    """(height, outward velocity) from base to top, with a corner wherever the velocity is zero."""

    @cached_property
    def segments(self) -> list[Segment]:
        return [
            Segment(S(low), S(high), factor(v_low + (v_high - v_low) * (u - low) / S(high - low)))
            for (low, v_low), (high, v_high) in pairwise(self.corners)
        ]

    @cached_property
    def hinges(self) -> dict[Expr, Expr]:
        """The jump in slope at each hinge circle. A clamped base resists turning, so it is one."""
        jumps = {
            upper.start: upper.velocity - lower.velocity for lower, upper in pairwise(self.segments)
        }
        if self.support == "clamped":
            jumps = {S.Zero: self.segments[0].velocity} | jumps
        return {at: slope for at, jump in jumps.items() if (slope := cancel(jump.diff(u))) != 0}

    @property
    def unknowns(self) -> list[Symbol]:
        return [height for height, _ in self.corners if isinstance(height, Symbol)]

    @cached_property
    def resisting_work(self) -> Expr:
        stretching = sum(
            integrate_polynomial(
                internal_power(S.Zero, direction(s.mean_velocity), s.velocity, S.Zero),
                u,
                s.start,
                s.end,
            )
            for s in self.segments
        )
        return stretching + sum(
            internal_power(direction(jump), S.Zero, S.Zero, jump) for jump in self.hinges.values()
        )

    @cached_property
    def external_work(self) -> Expr:
        return sum(
            integrate_polynomial(external_power(s.velocity), u, s.start, s.end)
            for s in self.segments
        )

    @cached_property
    def bound(self) -> Expr:
        return factor(kinematic_bound(self.resisting_work, self.external_work, f))


def direction(rate: Expr) -> Expr:
    """The stress, 1 or -1, that does the most work on a strain rate."""
    return sign(rate.subs(ORDERED))


def mechanisms_on(support: str) -> dict[str, Mechanism]:
    """The mechanism of each regime. They are named after the wall, which thickens as k grows."""
    if support == "free":
        return {
            "thin": Mechanism(
                "the foot swings out about a hinge", support, ((0, 1), (u1, 0), (1, 0))
            ),
            "thick": Mechanism(
                "the whole wall turns, foot out and top in",
                support,
                ((0, 1), (u_r, 0), (1, 1 - 1 / u_r)),
            ),
        }
    bulge, top_in = ((0, 0), (u1, 1)), (1, (u_r - 1) / (u_r - u1))
    return {
        "thin": Mechanism(
            "the wall bulges below a part at rest", support, (*bulge, (u2, 0), (1, 0))
        ),
        "middle": Mechanism(
            "the wall bulges and its top moves in", support, (*bulge, (u_r, 0), top_in)
        ),
        "thick": Mechanism("the whole wall turns out about its base", support, ((0, 0), (1, 1))),
    }


MECHANISMS = {
    (support, regime): mechanism
    for support in base.options
    for regime, mechanism in mechanisms_on(support).items()
}


def title(support: str, regime: str) -> str:
    return f"{support.replace('_', ' ').capitalize()} base, {regime} wall"


rate, turn = Symbol("v", real=True), Symbol("chi", real=True)
greatest_power = support(
    internal_power(S(m), S(n), rate, turn) for m, n in product((1, -1), repeat=2)
)

shell.step(
    "Upper bounds",
    "No load can do more work on a mechanism than the wall can resist. The wall resists most with "
    "n and m at their limits, each with the sign of its strain rate: v for the hoop force, and for "
    "the moment the jump in the slope of v at a hinge circle. Equating the two works gives a "
    "bound.",
    (Symbol("Pi"), greatest_power),
    source="(25)-(33)",
)
for (_support, _regime), _mechanism in MECHANISMS.items():
    _rates = [segment.mean_velocity for segment in _mechanism.segments] + list(
        _mechanism.hinges.values()
    )
    shell.claim(
        f"{title(_support, _regime)}: the mechanism fits the base, and each strain rate keeps its "
        "sign.",
        *([Eq(_mechanism.segments[0].velocity.subs(u, 0), 0)] if _support != "free" else []),
        *(direction(each) * each >= 0 for each in _rates),
        over=ORDER,
        source="(32)",
    )
shell.claim(
    "No stress within strength does more work than the corner that has the signs of the strain "
    "rates.",
    *(corner <= internal_power(S.One, S.One, rate, turn) for corner in greatest_power.args),
    over={rate: (0, S.Infinity), turn: (0, S.Infinity), k: (0, S.Infinity)},
    source="(28)",
)
