"""A heavy cable that hangs between two supports at the same level."""

from sympy import Eq, Symbol, cosh

from formwright import Module, Quantity, named, root

cable = Module(
    "cable",
    "A heavy cable between two level supports.",
    premises=["The cable is uniform, does not stretch, and has no bending stiffness."],
    leaves_out=["Point loads, wind, ice and temperature."],
)

span = Quantity("span", "distance between the supports", "length", above=0, typical=100)
sag = Quantity("sag", "drop at midspan", "length", above=0, at_most=span, typical=8)
weight = Quantity("weight", "weight of a unit length of cable", "force/length", above=0)
pull = Quantity("pull", "horizontal force in the cable", "force")
tension = Quantity("tension", "force in the cable at a support", "force")

# State the shape, and prove that it satisfies the governing equation.
x, a = Symbol("x", real=True), Symbol("a", positive=True)
y = a * (cosh(x / a) - 1)
stretch = cosh(x / a)  # length of cable for a unit of x
cable.step("Shape", "With a = pull / weight, the cable is a catenary.", (Symbol("y"), y))
cable.claim("The slope gives that length.", Eq(stretch**2, 1 + y.diff(x) ** 2))
cable.claim("Each piece is in equilibrium.", Eq(weight * a * y.diff(x, 2), weight * stretch))

# The sag fixes beta = span / (2 a). This form cancels in a taut cable, which the generator mends.
b = Symbol("beta", positive=True)
sag_ratio = (y / span).subs({x: span / 2, a: span / (2 * b)})
cable.claim("It rises, so it has one root.", sag_ratio.diff(b) > 0)

beta = named("beta", root(Eq(sag_ratio, sag / span), b, between=(sag / span, 4 * sag / span)))
horizontal = weight * span / (2 * beta)

cable.kernel(
    "forces",
    "The forces in a cable of known span and sag.",
    [span, sag, weight],
    {pull: horizontal, tension: horizontal * cosh(beta)},
    satisfies=[Eq(tension, pull + weight * sag)],
)
