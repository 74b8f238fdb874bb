"""The precision check finds planted faults by itself, and always ends.

A fault is planted by putting plain Python in place of a generated kernel, on the path for single
floats and on that for arrays. So these tests do not depend on how good the generated code is.
"""

import math
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

import formwright
from formwright.audit import precision, workers
from formwright.audit.places import leads
from formwright.audit.points import Sampler
from formwright.audit.subject import Subject
from formwright.catalogue import open_library
from formwright.cli.main import main

PAST, NUMBER, REFUSES = "past its budget", "gives a number where", "refuses where"
# name: formula, options, the planted kernel (or "" for the formula in plain floats), the failure
PLANTED = {
    "tie": ("(p - q) / log(p / q)", "", "", PAST),
    "at_an_end": ("sqrt(1 + x) - 1", "", "", PAST),
    "at_infinity": ("sqrt(p + 1) - sqrt(p)", "", "", PAST),
    "at_zero_inside": ("exp(y) - 1", "", "", PAST),
    "crossing": ("x**2 - 2", "", "", PAST),
    "touching": ("1 + cos(x + 1)", "", "", PAST),
    "touching_square": ("x**2 - 14 * x / 5 + S(49) / 25", "", "x*x - 2.8*x + 1.96", PAST),
    "log_near_one": ("log(7 * x / 10)", "", "", PAST),
    "sin_near_pi": ("sin(13 * x / 10)", "", "", PAST),
    "in_a_branch": (
        "Piecewise((1, x <= 1), (named('a', x**3 - 5), True))",
        "",
        "1 if x <= 1 else x**3 - 5",
        PAST,
    ),
    "in_a_call": ("3 * inner(x)", "", "3 * (x*x - 2)", PAST),
    "in_a_residual": (
        "root(t + t**3 - x**2 + 2, t, between=(-5, 5))",
        "",
        "2 / sqrt(3) * sinh(asinh(1.5 * sqrt(3) * (x*x - 2)) / 3)",
        PAST,
    ),
    "declared_line": (
        "x + 1",
        "accuracy=Accuracy(singular=(x**2 - 2,))",
        "x + 1 + (abs(x*x - 2) < 1e-9)",
        PAST,
    ),
    "small_peak": ("sqrt(1 + x / 10**10) - 1", "accuracy=Accuracy(peak_over=x)", "", PAST),
    "well_conditioned": (
        "sqrt(1 + x) - 1",
        "accuracy=Accuracy(ill_conditioned=True, reason='none')",
        "",
        PAST,
    ),
    "beside_a_border": (
        "Piecewise((1, x**2 <= 2), (5, True))",
        "",
        "1 if x*x <= 2.001 else 5",
        PAST,
    ),
    "removable": ("sin(x) / x", "", "", REFUSES),
    "overflow": ("1 / (1 + exp(y))", "", "", REFUSES),
    "number_at_a_pole": ("1 / (x - 1)", "", "1 / (x - 1) if x != 1 else 0", NUMBER),
    "number_for_no_value": ("sqrt(2 - x)", "", "sqrt(abs(2 - x))", NUMBER),
    "arrays_alone": ("sqrt(2 - x)", "", "sqrt(abs(2 - x) if in_array else 2 - x)", NUMBER),
    "pole": ("1 / (x - 1)", "", "", None),
    "jump_at_no_value": ("atan(1 / (x - 1))", "", "", None),
    "too_large": ("exp(p)", "", "", None),
    "hangs": ("x + 1", "", "x + 1 if x < 3 else forever()", "did not end"),
}
DERIVATION = """
from sympy import *
from formwright import *
x = Quantity("x", "an input", at_least=0, at_most=3, typical=S(3) / 2)
y = Quantity("y", "an input", typical=1)
p, q = Quantity("p", "an input", above=0, typical=2), Quantity("q", "an input", above=0, typical=1)
t, r = Symbol("t", real=True), Quantity("r", "a result")
demo = Module("demo", "A test.")
def kernel(name, formula, **options):
    inputs = [each for each in (x, y, p, q) if formula.has(each)]
    return demo.kernel(name, "A test.", inputs, {r: formula}, **options)
inner = kernel("inner", x**2 - 2)
kernel("steep", exp(2 * p) * (1 - tanh(p)))
"""
PLANTING = """
import math as _math, time as _time, numpy as _numpy

def _planted(formula):
    def kernel(**given):
        in_array = any(map(_numpy.ndim, given.values()))
        names = vars(_math) | {"in_array": in_array, "forever": lambda: _time.sleep(1000)}
        cases = _numpy.broadcast(*given.values())
        results = [eval(formula, names, dict(zip(given, map(float, case)))) for case in cases]
        return _numpy.array(results, float) if in_array else float(results[0])
    return kernel
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planted")
    kernels = [f"kernel({name!r}, {row[0]}, {row[1]})\n" for name, row in PLANTED.items()]
    (folder / "demo.py").write_text(DERIVATION + "".join(kernels), "utf-8")
    formwright.generate(folder / "demo.py", folder / "out", package="planted")
    with (folder / "out" / "planted" / "demo.py").open("a", encoding="utf-8") as file:
        file.write(PLANTING)
        file.writelines(f"{n} = _planted({row[2] or row[0]!r})\n" for n, row in PLANTED.items())
    return open_library(folder / "out")


def run(library, name, *more):
    words = ["precision", name, "--library", str(library.folder), *map(str, more)]
    return CliRunner().invoke(main, words, catch_exceptions=False)


@pytest.mark.parametrize("name", [name for name in PLANTED if name != "hangs"])
def test_a_planted_fault_is_found_with_no_hint_and_a_shared_refusal_is_none(library, name):
    result, failure = run(library, f"demo.{name}", "--jobs", 1), PLANTED[name][3]
    assert result.exit_code == (1 if failure else 0), result.output
    assert (failure or "refused       rightly") in result.output


def test_points_lie_on_a_place_beside_it_and_at_every_distance(library):
    cases = Sampler(Subject(library.find("demo.crossing")), 0).cases("cancelling", 200)
    gaps = {case.point["x"] - math.sqrt(2) for case in cases}
    assert {0, -(2**-52)} <= gaps
    for side in (1, -1):
        decades = {math.floor(math.log10(side * gap)) for gap in gaps if side * gap > 0}
        assert all(decades & set(range(first, first + 4)) for first in (-16, -13, -10, -6))


def test_a_zero_that_only_touches_is_followed_down_and_a_shallow_dip_is_not():
    def look(x):
        return {"touch": (x - 1.25) ** 2 / 9, "dip": 0.1 + (x - 1.25) ** 2 / 9}

    found = leads([0.1, 2, 3], [look(x) for x in (0.1, 2, 3)])
    assert {lead.site: lead.follow(look) for lead in found} == {"touch": (1.25,), "dip": ()}


def test_a_kernel_whose_twin_always_gives_up_fails(library, monkeypatch):
    with pytest.raises(ArithmeticError) as limit:
        library.find("demo.steep").twin(1e12)

    def give_up(*_):
        raise limit.value

    monkeypatch.setattr(Subject, "exact", give_up)
    result = run(library, "demo.pole", "--jobs", 1)
    assert "not judged" in result.output
    assert "no test point could be judged" in result.output


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_stuck_point_is_named_and_the_rest_goes_on(library, monkeypatch, jobs):
    monkeypatch.setattr(precision, "_SECONDS", 2)
    monkeypatch.setattr(precision, "_SECONDS_PER_DIGIT", 0)
    monkeypatch.setattr(workers, "_HEAD_START", 0)
    kernels = [library.find("demo.hangs"), library.find("demo.pole")]
    stuck, sound = precision.measure_all(kernels, digits=30, count=20, seed=0, jobs=jobs)
    assert (stuck.failures, stuck.stuck.point) == (["the check of it did not end"], {"x": 3.0})
    assert not sound.failures
    assert not multiprocessing.active_children()


def test_the_report_is_the_same_for_any_number_of_jobs(library, monkeypatch):
    monkeypatch.setattr(workers, "_HEAD_START", 0)
    alone, shared = (run(library, "demo.tie", "--points", 50, "--jobs", n) for n in (1, 2))
    assert "worst error" in alone.output
    assert alone.output == shared.output


def test_one_small_kernel_starts_no_process(library, monkeypatch):
    monkeypatch.setattr(workers, "_HEAD_START", 60)  # however busy the machine is
    monkeypatch.delattr(workers, "_Worker")
    assert run(library, "demo.pole", "--jobs", 4).exit_code == 0


def _running(group):
    """The processes of a group that are not just waiting to be reaped."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, its_group, *_ = path.read_text().rpartition(")")[2].split()
        except OSError:
            continue
        found += [path] * (state != "Z" and int(its_group) == group)
    return found


def _wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("ending", ["ctrl-c", "kill"])
def test_no_worker_outlives_the_command(library, ending):
    script = (
        "import signal; from formwright.audit import workers; from formwright.cli.main import main;"
        "signal.signal(signal.SIGINT, signal.default_int_handler); workers._HEAD_START = 0; main()"
    )
    words = ["precision", "demo.hangs", "--jobs", "2", "--library", str(library.folder)]
    command = subprocess.Popen(
        [sys.executable, "-c", script, *words], stderr=subprocess.PIPE, start_new_session=True
    )
    try:
        _wait_until(lambda: len(_running(command.pid)) >= 4)  # with multiprocessing's tracker
        time.sleep(0.5)
        if ending == "kill":
            command.kill()
        else:
            os.killpg(command.pid, signal.SIGINT)
        assert b"Traceback" not in command.communicate(timeout=60)[1]
        _wait_until(lambda: not _running(command.pid))
    finally:
        command.kill()
