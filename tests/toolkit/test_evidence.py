"""The audit and the precision check on a user's package, and that each can fail."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from formwright.audit.points import Case, Sampler
from formwright.audit.subject import Subject
from formwright.cli.main import main


def run(package, *arguments):
    return CliRunner().invoke(main, [*arguments, "--library", str(Path(package.__file__).parent)])


def one_kernel(formula, options="", more=""):
    return f"""
        x, r = Quantity("x", "an input", at_least=0, at_most=3), Quantity("r", "a result")
        demo = Module("demo", "A test.")
        kernel = demo.kernel("run", "A test.", [x], {{r: {formula}}}, {options})
        {more}
    """


def test_a_twin_is_held_against_its_governing_equation(build):
    options = "satisfies=[Eq(Derivative(r, x, 2), -r * (1 + S(10)**-25))]"
    result = run(build(one_kernel("sin(x)", options)), "precision")
    assert result.exit_code == 1
    assert "does not satisfy" in result.output


@pytest.mark.parametrize(
    ("formula", "options"),
    [
        ("x / (sqrt(1 + x) + 1)", ""),
        ("sqrt(2 - x)", ""),  # both refuse past 2
        ("x**2 - 2", "accuracy=Accuracy(singular=(x**2 - 2,), peak_over=x)"),
        ("x**2 - 2", "accuracy=Accuracy(singular=(x**2 - 2,), scale={r: x**2 + 2})"),
        (
            "x**2 - 2",
            "accuracy=Accuracy(singular=(x**2 - 2,), ill_conditioned=True, reason='a zero')",
        ),
        (  # rounding noise at the end, beside a peak that lies between two floats
            "(3 * named('a', (z := named('z', 3 - x) * 10**20) + S(1) / 10) - S(3) / 10) * exp(-z)",
            "accuracy=Accuracy(peak_over=x)",
        ),
        ("Piecewise((1, x**2 <= 2), (5, True))", ""),
        ("sin(x)", "satisfies=[Eq(Derivative(r, x, 2), -r)]"),
    ],
)
def test_precision_passes_what_is_sound(build, formula, options):
    result = run(build(one_kernel(formula, options)), "precision", "demo.run", "--digits", "40")
    assert result.exit_code == 0, result.output
    assert re.search(r"worst error .*, budget 1e-13: r at x=", result.output)


@pytest.mark.parametrize(
    ("beyond", "value", "sound"),
    [
        ("x - 1", 3e-16, True),  # what the twin gives between one and two floats past the kink
        ("x - 1", 3e-13, False),  # over a thousand floats past it
        ("x - 1", -3e-16, False),
        ("x", 0.5, False),  # inside a jump
    ],
)
def test_at_a_border_a_value_counts_only_if_the_twin_reaches_it_nearby(
    build, monkeypatch, beyond, value, sound
):
    package = build(
        one_kernel(
            f"Piecewise((0, x <= 1), ({beyond}, True))",
            "accuracy=Accuracy(ill_conditioned=True, reason='a kink')",
        )
    )
    monkeypatch.setattr(Sampler, "cases", lambda *_: [Case({"x": 1.0}, "border")])
    monkeypatch.setattr(Subject, "computed", lambda *_: [(value,)])
    result = run(package, "precision")
    assert result.exit_code == (0 if sound else 1), result.output
    assert ("past its budget" in result.output) != sound


def test_the_printed_forms_error_stands_beside_ours(build):
    more = 'paper = Paper("a-b", "A and B"); paper.formula(kernel, r=sqrt(1 + x) - 1)'
    result = run(build(one_kernel("x / (sqrt(1 + x) + 1)", more=more)), "precision")
    assert result.exit_code == 0, result.output
    assert float(re.search(r"printed form +(\S+) in plain float64", result.output)[1]) > 1e-6


def test_the_audit_computes_each_status(build):
    entries = [
        'paper = Paper("a-b", "A and B")',
        'paper.equation("1", (x + 1)**2, x**2 + 2*x + 1)',
        'paper.equation("2", [x, (x + 1)**2], [x, x**2 + 1])',
        'paper.statement("3", kernel(x) >= x)',
        'paper.statement("4", kernel(x) <= 1 + 2*x)',
        'paper.figure("5", ["2.72", "2.71"], [kernel(1)] * 2)',
        'paper.figure("6", "2.719", kernel(1))',
        'paper.definition("7", "Notation.")',
        'paper.not_checkable("8", "A test result.")',
    ]
    found = json.loads(
        run(build(one_kernel("exp(x)", more="; ".join(entries))), "audit", "--json").stdout
    )
    assert [entry.get("how", entry["status"]) for entry in found] == [
        *(
            "proved",
            "differs",
            "proved",
            "differs",
            "checked",
            "differs",
            "definition",
            "not-checkable",
        )
    ]
    x = float(found[1]["input"]["x"])
    values = [float(found[1][side]) for side in ("printed_value", "derived_value")]
    assert values == pytest.approx([(x + 1) ** 2, x**2 + 1])


def test_an_equation_that_calls_a_kernel_outside_its_domain_is_reported(build):
    more = 'demo.kernel("other", "A test.", [x], {r: x}, satisfies=[Eq(kernel(2 * r), 2 * x)])'
    result = run(build(one_kernel("x", more=more)), "precision", "demo.other")
    assert result.exit_code == 1
    assert "equation 1 has no value: x = " in result.output
