"""Expression nodes that SymPy lacks: named steps, labelled regimes and building blocks."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p
from sympy.core.cache import cacheit
from sympy.core.relational import Relational
from sympy.core.symbol import Str
from sympy.printing.latex import translate

from ..errors import DerivationError
from .balls import NoValueError, Value
from .complexity import is_complex
from .decimals import as_meant
from .evaluation import NotNumericError
from .terms import Term, make
from .translation import Translator
from .values import evaluate, is_certain

_MOST_COMPARED = 8


def check_name(name: str, what: str) -> None:
    plain = isinstance(name, str) and unicodedata.normalize("NFKC", name) == name
    if not plain or not name.isidentifier() or name.startswith("_"):
        raise DerivationError(
            f"{name!r} cannot name {what}: use letters, digits and underscores, a letter first"
        )


class Option(sp.Symbol):
    """One of the words that a choice can be."""

    def as_term(self, translate: Translator) -> Term:
        return make("word", data=self.name)

    def _eval_Eq(self, other: sp.Basic) -> bool | None:
        return bool(self.name == other.name) if isinstance(other, Option) else None

    def _sympystr(self, printer: Any) -> str:
        return repr(self.name)

    def _latex(self, printer: Any) -> str:
        return rf"\text{{{self.name.replace('_', ' ')}}}"


def walk(*expressions: sp.Basic) -> Iterator[sp.Basic]:
    """Each distinct subexpression once, children first. Shared steps make plain traversal slow."""
    seen: set[sp.Basic] = set()
    stack = [(expression, False) for expression in reversed(expressions)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            if not isinstance(node, sp.CRootOf):
                stack += [(child, False) for child in reversed(node.args)]


def rebuild(expression: Any, change: Callable[[Any], Any]) -> Any:
    """Apply ``change`` to each distinct subexpression, children first."""
    new: dict[sp.Basic, Any] = {}
    for node in walk(expression):
        new[node] = change(with_children(node, new))
    return new[expression]


def rewritten(expression: Any, rules: Sequence[Callable[[sp.Basic], sp.Basic]]) -> Any:
    """Apply the first rule that changes a node, children first, until none changes any.

    One pass is not enough: given new children, SymPy may turn ``acot(-x)`` into ``-acot(x)``.
    """

    def change(node: sp.Basic) -> sp.Basic:
        for rule in rules:
            if (other := rule(node)) != node:
                return rewritten(other, rules)
        return node

    while (found := rebuild(expression, change)) != expression:
        expression = found
    return found


def with_children(node: sp.Basic, new: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """The node, with each child that is in ``new`` replaced."""
    children = tuple(new.get(child, child) for child in node.args)
    if children == node.args or isinstance(node, sp.CRootOf):
        return node
    # SymPy's attempts to decide a condition are slow, and fail unless it is trivial.
    if isinstance(node, Relational):
        if all(child.is_Number for child in children):
            return node.func(*map(exact, children))
        return node.func(*children, evaluate=not any(child.args for child in children))
    if isinstance(node, sp.And | sp.Or) and all(child.args for child in children):
        return node.func(*children, evaluate=False)
    if isinstance(node, sp.Min | sp.Max) and len(children) > _MOST_COMPARED:  # it tries each pair
        return node.func(*children, evaluate=not any(child.args for child in children))
    if isinstance(node, sp.Min | sp.Max) and any(isinstance(x, sp.frac) for x in walk(*children)):
        return node.func(*children, evaluate=False)  # SymPy fails as it compares one
    return node.func(*children)


def substitute(expression: Any, values: Mapping[str, Any]) -> Any:
    """Replace symbols by name, all at once."""
    found = {s: values[s.name] for s in variables(expression) if s.name in values}
    return replaced(expression, found)


def replaced(expression: Any, values: Mapping[Any, Any]) -> Any:
    """Only where they stand at first: with -y for x, -x comes to y, which is then left alone."""
    new: dict[sp.Basic, Any] = {}
    for node in walk(expression):
        new[node] = values[node] if node in values else with_children(node, new)
    return new[expression]


def variables(expression: sp.Basic) -> list[sp.Symbol]:
    """The free symbols in a fixed order, less the words that choices are compared with."""
    symbols = [symbol for symbol in expression.free_symbols if not isinstance(symbol, Option)]
    return sorted(symbols, key=sp.default_sort_key)


def as_sympy(value: Any) -> Any:
    try:
        return sp.sympify(value, strict=True)
    except sp.SympifyError:
        raise DerivationError(f"expected a SymPy expression or a number, not {value!r}") from None


def exact(value: Any) -> Any:
    """``value`` as a SymPy object, with each Float as the number that it stands for."""
    expression, new = as_sympy(value), dict[sp.Basic, Any]()
    for node in walk(expression):
        new[node] = exact_step(node, new)
    return new[expression]


def exact_step(node: sp.Basic, new: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """The node made exact, given its children. A relation that was open is left open."""
    if node.is_Float:
        return as_meant(node)
    if isinstance(node, Relational) and (sides := tuple(new[x] for x in node.args)) != node.args:
        return node.func(*sides, evaluate=False)
    return with_children(node, new)


def latex_name(name: str) -> str:
    head, _, tail = name.partition("_")
    if len(head.rstrip("0123456789")) == 1 or translate(head) == "\\" + head:
        stem = sp.latex(sp.Symbol(head))
        words = tail.replace("_", ",")
        return rf"{{{stem}}}_{{\mathrm{{{words}}}}}" if tail else str(stem)
    return rf"\text{{{name.replace('_', ' ')}}}"


class Node(sp.Expr):
    """A real-valued expression that SymPy's own rearrangements do not look into."""

    is_commutative = True
    is_extended_real = True

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set(self._free)  # a copy, since SymPy's sums and integrals change what they get

    @cached_property
    def _free(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(argument.free_symbols for argument in self.args))

    @property
    def is_number(self) -> bool:
        # SymPy decides the sign of a number by its digits, and takes an infinite one for zero.
        return not variables(self) and _has_certain_digits(self)

    @cacheit
    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if variables(self):
            return None
        try:
            return sp.Float(evaluate(self, {}, prec // 3 + 5), precision=prec)
        except NoValueError:  # to invert a matrix, SymPy tries each entry at 0 and at random
            return None


@cacheit
def _has_certain_digits(constant: sp.Expr) -> bool:
    try:
        return is_certain(constant)
    except (ArithmeticError, ValueError, NotNumericError):
        return False


class Named(Node):
    """A step with a name of its own."""

    is_Atom = True  # so that `expand`, `factor` and their like leave its form alone

    @property
    def name(self) -> str:
        return str(self.args[0].name)

    @property
    def value(self) -> sp.Expr:
        return self.args[1]

    def as_term(self, translate: Translator) -> Term:
        return translate(self.value)

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        slope = self.value.diff(symbol)
        return slope if slope.is_Atom else named(f"d_{self.name}", slope)

    def _sympystr(self, printer: Any) -> str:
        return self.name

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = self.args[2].name or latex_name(self.name)
        return text if exp is None else f"{{{text}}}^{{{exp}}}"


class ComplexStep(Named):
    """SymPy must not take it for real, or it would make its imaginary part zero."""

    is_extended_real: Any = None


def named(name: str, value: Any, symbol: str = "") -> sp.Expr:
    """Make ``value`` a step called ``name`` (in LaTeX, ``symbol``) in the code and the book.

    SymPy does not merge it into the sums and products around it. The code computes it as
    written, unless another form keeps more digits.
    """
    check_name(name, "a step")
    value = sp.sympify(value, strict=True)
    return (ComplexStep if is_complex(value) else Named)(Str(name), value, Str(symbol))


def is_odd_root(exponent: sp.Expr) -> bool:
    return bool(exponent.is_Rational and exponent.q > 1 and exponent.q % 2)


class OddRoot(Node):
    """A real odd root in a claim, as (base, exponent), which SymPy is not to rewrite."""

    def definition(self) -> sp.Expr:
        return sp.Pow(*self.args, evaluate=False)

    def as_term(self, translate: Translator) -> Term:
        return translate(self.definition())

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        base, exponent = self.args
        return exponent * self * base.diff(symbol) / base

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.definition())})"

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer._print(self.definition())}\right)"


