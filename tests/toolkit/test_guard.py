"""The running error bound, held against Arb with the higher precisions out of the way."""

import importlib
import math
import random
import sys

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import arb, ctx

import formulas
from formwright import Accuracy, FormwrightError, Module, Quantity, generate, lambdify
from formwright.blocks import elliptic
from formwright.emit.interface import Interface
from formwright.emit.package import module_code
from formwright.expressions.values import evaluate
from formwright.notebook.memory import PACKAGE, Package
from formwright.stabilise.account import Account
from formwright.stabilise.rewrite.revising import Change

SCOPE = formulas.sympy_scope() | {"elliptic": elliptic}


class NoProse:
    def __getattr__(self, name):
        return lambda *_: ""


def routines(expression):
    """``f`` has a budget that no float meets, so it gives its bound. ``g`` has the usual one."""
    module, inputs = Module("m", "A test."), [SCOPE[name] for name in formulas.NAMES]
    outputs = {Quantity("r", "a result"): expression}
    module.kernel("f", "F.", inputs, outputs, accuracy=Accuracy(1e-30, peak_over=SCOPE["w"]))
    module.kernel("g", "G.", inputs, outputs)
    interfaces = [Interface(kernel) for kernel in module.kernels.values()]
    return Package(module_code(PACKAGE, module, interfaces, NoProse())[0]).module(f"{PACKAGE}.m")


def judged(code, case, exact):
    """Assert all that floats claim of one case, and say whether they were sure of it."""
    try:
        with np.errstate(all="raise"):
            bounded = code._compute_f(*map(np.float64, case))
            usual = code._compute_g(*(np.array([value, value]) for value in case))
    except ArithmeticError:
        return False
    value, _, bound = bounded if isinstance(bounded, tuple) else (bounded, True, 0.0)
    usual, is_sure = (
        np.ravel(x)[0] for x in (usual if isinstance(usual, tuple) else (usual, True))
    )
    with ctx.workprec(300):
        assert bound == math.inf or not abs(float(value) - exact) > float(bound), case
        for accepted in (float(usual) if is_sure else None, code._floats.g(*case)):
            assert accepted is None or not abs(accepted - exact) > 1e-13 * abs(exact), case
    return bool(is_sure)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_holds_on_random_formulas(seed):
    chance, outcomes = random.Random(seed), []
    for number in range(25):
        text = formulas.formula(chance, chance.choice([1, 2, 3]))
        try:
            code = routines(eval(text, SCOPE))
        except (FormwrightError, TypeError, ValueError):  # a constant part has no real value
            continue
        for case in formulas.cases(number, 30):
            if (exact := formulas.reference(text, case)) is not None:
                outcomes.append(judged(code, case, exact))
    assert len(outcomes) > 300
    assert 0.8 < np.mean(outcomes) < 1


FUNCTIONS = [
    *formulas.FUNCTIONS,
    "cbrt",
    *["expm1_ratio", "log1p_ratio", "complete_c", "complete_d", "complete_k_rise"],
    "elliptic._complete_b",
    "elliptic._slope_of_d",
]
STEPS = [
    *(f"{name}({{0}})" for name in FUNCTIONS),
    "exp({0}) - 1",
    "log(1 + {0})",
    "exp_tail({0}, 2)",
    "exp_tail({0}, 8)",
    "exp({0})*expm1_ratio({0})",
    "({0})**R(1, 5)",
    "p**({0})",
    "incomplete_f(w, {0})",
    "incomplete_d(3*w/2, {0})",
    "quartic_response(2, {0}, 1 - 5*w, w)",
    "quartic_response(5, w, {0}, y)",
]


@pytest.mark.parametrize("step", STEPS)
def test_each_function_stays_within_its_bound_on_exact_and_on_rounded_arguments(step):
    chance, judged_count = random.Random(step), 0
    for argument in ("x", "named('a', (x + y)/3 - y/3)"):
        expression = eval(step.format(argument), SCOPE)
        code = routines(expression)
        for _ in range(25):
            size = chance.choice(
                [chance.random(), 1 - chance.random() ** 9, 10 ** chance.uniform(-6, 2)]
            )
            x = size * chance.choice([1, 1, 3, -1])
            case = (
                x,
                x * 10 ** chance.uniform(-1, 3),
                10 ** chance.uniform(-2, 2),
                chance.random(),
            )
            point = dict(zip(formulas.NAMES, map(sp.Rational, case), strict=True))
            try:
                exact = evaluate(expression, point, 40)
            except (ArithmeticError, ValueError):
                continue
            with ctx.workprec(300):
                judged_count += judged(code, case, arb(str(sp.N(exact, 40))) * arb(1, 1e-35))
    assert judged_count >= 5


