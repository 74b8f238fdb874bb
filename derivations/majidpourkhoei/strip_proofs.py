"""Each basis solves the equation, and the strip that is put together from them meets its ends."""

from collections.abc import Sequence
from typing import Any

from sympy import Eq, Expr, Function, Rational, Symbol, oo, pi, symbols

from formwright import Choice
from formwright.expressions.nodes import Named, rebuild

from . import bases
from .equations import linear_load
from .notation import (
    FIELDS,
    base,
    held_base,
    rigidity,
    shear_layer,
    span,
    spring,
    top,
    wall,
    y,
)
from .slab import slab
from .states import Basis, superpose
from .strip_kernels import strip, strip_with_end_moments

# Writing D as a square and K / D as a fourth power loses nothing, and spares the proofs some radicals.
_d, _rate = symbols("d lambda", positive=True)
_PARAMETERS = {rigidity: _d**2, spring: _d**2 * _rate**4}
_REPEATED = 2 * _d**2 * _rate**2  # the shear layer at which the roots coincide
_amounts = [*symbols("c1:5", real=True), 1]
_weights = symbols("v1:6", real=True)


def _written_out(expression: Expr, **values: Any) -> Expr:
    """Named steps are opened, but the series stay whole, so that they can still be evaluated."""

    def change(node: Any) -> Any:
        if node.is_Symbol:
            return values.get(node.name, _PARAMETERS.get(node, node))
        return node.value if isinstance(node, Named) else node

    return rebuild(expression, change)


def _conditions(basis: Basis, amounts: Sequence[Any]) -> list[Eq]:
    inside, at_top, at_base = (
        superpose(zip(amounts, place, strict=True))
        for place in (basis.inside, basis.top, basis.base)
    )
    w, slope, moment, shear, force = (
        factor * part for factor, part in zip(basis.units.factors, inside, strict=True)
    )
    pairs = [
        (w.diff(y), slope),
        (-rigidity * slope.diff(y), moment),
        (moment.diff(y), shear),
        (force, shear + shear_layer * slope),
        (spring * w - force.diff(y), linear_load),
    ]
    sides = [(_written_out(left), _written_out(right)) for left, right in pairs]
    for state, end in ((at_top, Rational(0)), (at_base, span)):
        # The weights are arbitrary, so this one identity compares all five parts.
        here, there = (
            sum(weight * part for weight, part in zip(_weights, each, strict=True))
            for each in (inside, state)
        )
        sides.append((_written_out(here, y=end), _written_out(there)))
    return [Eq(left, right) for left, right in sides]


def _prove(what: str, layers: tuple[Any, Any], first: Basis, *others: Basis) -> None:
    """The other bases differ from the first in their loaded solution only."""
    wall.claim(
        f"{what} solve the equation in any amounts, with the stated derivatives and end values.",
        *_conditions(first, _amounts),
        *(condition for basis in others for condition in _conditions(basis, [0, 0, 0, 0, 1])),
        over={shear_layer: layers, _d: (1, 2), _rate: (0, 1)},
        source="(4), (6)",
    )


