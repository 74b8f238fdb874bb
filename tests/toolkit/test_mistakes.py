"""A mistake in a derivation names the user's file and line, with no traceback."""

import pytest
from click.testing import CliRunner

from formwright.cli.main import main

OPENING = """\
span = Quantity("span", "span", "length", above=0)
load = Quantity("load", "load", "force/length")
moment = Quantity("moment", "moment", "force*length")
y = Symbol("y")
beam = Module("beam", "A beam.")
good = beam.kernel("good", "Good.", [span, load], {moment: load * span**2 / 8})
"""


def kernel(formula, extra=""):
    return f'beam.kernel("bad", "Bad.", [span, load], {{moment: {formula}}}{extra})'


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (kernel("load * span**2 * y"), "undeclared symbol y"),
        (kernel("load * span"), "declared as force*length, but its formula is force"),
        (kernel("load * span**2 + load"), "dimensions clash"),
        (kernel("load * span**2 * exp(span)"), "needs a pure number"),
        (kernel("Piecewise((load * span**2, span > 3), (0, True))"), "dimensions clash"),
        (kernel("good(load, span)"), "takes span as length"),
        (kernel("Piecewise((load * span**2, load < 0))"), "typical inputs"),
        (kernel("load * root(y**2 - span**4, y)"), "needs a bracket"),
        (kernel("load * root(y - 3*span**2, y, between=(0, span**2))"), "does not change sign"),
        (
            kernel("load * span**2 * mathieuc(1, 2, load / Abs(load))"),
            "mathieuc cannot be generated",
        ),
        (kernel("load * span**2 * I"), "is complex as it is written"),
        (kernel("Symbol('load', positive=True) * span**2"), "takes load as positive"),
        (kernel("load * span**2", ", defaults={span: 1}"), "last inputs"),
        (kernel("load * span**2", ", accuracy=Accuracy(1e-6)"), "without giving a reason"),
        ('beam.kernel("bad", "Bad.", [y], {moment: y})', "input y is undeclared"),
        ('beam.kernel("good", "Again.", [span], {span: span})', "already has a kernel"),
        ('beam.kernel("np", "Bad.", [span], {span: span})', "cannot be called np"),
        ('beam.claim("twice", Eq(span + span, span))', '"twice" is false'),
        ('Quantity("phi", "friction", "angle")', "end in _deg"),
        ('Quantity("w", "weight", "kN/m")', "cannot read the dimension"),
        ('Quantity("unit weight", "weight")', "cannot name a quantity"),
        ('beam.step("Moment", "Words.", "M = w L^2 / 8")', "a step shows SymPy expressions"),
        (kernel("Integral(load * y, y)"), "needs both its limits"),
        ("spam + 1", "NameError"),
        ("1 +", "SyntaxError"),
    ],
)
def test_mistake(derivation, tmp_path, line, words):
    folder = derivation(OPENING + line, name="beam")
    out = tmp_path / "out"
    result = CliRunner().invoke(main, ["generate", str(folder), "--out", str(out)])
    assert result.exit_code == 1
    assert "beam.py:8: " in result.stderr
    assert words in result.stderr
    assert not out.exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere"], "neither a folder"),
        (["."], "declares no Module"),
        (["derivations", "--package", "my-lib"], "cannot name a package"),
        (["derivations", "--only", "bean"], "declares no module 'bean'"),
        (["derivations", "--out", "derivations/beam.py/sub"], "nothing was changed"),
    ],
)
def test_bad_arguments(derivation, tmp_path, monkeypatch, arguments, words):
    derivation(OPENING, name="beam")
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["generate", *arguments])
    assert result.exit_code == 1
    assert words in result.stderr
