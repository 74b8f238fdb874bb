"""`gradient` of anyone's formula, against closed forms and plain mpmath."""

import functools
import inspect
import math
import pickle
import subprocess
import sys
import zipfile

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Abs, Eq, Max, Min, Piecewise, Rational, exp, sin, sqrt

import formwright
from catalogue import ROOT
from formwright import DomainError, blocks, gradient, lambdify, minimum, root
from formwright.runtime import rebinding
from formwright.runtime.dual import sides, table

x, y, t, u = sp.symbols("x y t u", real=True)
p = sp.Symbol("p", nonnegative=True)
n, k = sp.symbols("n k", integer=True)


def close(values, rel=1e-10):
    return pytest.approx(values, rel=rel, abs=0)


def all_ways(f, *point):
    """The gradient for a single case, for an array, and of the twin."""
    single, twin = gradient(f)(*point), gradient(f.mp)(*point)
    many = gradient(f)(*([value] * 7 for value in point))
    return [
        [single[name] for name in single],
        [many[name][3].tolist() for name in many],
        [np.array(twin[name], float).tolist() for name in twin],
    ]


@pytest.fixture
def by_rules_alone(monkeypatch):
    monkeypatch.setattr(sides, "_Line", None)


def by_mpmath(function, *point):
    with mpmath.workdps(30):
        orders = np.eye(len(point), dtype=int).tolist()
        return [float(mpmath.diff(function, point, order)) for order in orders]


def test_the_elementary_functions(by_rules_alone):
    names = "exp log sin cos tan asin acos atan sinh cosh tanh asinh atanh"
    formulas = [getattr(sp, name)(x * y) for name in names.split()]
    formulas += [sp.acosh(1 / x), sp.atan2(y, -x), x**y, sp.cbrt(x), x ** Rational(2, 5) / sqrt(y)]
    formulas += [Max(x, y) * Min(x, y) ** 2, Abs(x - y) * sp.sign(y)]
    f = lambdify([x, y], sp.Matrix(formulas))
    expected = [by_mpmath(sp.lambdify([x, y], each, "mpmath"), 0.3, 0.8) for each in formulas]
    for found in all_ways(f, 0.3, 0.8):
        assert np.array(found)[..., 0] == close(np.transpose(expected))


def test_the_blocks_and_their_own_slopes(by_rules_alone):
    """The reference differentiates each block's textbook definition."""
    formulas = [blocks.expm1_ratio(x), blocks.log1p_ratio(x), blocks.exp_tail(x, 3)]
    formulas += [blocks.complete_c(x), blocks.complete_d(x), blocks.complete_k_rise(x)]
    formulas += [blocks.incomplete_f(x, y), blocks.incomplete_d(x, y)]
    defined = [each.definition() for each in formulas]
    formulas += [each.diff(x) for each in formulas[4:6]] + [e.diff(y) for e in formulas[6:]]
    defined += [each.diff(x) for each in defined[4:6]] + [e.diff(y) for e in defined[6:]]
    expected = [by_mpmath(sp.lambdify([x, y], each, "mpmath"), 0.7, 0.4) for each in defined]
    for found in all_ways(lambdify([x, y], sp.Matrix(formulas)), 0.7, 0.4):
        assert np.array(found)[..., 0] == close(np.transpose(expected))


def test_the_quartic_response(by_rules_alone):
    def by_roots(z, s, k):
        gap = mpmath.sqrt(s * s - 4 * k)
        up, down = (
            (mpmath.cosh(mpmath.sqrt(r) * z) - 1) / r for r in ((s + gap) / 2, (s - gap) / 2)
        )
        return mpmath.re((up - down) / gap)

    f = lambdify([t, x, y], blocks.quartic_response(4, t, x, y))
    for point in (1.5, 2.0, 3.0), (3.0, 9.0, -4.0):
        assert all_ways(f, *point) == [close(by_mpmath(by_roots, *point))] * 3


def test_a_root_inside_a_sum_inside_a_root(by_rules_alone):
    cube_root = root(t**3 - k * u, t, (0, 10))
    f = lambdify([x, y], root(y * sp.Sum(cube_root, (k, 1, 3)) - x, u, (Rational(1, 100), 50)))
    total = sum(j ** (1 / 3) for j in (1, 2, 3))
    value = (5 / (2 * total)) ** 3
    assert all_ways(f, 5, 2) == [close([3 * value / 5, -3 * value / 2])] * 3


