"""Run a derivation so that its claims reach us as their author wrote them.

SymPy decides a relation as it is built, from rounded digits or from a symbol's assumptions, and
rewrites an odd root as if it were complex. So the source is compiled with the relations of each
``claim`` and ``statement`` left undecided, and with a note taken of each odd root.
"""

from __future__ import annotations

import ast
import importlib.abc
import importlib.machinery
import operator
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from types import CodeType, ModuleType
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..expressions.decimals import Reading
from ..expressions.nodes import OddRoot, exact, is_odd_root
from .floats import readings_in

PREFIX = "_formwright_derivations_"

_HOOKS = "__formwright__"
_COMPARISONS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_LONGEST_CHAIN = 50
_SCALAR = sp.Expr | int | float
_RELATIONS = {operator.lt: sp.Lt, operator.le: sp.Le, operator.gt: sp.Gt, operator.ge: sp.Ge}
_RELATION_NAMES = ("Eq", "Ne", "Lt", "Le", "Gt", "Ge")
# SymPy's own algorithms need to see an odd root as the power that it is.
_WORKERS = ("integrate", "limit", "series", "solve", "solveset", "dsolve", "summation", "doit")
_CONNECTIVES = ("And", "Or", "Not", "Implies", "Equivalent", "Xor")


@dataclass
class Notes:
    """What was seen since the last claim or kernel was declared."""

    symbols: list[sp.Symbol] = field(default_factory=list)
    odd_bases: list[sp.Expr] = field(default_factory=list)
    numbers: list[Reading] = field(default_factory=list)
    """The Floats that went into a claim, before SymPy did arithmetic on them."""


_notes = Notes()


def take_numbers() -> tuple[Reading, ...]:
    taken = tuple(dict.fromkeys(_notes.numbers))
    _notes.numbers.clear()
    return taken


def take_notes() -> tuple[tuple[sp.Symbol, ...], tuple[sp.Expr, ...]]:
    taken = tuple(dict.fromkeys(_notes.symbols)), tuple(dict.fromkeys(_notes.odd_bases))
    _notes.symbols.clear()
    _notes.odd_bases.clear()
    _notes.numbers.clear()
    return taken


class _Hooks:
    """What the compiled source calls."""

    lt, le, gt, ge, pow = operator.lt, operator.le, operator.gt, operator.ge, operator.pow

    @staticmethod
    def mention(value: Any) -> Any:
        if isinstance(value, sp.Symbol):
            _notes.symbols.append(value)
        elif isinstance(value, float | sp.Expr):
            _notes.numbers += readings_in(value)
        return value

    @staticmethod
    def relate(function: Callable[..., Any], left: Any, right: Any) -> Any:
        kind = _RELATIONS.get(function, function)
        is_ours = isinstance(kind, type) and issubclass(kind, Relational)
        sides = (left, right)
        if is_ours and any(isinstance(side, sp.Expr | float) for side in sides):
            if all(isinstance(s, _SCALAR) and not getattr(s, "is_Matrix", 0) for s in sides):
                return kind(left, right, evaluate=False)
        return function(left, right)

    @staticmethod
    def chain(signs: str, result: Any, *operands: Any) -> Any:
        """Arithmetic from left to right. SymPy sorts a sum anew for each term, so it gets all at once."""
        for is_sum, run in groupby(zip(signs, operands, strict=True), lambda x: x[0] in "+-"):
            steps = list(run)
            terms = [result, *(operand for _, operand in steps)]
            if is_sum and all(map(_adds_plainly, terms)) and set(map(type, terms)) != {int}:
                result = sp.Add(result, *(-x if sign == "-" else x for sign, x in steps))
            else:
                for sign, operand in steps:
                    result = _OPERATIONS[sign](result, operand)
        return result

    @staticmethod
    def power(is_claimed: bool, function: Callable[..., Any], *args: Any) -> Any:
        exponent = None
        if function is sp.cbrt and len(args) == 1:
            exponent = sp.Rational(1, 3)
        elif function is sp.root and len(args) == 2 and isinstance(args[1], int | sp.Integer):
            exponent = 1 / sp.S(args[1])
        elif function in (operator.pow, sp.Pow) and len(args) == 2:
            exponent = exact(args[1]) if isinstance(args[1], float | sp.Float) else args[1]
        if isinstance(exponent, sp.Rational) and is_odd_root(exponent):
            base = args[0]
            if isinstance(base, sp.Expr | int) and not (base := sp.S(base)).is_nonnegative:
                _notes.odd_bases.append(base)
                if is_claimed and not base.is_Matrix:
                    return OddRoot(base, exponent)
        return function(*args)


def _adds_plainly(term: Any) -> bool:
    is_number = type(term) is int or isinstance(term, sp.Rational)
    return is_number or getattr(type(term), "__add__", None) is sp.Expr.__add__


def _hook(name: str, *args: ast.expr) -> ast.expr:
    return ast.Call(_attribute(name), list(args), [])


def _attribute(name: str) -> ast.expr:
    return ast.Attribute(ast.Name(_HOOKS, ast.Load()), name, ast.Load())


