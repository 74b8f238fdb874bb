"""The Python in the manual and in examples/ runs, and the manual's links lead somewhere."""

import doctest
import re
import shutil
import subprocess
import sys

import pytest

from catalogue import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/*.md"))]
BOOK = sorted(ROOT.glob("generated/reference/*.md"))


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def run_doctests(page):
    text = "\n".join(block for block in blocks(page, "python") if block.startswith(">>>"))
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(
        optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    ).run(test)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def python(*arguments, folder=ROOT):
    run = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    return run.returncode, run.stdout


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if ">>>" in p.read_text("utf-8") and p.stem != "tutorial"],
    ids=lambda page: page.name,
)
def test_python_examples(page):
    run_doctests(page)


@pytest.mark.parametrize("page", PAGES + BOOK, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_tutorial_from_start_to_finish(tmp_path, monkeypatch):
    page, source = ROOT / "docs/tutorial.md", ROOT / "examples/tutorial/cable.py"
    shown = [block for block in blocks(page, "python") if not block.startswith(">>>")]
    assert "".join(shown).split() == source.read_text("utf-8").split()
    (tmp_path / "cables").mkdir()
    shutil.copy(source, tmp_path / "cables")
    for command, expected in re.findall(
        r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks(page, "shell")), re.MULTILINE
    ):
        status, output = python("-m", *command.split(), folder=tmp_path)
        assert status == 0, output
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "build")
    run_doctests(page)


def test_the_published_numbers():
    status, output = python("examples/published_numbers.py")
    assert status == 0, output


def test_the_monte_carlo_example_runs_unchanged_on_dask():
    status, here = python("examples/monte_carlo.py")
    assert status == 0, here
    assert 0.002 < float(here.split()[-3]) < 0.004
    status, there = python("examples/monte_carlo.py", "--dask")
    assert status == 0, there
    assert here in there


def test_the_counts_of_claims_are_those_of_the_book():
    book = "".join(page.read_text("utf-8") for page in BOOK)
    proved, checked = (book.count(f" | {verdict} | ") for verdict in ("proved", "checked"))
    assert checked <= 10
    readme, evidence = (
        (ROOT / name).read_text("utf-8") for name in ("README.md", "docs/evidence.md")
    )
    assert re.search(
        rf"{proved + checked} claims, {proved} are .* and {checked} are checked", readme
    )
    assert f"Of {proved + checked} claims, {proved} are" in evidence
