"""The support functions, against linear programmes over the strength domains."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog, minimize_scalar

import geoforms.mp.criteria as twins
from geoforms import criteria

C = 7.0
FLAT = [
    ("tresca", 0, None),
    ("tresca_cutoff", 0, 0.0),
    ("tresca_cutoff", 0, 30.0),
    ("coulomb", 0, None),
    ("coulomb", 30, None),
    ("coulomb", 70, None),
    ("coulomb_cutoff", 0, 3.0),
    ("coulomb_cutoff", 30, 0.0),
    ("coulomb_cutoff", 30, 5.0),
    ("coulomb_cutoff", 30, 50.0),  # beyond the apex, where (5.25) does not hold
]
ROUND = [("von_mises", 0, None), ("drucker_prager", 0, None), ("drucker_prager", 35, None)]
each_criterion = pytest.mark.parametrize("case", FLAT + ROUND, ids=str)


def kernel(case, kind, library=criteria):
    name, phi, cutoff = case
    has_friction = name.startswith(("coulomb", "drucker"))
    parameters = [C, *[phi] * has_friction, *[cutoff] * (cutoff is not None)]
    return lambda *values: getattr(library, f"{name}_{kind}")(*values, *parameters)


def sin_cos(phi):
    return math.sin(math.radians(phi)), math.cos(math.radians(phi))


def faces(phi, cutoff):
    (s, c), unit = sin_cos(phi), np.eye(3)
    rows = [(1 + s) * one - (1 - s) * other for one, other in product(unit, repeat=2)]
    limits = [2 * C * c] * 9
    return (rows, limits) if cutoff is None else ([*rows, *unit], limits + [cutoff] * 3)


def greatest(power, rows, limits):
    found = linprog(
        -np.array(power), rows, limits, bounds=(None, None), options={"presolve": False}
    )
    assert found.status in (0, 3)
    return -found.fun if found.status == 0 else math.inf


def some_rates(phi, count=12):
    """Rates on both sides of the cone, then rates on Coulomb's edge."""
    generator, s = np.random.default_rng(5), sin_cos(phi)[0]
    anywhere = generator.normal(size=(count, 3)) + generator.uniform(0, 1.5, (count, 1))
    on_edge = [(1 + s, 0, s - 1), ((1 + s) / 4, s - 1, 3 * (1 + s) / 4), (s - 1, s - 1, 2 + 2 * s)]
    return np.vstack([anywhere, on_edge])


@pytest.mark.parametrize("case", FLAT, ids=str)
def test_flat_criteria_against_a_linear_programme(case):
    rows, limits = faces(*case[1:])
    rates = some_rates(case[1])
    expected = [greatest(rate, rows, limits) for rate in rates]
    assert np.isfinite(expected).any() and np.isinf(expected).any()
    assert kernel(case, "support")(*rates.T) == pytest.approx(expected, rel=1e-9, abs=1e-9)
    stresses = np.random.default_rng(6).normal(0, 15, (3, 200))
    excess = (np.array(rows) @ stresses - np.array(limits)[:, None]).max(axis=0)
    assert kernel(case, "strength")(*stresses) == pytest.approx(excess, abs=1e-12)


@pytest.mark.parametrize("case", ROUND, ids=str)
def test_round_criteria_against_a_search_of_the_surface(case):
    s, c = sin_cos(case[1])
    spokes = 2 * np.pi / 3 * np.arange(3)

    def on_surface(mean, angle):
        shear = 3 * (C * c - mean * s) / math.sqrt(9 + 3 * s * s)
        return mean + 2 / math.sqrt(3) * shear * np.cos(angle + spokes)

    def best_at(mean, rate):
        halves = [
            minimize_scalar(lambda a: -on_surface(mean, a) @ rate, bounds=(low, low + np.pi)).fun
            for low in (0, np.pi)
        ]
        return -min(halves)

    assert kernel(case, "strength")(*on_surface(-3, 0.7)) == pytest.approx(0, abs=1e-13)
    for rate in some_rates(case[1]):
        # The power is linear in the mean stress, so it is greatest at one end of its range.
        top, bottom = (best_at(mean, rate) for mean in (C * c / s if s else 1e3, -1e3))
        is_unbounded = bottom > top + 1e-4 or (not s and top > bottom + 1e-4)
        expected = math.inf if is_unbounded else top
        assert kernel(case, "support")(*rate) == pytest.approx(expected, rel=1e-8)


