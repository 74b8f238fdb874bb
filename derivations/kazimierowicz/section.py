"""The size of the section, in forms that keep their digits from the circle to the puddle."""

from dataclasses import dataclass
from functools import cached_property

from sympy import Eq, Expr, S, elliptic_e, elliptic_f, elliptic_k, exp, factor, log, pi
from sympy.codegen.cfunctions import expm1

from formwright import Quantity, named, unfold
from formwright.blocks import complete_c, complete_d, incomplete_d, incomplete_f

from .equilibrium import base_pressure
from .notation import (
    area,
    contact_width,
    height,
    m,
    perimeter,
    top_pressure,
    tube,
    u,
    unit_weight,
    width,
)


@dataclass(frozen=True)
class Shape:
    """A section of any size. ``kc`` is exp(-u), and ``drop`` is 1 - kc with all its digits."""

    u: Expr
    kc: Expr
    drop: Expr
    is_trial: bool = False

    @classmethod
    def of(cls, u: Expr, *, is_trial: bool = False) -> "Shape":
        return cls(
            u,
            _step("kc", exp(-u), "k'", is_trial),
            _step("drop", -expm1(-u), r"\delta", is_trial),
            is_trial,
        )

    @cached_property
    def m(self) -> Expr:
        return _step("m", self.drop * (1 + self.kc), "m", self.is_trial)

    def span(self, height: Expr) -> Expr:
        """The length that scales every integral: four times the radius at the ground."""
        return named("span", height * (1 + self.kc), "a")

    def sizes(self, height: Expr) -> dict[Quantity, Expr]:
        span = self.span(height)
        contact = named("contact_width", span * self.m * complete_c(self.u), "b")
        overhang = incomplete_f(pi / 4, self.m) - 2 * incomplete_d(pi / 4, self.m)
        return {
            perimeter: 2 * span * complete_d(self.u),
            contact_width: contact,
            width: contact + span * overhang,
            area: span**2 * complete_c(self.u),
        }


def _step(name: str, value: Expr, symbol: str, is_trial: bool) -> Expr:
    if is_trial:
        return named(f"trial_{name}", value, rf"\tilde{{{symbol}}}")
    return named(name, value, symbol)


def in_legendre_form(expression: Expr) -> Expr:
    """Unfolded, with equal parameters written alike, so that the prover sees which integrals match."""
    return unfold(expression).replace(
        lambda node: isinstance(node, elliptic_k | elliptic_e | elliptic_f),
        lambda node: node.func(*map(factor, node.args)),
    )


def agree(one: Expr, other: Expr) -> Eq:
    return Eq(in_legendre_form(one), in_legendre_form(other))


weight_ratio = named("weight_ratio", unit_weight * height / top_pressure, r"\rho")
_at_ground = named("base_pressure", base_pressure, "p_b")
GIVEN_HEIGHT = Shape(
    named("u", log(1 + weight_ratio)),
    named("kc", top_pressure / _at_ground, "k'"),
    named("drop", unit_weight * height / _at_ground, r"\delta"),
)

ANY = Shape.of(u)
tube.step(
    "Forms that do not cancel",
    "Near the circle K and E agree in all their leading digits, and near the puddle m rounds to 1. "
    "So the shape is measured by u, the logarithm of the pressure at the ground over that at the "
    "crown, and the sizes are written in two other complete integrals, C and D, with no term "
    "negative. D(psi | m) is (F - E) / m.",
    [(u, log(base_pressure / top_pressure)), *((s, s.value) for s in (ANY.kc, ANY.drop, ANY.m))],
    [(block, unfold(block).subs(exp(-2 * u), 1 - m)) for block in (complete_c(u), complete_d(u))],
    (ANY.span(height), ANY.span(height).value),
    *((size, getattr(form, "value", form)) for size, form in ANY.sizes(height).items()),
)

_circle = {perimeter: pi * height, contact_width: 0, width: height, area: pi * height**2 / 4}
tube.claim(
    "Case A: at u = 0, the limit of high pressure, the sizes are those of a circle.",
    *(
        Eq(form.replace(lambda node: node == ANY.m, lambda _: S.Zero).subs(u, 0), _circle[size])
        for size, form in ANY.sizes(height).items()
    ),
    source="(8)",
)
