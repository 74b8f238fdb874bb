"""The generated search ends at a confirmed minimum inside its box, or raises."""

import mpmath
import numpy as np
import pytest
import sympy as sp

from formwright import FormwrightError
from formwright.expressions.minimum import minimum

SETUP = "from formwright.expressions.minimum import minimum\nu, v = symbols('u v')\n"
BOX = "{u: (-4, 5), v: (-3, 6)}"


@pytest.fixture
def search(kernel_of):
    """The kernel and the twin that return u, v and the value."""

    def run(objective, box=BOX, start=None):
        setup = f"{SETUP}least = minimum({objective}, {box}, {start})"
        return kernel_of("least.at[0]", "least.at[1]", "least.value", setup=setup)

    return run


@pytest.mark.parametrize(
    ("objective", "start", "expected"),
    [
        ("(u - x)**2 + (v - u)**2 + 3", None, (2, 2, 3)),  # a constant Hessian
        ("(x - u)**2 + 100*(v - u**2)**2", "{u: -3, v: 5}", (2, 4, 0)),  # a curved valley
        ("sqrt(1 + 900*(u - x)**2) + sqrt(1 + v**2)", None, (2, 0, 2)),  # Newton alone diverges
        ("-exp(-(u - x)**2 - (v - 1)**2)", "{u: -1, v: 3}", (2, 1, -1)),  # starts on a hump
        ("u - x*log(u) + v**2", "{u: 5, v: 1}", (2, 0, 2 - np.log(4))),  # no value for u < 0
        ("(u - x)**2 + (v - 1)**2", "{u: 40, v: -40}", (2, 1, 0)),  # starts outside the box
        ("(u - x)**2 + (v - 6)**2", None, (2, 6, 0)),  # level on a side of the box
        ("(cosh(u - x) + cosh(v))/10**200", None, (2, 0, 2e-200)),
        ("(cosh(u - x) + cosh(v))*10**200", None, (2, 0, 2e200)),
        ("cosh(u - x) + cosh(v) + 10**17", None, (2, 0, 1e17)),  # rounding hides every fall
    ],
)
def test_hard_objectives(search, objective, start, expected):
    run, twin = search(objective, start=start)
    for found in (run(2.0), np.array(run([2.0, 2.1]))[:, 0], run(np.array(2.0)), twin(2)):
        assert list(map(float, found[:2])) == pytest.approx(expected[:2], abs=1e-14)
        assert float(found[2]) == pytest.approx(
            expected[2], rel=1e-15, abs=1e-25 * (not expected[2])
        )


@pytest.mark.parametrize("across", ["v**2", "(v**2 - 1)**2"], ids=["saddle", "peak"])
def test_a_level_start_that_is_no_minimum_is_left(search, across):
    run, twin = search(f"(u**2 - x)**2 + {across}", start="{u: 0, v: 0}")
    for u, _, value in (run(4.0), np.array(run([4.0, 1.0]))[:, 0], twin(4)):
        assert (abs(u), value) == pytest.approx((2, 0), abs=1e-14)


def test_a_box_far_wider_than_the_hollow_costs_no_digits(search):
    box = "{u: (-10**9, 10**9), v: (-10**9, 10**9)}"
    run, _ = search("exp(u) - x*u + cosh(v - 1)", box)
    assert run(2.0)[:2] == pytest.approx((np.log(2), 1), rel=1e-12)


def test_the_twin_follows_the_callers_precision(search):
    _, twin = search("exp(u) - x*u + (v - u)**2")
    with mpmath.workdps(200):
        assert mpmath.almosteq(twin(3)[1], mpmath.log(3), 1e-198)


@pytest.mark.parametrize(
    ("objective", "box", "message"),
    [
        ("(u - x)**2 + v**2", BOX, "no point inside its box"),
        ("v**2 + u**2*(3 - x)", BOX, "no point inside its box"),
        ("(u + v)**2 + (7 - x)*u**2", BOX, "no point inside its box"),  # a level trough
        ("u**2 + v**2 + log(u + 3 - x)/100", BOX, "no finite value at the start"),
        ("u**2 + v**2", "{u: (x - 3, 1), v: (-1, 1)}", "box .* is empty"),
    ],
)
def test_failure_raises_and_names_the_case(search, objective, box, message):
    run, twin = search(objective, box)
    with pytest.raises(ArithmeticError, match=rf"demo\.run\(x=7\.0\) at index 1: .*{message}"):
        run([1.0, 7.0])
    for function in (run, twin):
        with pytest.raises(ArithmeticError, match=message):
            function(7.0)


def test_a_result_does_not_depend_on_its_neighbours(search):
    run, _ = search("(x - u)**2 + 100*(v - sin(u))**2 + exp(v)")
    values = np.linspace(-3, 4, 30)
    alone = [np.array(run([value, value]))[:, 0].tolist() for value in values]
    assert np.transpose(run(values)).tolist() == alone


def test_a_minimum_differentiates(kernel_of):
    setup = f"{SETUP}least = minimum(named('bowl', exp(u) - x*u + (v - x*u)**2), {BOX})"
    run, _ = kernel_of(
        *(f"least.{part}.diff(x)" for part in ("at[0]", "at[1]", "value")), setup=setup
    )
    assert run(2.0) == pytest.approx((0.5, 1 + np.log(2), -np.log(2)), rel=1e-14)


def test_a_minimum_evaluates_and_prints_in_sympy():
    u, v = sp.symbols("u v")
    least = minimum(sp.exp(u) - 2 * u + v**2, {u: (0, 1), v: (-1, 2)})
    assert abs(least.at[0].evalf(40) - sp.log(2)) < 1e-38
    assert str(least.at[1]).endswith("(-1, 2)}).at[1]")
    assert sp.latex(least.value).startswith(r"\min_{0 \le u \le 1")


def test_mistakes_in_the_declaration_are_named():
    u, v, w = sp.symbols("u v w")
    bowl, unit = u**2 + v**2, (0, 1)
    for arguments, message in [
        ((bowl, [u, v]), "needs its unknowns"),
        ((bowl, {u: unit, w: unit}), "does not contain w"),
        ((bowl, {u: unit, v: 1}), "must be a pair"),
        ((bowl, {u: unit, v: (0, None)}), "must be a number"),
        ((bowl, {u: unit, v: (1, 0)}), "low below high"),
        ((bowl, {u: unit, v: (0, u)}), "cannot depend on its unknowns"),
        ((bowl, {u: unit, v: unit}, {w: 0}), "w, which is no unknown"),
    ]:
        with pytest.raises(FormwrightError, match=message):
            minimum(*arguments)
