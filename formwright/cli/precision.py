"""``formwright precision``."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..catalogue import open_library
from ..errors import FormwrightError
from ._options import library_option

if TYPE_CHECKING:
    from ..audit.precision import Measurement, Worst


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
@library_option
def precision(
    kernel: str | None, digits: int, points: int, seed: int, library: Path | None
) -> None:
    """Measure kernels against their mpmath twins, and fail past an error budget.

    KERNEL is a kernel or a module; by default, all of them. Points are drawn from inside the
    domain, from very large and small values, and from its edges, borders and singular lines.
    Every root is put back into its equation.
    """
    from ..audit.precision import measure

    opened = open_library(library)
    chosen = [
        each for name, each in opened.kernels.items() if kernel in (None, name.partition(".")[0])
    ]
    failed = []
    for each in chosen or [opened.find(kernel or "")]:
        measurement = measure(each, digits=digits, count=points, seed=seed)
        click.echo("\n".join(_lines(measurement)))
        failed += [f"{each.name}: {reason}" for reason in measurement.failures]
    if failed:
        raise FormwrightError("\n  ".join(["the precision check failed:", *failed]))


def _where(worst: Worst) -> str:
    arguments = " ".join(f"{name}={value}" for name, value in (worst.point or {}).items())
    return f"{worst.detail} at {arguments}"


def _size(error: float) -> str:
    return f"{error:.1e}" if math.isfinite(error) else "no number"


def _lines(result: Measurement) -> list[str]:
    kinds = ", ".join(f"{count} {kind}" for kind, count in result.kinds.items())
    lines = [
        f"{result.kernel}: {'FAILED' if result.failures else 'ok'} at {result.kinds.total()} "
        f"points ({kinds})",
        f"  worst error   {_size(result.ours.error)}, budget {result.budget:g}: "
        f"{_where(result.ours)}",
    ]
    if result.printed.point:
        lines.append(
            f"  printed form  {_size(result.printed.error)} in plain float64: "
            f"{_where(result.printed)}"
        )
    if result.printed_failures:
        lines.append(f"  printed form  gives no number for {result.printed_failures} results")
    checks = [
        (result.doubling, f"agrees with {2 * result.digits} digits", "changes at twice the digits")
    ]
    checks += [(result.residual, "satisfies its equations", "leaves a residual")] * bool(
        result.residual.point
    )
    verdicts = [
        good if worst.error <= 1 else f"{bad} ({_where(worst)})" for worst, good, bad in checks
    ]
    lines.append(f"  twin          to {result.digits} digits, {' and '.join(verdicts)}")
    if result.roots.point:
        fault = f"leave a residual ({_where(result.roots)})"
        lines.append(
            f"  roots         {fault if result.roots.error > 1 else 'solve their equations'}"
        )
    return lines
