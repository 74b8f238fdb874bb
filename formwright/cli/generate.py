"""``formwright generate``."""

from __future__ import annotations

import os
import sys
from pathlib import Path

import click

from ..errors import FormwrightError


def report(line: str) -> None:
    click.echo(line, err=True)


@click.command()
@click.argument("derivations", required=False, type=click.Path(path_type=Path))
@click.option(
    "--out",
    default="generated",
    show_default=True,
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where the package and its formula book go.",
)
@click.option(
    "--package", metavar="NAME", help="Name of the package; by default that of DERIVATIONS."
)
@click.option(
    "--only", multiple=True, metavar="MODULE", help="Regenerate this module and leave the rest."
)
@click.option("--check", is_flag=True, help="Write nothing, and fail if DIR is out of date.")
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Derivations to run at once; by default one for each processor.",
)
def generate(
    jobs: int | None,
    derivations: Path | None,
    out: Path,
    package: str | None,
    only: tuple[str, ...],
    check: bool,
) -> None:
    """Derive, prove and write a package of kernels.

    DERIVATIONS is a folder or one file; by default, the bundled derivations.
    A derivation is Python code and is run as such.
    """
    # SymPy and mpmath change their number types with what is installed. A derivation is anyone's
    # code, so it is given the same ones everywhere. Worker processes inherit this.
    if "sympy" not in sys.modules:
        os.environ |= {"SYMPY_GROUND_TYPES": "python", "MPMATH_NOGMPY": "1"}
    from .. import pipeline

    jobs = jobs or os.cpu_count() or 1
    differences = pipeline.generate(
        derivations, out, package=package, only=only, check=check, jobs=jobs, report=report
    )
    if check and differences:
        raise FormwrightError("\n  ".join([f"{out} is out of date:", *differences]))
    if check:
        report(f"{out} is up to date")
