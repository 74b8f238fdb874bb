"""Make a formula's numbers exact, except for the decimals at which it jumps."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from .decimals import as_meant, nearest_float
from .nodes import as_sympy, exact_step, walk


def exact_but_for_borders(formula: Any) -> Any:
    """The 0.1 of ``x <= 0.1`` stays a Float, so that the float 0.1 too will count as on it."""
    formula = as_sympy(formula)
    nodes = list(walk(formula))
    if not any(node.is_Float for node in nodes):
        return formula
    run_over = {x for node in nodes if isinstance(node, sp.Integral) for x in node.variables}
    new: dict[sp.Basic, Any] = {}
    for node in nodes:
        border = _border(node)
        if isinstance(node, sp.Contains):  # its ends are borders once it is read as comparisons
            new[node] = sp.Contains(new[node.args[0]], node.args[1], evaluate=False)
        elif border is None or any(x.is_Dummy or x in run_over for x in node.free_symbols):
            new[node] = exact_step(node, new)
        elif isinstance(node, sp.Heaviside):
            gap = new[node.args[0]] - as_meant(border) + _marker(border)
            new[node] = sp.Heaviside(gap, new[node.args[1]])
        else:
            parts = [_marker(x) if x is border else new[x] for x in node.args]
            new[node] = node.func(*parts, evaluate=False)
    return new[formula]


def _border(node: sp.Basic) -> sp.Float | None:
    """The Float at which the node jumps, if no float is quite the number that it stands for."""
    if isinstance(node, Relational):
        places = list(node.args)
    elif isinstance(node, sp.SingularityFunction) and node.args[2].is_zero:
        places = [node.args[1]]
    elif isinstance(node, sp.Heaviside):
        places = [node.args[0].as_coeff_Add()[0]]
    else:
        return None
    for place in places if node.free_symbols else ():
        if place.is_Float and (value := as_meant(place)) != nearest_float(value):
            return place if as_meant(_marker(place)) == value else None
    return None


def _marker(border: sp.Float) -> sp.Float:
    return sp.Float(nearest_float(as_meant(border)), precision=53)
