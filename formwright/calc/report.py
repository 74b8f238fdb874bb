"""A study as lines for the terminal, or as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any

from .fields import Field, by_result, defaults_sentence
from .headings import unused_name
from .numbers import brief, in_json
from .study import Study, shown_values
from .units import Unit, caution

_INPUT_DIGITS = 10


def text_lines(study: Study) -> Iterator[str]:
    yield from _sweep(study) if study.varied else _one_case(study)
    if taken := list(_taken_as(study)):
        yield ""
        yield from taken


def json_text(study: Study) -> str:
    """One object keyed by output. In a sweep each is a list, and the varied inputs come first."""
    outputs = study.calculator.outputs
    names = [each.field or each.name for each in outputs]
    members = {}
    cases = list(product(*map(shown_values, study.varied)))
    for place, argument in enumerate(study.varied):
        key = unused_name(argument.field.name, names, "input").replace(" ", "_")
        members[key] = json.dumps([case[place] for case in cases])
    for result, rows in by_result(outputs, study.results):
        texts = [_nested(result, rows, case) for case in range(len(cases))]
        members[result.name] = _in_brackets(texts) if study.varied else texts[0]
    return "{" + ", ".join(f"{json.dumps(key)}: {text}" for key, text in members.items()) + "}"


def _nested(result: Field, rows: list[list[list[Any]]], case: int) -> str:
    if not result.index:
        return in_json(rows[0][0][case])
    texts = [[in_json(values[case]) for values in row] for row in rows]
    return _in_brackets(map(_in_brackets if len(result.index) > 1 else "".join, texts))


def _in_brackets(texts: Iterable[str]) -> str:
    return f"[{', '.join(texts)}]"


def _one_case(study: Study) -> Iterator[str]:
    """A matrix is a grid under its name, with the unit that its entries share or with each one's."""
    units = study.calculator.units
    entries = [(brief(x), unit.name) for (x,), unit in zip(study.results, units, strict=True)]
    results = list(by_result(study.calculator.outputs, entries))
    values = ["" if each.index else " ".join(rows[0][0]).rstrip() for each, rows in results]
    names = _padded([each.name for each, _ in results])
    for name, value, (result, rows) in zip(names, _padded(values), results, strict=True):
        meaning = "" if study.calculator.digits else f"   {result.meaning}"
        if not result.index:
            yield f"{name} = {value}{meaning}"
            continue
        shared = {unit for row in rows for _, unit in row}
        yield Unit(shared.pop() if len(shared) == 1 else "").heading(result.name) + f" ={meaning}"
        columns = [
            [
                f"{x.rjust(max(len(x) for x, _ in column))} {unit if shared else ''}"
                for x, unit in column
            ]
            for column in zip(*rows, strict=True)
        ]
        for cells in zip(*map(_padded, columns), strict=True):
            yield "  " + "  ".join(cells).rstrip()


def _padded(words: Sequence[str]) -> list[str]:
    return [word.ljust(max(map(len, words))) for word in words]


def _sweep(study: Study) -> Iterator[str]:
    given = len(study.varied)

    def lines() -> Iterator[list[str]]:
        yield study.headings
        for row in study.rows():
            yield [brief(each, _INPUT_DIGITS) for each in row[:given]] + list(
                map(brief, row[given:])
            )

    # Two passes, so that a long sweep is never held as text.
    widths = [0] * len(study.headings)
    for cells in lines():
        widths = list(map(max, widths, map(len, cells)))
    for cells in lines():
        yield "  ".join(map(str.rjust, cells, widths))


def _taken_as(study: Study) -> Iterator[str]:
    """What the calculation used that is not plain from the command: conversions and defaults."""
    for name, argument in study.arguments.items():
        if argument.count > 1 or not argument.spans:
            continue
        field, typed = argument.field, argument.typed[0]
        # A list is spelled out, in case that its comma was meant as a decimal mark.
        is_list = isinstance(argument.parts[0], tuple) and not typed.startswith("[")
        if is_list or (argument.is_converted and not study.calculator.digits):
            yield f"{name} = {typed} = {brief(argument.values()[0])} {field.unit}".rstrip()
        elif argument.spans[0].is_bare and caution(field, None):
            yield f"{name} = {typed} {field.unit}"
    if study.defaulted:
        yield defaults_sentence(study.defaulted)
