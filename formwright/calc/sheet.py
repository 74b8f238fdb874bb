"""One case as a calculation sheet: a single HTML file that needs nothing else."""

from __future__ import annotations

import datetime
import math
import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import jinja2
import mpmath

from .. import __version__
from ..catalogue import KernelInfo
from ..errors import FormwrightError
from .fields import Field, by_result, states_units
from .mathml import mathml
from .numbers import SHOWN_DIGITS, brief
from .study import Study
from .units import pretty
from .working import Step, follow

_TWIN_DIGITS = 30


@dataclass(frozen=True)
class _Input:
    field: Field
    value: str
    """Empty for a default formula."""
    origin: str


@dataclass(frozen=True)
class _Comparison:
    field: Field
    kernel: str
    twin: str
    difference: float
    is_absolute: bool
    """Where the twin gives zero, a relative difference has no meaning."""


def sheet_html(study: Study, options: list[str]) -> str:
    """``options`` are the words, beyond the inputs, that would repeat the calculation."""
    calculator, kernel = study.calculator, study.calculator.kernel
    case = {name: each.values()[0] for name, each in study.arguments.items()}
    exactly = {name: each.values(exactly=True)[0] for name, each in study.arguments.items()}
    rounds = kernel.record.get("rounds", False)
    try:
        with mpmath.workdps(_twin_digits(kernel)):
            comparisons = _compare(kernel, calculator.outputs, case, exactly if rounds else case)
            steps = follow(kernel, exactly if calculator.digits or rounds else case)
    except calculator.refusals as error:
        raise FormwrightError(
            f"the sheet cannot check this case: {calculator.explain(error)}"
        ) from None

    used = [kernel, *(kernel.library.kernels[s.label] for s in steps if s.kind == "call")]
    definitions = _definitions(used, steps)
    typed = [f"{name}={each.typed[0]}" for name, each in study.arguments.items()]
    shown = [brief(value) for (value,) in study.results]
    return _template().render(
        kernel=kernel,
        paragraphs=[" ".join(each.split()) for each in kernel.record["doc"].split("\n\n")],
        inputs=[_input(study, each) for each in calculator.inputs],
        results=list(by_result(calculator.outputs, zip(shown, calculator.units, strict=True))),
        states_units=states_units(kernel),
        regimes=_regimes(steps),
        steps=list(_without_repeats(_without_guesses(steps))),
        definitions=definitions,
        has_elliptic=any(re.search(r"[KEF]\\left", each) for each in definitions),
        sources=list({each.name: each for each in used}.values()),
        modules=list({each.module_record["module"]: each.module_record for each in used}.values()),
        comparisons=comparisons,
        agrees=all(each.difference <= kernel.record["budget"] for each in comparisons),
        twin_digits=_twin_digits(kernel),
        command=shlex.join(["formwright", "calc", kernel.name, *typed, *options]),
        version=__version__,
        date=datetime.date.today().isoformat(),
    )


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"mathml": mathml, "pretty": pretty, "number": _number}
    return environment.get_template("sheet.html.j2")


def _number(value: Any) -> str:
    """A float or one of the twin's numbers, to the digits that results are shown with."""
    if isinstance(value, str):
        text = value
    elif value == 0 or 1e-300 < abs(value) < 1e300 or mpmath.isinf(value):
        text = brief(float(value))
    else:
        text = mpmath.nstr(value, SHOWN_DIGITS)
    return text.replace("inf", "\N{INFINITY}").replace("-", "\N{MINUS SIGN}")


def _input(study: Study, field: Field) -> _Input:
    argument = study.arguments.get(field.name)
    value = argument.values()[0] if argument else field.default
    text = "" if value is None else brief(value, 12).replace("_", " ").strip("[]")
    if found := [x.default_value for x in study.defaulted if x.name == field.name and not text]:
        return _Input(field, text, f"{found[0]} by default".lstrip())
    if argument and argument.is_converted:
        return _Input(field, text, f"given as {argument.typed[0]}")
    return _Input(field, text, "" if argument and text else "by default")


def _regimes(steps: list[Step]) -> list[str]:
    return list(dict.fromkeys(s.label for s in steps if s.kind == "regime" and s.label))


def _without_guesses(steps: list[Step]) -> list[Step]:
    """A numbered part that no later line uses, nor a sum above it, is only a solver's first guess."""
    kept: list[Step] = []
    for place, step in reversed(list(enumerate(steps))):
        part = re.match(r"(\\text\{T\}_\{\d+\}) = ", step.latex) if step.kind == "value" else None
        above = (x for x in reversed(steps[:place]) if x.depth < step.depth and x.kind == "value")
        if not part or any(part[1] in other.latex for other in (*kept, *islice(above, 1))):
            kept.append(step)
    return kept[::-1]


def _without_repeats(steps: list[Step]) -> Iterator[Step]:
    """A step that was shown at the root or the minimum is often worked again just after it."""
    shown: set[tuple[str, str]] = set()
    body_depth = math.inf
    for step in steps:
        if step.kind == "note":
            body_depth = min(body_depth, step.depth)
        elif step.depth < body_depth:
            body_depth = math.inf
        if step.kind == "call":  # its symbols are its own
            shown.clear()
        line = (step.latex, _number(step.value) if step.kind == "value" else "")
        if step.depth >= body_depth:
            shown.add(line)
        elif step.kind == "value" and line in shown:
            continue
        yield step


def _definitions(used: list[KernelInfo], steps: list[Step]) -> list[str]:
    """The equations that define the special functions in the working."""
    known = {tuple(pair) for each in used for pair in each.record["working"]["functions"]}
    return [text for name, text in sorted(known) if any(f"{{{name}}}" in s.latex for s in steps)]


def _compare(
    kernel: KernelInfo, outputs: list[Field], case: dict[str, Any], for_twin: dict[str, Any]
) -> list[_Comparison]:
    both = [kernel.function(**case), kernel.twin(**for_twin)]
    fast, exact = both if len(outputs) > 1 else ([each] for each in both)
    comparisons = []
    for output, value, twin in zip(outputs, fast, exact, strict=True):
        if math.isinf(value) or mpmath.isinf(twin):
            difference = 0.0 if value == twin else math.inf
        else:
            difference = float(abs(value - twin) / (abs(twin) or 1))
        texts = repr(value + 0.0), mpmath.nstr(twin, min(20, mpmath.mp.dps)).lstrip("+")
        comparisons.append(_Comparison(output, *texts, difference, twin == 0 != difference))
    return comparisons


def _twin_digits(kernel: KernelInfo) -> int:
    return int(kernel.record.get("twin_digits", _TWIN_DIGITS))
