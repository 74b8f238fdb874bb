"""Open a table, and learn all that has to be known before its numbers can be read."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ...catalogue import KernelInfo
from ...errors import FormwrightError
from ..fields import Field, find_field, outputs_of
from ..files import STREAM, rereadable
from ..messages import Notify, quoted
from .coverage import check_inputs
from .delimited import text_grids
from .layout import Layout, Naming, find_layout
from .settling import settled
from .survey import Survey, report_oddities, survey_of
from .workbook import is_workbook, workbook_grids


@dataclass(frozen=True)
class TableOptions:
    """What the user can say about a file that does not explain itself."""

    columns: Sequence[str] = ()
    keep: Sequence[str] = ()
    decimal: str | None = None
    encoding: str | None = None
    worksheet: str | None = None
    units: Sequence[str] = ()


@contextmanager
def opened_table(
    source: Path,
    kernel: KernelInfo,
    inputs: Sequence[Field],
    typed: Collection[str],
    options: TableOptions,
    notify: Notify,
) -> Iterator[tuple[Layout, Survey]]:
    """Any error within is said to be in that file. ``typed`` names the inputs given elsewhere."""
    renamed = _pairs(kernel, inputs, options.columns, "--column takes INPUT=HEADING")
    if len({heading for _, heading in renamed}) < len(renamed):
        raise FormwrightError("--column takes each heading once")
    told = dict(_pairs(kernel, inputs, options.units, "--column-unit takes INPUT=UNIT"))
    naming = Naming(inputs, typed, {heading: field for field, heading in renamed}, options.keep)
    with rereadable(source) as path, ExitStack() as stack:
        try:
            if is_workbook(path):
                grids = stack.enter_context(workbook_grids(path, options.worksheet))
            elif options.worksheet is None:
                grids = text_grids(path, options.encoding, notify)
            else:
                raise FormwrightError("it is not a workbook, so --worksheet does not apply")
            layout = find_layout(grids, naming, notify)
            check_inputs(layout, naming, [each.name for each in outputs_of(kernel)], notify)
            survey = survey_of(layout, naming)
            if not survey.has_cases:
                raise FormwrightError("it has a header but no rows")
            layout = settled(layout, survey, told, notify)
            report_oddities(layout, survey, notify)
            yield layout, survey
        except FormwrightError as error:
            name = "the table" if source == STREAM else source
            raise FormwrightError(f"{name}: {error}") from None


def _pairs(
    kernel: KernelInfo, inputs: Sequence[Field], requests: Sequence[str], usage: str
) -> list[tuple[Field, str]]:
    pairs = []
    for request in requests:
        name, _, value = request.partition("=")
        if not value.strip():
            raise FormwrightError(f"{usage}, not {quoted(request)}")
        pairs.append((find_field(name, inputs, kernel.name, "input"), value))
    return pairs
