"""From a known value of k, of f, or of a product of their powers, to the state of the wall.

Every kernel needs this: the collapse load knows k, its inverse knows f, and the two design
problems of the cofferdam know k f^2 and k / f. Each grows steadily along the curve of f against k.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

from sympy import (
    Expr,
    Ge,
    Min,
    Rational,
    S,
    Symbol,
    cbrt,
    ceiling,
    factor,
    floor,
    fraction,
    horner,
    latex,
)

from formwright import named, regimes, root

from ..solving import factors_of, only, tidy, zeros_of
from .borders import BORDERS, RANGES, Border
from .elimination import static_conditions
from .notation import base, f, k, shell, t, u1, u_r
from .optimum import REGIMES, Regime, State
from .static_fields import fields_of

_y, _scale, _value = Symbol("y"), Symbol("scale"), Symbol("value")


def bracket(regime: Regime) -> tuple[Expr, Expr]:
    """Round numbers a little outside a middle regime, so rounding at a border does no harm."""
    low, high = RANGES[only(fields_of(regime))]
    return floor(100 * low.evalf()) / 100, ceiling(100 * high.evalf()) / 100


@cache
def chain_to_compute(regime: Regime) -> State:
    """The static conditions give a middle regime's f and k in fewer steps than the kinematic ones."""
    if regime.name != "middle":
        return regime.chain
    at_base, _, slope = static_conditions(regime)
    top, bottom = fraction(factor(regime.chain[u_r]))
    nested = top.replace(lambda e: e.is_Add and e.is_polynomial(u1), horner)
    loads = {x: factor(only(zeros_of(condition, x))) for x, condition in ((f, slope), (k, at_base))}
    return {u_r: nested / bottom} | loads


def stepwise(regime: Regime, parameter: Expr, prefix: str = "") -> State:
    """The regime's chain as named steps, from a value of its parameter."""
    state = {regime.parameter: parameter}
    for symbol, formula in chain_to_compute(regime).items():
        typeset = rf"\tilde{{{latex(symbol)}}}" if prefix else ""
        state[symbol] = named(prefix + symbol.name, formula.xreplace(state), typeset)
    return state


@dataclass(frozen=True)
class Known:
    """``measure``, an expression in k and f, has the given ``value``."""

    measure: Expr
    value: Expr

    @cached_property
    def parameters(self) -> dict[Regime, Expr]:
        solvers = {"thin": self._thin, "middle": self._middle, "thick": self._thick}
        return {regime: solvers[regime.name](regime) for regime in REGIMES.values()}

    def _thin(self, regime: Regime) -> Expr:
        along = tidy(regime.at(self.measure))
        if not self.measure.has(k):
            return named("t", only(zeros_of(along - _value, t)).subs(_value, self.value))
        # The measure starts like t^3. Taking that root out leaves a number near 1 to solve for,
        # which keeps every digit of t however small k is.
        rest = tidy(along / t**3)
        scale = named("scale", cbrt(self.value / rest.subs(t, 0)))
        parts = factors_of(tidy(rest / rest.subs(t, 0)).subs(t, _scale * _y) * _y**3 - 1)
        equation = only(part for part in parts if part.subs({_scale: 0, _y: 1}) == 0)
        if equation.diff(_y).has(_y):
            ratio = root(
                equation.subs(_scale, scale), _y, (S.Half, Rational(3, 2)), start=1 - scale / 3
            )
        else:
            ratio = only(zeros_of(equation, _y)).subs(_scale, scale)
        return named("t", scale * ratio)

    def _middle(self, regime: Regime) -> Expr:
        ends = bracket(regime)
        low, high = (Rational(str(regime.at(self.measure, end).evalf(4))) for end in ends)
        slope = Rational(str(((ends[1] - ends[0]) / (high - low)).evalf(4)))
        start = ends[0] + slope * (self.value - low)
        return named(
            "u_1",
            root(
                self.measure.xreplace(stepwise(regime, u1, "trial_")) - self.value, u1, ends, start
            ),
        )

    def _thick(self, regime: Regime) -> Expr:
        along = regime.at(self.measure)
        if not along.has(k):  # f has reached its ceiling, first at the border
            return BORDERS[regime.support][-1].k
        equation = only(factors_of(along - _value))
        if not equation.diff(k).has(k):
            return only(zeros_of(equation, k)).subs(_value, self.value)
        # A cubic with positive coefficients: its first and its last term each bound the root.
        cubic, _, linear, _ = along.as_poly(k).all_coeffs()
        most = named("k_most", Min(self.value / linear, cbrt(self.value / cubic)))
        return named("k", root(along - self.value, k, (0, 2 * most), start=most))

    def state(self, regime: Regime) -> State:
        parameter = self.parameters[regime]
        if regime.name == "thick":  # plain enough to be left to SymPy to simplify
            return {k: parameter} | {
                x: formula.subs(k, parameter).factor() for x, formula in regime.chain.items()
            }
        state = stepwise(regime, parameter)
        return state | {self.measure: self.value} if self.measure.is_Symbol else state

    def _limit(self, regime: Regime, end: Border) -> Expr:
        word = self.measure.name if self.measure.is_Symbol else "limit"
        value = self.measure.xreplace({k: end.k, f: end.f})
        return named(
            f"{regime.support}_{regime.name}_{word}", value, rf"\text{{end of {regime.name}}}"
        )

    def across_regimes(self, result: Callable[[Regime, State], Expr]) -> Expr:
        """Join a result's expressions in each regime, on each base, into one."""
        on_each = {}
        for support, borders in BORDERS.items():
            in_order = [regime for regime in REGIMES.values() if regime.support == support]
            limits = [self._limit(*pair) for pair in zip(in_order, borders, strict=False)]
            conditions = [self.value <= limit for limit in limits] + [True]
            on_each[support] = regimes(
                {
                    regime.name: (condition, result(regime, self.state(regime)))
                    for regime, condition in zip(in_order, conditions, strict=True)
                }
            )
        return base.select(on_each)


for _regime in REGIMES.values():
    _range = {"thin": (0, 1), "thick": (0, S.Infinity)}.get(_regime.name) or bracket(_regime)
    shell.claim(
        f"{_regime.title}: f never falls along the regime and k / f rises, so k, f, k f^2 and "
        "k / f each fix the state.",
        Ge(_regime.at(f).diff(_regime.parameter), 0, evaluate=False),
        Ge(_regime.at(k / f).diff(_regime.parameter), 0, evaluate=False),
        over={_regime.parameter: _range},
    )
