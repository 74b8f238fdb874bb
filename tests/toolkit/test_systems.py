"""Systems of equations, and roots in ranges that are open."""

import itertools
import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Abs, Eq, Interval, Matrix, cosh, exp, log, oo, sinh, sqrt

import formwright
from formwright import FormwrightError, lambdify, root
from formwright.calc.working import follow
from formwright.catalogue import open_library
from solver_paths import check, check_refused, solved_by_mpmath

a, b, c, x, y, z = sp.symbols("a b c x y z", real=True)
flows = sp.symbols("q1:7", real=True)


def system(arguments, *problem, **options):
    return lambdify(arguments, list(root(*problem, **options)))


def test_a_symmetric_load_gives_no_sway_at_all():
    ties = sum((sqrt((1 + way * x) ** 2 + (1 + y) ** 2) - sqrt(2)) ** 2 for way in (1, -1))
    energy = ties / sqrt(8) - a * x - b * y
    slopes = [energy.diff(x), energy.diff(y)]
    node, plain = (
        system([a, b], slopes, [x, y], [(-1, 1), (0, 3)]),
        sp.lambdify([a, b, x, y], slopes, "mpmath"),
    )
    for load in (0.05, 1e-12, 0):
        sway, drop = solved_by_mpmath(lambda *at, load=load: plain(load, 0.2, *at), (0.1, 0.2))
        check(node, (load, 0.2), (sway if load else 0, drop))


def test_a_catenary_at_any_scale():
    rise = x * (cosh((a - y) / x) - cosh(y / x)) - b
    length = x * (sinh((a - y) / x) + sinh(y / x)) - c
    cable = system([a, b, c], [rise, length], [x, y], [(0, oo), (-oo, oo)])
    plain = sp.lambdify(
        [x, y], [each.subs({a: 100, b: 10, c: 110}) for each in (rise, length)], "mpmath"
    )
    expected = np.array(solved_by_mpmath(plain, (67, 44)))
    for scale in (1, 2.0**-14, 2.0**7):
        check(cable, (100 * scale, 10 * scale, 110 * scale), expected * scale)


def test_three_reservoirs_with_a_still_pipe():
    q = flows[:3]
    losses = [level - z - 8 * x * Abs(x) ** 0.5 for level, x in zip((a, b, c), q, strict=True)]
    junction = system([a, b, c], [*losses, sum(q)], [*q, z], [(-oo, oo)] * 4)
    check(junction, (100, 36, -28), (4, 0, -4, 36))


@pytest.mark.parametrize(
    ("equations", "box", "at", "expected"),
    [
        ([10**20 * (x * y - a), (x - 10**12 * y) / 10**15], [(0, oo)] * 2, 4, (2e6, 2e-6)),
        ([x**3 - a, y**3 + x], [(-3, 3)] * 2, 8, (2, -(2 ** (1 / 3)))),  # singular in the middle
        (
            [x - a + ((5 - y) * y - 2) * y, x - 29 + ((y + 1) * y - 14) * y],
            [(-oo, oo)] * 2,
            13,
            (5, 4),
        ),
        ([exp(x) - y, x + y - a], [(0, 1), (0, 9)], 1, (0, 1)),  # on a side
        ([x + y - 2, x + (1 + a) * y - 2 - 3 * a], [(-9, 9)] * 2, 1e-9, (-1, 3)),
        ([x - sp.sin(a) / a, y - 2 * x], [(0, 3)] * 2, 0, (1, 2)),
    ],
)
def test_hard_systems(equations, box, at, expected):
    check(system([a], equations, [x, y], box), [at], expected)


def test_six_unknowns_are_guarded():
    """The equations are so nearly dependent that floats alone would lose nine digits."""
    equations = [q - p - 1 for p, q in itertools.pairwise(flows)]
    equations.append((1 + a) * flows[5] - flows[0] - 5 - 6 * a)
    check(system([a], equations, flows, [(0, 9)] * 6), [1e-9], range(1, 7))


@pytest.mark.parametrize(
    ("equations", "box"),
    [
        ([x - a, y - x], [(0, 1)] * 2),
        ([x + y - a, 2 * x + 2 * y - 2 * a], [(0, 2)] * 2),
        ([1 / (x - a), y - x], [(0, 5)] * 2),
        ([x - a, y - x], [Interval.Ropen(0, 2), (0, 5)]),
    ],
    ids=["outside", "dependent", "pole", "left out"],
)
def test_what_is_no_solution_is_refused(equations, box):
    check_refused(system([a], equations, [x, y], box), [2], "found no point in its box")


def test_the_forms_that_a_system_may_take():
    left, right = Matrix([x**2 + y**2, x * y]), Matrix([5, 2])
    for found in [
        root(Eq(left, right), Matrix([x, y]), [sp.S.Reals] * 2, start=(3, 0.5)),
        root(left - right, (x, y), {y: (0, 1.5), x: Interval(0, 9)}),
        root((Eq(left[0], 5), left[1] - 2), [x, y], [(0, 9)] * 2, {x: 9, y: 0}),
    ]:
        assert [float(each.evalf(20)) for each in found] == [2, 1]


def test_a_system_differentiates():
    found = root([x**2 - a, y - x * a, z * y - 1], [x, y, z], [(0, oo)] * 3)
    slopes = [*(each.diff(a) for each in found), found[2].diff(a, 2)]
    check(lambdify([a], slopes), [4], (1 / 4, 3, -3 / 64, 15 / 512))


