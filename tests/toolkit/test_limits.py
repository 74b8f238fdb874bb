"""Where a formula has no value, the twin and the floats' last resort give its limit or say why not.

The expected values are textbook limits, in closed form.
"""

import importlib
import math
import os
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

import formwright
from geoforms.mp import shaft

HEAD = """\
from sympy import *
from formwright import *
from formwright.blocks import *
demo = Module("demo", "A test.")
def given(name, typical, **bounds):
    return Quantity(name, "an input", typical=typical, **bounds)
x, y, z = given("x", 0.3), given("y", 0.7), given("z", 0.4)
a, b, c = given("a", 0.3, at_least=0), given("b", 0.7, at_least=0), given("c", 0.4, at_least=0)
s = given("s", 0.6, at_least=0, at_most=1)
n = given("n", 2, integer=True, at_least=0)
w = given("w", 2)
d_deg = Quantity("d_deg", "an angle", "angle", at_least=0, at_most=90, typical=30)
under = given("under", 0.1, at_least=0, at_most=a)
narrow = given("narrow", 0.90003, at_least=3*a, at_most=3*a + a/1000)
cusp = given("cusp", 0.01, at_least=0, at_most=a**2)
wide = given("wide", 0.1, at_least=0, at_most=sqrt(a))
t, u, k = Symbol("t", real=True), Symbol("u", real=True), Symbol("k", integer=True)
minus, plus = tan(pi/4 - rad(d_deg)/2), tan(pi/4 + rad(d_deg)/2)
ratio = given("ratio", 0.9, at_least=minus**2, at_most=1)
eta, outcrop = ratio*plus**2 - 1, 1 + a*minus
xi = (1 - ratio)/eta*plus**2 + 1
cheng_hu = (
    minus/(eta - 1)*(1/a - 1/(a*outcrop**(eta - 1))),
    minus**2/outcrop**eta,
    ((1 - ratio + eta)/eta - xi*minus**2/outcrop**eta)*cot(rad(d_deg)),
)
mu, rise = tan(rad(d_deg)), (1 + sin(rad(d_deg)))/(1 - sin(rad(d_deg)))
strength = 2*cos(rad(d_deg))/(1 - sin(rad(d_deg)))
def declare(name, inputs, values, **options):
    values = values if isinstance(values, tuple) else (values,)
    results = {Quantity(f"r{i}", "a result", **options): v for i, v in enumerate(values)}
    as_written = Accuracy(unguarded="Nothing is to be rewritten.")
    defaults = {ratio: minus**2} if inputs == [a, b, d_deg, ratio] else {}
    return demo.kernel(name, "A test.", inputs, results, defaults=defaults, accuracy=as_written)
mean = declare("mean", [a, b], (a - b)/log(a/b))
saddle = declare("saddle", [x, y], x*y/(x**2 + y**2))
silo = declare("silo", [a, d_deg], (1 - exp(-a*mu))/mu)
edge = declare("edge", [s], abs(1 - s)/(1 - s))
hoop = declare("hoop", [a, b, d_deg, ratio], (1 - (1 + a)**-eta)*b/eta)
"""

TUNNEL = "(2*(b*(rise - 1) + strength)/((1 + rise)*strength))**(1/(rise - 1))"
SINGULAR_ROOT = "root((exp(x*t) - 1)/x + t**3 - 2, t, (0, 3))"
SINGULAR_MINIMUM = (
    "minimum((t - sin(x)/x)**2 + u**2 + t + 5*S.One/4, {t: (0, 3), u: (-1, 2)}).value"
)

