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
from sympy.codegen.cfunctions import expm1, log1p

from ..expressions.nodes import Block, named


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

    def definition(self) -> sp.Expr:
        m = self._parameter
        return (sp.elliptic_k(m) - sp.elliptic_e(m)) / m

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return _slope_of_d(*self.args)


class complete_c(_Complete):
    """The integral of ``(sin(t) cos(t))^2 / Delta^3``, which rises from pi/16 as ``u`` grows."""

    runtime, letter, at_zero = "elliptic.complete_c", "C", sp.pi / 16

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

    def definition(self) -> sp.Expr:
        return sp.elliptic_k(self._parameter) - sp.pi / 2

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return _complete_b(*self.args)


class _complete_b(_Complete):
    """The integral of ``cos(t)^2 / Delta``: the slope of K."""

    runtime, letter, at_zero = "elliptic.complete_b", "B", sp.pi / 4

    def definition(self) -> sp.Expr:
        return sp.elliptic_k(self._parameter) - complete_d(*self.args)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        (u,) = self.args
        return sp.exp(-2 * u) * complete_c(u)


class _slope_of_d(_Complete):
    """A block of its own, because a root solver asks for it at every step."""

    runtime, letter, at_zero = "elliptic.slope_of_d", "D'", 3 * sp.pi / 16

    def definition(self) -> sp.Expr:
        (u,) = self.args
        return _complete_b(u) - sp.exp(-2 * u) * complete_c(u)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        (u,) = self.args
        return sp.exp(-2 * u) * (3 * complete_c(u) - complete_c(u).fdiff())


class _Incomplete(_Elliptic):
    powers: ClassVar[tuple[int, int]]
    """The integrand is sin(t) to the first of these, over Delta to the second."""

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

    def _by_parts(self, phi: sp.Expr, m: sp.Expr) -> sp.Expr:
        return (_sine2_over_cube(phi, m) - incomplete_d(phi, m)) / m
