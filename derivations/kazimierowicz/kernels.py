"""The functions that give a section, its tension and the strength that its fabric needs."""

from sympy import Eq, Expr, Mul, solve

from formwright import Accuracy, Quantity

from ..solving import only
from .equilibrium import base_pressure, tension_of_height
from .integration import SIZES
from .inversion import (
    GIVEN_BOTH,
    GIVEN_PRESSURE,
    greatest_height,
    height_of_perimeter,
    pressure_of_height,
)
from .notation import (
    area,
    contact_width,
    height,
    perimeter,
    tension,
    top_pressure,
    tube,
    unit_weight,
    width,
)
from .section import GIVEN_HEIGHT, Shape, agree, in_legendre_form

any_pressure = top_pressure.but(at_least=0, why="")

_BALANCES = [
    Eq(tension, tension_of_height.subs(top_pressure, any_pressure)),
    Eq(contact_width * base_pressure.subs(top_pressure, any_pressure), unit_weight * area),
]


def _section(shape: Shape, known: dict[Quantity, Expr]) -> dict[Quantity, Expr]:
    """The seven results. ``known`` holds those that are inputs, or were found with the shape."""
    values = shape.sizes(known[height]) | known
    return {
        height: known[height],
        any_pressure: known[top_pressure],
        perimeter: values[perimeter],
        tension: tension_of_height.xreplace(known),
        **{size: values[size] for size in (contact_width, width, area)},
    }


from_height = tube.kernel(
    "from_height",
    """The section of a tube that stands at a given height under a given pressure at its crown.

    Widths are full widths, and the perimeter includes the contact.
    """,
    [height, top_pressure, unit_weight],
    _section(GIVEN_HEIGHT, {height: height, top_pressure: top_pressure}),
    satisfies=_BALANCES,
    source="Table 1, (10), (11), (20)",
)
_by_name = {size: in_legendre_form(form) for size, form in from_height.outputs.items()}
tube.claim(
    "The forms that from_height computes are the integrals of the outline, and are in balance.",
    *(agree(from_height.outputs[size], formula) for size, formula in SIZES.items()),
    *(Eq(*(side.xreplace(_by_name) for side in balance.args)) for balance in _BALANCES),
)

_MEASURED = "a guard would work out the elliptic integrals once more, and nearly double its time"
_flattens = top_pressure.but(why="with no pressure at the crown a tube of any perimeter lies flat")
from_perimeter = tube.kernel(
    "from_perimeter",
    """The section that a tube of a given perimeter takes under a given pressure at its crown.""",
    [perimeter, _flattens, unit_weight],
    _section(
        GIVEN_PRESSURE,
        {height: height_of_perimeter, top_pressure: top_pressure, perimeter: perimeter},
    ),
    satisfies=[*_BALANCES, Eq(from_height(height, any_pressure, unit_weight).perimeter, perimeter)],
    accuracy=Accuracy(unguarded=_MEASURED),
    source="Table 1, (10), (11), (20)",
)

_reachable = height.but(
    below=greatest_height,
    why="the greatest height is that of a circle, which takes an infinite pressure",
)
filled_to = tube.kernel(
    "filled_to",
    """The section of a tube of a given perimeter, and the pressure that fills it to a given height.

    The pressure grows without bound as the height nears perimeter / pi, and the tension with it.
    In a low tube it falls like exp(-perimeter / (2 height)), and comes back as 0 once that is too
    small for a float. The other results are still right.
    """,
    [_reachable, perimeter, unit_weight],
    _section(GIVEN_BOTH, {height: height, top_pressure: pressure_of_height, perimeter: perimeter}),
    satisfies=_BALANCES,
    accuracy=Accuracy(
        ill_conditioned=True,
        reason="Near the greatest height the top pressure, tension and contact width depend on "
        "the small difference perimeter / pi - height. In a low tube the top pressure is "
        "exponential in perimeter / height.",
        unguarded=_MEASURED,
    ),
    source="Table 1, (10), (11), (20)",
)

for _kernel in (from_perimeter, filled_to):
    _found = _kernel(*_kernel.inputs)
    _again = from_height(_found.height, _found.top_pressure, unit_weight)
    tube.claim(
        f"At the height and top pressure of {_kernel.name}, from_height gives the perimeter "
        "that was asked for, and the same contact.",
        Eq(_again.perimeter, perimeter),
        Eq(_again.contact_width, _found.contact_width),
        exact=_kernel is from_perimeter,
    )

tension_alone = tube.kernel(
    "tension",
    """The tension in the fabric, which is the same all round the section.

    It accepts a top pressure of 0, the limit of a very wide tube.
    """,
    [height, any_pressure, unit_weight],
    {tension: tension_of_height.subs(top_pressure, any_pressure)},
    source="Table 1",
)
tube.claim(
    "The tension alone is that of the section.",
    Eq(
        tension_alone(height, top_pressure, unit_weight),
        from_height(height, top_pressure, unit_weight).tension,
    ),
)


def _reduction(name: str, cause: str, typical: str) -> Quantity:
    return Quantity(
        f"{name}_factor", f"strength of the new fabric over its strength {cause}",
        at_least=1, typical=typical, symbol=rf"R_{{\mathrm{{{name}}}}}",
        why="it divides the strength, so a loss of half is a factor of 2",
    )  # fmt: skip


_REDUCTIONS = [
    _reduction("seam", "at a seam", "2"),
    _reduction("creep", "under a lasting load", "1.5"),
    _reduction("installation", "after damage in placing and filling", "1.3"),
    _reduction("durability", "after chemical, biological and ultraviolet attack", "1.1"),
]
safety_factor = Quantity(
    "safety_factor", "further margin on the reduced strength", at_least=1, typical=1, symbol="F"
)
strength = Quantity(
    "strength", "short-term tensile strength that the new fabric needs around the tube",
    "force/length", at_least=0, symbol=r"N_{\mathrm{ult}}",
)  # fmt: skip
_allowed = strength / Mul(*_REDUCTIONS)
required_strength = tube.kernel(
    "required_strength",
    """The strength of new fabric that still carries the tension after every reduction.

    The paper gives no factors, and none is assumed: take them from tests of the fabric and its
    seams, or from the governing standard. This is the strength around the tube, not along it.
    """,
    [tension, *_REDUCTIONS, safety_factor],
    {strength: only(solve(_allowed - safety_factor * tension, strength))},
    defaults={safety_factor: 1},
    satisfies=[Eq(_allowed, safety_factor * tension)],
)
tube.claim(
    "Fabric of the required strength, once reduced, carries the tension with the safety factor.",
    Eq(_allowed.subs(strength, required_strength.outputs[strength]) / safety_factor, tension),
)
