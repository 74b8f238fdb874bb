"""`formwright.lambdify`: how it is called, what it reads, and the function that it returns."""

import gc
import inspect
import pickle
import pydoc
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Interval, Matrix, Piecewise, Rational, Sum, Symbol, cos, exp, log, oo, sin, sqrt
from sympy.codegen.cfunctions import exp2, log2, log10

import formwright
from formwright import (
    Choice,
    ConvergenceError,
    DomainError,
    FormwrightError,
    Module,
    Quantity,
    lambdify,
    minimum,
    named,
    regimes,
    root,
)
from formwright.blocks import expm1_ratio
from formwright.expressions.decimals import as_meant

x, y, t, u = sp.symbols("x y t u")
p = Symbol("p", positive=True)
n = Symbol("n", integer=True)


def close(value):
    return pytest.approx(value, rel=1e-13, abs=0)


def refusal(function, *arguments):
    """The message, which floats, arrays and the twin must all give."""
    errors = []
    for call, given in (
        (function, [[each] for each in arguments]),
        (function.mp, arguments),
        (function, arguments),
    ):
        with pytest.raises(DomainError) as caught:
            call(*given)
        errors.append(caught.value)
    assert len({error.argument for error in errors}) == 1
    return str(errors[-1])


def test_floats_arrays_keywords_and_the_twin():
    f = lambdify([x, y], x * exp(y))
    assert type(f(2, 1)) is float
    assert f(2, 1) == f(y=1, x=2) == close(2 * np.e)
    assert f(2.0, [1, 2]) == close(2 * np.exp([1, 2]))
    with mpmath.workdps(50):
        assert abs(f.mp(2, y="0.1") - 2 * mpmath.exp(mpmath.mpf("0.1"))) < 1e-49
    assert "exp(y)" in f.source
    assert list(inspect.signature(f).parameters) == ["x", "y"]
    assert repr(f) == "<lambdified f(x, y) = x*exp(y)>"
    assert "result = x*exp(y)" in pydoc.render_doc(f)


def test_results_keep_their_nesting_and_constants_broadcast():
    assert lambdify(x, [x, (1, [2 * x]), []])(3) == [3, (1, [6]), []]
    assert lambdify((x,), [x])(3) == [3]
    f = lambdify([x, y], Matrix([[x, 0, 1], [x * y, x, 5]]))
    assert f(2, 3).tolist() == f.mp(2, 3).tolist() == [[2, 0, 1], [6, 2, 5]]
    grid = f([[1], [2]], [3, 4, 5, 6])
    assert grid.shape == (2, 4, 2, 3)
    assert grid[1, 2].tolist() == [[2, 0, 1], [10, 2, 5]]
    assert f([], 1).shape == (0, 2, 3)
    first, matrix = lambdify(x, (7, Matrix([x])))([1, 2])
    assert (first.tolist(), matrix.shape) == ([7, 7], (2, 1, 1))


def test_unused_absent_nested_and_compound_arguments():
    assert lambdify([x, y], x)(1, [2, 3]).tolist() == [1, 1]
    assert lambdify([], sp.pi)() == np.pi
    f = lambdify([t, (x, [y, u])], t + 10 * x + 100 * y + 1000 * u)
    assert f(1, (2, np.array([3, 4]))) == 4321
    with pytest.raises(DomainError, match="sequence of 2 values"):
        f(1, 2)
    q = sp.Function("q")(t)
    assert lambdify([q, q.diff(t)], q + 2 * q.diff(t))(1, 3) == 7


