"""Balls around a root, a local minimum and an integral, given how to evaluate the body."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import mpmath
from flint import acb, arb, arb_mat, ctx, fmpq

from ..runtime.descent import Box, find_minimum
from ..runtime.errors import ConvergenceError
from .balls import (
    NoValueError,
    PoleError,
    TooLongError,
    UnsureError,
    Value,
    checked,
    from_mpmath,
    sign_of,
    sure_sign,
    to_mpmath,
)
from .terms import Term

Residual = Callable[[Value], Value]

_NEAR = [fmpq(1, 10**n) for n in (24, 12, 6, 3)]
_SCAN = [*_NEAR, *(fmpq(n, 61) for n in range(1, 61)), *(1 - each for each in _NEAR[::-1])]


class BreakError(NoValueError):
    """A residual changes sign, but at a pole or a jump."""


def find_any_root(residual: Residual, low: Value, high: Value, start: Value, tie: Any) -> Value:
    """As the kernels do, look inside the bracket if its ends do not lead to a root."""
    try:
        return find_root(residual, low, high, start, tie)
    except (NoValueError, UnsureError) as failure:
        if isinstance(failure, TooLongError) or not low < high:
            raise
        signed = []
        for share in _SCAN:
            x = arb(low + (high - low) * share).mid()
            with suppress(NoValueError):
                signed.append((x, sign_of(residual(x))))
        for (a, before), (b, after) in itertools.pairwise(signed):
            if before != after:
                with suppress(NoValueError):
                    return find_root(residual, a, b, (a + b) / 2, tie)
        raise


def find_root(residual: Residual, low: Value, high: Value, start: Value, tie: Any) -> Value:
    """A ball across which the residual changes sign, and within which it is near zero.

    ``tie(value)`` gives the sign of a ball that holds zero, or raises ``UnsureError``.
    """
    if low > high:
        raise NoValueError("the bracket of a root is empty")
    ends = [_near_end(residual, end, other) for end, other in ((low, high), (high, low))]
    for x, value in ends:
        if (sign_of(value) if sign_of(value) is not None else tie(value)) == 0:
            return x
    (a, at_a), (b, at_b) = ends
    if sign_of(at_a) == sign_of(at_b):
        raise NoValueError("the residual of a root does not change sign across its bracket")
    a, b = arb(a).mid(), arb(b).mid()
    x = _converge(residual, a, b, sure_sign(at_a), arb(start).mid())
    floor = (b - a) * arb(2) ** (-2 * ctx.prec)
    reach = (abs(x) * arb(2) ** (4 - ctx.prec) + floor).upper()
    for growth in range(1, 12):
        sides = [max(a, (x - reach).lower()), min(b, (x + reach).upper())]
        values = [residual(side) for side in sides]
        if {sign_of(value) for value in values} == {-1, 1}:
            ball = sides[0].union(sides[1])
            _require_no_jump(residual, x, reach, values, b - a)
            residual(ball)  # a pole leaves it unbounded
            return ball
        reach *= arb(2) ** (ctx.prec * growth // 128 + 4)
        if reach > (b - a) / 2**20:
            break
    raise UnsureError("a root could not be enclosed")


def _near_end(residual: Residual, end: Value, other: Value) -> tuple[Value, Value]:
    """An end of the bracket and the residual there, or just inside if that is a pole."""
    try:
        return end, residual(end)
    except (PoleError, UnsureError):
        inside = arb(end + (other - end) * arb(2) ** -(ctx.prec // 3)).mid()
        return inside, residual(inside)


def _converge(residual: Residual, a: arb, b: arb, sign_at_a: int, x: arb) -> arb:
    """The secant method, with a bisection whenever it is slow or leaves the bracket."""
    floor = (b - a) * arb(2) ** (-2 * ctx.prec)
    previous: tuple[arb, arb] | None = None
    steps = [b - a] * 2
    x = x if a < x < b else ((a + b) / 2).mid()
    for _ in range(6 * ctx.prec):
        try:
            value = residual(x)
        except PoleError:
            raise BreakError("the residual of a root has a pole in its bracket") from None
        if not sign_of(value):
            return x
        a, b = (x, b) if sign_of(value) == sign_at_a else (a, x)
        height = arb(value).mid()
        if previous:
            guess = (x - height * (x - previous[0]) / (height - previous[1])).mid()
        else:
            guess = (x + ((b if x is a else a) - x) / 1024).mid()
        close = abs(x) * arb(2) ** (2 - ctx.prec) + floor
        if b - a < close or (previous and abs(guess - x) < close and steps[-1] < close * 2**400):
            return x
        if not (a < guess < b and abs(guess - x) < steps[-2] / 2):
            guess = _middle(a, b)
        steps.append(abs(guess - x) if previous else b - a)
        previous, x = (x, height), guess
    raise UnsureError("the search for a root did not settle")


def _middle(a: arb, b: arb) -> arb:
    is_wide = a * b > 0 and not 1 / 64 < a / b < 64
    return ((a * b).sqrt() * a.sgn() if is_wide else (a + b) / 2).mid()


def _require_no_jump(
    residual: Residual, x: arb, reach: arb, values: Sequence[Value], width: arb
) -> None:
    """Near a root the residual grows with the distance. At a jump or a pole it does not."""
    far = (reach * width).sqrt().mid()
    near = abs(arb(values[0]) - values[1])
    for side in (x - far, x + far):
        try:
            if abs(arb(residual(side.mid()))) > 4 * near:
                return
        except (NoValueError, UnsureError):
            continue  # beyond the bracket
    raise BreakError("the residual of a root jumps across zero")


def find_least(
    with_derivatives: Callable[[Value, Value], list[Value]], limits: Sequence[Value]
) -> tuple[Value, Value]:
    """Balls around a local minimum: the one at which the kernels' own descent ends."""
    context = mpmath.mp.clone()
    context.prec = 96

    rough = partial(to_mpmath, context)

    def objective(x: Any, y: Any) -> tuple[Any, ...]:
        return tuple(map(rough, with_derivatives(from_mpmath(x), from_mpmath(y))))

    x_low, x_high, x, y_low, y_high, y = map(rough, limits)
    try:
        found = find_minimum(objective, Box(x_low, x_high, y_low, y_high), x, y, +context.eps, 96)
    except ConvergenceError as failure:
        raise NoValueError(str(failure)) from None
    x, y = from_mpmath(found[0]), from_mpmath(found[1])
    centre = arb_mat([[x], [y]])

    def slopes(at: arb_mat) -> tuple[arb_mat, arb_mat]:
        _, fx, fy, fxx, fxy, fyy = with_derivatives(at[0, 0], at[1, 0])
        return arb_mat([[fx], [fy]]), arb_mat([[fxx, fxy], [fxy, fyy]])

    for _ in range(ctx.prec.bit_length() - 3):
        gradient, hessian = slopes(centre)
        inverse = hessian.mid().inv(nonstop=True).mid()
        step, last = inverse * gradient, centre
        centre = (centre - step).mid()
    # Krawczyk's test: a box that Newton's map takes into itself holds a zero of the gradient.
    reach = sum(each.abs_upper() for each in step.entries()) * 16 + arb(2) ** (16 - ctx.prec)
    offsets = arb_mat([[arb(0, reach.upper())]] * 2)
    curvature = slopes(last + offsets)[1]
    moved = (arb_mat([[1, 0], [0, 1]]) - inverse * curvature) * offsets - step
    is_inside = all(abs(each) < reach.lower() for each in moved.entries())
    if not (is_inside and curvature[0, 0] > 0 and curvature.det() > 0):
        raise UnsureError("a minimum could not be enclosed")
    x, y = (last + moved).entries()
    return x, y


