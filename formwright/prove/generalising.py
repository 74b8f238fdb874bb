"""Make a long identity short, by putting variables for the parts whose values do not matter to it.

Which parts those are is found by experiment. Whatever is chosen, an identity that holds for all
values of the variables holds for the parts.
"""

from __future__ import annotations

import random
from collections import Counter

from flint import arb, ctx, fmpq

from ..expressions import terms as t
from ..expressions.balls import NoValueError, UnsureError, Value
from ..expressions.evaluation import Frame, NotNumericError, Run, is_negligible
from ..expressions.terms import Term
from .budget import Budget
from .intervals import LINE, Interval, inside
from .spans import Box, Spans


def generalised(gap: Term, box: Box, budget: Budget) -> tuple[Term, dict[str, Interval]] | None:
    """A more general term with its box, or None if ``gap`` is not zero at a point of the box."""
    generator = random.Random(0)
    point = {name: inside(box.get(name, LINE), False, generator) for name in sorted(gap.free)}
    nodes = list(t.subterms(gap))
    uses = Counter(part for node in nodes for part in node.args)

    def frame_with(values: dict[Term, Value]) -> Frame | None:
        run = Run(steps_left=50_000, may_guess=True)
        frame = Frame(point, run)
        frame.known |= values
        try:
            return frame if is_negligible(frame.value(gap), 1) else None
        except (NoValueError, UnsureError, NotNumericError):
            return None
        finally:
            budget.spend((50_000 - run.steps_left) // 4)

    chosen: dict[Term, Value] = {}
    with ctx.workprec(384):
        frame = frame_with({})
        if frame is None:
            return None
        for node in reversed(nodes):
            value = frame.known.get(node)
            is_worth_it = node.args and (uses[node] > 1 or node.op not in ("add", "mul", "power"))
            if (
                is_worth_it
                and isinstance(value, arb | fmpq)
                and node.op not in ("compare", "and", "or")
            ):
                moved = {
                    node: value * fmpq(1000 + int(generator.random() * 97), 997) + fmpq(1, 991)
                }
                if (again := frame_with(chosen | moved)) is not None:
                    frame, chosen = again, chosen | moved
    names = {node: f"%{place}" for place, node in enumerate(chosen)}
    spans = Spans(box, budget)
    wider = {**box, **{name: spans(node) for node, name in names.items()}}
    return t.replace(gap, {node: t.variable(name) for node, name in names.items()}), wider
