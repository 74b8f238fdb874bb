"""One form of the coefficients that is accurate everywhere, on the 0/0 lines too."""

from dataclasses import dataclass

from sympy import Eq, Expr, Symbol, exp

from formwright import named
from formwright.blocks import expm1_ratio, log1p_ratio

from .notation import Q_0, C, R, R_b, T, Z, eta, shaft
from .slip_line import COEFFICIENTS, STRESSES, hoop_ratio_of_eta, on_lining, outcrop


@dataclass(frozen=True)
class Arching:
    """What arching makes of the vertical stress: weight * gamma z + load * q - grip * 2 c / T."""

    weight: Expr
    load: Expr
    grip: Expr
    steps: tuple[Expr, ...]

    def coefficients(self, tan_mu: Expr, k_active: Expr) -> dict[str, Expr]:
        return {
            "k_gamma": k_active * self.weight,
            "k_q": k_active * self.load,
            "k_c": 2 * tan_mu * (1 + self.grip),
        }

    def vertical_stress(
        self, overburden: Expr, surcharge: Expr, cohesion: Expr, tan_mu: Expr
    ) -> Expr:
        return overburden * self.weight + surcharge * self.load - 2 * cohesion * self.grip / tan_mu


def arching(depth_ratio: Expr, tan_mu: Expr, exponent: Expr) -> Arching:
    reach = named("reach", depth_ratio * tan_mu, "x")
    log_ratio = named("log_ratio", log1p_ratio(reach), r"\rho")
    log_outcrop = named("log_outcrop", reach * log_ratio, "L")
    decay = named("decay", -exponent * log_outcrop, "D")
    return Arching(
        weight=log_ratio * expm1_ratio((1 - exponent) * log_outcrop),
        load=exp(decay),
        grip=log_outcrop * expm1_ratio(decay),
        steps=(reach, log_ratio, log_outcrop, decay),
    )


_on_lining = arching(Z, T, eta)
STABLE = _on_lining.coefficients(T, T**2)

shaft.step(
    "A form with no singular point",
    "Those forms are 0/0 at Z = 0, at eta = 0, at eta = 1 and at zero friction, and lose digits "
    "near each. With L the logarithm of Rb, every such quotient is log(1 + x) / x or (exp(x) - 1) "
    "/ x, which can be computed to full precision, and the cohesion no longer meets cot(phi).",
    [(step, step.value) for step in _on_lining.steps],
    *((Symbol(name.replace("k", "K")), value) for name, value in STABLE.items()),
    source="(22)",
)
shaft.claim(
    "The form that the kernels compute equals the solution.",
    *(Eq(STABLE[name], value.subs(on_lining)) for name, value in COEFFICIENTS.items()),
    source="(22)",
)

# A point in the soil is like one on the lining of a wider shaft that passes through it.
_vertical = _on_lining.vertical_stress(Z * R, Q_0, C, T)
_at_point = {
    name: each.subs(R_b, outcrop.subs(Z, Z * R).factor()) for name, each in STRESSES.items()
}
shaft.claim(
    "The stresses at any point are those on the lining of a shaft whose radius reaches that point.",
    Eq(_at_point["radial"], STABLE["k_gamma"] * Z * R + STABLE["k_q"] * Q_0 - STABLE["k_c"] * C),
    Eq(_at_point["vertical"], _vertical),
    Eq(_at_point["hoop"], hoop_ratio_of_eta * _vertical),
    source="(16)",
)
