"""The functions of the shaft module."""

from sympy import (
    Add,
    Derivative,
    Eq,
    Expr,
    Min,
    Piecewise,
    Rational,
    Symbol,
    atan2,
    cot,
    deg,
    exp,
    log,
    oo,
    rad,
)

from formwright import Accuracy, Quantity, named, regimes, root

from ..yield_theory import phi_deg
from .characteristics import SLIP_LINES, r, sigma, w
from .notation import (
    COSINE,
    SINE,
    R_b,
    T,
    Z,
    at_rest,
    cohesion,
    depth,
    depth_ratio,
    eta,
    hoop_ratio,
    k_active,
    lam,
    radius,
    shaft,
    surcharge,
    tan_mu,
    unit_weight,
)
from .slip_line import ARRANGED, GRIP, abbreviation, cot_phi, loaded, of_vertical, on_lining, xi
from .slip_line import exponent as _exponent
from .special_cases import critical_tangent, deep_pressure, pressure_over_tangent

_steps = {T**2: k_active, T: tan_mu, lam: hoop_ratio}
exponent = named("eta", _exponent.expand().subs(_steps))
_steps |= {eta: exponent, cot_phi: cot(rad(phi_deg))}
_steps |= {xi: named("xi", abbreviation.xreplace(_steps))}


def at_depth(form: Expr, ratio: Expr) -> Expr:
    steps = _steps | {Z: ratio}
    return form.xreplace(steps | {R_b: named("outcrop", on_lining[R_b].xreplace(steps), "R_b")})


_SINGULAR = (exponent - 1, hoop_ratio - k_active)
_DECAY = "a decay by many powers of ten magnifies the rounding of its exponent"
_LOADS = {cohesion: 0, surcharge: 0, hoop_ratio: at_rest}

_k_gamma = Quantity("k_gamma", "coefficient of the soil's weight", at_least=0, symbol=r"K_\gamma")
_k_q = Quantity("k_q", "coefficient of the surcharge", at_least=0, symbol="K_q")
_k_c = Quantity("k_c", "coefficient of the cohesion", at_least=0, symbol="K_c")


def _down_the_lining() -> list[Eq]:
    """The slip line's equation, as it shows in each coefficient against the depth ratio."""
    reach = (1 + depth_ratio * tan_mu) / tan_mu
    weight = depth_ratio * _k_gamma
    return [
        Eq(
            reach * (_k_gamma + depth_ratio * Derivative(_k_gamma, depth_ratio)),
            tan_mu + (1 - exponent) * weight,
        ),
        Eq(reach * Derivative(_k_q, depth_ratio), -exponent * _k_q),
        Eq(reach * Derivative(_k_c, depth_ratio), 2 * tan_mu * (1 + exponent) - exponent * _k_c),
    ]


coefficients = shaft.kernel(
    "coefficients",
    """The coefficients in pressure = k_gamma gamma z + k_q q - k_c c.

    At the surface they are Rankine's. With depth, arching lowers the first two and raises the
    third. The paper's special cases are the limits of this formula, and need no other.
    """,
    [depth_ratio, phi_deg, hoop_ratio],
    {k: at_depth(ARRANGED[k.name], depth_ratio) for k in (_k_gamma, _k_q, _k_c)},
    defaults={hoop_ratio: at_rest},
    accuracy=Accuracy(ill_conditioned=True, reason=_DECAY, singular=_SINGULAR),
    satisfies=_down_the_lining(),
    source="(22), (26), (27), (29), (32)",
)


def _at_distance(distance: Quantity) -> dict[str, Expr]:
    found = coefficients(depth / distance, phi_deg, hoop_ratio)
    return {name: getattr(found, name) for name in ARRANGED}


def _with_size(k: dict[str, Expr]) -> tuple[Expr, Expr]:
    """A stress, and the size of its terms, which may cancel."""
    stress, size = (loaded(k, unit_weight * depth, surcharge, c) for c in (cohesion, -cohesion))
    return stress, size


