"""Decimals in a derivation: how they are read, what the book shows, and what a claim says of them."""

import json
import math
import random
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp

import formwright
from formwright import FormwrightError
from formwright.expressions.decimals import reading_of

PIPE = """
import math
pipe = Module("pipe", "A pipe.")
Re = Quantity("Re", "Reynolds number", at_least=4000, at_most=1e8, typical=1e5)
rr = Quantity("rr", "roughness", at_least=0, at_most=0.05, typical=1e-4)
x = Quantity("x", "an input", at_least=0.1, typical=2 / 3)
y = Quantity("y", "an input", at_most=0.4 * x, slack=1e-12, typical=0.1)
f, r, s = (Quantity(name, "a result") for name in "frs")
colebrook = Eq(1 / sqrt(f), -2 * log(rr / 3.7 + 2.51 / (Re * sqrt(f)), 10))
pipe.step("Colebrook", "As printed.", colebrook, (r, 0.3), (s, sqrt(2).evalf(6)))
friction = pipe.kernel(
    "friction", "Colebrook.", [Re, rr], {f: root(colebrook, f, between=(0.001, 0.1), start=0.02)}
)
pipe.kernel(
    "folded", "Folded.", [x, y],
    {r: 1.1 * x / 3.7 + (1 - 0.99) * y + x ** (2 / 3) + sin(rad(22.5)), s: math.pi * x**1.852},
    defaults={y: 0.3 * x},
    requires=[Requirement(x, x <= 7.7, "at most 7.7")],
    accuracy=Accuracy(scale={r: 0.5 * x}, singular=(x - 0.7,)),
)
table = pipe.kernel(
    "table", "A table.", [x],
    {r: regimes({"low": (x <= 0.1, 1), "mid": (x < 0.3, named("k", 2.0)), "top": (x <= 1.1, 3)})},
)
pipe.kernel("smooth", "A call.", [x], {f: friction(1e5, 1e-4 * x)})
pipe.claim("The table is read as typed.", Implies(x > 0.1, table(x) >= 2), over={x: (0.1, 1.1)})
pipe.claim("Exact roots.", Eq(algebraic_root(r**2 - 0.09, r, (0.1, 0.5)), Rational(3, 10)))
"""


@pytest.fixture(scope="module")
def pipe(tmp_path_factory):
    folder = tmp_path_factory.mktemp("decimals")
    (folder / "pipe.py").write_text(f"from sympy import *\nfrom formwright import *{PIPE}", "utf-8")
    formwright.generate(folder / "pipe.py", folder, package="typed_pipe")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield __import__("typed_pipe")


@pytest.mark.parametrize(
    ("number", "meant", "kind"),
    [
        (1e8, "100000000", "typed"),
        (0.1 + 0.2, "3/10", "recovered"),
        (1.1 / 3.7, "11/37", "recovered"),
        (1 / 9.80665, Fraction(10**5, 980665), "recovered"),
        (1 - 0.9999, "1/10000", "recovered"),
        (273.25 - 273.15, "1/10", "recovered"),
        (1.23456789012345, "1.23456789012345", "long"),
        (math.pi, math.pi, "binary"),
        (float(np.float32(0.1)), float(np.float32(0.1)), "binary"),
        (1 + 2**-40, 1 + 2**-40, "binary"),
    ],
)
def test_readings(number, meant, kind):
    reading = reading_of(sp.Float(number))
    assert (reading.value, reading.kind) == (sp.Rational(Fraction(meant)), kind)


def test_products_are_recovered_and_arbitrary_floats_are_not_moved():
    draw = random.Random(0)
    for _ in range(300):
        a, b = (f"{draw.uniform(0.1, 99):.4g}" for _ in range(2))
        assert reading_of(sp.Float(float(a) * float(b))).value == sp.Rational(a) * sp.Rational(b)
        number = draw.lognormvariate(0, 20)
        assert float(reading_of(sp.Float(number)).value) == pytest.approx(number, rel=5e-16, abs=0)


def test_the_twin_computes_with_the_decimals(pipe):
    with mpmath.workdps(40):
        d = mpmath.mpf

        def colebrook(f):
            return f**-0.5 + 2 * mpmath.log10(d("1e-4") / d("3.7") + d("2.51") / (10**5 * f**0.5))

        expected = mpmath.findroot(colebrook, d("0.0185"))
        assert abs(pipe.mp.pipe.friction("1e5", "1e-4") / expected - 1) < 1e-38
        assert abs(pipe.mp.pipe.smooth(1) / expected - 1) < 1e-38
        folded = d("1.1") / d("3.7") + d("0.003") + 1 + mpmath.sin(mpmath.pi / 8)
        assert abs(pipe.mp.pipe.folded(1).r - folded) < 1e-38
        assert pipe.mp.pipe.folded(1).s == math.pi
    assert pipe.pipe.friction(1e5, 1e-4) == pytest.approx(float(expected), rel=1e-13, abs=0)


