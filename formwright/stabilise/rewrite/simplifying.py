"""Cancel what can be cancelled in a form, and write what is left with the steps that it had."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cache

from .estimates import Estimates
from .factoring import Factored, Ring, single
from .forms import RATIONAL, Algebra, Form, below
from .signs import Signs

# A step is used again unless it is doubtful at this much more of the points than its factors.
_TOLERATED = 24


class Simplifier:
    """For one form. ``originals`` gives, for a rule's replacement, the part that it replaced."""

    def __init__(
        self,
        algebra: Algebra,
        estimates: Estimates,
        signs: Signs,
        ring: Ring,
        originals: Mapping[Form, Form],
    ) -> None:
        self._algebra, self._estimates, self._signs = algebra, estimates, signs
        self._originals = originals
        self.ring = ring
        self._steps: list[tuple[Form, Factored]] = []
        self._factor, self._plain = cache(self._nested), cache(self._term_by_term)
        self._halves, self._unit = cache(self.ring.halves), cache(self.ring.unit)

    def __call__(self, form: Form) -> Form:
        factored = self.ring(form)
        steps = [x for x in self.ring.known if x.op in RATIONAL and x is not form and x.leaves]
        self._steps = sorted(
            ((self._originals.get(x, x), self.ring(x)) for x in steps if self.ring(x).powers),
            key=lambda step: (-len(step[1].powers), -len(below([step[0]])), step[0].serial),
        )
        return self._product(factored)

    def _doubt(self, form: Form) -> int:
        return int(self._estimates.penalty(form).sum())

    def _product(self, target: Factored) -> Form:
        parts: list[tuple[Form, int]] = []
        target = self._by_steps(self._balanced(target), parts, 2)
        lone = {key for _, step in self._steps for key in step.powers if len(step.powers) == 1}
        for key in sorted(target.powers.keys() - lone):
            if target.powers.get(key) == 1 and (divided := self._divided_through(key, target)):
                parts.append((divided[0], 1))
                target = divided[1]
        target = self._by_steps(target, parts, 1)
        parts += [(self._factor(key), n) for key, n in target.powers.items()]
        return self._algebra.product(parts, target.coefficient)

    def _by_steps(self, target: Factored, parts: list[tuple[Form, int]], fewest: int) -> Factored:
        """Move into ``parts`` the steps of so many factors that divide it, and give the rest."""
        for step, factored in self._steps:
            if len(factored.powers) >= fewest and factored.powers.keys() <= target.powers.keys():
                if (times := _contains(target, factored)) and self._is_as_good(step, factored):
                    parts.append((step, times))
                    target = target.times(factored, -times)
        return target

    def _is_as_good(self, step: Form, factored: Factored) -> bool:
        plain = self._algebra.product((self._factor(key), n) for key, n in factored.powers.items())
        return self._doubt(step) <= self._doubt(plain) + _TOLERATED

    def _nested(self, key: int) -> Form:
        if isinstance(halves := self._halves(key), Form):
            return halves
        return self._algebra.sum(list(map(self._product, halves)))

    def _divided_through(self, key: int, target: Factored) -> tuple[Form, Factored] | None:
        """``(u + v) / u`` as ``1 + v / u``, and what is then left of the target."""
        halves = self._halves(key)
        if isinstance(halves, Form):
            return None
        powers = halves[0].powers | halves[1].powers
        shared = {k: min(n, -m) for k, n in powers.items() if (m := target.powers.get(k, 0)) < 0}
        if not shared:
            return None
        divisor = Factored(Fraction(1), shared)
        total = self._algebra.sum([self._product(half.times(divisor, -1)) for half in halves])
        return total, target.times(divisor).times(single(key), -1)

    def _balanced(self, target: Factored) -> Factored:
        """Trade powers of an atom for what they equal: ``(1 - sin a) / cos a``, say, for less."""
        for atom in list(self.ring.atoms):
            unit = self._unit(atom)
            if unit is None or not unit.powers.keys() & target.powers.keys():
                continue
            # Only a trade that takes a factor away altogether, or nearly, can be the best.
            counts = {int(-target.powers.get(key, 0) / n) for key, n in unit.powers.items()}
            counts |= {-1, 1} if any(map(self._may_cancel, unit.powers)) else set()
            trades = [
                target.times(unit, times)
                for times in sorted(counts | {0}, key=lambda n: (abs(n), n))
            ]
            trades.sort(key=lambda x: self._weight(x, unit))
            target = next(x for x in trades if self._divides_safely(x, target, unit))
        return target

    def _weight(self, target: Factored, unit: Factored) -> int:
        weight = 0
        for key in unit.powers.keys() & target.powers.keys():
            terms = len(self.ring.polynomials[key])
            weight += abs(target.powers[key]) * (terms + 1) + 10 * self._may_cancel(key)
        return weight

    def _may_cancel(self, key: int) -> bool:
        plain = self._plain(key)
        return plain.op == "sum" and {1, -1} <= set().union(*map(self._signs, plain.args))

    def _term_by_term(self, key: int) -> Form:
        terms = [
            self._algebra.product(
                [(x, int(n)) for x, n in zip(self.ring.atoms, monomial, strict=False) if n],
                Fraction(int(coefficient.p), int(coefficient.q)),
            )
            for monomial, coefficient in self.ring.polynomials[key].terms()
        ]
        return self._algebra.sum(terms)

    def _divides_safely(self, new: Factored, old: Factored, unit: Factored) -> bool:
        """Whether no new divisor can vanish. One side of a relation does only with the other."""

        def is_nonzero(key: int) -> bool:
            return key in self.ring.divisors or 0 not in self._signs(self._plain(key))

        added = [k for k, n in new.powers.items() if n < 0 <= old.powers.get(k, 0)]
        sides = [[k for k, n in unit.powers.items() if n * side > 0] for side in (1, -1)]
        return all(map(is_nonzero, added)) or any(all(map(is_nonzero, side)) for side in sides)


def _contains(target: Factored, part: Factored) -> int:
    """How often the part goes into the target, or with a minus sign its reciprocal."""
    shares = [Fraction(target.powers.get(key, 0), n) for key, n in part.powers.items()]
    return max(int(min(shares)), 0) or min(int(max(shares)), 0)
