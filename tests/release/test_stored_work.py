"""What a user stored with the first release opens today: a derivation, and the package made from it.

`stored/generated.zip` holds what that release generated from `stored/footing`, byte for byte.
"""

import json
import math
import shutil
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner
from scipy.special import lambertw

from formwright.catalogue import open_library
from formwright.cli.main import main

STORED = Path(__file__).parent / "stored"
N_Q = 3 * math.exp(math.pi / math.sqrt(3))
W = lambertw(2).real
# kernel, arguments, results from the textbook
CASES = [
    ("factors", {"phi_deg": 30}, [3, N_Q]),
    ("capacity", {"phi_deg": 30, "width": 2, "weight": 18}, [18 * 1.1 * N_Q]),
    (
        "capacity",
        {"phi_deg": 30, "width": 2, "weight": 18, "depth": 3, "base": "smooth"},
        [54 * 1.2 * 0.9 * N_Q],
    ),
    (
        "drain",
        {"ratio": 2, "terms": 2},
        [W, math.expm1(W) / W, math.exp(-2) + math.exp(-4) / 2, math.degrees(math.atan(2))],
    ),
    ("layout", {"ratio": 2}, [3 * 2 ** (1 / 3)]),
    ("diagonal", {"ratio": 3}, [1]),
]


def run(*words):
    result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def unpacked(folder):
    with zipfile.ZipFile(STORED / "generated.zip") as archive:
        archive.extractall(folder)
    return folder


def contents(folder):
    files = (p for p in folder.rglob("*") if p.is_file() and "__pycache__" not in p.parts)
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("old"))


@pytest.fixture(scope="module")
def derivation(tmp_path_factory):
    return shutil.copytree(STORED / "footing", tmp_path_factory.mktemp("source") / "footing")


@pytest.fixture(scope="module")
def new(tmp_path_factory, derivation):
    out = tmp_path_factory.mktemp("new")
    run("generate", derivation, "--out", out)
    return out


@pytest.mark.parametrize(("name", "arguments", "expected"), CASES)
def test_the_derivation_generates_the_same_values(old, new, name, arguments, expected):
    for folder in (old, new):
        kernel = open_library(folder).find(f"strip.{name}")
        columns = {key: [value] for key, value in arguments.items()}
        for result in (
            kernel.function(**arguments),
            kernel.function(**columns),
            kernel.twin(**arguments),
        ):
            values = result if isinstance(result, tuple) else [result]
            assert [
                float(each[0] if hasattr(each, "size") else each) for each in values
            ] == pytest.approx(expected, rel=1e-14)


def test_its_audit_has_the_same_statuses(old, new):
    for folder in (old, new):
        entries = json.loads(run("audit", "--json", "--library", folder))
        statuses = [entry["status"] for entry in entries]
        assert statuses == ["confirmed", "differs", "confirmed", "definition"]


def test_the_old_package_is_listed_and_shown(old):
    assert all(name in run("list", "--library", old) for name, _, _ in CASES)
    assert "finish of the base" in run("show", "strip.capacity", "--library", old)


@pytest.mark.parametrize(("name", "arguments", "expected"), CASES)
def test_the_old_package_calculates_and_writes_a_sheet(old, tmp_path, name, arguments, expected):
    words = ["calc", f"strip.{name}", *(f"{k}={v}" for k, v in arguments.items()), "--library", old]
    for more in ([], ["--digits", 30]):
        results = json.loads(run(*words, "--json", *more))
        assert list(map(float, results.values())) == pytest.approx(expected, rel=1e-14)
    run(*words, "--sheet", tmp_path / "sheet.html")
    assert f"{expected[0]:.6g}"[:5] in (tmp_path / "sheet.html").read_text("utf-8")


def test_the_old_package_passes_the_precision_check(old):
    report = run("precision", "--points", 3, "--library", old)
    assert report.count(": ok at") == 5
    assert all(words in report for words in ("printed form", "satisfies its", "solve their"))


def test_generating_over_the_old_package_leaves_nothing_stale(tmp_path, derivation, new):
    run("generate", derivation, "--out", unpacked(tmp_path))
    assert contents(tmp_path) == contents(new)


def test_a_wrong_root_in_an_old_package_is_found_out(tmp_path):
    solver = unpacked(tmp_path) / "footing" / "_runtime" / "exact" / "roots.py"
    with solver.open("a") as file:
        file.write("\ndef solve(residual, low, high, *rest):\n    return high\n")
    words = ["precision", "strip.drain", "--points", "2", "--library", str(tmp_path)]
    assert "a root does not solve its equation" in CliRunner().invoke(main, words).output
