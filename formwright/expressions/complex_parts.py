"""The real part, imaginary part, modulus or argument of a complex formula, as real formulas.

Each is a node that prints as its author wrote it. Its ``definition`` is the split, which takes the
principal value of every function, and meets a cut from above as SymPy does.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar, NamedTuple

import sympy as sp
from flint import acb
from sympy.codegen.cfunctions import hypot
from sympy.core.cache import cacheit
from sympy.core.function import ArgumentIndexError

from ..errors import DerivationError
from .complexity import Part, is_complex
from .loops import Loop
from .nodes import Block, Cases, Named, Node, as_cases, named
from .special import Known, defined, known, known_of
from .terms import Term, undefined
from .translation import Translator

_ZERO = sp.S.Zero
# A part of more operations than this becomes a step, since each product repeats its factors.
_LARGEST_UNNAMED = 24
# An imaginary part of this share is taken for zero. No bound could show that it is exactly so.
_NEGLIGIBLE = sp.Rational(1, 10**12)


class Pair(NamedTuple):
    real: sp.Expr
    imag: sp.Expr = _ZERO


class Split(Part, Node):
    shown: ClassVar[Callable[..., sp.Expr]]

    def __new__(cls, value: sp.Expr) -> Any:
        return super().__new__(cls, sp.sympify(value))

    def as_sympy(self) -> sp.Expr:
        return self.shown(*self.args, evaluate=False)

    def taken(self, split: Splitter) -> sp.Expr:
        raise NotImplementedError

    @cacheit
    def definition(self) -> sp.Expr:
        return self.taken(Splitter(is_principal=not isinstance(self, KnownReal)))

    def as_term(self, translate: Translator) -> Term:
        return translate(self.definition())

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        slope = self.args[0].diff(symbol)
        return self.of_slope(slope) if slope != 0 else slope

    def of_slope(self, slope: sp.Expr) -> sp.Expr:
        return self.func(slope)

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.as_sympy()))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = str(printer._print(self.as_sympy()))
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


class RealPart(Split):
    shown = sp.re

    def taken(self, split: Splitter) -> sp.Expr:
        return split(*self.args).real


class ImaginaryPart(Split):
    shown = sp.im

    def taken(self, split: Splitter) -> sp.Expr:
        return split(*self.args).imag


class Modulus(Split):
    shown = sp.Abs

    def taken(self, split: Splitter) -> sp.Expr:
        return split.modulus(*self.args)

    def of_slope(self, slope: sp.Expr) -> sp.Expr:
        return self * RealPart(slope / self.args[0])


class Argument(Split):
    shown = sp.arg

    def taken(self, split: Splitter) -> sp.Expr:
        return _argument(split(*self.args))

    def of_slope(self, slope: sp.Expr) -> sp.Expr:
        return ImaginaryPart(slope / self.args[0])


class KnownReal(RealPart):
    """A formula that holds ``I``, but has been shown to be real. A real step in it must stay so."""


class not_real(Block):
    runtime = "complex_parts.not_real"

    def as_term(self, translate: Translator) -> Term:
        return undefined("its formula has a complex value there")

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self

    def definition(self) -> sp.Expr:
        return sp.nan


class WhereReal(RealPart):
    """A formula that holds ``I`` and may be real, as Cardano's. It has no value where it is not."""

    def condition(self, split: Splitter) -> Any:
        real, imag = split(*self.args)
        return sp.Le(abs(imag), _NEGLIGIBLE * abs(real), evaluate=False)

    def taken(self, split: Splitter) -> sp.Expr:
        real, imag = split(*self.args)
        return _either(self.condition(split), Pair(real), Pair(not_real(imag))).real


WithDimension = RealPart | ImaginaryPart | Modulus
"""Those that have the dimension of what they hold."""


class SpecialPart(sp.Function):
    """One part of a special function, from its orders and the two parts of its last argument."""

    kind: ClassVar[Any]
    runtime: ClassVar[str]
    place: ClassVar[int]
    is_real = True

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


def _times(z: Pair, w: Pair) -> Pair:
    return Pair(z.real * w.real - z.imag * w.imag, z.real * w.imag + z.imag * w.real)


def _either(condition: Any, then: Pair, otherwise: Pair) -> Pair:
    def chosen(a: sp.Expr, b: sp.Expr) -> sp.Expr:
        return a if a == b else Cases.of([("", condition, a), ("", sp.true, b)])

    return Pair(*map(chosen, then, otherwise))


