"""Four ways to write the general solution of the strip, each well conditioned where it is used.

Over half the span the equation reads u'''' - s u'' + k u = load, with roots r^4 - s r^2 + k = 0.
"""

from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from sympy import And, Eq, Expr, Ge, Le, Lt, Or, S, cos, exp, expand, sin, sqrt, symbols

from formwright import named, regimes
from formwright.blocks import expm1_ratio, quartic_response

from .notation import base, load_base, load_top, rigidity, shear_layer, span, spring, top, y
from .states import Basis, State, Units, across, superpose

half = named("half", span / 2, "a")
s = named("s", shear_layer * half**2 / rigidity)
k = named("k", spring * half**4 / rigidity)
root_product = named("root_product", sqrt(k), r"\rho")
root_sum_squared = named("root_sum_squared", s + 2 * root_product, r"\Sigma")
fast = named("fast", (sqrt(root_sum_squared) + sqrt(s - 2 * root_product)) / 2, "r_1")
slow = named("slow", root_product / fast, "r_2")

# Each end has its own distance, since a boundary layer may be thinner than the rounding of y / span.
_to_base = named("to_base", span - y, r"\bar y")
_mean_load = named("mean_load", (load_base + load_top) / 2, r"\bar q")
_load_rise = named("load_rise", (load_base - load_top) / 2, r"\Delta q")

both_free = And(top.is_("free"), base.is_("free"))
can_turn = Or(
    both_free, And(top.is_("free"), base.is_("pinned")), And(top.is_("pinned"), base.is_("free"))
)


class Split(NamedTuple):
    """The straight line that the spring alone settles to, and the load that this leaves over."""

    settled_top: Expr
    settled_base: Expr
    settled_rise: Expr
    left_mean: Expr
    left_rise: Expr

    def line(self, half_span: Expr, layer: Expr) -> tuple[State, State, State]:
        """The line's state inside, at the top and at the base."""
        tilt = self.settled_rise / half_span
        inside = self.settled_top * named("nearness", _to_base / span, r"\bar\xi")
        inside += self.settled_base * named("fraction", y / span, r"\xi")
        rest = (tilt, S.Zero, S.Zero, -layer * tilt)
        return State(inside, *rest), State(self.settled_top, *rest), State(self.settled_base, *rest)


def spring_takes_all(stiffness: Expr) -> Split:
    return Split(
        load_top / stiffness, load_base / stiffness, _load_rise / stiffness, S.Zero, S.Zero
    )


def spring_takes_mean(stiffness: Expr) -> Split:
    return Split(_mean_load / stiffness, _mean_load / stiffness, S.Zero, S.Zero, _load_rise)


SPRING_TAKES_NONE = Split(S.Zero, S.Zero, S.Zero, _mean_load, _load_rise)

# Load / spring is huge as the spring vanishes, so it serves only where the strip really moves that
# far. There it must serve: such a strip may not bend at all, and its moment should then be 0.
SHORT_SPLITS = {
    "spring takes all": (And(can_turn, Ge(k, s, evaluate=False)), spring_takes_all(k)),
    "spring takes the mean": (both_free, spring_takes_mean(k)),
    "spring takes none": (True, SPRING_TAKES_NONE),
}
_slow_squared = named("slow_squared", slow**2, "m")
TAUT_SPLITS = {
    "spring takes the mean": (both_free, spring_takes_mean(_slow_squared)),
    "spring takes none": (True, SPRING_TAKES_NONE),
}


def chosen_split(splits: Mapping[str, tuple[Any, Split]]) -> Split:
    marks = ["u_t", "u_b", r"\Delta u", r"\bar p", r"\Delta p"]
    return Split(
        *(
            named(name, across(splits, attrgetter(name)), mark)
            for name, mark in zip(Split._fields, marks, strict=True)
        )
    )


# Shapes are differentiated in plain symbols: z from the middle, and the distances from each end.
z, from_top, from_base = symbols("z t_0 t_1", real=True)
_s, _k, _r, _m = symbols("s k r m", positive=True)


def _state(shape: Expr, bending: Expr, layer: Expr) -> State:
    """Expanding lets the force's cancellation happen here, exactly."""
    chain = [shape]
    for _ in range(3):
        chain.append(chain[-1].diff(z) + chain[-1].diff(from_top) - chain[-1].diff(from_base))
    return State(*map(expand, [*chain, bending * chain[3] - layer * chain[1]]))


def _put(state: State, values: Mapping[Expr, Any]) -> State:
    return State(*(part.xreplace(values) for part in state))


def _about_the_middle(
    shapes: Sequence[Expr], bending: Expr, layer: Expr, values: Mapping[Expr, Expr], split: Split
) -> Basis:
    """From shapes that are even and odd in turn. The last two answer the loads 1 and z."""
    states = [_state(shape, bending, layer) for shape in shapes]
    here = {
        z: named("z", (y - half) / half),
        from_top: named("from_top", y / half, "t_0"),
        from_base: named("from_base", _to_base / half, "t_1"),
    }
    end = {z: S.One, from_top: S(2), from_base: S.Zero}
    inside = [_put(state, {**values, **here}) for state in states]
    at_base = [
        _put(state, {**values, **end}).named(f"end{j}", rf"e_{j}")
        for j, state in enumerate(states, start=1)
    ]
    at_top = [superpose([((-1) ** j, state.mirrored())]) for j, state in enumerate(at_base)]
    lines = split.line(S.One, layer.xreplace(values))
    return Basis(
        Units(half, bending.xreplace(values)),
        *(
            [*free, superpose([(1, line), (split.left_mean, even), (split.left_rise, odd)])]
            for (*free, even, odd), line in zip((inside, at_top, at_base), lines, strict=True)
        ),
    )