def _called(node: ast.Call) -> str:
    return str(getattr(node.func, "id", None) or getattr(node.func, "attr", ""))


class _Rewriter(ast.NodeTransformer):
    def __init__(self, is_claimed: bool = False) -> None:
        self._is_claimed = is_claimed

    def _power(self, node: ast.expr, function: ast.expr, args: Sequence[ast.expr]) -> ast.expr:
        hook = _hook("power", ast.Constant(self._is_claimed), function, *args)
        return ast.copy_location(hook, node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        # A long sum is a deep tree, so its left side is walked in a loop.
        chain = [node]
        while isinstance(chain[-1].left, ast.BinOp):
            chain.append(chain[-1].left)
        result: ast.expr = self.visit(chain[-1].left)
        is_long = len(chain) > _LONGEST_CHAIN
        for is_flat, links in groupby(chain[::-1], lambda x: is_long and type(x.op) in _ARITHMETIC):
            result = (self._flat if is_flat else self._nested)(result, list(links))
        return result

    def _nested(self, result: ast.expr, links: Sequence[ast.BinOp]) -> ast.expr:
        for link in links:
            link.left, link.right = result, self.visit(link.right)
            result = link
            if isinstance(link.op, ast.Pow) and not isinstance(link.right, ast.Constant):
                result = self._power(link, _attribute("pow"), [link.left, link.right])
        return result

    def _flat(self, first: ast.expr, links: Sequence[ast.BinOp]) -> ast.expr:
        """As one call, since Python cannot compile a deep tree."""
        signs = ast.Constant("".join(_ARITHMETIC[type(link.op)] for link in links))
        operands = [self.visit(link.right) for link in links]
        return ast.copy_location(_hook("chain", signs, first, *operands), links[-1])

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if self._is_claimed and isinstance(node.ctx, ast.Load):
            return ast.copy_location(_hook("mention", node), node)
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        if self._is_claimed and isinstance(node.value, float):
            return ast.copy_location(_hook("mention", node), node)
        return node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        name = _called(node)
        if name in ("claim", "statement") and isinstance(node.func, ast.Attribute):
            node.args[1:] = map(self._condition, node.args[1:])
            node.keywords = [self.visit(keyword) for keyword in node.keywords]
            return node
        (_Rewriter() if name in _WORKERS else self).generic_visit(node)
        if name in ("cbrt", "root", "Pow") and not node.keywords:
            return self._power(node, node.func, node.args)
        return node

    def _condition(self, node: ast.expr) -> ast.expr:
        """Rewrite what stands where a condition does, and nothing that Python takes for true."""
        sides: list[ast.expr] = []
        if isinstance(node, ast.Compare) and len(node.ops) == 1:
            if name := _COMPARISONS.get(type(node.ops[0])):
                function, sides = _attribute(name), [node.left, *node.comparators]
        elif isinstance(node, ast.Call) and _called(node) in _RELATION_NAMES:
            is_plain = not any(isinstance(each, ast.Starred) for each in node.args)
            if len(node.args) == 2 and is_plain and {k.arg for k in node.keywords} <= {"evaluate"}:
                function, sides = node.func, node.args
        if sides:
            watched = map(_Rewriter(is_claimed=True).visit, sides)
            return ast.copy_location(_hook("relate", function, *watched), node)
        parts: dict[type, tuple[str, ...]] = {
            ast.Starred: ("value",), ast.GeneratorExp: ("elt",), ast.ListComp: ("elt",),
            ast.BinOp: ("left", "right"), ast.UnaryOp: ("operand",), ast.IfExp: ("body", "orelse"),
            ast.List: ("elts",), ast.Tuple: ("elts",),
        }  # fmt: skip
        is_connective = isinstance(node, ast.Call) and _called(node) in _CONNECTIVES
        names = ("args",) if is_connective else parts.get(type(node), ())
        is_logic = isinstance(
            getattr(node, "op", ast.BitOr()), ast.BitOr | ast.BitAnd | ast.RShift | ast.Invert
        )
        if not (names and is_logic):
            visited: ast.expr = self.visit(node)
            return visited
        for name in names:
            part = getattr(node, name)
            new = (
                list(map(self._condition, part))
                if isinstance(part, list)
                else self._condition(part)
            )
            setattr(node, name, new)
        return node


class WatchingLoader(importlib.machinery.SourceFileLoader):
    """It neither reads nor writes cached bytecode, which a quick edit can leave looking fresh."""

    def get_code(self, fullname: str) -> CodeType:
        tree = _Rewriter().visit(ast.parse(self.get_data(self.path), self.path))
        return compile(ast.fix_missing_locations(tree), self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)[_HOOKS] = _Hooks
        super().exec_module(module)


class _Finder(importlib.abc.MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        if not fullname.startswith(PREFIX):
            return None
        found = importlib.machinery.PathFinder.find_spec(fullname, path)
        if found and found.origin and type(found.loader) is importlib.machinery.SourceFileLoader:
            found.loader = WatchingLoader(fullname, found.origin)
        return found


def watch_imports() -> None:
    """From now on, the files of every folder of derivations are loaded by `WatchingLoader`."""
    take_notes()
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
