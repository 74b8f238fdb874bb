"""Every kernel goes through every feature with no code of its own, a user's kernels included."""

import csv
import math

import pytest

from catalogue import KERNELS, as_tuple


def expected(entry):
    return pytest.approx(as_tuple(entry.function(**entry.example)), rel=1e-11, abs=1e-11)


def test_list_names_every_kernel(run):
    assert {str(entry) for entry in KERNELS} <= set(run("list").out.split())
    assert "shaft.pressure" not in run("list shell").out
    assert "Did you mean shell?" in run("list shel").refusal


@pytest.mark.parametrize("entry", KERNELS, ids=str)
def test_show_describes_it_and_gives_an_example_that_runs(run, tmp_path, entry):
    shown = run(f"show {entry} --formulas").out
    for each in entry.record["inputs"] + entry.record["outputs"]:
        assert each["name"] in shown and each.get("unit", "") in shown
    example = shown.splitlines()[-1].removeprefix("  formwright ")
    outcome = run(example, "--json", "--sheet", "s.html")
    assert list(outcome.json) == [each["name"] for each in entry.record["outputs"]]
    assert tuple(outcome.json.values()) == expected(entry)
    assert "Warning" not in outcome.err
    assert "<math" in (tmp_path / "s.html").read_text("utf-8")
    assert run(example, "--units", "us").status == 0


@pytest.mark.parametrize("entry", KERNELS, ids=str)
def test_a_table_and_its_own_output_give_the_kernels_results(table, entry):
    defaults = {e["name"]: e["default"] for e in entry.record["inputs"] if e.get("default")}
    case = defaults | entry.example
    lines = [",".join(case), *[",".join(map(str, case.values()))] * 2]
    first = table("\n".join(lines), kernel=entry)
    assert first.status == 0, first.err
    header, _, row = csv.reader(first.out.splitlines())
    assert len(set(header)) == len(header)
    assert tuple(map(float, row[len(case) : -1])) == expected(entry)
    assert table(first.out, kernel=entry).out == first.out


OWN = """
x = Quantity("x", "depth <b>in $ & %</b>", "length", at_least=0, typical=2, downward=True)
count = Quantity("count", "terms", integer=True, at_least=0, typical=3)
rate = Quantity("lambda", "decay", "1/length", above=0, typical=1)
reach = Quantity("reach", "a length", "length", above=0, typical=1)
n = Symbol("n", integer=True)
term = named("term", exp(-n * rate * x))
demo = Module("demo", "A user's module.")
demo.kernel("decay", "A sum.", [x, count, rate, reach],
            {Quantity("total", "a sum"): Sum(term, (n, 1, count)), x: x + reach},
            defaults={reach: 1 / rate})
"""


def test_a_users_own_package(build, run, table, tmp_path, monkeypatch):
    out = tmp_path / build(OWN).__name__
    moved = out.rename(tmp_path / "my library")
    shown = run("show demo.decay --library", moved).out
    assert "by default 1/lambda" in shown
    total = sum(math.exp(-2 * n) for n in (1, 2, 3))
    example = shown.splitlines()[-1].removeprefix("  formwright ")
    assert run(example, "--json").json == pytest.approx({"total": total, "x": 3})

    monkeypatch.setenv("FORMWRIGHT_LIBRARY", str(moved / out.name))
    assert "demo.decay" in run("list").out
    case = "calc demo.decay lambda=0.01/cm"
    assert "a whole number" in run(f"{case} x=2 count=1.5").refusal
    assert list(run(f"{case} x=0:2:3 count=3 --json --plot p.svg").json) == [
        "x_input",
        "total",
        "x",
    ]
    for count in (0, 3):
        assert run(f"{case} x=2 count={count} --sheet s.html").status == 0
    page = (tmp_path / "s.html").read_text("utf-8")
    assert "in the last term" in page and "<b>" not in page
    outcome = table("x,count\n2,3\n2,-1\n", "lambda=1", kernel="demo.decay")
    assert outcome.column("x result [m]") == [3, None]


def test_a_folder_that_holds_no_package(run, tmp_path):
    assert "holds no package" in run("list --library .").refusal
    assert "not a folder" in run("list --library nowhere").refusal
    for name in ("one", "two"):
        (tmp_path / name / "_metadata").mkdir(parents=True)
        (tmp_path / name / "__init__.py").touch()
    assert "several packages" in run("list --library .").refusal
    (tmp_path / "one/_metadata/demo.json").write_text("{")
    assert "generate the package again" in run("list --library one").refusal
