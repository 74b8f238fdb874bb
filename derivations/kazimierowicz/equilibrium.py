"""Equilibrium of the membrane: its constant tension, its curvature and the paper's Table 1."""

from sympy import Eq, Function, Matrix, S, Symbol, cos, expand, integrate, pi, sin, solve, trigsimp

from ..solving import only
from .notation import height, phi, tension, top_pressure, tube, unit_weight, z

x, r = Symbol("x"), Symbol("r", positive=True)
axial, hoop, shear = (Function(name)(x, phi) for name in ("N_x", "N_phi", r"N_{x\phi}"))
load_x, load_phi, load_r = (Symbol(name) for name in ("p_x", "p_phi", "p_r"))

# x runs along the tube, y across it and z down.
along, tangent, outward = (
    Matrix([1, 0, 0]),
    Matrix([0, cos(phi), sin(phi)]),
    Matrix([0, sin(phi), -cos(phi)]),
)

# The force on an element that measures dx by r dphi, over dx dphi.
net_force = (
    r * (axial * along + shear * tangent).diff(x)
    + (hoop * tangent + shear * along).diff(phi)
    + r * (load_x * along + load_phi * tangent + load_r * outward)
)
balances = [trigsimp(expand(net_force.dot(each))) for each in (along, tangent, outward)]

_long_and_smooth = {load_x: 0, load_phi: 0, axial: 0, shear: 0}
_, tangential_balance, normal_balance = (b.subs(_long_and_smooth).doit() for b in balances)

tube.step(
    "Equilibrium",
    "The forces on an element of a cylindrical membrane add up to zero. Here r is the radius of "
    "curvature, and phi the angle through which the fabric has turned since the crown. A fluid "
    "presses only along the normal and every section is the same, so two equations are left.",
    *(Eq(balance, 0) for balance in balances),
    [Eq(tangential_balance, 0), Eq(normal_balance, 0)],
    source="(1)-(6)",
)
tube.claim(
    "The tension is the same all round the section.",
    Eq(only(solve(tangential_balance, hoop.diff(phi))), 0),
    source="(5)",
)

pressure = top_pressure + unit_weight * z
base_pressure = pressure.subs(z, height)
radius = only(solve(normal_balance.subs({hoop: tension, load_r: pressure}), r))
_, dy_dphi, dz_dphi = radius * tangent

# dz / dphi separates: pressure dz on one side, a function of phi on the other.
thrust = integrate(pressure, (z, 0, z))
first_integral = thrust - integrate(pressure * dz_dphi, (phi, 0, phi))
tension_of_height = expand(only(solve(first_integral.subs({z: height, phi: pi}), tension)))

tube.step(
    "The tension",
    "The pressure grows with the depth z below the crown, and the radius shrinks as it does. The "
    "equation for z separates. Its integral balances the thrust of the fill, down to any depth, "
    "with the pull of the fabric. The fabric meets the ground after half a turn.",
    [(r, radius), (Function("z")(phi).diff(phi), dz_dphi)],
    Eq(first_integral, 0),
    (tension, tension_of_height),
    source="(7), Table 1",
)
tube.claim(
    "The pull at the crown and at the ground together balance the thrust on half the tube.",
    Eq(2 * tension_of_height, thrust.subs(z, height)),
    source="Table 1",
)

round_radius = radius.subs(tension, tension_of_height).subs(unit_weight, S.Zero)
tube.claim(
    "Case A: where the weight of the fill is negligible, the section is a circle.",
    Eq(round_radius, height / 2),
    source="(8)",
)
