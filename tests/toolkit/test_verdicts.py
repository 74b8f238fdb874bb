"""Everyday true claims are proved, and false ones of every known kind are caught."""

import pytest
from sympy import Rational, cosh, exp, sinh

import formwright
from claiming import SYMBOLS, claim_of, lines_of, proof_alone
from formwright import FormwrightError
from formwright.prove.claims import decide, judge
from formwright.prove.sampling import show_point


@pytest.mark.parametrize("line", lines_of("true.txt"))
def test_a_true_claim_is_proved(line, tmp_path):
    assert decide(claim_of(line, tmp_path)) == "proved"


@pytest.mark.parametrize("line", lines_of("false.txt"))
def test_a_false_claim_is_called_false_or_refused(line, tmp_path):
    for exact in (True, False):
        claim = claim_of(line, tmp_path, exact)
        with pytest.raises(FormwrightError, match=r"is false|is empty|SymPy has taken") as error:
            decide(claim)
    if "is false" in str(error.value):
        found = proof_alone(claim)
        assert found.missing or not found.is_proved


@pytest.mark.parametrize(
    "line",
    [
        "Integral(1 / t, (t, 0, 1)) < oo",
        "Sum(1 / k, (k, 1, n)) <= 12",
        "Eq(Limit(a**n, n, oo), 0) @ a: (0, 1)",
        "Eq(Limit(a / (a + x), x, 0), 1)",
        "Eq(Integral(1 / (t - x)**2, (t, 0, 1)), 1 / (x * (x - 1))) @ x: (0, 1)",
        "Eq(Integral(1 / t**2, (t, -1, 1)), -2)",
        "Eq(Integral(exp(-x * t), (t, 0, oo)), 1 / x) @ x: (-1, 1)",
    ],
)
def test_what_diverges_or_fails_at_an_end_never_passes_on_sympys_word(line, tmp_path):
    for exact in (True, False):
        with pytest.raises(FormwrightError, match="is undecided"):
            decide(claim_of(line, tmp_path, exact))


@pytest.mark.parametrize(
    "line", ["Eq(4 * atan(R(1, 5)) - atan(R(1, 239)), pi / 4)", "(1 + 1 / p)**p <= E"]
)
def test_a_true_claim_that_is_too_hard_is_undecided_and_can_be_checked(line, tmp_path):
    with pytest.raises(FormwrightError, match=r"is undecided: .*exact=False"):
        decide(claim_of(line, tmp_path))
    assert decide(claim_of(line, tmp_path, exact=False)) == "checked"


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (
            "minimum((s**2 - 1)**2 + s / 2 + t**2, {s: (-2, 2), t: (-1, 1)}, {s: 1}).value >= 0",
            "local search",
        ),
        ("Eq(Limit(sin(x) / x, x, 0), 1)", "SymPy worked out"),
        ("factorial(n) >= 1", "SymPy finds it true"),
    ],
)
def test_what_rests_on_less_than_a_proof_is_only_checked(line, reason, tmp_path):
    found = judge(claim_of(line, tmp_path))
    assert found.verdict == "checked"
    assert reason in found.remarks[0]


def test_an_identity_with_no_stated_range_says_where_it_holds(tmp_path):
    identity = "Eq(Derivative(sqrt(x) * log(x), x), (log(x) + 2) / (2 * sqrt(x)))"
    assert "wherever both of its sides are real" in judge(claim_of(identity, tmp_path)).remarks[0]
    with pytest.raises(FormwrightError, match=r"is false: .*no value"):
        decide(claim_of(f"{identity} @ x: (-1, 1)", tmp_path))


def generated(tmp_path, text):
    (tmp_path / "demo.py").write_text(SYMBOLS + text)
    lines = []
    formwright.generate(tmp_path / "demo.py", tmp_path / "out", package="pack", report=lines.append)
    warnings = [line for line in lines if line.startswith("warning")]
    return warnings, (tmp_path / "out/reference/demo.md").read_text("utf-8")


def test_the_book_shows_what_sympy_left_of_a_claim(tmp_path):
    _, book = generated(
        tmp_path,
        "demo.claim('Folded.', Eq(sqrt(p**2), p))\n"
        "early = p**2 >= 0\n"
        "demo.claim('Early.', early, sin(x) <= x, over={x: (0, 1)})\n",
    )
    assert "p = p\n```\n\nSymPy had already rewritten both sides" in book
    assert "SymPy found (1) true as it was built" in book
    assert r"\sin{\left(x \right)} \leq x" in book
    assert r"x \text{ from } 0 \text{ to } 1" in book


@pytest.mark.parametrize("formula", ["sqrt(cbrt(w)**2)", "(w**R(1, 3))**3", "(1 - w)**R(2, 5)"])
def test_an_odd_root_of_what_may_be_negative_gets_a_warning(formula, tmp_path):
    kernel = f"demo.kernel('f', 'A root.', [w], {{out: {formula}}})\n"
    warnings, book = generated(tmp_path, f"w = Quantity('w', 'any')\n{kernel}")
    assert len(warnings) == 1
    assert "demo.py:" in warnings[0] and "real_root(x, 3)" in warnings[0]
    assert "Warning: it takes an odd root" in book
    safe = "w = Quantity('w', 'a share', at_least=0, at_most=1)\n"
    assert generated(tmp_path, safe + kernel)[0] == []


def test_the_safe_way_to_write_an_odd_root_is_right(kernel_of):
    for run in kernel_of("sqrt(real_root(x, 3)**2)", "real_root(x, 3)"):
        assert [float(each) for each in run(-8.0)] == pytest.approx([2, -2], rel=1e-15)


def test_a_bracket_beyond_its_symbols_sign_gets_a_warning(tmp_path):
    kernel = "demo.kernel('f', 'A root.', [a], {out: root(Abs(p) + 2 * p + a, p, (-a - 1, 9))})"
    assert "use a symbol that is only real" in generated(tmp_path, kernel)[0][0]


def test_a_check_whose_premises_never_held_is_undecided(tmp_path):
    with pytest.raises(FormwrightError, match="equations among its premises"):
        decide(claim_of("Implies(Eq(p * q, r) & Eq(p + q, 7), r < 12)", tmp_path, exact=False))


def test_comparisons_outside_a_condition_are_pythons_own(tmp_path):
    line = "*(x**j >= 0 if S(j) < 3 else x**j >= -1 for j in (2, 3, 4) if S(j) > 1) @ x: (-1, 1)"
    claim = claim_of(line, tmp_path)
    assert [each.rhs for each in claim.conditions] == [0, -1, -1]
    assert decide(claim) == "proved"


def test_a_constant_whose_digits_cancel_is_not_decided_by_them():
    assert formwright.named("s", cosh(40) ** 2 - sinh(40) ** 2).is_extended_positive
    assert formwright.named("s", exp(exp(-(10**5))) - 1).is_extended_positive is None


def test_a_point_near_a_round_number_keeps_its_exponent():
    near = Rational(4, 10**30) * (1 + Rational(1, 10**20))
    assert show_point({"x": near}) == "x = 4.00000000000000000004e-30"
