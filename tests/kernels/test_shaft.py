import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize

from geoforms import DomainError, mp, shaft

DEPTHS = [0, 1e-300, 1e-12, 1e-6, 0.01, 0.5, 2, 30, 1e3]
ANGLES = [0, 1e-12, 1e-6, 0.1, 10, 19.47122063449069, 30, 45, 60]


def rankine(phi):
    return np.tan(np.radians(45 - np.asarray(phi) / 2)) ** 2


def printed(depth, phi, ratio):
    """Cheng and Hu's (22), moved off its 0/0 lines by far less than a float can tell."""
    with mpmath.workdps(700):
        hair = mpmath.mpf(10) ** -100
        z, phi = depth + hair**4, mpmath.radians(phi) + hair
        tangent = mpmath.tan(mpmath.pi / 4 - phi / 2)
        ratio = 1 - mpmath.sin(phi) if ratio is None else max(ratio, tangent**2) - hair**1.5
        eta = ratio / tangent**2 - 1
        xi = (1 - ratio) / eta / tangent**2 + 1
        outcrop = 1 + z * tangent
        return [
            float(tangent / (eta - 1) * (1 / z - 1 / (z * outcrop ** (eta - 1)))),
            float(tangent**2 / outcrop**eta),
            float(((1 - ratio + eta) / eta - xi * tangent**2 / outcrop**eta) * mpmath.cot(phi)),
        ]


def hoop_ratios(phi):
    """At rest, in between, and on and beside the lines eta = 0, eta = 1 and lambda = 1."""
    least = float(rankine(phi))
    lines = [line + gap for line in (least, 2 * least, 1) for gap in (0, 1e-15, 1e-12, -1e-12)]
    return [None, (1 + least) / 2, *(ratio for ratio in lines if least <= ratio <= 1)]


def test_the_point_at_which_the_printed_form_fails():
    assert shaft.coefficients(2, 30, 2 / 3).k_gamma == pytest.approx(0.22160197300108, abs=5e-15)


@pytest.mark.parametrize("phi", ANGLES)
def test_against_the_printed_form_at_high_precision(phi):
    for ratio in hoop_ratios(phi):
        expected = [printed(depth, phi, ratio) for depth in DEPTHS]
        np.testing.assert_allclose(
            np.transpose(shaft.coefficients(DEPTHS, phi, ratio)), expected, rtol=1e-13
        )
        np.testing.assert_allclose(
            [shaft.coefficients(z, phi, ratio) for z in DEPTHS], expected, rtol=1e-13
        )
        np.testing.assert_allclose(
            np.array(mp.shaft.coefficients(2, phi, ratio), float), expected[6], rtol=3e-16
        )


@pytest.mark.parametrize(("phi", "ratio"), [(5, 0.9), (30, 1 / 3), (30, 2 / 3), (30, 0.5), (42, 1)])
@pytest.mark.parametrize(("depth", "distance"), [(2, 3), (25, 3), (10, 8)])
def test_against_integration_along_the_slip_line(depth, distance, phi, ratio):
    weight, cohesion, surcharge = 19, 12, 35
    sine, cosine = math.sin(math.radians(phi)), math.cos(math.radians(phi))
    apex = cohesion * cosine / sine

    def slope(r, mean):
        growth = (ratio * (1 + sine) ** 2 / cosine**2 - 1) * mean
        return (
            growth + cohesion * (1 - ratio) * (1 + sine) / (sine * cosine)
        ) / r - weight / cosine

    outcrop = distance + depth * math.sqrt(rankine(phi))
    start = [(surcharge + apex) / (1 + sine)]
    mean = integrate.solve_ivp(
        slope, (outcrop, distance), start, "DOP853", rtol=1e-13, atol=1e-12
    ).y[0, -1]
    radial, vertical = mean * (1 - sine) - apex, mean * (1 + sine) - apex
    arguments = (depth, distance, weight, phi, cohesion, surcharge, ratio)
    assert shaft.stresses(*arguments) == pytest.approx(
        (radial, vertical, ratio * vertical), abs=1e-9
    )
    assert shaft.pressure(*arguments) == pytest.approx(radial, abs=1e-9)


def test_a_wide_shaft_is_rankines_wall():
    active = rankine(ANGLES)
    for depth in (0, 1e-16):
        np.testing.assert_allclose(
            shaft.coefficients(depth, ANGLES, 1), [active, active, 2 * active**0.5], rtol=1e-14
        )


def test_the_default_is_a_weightless_surface_and_a_hoop_ratio_at_rest():
    assert shaft.pressure(10, 3, 19, 30) == pytest.approx(
        shaft.pressure(10, 3, 19, 30, 0, 0, 0.5), rel=1e-15
    )


