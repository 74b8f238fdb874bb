"""The tube against the paper's tables, its differential equation and Legendre's integrals."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

from geoforms import DomainError, tube
from geoforms.mp import tube as exact

EPS = np.finfo(float).eps
HEIGHTS, HEADS = np.array([1.0, 0.9, 0.8, 0.7]), np.array([1.27, 0.64, 0.33, 0.22])
HEAD_RATIOS = np.geomspace(1e-8, 1e6, 57)


def assert_close(actual, expected, rtol=1e-13):
    np.testing.assert_allclose(np.array(actual, float), np.array(expected, float), rtol=rtol)


def by_legendre(height, pressure, weight):
    """The textbook forms, with digits to spare for all that they cancel."""
    with mpmath.workdps(40 + 4 * int(abs(math.log10(pressure / (weight * height))))):
        height, pressure, weight = map(mpmath.mpf, (height, pressure, weight))
        head = height + pressure / weight
        m = 1 - (pressure / (weight * head)) ** 2
        k, e = mpmath.ellipk(m), mpmath.ellipe(m)
        contact = head * ((2 - m) * k - 2 * e)
        f, e_part = mpmath.ellipf(mpmath.pi / 4, m), mpmath.ellipe(mpmath.pi / 4, m)
        width = contact + head * (2 * e_part - (2 - m) * f)
        tension = weight * head**2 * m / 4
        return height, pressure, 2 * head * (k - e), tension, contact, width, head * contact


def test_table_2():
    tensions = [1.239, 0.687, 0.409, 0.279]
    assert list(tube.tension(HEIGHTS, 1.4 * HEADS, 1.4).round(3)) == tensions
    assert list(tube.from_height(HEIGHTS, 1.4 * HEADS, 1.4).tension.round(3)) == tensions


def test_table_3_follows_from_its_own_weights_which_are_not_the_exact_ones():
    printed_areas, printed = np.array([1.05, 0.99, 0.95, 0.89]), [0.46, 0.64, 0.84, 0.96]
    assert list(np.floor(100 * printed_areas / (HEIGHTS + HEADS)) / 100) == printed

    section = tube.from_height(HEIGHTS, 1.4 * HEADS, 1.4)
    assert list(section.contact_width.round(4)) == [0.4577, 0.6255, 0.7848, 0.8020]
    assert list(section.area.round(3)) == [1.039, 0.963, 0.887, 0.738]

    def across(angle, height, head):
        pull = height**2 / 4 + head * height / 2
        return 2 * pull * math.cos(angle) / math.sqrt(head**2 + 2 * pull * (1 - math.cos(angle)))

    by_quadrature = [quad(across, 0, math.pi, row)[0] for row in zip(HEIGHTS, HEADS, strict=True)]
    assert_close(section.contact_width, by_quadrature, 1e-10)


@pytest.mark.parametrize("pressure", [1e-3, 0.3, 5.0, 80.0, 4000.0])
def test_marching_along_the_fabric_gives_the_section_and_its_outline(pressure):
    weight, perimeter = 12.0, 9.0
    section = tube.from_perimeter(perimeter, pressure, weight)

    def slopes(_, state):
        angle, offset, depth, _ = state
        turn = (pressure + weight * depth) / section.tension
        return turn, math.cos(angle), math.sin(angle), 2 * offset * math.sin(angle)

    angles = [1, 30, 89, 90, 91, 150, 180]
    events = [lambda _, state, a=a: state[0] - math.radians(a) for a in angles]
    events[-1].terminal = True
    path = solve_ivp(
        slopes, (0, perimeter), [0] * 4, "DOP853", events=events, rtol=1e-13, atol=1e-18
    )
    arc = np.concatenate(path.t_events)
    _, offset, depth, area = np.concatenate(path.y_events).T

    marched = [depth[-1], pressure, 2 * (arc[-1] + offset[-1]), section.tension]
    assert_close(section, [*marched, 2 * offset[-1], 2 * offset[3], area[-1]], 1e-9)
    points = tube.outline(angles, section.height, pressure, weight)
    assert_close([points.offset, points.depth, points.arc_length], [offset, depth, arc], 1e-9)
    assert_close(points.elevation + points.depth, section.height)


@pytest.mark.parametrize("ratio", [1e-60, 1e-17, 1e-8, 1e-3, 0.2, 1, 30, 1e6, 1e17, 1e60])
def test_every_result_keeps_its_digits_from_flat_to_round(ratio):
    height, weight = 1.7, 11.3
    pressure = ratio * weight * height
    expected = by_legendre(height, pressure, weight)
    for wrap in (float, np.atleast_1d):
        assert_close(np.ravel(tube.from_height(wrap(height), pressure, weight)), expected, 4e-15)
        found = tube.from_perimeter(wrap(float(expected[2])), pressure, weight)
        assert_close(np.ravel(found), expected, 4e-15)


def test_round_trip_through_the_perimeter():
    section = tube.from_height(2.0, 24.0 * HEAD_RATIOS, 12.0)
    assert_close(tube.from_perimeter(section.perimeter, section.top_pressure, 12.0), section, 4e-15)


def test_round_trip_through_the_height_loses_only_what_rounding_the_perimeter_must():
    section = tube.from_height(2.0, 24.0 * HEAD_RATIOS, 12.0)
    found = tube.filled_to(2.0, section.perimeter, 12.0)
    slenderness = section.perimeter / 2.0
    condition = slenderness / (slenderness - math.pi) + slenderness / 2
    assert np.all(np.abs(np.divide(found, section) - 1) <= 6 * EPS * condition)
    assert_close([found.width, found.area], [section.width, section.area], 4e-15)
    assert_close(tube.from_perimeter(found.perimeter, found.top_pressure, 12.0), found, 4e-15)


def test_the_twins_make_the_round_trip_without_loss():
    with mpmath.workdps(50):
        for pressure in ("1e-8", "1e6"):
            section = exact.from_height(1, pressure, 1)
            for found in (
                exact.filled_to(1, section.perimeter, 1),
                exact.from_perimeter(section.perimeter, pressure, 1),
            ):
                assert max(abs(a / b - 1) for a, b in zip(found, section, strict=True)) < 1e-42


@pytest.mark.parametrize("pressure", [1e20, 1e300])
def test_case_a_is_a_circle(pressure):
    circle = [2, pressure, 2 * math.pi, pressure, math.pi / pressure, 2, math.pi]
    assert_close(tube.from_height(2, pressure, 1), circle)
    assert_close(tube.from_perimeter(2 * math.pi, pressure, 1), circle)
    angle = np.radians([-120, 10, 60, 170])
    expected = [np.sin(angle), 1 + np.cos(angle), 1 - np.cos(angle), angle]
    assert_close(tube.outline([-120, 10, 60, 170], 2, pressure, 1), expected)


def test_case_c_has_a_tension_but_no_width():
    assert tube.tension(3, 0, 10) == 10 * 3**2 / 4
    for call in (lambda: tube.from_height(3, 0, 10), lambda: tube.outline(45, 3, 0, 10)):
        with pytest.raises(DomainError, match=r"top_pressure = 0.*infinitely wide"):
            call()
    with pytest.raises(DomainError, match=r"top_pressure = 0.*lies flat"):
        tube.from_perimeter(9, 0, 10)


@pytest.mark.parametrize("perimeter", [100.0, 1300.0, 1e4, 1e150])
def test_a_low_tube_is_a_puddle_even_where_its_pressure_underflows(perimeter):
    """Its contact is L/2 - H, and each end overhangs by (1/sqrt 2 - asinh(1)/2) H."""
    contact = perimeter / 2 - 1
    width = contact + math.sqrt(2) - math.asinh(1)
    expected = [1, 4 * math.exp(-1 - perimeter / 2), perimeter, 1 / 4, contact, width, contact]
    for height in (1.0, [1.0]):
        found = np.ravel(tube.filled_to(height, perimeter, 1))
        assert_close(np.delete(found, 1), np.delete(expected, 1), 4e-15)
        assert_close(found[1], expected[1], 2 * EPS * min(perimeter, 1500))


@given(st.floats(1e-3, 1e3))
def test_every_height_below_the_circles_is_reached_and_no_other(perimeter):
    greatest = perimeter / math.pi
    for wrap in (float, np.atleast_1d):
        nearly = tube.filled_to(wrap(math.nextafter(greatest, 0)), perimeter, 1)
        assert 1e14 < nearly.top_pressure / greatest < 1e16
        assert_close(nearly.width, greatest)
        with pytest.raises(DomainError, match="greatest height") as caught:
            tube.filled_to(wrap(greatest), perimeter, 1)
        assert f"less than perimeter/pi = {greatest!r}" in str(caught.value)


def test_an_unreachable_height_in_an_array_is_named_with_its_own_limit():
    with pytest.raises(DomainError, match=r"height = 3.0 at index 1.* = 2\.86478"):
        tube.filled_to(3.0, [12.0, 9.0], 12.0)


def test_pumping_makes_a_tube_taller_narrower_and_tauter():
    section = tube.from_perimeter(9.0, np.geomspace(1e-12, 1e5, 4000), 12.0)
    for rising in (section.height, section.tension, section.area):
        assert np.all(np.diff(rising) > 0)
    for falling in (section.contact_width, section.width):
        assert np.all(np.diff(falling) < 0)


@pytest.mark.parametrize("pressure", [1e-200, 1e-9, 5.0, 1e12])
def test_the_outline_is_symmetric_and_ends_on_the_section(pressure):
    section = tube.from_height(2, pressure, 12)
    angles = np.array([0, 1e-9, 45, 90, math.nextafter(90, 91), 180])
    right, left = (tube.outline(side * angles, 2, pressure, 12) for side in (1, -1))
    assert_close(left, np.array([[-1], [1], [1], [-1]]) * right, 0)
    assert [each[0] for each in right] == [0, 2, 0, 0]
    assert_close(2 * right.offset[3:], [section.width, section.width, section.contact_width])
    assert (right.elevation[-1], right.depth[-1]) == (0, 2)
    assert_close(2 * (right.arc_length[-1] + right.offset[-1]), section.perimeter)


def test_the_outline_leaves_the_crown_and_the_ground_on_their_circles_of_curvature():
    tension, small = tube.tension(2, 5, 12), 2.0**-30
    crown, ground = tube.outline(small, 2, 5, 12), tube.outline(180 - small, 2, 5, 12)
    turn = math.radians(small)
    assert_close([crown.offset, crown.depth], [tension / 5 * turn, tension / 5 * turn**2 / 2])
    assert_close(ground.elevation, tension / (5 + 12 * 2) * turn**2 / 2)


def test_required_strength():
    assert_close(tube.required_strength(10, 2, 3, 5, 7), 2100)
    assert_close(tube.required_strength(10, 2, 3, 5, 7, safety_factor=1.1), 2310)
    assert tube.required_strength(10, 1, 1, 1, 1) == 10
    with pytest.raises(DomainError, match=r"seam_factor = 0\.5.*factor of 2"):
        tube.required_strength(10, 0.5, 1, 1, 1)
