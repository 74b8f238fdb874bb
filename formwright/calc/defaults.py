"""What a default that is a formula comes to, by the routine that the precision check also uses."""

from __future__ import annotations

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from importlib import import_module
from itertools import product
from typing import Any

from ..catalogue import KernelInfo
from .arguments import Argument
from .fields import Field, inputs_of
from .numbers import brief

_MOST_CASES = 200


def with_default_values(
    kernel: KernelInfo, given: Mapping[str, Argument], in_table: Collection[str] = ()
) -> list[Field]:
    """The inputs that are not given, each with its default's value if the given ones settle that."""
    inputs = inputs_of(kernel)
    known: dict[str, list[Any]] = {
        each.name: [each.default] for each in inputs if each.default is not None
    }
    known |= {name: x.values() if x.count <= _MOST_CASES else [None] for name, x in given.items()}
    known = {name: values for name, values in known.items() if name not in in_table}
    return [
        replace(each, default_value=_value(kernel, each, known))
        if each.optional and each.default is None
        else each
        for each in inputs
        if each.name not in given and each.name not in in_table
    ]


def _value(kernel: KernelInfo, field: Field, known: Mapping[str, list[Any]]) -> str:
    module, _, name = kernel.name.partition(".")
    package = kernel.library.package.__name__
    records = json.loads((kernel.library.folder / "_precision" / f"{module}.json").read_bytes())
    probe = records["kernels"][name]["defaults"][field.name]
    choices = [known.get(each, [None]) for each in probe["arguments"]]
    is_single = all(isinstance(x, float | str) for values in choices for x in values)
    if not is_single or math.prod(map(len, choices)) > _MOST_CASES:
        return ""
    try:
        as_floats = import_module(f"{package}._runtime.exact.last_resort").as_floats
        kinds = import_module(f"{package}._runtime.signature")
        routine = getattr(import_module(f"{package}.mp._probes_{module}"), probe["routine"])
        arguments = tuple(kinds.Number(each, "") for each in probe["arguments"])
        signature = kinds.Signature(kernel.name, arguments, (field.name,))
        values = [as_floats(signature, routine, case)[0] for case in product(*choices)]
    except (ModuleNotFoundError, ArithmeticError, ValueError):  # the first release, or a bad case
        return ""
    return " to ".join(dict.fromkeys(map(brief, (min(values), max(values)))))
