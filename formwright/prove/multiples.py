"""Write the arguments of exponentials and of sines as whole multiples of a few basic ones."""

from __future__ import annotations

from flint import fmpq, fmpq_mat

from ..expressions.terms import Term
from .ring import Ratio, RestartError, Ring

# Beyond these, an argument gets a generator of its own: sin(1000 x) is no polynomial to write out.
_MOST_MULTIPLE = {"turn": 24, "exp": 200, "radical": 10_000}


class Multiples:
    def __init__(self, ring: Ring, units: dict[tuple[str, Term], list[list[fmpq]]]) -> None:
        self._ring, self._units = ring, units
        self._keys: dict[str, dict[Term, Ratio]] = {"exp": {}, "turn": {}}

    def unit(self, kind: str, key: Term, multiple: fmpq) -> fmpq:
        """A multiple of ``key`` that goes into this one, and into as many others as it can."""
        families = self._units.setdefault((kind, key), [])
        for family in families:
            old, largest = (
                family[0],
                fmpq(1) if kind == "radical" else max(family[1], abs(multiple)),
            )
            unit = old.gcd(multiple)
            if largest / unit <= _MOST_MULTIPLE[kind]:
                family[:] = unit, largest
                if unit != old:
                    raise RestartError
                return unit
        families.append([abs(multiple)] * 2)
        return abs(multiple)

    def split(self, kind: str, x: Ratio) -> list[tuple[Term, fmpq]]:
        """``x`` as a sum of rational multiples of keys, which are shared as far as they can be."""
        ring, keys = self._ring, self._keys[kind]
        quotient, rest = divmod(x.top, x.bottom)
        parts = [(ring.whole(quotient.context().term(1, at)), c) for at, c in quotient.terms()]
        if not rest.is_zero():
            lead = rest.leading_coefficient()
            parts.append((ring.lowest_terms(rest / lead, x.bottom), lead))
            # A power of a base is to cancel against the base, so its logarithm is a key.
            for slot in ring.slots(rest):
                if ring.generators[slot].op in ("log", "pi"):
                    keys.setdefault(ring.generators[slot], ring.whole(ring.gen(slot)))
        found: dict[Term, fmpq] = {}
        for part, coefficient in parts:
            for key, share in self._in_keys(part, keys):
                found[key] = found.get(key, fmpq()) + share * coefficient
        return [(key, multiple) for key, multiple in found.items() if multiple]

    def _in_keys(self, x: Ratio, keys: dict[Term, Ratio]) -> list[tuple[Term, fmpq]]:
        ring = self._ring
        term = ring.ratio_term(x)
        ratios = [*keys.values(), x]
        if term not in keys and not all(each.bottom.is_one() for each in ratios):
            common = ring.one
            for each in ratios:
                ring.budget.afford(len(common) * len(each.bottom) // 20)
                common *= each.bottom / common.gcd(each.bottom)
            columns = [ring.product(each.top, common / each.bottom).to_dict() for each in ratios]
            rows = list(dict.fromkeys(monomial for column in columns for monomial in column))
            ring.budget.afford(len(rows) * len(columns))
            matrix, rank = fmpq_mat([[c.get(row, 0) for c in columns] for row in rows]).rref()
            leads = [next(j for j in range(len(ratios)) if matrix[i, j]) for i in range(rank)]
            if len(keys) not in leads:
                return [(list(keys)[j], matrix[i, len(keys)]) for i, j in enumerate(leads)]
        keys[term] = x
        return [(term, fmpq(1))]