@pytest.mark.parametrize("function", [shaft.coefficients, mp.shaft.coefficients])
def test_ka_by_any_formula_is_accepted_and_anything_lower_is_not(function):
    angles = np.linspace(0, 85, 35)
    sine = np.sin(np.radians(angles))
    for least in (
        rankine(angles),
        (1 - sine) / (1 + sine),
        rankine(-angles) ** -1,
        rankine(angles) * (1 - 4e-16),
    ):
        k_q = function(50, angles, np.minimum(least, 1)).k_q
        np.testing.assert_allclose(k_q.astype(float), rankine(angles), rtol=1e-12)
    with pytest.raises(
        DomainError, match=r"hoop_ratio = 0\.33333333333332 at index 1.* 0\.333333333333333.*Ka"
    ):
        function(2, 30, [0.5, 0.33333333333332])


@given(st.floats(0, 1e3), st.floats(1.01, 10), st.floats(1, 59), st.floats(0.01, 0.9))
def test_how_the_coefficients_move(depth, factor, phi, share):
    depth += 0.01
    ratio = rankine(phi) + share * (1 - rankine(phi))
    here = np.array(shaft.coefficients(depth, phi, ratio))
    deeper = np.array(shaft.coefficients(depth * factor, phi, ratio))
    assert (deeper[:2] < here[:2]).all()
    assert deeper[2] >= here[2] * (1 - 1e-15)
    assert (np.array(shaft.coefficients(depth, phi, ratio + 0.05 * (1 - ratio))) < here).all()
    assert (np.array(shaft.coefficients(depth, phi + 1)) < shaft.coefficients(depth, phi)).all()


def test_the_coefficients_at_great_depth():
    k_gamma, k_q, k_c = shaft.coefficients(1e200, 40)
    assert max(k_gamma, k_q) < 1e-100
    assert k_c == pytest.approx(shaft.coefficients(1e100, 40).k_c, rel=1e-14)
    assert shaft.coefficients(1e100, 0) == pytest.approx(
        (1, 1, 2 * (1 + 100 * math.log(10))), rel=1e-13
    )


def test_the_critical_angle():
    assert round(shaft.critical_angle(1), 1) == 19.5
    ratios = np.array([1e-9, 0.2, 2 / 3, 1])
    np.testing.assert_allclose(rankine(shaft.critical_angle(ratios)), ratios / 2, rtol=1e-10)


def test_the_weight_presses_without_limit_up_to_the_critical_angle():
    ratios = np.linspace(0.05, 1, 200)
    critical = shaft.critical_angle(ratios)
    assert np.isinf(shaft.limit_pressure(3, 19, [critical, critical - 1], ratios)).all()
    assert np.isfinite(shaft.limit_pressure(3, 19, critical + 1e-9, ratios)).all()
    assert shaft.limit_pressure(3, 19, 45) == math.inf
    deep = shaft.pressure([1e3, 1e30], 3, 19, 35, hoop_ratio=1)
    assert deep[0] < shaft.limit_pressure(3, 19, 35, 1) == pytest.approx(deep[1], rel=1e-13)


@pytest.mark.parametrize(("phi", "ratio"), [(0, None), (20, None), (30, 2 / 3), (25, 1)])
@pytest.mark.parametrize(("cohesion", "surcharge"), [(1e-9, 0), (5, 10), (12, 0)])
def test_the_unsupported_depth_against_a_search(phi, ratio, cohesion, surcharge):
    def pressure(depth):
        return shaft.pressure(depth, 3, 19, phi, cohesion, surcharge * 0.9, ratio)

    expected = optimize.brentq(pressure, 0, 1e3, xtol=1e-300, rtol=1e-15)
    found = shaft.unsupported_depth(3, 19, phi, cohesion, surcharge * 0.9, ratio)
    assert found == pytest.approx(expected, rel=1e-13, abs=0)


def test_soil_that_never_stands_and_soil_that_never_presses():
    assert shaft.unsupported_depth(3, 19, 30, [0, 0, 10], [0, 5, 40]).tolist() == [0, 0, 0]
    assert shaft.unsupported_depth(3, 19, 35, 15, 0, 1) == math.inf
    assert (shaft.pressure(np.geomspace(1e-3, 1e30, 99), 3, 19, 35, 15, 0, 1) < 0).all()
    assert shaft.unsupported_depth(3, 0, 0, 1) == math.inf


def test_a_wide_shaft_stands_to_the_depth_of_rankines_tension_crack():
    assert shaft.unsupported_depth(1e15, 20, 30, 10) == pytest.approx(math.sqrt(3), rel=1e-13)