def test_a_minimum_and_its_place(by_rules_alone):
    least = minimum(exp(t) - x * t + (u - y * t) ** 2, {t: (-5, 5), u: (-9, 9)})
    f = lambdify([x, y], sp.Matrix([least.value, *least.at]))
    expected = [[-math.log(3), 1 / 3, 2 / 3], [0, 0, math.log(3)]]
    for found in all_ways(f, 3, 2):
        assert np.array(found)[..., 0] == close(np.array(expected))


def test_a_system_and_an_open_bracket(by_rules_alone):
    f = lambdify([x, y], sp.Matrix(root([t**2 + u**2 - x**2, t - y * u], [t, u], [(0, 9), (0, 9)])))
    for found in all_ways(f, 5, 0.75):
        assert np.array(found)[..., 0] == close(np.array([[0.6, 0.8], [2.56, -1.92]]))
    assert all_ways(lambdify(x, root(exp(t) - x, t, (0, sp.oo))), 8) == [close([1 / 8])] * 3


@pytest.mark.parametrize(
    ("objective", "high", "expected"),
    [
        ((t - x) ** 2 + t * y, y, [[8, 0], [-6, 1]]),  # against a limit that moves
        (Max(x / t, y * t), 9, [[0.2 * 5**0.5 / 2] * 2, [5**0.5 / 2, -(5**0.5) / 2]]),  # at a kink
    ],
)
def test_a_minimum_that_is_not_level(by_rules_alone, objective, high, expected):
    least = minimum(objective, {t: (Rational(1, 2), high)}, edges=True)
    for found in all_ways(lambdify([x, y], sp.Matrix([least.value, *least.at])), 5, 1):
        assert np.array(found)[..., 0] == close(np.array(expected))


def test_two_minima_that_tie_make_a_kink():
    f = lambdify([x, y], minimum(t**4 - y * t**2 + x * t, {t: (-3, 3)}).value)
    found = gradient(f)(0, 2)
    assert found["y"] == close(-1)
    with pytest.raises(DomainError, match="the slope 1 below it and -1 above it"):
        found["x"]


def test_integrals_and_series_through_a_root(by_rules_alone):
    area = sp.Integral(exp(-y * u**3), (u, 0, t))
    f = lambdify([x, y], root(area - x, t, (0, 5)), {y: (1, 2)})

    def by_quadrature(x, y):
        def excess(t):
            return mpmath.quad(lambda u: mpmath.exp(-y * u**3), [0, t]) - x

        return mpmath.findroot(excess, 0.5)

    assert all_ways(f, 0.5, 1.5) == [close(by_mpmath(by_quadrature, 0.5, 1.5))] * 3
    series = lambdify(x, sp.Sum(1 / (k + x) ** 3, (k, 1, sp.oo)), {x: (0, 9)})
    assert all_ways(series, 0) == [close([-(math.pi**4) / 30])] * 3


def test_an_integral_that_a_scale_leaves_unchanged():
    f = lambdify([x, y], y * sp.Integral(exp(-((t / x) ** 3)), (t, 0, x)) / x, {x: (1, 9)})
    assert [found[0] for found in all_ways(f, 1.7, 2)] == [0] * 3


def test_a_sum_and_its_whole_limit():
    f = lambdify([x, n], sp.Sum(x**k / k, (k, 1, n)))
    assert all_ways(f, 0.5, 10) == [close([2 - 2**-9])] * 3
    assert gradient(f)(0.5, np.arange(8))["x"] == close(2 - 2.0 ** (1 - np.arange(8)))


def test_a_sequence_adds_a_last_axis(by_rules_alone):
    h, w = sp.IndexedBase("h", shape=(n,)), sp.IndexedBase("w", shape=(n,))
    weight = sp.Sum(h[k] * w[k] ** 2, (k, 0, n - 1))
    nested = formwright.recurrence(t * x + h[k], t, start=0, over=(k, 0, n - 1))
    f = lambdify([h, w, x], [weight, sp.Matrix([nested, w[0]])])
    for function, cases in (f, ()), (f, (7,)), (f.mp, ()):
        found = gradient(function)([1, 2, 3], 4, np.full(cases, 10))
        assert found["h"][1].shape == (*cases, 2, 1, 3)
        assert (found["h"][1] == [[[100, 10, 1]], [[0, 0, 0]]]).all()
        assert (found["w"][0] == [8, 16, 24]).all()
        assert (found["x"][1] == [[22], [0]]).all()