@each_criterion
def test_a_jump_works_like_its_symmetric_tensor(case):
    for angle in np.radians([case[1], 180 - case[1], -40, 10, 50, 80, 90]):
        opening, slip = 3 * math.sin(angle), 3 * math.cos(angle)
        rates = np.linalg.eigvalsh([[opening, slip / 2, 0], [slip / 2, 0, 0], [0, 0, 0]])
        expected = kernel(case, "support")(*rates)
        assert kernel(case, "jump_support")(opening, slip) == pytest.approx(expected, abs=1e-12)


component = st.integers(-40, 100).map(lambda n: n / 8)
rate = st.tuples(component, component, component).map(np.array)


@each_criterion
@given(rate, rate, st.floats(1e-200, 1e200), st.booleans())
def test_support_is_convex_homogeneous_and_isotropic(case, one, other, factor, level):
    if level:  # or else Tresca's would be infinite nearly always
        one, other = (3 * each - each.sum() for each in (one, other))
    support = kernel(case, "support")
    assert 0 <= support(*(one + other)) <= (support(*one) + support(*other)) * (1 + 1e-13)
    assert support(*(factor * one)) / factor == pytest.approx(support(*one), rel=1e-12)
    assert support(*one[[1, 2, 0]]) == pytest.approx(support(*one), rel=1e-14)


def test_coulomb_with_no_friction_is_exactly_tresca():
    rates = np.vstack([some_rates(0), (0.1, 0.2, -0.3), (0, 0, 0)]).T
    assert (criteria.coulomb_support(*rates, C, 0) == criteria.tresca_support(*rates, C)).all()
    assert (criteria.coulomb_strength(*rates, C, 0) == criteria.tresca_strength(*rates, C)).all()
    with_cutoff = criteria.coulomb_cutoff_support(*rates, C, 0, 2)
    assert (with_cutoff == criteria.tresca_cutoff_support(*rates, C, 2)).all()


@pytest.mark.parametrize("phi", [0, 1e-300, 1e-16, 1e-13, 1e-8, 1, 30, 60, 89])
@pytest.mark.parametrize("library", [criteria, twins], ids=["kernel", "twin"])
def test_a_rate_on_the_edge_up_to_rounding_is_finite(library, phi):
    s, c = sin_cos(phi)
    for name, cutoff in [("coulomb", None), ("drucker_prager", None), ("coulomb_cutoff", 0.1)]:
        support, for_jump = (
            kernel((name, phi, cutoff), k, library) for k in ("support", "jump_support")
        )
        assert float(support(1 + s, 0, s - 1)) == pytest.approx(2 * C * c, rel=1e-12)
        assert float(for_jump(s, -c)) == pytest.approx(C * c, rel=1e-12)
        assert support(1 + s, 0, s - 1 - 1e-13) == for_jump(s - 1e-9, c) == math.inf


def test_the_edge_is_as_wide_as_documented():
    for library in (criteria, twins):
        for sign in (1, -1):
            assert library.tresca_support(0.5, -0.5, sign * 0.99 * 2**-46, 1) < 1.1
            assert library.tresca_support(0.5, -0.5, sign * 1.01 * 2**-46, 1) == math.inf


def test_a_trace_far_below_its_terms_keeps_its_digits():
    arguments = (1.0, 1e-9 / 3, -1.0, C, 1e-10)
    expected = C * 1e-9 / 3 / math.radians(1e-10)
    assert criteria.coulomb_support(*arguments) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("name", "parameters", "friction", "adhesion"),
    [("smooth", [], 0, 0), ("tresca", [4], 0, 4), ("coulomb", [0], 0, 0), ("coulomb", [45], 1, 0)],
)
def test_interfaces_against_a_linear_programme(name, parameters, friction, adhesion):
    rows, limits = [(1, 0), (friction, 1), (friction, -1)], [0, adhesion, adhesion]
    strength, support = (
        getattr(criteria, f"{name}_interface_{k}") for k in ("strength", "support")
    )
    for pair in product((-3, 0, 1, 2, 5), (-2, 0, 1)):
        assert support(*pair, *parameters) == pytest.approx(greatest(pair, rows, limits))
        is_within = (np.array(rows) @ pair <= limits).all()
        assert (strength(*pair, *parameters) <= 1e-14) == is_within
