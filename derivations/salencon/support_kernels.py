"""The support functions as kernels, with the rule for a rate on the edge of the cone."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

from sympy import Abs, Derivative, Eq, Expr, Implies, Max, Min, Rational, S, Symbol, oo, rad, sqrt

from formwright import Quantity, named, regimes
from formwright.expressions.kernels import Kernel

from ..yield_theory import cos_phi, phi_deg, sin_phi
from . import duality
from .duality import apex, at_apex, edge_trace, on_edge, size, trace, with_cutoff
from .notation import at_angle, cohesion, cosine, criteria, sine
from .strength import EQUATIONS, PARAMETERS, TITLES, spread, tensile_strength
from .strength import KERNELS as STRENGTHS

# 64 roundings: room for a rate that comes from a few operations or from an eigenvalue solver.
EDGE = Rational(1, 2**46)
EDGE_RULE = (
    "A rate within 2^-46 of its size from the edge of the cone counts as on the edge, so that "
    "rounding does not make the result infinite."
)

rates = [
    Quantity(f"d{i}", "principal strain rate, positive in extension", "1/time", typical=value)
    for i, value in enumerate((4, 0, -1), start=1)
]
opening = Quantity(
    "opening", "jump in velocity along the normal, positive apart", "length/time",
    typical=3, symbol="V_n",
)  # fmt: skip
slip = Quantity(
    "slip", "jump in velocity along the surface, of either sign", "length/time",
    typical=4, symbol="V_t",
)  # fmt: skip
per_volume = Quantity(
    "power", "greatest resisting power per unit volume", "stress/time",
    at_least=0, may_be_infinite=True, symbol=r"\pi",
)  # fmt: skip
per_area = per_volume.but(
    meaning="greatest resisting power per unit area", dimension="stress*length/time"
)


@dataclass(frozen=True)
class Rate:
    """What a support function needs to know of a strain rate or a jump."""

    trace: Expr
    size: Expr
    contraction: Expr
    """Half of the size less the trace, in a form that does not cancel."""

    def edge_tests(self, s: Expr = S.Zero, c: Expr = S.One) -> tuple[Any, Any]:
        """Whether it is outside the cone for a sine and a cosine, and if not, on its edge."""
        # This is trace - s size, but its terms stay as small as it is near 0 and 90 degrees.
        excess = named("excess", self.trace * c**2 / (1 + s) - 2 * s * self.contraction, "e")
        margin = named("margin", EDGE * self.size, r"\epsilon")
        return excess < -margin, excess <= margin


def _from_squares(trace: Expr, size: Expr, difference: Expr) -> Rate:
    """The rate for which ``difference`` is the square of the size less that of the trace."""
    contraction = regimes(
        {
            "swelling": (trace > 0, difference / (2 * (size + trace))),
            "not swelling": (True, (size - trace) / 2),
        }
    )
    return Rate(trace, size, named("contraction", contraction, "d^-"))


def _accurate_sum(first: Expr, second: Expr, third: Expr) -> Expr:
    """Knuth's two-sum recovers what the first addition rounds off, in case the second cancels."""
    pair = named("pair", first + second, "t_1")
    kept = named("kept", pair - first, "t_2")
    lost_first = named("lost_first", first - named("rest", pair - kept, "t_3"), "t_4")
    lost = named("lost", lost_first + named("lost_second", second - kept, "t_5"), "t_6")
    return named("trace", named("rough", pair + third, "t_7") + lost, r"\mathrm{tr}\,d")


_trace = _accurate_sum(*rates)
_flat = Rate(
    _trace,
    named("size", sum(map(Abs, rates)), "D"),
    named("contraction", sum(Max(-each, 0) for each in rates), "d^-"),
)
jump = _from_squares(opening, named("speed", sqrt(opening**2 + slip**2), "V"), slip**2)


