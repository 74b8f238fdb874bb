"""A kernel that calls another is held to that kernel's domain."""

import math

import pytest

from formwright.errors import FormwrightError

INNER = """
demo = Module("demo", "A test.")
u = Quantity("u", "a fraction", at_least=0, below=1, typical="0.5")
terms = Quantity("terms", "a count", at_least=1, integer=True)
edge = Choice("edge", "a support", ["pinned", "clamped"])
r = Quantity("r", "a result")
value = terms * u**2 * edge.select({"pinned": 1, "clamped": 2})
inner = demo.kernel("inner", "A test.", [u, terms, edge], {r: value}, defaults={terms: 1, edge: "pinned"})
x = Quantity("x", "any number", typical="0.25")
"""


def outer(expression, inputs="x"):
    return f"{INNER}demo.kernel('outer', 'A test.', [{inputs}], {{r: {expression}}})\n"


@pytest.mark.parametrize(
    ("argument", "good", "bad", "shown"),
    [("x", 0.5, 1.0, "1.0"), ("x", 0.5, -0.5, "-0.5"), ("2 * x", 0.25, 0.75, "1.5")],
)
def test_a_value_outside_the_range_is_refused(build, argument, good, bad, shown):
    package = build(outer(f"inner({argument})"))
    allowed = "but it must be at least 0 and less than 1 where it is passed to demo.inner"
    for function in (package.demo.outer, package.mp.demo.outer):
        assert function(good) == 0.25
        with pytest.raises(package.DomainError, match=f"u = {shown}, {allowed}"):
            function(bad)
    with pytest.raises(package.DomainError, match=f"u = {shown} at index 1, {allowed}"):
        package.demo.outer([good, bad])


def test_an_open_end_does_not_admit_the_callers_closed_one(build):
    package = build(outer("inner(u)", "u.but(at_most=1)"))
    with pytest.raises(package.DomainError, match="less than 1"):
        package.demo.outer(1)


def test_the_check_stays_inside_the_guard_of_the_call(build):
    package = build(outer("Piecewise((inner(x), x < 1), (x, True))"))
    assert package.demo.outer([0.5, 3]).tolist() == [0.25, 3]
    assert package.demo.outer(3) == package.mp.demo.outer(3) == 3
    with pytest.raises(package.DomainError, match="index 2"):
        package.demo.outer([0.5, 3, -1])


def test_a_narrower_range_costs_no_check(build):
    package = build(outer("inner(u, terms, edge)", "u.but(at_most=S.Half), terms, edge"))
    assert package.demo.outer(0.5, 3, "clamped") == 1.5
    with open(package.demo.__file__, encoding="utf-8") as file:
        assert "where it is passed" not in file.read()


@pytest.mark.parametrize(
    ("expression", "inputs", "message"),
    [
        ("x * inner(2)", "x", "u to be at least 0 and less than 1"),
        ("inner(u, 1 + u)", "u", "terms to be a whole number"),
        (
            "inner(u, 1, edge)",
            "u, Choice('edge', 'a support', ['pinned', 'free'])",
            "edge to be one of 'pinned', 'clamped'",
        ),
    ],
)
def test_what_may_not_fit_is_refused_at_the_users_line(build, expression, inputs, message):
    with pytest.raises(FormwrightError, match=rf"demo\.py:10: .*demo\.inner needs {message}"):
        build(outer(expression, inputs))


NESTED = """
from sympy import *
from formwright import *
m, n = Module("drains", "Barron."), Quantity("n", "spacing ratio", above=1, typical=20)
U = Quantity("U", "degree", above=0, below=1, typical=0.9)
factor = m.kernel("factor", "F.", [n], {Quantity("F", "factor"): log(n) - 0.75})
degree = m.kernel("degree", "U.", [n], {U: 1 - exp(-8 / factor(n))})
m.kernel("spacing", "n.", [U], {n: root(Eq(degree(n), U), n, between=(3, oo))})
"""


def test_a_root_over_a_kernel_that_calls_another(package_of):
    right = math.exp(0.75 - 8 / math.log(0.1))
    assert package_of(NESTED).drains.spacing(0.9) == pytest.approx(right, rel=1e-13)
