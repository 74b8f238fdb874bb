"""The functions of the shell module, put together from the regimes."""

from collections.abc import Sequence
from itertools import pairwise

from sympy import Derivative, Eq, Expr, Max, Piecewise, Rational, S, Symbol, horner, oo

from formwright import Accuracy, Quantity, named, regimes

from .borders import POLYNOMIAL_STARTS
from .equilibrium import m_of_u, membrane_bound, membrane_force, n_of_u, reduced_equation
from .inversion import Known, stepwise
from .notation import base, f, k, m, n, shell, t, u
from .optimum import REGIMES, Regime, State
from .static_fields import Field, fields_of

given_k = Known(k, k)
_work_equation = Eq(
    f
    * given_k.across_regimes(
        lambda regime, state: regime.mechanism.external_work.subs(f, 1).xreplace(state)
    ),
    given_k.across_regimes(lambda regime, state: regime.mechanism.resisting_work.xreplace(state)),
)

MEASURED = "a worst-case bound on the middle regime's polynomials is far above their measured error"
collapse_load = shell.kernel(
    "collapse_load",
    """The pressure at the base under which the shell collapses, as f = P R / N0.

    It is exact for the model: a stress field and a mechanism give the same load. It is 1 at
    k = 0 and grows with k, up to 1.4415 on a free base and 3 on a simple support.
    """,
    [k, base],
    {f: given_k.across_regimes(lambda _, state: state[f])},
    satisfies=[_work_equation],
    accuracy=Accuracy(unguarded=MEASURED),
    source="(44), (65a), (67), (71), (73a), (75), (77a)",
)

_ceilings = {support: REGIMES[support, "thick"].at(f).limit(k, oo) for support in base.options}
load = f.but(
    meaning="pressure at the base to be carried, P R / N0",
    at_least=0,
    at_most=named("ceiling", base.select(_ceilings)),
    slack=Rational(1, 2**48),  # so that every result of collapse_load is accepted
    why="no bending strength lets this base carry more",
    typical="1.25",
)
least_k = shell.kernel(
    "least_k",
    """The least k with which the shell carries the load f: the inverse of collapse_load.

    It is 0 for f <= 1, which the hoop force carries alone.
    """,
    [load, base],
    {
        k: regimes(
            {
                "membrane": (load <= membrane_bound, 0),
                "bending": (True, Known(f, load).across_regimes(lambda _, state: state[k])),
            }
        )
    },
    satisfies=[Eq(collapse_load(k, base), Max(load, membrane_bound))],
    accuracy=Accuracy(unguarded=MEASURED),
    source="(39), (65a), (67), (73a), (75), (77a)",
)


def by_height(pieces: Sequence[tuple[Expr, Expr]]) -> Expr:
    """From (upper end, value) for each zone, bottom up."""
    *lower, (_, top) = pieces
    if not lower:
        return top
    labels = {2: ["lower zone", "upper zone"], 3: ["lower zone", "middle zone", "upper zone"]}[
        len(pieces)
    ]
    branches = [(u <= end, value) for end, value in lower] + [(True, top)]
    return regimes(dict(zip(labels, branches, strict=True)))


def field_stress(field: Field, stress: Symbol, parameter: Expr) -> Expr:
    state = stepwise(field.regime, parameter) | {k: k}
    values = [getattr(zone, stress.name) for zone in field.zones]
    if field.regime.name == "thin" and stress is m:
        # Scaled by t, the lower moment is one cubic for every k, with nothing left to cancel.
        s = Symbol("s")
        scaled = field.regime.at(values[0].subs(u, s * t)).expand().factor().expand()
        values[0] = horner(scaled).subs(s, named("s", u / parameter))
    elif field.regime.name == "thick":
        values = [
            field.regime.at(value).factor() if not field.regime.mechanism.unknowns else value
            for value in values
        ]
    return by_height(
        [
            (zone.end.xreplace(state), value.xreplace(state))
            for zone, value in zip(field.zones, values, strict=True)
        ]
    )


def stress_in(regime: Regime, stress: Symbol) -> Expr:
    forms = [field_stress(field, stress, given_k.parameters[regime]) for field in fields_of(regime)]
    if len(forms) == 1:
        return forms[0]
    switch = named(
        f"{regime.support}_polynomial_k",
        POLYNOMIAL_STARTS[regime.support],
        r"\text{start of polynomial}",
    )
    return regimes({"sinusoidal": (k < switch, forms[0]), "polynomial": (True, forms[1])})


def with_membrane(at_zero: Expr, otherwise: Expr) -> Expr:
    return regimes({"membrane": (k <= 0, at_zero), "bending": (True, otherwise)})


def _equilibrium(curvature: Expr, hoop: Expr) -> Eq:
    values = {f: collapse_load(k, base), n_of_u: hoop, m_of_u.diff(u, 2): curvature}
    return Eq(reduced_equation.xreplace(values), 0)


