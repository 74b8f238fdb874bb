"""The paper's two comparisons: a shell against a slab, and three slabs against a solid wall."""

from sympy import Eq, Le, Point, Rational, integrate, solve

from formwright import Accuracy, Quantity, named

from ..solving import only
from .equations import shell_stiffness
from .notation import (
    base_moment,
    height,
    load_base,
    moment,
    poisson,
    radius,
    shell_thickness,
    span,
    thickness,
    wall,
    width,
    y,
)
from .slab import SLABS
from .strip_kernels import MEASURED, strip

soil_pressure = load_base.but(above=0)
slab_moment = base_moment.but(
    name="slab_moment", meaning="moment at the base of a flat slab", symbol="M_f"
)
shell_moment = base_moment.but(
    name="shell_moment", meaning="moment at the base of the shell", symbol="M_c"
)
moment_ratio = Quantity(
    "moment_ratio", "the shell's moment over the slab's", above=0, symbol=r"\eta"
)
slab_thickness = thickness.but(
    name="slab_thickness",
    meaning="thickness at which the slab has the shell's bending stress",
    symbol="h_f",
)

# Moments do not depend on Young's modulus, so any stress can stand in for it.
_shell = shell_stiffness(radius, shell_thickness, soil_pressure, poisson)
_curved = named(
    "shell_moment",
    strip(height, height, _shell.rigidity, soil_pressure, 0, _shell.spring).moment,
    "M_c",
)
_flat = named(
    "slab_moment", SLABS["clamped"].fields[moment].subs(y, span).subs(span, height), "M_f"
)
_ratio = named("moment_ratio", _curved / _flat, r"\eta")
_same_stress = Eq(6 / slab_thickness**2, 6 * moment_ratio / shell_thickness**2)

wall.step(
    "Shell against slab",
    """Both are propped at the top and clamped at the base, where the moment is greatest. The bending
    stress is 6 M / h^2, so the slab matches the shell's when it is thicker by the square root of the
    ratio of their moments.""",
    _same_stress,
    source="Section 3",
)
shell_against_slab = wall.kernel(
    "shell_against_slab",
    """How much less a curved front bends than a flat one, both propped above and clamped below.

    The pressure grows from zero at the top. Only bending is compared: the shell also has a hoop
    force, which its edges must be able to resist.
    """,
    [height, radius, shell_thickness, soil_pressure, poisson],
    {
        slab_moment: _flat,
        shell_moment: _curved,
        moment_ratio: _ratio,
        slab_thickness: only(solve(_same_stress, slab_thickness)).xreplace({moment_ratio: _ratio}),
    },
    defaults={poisson: poisson.declared.typical},
    accuracy=Accuracy(1e-10, "it is built on the exact strip", unguarded=MEASURED),
    satisfies=[Eq(slab_moment / slab_thickness**2, shell_moment / shell_thickness**2)],
    source="Section 3",
)
compared = shell_against_slab(6, radius, Rational(3, 10), 36)
wall.claim(
    "A shell has a smaller moment at its base than a slab has.",
    Le(compared.moment_ratio, 1, evaluate=False),
    over={radius: (1, 200)},
    source="Section 3",
)
_pair = shell_against_slab(6, 20, Rational(3, 10), 36, Rational(1, 4))
_same = shell_stiffness(20, Rational(3, 10), 7, Rational(1, 4))
_moments = [strip(6, 6, _same.rigidity, 36, 0, hoop).moment for hoop in (0, _same.spring)]
wall.claim(
    "The moments compared are those of the exact strip, and the two thicknesses give one stress.",
    Eq(_pair.slab_moment, _moments[0], evaluate=False),
    Eq(_pair.shell_moment, _moments[1], evaluate=False),
    Eq(_pair.moment_ratio, _moments[1] / _moments[0], evaluate=False),
    Eq(_moments[0] / _pair.slab_thickness**2, _moments[1] / Rational(3, 10) ** 2, evaluate=False),
)

# The sides of the triangle, each with a slab of its own thickness.
_CORNERS = {
    "front": ((0, height), (0, 0)),
    "base": ((0, 0), (width, 0)),
    "prop": ((width, 0), (0, height)),
}
_thicknesses = {
    side: thickness.but(
        name=f"{side}_thickness", meaning=f"thickness of the {what}", symbol=f"h_{side[0]}"
    )
    for side, what in (("front", "front slab"), ("base", "base slab"), ("prop", "third slab"))
}
slabs_area = sum(
    _thicknesses[side] * Point(start).distance(Point(end))
    for side, (start, end) in _CORNERS.items()
)
solid_area = integrate(width * y / height, (y, 0, height))

area = Quantity(
    "area", "concrete in the section of the three slabs", "length^2", above=0, symbol="A"
)
gravity_area = area.but(name="gravity_area", meaning="concrete in the solid triangle", symbol="A_g")
saving = Quantity(
    "saving", "fraction of the solid wall's concrete that is saved", below=1, symbol="S"
)

wall.step(
    "Concrete saved",
    "The gravity wall fills the triangle. The three slabs lie along its sides.",
    [(gravity_area, solid_area), (area, slabs_area), (saving, 1 - area / gravity_area)],
    source="Section 4",
)
_area, _solid = named("area", slabs_area, "A"), named("gravity_area", solid_area, "A_g")
concrete = wall.kernel(
    "concrete",
    """The concrete in a wall of three flat slabs, against a solid gravity wall of the same outline.

    Slabs are measured along their centre lines, so the corners count twice and the saving is a
    little understated. The lighter wall has less weight to resist sliding and overturning, and
    neither is checked here.
    """,
    [height, width, *_thicknesses.values()],
    {area: _area, gravity_area: _solid, saving: 1 - _area / _solid},
    accuracy=Accuracy(scale={saving: 1 + _area / _solid}),
    source="Section 4",
)
_small = concrete(4, 3, Rational(1, 10), Rational(1, 5), Rational(1, 25))
wall.claim(
    "On a triangle with sides 4, 3 and 5, each slab counts by its own length.",
    Eq(_small.area, Rational(4, 10) + Rational(3, 5) + Rational(5, 25), evaluate=False),
    Eq(_small.gravity_area, 6, evaluate=False),
    Eq(_small.saving, Rational(4, 5), evaluate=False),
)
