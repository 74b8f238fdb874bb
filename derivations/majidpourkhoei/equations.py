"""From the two equations of a cylindrical shell to the one that every member obeys, (1)-(6)."""

from sympy import Derivative, Eq, Expr, Function, Integral, Symbol, solve, symbols

from formwright import Quantity, named

from ..solving import only
from .notation import (
    deflection,
    hoop_spring,
    load_base,
    load_top,
    modulus,
    moment,
    poisson,
    radius,
    rigidity,
    shear,
    shear_layer,
    shell_thickness,
    slope,
    span,
    spring,
    thickness,
    wall,
    y,
)

w, hoop, q = (Function(name)(y) for name in ("w", "N_y", "q"))

equilibrium = rigidity * w.diff(y, 4) - hoop / radius - q
compatibility = hoop.diff(y, 2) / (modulus * thickness) + w.diff(y, 2) / radius

# Integrating twice leaves a linear function, which is the hoop strain of a shell that has not moved.
hoop_of_deflection = only(solve(compatibility.integrate(y).integrate(y), hoop))
shell_equation = equilibrium.subs(hoop, hoop_of_deflection)
hoop_stiffness = shell_equation.coeff(w)


def resistance(shape: Expr) -> Expr:
    """The pressure that holds a strip in the given shape: the left side of (4) and (6)."""
    return rigidity * shape.diff(y, 4) - shear_layer * shape.diff(y, 2) + spring * shape


def fields_from(shape: Expr) -> dict[Quantity, Expr]:
    bending = -rigidity * shape.diff(y, 2)
    return {deflection: shape, slope: shape.diff(y), moment: bending, shear: bending.diff(y)}


def beam_relations(along: Quantity, stiffness: Expr, load: Expr) -> list[Eq]:
    """What the four fields obey, where ``load`` is the pressure left for bending to carry."""
    return [
        Eq(Derivative(deflection, along), slope),
        Eq(-stiffness * Derivative(slope, along), moment),
        Eq(Derivative(moment, along), shear),
        Eq(-Derivative(shear, along), load),
    ]


triangular_load = load_base * y / span
linear_load = triangular_load + load_top * (span - y) / span

wall.step(
    "The shell",
    """A strip of the shell carries the pressure by bending and by its hoop force, and the hoop
    strain follows the deflection. With no strain in the unmoved shell, the second equation
    integrates to (2), and the first becomes (3). Here w is positive towards the axis.""",
    [Eq(equilibrium, 0), Eq(compatibility, 0)],
    [Eq(hoop, hoop_of_deflection), Eq(shell_equation + q, q)],
    source="(1)-(3)",
)
wall.step(
    "One equation for every member",
    """The hoop force acts as a spring, E h / R^2, which vanishes for a flat slab. A foundation adds
    its own spring and a shear layer. With K for the sum of the springs, (3) to (6) are all cases of
    one equation.""",
    Eq(resistance(w), q),
    source="(4)-(6)",
)
wall.claim(
    "The hoop force (2) is compatible, and turns equilibrium into the equation of a strip on "
    "springs.",
    Eq(compatibility.subs(hoop, hoop_of_deflection).doit(), 0),
    Eq(shell_equation + q, resistance(w).subs({shear_layer: 0, spring: hoop_stiffness})),
    source="(2), (3)",
)

# A strip of a wide plate cannot strain sideways. Its stresses, at unit curvature, give the rigidity.
_offset = Symbol("zeta", real=True)
_along, _across = symbols("sigma_y sigma_x")
_stress = solve(
    [_along - poisson * _across - modulus * _offset, _across - poisson * _along], [_along, _across]
)[_along]
_moment = Integral(_stress * _offset, (_offset, -thickness / 2, thickness / 2))
plate_rigidity = (
    modulus * thickness**3 / (12 * named("lateral", (1 - poisson) * (1 + poisson), "c"))
)
wall.step(
    "Flexural rigidity",
    "The strip cannot strain sideways, so Hooke's law gives this moment at unit curvature.",
    (rigidity, _moment),
)
wall.claim("The rigidity is E h^3 / (12 (1 - nu^2)).", Eq(plate_rigidity, _moment.doit()))

wall.kernel(
    "slab_rigidity",
    "The flexural rigidity of a slab, per unit width.",
    [thickness, modulus, poisson],
    {rigidity: plate_rigidity},
    defaults={poisson: poisson.declared.typical},
)
shell_stiffness = wall.kernel(
    "shell_stiffness",
    "The flexural rigidity of a cylindrical shell, and the spring that its hoop force amounts to.",
    [radius, shell_thickness, modulus, poisson],
    {rigidity: plate_rigidity, hoop_spring: hoop_stiffness},
    defaults={poisson: poisson.declared.typical},
    source="(3)",
)
