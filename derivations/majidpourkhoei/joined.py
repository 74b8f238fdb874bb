"""The wall itself: the front, joined by (8) to a base slab that lies on its foundation."""

from typing import Any

from sympy import Abs, Eq, Expr, limit, oo, solve, symbols

from formwright import Accuracy, Quantity, named

from .equations import beam_relations, linear_load
from .notation import (
    base_moment,
    deflection,
    height,
    hoop_spring,
    load_top,
    moment,
    pressure,
    rigidity,
    shear_layer,
    slope,
    span,
    spring,
    wall,
    width,
    y,
)
from .strip_kernels import MEASURED, field_accuracy, fields_of, strip, strip_with_end_moments

depth = y.but(at_most=height)
x = Quantity(
    "x", "distance along the base slab from the joint", "length",
    at_least=0, at_most=width, typical=1, symbol="y_1",
)  # fmt: skip
front_rigidity = rigidity.but(meaning="flexural rigidity of the front")
base_rigidity = rigidity.but(
    name="base_rigidity", meaning="flexural rigidity of the base slab", typical=160000, symbol="D_1"
)
foundation_spring = spring.but(
    name="foundation_spring", meaning="subgrade modulus, plus E h / R^2 for a curved base",
    typical=40000, symbol="K_1",
)  # fmt: skip
top_pressure = load_top.but(at_least=0)
base_slab_load = Quantity(
    "base_slab_load", "uniform pressure on the underside of the base slab; a weight on it is negative",
    "stress", typical=-10, symbol="q_1",
)  # fmt: skip
rotation = slope.but(name="rotation", meaning="slope of both members at the joint, in radians")
fixity = Quantity(
    "fixity", "stiffness of the base slab over that of both members: 0 is a hinge, 1 a clamp",
    at_least=0, at_most=1, symbol=r"\phi",
)  # fmt: skip

_OPTIONAL = [hoop_spring, foundation_spring, shear_layer, top_pressure, base_slab_load]
_WALL = [height, width, front_rigidity, base_rigidity, pressure, *_OPTIONAL]
_DEFAULTS: dict[Any, int] = dict.fromkeys(_OPTIONAL, 0)


def _front(place: Expr, joint_moment: Any, *, loaded: bool = True) -> Any:
    loads = (pressure, top_pressure) if loaded else (0, 0)
    return strip_with_end_moments(
        place, height, front_rigidity, *loads, hoop_spring, moment_base=joint_moment
    )


def _base(place: Any, joint_moment: Any, *, loaded: bool = True) -> Any:
    load = base_slab_load if loaded else 0
    return strip_with_end_moments(
        place,
        width,
        base_rigidity,
        load,
        load,
        foundation_spring,
        shear_layer,
        moment_top=joint_moment,
    )


# Each member's slope at the joint is that under its load with a hinge, plus a multiple of the moment.
_front_turn, _base_turn = symbols("theta_f theta_b", real=True)
_front_give, _base_give = symbols("f_f f_b", positive=True)
_slopes = [_front_turn - _front_give * base_moment, _base_turn + _base_give * base_moment]
_joined = solve([each - rotation for each in _slopes], [base_moment, rotation])

wall.step(
    "The joint",
    """The front stands on one end of the base slab, and the third slab runs from its top to the other
    end. The triangle is taken to hold its three corners in place, with hinges at both ends of the
    third slab. Going down the front and on along the base, deflection is positive into the triangle,
    so slope and moment are continuous at the joint. Each member is a pinned strip under its load and
    the moment M0, and its flexibility f is the slope that a unit moment causes.""",
    [(rotation, each) for each in _slopes],
    [(unknown, _joined[unknown]) for unknown in (base_moment, rotation)],
    source="(7), (8)",
)
wall.claim(
    "A rigid base slab lets the joint have no rotation, and a limp, unloaded one no moment.",
    Eq(_joined[rotation].subs({_base_give: 0, _base_turn: 0}), 0),
    Eq(limit(_joined[base_moment].subs(_base_turn, 0), _base_give, oo), 0),
)

