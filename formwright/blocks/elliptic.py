"""Elliptic integrals, in forms that keep their digits for every modulus.

With ``Delta = sqrt(1 - m sin(t)^2)``, each is an integral over ``t`` from 0.

The complete ones end at pi/2. They take ``u >= 0``, where ``m = 1 - exp(-2 u)``, because a float
``m`` cannot tell how near 1 it is, and they grow like ``u`` there. Legendre's K - E is ``m D``,
and (2 - m) K - 2 E is ``m^2 C``.

The incomplete ones end at ``phi``, from -pi/2 to pi/2, and take any ``m <= 1``.
"""

from __future__ import annotations

from typing import Any, ClassVar

import sympy as sp
from flint import acb, arb, ctx, fmpq
from sympy.codegen.cfunctions import expm1, log1p

from ..expressions.balls import NotRealError, NoValueError, Value, whole_power
from ..expressions.nodes import Block, named
from ..expressions.terms import PI, Term, elementary


def _complete_balls(u: Value) -> tuple[arb, arb, arb]:
    """B, C and D: by Gauss's series for a small ``m``, and else from K and E (DLMF 19.5, 19.12)."""
    u = arb(u)
    m, half = -(-2 * u).expm1(), fmpq(1, 2)
    if abs(m) < arb(2) ** -8:
        b, c, d = (
            m.hypgeom_2f1(*each)
            for each in ((half, half, 2), (3 * half, 3 * half, 3), (half, 3 * half, 2))
        )
        return b * arb.pi() / 4, c * arb.pi() / 16, d * arb.pi() / 4
    rest = (-2 * u).exp()
    if u > ctx.prec // 4:
        error = arb(0, (2 * (u + 2) * rest).upper())
        k, e = u + 2 * arb.const_log2() + error, 1 + error
    else:
        with ctx.extraprec(ctx.prec):  # so that 1 - m keeps its digits
            k, e = acb(1 - rest).elliptic_k().real, acb(1 - rest).elliptic_e().real
    b, d = (e - rest * k) / m, (k - e) / m
    return b, (d - b) / m, d


def _carlson(integral: Any, phi: Value, m: Value, power: int, swap: bool = False) -> arb:
    """``sin(phi)**power`` times one of Carlson's integrals (DLMF 19.25), which fall in each argument."""
    if abs(phi) > arb.pi() / 2:
        raise NoValueError("an incomplete elliptic integral needs phi from -pi/2 to pi/2")
    sine, cosine = arb(phi).sin_cos()
    x = arb(whole_power(cosine, 2))
    y = x + (1 - m) * sine * sine
    if y < 0:
        raise NotRealError("an incomplete elliptic integral needs m sin(phi)^2 <= 1")
    ends: list[Any] = [(max(arb(0), end(x)), end(y)) for end in (arb.lower, arb.upper)]
    if not ends[0][1] > 0:
        return arb.nan()
    one, other = (integral(*((a, 1, b) if swap else (a, b, 1))).real for a, b in ends)
    result: arb = one.union(other) * whole_power(sine, power)
    return result


class _Elliptic(Block):
    letter: ClassVar[str]

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        arguments = r" \mid ".join(map(printer._print, self.args))
        call = rf"{self.letter}\left({arguments}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"


class _Complete(_Elliptic):
    at_zero: ClassVar[sp.Expr]

    @classmethod
    def eval(cls, u: sp.Expr) -> sp.Expr | None:
        return cls.at_zero if u == 0 else None

    @property
    def _parameter(self) -> sp.Expr:
        return 1 - sp.exp(-2 * self.args[0])


class complete_d(_Complete):
    """The integral of ``sin(t)^2 / Delta``, which rises from pi/4 as ``u`` grows."""

    runtime, letter, at_zero = "elliptic.complete_d", "D", sp.pi / 4
    trend, image = 1, (0, None)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        return _complete_balls(*arguments)[2]

    def definition(self) -> sp.Expr:
        m = self._parameter
        return (sp.elliptic_k(m) - sp.elliptic_e(m)) / m

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return _slope_of_d(*self.args)


class complete_c(_Complete):
    """The integral of ``(sin(t) cos(t))^2 / Delta^3``, which rises from pi/16 as ``u`` grows."""

    runtime, letter, at_zero = "elliptic.complete_c", "C", sp.pi / 16
    trend, image = 1, (0, None)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        return _complete_balls(*arguments)[1]

    def definition(self) -> sp.Expr:
        m = self._parameter
        return ((2 - m) * sp.elliptic_k(m) - 2 * sp.elliptic_e(m)) / m**2

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        # The textbook slope is 0/0 at u = 0. This one comes from Landen's transformation.
        (u,) = self.args
        kc = sp.exp(-u)
        v = named("landen_u", u / 2 + log1p(expm1(-u) / 2))
        return 3 * kc * self / (1 + kc) - expm1(-u) * _slope_of_d(v) / (1 + kc) ** 4


class complete_k_rise(_Complete):
    """``K - pi/2``: the integral of ``1 / Delta - 1``."""

    runtime, letter, at_zero = "elliptic.complete_k_rise", "K_{+}", sp.S.Zero
    trend = 1

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        b, _, d = _complete_balls(*arguments)
        return b + d - arb.pi() / 2

    def definition(self) -> sp.Expr:
        return sp.elliptic_k(self._parameter) - sp.pi / 2

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return _complete_b(*self.args)


