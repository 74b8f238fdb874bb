"""The shape from the perimeter, with either the top pressure or the height known."""

from sympy import Eq, Expr, Ge, Le, Rational, Symbol, asinh, exp, log, pi, sinh, sqrt

from formwright import named, root
from formwright.blocks import complete_c, complete_d, complete_k_rise

from .notation import height, m, perimeter, top_pressure, tube, u, unit_weight
from .section import ANY, Shape, agree

_TRIAL = Shape.of(u, is_trial=True)
_perimeter_over_height = ANY.sizes(height)[perimeter] / height
height_over_head = exp(u) - 1

# With the top pressure known.


def _mismatch(girth: Expr) -> Expr:
    """Zero at the u whose perimeter over the head is ``girth``, and nearly straight in u."""
    return u - asinh(girth / (4 * complete_d(u)))


girth_of_u = 4 * complete_d(u) * sinh(u)
_girth = named("girth", unit_weight * perimeter / top_pressure, r"\ell")
_rough = named("rough_u", log(1 + _girth / pi), "w")
# A start of the right form at both ends, fitted between them so that two Newton steps are enough.
# It only saves time: the root does not depend on it.
_top = 10000 + _rough * (3620 + 1447 * _rough)
_bottom = 40000 + _rough * (43906 + _rough * (13596 + 2376 * _rough))
_start = _rough - log(1 + _rough**2 * _top / _bottom)
GIVEN_PRESSURE = Shape.of(named("u", root(_mismatch(_girth), u, (0, 2 * _rough), _start)))
height_of_perimeter = named(
    "height", perimeter / (2 * (1 + GIVEN_PRESSURE.kc) * complete_d(GIVEN_PRESSURE.u)), "H"
)

tube.step(
    "From the perimeter and the top pressure",
    "The perimeter over the head depends on u alone and rises steadily from zero, so it fixes u. "
    "The root is sought in the second form, which is nearly straight.",
    [(_girth, _girth.value), (_girth, girth_of_u)],
    Eq(_mismatch(_girth), 0),
)
_sine, _x = Symbol("s", positive=True), Symbol("x", positive=True)
_integrand = _sine**2 / sqrt(1 - m * _sine**2)
tube.claim(
    "The perimeter over the head is 4 D sinh(u).",
    Eq(sinh(u - _mismatch(girth_of_u)), sinh(u)),
    agree(girth_of_u, _perimeter_over_height * height_over_head),
)
tube.claim(
    "The integrand of D rises with m, so D rises from pi/4 and one u fits each perimeter. That u "
    "is below asinh(l / pi), which is below 2 log(1 + l / pi).",
    Ge(_integrand.diff(m), 0, evaluate=False),
    Le(asinh(_x).rewrite(log).args[0], (1 + _x) ** 2, evaluate=False),
    over={_sine: (0, 1), m: (0, 1)},
)

# With the height known.


def excess_of(shape: Shape) -> Expr:
    """L / H - pi, which is 0 for the circle, with the pi taken out of K by hand."""
    rises = complete_k_rise(shape.u) + shape.m * complete_c(shape.u)
    return (1 + shape.kc) * rises - pi * shape.drop / 2


# Named, pi is divided by and not inverted first, so the bound is the caller's own perimeter / pi.
greatest_height = perimeter / named("pi", pi, r"\pi")
# The subtraction is exact where it is close, so any height that passes its check gives an excess.
_headroom = named("headroom", named("greatest_height", greatest_height, r"H_{\max}") - height, "g")
_excess = named("excess", pi * _headroom / height, "e")
_LEAST, _MOST = Rational(1, 3), 2
_guess = _excess / 2 + Rational(10, 7) * _excess / (Rational(20, 11) + _excess)  # fitted to 1.2%
_bracket = (_LEAST * _excess, _MOST * _excess)
GIVEN_BOTH = Shape.of(named("u", root(excess_of(_TRIAL) - _excess, u, _bracket, _guess)))
# exp(-u) goes in as two halves, so that it cannot underflow before the pressure itself does.
_half = named("root_kc", exp(-GIVEN_BOTH.u / 2), r"\sqrt{k'}")
pressure_of_height = named(
    "top_pressure",
    named("mean_pressure", unit_weight * height * _half / GIVEN_BOTH.drop, r"\bar{p}") * _half,
    "p_0",
)

tube.step(
    "From the perimeter and the height",
    "L / H also depends on u alone, and rises steadily from pi. So no tube is higher than the "
    "circle, L / pi, which it would take an infinite pressure to reach. With K+ = K - pi / 2, the "
    "excess over pi keeps its digits however small it is.",
    [(_excess, perimeter / height - pi), (_excess, excess_of(ANY))],
    (top_pressure, unit_weight * height / height_over_head),
)
tube.claim("The excess is L / H - pi.", agree(excess_of(ANY), _perimeter_over_height - pi))
_slope = excess_of(ANY).diff(u)
tube.claim(
    "The slope of the excess, which is pi/4 for the circle and tends to 2, stays between 1/2 and "
    "3. So one u fits each height, and it lies inside the bracket.",
    Ge((_MOST * _slope - 1) * (1 - _LEAST * _slope), 0, evaluate=False),
    over={u: (0, 12)},
)
