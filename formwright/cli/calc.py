"""``formwright calc``."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import click

from ..calc import limits
from ._options import library_option

_FILE = click.Path(path_type=Path, allow_dash=True, readable=False)


@click.command()
@click.argument("kernel")
@click.argument("words", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, keyed by result.")
@click.option(
    "--digits",
    type=click.IntRange(1, limits.DIGITS),
    metavar="N",
    help="Give N digits from the high-precision twin, taking the typed decimals as exact.",
)
@click.option(
    "--units",
    type=click.Choice(["si", "us"], case_sensitive=False),
    default="si",
    help="Give results in m, kN and kPa, or in ft, lbf and psf. Inputs are not affected.",
)
@click.option("--unit", multiple=True, metavar="RESULT=UNIT", help="Give one result in this unit.")
@click.option("--plot", type=_FILE, metavar="FILE", help="Draw a sweep as PNG, SVG or PDF.")
@click.option("--sheet", type=_FILE, metavar="FILE", help="Write a calculation sheet in HTML.")
@click.option("--table", type=_FILE, metavar="IN", help="Take a case from each row of CSV or xlsx.")
@click.option(
    "--layers", type=_FILE, metavar="IN", help="Take the lists from columns of CSV or xlsx."
)
@click.option("--out", type=_FILE, metavar="OUT", help="Write the table or sweep as CSV or xlsx.")
@click.option(
    "--column", multiple=True, metavar="INPUT=HEADING", help="Read an input from this column."
)
@click.option(
    "--column-unit",
    multiple=True,
    metavar="INPUT=UNIT",
    help="The unit of a column's bare numbers.",
)
@click.option(
    "--keep", multiple=True, metavar="HEADING", help="Copy this column, and read no input from it."
)
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"], case_sensitive=False),
    help="The table's decimal mark, if its numbers leave it open.",
)
@click.option("--encoding", metavar="NAME", help="The table's code page, such as cp1250.")
@click.option("--worksheet", metavar="NAME", help="The worksheet that holds the table.")
@library_option
def calc(
    column: tuple[str, ...],
    column_unit: tuple[str, ...],
    keep: tuple[str, ...],
    decimal: str | None,
    encoding: str | None,
    worksheet: str | None,
    **options: Any,
) -> None:
    """Calculate one case, a sweep or a table of cases.

    KERNEL is a name from `formwright list`, and `formwright show KERNEL` names its inputs.

    \b
    depth=10               a bare number is in m, kN, kPa or degrees
    depth=33ft             a unit is converted
    depth=0:30:61          61 points from 0 to 30; add :log for equal ratios
    phi_deg=25 phi_deg=35  a repeated input compares cases
    thickness=[2,3,4]ft    a list, for an input that takes one
    """
    from ..calc.job import Job, run
    from ..calc.table.opening import TableOptions

    job = Job(
        table_options=TableOptions(column, keep, decimal, encoding, worksheet, column_unit),
        **options,
    )
    with _tidy_termination():
        lines = iter(run(job, lambda message: click.echo(message, err=True)))
    while block := list(islice(lines, 1000)):
        click.echo("\n".join(block))


@contextmanager
def _tidy_termination() -> Iterator[None]:
    """Unwind on a request to stop, as on Ctrl-C, so that no draft of the output is left behind."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # A signal that is ignored, as nohup has SIGHUP, stays so.
    requests = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    previous = {
        each: signal.signal(each, lambda number, frame: sys.exit(128 + number))
        for each in requests
        if signal.getsignal(each) is not signal.SIG_IGN
    }
    try:
        yield
    finally:
        for each, handler in previous.items():
            signal.signal(each, handler)
