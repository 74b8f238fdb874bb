"""The best mechanism of each kind: its hinges are where the bound is stationary."""

from dataclasses import dataclass
from itertools import combinations

from sympy import QQ, Eq, Expr, Matrix, Poly, Rational, Symbol, count_ops, factor, field, radsimp

from ..solving import only, solve_linear_pair, tidy, zeros_of
from .mechanisms import MECHANISMS, Mechanism, title
from .notation import f, k, shell, t, u1

State = dict[Symbol, Expr]

_SMALL_FOOT = Rational(1, 5)


@dataclass(frozen=True, eq=False)
class Regime:
    """A family of optimal mechanisms, with k, f and the hinges all in one parameter."""

    support: str
    name: str
    mechanism: Mechanism
    parameter: Symbol
    chain: State
    """Each entry may use the parameter and the entries before it."""

    @property
    def title(self) -> str:
        return title(self.support, self.name)

    @property
    def as_written(self) -> State:
        """The chain as the paper writes it: for a thin wall in f, not in t."""
        if self.parameter is not t:
            return self.chain
        return {x: factor(value.subs(t, 1 - 1 / f)) for x, value in self.chain.items() if x != f}

    def at(self, expression: Expr, value: Expr | None = None) -> Expr:
        """An expression in k, f and the hinges, as one in the parameter or at a value of it."""
        for symbol, formula in reversed(self.chain.items()):
            expression = expression.xreplace({symbol: formula})
        return expression if value is None else expression.xreplace({self.parameter: value})


def stationarity(mechanism: Mechanism) -> list[Expr]:
    """The work equation and its derivatives by the unknown heights. All are linear in k and f."""
    surplus = mechanism.resisting_work - mechanism.external_work
    surplus = field([k, f, *mechanism.unknowns], QQ)[0].from_expr(surplus)
    slopes = [surplus.diff(surplus.field(x)) for x in mechanism.unknowns]
    return [each.numer.as_expr() for each in (surplus, *slopes)]


def _without_hinge_in_the_wall(mechanism: Mechanism) -> State:
    """With no hinge to place, the optimum holds for a whole range of k."""
    bound = mechanism.bound
    if not mechanism.unknowns:
        return {f: bound}
    pivot = only(mechanism.unknowns)
    best = only(
        x for x in zeros_of(bound.diff(pivot), pivot) if 0 < x < 1 and bound.subs(pivot, x) > 0
    )
    return {pivot: best, f: radsimp(bound.subs(pivot, best).expand()).expand()}


def _along_first_hinge(mechanism: Mechanism) -> State:
    """Two of the conditions give k and f. A third, if there is one, places the other height."""
    conditions = stationarity(mechanism)
    solutions = [solve_linear_pair(pair, f, k) for pair in combinations(conditions, 2)]
    loads = min(solutions, key=lambda solution: count_ops(list(solution.values())))
    if mechanism.unknowns == [u1]:
        return loads
    other = mechanism.unknowns[1]
    # Three equations in two unknowns agree only where their determinant vanishes.
    rows = [
        [Poly(condition, f, k).coeff_monomial(term) for term in (f, k, 1)]
        for condition in conditions
    ]
    matrix = Matrix(rows).to_DM()
    leftover = matrix.domain.to_sympy(matrix.det())
    places = zeros_of(leftover, other)
    return {other: only(x for x in places if _SMALL_FOOT < x.subs(u1, _SMALL_FOOT) < 1)} | loads


def _optimal(support: str, name: str, mechanism: Mechanism) -> Regime:
    if name == "thick":
        return Regime(support, name, mechanism, k, _without_hinge_in_the_wall(mechanism))
    regime = Regime(support, name, mechanism, u1, _along_first_hinge(mechanism))
    if name == "middle":
        return regime
    # A thin wall collapses alike at every scale, which shows best in t.
    first = only(zeros_of(tidy(regime.at(1 - 1 / f)) - t, u1))
    chain = {x: tidy(regime.at(x, first)) for x in (*mechanism.unknowns, f, k)}
    return Regime(support, name, mechanism, t, chain)


REGIMES = {key: _optimal(*key, mechanism) for key, mechanism in MECHANISMS.items()}

_SOURCES = {
    ("free", "thin"): "(34)-(39)",
    ("free", "thick"): "(40)-(43)",
    ("simply_supported", "thin"): "(65)",
    ("simply_supported", "middle"): "(70)",
    ("simply_supported", "thick"): "(71)",
    ("clamped", "thin"): "(73)",
    ("clamped", "middle"): "(76c)",
    ("clamped", "thick"): "(77a)",
}
for _key, _regime in REGIMES.items():
    _mechanism = _regime.mechanism
    shell.step(
        f"{_regime.title}: {_mechanism.name}",
        "The bound, and then its stationary point."
        if _mechanism.unknowns
        else "The bound has nothing to adjust.",
        *([f <= _mechanism.bound] if _mechanism.unknowns else []),
        *_regime.as_written.items(),
        source=_SOURCES[_key],
    )
    shell.claim(
        f"{_regime.title}: f is the kinematic bound, and is stationary in the heights of the "
        "mechanism.",
        Eq(_regime.at(_mechanism.bound), _regime.at(f)),
        *(Eq(_regime.at(condition), 0) for condition in stationarity(_mechanism)),
        over={t: (0, Rational(1, 4)), u1: (_SMALL_FOOT, Rational(1, 3))},
        source=_SOURCES[_key],
    )