def test_any_name_will_do():
    names = ["\\alpha", "alpha", "x'", "lambda", "np", "_x", "_result", "phi_deg", "f", "result",
             'a"b\nc', "{bound}", "1", "\u210c", "row", "x1", "float", "x"]  # fmt: skip
    symbols = [Symbol(name, positive=True) for name in names]
    symbols += [Symbol("x", nonnegative=True), sp.Dummy("x", positive=True)]
    f = lambdify(symbols, sum(2**k * each for k, each in enumerate(symbols)) + sin(symbols[7]))
    values = list(range(1, len(symbols) + 1))
    expected = close(sum(2**k * value for k, value in enumerate(values)) + np.sin(8))
    keywords = list(inspect.signature(f).parameters)
    assert keywords[:8] == ["alpha_2", "alpha", "x_prime", "lambda_", *names[4:8]]
    assert f(*values) == expected
    assert float(f.mp(**dict(zip(keywords, values, strict=True)))) == expected
    for place, symbol in enumerate(symbols):
        message = refusal(f, *values[:place], -1, *values[place + 1 :])
        assert message.startswith(f"{symbol.name} = -1")


def test_messages_use_the_users_names():
    a, b = sp.symbols("\\alpha \\beta")
    f = lambdify([a, b], [a, sqrt(a)], over={a: (-oo, b)})
    assert refusal(f, 2, 1) == "\\alpha = 2.0, but it must be finite and at most \\beta = 1.0"
    assert refusal(f, -2, 1).startswith("f(\\alpha=-2.0, \\beta=1.0) has no finite result")


@pytest.mark.parametrize(
    ("facts", "over", "good", "bad"),
    [
        ({"positive": True}, None, [1e-300], [0, -1]),
        ({"nonnegative": True}, None, [0], [-1e-300]),
        ({"negative": True}, None, [-1], [0]),
        ({"nonpositive": True, "integer": True}, None, [0, -3], [1, -0.5]),
        ({"nonzero": True}, None, [-1, 1], [0]),
        ({"odd": True}, None, [-3, 1], [0, 2, 1.5]),
        ({}, (0, 0.1), [0, 0.1], [-1e-9, 0.11]),
        ({}, Interval.Lopen(0, 1), [1], [0]),
        ({}, (-np.inf, sp.pi), [-1e300, 3.14], [3.15]),
        ({"positive": True}, (0, 1), [1], [0, 2]),
    ],
)
def test_ranges(facts, over, good, bad):
    z = Symbol("z", **facts)
    f = lambdify(z, z, over and {z: over})
    assert f(good).tolist() == [f(each) for each in good] == [f.mp(each) for each in good] == good
    for each in bad:
        assert refusal(f, each).startswith("z = ")


def test_a_bound_in_another_argument_adds_to_the_symbols_own():
    f = lambdify([p, y], p, over={p: (y, 2 * y + 10)})
    assert f(1, -1) == 1
    assert "greater than 0" in refusal(f, -0.5, -1)
    assert "at least y" in refusal(f, 1, 2)
    assert "at most 2*y + 10" in refusal(f, 9, -1)


def test_quantities_and_choices_keep_their_declarations():
    height = Quantity("height", "height", "length", above=0)
    depth = Quantity("depth", "depth", "length", at_least=0, at_most=height)
    base = Choice("base", "base", ["free", "fixed"])
    f = lambdify([depth, height, base, x], base.select({"free": depth, "fixed": height}) + x)
    assert f(1, 2, ["free", "fixed"], 10).tolist() == [11, 12]
    assert "at most height = 2.0" in refusal(f, 3, 2, "free", 0)
    with pytest.raises(FormwrightError, match="dimensions clash"):
        lambdify(height, height + 1.5)
    with pytest.raises(FormwrightError, match="the range of depth uses height"):
        lambdify(depth, depth)
    angle = Quantity("phi_deg", "angle", "angle")
    with pytest.raises(FormwrightError, match="degrees"):
        lambdify(angle, 0.5 * sin(angle))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (0.5 * x, "1/2"),
        (3.7 * x, "37/10"),
        (1e8 * x, "1e8"),
        (-6.02214076e23 * x, "-6.02214076e23"),
        (1.23456789012345 * x, "1.23456789012345"),
        (x / 3.7, "10/37"),
        (-x / 9.80665, "-100000/980665"),
        (x / 3e-20, Fraction(10**20, 3)),
        (2.51 * x / 3.7, "251/370"),
        (2 / 3 * x, "2/3"),
        (sp.Float("0.1", 40) * x, "1/10"),
        (np.pi * x, np.pi),
        (1.0000000000000002 * x, 1 + 2**-52),
        (1.1**2 * x, "121/100"),
        (0.9999999999999999 * x, 1 - 2**-53),
        (2.0**-70 * x, 2.0**-70),
    ],
)
def test_a_float_is_read_as_it_was_typed(written, meant):
    assert as_meant(written.as_coeff_Mul()[0]) == Rational(Fraction(meant))


