"""Where in a kernel's formulas the sample points lose their digits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .estimates import FULL_PENALTY
from .forms import RATIONAL, Form, below
from .samples import COUNT
from .workshop import Workshop

_FEWEST_POINTS = 4
_MAGNIFIED, _FAR = 16, 2.0**24
_BLAMELESS = ("cases", "sin", "cos", "tan", "cot", "sin_ratio")
_GROWING = ("exp", "power", "sinh", "cosh", "expm1_ratio")


class Troubles:
    def __init__(self, shop: Workshop, outputs: Sequence[Form]) -> None:
        self._estimates, self.outputs = shop.estimates, outputs
        self._parents: dict[Form, list[Form]] = {}
        nowhere = np.zeros(COUNT, bool)
        self.used: dict[Form, Any] = dict.fromkeys(outputs, shop.hopeful)
        """The points at which each form is computed."""
        self.spoilt: dict[Form, Any] = {
            form: shop.hopeful & (penalty == FULL_PENALTY)
            for form, penalty in zip(outputs, shop.penalties(outputs), strict=True)
        }
        """Those of them at which an output that it goes into is doubtful."""
        for form in reversed(below(outputs, lambda x: x.operands)):
            for part, reach in zip(form.operands, shop.estimates.reaches(form), strict=True):
                self._parents.setdefault(part, []).append(form)
                for points in (self.used, self.spoilt):
                    points[part] = points.get(part, nowhere) | (points[form] & reach)

    def sites(self) -> list[Form]:
        """The parts to rewrite, in order: rational functions of a step at fault, then that step.

        What is inside a function comes after what is around it, since its error may not matter
        once that is mended.
        """
        depths = dict.fromkeys(self.outputs, 0)
        for form in reversed(below(self.outputs, lambda x: x.operands)):
            depth = depths[form] + (form.op not in (*RATIONAL, "cases"))
            depths |= {part: min(depth, depths.get(part, depth)) for part in form.operands}
        ranked = {
            (is_last_try, depths[site], -count, -site.serial, site)
            for origin in self.spoilt
            if (count := self._blame(origin)) >= _FEWEST_POINTS
            for is_last_try, sites in enumerate([self._widest(origin), [origin]])
            for site in sites
        }
        return list(dict.fromkeys(site for *_, site in sorted(ranked)))

    def _blame(self, form: Form) -> int:
        """At how many spoilt points it magnifies an error, overflows or divides by zero."""
        if not form.args or form.op in _BLAMELESS or self.spoilt[form].sum() < _FEWEST_POINTS:
            return 0
        found = self._estimates(form)
        handed = np.max([self._estimates(part).relative for part in form.args], axis=0)
        is_new = np.isfinite(handed) & ~(found.relative <= _MAGNIFIED * (handed + 1))
        if form.op == "log":  # it could have tamed an overflow
            is_new |= np.isinf(found.value)
        if form.op in _GROWING:  # so far out, any form magnifies the error of the exponent
            size = np.abs(found.value)
            is_new &= np.isinf(size) | ((size > 1 / _FAR) & (size < _FAR))
        count = int((is_new & self.spoilt[form] & (self._estimates.penalty(form) > 0)).sum())
        # The values of a part that is not looked into are made up, so they prove less.
        return count if all(leaf.data.is_Symbol for leaf in form.leaves) else count // 4

    def _widest(self, origin: Form) -> list[Form]:
        def above(form: Form) -> list[Form]:
            parents = self._parents.get(form, ())
            return [x for x in parents if x.op in RATIONAL and not _is_superposition(x)]

        found = below([origin], above)
        return [x for x in found if x in self.outputs or len(above(x)) < len(self._parents[x])]


def _is_superposition(form: Form) -> bool:
    """Whether it adds up terms that have each an input of its own as a factor, as loads do."""
    terms = form.args if form.op == "sum" else ()
    uses = Counter(leaf for term in terms for leaf in term.leaves)
    return sum(any(uses[base] == 1 for base, _ in term.factors) for term in terms) > 1
