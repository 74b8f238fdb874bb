"""The six-bar truss: its extreme loads from both sides, and its elastic response."""

from sympy import Abs, Eq, Expr, Matrix, Max, Min, Symbol, solve, sqrt, symbols

from formwright import Quantity, named, regimes

from ..solving import only
from ..yield_theory import kinematic_bound, support
from .notation import truss

strength = Quantity(
    "strength", "strength of each bar", "force", above=0, typical=100, symbol="L"
)  # fmt: skip
load = Quantity("load", "pull on joint C along AC", "force", typical=160, symbol="Q")

JOINTS = {"A": Matrix([0, 0]), "B": Matrix([1, 0]), "C": Matrix([1, 1]), "D": Matrix([0, 1])}
FORCES = dict(zip(["AB", "BC", "CD", "DA", "AC", "BD"], symbols("N_1:7", real=True), strict=True))
SPANS = {bar: JOINTS[bar[1]] - JOINTS[bar[0]] for bar in FORCES}
side, along, across = FORCES["AB"], FORCES["AC"], FORCES["BD"]

# --- Equilibrium, by virtual work: A is held, and B is kept from turning about it ---

VELOCITIES = {"A": Matrix([0, 0]), "B": Matrix([Symbol("u_B"), 0])} | {
    joint: Matrix(symbols(f"u_{joint} v_{joint}")) for joint in "CD"
}
freedoms = [part for velocity in VELOCITIES.values() for part in velocity if part != 0]
stretching = {
    bar: (VELOCITIES[bar[1]] - VELOCITIES[bar[0]]).dot(span.normalized())
    for bar, span in SPANS.items()
}
external_power = load * VELOCITIES["C"].dot(SPANS["AC"].normalized())
_imbalance = sum(FORCES[bar] * stretching[bar] for bar in FORCES) - external_power
equilibrium = [_imbalance.diff(freedom) for freedom in freedoms]
_others = [force for force in FORCES.values() if force != side]
forces = {side: side} | only(solve(equilibrium, _others, dict=True))


def state(*conditions: Expr) -> dict[Symbol, Expr]:
    """The load and the forces in equilibrium for which two expressions vanish."""
    unknowns = [load, *FORCES.values()]
    return dict(only(solve([*equilibrium, *conditions], unknowns, dict=True)))


truss.step(
    "Equilibrium",
    "The joints give five equations for six forces, so the force in the sides is left free.",
    [(force, value) for force, value in forces.items() if force != side],
    source="(2.2)",
)

# --- The extreme loads ---

collapse = state(along - strength, across + strength)
lower_bound = collapse[load]

_sides = [stretching[bar] for bar in ("AB", "BC", "CD", "DA")]
mechanism = only(solve([*_sides, Symbol("u_C") - 1], freedoms, dict=True))
resisting_power = sum(
    support(limit * rate.subs(mechanism) for limit in (strength, -strength))
    for rate in stretching.values()
)
upper_bound = kinematic_bound(resisting_power, external_power.subs(mechanism), load)

truss.step(
    "The extreme loads",
    "From inside: one diagonal at its strength in tension and the other in compression leave the "
    "sides within theirs. From outside: the square shears with its sides rigid, and only the "
    "diagonals resist. The bounds meet, and reversing every sign gives the extreme push.",
    [(force, collapse[force]) for force in (side, along, across)],
    [(Symbol("P_{mr}"), resisting_power), (Symbol("P_e"), external_power.subs(mechanism))],
    (Symbol("Q^+"), upper_bound),
    source="(2.3), (2.4)",
)
truss.claim(
    "The forces at collapse are within strength, and carry the load that the mechanism allows.",
    *(Abs(collapse[force]) <= strength for force in FORCES.values()),
    Eq(lower_bound, upper_bound),
    source="(2.3)",
)

# --- Elastic bars ---

_energy: Expr = sum(forces[FORCES[bar]] ** 2 * span.norm() for bar, span in SPANS.items())
_compatible = only(solve(_energy.diff(side), side))
elastic = {force: value.subs(side, _compatible).simplify() for force, value in forces.items()}
first_failure = only(solve(elastic[along] - strength, load))
# With AC gone the truss is statically determinate, and BD is the first of the rest to give way.
broken = state(along, across + strength)

truss.step(
    "Elastic and brittle bars",
    "Elastic bars share the load so that their complementary energy is least. The loaded diagonal "
    "reaches its strength first. If it is ductile, the others take what is added, up to the "
    "extreme load. If it is brittle, it breaks, and what is left carries less than the load "
    "already there.",
    [(force, elastic[force]) for force in (side, along, across)],
    [(Symbol("Q_{brittle}"), first_failure), (Symbol("Q_{left}"), broken[load])],
    source="Figure 4",
)
truss.claim(
    "No bar reaches its strength before the loaded diagonal, and the truss without that diagonal "
    "cannot carry the load that broke it.",
    *(Abs(value.subs(load, first_failure)) <= strength for value in elastic.values()),
    Eq(forces[across].subs(side, only(solve(forces[along], side))), -load),
    broken[load] <= first_failure,
    source="Figure 4",
)

extreme_loads = truss.kernel(
    "extreme_loads",
    """The greatest push and pull that the truss can carry. They are exact.

    Ductile bars reach them. Brittle ones need not: see brittle_load.
    """,
    [strength],
    {
        Quantity("least", "extreme push, which is negative", "force", symbol="Q^-"): -lower_bound,
        Quantity("greatest", "extreme pull", "force", symbol="Q^+"): lower_bound,
    },
    source="(2.3)",
)
brittle_load = truss.kernel(
    "brittle_load",
    "The pull that breaks the truss if its bars are elastic and brittle in tension. It is exact.",
    [strength],
    {load.but(meaning="pull at failure", above=0): first_failure},
    source="Figure 4",
)

_loaded = named(
    "loaded_diagonal", Max(-strength, Min(strength, load / sqrt(2)), evaluate=False), "N_5"
)
_crossing = named("cross_diagonal", _loaded - load, "N_6")
_n1 = Quantity("side", "force in each side", "force", symbol="N_1")
_n5 = Quantity("loaded_diagonal", "force in AC", "force", symbol="N_5")
_n6 = Quantity("cross_diagonal", "force in BD", "force", symbol="N_6")
bar_forces = truss.kernel(
    "bar_forces",
    """The exact forces in elastic and perfectly plastic bars, as the load grows from zero.

    Tension is positive.
    """,
    [load.but(at_least=-upper_bound, at_most=upper_bound, why="the extreme loads"), strength],
    {_n1: -_crossing / sqrt(2), _n5: _loaded, _n6: _crossing},
    satisfies=[Eq(_n5, forces[along].subs(side, _n1)), Eq(_n6, forces[across].subs(side, _n1))],
    source="Figure 4",
)
_found = bar_forces(load, strength)
_yielded = only(solve(forces[along] - strength * Abs(load) / load, side))
_side = regimes({"elastic": (Abs(load) <= first_failure, _compatible), "yielded": (True, _yielded)})
truss.claim(
    "The kernel's forces are the elastic ones until AC yields, and then those with AC at its "
    "strength. Its extreme loads are those of the mechanism.",
    *(
        Eq(value, forces[force].subs(side, _side))
        for force, value in zip((side, along, across), vars(_found).values(), strict=True)
    ),
    Eq(extreme_loads(strength).least, -upper_bound),
    Eq(extreme_loads(strength).greatest, upper_bound),
    over={load: (-upper_bound, upper_bound)},
)
