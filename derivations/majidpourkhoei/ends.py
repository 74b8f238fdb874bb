"""Two conditions at each end, and the amounts of the four free solutions that meet them."""

from collections.abc import Sequence
from itertools import combinations

from sympy import Eq, Expr, Matrix, Symbol, symbols

from formwright import Choice, named

from .notation import wall
from .states import State

Rows = Sequence[Sequence[Expr]]


def switch(support: Choice, name: str, *words: str) -> Expr:
    """1 if the support is one of the words, and otherwise 0."""
    return named(f"{support}_{name}", support.select({w: int(w in words) for w in support.options}))


def conditions(support: Choice, state: State) -> tuple[Expr, Expr]:
    """What must vanish at an end: deflection or else force, and slope or else curvature."""
    held, free = switch(support, "held", "pinned", "clamped"), switch(support, "free", "free")
    fixed, turns = switch(support, "fixed", "clamped"), switch(support, "turns", "pinned", "free")
    return held * state.u + free * state.force, fixed * state.du + turns * state.d2u


def amounts(top: Rows, base: Rows, afloat: Expr) -> list[Expr]:
    """The multiples of four columns that cancel a fifth, given two rows for each end.

    ``afloat`` is 1 if both ends are free, and otherwise 0.

    This is Cramer's rule, with each determinant expanded in the minors of the two ends. Unlike
    elimination it needs no pivots and is blind to the scale of a row or a column.
    """

    def minors(rows: Rows, end: str) -> dict[tuple[int, int], Expr]:
        first, second = rows
        return {
            (i, j): named(
                f"{end}_minor{i + 1}{j + 1}",
                first[i] * second[j] - first[j] * second[i],
                f"{end[0].upper()}_{{{i + 1}{j + 1}}}",
            )
            for i, j in combinations(range(5), 2)
        }

    # Two free ends leave only the spring to hold the strip up, however faint it is. The difference
    # of their first rows is that overall balance, with every larger term cancelled exactly.
    balance = [
        named(f"balance{j + 1}", above - afloat * below, f"v_{j + 1}")
        for j, (above, below) in enumerate(zip(top[0], base[0], strict=True))
    ]
    upper, lower = minors([balance, top[1]], "top"), minors(base, "base")

    def without(column: int) -> Expr:
        a, b, c, d = (other for other in range(5) if other != column)
        splits = ((1, (a, b), (c, d)), (-1, (a, c), (b, d)), (1, (a, d), (b, c)))
        return sum(sign * (upper[p] * lower[q] + upper[q] * lower[p]) for sign, p, q in splits)

    determinant = named("determinant", without(4), r"\Delta")
    return [
        named(f"amount{j + 1}", (-1) ** j * without(j) / determinant, f"c_{j + 1}")
        for j in range(4)
    ]


_rows = Matrix(4, 5, symbols("a:4(:5)", real=True))
_found = Matrix(
    [*amounts(_rows[:2, :].tolist(), _rows[2:, :].tolist(), Symbol("afloat", real=True)), 1]
)
wall.claim(
    "The amounts found from the minors of the two ends meet all four end conditions.",
    *(Eq(residual, 0) for residual in _rows * _found),
)
