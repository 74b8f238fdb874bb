"""A kernel under the precision check, with the probes that were generated beside it."""

from __future__ import annotations

import importlib
import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import mpmath
import numpy as np

from ..catalogue import KernelInfo
from ..runtime.descent import BAD_BOX, BAD_START, NO_MINIMUM
from ..runtime.errors import NO_ROOT, NO_SIGN_CHANGE
from .tracing import Tracer
from .watched import Trace

Point = dict[str, Any]
Probe = Mapping[str, Any]

# DomainError is a ValueError and ConvergenceError an ArithmeticError, in every generated package.
REFUSALS = (ValueError, ArithmeticError)
# With these words a ConvergenceError is a finding about the formula.
_FINDINGS = (NO_ROOT, NO_SIGN_CHANGE, NO_MINIMUM, BAD_BOX, BAD_START)


def is_work_limit(error: Exception) -> bool:
    """Whether a twin gave up, and so has not said that there is no value."""
    return isinstance(error, ArithmeticError) and not str(error).endswith(_FINDINGS)


def is_out_of_range(error: Exception) -> bool:
    return getattr(error, "argument", None) is not None


def as_tuple(result: Any) -> tuple[Any, ...]:
    return result if isinstance(result, tuple) else (result,)


def _well_enough(compute: Callable[[], Sequence[Any]]) -> tuple[Any, ...]:
    """A value with no known digit may still be known to lie below every float, and is then 0."""
    try:
        return tuple(compute())
    except ArithmeticError as error:
        if values := getattr(error, "_for_floats", None):
            return tuple(values)
        raise