_pressure = Quantity(
    "pressure",
    "active pressure on the lining, negative where the soil stands by itself",
    "stress",
    symbol="p_a",
)
_on_lining = _at_distance(radius)
_value, _size = _with_size(_on_lining)
_pushing = loaded(_on_lining, unit_weight * depth, surcharge, 0)
_holding = _on_lining["k_c"] * cohesion
pressure = shaft.kernel(
    "pressure",
    """The active earth pressure on the lining at a depth.

    It is signed. A negative value means that cohesion holds the soil up there, so that it would
    have to be pulled in to fail. It is no support for the lining: design for zero or more.
    """,
    [depth, radius, unit_weight, phi_deg, cohesion, surcharge, hoop_ratio],
    {_pressure: _value},
    defaults=_LOADS,
    accuracy=Accuracy(
        ill_conditioned=True, reason=_DECAY, scale={_pressure: _size}, singular=_SINGULAR
    ),
    satisfies=[
        Eq(
            (depth + radius / tan_mu) * Derivative(_pressure, depth),
            unit_weight * (_on_lining["k_gamma"] * depth + tan_mu * radius)
            - exponent * _pressure
            - 2 * cohesion * tan_mu * (1 + exponent),
        )
    ],
    source="(18), (21)",
)

distance = Quantity(
    "distance",
    "distance from the axis of the shaft, not less than its radius",
    "length",
    above=0,
    typical=5,
    symbol="r",
)
_radial = _at_distance(distance)
_grip = named("grip", at_depth(GRIP, depth / distance), "K_{cz}")
_at = {"radial": _with_size(_radial), "vertical": _with_size(of_vertical(_radial, k_active, _grip))}
_vertical = named("vertical", _at["vertical"][0], r"\sigma_z")
_components = {
    Quantity("radial", "radial stress", "stress", symbol=r"\sigma_r"): _at["radial"],
    Quantity("vertical", "vertical stress", "stress", symbol=r"\sigma_z"): (
        _vertical,
        _at["vertical"][1],
    ),
    Quantity("hoop", "hoop stress", "stress", symbol=r"\sigma_\theta"): (
        hoop_ratio * _vertical,
        hoop_ratio * _at["vertical"][1],
    ),
}


def _along_slip_line(radial: Expr, vertical: Expr) -> Eq:
    """The relation of the beta line, in the stresses themselves."""
    line = SLIP_LINES[1]
    change = (
        Add(
            *(
                Derivative(s, distance) + line.slope * Derivative(s, depth)
                for s in (radial, vertical)
            )
        )
        / 2
    )
    mean = (radial + vertical) / 2 + cohesion * COSINE / SINE
    at_point = {w: 0, T: tan_mu, lam: hoop_ratio, r: distance, sigma: mean.subs(T, tan_mu)}
    return Eq(change.xreplace(at_point), line.rate.xreplace(at_point))


stresses = shaft.kernel(
    "stresses",
    """The three principal stresses at a point of the plastic zone, compression positive.

    The zone lies between the lining and the slip line that rises from the foot of the shaft at
    45 + phi / 2 degrees. Within it the stresses depend on neither the shaft's radius nor its depth.
    """,
    [depth, distance, unit_weight, phi_deg, cohesion, surcharge, hoop_ratio],
    {output: value for output, (value, _) in _components.items()},
    defaults=_LOADS,
    accuracy=Accuracy(
        ill_conditioned=True,
        reason=_DECAY,
        scale={output: size for output, (_, size) in _components.items()},
        singular=_SINGULAR,
    ),
    satisfies=[_along_slip_line(*list(_components)[:2])],
    source="(16)",
)

_any_ratio = Quantity(
    "hoop_ratio",
    "hoop stress over vertical stress",
    above=0,
    at_most=1,
    typical=1,
    symbol=r"\lambda",
)
_sine, _cosine = (
    (each * (1 + T**2)).cancel().subs(T, critical_tangent).subs(lam, _any_ratio)
    for each in (SINE, COSINE)
)
critical_angle = shaft.kernel(
    "critical_angle",
    """The friction angle above which the pressure of the soil's weight has a limit at great depth.""",
    [_any_ratio],
    {
        phi_deg.but(
            name="phi_critical_deg", meaning="critical angle of friction", symbol=r"\varphi_{cr}"
        ): deg(atan2(_sine, _cosine, evaluate=False))
    },
    source="(28)",
)

