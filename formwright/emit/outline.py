"""A kernel's formulas in reading order: each step before its use, each regime under its condition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..expressions.kernels import Kernel
from ..expressions.loops import Loop
from ..expressions.nodes import Cases, Named, as_cases, walk

Pair = tuple[sp.Expr, sp.Expr]

_WIDEST_MATRIX = 80  # in symbols and operations


@dataclass(frozen=True)
class Definition:
    depth: int
    name: sp.Expr
    value: sp.Expr


@dataclass(frozen=True)
class Heading:
    """The start of a regime. ``condition`` is ``true`` for the last."""

    depth: int
    label: str
    condition: Any


def outline(kernel: Kernel) -> list[Definition | Heading]:
    stated = [
        value for each in kernel.inputs for b in getattr(each, "bounds", ()) for value in [b.value]
    ]
    known: set[sp.Basic] = set()
    lines = list(_steps(stated, known, 0))
    return lines + list(_define(list(_results(kernel)), known, 0))


def _results(kernel: Kernel) -> Iterator[Pair]:
    """A matrix is shown whole if it fits on a page, and else entry by entry."""
    for field in kernel.fields:
        values = [kernel.outputs[entry] for entry in field.entries]
        columns = field.shape[1] if len(field.shape) == 2 else 1
        if len(field.shape) in (1, 2) and columns * max(map(_size, values)) <= _WIDEST_MATRIX:
            yield field.quantity, field.assembled(values)
        else:
            yield from zip(field.entries, values, strict=True)


def _size(value: sp.Basic) -> int:
    return 1 if isinstance(value, Named) else 1 + sum(map(_size, value.args))


def _first_steps(expressions: Sequence[sp.Basic]) -> Iterator[Named]:
    for expression in expressions:
        if isinstance(expression, Named):
            yield expression
        elif not isinstance(expression, sp.CRootOf):
            yield from _first_steps(
                expression.args[1:3] if isinstance(expression, Loop) else expression.args
            )


def _steps(
    expressions: Sequence[sp.Basic], known: set[sp.Basic], depth: int
) -> Iterator[Definition | Heading]:
    for step in _first_steps(expressions):
        if step not in known:
            known.add(step)
            yield from _define([(step, step.value)], known, depth)


def _shape(value: sp.Expr) -> tuple[Any, ...] | None:
    """The labels and conditions, if the value is better shown a regime at a time."""
    value = as_cases(value)
    if isinstance(value, Cases) and any(branch.args for _, _, branch in value.branches):
        return tuple((label, condition) for label, condition, _ in value.branches)
    return None


def _define(
    pairs: Sequence[Pair], known: set[sp.Basic], depth: int
) -> Iterator[Definition | Heading]:
    pending = list(pairs)
    yield from _parallel_steps([value for _, value in pairs], known, depth)
    while pending:
        name, value = pending.pop(0)
        if isinstance(value, Named) and value.name == name.name:
            yield from _steps([value], known, depth)
        elif (shape := _shape(value)) is None:
            yield from _steps([value], known, depth)
            yield Definition(depth, name, value)
        else:
            alike = [(name, value), *(pair for pair in pending if _shape(pair[1]) == shape)]
            pending = [pair for pair in pending if pair not in alike]
            yield from _regimes(alike, shape, known, depth)


def _parallel_steps(
    values: Sequence[sp.Basic], known: set[sp.Basic], depth: int
) -> Iterator[Definition | Heading]:
    """Steps that branch on the same conditions are shown together, a regime at a time."""
    alike: dict[tuple[Any, ...], list[Named]] = {}
    seen = set(known)

    def gather(expressions: Sequence[sp.Basic]) -> None:
        for step in _first_steps([each for each in expressions if _shape(each) is None]):
            if step not in seen:
                seen.add(step)
                if (shape := _shape(step.value)) is None:
                    gather([step.value])
                else:
                    alike.setdefault(shape, []).append(step)

    gather(values)
    for shape, steps in alike.items():
        inner = set(walk(*(step.value for step in steps)))
        steps = sorted((s for s in steps if s not in known and s not in inner), key=str)
        if len(steps) > 1:
            known.update(steps)
            yield from _regimes([(step, step.value) for step in steps], shape, known, depth)


def _regimes(
    pairs: Sequence[Pair], shape: tuple[Any, ...], known: set[sp.Basic], depth: int
) -> Iterator[Definition | Heading]:
    columns = [
        [(name, as_cases(value).branches[place][2]) for name, value in pairs]
        for place in range(len(shape))
    ]
    used = [
        [n for n in walk(*(value for _, value in column)) if isinstance(n, Named)]
        for column in columns
    ]
    regimes_using = Counter(step for steps in used for step in steps)
    meanings = Counter(step.name for step in regimes_using)
    common = [
        step for step, count in regimes_using.items() if count > 1 and meanings[step.name] == 1
    ]
    yield from _steps([condition for _, condition in shape] + common, known, depth)
    for (label, condition), column in zip(shape, columns, strict=True):
        yield Heading(depth, label, condition)
        yield from _define(column, set(known), depth + 1)
