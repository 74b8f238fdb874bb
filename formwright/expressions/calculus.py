"""The derivative of a term."""

from __future__ import annotations

from .terms import (
    NONZERO,
    ONE,
    ZERO,
    Term,
    add,
    choose,
    compare,
    elementary,
    given,
    make,
    mul,
    radical,
    raised,
    replace,
    subterms,
)


class NoDerivativeError(Exception):
    """The term holds a function whose derivative is not known."""


def derivative(term: Term, x: Term) -> Term:
    """Where this has a value, it is the slope of ``term`` in the variable ``x``."""
    slopes: dict[Term, Term] = {x: ONE}

    def slope(node: Term) -> Term:
        if x.data not in node.free:
            return ZERO
        if node not in slopes:
            slopes[node] = rule(node)
        return slopes[node]

    def rule(node: Term) -> Term:
        op, args = node.op, node.args
        if op == "add":
            return add(*map(slope, args))
        if op == "given":
            return given(args[0], slope(args[1]), node.data)
        if op == "if":
            value = choose(args[0], slope(args[1]), slope(args[2]))
            # The slope of the branch that holds on a border says nothing of its other side.
            for border in subterms(args[0]):
                if border.op == "compare" and x.data in border.free:
                    off_it = compare(border.args[0], border.args[1], NONZERO)
                    value = given(off_it, value, "a derivative is taken on the border of a branch")
            return value
        if op == "solution":
            raise NoDerivativeError("write the derivative of a root or a minimum with .diff()")
        if op in ("root", "sum", "integral", "minimum"):
            return of_binder(node)
        return add(
            *(
                _partial(node, place) * inner
                for place, argument in enumerate(args)
                if (inner := slope(argument)) is not ZERO
            )
        )

    def of_binder(node: Term) -> Term:
        if node.op == "minimum":
            return _of_minimum(node, x)
        unknown, body, low, high = node.args[:4]
        inner = ZERO if unknown is x else derivative(body, x)
        if node.op == "root":
            return replace(-inner / derivative(body, unknown), {unknown: node})
        jumps = (n.op == "if" and not n.data and x.data in n.args[0].free for n in subterms(body))
        if x.data in body.free - unknown.free and ("infinity" in low.ops | high.ops or any(jumps)):
            raise NoDerivativeError("a derivative cannot be taken inside this sum or integral")
        within = make(node.op, (unknown, inner, low, high))
        if node.op == "sum":
            if x.data in low.free | high.free:
                raise NoDerivativeError("a sum has no derivative in its limits")
            return within
        ends = [(end, slope(end) * sign) for end, sign in ((high, 1), (low, -1))]
        return add(within, *(replace(body, {unknown: e}) * v for e, v in ends if v is not ZERO))

    return slope(term)


def _partial(node: Term, place: int) -> Term:
    op, args = node.op, node.args
    u = args[0]
    if op == "mul":
        return mul(*args[:place], *args[place + 1 :])
    if op == "power":
        return u ** int(node.data - 1) * int(node.data)
    if op == "radical":
        return node ** int(1 - node.data) / int(node.data)
    if op == "raise":
        return node * elementary("log", u) if place else args[1] * raised(u, args[1] - 1)
    if op == "function":
        found: Term | None = node.data.slope(place, args)
        if found is None:
            raise NoDerivativeError(f"the derivative of {node.data.name} is not known")
        return found
    if op in ("sin", "cos"):
        return elementary("cos", u) if op == "sin" else -elementary("sin", u)
    if op in ("exp", "log"):
        return node if op == "exp" else u**-1
    return (u**2 + 1) ** -1 if op == "atan" else radical(1 - u**2, 2) ** -1


def _of_minimum(node: Term, parameter: Term) -> Term:
    x, y, body = node.args[:3]
    if node.data == 2:  # the gradient is zero, so moving the point adds nothing
        slope = derivative(body, parameter)
    else:  # the point moves so that the gradient stays zero
        fx, fy = derivative(body, x), derivative(body, y)
        fxx, fxy, fyy = derivative(fx, x), derivative(fx, y), derivative(fy, y)
        dx, dy = derivative(fx, parameter), derivative(fy, parameter)
        slope = (fxy * dy - fyy * dx, fxy * dx - fxx * dy)[node.data] / (fxx * fyy - fxy**2)
    return replace(slope, {x: make("minimum", node.args, 0), y: make("minimum", node.args, 1)})
