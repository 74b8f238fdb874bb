"""The module that the paper gives, and its notation."""

from sympy import symbols

from formwright import Module, Quantity

PAPER = 'K. Kazimierowicz, "Simple analysis of deformation of sand-sausages"'

tube = Module(
    "tube",
    "The section and fabric tension of a long tube, full of fluid, that lies on level ground.",
    source=PAPER,
    premises=[
        "The tube is long and straight, and every section is the same.",
        "The fabric has no weight and no bending stiffness. The perimeter is its length under "
        "load.",
        "The fill is a fluid of one unit weight, such as water, grout or slurry as it is pumped.",
        "The ground is rigid, level and frictionless, and nothing else touches the tube.",
    ],
    leaves_out=[
        "The tension along the tube, and the stress at its ends and filling ports.",
        "Draining and consolidation of the fill, and any shear strength that it gains.",
        "Water against part of the height, waves, stacking, sliding, rolling and settlement.",
        "Surges of pumping pressure: give the greatest pressure that the tube will see.",
    ],
)

height = Quantity("height", "height of the tube", "length", above=0, typical=2, symbol="H")
top_pressure = Quantity(
    "top_pressure", "pressure of the fill at the crown, above that outside", "stress",
    above=0, typical=5, symbol="p_0",
    why="with no pressure at the crown a tube of any height is infinitely wide; "
    "tube.tension still applies",
)  # fmt: skip
unit_weight = Quantity(
    "unit_weight",
    "unit weight of the fill",
    "force/length^3",
    above=0,
    typical=12,
    symbol=r"\gamma",
)
perimeter = Quantity(
    "perimeter", "length of fabric around the section, the part on the ground included", "length",
    above=0, typical=9, symbol="L",
)  # fmt: skip
tension = Quantity(
    "tension", "force around the fabric per unit length of tube", "force/length",
    at_least=0, typical=17, symbol="N",
)  # fmt: skip
contact_width = Quantity(
    "contact_width", "full width that lies on the ground", "length", at_least=0, symbol="b"
)
width = Quantity("width", "greatest full width", "length", at_least=0, symbol="W")
area = Quantity("area", "area of the section", "length^2", at_least=0, symbol="A")

# From the crown: the depth, and the angle through which the fabric has turned.
z, phi = symbols("z phi", positive=True)
# Half the angle that is left to turn before the ground, and the elliptic parameter.
psi, m = symbols("psi m", positive=True)
# The logarithm of the pressure at the ground over that at the crown. It alone fixes the shape.
u = symbols("u", positive=True)
