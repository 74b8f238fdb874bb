"""Run the commands in the manual's console blocks, in a copy of examples/, and compare the output."""

import re
import shutil

import pytest

from catalogue import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "examples/README.md"]
BLOCK = re.compile(r"^```console\n(.*?)^```", re.MULTILINE | re.DOTALL)
# A command may go on over lines that end in a backslash. Its output runs to the next prompt.
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def commands_of(page):
    for block in BLOCK.findall(page.read_text("utf-8")):
        for command, output in COMMAND.findall(block):
            if re.match(r"formwright (list|show|calc|audit)\b|cat ", command):
                yield command.replace("\\\n", " "), output


def matches(documented, printed):
    """``...`` stands for any text, and on a line of its own for any lines or none."""

    def tidy(text):
        return "".join(line.rstrip() + "\n" for line in text.strip("\n").splitlines())

    parts = re.split(r"^ *\.\.\.\n|\.\.\.", tidy(documented), flags=re.MULTILINE)
    return bool(re.fullmatch(".*?".join(map(re.escape, parts)), tidy(printed), re.DOTALL))


def test_the_comparison_can_fail():
    assert matches("a\n...\nz = 1.2...\n", "a\nb\nc\nz = 1.25\n")
    assert matches("a\n...\nz\n", "a\nz\n")
    assert not matches("a\n...\nz = 1.2\n", "a\nb\nz = 1.25\n")
    assert not matches("", "a\n")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(commands_of(page))],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_documented_commands_print_what_the_page_says(run, tmp_path, page):
    # A page may name a file from the project's root or from within examples/.
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for command, documented in commands_of(page):
        program, _, words = command.partition(" ")
        if program == "cat":
            printed = (tmp_path / words).read_text("utf-8")
        else:
            outcome = run(words)
            printed = outcome.both
            assert (outcome.status != 0) == ("Error: " in documented), f"$ {command}\n{printed}"
        assert matches(documented, printed), f"$ {command}\n{printed}"
