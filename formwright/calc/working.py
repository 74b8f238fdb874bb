"""The steps that gave a result: the lines in the metadata, with the values that the twin found.

The twin is generated from the same routines as the lines (see ``formwright.emit.working``), so
watching it run tells which branch applied and what each variable held.
"""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from importlib import import_module
from types import FrameType
from typing import Any

import mpmath

from ..catalogue import KernelInfo
from .fields import inputs_of, outputs_of, states_units

# Two cases beside a 0/0 point: by what share the first input moves, and how that grows for the next.
_APPROACHES = ((Fraction(1, 2**200), 3), (Fraction(1, 2**400), 7))
_NODE_SHOWN = 16
_MOST_TERMS_SHOWN = 20
_TERM_WORDS = {"series": "term", "recur": "step"}


@dataclass(frozen=True)
class Step:
    """A line of the working. Its ``kind`` is value, check, regime, call or note."""

    kind: str
    depth: int
    latex: str = ""
    value: Any = None
    unit: str = ""
    label: str = ""
    """The name of the regime or of the kernel that is called, or the words of a note."""
    is_limit: bool = False
    """Set where its formula has no value at the case itself."""
    is_declared: bool = False
    """Whether it is a result that states its unit."""


@dataclass
class _Run:
    """One run of one of the twin's routines. A solver or a sum is a run that has no name."""

    name: str = ""
    helper: str = ""
    """The runtime's function, for a run that has no name."""
    variables: dict[str, Any] = field(default_factory=dict)
    returned: Any = None
    inner: list[_Run] = field(default_factory=list)

    def result(self, place: int) -> Any:
        return self.returned[place] if isinstance(self.returned, tuple) else self.returned


def follow(kernel: KernelInfo, case: Mapping[str, Any]) -> list[Step]:
    """The steps of one case. What the twin raises for a bad case is raised here too."""
    steps = _at(kernel, case)
    if steps is None or any(_is_number(step) and step.value is None for step in steps):
        steps = _with_limits(steps, *(_near(kernel, case, *way) for way in _APPROACHES))
    if states_units(kernel):  # a step of an empirical formula has no unit to speak of
        steps = [step if step.is_declared else replace(step, unit="") for step in steps]
    return [
        replace(step, value="not known") if _is_number(step) and step.value is None else step
        for step in steps
    ]


def _at(kernel: KernelInfo, case: Mapping[str, Any]) -> list[Step] | None:
    """A step that has no value, or none that can be told, has None. So has a branch that hangs on one."""
    twin = kernel.twin

    def steps_of(run: _Run) -> list[Step]:
        return list(_steps(kernel, kernel.record["working"], run, 0))

    passes = _watch(twin, lambda: twin(**case))
    try:
        settling = import_module(f"{kernel.library.package.__name__}._runtime.exact.settling")
    except ModuleNotFoundError:  # a release whose twins compute on plain mpmath numbers
        return steps_of(passes[-1])

    # The twin stops once its results are right. A step on the way may need more precision.
    # Only its first pass is sure to be at the case itself, since it may go on to seek a limit.
    routine = getattr(sys.modules[twin.__module__], passes[0].name)
    arguments = [passes[0].variables[name] for name in inspect.signature(routine).parameters]
    steps: list[Step] = []

    def values() -> list[Any]:
        steps[:] = steps_of(_watch(twin, lambda: routine(*arguments))[-1])
        return [step.value for step in steps if _is_number(step)]

    try:
        found = iter(settling.as_far_as_known(values, mpmath.mp.prec))
    except (ArithmeticError, ValueError):
        return None
    return [replace(step, value=next(found)) if _is_number(step) else step for step in steps]


def _near(kernel: KernelInfo, case: Mapping[str, Any], share: Fraction, growth: int) -> list[Step]:
    """The steps with each number moved a little, whichever way the kernel allows."""
    point = {each.name: case.get(each.name, each.default) for each in inputs_of(kernel)}
    steps = None
    for name, value in list(point.items()):
        if isinstance(value, int | float | Fraction):
            share *= growth
            for way in (share, -share):
                moved = point | {name: Fraction(value) + way * (abs(Fraction(value)) or 1)}
                with suppress(ArithmeticError, ValueError):
                    steps, point = _at(kernel, moved), moved
                    break
    return steps or []


def _with_limits(steps: list[Step] | None, near: list[Step], nearer: list[Step]) -> list[Step]:
    """With the value that two nearby cases agree on, for each step that has none."""
    lines = [(step.kind, step.latex) for step in steps or nearer]
    if not lines or any([(s.kind, s.latex) for s in each] != lines for each in (near, nearer)):
        return steps or [Step("note", 0, label="The steps have no value here, only the results.")]
    blank = [replace(step, value=None) if _is_number(step) else step for step in nearer]
    return [
        replace(step, value=_limit(a.value, b.value), is_limit=True)
        if _is_number(step) and step.value is None and None not in (a.value, b.value)
        else step
        for step, a, b in zip(steps or blank, near, nearer, strict=True)
    ]


def _limit(near: Any, nearer: Any) -> Any:
    if abs(nearer) < 1e-10 * abs(near):
        return mpmath.mpf(0)
    return nearer if near == nearer or abs(near - nearer) < 1e-20 * abs(near) else "none"


def _is_number(step: Step) -> bool:
    return step.kind == "value" and not isinstance(step.value, str)


