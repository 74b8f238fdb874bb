"""A package that is generated anew while it is in use, within the same second."""

import importlib
import os
import sys

import pytest

from formwright import generate

DERIVATION = """\
from sympy import log
from formwright import Accuracy, Module, Quantity
x, r = Quantity("x", "x", above=0), Quantity("r", "r")
plain = Accuracy(unguarded="it cannot cancel")
inner, outer = Module("inner", "Inner."), Module("outer", "Outer.")
gap = inner.kernel("gap", "Gap.", [x], {{r: {factor} * (x**x - 4) / (x - 2) / (4 + 4 * log(2))}})
line = inner.kernel("line", "Line.", [x], {{r: {factor} * x}}, accuracy=plain)
outer.kernel("gap", "Gap.", [x], {{r: 2 * gap(x) / x}})
outer.kernel("line", "Line.", [x], {{r: line(x) / x}}, accuracy=plain)
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Each edition's files have the same size and time, so cached bytecode would look fresh."""

    def write(factor):
        (tmp_path / "pair.py").write_text(DERIVATION.format(factor=factor))
        generate(tmp_path / "pair.py", tmp_path / "out", package="renewed")
        for file in (tmp_path / "out").rglob("*.py"):
            os.utime(file, (1e9 + factor / 10,) * 2)

    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    write(3)
    monkeypatch.syspath_prepend(tmp_path / "out")
    yield write
    for name in [name for name in sys.modules if name.split(".")[0] == "renewed"]:
        del sys.modules[name]


def factors(outer):
    """From floats, arrays, wide numbers, the last resort and the twin."""
    twin = importlib.import_module("renewed.mp.outer")
    doubtful = outer.gap([2 + 1e-9] * 100 + [2])
    return [outer.line(2.0), outer.line([2])[0], doubtful[0], doubtful[-1], float(twin.line(2))]


def test_every_path_follows_a_change_in_a_called_module(write):
    outer = importlib.import_module("renewed.outer")
    assert factors(outer) == pytest.approx([3] * 5)
    write(5)
    assert factors(importlib.reload(outer)) == pytest.approx([5] * 5)


def test_a_first_import_does_not_call_an_earlier_edition(write):
    inner = importlib.import_module("renewed.inner")
    assert inner.gap(2) == pytest.approx(3)
    write(5)
    assert factors(importlib.import_module("renewed.outer")) == pytest.approx([5] * 5)
    assert inner.gap(2) == pytest.approx(5)
