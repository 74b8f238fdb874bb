"""Seeded mutations of true claims. Plain mpmath says which are false, and none of those passes."""

import itertools
import random
import re

import mpmath
import pytest
import sympy as sp

from claiming import claim_of, lines_of, proof_alone
from formwright import FormwrightError
from formwright.prove.claims import decide
from formwright.prove.sampling import declared_range

OURS = r"root|Sum|Integral|Derivative|diff|named|_ratio|ka\(|sq\(|Matrix|integrate|limit|Contains|cbrt|1/x\)"
PLAIN = [line for line in lines_of("true.txt") if not re.search(OURS, line)]
SWAPS = [
    (r"<=", "<"), (r">=", ">"), (r"\+", "-"), (r"\bsin\b", "sinh"), (r"\bcos\b", "sin"),
    (r"\bMax\b", "Min"), (r"\bAbs\b", ""), (r"\(0, ", "(-R(1, 1000), "), (r"\b[pa]\b", "x"),
    (r"(?<![*\w])(\d+)\b", r"(\1 + R(1, 10**9))"), (r"(?<![*\w])(\d+)\b", r"(\1 - R(1, 10**9))"),
    (r"(?<![*\w])(\d+)\b", r"(\1 + 1)"), (r"\b([xy])\b(?!:)", r"(\1 * R(1001, 1000))"),
]  # fmt: skip


def mutations(line, generator):
    found = [
        line[: match.start()] + match.expand(new) + line[match.end() :]
        for pattern, new in SWAPS
        for match in re.finditer(pattern, line)
    ]
    return generator.sample(found, min(3, len(found)))


def grid(symbol, over):
    """Values that floats hold exactly, so that only the functions round."""
    low, high = over.get(symbol, declared_range(symbol))
    values = {sp.Rational(n, 8) for n in range(-17, 18, 1 if symbol in over else 3)} | {0, 1, 5, -5}
    bounds = [] if symbol in over else getattr(symbol, "bounds", [])
    return [
        mpmath.mpf(float(v))
        for v in map(sp.S, sorted(values))
        if low <= v <= high and all(b.holds_for(v).doit() for b in bounds)
        if (v.is_integer or not symbol.is_integer) and (v > 0 or not symbol.is_positive)
    ]


def is_plainly_false(claim):
    (condition,) = claim.conditions
    if not condition.is_Relational or condition.has(sp.zoo, sp.nan):
        return False
    symbols = sorted(condition.free_symbols, key=str)
    sides = sp.lambdify(symbols, list(condition.args), "mpmath", dummify=True)
    with mpmath.workdps(60):
        for point in itertools.islice(
            itertools.product(*(grid(s, claim.over) for s in symbols)), 600
        ):
            try:
                left, right = map(mpmath.mpmathify, sides(*point))
            except (ZeroDivisionError, ValueError):
                continue
            gap = left - right
            if isinstance(gap, mpmath.mpf) and 1e-40 < abs(gap) < 1e15:
                if not condition.func(int(mpmath.sign(gap)), 0):
                    return True
    return False


@pytest.mark.parametrize("part", range(6))
def test_no_false_mutation_is_proved_or_checked(part, tmp_path):
    generator, caught = random.Random(part), 0
    for line in [each for true in PLAIN[part::6] for each in mutations(true, generator)]:
        try:
            claim = claim_of(line, tmp_path)
        except FormwrightError:
            continue  # the mutation is no claim at all
        if not is_plainly_false(claim):
            continue
        caught += 1
        for exact in (True, False):
            with pytest.raises(FormwrightError, match=r"is false|SymPy has taken"):
                decide(claim_of(line, tmp_path, exact))
        assert not proof_alone(claim).is_proved, line
    assert caught >= 15
