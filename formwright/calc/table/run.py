"""Read a table, compute its rows, and write it out again with the results."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import FormwrightError
from ..arguments import Argument
from ..calculator import BATCH, Calculator
from ..defaults import with_default_values
from ..files import STREAM, whole_file
from ..headings import result_headings, unused_name
from ..messages import Notify
from .cases import CaseReader
from .coverage import report_the_rest
from .grid import Row, cell_at
from .headings import split_heading
from .layout import Layout
from .notation import MARKS, Notation
from .opening import TableOptions, opened_table
from .survey import Survey, batches
from .writing import Dialect, Digits, WriteRows, is_workbook_name, table_writer

_ERRORS_TO_REPEAT = 5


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
        opened_table(source, kernel, inputs, typed, options, notify) as (layout, survey),
    ):
        in_table = [each.field.name for each in layout.columns]
        report_the_rest(layout, with_default_values(kernel, arguments, in_table), notify)
        notation = Notation(layout, MARKS.get(options.decimal or ""))
        reader = CaseReader(layout, survey, notation, calculator, typed)
        with table_writer(file, out, _dialect(layout, notation, out)) as write:
            tally = _copy_with_results(reader, write, is_workbook_name(out), notify)
    for remark in reader.remarks():
        notify(remark)
    return tally


def _dialect(layout: Layout, notation: Notation, out: Path) -> Dialect:
    """A file goes back to the spreadsheet that it came from. A pipe gets plain CSV."""
    if out == STREAM or is_workbook_name(out):
        return Dialect()
    commas = notation.writes_commas
    delimiter = ";" if commas or layout.delimiter == ";" else ","
    if layout.delimiter == "\t" and out.suffix.lower() != ".csv":
        delimiter = "\t"
    return Dialect(delimiter, commas, not layout.grid.is_plain_utf8)


def _earlier_results(layout: Layout, survey: Survey, calculator: Calculator) -> range:
    """The columns that an earlier run of this kernel added, spelled exactly as it heads them."""
    wanted = [
        rf"{re.escape(each.name)}(?: result(?: \d+)?)?" + r" \[.+\]" * bool(each.unit)
        for each in calculator.outputs
    ] + [r"error(?: \d+)?"]
    inputs = {each.place for each in layout.columns}
    for start in range(len(layout.header) - len(wanted) + 1):
        places = range(start, start + len(wanted))
        if inputs.isdisjoint(places) and places[-1] not in survey.not_errors:
            if all(map(re.fullmatch, wanted, layout.header[start:])):
                return places
    return range(0)


def _copy_with_results(
    reader: CaseReader, write: WriteRows, to_workbook: bool, notify: Notify
) -> Tally:
    layout, survey, calculator = reader.layout, reader.survey, reader.calculator
    if stale := _earlier_results(layout, survey, calculator):
        notify("Note: the table holds the results of an earlier run, which are replaced.")
    headings = [cell_at(layout.header, at) for at in range(survey.width) if at not in stale]
    taken = [split_heading(each)[0] for each in headings]
    results = result_headings(calculator, taken)
    error = unused_name("error", [*taken, *(each.name for each in calculator.outputs)])
    write([[*headings, *results, error]])

    tally = Tally()
    with _progress(survey.last_line) as advance:
        for rows in batches(layout, BATCH):
            columns, faults = reader.read(rows)
            outcome = calculator.run(columns, len(rows), faults)
            reasons = [""] * len(rows)
            for place, reason in sorted(outcome.errors.items()):
                reasons[place] = reason and f"{layout.grid.place(rows[place][0])}: {reason}"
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
            tally.bad_rows += sum(map(bool, reasons))
            tally.first_errors = [*tally.first_errors, *filter(None, reasons)][:_ERRORS_TO_REPEAT]
            advance(rows[-1][0])
    return tally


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
def _progress(last_line: int) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the line that has been reached."""
    if not sys.stderr.isatty():
        yield lambda line: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Calculating", total=last_line)
        yield lambda line: bar.update(task, completed=line)
