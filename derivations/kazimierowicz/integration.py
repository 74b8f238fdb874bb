"""The outline integrated exactly, in Legendre's elliptic integrals, and the size of the section."""

from sympy import (
    Add,
    Eq,
    Expr,
    Function,
    Poly,
    Symbol,
    atanh,
    cos,
    elliptic_e,
    elliptic_f,
    expand_trig,
    factor,
    integrate,
    limit,
    pi,
    sin,
    sqrt,
)

from .equilibrium import (
    base_pressure,
    dy_dphi,
    first_integral,
    pressure,
    radius,
    tension_of_height,
)
from .notation import (
    area,
    contact_width,
    height,
    m,
    perimeter,
    phi,
    psi,
    tension,
    top_pressure,
    tube,
    unit_weight,
    width,
    z,
)

_sine = Symbol("t", positive=True)


def _in_sine(expression: Expr) -> Expr:
    """Measure the angle from the ground: an expression in phi, as one in sin(psi)."""
    doubled = expand_trig(expression.subs(phi, pi - 2 * psi))
    return doubled.subs(cos(psi) ** 2, 1 - _sine**2).subs(sin(psi), _sine)


# The first integral is quadratic in z, and gives the square of the pressure at each angle.
_squared = (pressure**2 - 2 * unit_weight * first_integral).subs(tension, tension_of_height)
parameter = factor((1 - _in_sine(_squared.expand()) / base_pressure**2) / _sine**2)
delta = sqrt(1 - m * sin(psi) ** 2)
_pressure_at = base_pressure * delta

tube.claim(
    "The pressure on the outline is that at the ground times Delta, and the complementary modulus "
    "is h / (h + H).",
    Eq(_in_sine(_squared.expand()), base_pressure**2 * (1 - parameter * _sine**2)),
    Eq(1 - parameter, (top_pressure / base_pressure) ** 2),
)

# The integrals of 1 / Delta and of sin(psi)^2 / Delta.
_MOMENTS = {0: elliptic_f(psi, m), 2: (elliptic_f(psi, m) - elliptic_e(psi, m)) / m}


def from_ground(rate: Expr) -> Expr:
    """Integrate a rate per unit of phi, back from the edge of the contact as far as psi."""
    numerator = _in_sine(2 * rate * pressure / base_pressure)
    primitive = Add(*(c * _MOMENTS[power] for (power,), c in Poly(numerator, _sine).terms()))
    tube.claim(
        f"The elliptic integral for the {'arc' if rate == radius else 'distance across'} has the "
        "right slope, and starts from zero.",
        Eq(primitive.diff(psi), 2 * rate.subs(pressure, _pressure_at).subs(phi, pi - 2 * psi)),
        Eq(primitive.subs(psi, 0), 0),
    )
    return factor(primitive)


arc, inward = from_ground(radius), from_ground(dy_dphi)

# The crown is at psi = pi/2, and the fabric is upright at psi = pi/4.
_half_contact = inward.subs(psi, pi / 2)
# The area is that under the upper arc less that under the lower one: 2 (H - z) dy all the way.
_level, _rest = base_pressure / unit_weight, -pressure / unit_weight
tube.claim(
    "The height above the ground is the head there less the head on the outline.",
    Eq(_level + _rest, height - z),
)
_sizes = {
    contact_width: 2 * _half_contact,
    perimeter: 2 * (arc.subs(psi, pi / 2) + _half_contact),
    width: 2 * (_half_contact - inward.subs(psi, pi / 4)),
    area: 2 * (_level * _half_contact + integrate(_rest * dy_dphi, (phi, 0, pi))),
}


def of_height(expression: Expr) -> Expr:
    """In the height, the top pressure and the unit weight alone."""
    return expression.xreplace({tension: tension_of_height, m: parameter})


SIZES = {size: of_height(formula) for size, formula in _sizes.items()}

tube.step(
    "Exact integration",
    "The paper integrates numerically, but the first integral gives the pressure at each angle. "
    "With psi = (pi - phi) / 2 it is the pressure at the ground times Delta, so the arc s and the "
    "distance y inward from the edge of the contact are elliptic integrals. With the head "
    "h = p0 / gamma, the complementary modulus is h / (h + H).",
    [(Symbol("Delta"), delta), (m, parameter)],
    (Function("s")(psi), arc),
    (Function("y")(psi), inward),
)
tube.step(
    "The size of the section",
    "The crown is at psi = pi / 2 and the widest point at pi / 4. The area is the integral of "
    "2 (H - z) dy.",
    *((size, factor(formula)) for size, formula in _sizes.items()),
)
tube.claim(
    "The pressure on the contact carries the weight of the fill.",
    Eq(SIZES[contact_width] * base_pressure, unit_weight * SIZES[area]),
    source="(20), (21)",
)

# With no pressure at the crown m = 1 and Delta = cos(psi), so the integral is elementary.
_flat = {top_pressure: 0}
_flat_rate = of_height(_in_sine(2 * dy_dphi * pressure / base_pressure)).subs(_flat)
flat_inward = height * (atanh(_sine) / 2 - _sine)
tube.step(
    "No pressure at the crown",
    "In case C the tension is finite, but the fabric only tends to the level of the crown. With "
    "t = sin(psi), the distance from the edge grows without bound as t nears 1.",
    [(tension, tension_of_height.subs(_flat)), (Symbol("y"), flat_inward)],
    source="Table 1",
)
tube.claim(
    "Case C: with no pressure at the crown the width is unbounded.",
    Eq(parameter.subs(_flat), 1),
    Eq(flat_inward.diff(_sine), _flat_rate / (1 - _sine**2)),
    Eq(1 / limit(flat_inward / height, _sine, 1, "-"), 0),
    over={_sine: (0, 1)},
)
