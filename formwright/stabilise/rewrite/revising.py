"""Change a formula's form where that keeps digits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ...expressions.quantities import Input
from .forms import Form, below
from .moves import Candidate, Moves
from .search import Search
from .troubles import Troubles
from .workshop import Workshop, score

# Limits on work are counted, not timed, so that every machine stops at the same place.
_MOST_WORK, _FINISHING = 6000, 2000
_TO_PREPARE = ("tan", "cot", "acos", "product")
_UNDERFLOWING = -708


@dataclass(frozen=True)
class Change:
    rule: str
    before: sp.Expr
    after: sp.Expr


@dataclass(frozen=True)
class Rewritten:
    expressions: tuple[sp.Expr, ...]
    changes: tuple[Change, ...]


def rewrite(
    expressions: Sequence[sp.Expr], inputs: Sequence[Input], scales: Mapping[int, int] | None = None
) -> Rewritten:
    """Equal expressions that leave the guard fewer doubtful points, where that saves time.

    ``scales`` gives, by their places, the expression against which another's error is measured.
    """
    with np.errstate(all="ignore"):
        shop = Workshop(expressions, inputs, scales or {})
        best = _Reviser(shop).best()
    write = shop.exchange.write
    forms = zip(expressions, shop.outputs, best.outputs, strict=True)
    return Rewritten(
        tuple(written if new is old else write(new) for written, old, new in forms),
        tuple(Change(rule, write(old), write(new)) for rule, old, new in best.steps),
    )


class _Step(NamedTuple):
    rule: str
    old: Form
    new: Form


class _Draft(NamedTuple):
    outputs: tuple[Form, ...]
    steps: tuple[_Step, ...] = ()

    @property
    def parts(self) -> list[Form]:
        return below(self.outputs, lambda form: form.operands)


class _Reviser:
    def __init__(self, shop: Workshop) -> None:
        self._shop, self._moves, self._first = shop, Moves(shop), _Draft(shop.outputs)
        self._most_work = _MOST_WORK
        self._tried: set[tuple[Form, bytes]] = set()

    def best(self) -> _Draft:
        """A step may pay only after a later one, so they are judged as a whole at the end."""
        if not Troubles(self._shop, self._first.outputs).sites():
            return self._first
        self._most_work += self._shop.work
        draft = self._prepared(self._first)
        while repaired := self._repaired(draft):
            draft = repaired
        return self._muted(min(self._first, self._shared(self._pruned(draft)), key=self._score))

    def _penalty(self, draft: _Draft) -> Any:
        return np.max(self._shop.penalties(draft.outputs), axis=0)

    def _score(self, draft: _Draft) -> int:
        return score(self._shop.estimates.cost(draft.outputs), self._penalty(draft))

    def _with(self, draft: _Draft, old: Form, found: Candidate) -> _Draft:
        rule = ", ".join(dict.fromkeys(found.rules))
        return self._after(draft, _Step(rule, old, found.in_place_of(old, self._shop)))

    def _after(self, draft: _Draft, step: _Step) -> _Draft:
        algebra = self._shop.algebra
        self._shop.survey(draft.outputs)
        # As one form, so that what they share is gone through once.
        whole = algebra.replace(algebra.make("outputs", *draft.outputs), {step.old: step.new})
        outputs = algebra.unnested(whole).args
        return draft if outputs == draft.outputs else _Draft(outputs, (*draft.steps, step))

    def _prepared(self, draft: _Draft) -> _Draft:
        done: set[Form] = set()
        while parts := [
            x for x in draft.parts if x.leaves and x.op in _TO_PREPARE and x not in done
        ]:
            # A tangent may become a cotangent's reciprocal, so it goes first.
            for part in sorted(parts, key=lambda x: x.op != "tan"):
                done.add(part)
                if self._has_time() and (found := self._moves.preparation(part, draft.outputs)):
                    draft = self._with(draft, part, found)
                    break
        return draft

    def _has_time(self, extra: int = 0) -> bool:
        return self._shop.work < self._most_work + extra

    def _repaired(self, draft: _Draft) -> _Draft | None:
        """With the first of its troubles mended that can be."""
        shop = self._shop
        shop.computed = set(below(draft.outputs))
        troubles = Troubles(shop, draft.outputs)
        for site in troubles.sites():
            # What a branch leaves of a part is a new problem.
            problem = site, troubles.used[site].tobytes()
            if problem not in self._tried and self._has_time():
                self._tried.add(problem)
                shop.survey(draft.outputs)
                if found := Search(shop, self._moves, troubles, site).best(self._most_work):
                    return self._with(draft, site, found)
        return None

    def _pruned(self, draft: _Draft) -> _Draft:
        """Without the steps that made a part better, but not the outputs."""
        for step in reversed(draft.steps):
            others = [each for each in draft.steps if each is not step]
            if self._has_time(_FINISHING):
                draft = min(reduce(self._after, others, self._first), draft, key=self._score)
        return draft

    def _shared(self, draft: _Draft) -> _Draft:
        """With the powers and logarithms that are left made of steps that are now there anyway."""
        for atom in reversed(draft.parts):
            if atom.op in ("power", "log") and self._has_time(_FINISHING):
                self._shop.computed = set(below(draft.outputs))
                others = [self._with(draft, atom, x) for x in self._moves.other_forms(atom)]
                draft = min([draft, *others], key=self._score)
        return draft

    def _muted(self, draft: _Draft) -> _Draft:
        """With no underflow where it is harmless. Its flag would cost a whole block its floats."""
        for part in reversed(draft.parts):
            if self._has_time(_FINISHING) and (found := self._moves.faint(part)):
                other = self._with(draft, part, found[1])
                is_faint = self._shop.estimates(found[0]).value < _UNDERFLOWING
                old, new = map(self._penalty, (draft, other))
                if (new <= old).all() and not new[is_faint].all():
                    draft = other
        return draft
