"""The machine's form of a formula: a graph of single operations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple


@dataclass(frozen=True, eq=False)
class Term:
    """An operation on other terms. A ``Graph`` makes equal terms one object.

    ======================  ==========================================  ======================
    op                      args                                        data
    ======================  ==========================================  ======================
    input, variable                                                     name
    unknown                                                             name, identity
    number                                                              Fraction or float
    constant                                                            name, float
    word, symbolic                                                      option; pi, e, None...
    + - * / < <= == != & |  two operands
    neg, square, power      operands
    function                operands                                    name in the library
    helper                  operands                                    runtime file.function
    where                   condition, value if true, value if false
    cases                   each condition but the last, then values    labels
    loop                    limits, unknowns, then what the body gives  LoopShape
    call                    arguments, then a condition for each check  CallShape
    item                    a loop or a call                            index of its result
    ======================  ==========================================  ======================
    """

    op: str
    args: tuple[Term, ...] = ()
    data: Any = None


class LoopShape(NamedTuple):
    runtime: str
    role: str
    limits: int
    unknowns: int
    results: int


class CallShape(NamedTuple):
    module: str
    kernel: str
    outputs: tuple[str, ...]
    checks: tuple[tuple[int, str, str], ...]
    """For each argument that is tested first: its place, its name and what is allowed."""


LITERALS = frozenset({"number", "constant", "word", "symbolic"})
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
BORDER = "border"
"""The data of a comparison whose constant is rounded so that every float falls on its true side."""


def name_of(term: Term) -> str:
    """Its operation or function. Those that plain floats call with a check have their own names."""
    name = str(term.data) if term.op in ("function", "helper") else term.op
    return {"control.exp": "exp", "control.power": "power"}.get(name, name)


def split_cases(term: Term) -> tuple[tuple[Term, ...], tuple[Term, ...]]:
    """Its conditions and its values."""
    count = len(term.data) - 1
    return term.args[:count], term.args[count:]


def split_loop(term: Term) -> tuple[tuple[Term, ...], tuple[Term, ...], tuple[Term, ...]]:
    """Its limits, its unknowns, and what its body gives."""
    first, second = term.data.limits, term.data.limits + term.data.unknowns
    return term.args[:first], term.args[first:second], term.args[second:]


class Graph:
    """Interns terms, which is all that common subexpression elimination then takes."""

    def __init__(self) -> None:
        self._terms: dict[Any, Term] = {}

    def term(self, op: str, *args: Term, data: Any = None) -> Term:
        key = (op, args, type(data), data)
        return self._terms.get(key) or self._terms.setdefault(key, Term(op, args, data))

    def number(self, value: int | Fraction | float) -> Term:
        return self.term("number", data=value if isinstance(value, float) else Fraction(value))


def post_order(roots: Iterable[Term], children: Callable[[Term], Iterable[Term]]) -> Iterator[Term]:
    """Each term once, after its children. A chain of terms may be longer than Python's stack."""
    seen: set[Term] = set()
    path: list[Term] = []
    waiting = [iter(roots)]
    while waiting:
        for term in waiting[-1]:
            if term not in seen:
                seen.add(term)
                path.append(term)
                waiting.append(iter(children(term)))
                break
        else:
            waiting.pop()
            if path:
                yield path.pop()
