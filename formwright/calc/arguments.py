"""The ``name=value`` words of a command: numbers with units, ranges, choices and repeats."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from itertools import starmap
from typing import Any

from ..catalogue import KernelInfo
from ..errors import FormwrightError
from . import limits
from .fields import DEFAULT_WORDS, Field, find_field, inputs_of
from .lists import list_items
from .messages import Notify, listed, quoted
from .numbers import DECIMAL, check_length, exact, nearest_float, with_hyphens
from .units import Unit, caution, read_unit

_VALUE = re.compile(rf"({DECIMAL})\s*(.*)", re.DOTALL)
_LOG_DIGITS = 15


@dataclass(frozen=True)
class Span:
    """``count`` values from ``start`` to ``stop``, in the unit that bare numbers use."""

    start: Fraction
    stop: Fraction
    unit: Unit
    is_bare: bool
    count: int = 1
    is_logarithmic: bool = False

    def ratios(self) -> Iterator[tuple[int, int]]:
        """Each value as a numerator and a denominator, so that 0:1:11 holds 0.3 itself."""
        yield self.start.as_integer_ratio()
        steps = self.count - 1
        if self.is_logarithmic:
            yield from self._between_by_ratio(steps)
        else:
            bottom = self.start.denominator * self.stop.denominator
            first, last = int(self.start * bottom), int(self.stop * bottom)
            yield from ((first * (steps - i) + last * i, bottom * steps) for i in range(1, steps))
        if steps:
            yield self.stop.as_integer_ratio()

    def _between_by_ratio(self, steps: int) -> Iterator[tuple[int, int]]:
        wide, narrow = Context(prec=2 * _LOG_DIGITS), Context(prec=_LOG_DIGITS)
        value, last = (wide.divide(*end.as_integer_ratio()) for end in (self.start, self.stop))
        growth = wide.power(wide.divide(last, value), wide.divide(1, steps))
        for _ in range(1, steps):
            value = wide.multiply(value, growth)
            yield narrow.plus(value).as_integer_ratio()


@dataclass(frozen=True)
class Argument:
    """All that was given for one input.

    A word is a choice, None is a default formula, and a tuple is one list of entries.
    """

    field: Field
    typed: tuple[str, ...]
    parts: tuple[Span | tuple[Span, ...] | str | None, ...]

    @property
    def spans(self) -> list[Span]:
        groups = (part if isinstance(part, tuple) else [part] for part in self.parts)
        return [each for group in groups for each in group if isinstance(each, Span)]

    @property
    def count(self) -> int:
        return sum(part.count if isinstance(part, Span) else 1 for part in self.parts)

    @property
    def unit(self) -> Unit:
        """The unit to show it in: the one that was typed, unless there were several."""
        units = {span.unit for span in self.spans}
        return units.pop() if len(units) == 1 else Unit(self.field.unit)

    @property
    def is_converted(self) -> bool:
        return any(span.unit.converts for span in self.spans)

    def values(self, *, exactly: bool = False, unit: Unit | None = None) -> list[Any]:
        back = unit.inverse if unit and unit.converts else None

        def numbers(span: Span) -> Iterator[Any]:
            ratios = starmap(back.convert, span.ratios()) if back else span.ratios()
            return starmap(
                Fraction if exactly else partial(nearest_float, name=self.field.name), ratios
            )

        values: list[Any] = []
        for part in self.parts:
            if isinstance(part, tuple):
                values.append(tuple(number for span in part for number in numbers(span)))
            else:
                values += numbers(part) if isinstance(part, Span) else [part]
        return values


def read_arguments(kernel: KernelInfo, words: Sequence[str]) -> dict[str, Argument]:
    """By input, in the order in which they were first typed."""
    inputs = inputs_of(kernel)
    typed: dict[Field, list[str]] = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not equals or not name.strip():
            raise FormwrightError(
                f"expected name=value, not {quoted(word)}. Leave no space round the =, and put "
                'quotes round a value that has a space: depth="33 ft"'
            )
        typed.setdefault(find_field(name, inputs, kernel.name, "input"), []).append(value.strip())
    return {
        field.name: Argument(field, tuple(texts), tuple(_read_part(field, text) for text in texts))
        for field, texts in typed.items()
    }


def require_all(kernel: KernelInfo, arguments: dict[str, Argument]) -> None:
    missing = [e for e in inputs_of(kernel) if e.name not in arguments and not e.optional]
    if missing:
        needs = "".join(f"\n  {each.name}: {_asking_for(each)}" for each in missing)
        raise FormwrightError(
            f"{kernel.name} needs {listed(each.name for each in missing)}.{needs}\n"
            f"`formwright show {kernel.name}` gives an example."
        )


def looks_like_radians(degrees: float | Fraction) -> bool:
    """Whether it would be a usual angle in radians, and is an odd one in degrees."""
    return 0.001 < degrees < math.pi / 2 + 0.005


def radians_warning(name: str, value: float, remedy: str) -> str:
    return (
        f"Warning: {name} = {value:g} looks like radians, but is taken as degrees. "
        f"If {math.degrees(value):.3g} degrees was meant, {remedy}."
    )


def warn_of_slips(arguments: dict[str, Argument], system: str, notify: Notify) -> None:
    """Point out bare numbers that were perhaps meant in another unit."""
    metric = []
    for name, argument in arguments.items():
        bare = [max(abs(span.start), abs(span.stop)) for span in argument.spans if span.is_bare]
        units = (None if x.is_bare else x.unit for x in argument.spans)
        for remark in dict.fromkeys(caution(argument.field, unit) for unit in units):
            if remark:
                notify(remark)
        if argument.field.is_angle:
            for size in list(filter(looks_like_radians, bare))[:1]:
                notify(radians_warning(name, float(size), f"write {name}={float(size):g}rad"))
        elif system != "si" and argument.field.unit and any(bare):
            metric.append(f"{name} in {argument.field.unit}")
    if metric:
        notify(f"Note: --units changes only the results. Bare numbers give {listed(metric)}.")


def _asking_for(field: Field) -> str:
    if field.options:
        return f"{field.meaning} ({listed(field.options, 'or')})"
    return (
        field.meaning
        + ", a list" * bool(field.sequence)
        + (f", in {field.unit}" if field.unit else "")
    )


def _read_part(field: Field, text: str) -> Span | tuple[Span, ...] | str | None:
    items = list_items(text, field.name) if field.sequence else None
    if items is None:
        return _read(field, text)
    spans = tuple(_read_number(field, each) for each in items)
    if sum(span.count for span in spans) > limits.CASES:
        raise FormwrightError(f"the list of {field.name} may have at most {limits.CASES:,} entries")
    return spans


def _read(field: Field, text: str) -> Span | str | None:
    if not text:
        raise FormwrightError(f"{field.name}= has no value; leave no space after the =")
    if field.optional and text.casefold() in DEFAULT_WORDS and text.casefold() not in field.options:
        if not isinstance(field.default, float):
            return field.default
        value = Fraction(Decimal(repr(field.default)))
        return Span(value, value, Unit(field.unit), is_bare=False)
    return field.option(text) if field.options else _read_number(field, text)


def _read_number(field: Field, text: str) -> Span:
    check_length(text, field.name)
    if ":" in text:
        return _read_range(field, text)
    number, unit_name = _split(field, text)
    unit = read_unit(unit_name, field)
    value = number * unit.factor + unit.offset
    return Span(value, value, unit, is_bare=not unit_name)


def _split(field: Field, text: str) -> tuple[Fraction, str]:
    found = _VALUE.fullmatch(with_hyphens(text.strip()))
    if found and found[2].startswith(","):
        raise FormwrightError(
            f"{field.name} is {quoted(text)}, and a comma could mean several things. Write a "
            f"decimal point and no thousands separator; to compare values, repeat {field.name}="
        )
    if not found or re.match(r"[-+*^_.(]|/\s*[0-9]|[0-9](?!\s*/\s*[^\W\d])", found[2]):
        raise FormwrightError(
            f"{field.name} is {quoted(text)}, but it must be a decimal number, with or without a "
            "unit"
        )
    # A reciprocal unit may be written "2/m" or "2 1/m".
    return exact(found[1], field.name), re.sub("^/", "1/", found[2])


def _read_range(field: Field, text: str) -> Span:
    found = re.fullmatch(r"([^:]+):([^:]+):\s*([0-9]+)\s*(:\s*log)?", text, re.IGNORECASE)
    if not found or int(found[3]) < 2:
        raise FormwrightError(
            f"{field.name} is {quoted(text)}, but a range is START:STOP:COUNT, where COUNT is the "
            "number of points, 2 or more: 0:30:61, 0:100ft:11 or 0.001:1:31:log"
        )
    (start, first_unit), (stop, last_unit) = _split(field, found[1]), _split(field, found[2])
    # A unit at one end serves for both.
    first, last = (
        read_unit(first_unit or last_unit, field),
        read_unit(last_unit or first_unit, field),
    )
    start, stop = start * first.factor + first.offset, stop * last.factor + last.offset
    if found[4] and start * stop <= 0:
        raise FormwrightError(f"the logarithmic range of {field.name} cannot reach or cross zero")
    if int(found[3]) > limits.CASES:
        raise FormwrightError(f"the range of {field.name} may have at most {limits.CASES:,} points")
    is_bare = not (first_unit or last_unit)
    return Span(start, stop, last, is_bare, int(found[3]), bool(found[4]))