# The arguments, the formula, the point, and the limit.
LIMITS = [
    ("x", "sin(x)/x", [0], "1"),
    ("x", "(1 - cos(x))/x**2", [0], "1/2"),
    ("x", "(1 - cos(x))/sin(x)", [0], "0"),
    ("x", "(x - sin(x))/(x - tan(x))", [0], "-1/2"),
    ("x", "1/x - cot(x)", [0], "0"),
    ("x", "1/x - 1/(exp(x) - 1)", [0], "1/2"),
    ("x", "log(1 - x)/log(1 + x)", [0], "-1"),
    ("x", "sqrt((exp(2*x) - 1)/(exp(x) - 1))", [0], "sqrt(2)"),
    ("x", "(sin(tan(x)) - tan(sin(x)))/x**7", [0], "-1/30"),
    ("x", "(1 + x)**(1/x)", [0], "E"),
    ("x", "cos(x)**(1/x**2)", [0], "exp(-1/2)"),
    ("x", "x*cot(x)", [0], "1"),
    ("x", "sin(pi*x)/(x - 3)", [3], "-pi"),
    ("x", "exp(-1/x**2)", [0], "0"),
    ("x", "x*sin(1/x)", [0], "0"),
    ("x", "x*sin(log(abs(x)))", [0], "0"),
    ("x", "sqrt(x)/sin(sqrt(x))", [0], "1"),  # the other side has no real value
    ("a", "a*log(a)", [0], "0"),
    ("a", "a**Rational(1, 10)*log(a)", [0], "0"),
    ("a", "a**Rational(1, 1000)*log(a)**3 + 2", [0], "2"),
    ("a", "a**a*sin(a)/a", [0], "1"),
    ("a", "1/log(1/a)", [0], "0"),
    ("a", "a**(1/log(a) + a)", [0], "E"),
    ("s", "(1 - s)**Rational(1, 100)*log(1 - s)", [1], "0"),
    ("a", "log(sin(a))/log(2*a)", [0], "1"),
    ("a", "log(sinh(2*a)) - log(a)", [0], "log(2)"),
    ("a", "exp(-1/a)", [0], "0"),
    ("a", "exp(-1/a)/a**5", [0], "0"),
    ("a", "1/(a**3*(exp(1/a) - 1))", [0], "0"),
    ("a", "atan(1/a)", [0], "pi/2"),
    ("a", "abs(sin(a))/a", [0], "1"),
    ("s", "-s*log(s) - (1 - s)*log(1 - s)", [1], "0"),
    ("s", "(1 - s)**Rational(1, 10)*log(1 - s)", [1], "0"),
    ("s", "acos(s)/sqrt(1 - s)", [1], "sqrt(2)"),
    ("d_deg", "1/(1 + mu)", [90], "0"),
    ("d_deg", "mu/(1 + mu)", [90], "1"),
    ("d_deg", "(exp(pi*mu)*plus**2 - 1)/mu", [0], "pi + 2"),
    ("a b", "(a - b)/log(a/b)", [20, 20], "20"),
    ("a b", "(a - b)/log(a/b)", [2.0**-900, 2.0**-900], "2**-900"),
    ("a b d_deg", "b/mu*(1 - exp(-mu*a/b))", [10, 2, 0], "10"),
    ("a b d_deg", "b/mu*(1 - exp(-mu*a/b))", [0, 2, 0], "0"),
    ("b d_deg", TUNNEL, [5, 0], "exp(2)"),
    # Features far below the size of the arguments.
    ("x y", "sin(x*y)/x", [0, 2.0**900], "2**900"),
    ("x y", "x + y*sin(x)/x", [0, 2.0**-1000], "2**-1000"),
    ("a", "tanh(10**100*a)*sin(a)/a", [0], "0"),
    ("x", "x + sin(x)/x/10**250", [0], "10**-250"),
    # Several arguments at once.
    ("x y", "sin(x)*sin(y)/(x*y)", [0, 0], "1"),
    ("x y", "(sin(x) - sin(y))/(x - y)", [0, 0], "1"),
    ("x y", "x**2*y/(x**2 + y**2)", [0, 0], "0"),
    ("a b", "a*b/(a + b**2)", [0, 0], "0"),
    ("x y", "1 + (x**2 + y**2)*log(x**2 + y**2)", [0, 0], "1"),
    ("x y", "(x - y)*log(abs(x - y))", [2, 2], "0"),
    ("x y", "y*sin(1/x)", [0, 0], "0"),
    ("x y", "y*abs(x)/x", [0, 0], "0"),
    ("a b", "a*b/(a + b)", [0, 0], "0"),
    ("a b", "1/(1/a + 1/b)", [0, 3], "0"),
    ("a b", "(a - b)/log(a/b)", [0, 0], "0"),
    ("a b c", "a*log(a) + b*log(b) + c*log(c)", [0, 0, 1], "0"),
    ("a b", "a**b*log(a)", [0, 0.01], "0"),
    ("a b", "exp(-a/b)", [50000, 0], "0"),
    ("w b", "(w - 1)**b*log(w - 1)", [1, 0.01], "0"),
    # Wedges.
    ("a under", "under**2/a", [0, 0], "0"),
    ("a narrow", "sin(narrow)/narrow", [0, 0], "1"),
    ("a cusp", "cusp/a", [0, 0], "0"),
    # What must not move.
    ("x n", "sin(n*x)/sin(x)", [0, 5], "5"),
    ("x w", "Sum(sin(k*x)/x, (k, 1, w))", [0, 4], "10"),
    ("x w", "(-2)**w*sin(x)/x", [0, 3], "-8"),
    # The branch that the point takes.
    ("x", "Piecewise((sin(x)/x, x >= 0), (5, True))", [0], "1"),
    ("x", "Piecewise((5, x > 0), (sin(x)/x, True))", [0], "1"),
    ("x y", "Piecewise((sin(x)/x, y <= 2), (5, True))", [0, 2], "1"),
    ("x y", "Piecewise((sin(x)/x, Eq(y, 2)), (5, True))", [0, 2], "1"),
    # Inside a condition, a sum and a root.
    ("x", "Piecewise((2, sin(x)/x > Rational(1, 2)), (5, True))", [0], "2"),
    ("x", "Max(sin(x)/x, x)", [0], "1"),
    ("x", "Sum(sin(x - k)/(x - k), (k, 0, 2))", [1], "1 + 2*sin(1)"),
    ("x", SINGULAR_ROOT, [0], "1"),
    ("x", SINGULAR_MINIMUM, [0], "2"),
    ("x", "root(t*x - sin(x), t, (0, 3))", [0], "1"),
    # A call, or a default, that stays on a singular line whatever the arguments do.
    ("a", "2*silo(a, 0)", [3], "6"),
    ("x", "mean(exp(x), exp(x))", [1], "E"),
    ("a", "silo(a, 0)/mean(a, a) + a", [0], "1"),
    ("a", "Sum(silo(a, 45*k), (k, 0, 1))", [2], "3 - exp(-2)"),
    ("n", "n*edge(Min(1, n))", [4], "4"),
    ("a d_deg", "hoop(a, 2, d_deg)", [1, 25], "2*log(2)"),
    ("a b d_deg ratio", "(1 - (1 + a)**-eta)*b/eta", [1, 3, 25, None], "3*log(2)"),
    # A result that has a value keeps it, jump or not.
    ("x", "(sign(x), sin(x)/x, x + 2)", [0], "(0, 1, 2)"),
]  # fmt: skip

