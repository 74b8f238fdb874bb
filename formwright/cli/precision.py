"""``formwright precision``."""

from __future__ import annotations

import contextlib
import math
import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..catalogue import open_library
from ..errors import FormwrightError
from ._options import library_option

if TYPE_CHECKING:
    from ..audit.measurement import Measurement, Worst


@click.command()
@click.argument("kernel", required=False)
@click.option(
    "--digits",
    type=click.IntRange(20, 1000),
    default=30,
    show_default=True,
    metavar="N",
    help="Digits of the twin.",
)
@click.option(
    "--points",
    type=click.IntRange(1, 100_000),
    default=20,
    show_default=True,
    metavar="N",
    help="Test points of each kind.",
)
@click.option("--seed", type=int, default=0, show_default=True, help="Picks other test points.")
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Processes to run at once; by default one for each processor.",
)
@library_option
def precision(
    kernel: str | None, digits: int, points: int, seed: int, library: Path | None, jobs: int | None
) -> None:
    """Measure kernels against their twins, and fail past an error budget.

    KERNEL is a kernel or a module; by default, all of them. Points are drawn from inside the
    domain, from very large and small values, and from its edges, borders and singular lines. More
    are sought wherever a sum in the formula cancels, a divisor vanishes or a function is
    ill-conditioned. Every root is put back into its equation.
    """
    from ..audit.precision import measure_all

    opened = open_library(library)
    chosen = [
        each for name, each in opened.kernels.items() if kernel in (None, name.partition(".")[0])
    ]
    failed = []
    measurements = measure_all(
        chosen or [opened.find(kernel or "")],
        digits=digits,
        count=points,
        seed=seed,
        jobs=jobs or _processors(),
    )
    with contextlib.closing(measurements):
        for each in measurements:
            click.echo("\n".join(_lines(each)))
            failed += [f"{each.kernel}: {reason}" for reason in each.failures]
    if failed:
        raise FormwrightError("\n  ".join(["the precision check failed:", *failed]))


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _where(worst: Worst) -> str:
    arguments = " ".join(f"{name}={value}" for name, value in (worst.point or {}).items())
    return f"{worst.detail} at {arguments}" if arguments else worst.detail


def _size(error: float) -> str:
    return f"{error:.1e}" if math.isfinite(error) else "no number"


def _lines(result: Measurement) -> list[str]:
    kinds = ", ".join(f"{count} {kind}" for kind, count in result.kinds.items())
    verdict = "FAILED" if result.failures else "ok"
    lines = [f"{result.kernel}: {verdict} at {result.kinds.total()} points ({kinds or 'none'})"]
    if result.ours.count:
        lines.append(
            f"  worst error   {_size(result.ours.error)}, budget {result.budget:g}: "
            f"{_where(result.ours)}"
        )
    if result.refused:
        lines.append(f"  refused       rightly, at {result.refused} of them")
    for title, worst in {
        "false number": result.false_numbers,
        "false refusal": result.false_refusals,
        "not judged": result.not_judged,
    }.items():
        if worst.count:
            lines.append(f"  {title:13} {worst.count} in all: {_where(worst)}")
    if result.stuck.count:
        lines.append(f"  stuck         {_where(result.stuck)}")
    if result.printed.point:
        lines.append(
            f"  printed form  {_size(result.printed.error)} in plain float64: "
            f"{_where(result.printed)}"
        )
    if result.printed_failures:
        lines.append(f"  printed form  gives no number for {result.printed_failures} results")
    checks = [
        (result.doubling, f"agrees with {2 * result.digits} digits", "changes at twice the digits"),
        (result.residual, "satisfies its equations", "leaves a residual"),
    ]
    verdicts = [
        good if worst.error <= 1 else f"{bad} ({_where(worst)})"
        for worst, good, bad in checks
        if worst.count
    ]
    if verdicts:
        lines.append(f"  twin          to {result.digits} digits, {' and '.join(verdicts)}")
    if result.roots.point:
        fault = f"leave a residual ({_where(result.roots)})"
        lines.append(
            f"  roots         {fault if result.roots.error > 1 else 'solve their equations'}"
        )
    return lines
