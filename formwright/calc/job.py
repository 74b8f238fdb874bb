"""One ``formwright calc`` command, from its words to its output."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO

from ..catalogue import open_library
from ..errors import FormwrightError
from . import plot
from .arguments import Argument, read_arguments, require_all, warn_of_slips
from .calculator import BATCH, Calculator
from .fields import outputs_of
from .files import STREAM, check_distinct, check_suffix, whole_file
from .messages import Notify, counted
from .report import json_text, text_lines
from .study import Study, run_study, varied_arguments
from .table.layers import layer_words
from .table.opening import TableOptions
from .table.run import run_table
from .table.writing import Dialect, Digits, check_table_name, table_writer
from .units import caution, result_units


@dataclass(frozen=True)
class Job:
    kernel: str
    words: Sequence[str]
    library: Path | None
    as_json: bool
    digits: int | None
    units: str
    unit: Sequence[str]
    table: Path | None
    layers: Path | None
    table_options: TableOptions
    out: Path | None
    plot: Path | None
    sheet: Path | None


def run(job: Job, notify: Notify) -> Iterable[str]:
    """Write the files that were asked for, and give the lines that are to be printed."""
    _check_options(job)
    kernel = open_library(job.library).find(job.kernel)
    arguments = read_arguments(kernel, job.words)
    if job.layers:
        options = TableOptions() if job.table else job.table_options
        words = layer_words(kernel, job.layers, arguments, options, notify)
        arguments |= read_arguments(kernel, words)
    units = result_units(kernel.name, outputs_of(kernel), job.units, job.unit)
    calculator = Calculator(kernel, units, job.digits)
    if job.table is None:
        require_all(kernel, arguments)
    warn_of_slips(arguments, job.units, notify)
    for output, unit in zip(calculator.outputs, units, strict=True):
        if remark := caution(output, unit):
            notify(remark)
    if job.table is not None:
        _run_table(job, job.table, calculator, arguments, notify)
        return []

    varied = varied_arguments(arguments)
    if job.plot:
        plot.choose_axis(varied)
    if job.sheet and varied:
        raise FormwrightError(
            f"a sheet is for one case, but {varied[0].field.name} has several values"
        )
    study = run_study(calculator, arguments)
    _write_files(job, study)
    for path in (job.out, job.plot, job.sheet):
        if path and path != STREAM:
            notify(f"Wrote {path}")
    if job.as_json:
        return [json_text(study)]
    return [] if job.out or job.plot else text_lines(study)


def _check_options(job: Job) -> None:
    if not (job.table or job.layers) and job.table_options != TableOptions():
        raise FormwrightError(
            "--column, --column-unit, --keep, --decimal, --encoding and --worksheet need --table or --layers"
        )
    for option, given in (("--json", job.as_json), ("--plot", job.plot), ("--sheet", job.sheet)):
        if job.table and given:
            raise FormwrightError(f"{option} does not go with --table, which writes CSV or xlsx")
    if job.as_json and job.out == STREAM:
        raise FormwrightError("--json and --out - cannot both have the standard output")
    if job.out:
        check_table_name(job.out)
    if job.plot:
        check_suffix("--plot", job.plot, (".png", ".svg", ".pdf"))
    if job.sheet:
        check_suffix("--sheet", job.sheet, (".html", ".htm"))
    check_distinct(
        {
            "--table": job.table,
            "--layers": job.layers,
            "--out": job.out,
            "--plot": job.plot,
            "--sheet": job.sheet,
        }
    )


def _run_table(
    job: Job, table: Path, calculator: Calculator, arguments: dict[str, Argument], notify: Notify
) -> None:
    out = job.out or STREAM
    tally = run_table(calculator, arguments, table, out, job.table_options, notify)
    if out != STREAM:
        notify(f"Wrote {counted(tally.rows, 'row')} to {out}")
    if tally.bad_rows:
        more = ["..."] * (tally.bad_rows > len(tally.first_errors))
        summary = f"no result for {tally.bad_rows:,} of {counted(tally.rows, 'row')}:"
        raise FormwrightError("\n  ".join([summary, *tally.first_errors, *more]))


def _write_files(job: Job, study: Study) -> None:
    """None of the files appears until all of them are ready."""
    with ExitStack() as stack:
        if job.plot:
            plot.write_plot(study, stack.enter_context(whole_file(job.plot)), job.plot.suffix)
        if job.sheet:
            from .sheet import sheet_html

            page = sheet_html(study, _options_to_repeat(job))
            stack.enter_context(whole_file(job.sheet)).write(page.encode("utf-8", "replace"))
        if job.out:
            _write_study(study, stack.enter_context(whole_file(job.out)), job.out)


def _write_study(study: Study, file: IO[bytes], path: Path) -> None:
    given = len(study.varied)
    rows = study.rows()
    if study.calculator.digits:
        rows = (row[:given] + list(map(Digits, row[given:])) for row in rows)
    with table_writer(file, path, Dialect()) as write:
        write([study.headings])
        while batch := list(islice(rows, BATCH)):
            write(batch)


def _options_to_repeat(job: Job) -> list[str]:
    options = [
        ("--digits", job.digits),
        ("--units", job.units != "si" and job.units),
        *(("--unit", each) for each in job.unit),
        ("--library", job.library),
    ]
    return [word for option, value in options if value for word in (option, str(value))]
