"""Output is written whole or not at all, and only the generator's own files are touched."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from formwright import FormwrightError, generate


def module(name, formula="2*x"):
    return f"""
        x = Quantity("x", "an input")
        m = Module("{name}", "A test.")
        m.kernel("run", "A test.", [x], {{Quantity("r", "a result"): {formula}}})
    """


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in folder.rglob("*")
    }


@pytest.fixture
def project(derivation, tmp_path):
    derivation(module("one"), "one")
    folder, out = derivation(module("two"), "two"), tmp_path / "out"
    generate(folder, out, package="lib")
    return folder, out


def test_check_reports_each_kind_of_difference_and_writes_nothing(project):
    folder, out = project
    assert generate(folder, out, package="lib", check=True) == []
    (out / "lib/one.py").write_text("edited")
    (out / "lib/mp/one.py").unlink()
    (folder / "two.py").unlink()
    before = contents(out)
    found = generate(folder, out, package="lib", check=True)
    assert {"lib/one.py differs", "lib/mp/one.py is missing", "lib/two.py is left over"} <= set(
        found
    )
    assert contents(out) == before
    generate(folder, out, package="lib")
    assert generate(folder, out, package="lib", check=True) == []


def test_stale_files_go_and_the_users_files_stay(project):
    folder, out = project
    shutil.copy(out / "lib/two.py", out / "lib/my_copy.py")
    for path in ("notes.txt", "lib/extra.py", "reference/two.md"):
        (out / path).write_text("mine")
    (folder / "two.py").unlink()
    generate(folder, out, package="lib")
    left = contents(out)
    assert [path for path in left if "two" in path] == ["reference/two.md"]
    assert {"notes.txt", "lib/extra.py", "lib/my_copy.py"} <= set(left)


def test_a_users_file_is_never_overwritten(project, derivation):
    folder, out = project
    (out / "lib/three.py").write_text("mine")
    before = contents(out)
    derivation(module("three"), "three")
    with pytest.raises(FormwrightError, match=r"three\.py is in the way"):
        generate(folder, out, package="lib")
    assert contents(out) == before


def test_a_false_claim_leaves_the_old_output(project, derivation):
    folder, out = project
    before = contents(out)
    derivation(module("one", "3*x"), "one")
    derivation(module("two") + "    m.claim('wrong', Eq(x, 1))", "two")
    with pytest.raises(FormwrightError, match="wrong"):
        generate(folder, out, package="lib")
    assert contents(out) == before


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("after", [0, 3, 8])
def test_a_failure_among_the_renames_undoes_them(project, derivation, monkeypatch, failure, after):
    folder, out = project
    before = contents(out)
    derivation(module("one", "3*x"), "one")
    derivation(module("three"), "two")
    replace, calls = os.replace, iter(range(1000))

    def failing(source, target):
        if next(calls) == after:
            raise failure
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises((FormwrightError, KeyboardInterrupt)):
        generate(folder, out, package="lib")
    assert contents(out) == before


def test_ctrl_c_during_the_renames_waits_for_the_last(project, derivation, monkeypatch):
    folder, out = project
    derivation(module("one", "3*x"), "one")
    replace = os.replace

    def interrupted(source, target):
        signal.raise_signal(signal.SIGINT)
        replace(source, target)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "replace", interrupted)
        generate(folder, out, package="lib")
    signal.signal(signal.SIGINT, before)
    assert generate(folder, out, package="lib", check=True) == []


def test_one_module_regenerates_without_running_the_others(project, derivation, tmp_path):
    folder, out = project
    derivation(module("one") + "    paper = Paper('dropped', 'A paper')", "one")
    generate(folder, out, package="lib")
    derivation(module("one", "3*x"), "one")
    generate(folder, tmp_path / "whole", package="lib")
    derivation("raise SystemError", "two")
    generate(folder, out, package="lib", only=["one"])
    assert contents(out) == contents(tmp_path / "whole")


def test_processes_and_hash_seeds_change_no_byte(project, tmp_path):
    folder, out = project
    command = [
        sys.executable,
        "-m",
        "formwright",
        "generate",
        folder,
        "--package",
        "lib",
        "--jobs",
        "2",
    ]
    subprocess.run(
        [*command, "--out", tmp_path / "again"],
        env=os.environ | {"PYTHONHASHSEED": "7"},
        check=True,
    )
    assert contents(tmp_path / "again") == contents(out)


@pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_an_interrupted_run_leaves_the_old_output_and_no_process(project, derivation, name):
    folder, out = project
    before = contents(out)
    derivation(module("one", "3*x"), "one")
    derivation("import time; print('deriving', flush=True); time.sleep(600)", "two")
    command = [
        sys.executable,
        "-m",
        "formwright",
        "generate",
        folder,
        "--out",
        out,
        "--package",
        "lib",
        "--jobs",
        "2",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        assert run.stdout.readline() == "deriving\n"
        run.send_signal(getattr(signal, name))
        _, errors = run.communicate(timeout=120)  # the pipes close only when the workers end
    assert run.returncode != 0
    assert "Traceback" not in errors
    assert contents(out) == before