def test_floats_are_exact_in_the_twin_and_in_the_description():
    f = lambdify(p, p ** (2 / 3) + p / 3.7 + 0.1)
    assert repr(f) == "<lambdified f(p) = p**(2/3) + 10*p/37 + 1/10>"
    with mpmath.workdps(40):
        assert abs(f.mp(8) - (4 + mpmath.mpf(80) / 37 + mpmath.mpf("0.1"))) < 1e-38


def test_a_formula_may_have_no_value_at_most_points():
    f = lambdify(x, log(x - 1000) / (x - 1))
    assert f(1002) == close(np.log(2) / 1001)
    assert "no finite result" in refusal(f, 1)
    pieces = lambdify(x, Piecewise((x, x < 1), (2 * x, x < 2)))
    assert pieces([0.5, 1.5]).tolist() == [0.5, 3]
    assert "x = 2.0, but it must be where a branch" in refusal(pieces, 2)
    holed = lambdify([y, x], Piecewise((sp.nan, x < 0), (y, True)))
    assert holed(3, 0) == 3
    assert "x = -1.0, but it must be where a branch" in refusal(holed, 3, -1)


@pytest.mark.parametrize("border", [0.1, 0.3, 0.5])
@pytest.mark.parametrize("relation", [sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Eq, sp.Ne])
def test_a_decimal_and_its_float_are_both_on_a_border(relation, border):
    f = lambdify(x, Piecewise((1, relation(x, border)), (0, True)))
    points = [np.nextafter(border, 0), border, np.nextafter(border, 1)]
    expected = [bool(relation(side, 0)) for side in (-1, 0, 1)]
    assert f(points).tolist() == [f(float(each)) for each in points] == expected
    assert f.mp(str(border)) == expected[1]


def test_functions_that_only_sympy_has_are_put_in_by_definition():
    formulas = [
        *(f(x) for f in (sp.Heaviside, sp.sinc, sp.acot, log2, log10, exp2)),
        *(f(x + 2) for f in (sp.asec, sp.acsc, sp.acoth, sp.acsch)),
        sp.asech(1 / (x + 2)),
        sp.GoldenRatio * sp.UnevaluatedExpr(x),
        sp.Derivative(x * sin(x), x),
        sp.Product(x + n, (n, 1, 3)),
        Sum(x**n / sp.factorial(n), (n, 0, 6)),
    ]
    expected = [float(each.doit().subs(x, 0.75).evalf(30)) for each in formulas]
    assert lambdify(x, formulas)(0.75) == close(expected)
    assert lambdify(x, formulas[:3])(0) == close([0.5, 1, np.pi / 2])
    assert lambdify(x, [*formulas[:3], abs(x).diff(x)])(-1) == close([0, np.sin(1), -np.pi / 4, -1])