def test_the_float_and_the_decimal_are_both_at_an_end_or_on_a_border(pipe):
    assert pipe.pipe.friction(1e8, 0.05) == pytest.approx(float(pipe.mp.pipe.friction(1e8, "0.05")))
    assert pipe.pipe.folded(7.7).s == pytest.approx(float(pipe.mp.pipe.folded("7.7").s))
    borders = [0.1, 0.3, 1.1]
    assert pipe.pipe.table(borders).tolist() == list(map(pipe.pipe.table, borders)) == [1, 3, 3]
    assert [pipe.mp.pipe.table(str(each)) for each in borders] == [1, 3, 3]
    assert pipe.pipe.table([np.nextafter(0.1, 1), np.nextafter(0.3, 0)]).tolist() == [2, 2]
    with pytest.raises(pipe.DomainError, match=r"at least 0 and at most 0\.05"):
        pipe.pipe.friction(1e5, np.nextafter(0.05, 1))
    with pytest.raises(pipe.DomainError, match=r"x = 1\.2, but it must be where a branch"):
        pipe.pipe.table(1.2)


def test_the_book_shows_decimals_and_lists_what_was_not_one(pipe):
    package = Path(pipe.__file__).parent
    page = (package.parent / "reference" / "pipe.md").read_text("utf-8")
    assert page.count(r"\frac{\text{rr}}{3.7} + \frac{2.51}{") >= 2
    assert "x^{1.852}" in page
    assert "s = 1.41421\n" in page
    listed = [
        line for line in page.split("## Numbers")[1].split("##")[0].splitlines() if "|" in line
    ]
    assert sorted(listed[2:]) == [
        "| 0.010000000000000009 | 0.01 |",
        "| 0.27027027027027023 | 1/3.7 |",
        "| 0.29729729729729726 | 11/37 |",
        "| 0.6666666666666666 | 2/3 |",
        "| 3.141592653589793 | its exact binary value |",
    ]
    assert "rr/3.7" in pipe.pipe.friction.__doc__
    record = json.loads((package / "_metadata" / "pipe.json").read_text("utf-8"))
    assert "{3.7}" in json.dumps(record["kernels"]["friction"]["working"])


def claiming(derivation, tmp_path, statement):
    lines = []
    text = f"""
        x, demo = Quantity("x", "an input", above=0), Module("demo", "A test.")
        demo.kernel("run", "A test.", [x], {{Quantity("r", "a result"): x}})
        paper = Paper("paper", "A paper.")
        {statement}
    """
    formwright.generate(derivation(text), tmp_path / "out", package="claimed", report=lines.append)
    return [line for line in lines if line.startswith("warning")]


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("Eq(0.1 * x + 0.2 * x, 0.3 * x)", "takes 0.30000000000000004 as 0.3"),
        ("Eq(x + 1e-20 + 1.0, x + 1.0)", "had folded 1e-20"),
        ("sqrt(2.0) * x > sqrt(2) * x", "takes 1.4142135623730951 as its exact binary value"),
        ("0.3 * x < 0.5 * x", None),
    ],
)
def test_a_proof_says_what_it_made_of_a_rounded_number(derivation, tmp_path, condition, words):
    warnings = claiming(derivation, tmp_path, f"demo.claim('It holds.', {condition})")
    assert [words in each for each in warnings] == [True] * bool(words)
    assert (words or "decimals") in (tmp_path / "out" / "reference" / "demo.md").read_text("utf-8")


def test_so_does_a_refutation(derivation, tmp_path):
    with pytest.raises(FormwrightError, match=r"is false.*takes 1\.414\d+ as its exact binary"):
        claiming(derivation, tmp_path, "demo.claim('It holds.', Eq(sqrt(2.0) * x, sqrt(2) * x))")


def test_so_does_a_paper(derivation, tmp_path):
    claiming(derivation, tmp_path, "paper.equation('1', x / 3.7, 10 * x / 37)")
    (entry,) = json.loads((tmp_path / "out/claimed/_audit/paper.json").read_bytes())["entries"]
    assert entry["status"] == "confirmed"
    assert "0.27027027027027023 as 1/3.7" in entry["note"]
