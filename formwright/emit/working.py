"""A kernel's working for the calculation sheet: the twin's routines, line by line, in LaTeX.

The sheet watches the twin run and puts the value of each variable beside its line. A *block* is
``{"routine": name, "lines": [...]}``, and each line has one of these kinds:

========  ====================================================================================
value     ``symbol = formula``, held in ``variable`` or returned as result number ``result``
check     a ``condition`` that the inputs must meet
select    ``branches``, each a block with a ``label`` and a ``condition``, of which one runs
loop      a root, a ``least`` value or a sum, found by running the block ``body`` many times
call      another ``kernel`` with its ``arguments``, whose own working follows
default   the block that takes over if the input ``variable`` is left to its default formula
========  ====================================================================================
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from ..declare.dimension_check import DimensionChecker
from ..expressions.dimensions import Dimension, parse_dimension
from ..expressions.kernels import Kernel, calls_in
from ..expressions.names import entry_name
from ..expressions.nodes import Block, unfold, walk
from ..expressions.quantities import Input, Quantity
from ..expressions.wording import latex
from ..lower.graph import Assign, Invoke, Repeat, Require, Routine, Select, UseDefault
from ..stabilise.graph import Term
from .series import TAILS, Unshown
from .typeset import (
    Piece,
    first_dimension,
    function_label,
    sheet_unit,
    symbol_piece,
    typeset,
    words,
)
from .working_loops import arguments_shown, write_loop

Line = dict[str, Any]

# A temporary up to this many operations and operands is written out where it is used.
_INLINE_SHARED, _INLINE_ONCE = 7, 20


def kernel_working(kernel: Kernel, twin: Sequence[Routine]) -> dict[str, Any]:
    routines = {routine.name: routine for routine in twin}
    nodes = list(walk(*kernel.formulas))
    called = {each.full_name: each for each in calls_in(kernel.formulas)}
    inputs = [_declared(each) for each in kernel.inputs]
    checker = DimensionChecker.of(kernel.inputs)
    for output, formula in kernel.outputs.items():
        checker.check_as(formula, output, output.name)
    writer = _Writer(routines, called, {each.latex for each in inputs}, checker.of_unknowns())
    block, _ = writer.block(entry_name(kernel.name), inputs, list(map(latex, kernel.outputs)))
    functions = {_definition(node) for node in nodes if isinstance(node, Block)}
    return block | {"functions": sorted(functions)}


def _definition(block: Block) -> tuple[str, str]:
    """A building block's label, and the equation that defines it in textbook terms."""
    first, *others = zip("xyzw", block.args, strict=False)
    # A whole number after the first argument may be an order, which has to stay a number.
    arguments = [sp.Symbol(first[0]), *(n if n.is_Integer else sp.Symbol(x) for x, n in others)]
    label = function_label(block.runtime)
    call = rf"{words(label)}\left({', '.join(map(latex, arguments))}\right)"
    return label, f"{call} = {latex(unfold(type(block)(*arguments, evaluate=False)))}"


def _declared(each: Input) -> Piece:
    dimension = each.declared.dimension if isinstance(each, Quantity) else "1"
    return symbol_piece(latex(each), parse_dimension(dimension))


def _variables(terms: Iterable[Term | None]) -> Iterator[str]:
    for term in filter(None, terms):
        yield from [term.data] if term.op == "variable" else _variables(term.args)


def _needed(routine: Routine, results: Sequence[Term]) -> tuple[list[Any], Counter[str]]:
    """The statements that lead to the results, and how often each variable is then used."""
    uses = Counter(_variables(results))
    kept: list[Any] = []
    has_tail = any(isinstance(x, Repeat) and x.runtime in TAILS for x in routine.statements)
    for statement in reversed(routine.statements):
        match statement:
            case Assign(target, value):
                if not uses[target]:
                    continue
                uses.update(_variables([value]))
            case Select(targets, _) if has_tail and not any(uses[x] for x in targets):
                kept.append(Unshown(statement))
                continue
            case Select(_, branches):
                uses.update(_variables(t for b in branches for t in (b.condition, *b.arguments)))
            case Repeat():
                uses.update(_variables(arguments_shown(statement)))
            case Invoke():
                uses.update(_variables(statement.arguments))
            case Require():
                uses.update(_variables([statement.condition]))
        kept.append(statement)
    return kept[::-1], uses


