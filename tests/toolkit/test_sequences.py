"""Inputs of any length, with sums and recurrences over them."""

import doctest
import pickle
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from click.testing import CliRunner
from sympy import (
    Array,
    Derivative,
    Idx,
    IndexedBase,
    Matrix,
    Piecewise,
    Rational,
    Sum,
    exp,
    log,
    symbols,
)

from formwright import DomainError, FormwrightError, lambdify, recurrence, root
from formwright.cli.main import main

HEAD = """
from sympy import *
from formwright import *
m = Module("ground", "Layers.")
n, i, j = symbols("n i j", integer=True)
every = (i, 0, n - 1)
def layers(*declaration, length=n, **more):
    return IndexedBase(Quantity(*declaration, **more), shape=(length,))
h = layers("h", "thickness", "length", above=0, typical=[2, 3, 4])
gamma = layers("gamma", "unit weight", "force/length^3", above=0, typical=18)
z = Quantity("z", "depth", "length", at_least=0, at_most=Sum(h[i], every), typical=4)
s = Quantity("s", "stress", "stress")
"""
GROUND = """
top = Sum(h[j], (j, 0, i - 1))
weight = Sum(gamma[i] * Max(0, Min(h[i], z - top)), every)
stress = m.kernel("stress", "Overburden.", [z, h, gamma], {s: weight})
a, w = Quantity("a", "thickness", "length", above=0), Quantity("w", "weight", "force/length^3", above=0)
m.claim("Two layers add up.", Eq(stress(2*a, [a, a], [w, 2*w]), 3*w*a))
m.kernel("two", "By a list.", [a, w], {s: stress(3*a/2, [a, 2*a], [w, w/2])})
thin = IndexedBase(h.label.but(above=-1), shape=(n,))
m.kernel("passed", "By a sequence.", [thin, w], {s: stress(thin[0]/2, thin, w)})

phi = layers("phi_deg", "friction", "angle", at_least=0, at_most=50, typical=30)
delta = layers("delta_deg", "wall friction", "angle", at_least=0, at_most=phi[i], typical=10)
nc = (exp(pi*tan(rad(phi[i]))) - 1) / tan(rad(phi[i]))
m.kernel("factors", "A sum with a 0/0.", [phi, delta],
         {Quantity("r", "sum"): Sum(nc * cos(rad(delta[i])), every)}, defaults={delta: 0})

x, y = (layers(name, "ordinate", "length", length=n + 1) for name in "xy")
m.kernel("area", "Trapezoids.", [x, y],
         {Quantity("A", "area", "length^2"): Sum((x[i+1] - x[i]) * (y[i] + y[i+1]) / 2, every)},
         requires=[Requirement(x, x[i + 1] > x[i], "increasing")])

G = layers("G", "shear modulus", "stress", above=0, typical=50000)
rho = layers("rho", "density", "mass/length^3", above=0, typical=2)
omega = Quantity("omega", "frequency", "1/time", at_least=0, typical=10)
k, state = omega * sqrt(rho[i] / G[i]), Matrix(symbols("u tau"))
T = Matrix([[cos(k*h[i]), sin(k*h[i]) / (k*G[i])], [-k*G[i]*sin(k*h[i]), cos(k*h[i])]])
base = recurrence(T * state, state, start=Matrix([1, 0]), over=every)[0]
m.kernel("motion", "Shear waves.", [omega, h, G, rho],
         {Quantity("u", "motion"): base, Quantity("slope", "its slope", "time"): base.diff(omega)})
"""
n, i, j = symbols("n i j", integer=True)
a, b = IndexedBase("a", shape=(n,)), IndexedBase("b", shape=(n,))
x, s = symbols("x s", real=True)
EVERY = (i, 0, n - 1)


@pytest.fixture(scope="module")
def package(package_of):
    return package_of(HEAD + GROUND)


@pytest.mark.parametrize("count", [1, 2, 7, 40])
def test_overburden_in_any_number_of_layers(package, count):
    chance = np.random.default_rng(count)
    h, gamma = chance.uniform(1, 3, (6, count)), chance.uniform(15, 22, count)
    z = chance.uniform(0, count, (3, 1))
    found = package.ground.stress(z, h, gamma)
    assert found.shape == (3, 6)
    for (row, column), value in np.ndenumerate(found):
        depths, stresses = (np.r_[0, np.cumsum(each)] for each in (h[column], h[column] * gamma))
        right = np.interp(z[row, 0], depths, stresses)
        assert value == pytest.approx(right, rel=1e-13)
        assert package.ground.stress(z[row, 0], h[column], gamma) == pytest.approx(right, rel=1e-13)


