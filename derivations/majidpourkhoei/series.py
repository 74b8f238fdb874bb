"""The curved shell by a Fourier series, (9)-(22), and why the series tends to the exact strip."""

from collections.abc import Callable

from sympy import (
    Derivative,
    Eq,
    Expr,
    Function,
    Le,
    Poly,
    Rational,
    Sum,
    Symbol,
    cos,
    diff,
    factor,
    oo,
    pi,
    sin,
    solve,
    symbols,
)

from formwright import Accuracy, Quantity, named

from ..solving import only
from .equations import resistance, triangular_load
from .notation import (
    deflection,
    held_base,
    hoop_spring,
    load_base,
    moment,
    rigidity,
    shear_layer,
    span,
    spring,
    wall,
    y,
)
from .strip_kernels import strip

n, j = (Quantity(name, "number of a term", at_least=1, integer=True) for name in "nj")
M0, A = symbols("M_0 A_n", real=True)
terms = Quantity(
    "terms", "number of terms of the series", at_least=1, at_most=500, integer=True, typical=20,
    symbol="N", why="wall.strip gives the limit of the series",
)  # fmt: skip

mu = n * pi / span
mode = sin(mu * y)


def on_shell(shape: Expr) -> Expr:
    return resistance(shape).subs(shear_layer, 0)


