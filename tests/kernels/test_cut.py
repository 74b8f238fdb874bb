"""The cut, against published numbers, Chen's closed form and sums over a polygon."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog, minimize, minimize_scalar

import geoforms.mp.cut as twins
from geoforms import DomainError, cut

CORNERS = [(0.5, 55), (20, 60), (45, 55), (10, 75), (60, 70), (30, 90), (60, 90)]


def chen(first, last, phi, slope):
    """The bound for a spiral between two angles, as Chen gives it; infinite if it is no mechanism."""
    t, beta = np.tan(np.radians(phi)), np.radians(slope)
    growth = np.exp((last - first) * t)
    height = growth * np.sin(last) - np.sin(first)
    top = np.cos(first) - growth * np.cos(last) - height / np.tan(beta)
    ends = [3 * t * np.cos(each) + np.sin(each) for each in (first, last)]
    f1 = (growth**3 * ends[1] - ends[0]) / (3 + 27 * t * t)
    f2 = top * (2 * np.cos(first) - top) * np.sin(first) / 6
    f3 = (
        growth
        * (np.sin(last - first) - top * np.sin(last))
        * (np.cos(first) - top + growth * np.cos(last))
        / 6
    )
    work = f1 - f2 - f3
    valid = (work > 1e-9) & (top > 0) & (height > 0) & (last > first)
    return np.where(valid, height * (growth**2 - 1) / (2 * t * np.where(valid, work, 1)), np.inf)


def test_published_numbers():
    assert cut.lower_bound(0) == 2
    assert cut.wedge(0) == pytest.approx((4, 45), rel=1e-15)
    assert round(cut.slip_circle().stability_number, 2) == 3.83
    assert round(cut.log_spiral(30).stability_number, 2) == 6.69


def test_the_factor_of_the_fit_is_not_constant():
    phi = np.array([0, 40])
    factors = cut.log_spiral(phi).stability_number / np.tan(np.radians(45 + phi / 2))
    assert factors.round(3).tolist() == [3.831, 3.865]


@pytest.mark.parametrize(("phi", "slope"), CORNERS)
def test_the_spiral_is_the_best_of_all_by_chens_form(phi, slope):
    grid = np.meshgrid(*[np.linspace(0, 2.6, 400)] * 2)
    values = chen(*grid, phi, slope)
    start = [each.flat[values.argmin()] for each in grid]
    options = {"xatol": 1e-8, "fatol": 1e-10}
    best = minimize(lambda v: chen(*v, phi, slope), start, method="Nelder-Mead", options=options)
    found = cut.log_spiral(phi, slope)
    assert found.stability_number == pytest.approx(best.fun, rel=1e-10)
    assert [found.start_deg, found.end_deg] == pytest.approx(np.degrees(best.x), abs=1e-3)


@pytest.mark.parametrize(("phi", "slope"), [(0, 55), (0, 90), *CORNERS])
def test_the_reported_line_lies_in_the_soil_and_gives_the_bound(phi, slope):
    found, setback = cut.log_spiral(phi, slope), 1 / math.tan(math.radians(slope))
    theta = np.radians(np.linspace(found.start_deg, found.end_deg, 4001))
    r = found.radius * np.exp((theta - theta[0]) * math.tan(math.radians(phi)))
    x, y = found.pole_x + r * np.cos(theta), found.pole_y - r * np.sin(theta)
    assert [x[0], y[0], x[-1], y[-1]] == pytest.approx([setback + found.reach, 1, 0, 0], abs=1e-13)
    assert (y[1:-1] < 1).all() and (x[1:-1] > np.maximum(0, y[1:-1] * setback)).all()

    resisting = (
        math.cos(math.radians(phi)) * np.hypot(np.diff(x), np.diff(y)) @ (r[1:] + r[:-1]) / 2
    )
    x, y = np.r_[x, setback] - found.pole_x, np.r_[y, 1]
    moment = (np.roll(x, -1) * y - x * np.roll(y, -1)) @ (x + np.roll(x, -1)) / 6
    assert resisting / moment == pytest.approx(found.stability_number, rel=1e-6)


def test_the_stability_number_keeps_thirteen_digits():
    phi, slope = np.transpose([(0, 55), (1e-300, 90), (1e-9, 70), (44.9, 55), (59.9, 70), *CORNERS])
    exact = twins.log_spiral(phi, slope).stability_number.astype(float)
    assert cut.log_spiral(phi, slope).stability_number == pytest.approx(exact, rel=1e-13, abs=0)
    singly = [cut.log_spiral(*case).stability_number for case in zip(phi, slope, strict=True)]
    assert singly == pytest.approx(exact, rel=1e-13, abs=0)


def test_the_spiral_passes_smoothly_into_the_circle():
    circle = cut.slip_circle([55, 70, 90])
    for phi in (0, 5e-324, 1e-200, 1e-13):
        assert np.array(cut.log_spiral(phi, [55, 70, 90])) == pytest.approx(
            np.array(circle), rel=1e-12
        )
    with mpmath.workdps(40):
        step = twins.log_spiral("1e-30").stability_number - twins.slip_circle().stability_number
        assert 0 < step < 1e-30


def test_the_whole_domain_converges_in_order():
    slope = np.linspace(55, 90, 71)[:, None]
    phi = np.minimum(slope - 10, 60) * np.linspace(0, 1, 121)
    spiral = cut.log_spiral(phi, slope).stability_number
    assert (np.diff(spiral, axis=1) > 0).all()
    assert (cut.lower_bound(phi) < spiral).all()
    assert (spiral < cut.wedge(phi, slope).stability_number).all()


@pytest.mark.parametrize(("phi", "slope"), [(0, 90), (30, 90), (80, 90), (10, 25)])
def test_the_wedge_is_the_best_by_the_balance_of_forces(phi, slope):
    def height(angle):
        area = (1 / math.tan(angle) - 1 / math.tan(math.radians(slope))) / 2
        driving = math.sin(angle) - math.cos(angle) * math.tan(math.radians(phi))
        return 1 / (math.sin(angle) * area * driving)

    best = minimize_scalar(height, bounds=np.radians([phi, slope]), options={"xatol": 1e-10})
    assert cut.wedge(phi, slope) == pytest.approx((best.fun, 90 - math.degrees(best.x)), rel=1e-7)


@pytest.mark.parametrize("phi", [0, 25, 70])
def test_the_lower_bound_is_the_strength_of_an_unconfined_column(phi):
    angles, t = np.linspace(0, np.pi / 2, 2001), math.tan(math.radians(phi))
    on_planes = np.sin(angles) * np.cos(angles) - np.cos(angles) ** 2 * t
    strongest = linprog([-1], on_planes[:, None], np.ones_like(angles)).x[0]
    assert cut.lower_bound(phi) == pytest.approx(strongest, rel=1e-4)


factor = st.floats(1, 3)


@given(st.floats(0.1, 50), st.floats(0.1, 500), st.floats(0, 60), factor, factor, factor)
def test_the_method_coefficient_is_the_design_soils_height_over_the_cuts(h, c, phi, fg, fc, ft):
    design_phi = math.degrees(math.atan(math.tan(math.radians(phi)) / ft))
    heights = cut.critical_height(c / fc, 19 * fg, min(design_phi, 60))
    found = cut.method_coefficient(h, c, 19, phi, fg, fc, ft)
    assert found == pytest.approx(np.array(heights) / h, rel=1e-13)
    assert found.lower < found.upper


def test_the_critical_height_of_a_clay_and_of_a_sand():
    assert cut.critical_height(30, 20, 0) == pytest.approx((3, 1.5 * 3.8313), rel=1e-4)
    assert cut.critical_height(0, 20, 35) == (0, 0)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (cut.log_spiral, (10, 54), "below its toe"),
        (cut.log_spiral, (46, 55), "slope_deg - 10"),
        (cut.wedge, (40, 40), "stands at any height"),
        (cut.method_coefficient, (3, 20, 18, 30, 1, 0.7, 1), "cohesion_factor"),
    ],
)
def test_what_the_bounds_do_not_cover_is_refused(function, arguments, message):
    with pytest.raises(DomainError, match=message):
        function(*arguments)
