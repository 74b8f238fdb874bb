"""The ideas of yield design that several papers share: strength, support function, work."""

from collections.abc import Iterable

from sympy import Expr, Max, S, Symbol, cos, rad, sin, solve

from formwright import Quantity, named

from .solving import only

phi_deg = Quantity(
    "phi_deg", "angle of internal friction", "angle",
    at_least=0, below=90, typical=30, symbol=r"\varphi^\circ",
)  # fmt: skip
unit_weight = Quantity(
    "unit_weight",
    "unit weight of the soil",
    "force/length^3",
    above=0,
    typical=18,
    symbol=r"\gamma",
)
sin_phi = named("sin_phi", sin(rad(phi_deg)), r"\sin\varphi")
cos_phi = named("cos_phi", cos(rad(phi_deg)), r"\cos\varphi")


def coulomb(
    major: Expr, minor: Expr, cohesion: Expr = S.Zero, sine: Expr = sin_phi, cosine: Expr = cos_phi
) -> Expr:
    """The Mohr-Coulomb strength function of two principal stresses, tension positive.

    The stress can be carried while this is at most zero. At zero friction it is Tresca's.
    """
    return (major - minor) + (major + minor) * sine - 2 * cohesion * cosine


def earth_pressure_coefficients(sine: Expr = sin_phi) -> tuple[Expr, Expr]:
    """The least and greatest ratio of horizontal to vertical stress in a soil with no cohesion."""
    ratio, vertical = Symbol("ratio"), S.NegativeOne
    active = only(solve(coulomb(ratio * vertical, vertical, sine=sine), ratio))
    passive = only(solve(coulomb(vertical, ratio * vertical, sine=sine), ratio))
    return active, passive


# 1 - sin(phi) cancels towards 90 degrees. These forms do not, and each user claims them equal.
k_active = named("k_active", (cos_phi / (1 + sin_phi)) ** 2, "K_a")
k_passive = named("k_passive", ((1 + sin_phi) / cos_phi) ** 2, "K_p")


def support(corner_powers: Iterable[Expr]) -> Expr:
    """The support function of a polygonal strength domain: power is greatest at a corner."""
    return Max(*corner_powers)


def kinematic_bound(resisting_work: Expr, external_work: Expr, load: Symbol) -> Expr:
    """The load at which a mechanism's external work uses up all that the material can resist.

    The external work is proportional to the load.
    """
    return resisting_work / (external_work / load).expand()
