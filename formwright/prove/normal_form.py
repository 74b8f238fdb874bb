"""A term as a ratio of polynomials, in generators chosen so that identities come out as zero.

Wherever the term has a value, so has the ratio, and the two are equal.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, reduce
from typing import TypeVar

import sympy as sp
from flint import fmpq, fmpz

from ..expressions import terms as t
from ..expressions.balls import NotRealError, PoleError
from ..expressions.display import rational, to_sympy
from ..expressions.terms import ANY_SIGN, NIL, NONNEGATIVE, NONPOSITIVE, NONZERO, PI, Signs, Term
from ..expressions.translation import Translator
from .budget import Budget, TooLargeError
from .multiples import Multiples
from .ring import Factors, Poly, Ratio, RestartError, Ring
from .spans import Spans

T = TypeVar("T")


class SignNeededError(Exception):
    """The form depends on which of ``signs`` a term has."""

    def __init__(self, term: Term, signs: Signs) -> None:
        super().__init__()
        self.term, self.signs = term, signs


@dataclass(frozen=True)
class Manner:
    """How far to go."""

    integers: frozenset[str] = frozenset()
    is_formal: bool = False
    """Only to see whether a term is zero: never ask for a sign, and write blocks out."""
    may_be_complex: bool = False
    """Take nothing for real but polynomials in the variables."""


@dataclass
class _Choices:
    room: int = 16
    units: dict[tuple[str, Term], list[list[fmpq]]] = field(default_factory=dict)


def in_normal_form(
    work: Callable[[NormalForm], T], spans: Spans, budget: Budget, manner: Manner
) -> T:
    """Do ``work``, again with finer generators whenever those first chosen are too coarse."""
    choices = _Choices()
    while True:
        form = NormalForm(spans, budget, manner, choices)
        try:
            return work(form)
        except RestartError:
            choices.room = form.room
            budget.spend(10)


class NormalForm(Ring):
    def __init__(self, spans: Spans, budget: Budget, manner: Manner, choices: _Choices) -> None:
        super().__init__(spans, budget, choices.room)
        self.manner = manner
        self._multiples = Multiples(self, choices.units)
        self._ratios: dict[Term, Ratio] = {}
        self._first_written: dict[Term, Term] = {}

    def ratio(self, term: Term) -> Ratio:
        if term not in self._ratios:
            self.budget.spend(1 + len(term.args))
            self._ratios[term] = self._convert(term)
        return self._ratios[term]

    def _convert(self, term: Term) -> Ratio:
        op, args, data = term.op, term.args, term.data
        if op == "number":
            return self.whole(data)
        if op in ("add", "mul"):
            return reduce(self.plus if op == "add" else self.times, map(self.ratio, args))
        if op == "power":
            base = self.ratio(args[0])
            if data < 0 and not self.manner.is_formal:
                self._learn_nonzero(base.top)
            return self.raised(base, data)
        if op == "algebraic":
            *lower, lead = data[0]
            x = self.generator(term)
            slot = next(iter(self.slots(x)))
            self.relations[slot] = (
                x ** len(lower) + sum(c * x**n for n, c in enumerate(lower)) / lead
            )
            return self.whole(x)
        if op == "radical":
            return self._root(self.ratio(args[0]), data)
        if op in ("sin", "cos"):
            return self._turn(self.ratio(args[0]))[op == "sin"]
        if op in ("exp", "log"):
            return (self._exp if op == "exp" else self._log)(self.ratio(args[0]))
        if op in ("atan", "asin"):
            return self._arc(op, self.ratio(args[0]))
        if op == "function":
            return self._function(term)
        if op == "raise" and (self.manner.may_be_complex or self.spans(args[0]).signs == {1}):
            return self.ratio(t.elementary("exp", args[1] * t.elementary("log", args[0])))
        if op == "given" and args[0] is not t.FALSE:
            return self.ratio(args[1])
        if op == "infinity":
            raise TooLargeError("it holds an infinity")
        return self.whole(self.generator(term))

    def _learn_nonzero(self, poly: Poly) -> None:
        for part, _ in self.factor(poly)[1]:
            self.learn(part, NONZERO)

    def _product(self, parts: Iterable[Ratio]) -> Ratio:
        return reduce(self.times, parts, self.whole(1))

    def _sum(self, parts: Iterable[Ratio]) -> Ratio:
        return reduce(self.plus, parts, self.whole(0))

    def _by_sign(self, x: Ratio) -> tuple[fmpq, Factors, Factors]:
        """A number, factors turned so that none is negative, and factors of unknown sign."""
        number, factors = self.factor_ratio(x)
        known, unknown = [], []
        for part, count in factors:
            signs = self.signs(part)
            if self.manner.may_be_complex and not all(
                self.generators[slot].op in ("variable", "pi") for slot in self.slots(part)
            ):
                signs = ANY_SIGN
            if signs <= NONNEGATIVE:
                known.append((part, count))
            elif signs <= NONPOSITIVE:
                known.append((-part, count))
                number *= (-1) ** (count % 2)
            else:
                unknown.append((part, count))
        return number, known, unknown

    def _ask(self, part: Poly) -> None:
        if not self.manner.is_formal:
            raise SignNeededError(self.term(part), self.signs(part))

    def _root(self, x: Ratio, degree: int) -> Ratio:
        if x.top.is_zero():
            return x
        number, known, unknown = self._by_sign(x)
        if any(count > 0 and self.signs_of_product(part) == NIL for part, count in known):
            return self.whole(0)
        for part, count in unknown:
            if count != 1 or (degree % 2 and len(unknown) > 1):
                self._ask(part)
        roots = [self._pure_root(self.one * p, fmpq(n, degree)) for p, n in _primes(abs(number))]
        roots += [self._pure_root(part, fmpq(count, degree)) for part, count in known]
        sign = 1 if number > 0 else -1
        if not unknown:
            if sign < 0 and degree % 2 == 0:
                self._require_nonzero(known)
                raise NotRealError("an even root of a negative number")
            return self._product([self.whole(sign), *roots])
        # Where a known factor vanishes, the rest may be negative and have no root.
        self._require_nonzero(known)
        rest = self._product(
            [self.whole(sign), *(self.raised(self.whole(p), n) for p, n in unknown)]
        )
        term = t.radical(self.ratio_term(rest), degree) * self.term(rest.bottom)
        power = self.product(rest.top, self.power(rest.bottom, degree - 1))
        return self._product([Ratio(self.generator(term, degree, power), rest.bottom), *roots])

    def _require_nonzero(self, known: Factors) -> None:
        for part, _ in known:
            factor = self.factor(part)[1][0][0]
            if 0 in self.signs(factor):
                self._ask(factor)

    def _pure_root(self, base: Poly, exponent: fmpq) -> Ratio:
        """A rational power of an irreducible polynomial that is not negative."""
        if exponent.q == 1:
            return self.raised(self.whole(base), int(exponent.p))
        term = self.term(base)
        if term.op == "exp" and not self.manner.may_be_complex:
            return self._exp(self.times(self.ratio(term.args[0]), self.whole(exponent)))
        if pure := self._pure_power(base):
            return self._product(
                self._pure_root(part, exponent * count / pure[0]) for part, count in pure[1]
            )
        whole = exponent.floor()
        unit = self._multiples.unit("radical", term, fmpq(1, exponent.q))
        root = self.generator(t.radical(term, int(unit.q)), int(unit.q), base)
        fraction = self.whole(root ** int(((exponent - whole) / unit).p))
        return self.times(self.raised(self.whole(base), int(whole)), fraction)

    def _pure_power(self, base: Poly) -> tuple[int, Factors] | None:
        """For a radical or a cosine: a degree, and the factors of that power of it."""
        slots = self.slots(base)
        if len(base) != 1 or not slots.keys() & self.relations.keys():
            return None
        (slot,) = slots
        if self.generators[slot].op not in ("radical", "cos"):
            return None
        degree = self.slots(self.relations[slot])[slot]
        number, known, unknown = self._by_sign(self.whole(self.power(base, degree)))
        if unknown or number < 0:
            return None
        return degree, [*((self.one * prime, n) for prime, n in _primes(number)), *known]

    def _log(self, x: Ratio) -> Ratio:
        if x.top.is_zero():
            raise PoleError("log(0)")
        if not self.manner.is_formal:
            self._learn_nonzero(x.top)
        number, known, unknown = self._by_sign(x)
        if unknown and (len(unknown) > 1 or unknown[0][1] % 2 == 0):
            self._ask(unknown[0][0])
        if number < 0 and not unknown:
            raise NotRealError("the logarithm of a negative number")
        parts = [*((self.one * prime, n) for prime, n in _primes(abs(number))), *known]
        sign = 1 if number > 0 else -1
        if len(unknown) == 1 and unknown[0][1] % 2 and not self.manner.may_be_complex:
            parts.append((unknown[0][0] * sign, unknown[0][1]))
            unknown = []
        logs = [self.times(self._pure_log(part), self.whole(count)) for part, count in parts]
        if unknown:
            rest = t.mul(t.number(sign), *(self.term(part) ** count for part, count in unknown))
            logs.append(self.whole(self.generator(t.elementary("log", rest))))
        return self._sum(logs)

    def _pure_log(self, base: Poly) -> Ratio:
        term = self.term(base)
        if term.op == "exp":
            return self.ratio(term.args[0])
        if pure := self._pure_power(base):
            return self._sum(
                self.times(self._pure_log(part), self.whole(fmpq(n, pure[0])))
                for part, n in pure[1]
            )
        return self.whole(self.generator(t.elementary("log", term)))

    def _exp(self, x: Ratio) -> Ratio:
        parts = []
        for key, multiple in self._multiples.split("exp", x):
            if key.op == "log" and (multiple.q == 1 or not self.manner.may_be_complex):
                parts.append(self.ratio(t.raised(key.args[0], t.number(multiple))))
            else:
                unit = self._multiples.unit("exp", key, multiple)
                growth = self.generator(t.elementary("exp", t.number(unit) * key))
                parts.append(self.raised(self.whole(growth), int((multiple / unit).p)))
        return self._product(parts)

    def _turn(self, x: Ratio) -> tuple[Ratio, Ratio]:
        """The cosine and the sine."""
        total = self.whole(1), self.whole(0)
        for key, multiple in self._multiples.split("turn", x):
            (cosine, sine), count = self._unit_turn(key, multiple)
            step = cosine, self.times(sine, self.whole(1 if count > 0 else -1))
            for _ in range(abs(count)):
                (a, b), (c, d) = total, step
                total = (
                    self.plus(self.times(a, c), self.times(self.times(b, d), self.whole(-1))),
                    self.plus(self.times(a, d), self.times(b, c)),
                )
        return total

    def _unit_turn(self, key: Term, multiple: fmpq) -> tuple[tuple[Ratio, Ratio], int]:
        """The cosine and sine of an angle, and how many times it goes into ``multiple * key``."""
        if key is PI and (surds := _in_surds(int(multiple.p % (2 * multiple.q)), int(multiple.q))):
            return (self.ratio(surds[0]), self.ratio(surds[1])), 1
        turns = t.over_pi(key)
        if turns and multiple.q == 1 and self.is_whole(turns):
            parity = self.generator(t.elementary("cos", key), 2, self.one)
            return (self.whole(parity), self.whole(0)), int(multiple.p % 2)
        if key.op in ("atan", "asin") and multiple.q <= 2 and abs(multiple) <= 12:
            (u,) = key.args
            cosine = t.radical(1 - u**2, 2) if key.op == "asin" else t.radical(u**2 + 1, 2) ** -1
            sine = u if key.op == "asin" else u * cosine
            if multiple.q == 2:
                cosine = t.radical((cosine + 1) / 2, 2)
                sine = sine / (cosine * 2)
            return (self.ratio(cosine), self.ratio(sine)), int(multiple.p)
        unit = self._multiples.unit("turn", key, multiple)
        angle = t.number(unit) * key
        s = self.generator(t.elementary("sin", angle))
        c = self.generator(t.elementary("cos", angle), 2, 1 - s * s)
        return (self.whole(c), self.whole(s)), int((multiple / unit).p)

    def _arc(self, op: str, x: Ratio) -> Ratio:
        if x.top.is_zero():
            return x
        sign = 1 if x.top.leading_coefficient() > 0 else -1
        argument = self.ratio_term(Ratio(x.top * sign, x.bottom))
        if argument.ops <= {"number", "radical", "mul", "add", "power"} and t.size(argument) < 12:
            if (turns := getattr(sp, op)(to_sympy(argument)) / sp.pi).is_Rational:
                return self.ratio(PI * t.number(sign * int(turns.p), int(turns.q)))
        return self.whole(self.generator(t.elementary(op, argument)) * sign)

    def _function(self, term: Term) -> Ratio:
        function, ratios = term.data, [self.ratio(each) for each in term.args]
        arguments = [self.ratio_term(each) for each in ratios]
        if t.is_floor(term) and self.is_whole(arguments[0]):
            return ratios[0]
        if function.name == "gamma" and arguments[0].op == "add":
            shift, rest = arguments[0].args[0], t.add(*arguments[0].args[1:])
            if shift.op == "number" and 1 <= shift.data <= 20:
                if self.spans(rest + shift - 1).signs == {1}:
                    return self.ratio((rest + shift - 1) * t.apply(function, [rest + shift - 1]))
        same = t.apply(function, arguments)
        if same.op != "function" or same.data is not function:
            return self.ratio(same)
        if self.manner.is_formal and (definition := function.definition(arguments)):
            return self.ratio(definition)
        # Intervals are tighter on the arguments as they were first written.
        return self.whole(self.generator(self._first_written.setdefault(same, term)))

    def is_whole(self, term: Term) -> bool:
        if term.op in ("add", "mul") or (term.op == "power" and term.data >= 0):
            return all(map(self.is_whole, term.args))
        if term.op == "number":
            return bool(term.data.q == 1)
        return term.op == "variable" and term.data in self.manner.integers


def _primes(number: fmpq) -> list[tuple[int, int]]:
    """Small prime factors with their exponents, and whatever large factor they leave."""

    def of(whole: fmpz) -> list[tuple[int, int]]:
        if whole.bit_length() > 400:
            return [(int(whole), 1)]
        found = whole.factor() if whole.bit_length() < 64 else whole.factor_smooth(12)
        return sorted((int(prime), int(count)) for prime, count in found)

    return [*of(number.p), *((prime, -count) for prime, count in of(number.q))]


@cache
def _in_surds(top: int, bottom: int) -> tuple[Term, Term] | None:
    if math.lcm(bottom, 24) != 24 and math.lcm(bottom, 10) != 10:
        return None
    angle = sp.pi * rational(fmpq(top, bottom))
    found = Translator()(sp.cos(angle)), Translator()(sp.sin(angle))
    return None if any(each.ops & {"sin", "cos"} for each in found) else found