def test_a_bare_number_or_a_column_stands_for_every_entry(package):
    assert package.ground.stress(4, [2, 3], 18) == 72
    assert package.ground.stress(4, [2, 3], [[18], [20]]).tolist() == [72, 80]
    assert package.ground.stress(4, 5, 18) == 72
    assert package.mp.ground.stress("4.5", ["2", 3], [18, Fraction(20)]) == 86


@pytest.mark.parametrize(
    ("kernel", "arguments", "words"),
    [
        ("stress", (10, [2, 3], 18), r"z = 10.* = 5\.0"),
        ("stress", (1, [2, 3], [18, 19, 20]), "gamma has length 3 .* must be 2 to go with h"),
        ("stress", (1, [2, 3], [18]), "gamma has length 1"),
        ("stress", (0, [], []), "at least 1"),
        ("stress", (1, [2, -3], 18), "h = -3 at index 1"),
        ("stress", (1, [2, True], 18), "truth value"),
        ("stress", ([1, 2, 3], [[2], [3]], 18), r"h has shape \(2,\) before its last axis"),
        ("factors", ([30, 10], [15, 15]), r"at most phi_deg\[i\] throughout"),
        ("area", ([0, 1, 1], [1, 2, 3]), r"x = \[0.0, 1.0, 1.0\], but it must be increasing"),
        ("area", ([0], [1]), "at least 2"),
        ("passed", ([2, -0.5], 18), r"h = \[2.0, -0.5\].*where it is passed"),
    ],
)
def test_faulty_arguments(package, kernel, arguments, words):
    for module in (package.ground, package.mp.ground):
        with pytest.raises(package.DomainError, match=words):
            getattr(module, kernel)(*arguments)


def test_calls(package):
    for module in (package.ground, package.mp.ground):
        assert module.two(2, 10) == 25
        assert module.passed([4, 1], 10) == 20
    assert package.ground.two([2, 4], 10).tolist() == [25, 50]


def test_an_entry_at_a_removable_point(package):
    right = 2 * np.pi + np.expm1(np.pi)
    assert package.ground.factors([0, 45, 1e-20]) == pytest.approx(right, rel=1e-13)
    assert package.ground.factors([[0, 45, 0]] * 7) == pytest.approx([right] * 7, rel=1e-13)


def test_a_sum_that_cancels(package):
    ys = [[1e9 + 0.1, 0.3 * k, -1e9 - 0.6 * k] for k in range(20)]
    right = [float(sum(map(Fraction, (p, 2 * q, r))) / 2) for p, q, r in ys]
    assert package.ground.area([0, 1, 2], ys) == pytest.approx(right, rel=1e-13)


def test_transfer_matrices_in_a_uniform_deposit(package):
    """Its base moves as the cosine of omega H / c, however it is cut into layers."""
    omega = np.r_[0, np.linspace(1, 300, 30), np.full(8, np.pi * 200 / 18)]
    u, slope = package.ground.motion(omega, [2, 3, 4], 80000, 2)
    with mpmath.workdps(40):
        phases = [mpmath.mpf(each) * 9 / 200 for each in omega]
        assert u == pytest.approx([float(mpmath.cos(p)) for p in phases], rel=1e-13, abs=0)
        assert slope == pytest.approx([float(-mpmath.sin(p) * 9 / 200) for p in phases], rel=1e-13)


def test_the_docstrings_and_the_precision_check(package):
    assert not doctest.testmod(package.ground).failed
    folder = str(Path(package.__file__).parent)
    run = CliRunner().invoke(main, ["precision", "--library", folder, "--points", "4", "ground"])
    assert run.exit_code == 0, run.output


