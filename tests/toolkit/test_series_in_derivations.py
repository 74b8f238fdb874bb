"""A derivation with series in it: its book, its claims, its sheet and its precision check."""

import html
import math

import pytest
from click.testing import CliRunner

import formwright
from formwright.cli.main import main

DERIVATION = """\
from sympy import *
from formwright import *
demo = Module("demo", "A test.")
r = Quantity("r", "a ratio", at_least=-Rational(1, 2), at_most=Rational(1, 2), typical=0.25)
count = Quantity("count", "a count", at_least=0, at_most=9, integer=True, typical=3)
w, n = Quantity("w", "a result"), Symbol("n", integer=True)
geometric = demo.kernel("geometric", "A sum.", [r], {w: Sum(r**n, (n, 0, oo))})
demo.kernel("both", "A product.", [r, count], {w: Product(1 + geometric(r / n), (n, 1, count))})
demo.claim("it has a closed form", Eq(geometric(Rational(1, 3)), Rational(3, 2)))
"""


def generated(folder, text):
    (folder / "demo.py").write_text(text, "utf-8")
    formwright.generate(folder / "demo.py", folder / "out", package=folder.name)
    return folder / "out"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return generated(tmp_path_factory.mktemp("series"), DERIVATION)


def run(out, *words):
    result = CliRunner().invoke(main, [*words, "--library", str(out)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def test_the_book_shows_the_authors_form_and_the_docstring_an_example(out):
    page = (out / "reference/demo.md").read_text("utf-8")
    assert r"\sum_{n=0}^{\infty} r^{n}" in page
    assert r"\prod_{n=1}^{\text{count}}" in page
    assert "1.33333\n" in (out / out.parent.name / "demo.py").read_text("utf-8")


def test_the_sheet_follows_a_product_of_calls_to_a_series(out, tmp_path):
    sheet = tmp_path / "sheet.html"
    printed = run(out, "calc", "demo.both", "r=-0.5", "count=2", "--sheet", str(sheet))
    assert f"{math.prod(1 + 1 / (1 + 0.5 / n) for n in (1, 2)):.6g}" in printed
    assert {"∏", "∑", "∞"} <= set(html.unescape(sheet.read_text("utf-8")))


def test_the_precision_check_passes(out):
    assert "demo.geometric" in run(out, "precision", "demo", "--points", "2", "--jobs", "1")


def test_a_false_claim_about_a_series_stops_generation(tmp_path):
    claim = "demo.claim('it', Eq(Sum(1 / n**2, (n, 1, oo)), Rational('1.6449340668')), exact=False)"
    with pytest.raises(formwright.FormwrightError, match="is false"):
        generated(tmp_path, DERIVATION + claim)
