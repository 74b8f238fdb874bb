"""Try to prove one condition over the ranges of its variables."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from flint import ctx

from ..expressions import terms as t
from ..expressions.balls import NoValueError, UnsureError
from ..expressions.evaluation import Frame, NotNumericError, Run
from ..expressions.terms import PI, Term
from .budget import Budget, SpentError, TooLargeError
from .cases import Cases, implies
from .existence import UnprovedError, require_value
from .regions import Fact, Region
from .solver import Solver
from .space import Axis, Point

STEPS = 600_000
_PARTIAL = frozenset({"power", "radical", "log", "asin", "raise", "given", "function", *t.BINDERS})
_PLAIN = frozenset(
    {"compare", "number", "variable", "pi", "algebraic", "add", "mul", "power", "radical"}
)


@dataclass(frozen=True)
class Attempt:
    is_proved: bool
    """That the condition holds wherever it has a value."""
    missing: str = ""
    """What was not proved of its having one."""
    suspects: list[Point] = field(default_factory=list)


def attempt(
    condition: Term, axes: Sequence[Axis], steps: int = STEPS, needs_value: bool = True
) -> Attempt:
    region, condition = _posed(condition, axes)
    solver = Solver(Budget(steps))
    try:
        is_proved = Cases(solver).holds(region, condition)
    except (SpentError, TooLargeError, RecursionError):
        is_proved = False
    if not (is_proved and needs_value):
        return Attempt(is_proved, suspects=solver.suspects[::-1])
    solver.budget, solver.suspects = Budget(steps), []
    try:
        require_value(Cases(solver), region, condition)
    except UnprovedError as failure:
        return Attempt(True, str(failure), solver.suspects[::-1])
    except (SpentError, TooLargeError, RecursionError):
        return Attempt(True, "it has a value throughout its range")
    return Attempt(True)


def require_no_pole(integral: Term, axes: Sequence[Axis]) -> None:
    """Raise ``UndecidedError`` unless the integrand is finite between the limits."""
    region, condition = _posed(t.has_sign(integral, t.NIL), axes)
    with suppress(UnprovedError):
        require_value(Cases(Solver(Budget(STEPS))), region, condition)


def is_formal_identity(condition: Term, axes: Sequence[Axis]) -> bool:
    """Whether the sides are equal by rules that hold for complex values too."""
    region, condition = _posed(condition, axes)
    cases = Cases(Solver(Budget(STEPS)))
    goals = condition.args if condition.op in ("and", "or") else (condition,)
    combine = all if condition.op == "and" else any
    return combine(cases.is_identity(region, goal, may_be_complex=True) for goal in goals)


def _posed(condition: Term, axes: Sequence[Axis]) -> tuple[Region, Term]:
    condition = _with_series_written_out(condition)
    ranges = [each for axis in axes for each in axis.conditions]
    integers = frozenset(axis.name for axis in axes if axis.is_whole)
    # An angle that is compared with a multiple of pi is counted in half-turns, which are exact.
    scaled = {
        x: PI * x
        for node in t.subterms(condition, *ranges)
        if node.op == "compare"
        for x, end in (node.args, node.args[::-1])
        if x.op == "variable" and x.data not in integers
        if (turns := t.over_pi(end)) and turns.op == "number"
    }
    ranges = [t.replace(each, scaled) for each in ranges]
    facts = [Fact(each.args[0] - each.args[1], each.data) for each in ranges if each.ops <= _PLAIN]
    facts = [Fact(t.over_pi(term) or term, signs) for term, signs in facts]
    region = Region(integers=integers).where(*facts)
    region = replace(region, trail=tuple((x.data, value) for x, value in scaled.items()))
    rest = [each for each in ranges if not each.ops <= _PLAIN]
    return region, implies(
        rest, _guards_first(_with_constants_decided(t.replace(condition, scaled)))
    )


def _with_series_written_out(condition: Term) -> Term:
    """For evaluation, an infinite sum is a function of its symbols."""
    series = (x for x in t.subterms(condition) if x.op == "function" and x.data.takes_run)
    return t.replace(condition, {x: x.data.definition(x.args) or x for x in series})


def _guards_first(condition: Term) -> Term:
    """In each "and" and "or", a part that always has a value may guard one that has not."""
    new: dict[Term, Term] = {}
    for node in t.subterms(condition, inside=True):
        args = [new[each] for each in node.args]
        if node.op in ("and", "or"):
            args.sort(key=lambda part: (len(part.ops & _PARTIAL), t.size(part)))
        new[node] = node if tuple(args) == node.args else t.make(node.op, args, node.data)
    return new[condition]


def _with_constants_decided(condition: Term) -> Term:
    """Take each branch that a comparison of constants leaves no doubt of."""
    run = Run(steps_left=200_000)
    frame = Frame({}, run)
    new: dict[Term, Term] = {}

    def decided(test: Term) -> Term:
        if test.op == "compare" and not test.free and test.ops.isdisjoint(("root", *t.SEARCHED)):
            with suppress(NoValueError, UnsureError, NotNumericError):
                holds = frame.holds(test)
                return test if run.has_estimated else t.TRUE if holds else t.FALSE
        return t.connect(test.op, map(decided, test.args)) if test.op in ("and", "or") else test

    def visit(node: Term) -> Term:
        if node not in new and not node.ops.isdisjoint(("if", "given")):
            if node.op in ("if", "given"):
                test = decided(visit(node.args[0]))
                if node.op == "if" and test in (t.TRUE, t.FALSE):
                    new[node] = visit(node.args[1 if test is t.TRUE else 2])
                else:
                    new[node] = t.with_args(node, [test, *map(visit, node.args[1:])])
            else:
                new[node] = t.with_args(node, [visit(each) for each in node.args])
        return new.get(node, node)

    with ctx.workprec(512):
        return visit(condition)