_r = Symbol("r")
_s, _k = symbols("s k", nonnegative=True)
wall.step(
    "The roots of the strip",
    """Measured in half-spans, the unloaded strip has solutions exp(r z). The roots are complex,
    repeated or real as s^2 is below, at or above 4 k. The textbook solution, load / K plus four
    such exponentials, cancels as K goes to 0 and as roots meet, and overflows on a long span. So
    the same solution is written in whichever of four bases suits the roots.""",
    [(bases.s, bases.s.value), (bases.k, bases.k.value), Eq(_r**4 - _s * _r**2 + _k, 0)],
)
wall.step(
    "Short: every root is small",
    """Where r1 + r2 is at most 3, power series about the middle serve. The series of order n begins
    z^n / n! and its derivative is that of order n - 1. The first four shapes are free, and the last
    two answer a uniform load and the load z. With no foundation they are polynomials.""",
    bases.SHORT_SHAPES[:2],
    bases.SHORT_SHAPES[2:4],
    bases.SHORT_SHAPES[4:],
)
_prove("The power series", (0, 10), *(bases.short(each) for _, each in bases.SHORT_SPLITS.values()))
wall.step(
    "Taut: one root is small and one large",
    """The small root, whose square is m, keeps its series. The large one, r, gives a layer at each
    end, in the distances t0 from the top and t1 from the base. The shapes are in the same order.""",
    bases.TAUT_SHAPES[:2],
    bases.TAUT_SHAPES[2:4],
    bases.TAUT_SHAPES[4:],
)
_prove(
    "The series with end layers",
    (_REPEATED, oo),
    *(bases.taut(each) for _, each in bases.TAUT_SPLITS.values()),
)
wall.step(
    "Long: every root is large",
    """The loaded solution is now load / K. Two free ones die away from the top and two from the base,
    so nothing grows. Real roots whose ratio r is well above 1 keep their own exponentials, in units
    of the longer decay length. Otherwise the pair is a damped wave g and its derivative, which pass
    smoothly through the repeated root.""",
    bases.SEPARATE_SHAPES,
    [
        (Function("g")(Symbol("t")), wave(Symbol("t"))[0])
        for wave in (bases.complex_wave, bases.real_wave)
    ],
)
_prove("The separate exponentials", (_REPEATED, oo), bases.separate())
_prove("The damped waves for complex roots", (0, _REPEATED), bases.close(bases.complex_wave))
_prove("The damped waves for real roots", (_REPEATED, oo), bases.close(bases.real_wave))

_rho = Symbol("rho", nonnegative=True)
_scaled = {bases.s: _s, bases.k: _rho**2, bases.root_product: _rho}
wall.claim(
    "Wherever the taut or the separate basis is chosen, the roots are real.",
    *(
        (border.lhs >= border.rhs) | (_s >= 2 * _rho)
        for label in ("taut", "separate roots")
        for border in [bases.BORDERS[label][0].xreplace(_scaled)]
    ),
)

wall.step(
    "The ends",
    """A pinned end has no deflection and no moment, and a clamped one no deflection and no slope.
    A free end has no moment, and the shear of strip and layer together vanishes there. Each end
    thus gives two rows, in the amounts of the four free solutions and of the loaded one. Cramer's
    rule solves them through the two-by-two minors of each end. The strain energy is positive, and
    the solution unique, unless the supports let the strip move rigidly with nothing to resist it.""",
    source="(7), (24), (25)",
)


def _misfit(support: Choice, end: int, stiffness: int, layer: int) -> Expr:
    """How far a strip with a load and end moments is from the conditions at one end."""
    applied = {
        each: each.select({"pinned": size, "clamped": 0, "free": size})
        for each, size in ((top, 2), (base, -7))
    }
    at = strip_with_end_moments(end, 3, 5, 11, 4, stiffness, layer, top, base, *applied.values())
    bent, pushed = at.moment - applied[support], at.shear + layer * at.slope
    pairs = {
        "pinned": (at.deflection, bent),
        "clamped": (at.deflection, at.slope),
        "free": (bent, pushed),
    }
    # Unrelated weights, different at each end, so that one misfit cannot hide another.
    weight = pi + end
    return support.select(
        {word: weight * one + weight**2 * other for word, (one, other) in pairs.items()}
    )


wall.claim(
    "With a spring and a layer from each regime, the strip meets all nine pairs of supports.",
    *(
        Eq(_misfit(top, 0, *foundation) + _misfit(base, 3, *foundation), 0)
        for foundation in ((6, 1), (6, 60), (200, 150), (200, 70), (200, 20))
    ),
    exact=False,
)
_plain = (Rational(7, 5), 3, 5, 11)
wall.claim(
    "With no spring the strip is the flat slab.",
    *(
        Eq(
            getattr(strip(*_plain, base=held_base), field.name),
            getattr(slab(*_plain, held_base), field.name),
        )
        for field in FIELDS
    ),
    source="(5)",
)
