"""The precision check puts every root back into its equation, whatever the solvers say."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from formwright.cli.main import main

DERIVATION = """
    x, t = Quantity("x", "an input", at_least=3, at_most=100), Symbol("t", real=True)
    k, r = Symbol("k", integer=True), Quantity("r", "a result")
    demo = Module("demo", "A test.")
    inner = demo.kernel("inner", "A test.", [x], {{r: root({equation}, t, between=(0, {high}))}})
    demo.kernel("run", "A test.", [x], {{r: {formula}}})
"""
# The same wrong answer on every path, so that no comparison between them can tell.
PLANTED = """
_true_solve = solve
def solve(residual, low, high, start, *rest):
    root = _true_solve(residual, low, high, start, *rest)
    return {wrong}
solve_smooth = solve
"""


def precision(build, equation, high, formula="inner(x)", wrong=None):
    package = build(DERIVATION.format(equation=equation, high=high, formula=formula))
    folder = Path(package.__file__).parent
    for target in ("arrays", "floats", "wide", "exact") if wrong else ():
        with (folder / "_runtime" / target / "roots.py").open("a") as file:
            file.write(PLANTED.format(wrong=wrong))
    words = ["precision", "demo.run", "--points", "3", "--library", str(folder)]
    return CliRunner().invoke(main, words, catch_exceptions=False)


@pytest.mark.parametrize(
    ("equation", "high", "formula", "wrong"),
    [
        ("t*tan(t) - x", "pi/2", "inner(x)", "0 * root + high"),  # the pole
        ("t**2 - x", 11, "inner(x)", "root + root / 10**15"),
        ("t**2 - x", 11, "inner(x)", "-root"),  # outside the bracket
        ("t**2 - x", 11, "inner(x)", "0 * root"),
        ("t**2 - x + Piecewise((-1, t < 1), (0, True))", 11, "inner(x)", "0 * root + 1"),
        ("t**2 - x", 11, "Piecewise((1, inner(x) > 0), (2, True))", "root / 2"),
    ],
)
def test_a_planted_wrong_solver_is_found_out(build, equation, high, formula, wrong):
    result = precision(build, equation, high, formula, wrong)
    assert result.exit_code == 1
    assert "demo.run: a root does not solve its equation" in result.output
    assert "roots         leave a residual (t = " in result.output
    assert "past its budget" not in result.output


@pytest.mark.parametrize(
    ("equation", "high", "formula"),
    [
        ("t*tan(t) - x", "pi/2", "inner(x)"),
        ("cbrt(t**2 - x)", 11, "inner(x)"),
        ("(t - x)**3", 100, "inner(x)"),
        ("x*sinh(t)", 1, "x + inner(x)"),
        ("t**2 - x", 11, "Sum(root(t**3 - k*x, t, between=(0, 9)), (k, 1, 3))"),
        ("t**2 - x", 11, "root(inner(t) - x**Rational(1, 2), t, between=(3, 100))"),
    ],
)
def test_true_roots_pass(build, equation, high, formula):
    result = precision(build, equation, high, formula)
    assert result.exit_code == 0, result.output
    assert "roots         solve their equations" in result.output
