"""Whether a formula is complex as it is written."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp


class Part:
    """Marks a node that is real whatever it holds."""


class ComplexUnknown(sp.Dummy):
    """A state of a recurrence that is not real."""

    @property
    def parts(self) -> tuple[sp.Dummy, ...]:
        """The same two each time, since a Dummy is known by its name and its index."""
        names = (f"{self.name}_{part}" for part in ("re", "im"))
        return tuple(sp.Dummy(name, dummy_index=self.dummy_index, real=True) for name in names)


@lru_cache(maxsize=1 << 14)
def is_complex(node: sp.Basic) -> bool:
    """``sqrt(x)`` is not: a kernel takes it for real, and raises where it is not."""
    if isinstance(node, Part | sp.re | sp.im | sp.Abs | sp.arg | sp.CRootOf):
        return False
    if node is sp.I or isinstance(
        node, ComplexUnknown | sp.exp_polar | sp.polar_lift | sp.hankel1 | sp.hankel2
    ):
        return True
    if (
        node.is_Pow
        and node.base is sp.S.NegativeOne
        and node.exp.is_Rational
        and node.exp.q % 2 == 0
    ):
        return True
    return any(map(is_complex, node.args))
