"""How each kind of node passes on the dimensions of its parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ..errors import DerivationError
from ..expressions.complex_parts import Argument, WithDimension
from ..expressions.dimensions import Dimension, parse_dimension
from ..expressions.kernels import Call
from ..expressions.loops import Loop, Root, as_series, bound_symbols
from ..expressions.minimum import Minimum
from ..expressions.nodes import Cases, Named, as_cases, walk
from ..expressions.quantities import Input, Option, Quantity
from ..expressions.solved import Solved
from ..expressions.wording import text
from .intake import as_read
from .scaling import Scaling, as_dimension, in_words, is_multiple, rate_of, vanishes

_PURE = Scaling()
_KEEPS_DIMENSION = sp.Abs | sp.Mod | sp.re | sp.im | sp.conjugate | WithDimension
_COMPARES = Relational | sp.atan2 | sp.sign | sp.arg | Argument


class ClashError(DerivationError):
    """A fault that an empirical formula may well have."""


def declared_scaling(each: Input) -> Scaling | None:
    is_quantity = isinstance(each, Quantity)
    return Scaling(rate_of(parse_dimension(each.declared.dimension))) if is_quantity else None


@lru_cache(maxsize=1024)
def _holds(conditions: tuple[sp.Basic, ...]) -> sp.Dummy:
    """Stands for 1 where the last of them is the first to hold, and for 0 elsewhere."""
    return sp.Dummy()


class DimensionFinder:
    """``None`` stands for any dimension: zero and infinity fit everywhere.

    ``sought`` holds a symbol for the rate of each unknown, and that rate once it has been learnt.
    """

    def __init__(
        self, scope: Mapping[Any, Scaling | None], sought: dict[sp.Dummy, sp.Expr]
    ) -> None:
        self.scope, self.sought = scope, sought
        self.known: dict[sp.Basic, Scaling | None] = {}

    def check_as(self, expression: sp.Basic, like: Quantity | None, what: str) -> Dimension | None:
        rate, wanted = self.rate(expression), None if like is None else declared_scaling(like)
        if rate is None:
            return None
        if wanted and not self._agree(rate, wanted.rate):
            raise ClashError(
                f"{what} is declared as {in_words(wanted.rate)}, but its formula is "
                f"{self._words(rate)}"
            )
        rate = rate.xreplace(self.sought)
        if (found := as_dimension(rate)) is None:
            raise ClashError(
                f"dimensions clash: {what} is {self._words(rate)}, which is not constant"
            )
        return None if rate.free_symbols & set(self.sought) else found

    def scaling(self, expression: sp.Basic) -> Scaling | None:
        if expression not in self.known:
            self.known[expression] = self._find(as_cases(expression))
        return self.known[expression]

    def rate(self, expression: sp.Basic) -> sp.Expr | None:
        """For a place where all its logarithms must have cancelled."""
        found = self.scaling(expression)
        if found and not self._agree(found.drift, sp.S.Zero):
            logarithms = [x for x in walk(expression) if isinstance(x, sp.log) and x in self.known]
            first = next(x for x in logarithms if (self.known[x] or _PURE).drift != 0)
            raise ClashError(
                f"dimensions clash: {text(first)} needs a pure number, or other logarithms that "
                f"cancel its dimension, but {text(first.args[0])} is "
                f"{self._words((self.known[first.args[0]] or _PURE).rate)}"
            )
        return None if found is None else found.rate

    def _agree(self, one: sp.Expr, other: sp.Expr) -> bool:
        """Whether they are equal, or can be made so by the choice of an unknown's dimension."""
        gap = (one - other).xreplace(self.sought)
        if vanishes(gap):
            return True
        for symbol in reversed(self.sought):
            if symbol in gap.free_symbols and not vanishes(slope := gap.diff(symbol)):
                learnt = {symbol: -gap.xreplace({symbol: sp.S.Zero}) / slope}
                self.sought.update({x: rate.xreplace(learnt) for x, rate in self.sought.items()})
                return True
        return False

    def _words(self, rate: sp.Expr) -> str:
        return in_words(rate.xreplace(self.sought))

    def _shared(self, parts: Iterable[sp.Basic]) -> sp.Expr | None:
        found = [(part, each.rate) for part in parts if (each := self.scaling(part))]
        for part, rate in found[1:]:
            if not self._agree(rate, found[0][1]):
                raise ClashError(
                    f"dimensions clash: {text(found[0][0])} is {self._words(found[0][1])}, but "
                    f"{text(part)} is {self._words(rate)}"
                )
        return found[0][1] if found else None

    def _alike(self, parts: Sequence[sp.Basic]) -> Scaling | None:
        """For values that are compared, and so must drift together."""
        rate = self._shared(parts)
        drifts = [each.drift for each in map(self.scaling, parts) if each]
        if 0 in parts or not all(self._agree(drift, drifts[0]) for drift in drifts[1:]):
            drifts = [sp.S.Zero for part in parts if self.rate(part) is not None]
        return None if rate is None else Scaling(rate, drifts[0])

    def _need_pure(self, node: sp.Basic, part: sp.Basic, rate: sp.Expr | None) -> None:
        if rate is not None and not self._agree(rate, sp.S.Zero):
            raise ClashError(
                f"dimensions clash: {text(node)} needs a pure number, but {text(part)} is "
                f"{self._words(rate)}"
            )

    def _find(self, node: sp.Basic) -> Scaling | None:
        if isinstance(node, Option) or node in (sp.S.Zero, sp.oo, -sp.oo, sp.nan):
            return None
        if node.is_Symbol:
            return self.scope.get(node if node.is_Dummy else node.name, _PURE)
        if isinstance(node, Named):
            return self.scaling(node.value)
        if isinstance(node, sp.Tuple):
            self._each_by_itself(node)
            return None
        if not node.free_symbols:
            return _PURE
        if isinstance(node, Cases):
            return self._of_cases(node)
        if isinstance(node, sp.Sum):
            return self.scaling(as_series(node))
        if isinstance(node, Loop):
            return self._of_loop(node)
        if isinstance(node, Call):
            return self._of_call(node)
        if isinstance(node, sp.Integral):
            return self.scaling(as_read(node))
        if isinstance(node, sp.Derivative):
            return self.scaling(node.expr / sp.Mul(*node.variables))
        if hasattr(node, "like"):
            self._each_by_itself(node.args)
            return self.scaling(node.like)
        if node.is_Add or node.is_Mul:
            return self._of_arithmetic(node)
        if isinstance(node, sp.Pow | sp.exp):
            return self._of_power(node, *node.as_base_exp())
        return self._of_function(node)

    def _each_by_itself(self, parts: Iterable[sp.Basic]) -> None:
        for part in parts:
            self.rate(part)

    def _of_arithmetic(self, node: sp.Expr) -> Scaling | None:
        parts = {part: each for part in node.args if (each := self.scaling(part))}
        drifts = {part: each.drift for part, each in parts.items() if each.drift != 0}
        if node.is_Add:
            rate = self._shared(node.args)
            return None if rate is None else Scaling(rate, sp.Add(*drifts.values()))
        if any(part not in parts for part in node.args):
            return None
        drift = sp.Add(*(node / part * own for part, own in drifts.items()))
        return Scaling(sp.Add(*(parts[part].rate for part in node.args)), drift)

    def _of_power(self, node: sp.Expr, base: sp.Expr, exponent: sp.Expr) -> Scaling | None:
        below, above = self.scaling(base), self.scaling(exponent) or _PURE
        self._need_pure(node, exponent, above.rate)
        if below is None:
            return None
        rate = exponent * below.rate + (sp.log(base) * above.drift if above.drift != 0 else 0)
        return Scaling(
            rate, exponent * node / base * below.drift if below.drift != 0 else sp.S.Zero
        )

    def _of_function(self, node: sp.Basic) -> Scaling | None:
        if isinstance(node, sp.log):
            inner = self.scaling(node.args[0]) or _PURE
            return Scaling(drift=inner.rate + inner.drift / node.args[0])
        if isinstance(node, sp.Min | sp.Max):
            return self._alike(node.args)
        if isinstance(node, Relational):
            self._alike(node.args)
            return _PURE
        rates = [self.rate(part) for part in node.args]
        if isinstance(node, _KEEPS_DIMENSION):
            return self._alike(node.args)
        if isinstance(node, _COMPARES):
            self._alike(node.args)
        elif isinstance(node, sp.SingularityFunction):
            self._need_pure(node, node.args[2], rates[2])
            rate = self._shared(node.args[:2])
            return None if rate is None else Scaling(node.args[2] * rate)
        elif isinstance(node, sp.DiracDelta):
            return self.scaling(node.args[0] ** -(1 + sum(node.args[1:])))
        elif not isinstance(node, Boolean):
            first = int(isinstance(node, sp.Heaviside))
            for part, rate in zip(node.args[first:], rates[first:], strict=True):
                self._need_pure(node, part, rate)
        return _PURE

    def _of_cases(self, node: Cases) -> Scaling | None:
        conditions, values = zip(*(branch[1:] for branch in node.branches), strict=True)
        self._each_by_itself(conditions)
        # The integral of r**k has a branch for k = -1, whose dimension is the same only there.
        ties = [x.lhs - x.rhs for x in walk(*conditions) if isinstance(x, sp.Eq | sp.Ne)]
        general = next((v for _, when, v in node.branches if when.has(sp.Ne)), values[-1])
        usual = self.scaling(general)
        rate = self._shared(
            value
            for value in values
            if not (usual and (own := self.scaling(value)) and value != general)
            or not any(is_multiple(own.rate - usual.rate, tie) for tie in ties)
        )
        *drifts, last = ((self.scaling(value) or _PURE).drift for value in values)
        drift = last + sp.Add(
            *(_holds(conditions[: n + 1]) * (x - last) for n, x in enumerate(drifts))
        )
        return None if rate is None else Scaling(rate, drift)

    def _of_loop(self, loop: Loop) -> Scaling | None:
        unknowns = {
            unknown: Scaling(self._of_unknown(loop, unknown, symbol, ends))
            for unknown, (symbol, ends) in zip(loop.unknowns, bound_symbols(loop), strict=True)
        }
        inner = DimensionFinder({**self.scope, **unknowns}, self.sought)
        each = len(loop.limits) // len(loop.unknowns)
        for place, limit in enumerate(loop.limits):  # a first guess may be any number
            if limit.free_symbols:
                inner._alike([loop.unknowns[place // each], limit])
        inner._each_by_itself([loop.body])
        if (rate := inner.rate(loop.like)) is None:
            return None
        for unknown in (each for each in loop.unknowns if each in rate.free_symbols):
            if not self._agree(rate, rate.xreplace({unknown: sp.Dummy()})):
                raise ClashError(
                    f"dimensions clash: {text(loop.like)} is {self._words(rate)}, which changes "
                    f"with {unknown.name}"
                )
        return Scaling(rate)

    def _of_unknown(
        self, loop: Loop, unknown: sp.Dummy, symbol: sp.Symbol, ends: Sequence[sp.Expr]
    ) -> sp.Expr:
        """The rate of its ends, or else of its declaration, or else one that is yet to be learnt."""
        # A number says only where a solver is to look, unless a minimum may lie there.
        kinds = loop.ends[2 * loop.unknowns.index(unknown) :] if isinstance(loop, Minimum) else ".."
        is_search = isinstance(loop, Root | Solved)
        pairs = zip(ends, kinds, strict=False)
        told = [end for end, kind in pairs if end.free_symbols or not is_search or kind in "[]"]
        rate = sp.S.Zero if unknown.is_integer else self._shared(told)
        if (
            rate is None
            and not any(map(self.scaling, ends))
            and (declared := declared_scaling(symbol))
        ):
            rate = declared.rate
        own = sp.Dummy(unknown.name)
        return self.sought.setdefault(own, own if rate is None else rate)

    def _of_call(self, call: Call) -> Scaling | None:
        for each in call.kernel.inputs:
            found, wanted = self.rate(call.arguments[each.name]), declared_scaling(each)
            if found is not None and wanted and not self._agree(found, wanted.rate):
                raise DerivationError(
                    f"dimensions clash: {call.kernel.full_name} takes {each} as "
                    f"{in_words(wanted.rate)}, not {self._words(found)}"
                )
        return declared_scaling(call.output)
