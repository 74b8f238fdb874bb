"""Every input must have a source, and no column that was meant as one may be passed over."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ...errors import FormwrightError
from ..fields import Field, defaults_sentence, plain
from ..messages import Notify, listed, quoted
from .headings import holds_units, resembles, split_heading
from .layout import Layout, Naming, columns_sentence


def check_inputs(layout: Layout, naming: Naming, results: Collection[str], notify: Notify) -> None:
    """All that is amiss is refused at once. ``results`` names the kernel's outputs."""
    in_table, known = {each.field for each in layout.columns}, set(map(plain, results))
    doubtful = [
        each
        for each in unread(layout)
        if not naming.is_kept(each)
        and plain(split_heading(each)[0]).removesuffix("result") not in known
    ]
    faults = [
        f"the column {quoted(each)} seems to hold units, which belong in a heading, as in "
        f"depth [ft], or in the cell of their number. {_to_keep(each)}"
        for each in doubtful
        if holds_units(each, naming.inputs)
    ]
    missing = []
    for field in naming.inputs:
        is_typed = field.name in naming.typed
        alike = [] if field in in_table else [x for x in doubtful if resembles(x, field)]
        for heading in alike:
            if is_typed:
                notify(f"Warning: {field.name} is as typed, not from the column {quoted(heading)}.")
            else:
                faults.append(
                    f"the column {quoted(heading)} is not an input. Did you mean {field.name}? "
                    f'Rename it, or pass --column "{field.name}={heading[:60]}". {_to_keep(heading)}'
                )
        if field in in_table and is_typed:
            notify(f"Note: the table has a column for {field.name}; what you typed fills its gaps.")
        if not (field in in_table or is_typed or field.optional or alike):
            missing.append(field.name)
    if missing:
        faults.append(
            f"it has no column for {listed(missing)}. {columns_sentence(layout.headings)} Add "
            f"{missing[0]}=VALUE for every row, or --column {missing[0]}=HEADING."
        )
    if faults:
        raise FormwrightError("\n  ".join(faults))


def report_the_rest(layout: Layout, defaults: Sequence[Field], notify: Notify) -> None:
    """The columns that gave no input, where one of them might have stood in for a default."""
    if defaults:
        others = unread(layout)[:30]
        copied = f" Not read as input: {listed(map(quoted, others))}." if others else ""
        notify(f"Note: {defaults_sentence(defaults)}{copied}")


def unread(layout: Layout) -> list[str]:
    used = {each.place for each in layout.columns}
    return [each for at, each in enumerate(layout.headings) if at not in used and each.strip()]


def _to_keep(heading: str) -> str:
    return f'If it is only to be copied, pass --keep "{heading[:60]}".'
