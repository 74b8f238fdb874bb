"""Points of the outline. Each is measured from the nearer of the crown and the ground."""

from sympy import Abs, Derivative, Eq, Expr, S, Symbol, pi, rad, sign, sin, sqrt

from formwright import Accuracy, Quantity, named, regimes, unfold
from formwright.blocks import complete_k_rise, incomplete_d, incomplete_f

from .equilibrium import dy_dphi, dz_dphi, radius, tension_of_height
from .kernels import from_height
from .notation import contact_width, height, phi, tension, top_pressure, tube, unit_weight, z
from .section import GIVEN_HEIGHT, weight_ratio

angle_deg = Quantity(
    "angle_deg",
    "angle through which the fabric has turned since the crown: 90 at the widest point, 180 at the "
    "edge of the contact, and negative on the other side",
    "angle", at_least=-180, at_most=180, typical=60, symbol=r"\phi^\circ",
)  # fmt: skip
offset = Quantity(
    "offset", "distance across from the centre line, signed as the angle", "length", symbol="y"
)
elevation = Quantity("elevation", "height above the ground", "length", at_least=0, symbol=r"\eta")
depth = Quantity("depth", "depth below the crown", "length", at_least=0, symbol="z", downward=True)
arc_length = Quantity(
    "arc_length", "length of fabric from the crown, signed as the angle", "length", symbol="s"
)
Point = dict[Quantity, Expr]

_RATES = {offset: dy_dphi, depth: dz_dphi, arc_length: radius}
# From the crown the pressure grows, so the same integrals have a negative parameter.
_crown_m = named("crown_m", -weight_ratio * (2 + weight_ratio), "m_0")
_crown_span = named("crown_span", height * (2 + weight_ratio), "a_0")


def _from_level(half_angle: Expr, m: Expr, span: Expr) -> tuple[Expr, Expr, Expr]:
    """The run, rise and arc from a point where the fabric is level and its radius is span / 4."""
    first, second = incomplete_f(half_angle, m), incomplete_d(half_angle, m)
    sine_squared = named("sine_squared", sin(half_angle) ** 2, r"\sigma")
    rise = named("rise", span * sine_squared / (1 + sqrt(1 - m * sine_squared)), "v")
    return span * (first - 2 * second) / 2, rise, span * first / 2


def _upper(angle: Expr) -> Point:
    run, fall, arc = _from_level(rad(angle) / 2, _crown_m, _crown_span)
    return {offset: run, elevation: height - fall, depth: fall, arc_length: arc}


def _lower(angle: Expr) -> Point:
    span = GIVEN_HEIGHT.span(height)
    left = named("angle_left", 180 - Abs(angle), r"\omega^\circ")
    run, rise, arc = _from_level(rad(left) / 2, GIVEN_HEIGHT.m, span)
    edge = GIVEN_HEIGHT.sizes(height)[contact_width] / 2
    free = named("free_length", span * (pi / 2 + complete_k_rise(GIVEN_HEIGHT.u)) / 2, "s_1")
    return {
        offset: sign(angle) * (edge + run),
        elevation: rise,
        depth: height - rise,
        arc_length: sign(angle) * (free - arc),
    }


def _governing(angle: Expr) -> list[Eq]:
    """The equations of the outline, per degree."""
    here = {tension: tension_of_height, z: depth, phi: rad(angle)}
    return [
        *(Eq(Derivative(x, angle), rad(1) * rate.xreplace(here)) for x, rate in _RATES.items()),
        Eq(depth + elevation, height),
    ]


_above, _below = _upper(angle_deg), _lower(angle_deg)
outline = tube.kernel(
    "outline",
    """A point on the outline of the section, by the angle through which the fabric has turned.

    Angles from -180 to 180 trace the fabric from one edge of the contact, over the crown, to the
    other. The straight line between those edges closes the section.
    """,
    [angle_deg, height, top_pressure, unit_weight],
    {
        x: regimes({"upper": (Abs(angle_deg) <= 90, _above[x]), "lower": (True, _below[x])})
        for x in _above
    },
    satisfies=_governing(angle_deg),
    accuracy=Accuracy(singular=(angle_deg,)),
    source="(10), (11), (17), (19)",
)

tube.step(
    "The outline",
    "The lower part is measured from the edge of the contact, by the integrals above. The upper "
    "part is measured from the crown, so that a point near it keeps its digits too. The integrals "
    "are the same, with the crown's pressure in place of the ground's.",
    *((x, _above[x]) for x in (offset, arc_length)),
    [(step, step.value) for step in (weight_ratio, _crown_m, _crown_span)],
)

_turned = Symbol("turned", positive=True)
for _side, _angle in (("right", _turned), ("left", -_turned)):
    for _part in (_upper, _lower):
        _point = {x: unfold(value) for x, value in _part(_angle).items()}
        _here = {tension: tension_of_height, z: _point[depth], phi: rad(_angle)}
        tube.claim(
            f"The {_part.__name__[1:]} {_side} part of the outline is in equilibrium.",
            *(
                Eq(_point[x].diff(_turned), rad(_angle.diff(_turned)) * rate.xreplace(_here))
                for x, rate in _RATES.items()
            ),
            Eq(_point[depth] + _point[elevation], height),
            over={_turned: (0, 180)},
        )

tube.claim(
    "The outline starts at the crown.",
    *(Eq(unfold(_upper(S.Zero)[x]), 0) for x in _RATES),
)
_tube = (height, top_pressure, unit_weight)
_section = from_height(*_tube)
tube.claim(
    "The two parts meet at the widest point, and the outline has the width and the perimeter of "
    "the section.",
    *(Eq(_upper(S(90))[x], _lower(S(90))[x]) for x in _RATES),
    Eq(2 * outline(90, *_tube).offset, _section.width),
    Eq(2 * (outline(180, *_tube).arc_length + outline(180, *_tube).offset), _section.perimeter),
    exact=False,
)