def _watch(twin: Callable[..., Any], call: Callable[[], Any]) -> list[_Run]:
    """The runs of a twin's routine during a call. There is one for each precision and point tried."""
    routines = twin.__module__.rpartition(".")[0] + "."
    top = _Run()
    stack: list[tuple[FrameType | None, _Run]] = [(None, top)]

    def observe(frame: FrameType, event: str, value: Any) -> None:
        innermost, run = stack[-1]
        if event == "call":
            name = frame.f_code.co_name
            if name.startswith("_") and frame.f_globals.get("__name__", "").startswith(routines):
                stack.append((frame, _Run(name)))
            elif run.name:
                stack.append((frame, _Run(helper=name)))
        elif event == "return" and frame is innermost:
            stack.pop()
            if run.name:
                run.variables, run.returned = dict(frame.f_locals), value
            if run.name or run.inner:
                stack[-1][1].inner.append(run)

    previous = sys.getprofile()
    sys.setprofile(observe)
    try:
        call()
    finally:
        sys.setprofile(previous)
    return top.inner


def _steps(kernel: KernelInfo, block: dict[str, Any], run: _Run, depth: int) -> Iterator[Step]:
    assert block["routine"] == run.name, f"{kernel.name}: the metadata and the twin disagree"
    inner = list(run.inner)
    for line in block["lines"]:
        match line["kind"]:
            case "default":
                if run.variables[line["variable"]] is None:
                    yield from _steps(kernel, line, inner.pop(0), depth)
                    return
            case "check":
                yield Step("check", depth, line["condition"])
            case "value":
                yield _value(kernel, line, run, depth)
            case "select":
                yield from _branch(kernel, line["branches"], inner.pop(0), depth)
            case "loop":
                yield _value(kernel, line, run, depth)
                body = line["body"]
                # A sum of no terms never runs its body.
                if inner and not inner[0].name and inner[0].inner[0].name == body["routine"]:
                    yield from _loop(kernel, line, run, inner.pop(0), depth + 1)
            case "call":
                yield from _call(kernel.library.kernels[line["kernel"]], line, inner.pop(0), depth)


def _value(kernel: KernelInfo, line: dict[str, Any], run: _Run, depth: int) -> Step:
    value = run.variables[line["variable"]] if "variable" in line else run.result(line["result"])
    step = Step("value", depth, f"{line['symbol']} = {line['formula']}", value, line["unit"])
    for output in outputs_of(kernel):
        if (
            output.latex == line["symbol"]
            and (output.states_unit or not step.unit)
            and not output.is_angle
        ):
            return replace(step, unit=output.unit, is_declared=output.states_unit)
    return step


def _branch(
    kernel: KernelInfo, branches: list[dict[str, Any]], run: _Run, depth: int
) -> Iterator[Step]:
    # Branches that do the same thing share a routine, so any of their conditions may have held.
    alike = [branch for branch in branches if branch["routine"] == run.name]
    conditions = [branch["condition"] for branch in alike]
    condition = r"\text{; or }".join(conditions) if all(conditions) else ""
    if condition or alike[0]["label"]:
        yield Step("regime", depth, condition, label=alike[0]["label"].replace("_", " "))
    yield from _steps(kernel, alike[0], run, depth)


def _loop(
    kernel: KernelInfo, line: dict[str, Any], run: _Run, loop: _Run, depth: int
) -> Iterator[Step]:
    """What the body's own symbols stand for: at the root, at the minimum or in the last term."""
    trials = [each for each in loop.inner if each.returned is not None]
    if along := line.get("along"):  # an integral, whose first few nodes lie close to its end
        trial = trials[min(len(trials) - 1, _NODE_SHOWN)]
        if steps := list(_steps(kernel, line["body"], trial, depth)):
            yield Step("note", depth, label="where, at one point of the range:")
            x = trial.variables[along["variable"]]
            yield from (Step("value", depth, along["symbol"], x, along["unit"]), *steps)
        return
    is_layered = any(each.sequence for each in inputs_of(kernel))
    # The terms of a loop within a loop would be too many.
    is_short = len(trials) <= _MOST_TERMS_SHOWN and depth == 1
    if is_layered and is_short and loop.helper in _TERM_WORDS:
        for number, trial in enumerate(trials, 1):
            words = f"{_TERM_WORDS[loop.helper]} {number}"
            if steps := list(_steps(kernel, line["body"], trial, depth)):
                yield from (Step("note", depth, label=f"{words}:"), *steps)
            if not isinstance(trial.returned, tuple):
                yield Step("value", depth, rf"\text{{{words} gives}}", trial.returned, line["unit"])
        return
    place = "at the root" if "unknown" in line else "at the minimum" if "least" in line else ""
    note, trial = f"where, {place or 'in the last term'}:", trials[-1]
    if "endless" in line:
        note, trial = "where, in the first term:", trials[0]
    # A solver's last trial is at its result, except in a release that used plain mpmath numbers.
    if "unknown" in line and hasattr(root := run.variables[line["variable"]], "_mpf_"):
        trial = min(trials, key=lambda each: abs(each.variables[line["unknown"]] - root))
    elif "least" in line and hasattr(trial.result(0), "_mpf_"):
        trial = min(trials, key=lambda each: each.result(0))
    if steps := list(_steps(kernel, line["body"], trial, depth)):
        yield Step("note", depth, label=note)
        yield from steps


def _call(called: KernelInfo, line: dict[str, Any], run: _Run, depth: int) -> Iterator[Step]:
    pairs = zip(inputs_of(called), line["arguments"], strict=True)
    renamed = [rf"{each.latex} \leftarrow {text}" for each, text in pairs if each.latex != text]
    yield Step("call", depth, r", \quad ".join(renamed), label=called.name)
    yield from _steps(called, called.record["working"], run, depth + 1)
