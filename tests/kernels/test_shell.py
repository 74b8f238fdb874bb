import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, sparse

from geoforms import DomainError, mp, shell

BASES = ["free", "simply_supported", "clamped"]
every_base = pytest.mark.parametrize("base", BASES)
# At least one in every regime and completion of every base.
SPREAD = [1e-4, 0.002, 0.003, 0.008, 0.012, 0.02, 0.04, 0.065, 0.1, 2.0]


def linear_programme(k, base, cells=1000):
    """The static problem itself: the greatest f for which some m and n are within strength."""
    h = 1 / cells
    middles = (np.arange(cells) + 0.5) * h
    step = sparse.eye(cells, cells + 1, 1) - sparse.eye(cells, cells + 1)
    mean = abs(step) / 2
    # Unknowns: m and its slope at the nodes, n in the cells, and f.
    equations = sparse.bmat(
        [
            [step / h, -mean, None, None],
            [None, k * step / h, sparse.eye(cells), (middles - 1)[:, None]],
        ]
    )
    moment, slope = [(-1, 1)] * cells + [(0, 0)], [(None, None)] * cells + [(0, 0)]
    if base != "clamped":
        moment[0] = (0, 0)
    if base == "free":
        slope[0] = (0, 0)
    cost = np.zeros(equations.shape[1])
    cost[-1] = -1
    bounds = moment + slope + [(-1, 1)] * cells + [(0, None)]
    return -optimize.linprog(cost, A_eq=equations, b_eq=np.zeros(2 * cells), bounds=bounds).fun


def last_float_where(holds, low, high):
    while (middle := (low + high) / 2) not in (low, high):
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def borders(base):
    regimes = [1] if base == "free" else [1, 2]
    return [
        last_float_where(lambda k, r=r: shell.mechanism(k, base).regime <= r, 0, 1) for r in regimes
    ]


def hard_cases(base):
    beside = [
        value
        for edge in borders(base)
        for value in (edge * (1 - 1e-9), edge, math.nextafter(edge, 1), edge * (1 + 1e-9))
    ]
    return [0.0, 1e-300, *np.geomspace(1e-15, 1e6, 22).tolist(), *SPREAD, *beside]


def test_the_published_example_and_ceiling():
    assert shell.collapse_load(5.625e-5, BASES).round(3).tolist() == [1.045, 1.102, 1.119]
    assert round(shell.collapse_load(1e6, "free"), 4) == 1.4415


def test_the_published_borders():
    found = [edge for base in BASES for edge in borders(base)]
    places = [4, 5, 5, 5, 6]
    assert list(map(round, found, places)) == [0.0276, 0.01276, 0.07407, 0.01108, 0.059217]


@every_base
@pytest.mark.parametrize("k", SPREAD)
def test_against_the_linear_programme(k, base):
    assert shell.collapse_load(k, base) == pytest.approx(linear_programme(k, base), rel=1e-5)


def test_the_middle_regimes_at_a_known_point():
    assert shell.collapse_load(0.04, BASES).round(5).tolist() == [1.44152, 2.42406, 2.86413]


@every_base
def test_load_and_mechanism_against_their_twins(base):
    ks = hard_cases(base)
    for name in ("collapse_load", "mechanism"):
        with mpmath.workdps(30):
            exact = np.array(getattr(mp.shell, name)(ks, base), dtype=float)
        kernel = getattr(shell, name)
        np.testing.assert_allclose(kernel(ks, base), exact, rtol=1e-13)
        np.testing.assert_allclose(np.transpose([kernel(k, base) for k in ks]), exact, rtol=1e-13)


@every_base
def test_fields_against_their_twins(base):
    for k in hard_cases(base)[::2]:
        pivot = shell.mechanism(k, base).pivot
        u = [0, 0.3 * pivot, 0.9 * pivot, 0.5, 0.97, 1]
        fields = [*shell.stress_field(u, k, base), shell.velocity(u, k, base)]
        exact = [*mp.shell.stress_field(u, k, base), mp.shell.velocity(u, k, base)]
        for field, wanted in zip(fields, np.array(exact, dtype=float), strict=True):
            np.testing.assert_allclose(field, wanted, rtol=0, atol=1e-13 * abs(wanted).max())


