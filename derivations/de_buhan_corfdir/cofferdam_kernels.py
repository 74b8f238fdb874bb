"""The functions of the cofferdam module: check a cell, or size its height or its interlocks."""

from sympy import Eq, Expr, Max, Symbol

from formwright import Accuracy, Quantity, named

from ..yield_theory import phi_deg, unit_weight
from .equilibrium import k_of_wall
from .fill import safety_factor as bound
from .inversion import Known
from .notation import base, cofferdam, f, height, hoop_strength, k, moment_strength, radius
from .optimum import Regime, State
from .shell_kernels import MEASURED, collapse_load

fill_weight = unit_weight.but(meaning="unit weight of the dry fill")
fill_friction = phi_deg.but(meaning="angle of internal friction of the fill")
safety_factor = Quantity(
    "safety_factor",
    "lower bound on the factor by which the fill's weight could grow",
    above=0,
    symbol="F",
)
target = safety_factor.but(meaning="safety factor to be reached", typical=2)

_k = named("k", k_of_wall)
_f = named("f", collapse_load(_k, base))
stability = cofferdam.kernel(
    "stability",
    """A lower bound on the safety of a dry cell against bursting under the weight of its fill.

    The safety factor is Kp f N0 / (gamma H R), where N0 is the strength of the interlocks.
    Sliding, overturning and water are not covered.
    """,
    [height, radius, fill_weight, fill_friction, hoop_strength, moment_strength, base],
    {k: _k, f: _f, safety_factor: bound.subs(f, _f)},
    accuracy=Accuracy(unguarded=MEASURED),
    source="(61)-(63)",
)


def size_for_target(size: Symbol, power: int, symbol: str) -> tuple[Expr, Expr]:
    """The size as a membrane would need it, and as the wall with its bending strength does.

    The size is the membrane's times ``f**power``. It also enters k, but k times some power of f
    does not depend on it, and that fixes the state of the wall.
    """
    membrane = named(f"membrane_{size}", size * (bound.subs(f, 1) / target) ** power, symbol)
    needed = membrane * f**power
    cofferdam.claim(
        f"The {str(size).replace('_', ' ')} that is found gives the safety factor.",
        Eq(bound.subs(size, needed), target),
    )
    value, rest = k_of_wall.subs(size, needed).as_independent(f)
    known = Known(k / rest, named("membrane_k", value, "k_0"))
    cofferdam.step(
        f"The {str(size).replace('_', ' ')} for a safety factor",
        "It is the membrane's, corrected by a power of f. It enters k too, but this product of k "
        "and f is known without it, and grows along the curve of f against k.",
        [(membrane, membrane.value), (size, needed), (known.measure, value)],
    )

    def in_regime(regime: Regime, state: State) -> Expr:
        found = membrane * state[f] ** power
        # On a clamped base f has no ceiling, so bending alone may be more than enough.
        unbounded = regime.name == "thick" and regime.at(f).has(k) and power < 0
        return Max(found, 0, evaluate=False) if unbounded else found

    return membrane, known.across_regimes(in_regime)


_, _height = size_for_target(height, 1, "H_0")
critical_height = cofferdam.kernel(
    "critical_height",
    """The height at which the lower bound on the safety of a cell falls to the safety factor.

    A lower cell is safer. Sliding, overturning and water are not covered.
    """,
    [radius, fill_weight, fill_friction, hoop_strength, moment_strength, base, target],
    {height: _height},
    defaults={target: 1},
    satisfies=[Eq(stability(*stability.inputs).safety_factor, target)],
    accuracy=Accuracy(unguarded=MEASURED),
    source="(63)",
)

_membrane_strength, _strength = size_for_target(hoop_strength, -1, r"N_{\mathrm{m}}")
_required = hoop_strength.but(at_least=0)
required_hoop_strength = cofferdam.kernel(
    "required_hoop_strength",
    """The least strength of the interlocks that gives a cell the safety factor.

    It is 0 if the base is clamped and the piles would stand as cantilevers, with no hoop force.
    Sliding, overturning and water are not covered.
    """,
    [height, radius, fill_weight, fill_friction, moment_strength, base, target],
    {_required: _strength},
    accuracy=Accuracy(scale={_required: _membrane_strength}, unguarded=MEASURED),
    source="(63)",
)

_cell = (radius, fill_weight, fill_friction)
_tall = critical_height(*_cell, hoop_strength, moment_strength, base, target)
for _most in (10**3, 10**6):
    cofferdam.claim(
        f"For M0 up to {_most}, a cell of critical height has the safety factor, and needs the "
        "hoop strength that it has.",
        Eq(stability(_tall, *_cell, hoop_strength, moment_strength, base).safety_factor, target),
        Eq(required_hoop_strength(_tall, *_cell, moment_strength, base, target), hoop_strength),
        over={moment_strength: (0, _most), phi_deg: (20, 40)},
        exact=False,
    )