def test_solvers_sums_steps_blocks_and_calls():
    a = Quantity("a", "a", above=0)
    inner = Module("inner", "").kernel("twice", "", [a], {Quantity("b", "b"): 2 * a})
    outer = Module("formula", "").kernel("more", "", [a], {Quantity("b", "b"): inner(a) + 1})
    xi = Symbol("\\xi")
    formulas = [
        root(xi**3 - p, xi, (0, 10.5)),
        minimum((t - p) ** 2 + (u - 1) ** 2 + 3, {t: (0, 20), u: (-5, 5)}).at[0],
        Sum(n * xi, (xi, 1, n), (n, 1, 3)) + n,
        regimes({"low": (p < 1, 0), "high": (True, named("step", p + 0.5) ** 2)}),
        expm1_ratio(p),
        outer(p - 7),
    ]
    f = lambdify([p, n], formulas)
    expected = close([2, 8, 25 + 4, 72.25, np.expm1(8) / 8, 3])
    assert f(8, 4) == expected
    assert np.ravel(f([8], 4)) == expected
    assert list(map(float, f.mp(8, 4))) == expected
    assert "passed to formula.more" in refusal(f, 6, 4)
    with pytest.raises(ConvergenceError):
        lambdify(x, root(t**2 + x, t, (0, 1)))(1)


def test_calls_written_for_sympy():
    assert lambdify(x, x + 1, "numpy")(1) == 2
    assert lambdify([x], x + 1, modules=["scipy", np], cse=True)(1) == 2
    assert not {"lambdify", "DomainError"} & set(formwright.__all__)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((x, x + y), "^the formula uses y, which is not among the arguments"),
        (([x, x], x), "twice"),
        (({x, y}, x), "list or a tuple"),
        ((x + 1, x), "must be a symbol"),
        ((x, "x + 1"), "sympify"),
        ((x, x > 0), "Piecewise"),
        ((x, []), "no formula"),
        ((sp.MatrixSymbol("a", 2, 2), 1), "a is a whole matrix"),
        (([t, sp.Function("q")(t)], sp.Function("q")(t).diff(t)), r"uses Derivative\(q"),
        ((x, sp.I * x), "is complex as it is written"),
        ((x, sp.mathieuc(1, 2, x)), "^mathieuc cannot be generated"),
        ((Symbol("p"), sqrt(p**2)), "takes p as positive"),
        ((x, x, "mpmath"), r"\.mp"),
        ((x, x, {"sin": np.cos}), "must be symbols"),
        ((x, x, {y: (0, 1)}), "over= uses y"),
        ((x, x, {x: 1}), "a pair"),
        ((x, x, {x: (1, 0)}), "empty"),
        ((n, n, {n: (0.2, 0.8)}), "empty"),
        ((p, p, {p: (-1, 1)}), "only narrow"),
    ],
)
def test_mistakes_are_named(arguments, words):
    with pytest.raises(FormwrightError, match=words):
        lambdify(*arguments)


def test_it_unpickles_in_a_process_without_sympy():
    f = lambdify(p, Matrix([p, cos(p)]))
    assert pickle.loads(pickle.dumps(f.mp))(2)[0, 0] == 2
    script = (
        "import pickle, sys; f = pickle.load(sys.stdin.buffer); assert f(2)[0, 0] == 2\n"
        "assert 'sympy' not in sys.modules\n"
        "try: f(-1)\n"
        "except ValueError as error: pickle.dump(error, sys.stdout.buffer)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(f), capture_output=True, check=True
    )
    error = pickle.loads(run.stdout)
    assert (type(error), error.argument) == (DomainError, "p")


def test_threads_may_build_and_call():
    shared = lambdify(x, x + 1)

    def work(k):
        return lambdify(x, k * x)(2) + float(shared.mp(k))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == [3 * k + 1 for k in range(8)]


def test_a_dropped_function_leaves_nothing_behind():
    f = lambdify(x, exp(x))
    f.mp(1), f([1, 2])
    assert not [name for name in sys.modules if name.startswith("lambdified")]
    kernels = [weakref.ref(each) for each in (f.func, f.mp.func)]
    del f
    gc.collect()
    assert [each() for each in kernels] == [None, None]
