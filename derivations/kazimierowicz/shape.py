"""The differential equations of the outline, in each of the forms that the paper integrates."""

from sympy import Derivative, Eq, Expr, Function, Rational, S, Symbol, cos, sin, sqrt

from ..solving import only
from .equilibrium import dy_dphi, dz_dphi, first_integral, radius
from .notation import phi, tube, z


def d_dphi(expression: Expr) -> Expr:
    """The rate of change along the outline, of an expression in phi and z."""
    return expression.diff(phi) + expression.diff(z) * dz_dphi


def d_dy(expression: Expr) -> Expr:
    return d_dphi(expression) / dy_dphi


def d_dz(expression: Expr) -> Expr:
    return d_dphi(expression) / dz_dphi


dz_dy, dy_dz = d_dy(z), dy_dphi / dz_dphi


def where_positive(wave: Expr, expression: Expr) -> Expr:
    """Algebraic, for the prover: ``wave``, the sine or cosine, is positive and the other is free."""
    other = only({sin(phi), cos(phi)} - {wave})
    ratio = Symbol("ratio", real=True)
    length = sqrt(1 + ratio**2)
    return expression.subs({wave: 1 / length, other: ratio / length})


_y = Symbol("y")
_z_of_y, _y_of_z, _phi_of_y, _phi_of_z = (
    Function(name)(variable) for name, variable in (("z", _y), ("y", z), ("phi", _y), ("phi", z))
)


def curvature_term(slope: Expr) -> Expr:
    return (1 + slope**2) ** Rational(3, 2) / radius


tube.step(
    "The shape",
    "With y measured across from the crown, these are the same equation in four forms. The first "
    "holds down to the widest point, and changes sign below it. The rest hold from crown to "
    "ground.",
    (_z_of_y.diff(_y, 2), curvature_term(_z_of_y.diff(_y))),
    (_y_of_z.diff(z, 2), -curvature_term(_y_of_z.diff(z))),
    [(Derivative(sin(_phi_of_y), _y), d_dy(sin(phi))), (_z_of_y.diff(_y), dz_dy)],
    [(Derivative(cos(_phi_of_z), z), d_dz(cos(phi))), (_y_of_z.diff(z), dy_dz)],
    source="(9)-(19)",
)
tube.claim(
    "The outline satisfies both equations of the second order.",
    Eq(where_positive(cos(phi), d_dy(dz_dy) - curvature_term(dz_dy)), 0, evaluate=False),
    Eq(where_positive(sin(phi), d_dz(dy_dz) + curvature_term(dy_dz)), 0),
    source="(10), (11)",
)
tube.claim(
    "The balance of thrust and pull holds all along the outline.",
    Eq(d_dphi(first_integral), 0, evaluate=False),
    Eq(first_integral.subs({z: S.Zero, phi: S.Zero}), 0, evaluate=False),
)
