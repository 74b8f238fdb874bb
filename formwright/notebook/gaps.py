"""Where no branch of a Piecewise applies, or one gives NaN, the function raises an error."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import sympy as sp

from ..errors import DerivationError, Place
from ..expressions.kernels import Accuracy, Kernel, Requirement
from ..expressions.nodes import variables
from ..expressions.quantities import Choice, Quantity


def without_gaps(cases: sp.Piecewise) -> sp.Expr:
    """Each gap becomes a call of a kernel that refuses every argument."""
    branches = [*cases.args, *[(sp.nan, True)] * (cases.args[-1].cond is not sp.true)]
    if all(value is not sp.nan for value, _ in branches):
        return cases
    tested = variables(sp.Tuple(*(when for _, when in branches)))
    blamed = next((each for each in tested if not isinstance(each, Choice)), None)
    if blamed is None:
        raise DerivationError("the last branch needs the condition True, to cover what is left")
    gap = _refusing(blamed.name)(blamed)
    filled = [(gap if value is sp.nan else value, when) for value, when in branches]
    return sp.Piecewise(*filled, evaluate=False)


@cache
def _refusing(name: str) -> Kernel:
    given = Quantity(name, "", "angle" if name.endswith("_deg") else "1")
    never = sp.Lt(given, given, evaluate=False)
    return Kernel(
        module="no_branch",
        name=f"at_{name}",
        doc="",
        inputs=(given,),
        outputs={Quantity(f"{name}_result", ""): given},
        defaults={},
        requires=(Requirement(given, never, "where a branch of the Piecewise gives a number"),),
        satisfies=(),
        accuracy=Accuracy(),
        source="",
        place=Place(Path(__file__), 1),
    )
