"""Formulas that are very long or very deep, or that have a long exponent."""

import math
import subprocess
import sys
from fractions import Fraction
from functools import reduce

import mpmath
import pytest
import sympy as sp

from formwright import FormwrightError, generate, lambdify, load
from formwright.runtime.arrays.ladder import Ladder
from formwright.stabilise.graph import Graph, post_order

x, y = sp.symbols("x y")
OPENING = """\
from sympy import *
from formwright import Module, Quantity
u, v = Quantity("u", "u", above=0), Quantity("v", "v", above=0)
result = Quantity("result", "result")
m = Module("big", "Big.")
"""


def close(value):
    return pytest.approx(float(value), rel=1e-13, abs=0)


def derivation(folder, text):
    (folder / "big.py").write_text(OPENING + text)
    return folder / "big.py"


def agrees(f, point, expected):
    return [f(point), f([point])[0], float(f.mp(point))] == [close(expected)] * 3


def test_a_typed_sum_of_2000_terms_is_read_and_still_watched(tmp_path):
    terms = "".join(f" {'+-'[k % 2]} u**{k}" for k in range(2, 2001))
    whole = " - ".join(["1"] * 100)
    text = f"""
assert type({whole}) is int and {whole} == -98 and {whole} - 0.5 == -98.5
assert ({" + ".join(["[1]"] * 100)}) == [1] * 100
m.claim("It is positive.", u > 0)
m.kernel("f", "F.", [u], {{result: 6 * u / 2{terms}}})
"""
    module = load("big", derivation(tmp_path, text))
    (u,), (found,) = module.kernels["f"].inputs, module.kernels["f"].outputs.values()
    assert found == sp.Add(3 * u, *((-u) ** k for k in range(2, 2001)))
    assert module.claims[0].conditions[0].is_Relational


def test_a_long_sum_goes_by_halves():
    terms = [sp.Rational((-1) ** (k // 3), k + 1) * x**k for k in range(600)]
    exact = sum(Fraction((-1) ** (k // 3), k + 1) * Fraction(0.99) ** k for k in range(600))
    assert agrees(lambdify(x, sp.Add(*terms)), 0.99, exact)
    # A running sum that starts from the 1 loses all the rest, and they come to 3e-14.
    symbols = sp.symbols("a100:400", positive=True)
    total = lambdify(symbols, sp.Add(*symbols))(1, *[1e-16] * 299)
    assert abs(total - (1 + 299e-16)) < 4e-15


def test_a_chain_of_terms_may_be_longer_than_the_stack():
    graph = Graph()
    chain = [graph.number(1)]
    for _ in range(5000):
        chain.append(graph.term("*", chain[-1], chain[-1]))
    assert list(post_order([chain[-1], chain[0]], lambda term: term.args)) == chain


@pytest.mark.parametrize(
    ("step", "count"),
    [
        (lambda v, k, x: v * x + k, 300),
        (lambda v, k, x: 1 / (k + x * v), 12),
        (lambda v, k, x: 2 * v * (1 - v), 40),
    ],
    ids=["Horner", "continued fraction", "doubling"],
)
def test_recurrences(step, count):
    def run(x):
        return reduce(lambda v, k: step(v, k, x), range(1, count), x)

    with mpmath.workdps(50):
        expected = run(mpmath.mpf(0.001))
    assert agrees(lambdify(x, run(x), {x: (0, 1)}), 0.001, expected)


def test_long_products_extremes_and_branches():
    numbers = range(1, 200)
    product = lambdify(x, sp.Mul(*(1 + x / k**2 for k in numbers)))
    assert agrees(product, 2, math.prod(1 + Fraction(2, k**2) for k in numbers))
    highest = sp.Max(*(k * x - k**2 for k in numbers), evaluate=False)
    assert agrees(lambdify(x, highest), 50, 625)
    steps = sp.Piecewise(*((k * x, x < k) for k in numbers), (0, True))
    assert agrees(lambdify(x, steps), 150.5, 151 * 150.5)
    spans = sp.Piecewise(*((k * x, x**2 < k * x) for k in numbers), (0, True))
    assert agrees(lambdify(x, spans), 150.5, 151 * 150.5)


def test_constants_may_lie_beyond_the_floats():
    series = sp.Add(*((-x) ** k / sp.factorial(k) for k in range(200)))
    assert agrees(lambdify(x, series), 21.0, math.exp(-21))
    far = lambdify(x, sp.Piecewise((x * 10**400, x < 1), (x, x < 2), (x * sp.exp(-800), True)))
    assert agrees(far, 1e-300, 1e100) and agrees(far, 1.5, 1.5)
    assert agrees(far, 1e300, 1e300 * math.exp(-400) * math.exp(-400))


@pytest.mark.parametrize("exponent", [(657, 125), (-18, 5), (10**30 + 1, 3 * 10**30 + 1)])
def test_a_high_power_of_an_odd_root_stays_among_the_floats(exponent, monkeypatch):
    f = lambdify(x, x ** sp.Rational(*exponent))
    monkeypatch.setattr(Ladder, "_enclosed_widely", None)
    assert agrees(f, -7.0, (-1) ** exponent[0] * 7 ** (exponent[0] / exponent[1]))


def test_what_is_too_deep_is_refused_and_sympy_is_left_as_it_was(tmp_path):
    before = sys.getrecursionlimit(), sp.Integer._eval_power
    with pytest.raises(FormwrightError, match="nested 2601 operations deep"):
        lambdify(x, reduce(lambda v, _: v * x + 1, range(1300), y))
    with pytest.raises(FormwrightError, match="more than 120 deep"):
        lambdify([x, y], sp.Piecewise(*((k, x < sp.log(k + y)) for k in range(130)), (0, True)))
    with pytest.raises(FormwrightError, match=r"big\.py:6: .* calls itself without end"):
        generate(derivation(tmp_path, "def f(): f()\nf()"), tmp_path / "out")
    assert (sys.getrecursionlimit(), sp.Integer._eval_power) == before


def test_long_exponents_and_a_recurrence_reach_the_book(tmp_path):
    text = """
power = u * ((u + 40) / u) ** Rational("0.06943184420297371")
m.kernel("f", "F.", [u], {result: exp(-power - 1 / (4 * power)) / 3})
m.kernel("g", "G.", [u], {result: (40 * u) ** Rational("0.76943184420297371")})
m.kernel("h", "H.", [u], {result: 3 * exp(-((u + 1) ** 10**12)) / u})
value = u
for _ in range(40):
    value = (value + 2 / value) / 2
m.kernel("heron", "Heron's method.", [u], {result: value})
"""
    script = (
        "import sys, formwright; formwright.generate(sys.argv[1], '.', package='made')\n"
        "from made import big; print(big.f(1), big.g(1), big.heron(1))"
    )
    command = [sys.executable, "-c", script, derivation(tmp_path, text)]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True, timeout=120)
    expected = [0.075326452051800456, 40**0.76943184420297371, 2**0.5]
    assert list(map(float, run.stdout.split())) == list(map(close, expected))
    assert "6943184420297371" in (tmp_path / "reference/big.md").read_text("utf-8")
