"""N0 and M0 of a solid wall of Tresca material, for the two rectangles that bracket its strength."""

from sympy import Add, And, Eq, Expr, Rational, S, Symbol, integrate

from formwright import Choice, Quantity

from ..solving import only, zeros_of
from ..yield_theory import coulomb
from .notation import cofferdam, hoop_strength, moment_strength

thickness = Quantity(
    "thickness", "thickness of the wall", "length", above=0, typical="0.012", symbol="e"
)
yield_stress = Quantity(
    "yield_stress",
    "uniaxial strength of the wall's material",
    "stress",
    above=0,
    typical=250000,
    symbol=r"\sigma_0",
)
approximation = Choice(
    "approximation",
    "the rectangle inside Tresca's strength domain, which is safe, or the one outside it, which "
    "is not",
    ["inner", "outer"],
)

y, share = Symbol("y", real=True), Symbol("delta", real=True)

# Each face has a skin that bends, and the core only stretches. The compressed skin can take no
# hoop tension. For each layer: from and to, over the thickness; axial and hoop stress, over yield.
_edge = S.Half - share
LAYERS = [
    (-S.Half, -_edge, S.NegativeOne, S.Zero),
    (-_edge, _edge, S.Zero, S.One),
    (_edge, S.Half, S.One, S.One),
]


def resultant(stresses: list[Expr]) -> Expr:
    pairs = zip(LAYERS, stresses, strict=True)
    parts = [
        integrate(yield_stress * s, (y, low * thickness, high * thickness))
        for (low, high, _, _), s in pairs
    ]
    return Add(*parts).factor()


axial_force = resultant([axial for _, _, axial, _ in LAYERS])
bending_moment = resultant([axial * y for _, _, axial, _ in LAYERS])
hoop_force = resultant([hoop for _, _, _, hoop in LAYERS])

# No stress exceeds the yield stress, so no field does more than yield all through.
most_force = integrate(yield_stress, (y, -thickness / 2, thickness / 2))
most_moment = 2 * integrate(yield_stress * y, (y, 0, thickness / 2))
# The inner rectangle has the shape of the outer one, and its corner on the field's curve.
corner = only(
    x
    for x in zeros_of(hoop_force / most_force - bending_moment / most_moment, share)
    if x <= S.Half
)

cofferdam.step(
    "Strength of a solid wall",
    "With no axial force, let a skin of relative thickness delta on each face carry the moment. "
    "This gives a curve of pairs that the wall can carry. The outer rectangle takes the greatest "
    "force and the greatest moment at once; the inner one is the same shape, with its corner on "
    "the curve.",
    (Symbol("N"), hoop_force), (Symbol("M"), bending_moment), (share, corner),
    source="(11)",
)  # fmt: skip
cofferdam.claim(
    "Every layer obeys Tresca, the axial force is zero, and the curve touches both sides of the "
    "outer rectangle. The inner corner is on that curve and on the rectangle's diagonal.",
    *(
        And(
            *(
                coulomb(a, b, S.Half, S.Zero, S.One) <= 0
                for a in (axial, hoop, S.Zero)
                for b in (axial, hoop, S.Zero)
            )
        )
        for _, _, axial, hoop in LAYERS
    ),
    Eq(axial_force, 0),
    Eq(hoop_force.subs(share, 0), most_force),
    Eq(bending_moment.subs(share, S.Half), most_moment),
    hoop_force <= most_force,
    bending_moment <= most_moment,
    And(corner >= 0, corner <= S.Half),
    Eq(
        hoop_force.subs(share, corner) * most_moment,
        bending_moment.subs(share, corner) * most_force,
    ),
    over={share: (0, Rational(1, 2))},
    source="(11)",
)

wall_strength = cofferdam.kernel(
    "wall_strength",
    """The hoop and moment strength of a solid wall, from its thickness and yield stress.

    A wall of sheet piles is not solid: take its hoop strength from a test of the interlocks.
    Only the inner approximation keeps the stability a lower bound. The paper's example uses the outer.
    """,
    [thickness, yield_stress, approximation],
    {
        hoop_strength.but(meaning="greatest hoop force per unit height"): approximation.select(
            {"inner": hoop_force.subs(share, corner), "outer": most_force}
        ),
        moment_strength: approximation.select(
            {"inner": bending_moment.subs(share, corner), "outer": most_moment}
        ),
    },
    source="(11), (64)",
)