def integrate(term: Term, value_of: Callable[[Term], Value], spend: Callable[[], None]) -> Value:
    """Arb's quadrature, which bounds its error by the body's values in the complex plane."""
    unknown, body = term.args[:2]
    low, high = map(value_of, term.args[2:])
    if isinstance(low, float) or isinstance(high, float):
        raise TooLongError("an integral has an infinite limit")
    failures: list[Exception] = []

    def at(z: acb, analytic: bool) -> acb:
        known: dict[Term, acb] = {unknown: z}

        def value(node: Term) -> acb:
            if node not in known:
                spend()
                is_fixed = unknown.data not in node.free
                known[node] = acb(value_of(node)) if is_fixed else _complex(node, value, analytic)
            return known[node]

        try:  # an exception cannot pass through Arb
            return acb(arb.nan()) if failures else value(body)
        except Exception as failure:
            failures.append(failure)
            return acb(arb.nan())

    tolerance = arb(2) ** -min(ctx.prec, 256)
    result = acb.integral(at, low, high, rel_tol=tolerance, abs_tol=tolerance, eval_limit=6000)
    if failures:
        raise failures[0]
    if sign_of(result.imag):
        raise NoValueError("an integrand is not real")
    if not result.real.is_finite():
        raise TooLongError("an integral could not be bounded")
    return checked(result.real)


def _complex(node: Term, value: Callable[[Term], acb], analytic: bool) -> acb:
    op = node.op
    if op not in ("add", "mul", "power", "radical", "raise", "exp", "log", "sin", "cos", "atan"):
        raise TooLongError("an integrand is not made of analytic functions")
    first, *rest = map(value, node.args)
    if op in ("add", "mul"):
        for other in rest:
            first = first + other if op == "add" else first * other
        return first
    if op == "power":
        result = acb(1)
        for bit in f"{abs(node.data):b}":  # Arb's own power has no value on a ball around zero
            result = result * result * (first if bit == "1" else 1)
        return result if node.data >= 0 else 1 / result
    if op == "radical" and node.data % 2 and first.real < 0:
        return -(-first).pow(acb(fmpq(1, node.data)), analytic=analytic)
    if op == "radical" and node.data == 2:
        return first.sqrt(analytic=analytic)
    if op in ("radical", "raise"):
        return first.pow(rest[0] if rest else acb(fmpq(1, node.data)), analytic=analytic)
    if op == "atan" and analytic and first.real.contains(0) and not abs(first.imag) < 1:
        return acb(arb.nan())
    result = first.log(analytic=analytic) if op == "log" else getattr(first, op)()
    return result
