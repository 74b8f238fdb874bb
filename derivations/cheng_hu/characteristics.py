"""From axisymmetric equilibrium at yield to an ordinary relation along each slip line."""

from dataclasses import dataclass

from sympy import (
    Eq,
    Expr,
    Function,
    Matrix,
    Symbol,
    cancel,
    cos,
    cot,
    factor,
    pi,
    rad,
    sin,
    symbols,
    tan,
)

from ..solving import by_term, only, zeros_of
from ..yield_theory import cos_phi, coulomb, earth_pressure_coefficients, phi_deg, sin_phi
from .notation import COSINE, SINE, T, cohesion, k_active, lam, shaft, tan_mu, unit_weight

r, z, sigma = symbols("r z sigma", positive=True)
psi, dr, dz, d_sigma, d_psi = symbols(r"psi dr dz d\sigma d\psi", real=True)
w = Symbol("w", real=True)  # cot(psi), which stays finite where the major stress is vertical

# Mohr's circle at yield. Its centre lies sigma from the apex of the strength envelope.
centre, mohr_radius = sigma - cohesion * COSINE / SINE, sigma * SINE
radial, vertical = centre + mohr_radius * cos(2 * psi), centre - mohr_radius * cos(2 * psi)
shear, hoop = mohr_radius * sin(2 * psi), lam * (centre + mohr_radius)


def equilibrium(radial: Expr, vertical: Expr, shear: Expr, hoop: Expr) -> Matrix:
    """The net force on a ring of soil, outwards and downwards, with compression positive."""
    outwards = (r * radial).diff(r) / r + shear.diff(z) - hoop / r
    downwards = (r * shear).diff(r) / r + vertical.diff(z) - unit_weight
    return Matrix([outwards, downwards]).expand()


def in_cotangent(expression: Matrix) -> Matrix:
    return expression.xreplace(
        {cos(2 * psi): (w**2 - 1) / (w**2 + 1), sin(2 * psi): 2 * w / (w**2 + 1)}
    )


# The equations are linear in the derivatives: by_r (sigma_r, psi_r) + by_z (sigma_z, psi_z) = load.
by_r, by_z = (
    in_cotangent(Matrix(pair).jacobian([sigma, psi]))
    for pair in ((radial, shear), (shear, vertical))
)
load = -in_cotangent(equilibrium(radial, vertical, shear, hoop))


@dataclass(frozen=True)
class SlipLine:
    """Along dz = slope dr, d(sigma) + turning d(psi) = outwards dr + downwards dz."""

    slope: Expr
    turning: Expr
    outwards: Expr
    downwards: Expr

    @property
    def rate(self) -> Expr:
        return self.outwards + self.downwards * self.slope


def along(slope: Expr) -> SlipLine:
    """Add the two equations so that only derivatives along the line are left."""
    across = (by_z - slope * by_r).applyfunc(cancel)
    weights = Matrix([[across[1, 0], -across[0, 0]]])
    of_sigma, of_psi = weights * by_r
    rate = factor(only(weights * load) / of_sigma)
    # The direction enters the rate only through the slope, and linearly, as a claim confirms.
    downwards = cancel(rate.diff(w) / slope.diff(w))
    outwards = cancel(rate - downwards * slope)
    loads = (sigma, cohesion, unit_weight)
    return SlipLine(
        slope, factor(of_psi / of_sigma), by_term(outwards, *loads), by_term(downwards, *loads)
    )


_slope = Symbol("slope")
_slopes = zeros_of((by_z - _slope * by_r).det(method="berkowitz"), _slope)
# Where the major stress is vertical, the beta line rises away from the shaft and the alpha line falls.
SLIP_LINES = {m: along(only(s for s in _slopes if m * s.subs({w: 0, T: 1}) < 0)) for m in (-1, 1)}

_phi = Symbol("varphi")
_fields = [Function(name)(r, z) for name in ("sigma_r", "sigma_z", "tau", "sigma_theta")]
shaft.step(
    "Equilibrium at yield",
    "A ring of soil is in equilibrium. Its stresses in a vertical plane lie on Mohr's circle at "
    "yield, with the major one at the angle psi, and the hoop stress is lambda times the major "
    "one. Every function of the friction angle is written through T.",
    *(Eq(each, 0) for each in equilibrium(*_fields)),
    [(T, tan(pi / 4 - _phi / 2, evaluate=False)), (sin(_phi), SINE), (cos(_phi), COSINE)],
    *(
        (Symbol(field.name), stress)
        for field, stress in zip(_fields, (radial, vertical, shear, hoop), strict=True)
    ),
    source="(1), (2)",
)
shaft.step(
    "Slip lines",
    "In two directions the equations combine into one that holds derivatives along that direction "
    "only. With w = cot(psi), these are the direction and the relation for the beta line; the "
    "alpha line has -T for T in its direction.",
    (dz / dr, SLIP_LINES[1].slope),
    (d_sigma + SLIP_LINES[1].turning * d_psi, Symbol("A") * dr + Symbol("B") * dz),
    (Symbol("A"), SLIP_LINES[1].outwards),
    (Symbol("B"), SLIP_LINES[1].downwards),
    source="(3), (4)",
)
shaft.claim(
    "T is the tangent of 45 degrees less half of phi, and its square is Ka.",
    Eq(tan_mu, tan(pi / 4 - rad(phi_deg) / 2)),
    Eq(SINE.subs(T, tan_mu), sin_phi),
    Eq(COSINE.subs(T, tan_mu), cos_phi),
    Eq(k_active, earth_pressure_coefficients()[0]),
)
shaft.claim(
    "The stress is at the Mohr-Coulomb limit, and its major principal direction is psi.",
    Eq(coulomb(mohr_radius - centre, -mohr_radius - centre, cohesion, SINE, COSINE), 0),
    *(
        Eq(traction, (centre + mohr_radius) * component)
        for traction, component in (
            (radial * cos(psi) + shear * sin(psi), cos(psi)),
            (shear * cos(psi) + vertical * sin(psi), sin(psi)),
        )
    ),
    source="(2)",
)
shaft.claim(
    "Equilibrium holds for a fluid at rest, and for Lame's stresses round a hole.",
    *(
        Eq(each, 0)
        for each in equilibrium(unit_weight * z, unit_weight * z, 0 * z, unit_weight * z)
    ),
    *(Eq(each, 0) for each in equilibrium(1 / r**2, unit_weight * z, 1 / r, -1 / r**2)),
    source="(1)",
)
_mu = Symbol("mu", positive=True)
shaft.claim(
    "The slip lines lie at 45 degrees less half of phi on either side of the major stress.",
    *(
        Eq(line.slope.subs({w: cot(psi), T: tan(_mu)}), tan(psi + m * _mu))
        for m, line in SLIP_LINES.items()
    ),
    source="(3)",
)
shaft.claim(
    "Along a slip line, the factors of dr and dz do not depend on its direction.",
    *(Eq(x.diff(w), 0) for line in SLIP_LINES.values() for x in (line.outwards, line.downwards)),
    source="(4)",
)
