"""The slab, the series, the joined wall and the tank, against published numbers and collocation."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_bvp

from geoforms import DomainError, wall

UNIT = np.linspace(0, 1, 2001)
both_bases = pytest.mark.parametrize("base", ["clamped", "pinned"])


def gap(found, expected):
    return abs(found - expected).max() / abs(expected).max()


def collocate(derivatives, ends, size):
    mesh = UNIT[::20]
    solved = solve_bvp(
        derivatives,
        lambda a, b: np.array(ends(a, b)),
        mesh,
        np.zeros((size, mesh.size)),
        tol=1e-7,
        max_nodes=9000,
    )
    assert solved.success
    return solved.sol(UNIT)


def test_the_published_coefficients():
    assert wall.slab(1, 1, 1, 1).moment == approx(-1 / 15, rel=1e-15)
    assert round(wall.slab(0.5, 1, 1, 1).moment, 4) == 0.0292
    hinged = wall.slab(0.5, 1, 1, 1, "pinned")
    assert (round(hinged.deflection, 5), hinged.moment) == (0.00651, 0.0625)


def test_the_published_deflection_is_the_greatest_and_not_that_at_mid_height():
    greatest = wall.slab_extremes(1, 1, 1)
    assert round(greatest.deflection, 5) == 0.00239
    assert greatest.deflection_depth == approx(5**-0.5, rel=1e-15)
    assert wall.slab(0.5, 1, 1, 1).deflection == approx(3 / 1280, rel=1e-15)


@both_bases
def test_the_slab_and_its_extremes_against_collocation(base):
    b, rigidity, load = 6, 70, 36
    w = collocate(
        lambda t, w: b * np.vstack([*w[1:], load * t / rigidity]),
        lambda top, foot: [top[0], top[2], foot[0], foot[1 if base == "clamped" else 2]],
        4,
    )
    w[2:] *= -rigidity
    for found, expected in zip(wall.slab(b * UNIT, b, rigidity, load, base), w, strict=True):
        assert gap(found, expected) < 1e-7
    peak = wall.slab_extremes(b, rigidity, load, base)
    assert (peak.deflection, peak.span_moment) == approx((w[0].max(), w[2].max()), rel=1e-6)
    places = b * UNIT[[w[0].argmax(), w[2].argmax()]]
    assert (peak.deflection_depth, peak.span_moment_depth) == approx(places, abs=b / 2000)
    assert peak.base_moment == approx(w[2, -1], abs=1e-6)


def test_the_stiffness_of_a_section():
    assert wall.slab_rigidity(0.3, 3e7) == approx(70312.5, rel=1e-15)
    assert wall.shell_stiffness(20, 0.3, 3e7, 0) == approx((67500, 22500), rel=1e-15)


def shell_of(decay_lengths, terms, base="clamped"):
    spring = 4 * decay_lengths**4
    exact = wall.strip(UNIT, 1, 1, 1, spring=spring, base=base)
    return wall.shell_series(UNIT, 1, 1, 1, spring, terms, base), exact


@both_bases
@pytest.mark.parametrize("decay_lengths", [0, 2, 10])
def test_the_series_converges_at_the_rates_that_its_coefficients_promise(decay_lengths, base):
    (coarse, exact), (fine, _) = (shell_of(decay_lengths, terms, base) for terms in (50, 200))
    assert gap(fine.deflection, exact.deflection) < gap(coarse.deflection, exact.deflection) / 50
    assert gap(fine.moment, exact.moment) < gap(coarse.moment, exact.moment) / 14
    assert gap(fine.deflection, exact.deflection) < 1e-5


def test_two_terms_against_the_linear_system_that_they_solve():
    b, rigidity, load, spring = 6, 7e4, 36, 2e4
    t, weights = np.polynomial.legendre.leggauss(30)
    y, mu = b * (t + 1) / 2, np.pi * np.array([1, 2]) / b
    sines, carrier = np.sin(np.outer(mu, y)), -y * (y**2 - b**2) / (6 * b * rigidity)
    system = np.diag([*(rigidity * mu**4 + spring), -b / (3 * rigidity)])
    system[:2, 2], system[2, :2] = spring * sines @ (weights * carrier), mu * np.cos(mu * b)
    *amplitudes, moment = np.linalg.solve(system, [*sines @ (weights * load * y / b), 0])
    found = wall.shell_series(y, b, rigidity, load, spring, 2)
    assert gap(found.deflection, amplitudes @ sines + moment * carrier) < 1e-12
    assert gap(found.moment, (rigidity * mu**2 * amplitudes) @ sines + moment * y / b) < 1e-12


@pytest.mark.parametrize(
    ("decay_lengths", "shortfall", "deflection", "enough"),
    [(0, 2, 4, 3), (2, 3, 5, 4), (3, 7, 7, 5), (5, 26, 15, 8), (10, 74, 36, 15), (20, 93, 72, 29)],
)
def test_how_wrong_two_terms_are(decay_lengths, shortfall, deflection, enough):
    two, exact = shell_of(decay_lengths, 2)
    assert round(100 * (1 - two.moment[-1] / exact.moment[-1])) == shortfall
    assert round(100 * gap(two.deflection, exact.deflection)) == deflection
    moments = wall.shell_series(1, 1, 1, 1, 4 * decay_lengths**4, [enough - 1, enough]).moment
    assert list(moments / exact.moment[-1] > 0.99) == [False, True]


@pytest.mark.parametrize("terms", [0, 2.5, 501])
def test_the_number_of_terms_is_whole_and_bounded(terms):
    with pytest.raises(DomainError, match=r"^terms = "):
        wall.shell_series(1, 2, 3, 4, 5, terms)


@pytest.mark.parametrize("extras", [(0, 0, 0, 0, 0), (0, 400, 0, 5, -20), (200, 400, 900, 5, 30)])
def test_the_joined_wall_against_collocation_of_both_members_at_once(extras):
    b, b1, front, base, load = geometry = (6, 4, 700, 1600, 36)
    spring, foundation, layer, load_top, underneath = extras

    def derivatives(t, w):
        upper = (load_top + (load - load_top) * t - spring * w[0]) / front
        lower = (underneath - foundation * w[4] + layer * w[6]) / base
        return np.vstack([*(b * w[1:4]), b * upper, *(b1 * w[5:]), b1 * lower])

    def ends(start, end):
        joined = [end[1] - start[5], front * end[2] - base * start[6]]
        return [start[0], start[2], end[0], start[4], end[4], end[6], *joined]

    w = collocate(derivatives, ends, 8) * np.c_[[1, 1, -front, -front, 1, 1, -base, -base]]
    fields = wall.front(b * UNIT, *geometry, *extras) + wall.base_slab(
        b1 * UNIT, *geometry, *extras
    )
    for found, expected in zip(fields, w, strict=True):
        assert gap(found, expected) < 1e-6
    assert wall.joint(*geometry, *extras)[:2] == approx((w[2, -1], w[1, -1]), rel=1e-6)


@pytest.mark.parametrize("spring", [0, 2e4])
@pytest.mark.parametrize(
    ("base", "base_rigidity", "foundation"),
    [("clamped", 1e18, 0), ("clamped", 7e4, 1e56), ("pinned", 1e-8, 0), ("pinned", 1e-14, 4e4)],
)
def test_a_stiff_base_is_a_clamp_and_a_soft_one_a_hinge(spring, base, base_rigidity, foundation):
    case = (6, 4, 7e4, base_rigidity, 36, spring, foundation)
    alone = wall.strip(6 * UNIT, 6, 7e4, 36, spring=spring, base=base)
    for found, expected in zip(wall.front(6 * UNIT, *case), alone, strict=True):
        assert gap(found, expected) < 1e-10
    assert wall.joint(*case).fixity == approx(float(base == "clamped"), abs=1e-10)


def test_two_plain_slabs_share_the_moment_as_in_moment_distribution():
    share = (16 / 4) / (16 / 4 + 7 / 6)
    at = wall.joint(6, 4, 7, 16, 36)
    assert (at.fixity, at.moment) == approx((share, -share * 36 * 6**2 / 15), rel=1e-14)


def test_the_tank_coefficients_of_the_portland_cement_association():
    height, radius = 6, 20  # with a thickness of 0.3, H^2 / (2 R t) = 3
    at = wall.tank(height * np.array([0, 0.3, 0.5, 0.7, 1]), height, radius, 0.3, 10)
    assert at.hoop_force[:4] / (10 * height * radius) == approx(
        [0.134, 0.322, 0.362, 0.262], abs=0.005
    )
    assert at.moment[-1] / (10 * height**3) == approx(-0.0333, rel=0.025)


@pytest.mark.parametrize("base", ["clamped", "pinned"])
def test_the_tank_against_collocation(base):
    height, radius, t, weight, nu, modulus = 8, 12, 0.25, 9.81, 0.3, 2e4
    rigidity = modulus * t**3 / (12 * (1 - nu**2))
    w = collocate(
        lambda x, w: (
            height
            * np.vstack([*w[1:], (weight * height * x - modulus * t * w[0] / radius**2) / rigidity])
        ),
        lambda top, foot: [top[2], top[3], foot[0], foot[1 if base == "clamped" else 2]],
        4,
    )
    expected = (modulus * t * w[0] / radius, -rigidity * w[2], -rigidity * w[3])
    found = wall.tank(height * UNIT, height, radius, t, weight, nu, base)
    assert max(map(gap, found, expected)) < 1e-6


def test_a_sliding_tank_is_a_membrane():
    at = wall.tank(6 * UNIT, 6, 20, 0.3, 10, base="free")
    assert gap(at.hoop_force, 10 * 6 * UNIT * 20) < 1e-15
    assert not at.moment.any()


def test_a_wall_thicker_than_the_tank_is_refused():
    with pytest.raises(DomainError, match=r"^thickness = 300.*no inside"):
        wall.tank(1, 6, 20, 300, 10)


def test_a_shell_against_a_slab():
    flat = wall.shell_against_slab(6, 1e12, 0.3, 36)
    assert flat == approx((-86.4, -86.4, 1, 0.3), rel=1e-14)
    beta = (3 * (1 - 0.2**2)) ** 0.25 / (2 * 0.02) ** 0.5
    long_shell = -36 * (1 - 1 / (beta * 6)) / (2 * beta**2)
    ratio = long_shell / -86.4
    expected = (-86.4, long_shell, ratio, 0.02 / ratio**0.5)
    assert wall.shell_against_slab(6, 2, 0.02, 36) == approx(expected, rel=1e-13)


def test_the_greatest_moment_of_a_clamped_shell_is_at_its_base():
    moments = wall.strip(
        UNIT[::4], 1, 1, 1, spring=np.c_[4 * np.geomspace(0.1, 100, 40) ** 4]
    ).moment
    assert (abs(moments).argmax(axis=1) == moments.shape[1] - 1).all()


def test_concrete():
    assert wall.concrete(12, 5, 0.3, 0.4, 0.2) == approx((8.2, 30, 1 - 8.2 / 30), rel=1e-15)
    assert wall.concrete(4, 3, 0.04, 0.04, 0.04).saving == approx(0.92, rel=1e-15)