class _complete_b(_Complete):
    """The integral of ``cos(t)^2 / Delta``: the slope of K."""

    runtime, letter, at_zero = "elliptic.complete_b", "B", sp.pi / 4
    trend, image = 1, (0, None)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        return _complete_balls(*arguments)[0]

    def definition(self) -> sp.Expr:
        return sp.elliptic_k(self._parameter) - complete_d(*self.args)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        (u,) = self.args
        return sp.exp(-2 * u) * complete_c(u)


class _slope_of_d(_Complete):
    """A block of its own, because a root solver asks for it at every step."""

    runtime, letter, at_zero = "elliptic.slope_of_d", "D'", 3 * sp.pi / 16

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        b, c, _ = _complete_balls(*arguments)
        return b - arb(-2 * arguments[0]).exp() * c

    def definition(self) -> sp.Expr:
        (u,) = self.args
        return _complete_b(u) - sp.exp(-2 * u) * complete_c(u)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        (u,) = self.args
        return sp.exp(-2 * u) * (3 * complete_c(u) - complete_c(u).fdiff())


class _Incomplete(_Elliptic):
    powers: ClassVar[tuple[int, int]]
    """The integrand is sin(t) to the first of these, over Delta to the second."""

    @staticmethod
    def domain(*arguments: Term) -> list[Term]:
        phi, m = arguments
        return [PI / 2 - phi, PI / 2 + phi, 1 - m * elementary("sin", phi) ** 2]

    @classmethod
    def eval(cls, phi: sp.Expr, m: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if phi == 0 else None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        phi, m = self.args
        if argindex == 2:
            return self._slope_in_m()
        above, below = self.powers
        delta_squared = sp.cos(phi) ** 2 + (1 - m) * sp.sin(phi) ** 2
        return sp.sin(phi) ** above / sp.sqrt(delta_squared) ** below

    def _slope_in_m(self) -> sp.Expr:
        raise NotImplementedError


class incomplete_f(_Incomplete):
    """Legendre's ``F(phi | m)``: the integral of ``1 / Delta``."""

    runtime, letter, powers = "elliptic.incomplete_f", "F", (0, 1)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        phi, m = arguments
        return _carlson(acb.elliptic_rf, phi, m, 1)

    @classmethod
    def eval(cls, phi: sp.Expr, m: sp.Expr) -> sp.Expr | None:
        return phi if m == 0 else super().eval(phi, m)

    def definition(self) -> sp.Expr:
        return sp.elliptic_f(*self.args)

    def _slope_in_m(self) -> sp.Expr:
        return _sine2_over_cube(*self.args) / 2


class incomplete_d(_Incomplete):
    """``(F - E) / m``: the integral of ``sin(t)^2 / Delta``."""

    runtime, letter, powers = "elliptic.incomplete_d", "D", (2, 1)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        phi, m = arguments
        return _carlson(acb.elliptic_rd, phi, m, 3) / 3

    @classmethod
    def eval(cls, phi: sp.Expr, m: sp.Expr) -> sp.Expr | None:
        return (phi - sp.sin(phi) * sp.cos(phi)) / 2 if m == 0 else super().eval(phi, m)

    def definition(self) -> sp.Expr:
        return (sp.elliptic_f(*self.args) - sp.elliptic_e(*self.args)) / self.args[1]

    def _slope_in_m(self) -> sp.Expr:
        return _sine4_over_cube(*self.args) / 2


class _sine2_over_cube(_Incomplete):
    """Twice the slope of F in ``m``. Its own slope, a second derivative, cancels at 0 and 1."""

    runtime, letter, powers = "elliptic.sine2_over_cube", "S_2", (2, 3)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        phi, m = arguments
        return _carlson(acb.elliptic_rd, phi, m, 3, swap=True) / 3

    def _by_parts(self, phi: sp.Expr, m: sp.Expr) -> sp.Expr:
        edge = sp.sin(phi) * sp.cos(phi) / sp.sqrt(1 - m * sp.sin(phi) ** 2)
        return (incomplete_f(phi, m) - incomplete_d(phi, m) - edge) / (1 - m)

    def definition(self) -> sp.Expr:
        return self._by_parts(*self.args)

    def _slope_in_m(self) -> sp.Expr:
        phi, m = self.args
        free = sp.Dummy(real=True)
        return self._by_parts(phi, free).diff(free).xreplace({free: m})


class _sine4_over_cube(_sine2_over_cube):
    """Twice the slope of D in ``m``."""

    runtime, letter, powers = "elliptic.sine4_over_cube", "S_4", (4, 3)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        phi, m = map(arb, arguments)
        if m.is_zero():
            return 3 * phi / 8 - (2 * phi).sin() / 4 + (4 * phi).sin() / 32
        return (_sine2_over_cube.enclose(phi, m) - incomplete_d.enclose(phi, m)) / m

    def _by_parts(self, phi: sp.Expr, m: sp.Expr) -> sp.Expr:
        return (_sine2_over_cube(phi, m) - incomplete_d(phi, m)) / m
