"""Every row of the table of special functions against Arb: floats, wide numbers, balls and slopes."""

from contextlib import suppress

import numpy as np
import pytest
from flint import acb, arb, ctx

from formwright.expressions.special import BY_NAME, by_name
from formwright.runtime.dual import special as dual
from formwright.runtime.dual.bases import Balls, computing_in
from formwright.runtime.dual.number import Dual
from formwright.runtime.errors import ConvergenceError
from formwright.runtime.exact import special as exact
from formwright.runtime.exact.ball import ONE, Ball
from formwright.runtime.exact.last_resort import as_real, settled
from formwright.runtime.exact.number import Void
from formwright.runtime.special.table import ROWS, find
from formwright.runtime.wide import special as wide_special
from formwright.runtime.wide.effort import effort
from formwright.runtime.wide.number import wide
from special_samples import POINTS, by_arb, shares_of_bound

ORDINARY = {name: (0.3, 0.6, 0.45)[-len(find(name).row.rates) :] for name in BY_NAME} | {
    "polygamma": (2.0, 0.45),
    "hurwitz_zeta": (2.5, 0.45),
    "lambertw_lower": (-0.2,),
    "hyp2f1": (0.3, 0.6, 1.7, -2.5),
    **dict.fromkeys(("legendre", "chebyshevt", "chebyshevu", "hermite", "laguerre"), (7.0, 0.45)),
    **{f"{name}_im": (1.0, 1.3, 0.7) for name in ("besselj", "bessely", "besseli", "besselk")},
    **{f"{name}_re": (-1.3, 0.7) for name in ("erf", "gamma", "ei", "lambertw", "airyai")},
}
WITHOUT_SLOPE = {"zeta"}


def true_value(name, point):
    """Use it within ``ctx.workprec``."""
    if name.endswith(("_re", "_im")):
        value = by_name(name[:-3]).enclose(*map(acb, point[:-2]), acb(*point[-2:]))
        return value.imag if name.endswith("_im") else value.real
    return by_name(name).enclose(*map(acb, point)).real


def as_arb(ball):
    return arb((ball.man, ball.exp), (ball.rad, ball.exp)) / ball.den


def test_the_generator_and_the_runtime_know_the_same_functions():
    assert BY_NAME.keys() == {name for name in ROWS if not name.startswith("scaled_")}
    assert ROWS.keys() <= POINTS.keys()


@pytest.mark.parametrize("name", POINTS)
def test_scipy_is_within_the_error_that_the_guard_allows_it(name):
    found = list(shares_of_bound(name, 120))
    assert len(found) > 30
    # The hundredth is what the guard sets aside for the second order.
    assert max(share for share, *_ in found) <= 1.01


@pytest.mark.parametrize("name", [name for name in BY_NAME if name in POINTS])
def test_a_twins_ball_holds_the_true_value(name):
    rng, held = np.random.default_rng(1), 0
    for _ in range(10):
        point = [kind(rng) for kind in POINTS[name]]
        if max(map(abs, point[:-1]), default=0) > 100 or abs(point[-1]) > 1e4:
            continue
        with suppress(ValueError, ZeroDivisionError, ConvergenceError):
            (ball,) = settled(getattr(exact, name), list(map(as_real, point)), 70)
            if (right := by_arb(name, point, 60)) is not None:
                with ctx.workprec(400):
                    assert as_arb(ball).overlaps(right.real), point
                held += 1
    assert held


@pytest.mark.parametrize("name", ORDINARY)
def test_a_twins_ball_covers_the_radius_of_its_argument(name):
    *orders, x = map(as_real, ORDINARY[name])
    shift = 70 - x.man.bit_length()
    blurred = Ball(x.man << shift, 1 << 20, x.exp - shift, 1, 0)
    (ball,) = settled(getattr(exact, name), [*orders, blurred], 20)
    with ctx.workprec(300):
        for end in (as_arb(blurred).lower(), as_arb(blurred).upper()):
            assert as_arb(ball).contains(true_value(name, [*ORDINARY[name][:-1], end]))


FAR = [
    ("erf", (3.3,)), ("erfc", (-2.2,)), ("erfc", (400.1,)), ("erfinv", (0.999,)),
    ("expint", (2.0, 900.0)), ("ei", (-800.0,)), ("uppergamma", (2.5, 800.0)), ("gamma", (300.5,)),
    ("besseli", (0.3, 5e3)), ("besselk", (1.0, 5e3)), ("besselj", (0.0, 2.404825557)),
    ("besselk_im", (0.0, 2.768, 2.768)), ("besselk_im", (0.0, -2.0, 1e-9)), ("airyai", (-30.0,)),
]  # fmt: skip


@pytest.mark.parametrize(("name", "point"), [*ORDINARY.items(), *FAR])
def test_wide_numbers_hold_the_true_value(name, point, monkeypatch):
    """With SciPy's digits, then by interpolation, and then one by one."""
    for is_fine, count in ((False, 13), (True, 13), (True, 2)):
        monkeypatch.setattr(effort, "is_fine", is_fine)
        last = point[-1] * (1 + 1e-7 * np.arange(count))
        with np.errstate(all="ignore"):
            found = getattr(wide_special, name)(
                *(wide(np.float64(x)) for x in point[:-1]), wide(last)
            )
        for row in (0, count - 1):
            high, low, radius, exponent = found[row].parts
            with ctx.workprec(400):
                ball = (arb(high, radius) + low) * arb(2) ** int(exponent)
                right = true_value(name, [*point[:-1], last[row]])
                assert ball.overlaps(right)
                if point == ORDINARY.get(name):
                    assert ball.rad() < (1e-15 if is_fine else 1e-11) * max(1, abs(float(right)))


@pytest.mark.parametrize("name", ORDINARY)
def test_slopes_agree_with_differences(name):
    point, count = ORDINARY[name], 0
    for place in range(len(point)):

        def slope(*balls, place=place):
            duals = [Dual(x, {0: ONE} if i == place else {}) for i, x in enumerate(balls)]
            with computing_in(Balls()):
                found = getattr(dual, name)(*duals).slopes[0]
            return ONE * 12345 if isinstance(found, Void) else found

        (ball,) = settled(slope, list(map(as_real, point)), 60)
        if ball.man == 12345:  # there is no rule
            continue
        with ctx.workprec(400):
            step = arb(2) ** -60
            above, below = (
                true_value(name, [x + way * step * (i == place) for i, x in enumerate(point)])
                for way in (1, -1)
            )
            assert abs(as_arb(ball) * 2 * step / (above - below) - 1) < 1e-15
        count += 1
    assert count or name in WITHOUT_SLOPE
