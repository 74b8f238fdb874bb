"""A vertical cut in use: its critical height, and its check by limit state design."""

from sympy import Eq, Min, Symbol, atan, deg, rad, solve, tan

from formwright import Accuracy, Quantity, named

from ..solving import only
from ..yield_theory import phi_deg, tan_phi, unit_weight
from .cut_kernels import MEASURED, friction, log_spiral, lower_bound
from .notation import UNSAFE, cohesion, cut
from .three_zones import height, in_number, number
from .wedge import (
    alpha,
    best_alpha,
    best_beta,
    beta,
    external_power,
    lean,
    resisting_power,
    upper_bound,
)

# The unit weight at collapse over the given one. Every mechanism's resistance is proportional to
# C and its load effect to gamma h, so this is also the least of their ratios.
ratio = in_number(unit_weight) / unit_weight
height_at_collapse = only(solve(ratio - 1, height))

critical_height = cut.kernel(
    "critical_height",
    f"""Bounds on the height at which a vertical cut collapses under its own weight.

    The true height lies between them. Neither has a factor of safety in it. {UNSAFE}
    """,
    [cohesion, unit_weight, friction],
    {
        Quantity(
            "lower", "lower bound, from the three zones", "length", at_least=0, symbol="h^-"
        ): height_at_collapse.subs(number, lower_bound(phi_deg)),
        Quantity(
            "upper", "upper bound, from the log-spiral", "length", at_least=0, symbol="h^+"
        ): height_at_collapse.subs(number, log_spiral(phi_deg).stability_number),
    },
    accuracy=Accuracy(unguarded=MEASURED),
    source="(4.3), (6.15)",
)

weight_factor, cohesion_factor, friction_factor = (
    Quantity(f"{name}_factor", f"partial factor that {does}", at_least=1, typical=value, symbol=tex)
    for name, does, value, tex in [
        ("weight", "multiplies the unit weight", "1.1", r"\Gamma_\gamma"),
        ("cohesion", "divides the cohesion", "1.4", r"\Gamma_C"),
        ("friction", "divides tan(phi)", "1.25", r"\Gamma_\varphi"),
    ]
)
DESIGN_VALUES = {unit_weight: weight_factor * unit_weight, cohesion: cohesion / cohesion_factor}
design_phi = named("design_phi_deg", deg(atan(tan_phi / friction_factor)), r"\varphi_d^\circ")
# With a factor of 1, rounding could take the angle just past the end of the spiral's range.
_no_steeper = Min(design_phi, phi_deg)
coefficient = ratio.xreplace(DESIGN_VALUES)

method_coefficient = cut.kernel(
    "method_coefficient",
    """Bounds on the design resistance of a vertical cut over the design effect of its weight.

    The cut passes if the lower bound reaches the value that your code asks for, 1 at the least.
    It surely fails if the upper bound does not. An upper bound is not a safe design value: that it
    is large proves nothing. No code's factors are built in.
    """,
    [height, cohesion, unit_weight, friction, weight_factor, cohesion_factor, friction_factor],
    {
        Quantity(
            "lower", "lower bound, from the three zones", at_least=0, symbol=r"\Gamma_s^-"
        ): coefficient.subs(number, lower_bound(design_phi)),
        Quantity(
            "upper", "upper bound, from the log-spiral", at_least=0, symbol=r"\Gamma_s^+"
        ): coefficient.subs(number, log_spiral(_no_steeper).stability_number),
    },
    accuracy=Accuracy(unguarded=MEASURED),
    source="(7.1), (7.2)",
)

cut.step(
    "Limit state design",
    "Partial factors multiply the weight and divide the cohesion and tan(phi). For any mechanism "
    "the design resistance is the resisting power with the design strengths, and the design "
    "effect is the power of the design weight. The method coefficient is the least ratio of the "
    "two, so a bound on N at the design friction angle gives a bound of the same kind on it.",
    (design_phi, design_phi.value),
    (Symbol("Gamma_s"), coefficient),
    source="(7.1), (7.2)",
)
_wedge = (resisting_power / external_power).subs({beta: best_beta, alpha: best_alpha}).subs(lean, 0)
cut.claim(
    "For the best wedge, the coefficient is the design resistance over the design effect; and the "
    "design angle has the factored tangent.",
    Eq(coefficient.subs(number, upper_bound.subs(lean, 0)), _wedge.xreplace(DESIGN_VALUES)),
    Eq(tan(rad(design_phi.value)) * friction_factor, tan(rad(phi_deg))),
    source="(7.2)",
)
cut.claim(
    "The factors on weight and cohesion both work against the cut, in proportion.",
    Eq(coefficient * weight_factor * cohesion_factor, ratio),
    source="(7.2)",
)

_factors = (weight_factor, cohesion_factor, friction_factor)
_soil = (DESIGN_VALUES[cohesion], DESIGN_VALUES[unit_weight], design_phi)
_heights = critical_height(*_soil)
_ratios = method_coefficient(height, cohesion, unit_weight, phi_deg, *_factors)
cut.claim(
    "Each bound on the coefficient is that on the critical height of the design soil, over the "
    "height; and that height has the stability number of its bound.",
    Eq(_ratios.lower * height, _heights.lower),
    Eq(_ratios.upper * height, _heights.upper),
    Eq(_heights.lower * _soil[1] / _soil[0], lower_bound(design_phi)),
    over={phi_deg: (0, 60)},
    exact=False,
)
