"""The lower bound for a vertical cut, from a stress field in three zones."""

from dataclasses import dataclass

from sympy import Eq, Expr, S, Symbol, factor, integrate, oo, solve

from formwright import Quantity

from ..solving import only
from ..yield_theory import coulomb, unit_weight
from .notation import cohesion, cosine, cut, sine

height = Quantity("height", "height of the cut", "length", above=0, typical=3, symbol="h")
# gamma h / C, the load parameter
number = Symbol("N", positive=True)
# From the toe: x runs into the soil and y runs up.
x, y = Symbol("x", real=True), Symbol("y", real=True)


@dataclass(frozen=True)
class Zone:
    """A stress with no shear. The stress along the cut equals the horizontal one."""

    horizontal: Expr
    vertical: Expr

    def strength(self) -> Expr:
        return coulomb(self.horizontal, self.vertical, cohesion, sine, cosine)


def _below(surface: Expr) -> Expr:
    return integrate(unit_weight, (y, surface, y))


behind_face = Zone(S.Zero, _below(height))
under_floor = Zone(_below(S.Zero), _below(S.Zero))
under_bank = Zone(under_floor.horizontal, behind_face.vertical)
ZONES = (behind_face, under_bank, under_floor)


def in_number(expression: Expr) -> Expr:
    """With the unit weight written through the stability number."""
    return expression.subs(unit_weight, number * cohesion / height)


lower_bound = factor(only(solve(in_number(behind_face.strength().subs(y, 0)), number)))

cut.step(
    "Lower bound: three zones",
    "From the toe, x runs into the soil and y up, and tension is positive. Split the soil by the "
    "vertical and the level through the toe: behind the face, under the bank, and under the "
    "floor, in that order below. With no shear, each column carries its own weight. The "
    "horizontal stress is zero behind the free face; below the toe it is taken equal to the "
    "vertical stress under the floor. The strength is first reached at the level of the toe. N "
    "stands for gamma h / C.",
    *([(Symbol("sigma_xx"), z.horizontal), (Symbol("sigma_yy"), z.vertical)] for z in ZONES),
    (Symbol("N_{lower}"), lower_bound),
    source="(4.2), (4.3)",
)
cut.claim(
    "The three zones are in equilibrium, match across their borders and leave every surface free.",
    *(Eq(zone.vertical.diff(y), unit_weight) for zone in ZONES),
    *(Eq(zone.horizontal.diff(x), 0) for zone in ZONES),
    Eq(behind_face.vertical.subs(y, height), 0),
    Eq(behind_face.horizontal, 0),
    Eq(under_floor.vertical.subs(y, 0), 0),
    Eq(behind_face.vertical, under_bank.vertical),
    Eq(under_floor.horizontal, under_bank.horizontal),
    source="Figure 8",
)
_unit = {cohesion: 1, height: 1}
for _zones, _levels, _where in ((ZONES[:1], (0, 1), "Above"), (ZONES[1:], (-oo, 0), "Below")):
    cut.claim(
        f"{_where} the toe, the vertical stress is the least, none is a tension, and all are "
        "within strength up to the lower bound.",
        *(
            factor(in_number(margin).subs(_unit).subs(number, lower_bound)) <= 0
            for zone in _zones
            for margin in (zone.vertical - zone.horizontal, zone.horizontal, zone.strength())
        ),
        over={y: _levels},
        source="(4.2)",
    )
