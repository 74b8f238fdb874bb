"""What ``list`` and ``show`` print."""

from __future__ import annotations

import shlex
import shutil
import sys
from collections.abc import Iterable, Sequence
from itertools import starmap

from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ..catalogue import KernelInfo, Library
from .fields import Field, by_result, inputs_of, outputs_of
from .messages import listed
from .numbers import brief

_WIDTH = 100


def overview(library: Library, modules: Sequence[str]) -> str:
    parts: list[RenderableType] = []
    kernels = [each for each in library.kernels.values() if _module(each) in modules]
    width = max((len(each.name) for each in kernels), default=0)
    for module in modules:
        rows = [(e.name.ljust(width), _paragraphs(e)[0]) for e in kernels if _module(e) == module]
        summary = " ".join(library.modules[module]["summary"].split("\n\n")[0].split())
        parts += [Text.assemble((module, "bold"), ": ", summary), _table(rows), ""]
    parts.append(Text("`formwright show KERNEL` gives inputs, units, ranges and an example."))
    return _rendered(parts)


def description(kernel: KernelInfo, options: Sequence[str], *, formulas: bool) -> str:
    """``options`` are what the example needs in order to find the library."""
    record, module = kernel.record, kernel.module_record
    source = " in ".join(filter(None, [record["source"], module["source"]]))
    outputs = outputs_of(kernel)
    sections: dict[str, RenderableType | None] = {
        "Inputs": _table(map(_input_row, inputs_of(kernel))),
        "Requires": _bullets(record["requires"]),
        "Results": _table(starmap(_result_row, by_result(outputs, outputs))),
        "Formulas": _indented("\n".join(record["formulas"])) if formulas else None,
        "Assumes": _bullets(module["premises"]),
        "Leaves out": _bullets(module["leaves_out"]),
        "Needs": _indented(listed(["numpy", *module["needs"]])) if "needs" in module else None,
        "Source": _indented(source) if source else None,
    }
    parts: list[RenderableType] = [Text(kernel.name, "bold"), *map(_indented, _paragraphs(kernel))]
    for title, body in sections.items():
        if body:
            parts += ["", Text(title, "bold"), body]
    # The example is left unwrapped, so that it can be copied.
    return _rendered([*parts, "", Text("Example", "bold")]) + f"\n  {example(kernel, options)}"


def example(kernel: KernelInfo, options: Sequence[str] = ()) -> str:
    given = [f"{name}={_shortest(value)}" for name, value in kernel.record["example"].items()]
    return shlex.join(["formwright", "calc", kernel.name, *given, *options])


def _shortest(value: float | str | list[float]) -> str:
    if isinstance(value, list):
        return ",".join(map(_shortest, value))
    text = brief(value, 15)
    return text if isinstance(value, str) or float(text) == value else repr(value)


def _module(kernel: KernelInfo) -> str:
    return kernel.name.partition(".")[0]


def _paragraphs(kernel: KernelInfo) -> list[str]:
    return [" ".join(each.split()) for each in kernel.record["doc"].split("\n\n")]


def _input_row(field: Field) -> tuple[str, str, str]:
    allowed = listed(field.options, "or") if field.options else field.allowed
    default = f"; by default {field.default_text}" if field.optional else ""
    limits = allowed.removeprefix("finite and ") + default
    each = f"a list of {field.sequence}, each " if field.sequence else ""
    return field.name, field.unit or "-", f"{field.meaning}\n{each}{limits}"


def _result_row(result: Field, rows: list[list[Field]]) -> tuple[str, str, str]:
    units = list(dict.fromkeys(each.unit or "-" for row in rows for each in row))
    shape = f"\n{len(rows)} by {len(rows[0])}" if result.index else ""
    if len(units) > 1:
        return result.name, "", f"{result.meaning}{shape}, with entries in {listed(units)}"
    return result.name, units[0], result.meaning + shape


def _indented(text: str) -> Padding:
    return Padding(Text(text), (0, 0, 0, 2))


def _bullets(items: Sequence[str]) -> Padding | None:
    return _table((("-", " ".join(each.split())) for each in items), gap=1) if items else None


def _table(rows: Iterable[Sequence[str]], gap: int = 2) -> Padding:
    """Only the last column wraps, and a second line in a cell is dimmed."""
    table = Table.grid(padding=(0, gap))
    for row in rows:
        if not table.columns:
            for place in range(len(row)):
                table.add_column(no_wrap=place < len(row) - 1, overflow="fold")
        first, _, second = row[-1].partition("\n")
        last = Text.assemble(first, (f"\n{second}" if second else "", "dim"))
        table.add_row(*map(Text, row[:-1]), last)
    return Padding(table, (0, 0, 0, 2))


def _rendered(parts: Sequence[RenderableType]) -> str:
    width = min(shutil.get_terminal_size().columns, _WIDTH) if sys.stdout.isatty() else _WIDTH
    console = Console(width=max(width, 60), highlight=False)
    with console.capture() as captured:
        console.print(Group(*parts))
    return "\n".join(line.rstrip() for line in captured.get().splitlines())
