"""Print routines as Python for NumPy arrays and for plain floats."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import ClassVar

from ..expressions.names import Names, entry_name
from ..lower.graph import (
    Assign,
    Confirm,
    Invoke,
    Repeat,
    Require,
    Routine,
    Select,
    Statement,
    UseDefault,
)
from ..runtime.floats.control import MODERATE_DECADES
from ..stabilise.graph import COMPARISONS, Term, name_of

LINE = 100
_TEMPLATE_NAMES = (
    "_evaluate",
    "_arrays",
    "_floats",
    "_signature",
    "_result",
    "_PLAIN",
    "_FAILURES",
    "_twin",
    "_companions",
    "_EDITION",
    "_alike",
    "_as_entries",
)

# Python's precedence, lowest first.
_CHOICE, _EITHER, _BOTH, _COMPARE, _SUM, _PRODUCT, _NEGATE, _POWER, _ATOM = range(9)
_ARITHMETIC = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT}


def quoted(text: str) -> str:
    """A Python string literal, whatever the text holds."""
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else ascii(text)


def call_lines(
    opening: str, arguments: Sequence[str], closing: str = ")", indent: int = 4
) -> list[str]:
    """A call on one line if it fits; else its arguments on one line, or on a line each."""
    joined = ", ".join(arguments)
    if indent + len(opening + joined + closing) <= LINE:
        return [opening + joined + closing]
    if indent + 4 + len(joined) <= LINE:
        return [opening, f"    {joined}", closing]
    return [opening, *(f"    {argument}," for argument in arguments), closing]


class Printer:
    """Prints for one number at a time. It gathers the imports and constants that it uses."""

    runtime: ClassVar[str]
    library: ClassVar[str]
    functions: ClassVar[dict[str, str]]

    def __init__(self, module: str, routines: Sequence[Routine]) -> None:
        self.module = module
        self.helpers: dict[str, dict[str, str]] = defaultdict(dict)
        self.siblings: set[str] = set()
        self.constants: dict[tuple[str, float], str] = {}
        self.uses_library = False
        self.refuses = False
        self._names = Names()
        for name in (*_TEMPLATE_NAMES, *(routine.name for routine in routines)):
            self._names.claim(name)

    def helper(self, path: str) -> str:
        file, name = path.split(".")
        if name not in self.helpers[file]:
            self.helpers[file][name] = self._names.claim(f"_{name}")
        return self.helpers[file][name]

    def from_library(self, name: str) -> str:
        self.uses_library = True
        return f"{self.library}.{name}"

    def text(self, term: Term, at_least: int = _CHOICE) -> str:
        text, precedence = self._print(term)
        return text if precedence >= at_least else f"({text})"

    def _print(self, term: Term) -> tuple[str, int]:
        op, args = term.op, term.args
        if op in _ARITHMETIC or op in COMPARISONS:
            precedence = _ARITHMETIC.get(op, _COMPARE)
            left, right = self.operands(args, precedence)
            return f"{left} {op} {right}", precedence
        if op in ("&", "|"):
            return self.logic(op, args)
        if op == "neg":
            return f"-{self.text(args[0], _NEGATE)}", _NEGATE
        if op == "square":
            return f"{self.text(args[0], _ATOM)}**2", _POWER
        if op == "where":
            return self.where(*args)
        if op == "number":
            return self.number(term.data)
        return self._atom(term), _ATOM

    def _atom(self, term: Term) -> str:
        if term.op == "variable":
            return str(term.data)
        if term.op == "word":
            return quoted(term.data)
        if term.op == "symbolic":
            return (
                term.data
                if term.data in ("None", "True", "False")
                else self.from_library(term.data)
            )
        if term.op == "constant":
            if term.data not in self.constants:
                self.constants[term.data] = self._names.claim("_" + term.data[0].upper())
            return self.constants[term.data]
        if term.op == "helper":
            callee = self.helper(term.data)
        else:
            name = "power" if term.op == "power" else term.data
            callee = self.functions.get(name, name)
            if "." in callee:
                callee = self.helper(callee)
            elif callee not in ("abs", "min", "max"):
                callee = self.from_library(callee)
        return f"{callee}({', '.join(map(self.text, term.args))})"

    def operands(self, args: Sequence[Term], precedence: int) -> tuple[str, str]:
        return self.text(args[0], precedence), self.text(args[1], precedence + 1)

    def number(self, value: Fraction | float) -> tuple[str, int]:
        return repr(float(value)), _ATOM if value >= 0 else _NEGATE

    def logic(self, op: str, args: Sequence[Term]) -> tuple[str, int]:
        word, precedence = ("and", _BOTH) if op == "&" else ("or", _EITHER)
        left, right = (self.text(arg, precedence if arg.op == op else _COMPARE) for arg in args)
        return f"{left} {word} {right}", precedence

    def where(self, condition: Term, then: Term, otherwise: Term) -> tuple[str, int]:
        test = self.text(condition, _EITHER)
        return f"{self.text(then, _EITHER)} if {test} else {self.text(otherwise)}", _CHOICE

    def routine(self, routine: Routine) -> str:
        count = len(routine.results)
        returns = "Value" if count == 1 else "tuple[Value, ...]"
        parameters = [f"{name}: Value" for name in routine.parameters]
        body = [line for statement in routine.statements for line in self.statement(statement)]
        results = list(map(self.text, routine.results))
        one_line = "return " + ", ".join(results)
        body += (
            [one_line]
            if count == 1 or len(one_line) + 4 <= LINE
            else call_lines("return (", results)
        )
        header = call_lines(f"def {routine.name}(", parameters, f") -> {returns}:", indent=0)
        return "\n".join([*header, *(f"    {line}" for line in body)])

    def statement(self, statement: Statement) -> Iterator[str]:
        if isinstance(statement, Assign):
            yield f"{statement.target} = {self.text(statement.value)}"
        elif isinstance(statement, UseDefault):
            yield f"if {statement.parameter} is None:"
            yield from _indented(
                call_lines(f"return {statement.routine}(", statement.arguments, indent=8)
            )
        elif isinstance(statement, Require):
            details = [
                quoted(statement.argument),
                self.text(statement.value),
                quoted(statement.allowed),
            ]
            yield from self.require(
                statement.condition, details + [self.text(b) for b in [statement.bound] if b]
            )
        elif isinstance(statement, Confirm):
            yield f"if not {self.text(statement.condition, _ATOM)}:"
            yield "    raise FloatingPointError"
        elif isinstance(statement, Select):
            yield from self.select(statement)
        else:
            yield from self._assign_call(statement)

    def _assign_call(self, statement: Repeat | Invoke) -> list[str]:
        arguments = list(map(self.text, statement.arguments))
        if isinstance(statement, Repeat):
            callee, arguments = self.helper(statement.runtime), [statement.routine, *arguments]
        elif statement.module == self.module:
            callee = entry_name(statement.kernel)
        else:
            self.siblings.add(statement.module)
            callee = f"_module_{statement.module}.{entry_name(statement.kernel)}"
        if isinstance(statement, Invoke):
            arguments = self.passed(callee, arguments)
        return call_lines(f"{', '.join(statement.targets)} = {callee}(", arguments)

    def passed(self, callee: str, arguments: list[str]) -> list[str]:
        """The arguments of a call to another kernel."""
        return arguments

    def require(self, condition: Term, details: Sequence[str]) -> Iterator[str]:
        self.refuses = True
        yield f"if not {self.text(condition, _ATOM)}:"
        yield from _indented(call_lines("raise _Refusal(", details, indent=8))

    def select(self, select: Select) -> Iterator[str]:
        for place, branch in enumerate(select.branches):
            keyword = "elif" if place else "if"
            yield f"{keyword} {self.text(branch.condition)}:" if branch.condition else "else:"
            opening = f"{', '.join(select.targets)} = {branch.routine}("
            yield from _indented(
                call_lines(opening, list(map(self.text, branch.arguments)), indent=8)
            )


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]


# On floats these take a third of the time of a call. They serve where the operands are at hand.
_IN_LINE = {
    "square": ("{0} * {0}", _PRODUCT),
    "min": ("{1} if {1} < {0} else {0}", _CHOICE),
    "max": ("{1} if {1} > {0} else {0}", _CHOICE),
    "ratios.log_ratio": ("math.log({0}) / ({0} - 1.0) if {0} != 1.0 else 1.0", _CHOICE),
    "ratios.expm1_ratio": ("math.expm1({0}) / {0} if {0} else 1.0", _CHOICE),
    "ratios.expm1_ratio_given": ("math.expm1({0}) / {0} if {0} else 1.0", _CHOICE),
}


class FloatPrinter(Printer):
    runtime = "floats"
    library = "math"
    functions: ClassVar = {"sign": "control.sign", "sin_of_angle": "sin"}

    def _print(self, term: Term) -> tuple[str, int]:
        name = name_of(term)
        if name not in _IN_LINE or any(part.args for part in term.args):
            return super()._print(term)
        pattern, precedence = _IN_LINE[name]
        self.uses_library |= "math." in pattern
        return pattern.format(*(self.text(part, _ATOM) for part in term.args)), precedence

    def statement(self, statement: Statement) -> Iterator[str]:
        """The commonest check starts inline, since a call costs three times as much."""
        if not (isinstance(statement, Assign) and statement.value.data == "control.moderate"):
            yield from super().statement(statement)
            return
        name, decades = statement.target, 2 * MODERATE_DECADES
        yield f"{name} = {self.text(statement.value.args[0])}"
        yield f"if not 1e-{decades} < {name} * {name} < 1e{decades}:"
        yield f"    {self.helper(statement.value.data)}({name})"


class ArrayPrinter(Printer):
    runtime = "arrays"
    library = "np"
    functions: ClassVar = {
        "asin": "arcsin", "acos": "arccos", "atan": "arctan", "atan2": "arctan2",
        "asinh": "arcsinh", "acosh": "arccosh", "atanh": "arctanh",
        "min": "minimum", "max": "maximum", "sin_of_angle": "angles.sin_of_angle",
    }  # fmt: skip

    def _atom(self, term: Term) -> str:
        if term.op == "function" and term.data == "max" and term.args[0].op == "number":
            floor, value = map(self.text, term.args)
            return f"{self.helper('control.at_least')}({floor}, {value})"
        return super()._atom(term)

    def logic(self, op: str, args: Sequence[Term]) -> tuple[str, int]:
        return f"{self.text(args[0], _ATOM)} {op} {self.text(args[1], _ATOM)}", _EITHER

    def where(self, condition: Term, then: Term, otherwise: Term) -> tuple[str, int]:
        parts = ", ".join(map(self.text, (condition, then, otherwise)))
        return f"{self.from_library('where')}({parts})", _ATOM

    def require(self, condition: Term, details: Sequence[str]) -> Iterator[str]:
        yield from call_lines(
            f"{self.helper('control.require')}(", [self.text(condition), *details]
        )

    def select(self, select: Select) -> Iterator[str]:
        yield f"{', '.join(select.targets)} = {self.helper('control.select')}("
        for branch in select.branches:
            condition = self.text(branch.condition) if branch.condition else "True"
            parts = [condition, branch.routine, *map(self.text, branch.arguments)]
            yield from _indented(call_lines("(", parts, "),", indent=8))
        yield ")"