stress_field = shell.kernel(
    "stress_field",
    """The bending moment and hoop force at collapse, as shares of their limits.

    The field is in equilibrium with the collapse load and within strength everywhere. Where the
    wall moves it is the only such field. In the part that stays at rest, above the top hinge of
    a thin wall, it is one of many and is not a prediction of the stresses there. The hoop force
    jumps at the joint between zones; at the joint itself it has the value from below.
    """,
    [u, k, base],
    {
        m: with_membrane(S.Zero, given_k.across_regimes(lambda regime, _: stress_in(regime, m))),
        n: with_membrane(
            membrane_force.subs(f, membrane_bound),
            given_k.across_regimes(lambda regime, _: stress_in(regime, n)),
        ),
    },
    accuracy=Accuracy(peak_over=u, unguarded=MEASURED),
    satisfies=[_equilibrium(Derivative(m, u, 2), n)],
    source="(20), (45)-(52), (65d), (66), (68), (69), (72), (73d), (74), (76), (77b)",
)


def hinge(regime: Regime, state: State, number: int) -> Expr:
    in_the_wall = [state[height] for height in regime.mechanism.hinges if height != 0]
    return in_the_wall[number] if number < len(in_the_wall) else oo


def pivot(regime: Regime, state: State) -> Expr:
    return [
        S(height) for height, velocity in regime.mechanism.corners if velocity == 0 and height != 1
    ][-1].xreplace(state)


_NUMBERS = {"thin": 1, "middle": 2, "thick": 3}
_regime = Quantity(
    "regime",
    "1 for a thin wall, 2 for a middle one, 3 for a thick one",
    at_least=1,
    at_most=3,
    integer=True,
)
_lower = Quantity(
    "lower_hinge",
    "height z / H of the lowest hinge circle above the base, infinite if there is none",
    at_least=0,
    may_be_infinite=True,
)
_upper = Quantity(
    "upper_hinge",
    "height z / H of a second hinge circle, infinite if there is none",
    at_least=0,
    may_be_infinite=True,
)
_pivot = Quantity(
    "pivot", "height z / H about which the highest moving part turns", at_least=0, at_most=1
)
mechanism = shell.kernel(
    "mechanism",
    """The regime in which the shell collapses, and the heights of its hinges.

    A thin wall (regime 1) fails near its foot and stays at rest above. In the middle regime (2),
    which a free base does not have, it bulges at one hinge and its top moves inwards. A thick
    wall (3) turns as a whole, with no hinge above the base. A clamped base is always a hinge too.
    """,
    [k, base],
    {
        _regime: given_k.across_regimes(lambda regime, _: S(_NUMBERS[regime.name])),
        _lower: given_k.across_regimes(lambda regime, state: hinge(regime, state, 0)),
        _upper: given_k.across_regimes(lambda regime, state: hinge(regime, state, 1)),
        _pivot: given_k.across_regimes(pivot),
    },
    accuracy=Accuracy(unguarded=MEASURED),
    source="(37), (43), (65b), (65c), (70), (73b), (73c), (76c)",
)


def velocity_in(regime: Regime, state: State) -> Expr:
    segments = regime.mechanism.segments
    kinks = [below for below, _ in pairwise(segments) if below.end in regime.mechanism.hinges]
    return by_height(
        [(s.end.xreplace(state), s.velocity.xreplace(state)) for s in [*kinks, segments[-1]]]
    )


_foot = base.select(
    {support: REGIMES[support, "thin"].mechanism.corners[0][1] for support in base.options}
)
_velocity = Quantity("v", "outward velocity, as a share of the greatest", at_least=-1, at_most=1)
velocity = shell.kernel(
    "velocity",
    """The shape in which the shell collapses: its outward velocity, with a peak of 1.

    At k = 0 the mechanism has shrunk to the base, and this is its limit at each height.
    """,
    [u, k, base],
    {
        _velocity: with_membrane(
            Piecewise((_foot, u <= 0), (0, True)), given_k.across_regimes(velocity_in)
        )
    },
    accuracy=Accuracy(peak_over=u, unguarded=MEASURED),
    satisfies=[Eq(stress_field(u, k, base).n * _velocity, abs(_velocity))],
    source="(34), (40), Fig. 9",
)

# The proofs are about the regimes. These checks are about the kernels that were made from them.
_field, _load = stress_field(u, k, base), collapse_load(k, base)
_every_regime = {k: (0, Rational(1, 10))}
for _over in ({k: (0, Rational(1, 100))}, _every_regime):
    shell.claim(
        f"For k up to {_over[k][1]}, the kernels agree: the stress field carries the collapse "
        "load, the hoop force is at its limit wherever the wall moves, and least_k inverts "
        "collapse_load.",
        _equilibrium(_field.m.diff(u).diff(u), _field.n),
        Eq(_field.n * velocity(u, k, base), abs(velocity(u, k, base))),
        Eq(collapse_load(least_k(_load, base), base), _load),
        over=_over,
        exact=False,
    )
_found = mechanism(k, base)
shell.claim(
    "In a thin wall with any strength in bending, the kernel's pivot is at rest, and the moment is "
    "at its limit at its lower hinge.",
    Eq(velocity(_found.pivot, k, base), 0),
    Eq(stress_field(_found.lower_hinge, k, base).m ** 2, 1),
    over={k.but(above=0): (0, Rational(1, 100))},
)