class _Writer:
    """Writes one run of one routine. ``taken`` holds the symbols that already mean something."""

    def __init__(
        self,
        routines: Mapping[str, Routine],
        called: Mapping[str, Kernel],
        taken: set[str],
        unknowns: Mapping[str, Dimension | None],
    ) -> None:
        self.unknowns = unknowns
        self.routines, self.called, self.taken = routines, called, set(taken)
        self.pieces: dict[str, Piece] = {}
        self.wanted: dict[str, str] = {}
        self.reserved: dict[str, str] = {}
        self.lines: list[Line] = []

    def inner(self) -> _Writer:
        return _Writer(self.routines, self.called, self.taken, self.unknowns)

    def dimension_of(self, unknown: str, limits: Sequence[Piece]) -> Dimension | None:
        """Limits such as 0 and 100 do not tell it."""
        return self.unknowns.get(unknown, first_dimension(limits))

    def skip_numbers_of(self, inner: _Writer) -> None:
        """So that a numbered symbol stands for one thing on the whole sheet."""
        self.taken |= {each for each in inner.taken if each.startswith(r"\text{T}_")}

    def block(
        self, name: str, arguments: Sequence[Piece], symbols: Sequence[str]
    ) -> tuple[Line, list[Piece]]:
        """The routine's lines, ending with one for each result that is given a symbol."""
        routine = self.routines[name]
        results = routine.results[: len(symbols)]
        self.pieces = dict(zip(routine.parameters, arguments, strict=True))
        for result, symbol in zip(results, symbols, strict=True):
            if result.op == "variable" and symbol and symbol not in self.taken:
                self.reserved.setdefault(result.data, symbol)
        self.wanted = self.reserved | {variable: latex(step) for variable, step in routine.steps}
        outer = self.inner()
        self.taken.update(symbols)
        statements, uses = _needed(routine, results)
        for statement in statements:
            match statement:
                case Assign():
                    self.assign(statement, uses[statement.target])
                case Unshown():
                    self.lines.append(statement.line)
                case Select():
                    self.select(statement)
                case Repeat():
                    write_loop(self, statement)
                case Invoke():
                    self.invoke(statement)
                case Require():
                    condition = self.typeset(statement.condition).latex
                    self.lines.append({"kind": "check", "condition": condition})
                case UseDefault(parameter, variant, others):
                    block, _ = outer.inner().block(
                        variant, [self.pieces[n] for n in others], symbols
                    )
                    self.lines.append({"kind": "default", "variable": parameter} | block)
        pieces = [self.typeset(result) for result in results]
        for place, (piece, symbol) in enumerate(zip(pieces, symbols, strict=True)):
            if symbol and piece.latex != symbol:
                self.add("value", symbol, piece, result=place)
        return {"routine": name, "lines": self.lines}, pieces

    def typeset(self, term: Term) -> Piece:
        return typeset(term, self.pieces)

    def add(self, kind: str, symbol: str, formula: Piece, **more: Any) -> None:
        parts = {"symbol": symbol, "formula": formula.latex, "unit": sheet_unit(formula.dimension)}
        self.lines.append({"kind": kind} | parts | more)

    def new_symbol(self, variable: str, fallback: str = "") -> str:
        """The symbol that the derivation gave it, marked if that is in use, or a numbered one."""
        symbol = self.wanted.get(variable, fallback)
        if not symbol:
            numbered = (rf"\text{{T}}_{{{n}}}" for n in range(1, len(self.taken) + 2))
            return next(each for each in numbered if each not in self.taken)
        if symbol not in self.taken or symbol == self.reserved.get(variable):
            return symbol
        # Not a prime, which would read as a derivative.
        marked = (f"{{{symbol}}}_{{[{n}]}}" for n in range(2, len(self.taken) + 3))
        return next(each for each in marked if each not in self.taken)

    def define(self, variable: str, symbol: str, dimension: Dimension | None) -> None:
        self.taken.add(symbol)
        self.pieces[variable] = symbol_piece(symbol, dimension)

    def assign(self, statement: Assign, uses: int) -> None:
        target, piece = statement.target, self.typeset(statement.value)
        is_small = piece.size <= (_INLINE_ONCE if uses == 1 else _INLINE_SHARED)
        is_condition = piece.opposite or statement.value.op in ("&", "|")
        if is_condition or (is_small and target not in self.wanted):
            self.pieces[target] = piece
            return
        symbol = self.new_symbol(target)
        self.add("value", symbol, piece, variable=target)
        self.define(target, symbol, piece.dimension)

    def select(self, statement: Select) -> None:
        symbols = []
        for target in statement.targets:
            symbols.append(self.new_symbol(target))
            self.taken.add(symbols[-1])
        branches, columns = [], []
        failed: list[str] = []
        for branch in statement.branches:
            writer = self.inner()
            writer.taken -= set(symbols)
            arguments = [self.typeset(each) for each in branch.arguments]
            block, results = writer.block(branch.routine, arguments, symbols)
            self.skip_numbers_of(writer)
            condition = branch.condition and self.typeset(branch.condition)
            is_choice = condition and condition.is_choice
            held = [condition.latex] if condition else []
            label = self.routines[branch.routine].label
            shown = words(" and ").join(held if is_choice else failed + held)
            branches.append({"label": label, "condition": shown} | block)
            if condition and not (is_choice and label):
                failed.append(condition.negated)
            columns.append(results)
        self.lines.append({"kind": "select", "branches": branches})
        for place, (target, symbol) in enumerate(zip(statement.targets, symbols, strict=True)):
            self.define(target, symbol, first_dimension([column[place] for column in columns]))

    def invoke(self, statement: Invoke) -> None:
        kernel = self.called[f"{statement.module}.{statement.kernel}"]
        arguments = [self.typeset(each).latex for each in statement.arguments]
        self.lines.append({"kind": "call", "kernel": kernel.full_name, "arguments": arguments})
        for target, output in zip(statement.targets, kernel.outputs, strict=True):
            if target != "_":
                piece = _declared(output)
                symbol = self.new_symbol(target, piece.latex)
                formula = replace(piece, latex=piece.latex + words(f" of {kernel.name}"))
                self.add("value", symbol, formula, variable=target)
                self.define(target, symbol, piece.dimension)
