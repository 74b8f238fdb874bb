"""A generated folder installs by itself, and a project file of the user's is never touched."""

import shutil
import subprocess
import sys
import venv
from importlib.metadata import distributions
from pathlib import Path

import numpy as np
import pytest

import formwright
from catalogue import ROOT

DERIVATION = """
from sympy import *
from formwright import *
x = Quantity("x", "any")
m = Module("demo", "A test.")
m.kernel("f", "A test.", [x], {{Quantity("y", "any"): {}}})
"""


def generate(folder, formula="sin(x)/x", package="own_forms", **options):
    (folder / "source.py").write_text(DERIVATION.format(formula), "utf-8")
    lines = []
    out = folder / "out"
    changes = formwright.generate(
        folder / "source.py", out, package=package, report=lines.append, **options
    )
    return out, changes, "\n".join(lines)


def installed(source, folder):
    """An environment that holds NumPy and the package alone: its Python, and the distribution."""
    venv.create(folder, symlinks=sys.platform != "win32")
    (site,) = folder.rglob("site-packages")
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
    (distribution,) = distributions(path=[str(site)])
    for part in Path(np.__file__).parent.parent.glob("numpy*"):
        (site / part.name).symlink_to(part)

    def python(script):
        command = [shutil.which("python", path=folder / "bin"), "-I", "-c", script]
        return subprocess.check_output(command, cwd=folder, text=True).split()

    return python, distribution


def test_geoforms_from_a_path_needs_only_numpy(tmp_path):
    python, distribution = installed(ROOT / "generated", tmp_path / "env")
    assert distribution.name == "geoforms"
    assert [each for each in distribution.requires if "extra" not in each] == ["numpy>=1.26"]
    script = """if True:
        import importlib.util, geoforms
        print([importlib.util.find_spec(name) for name in ("sympy", "mpmath", "scipy")].count(None))
        print(geoforms.shell.collapse_load([1], "clamped")[0])
        print(round(geoforms.gradient(geoforms.shell.collapse_load)(1, "clamped")["k"], 9))"""
    assert python(script) == ["3", "9.0", "6.0"]


def test_a_users_package_from_a_git_url(tmp_path):
    out, _, _ = generate(tmp_path)
    git = ["git", "-C", tmp_path, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init", "-q"], ["add", out], ["commit", "-qm", "Generate"]):
        subprocess.run([*git, *command], check=True)
    python, distribution = installed(f"git+{tmp_path.as_uri()}#subdirectory=out", tmp_path / "env")
    assert distribution.name == "own-forms"
    assert python("import own_forms; print(own_forms.demo.f(0))") == ["1.0"]


def test_a_folder_that_git_ignores_is_installed_whole(tmp_path):
    out, _, _ = generate(tmp_path)
    (tmp_path / ".gitignore").write_text("out/\n*.json\n_*\n")
    python, _ = installed(out, tmp_path / "env")
    assert python("import own_forms; print(own_forms.demo.f(0))") == ["1.0"]


def test_the_version_and_the_needs_follow_the_formulas(tmp_path):
    def lines(*given, **options):
        text = (generate(tmp_path, *given, **options)[0] / "pyproject.toml").read_text()
        return [line for line in text.splitlines() if line.startswith(("version", "dependencies"))]

    plain, special = lines("x"), lines("erf(x)")
    assert plain[0] != special[0]
    assert plain[1] == 'dependencies = ["numpy>=1.26"]'
    assert special[1] == 'dependencies = ["mpmath>=1.3", "numpy>=1.26", "scipy>=1.13"]'
    assert lines("x", only=["demo"]) == plain


@pytest.mark.parametrize("name", ["pyproject.toml", "setup.py", "setup.cfg"])
def test_a_users_project_file_stays(tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("# mine\n")
    out, _, said = generate(tmp_path)
    assert f"{name} is left as it is" in said
    assert [path.name for path in out.iterdir() if path.is_file()] == [name]
    assert (out / name).read_text() == "# mine\n"
    assert generate(tmp_path, check=True)[1] == []


def test_a_project_file_that_the_user_took_over_stays(tmp_path):
    file = generate(tmp_path)[0] / "pyproject.toml"
    file.write_text(edited := file.read_text().partition("\n")[2].replace("0.1+", "2.0+"))
    generate(tmp_path, "x")
    generate(tmp_path, "x + 1", only=["demo"])
    assert file.read_text() == edited


def test_a_second_package_leaves_the_first_its_project_file(tmp_path):
    file = generate(tmp_path)[0] / "pyproject.toml"
    before = file.read_text()
    assert "is left as it is" in generate(tmp_path, package="second")[2]
    assert file.read_text() == before
