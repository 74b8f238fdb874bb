"""Take a kernel's results apart into single outputs, each with its own dimension."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from ..errors import DerivationError
from ..expressions.fields import Field, Shape, entry_of, flattened, indices
from ..expressions.kernels import Accuracy
from ..expressions.quantities import Input, Quantity
from .dimension_check import declared_dimension, dimension_of


def field_of(
    whole: Quantity, shape: Shape, formulas: Sequence[sp.Expr], inputs: Sequence[Input]
) -> Field:
    """A stiffness matrix mixes dimensions. So long as one entry has the declared one, all may differ."""
    if not shape:
        return Field(whole, shape, (whole,))
    declared, found = declared_dimension(whole), [dimension_of(x, inputs) for x in formulas]
    may_differ = declared in found and whole.declared.dimension != "angle"
    entries = [
        entry_of(whole, index, dimension=own.text)
        if may_differ and own is not None and own != declared
        else entry_of(whole, index)
        for index, own in zip(indices(shape), found, strict=True)
    ]
    return Field(whole, shape, tuple(entries))


def by_entry(accuracy: Accuracy, fields: Sequence[Field], read: Callable[[Any], Any]) -> Accuracy:
    """The scale of a matrix is a matrix, or one expression for all its entries."""
    known = {field.quantity.name: field for field in fields}
    scales: dict[Quantity, Any] = {}
    for output, scale in accuracy.scale.items():
        if (field := known.get(output.name)) is None:
            continue  # several kernels may share one Accuracy
        shape, sizes = flattened(scale)
        sizes = list(map(read, sizes))
        if shape and len(sizes) != len(field.entries):
            raise DerivationError(f"the scale of {output} must be one value, or one for each entry")
        scales |= zip(field.entries, sizes if shape else sizes * len(field.entries), strict=True)
    return replace(accuracy, scale=scales, singular=tuple(map(read, accuracy.singular)))


def single_outputs(fields: Sequence[Field], formulas: Sequence[sp.Expr]) -> Mapping[Quantity, Any]:
    entries = [entry for field in fields for entry in field.entries]
    if len(set(entries)) < len(entries):
        raise DerivationError("an output has the name that an entry of a matrix takes, as K_0_1")
    return dict(zip(entries, formulas, strict=True))