REFUSED = [
    ("x", "1/x", [0], "has a pole"),
    ("x", "sin(x)/x**3", [0], "has a pole"),
    ("a", "log(a)", [0], "has a pole"),
    ("a", "log(1/a)", [0], "has a pole"),
    ("a", "log(log(1/a))", [0], "has a pole"),
    ("a", "sin(a)/a + log(1/a)/10**30", [0], "has a pole"),
    ("a", "1/a**Rational(1, 1000)", [0], "has a pole"),
    ("a", "exp(1/a)", [0], "has a pole"),
    ("x", "exp(-1/x)", [0], "has a pole"),
    ("s", "log(1/(1 - s))", [1], "has a pole"),
    ("d_deg", "mu", [90], "has a pole"),
    ("x y", "1 + y/x", [0, 1e-300], "has a pole"),
    ("x", "(sin(x)/x, 1/x)", [0], "r1 has a pole"),
    ("x", "abs(x)/x", [0], "has a jump"),
    ("x", "atan(1/x)", [0], "has a jump"),
    ("x", "1/(1 + exp(1/x))", [0], "has a jump"),
    ("x", "x + (1 + abs(x)/x)/10**30", [0], "has a jump"),
    ("a b", "abs(a - b)/(a - b)", [0, 0], "has a jump"),
    ("x y", "abs(x*y)/(x*y)", [0, 0], "has a jump"),
    ("x", "sin(1/x)", [0], "oscillates"),
    ("a", "sin(pi/a)", [0], "oscillates"),
    ("a", "cos(2*pi*log(a)/log(2))", [0], "oscillates"),
    ("a", "sign(sin(1/a))", [0], "no limit"),
    ("x y", "x/y", [0, 0], "pole|direction"),
    ("x y", "x*y/(x**2 + y**2)", [0, 0], "direction"),
    ("a b", "a/(a + b)", [0, 0], "direction"),
    ("a b", "tanh(a/b**2)", [0, 0], "direction"),
    ("a b c", "1 + exp(-a/(b*c)**2)", [0, 0, 0], "direction"),
    ("x a", "exp(-x**2/a)", [0, 0], "path|direction"),
    ("a narrow", "narrow/a", [0, 0], "path|direction"),
    ("a under", "under/a", [0, 0], "path|direction"),
    ("a wide", "wide**2/a", [0, 0], "path"),
    ("x y", "x**2*y/(x**4 + y**2)", [0, 0], "path"),
    ("x y", "x**5*y**2/(x**10 + y**4)", [0, 0], "path"),
    ("x y", "(x + y)**2*(x - y)/((x + y)**4 + (x - y)**2)", [0, 0], "path"),
    ("x y", "y**3/x", [0, 0], "path"),
    ("a b", "b**3/a", [0, 0], "path"),
    ("a b", "b*log(a)", [0, 0], "path"),
    ("x y", "(x**2 + y**2)/(x - y)", [0, 0], "path"),
    ("a b", "1 + a + b**3/(a - 7*sin(b))", [0, 0], "path"),
    ("a b c", "(a**2 + b**2)/(a + b - c/1000)", [0, 0, 0], "path"),
    ("a b c", "c**2/(a + c - b**2)", [0, 0, 0], "path"),
    ("x", "x + saddle(sin(x)**2 + cos(x)**2 - 1, 0)", [1], "direction"),
    # The index of a sum is whole, and so is n. Neither has points nearby.
    ("x n", "Sum(sin(k*x)/k, (k, n, 3))", [1, 0], "division by zero$"),
    ("x n", "sin(n*x)/n", [1, 0], "division by zero$"),
    ("a", "Piecewise((sin(a)/a, a <= 0), (5, True))", [0], "division by zero$"),
    ("x", "sqrt(x)*sin(x + 4)/(x + 4)", [-4], "square root of a negative number$|by zero$"),
    ("x", "sqrt(x)", [-4], "no finite result: square root of a negative number$"),
]  # fmt: skip

