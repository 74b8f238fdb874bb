"""Where each field stops being admissible, and so where one regime gives way to the next."""

from dataclasses import dataclass

from sympy import Dummy, Eq, Expr, S, Symbol, oo, pi

from formwright import algebraic_root

from ..solving import only, zeros_of
from .notation import base, f, k, shell, t, u, u1, u_r
from .optimum import REGIMES, Regime
from .static_fields import Field, a, fields_of, top_hinge


@dataclass(frozen=True)
class Border:
    """A point on the curve of collapse load against k, as exact algebraic numbers."""

    k: Expr
    f: Expr


def as_number(expression: Expr) -> Expr:
    """An algebraic number in its plainest form: radicals, or a root of its minimal polynomial."""
    x = Dummy("x")
    return algebraic_root(x - expression, x, between=(0, 10))


def border_at(regime: Regime, parameter: Expr) -> Border:
    return Border(as_number(regime.at(k, parameter)), as_number(regime.at(f, parameter)))


def sinusoidal_range(field: Field) -> tuple[Expr, Expr]:
    """It ends when the hoop force just above the hinge reaches its limit."""
    regime = field.regime
    above_hinge = regime.at(field.zones[1].n.subs(u, top_hinge(regime))).subs(pi, _p) - 1
    limits = [x.subs(_p, pi) for x in zeros_of(above_hinge, t)]
    return S.Zero, only(x for x in limits if x.is_positive and regime.at(top_hinge(regime), x) < 1)


def polynomial_range(field: Field) -> tuple[Expr, Expr]:
    """From when the trough of the moment rises to -1, until the hoop force falls to -1."""
    regime, upper = field.regime, field.zones[1]
    trough = only(height for height in upper.turning_points if height != 1)
    end = algebraic_root(
        regime.at(a + 1), t, between=(0, only(zeros_of(regime.at(top_hinge(regime)) - 1, t)))
    )
    start = algebraic_root(regime.at(upper.m.subs(u, trough).factor()) + 1, t, between=(0, end))
    return start, end


_p = Symbol("p", positive=True)  # stands for pi while polynomials are factored

# The range of its regime's parameter over which each field is admissible.
RANGES: dict[Field, tuple[Expr, Expr]] = {}
# The borders between regimes, in order, and where the polynomial completion first serves.
BORDERS: dict[str, list[Border]] = {}
POLYNOMIAL_STARTS: dict[str, Expr] = {}

for _support in base.options:
    _thin, _middle, _thick = (REGIMES.get((_support, name)) for name in ("thin", "middle", "thick"))
    assert _thin and _thick
    _wave, _cubic = fields_of(_thin)
    RANGES[_wave], RANGES[_cubic] = sinusoidal_range(_wave), polynomial_range(_cubic)
    _first, _last = RANGES[_cubic]
    POLYNOMIAL_STARTS[_support] = as_number(_thin.at(k, _first))
    BORDERS[_support] = [border_at(_thin, _last)]
    _meetings = []
    if _middle:
        # It takes over the thin wall's first hinge, and ends when its pivot reaches the top.
        _low = _thin.at(u1, _last)
        _high = algebraic_root(_middle.at(u_r) - 1, u1, between=(_low, S.Half))
        RANGES[only(fields_of(_middle))] = (_low, _high)
        BORDERS[_support].append(border_at(_middle, _high))
        _meetings += [Eq(_middle.at(x, _low), _thin.at(x, _last), evaluate=False) for x in (k, f)]
    _before, _end = (_middle, _high) if _middle else (_thin, _last)
    RANGES[only(fields_of(_thick))] = (BORDERS[_support][-1].k, oo)

    _name = _support.replace("_", " ").capitalize()
    shell.step(
        f"Borders. {_name} base",
        "In order: the end of the sinusoidal completion, the start of the polynomial one, and "
        "each border between regimes. The kernels change completion at the second of these.",
        *(
            [(f, _thin.at(f, x).evalf(6)), (k, _thin.at(k, x).evalf(6))]
            for x in (RANGES[_wave][1], _first)
        ),
        *(formula for border in BORDERS[_support] for formula in ((k, border.k), (f, border.f))),
        source={
            "free": "(44), (48)-(54)",
            "simply_supported": "Appendix I",
            "clamped": "Appendix II",
        }[_support],
    )
    shell.claim(
        f"{_name} base: the two completions overlap, and k and f are continuous across each "
        "border.",
        _first <= RANGES[_wave][1],
        Eq(_thin.at(k, S.Zero), 0),
        *_meetings,
        Eq(_thick.at(f, _before.at(k, _end)), _before.at(f, _end), evaluate=False),
    )