def _root(equation, start):
    return lambda x, p: mpmath.findroot(lambda t: equation(t, x, p), start(x, p))


LOOPS = {
    "root(1 - t*cot(t) - p/(p + 1), t, between=(R(1, 10**12), 2))": _root(
        lambda t, x, p: (1 - t * mpmath.cot(t)) * (p + 1) / p - 1,
        lambda x, p: (mpmath.sqrt(2 * p / (p + 1)), mpmath.sqrt(2.1 * p / (p + 1))),
    ),
    "root(t**2 - 1 - p, t, between=(0, 10**7)) - 1": lambda x, p: mpmath.sqrt(1 + p) - 1,
    "Sum((-p)**k/(k + 1), (k, 0, 12)) - 1": lambda x, p: sum(
        (-p) ** k / (k + 1) for k in range(1, 13)
    ),
    "Sum(exp(-k**2*p), (k, 1, 30))": lambda x, p: sum(mpmath.exp(-k * k * p) for k in range(1, 31)),
    "minimum((t - 1/(1 + p))**2 + (u + t)**2 + 1, {t: (-2, 2), u: (-2, 2)}).at[0] - 1": (
        lambda x, p: -p / (1 + p)
    ),
}


@pytest.mark.parametrize("text", LOOPS)
@pytest.mark.parametrize("as_written", [True, False])
def test_the_bound_holds_through_roots_sums_and_minima(text, as_written, monkeypatch):
    if as_written:
        monkeypatch.setattr("formwright.stabilise.rewrite.bodies._MOST_LOOPS", 0)
    code, outcomes = routines(eval(text, SCOPE)), set()
    for p in np.geomspace(1e-13, 400, 40).tolist():
        with mpmath.workdps(80), ctx.workprec(300):
            exact = arb(str(LOOPS[text](0, mpmath.mpf(p))))
        outcomes.add(judged(code, (1.0, 1.0, p, 0.5), exact))
    assert outcomes == {True, False} if as_written else True in outcomes


@pytest.mark.parametrize(
    "text",
    [
        "p*exp(-w*p)*sin(x)",
        "sqrt(x**2 + y**2)/p",
        "(x - y)/(1 + exp(x))",
        "p**R(185, 100)*w",
        "(3 - w**2/2)/(1 + w)",
        "Piecewise((x*y, x > y), (Abs(x - y), True))",
    ],
)
def test_what_cannot_lose_digits_has_no_guard(text):
    assert not isinstance(routines(eval(text, SCOPE))._compute_g(0.5, 0.25, 2.0, 0.5), tuple)


def test_a_condition_is_decided_as_it_is_for_the_exact_values():
    x, y = sp.symbols("x y", real=True)
    f = lambdify([x, y], [sp.Piecewise((1, sp.cos(x) < y), (2, True)), sp.sign(x * x + y - 1)])
    assert f(1e-9, 1.0) == [1, 1]
    assert [each.tolist() for each in f([0, 1e-9, 1e-200], 1.0)] == [[2, 1, 1], [0, 1, 1]]


def test_what_is_clipped_away_raises_no_doubt():
    code = routines(eval("Max(0, x*y - p)", SCOPE))
    assert code._compute_g(1.0, 0.1, 5.0, 0.5) == (0, True)
    assert not code._compute_g(3.0, 0.1, 0.3, 0.5)[1]


def test_the_rounding_of_an_argument_is_followed_into_a_called_kernel(build):
    package = build("""
        x = Quantity("x", "an input", above=0)
        demo = Module("demo", "A test.")
        inner = demo.kernel("inner", "Exact at exact inputs.", [x], {Quantity("r", "r"): x - 1})
        demo.kernel("outer", "Its caller.", [x], {Quantity("r", "r"): inner(exp(x))})
    """)
    assert package.demo.outer(1e-12) == pytest.approx(math.expm1(1e-12), rel=1e-13, abs=0)
    np.testing.assert_allclose(package.demo.outer([1e-30, 1]), np.expm1([1e-30, 1]), rtol=1e-13)


DECLARED = """
    x, y = Quantity("x", "a place", at_least=0, at_most=1), Quantity("y", "an input", above=0)
    r, demo = Quantity("r", "a result"), Module("demo", "A test.")
    for name, accuracy in dict(
        strict=Accuracy(),
        scaled=Accuracy(scale={r: y}),
        peaked=Accuracy(peak_over=x),
        wider=Accuracy(1e-6, "a test"),
        waived=Accuracy(unguarded="a test"),
    ).items():
        demo.kernel(name, "A test.", [x, y], {r: named("a", x*y) - y/3}, accuracy=accuracy)
"""


