"""The three interfaces: smooth, with Tresca's friction and with Coulomb's. None takes tension."""

from sympy import Abs, Eq, Equivalent, Expr, Implies, Max, Piecewise, Symbol, oo, rad, solve, sqrt

from formwright import Accuracy, Quantity, regimes

from ..solving import only
from ..yield_theory import cos_phi, dualise, phi_deg, sin_phi, tan_phi
from .notation import at_angle, cohesion, criteria, tangent
from .strength import f
from .support_kernels import EDGE, EDGE_RULE, jump, opening, per_area, slip

normal_stress = Quantity(
    "normal_stress", "normal stress, positive in tension", "stress", typical=-50, symbol=r"\sigma"
)
shear_stress = Quantity(
    "shear_stress", "shear stress, of either sign", "stress", typical=10, symbol=r"\tau"
)
adhesion = cohesion.but(name="adhesion", meaning="shear strength of the interface", symbol="C_i")
friction = phi_deg.but(meaning="angle of friction of the interface")

# Shear does most work when it is parallel to the slip, so both may be taken as positive.
SHEAR_LIMITS = {
    "smooth": shear_stress,
    "tresca": shear_stress - adhesion,
    "coulomb": shear_stress + normal_stress * tangent,
}
DUALITIES = {
    name: dualise(
        normal_stress * opening + shear_stress * slip,
        [limit, normal_stress],
        [normal_stress, shear_stress],
    )
    for name, limit in SHEAR_LIMITS.items()
}
LEAST_OPENINGS = {
    name: only(solve(duality.multipliers[1], opening)) for name, duality in DUALITIES.items()
}

criteria.step(
    "Interfaces",
    "An interface takes no tension, and limits its shear stress in one of three ways: smooth, "
    "Tresca's and Coulomb's, in that order below. The power is again a constant plus multiples of "
    "the two limits. The multiple of the normal stress must not be negative, which sets the least "
    "opening. With tension positive, friction grows as the normal stress falls.",
    *(
        [limit <= 0, opening >= LEAST_OPENINGS[name], (Symbol("pi"), DUALITIES[name].value)]
        for name, limit in SHEAR_LIMITS.items()
    ),
    source="(5.26)-(5.31)",
)

_shear = Abs(shear_stress)
_smooth = Max(normal_stress, _shear, evaluate=False)
_strengths = {
    "smooth": _smooth,
    "tresca": Max(normal_stress, _shear - adhesion, evaluate=False),
    # With friction, the limit on shear rules out tension by itself. With none, it does not.
    "coulomb": regimes(
        {
            "smooth": (Eq(phi_deg, 0), _smooth),
            "rough": (True, _shear + normal_stress * tan_phi),
        }
    ),
}
_parameters = {"smooth": [], "tresca": [adhesion], "coulomb": [friction]}
_titles = {
    "smooth": "a smooth interface",
    "tresca": "an interface with Tresca's friction",
    "coulomb": "an interface with Coulomb's dry friction",
}


def _declare(name: str, number: int) -> None:
    duality, parameters, is_dry = DUALITIES[name], _parameters[name], name == "coulomb"
    strength = criteria.kernel(
        f"{name}_interface_strength",
        f"The strength function of {_titles[name]}, which takes no tension.\n\n"
        "Tension is positive. The stress can be carried if this is at most zero.",
        [normal_stress, shear_stress, *parameters],
        {f: _strengths[name]},
        accuracy=Accuracy(scale={f: _shear + Abs(normal_stress) * tan_phi} if is_dry else {}),
        source=f"(5.{number})",
    )
    outside, _ = jump.edge_tests(sin_phi, cos_phi) if is_dry else jump.edge_tests()
    value = duality.value.subs(slip, Abs(slip))
    support = criteria.kernel(
        f"{name}_interface_support",
        f"The support function of {_titles[name]}.\n\nIt is infinite unless the opening is at "
        f"least {'tan(phi) times the slip' if is_dry else 'zero'}. {EDGE_RULE}",
        [opening, slip, *parameters],
        {per_area: regimes({"outside the cone": (outside, oo), "inside": (True, value)})},
        source=f"(5.{number + 1})",
    )
    criteria.claim(
        f"For {_titles[name]}, the power is the support function plus multiples of the two "
        "limits, the corner meets both, and the multiples are the slip and the spare opening.",
        *duality.conditions,
        Eq(duality.multipliers[0], slip),
        Eq(duality.multipliers[1], opening - LEAST_OPENINGS[name]),
        source=f"(5.{number + 1})",
    )

    def plain(expression: Expr) -> Expr:
        return at_angle(expression, rad(phi_deg)).subs({slip: Abs(slip), shear_stress: _shear})

    least, limit = plain(LEAST_OPENINGS[name]), plain(SHEAR_LIMITS[name])
    limits = Max(normal_stress, limit)
    found, speed = support(opening, slip, *parameters), sqrt(opening**2 + slip**2)
    edge = sin_phi if is_dry else 0
    criteria.claim(
        f"The kernels for {_titles[name]} give its limits, and its support function from the least "
        "opening up. Below that it is infinite, once the opening is short of the edge of the cone "
        "by more than the margin for rounding.",
        Eq(
            strength(*strength.inputs),
            Piecewise((limit, phi_deg > 0), (limits, True)) if is_dry else limits,
        ),
        Implies(opening >= least, Eq(found, plain(duality.value))),
        Equivalent(opening < least, opening < edge * speed),
        Equivalent(opening < (edge - EDGE) * speed, Eq(found, oo)),
    )


for _name, _number in zip(SHEAR_LIMITS, (26, 28, 30), strict=True):
    _declare(_name, _number)

criteria.claim(
    "With no friction, Coulomb's interface is the smooth one.",
    *(
        Eq(
            criteria.kernels[f"coulomb_interface_{kind}"](*given, 0),
            criteria.kernels[f"smooth_interface_{kind}"](*given),
        )
        for kind, given in [
            ("strength", (normal_stress, shear_stress)),
            ("support", (opening, slip)),
        ]
    ),
)
