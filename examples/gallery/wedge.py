"""The worst of a family of mechanisms, as a minimum in one unknown."""

from sympy import Symbol, cos, cot, deg, pi, rad, sin, tan

from formwright import Module, Quantity, minimum

wall = Module(
    "wedge",
    "Active thrust on a vertical wall in an earthquake, by the wedge of Mononobe and Okabe.",
    leaves_out=["Cohesion, water, a sloping fill, and vertical shaking."],
)
phi_deg = Quantity("phi_deg", "friction angle", "angle", at_least=10, at_most=50, typical=30)
delta_deg = Quantity("delta_deg", "wall friction", "angle", at_least=0, at_most=phi_deg / 2)
phi, delta = rad(phi_deg), rad(delta_deg)
kh = Quantity("kh", "seismic coefficient", at_least=0, below=tan(phi), typical=0.1)
K = Quantity("K", "thrust over that of a fluid of the same weight")
slip_deg = Quantity("slip_deg", "slope of the slip plane", "angle")

theta = Symbol("theta", positive=True)
thrust = cot(theta) * (sin(theta - phi) + kh * cos(theta - phi)) / cos(theta - phi - delta)
worst = minimum(-thrust, {theta: (0, pi / 2)})
results = {K: -worst.value, slip_deg: deg(worst.at[0])}
wall.kernel("active", "The greatest thrust of any wedge.", [phi_deg, delta_deg, kh], results)
