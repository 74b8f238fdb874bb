"""Look a few moves ahead for the best form of one part of a formula."""

from __future__ import annotations

from typing import Any

import numpy as np

from .estimates import FULL_PENALTY
from .forms import Form, below
from .moves import Candidate, Moves
from .samples import COUNT
from .troubles import Troubles
from .workshop import REWORKING, Workshop, score

_WIDTH, _DEPTH, _MOST_WORK = 2, 4, 1500
# The work that each unit of penalty deserves.
_EFFORT = 4
# In additions, the most that mending a part is worth. So its last few points get no costly form.
_DEAREST = 150
# Penalties that are not worth another move.
_NEGLIGIBLE = 16
# The least share of its penalty that a new form must shed.
_LEAST_GAIN = 0.2
# Once all but one part in so many is mended, a cheaper form is worth only a little more work.
_MOSTLY, _POLISHING = 8, 400


class Search:
    def __init__(self, shop: Workshop, moves: Moves, troubles: Troubles, site: Form) -> None:
        self._shop, self._moves, self._site = shop, moves, site
        self._used, self._spoilt = troubles.used[site], troubles.spoilt[site]
        self._free = set(below(troubles.outputs, lambda x: () if x is site else x.args)) - {site}
        self._scores: dict[Form, int] = {}
        self._before = int(self._penalty(site).sum())
        self._reworking = min(REWORKING, _DEAREST * COUNT * FULL_PENALTY // (self._before + 1))

    def best(self, most_work: int) -> Candidate | None:
        """A clearly better form, if there is one."""
        shop, best = self._shop, Candidate(self._site)
        before = self._before
        limit = min(shop.work + min(_MOST_WORK, _EFFORT * before), most_work)
        beam = [*self._moves.openings(self._site), best]
        self._score(best)
        for depth in range(_DEPTH):
            found: list[tuple[int, int, Candidate]] = []
            for start in beam:
                for each in self._moves(start):
                    if self._whole(each) not in self._scores and each.keeps_hazards(
                        start, shop.signs
                    ):
                        found.append((self._score(each), len(found), each))
                        if self._penalty(self._whole(each)).sum() * _MOSTLY <= before:
                            limit = min(limit, shop.work + _POLISHING)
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
        left = self._penalty(new)
        gain, hopeless = before - left.sum(), left[shop.estimates.underflows(new)].sum()
        return best if gain > max(_NEGLIGIBLE, (before - hopeless) * _LEAST_GAIN) else None

    def _whole(self, candidate: Candidate) -> Form:
        return candidate.in_place_of(self._site, self._shop)

    def _penalty(self, form: Form) -> Any:
        """Where the outputs were sound, only what is worse than before counts."""
        new, old = map(self._shop.estimates.penalty, (form, self._site))
        return np.where(self._spoilt, new, np.maximum(new - old, 0) * self._used)

    def _score(self, candidate: Candidate) -> int:
        form = self._whole(candidate)
        if form not in self._scores:
            cost = self._shop.estimates.cost([form], self._free)
            self._scores[form] = score(cost, self._penalty(form), self._reworking)
        return self._scores[form]
