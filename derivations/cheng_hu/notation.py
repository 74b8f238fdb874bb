"""The module that the paper gives, and its notation."""

from sympy import Rational, Symbol, symbols

from formwright import Module, Quantity, named

from ..yield_theory import cos_phi, sin_phi
from ..yield_theory import unit_weight as _unit_weight

PAPER = (
    'Y. M. Cheng and Y. Y. Hu, "Active earth pressure on circular shaft lining obtained by '
    'simplified slip line solution with general tangential stress coefficient" (2005)'
)

shaft = Module(
    "shaft",
    "Active earth pressure on the lining of a circular shaft, with arching.",
    source=PAPER,
    premises=[
        "The soil is uniform, obeys Mohr-Coulomb, and has a level surface under a uniform "
        "surcharge.",
        "The lining is smooth, and has moved inwards enough for the soil to reach the active "
        "state.",
        "Slip lines are straight, and the hoop stress is a fixed share of the vertical stress.",
        "Compression is positive.",
    ],
    leaves_out=[
        "Groundwater, layers, wall friction, and any load that is not the same all round.",
        "Cracking: a negative pressure is a pull that real soil will not keep up.",
        "Full equilibrium. It is enforced along one family of slip lines only, so the result is an "
        "approximation, neither a lower nor an upper bound.",
    ],
)

tan_mu = named("tan_mu", cos_phi / (1 + sin_phi), "T")
k_active = named("k_active", tan_mu**2, "K_a")

depth = Quantity(
    "depth", "depth below the surface", "length", at_least=0, typical=10, symbol="z", downward=True
)
radius = Quantity("radius", "radius of the shaft", "length", above=0, typical=3, symbol="r_0")
depth_ratio = Quantity(
    "depth_ratio",
    "depth over the radius of the shaft",
    at_least=0,
    typical=2,
    symbol="Z",
    downward=True,
)
unit_weight = _unit_weight.but(at_least=0, typical=19)
cohesion = Quantity(
    "cohesion", "cohesion of the soil", "stress", at_least=0, typical=10, symbol="c"
)
surcharge = Quantity(
    "surcharge", "uniform load on the surface", "stress", at_least=0, typical=20, symbol="q_0"
)
hoop_ratio = Quantity(
    "hoop_ratio",
    "hoop stress over vertical stress, by default at rest, 1 - sin(phi)",
    above=0,
    at_least=k_active,
    at_most=1,
    slack=Rational(1, 2**50),  # any formula for Ka comes within a few roundings of numbers near 1
    why="k_active is Ka, and the hoop stress lies between the radial and the vertical stress",
    typical="0.6",
    symbol=r"\lambda",
)
at_rest = 1 - sin_phi

# Every function of phi is rational in T = tan(45 degrees - phi / 2), and Ka is its square.
T = Quantity("T", "tan(45 degrees - phi / 2)", above=0, below=1)
SINE, COSINE = (1 - T**2) / (1 + T**2), 2 * T / (1 + T**2)

eta = Quantity("eta", "exponent of the decay of stress towards the shaft", above=0)
lam = Symbol("lambda", positive=True)
R, R_b, Z, C, Q_0 = symbols("R R_b Z C Q_0", positive=True)
