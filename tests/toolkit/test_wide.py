"""A twin's routines on blocks of wide numbers, with no other arithmetic to fall back on."""

import importlib
import inspect
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
from flint import arb, ctx
from mpmath import mpf

import formulas
from formwright import Accuracy, FormwrightError, Module, Quantity, generate, lambdify
from formwright.blocks import elliptic, quartic, ratios
from formwright.emit.interface import Interface
from formwright.emit.package import module_code
from formwright.expressions.nodes import Block
from formwright.notebook.memory import PACKAGE, Package
from formwright.runtime.errors import ConvergenceError
from formwright.runtime.exact import last_resort
from formwright.runtime.exact import library as exact_library
from formwright.runtime.exact.last_resort import as_floats
from formwright.runtime.wide import library
from formwright.runtime.wide.driver import enclose

pytestmark = pytest.mark.filterwarnings("error")

SCOPE = formulas.sympy_scope() | {"n": Quantity("n", "a count", integer=True, typical=5)}


class NoProse:
    def __getattr__(self, name):
        return lambda *_: ""


def module_of(text, names="xypw"):
    module = Module("m", "A test.")
    outputs = {Quantity("r", "a result"): eval(text, SCOPE)}
    inputs = [SCOPE[name] for name in names]
    module.kernel("f", "F.", inputs, outputs, accuracy=Accuracy(unguarded="quicker to make"))
    interfaces = [Interface(kernel) for kernel in module.kernels.values()]
    return Package(module_code(PACKAGE, module, interfaces, NoProse())[0]).module(f"{PACKAGE}.m")


def widely(module, *values, name="f"):
    (results,), (bounds,) = enclose(getattr(module._twin(), f"_compute_{name}"), values, 1)
    assert np.array_equal(np.isnan(results), bounds == np.inf)
    return results, bounds


def assert_holds(module, values, reference, least_sure=1.0):
    """Each bound holds, and this share of them is as small as a float allows."""
    results, bounds = widely(module, *values)
    with mpmath.workdps(90):
        for result, bound, *case in np.broadcast(results, bounds, *values):
            if bound < np.inf:
                assert abs(reference(*map(mpf, case)) - result) <= bound + mpf(10) ** -70, case
    assert np.mean(bounds <= 2e-16 * abs(results)) >= least_sure


def test_the_bound_holds_on_random_formulas():
    chance, are_sure = random.Random(7), []
    for number in range(24):
        text = formulas.formula(chance, chance.choice([2, 3]))
        try:
            module = module_of(text)
        except (FormwrightError, TypeError, ValueError):  # a constant part has no real value
            continue
        cases = formulas.cases(number, 40)
        for case, result, bound in zip(cases, *widely(module, *np.array(cases).T), strict=True):
            exact = formulas.reference(text, case)
            with ctx.workprec(300):
                if exact is not None and arb(1e-300) < abs(exact) < arb(1e300):
                    assert bound == np.inf or not abs(exact - result) > bound, (text, case)
                    are_sure.append(bound <= 1e-13 * abs(result))
    assert len(are_sure) > 400
    assert np.mean(are_sure) > 0.9


def test_results_beyond_the_floats_and_cases_with_no_value():
    xs = np.array([-1e300, -800, -740, 800, 1e300, 2, 0])
    results, bounds = widely(module_of("exp(x)/x", "x"), xs)
    assert results[:4].tolist() == [0, 0, pytest.approx(0, abs=5e-324), np.inf]
    assert (bounds[[0, 1, 3]] == 0).all()
    assert np.isnan(results).tolist() == [False] * 4 + [True, False, True]


def test_each_row_takes_its_own_branch_and_a_tie_is_unknown():
    second = "(x < -1) | (x + sin(y)**2 + cos(y)**2 < 1)"
    text = f"Piecewise((log(x), (x > 0) & (y > 0)), (sqrt(-x), {second}), (y, True))"
    module, xs = module_of(text, "xy"), np.array([2, -4, -0.25, 5, 0, -9])
    results, _ = widely(module, xs, np.array([1, 1, 1, -1, 1, -1]))
    np.testing.assert_allclose(results, [np.log(2), 2, 0.5, -1, np.nan, 3], rtol=3e-16)
    assert widely(module, np.float64(-4), np.array([1.0, -1.0]))[0].tolist() == [2, 2]