@dataclass(frozen=True, eq=False)
class Subject:
    kernel: KernelInfo

    @property
    def module(self) -> str:
        return self.kernel.name.partition(".")[0]

    @cached_property
    def record(self) -> dict[str, Any]:
        path = self.kernel.library.folder / "_precision" / f"{self.module}.json"
        record: dict[str, Any] = json.loads(path.read_text("utf-8"))["kernels"][
            self.kernel.name.partition(".")[2]
        ]
        return record

    @cached_property
    def inputs(self) -> dict[str, dict[str, Any]]:
        """Each after those that its bounds depend on. The entries of a sequence stand singly."""
        declared = {each["name"]: each for each in self.kernel.record["inputs"]}
        inputs: dict[str, dict[str, Any]] = {}
        for each in self.record["inputs"]:
            whole = declared[each["name"]] | each
            if names := self._entries.get(each["name"]):
                whole.pop("default", None)
                pairs = zip(names, each["typical"], strict=True)
                inputs |= {name: whole | {"name": name, "typical": x} for name, x in pairs}
            else:
                inputs[each["name"]] = whole
        return inputs

    @cached_property
    def _entries(self) -> dict[str, list[str]]:
        """A sequence is checked at the length of its example."""
        return {
            each["name"]: [f"{each['name']}[{place}]" for place in range(len(each["typical"]))]
            for each in self.record["inputs"]
            if isinstance(each.get("typical"), list)
        }

    def arguments(self, point: Mapping[Any, Any]) -> dict[Any, Any]:
        """As the kernel takes them, with each sequence along the last axis."""
        given = dict(point)
        for name, entries in self._entries.items():
            if all(entry in given for entry in entries):
                values = [given.pop(entry) for entry in entries]
                is_one_case = not any(map(np.ndim, values))
                given[name] = values if is_one_case else np.stack(np.broadcast_arrays(*values), -1)
        return given

    @cached_property
    def outputs(self) -> list[str]:
        return [output["name"] for output in self.kernel.record["outputs"]]

    def _part(self, name: str) -> Any:
        return importlib.import_module(f"{self.kernel.library.package.__name__}.{name}")

    def probe(self, probe: Probe, values: Mapping[Any, Any], digits: int = 60) -> tuple[Any, ...]:
        routine = getattr(self._part(f"mp._probes_{self.module}"), probe["routine"])
        values = self.arguments(values)
        given = [values[tuple(key) if isinstance(key, list) else key] for key in probe["arguments"]]
        return self._at_point(routine, given, mpmath.libmp.dps_to_prec(digits))

    def first_result(self, routine: Any, given: list[Any]) -> Any:
        """A few digits of it, for a routine of the twin whose other results may have no value."""
        places = [place for place, value in enumerate(given) if hasattr(value, "_mpf_")]

        def first(*numbers: Any) -> Any:
            converted = dict(zip(places, numbers, strict=True))
            return routine(*(converted.get(place, value) for place, value in enumerate(given)))[0]

        # Without an error bound, only a surplus of bits outlasts the cancellation at a root.
        longest = max(given[place]._mpf_[3] for place in places)
        bits = 20 if self._has_bounds else 2 * longest + 400
        return self._at_point(first, [given[place] for place in places], bits)[0]

    def as_mpf(self, number: Any) -> Any:
        """One of the twin's working numbers, with all its digits."""
        if hasattr(number, "_mpf_"):
            return mpmath.mp.make_mpf(number._mpf_)
        if hasattr(number, "error"):  # it stands for no value
            return number
        bits = 400 + getattr(number, "man", 0).bit_length()
        return self._part("_runtime.exact.settling").as_mpf(number, bits)

    @cached_property
    def _has_bounds(self) -> bool:
        return hasattr(self._part("_runtime.exact.driver"), "at_point")

    def _at_point(self, routine: Any, given: list[Any], bits: int) -> tuple[Any, ...]:
        if any(isinstance(each, list) for each in given):
            counts = tuple(len(x) if isinstance(x, list) else None for x in given)
            layout = self._part("_runtime.spreading").Layout(counts)
            flat = [x for each in given for x in (each if isinstance(each, list) else [each])]
            return self._at_point(lambda *values: routine(*layout.gathered(values)), flat, bits)
        at_point = getattr(self._part("_runtime.exact.driver"), "at_point", self._at_one_precision)
        try:
            return _well_enough(lambda: at_point(routine, given, bits))
        except self._part("_runtime.errors").Refusal as refusal:  # from a kernel that it calls
            raise refusal.as_error(()) from None
        except (ZeroDivisionError, FloatingPointError) as error:  # as a twin reports them
            raise ValueError(str(error)) from None

    def _at_one_precision(self, routine: Any, given: list[Any], bits: int) -> list[Any]:
        """For a package from a release whose twins compute on plain mpmath numbers."""
        context = self._part("_runtime.exact.context").mp
        with context.workprec(bits):
            results = routine(*(v if isinstance(v, str) else context.convert(v) for v in given))
        return [mpmath.mp.make_mpf(value._mpf_) for value in as_tuple(results)]

    def with_defaults(self, point: Point, digits: int = 60) -> Point:
        formulas = {
            name: probe for name, probe in self.record["defaults"].items() if name not in point
        }
        return point | {
            name: self.probe(probe, point, digits)[0] for name, probe in formulas.items()
        }

    def range_of(self, name: str, point: Point) -> tuple[float, float]:
        """The first and last float that an input may take, given the inputs before it."""
        each, low, high = self.inputs[name], -math.inf, math.inf
        bounds = [
            (key, each[key]) for key in ("above", "at_least", "below", "at_most") if key in each
        ]
        bounds += [
            (key, self.probe(probe, self.with_defaults_for(probe, point))[0])
            for key, probe in each["bounds"].items()
        ]
        for key, exact in bounds:
            inward = math.inf if key in ("above", "at_least") else -math.inf
            end = float(exact)
            is_outside = end < exact if inward > 0 else end > exact
            if math.isfinite(end) and (is_outside or (end == exact and not key.startswith("at_"))):
                end = math.nextafter(end, inward)
            low, high = (max(low, end), high) if inward > 0 else (low, min(high, end))
        return low, high

    def with_defaults_for(self, probe: Probe, point: Point) -> Point:
        return (
            point
            if all(name in self.arguments(point) for name in probe["arguments"])
            else self.with_defaults(point)
        )

    def continuous(self, point: Point) -> dict[str, float]:
        """The inputs of a case that are neither choices nor counts."""
        return {
            n: v
            for n, v in point.items()
            if not isinstance(v, str) and not self.inputs[n].get("integer")
        }

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer(self.kernel)

    def trace(self, point: Point) -> Trace:
        return self._tracer(self.arguments(point))

    def exact(self, point: Point, digits: int) -> tuple[Any, ...]:
        with mpmath.workdps(digits):
            return _well_enough(lambda: as_tuple(self.kernel.twin(**self.arguments(point))))

    def recalled(self, point: Point, digits: int) -> tuple[Any, ...]:
        """The same, for points beside a case, which each of its outputs asks for in turn."""
        return _recalled(self, tuple(point.items()), digits)

    def computed(self, point: Point) -> list[tuple[float, ...] | Exception]:
        """The results or the refusal by the path for single floats, and by that for arrays."""

        def outcome(arguments: Point) -> tuple[float, ...] | Exception:
            try:
                results = as_tuple(self.kernel.function(**self.arguments(arguments)))
            except REFUSALS as refusal:
                return refusal
            return tuple(float(np.ravel(each)[0]) for each in results)

        return [outcome(point), outcome({name: [value] * 2 for name, value in point.items()})]

    @cached_property
    def _printed_form(self) -> list[dict[str, Any]] | None:
        for path in sorted((self.kernel.library.folder / "_audit").glob("*_forms.py")):
            form: list[dict[str, Any]] | None = self._part(f"_audit.{path.stem}").FORMS.get(
                self.kernel.name
            )
            if form:
                return form
        return None

    def printed(self, point: Point) -> dict[str, float]:
        """The outputs for which a paper prints a formula, by that formula in plain float64."""
        if self._printed_form is None:
            return {}
        defaults, formulas = self._printed_form
        x = {
            name: value if isinstance(value, str) else np.float64(value)
            for name, value in point.items()
        }
        with np.errstate(all="ignore"):
            x = {name: formula(x) for name, formula in defaults.items() if name not in x} | x
            return {name: float(formula(x)) for name, formula in formulas.items()}


@lru_cache(maxsize=128)
def _recalled(subject: Subject, point: tuple[tuple[str, Any], ...], digits: int) -> tuple[Any, ...]:
    return subject.exact(dict(point), digits)
