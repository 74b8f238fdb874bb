"""Stress fields in equilibrium with each kinematic bound, integrated from the wall's equation.

The mechanism says where to look: n has the sign of the velocity wherever the wall moves, and
m is at its limit, and so stationary, at each hinge. The part at rest can be completed freely.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

from sympy import And, Dummy, Eq, Expr, Le, Poly, Rational, S, Symbol, cos, factor, pi, solve

from ..solving import integrate_polynomial, only, tidy, zeros_of
from .equilibrium import imbalance, m_of_u, n_of_u, reduced_equation
from .mechanisms import direction
from .notation import f, k, m, n, shell, t, u, u1
from .optimum import REGIMES, Regime

a, joint = Symbol("a"), Symbol("u_j")

_curvature = only(solve(reduced_equation, m_of_u.diff(u, 2)))
_hoop_force = only(solve(reduced_equation, n_of_u)).collect(f)


@dataclass(frozen=True)
class Zone:
    start: Expr
    end: Expr
    m: Expr
    n: Expr
    turning_points: tuple[Expr, ...] = ()
    """If m is a cubic: both heights at which it is stationary."""


@dataclass(frozen=True)
class Field:
    regime: Regime
    """With any further unknowns of the field added to its chain."""
    completion: str
    zones: tuple[Zone, ...]

    @property
    def title(self) -> str:
        return self.regime.title + (f", {self.completion} completion" if self.completion else "")


def cubic_zone(start: Expr, end: Expr, hoop: Expr, anchor: Expr, moment: Expr) -> Zone:
    """Integrate twice under a constant hoop force, from a height where m is known and stationary."""
    x = Dummy()
    change = integrate_polynomial((u - x) * _curvature.subs(n_of_u, hoop).subs(u, x), x, anchor, u)
    return Zone(start, end, moment + factor(change), hoop, tuple(zeros_of(change.diff(u), u)))


def lower_zone(regime: Regime, end: Expr) -> Zone:
    """Where the wall moves outwards. The free base, the first hinge or the free top anchors it."""
    mechanism = regime.mechanism
    if regime.support == "free":
        anchor, moment = S.Zero, S.Zero
    elif u1 in mechanism.hinges:
        anchor, moment = u1, direction(mechanism.hinges[u1])
    else:
        anchor, moment = S.One, S.Zero
    return cubic_zone(S.Zero, end, direction(mechanism.segments[0].mean_velocity), anchor, moment)


def upper_zone(start: Expr, hoop: Expr) -> Zone:
    return cubic_zone(start, S.One, hoop, S.One, S.Zero)


def top_hinge(regime: Regime) -> Expr:
    return list(regime.mechanism.hinges)[-1]


def fully_plastic(regime: Regime) -> Field:
    """The whole wall moves, so the mechanism leaves no choice."""
    last = regime.mechanism.segments[-1]
    if direction(last.mean_velocity) == 1:
        return Field(regime, "", (lower_zone(regime, S.One),))
    return Field(
        regime,
        "",
        (lower_zone(regime, last.start), upper_zone(last.start, direction(last.mean_velocity))),
    )


def sinusoidal(regime: Regime) -> Field:
    """Half a wave of moment brings m from its limit at the top hinge to zero at the top."""
    hinge = top_hinge(regime)
    wave = (cos(pi * (u - hinge) / (1 - hinge)) + 1) / 2
    hoop = _hoop_force.xreplace({m_of_u.diff(u, 2): wave.diff(u).diff(u)})
    return Field(regime, "sinusoidal", (lower_zone(regime, hinge), Zone(hinge, S.One, wave, hoop)))


def polynomial(regime: Regime) -> Field:
    """A constant hoop force a above a joint, which m and its slope must cross without a jump."""
    lower, upper = lower_zone(regime, joint), upper_zone(joint, a)
    # The cubic terms cancel, so the gap is a parabola. It has to touch zero, at its vertex.
    square, linear, constant = Poly(factor(k * (lower.m - upper.m)), u).all_coeffs()
    force = only(zeros_of(linear**2 - 4 * square * constant, a))
    vertex = (-linear / (2 * square)).subs(a, force)
    unknowns = {a: tidy(regime.at(force)), joint: tidy(regime.at(vertex))}
    return Field(replace(regime, chain=regime.chain | unknowns), "polynomial", (lower, upper))


@cache
def fields_of(regime: Regime) -> tuple[Field, ...]:
    return (
        (sinusoidal(regime), polynomial(regime))
        if regime.name == "thin"
        else (fully_plastic(regime),)
    )


def closing_conditions(field: Field) -> list[tuple[Expr, Expr]]:
    """What the base, the hinges, the joints and the top ask of m, as pairs that must be equal."""
    lowest, highest, regime = field.zones[0].m, field.zones[-1].m, field.regime
    wanted = [(highest, S.One, S.Zero), (highest.diff(u), S.One, S.Zero)]
    if regime.support != "clamped":
        wanted.append((lowest, S.Zero, S.Zero))
    if regime.support == "free":
        wanted.append((lowest.diff(u), S.Zero, S.Zero))
    wanted += [(lowest, at, direction(jump)) for at, jump in regime.mechanism.hinges.items()]
    for below, above in pairwise(field.zones):
        wanted += [(below.m.diff(u, order), below.end, above.m.diff(u, order)) for order in (0, 1)]
    return [(left.subs(u, at), right.subs(u, at)) for left, at, right in wanted]


def _span(zone: Zone) -> And:
    return And(Le(zone.start, u, evaluate=False), Le(u, zone.end, evaluate=False))


FIELDS = [field for regime in REGIMES.values() for field in fields_of(regime)]

_SOURCES = {
    "free": "(45)-(47), (51), (52)",
    "simply_supported": "(65d), (66), (68), (69), (72)",
    "clamped": "(73d), (74), (76), (77b)",
}
for _field in FIELDS:
    _at = _field.regime.at
    _shown = _field.zones[_field.completion == "polynomial" :]
    shell.step(
        f"Static field. {_field.title}",
        "The lower zone is that of the sinusoidal field, carried on past the hinge to the joint."
        if _field.completion == "polynomial"
        else "Each line gives a zone of heights, and its hoop force and moment.",
        *([_span(zone), (n, zone.n), (m, zone.m)] for zone in _shown),
        *((x, value) for x, value in _field.regime.as_written.items() if x in (a, joint)),
        source=_SOURCES[_field.regime.support],
    )
    shell.claim(
        f"{_field.title}: the field is in equilibrium with the kinematic bound, meets the "
        "conditions at both edges, and is at its limit at every hinge.",
        *(Eq(imbalance(zone.m, zone.n), 0) for zone in _field.zones),
        *(Eq(_at(left), _at(right), evaluate=False) for left, right in closing_conditions(_field)),
        over={t: (0, Rational(1, 4)), u1: (Rational(1, 5), Rational(1, 3)), f: (1, 2)},
        source=_SOURCES[_field.regime.support],
    )