def _from_each_end(
    units: Units, layer: Expr, decaying: Callable[[Expr, str, str], Sequence[State]]
) -> Basis:
    """From two solutions that die away from the top, and their mirror images. The spring is 1."""
    length = units.length
    reach = named("reach", span / length, "l")
    near, far = decaying(S.Zero, "near", "0"), decaying(reach, "far", "l")
    upper = decaying(named("from_top", y / length, "t_0"), "upper", "t_0")
    lower = decaying(named("from_base", _to_base / length, "t_1"), "lower", "t_1")
    places = ((upper, lower), (near, far), (far, near))
    lines = spring_takes_all(S.One).line(reach / 2, layer)
    return Basis(
        units,
        *(
            [*down, *(state.mirrored() for state in up), line]
            for (down, up), line in zip(places, lines, strict=True)
        ),
    )


_f2, _f3, _f4, _f5 = (quartic_response(n, z, _s, _k) for n in (2, 3, 4, 5))
SHORT_SHAPES = [1 - _k * _f4, z - _k * _f5, _f2, _f3, _f4, _f5]


def short(split: Split) -> Basis:
    """Every root is small: power series, which become the polynomials of a plain beam."""
    return _about_the_middle(SHORT_SHAPES, S.One, _s, {_s: s, _k: k}, split)


_g2, _g3 = (quartic_response(n, z, _m, 0) for n in (2, 3))
_lower_layer, _upper_layer = exp(-_r * from_base) / _r**2, exp(-_r * from_top) / _r**2
TAUT_SHAPES = [
    1 + _m * _g2, z + _m * _g3, _lower_layer + _upper_layer, _lower_layer - _upper_layer, -_g2, -_g3,
]  # fmt: skip


def taut(split: Split) -> Basis:
    """One root is small and one large: a string, with a layer of bending at each end."""
    values = {_r: fast, _m: _slow_squared}
    return _about_the_middle(TAUT_SHAPES, 1 / _r**2, 1 + _m / _r**2, values, split)


SEPARATE_SHAPES = [exp(-from_top), _upper_layer]


def separate() -> Basis:
    """Both roots are large, real and well apart: plain exponentials."""
    ratio = named("root_ratio", fast / slow, "r")
    states = [_state(shape, 1 / _r**2, 1 + 1 / _r**2) for shape in SEPARATE_SHAPES]
    return _from_each_end(
        Units(named("decay_length", half / slow, r"\ell"), 1 / ratio**2),
        1 + 1 / ratio**2,
        lambda t, *_: [_put(state, {_r: ratio, from_top: t}) for state in states],
    )


# In units of the fourth root of D / K, a decaying solution obeys g'' + 2 decay g' + g = 0.
_layer = named("layer", s / root_product, r"\sigma")
_decay = named("decay", sqrt(_layer + 2) / 2, r"\alpha")
_gap = named("gap", (_layer - 2) / 4, r"\delta")
Wave = Callable[[Expr], tuple[Expr, Expr]]


def complex_wave(t: Expr) -> tuple[Expr, Expr]:
    """The decaying solution that starts from 0 with unit slope, and its derivative."""
    frequency = named("frequency", sqrt(-_gap), r"\omega")
    envelope = exp(-_decay * t)
    value = envelope * sin(frequency * t) / frequency
    return value, envelope * cos(frequency * t) - _decay * value


def real_wave(t: Expr) -> tuple[Expr, Expr]:
    """The same for real roots, in a form that holds when they coincide."""
    spread = named("spread", sqrt(_gap), r"\beta")
    envelope = exp((spread - _decay) * t)
    value = envelope * t * expm1_ratio(-2 * spread * t)
    return value, envelope - (_decay + spread) * value


def either_wave(t: Expr) -> tuple[Expr, Expr]:
    waves = {
        "complex roots": (Lt(_gap, 0, evaluate=False), complex_wave(t)),
        "real roots": (True, real_wave(t)),
    }
    return across(waves, itemgetter(0)), across(waves, itemgetter(1))


def close(wave: Wave) -> Basis:
    """Both roots are large, and complex, repeated or nearly so: a damped wave and its slope."""

    def decaying(t: Expr, name: str, mark: str) -> list[State]:
        def step(order: int, value: Expr) -> Expr:
            return value if not value.args else named(f"{name}{order}", value, f"g_{order}({mark})")

        start = wave(t) if t != 0 else (S.Zero, S.One)
        g = [step(order, value) for order, value in enumerate(start)]
        for order in (2, 3, 4):
            g.append(step(order, -2 * _decay * g[-1] - g[-2]))
        # The spring is all that changes the force, so the force is minus the integral of u.
        return [State._make([*g[:4], g[1] + 2 * _decay * g[0]]), State._make([*g[1:], -g[0]])]

    length = named("wave_length", half / sqrt(root_product), r"\ell")
    return _from_each_end(Units(length, S.One), _layer, decaying)


# The borders are a matter of conditioning alone: on each, both neighbours are exact.
BORDERS = {
    "short": (Le(root_sum_squared, 9, evaluate=False), short(chosen_split(SHORT_SPLITS))),
    "taut": (Le(k + 1, s, evaluate=False), taut(chosen_split(TAUT_SPLITS))),
    "separate roots": (Le(3 * root_product, s, evaluate=False), separate()),
    "close roots": (True, close(either_wave)),
}
# Sorting once, by number, keeps the generated code to one flat choice among the four.
_numbers = {label: (when, S(n)) for n, (label, (when, _)) in enumerate(BORDERS.items(), start=1)}
regime = named("regime", regimes(_numbers))
BASES = {
    label: (when is True or Eq(regime, n), basis)
    for n, (label, (when, basis)) in enumerate(BORDERS.items(), start=1)
}