def _support(name: str, rate: Rate) -> Expr:
    strength, frictional = PARAMETERS[name][0], phi_deg in PARAMETERS[name]
    s, c = (sin_phi, cos_phi) if frictional else (S.Zero, S.One)
    outside, on_the_edge = rate.edge_tests(s, c)
    edge_value = strength * c * rate.size
    branches = {"outside the cone": (outside, oo), "on the edge": (on_the_edge, edge_value)}
    if name.endswith("_cutoff"):
        # No term is negative, so nothing cancels, and the clamps only act within rounding.
        spare = Max(strength * c - tensile_strength * s, 0, evaluate=False)
        drop = named("drop", 2 * spare * (1 + s) / c**2, r"\Delta\sigma") if s else 2 * strength
        swelling = Max(rate.trace, s * rate.size, evaluate=False)
        corner = named("corner", tensile_strength * swelling + drop * rate.contraction, r"\pi_T")
        branches["on the edge"] = (on_the_edge, Min(edge_value, corner, evaluate=False))
        if frictional:
            beyond = tensile_strength * s > strength * c
            branches["cut-off beyond the apex"] = (beyond, strength * c * rate.trace / s)
        return regimes(branches | {"at the cut-off": (True, corner)})
    if not frictional:
        return regimes(branches | {"swelling": (True, oo)})
    branches["no friction"] = (Eq(phi_deg, 0), oo)
    return regimes(branches | {"at the apex": (True, strength * c * rate.trace / s)})


def _strain_rate(name: str) -> Rate:
    if name not in ("von_mises", "drucker_prager"):
        return _flat
    s, c = (sin_phi, cos_phi) if name == "drucker_prager" else (S.Zero, S.One)
    extent = named("size", sqrt(2 * spread(rates) / (3 + s**2)), "D")
    products = sum(one * other for one, other in combinations(rates, 2))
    return _from_squares(_trace, extent, ((c * _trace) ** 2 - 12 * products) / (3 + s**2))


def _finite_for(name: str, what: str) -> str:
    if phi_deg in PARAMETERS[name]:
        return f"{what} is at least sin(phi) times the size"
    return f"{what} is {'at least ' if name.endswith('_cutoff') else ''}zero"


def _isochoric(name: str, inputs: list[Quantity]) -> list[Quantity]:
    """The inputs, with typical values for which the result is finite."""
    if name not in ("von_mises", "tresca"):
        return inputs
    typical = {"d1": 1, "opening": 0}
    return [e.but(typical=typical[e.name]) if e.name in typical else e for e in inputs]


def _is_homogeneous(power: Quantity, parts: list[Quantity]) -> Eq:
    return Eq(power, sum(each * Derivative(power, each) for each in parts))


def _declare(name: str) -> tuple[Kernel, Kernel]:
    gradient = [Derivative(per_volume, each) for each in rates]
    number = EQUATIONS[name] + 1
    for_rate = criteria.kernel(
        f"{name}_support",
        f"The support function of {TITLES[name]}, for a strain rate.\n\n"
        f"It is infinite unless {_finite_for(name, 'd1 + d2 + d3')}. {EDGE_RULE}",
        [*_isochoric(name, rates), *PARAMETERS[name]],
        {per_volume: _support(name, _strain_rate(name))},
        # Its gradient is the stress that does the power, and lies at the limit of strength.
        satisfies=[
            _is_homogeneous(per_volume, rates),
            Eq(STRENGTHS[name](*gradient, *PARAMETERS[name]), 0),
        ],
        source=f"(5.{number}a)",
    )
    for_jump = criteria.kernel(
        f"{name}_jump_support",
        f"The support function of {TITLES[name]}, for a jump in velocity.\n\n"
        f"It is infinite unless {_finite_for(name, 'the opening')}. {EDGE_RULE}",
        [*_isochoric(name, [opening, slip]), *PARAMETERS[name]],
        {per_area: _support(name, jump)},
        satisfies=[_is_homogeneous(per_area, [opening, slip])],
        source=f"(5.{number}b)",
    )
    return for_rate, for_jump


KERNELS = {name: _declare(name) for name in TITLES}

criteria.step(
    "The edge of the cone",
    "The rates that matter most lie on the edge, where rounding alone would decide between a "
    "number and infinity. So a rate whose trace is within 2^-46 D of the edge counts as on it, "
    "and takes the value on the edge. That value has no cotangent in it, so it passes smoothly "
    "into Tresca's as the friction vanishes. The trace is added up with its rounding error "
    "carried along, since it may be far smaller than its terms.",
    Abs(trace - edge_trace) <= size * Symbol("2^{-46}"),
    (Symbol("pi"), on_edge),
)


