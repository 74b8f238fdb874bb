"""Every rule of the rewriter is proved: its two sides are equal, and have one domain."""

from dataclasses import replace

import pytest
import sympy as sp

from claiming import proof_alone
from formwright import Module
from formwright.blocks import expm1_ratio
from formwright.expressions.nodes import Block, Cases, Named, rebuild, walk
from formwright.stabilise.rewrite import rules
from formwright.stabilise.rewrite.quotients import even_tail, faint_exp, log_ratio, sin_ratio
from formwright.stabilise.rewrite.rules import Rule, a, b


def rules_in(table):
    if isinstance(table, Rule):
        yield table
    elif isinstance(table, tuple | dict):
        for each in table.values() if isinstance(table, dict) else table:
            yield from rules_in(each)


RULES = list(dict.fromkeys(rules_in(vars(rules))))
EVERYWHERE_DEFINED = (
    sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asinh, sp.Abs,
    expm1_ratio, sin_ratio, faint_exp,
)  # fmt: skip


def opened(node):
    """The prover lets a thin set with no value pass, so a block's 0/0 point is filled in."""
    if isinstance(node, Named):
        return node.value
    if isinstance(node, faint_exp):
        return node.definition()
    if not isinstance(node, Block):
        return node
    is_special = sp.Eq(node.args[0], int(isinstance(node, log_ratio)), evaluate=False)
    there = 1 / sp.factorial(node.args[1]) if isinstance(node, even_tail) else 1
    return Cases.of([("", is_special, there), ("", True, node.definition())])


def domain(*expressions):
    """What must hold for each step to have a value, which code can compute."""
    for node in walk(*expressions):
        x = node.args[0] if node.args else None
        if isinstance(node, sp.log | log_ratio) or (node.is_Pow and not node.exp.is_Rational):
            yield x > 0
        elif node.is_Pow and not node.exp.is_Integer:
            yield x > 0 if node.exp < 0 else x >= 0
        elif node.is_Pow and node.exp < 0:
            yield sp.Ne(x, 0, evaluate=False)
        elif isinstance(node, sp.tan | sp.cot):
            yield sp.Ne((sp.cos if isinstance(node, sp.tan) else sp.sin)(x), 0, evaluate=False)
        elif isinstance(node, sp.asin | sp.acos):
            yield from (x >= -1, x <= 1)
        elif isinstance(node, sp.atanh):
            yield from (x > -1, x < 1)
        elif isinstance(node, even_tail):
            yield from (x >= -4, x <= 4)
        elif isinstance(node, sp.Function):
            assert isinstance(node, EVERYWHERE_DEFINED), node


def follows(conclusion, premises):
    if conclusion is sp.true or conclusion in premises:
        return True
    given = [rebuild(each, opened) for each in premises if each is not sp.true]
    claim = rebuild(conclusion, opened)
    claim = sp.Implies(sp.And(*given, evaluate=False), claim, evaluate=False) if given else claim
    module = Module("m", "A test.")
    module.claim("A rule.", claim)
    found = proof_alone(module.claims[0])
    return found.is_proved and not found.missing


def equalities(rule):
    left, right = rule.pattern, rule.replacement
    if rule.beside != sp.atan(b):
        return [sp.Eq(left, right, evaluate=False)]
    # The prover has no addition theorem for atan. For each b, 1 + a b > 0 is an interval about b,
    # so it is enough that the two sides meet at a = b and have one slope.
    assert [rebuild(x.rhs - x.lhs, opened) for x in rule.given] in ([1 + a * b], [])
    gap = rebuild(left - right, opened)
    return [sp.Eq(each, 0, evaluate=False) for each in (gap.subs(a, b), gap.diff(a))]


def is_proved(rule):
    given = [*rule.given, *(domain(rule.beside) if rule.beside is not None else ())]
    old, new = list(domain(rule.pattern)), list(domain(rule.replacement))
    return (
        all(follows(each, given + old) for each in (*equalities(rule), *new))
        and all(follows(each, given + new) for each in old)
        # A branch must be able to test the conditions, each in the light of those before it.
        and all(
            follows(need, [*rule.given[:place], *old])
            for place, each in enumerate(rule.given)
            for need in domain(each)
        )
    )


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: f"{rule.name}: {rule.pattern}")
def test_a_rule_is_proved(rule):
    assert is_proved(rule)


def test_no_table_is_missed():
    assert len(RULES) > 90
    assert {rules.CONJUGATES[3], rules.EXPANSIONS[2][0], rules.FAINT} <= set(RULES)


def _find(pattern, table):
    return next(rule for rule in rules_in(table) if rule.pattern == pattern)


_SINE = _find(sp.sin(a), rules.EXPANSIONS[1])
_ARC = _find(sp.atan(a), rules.DIFFERENCES)
WRONG = {
    "a sign": replace(rules.VERSINE, replacement=1 + 2 * sp.sin(a / 2) ** 2),
    "a tiny term": replace(rules.LOGARITHM, replacement=rules.LOGARITHM.replacement + a / 10**30),
    "the order of a tail": replace(_SINE, replacement=a - a**3 * even_tail(-(a**2), 5)),
    "a tail beyond its reach": replace(_SINE, given=(sp.Abs(a) <= 3,)),
    "a conjugate whose divisor may vanish": replace(rules.CONJUGATES[2], given=(a >= 0, b >= 0)),
    "a point lost": Rule("", sp.tan(a), 1 / sp.cot(a)),
    "a point gained": Rule("", sp.cot(a) * sp.sin(a), sp.cos(a)),
    "a region gained": Rule("", sp.log(a), sp.log(a**2) / 2),
    "a region lost": Rule("", sp.log(a**2), 2 * sp.log(a)),
    "an arc tangent past its jump": replace(_ARC, given=()),
    "an arc tangent's slope": replace(_ARC, replacement=sp.atan(b) + sp.atan(a - b)),
}


@pytest.mark.parametrize("fault", WRONG)
def test_a_wrong_rule_is_not_proved(fault):
    assert not is_proved(WRONG[fault])
