"""What the command line needs to know about a module, as JSON that it can read without SymPy."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

import sympy as sp

from ..declare.modules import Module
from ..expressions.integrals import integral_depth
from ..expressions.kernels import Call, Kernel
from ..expressions.names import public_name
from ..expressions.needs import libraries_of
from ..expressions.nodes import walk
from ..expressions.quantities import Choice, Input
from ..expressions.sequences import Listed, Sequential
from ..expressions.wording import describe_range, latex, text
from ..lower.graph import Routine
from ..stabilise.constants import constant_bounds, to_float
from .docstrings import formula_lines
from .interface import Interface
from .working import kernel_working

FORMAT = 1
# What a twin is asked for unbidden where integrals nest. Its time grows as the square, or faster.
_NESTED_DIGITS = 18


def module_metadata(
    banner: str, module: Module, interfaces: Sequence[Interface], twin: Sequence[Routine]
) -> str:
    document = {
        "banner": banner,
        "format": FORMAT,
        "module": module.name,
        "summary": module.summary,
        "source": module.source,
        "premises": list(module.premises),
        "leaves_out": list(module.leaves_out),
        "kernels": {interface.name: _kernel(interface, twin) for interface in interfaces},
    }
    if needs := libraries_of(module.kernels.values()):
        document["needs"] = list(needs)
    return as_json(document)


def as_json(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(value: sp.Expr) -> Any:
    if isinstance(value, Listed):
        return list(map(_plain, value.args))
    return str(value.name) if value.is_Symbol else to_float(value)


def _described(each: Input) -> dict[str, Any]:
    common = {"name": public_name(each.name), "latex": latex(each), "allowed": describe_range(each)}
    if isinstance(each, Choice):
        return common | {"meaning": each.meaning, "options": list(each.options)}
    declared = each.declared
    flags = {
        name: True for name in ("integer", "may_be_infinite", "downward") if getattr(declared, name)
    }
    sizes = {"dimension": declared.dimension, "unit": each.unit}
    sizes |= {"sequence": str(each.extent)} if isinstance(each, Sequential) else {}
    flags |= {"states_unit": True} if declared.unit else {}
    return common | {"meaning": declared.meaning} | sizes | constant_bounds(each) | flags


def _kernel(interface: Interface, twin: Sequence[Routine]) -> dict[str, Any]:
    kernel = interface.kernel
    inputs = list(map(_described, kernel.inputs))
    for each, entry in zip(kernel.inputs, inputs, strict=True):
        if kernel.is_optional(each):
            entry |= {"default": None, "default_formula": text(kernel.defaults[each.name])}
            entry["default_latex"] = latex(kernel.defaults[each.name])
        elif each.name in kernel.defaults:
            entry["default"] = _plain(kernel.defaults[each.name])
    is_nested = integral_depth(*kernel.outputs.values()) > 1
    return {
        "doc": kernel.doc,
        "source": kernel.source,
        "inputs": inputs,
        "outputs": [
            _described(entry) | ({"field": field.name, "index": index} if index else {})
            for field in kernel.fields
            for entry, index in zip(field.entries, field.indices, strict=True)
        ],
        "requires": [f"{each.argument} must be {each.allowed}" for each in kernel.requires],
        "formulas": [line.removeprefix("    ") for line in formula_lines(interface)],
        "example": {public_name(name): _plain(value) for name, value in interface.example.items()},
        "budget": kernel.accuracy.budget,
        "accuracy_note": kernel.accuracy.reason,
        "working": kernel_working(kernel, twin),
        **({"twin_digits": _NESTED_DIGITS} if is_nested else {}),
    } | ({"rounds": True} if _rounds(kernel) else {})


def _rounds(kernel: Kernel) -> bool:
    """Whether it counts whole multiples, so that a float's own error can make it one out."""
    return any(
        isinstance(node, sp.floor | sp.ceiling | sp.Mod | sp.frac)
        or (isinstance(node, Call) and _rounds(node.kernel))
        for node in walk(*kernel.outputs.values())
    )
