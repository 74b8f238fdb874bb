"""The ``formwright`` command."""

from __future__ import annotations

import importlib
import io
import pkgutil
import sys
from pathlib import Path
from typing import Any

import click

from .. import __version__
from ..catalogue import suggestion
from ..errors import FormwrightError


class _Commands(click.Group):
    """Each public module beside this one holds the command of its name, imported when asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)]))
        return sorted(name for name in names if name != "main" and not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        members = vars(importlib.import_module(f"{__package__}.{cmd_name}")).values()
        return next(
            each for each in members if isinstance(each, click.Command) and each.name == cmd_name
        )

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        known = self.list_commands(ctx)
        if args[0] not in known and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}.{suggestion(args[0], known)}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        """Show an error that the user can put right as one line, with no traceback."""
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
    # A pipe on Windows has a narrow code page, and a Greek letter must not end the run.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
