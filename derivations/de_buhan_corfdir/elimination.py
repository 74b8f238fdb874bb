"""The middle regimes as one equation between k and f, by eliminating both heights."""

from collections.abc import Iterable
from functools import cache

from sympy import Eq, Expr, Poly, Rational, resultant

from ..solving import factors_of, only, zeros_of
from .borders import RANGES
from .notation import f, k, shell, u1, u_r
from .optimum import REGIMES, Regime
from .static_fields import closing_conditions, fields_of

_INSIDE = Rational(3, 10)  # a height of the hinge that both middle regimes pass through


def belonging(regime: Regime, candidates: Iterable[Expr]) -> Expr:
    """Of factors or branches, the one that vanishes along the regime. A claim then proves it."""
    sizes = {each: abs(regime.at(each, _INSIDE).evalf(30)) for each in candidates}
    return min(sizes, key=sizes.__getitem__)


@cache
def static_conditions(regime: Regime) -> tuple[Expr, Expr, Expr]:
    """The moment at the base, and the continuity of the moment and of its slope at the pivot."""
    gaps = [(left - right).factor() for left, right in closing_conditions(only(fields_of(regime)))]
    at_base, moment, slope = (belonging(regime, factors_of(gap)) for gap in gaps if gap != 0)
    return at_base, moment, slope


def load_equation(regime: Regime) -> Poly:
    at_base, moment, slope = static_conditions(regime)
    without_pivot = resultant(moment, slope, u_r)
    equation = Poly(belonging(regime, factors_of(resultant(without_pivot, at_base, u1))), k)
    return equation if Poly(equation.LC(), f).LC() > 0 else -equation


def in_terms_of_load(regime: Regime) -> dict[Expr, Expr]:
    """On a simple support f fixes the pivot by itself, so the rest follows in radicals."""
    at_base, _, slope = static_conditions(regime)
    chain = {}
    for symbol, equation in ((u_r, regime.chain[f] - f), (u1, slope), (k, at_base)):
        chain[symbol] = symbol - belonging(regime, (symbol - x for x in zeros_of(equation, symbol)))
    return chain


_simple, _clamped = REGIMES["simply_supported", "middle"], REGIMES["clamped", "middle"]
LOAD_EQUATIONS = {regime.support: load_equation(regime) for regime in (_simple, _clamped)}
SIMPLY_SUPPORTED = in_terms_of_load(_simple)

for _regime, _source in ((_simple, "(67), (70)"), (_clamped, "(75)")):
    _equation = LOAD_EQUATIONS[_regime.support]
    _in_radicals = SIMPLY_SUPPORTED if _regime is _simple else {}
    shell.step(
        f"Elimination. {_regime.title}",
        "Three conditions close the static field. Their resultant, once both heights are "
        "eliminated, is a polynomial in k; these are its coefficients, from the highest power down."
        + (" Here k also follows from f in radicals." if _in_radicals else ""),
        *_equation.all_coeffs(),
        *_in_radicals.items(),
        source=_source,
    )
    shell.claim(
        f"{_regime.title}: k and f satisfy the equation found by elimination.",
        Eq(_regime.at(_equation.as_expr()), 0),
        *(Eq(_regime.at(condition), 0) for condition in static_conditions(_regime)),
        over={u1: RANGES[only(fields_of(_regime))]},
        source=_source,
    )
shell.claim(
    f"{_simple.title}: the radicals in f are the branches that the regime follows.",
    *(Eq(_simple.at(x), _simple.at(formula)) for x, formula in SIMPLY_SUPPORTED.items()),
    over={u1: RANGES[only(fields_of(_simple))]},
    source="(67), (70)",
)