def sine_coefficient(polynomial: Expr) -> Expr:
    """Integration by parts, which ends because the derivatives of a polynomial do."""
    primitive: Expr = sum(
        (-1) ** i
        * (polynomial.diff(y, 2 * i + 1) * mode / mu - polynomial.diff(y, 2 * i) * cos(mu * y))
        / mu ** (2 * i + 1)
        for i in range(Poly(polynomial, y).degree() // 2 + 1)
    )
    return factor(2 / span * (primitive.subs(y, span) - primitive.subs(y, 0)))


# Sines have no deflection and no moment at either end, so F has to carry the moment at the base.
_free = symbols("f0:4")
_cubic: Expr = sum(coefficient * y**power for power, coefficient in enumerate(_free))
_bent = _cubic.diff(y, 2)
F = factor(
    _cubic.subs(
        solve(
            [_cubic.subs(y, 0), _cubic.subs(y, span), _bent.subs(y, 0), _bent.subs(y, span) - 1],
            _free,
        )
    )
)
carrier = -F * M0 / rigidity

modal_stiffness = factor(on_shell(mode) / mode).expand()
load_on_sines = triangular_load - on_shell(carrier)
coefficient = sine_coefficient(load_on_sines) / modal_stiffness

# The slope at the base, times the span: each term's share of it, and the carrier's.
slope_per_term = span * (A * mode).diff(y).subs(y, span)
slope_of_carrier = span * carrier.diff(y).subs(y, span)
_share = slope_per_term.subs(A, coefficient)
load_term, moment_term = factor(-_share.subs(M0, 0)), factor(_share.diff(M0))


def partial_sum(term: Expr) -> Expr:
    return Sum(term.subs(n, j), (j, 1, terms))


delta = named("delta", partial_sum(load_term), r"\delta_n")
a = named("a", slope_of_carrier / M0 + partial_sum(moment_term), "a_n")
clamping_moment = only(solve(Symbol("a") * M0 - Symbol("delta"), M0)).subs({"a": a, "delta": delta})

wall.step(
    "The shell as a Fourier series",
    """The paper adds F(y) M0 / D to a sine series without saying what F is. Equations (15) and (16)
    need the sine coefficients and the end slope of the cubic below, which is the shape of a simply
    supported slab under a moment at its base. Projecting (3) on each sine gives its coefficient.""",
    (deflection, Sum(A * mode, (n, 1, terms)) - Function("F")(y) * M0 / rigidity),
    (Function("F")(y), F),
    (A, coefficient),
    source="(9)-(15), (21), (22)",
)
wall.step(
    "The moment at the base",
    "A hinge has M0 = 0. A clamp has no slope, and that is linear in M0.",
    Eq(Sum(slope_per_term, (n, 1, terms)) + slope_of_carrier, 0),
    [(M0, clamping_moment), (delta, delta.value)],
    (a, a.value),
    source="(16)-(20)",
)

# Lagrange's identity, for any deflection at all.
_v = Function("v")(y)
_boundary: Expr = rigidity * sum(
    (-1) ** i * diff(_v, y, 3 - i) * diff(mode, y, i) for i in range(4)
)
wall.step(
    "Why the series converges to the exact solution",
    """Take the exact deflection, and add F M0 / D with its own moment at the base. The sum v has no
    value and no curvature at either end. Integrating (3) against a sine then leaves no end terms,
    so the sine coefficients of v are exactly the A_n. They fall as n^-5, so the series and its first
    three derivatives converge uniformly. The sums in (16) converge too, and a_n is negative, so the
    M0 of N terms tends to the exact one. Terms fall that fast only once D mu^4 exceeds K: the longer
    the shell, the more of them it needs.""",
)
wall.claim(
    "Against a sine, the operator of (3) is a multiplication, but for terms at the ends.",
    Eq(on_shell(_v) * mode - modal_stiffness * _v * mode, _boundary.diff(y)),
)
wall.claim(
    "Those terms vanish at both ends if the value and the curvature do.",
    *(
        Eq(
            _boundary.xreplace({mode: mode.subs(y, end), cos(mu * y): cos(mu * end)}).xreplace(
                {_v.diff(y, 3): Symbol("v_3"), _v.diff(y, 2): 0, _v.diff(y): Symbol("v_1"), _v: 0}
            ),
            0,
        )
        for end in (0, span)
    ),
)
_kappa, _square = symbols("kappa m", positive=True)
_unit = {span: pi, rigidity: 1, spring: _kappa}
wall.claim(
    "The coefficients fall as n^-5, for the load and for the moment at the base alike.",
    *(
        factor((pi * n**5 * coefficient.subs(_unit).subs(loads)) ** 2).subs(n, _square) <= 4
        for loads in ({load_base: 1, M0: 0}, {load_base: 0, M0: 1 / _kappa})
    ),
    over={_square: (1, oo)},
)
wall.claim(
    "Each term of a_n is less than that of a series that sums to b^2 / (3 D), so a_n is negative.",
    moment_term.subs(_unit).subs(n, _square) <= 2 / _square**2,
    Eq(Sum(2 / n**2, (n, 1, oo)).doit(), -(slope_of_carrier / M0).subs(_unit)),
)

_moment = named("base_moment", held_base.select({"clamped": clamping_moment, "pinned": 0}), "M_0")


def _summed(operation: Callable[[Expr], Expr]) -> Expr:
    term = (coefficient * operation(mode)).subs(M0, _moment)
    return Sum(term, (n, 1, terms)) + operation(carrier).subs(M0, _moment)


shell_series = wall.kernel(
    "shell_series",
    """The paper's Fourier series for a shell, propped at the top, cut off after some terms.

    The pressure grows from zero at the top. This is an approximation, and with few terms a poor
    one for a long shell, whose moment at the base it understates. For design use `strip`, to
    which it converges.
    """,
    [y, span, rigidity, load_base, hoop_spring, terms, held_base],
    {
        deflection: _summed(lambda shape: shape),
        moment: _summed(lambda shape: -rigidity * shape.diff(y, 2)),
    },
    defaults={held_base: "clamped"},
    accuracy=Accuracy(
        1e-9,
        "on a long shell the series cancels most of F(y) M0 / D, by up to the square of the terms",
        peak_over=y,
    ),
    satisfies=[Eq(-rigidity * Derivative(deflection, y, 2), moment)],
    source="(9)-(22)",
)

_case = (Rational(7, 5), 3, 5, 11)
_cut, _whole = shell_series(*_case, 40, 60, held_base), strip(*_case, 0, 40, base=held_base)
wall.claim(
    "On a shell of about four decay lengths, 60 terms are within 0.01% of the exact strip.",
    *(
        Le((cut / whole - 1) ** 2, Rational(1, 10**8), evaluate=False)
        for cut, whole in ((_cut.deflection, _whole.deflection), (_cut.moment, _whole.moment))
    ),
)
