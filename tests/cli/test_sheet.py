"""The calculation sheet. Its formulas are worked again from their LaTeX, as a checker would."""

import html
import importlib
import inspect
import pkgutil
import re

import mpmath
import pytest

from catalogue import as_tuple
from formwright import __version__
from formwright.calc.fields import inputs_of, outputs_of
from formwright.calc.mathml import mathml
from formwright.calc.working import follow
from formwright.catalogue import open_library
from geoforms import cofferdam
from geoforms._runtime import exact
from geoforms._runtime.exact.driver import at_point

KERNELS = open_library().kernels
CELL = (
    "calc cofferdam.stability height=20 radius=25ft unit_weight=18 phi_deg=30 "
    "hoop_strength=3000 base=clamped --sheet s.html"
)
ELEMENTARY = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "ln", "atan2", "sign", "hypot")
# The building blocks are tested elsewhere, so here the twin's own will do.
BLOCKS = {
    name.replace("_", "-"): lambda *point, block=function: at_point(block, point, mpmath.mp.prec)[0]
    for found in pkgutil.iter_modules(exact.__path__)
    for name, function in vars(importlib.import_module(f"{exact.__name__}.{found.name}")).items()
    if inspect.isfunction(function)
}
FUNCTIONS = BLOCKS | {name: getattr(mpmath, name) for name in ELEMENTARY} | {
    "arcsin": mpmath.asin, "arccos": mpmath.acos, "arctan": mpmath.atan, "min": min,
    "arsinh": mpmath.asinh, "arcosh": mpmath.acosh, "artanh": mpmath.atanh, "max": max,
}  # fmt: skip
SIGNS = {
    r"\left(": "(", r"\right)": ")", r"\left|": "abs(", r"\right|": ")", r"\,": "*", r"\cdot": "*",
    r"\frac": "frac", r"\sqrt[": "root(", r"\sqrt": "root(2)", "]": ")", "{": "(", "}": ")",
    "^": "**", r"\pi": "mpmath.pi", r"\infty": "mpmath.inf", r"\mathrm{e}": "mpmath.e",
    r"\le": "<=", r"\ge": ">=", r"\ne": "!=", "=": "==", r"\text{ and }": " and ",
    r"\text{ or }": " or ", r"\text{; or }": " or ", r"\text{not }": " not ",
}  # fmt: skip


def work_out(latex, symbols):
    """The value of a formula, or None if it is in words. An unknown symbol is an error."""
    if re.search(r"\\text\{(the root| of | at )|\\sum|\\min_|\\begin", latex):
        return None
    known = {rf"\text{{{name}}}": each for name, each in FUNCTIONS.items()} | symbols
    tokens = sorted([*known, *SIGNS], key=len, reverse=True)

    def translate(found):
        token = found[0]
        if token in known:
            return f"known[{token!r}]"
        return SIGNS.get(token) or f"mpmath.mpf({token!r})"

    python = re.sub("|".join([*map(re.escape, tokens), r"[0-9.]+"]), translate, latex)
    helpers = {
        "frac": lambda top: lambda bottom: top / bottom,
        "root": lambda degree: lambda x: mpmath.sign(x) * mpmath.root(abs(x), int(degree)),
    }
    return eval(python, {"mpmath": mpmath, "known": known} | helpers)


def symbols_of(kernel, values):
    symbols = {}
    for field, value in zip(inputs_of(kernel), values, strict=True):
        symbols |= {rf"\text{{{each.replace('_', ' ')}}}": each for each in field.options}
        symbols[field.latex] = value if value is None or field.options else mpmath.mpf(value)
    return symbols


