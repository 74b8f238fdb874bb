"""The exact strip: the basis that suits the roots, fitted to the supports."""

from collections.abc import Callable

from sympy import And, Eq, Expr, Gt, Ne, Or

from formwright import Accuracy, Choice, Quantity, Requirement, named

from .bases import BASES, k, root_product, s
from .ends import amounts, conditions, switch
from .equations import beam_relations, linear_load
from .notation import (
    FIELDS,
    base,
    deflection,
    load_base,
    load_top,
    moment,
    rigidity,
    shear_layer,
    span,
    spring,
    top,
    wall,
    y,
)
from .states import Basis, State, Units, across

moment_top = moment.but(
    name="moment_top", meaning="bending moment applied at the top", typical=10, symbol="M_t"
)
moment_base = moment.but(
    name="moment_base", meaning="bending moment applied at the base", typical=-40, symbol="M_0"
)


def _chosen(name: str, symbol: str, part: Callable[[Basis], Expr]) -> Expr:
    return named(name, across(BASES, part), symbol)


_units = Units(
    _chosen("unit_length", "L", lambda basis: basis.units.length),
    _chosen("bending", r"\epsilon", lambda basis: basis.units.bending),
)


def _rows(support: Choice, applied: Quantity) -> list[list[Expr]]:
    def entry(row: int, column: int) -> Expr:
        place = f"{row + 1}{column + 1}"
        return _chosen(
            f"{support}{place}",
            f"{support.name[0]}_{{{place}}}",
            lambda basis: conditions(support, getattr(basis, support.name)[column])[row],
        )

    rows = [[entry(row, column) for column in range(5)] for row in range(2)]
    curvature = rows[1][4] - applied / _units.factors[2]
    rows[1][4] = named(f"{support}_misfit", curvature, f"{support.name[0]}^*_{{25}}")
    return rows


_afloat = named("afloat", switch(top, "free", "free") * switch(base, "free", "free"))
_amounts = [*amounts(_rows(top, moment_top), _rows(base, moment_base), _afloat), 1]


def _field(order: int) -> Expr:
    name, primes = State._fields[order], "'" * order

    def shape(j: int) -> Expr:
        return _chosen(f"{name}{j + 1}", f"{{u_{j + 1}}}{primes}", lambda b: b.inside[j][order])

    scaled = sum(amount * shape(j) for j, amount in enumerate(_amounts))
    return _units.factors[order] * named(name, scaled, f"u{primes}")


def _is_not(support: Choice, word: str) -> Expr:
    return Ne(support, support.option(word), evaluate=False)


_held = [_is_not(top, "free"), _is_not(base, "free")]
_no_mechanism = [
    Requirement(
        spring,
        Or(Gt(spring, 0), *_held),
        "above 0 when both ends are free, or the strip is a mechanism that drifts with the load",
    ),
    Requirement(
        spring,
        Or(Gt(spring, 0), Gt(shear_layer, 0), And(*_held), top.is_("clamped"), base.is_("clamped")),
        "above 0 when one end is free, the other is pinned and there is no shear layer, or the "
        "strip is a mechanism that turns about the pin",
    ),
]


MEASURED = "a guard would triple the strip's time, and its budget leaves four digits to spare"


def field_accuracy(along: Quantity) -> Accuracy:
    reason = "each field is a sum of five solutions, in amounts that come from a linear system"
    return Accuracy(1e-10, reason, peak_over=along, unguarded=MEASURED)


_INPUTS: list[Quantity | Choice] = [
    y,
    span,
    rigidity,
    load_base,
    load_top,
    spring,
    shear_layer,
    top,
    base,
]
_DEFAULTS: dict[Quantity | Choice, int | str] = {
    load_top: 0,
    spring: 0,
    shear_layer: 0,
    top: "pinned",
    base: "clamped",
}
_accuracy = Accuracy(
    1e-10,
    "each field is a sum of five solutions, in amounts that come from a linear system, and loads "
    "can all but balance one another on a strip that has a free end",
    peak_over=y,
    singular=(s - 2 * root_product, s - k),
    ill_conditioned=True,
    unguarded=MEASURED,
)
_relations = beam_relations(
    y, rigidity, linear_load - spring * deflection - shear_layer * moment / rigidity
)

strip_with_end_moments = wall.kernel(
    "strip_with_end_moments",
    """The exact bending of a strip that also has a given moment at each end that can turn.

    It is `strip` with the moment at a pinned or free end set to the given value instead of 0.
    """,
    [*_INPUTS, moment_top, moment_base],
    {field: _field(order) for order, field in enumerate(FIELDS)},
    defaults={**_DEFAULTS, base: "pinned", moment_top: 0, moment_base: 0},
    requires=[
        *_no_mechanism,
        *(
            Requirement(
                applied,
                Or(Eq(applied, 0), _is_not(support, "clamped")),
                f"0 when the {support} is clamped, since the clamp then decides the moment",
            )
            for support, applied in ((top, moment_top), (base, moment_base))
        ),
    ],
    accuracy=_accuracy,
    satisfies=_relations,
    source="(4), (6)",
)


def fields_of(result: object) -> dict[Quantity, Expr]:
    return {field: getattr(result, field.name) for field in FIELDS}


strip = wall.kernel(
    "strip",
    """The exact bending of a slab or shell, on a foundation or not, under a linear load.

    It solves D w'''' - shear_layer w'' + spring w = load. A pinned end has no deflection and no
    moment, and a clamped end no deflection and no slope. A free end has no moment, and there
    D w''' = shear_layer w'. The moment is -D w''. The shear is -D w''', that of the strip alone.
    """,
    _INPUTS,
    fields_of(strip_with_end_moments(*_INPUTS)),
    defaults=_DEFAULTS,
    requires=_no_mechanism,
    accuracy=_accuracy,
    satisfies=_relations,
    source="(4), (6)",
)