@pytest.mark.parametrize(
    ("declaration", "words"),
    [
        ("[h, gamma], {s: Sum(h[i] * gamma[i], (i, 1, n))}", "numbered from 0"),
        ("[h, gamma], {s: Sum(h[i] + gamma[i], every)}", "dimensions clash"),
        ("[h, gamma], {s: h * gamma[0]}", r"as in h\[i\]"),
        ("[h], {s: h[0] * gamma[0]}", "gamma is indexed"),
        ("[h, gamma], {s: h[i] * gamma[i]}", "undeclared symbol i"),
        ("[IndexedBase('h')], {s: 0}", "is undeclared"),
        ("[layers('q', '', length=2*n)], {s: 0}", "must be one length"),
        ("[h, gamma], {s: 0}, defaults={gamma: h[0]}", "one number for all"),
    ],
)
def test_faulty_declarations(package_of, declaration, words):
    with pytest.raises(FormwrightError, match=words):
        package_of(HEAD + f"m.kernel('f', 'A test.', {declaration})")


def test_lambdify_takes_sympys_ways_of_indexing():
    row, free = Idx("k", n), IndexedBase(r"\alpha")
    assert lambdify([a, b], Sum(a[row] * b[row], row))([1, 2], [3, 4]) == 11
    assert lambdify([free, n], Sum(free[i], EVERY))([1, 2, 4], [1, 3]).tolist() == [1, 7]
    assert lambdify(a, [a[-1] - a[0], n])([1, 2, 7]) == [6, 3]
    table = lambdify(i, [Array([5, Rational(1, 2)])[i], Matrix([[1, 2], [3, 4]])[i, 1]])
    assert np.array(table([0, 1])).tolist() == [[5, 0.5], [2, 4]]
    assert pickle.loads(pickle.dumps(lambdify(a, Sum(a[i], EVERY))))([1, 2]) == 3
    with pytest.raises(DomainError, match="number of entries"):
        lambdify([a, n], Sum(a[i], EVERY))([1, 2], 1)


@pytest.mark.parametrize("index", [-1, 3, [0, 3]])
def test_an_index_does_not_wrap_round(index):
    with pytest.raises(DomainError, match="outside its sequence"):
        lambdify([a, i], a[i])([1, 2, 3], index)


def test_an_entry_is_not_read_for_an_empty_sum_or_a_branch_not_taken():
    assert lambdify(a, Sum(a[i - 1] * j, (j, 1, i), EVERY))([2, 3, 5]) == 11
    rise = Sum(Piecewise((a[i] - a[i - 1], i > 0), (0, True)), EVERY)
    assert lambdify(a, rise)([[2, 3, 7], [1, 1, 0]]).tolist() == [5, -1]


def test_a_root_over_a_sequence():
    rate = lambdify(a, root(Sum(a[i] / (1 + x) ** i, EVERY), x, between=(0, 1)))
    assert rate([[-100, 10, 110], [-100, 0, 144]]) == pytest.approx([0.1, 0.2], rel=1e-13)


def test_a_limit_that_depends_on_the_direction_among_entries():
    mean = lambdify(a, (a[0] - a[1]) / log(a[0] / a[1]), over={a: (1, 9)})
    assert mean([3, 3]) == 3
    with pytest.raises(DomainError):
        lambdify([a, b], (a[0] - a[1]) / (b[0] - b[1]))([1, 1], [2, 2])


def test_a_recurrence_that_magnifies_its_errors():
    """The integral of t^n exp(t - 1) from 0 to 1, by a recurrence that loses every digit in floats."""
    moment = lambdify(n, recurrence(1 - i * s, s, 1 - exp(-1), (i, 1, n)))
    counts = [0, 1, 5, 12, 18, 20, 22, 25, 30, 60]
    right = [float(mpmath.quad(lambda t, k=k: t**k * mpmath.exp(t - 1), [0, 1])) for k in counts]
    assert moment(counts) == pytest.approx(right, rel=1e-13)
    assert moment(25) == pytest.approx(right[7], rel=1e-13)


def test_derivatives_by_an_entry():
    slopes = [Derivative(Sum(a[i] ** 2, EVERY), a[1]), recurrence(s * a[i], s, 1, EVERY).diff(a[j])]
    assert lambdify([a, j], slopes)([2, 3, 5], 2) == [6, 6]


def test_a_recurrence_within_a_sum():
    running = recurrence(s * a[j], s, 1, (j, 0, i - 1))
    assert lambdify(a, Sum(running, EVERY))([[2, 3, 4], [1, 1, 1]]).tolist() == [9, 3]
