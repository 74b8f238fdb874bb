"""Expressions in a small language with one exact meaning, which proofs and evaluation share.

SymPy rewrites what it is given, for complex numbers and by each symbol's assumptions. A term is
real, and is rewritten only by the few rules here. Equal terms are one object.

=========================  ==============================  =====================================
op                         args                            data
=========================  ==============================  =====================================
number, variable, word                                     a rational; a name; a choice's option
pi, infinity, algebraic                                    none; its sign; (coefficients, index)
add, mul                   the parts
power, radical             base                            a whole exponent; a degree
raise                      base, exponent
exp log sin cos atan asin  argument
function                   arguments                       a `Function`
if                         condition, then, otherwise      whether it is known to be continuous
given                      condition, value                why it has no value otherwise
compare                    left, right                     the signs that left - right may have
and, or                    conditions                      (with no args they are true and false)
root                       unknown, body, low, high, start
sum, integral              unknown, body, low, high
minimum                    x, y, body, and three limits    which of x, y and the value it is
                           for each
solution                   point, list, three limits for   its solver, its kinds of ends, and
                           each unknown                    which result it is
list; entry                what a solver needs; a point    none; which unknown it is
=========================  ==============================  =====================================
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

from flint import arb, fmpq

Signs = frozenset[int]

NEGATIVE, NIL, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
NONNEGATIVE, NONPOSITIVE, NONZERO = NIL | POSITIVE, NIL | NEGATIVE, NEGATIVE | POSITIVE
ANY_SIGN = NIL | NONZERO

# How many of the first args are bound variables. The body comes next, and then the limits.
BINDERS = {"root": 1, "sum": 1, "integral": 1, "minimum": 2, "solution": 1}
# What a search finds. Nothing is proved of it.
SEARCHED = ("minimum", "solution")
ELEMENTARY = ("exp", "log", "sin", "cos", "atan", "asin")
_LARGEST_EXACT_BITS = 1 << 16


@dataclass(frozen=True, eq=False)
class Function:
    """A function beyond the elementary ones. What is not known of it is None."""

    name: str
    enclose: Callable[..., arb] | None
    slope: Callable[[int, Sequence[Term]], Term | None]
    definition: Callable[[Sequence[Term]], Term | None]
    """An equal term in simpler functions, wherever that has a value."""
    special: Callable[[Sequence[Term]], Term | None]
    """A simpler term for these very arguments, such as the limit at zero."""
    domain: Callable[[Sequence[Term]], list[Term] | None]
    """Terms such that it is real and analytic where they are all positive."""
    shown: Callable[..., Any]
    is_rigorous: bool = True
    """Whether ``enclose`` gives a bound rather than an estimate."""
    trend: int = 0
    """1 or -1 if it rises or falls strictly with its first argument throughout."""
    image: tuple[int | None, int | None] = (None, None)
    """Within its domain, its values lie strictly between these."""
    is_arbitrary: bool = False
    """Whether it stands for any function, of which ``enclose`` is one example."""
    takes_run: bool = False
    """Whether ``enclose`` is given the ``Run`` first, since it evaluates terms of its own."""


class Term:
    __slots__ = ("__weakref__", "args", "data", "free", "height", "op", "ops")

    op: str
    args: tuple[Term, ...]
    data: Any
    free: frozenset[str]
    ops: frozenset[str]
    """Every op that occurs in it."""
    height: int
    """How deeply its binders nest."""

    def __add__(self, other: Term | int) -> Term:
        return add(self, _lift(other))

    def __sub__(self, other: Term | int) -> Term:
        return add(self, -_lift(other))

    def __rsub__(self, other: int) -> Term:
        return add(number(other), -self)

    def __neg__(self) -> Term:
        return mul(number(-1), self)

    def __mul__(self, other: Term | int) -> Term:
        return mul(self, _lift(other))

    def __truediv__(self, other: Term | int) -> Term:
        return mul(self, _lift(other) ** -1)

    def __pow__(self, exponent: int) -> Term:
        return power(self, exponent)


_made: WeakValueDictionary[Any, Term] = WeakValueDictionary()


def make(op: str, args: Iterable[Term] = (), data: Any = None) -> Term:
    args = tuple(args)
    key = (op, args, (int(data.p), int(data.q)) if op == "number" else data)
    term = _made.get(key)
    if term is None:
        term = _made[key] = Term()
        term.op, term.args, term.data = op, args, data
        term.ops = frozenset((op,)).union(*(each.ops for each in args))
        term.height = max((each.height for each in args), default=0) + (op in BINDERS)
        frees = [each.free for each in args]
        if bound := BINDERS.get(op):
            term.height = max(term.height, int(args[0].data[1:].partition(".")[0]) + 1)
            frees[: bound + 1] = [frees[bound].difference(*frees[:bound])]
        term.free = frozenset((data,) if op == "variable" else ()).union(*frees)
    return term


def number(value: int | fmpq, denominator: int = 1) -> Term:
    return make("number", data=fmpq(value) / denominator)


def variable(name: str) -> Term:
    return make("variable", data=name)


def _lift(value: Term | int) -> Term:
    return value if isinstance(value, Term) else number(value)


ZERO, ONE, PI = number(0), number(1), make("pi")
INFINITY, MINUS_INFINITY = make("infinity", data=1), make("infinity", data=-1)
TRUE, FALSE = make("and"), make("or")


def undefined(reason: str) -> Term:
    return make("given", (FALSE, ZERO), reason)


def _parts(op: str, terms: Iterable[Term]) -> tuple[list[fmpq], list[Term]]:
    flat = [part for term in terms for part in (term.args if term.op == op else (term,))]
    return [t.data for t in flat if t.op == "number"], [t for t in flat if t.op != "number"]


def _lone_infinity(terms: Sequence[Term]) -> Term | None:
    unbounded = [term for term in terms if "infinity" in term.ops]
    return unbounded[0] if len(unbounded) == 1 and unbounded[0].op == "infinity" else None


def add(*terms: Term) -> Term:
    numbers, rest = _parts("add", terms)
    if total := sum(numbers, fmpq()):
        rest.insert(0, number(total))
    if len(rest) < 2:
        return rest[0] if rest else ZERO
    if infinite := _lone_infinity(rest):
        return needing(add(*(term for term in rest if term is not infinite)), infinite)
    return make("add", rest)


def mul(*terms: Term) -> Term:
    """A factor of zero stays: the other factors may have no value."""
    numbers, rest = _parts("mul", terms)
    product = fmpq(1)
    for each in numbers:
        product *= each
    if not product and all(term.op in ("variable", "pi") for term in rest):
        return ZERO
    if len(numbers) > 1 and product.height_bits() > _LARGEST_EXACT_BITS:
        # A recurrence would double its length at each step. As a power, it is folded no further.
        rest.insert(0, make("power", (number(product),), 1))
    elif product != 1 or not rest:
        rest.insert(0, number(product))
    if len(rest) == 1:
        return rest[0]
    if infinite := _lone_infinity(rest):
        scale = mul(number(infinite.data), *(term for term in rest if term is not infinite))
        return by_sign(scale, MINUS_INFINITY, undefined("zero times infinity"), INFINITY)
    return make("mul", rest)


def power(base: Term, exponent: int) -> Term:
    if exponent == 1:
        return base
    if base.op == "number" and (base.data or exponent >= 0):
        if (base.data.height_bits() - 1) * abs(exponent) <= _LARGEST_EXACT_BITS:
            return number(base.data**exponent)
    if base.op == "infinity" and exponent:
        return ZERO if exponent < 0 else base if exponent % 2 else INFINITY
    return make("power", (base,), exponent)


def radical(base: Term, degree: int) -> Term:
    """The real root: an odd one has the sign of its base."""
    if degree == 1 or base in (ZERO, ONE, INFINITY):
        return base
    return make("radical", (base,), degree)


def raised(base: Term, exponent: Term) -> Term:
    if exponent.op == "number":
        return radical(base, int(exponent.data.q)) ** int(exponent.data.p)
    return make("raise", (base, exponent))


def elementary(op: str, argument: Term) -> Term:
    if argument is ZERO and op != "log":
        return ONE if op in ("exp", "cos") else ZERO
    if argument.op == "infinity":
        limits = {("exp", 1): INFINITY, ("exp", -1): ZERO, ("log", 1): INFINITY}
        if op == "atan":
            return PI * number(argument.data, 2)
        return limits.get((op, argument.data)) or undefined(f"{op} of infinity")
    return ZERO if op == "log" and argument is ONE else make(op, (argument,))


def apply(function: Function, arguments: Sequence[Term]) -> Term:
    return function.special(arguments) or make("function", arguments, function)


def choose(condition: Term, then: Term, otherwise: Term, continuous: bool = False) -> Term:
    if condition in (TRUE, FALSE):
        return then if condition is TRUE else otherwise
    return make("if", (condition, then, otherwise), continuous)


def by_sign(term: Term, negative: Term, zero: Term, positive: Term) -> Term:
    return choose(has_sign(term, POSITIVE), positive, choose(has_sign(term, NIL), zero, negative))


def given(condition: Term, value: Term, reason: str) -> Term:
    if condition is FALSE:
        return undefined(reason)
    return value if condition is TRUE else make("given", (condition, value), reason)


def needing(other: Term, value: Term) -> Term:
    """``value``, wherever ``other`` has a value too."""
    is_total = other.ops <= {"number", "variable", "pi", "add", "mul", "exp", "sin", "cos", "atan"}
    return value if is_total else given(make("compare", (other, other), ANY_SIGN), value, "")


def compare(left: Term, right: Term, signs: Signs) -> Term:
    if left.op == right.op == "word":
        sign = int(left is not right)
    elif left.op == right.op == "number":
        sign = (left.data > right.data) - (left.data < right.data)
    elif "infinity" in (left.op, right.op) and all(
        side.op == "infinity" or "infinity" not in side.ops for side in (left, right)
    ):
        one, other = (side.data if side.op == "infinity" else 0 for side in (left, right))
        sign = (one > other) - (one < other)
        if not (one and other) and (finite := right if one else left).args:
            # It is decided, provided that the finite side has a value.
            return make("compare", (finite, finite), ANY_SIGN if sign in signs else frozenset())
    else:
        return make("compare", (left, right), signs)
    return TRUE if sign in signs else FALSE


def has_sign(term: Term, signs: Signs) -> Term:
    return compare(term, ZERO, signs)


def connect(op: str, conditions: Iterable[Term]) -> Term:
    """``op`` is "and" or "or"."""
    decisive = FALSE if op == "and" else TRUE
    flat = list(dict.fromkeys(_parts(op, conditions)[1]))
    return decisive if decisive in flat else flat[0] if len(flat) == 1 else make(op, flat)


def negation(condition: Term) -> Term:
    if condition.op == "compare":
        return make("compare", condition.args, ANY_SIGN - condition.data)
    return connect("or" if condition.op == "and" else "and", map(negation, condition.args))


def bind(op: str, unknowns: Sequence[Term], body: Term, *limits: Term, data: Any = None) -> Term:
    """Bound variables are named by depth, so that two copies of one root are one term."""
    names = [variable(f"#{body.height}.{place}") for place in range(len(unknowns))]
    body = replace(body, dict(zip(unknowns, names, strict=True)))
    return make(op, (*names, body, *limits), data)


def with_args(term: Term, args: Sequence[Term]) -> Term:
    op, data = term.op, term.data
    if op in ELEMENTARY:
        return elementary(op, *args)
    rebuilders: dict[str, Callable[[], Term]] = {
        "add": lambda: add(*args),
        "mul": lambda: mul(*args),
        "power": lambda: power(args[0], data),
        "radical": lambda: radical(args[0], data),
        "raise": lambda: raised(*args),
        "function": lambda: apply(data, args),
        "if": lambda: choose(args[0], args[1], args[2], data),
        "given": lambda: given(args[0], args[1], data),
        "compare": lambda: compare(args[0], args[1], data),
        "and": lambda: connect(op, args),
        "or": lambda: connect(op, args),
    }
    return rebuilders[op]() if op in rebuilders else make(op, args, data)


def replace(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace subterms all at once, but none that holds a variable where it is bound."""
    new = dict(values)
    names = frozenset().union(*(old.free for old in values))
    needs_a_name = all(old.free for old in values)

    def visit(node: Term) -> Term:
        if node not in new:
            if not node.args or (needs_a_name and names.isdisjoint(node.free)):
                return node
            bound = BINDERS.get(node.op, 0)
            if bound and not names.isdisjoint(own := {x.data for x in node.args[:bound]}):
                outer = {old: value for old, value in values.items() if own.isdisjoint(old.free)}
                body = replace(node.args[bound], outer)
                args = (*node.args[:bound], body, *map(visit, node.args[bound + 1 :]))
            else:
                args = tuple(map(visit, node.args))
            new[node] = node if args == node.args else with_args(node, args)
        return new[node]

    return visit(term)


def subterms(*terms: Term, inside: bool = False) -> Iterator[Term]:
    """Each distinct subterm once, children first; those under a binder only with ``inside``."""
    seen: set[Term] = set()
    stack = [(term, False) for term in reversed(terms)]
    while stack:
        term, is_ready = stack.pop()
        if is_ready:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            skipped = BINDERS[term.op] + 1 if term.op in BINDERS and not inside else 0
            stack += [(child, False) for child in reversed(term.args[skipped:])]


def size(*terms: Term) -> int:
    return sum(1 for _ in subterms(*terms, inside=True))


def is_floor(term: Term) -> bool:
    return term.op == "function" and term.data.name == "floor"


@lru_cache(maxsize=4096)
def over_pi(term: Term) -> Term | None:
    """``term / pi``, if pi is plainly a factor. Angles in half-turns can be exact."""
    if term is PI:
        return ONE
    if "pi" not in term.ops or term.op not in ("add", "mul"):
        return None
    parts = [over_pi(part) for part in term.args]
    if term.op == "add":
        return None if None in parts else add(*filter(None, parts))
    for place, part in enumerate(parts):
        if part:
            return mul(*term.args[:place], part, *term.args[place + 1 :])
    return None
