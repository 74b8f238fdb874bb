import math

import mpmath
import numpy as np
import pytest
from scipy import optimize

from geoforms import cofferdam, mp, shell

BASES = ["free", "simply_supported", "clamped"]
# With N0 = 3000 these reach every regime of every base.
MOMENTS = [0, 1e-12, 9, 1e4, 1e5, 3e5, 1e6, 3e6, 1e7, 1e12]


def safety(height, hoop, moment, base):
    return cofferdam.stability(height, 7.5, 18, 30, hoop, moment, base).safety_factor


def test_the_papers_cell():
    strength = cofferdam.wall_strength(0.012, 250e3, "outer")
    assert strength == pytest.approx((3000, 9), rel=1e-15)
    result = cofferdam.stability(20, 7.5, 18, 30, *strength, BASES)
    assert result.k == pytest.approx(5.625e-5, rel=1e-14)
    assert result.f.round(3).tolist() == [1.045, 1.102, 1.119]
    assert result.safety_factor == pytest.approx(3 * result.f * 3000 / (18 * 20 * 7.5), rel=1e-14)


def test_the_inner_rectangle_has_its_corner_on_trescas_limit():
    """A linear programme over layers finds the greatest N that goes with the inner M0."""
    layers = 40
    y = (np.arange(layers) + 0.5) / layers - 0.5
    force, moment = cofferdam.wall_strength(1, 1, "inner")
    difference = np.hstack([np.eye(layers), -np.eye(layers)])
    best = optimize.linprog(
        np.r_[np.zeros(layers), -np.ones(layers)] / layers,
        A_ub=np.vstack([difference, -difference]),
        b_ub=np.ones(2 * layers),
        A_eq=[np.r_[np.ones(layers), np.zeros(layers)], np.r_[y / layers, np.zeros(layers)]],
        b_eq=[0, moment],
        bounds=(-1, 1),
    )
    assert (force, moment) == (3 / 4, 3 / 16)
    assert -best.fun == pytest.approx(force)


@pytest.mark.parametrize("phi", [0, 1e-9, 30, 60, 89.9, math.nextafter(90, 0)])
def test_with_no_bending_strength_the_factor_is_rankines_passive_coefficient(phi):
    with mpmath.workdps(60):
        passive = float(mpmath.tan(mpmath.radians(45 + mpmath.mpf(phi) / 2)) ** 2)
    assert cofferdam.stability(1, 1, 1, phi, 1, 0, "free") == pytest.approx(
        (0, 1, passive), rel=1e-14
    )


@pytest.mark.parametrize("base", BASES)
def test_the_critical_height_against_a_search(base):
    heights = cofferdam.critical_height(7.5, 18, 30, 3000, MOMENTS, base, 1.5)
    for moment, height in zip(MOMENTS, heights, strict=True):
        found = optimize.brentq(
            lambda h, m=moment: safety(h, 3000, m, base) - 1.5, 1, 1e6, xtol=1e-14
        )
        assert height == pytest.approx(found, rel=1e-13)
    regimes = shell.mechanism(
        cofferdam.stability(heights, 7.5, 18, 30, 3000, MOMENTS, base).k, base
    ).regime
    assert set(regimes) == ({1, 3} if base == "free" else {1, 2, 3})
    exact = mp.cofferdam.critical_height(7.5, 18, 30, 3000, MOMENTS, base, 1.5)
    np.testing.assert_allclose(heights, exact.astype(float), rtol=1e-13)


def test_the_critical_height_is_by_default_that_of_collapse():
    height = cofferdam.critical_height(7.5, 18, 30, 3000, 9, "free")
    assert safety(height, 3000, 9, "free") == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("base", BASES)
def test_the_required_hoop_strength_gives_the_safety_factor(base):
    moments = [0, 1e-12, 9, 300, 800, 1500, 4000, 15000]
    needed = cofferdam.required_hoop_strength(20, 7.5, 18, 30, moments, base, 2)
    np.testing.assert_allclose(safety(20, needed, moments, base), 2, rtol=1e-13)
    regimes = shell.mechanism(
        cofferdam.stability(20, 7.5, 18, 30, needed, moments, base).k, base
    ).regime
    assert set(regimes) == ({1, 3} if base == "free" else {1, 2, 3})
    exact = mp.cofferdam.required_hoop_strength(20, 7.5, 18, 30, moments, base, 2)
    np.testing.assert_allclose(needed, exact.astype(float), rtol=1e-13)


def test_clamped_piles_that_stand_as_cantilevers_need_no_interlocks():
    cantilever_moment = 2 * (18 / 3) * 20**3 / 6
    moments = cantilever_moment * np.array([1 - 1e-6, 1 + 1e-6, 10])
    needed = cofferdam.required_hoop_strength(20, 7.5, 18, 30, moments, "clamped", 2)
    assert needed[0] > 0
    assert needed[1:].tolist() == [0, 0]
