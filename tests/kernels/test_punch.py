"""The punch, against published factors, a fan of many rigid blocks and a fan of stress."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import linprog, minimize_scalar

from geoforms import punch


def blocks(corners, phi):
    """Nq and Nc of triangles about the strip's edge. Corners are complex, from the wedge's tip on."""
    turn = np.exp(1j * math.radians(phi))
    velocity, power = -1j, 0
    for corner, following in pairwise(corners):
        slide, jump = (following - corner) * turn, -corner / turn
        matrix = [[slide.real, -jump.real], [slide.imag, -jump.imag]]
        along, across = np.linalg.solve(matrix, [velocity.real, velocity.imag])
        assert along > 0 and across > -1e-12
        velocity = along * slide
        power += (along * abs(slide) ** 2 + across * abs(jump) ** 2) * turn.real
    return velocity.imag * corners[-1].real, power


def test_published_factors():
    assert punch.bearing_factors(30) == pytest.approx((18.4011, 30.1396), abs=5e-5)
    assert punch.bearing_factors(0) == (1, 2 + math.pi)
    assert punch.prandtl(1) == 2 + math.pi
    assert punch.lower_bound(1) == 4
    assert round(punch.slip_circle(1), 2) == 5.52


@pytest.mark.parametrize("phi", [0, 10, 30, 45])
def test_a_fan_of_many_blocks_comes_down_to_prandtls_bound(phi):
    wedge, theta = math.radians(45 + phi / 2), np.linspace(0, np.pi / 2, 1001)
    fan = -np.exp(1j * (wedge + theta) + theta * math.tan(math.radians(phi))) / math.cos(wedge)
    found = np.array(blocks([*fan, 2 * fan[-1].real + 0j], phi))
    assert found == pytest.approx(punch.bearing_factors(phi), rel=1e-5)
    assert found[1] > punch.bearing_factors(phi).n_c


@pytest.mark.parametrize("phi", [0, 1e-7, 20, 50])
def test_the_stress_along_a_slip_line_gives_the_same_pressure(phi):
    cohesion, surcharge, angle = 12, 30, math.radians(phi)
    s, c = math.sin(angle), math.cos(angle)
    beside = (surcharge + cohesion * c) / (1 - s)
    mean = solve_ivp(
        lambda _, p: 2 * (p * s / c + cohesion),
        (0, np.pi / 2),
        [beside],
        rtol=1e-12,
        atol=0,
        method="DOP853",
    ).y[0, -1]
    expected = mean * (1 + s) + cohesion * c
    assert punch.prandtl(cohesion, phi, surcharge) == pytest.approx(expected, rel=1e-10)


def test_nc_keeps_its_digits_as_the_friction_vanishes():
    phi = np.array([1e-300, 1e-20, 1e-12, 1e-7])
    first_order = 2 + np.pi + (2 + np.pi) ** 2 / 2 * np.radians(phi)
    assert punch.bearing_factors(phi).n_c == pytest.approx(first_order, rel=1e-15)


def test_the_best_sliding_triangles():
    best = minimize_scalar(
        lambda t: blocks([-1 - 1j * t, 1 - 1j * t, 2 + 0j], 0)[1], bounds=(0.5, 3)
    )
    assert punch.sliding_blocks(3, 5) == pytest.approx(3 * best.fun + 5, rel=1e-9)


def test_the_best_circle():
    def pressure(rise):  # of the centre above the edge of a strip of unit width
        return 2 * (1 + rise**2) * 2 * math.atan2(1, rise)

    best = minimize_scalar(pressure, bounds=(0, 2))
    assert punch.slip_circle(3, 5) == pytest.approx(3 * best.fun + 5, rel=1e-9)


@pytest.mark.parametrize("phi", [0, 35])
def test_the_lower_bound_is_the_best_of_three_columns(phi):
    s, c = math.sin(math.radians(phi)), math.cos(math.radians(phi))
    rows, limits = [(1 - s, -1 - s), (0, 1 - s)], [2 * 12 * c, 2 * 12 * c + 30 * (1 + s)]
    assert punch.lower_bound(12, phi, 30) == pytest.approx(linprog([-1, 0], rows, limits).x[0])


@given(st.floats(1e-3, 1e3), st.floats(0, 85), st.floats(0, 1e3))
def test_the_bounds_are_in_order(cohesion, phi, surcharge):
    assert punch.lower_bound(cohesion, phi, surcharge) < punch.prandtl(cohesion, phi, surcharge)
    uppers = punch.slip_circle(cohesion, surcharge), punch.sliding_blocks(cohesion, surcharge)
    assert punch.prandtl(cohesion, 0, surcharge) < uppers[0] < uppers[1]
