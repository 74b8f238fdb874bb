"""A cylindrical tank: the same shell, with a free top and the pressure of a liquid inside."""

from sympy import Derivative, Eq, Rational

from formwright import Choice, Quantity, named

from ..yield_theory import unit_weight
from .equations import hoop_of_deflection, shell_stiffness, w
from .notation import height, modulus, moment, poisson, radius, shear, shell_thickness, wall, y
from .strip_kernels import field_accuracy, strip

depth = y.but(name="depth", meaning="depth below the top of the wall", at_most=height)
liquid_weight = unit_weight.but(
    meaning="unit weight of the liquid, which fills the tank", typical=10
)
foot = Choice("base", "support of the lower edge; free slides", ["clamped", "pinned", "free"])
hoop_force = Quantity(
    "hoop_force", "hoop force per unit height, positive in tension", "force/length", symbol="N"
)
wall_moment = moment.but(
    meaning="bending moment per unit of circumference, negative with the inner face in tension"
)

# Forces do not depend on Young's modulus, so any stress can stand in for it.
_pressure = named("base_pressure", liquid_weight * height, "q_0")
_shell = shell_stiffness(radius, shell_thickness, _pressure, poisson)
_bent = strip(depth, height, _shell.rigidity, _pressure, 0, _shell.spring, 0, "free", foot)
# The liquid pushes outwards, and (2) counts deflection inwards.
_hoop = hoop_of_deflection.xreplace({w: -_bent.deflection, modulus: _pressure})

wall.step(
    "The tank",
    """A full tank is the shell (3) with a free top, loaded from inside. Its deflection is outwards,
    so the hoop force (2) is a tension. Young's modulus cancels from every force.""",
)
tank = wall.kernel(
    "tank",
    """The forces in the wall of a full cylindrical tank with a free top.

    The wall is thin, elastic and of one thickness. The shear is the derivative of the moment with
    depth.
    """,
    [depth, height, radius, shell_thickness, liquid_weight, poisson, foot],
    {hoop_force: _hoop, wall_moment: _bent.moment, shear: _bent.shear},
    defaults={poisson: poisson.declared.typical, foot: "clamped"},
    accuracy=field_accuracy(depth),
    satisfies=[
        Eq(hoop_force / radius - Derivative(shear, depth), liquid_weight * depth),
        Eq(Derivative(wall_moment, depth), shear),
        Eq(
            -(shell_thickness**2) * radius * Derivative(hoop_force, depth, 2),
            12 * (1 - poisson**2) * wall_moment,
        ),
    ],
    source="(2), (3)",
)

_tank = (6, 20, Rational(3, 10), 10, Rational(1, 4))
wall.claim(
    "A tank that slides on its base is a membrane, with the hoop force gamma y R.",
    Eq(tank(2, *_tank, "free").hoop_force, 10 * 2 * 20, evaluate=False),
)
_same = shell_stiffness(20, Rational(3, 10), 7, Rational(1, 4))
_strip = strip(2, 6, _same.rigidity, 60, 0, _same.spring, top="free", base=foot)
_forces = tank(2, *_tank, foot)
wall.claim(
    "Another Young's modulus gives the tank the same forces.",
    Eq(_forces.hoop_force, _same.spring * 20 * _strip.deflection),
    Eq(_forces.moment, _strip.moment),
    Eq(_forces.shear, _strip.shear),
)
