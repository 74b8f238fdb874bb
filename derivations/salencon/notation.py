"""The four modules that the survey gives, and the notation that they share."""

from sympy import Expr, Symbol, cos, sin, tan

from formwright import Module, Quantity, named

from ..yield_theory import cos_phi, sin_phi

PAPER = (
    'J. Salençon, "Yield design: a survey of the theory", in Evaluation of Global Bearing '
    "Capacities of Structures, CISM Courses and Lectures 332"
)
UNSAFE = "An upper bound is not a safe design value: collapse may come at a lower load."

criteria = Module(
    "criteria",
    "Strength criteria and their support functions, for stresses, strain rates, velocity jumps "
    "and interfaces. Each is exact.",
    source=PAPER,
    premises=[
        "Tension, extension and opening are positive. Principal values may come in any order.",
        "A strength function f is at most zero for a stress that can be carried. Its support "
        "function is the greatest power that any such stress does on a given rate.",
        "A support function is infinite outside a cone of rates. A rate whose change of volume is "
        "within 2^-46 (1.4e-14) of its size from that on the cone's edge counts as on the edge.",
        "Materials and interfaces are isotropic.",
    ],
    leaves_out=[
        "Stiffness, hardening and any flow rule: the rates are virtual.",
        "Pore pressure, and any cap on the strength under all-round compression.",
    ],
)

truss = Module(
    "truss",
    "The exact extreme loads of a square truss with both diagonals, and what brittle bars cost it.",
    source=PAPER,
    premises=[
        "Six pinned bars form a square ABCD and its diagonals, which are not joined where they "
        "cross. A is held, and C is pulled along AC.",
        "Every bar has the same strength L, in tension and in compression.",
        "For the elastic results, every bar has the same axial stiffness EA and starts unstressed.",
    ],
    leaves_out=["Buckling, the weight of the bars and any change of shape."],
)

cut = Module(
    "cut",
    "Lower and upper bounds on the height at which a cut or a steep slope collapses under its "
    "own weight.",
    source=PAPER,
    premises=[
        "The cut is long, with a plane face and level ground above and below it.",
        "The soil is homogeneous, obeys Coulomb's criterion, tensile strength included, and is "
        "ductile enough to mobilise its strength everywhere at once.",
        "The stability number is gamma h / C at collapse. " + UNSAFE,
    ],
    leaves_out=[
        "Water, surcharge, earthquake, layers and the ends of the cut.",
        "Tension cracks. The lower bound uses no tension and still holds with them; the upper "
        "bounds are then far too high.",
        "Mechanisms that pass below the toe, which govern flatter slopes with little friction.",
        "The upper bound 3.817 of (6.6), which is cited without its velocity field.",
    ],
)

punch = Module(
    "punch",
    "Lower and upper bounds on the pressure that a rigid strip can put on a weightless half-space.",
    source=PAPER,
    premises=[
        "The strip is long, and its load is vertical and central. It may be rough or smooth.",
        "The ground is level and homogeneous, and obeys Coulomb's criterion or Tresca's. "
        "A uniform surcharge may act beside the strip.",
        UNSAFE,
    ],
    leaves_out=[
        "The weight of the soil, and so the factor N gamma. With no friction it does no work.",
        "Shape, depth, inclination, eccentricity, water and settlement.",
        "The extension of Prandtl's stress field to the whole half-space, which would prove his "
        "upper bound exact.",
    ],
)

cohesion = Quantity("cohesion", "cohesion", "stress", at_least=0, typical=20, symbol="C")

# In proofs, symbols stand in for the friction angle in radians and for its functions.
phi = Symbol("varphi", positive=True)
sine = Quantity("sine", "sin(phi)", above=0, below=1, symbol=r"\sin(\varphi)")
cosine = Quantity("cosine", "cos(phi)", above=0, below=1, symbol=r"\cos(\varphi)")
tangent = Quantity("tangent", "tan(phi)", above=0, symbol=r"\tan(\varphi)")

# tan(45 + phi / 2), in a form that keeps its digits towards 90 degrees.
root_k_passive = named("root_k_passive", (1 + sin_phi) / cos_phi, r"\sqrt{K_p}")


def at_angle(expression: Expr, angle: Expr = phi) -> Expr:
    """Put the functions of an angle in place of their stand-ins."""
    return expression.subs({sine: sin(angle), cosine: cos(angle), tangent: tan(angle), phi: angle})