def check_working(kernel, case):
    """Each line follows from the lines above it, and each condition holds. Gives the symbols."""
    steps = follow(kernel, case)
    scopes = [(0, symbols_of(kernel, [case.get(e.name, e.default) for e in inputs_of(kernel)]))]
    for place, step in enumerate(steps):
        while step.depth < scopes[-1][0]:
            scopes.pop()
        symbols = scopes[-1][1]
        assert "<code>" not in mathml(step.latex or "x")
        if step.kind == "call":
            called = kernel.library.kernels[step.label]
            renamed = dict(re.findall(r"(.+?) \\leftarrow (.+?)(?:, \\quad |$)", step.latex))
            given = [renamed.get(each.latex, each.latex) for each in inputs_of(called)]
            scope = (
                symbols_of(called, [None] * len(given)) | symbols | {r"\text{its default}": None}
            )
            values = [work_out(each, scope) for each in given]
            scopes.append((step.depth + 1, symbols_of(called, values)))
        elif step.kind == "note":
            scopes.append((step.depth, symbols | unknowns_at(steps, place, symbols)))
        elif step.is_limit:
            symbols[step.latex.split(" = ")[0]] = step.value
        elif step.kind == "value":
            symbol, formula = step.latex.split(" = ", 1)
            value = work_out(formula, symbols)
            if value is not None and value != step.value:
                assert abs(value - step.value) <= 1e-25 * max(1, abs(value)), step.latex
            symbols[symbol] = mpmath.mpf(step.value)
        elif step.latex:
            assert work_out(step.latex, symbols) in (True, None), step.latex
    return scopes[0][1]


def unknowns_at(steps, place, symbols):
    """The unknowns of the loop whose body starts here. A minimum's second is on a later line."""
    loop = steps[place - 1]
    if total := re.search(r"\\sum_\{(.+?) = .+?\}\^\{(.+?)\} ", loop.latex):
        return {total[1]: work_out(total[2], symbols)}
    later = [s for s in steps[place:] if s.depth == loop.depth and r"\text{ at }" in s.latex][:1]
    named = re.findall(r"\\text\{the root \}(.+?) \\text\{ from", loop.latex)
    found = (
        {each.latex.split(" = ")[0]: each.value for each in later}
        if "minimum" in steps[place].label
        else {}
    )
    return {k: mpmath.mpf(v) for k, v in (found | dict.fromkeys(named, loop.value)).items()}


def cases_of(kernel):
    """The example, and the example with each other option of each choice."""
    example = kernel.record["example"]
    yield example
    for field in inputs_of(kernel):
        yield from (example | {field.name: each} for each in field.options[1:])