_trial = named("trial_moment", front_rigidity / height, "M_t")  # any moment would do
_members = {
    _front_turn: named("front_turn", _front(height, 0).slope, r"\theta_f"),
    _base_turn: named("base_turn", _base(0, 0).slope, r"\theta_b"),
    _front_give: named("front_give", -_front(height, _trial, loaded=False).slope / _trial, "f_f"),
    _base_give: named("base_give", _base(0, _trial, loaded=False).slope / _trial, "f_b"),
}
_joint_moment = moment.but(
    meaning="bending moment at the joint, negative with the outer faces in tension", symbol="M_0"
)
_results = {_joint_moment: _joined[base_moment], rotation: _joined[rotation]}
_fixity = _joined[base_moment].diff(_front_turn) * _front_give


def _size_of(value: Expr) -> Expr:
    """The effects of the two loads may cancel, so error is measured against both."""
    alone = [value.subs(turn, 0).xreplace(_members) for turn in (_front_turn, _base_turn)]
    return sum(Abs(each, evaluate=False) for each in alone)


_GEOMETRY = """The corners of the triangle stay in place, and the third slab is hinged at both ends.
    Deflection and load are positive into the triangle: away from the soil, and up."""

joint = wall.kernel(
    "joint",
    f"""The moment and rotation where the front of the three-slab wall meets its base slab.

    {_GEOMETRY}
    """,
    _WALL,
    {output: value.xreplace(_members) for output, value in {**_results, fixity: _fixity}.items()},
    defaults=_DEFAULTS,
    accuracy=Accuracy(
        1e-10,
        "it is built on the slopes of the exact strip",
        scale={output: _size_of(value) for output, value in _results.items()},
        unguarded=MEASURED,
    ),
    source="(8)",
)

_at_joint = named("joint_moment", joint(*_WALL).moment, "M_0")
front = wall.kernel(
    "front",
    f"""The bending of the front slab or shell of the three-slab wall.

    {_GEOMETRY}
    The shear at y = 0 is the horizontal force on the third slab.
    """,
    [depth, *_WALL],
    fields_of(_front(depth, _at_joint)),
    defaults=_DEFAULTS,
    accuracy=field_accuracy(depth),
    satisfies=beam_relations(
        depth,
        front_rigidity,
        linear_load.subs(span, height) - hoop_spring * deflection,
    ),
    source="(3), (5), (7), (8)",
)
base_slab = wall.kernel(
    "base_slab",
    f"""The bending of the base slab of the three-slab wall, on its foundation.

    {_GEOMETRY}
    """,
    [x, *_WALL],
    fields_of(_base(x, _at_joint)),
    defaults=_DEFAULTS,
    accuracy=field_accuracy(x),
    satisfies=beam_relations(
        x,
        base_rigidity,
        base_slab_load - foundation_spring * deflection - shear_layer * moment / base_rigidity,
    ),
    source="(4), (6), (8)",
)

_case = (3, 2, 5, 7, 11, 40, 90, 13, 4, -6)
_above, _beside, _corner = front(3, *_case), base_slab(0, *_case), joint(*_case)
wall.claim(
    "In a wall with every kind of load and spring, both members share the joint's slope and "
    "moment.",
    *(
        Eq(found, wanted, evaluate=False)
        for member in (_above, _beside)
        for found, wanted in ((member.slope, _corner.rotation), (member.moment, _corner.moment))
    ),
    source="(8)",
)
_unloaded = joint(*_case[:-1])
wall.claim(
    "With no load on the base slab, the moment is the fixity times that of a clamped front.",
    Eq(_unloaded.moment, _unloaded.fixity * strip(3, 3, 5, 11, 4, 40).moment, evaluate=False),
)
wall.claim(
    "With no load on the front, the moment is the rest of that of a clamped base slab.",
    Eq(
        joint(3, 2, 5, 7, 0, 40, 90, 13, 0, -6).moment,
        (1 - _unloaded.fixity) * strip(0, 2, 7, -6, -6, 90, 13, "clamped", "pinned").moment,
        evaluate=False,
    ),
)
