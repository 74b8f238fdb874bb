"""``formwright list``."""

from __future__ import annotations

from pathlib import Path

import click

from ..catalogue import open_library, suggestion
from ..errors import FormwrightError
from ._options import library_option


@click.command("list")
@click.argument("module", required=False)
@library_option
def list_kernels(module: str | None, library: Path | None) -> None:
    """Name the kernels that there are, or those of one MODULE."""
    from ..calc.describe import overview

    opened = open_library(library)
    if module is not None and module not in opened.modules:
        hint = suggestion(module, opened.modules) or f" It has {', '.join(opened.modules)}."
        raise FormwrightError(f"{opened.name} has no module {module[:100]!r}.{hint}")
    click.echo(overview(opened, [module] if module else list(opened.modules)))