@every_base
@pytest.mark.parametrize("k", [1e-7, *SPREAD, 1e6])
def test_the_stress_field_is_in_equilibrium_and_within_strength(k, base):
    u = np.linspace(0, 1, 400001)
    m, n = shell.stress_field(u, k, base)
    assert max(abs(m).max(), abs(n).max()) <= 1 + 1e-13
    # Integrate k m'' = f (1 - u) - n twice, down from the free top.
    net = (shell.collapse_load(k, base) * (1 - u) - n)[::-1]
    shear = integrate.cumulative_trapezoid(net, u[::-1], initial=0)
    moment = integrate.cumulative_trapezoid(shear, u[::-1], initial=0)[::-1]
    # The rule blurs a jump in n over one cell; the jump is of the order of f - 1, and at most 2.
    blur = 2 * min(1, k ** (1 / 3) * 10) * u[1]
    np.testing.assert_allclose(k * m, moment, rtol=0, atol=blur + 1e-11 * k)
    assert m[0] == pytest.approx(1 if base == "clamped" else 0, abs=1e-13)
    assert base != "free" or abs(shear[-1]) < blur


@every_base
@pytest.mark.parametrize("k", SPREAD)
def test_the_velocity_gives_the_load_by_the_work_equation(k, base):
    u = np.linspace(0, 1, 100001)
    v = shell.velocity(u, k, base)
    slope = np.diff(v) / u[1]
    kinks = abs(np.diff(slope))
    turning = kinks[kinks > 1e-9].sum() + (abs(slope[0]) if base == "clamped" else 0)
    load = (integrate.trapezoid(abs(v), u) + k * turning) / integrate.trapezoid((1 - u) * v, u)
    assert load == pytest.approx(shell.collapse_load(k, base), rel=1e-6)
    assert v.max() == pytest.approx(1, abs=1e-3)


@every_base
@pytest.mark.parametrize("k", SPREAD)
def test_the_hinges_are_where_the_moment_is_at_its_limit(k, base):
    regime, lower, upper, pivot = shell.mechanism(k, base)
    hinges = [height for height in (lower, upper) if math.isfinite(height)]
    expected = {1: [1] if base == "free" else [-1, 1], 2: [-1], 3: []}[regime]
    assert shell.stress_field(hinges, k, base).m.tolist() == pytest.approx(expected, abs=1e-13)
    assert shell.velocity(pivot, k, base) == pytest.approx(0, abs=1e-13)


@every_base
def test_with_no_bending_strength_the_shell_is_a_membrane(base):
    assert shell.collapse_load(0, base) == 1
    assert np.array(shell.stress_field([0, 0.25, 1], 0, base)).tolist() == [[0, 0, 0], [1, 0.75, 0]]
    assert shell.velocity([0, 0.25], 0, base).tolist() == [base == "free", 0]


@given(st.floats(0, 1), st.floats(0, 1))
def test_more_bending_strength_or_more_support_never_lowers_the_load(one, other):
    weak, strong = (shell.collapse_load(k**3, BASES) for k in sorted((one, other)))
    assert (weak <= strong * (1 + 1e-15)).all()
    assert (np.diff(weak) >= 0).all()


@every_base
def test_least_k_inverts_the_load(base):
    ks = np.array([k for k in hard_cases(base) if k >= 1e-6])
    plateau = np.inf if base == "clamped" else borders(base)[-1]
    loads = shell.collapse_load(ks, base)
    np.testing.assert_allclose(shell.least_k(loads, base), np.minimum(ks, plateau), rtol=1e-13)
    loads = [0, 1, 1 + 2**-52, 1 + 1e-9, *loads]
    np.testing.assert_allclose(
        shell.least_k(loads, base), mp.shell.least_k(loads, base).astype(float), rtol=1e-13
    )


@pytest.mark.parametrize(("base", "ceiling"), [("free", "1.4415"), ("simply_supported", "3.0")])
def test_a_load_above_the_ceiling_is_refused(base, ceiling):
    for function in (shell.least_k, mp.shell.least_k):
        with pytest.raises(DomainError, match=f"at most ceiling = {ceiling}"):
            function(shell.collapse_load(1, base) + 1e-13, base)