class Cases(Node):
    """Like ``Piecewise``, with a label on each branch, and conditions left as they are written.

    What no branch covers gets one of its own, whose value is NaN.
    """

    def __new__(cls, *branches: sp.Tuple) -> Any:
        possible = []
        for branch in branches:
            if branch[1] is not sp.false:
                possible.append(branch)
            if branch[1] is sp.true:
                break
        else:
            possible.append(sp.Tuple(Str(""), sp.true, sp.nan))
        return possible[0][2] if len(possible) == 1 else super().__new__(cls, *possible)

    @classmethod
    def of(cls, branches: Iterable[tuple[str, Any, Any]]) -> sp.Expr:
        return cls(*(sp.Tuple(Str(label), when, value) for label, when, value in branches))

    @property
    def branches(self) -> list[tuple[str, Any, sp.Expr]]:
        return [(label.name, condition, value) for label, condition, value in self.args]

    def as_term(self, translate: Translator) -> Term:
        return translate.branches([(when, value) for _, when, value in self.branches])

    def as_piecewise(self) -> sp.Expr:
        return sp.Piecewise(*((value, when) for _, when, value in self.branches), evaluate=False)

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return Cases.of(
            (label, when, value if value is sp.nan else value.diff(symbol))
            for label, when, value in self.branches
        )

    def _sympystr(self, printer: Any) -> str:
        *guarded, (_, _, otherwise) = self.branches
        parts = [f"{printer._print(v)} if {printer._print(when)} else " for _, when, v in guarded]
        return f"({''.join(parts)}{printer._print(otherwise)})"

    def _latex(self, printer: Any) -> str:
        rows = [
            rf"{printer._print(value)} & "
            + (r"\text{otherwise}" if when is sp.true else rf"\text{{if }} {printer._print(when)}")
            for _, when, value in self.branches
        ]
        return r"\begin{cases}" + r" \\ ".join(rows) + r"\end{cases}"


