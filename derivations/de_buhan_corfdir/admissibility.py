"""Each static field stays within strength over its range. That makes the kinematic bound exact."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from sympy import And, Eq, Expr, Ge, Le, Or, Symbol, cos

from ..solving import only
from .borders import RANGES
from .mechanisms import ORDER
from .notation import f, shell, u
from .static_fields import Field, Zone, top_hinge

_cosine = Symbol("cosine", real=True)


def at_most(small: Expr, large: Expr) -> Any:
    """Left for the prover: SymPy's own attempt at deciding it would be slow and fruitless."""
    return Le(small, large, evaluate=False)


def within_strength(stress: Expr) -> Any:
    return And(at_most(stress, 1), Ge(stress, -1, evaluate=False), evaluate=False)


def cubic_conditions(field: Field, zone: Zone) -> Iterator[Any]:
    """A cubic is greatest and least at the ends of its zone, or at a turning point inside it."""

    at = field.regime.at
    yield within_strength(at(zone.n))
    for end in (zone.start, zone.end):
        yield within_strength(at(zone.m.subs(u, end)))
    for height in zone.turning_points:
        yield Eq(zone.m.diff(u).subs(u, height), 0)
        below, above = at_most(at(height), at(zone.start)), at_most(at(zone.end), at(height))
        yield Or(below, above, within_strength(at(zone.m.subs(u, height).factor())), evaluate=False)


def wave_conditions(field: Field, zone: Zone) -> Iterator[Any]:
    """Both stresses are linear in u and in the cosine, so the four corners of those two decide."""
    wave = only(zone.m.atoms(cos))
    for stress in (zone.m, zone.n):
        linear = stress.xreplace({wave: _cosine})
        yield from (Eq(linear.diff(x, 2), 0) for x in (u, _cosine))
        for height in (zone.start, zone.end):
            for extreme in (1, -1):
                yield within_strength(field.regime.at(linear.subs({u: height, _cosine: extreme})))


def ordering(field: Field) -> Iterator[Any]:
    """The mechanism's corners are in order, and the lower zone covers all that moves outwards."""
    regime = field.regime
    heights = [regime.at(segment.start) for segment in regime.mechanism.segments] + [1]
    yield from (at_most(low, high) for low, high in pairwise(heights))
    if field.completion:
        joint = regime.at(field.zones[0].end)
        yield from (at_most(regime.at(top_hinge(regime)), joint), at_most(joint, 1))


shell.step(
    "The load is exact",
    "Each field is in equilibrium with its kinematic bound and is within strength over its range, "
    "so that bound is a lower bound too. The ranges meet, and together cover every k >= 0.",
    source="(50), (55), (56)",
)
for _field, _range in RANGES.items():
    _regime = _field.regime
    shell.claim(
        f"{_field.title}: over its range the field keeps |m| <= 1 and |n| <= 1, and the heights "
        "are in order.",
        *ordering(_field),
        *(
            c
            for zone in _field.zones
            for c in (cubic_conditions if zone.turning_points else wave_conditions)(_field, zone)
        ),
        over={**ORDER, f: (1, 3), _regime.parameter: _range},
    )
