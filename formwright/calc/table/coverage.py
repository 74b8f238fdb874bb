"""Every input must have a source, and no column that was meant as one may be passed over."""

from __future__ import annotations

from collections.abc import Collection

from ...errors import FormwrightError
from ..fields import defaults_sentence, plain
from ..messages import Notify, listed, quoted
from .headings import holds_units, resembles, split_heading
from .layout import Layout, Naming, columns_sentence


def check_inputs(
    layout: Layout, naming: Naming, typed: Collection[str], results: Collection[str], notify: Notify
) -> None:
    """``typed`` names the inputs on the command line, and ``results`` the kernel's outputs."""
    in_table = {each.field for each in layout.columns}
    used = {each.place for each in layout.columns}
    others = [h for at, h in enumerate(layout.headings) if at not in used and h.strip()]
    known = set(map(plain, results))
    doubtful = [
        each
        for each in others
        if not naming.is_kept(each)
        and plain(split_heading(each)[0]).removesuffix("result") not in known
    ]
    for heading in doubtful:
        if holds_units(heading, naming.inputs):
            raise FormwrightError(
                f"the column {quoted(heading)} seems to hold units, which belong in a heading, as "
                f"in depth [ft], or in the cell of their number. {_to_keep(heading)}"
            )
    absent = [each for each in naming.inputs if each not in in_table]
    for field in absent:
        for heading in (each for each in doubtful if resembles(each, field)):
            if field.name not in typed:
                raise FormwrightError(
                    f"the column {quoted(heading)} is not an input. Did you mean {field.name}? "
                    f'Rename it, or pass --column "{field.name}={heading[:60]}". {_to_keep(heading)}'
                )
            notify(f"Warning: {field.name} is as typed, not from the column {quoted(heading)}.")
    missing = [each.name for each in absent if not each.optional and each.name not in typed]
    if missing:
        raise FormwrightError(
            f"it has no column for {listed(missing)}. {columns_sentence(layout.headings)} Add "
            f"{missing[0]}=VALUE for every row, or --column {missing[0]}=HEADING."
        )
    for field in naming.inputs:
        if field in in_table and field.name in typed:
            notify(f"Note: the table has a column for {field.name}; what you typed fills its gaps.")
    if defaults := [each for each in absent if each.name not in typed]:
        copied = f" Not read as input: {listed(map(quoted, others[:30]))}." if others else ""
        notify(f"Note: {defaults_sentence(defaults)}{copied}")


def _to_keep(heading: str) -> str:
    return f'If it is only to be copied, pass --keep "{heading[:60]}".'
