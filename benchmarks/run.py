"""Each kernel beside its usual alternative, as a ratio measured in one run. Input checks are on.

python benchmarks/run.py [WORD]    only the rows whose name holds WORD
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any
from unittest import mock

import baselines
import hamming
import integrals
import numpy as np

import formwright
import geoforms
from formwright.runtime.exact import last_resort

Work = Callable[[], Any]

# A loop of a SciPy solver takes the same time for every case, so it is timed on a sample.
SAMPLE = 2000
RANDOM = np.random.default_rng(0)


@dataclass(frozen=True)
class Row:
    name: str
    measure: Callable[[], float]
    target: float | None = None
    at_most: bool = False


def seconds(*works: Work, rounds: int = 7) -> list[float]:
    """The least processor time of each, taken in turn so that all meet the same conditions."""

    def once(work: Work) -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    times = [[once(work) for work in works] for _ in range(rounds)]
    return [min(each) for each in zip(*times, strict=True)]


def shaft_inputs(count: int) -> tuple[Any, ...]:
    phi = RANDOM.uniform(20, 45, count)
    return RANDOM.uniform(0.1, 30, count), phi, RANDOM.uniform(0.5, 1, count)


def against_lambdify(formula: baselines.Formula, kernel: Callable[..., Any] | None = None) -> float:
    """The kernel is by default the same formula, through our own ``lambdify``."""
    inputs, printed = shaft_inputs(10**6), baselines.lambdified(formula)
    kernel = kernel or formwright.lambdify(*formula)
    np.testing.assert_allclose(kernel(*inputs), printed(*inputs), rtol=1e-6)
    theirs, ours = seconds(partial(printed, *inputs), partial(kernel, *inputs), rounds=15)
    return theirs / ours


def shaft_arrays() -> float:
    return against_lambdify(baselines.printed_coefficients(), geoforms.shaft.coefficients)


@cache
def hamming_outcomes() -> list[tuple[float, float]]:
    """For each problem, its worst error and the share of its points that needed the twin."""
    outcomes = []
    for problem in map(hamming.Problem, hamming.PROBLEMS.values()):
        function, (inputs, exact) = problem.function(), zip(*problem.cases(2000), strict=True)
        with mock.patch.object(last_resort, "as_floats", wraps=last_resort.as_floats) as twin:
            together = function(*np.transpose(inputs))
        errors = abs([together, [function(*each) for each in inputs]] - np.array(exact))
        worst = np.max(errors / np.maximum(np.abs(exact), sys.float_info.min))
        outcomes.append((float(worst), twin.call_count / len(exact)))
    return outcomes


def shaft_floats() -> float:
    def repeated(function: Callable[..., Any]) -> None:
        for _ in range(2000):
            function(2.0, 30.0, 0.6)

    functions = (
        baselines.lambdified(baselines.printed_coefficients()),
        geoforms.shaft.coefficients,
    )
    # Many short rounds, so that each side meets a quiet moment on a busy machine.
    theirs, ours = seconds(*(partial(repeated, function) for function in functions), rounds=200)
    return theirs / ours


def against_loop(
    kernel: Callable[..., Any],
    one_case: Callable[..., float],
    *columns: Any,
    sample: int = SAMPLE,
    agreement: float = 1e-6,
) -> float:
    cases = list(zip(*(column[:sample].tolist() for column in columns), strict=True))

    def loop() -> list[float]:
        return [one_case(*case) for case in cases]

    np.testing.assert_allclose(kernel(*columns)[:sample], loop(), rtol=agreement)
    theirs, ours = seconds(loop, partial(kernel, *columns), rounds=5)
    return (theirs / sample) / (ours / len(columns[0]))


def shell_loads() -> float:
    k = 10 ** RANDOM.uniform(-4, 0, 10**6)
    return against_loop(
        lambda k: geoforms.shell.collapse_load(k, "clamped"), baselines.clamped_load, k
    )


def tubes() -> float:
    columns = (
        RANDOM.uniform(5, 15, 10**5),
        10 ** RANDOM.uniform(-1, 2, 10**5),
        RANDOM.uniform(10, 16, 10**5),
    )
    return against_loop(
        lambda *c: geoforms.tube.from_perimeter(*c).height, baselines.tube_height, *columns
    )


def spirals() -> float:
    columns = RANDOM.uniform(1, 45, 10**4), RANDOM.uniform(60, 90, 10**4)
    return against_loop(
        lambda *c: geoforms.cut.log_spiral(*c).stability_number,
        baselines.stability_number,
        *columns,
        sample=100,
    )


def integral_row(
    name: str, problem: integrals.Problem, target: float | None = None, sample: int = SAMPLE
) -> Row:
    def measure() -> float:
        kernel = formwright.lambdify(list(problem.ranges), problem.formula)
        cases = problem.cases(10**5)
        return against_loop(kernel, problem.by_quad, *cases, sample=sample, agreement=1e-10)

    return Row(f"{name}, 1e5 integrals: speed over quad", measure, target)


def memory() -> float:
    inputs = shaft_inputs(10**7)
    geoforms.shaft.coefficients(1, 30)
    tracemalloc.start()
    outputs = geoforms.shaft.coefficients(*inputs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return float(peak / sum(output.nbytes for output in outputs))


def scaling() -> float:
    works = (partial(geoforms.shaft.coefficients, *shaft_inputs(count)) for count in (10**7, 10**6))
    large, small = seconds(*works)
    return large / small


def importing() -> float:
    def once(module: str) -> float:
        script = (
            f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
        )
        return float(subprocess.check_output([sys.executable, "-c", script], env=environment))

    with tempfile.TemporaryDirectory() as cache:  # both from bytecode, as an install has them
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        ours, numpy = zip(
            *((once("geoforms.shaft"), once("numpy")) for _ in range(15)), strict=True
        )
    return float(min(ours) / min(numpy))


ROWS = [
    Row("shaft.coefficients, 1e6 points: speed over lambdify", shaft_arrays, 1.5),
    Row("shaft.coefficients, one call: speed over lambdify", shaft_floats, 1),
    Row(
        "(22) as printed, 1e6 points: speed over lambdify",
        lambda: against_lambdify(baselines.printed_coefficients()),
        0.5,
    ),
    Row(
        "a formula that cannot cancel, 1e6 points: speed over lambdify",
        lambda: against_lambdify(baselines.safe_formula()),
        1,
    ),
    Row(
        "one of three operations, 1e6 points: speed over lambdify",
        lambda: against_lambdify(baselines.short_formula()),
    ),
    Row(
        "one of three decimal powers, 1e6 points: speed over lambdify",
        lambda: against_lambdify(baselines.power_law()),
    ),
    Row(
        "Hamming's 28: worst relative error",
        lambda: max(error for error, _ in hamming_outcomes()),
        1e-13,
        at_most=True,
    ),
    Row(
        "Hamming's 28: how many need the twin at under 1% of points",
        lambda: sum(share < 0.01 for _, share in hamming_outcomes()),
        20,
    ),
    Row("shell.collapse_load, 1e6 values: speed over a loop of brentq", shell_loads, 100),
    Row("tube.from_perimeter, 1e5 cases: speed over a loop of brentq", tubes, 20),
    Row("cut.log_spiral, 1e4 cases: speed over a loop of minimize", spirals, 100),
    integral_row("line load (smooth)", integrals.LINE_LOAD, 20),
    integral_row("the same, as printed", integrals.LINE_LOAD_AS_PRINTED),
    integral_row("pendulum (singular end)", integrals.PENDULUM, 20),
    integral_row("rectangle (double)", integrals.RECTANGLE, sample=100),
    integral_row("Debye (smooth)", integrals.DEBYE),
    integral_row("leaky well (infinite end)", integrals.LEAKY_WELL),
    Row("memory at 1e7 points: peak over the size of the outputs", memory, 1.25, at_most=True),
    Row("time at 1e7 points over time at 1e6", scaling, 12, at_most=True),
    Row("time to import geoforms.shaft over time to import numpy", importing, 1.3, at_most=True),
]


def report(word: str) -> Iterator[str]:
    yield f"{'':62}{'ratio':>8}  target"
    for row in ROWS:
        if word in row.name:
            ratio = row.measure()
            shown = f"{ratio:.0f}" if ratio >= 100 else f"{ratio:.3g}"
            yield f"{row.name:62}{shown:>8}  {_verdict(row, ratio)}".rstrip()


def _verdict(row: Row, ratio: float) -> str:
    if row.target is None:
        return ""
    met = ratio <= row.target if row.at_most else ratio >= row.target
    bound = f"{'at most' if row.at_most else 'at least'} {row.target:g}"
    return f"{bound:14}{'' if met else 'MISSED'}"


if __name__ == "__main__":
    for line in report(" ".join(sys.argv[1:])):
        print(line, flush=True)