# The kernels against the derivation. A rate is built from its trace and its extremes, so that
# each regime can be aimed at.
_ratio = Symbol("ratio", real=True)  # the trace over the size
_scale = Symbol("scale", positive=True)
_tilt = Symbol("tilt", real=True)


def _derived(name: str, regime: str, values: dict[Expr, Expr]) -> Expr:
    if regime == "outside" or (regime == "inside" and name in ("von_mises", "tresca")):
        return oo
    value = on_edge if regime == "edge" else at_apex
    if regime == "inside" and name.endswith("_cutoff"):
        limit = Min(tensile_strength, apex, evaluate=False) if "coulomb" in name else None
        value = with_cutoff.xreplace({tensile_strength: limit or tensile_strength})
    value = value.xreplace(values | {cohesion: PARAMETERS[name][0]})
    if regime == "inside" and not name.endswith("_cutoff"):
        return regimes({"no friction": (Eq(phi_deg, 0), oo), "at the apex": (True, value)})
    return value


def _agreements(name: str) -> list[Any]:
    angle = rad(phi_deg) if phi_deg in PARAMETERS[name] else S.Zero
    s, c = at_angle(sine, angle), at_angle(cosine, angle)
    for_rate, for_jump = KERNELS[name]
    is_round = name in ("von_mises", "drucker_prager")
    conditions = []
    regions = {"outside": _ratio < s - EDGE, "edge": S.true, "inside": _ratio > s + EDGE}
    for regime, region in regions.items():
        ratio = s if regime == "edge" else _ratio
        # Two of the principal values share the extension; for a round cone, any three will do.
        up, down = _scale * (1 + ratio) / 2, _scale * (1 - ratio) / 2
        values, whole = [_tilt * up, -down, (1 - _tilt) * up], _scale
        if is_round:
            whole = duality.round_size(values).xreplace({sine: s})
            values = [each + (whole - _scale) * ratio / 3 for each in values]
        components = [_scale * ratio, _scale * sqrt(1 - ratio**2)]
        for kernel, given, extent in ((for_rate, values, whole), (for_jump, components, _scale)):
            known = {trace: extent * ratio, size: extent, sine: s, cosine: c}
            result = kernel(*given, *PARAMETERS[name])
            agrees = Eq(result, _derived(name, regime, known), evaluate=False)
            conditions.append(agrees if regime == "edge" else Implies(region, agrees))
    return conditions


for _name, _title in TITLES.items():
    criteria.claim(
        f"The kernels for {_title} give the derived support function on the edge of the cone, "
        "and outside and inside it beyond the margin for rounding.",
        *_agreements(_name),
        over={_ratio: (-1, 1), _tilt: (0, 1)},
    )

criteria.claim(
    "The kernels' contraction is half of the size less the trace.",
    *(
        Eq(each.contraction, (each.size - each.trace) / 2)
        for each in (_flat, jump, _strain_rate("drucker_prager"))
    ),
)
_level = [_scale * _tilt, -_scale, _scale * (1 - _tilt)]
_slight = Rational(1, 10**20)
criteria.claim(
    "With no friction, the kernels for Coulomb and Drucker-Prager are those for Tresca and von "
    "Mises. With a friction too slight to leave the edge, a cut-off that is out of reach changes "
    "nothing.",
    *(
        Eq(
            KERNELS[rough][0](*given, cohesion, 0, *PARAMETERS[rough][2:]),
            KERNELS[smooth][0](*given, cohesion, *PARAMETERS[rough][2:]),
        )
        for rough, smooth in [
            ("coulomb", "tresca"),
            ("drucker_prager", "von_mises"),
            ("coulomb_cutoff", "tresca_cutoff"),
        ]
        for given in (rates, _level)
    ),
    Eq(
        KERNELS["coulomb_cutoff"][0](*_level, cohesion, _slight, cohesion / rad(_slight)),
        KERNELS["coulomb"][0](*_level, cohesion, _slight),
    ),
    over={_tilt: (0, 1)},
)
