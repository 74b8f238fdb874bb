"""A package carries the part of the runtime that it needs, and that part is whole."""

import importlib
import math
from pathlib import Path

import pytest

from catalogue import ROOT

DERIVATION = """
from sympy import *
from formwright import *
m, x = Module("demo", "A test."), Quantity("x", "any", above=0)
t, u, k = Symbol("t", real=True), Symbol("u", real=True), Symbol("k", integer=True)
m.kernel("f", "A test.", [x], {{Quantity("y", "any"): {}}})
"""


@pytest.mark.parametrize(
    ("formula", "value", "slope"),
    [
        ("x**2", 4, 4),
        ("erf(x)", math.erf(2), 2 / math.sqrt(math.pi) / math.exp(4)),
        ("Product(x + k, (k, 0, 2))", 24, 26),
        ("Integral(t**x, (t, 0, 1))", 1 / 3, -1 / 9),
        ("Sum((1 + x) ** -k, (k, 1, oo))", 1 / 2, -1 / 4),
        ("root([t + u - x, t - 3 * u], [t, u], between=[(0, oo), (0, oo)])[0]", 3 / 2, 3 / 4),
        ("minimum(t**2 - x * t, {t: (-oo, oo)}).value", -1, -1),
        ("recurrence(u * x, u, 1, (k, 1, 3))", 8, 12),
        ("x * floor(x / 3 + 1)", 2, 1),
    ],
)
def test_each_feature_alone(package_of, formula, value, slope):
    package = package_of(DERIVATION.format(formula))
    folder = Path(package.__file__).parent
    for file in (folder / "_runtime").rglob("*.py"):
        parts = file.relative_to(folder.parent).with_suffix("").parts
        importlib.import_module(".".join(parts).removesuffix(".__init__"))
    assert (folder / "_runtime/special").exists() == ("erf" in formula)
    assert (folder / "_runtime/quadrature").exists() == ("Integral" in formula)
    assert float(package.mp.demo.f(2)) == pytest.approx(value, rel=1e-13)
    for case in (2.0, [2.0] * 8):
        assert package.demo.f(case) == pytest.approx(value, rel=1e-13)
        assert package.gradient(package.demo.f)(case)["x"] == pytest.approx(slope, rel=1e-10)


def test_geoforms_holds_nothing_that_imports_scipy():
    files = (ROOT / "generated/geoforms").rglob("*.py")
    assert [file for file in files if "scipy" in file.read_text("utf-8")] == []