def test_a_sum_has_its_own_limits_in_each_row():
    def reference(x, y):
        first, last, way = (3, int(y), 1) if y >= 2 else (int(y) + 1, 2, -1)
        return way * sum(max(x, n) / (n + mpf(0.5)) for n in range(first, last + 1))

    module = module_of("Sum(Piecewise((x, x > k), (k, True))/(k + R(1, 2)), (k, 3, n))", ["x", "n"])
    assert_holds(
        module, [np.linspace(-1, 9, 8), np.array([-5.0, 1, 2, 3, 10, 11, 27, 9000])], reference
    )
    assert_holds(module, [np.float64(4.5), np.float64(40)], reference)


SIZES = np.geomspace(1e-13, 1e6, 40)
ROOTS = {
    "root(t**2 - 1 - p, t, between=(0, 10**7)) - 1": lambda p: mpmath.sqrt(1 + p) - 1,
    "root(t*exp(t) - p, t, between=(-1, 30))": mpmath.lambertw,
    "root(tan(t) - p, t, between=(0, pi/2))": mpmath.atan,
    "root(log(t) + 1/(1 + p), t, between=(0, 9))": lambda p: mpmath.exp(-1 / (1 + p)),
    "root(1/t - 1/(1 + p), t, between=(1, 10**9)) - 1": lambda p: p,
    "root(Piecewise((t, t < 1), (3*t - 2, True)) - p, t, between=(-1, 10**6))": lambda p: min(
        p, (p + 2) / 3
    ),
    "root(root(u**3 - t, u, (0, 200), t**R(3, 10)) - 1 - p/10**5, t, (R(1, 2), 2000))": (
        lambda p: (1 + p / 10**5) ** 3
    ),
    "minimum(cosh(t - 1/(1 + p)) + (u + t)**2, {t: (-2, 2), u: (-2, 2)}).at[1] + 1": (
        lambda p: p / (1 + p)
    ),
    "minimum(exp(t) - t*(1 + p) + (u - t)**2, {t: (-1, 20), u: (-1, 20)}).value": (
        lambda p: (1 + p) * (1 - mpmath.log1p(p))
    ),
}


@pytest.mark.parametrize("text", ROOTS)
def test_roots_and_minima_are_enclosed(text):
    module = module_of(text, "p")
    assert_holds(module, [SIZES], ROOTS[text], 0.95)
    assert_holds(module, [SIZES[20]], ROOTS[text])


@pytest.mark.parametrize(
    "residual",
    [
        "1/(t - x)",
        "Piecewise((-1, t < x), (exp(t), True)) + t/100",
        "t - x + (atan2(x - t, -1) - atan(t - x))/-10**20",
        "Piecewise((t - x - R(1, 10**20), t < x), (t - x + R(1, 10**20), True))",
        "(t - x)**2 + R(1, 10**40)",
        "t - 2 - x/10**25",
        "tanh(100*(t + x) + 9000) - 1",
    ],
)
def test_a_pole_a_jump_a_near_miss_or_a_root_outside_the_bracket_is_unknown(residual):
    switched = f"Piecewise((root({residual}, t, between=(-1, 2)), y > 5), (0, True))"
    results, _ = widely(module_of(switched, "xy"), np.linspace(0.05, 1.95, 39), np.float64(6))
    assert np.isnan(results).all()


@pytest.mark.parametrize(
    "text",
    [
        "root(sin(5*t) + t/2 - x, t, between=(-9, 11))",
        "root(t**3 - 7*t - x, t, between=(-10**4, 10**5), start=3000*x)",
        "root(atan(9*(t - x)*(t - 3)*(t - 7)), t, between=(-4, 30))",
    ],
)
def test_of_several_roots_the_twins_is_taken(text):
    module, xs = module_of(text, "x"), np.linspace(-2, 2, 40)
    results, _ = widely(module, xs)
    known = ~np.isnan(results)
    twins = [as_floats(module._SIGNATURE_F, module._twin()._compute_f, [x])[0] for x in xs[known]]
    np.testing.assert_allclose(results[known], twins, rtol=1e-15)
    assert known.mean() > 0.8


