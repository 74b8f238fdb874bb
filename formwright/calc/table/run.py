"""Read a table, compute its rows, and write it out again with the results."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...catalogue import KernelInfo
from ...errors import FormwrightError
from ..arguments import Argument
from ..calculator import BATCH, Calculator
from ..fields import Field, find_field, plain
from ..files import STREAM, rereadable, whole_file
from ..headings import result_headings, unused_name
from ..messages import Notify, quoted
from .cases import CaseReader
from .coverage import check_inputs
from .delimited import text_grids
from .grid import Grid, Row
from .headings import split_heading
from .layout import Layout, Naming, find_layout
from .notation import MARKS, Notation
from .workbook import is_workbook, workbook_grids
from .writing import Dialect, Digits, WriteRows, is_workbook_name, table_writer

_ERRORS_TO_REPEAT = 5
_BATCH_SIZE = 2_000_000  # in cells and characters, so that wide rows cannot fill the memory


@dataclass(frozen=True)
class TableOptions:
    """What the user can say about a file that does not explain itself."""

    columns: Sequence[str] = ()
    keep: Sequence[str] = ()
    decimal: str | None = None
    encoding: str | None = None
    worksheet: str | None = None


@dataclass
class Tally:
    rows: int = 0
    bad_rows: int = 0
    first_errors: list[str] = field(default_factory=list)


def run_table(
    calculator: Calculator,
    arguments: dict[str, Argument],
    source: Path,
    out: Path,
    options: TableOptions,
    notify: Notify,
) -> Tally:
    """A bad row is counted and marked. A table that cannot be read leaves no output at all."""
    for name, argument in arguments.items():
        if argument.count > 1:
            raise FormwrightError(f"with --table each row is a case, so {name} takes one value")
    typed = {name: e.values(exactly=bool(calculator.digits))[0] for name, e in arguments.items()}
    kernel, inputs = calculator.kernel, calculator.inputs
    with (
        whole_file(out) as file,
        opened_table(source, kernel, inputs, options, notify) as (naming, notation),
    ):
        layout = notation.layout
        check_inputs(layout, naming, typed, [each.name for each in calculator.outputs], notify)
        reader = CaseReader(layout, naming, notation, calculator, typed)
        with table_writer(file, out, _dialect(layout, notation, out)) as write:
            tally = _copy_with_results(reader, write, is_workbook_name(out), notify)
    for remark in reader.remarks():
        notify(remark)
    return tally


@contextmanager
def opened_table(
    source: Path,
    kernel: KernelInfo,
    inputs: Sequence[Field],
    options: TableOptions,
    notify: Notify,
    *,
    has_lists: bool = True,
) -> Iterator[tuple[Naming, Notation]]:
    """The table with its header found. Any error within is said to be in that file."""
    naming = Naming(inputs, _renamed(kernel, inputs, options.columns), options.keep)
    with rereadable(source) as path, ExitStack() as stack:
        stack.enter_context(_naming_the_file(source))
        layout = find_layout(_grids(path, options, stack, notify), naming, notify)
        yield naming, Notation(layout, MARKS.get(options.decimal or ""), has_lists=has_lists)


def _renamed(
    kernel: KernelInfo, inputs: Sequence[Field], requests: Sequence[str]
) -> dict[str, Any]:
    renamed = {}
    for request in requests:
        name, _, heading = request.partition("=")
        if not heading.strip() or heading in renamed:
            raise FormwrightError(
                f"--column takes INPUT=HEADING, each heading once, not {quoted(request)}"
            )
        renamed[heading] = find_field(name, inputs, kernel.name, "input")
    return renamed


@contextmanager
def _naming_the_file(source: Path) -> Iterator[None]:
    try:
        yield
    except FormwrightError as error:
        raise FormwrightError(f"{'the table' if source == STREAM else source}: {error}") from None


def _grids(path: Path, options: TableOptions, stack: ExitStack, notify: Notify) -> list[Grid]:
    if is_workbook(path):
        return stack.enter_context(workbook_grids(path, options.worksheet))
    if options.worksheet is not None:
        raise FormwrightError("it is not a workbook, so --worksheet does not apply")
    return text_grids(path, options.encoding, notify)


def _dialect(layout: Layout, notation: Notation, out: Path) -> Dialect:
    """A file goes back to the spreadsheet that it came from. A pipe gets plain CSV."""
    if out == STREAM or is_workbook_name(out):
        return Dialect()
    commas = notation.writes_commas
    delimiter = ";" if commas or layout.delimiter == ";" else ","
    if layout.delimiter == "\t" and out.suffix.lower() != ".csv":
        delimiter = "\t"
    return Dialect(delimiter, commas, not layout.grid.is_plain_utf8)


def _earlier_results(layout: Layout, calculator: Calculator) -> range:
    """The columns that an earlier run of this kernel added. Left in, they could go stale."""
    names = [plain(split_heading(each)[0]) for each in layout.headings]
    wanted = [rf"{plain(each.name)}(result\d*)?" for each in calculator.outputs] + [r"error\d*"]
    inputs = {each.place for each in layout.columns}
    for start in range(len(names) - len(wanted) + 1):
        places = range(start, start + len(wanted))
        if inputs.isdisjoint(places) and all(map(re.fullmatch, wanted, names[start:])):
            return places
    return range(0)


def _copy_with_results(
    reader: CaseReader, write: WriteRows, to_workbook: bool, notify: Notify
) -> Tally:
    layout, calculator = reader.layout, reader.calculator
    if stale := _earlier_results(layout, calculator):
        notify("Note: the table holds the results of an earlier run, which are replaced.")
    headings = [each for place, each in enumerate(layout.headings) if place not in stale]
    taken = [split_heading(each)[0] for each in headings]
    results = result_headings(calculator, taken)
    error = unused_name("error", [*taken, *(each.name for each in calculator.outputs)])
    write([[*headings, *results, error]])

    tally = Tally()
    with _progress(layout.grid) as advance:
        for rows in _batches(layout):
            columns, faults = reader.read(rows)
            outcome = calculator.run(columns, len(rows), faults)
            reasons = [""] * len(rows)
            for place, reason in sorted(outcome.errors.items()):
                reasons[place] = f"{layout.grid.place(rows[place][0])}: {reason}"
            values = outcome.results
            if calculator.digits:
                values = [[each and Digits(each) for each in column] for column in values]
            if to_workbook and not layout.grid.worksheet:
                _restore_numbers(reader, rows)
            added = zip(*values, reasons, strict=True)
            write(
                [*cells[: stale.start], *cells[stale.stop :], *more]
                for (_, cells), more in zip(rows, added, strict=True)
            )
            tally.rows += len(rows)
            tally.bad_rows += len(outcome.errors)
            tally.first_errors = [*tally.first_errors, *filter(None, reasons)][:_ERRORS_TO_REPEAT]
            advance(rows[-1][0])
        if not tally.rows:
            raise FormwrightError("it has a header but no rows")
    return tally


def _batches(layout: Layout) -> Iterator[list[Row]]:
    batch: list[Row] = []
    size = 0
    is_text = not layout.grid.worksheet
    for row in layout.rows():
        batch.append(row)
        size += max(len(row[1]), len(layout.header)) + (len("".join(row[1])) if is_text else 0)
        if len(batch) == BATCH or size > _BATCH_SIZE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _restore_numbers(reader: CaseReader, rows: Sequence[Row]) -> None:
    """In a workbook, inputs are numbers. Other cells are so only if that loses nothing, unlike 007."""
    inputs = {each.place for each in reader.layout.columns if not each.field.options}
    lists = {each.place for each in reader.layout.columns if each.field.sequence}
    for _, cells in rows:
        for place, cell in enumerate(cells):
            if place in lists and not re.fullmatch("[-0-9.]+", cell):
                continue
            if place in inputs or re.fullmatch(
                r"-?(0|[1-9][0-9]{0,8})([.,][0-9]{0,5}[1-9])?", cell
            ):
                cells[place] = reader.notation.as_number(cell)


@contextmanager
def _progress(grid: Grid) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the line that has been reached."""
    if not sys.stderr.isatty():
        yield lambda line: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Calculating", total=grid.length())
        yield lambda line: bar.update(task, completed=line)
