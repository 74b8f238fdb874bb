"""A study as lines for the terminal, or as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import product

from .fields import defaults_sentence
from .headings import unused_name
from .numbers import brief, in_json
from .study import Study, shown_values

_INPUT_DIGITS = 10


def text_lines(study: Study) -> Iterator[str]:
    yield from _sweep(study) if study.varied else _one_case(study)
    if taken := list(_taken_as(study)):
        yield ""
        yield from taken


def json_text(study: Study) -> str:
    """One object keyed by output. In a sweep each is a list, and the varied inputs come first."""
    names = [each.name for each in study.calculator.outputs]
    members = {}
    cases = list(product(*map(shown_values, study.varied)))
    for place, argument in enumerate(study.varied):
        key = unused_name(argument.field.name, names, "input").replace(" ", "_")
        members[key] = json.dumps([case[place] for case in cases])
    for name, values in zip(names, study.results, strict=True):
        numbers = ", ".join(map(in_json, values))
        members[name] = f"[{numbers}]" if study.varied else numbers
    return "{" + ", ".join(f"{json.dumps(key)}: {text}" for key, text in members.items()) + "}"


def _one_case(study: Study) -> Iterator[str]:
    outputs, units = study.calculator.outputs, study.calculator.units
    names = _padded([each.name for each in outputs])
    values = [f"{brief(v)} {u.name}".rstrip() for (v,), u in zip(study.results, units, strict=True)]
    for name, value, output in zip(names, _padded(values), outputs, strict=True):
        yield f"{name} = {value}" + ("" if study.calculator.digits else f"   {output.meaning}")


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
        if argument.count == 1 and argument.unit.factor != 1 and not study.calculator.digits:
            value = f"{brief(argument.values()[0])} {argument.field.unit}".rstrip()
            yield f"{name} = {argument.typed[0]} = {value}"
    if study.defaulted:
        yield defaults_sentence(study.defaulted)