def regimes(branches: Mapping[str, tuple[Any, Any]]) -> sp.Expr:
    """The first value whose condition holds, from ``{label: (condition, value)}``.

    A branch is only ever computed where it applies. Where none does, there is no value.
    """
    cases = Cases.of((label, condition, value) for label, (condition, value) in branches.items())
    return cases.as_piecewise() if isinstance(cases, Cases) and is_complex(cases) else cases


@cacheit
def as_cases(expression: sp.Basic) -> sp.Basic:
    if isinstance(expression, sp.Piecewise):
        return Cases.of(("", condition, value) for value, condition in expression.args)
    return expression


class Block(sp.Function):
    """A function of pure numbers that each target's runtime computes without cancellation."""

    runtime: ClassVar[str]
    """``file.function`` under ``runtime/arrays``, ``runtime/floats`` and ``runtime/exact``."""

    trend: ClassVar[int] = 0
    """1 or -1 if it rises or falls strictly with its first argument throughout."""
    image: ClassVar[tuple[int | None, int | None]] = (None, None)
    """Its values lie strictly between these."""

    is_real = True

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        """A ball that holds its value at all points of the balls given."""
        raise NotImplementedError

    @staticmethod
    def domain(*arguments: Term) -> list[Term]:
        """Terms such that it is real and analytic where they are all positive."""
        return []

    def definition(self) -> sp.Expr:
        """The textbook form, which proofs use."""
        raise NotImplementedError

    def cheaper(self, computed: Container[sp.Basic]) -> Block:
        """An equal block that reuses something which the kernel computes in any case."""
        return self

    is_number = Node.is_number
    _eval_evalf = Node._eval_evalf

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        name = type(self).__name__.replace("_", "-")
        call = rf"\text{{{name}}}\left({', '.join(map(printer._print, self.args))}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"


def unfold(expression: Any) -> Any:
    """Plain SymPy: named steps, blocks and calls of kernels are replaced by their definitions."""

    def open_up(node: sp.Basic) -> sp.Basic:
        if isinstance(node, Named):
            return node.value
        if hasattr(node, "definition"):  # a block, a call or an odd root
            return unfold(node.definition())
        if isinstance(node, log1p):
            return sp.log(1 + node.args[0])
        if isinstance(node, expm1):
            return sp.exp(node.args[0]) - 1
        return node.as_piecewise() if isinstance(node, Cases) else node

    return rebuild(sp.sympify(expression, strict=True), open_up)
