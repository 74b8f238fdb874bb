"""What `help` and `repr` say of a lambdified function."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice

import sympy as sp

from ..expressions.kernels import Kernel
from ..expressions.nodes import Named, walk
from ..expressions.quantities import Quantity
from ..expressions.wording import describe_range, text
from .arguments import Arguments

_MOST_PARTS = 200
_TITLE_WIDTH = 100
_USAGE = """\
Floats give floats. Lists and arrays broadcast together. An argument outside its range, or
at which the formula has no finite value, raises `formwright.DomainError`.

`.mp` is the same function in mpmath, and `.source` is the generated code."""


def describe(
    call: str, kernel: Kernel, arguments: Arguments, formulas: Mapping[str, sp.Expr]
) -> tuple[str, str]:
    """A title and a docstring. Each number in them is exactly the one that is computed with."""
    lines = _formula_lines(arguments, formulas)
    title = f"{call} = {lines[0].removeprefix('result = ')}"
    is_shown = len(lines) == 1 and lines[0].startswith("result = ") and len(title) <= _TITLE_WIDTH
    ranges = []
    for keyword, label, each in zip(
        arguments.keywords, arguments.labels, kernel.inputs, strict=False
    ):
        asked = [rule.allowed for rule in kernel.requires if rule.argument.name == each.name]
        name = keyword if keyword == label else f"{keyword}, for {label}"
        name += f", in {each.unit}" if isinstance(each, Quantity) and each.declared.unit else ""
        ranges.append(f"{name}: {' and '.join([describe_range(each), *asked])}")
    parts = [call, _section("Formula", lines), _section("Arguments", ranges or ["none"]), _USAGE]
    return title if is_shown else call, "\n\n".join(parts)


def _formula_lines(arguments: Arguments, formulas: Mapping[str, sp.Expr]) -> list[str]:
    if len(formulas) + len(list(islice(walk(*formulas.values()), _MOST_PARTS))) > _MOST_PARTS:
        return ["too long to show"]
    shown = {name: arguments.in_labels(each, "the formula") for name, each in formulas.items()}
    steps = [(node.name, node.value) for node in walk(*shown.values()) if isinstance(node, Named)]
    return [f"{name} = {text(value)}" for name, value in (*steps, *shown.items())]


def _section(title: str, lines: Sequence[str]) -> str:
    return "\n    ".join([f"{title}:", *lines])
