"""The flat slab, propped at the top, under a pressure that grows from zero: (23)-(36)."""

from dataclasses import dataclass

from sympy import Eq, Expr, Poly, Symbol, factor, radsimp, roots, solve, symbols

from formwright import Accuracy, Quantity

from ..solving import only
from .equations import beam_relations, fields_from, resistance, triangular_load
from .notation import (
    FIELDS,
    base_moment,
    deflection,
    held_base,
    load_base,
    moment,
    pressure,
    rigidity,
    shear_layer,
    slope,
    span,
    spring,
    wall,
    y,
)

c, d, e, f = CONSTANTS = symbols("c d e f", real=True)
xi = Symbol("xi", real=True)

_integral = triangular_load
for _constant in CONSTANTS:
    _integral = _integral.integrate(y) + _constant
general = _integral / rigidity


@dataclass(frozen=True)
class Peak:
    place: Expr  # as a fraction of the span
    size: Expr  # over the field's unit


@dataclass(frozen=True)
class Slab:
    constants: dict[Symbol, Expr]
    fields: dict[Quantity, Expr]
    peaks: dict[Quantity, Peak]


UNITS = {deflection: load_base * span**4 / rigidity, moment: load_base * span**2}


def in_fractions(fields: dict[Quantity, Expr], field: Quantity) -> Expr:
    """The field over its unit, at the fraction xi of the span."""
    return factor(fields[field].subs(y, xi * span) / UNITS[field])


def _peak(curve: Expr) -> Peak:
    place = only(x for x in roots(Poly(curve.diff(xi), xi)) if x.is_real and 0 < x < 1)
    return Peak(place, radsimp(factor((curve / xi).expand().subs(xi, place).expand())) * place)


def _solved(word: str, vanishes_at_base: Quantity) -> Slab:
    free = fields_from(general)
    at_ends = [(deflection, 0), (moment, 0), (deflection, span), (vanishes_at_base, span)]
    constants = solve([free[field].subs(y, end) for field, end in at_ends], CONSTANTS)
    fields = {field: factor(value.subs(constants)) for field, value in free.items()}
    peaks = {field: _peak(in_fractions(fields, field)) for field in UNITS}
    wall.step(
        f"The flat slab with a {word} base",
        f"""The top has no deflection and no moment, and the base no deflection and no
        {vanishes_at_base}. That fixes the constants. Between the ends, deflection and moment are
        greatest where their derivatives vanish.""",
        [(constant, constants[constant]) for constant in CONSTANTS],
        [(field, fields[field]) for field in UNITS],
        *(
            [(y, peak.place * span), (field, peak.size * UNITS[field])]
            for field, peak in peaks.items()
        ),
        source="(24)-(32)" if word == "clamped" else "(33)-(36)",
    )
    wall.claim(
        f"The {word} slab is in equilibrium and meets its end conditions.",
        Eq(resistance(fields[deflection]).subs({spring: 0, shear_layer: 0}), triangular_load),
        *(Eq(fields[field].subs(y, end), 0) for field, end in at_ends),
        source="(5)",
    )
    return Slab(constants, fields, peaks)


wall.step(
    "The flat slab",
    "With no spring, four integrations of (5) give the deflection.",
    (deflection, general),
    source="(23)",
)
SLABS = {"clamped": _solved("clamped", slope), "pinned": _solved("pinned", moment)}

slab = wall.kernel(
    "slab",
    """The bending of a flat slab, propped at the top, under a pressure that grows from zero there.

    The shear at y = 0 is the force on the prop.
    """,
    [y, span, rigidity, load_base, held_base],
    {
        field: held_base.select({word: each.fields[field] for word, each in SLABS.items()})
        for field in FIELDS
    },
    defaults={held_base: "clamped"},
    accuracy=Accuracy(peak_over=y),
    satisfies=beam_relations(y, rigidity, triangular_load),
    source="(23)-(36)",
)


def _extremes(each: Slab) -> dict[Quantity, Expr]:
    bow, bend = each.peaks[deflection], each.peaks[moment]
    depth = y.but(at_most=None, at_least=0)
    return {
        deflection.but(meaning="greatest deflection"): bow.size * UNITS[deflection],
        depth.but(
            name="deflection_depth", meaning="its distance from the top", symbol="y_w"
        ): bow.place * span,
        moment.but(name="span_moment", meaning="greatest positive moment", symbol="M_s"): bend.size
        * UNITS[moment],
        depth.but(
            name="span_moment_depth", meaning="its distance from the top", symbol="y_M"
        ): bend.place * span,
        base_moment: each.fields[moment].subs(y, span),
    }


_by_base = {word: _extremes(each) for word, each in SLABS.items()}
slab_extremes = wall.kernel(
    "slab_extremes",
    """The place and size of the greatest deflection and moments in the slab that `slab` describes.

    With a clamped base, the moment there is the greatest of all in size.
    """,
    [span, rigidity, pressure, held_base],
    {
        output: held_base.select({word: values[output] for word, values in _by_base.items()})
        for output in _by_base["clamped"]
    },
    defaults={held_base: "clamped"},
    source="(29), (31), (32), (36)",
)

_found, _along = slab_extremes(1, 1, 1, held_base), slab(xi, 1, 1, 1, held_base)
wall.claim(
    "No deflection or moment of the slab lies beyond its extremes.",
    _along.deflection <= _found.deflection,
    _along.moment <= _found.span_moment,
    _along.moment >= _found.base_moment,
    over={xi: (0, 1)},
)
_found = slab_extremes(span, rigidity, pressure, held_base)
wall.claim(
    "Each extreme is reached at its place.",
    *(
        Eq(getattr(slab(place, span, rigidity, pressure, held_base), name), size)
        for name, place, size in (
            ("deflection", _found.deflection_depth, _found.deflection),
            ("moment", _found.span_moment_depth, _found.span_moment),
            ("moment", span, _found.base_moment),
        )
    ),
)
