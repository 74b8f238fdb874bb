"""Options that several commands share."""

from __future__ import annotations

from pathlib import Path

import click

# The command receives ``library: Path | None``, which is what ``open_library`` takes.
library_option = click.option(
    "--library",
    envvar="FORMWRIGHT_LIBRARY",
    show_envvar=True,
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="A package that you generated, in place of geoforms. It is code, and is run as such.",
)
