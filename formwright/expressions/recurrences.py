"""Values that are carried from one step to the next, such as a stress from layer to layer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.core.cache import cacheit

from ..errors import DerivationError
from . import terms as t
from .balls import UnsureError, Value
from .complexity import ComplexUnknown, is_complex
from .evaluation import Frame, Run
from .fields import flattened
from .loops import Loop, new_unknown, put
from .nodes import Option
from .sequences import MOST_UNROLLED
from .translation import Translator


class Recurrence(Loop):
    """Its unknowns are the index and then the states. Each state has its start for both limits."""

    runtime = "recurrences.recur"
    role = "step"
    op = "recurrence"

    @classmethod
    def of(
        cls, index: sp.Dummy, ends: Sequence[Any], rows: Sequence[tuple[Any, Any, Any]]
    ) -> list[sp.Expr]:
        """From each state, its start and its next value, to the last value of each."""
        states, starts, steps = zip(*rows, strict=True)
        limits = sp.Tuple(*ends, *(start for start in starts for _ in range(2)))
        parts = sp.Tuple(index, *states), sp.Tuple(*steps), limits
        kind = ComplexRecurrence if is_complex(parts[0]) else cls
        return [kind(*parts, sp.Integer(place)) for place in range(len(rows))]

    @property
    def rows(self) -> list[tuple[Any, Any, Any]]:
        return list(zip(self.unknowns[1:], self.limits[2::2], self.body, strict=True))

    @property
    def arguments(self) -> tuple[sp.Expr, ...]:
        return (Option(str(self.result_count)), *self.limits[:2], *self.limits[2::2])

    @cached_property
    def returns(self) -> tuple[sp.Expr, ...]:
        return tuple(self.body)

    @property
    def result_count(self) -> int:
        return len(self.body)

    @property
    def like(self) -> sp.Expr:
        """A state that starts at zero has the dimension of its next value."""
        state, _, step = self.rows[self.result_index]
        return sp.Add(state, step, evaluate=False)

    def as_term(self, translate: Translator) -> t.Term:
        bound = [translate.binding(self.unknowns, step) for step in self.body]
        unknowns = bound[0][0]
        steps = [t.replace(step, dict(zip(own, unknowns, strict=True))) for own, step in bound]
        first, last, *values = map(translate, self.arguments[1:])
        if first.op == last.op == "number" and last.data - first.data < MOST_UNROLLED:
            for done in range(int((last.data - first.data + 1).floor())):
                now = dict(zip(unknowns, [first + done, *values], strict=True))
                values = [t.replace(step, now) for step in steps]
            return values[self.result_index]
        names = [each.data for each in unknowns]
        captured = sorted(frozenset().union(*(step.free for step in steps)) - set(names))
        function = _as_function(names, steps, captured, self.result_index)
        return t.apply(function, [first, last, *values, *map(t.variable, captured)])

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        """The slopes are carried along beside the states."""
        slopes = {x: type(x)(f"d_{x.name}", real=x.is_real) for x in self.unknowns[1:]}
        rows = [
            (
                slopes[state],
                start.diff(symbol),
                step.diff(symbol) + sum(step.diff(x) * slope for x, slope in slopes.items()),
            )
            for state, start, step in self.rows
        ]
        found = Recurrence.of(self.unknowns[0], self.limits[:2], self.rows + rows)
        return found[self.result_count + self.result_index]

    def _sympystr(self, printer: Any) -> str:
        states, starts, steps = (
            f"[{', '.join(map(printer._print, x))}]" if len(x) > 1 else printer._print(x[0])
            for x in zip(*self.rows, strict=True)
        )
        over = ", ".join(map(printer._print, (self.unknowns[0], *self.limits[:2])))
        pick = f"[{self.result_index}]" * (self.result_count > 1)
        return f"recurrence({steps}, {states}, start={starts}, over=({over})){pick}"

    def _latex(self, printer: Any) -> str:
        rows = [tuple(map(printer._print, row)) for row in self.rows]
        over = map(printer._print, (self.unknowns[0], *self.limits[:2]))
        return rf"\left({in_words(rows, self.result_index, *over)}\right)"


class ComplexRecurrence(Recurrence):
    """SymPy must not take it for real. Only its parts are ever generated."""

    is_extended_real: Any = None


def in_words(rows: Sequence[Sequence[str]], place: int, index: str, first: str, last: str) -> str:
    """LaTeX for one result, from that of each state, its start and its next value."""
    starts = r",\ ".join(f"{state} = {start}" for state, start, _ in rows)
    together = r" \text{ (all at once)}" * (len(rows) > 1)
    lines = [
        rf"\text{{from }} {starts}, \text{{ for }} {index} = {first}, \ldots, {last}{together}:",
        *(rf"{state} \leftarrow {step}" for state, _, step in rows),
    ]
    steps = r" \\ ".join(lines)
    return rf"{rows[place][0]} \text{{ after }} \left[\begin{{array}}{{l}} {steps} \end{{array}}\right]"


def _as_function(names: list[str], steps: list[t.Term], captured: list[str], place: int) -> Any:
    """A function of the two limits, the starts and what is captured. Only its values are known."""

    def enclose(first: Value, last: Value, *values: Value) -> Value:
        if not (isinstance(first, fmpq) and isinstance(last, fmpq)):
            raise UnsureError("the limits of a recurrence are not exact")
        states, run = list(values[: len(steps)]), Run()
        outer = Frame(dict(zip(captured, values[len(steps) :], strict=True)), run)
        for done in range(int((last - first + 1).floor())):
            run.spend()
            now = Frame(dict(zip(names, [first + done, *states], strict=True)), run, outer)
            states = list(map(now.value, steps))
        return states[place]

    def unknown(*_: Any) -> None:
        return None

    shown = sp.Function("recurrence")
    return t.Function("recurrence", enclose, unknown, unknown, unknown, unknown, shown)


def _unknowns_for(states: Any, starts: Any, steps: Any) -> list[sp.Dummy]:
    """A state is complex if its start or its step is, given the others that are."""
    found: dict[sp.Symbol, sp.Dummy] = {}
    for _ in states if any(map(is_complex, (*starts, *steps))) else ():
        for state, start, step in zip(states, starts, steps, strict=True):
            if state not in found and (is_complex(start) or is_complex(step.xreplace(found))):
                found[state] = ComplexUnknown(state.name)
    return [found.get(state) or new_unknown(state) for state in states]


def recurrence(step: Any, state: Any, start: Any = None, over: Any = None) -> Any:
    """The last value of ``state``, which begins at ``start`` and becomes ``step`` at each index.

    ``over`` is ``(index, first, last)`` as in a ``Sum``; if last is below first, no step is taken.
    For several states, which advance together, give three lists or three matrices. The result is
    then a tuple or a matrix.
    """
    if isinstance(over, sp.Idx) and over.upper is not None:
        over = (over, over.lower, over.upper)
    if start is None or not isinstance(over, tuple | list) or len(over) != 3:
        raise DerivationError("a recurrence needs start=, and over=(index, first, last)")
    (shape, states), (_, starts), (_, steps) = map(flattened, (state, start, step))
    index = over[0].label if isinstance(over[0], sp.Idx) else over[0]
    symbols = [index, *states]
    if not all(isinstance(x, sp.Symbol) for x in symbols) or len(set(symbols)) < len(symbols):
        raise DerivationError("the index and the states of a recurrence must be different symbols")
    if not len(states) == len(starts) == len(steps):
        raise DerivationError("a recurrence needs one start and one step for each state")
    ends = [sp.sympify(end, strict=True) for end in over[1:]]
    if any(end.is_infinite for end in ends):
        raise DerivationError("a recurrence must end; find where it settles with root()")
    body = sp.Tuple(*(sp.sympify(each, strict=True) for each in steps))
    starts = [sp.sympify(each, strict=True) for each in starts]
    unknowns = [sp.Dummy(index.name, integer=True), *_unknowns_for(states, starts, body)]
    body = body.xreplace({x: index for x in body.atoms(sp.Idx) if x.label == index})
    for symbol, unknown in zip(symbols, unknowns, strict=True):
        body = put(body, symbol, unknown)
    found = Recurrence.of(unknowns[0], ends, list(zip(unknowns[1:], starts, body, strict=True)))
    if isinstance(state, sp.MatrixBase):
        return sp.ImmutableMatrix(*state.shape, found)
    return tuple(found) if shape else found[0]