@pytest.mark.parametrize(
    ("formula", "point", "expected"),
    [
        ((x**y - 1) / y, (2, 0), [0.5, math.log(2) ** 2 / 2]),
        (Piecewise((y, Eq(x, 0)), (y * sin(x) / x + x, True)), (0, 3), [1, 1]),
        (Piecewise((x**2 + y, x < 1), (2 * x - 1 + y, True)), (1, 0), [2, 1]),
        (x * Abs(x) + Max(x * y, 0), (0, 0), [0, 0]),
        (sqrt(x**4 + y**4), (0, 0), [0, 0]),
        (root(t**3 - x * y, t, (-1, 1)), (0, 0), [0, 0]),
    ],
)
def test_removable_points_and_smooth_borders(formula, point, expected):
    assert all_ways(lambdify([x, y], formula), *point) == [close(expected)] * 3


def test_at_the_end_of_a_range_it_is_one_sided():
    f = lambdify([p, x], Piecewise((x, p <= 0), (x + 3 * p + p ** Rational(3, 2), True)) + Abs(p))
    assert all_ways(f, 0, 2) == [[4, 1]] * 3


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (Max(x, 2 * x), "a kink there, with the slope 1 below it and 2 above it"),
        (Piecewise((0, x < 0), (1 + x, True)), "a jump or an infinite slope"),
        (Piecewise((5, Eq(x, 0)), (x, True)), "a jump or an infinite slope"),
        (sp.atan2(x, -1), "a jump or an infinite slope"),
        (sp.cbrt(x), "a jump or an infinite slope"),
        (root(Max(t, 2 * t) - x, t, (-1, 2)), "a kink there, with the slope 1 below it and 0.5"),
    ],
)
def test_an_input_with_no_derivative_does_not_deny_the_others(formula, reason):
    f = lambdify([x, y], formula + y**2)
    for function, at in (f, 0), (f, [1] * 8 + [0] * 40), (f.mp, 0):
        found = gradient(function)(at, 3)
        assert np.all(found["y"] == 6)
        with pytest.raises(DomainError, match=f"no derivative by x: result has {reason}") as raised:
            found["x"]
        assert (raised.value.argument, raised.value.index) == ("x", (8,) * np.ndim(at))


def test_with_no_derivative_at_all_the_call_raises():
    with pytest.raises(DomainError, match="kink"):
        gradient(lambdify(x, Abs(x)))(0)
    with pytest.raises(DomainError, match="beyond the range of a 64-bit float"):
        gradient(lambdify(x, 1 / x))(1e-200)


def test_no_case_gets_the_derivative_of_a_line_that_it_is_not_continuous_with():
    odd = Eq(x, 0) & (Abs(y - 10) < Rational(1, 2))
    f = lambdify([x, y], Piecewise((7 * y, odd), (y, Eq(x, 0)), (y * sin(x) / x, True)))
    assert gradient(f)(0, np.arange(50))["y"] == close([1] * 10 + [7] + [1] * 39)


def test_a_zero_by_identity_is_exact_and_a_minute_slope_is_not_taken_for_one(monkeypatch):
    f = lambdify([x, y], y * (sin(x) ** 2 + sp.cos(x) ** 2))
    assert all_ways(f, 0.3, 2) == [close([0, 1])] * 3
    lost = (sin(sp.tan(x)) - sp.tan(sin(x))) / x**6
    assert all_ways(lambdify(x, lost), 1e-30) == [close([-1 / 30])] * 3
    far = np.geomspace(1e20, 1e90, 8)
    assert gradient(lambdify(x, sqrt(x**2 + 1) / x))(far)["x"] == close(-(far**-3))
    cases, derivatives = [], table.derivatives
    monkeypatch.setattr(table, "derivatives", lambda *x: cases.append(x) or derivatives(*x))
    assert not gradient(f)(np.linspace(1, 2, 1000), 2)["x"].any()
    assert len(cases) <= 3


def test_a_twins_gradient_has_all_its_digits():
    f = lambdify(
        [x, y], Piecewise((sin(x) * y, x < 1), (sin(1) * y + sp.cos(1) * y * (x - 1), True))
    )
    with mpmath.workdps(50):
        for at in "0.1", "1":
            found = gradient(f.mp)(at, 3)
            assert abs(found["x"] / (3 * mpmath.cos(at)) - 1) < 1e-49
            assert type(found["y"]) is mpmath.mpf


