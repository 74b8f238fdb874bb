"""The public face of a kernel as Python text: its parameters, its checks and its example."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..expressions.kernels import Kernel
from ..expressions.names import ends_name, entry_name, public_name
from ..expressions.quantities import Choice, Input, Quantity
from ..expressions.sequences import Listed, Sequential
from ..expressions.wording import describe_range
from ..lower.kernels import peak_ends
from ..prove.sampling import Point, typical_point
from ..runtime.floats.control import INPUT_DECADES
from ..stabilise.constants import constant_bounds, to_float
from .printers import call_lines, quoted


def literal(value: Any) -> str:
    """An option or a constant as a caller would type it."""
    if isinstance(value, Listed):
        return f"[{', '.join(map(literal, value.args))}]"
    if value.is_Symbol:
        return quoted(value.name)
    return str(value) if value.is_Integer and abs(value) < 10**15 else repr(to_float(value))


@dataclass(frozen=True)
class Interface:
    kernel: Kernel

    @property
    def name(self) -> str:
        return public_name(self.kernel.name)

    @property
    def entry(self) -> str:
        return entry_name(self.kernel.name)

    @property
    def signature(self) -> str:
        return f"_SIGNATURE_{self.kernel.name.upper()}"

    @property
    def arguments(self) -> list[str]:
        return [public_name(each.name) for each in self.kernel.inputs]

    @property
    def fields(self) -> list[str]:
        return [field.name for field in self.kernel.fields]

    @property
    def outputs(self) -> list[str]:
        """Each single number among the results, as a caller would pick it out."""
        return [field.name + at for field in self.kernel.fields for at in field.subscripts]

    @property
    def has_sequences(self) -> bool:
        return any(isinstance(each, Sequential) for each in self.kernel.inputs)

    @property
    def shapes(self) -> tuple[tuple[int, ...], ...]:
        """Those of the results, if any is more than a number."""
        shapes = tuple(field.shape for field in self.kernel.fields)
        return shapes if any(shapes) else ()

    @property
    def packed(self) -> str:
        """What the caller gets for the plain floats in ``_result``."""
        if self.shapes:
            row = "_result" if len(self.outputs) > 1 else "[_result]"
            return f"{self.signature}.pack({row})"
        kind = self.result_class
        return f"_signature.new_tuple({kind}, _result)" if kind else "_result"

    @property
    def result_class(self) -> str | None:
        words = self.kernel.name.split("_")
        return "".join(map(str.capitalize, words)) + "Result" if len(self.fields) > 1 else None

    def default(self, each: Input) -> str | None:
        if each.name not in self.kernel.defaults:
            return None
        return "None" if self.kernel.is_optional(each) else literal(self.kernel.defaults[each.name])

    def header(self, number: str, word: str, result: str, ending: str = ":") -> str:
        """The ``def`` line, given the types of numeric arguments, of choices and of results."""
        parameters = []
        for each, name in zip(self.kernel.inputs, self.arguments, strict=True):
            kind = word if isinstance(each, Choice) else number
            kind = "list[float]" if kind == "float" and isinstance(each, Sequential) else kind
            kind += " | None" if self.kernel.is_optional(each) else ""
            default = self.default(each)
            parameters.append(f"{name}: {kind}" + (f" = {default}" if default else ""))
        if result == "float" and self.shapes:
            result = "Array" if all(self.shapes) else "Value"
        if self.result_class and result != "Any":
            result = f"{self.result_class}[{result}]"
        return "\n".join(
            call_lines(f"def {self.name}(", parameters, f") -> {result}{ending}", indent=0)
        )

    def argument_checks(self) -> list[str]:
        """Each argument as the runtime's ``Number`` or ``Choice``."""
        checks = []
        for each, name in zip(self.kernel.inputs, self.arguments, strict=True):
            if isinstance(each, Choice):
                checks.append(
                    f"_signature.Choice({quoted(name)}, ({', '.join(map(quoted, each.options))}))"
                )
                continue
            parts = [quoted(name), quoted(describe_range(each))]
            parts += [f"{keyword}={value!r}" for keyword, value in constant_bounds(each).items()]
            parts += ["integer=True"] * each.declared.integer + [
                "optional=True"
            ] * self.kernel.is_optional(each)
            if isinstance(each, Sequential):
                parts.append(f"length=({quoted(each.extent.symbol)}, {each.extent.surplus})")
            checks.append("\n".join(call_lines("_signature.Number(", parts, indent=9)))
        return checks

    def quick_test(self, each: Input, name: str) -> str:
        """The test that lets one argument take the plain-float path."""
        if isinstance(each, Choice):
            return f"type({name}) is str and {name} in ({', '.join(map(quoted, each.options))})"
        if isinstance(each, Sequential):
            return f"{name} is not None and False not in [{self._number_test(each, '_x')} for _x in {name}]"
        return self._number_test(each, name)

    def _number_test(self, each: Quantity, name: str) -> str:
        bounds, most = constant_bounds(each), float(f"1e{INPUT_DECADES}")
        low = max(bounds.get("above", -most), bounds.get("at_least", -most))
        high = min(bounds.get("below", most), bounds.get("at_most", most))
        first, second = ("<" if "above" in bounds else "<="), ("<" if "below" in bounds else "<=")
        tiny = float(f"1e-{INPUT_DECADES}")
        if low >= tiny or high <= -tiny:
            test = f"{low!r} {first} {name} {second} {high!r}"
        elif low >= 0:
            test = f"{tiny!r} <= {name} {second} {high!r}"
            test = f"({test} or {name} == 0)" if bounds.get("at_least") == 0 else test
        else:
            test = f"{low!r} {first} {name} {second} {high!r} and (abs({name}) >= {tiny!r} or {name} == 0)"
        test = f"type({name}) in _PLAIN and {test}" + (
            f" and {name} % 1 == 0" if each.declared.integer else ""
        )
        return f"({name} is None or ({test}))" if self.kernel.is_optional(each) else test

    def quick_lists(self, names: list[str]) -> list[str]:
        """The lines that turn the sequences of one case into lists."""
        groups: dict[object, list[tuple[str, int]]] = {}
        for each, name in zip(self.kernel.inputs, names, strict=True):
            if isinstance(each, Sequential):
                groups.setdefault(each.extent.symbol or (name,), []).append(
                    (name, each.extent.surplus)
                )
        return [
            f"[{', '.join(name for name, _ in group)}] = _alike({isinstance(key, tuple)}, "
            + ", ".join(f"({name}, {surplus})" for name, surplus in group)
            + ")"
            for key, group in groups.items()
        ]

    def float_arguments(self, names: list[str]) -> list[str]:
        return [
            name
            if isinstance(each, Choice)
            else f"_as_entries({name})"
            if isinstance(each, Sequential)
            else f"None if {name} is None else " * self.kernel.is_optional(each) + f"float({name})"
            for each, name in zip(self.kernel.inputs, names, strict=True)
        ]

    @property
    def unbounded_fields(self) -> list[str]:
        pairs = zip(self.outputs, self.kernel.outputs, strict=True)
        return [name for name, output in pairs if output.declared.may_be_infinite]

    @property
    def peak(self) -> str | None:
        along = self.kernel.accuracy.peak_over
        if along is None or not peak_ends(self.kernel):
            return None
        return f"({self.arguments.index(public_name(along.name))}, {ends_name(self.kernel.name)})"

    def sound_result(self) -> str:
        """The test that the plain-float path gave no NaN, and no infinity that is not declared."""
        places = {
            field: f"_result[{place}]" if len(self.outputs) > 1 else "_result"
            for place, field in enumerate(self.outputs)
        }
        tests = [f"not math.isnan({places.pop(field)})" for field in self.unbounded_fields]
        if self.shapes and len(places) > 1 and not tests:
            return "math.isfinite(math.hypot(*_result))"
        return " and ".join(
            [f"math.isfinite({' + '.join(places.values())})"] * bool(places) + tests
        )

    @cached_property
    def example(self) -> Point:
        """Typical values for the inputs that have no default."""
        kernel = self.kernel
        fixed = {
            e.name: kernel.defaults[e.name]
            for e in kernel.inputs
            if self.default(e) not in (None, "None")
        }
        point = typical_point(kernel.inputs, fixed)
        return {
            each.name: point[each.name]
            for each in kernel.inputs
            if each.name not in kernel.defaults
        }