def _size(z: Pair) -> sp.Expr:
    if 0 in z or z.real in (z.imag, -z.imag):
        return sp.Abs(z.real + z.imag if 0 in z else sp.sqrt(2) * z.real)
    return hypot(*z)


def _argument(z: Pair) -> sp.Expr:
    if z.imag == 0:
        return _either(z.real < 0, Pair(sp.pi), Pair(_ZERO)).real
    return sp.pi / 2 * sp.sign(z.imag) if z.real == 0 else sp.atan2(z.imag, z.real)


def _reciprocal(z: Pair) -> Pair:
    if 0 in z:
        return Pair(1 / z.real) if z.imag == 0 else Pair(_ZERO, -1 / z.imag)
    norm = z.real**2 + z.imag**2
    return Pair(z.real / norm, -z.imag / norm)


def _square_root(z: Pair) -> Pair:
    """Each half of the plane has its own form, in which nothing cancels."""
    a, b = z
    if b == 0:
        return _either(a >= 0, Pair(sp.sqrt(a)), Pair(_ZERO, sp.sqrt(-a)))
    if a == 0:
        return Pair(half := sp.sqrt(abs(b) / 2), sp.sign(b) * half)
    right, left = (sp.sqrt((_size(z) + x) / 2) for x in (a, -a))
    above = Pair(b / (2 * left), left)
    behind = _either(b >= 0, above, Pair(-above.real, -left))
    return _either(a >= 0, Pair(right, b / (2 * right)), behind)


def _exp(z: Pair) -> Pair:
    return Pair(sp.exp(z.real) * sp.cos(z.imag), sp.exp(z.real) * sp.sin(z.imag))


def _log(z: Pair) -> Pair:
    return Pair(sp.log(_size(z)), _argument(z))


def _tanh(z: Pair) -> Pair:
    norm = sp.sinh(z.real) ** 2 + sp.cos(z.imag) ** 2
    return Pair(sp.sinh(2 * z.real) / (2 * norm), sp.sin(2 * z.imag) / (2 * norm))


def _turned(function: Callable[[Pair], Pair]) -> Callable[[Pair], Pair]:
    """``f(I*z)/I``, which makes a circular function of a hyperbolic one."""
    return lambda z: Pair(*function(Pair(z.imag, z.real))[::-1])


def _sinh(z: Pair) -> Pair:
    return Pair(sp.sinh(z.real) * sp.cos(z.imag), sp.cosh(z.real) * sp.sin(z.imag))


def _cosh(z: Pair) -> Pair:
    return Pair(sp.cosh(z.real) * sp.cos(z.imag), sp.sinh(z.real) * sp.sin(z.imag))


_FUNCTIONS: dict[Any, Callable[[Pair], Pair]] = {
    sp.exp: _exp,
    sp.log: _log,
    sp.sinh: _sinh,
    sp.cosh: _cosh,
    sp.tanh: _tanh,
    sp.sin: _turned(_sinh),
    sp.cos: lambda z: _cosh(Pair(-z.imag, z.real)),
    sp.tan: _turned(_tanh),
    sp.conjugate: lambda z: Pair(z.real, -z.imag),
    sp.sign: lambda z: Pair(z.real / _size(z), z.imag / _size(z)),
}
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


