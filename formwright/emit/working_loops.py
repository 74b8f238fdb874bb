"""The lines of a kernel's working for each kind of loop. ``outer`` writes the routine that holds it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..expressions.integrals import Integrated
from ..expressions.nodes import latex_name
from ..expressions.recurrences import Recurrence, in_words
from ..lower.graph import Repeat
from ..stabilise.graph import Term
from .problems import SEARCHES, problem_of
from .series import TAILS, limit_count, shown_arguments, total
from .typeset import (
    ATOM,
    PRODUCT,
    Piece,
    first_dimension,
    sheet_unit,
    symbol_piece,
    words,
)


def write_loop(outer: Any, loop: Repeat) -> None:
    kinds = {Recurrence.runtime: _carry, Integrated.runtime: _integrate}
    (_search if loop.runtime in SEARCHES else kinds.get(loop.runtime, _repeat))(outer, loop)


def arguments_shown(loop: Repeat) -> Sequence[Term]:
    return _without_marks(loop) if loop.runtime == Integrated.runtime else shown_arguments(loop)


def _without_marks(integral: Repeat) -> tuple[Term, ...]:
    """Its limits, and what its integrand captures."""
    _, count, *rest = integral.arguments
    return *rest[:2], *rest[int(count.data) :]


def _search(outer: Any, statement: Repeat) -> None:
    """A minimum or some equations. The body is shown once, and then what is found."""
    routine = outer.routines[statement.routine]
    problem = problem_of(statement, [outer.typeset(each) for each in statement.arguments])
    unknowns = []
    for target, name, side in zip(
        statement.targets, routine.parameters, problem.sides, strict=False
    ):
        unknowns.append(
            symbol_piece(outer.new_symbol(target, latex_name(name)), outer.dimension_of(name, side))
        )
        outer.taken.add(unknowns[-1].latex)
    writer = outer.inner()
    body, results = writer.block(routine.name, [*unknowns, *problem.captured], [""] * problem.shown)
    outer.skip_numbers_of(writer)
    known = {target: x.latex for target, x in zip(statement.targets, unknowns, strict=False)}
    shown = zip(statement.targets, problem.formulas(unknowns, results), strict=False)
    kind = {"least": True} if problem.is_minimum else {"unknown": routine.parameters[0]}
    for place, (target, formula) in enumerate(e for e in shown if e[0] != "_"):
        symbol = known.get(target) or outer.new_symbol(target)
        more = {} if place else {"body": body, **kind}
        outer.add("value" if place else "loop", symbol, formula, variable=target, **more)
        outer.define(target, symbol, formula.dimension)


def _repeat(outer: Any, statement: Repeat) -> None:
    routine = outer.routines[statement.routine]
    arguments = list(map(outer.typeset, shown_arguments(statement)))
    is_root = statement.runtime == "roots.solve"
    count = 3 if is_root else limit_count(statement)
    limits, captured = arguments[:count], arguments[count:]
    (target,) = statement.targets
    unknown = latex_name(routine.parameters[0])
    symbol = outer.new_symbol(target, unknown if is_root and unknown not in outer.taken else "")
    outer.taken.add(symbol)
    writer = outer.inner()
    is_itself = is_root and not symbol.startswith(r"\text")
    unknown = symbol if is_itself else writer.new_symbol("", unknown)
    writer.taken.add(unknown)
    dimension = outer.dimension_of(routine.parameters[0], limits)
    body, (result,) = writer.block(
        routine.name, [symbol_piece(unknown, dimension), *captured], [""]
    )
    outer.skip_numbers_of(writer)
    if is_root:
        bracket = rf"\text{{ from }} {limits[0].latex} \text{{ to }} {limits[1].latex}"
        which = words("the root") if is_itself else words("the root ") + unknown
        text = rf"{which} {bracket} \text{{ of }} {result.latex}"
        formula = replace(result, latex=text, dimension=dimension)
    else:
        formula = total(statement, unknown, limits, result)
    more: dict[str, Any] = {"unknown": routine.parameters[0]} if is_root else {}
    more |= {"endless": True} if statement.runtime in TAILS else {}
    outer.add("loop", symbol, formula, variable=target, body=body, **more)
    outer.define(target, symbol, formula.dimension)


def _integrate(outer: Any, statement: Repeat) -> None:
    routine, (target,) = outer.routines[statement.routine], statement.targets
    low, high, *captured = map(outer.typeset, _without_marks(statement))
    symbol = outer.new_symbol(target)
    outer.taken.add(symbol)
    writer, name = outer.inner(), routine.parameters[0]
    x = symbol_piece(writer.new_symbol("", latex_name(name)), outer.dimension_of(name, [low, high]))
    writer.taken.add(x.latex)
    body, (height,) = writer.block(routine.name, [x, *captured], [""])
    outer.skip_numbers_of(writer)
    text = rf"\int_{{{low.latex}}}^{{{high.latex}}} {height.held(PRODUCT)} \, d{x.latex}"
    dimension = height.dimension and x.dimension and height.dimension * x.dimension
    along = {"variable": name, "symbol": x.latex, "unit": sheet_unit(x.dimension)}
    formula = Piece(text, PRODUCT, dimension)
    outer.add("loop", symbol, formula, variable=target, body=body, along=along)
    outer.define(target, symbol, dimension)


def _carry(outer: Any, statement: Repeat) -> None:
    """A recurrence. Its steps are shown with the first result that is used."""
    routine, count = outer.routines[statement.routine], len(statement.targets)
    _, first, last, *rest = map(outer.typeset, statement.arguments)
    writer, unknowns = outer.inner(), []
    for name, like in zip(routine.parameters, [first, *rest[:count]], strict=False):
        unknowns.append(symbol_piece(writer.new_symbol("", latex_name(name)), like.dimension))
        writer.taken.add(unknowns[-1].latex)
    body, steps = writer.block(routine.name, [*unknowns, *rest[count:]], [""] * count)
    outer.skip_numbers_of(writer)
    rows = [[x.latex for x in row] for row in zip(unknowns[1:], rest, steps, strict=False)]
    used = [place for place, target in enumerate(statement.targets) if target != "_"]
    for place in used:
        target, dimension = (
            statement.targets[place],
            first_dimension([rest[place], steps[place]]),
        )
        text = in_words(rows, place, unknowns[0].latex, first.latex, last.latex)
        text = text if place == used[0] else rows[place][0] + words(" after the same steps")
        kind, more = ("loop", {"body": body}) if place == used[0] else ("value", {})
        symbol = outer.new_symbol(target)
        outer.add(kind, symbol, Piece(text, ATOM, dimension), variable=target, **more)
        outer.define(target, symbol, dimension)
