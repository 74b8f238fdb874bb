"""Equilibrium of the wall, its dimensionless form, its virtual work and the membrane bound."""

from sympy import Eq, Expr, Function, Matrix, S, cos, expand, simplify, sin, solve, symbols

from ..solving import only
from .notation import f, height, hoop_strength, k, moment_strength, radius, shell, u

z, theta, base_pressure = symbols("z theta P", positive=True)
axial, hoop, shear = (Function(name)(z) for name in ("N_zz", "N_theta", "V_z"))
moment, pressure, friction = (Function(name)(z) for name in ("M_zz", "p", "tau"))
hoop_moment = Function("M_theta")(theta, z)

e_r, e_theta, e_z = (
    Matrix([cos(theta), sin(theta), 0]),
    Matrix([-sin(theta), cos(theta), 0]),
    Matrix([0, 0, 1]),
)

# What acts on a horizontal and on a vertical cut through the wall, per unit length of the cut.
force_across, force_around = axial * e_z + shear * e_r, hoop * e_theta
couple_across, couple_around = moment * e_theta, -hoop_moment * e_z

net_force = (
    force_across.diff(z) + force_around.diff(theta) / radius + pressure * e_r + friction * e_z
)
net_couple = (
    couple_across.diff(z) + couple_around.diff(theta) / radius
    + e_z.cross(force_across) + e_theta.cross(force_around)
)  # fmt: skip

radial_balance, vertical_balance = simplify(net_force.dot(e_r)), simplify(net_force.dot(e_z))
bending_balance, twisting_balance = simplify(net_couple.dot(e_theta)), simplify(net_couple.dot(e_z))
wall_equation = -radial_balance.subs(shear, only(solve(bending_balance, shear))).doit()

shell.step(
    "Equilibrium",
    "The forces and couples on an element of the wall add up to zero. Eliminating the shear "
    "leaves one equation between the bending moment, the hoop force and the pressure.",
    *(
        Eq(e, 0)
        for e in (
            radial_balance,
            bending_balance,
            vertical_balance,
            twisting_balance,
            wall_equation,
        )
    ),
    source="(4), (5)",
)

linear_pressure = base_pressure * (1 - z / height)
k_of_wall = moment_strength * radius / (hoop_strength * height**2)
f_of_wall = base_pressure * radius / hoop_strength

m_of_u, n_of_u, v_of_u = Function("m")(u), Function("n")(u), Function("v")(u)
_scaled = wall_equation.subs(
    {
        moment.diff(z, 2): moment_strength * m_of_u.diff(u, 2) / height**2,
        hoop: hoop_strength * n_of_u,
        pressure: linear_pressure.subs(z, u * height),
    }
)
_in_k_and_f = only(
    solve([k - k_of_wall, f - f_of_wall], [moment_strength, base_pressure], dict=True)
)
reduced_equation = expand(_scaled.subs(_in_k_and_f) * radius / hoop_strength)


def imbalance(m: Expr, n: Expr) -> Expr:
    """What is left of the dimensionless equation by a moment and a hoop force given in u."""
    return reduced_equation.xreplace({m_of_u.diff(u, 2): m.diff(u).diff(u), n_of_u: n})


shell.step(
    "Dimensionless form",
    "With u = z / H, m = M / M0 and n = N / N0, the strength limits are |m| <= 1 and |n| <= 1, and "
    "only two numbers are left. At the free top m and its slope vanish. At the base both vanish if "
    "it is free, m alone if it is simply supported, and neither need if it is clamped.",
    (k, k_of_wall), (f, f_of_wall), Eq(reduced_equation, 0),
    source="(12)-(18)",
)  # fmt: skip
shell.claim(
    "The dimensionless equation holds no dimension of the wall, only k and f.",
    *(Eq(reduced_equation.diff(size), 0) for size in (height, radius, hoop_strength)),
    source="(13)",
)


def internal_power(m: Expr, n: Expr, velocity: Expr, curvature_rate: Expr) -> Expr:
    return n * velocity + k * m * curvature_rate


def external_power(velocity: Expr) -> Expr:
    return f * (1 - u) * velocity


_edge_power = k * (m_of_u.diff(u) * v_of_u - m_of_u * v_of_u.diff(u))
shell.claim(
    "Virtual work: in equilibrium, internal and external power differ only by terms at the edges.",
    Eq(
        reduced_equation * v_of_u,
        internal_power(m_of_u, n_of_u, v_of_u, v_of_u.diff(u, 2))
        - external_power(v_of_u)
        + _edge_power.diff(u),
    ),
    source="(22)-(24)",
)

membrane_force = only(solve(imbalance(S.Zero, n_of_u), n_of_u))
membrane_bound = only(solve(membrane_force.subs(u, 0) - 1, f))

shell.step(
    "Membrane bound",
    "With no bending the hoop force carries the whole pressure, and reaches its limit at the base. "
    "So the collapse load is at least this for every k, and equal to it at k = 0.",
    (n_of_u, membrane_force), (f, membrane_bound),
    source="(20), (21)",
)  # fmt: skip
shell.claim(
    "The membrane field is within strength up to the membrane bound.",
    membrane_force.subs(f, membrane_bound) <= 1,
    membrane_force.subs(f, membrane_bound) >= -1,
    source="(21)",
)
