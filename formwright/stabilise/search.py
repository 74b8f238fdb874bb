"""Look a few moves ahead for the best form of one part of a formula."""

from __future__ import annotations

from typing import Any

import numpy as np

from .forms import Form, below
from .moves import Candidate, Moves
from .troubles import Troubles
from .workshop import Workshop, score

_WIDTH, _DEPTH, _MOST_WORK = 2, 4, 1500
# Penalties that are not worth another move.
_NEGLIGIBLE = 16


class Search:
    def __init__(self, shop: Workshop, moves: Moves, troubles: Troubles, site: Form) -> None:
        self._shop, self._moves, self._site = shop, moves, site
        self._used, self._spoilt = troubles.used[site], troubles.spoilt[site]
        self._free = set(below(troubles.outputs, lambda x: () if x is site else x.args)) - {site}
        self._scores: dict[Form, int] = {}

    def best(self, most_work: int) -> Candidate | None:
        """A clearly better form, if there is one."""
        shop, best = self._shop, Candidate(self._site)
        limit, before = min(shop.work + _MOST_WORK, most_work), self._penalty(self._site).sum()
        turned = self._moves.in_sines(self._site)
        beam = [turned, best] if turned.rules else [best]
        self._score(best)
        for depth in range(_DEPTH):
            found: list[tuple[int, int, Candidate]] = []
            for start in beam:
                for each in self._moves(start):
                    if self._whole(each) not in self._scores and each.keeps_hazards(
                        start, shop.signs
                    ):
                        found.append((self._score(each), len(found), each))
                    if shop.work > limit:
                        break
            beam = [each for *_, each in sorted(found)[:_WIDTH]]
            if beam and self._score(beam[0]) < self._score(best):
                best = beam[0]
            elif depth:
                break
            if shop.work > limit or self._penalty(self._whole(best)).sum() <= _NEGLIGIBLE:
                break
        new = self._whole(best)
        return best if self._penalty(new).sum() < before - _NEGLIGIBLE else None

    def _whole(self, candidate: Candidate) -> Form:
        return candidate.in_place_of(self._site, self._shop.algebra)

    def _penalty(self, form: Form) -> Any:
        """Where the outputs were sound, only what is worse than before counts."""
        new, old = map(self._shop.estimates.penalty, (form, self._site))
        return np.where(self._spoilt, new, np.maximum(new - old, 0) * self._used)

    def _score(self, candidate: Candidate) -> int:
        form = self._whole(candidate)
        if form not in self._scores:
            # A point takes one branch or the other.
            unpaid = self._shop.estimates.cost([self._site], self._free) * bool(
                candidate.conditions
            )
            cost = self._shop.estimates.cost([form], self._free) - unpaid // 2
            self._scores[form] = score(cost, self._penalty(form))
        return self._scores[form]
