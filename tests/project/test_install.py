"""The distribution works away from the checkout, and regenerates the committed bytes."""

import os
import subprocess
import sys

import pytest

from catalogue import ROOT


def install(source, target):
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(target), "PYTHONHASHSEED": "12345"}
        return subprocess.check_output(
            [sys.executable, *arguments], cwd=target.parent, env=environment, text=True
        )

    script = """if True:
        from formwright.declare.loading import bundled_folder
        from geoforms import shell
        print(bundled_folder(), shell.__file__, shell.collapse_load(1, "clamped"), sep="\\n")"""
    expected = [target / "formwright/derivations", target / "geoforms/shell.py", 9.0]
    assert python("-c", script).splitlines() == list(map(str, expected))
    assert {path.name for path in target.iterdir() if "dist-info" not in path.name} == {
        "bin",
        "formwright",
        "geoforms",
    }
    return python


def files(folder):
    found = [path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def test_a_wheel_regenerates_the_same_bytes_with_other_number_types(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True
    )
    python = install(next(tmp_path.glob("*.whl")), tmp_path / "site")
    assert files(tmp_path / "site/geoforms").keys() == files(ROOT / "generated/geoforms").keys()
    # The command gives SymPy plain Python numbers. Here it has those of FLINT and GMP instead.
    script = """if True:
        import os
        os.environ.pop("MPMATH_NOGMPY", None)
        import mpmath, sympy.external.gmpy
        assert (sympy.external.gmpy.GROUND_TYPES, mpmath.libmp.BACKEND) == ("flint", "gmpy")
        from formwright.cli.main import main
        main(["generate", "--out", "again"])"""
    python("-c", script)
    again, committed = files(tmp_path / "again"), files(ROOT / "generated")
    assert [path for path in again | committed if again.get(path) != committed.get(path)] == []


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_a_git_url(tmp_path):
    python = install(f"git+{ROOT.as_uri()}", tmp_path / "site")
    assert "1.44152" in python(
        "-m", "formwright", "calc", "shell.collapse_load", "k=1", "base=free"
    )
