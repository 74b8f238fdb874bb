"""The strength functions: each criterion as it is defined, and the kernel that evaluates it."""

from collections.abc import Sequence
from itertools import combinations, product

from sympy import Abs, Eq, Expr, Max, Min, S, Symbol, rad, sqrt

from formwright import Accuracy, Quantity, named
from formwright.expressions.kernels import Kernel

from ..yield_theory import cos_phi, coulomb, phi_deg, sin_phi
from .notation import at_angle, cohesion, cosine, criteria, sine

stresses = [
    Quantity(f"s{i}", "principal stress", "stress", typical=value, symbol=rf"\sigma_{i}")
    for i, value in enumerate((-40, -70, -100), start=1)
]
shear_strength = cohesion.but(name="shear_strength", meaning="strength in pure shear", symbol="k")
tresca_cohesion = cohesion.but(meaning="cohesion, half of the strength sigma_0 in tension")
tensile_strength = Quantity(
    "tensile_strength", "greatest tension allowed", "stress", at_least=0, typical=5, symbol="T"
)
f = Quantity("f", "strength function, at most 0 for a stress that can be carried", "stress")

# Each criterion depends on the stress through one of these pairs.
major, minor = Symbol("sigma_max", real=True), Symbol("sigma_min", real=True)
mean, shear = Symbol("p", real=True), Symbol("J", nonnegative=True)


def spread(values: Sequence[Expr]) -> Expr:
    """Three times the squared norm of the deviator, with no mean to subtract."""
    return sum((one - other) ** 2 for one, other in combinations(values, 2))


def drucker_prager(shear: Expr, mean: Expr, strength: Expr, sine: Expr, cosine: Expr) -> Expr:
    """The circular cone inside Coulomb's pyramid. At zero friction it is von Mises's cylinder."""
    return shear - (strength * cosine - mean * sine) * sqrt(3) / sqrt(3 + sine**2)


coulomb_face = coulomb(major, minor, cohesion, sine, cosine)
cone_face = drucker_prager(shear, mean, cohesion, sine, cosine)
NO_FRICTION = {sine: S.Zero, cosine: S.One}

_deviator = [each - sum(stresses) / 3 for each in stresses]
INVARIANTS = {
    major: Max(*stresses),
    minor: Min(*stresses),
    mean: sum(stresses) / 3,
    shear: sqrt(sum(each**2 for each in _deviator) / 2),
}
FUNCTIONS = {
    "von_mises": cone_face.subs(NO_FRICTION).subs(cohesion, shear_strength),
    "tresca": coulomb_face.subs(NO_FRICTION),
    "coulomb": coulomb_face,
    "drucker_prager": cone_face,
    "tresca_cutoff": Max(coulomb_face.subs(NO_FRICTION), major - tensile_strength),
    "coulomb_cutoff": Max(coulomb_face, major - tensile_strength),
}
TITLES = {
    "von_mises": "von Mises's criterion",
    "tresca": "Tresca's criterion",
    "coulomb": "Coulomb's criterion",
    "drucker_prager": "the Drucker-Prager criterion",
    "tresca_cutoff": "Tresca's criterion with a tension cut-off",
    "coulomb_cutoff": "Coulomb's criterion with a tension cut-off",
}
PARAMETERS = {
    "von_mises": [shear_strength],
    "tresca": [tresca_cohesion],
    "coulomb": [cohesion, phi_deg],
    "drucker_prager": [cohesion, phi_deg],
    "tresca_cutoff": [tresca_cohesion, tensile_strength],
    "coulomb_cutoff": [cohesion, phi_deg, tensile_strength],
}
# The paper numbers each f, and then its support function.
EQUATIONS = dict(zip(FUNCTIONS, range(14, 26, 2), strict=True))
_shear = named("shear", sqrt(spread(stresses) / 6), "J")

criteria.step(
    "Strength functions",
    "Coulomb's criterion depends on the greatest and least principal stresses, and that of Drucker "
    "and Prager on the mean stress p and the size J of the deviator. With no friction they are "
    "Tresca's, where sigma_0 is 2 C, and von Mises's, where k is C. A cut-off also keeps the "
    "greatest stress at or below T.",
    (Symbol(r"f_{\text{Coulomb}}"), coulomb_face),
    (Symbol(r"f_{\text{Drucker-Prager}}"), cone_face),
    [(mean, INVARIANTS[mean]), (shear, _shear.value)],
    source="(5.14), (5.16), (5.18), (5.20), (5.22), (5.24)",
)
_steps = [Symbol(name, nonnegative=True) for name in ("a", "b")]
_ordered = [minor + sum(_steps), minor + _steps[0], minor]
criteria.claim(
    "Of all pairs of principal stresses, the greatest and the least come closest to Coulomb's "
    "limit.",
    *(
        (coulomb_face.subs(major, _ordered[0]) - coulomb(i, j, cohesion, sine, cosine)).expand()
        >= 0
        for i, j in product(_ordered, repeat=2)
    ),
    source="(4.1), (5.18)",
)

_major = named("major", INVARIANTS[major], r"\sigma_{\max}")
_minor = named("minor", INVARIANTS[minor], r"\sigma_{\min}")
# Taking the difference first spares a large mean stress from swamping a small cohesion.
_difference = named("difference", _major - _minor, r"\Delta\sigma")
_terms = {
    "von_mises": [_shear, -shear_strength],
    "tresca": [_difference, -2 * cohesion],
    "coulomb": [_difference, (_major + _minor) * sin_phi, -2 * cohesion * cos_phi],
}
_size = sum(map(Abs, stresses))


def _declare(name: str) -> Kernel:
    if name == "drucker_prager":
        value = drucker_prager(_shear, INVARIANTS[mean], cohesion, sin_phi, cos_phi)
        scale = _shear + _size * sin_phi + cohesion * cos_phi
    else:
        terms = _terms[name.removesuffix("_cutoff")]
        value, scale = sum(terms), sum(Abs(term, evaluate=False) for term in terms)
    if name.endswith("_cutoff"):
        value = Max(value, _major - tensile_strength, evaluate=False)
    kernel = criteria.kernel(
        f"{name}_strength",
        f"The strength function of {TITLES[name]}, with tension positive.\n\n"
        "The stress can be carried if this is at most zero.",
        [*stresses, *PARAMETERS[name]],
        {f: value},
        accuracy=Accuracy(scale={f: scale}),
        source=f"(5.{EQUATIONS[name]})",
    )
    criteria.claim(
        f"The kernel for the strength function of {TITLES[name]} equals its definition.",
        Eq(value, at_angle(FUNCTIONS[name], rad(phi_deg)).xreplace(INVARIANTS)),
    )
    return kernel


KERNELS = {name: _declare(name) for name in FUNCTIONS}