MAY_BE_INFINITE = [
    ("a", "1/a", [0], math.inf),
    ("x", "-1/x**2", [0], -math.inf),
    ("a", "log(1/a)", [0], math.inf),
    ("d_deg", "mu", [90], math.inf),
    ("x y", "1/(x**2 + y**2)", [0, 0], math.inf),
    ("x", "sin(x)/x", [0], 1),
    ("x", "1/x", [0], None),
    ("a", "sin(1/a)/a", [0], None),
    ("x y", "(x - y)**2/(x**2 + y**2)**2", [0, 0], None),
]

# The arguments, the formula, the cases in terms of p and q from 1 to 3, and their limits.
LINES = [
    ("a b", "(a - b)/log(a/b)", "p, p", "p"),
    ("x y", "(exp(x) - exp(y))/(x - y)", "p, p", "np.exp(p)"),
    ("x y", "sin(x*y)/x", "0, 10**(90*p)", "10**(90*p)"),
    ("a b", "b + a*log(a/b)", "0, p", "p"),
    ("a b", "exp(-a/b)", "p, 0", "0*p"),
    ("a y", "atan(y/a)", "0, p - 2", "np.sign(p - 2)*np.pi/2"),
    ("a b x", "((a**x + b**x)/2)**(1/x)", "p, q, 0", "np.sqrt(p*q)"),
    ("a n", "a*(1 + a)**n/((1 + a)**n - 1)", "0, np.round(9*p)", "1/np.round(9*p)"),
    ("a b d_deg", "b/mu*(1 - exp(-mu*a/b))", "p, q, 0", "p"),
    ("b d_deg", TUNNEL, "p, 0", "np.exp((p - 1)/2)"),
    ("a b", "silo(a, b) + a", "p, 0", "2*p"),
    ("x y", "Piecewise((sin(x)/x, y <= 2), (5, True))", "0, p", "np.where(p <= 2, 1, 5)"),
]
# Among cases like the first, which has a limit, lies the second, which has none.
INTRUDERS = [
    ("x y", "sin(x)/x + Max(y, 0)/x", [0, -1], [0, 1e-300]),
    ("x a", "abs(x)**a/x", [0, 2], [0, 1]),
    ("x a", "Max(a*abs(x)/x, 1)", [0, 0.5], [0, 2]),
    ("x y a", "abs(x)**a*y/(x**4 + y**2)", [0, 0, 6], [0, 0, 2]),
    ("a y", "1 + a**y/10**40", [0, 1], [0, -1e-3]),
]

