"""The ``formwright`` command."""

from __future__ import annotations

from typing import Any

import click

from .. import __version__
from ..errors import FormwrightError
from .generate import generate


class _Commands(click.Group):
    """Shows an error that the user can put right as one line, with no traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FormwrightError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise  # click ends quietly, as a pipe into `head` expects
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="formwright")
def main() -> None:
    """Derive, prove and generate engineering formulas, and calculate with them."""


main.add_command(generate)