_AT_CRITICAL = 1 + Rational(1, 2**46)
limit_pressure = shaft.kernel(
    "limit_pressure",
    """The pressure of the soil's weight at great depth, which it never exceeds on the way down.

    It is infinite at or below the critical angle, and so always at rest. An angle that exceeds
    the critical one by rounding alone (eta within 1.4e-14 of 1) counts as critical.
    """,
    [radius, unit_weight.but(above=0), phi_deg, hoop_ratio],
    {
        _pressure.but(
            meaning="pressure of the weight at great depth", above=0, may_be_infinite=True
        ): regimes(
            {
                "grows without limit": (exponent <= _AT_CRITICAL, oo),
                "levels off": (
                    True,
                    unit_weight * radius * deep_pressure.xreplace({T: tan_mu, eta: exponent}),
                ),
            }
        )
    },
    defaults={hoop_ratio: at_rest},
    accuracy=Accuracy(ill_conditioned=True, reason="the limit has a pole at the critical angle"),
    source="(18), (28)",
)


def _pressure_at(log_outcrop: Expr) -> Expr:
    return pressure_over_tangent(log_outcrop, exponent, _weight, surcharge, cohesion, tan_mu)


_L, _DEEPEST = Symbol("L"), Rational(230)  # exp(230) is about 1e100
_weight = named("weight", unit_weight * radius, "G")
# Past the bottom of the pressure's dip, from where Newton's method heads for the zero.
_guess = Min(
    log(1 + (4 * cohesion + exponent * surcharge * tan_mu) / _weight), _DEEPEST, evaluate=False
)
_zero = named("log_outcrop", root(_pressure_at(_L), _L, (0, _DEEPEST), _guess), "L")
unsupported_depth = shaft.kernel(
    "unsupported_depth",
    """The depth down to which a cohesive soil puts no pressure on the lining.

    It is 0 if the soil presses at the surface. It is infinite if the soil never presses, or not
    within 1e100 radii. It has no margin of safety, and takes no account of cracks or water.
    """,
    [radius, unit_weight, phi_deg, cohesion, surcharge, hoop_ratio],
    {
        depth.but(
            meaning="depth at which the pressure turns positive", may_be_infinite=True
        ): regimes(
            {
                "presses at the surface": (surcharge * tan_mu >= 2 * cohesion, 0),
                "never presses": (
                    named("deep_pressure", _pressure_at(_DEEPEST), r"p_\infty") <= 0,
                    oo,
                ),
                "presses from a depth": (True, radius * (exp(_zero) - 1) / tan_mu),
            }
        )
    },
    defaults={surcharge: 0, hoop_ratio: at_rest},
    accuracy=Accuracy(
        ill_conditioned=True,
        reason="the depth runs off to infinity as the soil comes to stand by itself",
        singular=_SINGULAR,
    ),
    satisfies=[Eq(*(Piecewise((side, depth > 0), (0, True)) for side in (_pushing, _holding)))],
    source="(18)",
)

_soil = (unit_weight, phi_deg, cohesion, surcharge, hoop_ratio)
_stands = unsupported_depth(radius, *_soil)
_inside = stresses(depth, radius, *_soil)
shaft.claim(
    "The kernels agree with one another.",
    Eq(pressure(depth, radius, *_soil), _inside.radial),
    Eq(_inside.radial, k_active * _inside.vertical - 2 * cohesion * tan_mu),
    Eq(_inside.hoop, hoop_ratio * _inside.vertical),
    Eq(k_active.xreplace({phi_deg: critical_angle(_any_ratio)}), _any_ratio / 2),
)
_steep = {phi_deg: phi_deg + 30, hoop_ratio: 1}
_limit = limit_pressure(radius, unit_weight, phi_deg + 30, 1)
_shortfall = _limit - pressure(depth, radius, unit_weight, phi_deg + 30, 0, 0, 1)
shaft.claim(
    "The pressure is zero at the unsupported depth, and tends to the limit pressure: it falls "
    "short by a share that shrinks at least as fast as the inverse of the depth.",
    Eq(pressure(_stands, radius, *_soil), 0),
    Eq(_shortfall, _limit * ((1 + depth * tan_mu / radius) ** (1 - exponent)).xreplace(_steep)),
    exponent.xreplace(_steep) >= 2,
    over={
        phi_deg: (0, 15),
        cohesion: (10, 20),
        surcharge: (0, 10),
        radius: (1, 5),
        unit_weight: (15, 20),
    },
)
_critical, _hair = critical_angle(1), Rational(1, 10**9)
shaft.claim(
    "The limit pressure is infinite at the critical angle, and finite just above it.",
    Eq(limit_pressure(radius, unit_weight, _critical, 1), oo),
    limit_pressure(1, 1, _critical + _hair, 1) <= 1 / _hair**2,
)
