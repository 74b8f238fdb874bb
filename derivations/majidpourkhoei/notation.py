"""The module that the paper gives, and its notation."""

from sympy import Rational

from formwright import Choice, Module, Quantity

PAPER = (
    'A. Majidpourkhoei, "Calculation of the new gravity wall composed of three flat slabs by the '
    'equations of bending theory of shells", Indian Journal of Science and Technology'
)

wall = Module(
    "wall",
    "Elastic bending of slabs and cylindrical shells under a pressure that is linear in depth.",
    source=PAPER,
    premises=[
        "Each member is thin, linearly elastic and of one thickness, and bends in one direction.",
        "A shell is a circular cylinder whose hoop force is fully resisted, as in a closed ring.",
        "A foundation has a spring and a shear layer. It pulls as well as it pushes, and it ends "
        "where the member does.",
        "The depth y runs down from the top. Deflection is positive along the load, the moment is "
        "-D w'' and the shear is its derivative, -D w'''.",
    ],
    leaves_out=[
        "Axial force, shear deformation, buckling, cracking, creep and temperature.",
        "Sliding, overturning, settlement and bearing failure of the wall as a whole.",
        "The earth pressure itself, which is an input and does not change as the wall deflects.",
    ],
)

SUPPORTS = ["pinned", "clamped", "free"]
top = Choice("top", "support at y = 0", SUPPORTS)
base = Choice("base", "support at y = span", SUPPORTS)
held_base = Choice("base", "support of the lower edge; pinned is a hinge", ["clamped", "pinned"])

span = Quantity("span", "length from top to base", "length", above=0, typical=6, symbol="b")
height = span.but(name="height", meaning="height of the wall")
y = Quantity(
    "y", "distance down from the top", "length", at_least=0, at_most=span, typical=2, downward=True
)
rigidity = Quantity(
    "rigidity", "flexural rigidity per unit width, E h^3 / (12 (1 - nu^2))", "force*length",
    above=0, typical=70000, symbol="D",
)  # fmt: skip
load_base = Quantity("load_base", "pressure at the base", "stress", typical=36, symbol="q_0")
pressure = load_base.but(at_least=0)
load_top = Quantity("load_top", "pressure at the top", "stress", typical=5, symbol="q_t")
spring = Quantity(
    "spring", "pressure per unit deflection: E h / R^2 for a shell, plus any subgrade modulus",
    "force/length^3", at_least=0, typical=20000, symbol="K",
)  # fmt: skip
hoop_spring = spring.but(meaning="hoop stiffness of the shell, E h / R^2, or 0 for a flat slab")
shear_layer = Quantity(
    "shear_layer", "stiffness of the foundation's shear layer", "force/length",
    at_least=0, typical=10000, symbol="K_s",
)  # fmt: skip

modulus = Quantity("modulus", "Young's modulus", "stress", above=0, typical=30000000, symbol="E")
poisson = Quantity(
    "poisson", "Poisson's ratio", above=-1, at_most=Rational(1, 2), typical="0.2", symbol=r"\nu"
)
radius = Quantity(
    "radius", "radius of the shell's middle surface", "length", above=0, typical=20, symbol="R"
)
thickness = Quantity("thickness", "thickness", "length", above=0, typical="0.3", symbol="h")
shell_thickness = thickness.but(
    meaning="thickness of the shell, which the theory takes as small beside the radius",
    below=2 * radius,
    why="a thicker shell would have no inside",
)

deflection = Quantity("deflection", "deflection, positive along the load", "length", symbol="w")
slope = Quantity("slope", "derivative of the deflection, in radians", symbol=r"\theta")
moment = Quantity(
    "moment", "bending moment per unit width, negative with the loaded face in tension",
    "force*length/length", symbol="M",
)  # fmt: skip
shear = Quantity(
    "shear", "shear force per unit width, the derivative of the moment", "force/length", symbol="V"
)
FIELDS = (deflection, slope, moment, shear)
base_moment = moment.but(name="base_moment", meaning="bending moment at the base", symbol="M_0")
width = Quantity("width", "width of the base", "length", above=0, typical=4, symbol="b_1")
