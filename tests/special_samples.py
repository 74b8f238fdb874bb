"""Points at which to hold each special function against Arb, which shares no code with SciPy or mpmath."""

import numpy as np
from flint import acb, arb, ctx

from formwright.expressions.special import by_name
from formwright.runtime.special.row import ROUNDING
from formwright.runtime.special.table import COMPLEX_ROWS, find


def spread(low, high):
    return lambda rng: float(np.exp(rng.uniform(np.log(low), np.log(high))))


def even(low, high):
    return lambda rng: rng.uniform(low, high)


def whole(low, high):
    return lambda rng: float(rng.integers(low, high + 1))


def mixed(*kinds):
    return lambda rng: kinds[rng.integers(len(kinds))](rng)


def about(centre, kind, ways=(-1, 1)):
    return lambda rng: centre + ways[rng.integers(len(ways))] * kind(rng)


def turned(kind):
    """Any direction, the axes and the diagonals among them."""

    def draw(rng):
        ways = [np.exp(1j * rng.uniform(-np.pi, np.pi)), 1 + 1j, -1 + 1j, 1 + 0j, 1j]
        return complex(kind(rng) * ways[rng.choice(5, p=[0.6, 0.1, 0.1, 0.1, 0.1])])

    return draw


POSITIVE = mixed(
    spread(1e-200, 1e-3),
    spread(1e-3, 3),
    even(0, 5),
    even(0, 50),
    spread(30, 1e3),
    spread(1e3, 1e12),
)
REAL = about(0, POSITIVE)
TINY = spread(1e-15, 0.5)
ORDER = mixed(
    whole(0, 1), whole(-3, 12), even(0, 3), even(-4, 12), about(0.5, whole(0, 5)),
    about(1, TINY), about(0, TINY), even(-60, 200), whole(10, 200),
)  # fmt: skip
SHAPE = mixed(spread(1e-4, 1), even(0, 5), whole(1, 25), spread(1, 170), spread(100, 1e5))
UNIT = mixed(even(0, 1), spread(1e-30, 1), about(1, TINY, [-1]))
PARAMETER = mixed(UNIT, UNIT, about(0, spread(1e-3, 1e9), [-1]), even(1, 5))
ANGLE = about(0, mixed(even(0, 1.6), even(0, 20), TINY, about(np.pi / 2, TINY), spread(1, 1e6)))
DEGREE = mixed(whole(0, 12), whole(0, 150), whole(0, 5000))
ON_INTERVAL = about(0, mixed(UNIT, UNIT, about(1, TINY), spread(1, 100)))
NEAR_BRANCH = about(-np.exp(-1), spread(1e-12, 0.36), [1])
COMPLEX = turned(mixed(spread(1e-30, 1), even(0, 3), even(0, 30), spread(10, 1e4)))