def test_a_declared_accuracy_spares_the_higher_precisions(build, monkeypatch):
    demo = build(DECLARED).demo
    third = [1 / 3 + 1e-8, 0.9]
    exact = [float((sp.Rational(x) - sp.Rational(1, 3)) * sp.Rational(0.7)) for x in third]
    np.testing.assert_allclose(demo.strict(third, 0.7), exact, rtol=1e-13)
    for rung in ("wide.driver", "exact.last_resort"):
        monkeypatch.setitem(sys.modules, f"{demo.__package__}._runtime.{rung}", None)
    for name in ("scaled", "peaked", "wider", "waived"):
        np.testing.assert_allclose(getattr(demo, name)(third, 0.7), exact, atol=1e-15)


def test_generation_reports_each_kernel_and_the_book_has_the_detail(derivation, tmp_path):
    folder = derivation("""
        p, q = (Quantity(name, "an input", above=0, typical=len(name)) for name in ("p", "qq"))
        r, demo = Quantity("r", "a result"), Module("demo", "A test.")
        demo.kernel("safe", "A test.", [p, q], {r: p*q})
        demo.kernel("rewritten", "A test.", [p, q], {r: sqrt(p + 1) - sqrt(p)})
        demo.kernel("guarded", "A test.", [p, q], {r: sin(p) - q})
        demo.kernel("waived", "A test.", [p, q], {r: sin(p) - q}, accuracy=Accuracy(unguarded="I <say> so"))
    """)
    lines = []
    generate(folder, tmp_path / "out", package="told", report=lines.append)
    said = dict(
        line.removeprefix("stabilise demo.").split(": ", 1)
        for line in lines
        if "stabilise" in line[:9]
    )
    assert said.pop("rewritten").startswith("rewrote (")
    assert said == {
        "safe": "as written; needs no guard",
        "guarded": "as written; guards 1 sum",
        "waived": "as written, with no guard, at its author's word",
    }
    book = (tmp_path / "out/reference/demo.md").read_text("utf-8")
    assert "- sum: $`- \\text{qq} + \\sin{\\left(p \\right)}`$" in book
    assert "| rule | part | is computed as |" in book
    assert "not guarded: I &lt;say&gt; so." in book


def test_a_reloaded_module_uses_its_new_formula_on_every_path(derivation, tmp_path, monkeypatch):
    def write(factor):
        text = f"""
            x, y = Quantity("x", "an input"), Quantity("y", "another")
            demo = Module("demo", "A test.")
            demo.kernel("f", "F.", [x, y], {{Quantity("r", "r"): {factor}*(sin(x) - y)}})
        """
        generate(derivation(text), tmp_path / "out", package="reloaded")

    def paths():
        twin = importlib.import_module("reloaded.mp.demo")
        doubtful = demo.f(3.0, math.sin(3)) / float(sp.N(sp.sin(3) - sp.Rational(math.sin(3))))
        return [demo.f(0.0, -1.0), demo.f([0], -1)[0], float(twin.f(0, -1)), doubtful]

    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    write(2)
    monkeypatch.syspath_prepend(tmp_path / "out")
    demo = importlib.import_module("reloaded.demo")
    write(3)
    with pytest.raises(ImportError, match=r"reloaded\.demo was generated anew while in use"):
        demo.f(3.0, math.sin(3))
    for factor in (3, 4):
        write(factor)
        importlib.reload(demo)
        assert paths() == pytest.approx([factor] * 4)


def test_a_check_that_cancels_lets_in_nothing_far_outside_it(build):
    demo = build("""
        p, q = (Quantity(name, "an input", above=0, typical=n) for name, n in (("p", 2), ("q", 1)))
        demo, r = Module("demo", "A test."), Quantity("r", "a result")
        rule = Requirement(p, (p - q) / log(p / q) < 18, "of a mean under 18")
        inner = demo.kernel("inner", "A test.", [p, q], {r: p * q}, requires=[rule])
        demo.kernel("outer", "A test.", [p, q], {r: 2 * inner(p, q)}, accuracy=Accuracy(scale={r: 3}))
    """).demo
    for run in (demo.inner, demo.outer):
        assert run(math.nextafter(17, 18), 17) / run(1, 2) == pytest.approx(17**2 / 2)
        for given in (math.nextafter(20, 21), [1] * 9 + [math.nextafter(20, 21)] * 9):
            with pytest.raises(ValueError, match="of a mean under 18"):
                run(given, 20)  # floats make it 16


def test_the_report_names_a_rule_once_however_many_changes_use_it():
    changes = tuple(Change(rule, None, None) for rule in ("conjugate", "half angle, conjugate"))
    said = str(Account(changes, (), False, ""))
    assert said == "rewrote (conjugate, half angle); needs no guard"