@pytest.mark.parametrize(
    ("equation", "ends", "at", "expected"),
    [
        (x**3 - a, (0, oo), 1e27, 1e9),
        (x**3 - a, (0, oo), 1e-27, 1e-9),
        (x**3 + x - a, (0, oo), 0, 0),
        (x * (x - a), (0, oo), 7, 7),
        (x * (x - a), Interval.open(0, 1), 1e-30, 1e-30),
        (exp(x) - a, (-oo, 0), 1e-200, -200 * math.log(10)),
        (exp(x) - a, (-oo, oo), 1e200, 200 * math.log(10)),
        (log(x - 5) - a, (-oo, oo), -20, 5 + math.exp(-20)),  # beside a gap
        (x * sp.tan(x) - a, Interval.open(0, sp.pi / 2), 1e20, math.pi / 2),
    ],
)
def test_open_ranges(equation, ends, at, expected):
    check(lambdify([a], [root(equation, x, ends)]), [at], [expected])


def test_two_roots_between_rungs():
    depth = lambdify([a], root((x - 5.5) ** 2 - a, x, (0, oo)))
    for found in (depth(1e-4), depth([1e-4, 1])[0], float(depth.mp(1e-4))):
        assert abs(found - 5.5) == pytest.approx(0.01, rel=1e-12)


def test_colebrook_over_many_decades():
    friction = lambdify([a], root(1 / sqrt(x) + 2 * log(2.51 / (a * sqrt(x)), 10), x, (0, oo)))
    reynolds, k = np.geomspace(1e-4, 1e30, 30), 2 / mpmath.log(10)
    expected = [float((k * mpmath.lambertw(r / 2.51 / k)) ** -2) for r in reynolds]
    assert friction(reynolds) == pytest.approx(expected, rel=1e-14)


def test_an_end_that_is_left_out_is_no_root():
    inside = lambdify([a], root(x * (x - a), x, Interval.open(0, 1)))
    for at in (0, 1):
        check_refused(inside, [at], "does not cross zero")
    check_refused(lambdify([a], root(exp(x) - a, x, (-oo, 1))), [0], "does not cross zero")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([x - a, y], [x], [(0, 1)]), "as many equations as unknowns, not 2 for 1"),
        (([x - a, y], [x, y], [(0, 1)]), "one entry for each of x, y"),
        (([x - a, y], [x, y], {x: (0, 1)}), "y needs a bracket"),
        (([x - a, y], [x, x], [(0, 1)] * 2), "given twice"),
        (([x - y, a], [x, y], [(0, 1)] * 2), "none of the unknowns"),
        (([x - a, y], [x, y], [(0, y), (0, 1)]), "cannot depend on its unknowns"),
        ((x > a, x, (0, 1)), "needs an Eq or an expression"),
        ((x - a, x, (oo, 0)), "low below high"),
    ],
)
def test_mistakes_in_the_declaration_are_named(arguments, message):
    with pytest.raises(FormwrightError, match=message):
        root(*arguments)


DERIVATION = """
load = Quantity("load", "a load", "force", at_least=1, at_most=9, typical=4)
rate = Quantity("rate", "a stiffness", "force/length", at_least=1, at_most=2, typical=1)
u, pull = Quantity("u", "a stretch", "length"), Quantity("pull", "a tension", "force")
t = Symbol("t")
demo = Module("demo", "A test.")
found = root([pull - rate*u, pull**2 - load**2], [u, pull], [(0, oo), (0, oo)])
best = minimum(named("worst", Max(load/t, load*t)), {t: (0, 2)}, edges=True)
outputs = {u: found[0], Quantity("least", "a force", "force"): best.value}
demo.kernel("run", "A test.", [load, rate], outputs)
"""


def test_a_derivation_has_its_example_its_book_and_its_working(derivation, tmp_path):
    formwright.generate(derivation(DERIVATION), tmp_path / "out", package="with_solvers")
    assert 'print(f"{result.least:.6g}")\n    4\n' in (
        tmp_path / "out/with_solvers/demo.py"
    ).read_text("utf-8")
    assert r"\min_{0 \le t \le 2}" in (tmp_path / "out/reference/demo.md").read_text("utf-8")
    kernel = open_library(tmp_path / "out").kernels["demo.run"]
    steps = [step for step in follow(kernel, {"load": 3, "rate": 2}) if step.kind == "value"]
    assert "the solution of" in steps[0].latex
    assert [float(step.value) for step in steps] == [1.5, 3, 3]


def test_a_claim_is_checked_and_never_proved(derivation, tmp_path):
    text = "a = Quantity('a', 'a', at_least=1, at_most=2); t = Symbol('t')\n"
    text += "demo = Module('demo', 'A test.'); demo.kernel('run', 'A test.', [a], {a: a})\n"
    text += "demo.claim('So.', root(t**2 - a, t, (0, oo)) < {bound})"
    folder = derivation(text.replace("{bound}", "Rational(3, 2)"))
    formwright.generate(folder, tmp_path / "out", package="with_claim")
    assert "| So. | checked |" in (tmp_path / "out/reference/demo.md").read_text("utf-8")
    with pytest.raises(FormwrightError, match="is false"):
        formwright.generate(derivation(text.replace("{bound}", "Rational(7, 5)")), tmp_path / "no")