POINTS = {
    **dict.fromkeys(("erf", "erfc", "erfi", "ei", "si", "shi", "fresnels", "fresnelc"), (REAL,)),
    **dict.fromkeys(("airyai", "airybi", "airyaiprime", "airybiprime"), (REAL,)),
    **dict.fromkeys(("ci", "chi"), (POSITIVE,)),
    "erfinv": (about(0, UNIT),),
    "erfcinv": (mixed(UNIT, spread(1e-305, 1), about(2, UNIT, [-1])),),
    "expint": (mixed(whole(1, 1), whole(-5, 8), whole(1, 200), even(-8, 1)), POSITIVE),
    "lambertw": (mixed(POSITIVE, NEAR_BRANCH, even(-0.36, 0), spread(1, 1e300)),),
    "lambertw_lower": (mixed(NEAR_BRANCH, about(0, spread(1e-300, 0.36), [-1])),),
    "gamma": (mixed(REAL, even(-170, 172), about(-3, TINY)),),
    "loggamma": (mixed(POSITIVE, about(1, TINY), about(2, TINY)),),
    "polygamma": (mixed(whole(0, 3), whole(0, 99)), mixed(POSITIVE, even(-200, 0))),
    "beta": (SHAPE, SHAPE),
    "binomial": (
        mixed(SHAPE, whole(-9, 1000), even(-20, 20)),
        mixed(SHAPE, whole(0, 30), whole(0, 500)),
    ),
    "rising": (mixed(SHAPE, even(-30, 0), whole(-9, 0)), mixed(SHAPE, whole(0, 30))),
    **dict.fromkeys(("lowergamma", "uppergamma"), (SHAPE, mixed(POSITIVE, SHAPE))),
    "betainc": (*[mixed(spread(1e-3, 150), whole(1, 9))] * 2, mixed(even(0, 1), TINY)),
    "zeta": (mixed(spread(1e-9, 300), about(1, TINY)),),
    "hurwitz_zeta": (about(1, mixed(TINY, spread(0.1, 100)), [1]), SHAPE),
    "polylog": (whole(2, 2), PARAMETER),
    **dict.fromkeys(("besselj", "bessely", "besseli", "besselk"), (ORDER, mixed(POSITIVE, SHAPE))),
    **dict.fromkeys(("elliptic_k", "elliptic_e"), (PARAMETER,)),
    "elliptic_pi": (PARAMETER, PARAMETER),
    **dict.fromkeys(("elliptic_f", "elliptic_e_to"), (ANGLE, PARAMETER)),
    "elliptic_pi_to": (PARAMETER, ANGLE, PARAMETER),
    **dict.fromkeys(("legendre", "chebyshevt", "chebyshevu"), (DEGREE, ON_INTERVAL)),
    **dict.fromkeys(("hermite", "laguerre"), (DEGREE, about(0, mixed(TINY, spread(0.1, 500))))),
    "scaled_erfc": (spread(5, 1e6),),
    "scaled_expint": (mixed(whole(-5, 30), even(-30, 10)), spread(100, 1e14)),
    **dict.fromkeys(("scaled_besseli", "scaled_besselk"), (ORDER, spread(30, 1e12))),
    **{f"{name}_re": (ORDER,) * name.startswith("bessel") + (COMPLEX,) for name in COMPLEX_ROWS},
}
_SCALED = {
    "scaled_erfc": lambda x: x.erfc() * (x * x).exp(),
    "scaled_expint": lambda n, x: x.expint(n) * x.exp(),
    "scaled_besseli": lambda order, x: x.bessel_i(order, scaled=True),
    "scaled_besselk": lambda order, x: x.bessel_k(order, scaled=True),
}


def by_arb(name, point, digits=20):
    """None where Arb cannot tell."""
    enclose = _SCALED.get(name) or by_name(name.removesuffix("_re")).enclose
    for bits in (8 * digits, 30 * digits, 120 * digits):
        with ctx.workprec(bits):
            value = enclose(*map(acb, point))
        if value.is_finite() and value.rel_accuracy_bits() > 3.4 * digits:
            return value
    return None


def shares_of_bound(name, count, seed=0):
    """At each point that SciPy is trusted at: its error as a share of the bound, and the point.

    At every other point one argument is taken as 10,000 roundings off, which tests its rate.
    """
    rng, row = np.random.default_rng(seed), find(name).row
    for turn in range(count):
        point = [kind(rng) for kind in POINTS[name]]
        true, errors = list(point), [0.0] * len(point)
        if turn % 2:
            place = rng.integers(len(point))
            true[place] *= 1 + rng.choice([-1e4, 1e4]) * ROUNDING
            errors[place] = abs(true[place] - point[place]) / ROUNDING
        given = [np.asarray(x)[()] for x in point]
        with np.errstate(all="ignore"):
            value = row.quick(*given)
            bound = row.bound(value, given, errors)
        if np.isfinite(value) and bound >= 0 and (right := by_arb(name, true)) is not None:
            with ctx.workprec(200):
                error = abs(right - complex(value)).mid()
                share = (
                    float(error / (arb(float(bound)) * ROUNDING)) if bound else float(error) * 1e300
                )
            yield share, point, errors
