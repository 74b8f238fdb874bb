"""Where in a kernel's formulas the sample points lose their digits."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .estimates import FULL_PENALTY
from .forms import RATIONAL, Form, below
from .samples import COUNT
from .workshop import Workshop

_FEWEST_POINTS = 4
_MAGNIFIED = 16


class Troubles:
    def __init__(self, shop: Workshop, outputs: Sequence[Form]) -> None:
        self._estimates, self.outputs = shop.estimates, outputs
        self._parents: dict[Form, list[Form]] = {}
        nowhere = np.zeros(COUNT, bool)
        self.used: dict[Form, Any] = dict.fromkeys(outputs, ~nowhere)
        """The points at which each form is computed."""
        self.spoilt: dict[Form, Any] = {
            x: shop.estimates.penalty(x) == FULL_PENALTY for x in outputs
        }
        """Those of them at which an output that it goes into is doubtful."""
        for form in reversed(below(outputs, lambda x: x.operands)):
            for part, reach in zip(form.operands, self._reaches(form), strict=True):
                self._parents.setdefault(part, []).append(form)
                for points in (self.used, self.spoilt):
                    points[part] = points.get(part, nowhere) | (points[form] & reach)

    def _reaches(self, form: Form) -> list[Any]:
        if form.op != "cases":
            return [True] * len(form.args)
        left, reaches = np.ones(COUNT, bool), []
        for condition in form.conditions:
            reaches.append(left & (self._estimates(condition).value != 0))
            left = left & ~reaches[-1]
        return [*reaches, left]

    @cached_property
    def origins(self) -> list[Form]:
        """The forms that magnify an error, overflow or divide by zero, the worst first."""
        counts = {form: self._blame(form) for form in self.spoilt if form.args and form.leaves}
        found = [form for form, count in counts.items() if count >= _FEWEST_POINTS]
        return sorted(found, key=lambda form: (-counts[form], form.serial))

    def _blame(self, form: Form) -> int:
        if form.op == "cases" or self.spoilt[form].sum() < _FEWEST_POINTS:
            return 0
        parts = [self._estimates(part) for part in form.args]
        handed = np.max([part.relative for part in parts], axis=0)
        is_new = np.isfinite(handed) & ~(
            self._estimates(form).relative <= _MAGNIFIED * (handed + 1)
        )
        if form.op in ("sqrt", "log", "power", "asin", "acos"):  # outside its domain, all is lost
            is_new &= ~np.isnan(self._estimates(form).value)
        return int((is_new & self.spoilt[form] & (self._estimates.penalty(form) > 0)).sum())

    def sites(self, origin: Form) -> list[Form]:
        """The parts to rewrite for it: the widest rational functions of it, then narrower ones."""

        def above(form: Form) -> list[Form]:
            return [x for x in self._parents.get(form, ()) if x.op in RATIONAL]

        around = below([origin], above)
        widest = [x for x in around if x in self.outputs or len(above(x)) < len(self._parents[x])]
        near = [x for x in around if x in above(origin) or x.op == "sum"]
        return list(dict.fromkeys([*widest[::-1], *near[:2][::-1], origin]))