class Splitter:
    """With ``is_principal``, a step such as ``sqrt(x)`` is complex where it is not real."""

    def __init__(self, *, is_principal: bool = True, given: dict[Any, Pair] | None = None) -> None:
        self._is_principal = is_principal
        self._known: dict[sp.Basic, Pair] = dict(given or {})
        self._given = set(self._known)

    def __call__(self, node: sp.Basic) -> Pair:
        if node not in self._known:
            self._known[node] = _stepped(self._split(as_cases(node)))
        return self._known[node]

    def modulus(self, node: sp.Expr) -> sp.Expr:
        """That of a product is taken factor by factor, where nothing can cancel."""
        if node.is_Mul:
            return sp.Mul(*map(self.modulus, node.args))
        if isinstance(node, sp.exp):
            return sp.exp(self(node.exp).real)
        if node.is_Pow and self(node.exp).imag == 0:
            return self.modulus(node.base) ** self(node.exp).real
        return _size(self(node))

    def _split(self, node: sp.Basic) -> Pair:
        if node is sp.I:
            return Pair(_ZERO, sp.S.One)
        if not (is_complex(node) or self._given & node.free_symbols):
            if not (self._is_principal and node.args) or (
                isinstance(node, Node) and not isinstance(node, Cases)
            ):
                return Pair(node)
        if isinstance(node, Named):
            pairs = zip(("re", "im"), self(node.value), strict=True)
            return Pair(*(named(f"{node.name}_{end}", x) if x.args else x for end, x in pairs))
        if isinstance(node, Cases):
            labels, conditions, values = zip(*node.branches, strict=True)
            columns = zip(*map(self, values), strict=True)
            return Pair(*(_branches(labels, conditions, column) for column in columns))
        if isinstance(node, sp.Sum | sp.Integral):
            return Pair(*(x if x == 0 else node.func(x, *node.limits) for x in self(node.function)))
        if isinstance(node, Loop) and node.op in ("sum", "integral"):
            return Pair(
                *(
                    x if x == 0 else node.func(node.args[0], x, *node.args[2:])
                    for x in self(node.body)
                )
            )
        if node.is_Add:
            return Pair(*(sp.Add(*column) for column in zip(*map(self, node.args), strict=True)))
        if node.is_Mul:
            product = Pair(sp.S.One)
            for factor in sorted(map(self, node.args), key=lambda z: z.imag == 0):
                product = _times(_stepped(product), factor)
            return product
        return self._power(*map(self, node.args)) if node.is_Pow else self._function(node)

    def _power(self, z: Pair, w: Pair) -> Pair:
        is_real = z.imag == w.imag == 0
        if is_real and (w.real.is_integer or z.real.is_nonnegative):
            return Pair(z.real**w.real)
        if is_real and not (self._is_principal or z.real.is_negative):
            return Pair(z.real**w.real)
        if w.imag != 0:
            return _exp(_times(w, _log(z)))
        if w.real.is_Rational and w.real.q <= 2:
            base = _stepped(_square_root(z)) if w.real.q == 2 else z
            return _whole_power(_stepped(_reciprocal(base)) if w.real < 0 else base, abs(w.real.p))
        size, angle = _size(z) ** w.real, w.real * _argument(z)
        return Pair(size * sp.cos(angle), size * sp.sin(angle))

    def _function(self, node: sp.Basic) -> Pair:
        if type(node) in KINDS:
            return Pair(KINDS[type(node)](*node.args).taken(self))
        if (other := defined(node)) is not None:
            return self(other)
        if node.func in _RECIPROCALS:
            return _reciprocal(self(_RECIPROCALS[node.func](*node.args, evaluate=False)))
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
        return _either(is_real, plain, self._of_complex(node, row, parts))

    def _of_complex(self, node: sp.Basic, row: Known | None, parts: list[Pair]) -> Pair:
        *orders, z = parts
        if row and all(order.imag == 0 for order in orders):
            kinds = (_special_part(node.func, len(parts), place) for place in (0, 1))
            return Pair(*(kind(*(order.real for order in orders), *z) for kind in kinds))
        if node.func in _FUNCTIONS and not orders:
            return _FUNCTIONS[node.func](z)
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


def _whole_power(z: Pair, count: int) -> Pair:
    if count == 1:
        return z
    half = _stepped(_whole_power(z, count // 2))
    square = Pair((half.real - half.imag) * (half.real + half.imag), 2 * half.real * half.imag)
    return _times(_stepped(square), z) if count % 2 else square


@cacheit
def _length(node: sp.Basic) -> int:
    return 1 if isinstance(node, Named) else 1 + sum(map(_length, node.args))


def _stepped(z: Pair) -> Pair:
    pairs = zip(("real_part", "imaginary_part"), z, strict=True)
    return Pair(*(named(name, x) if _length(x) > _LARGEST_UNNAMED else x for name, x in pairs))


def in_parts(node: sp.Basic) -> sp.Basic:
    """The restatement that only the code shows."""
    if isinstance(node, sp.conjugate) and not is_complex(node):
        return node.args[0]
    if isinstance(node, sp.re | sp.im | sp.arg):
        node = KINDS[type(node)](*node.args)
    return node.definition() if isinstance(node, Split) else node


KINDS = {sp.re: RealPart, sp.im: ImaginaryPart, sp.Abs: Modulus, sp.arg: Argument}
