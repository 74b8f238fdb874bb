"""Results that are vectors and matrices."""

import doctest
from pathlib import Path

import mpmath
import numpy as np
import pytest
from click.testing import CliRunner

from formwright import FormwrightError
from formwright.cli.main import main

FRAME = """
from sympy import *
from formwright import *
m = Module("frame", "Elements.")
EI, L = Quantity("EI", "stiffness", "force*length^2", above=0), Quantity("L", "span", "length", above=0)
turn_deg = Quantity("turn_deg", "turn", "angle", typical=30)
x = Symbol("x")
s = x / L
N = Matrix([1 - 3*s**2 + 2*s**3, L*(s - 2*s**2 + s**3), 3*s**2 - 2*s**3, L*(s**3 - s**2)])
K = (EI * N.diff(x, 2) * N.diff(x, 2).T).applyfunc(lambda e: factor(integrate(e, (x, 0, L))))
beam = m.kernel("beam", "Stiffness.", [EI, L], {Quantity("K", "stiffness", "force/length"): K})
m.claim("It is symmetric.", Eq(beam(EI, L), beam(EI, L).T))
tip = Quantity("tip", "deflection under a unit load", "length/force")
m.kernel("cantilever", "By a call.", [EI, L], {tip: beam(EI, L)[2:, 2:].inv()[0, 0]})
a, p, q = rad(turn_deg), Quantity("p", "one"), Quantity("q", "another", typical=3)
m.kernel("mixed", "Several results.", [p, q, turn_deg], {
    Quantity("gap", "a number"): p - q,
    Quantity("ratios", "a vector"): [(exp(p) - 1) / p, 1 - cos(p), 7],
    Quantity("jacobian", "a matrix"): Matrix([p * cos(a), p * q**2]).jacobian([p, q]),
    Quantity("both_deg", "angles", "angle"): [turn_deg, 90 - turn_deg],
})
m.kernel("lone", "One entry.", [p], {Quantity("one", "a matrix"): Matrix([[1 / p]])})
"""


@pytest.fixture(scope="module")
def package(package_of):
    return package_of(FRAME)


def textbook(stiffness, span):
    rows = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    arms = np.array([1, span, 1, span])
    return stiffness / span**3 * np.array(rows) * np.outer(arms, arms)


def test_a_matrix_comes_after_the_cases(package):
    assert package.frame.beam(3.0, 0.7) == pytest.approx(textbook(3, 0.7), rel=1e-14)
    many = package.frame.beam([[1], [2]], [3, 4, 5])
    assert many.shape == (2, 3, 4, 4)
    assert many[1, 2] == pytest.approx(textbook(2, 5), rel=1e-14)
    assert package.frame.beam([], 1).shape == (0, 4, 4)
    with mpmath.workdps(40):
        assert package.mp.frame.beam(1, 7)[0, 0] == mpmath.mpf(12) / 343


def test_a_call_gives_a_matrix(package):
    assert package.frame.cantilever(2.0, 3.0) == pytest.approx(27 / 6, rel=1e-13)


@pytest.mark.parametrize("p", [0.0, 1e-9, [1e-9] * 8])
def test_each_entry_keeps_its_own_digits(package, p):
    gap, ratios, jacobian, both = package.frame.mixed(p, 3.0, 60.0)
    x = np.max(p)
    assert np.all(gap == x - 3)
    assert np.allclose(ratios, [1 + x / 2, x**2 / 2, 7], rtol=1e-13, atol=0)
    assert np.allclose(jacobian, [[0.5, 0], [9, 6 * x]], rtol=1e-13, atol=0)
    assert np.array_equal(both, np.broadcast_to([60, 30], (*np.shape(p), 2)))


def test_a_matrix_of_one_entry(package):
    assert package.frame.lone(4.0).tolist() == [[0.25]]
    with pytest.raises(package.DomainError, match=r"one\[0, 0\]"):
        package.frame.lone(0.0)


def test_each_entry_has_its_dimension_in_the_docs(package):
    words = " ".join(package.frame.beam.__doc__.split())
    assert "At [1, 1], [1, 3], [3, 1], [3, 3] it is force*length." in words
    outcome = doctest.testmod(package.frame)
    assert outcome.attempted > 8
    assert not outcome.failed


def test_the_precision_check_reads_every_entry(package):
    folder = str(Path(package.__file__).parent)
    run = CliRunner().invoke(main, ["precision", "--library", folder, "--points", "4"])
    assert run.exit_code == 0, run.output


@pytest.mark.parametrize(
    ("outputs", "words"),
    [
        ('{Quantity("r", "", "time"): Matrix([L, L**2])}', "declared as time"),
        ('{Quantity("r", "", "length"): Matrix([L, L + L**2])}', "dimensions clash"),
        ('{Quantity("r", "", "length"): [[L], [L, L]]}', "equally long"),
        ('{Quantity("r", "", "length"): []}', "no entries"),
        ('{Quantity("r", "", "length"): [L], Quantity("r_0", "", "length"): L}', "name"),
    ],
)
def test_faulty_matrices(package_of, outputs, words):
    with pytest.raises(FormwrightError, match=words):
        package_of(FRAME.partition("x = Symbol")[0] + f"m.kernel('f', 'A test.', [L], {outputs})")