def test_a_helper_with_no_rule_is_differenced(monkeypatch):
    helper = rebinding.helper
    monkeypatch.setattr(
        rebinding, "helper", lambda *at: None if at[:2] == ("dual", "ratios") else helper(*at)
    )
    assert all_ways(lambdify(x, blocks.expm1_ratio(x)), 1) == [close([1])] * 3


def test_nested_arguments_keywords_and_pickling():
    theta = sp.Symbol(r"\theta")
    slopes = gradient(lambdify([x, [y, theta]], (x * y, [theta**2])))
    assert list(inspect.signature(slopes).parameters) == ["x", "group"]
    assert r"x, y, \theta" in slopes.__doc__
    found = pickle.loads(pickle.dumps(slopes))(group=(2, 3), x=5)
    assert found == {"x": (2, [0]), "y": (5, [0]), r"\theta": (0, [6])}
    assert pickle.loads(pickle.dumps(found))[theta] == (0, [6])
    with pytest.raises(KeyError, match="z is not among the inputs"):
        found["z"]


def test_arrays_broadcast_and_the_kernels_errors_are_kept():
    f = lambdify([x, p], x * p)
    found = gradient(f)(np.arange(6, dtype=np.float32).reshape(2, 3, 1), [1, 2, 3, 4])
    assert found["x"].shape == (2, 3, 4) and found["p"][1, 2].tolist() == [5] * 4
    assert gradient(f)([], 1)["p"].shape == (0,)
    for arguments in (1, [1, -1]), (math.nan, 1), ([1, 2], [1, 2, 3]), ("1", 1), (1,):
        with pytest.raises((DomainError, TypeError)) as own:
            f(*arguments)
        with pytest.raises(own.type) as raised:
            gradient(f)(*arguments)
        assert str(raised.value) == str(own.value)


@pytest.mark.parametrize("thing", [math.sin, lambda x: x, sin(x), None, np, "tube.tension"])
def test_what_is_no_kernel_is_refused(thing):
    with pytest.raises(TypeError, match="gradient takes a generated kernel"):
        gradient(thing)


def test_what_only_wraps_a_kernel_is_not_taken_for_it():
    f = lambdify(x, x**3)
    for wrapper in gradient(f), functools.wraps(f)(lambda x: 2 * f(x)), functools.partial(f, 1):
        with pytest.raises(TypeError, match="gradient takes a generated kernel"):
            gradient(wrapper)


def test_a_package_from_before_gradients_is_told_to_be_generated_anew(tmp_path):
    zipfile.ZipFile(ROOT / "tests/release/stored/generated.zip").extractall(tmp_path)
    (module,) = tmp_path.rglob("mp/[a-z]*.py")
    package = module.parent.parent
    script = f"import formwright, {package.name}.{module.stem} as m; formwright.gradient(m.factors)"
    run = subprocess.run([sys.executable, "-c", script], cwd=package.parent, capture_output=True)
    assert b"from before there were gradients: generate it anew" in run.stderr


def test_defaults_choices_calls_and_a_module_that_is_called_gradient(build):
    package = build("""
        x, a, b = Quantity("x", "x", above=0), Quantity("a", "a"), Quantity("b", "b")
        r, kind = Quantity("r", "a result"), Choice("kind", "which", ["plus", "minus"])
        inner, outer = Module("gradient", "A test."), Module("outer", "A test.")
        value = kind.select({"plus": x*a + b**2, "minus": (exp(a*x - 4) - 1)/(a*x - 4)})
        f = inner.kernel("f", "A test.", [x, kind, a, b], {r: value}, defaults={a: x, b: 3*a})
        outer.kernel("g", "A test.", [x], {r: f(x**2, "plus") + f(2, "minus", 2, x)})
    """)
    assert inspect.ismodule(package.gradient)
    for f, g in (package.gradient.f, package.outer.g), (package.mp.gradient.f, package.mp.outer.g):
        assert gradient(f)(2, "plus") == {"x": 40, "a": 38, "b": 12}
        assert gradient(f)(2, "minus") == {"x": 2, "a": 1, "b": 0}
        assert gradient(g)(2) == {"x": 320}
    found = gradient(package.gradient.f)(2, ["plus", "minus"] * 4)
    assert found["a"].tolist() == [38, 1] * 4
