"""The scaled strip: its units, and what is recorded of a solution at one place."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sympy import Expr, S

from formwright import named, regimes

from .notation import rigidity


class State(NamedTuple):
    """A scaled deflection u, three derivatives, and the shear of strip and shear layer together.

    That force is a difference of two of the others, but is kept in a form that does not cancel.
    """

    u: Expr
    du: Expr
    d2u: Expr
    d3u: Expr
    force: Expr

    def mirrored(self) -> State:
        """The state of the mirror image of this solution, at the mirror image of this place."""
        return State(self.u, -self.du, self.d2u, -self.d3u, -self.force)

    def named(self, name: str, symbol: str) -> State:
        marks = [f"{{{symbol}}}" + "'" * order for order in range(4)] + [f"T[{symbol}]"]
        return State(
            *(
                value if not value.args else named(f"{name}_{part}", value, mark)
                for part, mark, value in zip(self._fields, marks, self, strict=True)
            )
        )


def superpose(terms: Iterable[tuple[Any, State]]) -> State:
    scaled = [[weight * part for part in state] for weight, state in terms]
    return State(*(sum(parts, S.Zero) for parts in zip(*scaled, strict=True)))


@dataclass(frozen=True)
class Units:
    """Distance is measured in ``length``, and u is scaled so that ``bending`` multiplies u''''."""

    length: Expr
    bending: Expr

    @property
    def factors(self) -> tuple[Expr, ...]:
        """What turns a state into deflection, slope, moment, shear and total shear."""
        length, bending = self.length, self.bending
        turn = bending * length**3 / rigidity
        return turn * length, turn, -bending * length**2, -bending * length, -length


@dataclass(frozen=True)
class Basis:
    """Four solutions of the unloaded strip and then one of the loaded strip, at three places."""

    units: Units
    inside: Sequence[State]
    top: Sequence[State]
    base: Sequence[State]


def across(cases: Mapping[str, tuple[Any, Any]], part: Callable[[Any], Expr]) -> Expr:
    """One part of whichever case applies, from ``{label: (condition, case)}``."""
    return regimes({label: (when, part(case)) for label, (when, case) in cases.items()})
