"""``formwright show``."""

from __future__ import annotations

from pathlib import Path

import click

from ..catalogue import open_library
from ._options import library_option


@click.command()
@click.argument("kernel")
@click.option("--formulas", is_flag=True, help="Show the formulas of every regime too.")
@library_option
def show(kernel: str, formulas: bool, library: Path | None) -> None:
    """Describe a kernel: meaning, units, ranges, source and an example.

    KERNEL is a name from `formwright list`, such as shaft.pressure.
    """
    from ..calc.describe import description

    options = ["--library", str(library)] if library else []
    click.echo(description(open_library(library).find(kernel), options, formulas=formulas))
