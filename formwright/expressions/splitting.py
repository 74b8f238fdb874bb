"""Split a complex formula into its real and imaginary parts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar

import sympy as sp
from flint import acb
from sympy.core.function import ArgumentIndexError

from ..errors import DerivationError
from . import pairs
from .complexity import ComplexUnknown, is_complex
from .loops import Loop
from .nodes import Cases, Named, Node, as_cases, named
from .pairs import Pair
from .recurrences import Recurrence
from .special import Known, defined, known, known_of, latex_of

_RECIPROCALS = {sp.sec: sp.cos, sp.csc: sp.sin, sp.cot: sp.tan, sp.sech: sp.cosh,
                sp.csch: sp.sinh, sp.coth: sp.tanh}  # fmt: skip
# Where each is real. Those that are not among the functions above are split as logarithms.
_REAL_DOMAINS: dict[Any, Callable[[sp.Expr], Any]] = {
    sp.log: lambda x: x >= 0,
    **dict.fromkeys((sp.asin, sp.acos, sp.atanh), lambda x: abs(x) <= 1),
    **dict.fromkeys((sp.asec, sp.acsc, sp.acoth), lambda x: abs(x) >= 1),
    **dict.fromkeys((sp.atan, sp.asinh, sp.acot, sp.acsch), lambda _: sp.true),
    sp.acosh: lambda x: x >= 1,
    sp.asech: lambda x: (x >= 0) & (x <= 1),
}


class SpecialPart(sp.Function):
    """One part of a special function, from its orders and the two parts of its last argument."""

    kind: ClassVar[Any]
    runtime: ClassVar[str]
    place: ClassVar[int]
    is_real = True

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        *first, last = map(printer._print, self.args)
        text = latex_of(self.runtime, [*first, rf"\left({last}\right)"])
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        *orders, real, imag = self.args
        if argindex <= len(orders):
            raise ArgumentIndexError(self, argindex)
        z = sp.Dummy()
        slope = self.kind(*orders, z).diff(z) * (sp.I if argindex == len(self.args) else 1)
        if slope.has(sp.Derivative):
            raise ArgumentIndexError(self, argindex)
        return Splitter(given={z: Pair(real, imag)})(slope)[self.place]


@cache
def _special_part(kind: Any, count: int, place: int) -> Any:
    row: Any = known(kind, count)
    name = row.name + ("_re", "_im")[place]

    def ball(*args: Any) -> Any:
        value = row.enclose(*map(acb, args[:-2]), acb(*args[-2:]))
        return value.imag if place else value.real

    facts = {"kind": kind, "runtime": f"special.{name}", "place": place, "ball": staticmethod(ball)}
    return type(name, (SpecialPart,), facts)


class Splitter:
    """With ``is_principal``, a step such as ``sqrt(x)`` is complex where it is not real."""

    def __init__(self, *, is_principal: bool = True, given: dict[Any, Pair] | None = None) -> None:
        self._is_principal = is_principal
        self._known: dict[sp.Basic, Pair] = dict(given or {})
        self._given = set(self._known)

    def __call__(self, node: sp.Basic) -> Pair:
        if node not in self._known:
            self._known[node] = pairs.stepped(self._split(as_cases(node)))
        return self._known[node]

    def modulus(self, node: sp.Expr) -> sp.Expr:
        """That of a product is taken factor by factor, where nothing can cancel."""
        if node.is_Mul:
            return sp.Mul(*map(self.modulus, node.args))
        if isinstance(node, sp.exp):
            return sp.exp(self(node.exp).real)
        if node.is_Pow and self(node.exp).imag == 0:
            return self.modulus(node.base) ** self(node.exp).real
        return pairs.modulus(self(node))

    def _split(self, node: sp.Basic) -> Pair:
        if node is sp.I:
            return Pair(sp.S.Zero, sp.S.One)
        if not (is_complex(node) or self._given & node.free_symbols):
            if not (self._is_principal and node.args) or (
                isinstance(node, Node) and not isinstance(node, Cases)
            ):
                return Pair(node)
        if isinstance(node, Named):
            parts = zip(("re", "im"), self(node.value), strict=True)
            return Pair(*(named(f"{node.name}_{end}", x) if x.args else x for end, x in parts))
        if isinstance(node, Cases):
            labels, conditions, values = zip(*node.branches, strict=True)
            columns = zip(*map(self, values), strict=True)
            return Pair(*(_branches(labels, conditions, column) for column in columns))
        if isinstance(node, ComplexUnknown):
            return Pair(*node.parts)
        if isinstance(node, Loop | sp.Sum | sp.Integral | sp.Product):
            return self._loop(node)
        if node.is_Add:
            return Pair(*(sp.Add(*column) for column in zip(*map(self, node.args), strict=True)))
        if node.is_Mul:
            product = Pair(sp.S.One)
            for factor in sorted(map(self, node.args), key=lambda z: z.imag == 0):
                product = pairs.times(pairs.stepped(product), factor)
            return product
        return self._power(*map(self, node.args)) if node.is_Pow else self._function(node)

    def _loop(self, loop: sp.Expr) -> Pair:
        if not isinstance(loop, Loop):
            return self._unread(loop)
        if isinstance(loop, Recurrence):
            return self._recurrence(loop.unknowns[0], loop.limits[:2], loop.rows)[loop.result_index]
        if loop.op in ("sum", "integral"):
            parts = self(loop.body)
            return Pair(
                *(x if x == 0 else loop.func(loop.args[0], x, *loop.args[2:]) for x in parts)
            )
        if loop.op == "product":
            return self._product(loop.body, *loop.unknowns, *loop.limits)
        raise DerivationError(f"{loop} cannot be generated: its limits must be real")

    def _unread(self, loop: sp.Sum | sp.Integral | sp.Product) -> Pair:
        """As it stands in a claim."""
        if not isinstance(loop, sp.Product):
            return Pair(*(x if x == 0 else loop.func(x, *loop.limits) for x in self(loop.function)))
        if not is_complex(loop):
            return Pair(loop)
        *inner, outermost = loop.limits
        return self._product(
            loop.func(loop.function, *inner) if inner else loop.function, *outermost
        )

    def _product(self, factor: sp.Expr, index: sp.Dummy, first: sp.Expr, last: sp.Expr) -> Pair:
        """With its limits in reverse it is the reciprocal of that between them, as in SymPy."""
        if first.is_infinite or last.is_infinite:
            raise DerivationError(
                "an infinite Product must have real factors: write exp(Sum(log(factor), ...))"
            )
        state = ComplexUnknown("product")
        rows = [(state, sp.S.One, state * factor)]
        (forwards,) = self._recurrence(index, (first, last), rows)
        (backwards,) = self._recurrence(index, (last + 1, first - 1), rows)
        return pairs.either(last + 1 >= first, forwards, pairs.reciprocal(backwards))

    def _recurrence(self, index: sp.Dummy, ends: Any, rows: list[Any]) -> list[Pair]:
        """A complex state is carried as two real ones."""
        widths = [2 if isinstance(state, ComplexUnknown) else 1 for state, _, _ in rows]
        reals = [
            real
            for row, width in zip(rows, widths, strict=True)
            for real in list(zip(*map(self, row), strict=True))[:width]
        ]
        found = iter(Recurrence.of(index, ends, reals))
        return [Pair(*(next(found) for _ in range(width))) for width in widths]

    def _power(self, z: Pair, w: Pair) -> Pair:
        is_real = z.imag == w.imag == 0
        if is_real and (w.real.is_integer or z.real.is_nonnegative):
            return Pair(z.real**w.real)
        if is_real and not (self._is_principal or z.real.is_negative):
            return Pair(z.real**w.real)
        if w.imag != 0:
            return pairs.exp(pairs.times(w, pairs.log(z)))
        if w.real.is_Rational and w.real.q <= 2:
            base = pairs.stepped(pairs.square_root(z)) if w.real.q == 2 else z
            return pairs.whole_power(
                pairs.stepped(pairs.reciprocal(base)) if w.real < 0 else base, abs(w.real.p)
            )
        size, angle = pairs.modulus(z) ** w.real, w.real * pairs.argument(z)
        return Pair(size * sp.cos(angle), size * sp.sin(angle))

    def _function(self, node: sp.Basic) -> Pair:
        if isinstance(node, sp.re | sp.im):
            return Pair(self(*node.args)[isinstance(node, sp.im)])
        if isinstance(node, sp.Abs | sp.arg):
            (z,) = node.args
            return Pair(self.modulus(z) if isinstance(node, sp.Abs) else pairs.argument(self(z)))
        if (other := defined(node)) is not None:
            return self(other)
        if node.func in _RECIPROCALS:
            return pairs.reciprocal(self(_RECIPROCALS[node.func](*node.args, evaluate=False)))
        if not isinstance(node, sp.Function | sp.Min | sp.Max) and not is_complex(node):
            return Pair(node)
        parts, row = list(map(self, node.args)), known_of(node)
        if any(z.imag != 0 for z in parts):
            return self._of_complex(node, row, parts)
        reals = [z.real for z in parts]
        plain = Pair(node if tuple(reals) == node.args else node.func(*reals))
        if node.func is sp.conjugate:
            return parts[0]
        domain = row.is_real if row else _REAL_DOMAINS.get(node.func)
        if not (domain and self._is_principal) or (is_real := domain(*reals)) is sp.true:
            return plain
        return pairs.either(is_real, plain, self._of_complex(node, row, parts))

    def _of_complex(self, node: sp.Basic, row: Known | None, parts: list[Pair]) -> Pair:
        *orders, z = parts
        if row and all(order.imag == 0 for order in orders):
            kinds = (_special_part(node.func, len(parts), place) for place in (0, 1))
            return Pair(*(kind(*(order.real for order in orders), *z) for kind in kinds))
        if node.func in pairs.FUNCTIONS and not orders:
            return pairs.FUNCTIONS[node.func](z)
        if node.func in _REAL_DOMAINS:
            w = sp.Dummy()
            return Splitter(given={w: z})(node.func(w).rewrite(sp.log))
        if row:
            raise DerivationError(
                f"{node} cannot be generated: only its last argument may be complex"
            )
        raise DerivationError(
            f"{node} cannot be generated: it needs real arguments. Give it re(), im() or Abs() of them"
        )


def _branches(labels: Any, conditions: Any, values: Any) -> sp.Expr:
    return (
        values[0]
        if len(set(values)) == 1
        else Cases.of(zip(labels, conditions, values, strict=True))
    )