def test_whatever_a_twin_can_call_has_a_stand_in():
    assert set(exact_library.__all__) <= set(library.__all__)
    blocks = [x for file in (elliptic, quartic, ratios) for x in vars(file).values()]
    paths = {
        getattr(x, "runtime", "") for x in blocks if inspect.isclass(x) and issubclass(x, Block)
    }
    paths -= {"", "ratios.expm1_ratio_given"}  # which is only for floats
    assert len(paths) > 10
    for file, name in (path.split(".") for path in paths):
        assert hasattr(importlib.import_module(f"formwright.runtime.wide.{file}"), name)


def test_a_helper_with_no_stand_in_gives_unknown():
    module = module_of("exp_tail(x, 3)", "x")
    module._twin()._exp_tail = np.polyval
    assert np.isnan(widely(module, np.array([1.0, 2.0]))[0]).all()


SIBLINGS = """
    x, y = Quantity("x", "an input"), Quantity("y", "another", above=0)
    r = Quantity("r", "a result")
    kind = Choice("kind", "which one", ["plus", "minus"])
    inner, outer = Module("inner", "A test."), Module("outer", "A test.")
    logarithm = inner.kernel("logarithm", "A test.", [y], {r: FACTOR*log(y)})
    outer.kernel("calling", "A test.", [x], {r: logarithm(1 + x)})
    outer.kernel("choosing", "A test.", [x, kind], {r: kind.select({"plus": x + 1, "minus": x - 1})})
    outer.kernel("optional", "A test.", [x, y], {r: x/y}, defaults={y: 1 + x**2})
"""


def test_choices_defaults_and_the_kernels_of_a_sibling_that_is_reloaded(
    derivation, tmp_path, monkeypatch
):
    def write(factor):
        generate(derivation(SIBLINGS.replace("FACTOR", factor)), tmp_path / "out", package="kin")

    def run(name, *values):
        driver = importlib.import_module("kin._runtime.wide.driver")
        return driver.enclose(getattr(outer._twin(), f"_compute_{name}"), values, 1)[0][0]

    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    write("2")
    monkeypatch.syspath_prepend(tmp_path / "out")
    inner, outer = (importlib.import_module(f"kin.{name}") for name in ("inner", "outer"))
    xs = np.array([1e-40, -3, 2])
    assert run("choosing", xs, np.array(["plus", "minus", "plus"])).tolist() == [1, -4, 3]
    assert run("choosing", np.float64(2), np.array(["minus", "plus"])).tolist() == [1, 3]
    assert run("choosing", xs, "minus").tolist() == [-1, -4, 1]
    assert run("optional", xs, None).tolist() == [1e-40, -0.3, 0.4]
    assert run("optional", xs, np.float64(2)).tolist() == [5e-41, -1.5, 1]
    np.testing.assert_allclose(run("calling", xs), [2e-40, np.nan, np.log(9)], rtol=3e-16)
    write("3")
    importlib.reload(inner)
    importlib.reload(outer)
    np.testing.assert_allclose(run("calling", xs), [3e-40, np.nan, np.log(27)], rtol=3e-16)


def test_threads_that_start_together_get_the_same_results():
    module = module_of("root(t + sin(t)/2 - p, t, between=(0, 10**7)) - exp_tail(-p, 4)", "p")
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: widely(module, SIZES), range(4)))
    assert np.isfinite(found).all()
    assert all(np.array_equal(each, widely(module, SIZES)) for each in found)


def test_a_few_doubtful_cases_go_to_the_twin_unless_it_gives_up_and_many_do_not(monkeypatch):
    asked = []

    def giving_up(*given):
        asked.append(given)
        raise ConvergenceError("too much work")

    monkeypatch.setattr(last_resort, "as_floats", giving_up)
    f = lambdify([SCOPE["p"]], eval("root(t*exp(t) - p, t, between=(-1, 30)) - 1", SCOPE))
    ps = np.e + np.linspace(-1e-9, 1e-9, 101)
    with mpmath.workdps(50):
        expected = [float(mpmath.lambertw(p) - 1) for p in ps]
    np.testing.assert_allclose(f(ps), expected, rtol=1e-14)
    assert not asked
    np.testing.assert_allclose(f(ps[0]), expected[0], rtol=1e-14)
    assert len(asked) == 1
