"""Change a formula's form where that keeps digits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp

from ..expressions.quantities import Input
from .forms import Form, below
from .moves import Candidate, Moves
from .search import Search
from .troubles import Troubles
from .workshop import Workshop, score

# Limits on work are counted, not timed, so that every machine stops at the same place.
_MOST_WORK = 6000


@dataclass(frozen=True)
class Change:
    rule: str
    before: sp.Expr
    after: sp.Expr


@dataclass(frozen=True)
class Rewritten:
    expressions: tuple[sp.Expr, ...]
    changes: tuple[Change, ...]


def rewrite(expressions: Sequence[sp.Expr], inputs: Sequence[Input]) -> Rewritten:
    """Equal expressions that leave the guard fewer doubtful points, where that saves time."""
    with np.errstate(all="ignore"):
        shop = Workshop(inputs)
        first = _Draft(tuple(map(shop.exchange.read, expressions)))
        best = _Reviser(shop).best(first)
    write = shop.exchange.write
    forms = zip(expressions, first.outputs, best.outputs, strict=True)
    return Rewritten(
        tuple(written if new is old else write(new) for written, old, new in forms),
        tuple(Change(rule, write(old), write(new)) for rule, old, new in best.steps),
    )


@dataclass(frozen=True)
class _Draft:
    outputs: tuple[Form, ...]
    steps: tuple[tuple[str, Form, Form], ...] = ()
    """How it came about: a rule, a part, and what took that part's place."""


class _Reviser:
    def __init__(self, shop: Workshop) -> None:
        self._shop, self._moves = shop, Moves(shop)

    def best(self, first: _Draft) -> _Draft:
        """A step may pay only after a later one, so the choice among the drafts comes last."""
        if not Troubles(self._shop, first.outputs).origins:
            return first
        drafts = [first, *self._repairs(self._turned(first))]
        best = min(drafts, key=self._score)
        return first if best is first else self._shared(best)

    def _score(self, draft: _Draft) -> int:
        estimates = self._shop.estimates
        penalty = np.max([estimates.penalty(form) for form in draft.outputs], axis=0)
        return score(estimates.cost(draft.outputs), penalty)

    def _with(self, draft: _Draft, old: Form, found: Candidate) -> _Draft:
        algebra = self._shop.algebra
        new = found.in_place_of(old, algebra)
        outputs = (algebra.unnested(algebra.replace(x, {old: new})) for x in draft.outputs)
        step = ", ".join(dict.fromkeys(found.rules)), old, new
        return _Draft(tuple(outputs), (*draft.steps, step))

    def _turned(self, draft: _Draft) -> _Draft:
        """With tangents of 45 degrees and half an angle in that angle's sine and cosine."""
        done: set[Form] = set()
        while atoms := [x for x in _parts(draft) if x.op in ("tan", "cot") and x not in done]:
            done.add(atom := min(atoms, key=lambda x: x.op == "cot"))
            if found := self._moves.quarter_turn(atom, draft.outputs):
                draft = self._with(draft, atom, found)
        return draft

    def _repairs(self, draft: _Draft) -> Iterator[_Draft]:
        """Ever further drafts, each with the worst trouble of the last one mended."""
        tried: set[Form] = set()
        yield draft
        while repaired := self._repair(draft, tried):
            yield (draft := repaired)

    def _repair(self, draft: _Draft, tried: set[Form]) -> _Draft | None:
        shop = self._shop
        shop.computed = set(below(draft.outputs))
        troubles = Troubles(shop, draft.outputs)
        for origin in troubles.origins:
            for site in troubles.sites(origin):
                if site not in tried and shop.work < _MOST_WORK:
                    tried.add(site)
                    if found := Search(shop, self._moves, troubles, site).best(_MOST_WORK):
                        return self._with(draft, site, found)
        return None

    def _shared(self, draft: _Draft) -> _Draft:
        """With the powers and logarithms that are left made of steps that are now there anyway."""
        for atom in reversed(_parts(draft)):
            if atom.op in ("power", "log") and self._shop.work < 2 * _MOST_WORK:
                self._shop.computed = set(below(draft.outputs))
                others = [self._with(draft, atom, x) for x in self._moves.other_forms(atom)]
                draft = min([draft, *others], key=self._score)
        return draft


def _parts(draft: _Draft) -> list[Form]:
    return below(draft.outputs, lambda form: form.operands)
