"""The functions of the punch module: the pressure under the strip, by each bound."""

from sympy import Eq, Expr, exp, pi, rad, tan

from formwright import Quantity, named

from ..yield_theory import k_passive, phi_deg, tan_phi
from . import blocks
from . import prandtl as mechanism
from .blocks import surcharge
from .notation import UNSAFE, at_angle, cohesion, phi, punch, root_k_passive

friction = phi_deg.but(at_most=85, why="Nq is already above 10^18 there")
upper = Quantity(
    "pressure", "upper bound on the mean pressure at collapse", "stress", at_least=0, symbol="q"
)
lower = upper.but(meaning="lower bound on the mean pressure at collapse")
EXACT = "For a weightless soil the bound is known to be exact, which is not proved here."

_factor = named("n_q", k_passive * exp(pi * tan_phi), "N_q")
_n_q = Quantity("n_q", "factor on the surcharge", at_least=1, symbol="N_q")
_n_c = Quantity("n_c", "factor on the cohesion", above=0, symbol="N_c")
bearing_factors = punch.kernel(
    "bearing_factors",
    f"""The factors Nq and Nc of Prandtl's upper bound, q = Nq surcharge + Nc cohesion.

    With no friction they are 1 and 2 + pi. {EXACT}
    """,
    [friction],
    {_n_q: _factor, _n_c: (_factor - 1) / tan_phi},
    source="Figure 15",
)

punch.step(
    "The bearing factors",
    "The powers add up to Nc C + Nq q0. With no friction Nc is 0 / 0, and the kernel gives its limit.",
    [(_factor, _factor.value), (_n_c, bearing_factors.outputs[_n_c])],
    (k_passive, tan(pi / 4 + phi / 2) ** 2),
    source="Figure 15",
)

_factors = bearing_factors(phi_deg)
prandtl = punch.kernel(
    "prandtl",
    f"""An upper bound on the pressure under a strip, from Prandtl's mechanism.

    {EXACT} It has no factor of safety in it.
    """,
    [cohesion, friction, surcharge],
    {upper: _factors.n_c * cohesion + _factors.n_q * surcharge},
    defaults={friction: 0, surcharge: 0},
    source="Figure 15",
)
lower_bound = punch.kernel(
    "lower_bound",
    """A lower bound on the pressure under a strip, from a stress field in three zones.

    With no friction it is 4 C plus the surcharge.
    """,
    [cohesion, phi_deg, surcharge],
    {lower: 2 * cohesion * root_k_passive * (1 + k_passive) + surcharge * k_passive**2},
    defaults={phi_deg: 0, surcharge: 0},
    source="(3.9)",
)
sliding_blocks = punch.kernel(
    "sliding_blocks",
    f"""An upper bound on the pressure under a strip with no friction, from five sliding triangles.

    It is 4 sqrt(2) C plus the surcharge. {UNSAFE}
    """,
    [cohesion, surcharge],
    {upper: blocks.best_triangles},
    defaults={surcharge: 0},
    source="Figure 12",
)
slip_circle = punch.kernel(
    "slip_circle",
    f"""An upper bound on the pressure under a strip with no friction, from a turning block.

    It is 5.52 C plus the surcharge. {UNSAFE}
    """,
    [cohesion, surcharge],
    {upper: blocks.circle_factor * cohesion + surcharge},
    defaults={surcharge: 0},
    source="Figure 12",
)


def _in_degrees(expression: Expr) -> Expr:
    return at_angle(expression, rad(phi_deg))


_soil = (cohesion, phi_deg, surcharge)
punch.claim(
    "The kernels are the derived bounds.",
    *(
        Eq(found, derived)
        for found, derived in [
            (prandtl(*_soil), _in_degrees(mechanism.upper_bound)),
            (lower_bound(*_soil), _in_degrees(blocks.lower_bound)),
            (
                slip_circle(cohesion, surcharge),
                blocks.circle.xreplace({blocks.half_angle: blocks.best_half_angle}),
            ),
        ]
    ),
    over={phi_deg: (0, 85)},
)
punch.claim(
    "The lower bound never exceeds Prandtl's, which with no friction is below both of the others.",
    lower_bound(*_soil) <= prandtl(*_soil),
    mechanism.tresca_factor <= blocks.circle_factor,
    mechanism.tresca_factor <= blocks.best_triangles.diff(cohesion),
    over={phi_deg: (0, 85)},
)