CHENG_HU = ("a d_deg ratio", "cheng_hu")
CREEPING = ("a", "1/log(log(1 + 1/a))")
VAST = ("x", "(2 + x/(3*exp(x**5) - 1), 1 - 1/cosh(exp(x))**2)")
TWO_VAST = ("x", "1/(exp(x**5) - exp(x**5 + exp(-x**5)))")
FAINT = ("x y", "(1 - tanh(y), sin(x)/x)")


class Formula:
    def __init__(self, package, name):
        module = importlib.import_module(f"{package}.mp.demo")
        self.package, self.name = package, name
        self.kernel = getattr(module._arrays, name)
        self.twin = getattr(module, name)
        self.routine = getattr(module, f"_compute_{name}")
        self.signature = getattr(module._arrays, f"_SIGNATURE_{name.upper()}")
        self.last_resort = importlib.import_module(f"{package}._runtime.exact.last_resort")
        self.errors = importlib.import_module(f"{package}._runtime.errors")

    def floats(self, *point):
        case = [None if x is None else float(x) for x in point]
        return self.last_resort.as_floats(self.signature, self.routine, case)


@pytest.fixture(scope="module")
def formulas(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    cases = (*LIMITS, *REFUSED, *LINES, *INTRUDERS, CHENG_HU, CREEPING, FAINT, VAST, TWO_VAST)
    keys = [(*case[:2], False) for case in cases]
    keys += [(*case[:2], True) for case in MAY_BE_INFINITE]
    names = {key: f"f{place}" for place, key in enumerate(dict.fromkeys(keys))}
    lines = [
        f"declare({name!r}, [{', '.join(inputs.split())}], {text}, may_be_infinite={infinite})"
        for (inputs, text, infinite), name in names.items()
    ]
    (folder / "demo.py").write_text("\n".join([HEAD, *lines]), "utf-8")
    formwright.generate(folder / "demo.py", folder / "out", package=folder.name)
    sys.path.insert(0, str(folder / "out"))
    yield lambda inputs, text, infinite=False: Formula(folder.name, names[inputs, text, infinite])
    sys.path.remove(str(folder / "out"))


def listed(values):
    return list(values) if isinstance(values, tuple | sp.Tuple) else [values]


def assert_twin_gives(found, wanted):
    for value, right in zip(listed(found), wanted, strict=True):
        assert abs(value - right) <= abs(right) * 2 * mpmath.mp.eps


@pytest.mark.parametrize(("inputs", "text", "point", "limit"), LIMITS)
def test_a_removable_point_gives_the_limit(formulas, inputs, text, point, limit):
    formula = formulas(inputs, text)
    with mpmath.workdps(60):
        wanted = [mpmath.mpf(sp.N(each, 80)) for each in listed(sp.sympify(limit))]
        assert_twin_gives(formula.twin(*point), wanted)
    assert formula.floats(*point) == list(map(float, wanted))


@pytest.mark.parametrize(("inputs", "text", "point", "reason"), REFUSED)
def test_a_point_with_no_limit_is_refused_with_the_reason(formulas, inputs, text, point, reason):
    formula = formulas(inputs, text)
    with pytest.raises(formula.errors.DomainError, match=reason):
        formula.twin(*point)


@pytest.mark.parametrize(("inputs", "text", "point", "limit"), MAY_BE_INFINITE)
def test_a_result_that_may_be_infinite_needs_one_sign(formulas, inputs, text, point, limit):
    formula = formulas(inputs, text, True)
    if limit is None:
        with pytest.raises((ZeroDivisionError, FloatingPointError)):
            formula.floats(*point)
    else:
        assert formula.floats(*point) == [formula.twin(*point)] == [limit]


@pytest.mark.parametrize(
    "point",
    [
        (0, 30, 0.75),
        (2, 0, 1),
        (0, 0, 1),
        (2, 30, Fraction(1, 3)),
        (2, 30, Fraction(2, 3)),
        (0, 30, Fraction(1, 3)),
        (0, 30, Fraction(2, 3)),
    ],
)
def test_cheng_and_hu_as_printed_on_its_singular_lines(formulas, point):
    with mpmath.workdps(30):
        assert_twin_gives(formulas(*CHENG_HU).twin(*point), shaft.coefficients(*point))


@pytest.mark.parametrize(("inputs", "text", "cases", "limits"), LINES)
def test_the_cases_on_a_singular_line_are_worked_together(
    formulas, monkeypatch, inputs, text, cases, limits
):
    formula, asked = formulas(inputs, text), []
    by_twin = formula.last_resort.as_floats
    monkeypatch.setattr(formula.last_resort, "as_floats", lambda *a: asked.append(a) or by_twin(*a))
    p, q = np.random.default_rng(0).uniform(1, 3, (2, 400))
    names = {"np": np, "p": p, "q": q}
    assert formula.kernel(*eval(cases, names)) == pytest.approx(eval(limits, names), 2e-15, 0)
    assert len(asked) <= 2


@pytest.mark.parametrize(("inputs", "text", "usual", "odd"), INTRUDERS)
def test_no_case_gets_a_limit_from_its_neighbours(formulas, inputs, text, usual, odd):
    formula = formulas(inputs, text)
    with pytest.raises(formula.errors.DomainError) as caught:
        formula.kernel(*np.transpose([usual] * 10 + [odd] * 2))
    assert caught.value.index == (10,)


def test_a_default_on_a_singular_line_does_not_stop_the_rewriting():
    names = {}
    exec(HEAD.replace('unguarded="Nothing is to be rewritten."', ""), names)
    inputs = [names[name] for name in ("a", "d_deg")]
    kernel = formwright.lambdify(inputs, names["hoop"](inputs[0], 1, inputs[1]))
    assert kernel(1, 25) == pytest.approx(math.log(2), rel=1e-15)


def test_a_limit_is_right_to_many_digits(formulas):
    with mpmath.workdps(600):
        assert_twin_gives(formulas("x", "(1 + x)**(1/x)").twin(0), [+mpmath.e])


def test_a_limit_too_slow_to_confirm_is_not_guessed(formulas):
    formula = formulas(*CREEPING)
    with pytest.raises(formula.errors.ConvergenceError, match="too slowly"):
        formula.twin(0)


def test_what_the_last_resort_raises_and_rounds(formulas):
    with pytest.raises(ZeroDivisionError, match="pole"):
        formulas("x", "1/x").floats(0)
    with pytest.raises(FloatingPointError, match="beyond the range of a 64-bit float"):
        formulas("x", "1/x").floats(-5e-324)
    assert formulas("x y", "x/y").floats(5e-324, 0.75) == [5e-324]
    assert math.copysign(1, *formulas("x y", "x/y").floats(-5e-324, 4)) == 1
    formula = formulas("a wide", "wide**2/a")
    with pytest.raises(formula.errors.Refusal) as caught:
        formula.floats(2, 3)
    assert (caught.value.value, caught.value.bound) == (3.0, math.sqrt(2))
    assert type(caught.value.bound) is float


WITHOUT_MPMATH = """
import importlib, pkgutil, sys
sys.modules["mpmath"] = sys.modules["sympy"] = None
package, *names = sys.argv[1:]
runtime = importlib.import_module(f"{package}._runtime")
for each in pkgutil.walk_packages(runtime.__path__, f"{runtime.__name__}."):
    importlib.import_module(each.name)
for name in names:
    kernel = getattr(importlib.import_module(f"{package}.demo"), name)
    print(kernel(0), *kernel([0]))
getattr(importlib.import_module(f"{package}.mp.demo"), name)(1)
"""


def test_only_calling_a_twin_needs_mpmath(formulas):
    chosen = [formulas("x", text) for text in ("(1 + x)**(1/x)", SINGULAR_ROOT, SINGULAR_MINIMUM)]
    command = [sys.executable, "-c", WITHOUT_MPMATH, chosen[0].package]
    run = subprocess.run(
        [*command, *(each.name for each in chosen)],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
        check=False,
    )
    wanted = [math.e, math.e, 1, 1, 2, 2]
    assert list(map(float, run.stdout.split())) == pytest.approx(wanted, rel=1e-13)
    assert run.stderr.endswith("mpmath is not installed: pip install mpmath\n")


def test_a_step_too_large_for_its_exponent_can_still_be_divided_by(formulas):
    assert formulas(*VAST).kernel(1e300) == formulas(*VAST).twin(1e300) == (2, 1)
    with pytest.raises(formulas(*TWO_VAST).errors.ConvergenceError, match="too large"):
        formulas(*TWO_VAST).kernel(1e300)


def test_a_result_below_every_float_does_not_hide_a_limit(formulas):
    formula = formulas(*FAINT)
    assert formula.floats(0, 1e6) == [0.0, 1.0]
    with pytest.raises(formula.errors.ConvergenceError) as caught:
        formula.twin(0, 1e6)
    assert not hasattr(caught.value, "_for_floats")
