"""The two modules that the paper gives, and its notation."""

from sympy import symbols

from formwright import Choice, Module, Quantity

PAPER = (
    'P. de Buhan and A. Corfdir, "Limit design of axisymmetric shells with application to '
    'cellular cofferdams", Journal of Engineering Mechanics 122 (1996)'
)

shell = Module(
    "shell",
    "Exact collapse of a cylindrical shell under a pressure that grows linearly with depth.",
    source=PAPER,
    premises=[
        "The shell is a circular cylinder with a free top, loaded from inside by a pressure that "
        "is zero at the top and P at the base.",
        "The hoop force is limited to N0 and the bending moment to M0, each regardless of the "
        "other.",
        "The shell is ductile enough to reach both limits wherever the collapse calls for them.",
    ],
    leaves_out=[
        "Axial force, friction on the wall and any limit on shear.",
        "Buckling, elastic deformation and any change of shape before collapse.",
    ],
)

cofferdam = Module(
    "cofferdam",
    "A lower bound on the stability of a dry circular cell against bursting under its own weight.",
    source=PAPER,
    premises=[
        "One circular cell of sheet piles stands on rigid rock, full of dry fill with no cohesion.",
        "The hoop strength N0 is that of the interlocks, as found by pulling two piles apart. "
        "It is usually far less than that of the steel between them.",
        "The wall behaves as the shell module assumes, and the fill obeys Mohr-Coulomb.",
    ],
    leaves_out=[
        "Sliding, overturning, tilting and failure of the foundation.",
        "Water, inside or outside the cell, and any surcharge or lateral load.",
        "Friction between fill and wall, which could only raise the bound.",
        "Pressures above the active one, from placing or compacting the fill: the bound is on "
        "collapse, not on the force in the interlocks in service.",
    ],
)

base = Choice("base", "support of the lower edge", ["free", "simply_supported", "clamped"])

k = Quantity(
    "k", "bending strength against hoop strength, M0 R / (N0 H^2)", at_least=0, typical="0.01"
)
f = Quantity("f", "pressure at the base at collapse, P R / N0", at_least=1)
u = Quantity("u", "height above the base, z / H", at_least=0, at_most=1, typical="0.25")
m = Quantity(
    "m", "bending moment, M / M0, positive with the inner face in tension", at_least=-1, at_most=1
)
n = Quantity("n", "hoop force, N / N0, positive in tension", at_least=-1, at_most=1)

# The heights of the hinge circles, and that at which a turning part of the wall stands still.
u1, u2, u_r = symbols("u_1 u_2 u_r")
# The height at which the pressure just equals the hoop strength: f (1 - t) = 1.
t = symbols("t")

height = Quantity("height", "height of the cell", "length", above=0, typical=20, symbol="H")
radius = Quantity("radius", "radius of the cell", "length", above=0, typical="7.5", symbol="R")
hoop_strength = Quantity(
    "hoop_strength", "strength of the interlocks per unit height", "force/length",
    above=0, typical=3000, symbol="N_0",
)  # fmt: skip
moment_strength = Quantity(
    "moment_strength", "plastic moment of the wall per unit of its circumference", "force*length/length",
    at_least=0, typical=9, symbol="M_0",
)  # fmt: skip
