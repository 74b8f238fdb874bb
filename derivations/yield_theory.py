"""The ideas of yield design that several papers share: strength, support function, work."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sympy import Eq, Expr, Matrix, Max, S, Symbol, cos, factor, rad, sin, solve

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
tan_phi = named("tan_phi", sin_phi / cos_phi, r"\tan(\varphi)")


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


@dataclass(frozen=True)
class Duality:
    """The greatest power of a stress that keeps some linear faces at or below zero.

    The power is ``value + sum(multiplier * face)``. So while no multiplier is negative, no stress
    within strength exceeds the value, and the corner, at which every face is zero, attains it.
    """

    power: Expr
    faces: tuple[Expr, ...]
    corner: Mapping[Symbol, Expr]
    multipliers: tuple[Expr, ...]
    value: Expr

    @property
    def conditions(self) -> list[Eq]:
        """The identities that this argument rests on, for a module to claim."""
        pairs = zip(self.multipliers, self.faces, strict=True)
        shortfall = sum(multiplier * face for multiplier, face in pairs)
        return [
            Eq(self.power, self.value + shortfall),
            *(Eq(face.subs(self.corner), 0, evaluate=False) for face in self.faces),
        ]


def dualise(power: Expr, faces: Sequence[Expr], stresses: Sequence[Symbol]) -> Duality:
    """The support function of a domain that is unbounded, with as many faces as stresses."""
    normals = Matrix(faces).jacobian(stresses)
    inverse = normals.adjugate() / normals.det()
    at_zero = Matrix(faces).subs(dict.fromkeys(stresses, 0))
    corner = dict(zip(stresses, map(factor, -inverse * at_zero), strict=True))
    multipliers = tuple(map(factor, Matrix([power]).jacobian(stresses) * inverse))
    return Duality(power, tuple(faces), corner, multipliers, power.subs(corner))


def kinematic_bound(resisting_work: Expr, external_work: Expr, load: Symbol) -> Expr:
    """The load at which a mechanism's external work uses up all that the material can resist.

    The external work is proportional to the load.
    """
    return resisting_work / (external_work / load).expand()