@pytest.mark.parametrize("name", KERNELS)
def test_the_working_of_every_kernel_can_be_followed_to_its_results(name):
    kernel = KERNELS[name]
    with mpmath.workdps(45):
        for case in cases_of(kernel):
            try:
                results = as_tuple(kernel.function(**case))
            except ValueError:  # this option does not go with the example's other inputs
                continue
            symbols = check_working(kernel, case)
            shown = [float(symbols[each.latex]) for each in outputs_of(kernel)]
            assert shown == pytest.approx(results, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("k", [0.001, 0.03, 0.5])
@pytest.mark.parametrize("u", [0.1, 0.6, 0.97])
def test_the_working_in_each_regime(u, k):
    kernel = KERNELS["shell.stress_field"]
    with mpmath.workdps(45):
        symbols = check_working(kernel, {"u": u, "k": k, "base": "clamped"})
    assert (symbols["m"], symbols["n"]) == pytest.approx(kernel.function(u, k, "clamped"))


@pytest.mark.parametrize(("depth", "hoop_ratio"), [(10, None), (10, 1), (0, 1)])
def test_a_step_that_is_zero_over_zero_shows_its_limit(depth, hoop_ratio):
    case = {"depth": depth, "radius": 3, "unit_weight": 19, "phi_deg": 0, "cohesion": 10}
    case["hoop_ratio"] = hoop_ratio
    with mpmath.workdps(45):
        symbols = check_working(KERNELS["shaft.pressure"], case)
        k_c = 2 + 2 * mpmath.log(1 + mpmath.mpf(depth) / 3)
        assert abs(symbols["K_c"] - k_c) < 1e-40
        assert abs(symbols["p_a"] - (19 * depth - 10 * k_c)) < 1e-40
        (xi,) = (s for s in follow(KERNELS["shaft.pressure"], case) if s.latex.startswith(r"\xi"))
    assert xi.is_limit and xi.value == (2 if hoop_ratio is None else "none")


def test_the_sheet_shows_the_papers_form_and_says_where_it_takes_a_limit(run, tmp_path):
    run("calc shaft.pressure depth=10 radius=3 unit_weight=19 phi_deg=0 cohesion=10 --sheet s.html")
    working = text_of(tmp_path, "working")
    assert "\N{GREEK SMALL LETTER XI}" in working and "expm1" not in working
    assert "has no value here. Its limit: 4.93267" in working


def text_of(tmp_path, section):
    page = (tmp_path / "s.html").read_text("utf-8")
    part = re.search(rf'id="{section}">(.*?)</section>', page, re.DOTALL)[1]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", part)).split())


@pytest.mark.parametrize(("moment", "regime"), [(9, "thin"), (5000, "middle"), (20000, "thick")])
def test_the_sheet_names_the_one_regime_that_applies(run, tmp_path, moment, regime):
    assert run(CELL, f"moment_strength={moment}").status == 0
    assert f"clamped, {regime}" in text_of(tmp_path, "regime")
    assert re.findall(r"Regime (\w+)", text_of(tmp_path, "working")) == ["clamped", regime]


def test_the_sheet_holds_all_that_a_checker_needs(run, tmp_path):
    printed = run(CELL, "moment_strength=9").out
    safety = f"{cofferdam.stability(20, 7.62, 18, 30, 3000, 9, 'clamped').safety_factor:.6g}"
    assert safety in printed and safety in text_of(tmp_path, "results")
    assert "7.62 given as 25ft m" in text_of(tmp_path, "inputs")
    assert "They agree" in text_of(tmp_path, "agreement")
    assert "Sliding, overturning" in text_of(tmp_path, "model")
    source = text_of(tmp_path, "source")
    assert all(each in source for each in ("(61)", "de Buhan", "shell.collapse_load", __version__))
    assert run(source.partition("To repeat it: formwright")[2]).out == printed


def test_the_sheet_needs_no_other_file(run, tmp_path):
    run(CELL, "moment_strength=9")
    page = (tmp_path / "s.html").read_text("utf-8")
    assert "<mfrac>" in page and "\\" not in page
    assert not re.search(r"<script|<link|<img|src=|href=|url\(|@import|https?:", page)


def test_the_sheet_says_so_if_the_twin_disagrees(run, tmp_path, monkeypatch):
    true = cofferdam.stability
    monkeypatch.setattr(cofferdam, "stability", lambda **case: true(**case)._replace(f=1.5))
    run(CELL, "moment_strength=9")
    assert "exceeds the kernel's budget" in text_of(tmp_path, "agreement")


def test_markup_in_a_formula_stays_text():
    assert "<script>" not in mathml(r"\text{<script>alert(1)</script>} < x")
    assert mathml(r"\left(<b>") == r"<code>\left(&lt;b&gt;</code>"


@pytest.mark.parametrize(
    "case",
    ["cut.log_spiral phi_deg=30", "tube.from_perimeter perimeter=9 top_pressure=5 unit_weight=9"],
)
def test_the_sheet_shows_no_step_twice_and_no_first_guess(run, tmp_path, case):
    run(f"calc {case} --sheet s.html")
    page = (tmp_path / "s.html").read_text("utf-8")
    lines = re.findall(r'<div class="formula">(<math.*?)</div>', page)
    assert len(lines) == len(set(lines)) > 10
    parts = re.findall(r"<msub><mtext>T</mtext>.*?</msub>", page)
    assert all(parts.count(each) > 1 for each in parts)


def test_a_special_function_is_defined_on_the_sheet(run, tmp_path):
    run("calc shaft.unsupported_depth radius=3 unit_weight=19 phi_deg=9 cohesion=9 --sheet s.html")
    assert "expm1-ratio ( x ) =" in text_of(tmp_path, "working").partition("Functions used")[2]
