"""The elementary functions that the machine lacks, in terms of those that it has."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy.codegen import cfunctions
from sympy.core.relational import Relational

from ..errors import DerivationError
from ..expressions.decimals import as_meant
from ..expressions.kernels import Call
from ..expressions.loops import Loop
from ..expressions.names import public_name
from ..expressions.nodes import Cases, Option, as_cases, variables, walk
from ..expressions.quantities import Choice
from .jumps import floor, impulse, mod, no_branch


def _either(condition: Any, then: Any, otherwise: Any) -> sp.Expr:
    return Cases.of([("", condition, sp.S(then)), ("", sp.true, sp.S(otherwise))])


def _test(relation: Any, left: sp.Expr, right: Any = sp.S.Zero) -> Any:
    return relation(left, right, evaluate=not (left.args or left.free_symbols or right.args))


def _heaviside(x: sp.Expr, at_zero: sp.Expr) -> sp.Expr:
    shift, rest = x.as_coeff_Add()
    if at_zero is sp.S.Half and not shift.is_Float:
        return (1 + sp.sign(x, evaluate=False)) * at_zero
    sides = (rest, -shift) if shift.is_Number else (x,)
    above = _test(sp.Gt, *sides)
    if at_zero in (0, 1):
        return _either(_test(sp.Ge, *sides) if at_zero else above, 1, 0)
    return Cases.of([("", above, 1), ("", _test(sp.Lt, *sides), 0), ("", sp.true, at_zero)])


def _bracket(x: sp.Expr, start: sp.Expr, order: sp.Expr) -> sp.Expr:
    """Macaulay's. A negative order is an impulse, or a derivative of one."""
    if order.is_positive:
        return sp.Max(x - start, 0, evaluate=False) ** order
    rise = _either(_test(sp.Ge, x, start), (x - start) ** order, 0)
    return _either(sp.Lt(order, 0), impulse(x - start), rise)


_DEFINITIONS: dict[Any, Callable[..., sp.Expr]] = {
    sp.acot: lambda x: _either(_test(sp.Eq, x), sp.pi / 2, sp.atan(1 / x)),
    sp.asec: lambda x: sp.acos(1 / x),
    sp.acsc: lambda x: sp.asin(1 / x),
    sp.acoth: lambda x: sp.atanh(1 / x),
    sp.asech: lambda x: sp.acosh(1 / x),
    sp.acsch: lambda x: sp.asinh(1 / x),
    sp.sinc: lambda x: _either(_test(sp.Eq, x), 1, sp.sin(x) / x),
    cfunctions.log2: lambda x: sp.log(x) / sp.log(2),
    cfunctions.log10: lambda x: sp.log(x) / sp.log(10),
    cfunctions.exp2: lambda x: 2**x,
    sp.floor: floor,
    sp.ceiling: lambda x: -floor(-x),
    sp.frac: lambda x: mod(x, 1),
    sp.Mod: mod,
    sp.Heaviside: _heaviside,
    sp.DiracDelta: lambda x, *_: impulse(x),
    sp.SingularityFunction: _bracket,
    sp.KroneckerDelta: lambda i, j, *_: _either(_test(sp.Eq, i, j), 1, 0),
}


def defined(node: sp.Basic) -> sp.Basic:
    return _DEFINITIONS[type(node)](*node.args) if type(node) in _DEFINITIONS else node


def with_wide_border(node: sp.Basic) -> sp.Basic:
    """In ``x <= 0.1``, both a tenth and the float 0.1 are on the border, as at the end of a range."""
    if not (isinstance(node, Relational) and (node.lhs.is_Float or node.rhs.is_Float)):
        return node
    test = node if node.rhs.is_Float else node.reversed
    ends = sorted([as_meant(test.rhs), sp.Rational(test.rhs)])
    low, high = (test.func(test.lhs, end, evaluate=False) for end in ends)
    if test.rel_op in ("==", "!="):
        return (sp.Or if test.rel_op == "==" else sp.And)(low, high, evaluate=False)
    return high if test.rel_op in ("<=", ">") else low


def without_gaps(node: sp.Basic) -> sp.Basic:
    """Where no branch applies, or one gives NaN, the kernel raises an error."""
    cases = as_cases(node) if isinstance(node, sp.Piecewise) else node
    if not isinstance(cases, Cases) or all(x is not sp.nan for _, _, x in cases.branches):
        return node
    gap = _gap(cases)
    return Cases.of((label, when, gap if x is sp.nan else x) for label, when, x in cases.branches)


def _gap(cases: Cases) -> sp.Expr:
    """It names the first input that is tested, if there is one."""
    tests = sp.Tuple(*(when for _, when, _ in cases.branches))
    for each in () if tests.has(sp.Indexed) else variables(tests):
        if not (each.is_Dummy or isinstance(each, Choice)):
            return no_branch(each, Option(public_name(each.name)))
    # With an argument that varies, it is not taken for a constant and worked out at once.
    taken = Cases.of(("", when, place) for place, when in enumerate(tests))
    return no_branch(taken if taken.free_symbols else cases.branches[0][2])


def refuse_integrated_impulse(node: sp.Basic) -> sp.Basic:
    """No quadrature would ever meet it."""
    if isinstance(node, Loop) and node.op == "integral" and _has_impulse(node.body, node.unknowns):
        raise DerivationError(
            "an Integral holds an impulse that cannot be taken out of it. Only a factor "
            "DiracDelta(x - a) can be: let integrate() work it out, or give its effect as a term "
            "of its own"
        )
    return node


def _has_impulse(formula: sp.Expr, unknowns: Sequence[sp.Symbol]) -> bool:
    """In these unknowns, and in the kernels that it calls too."""
    for part in walk(formula):
        if isinstance(part, sp.SingularityFunction):
            is_impulse = not part.args[2].is_nonnegative
        else:
            is_impulse = isinstance(part, impulse | sp.DiracDelta)
        if (is_impulse or isinstance(part, Call)) and part.free_symbols & set(unknowns):
            if is_impulse or _has_impulse(part.definition(), unknowns):
                return True
    return False
