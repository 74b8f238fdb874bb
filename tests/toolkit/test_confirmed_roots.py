"""A solver returns a confirmed root or minimum, or raises: at poles, jumps, gaps and any scale."""

import math
from math import pi

import mpmath
import numpy as np
import pytest
from scipy.optimize import brentq

RAISES = None


def jump(slope, size):
    return f"(exp(t) - exp(x))*{slope} + Piecewise((-{size}, t < x), ({size}, True))"


# equation in t, bracket: {x: the root}
EQUATIONS = {
    # Poles at the ends, and inside.
    ("t*tan(t) - x", "0, pi/2"): {
        10: 1.42887001121407698, 100: 1.55524512925617, 1e15: pi / 2 * (1 - 1e-15), 1e30: pi / 2,
        1e-30: 1e-15, 0: 0, -1: RAISES,
    },
    ("t*tan(t) - x", "pi/2, 3*pi/2"): {0: pi, -1e10: pi / 2 * (1 + 1e-10)},
    ("tan(t) - x", "0, 3"): {
        5: math.atan(5), 1e9: math.atan(1e9), -1e3: pi - math.atan(1e3), -0.01: RAISES,
    },
    ("1/(t - x)", "0, 2"): {1: RAISES, 0.3: RAISES, 0: RAISES, 2: RAISES},
    ("1/t - x", "0, 1"): {3: 1 / 3, 1e200: 1e-200, 1: 1, 0.5: RAISES},
    ("1/(t - 1) + x", "0, 1"): {3: 2 / 3, 1e30: 1, -5: RAISES},
    # Ends and stretches with no value.
    ("log(1 - t) + x", "0, 1"): {100: 1, 1: 1 - 1 / math.e},
    ("t*log(t) - x", "0, 2"): {0: 1, -1: RAISES},
    ("t*log(t) - x", "0, S.Half"): {0: RAISES},
    ("(t - x)*(1 + sqrt((t - 1)*(t - 2)))", "0, 3"): {2.5: 2.5, 0.5: 0.5, 1.5: RAISES},
    ("Piecewise((t - x, sqrt(t) > 1), (2*t - x - 1, True))", "-9, 3"): {2: 2, 0: 0.5, -5: RAISES},
    ("positive(t) - x", "0, 9"): {1e-3: 1e-6, 2: 4, 4: RAISES},
    # Jumps, on steep and on shallow slopes, and what only looks like one.
    ("Piecewise((-1, t < x), (exp(t), True)) + t/100", "-1, 20"): {0.3: RAISES, 0: RAISES},
    (jump("10**12", 1), "-1, 5"): {0.3: RAISES, 0: RAISES},
    (jump(1, "S(1)/10**10"), "-1, 5"): {0.3: RAISES, 2.7: RAISES},
    (jump("S(1)/10**20", 1), "-1, 5"): {0.3: RAISES},
    ("t - x + atan(1/(t - x))/10**11", "0, 3"): {1.1: RAISES},
    ("t/1000 + Piecewise((-1, t < 1), (1, t < 2), (3, True)) - x", "-10**5, 10**5"): {0: RAISES},
    ("Piecewise((t - x, t < x), (1, True))", "0, 3"): {1.1: RAISES},
    ("Piecewise((-1, t < x), (t - x, True))", "0, 3"): {1.1: 1.1},
    ("Piecewise((t - x, t < x), (100*(t - x), True))", "-1, 3"): {1.1: 1.1, 0: 0},
    ("t**2 - x**2 + tanh(10**14*(t - x))/10**10", "0, 3"): {1.1: 1.1},
    # Infinite slopes, and none.
    ("cbrt(t - x)", "-5, 20"): {2.9: 2.9, 0: 0, 1e-30: 1e-30, 20: 20, 21: RAISES},
    ("(t**2 - x)**Rational(1, 21)", "0, 20"): {2: 2**0.5},
    ("sqrt(t - 1) - x", "1, 5"): {0: 1, 1e-5: 1 + 1e-10, 1e-9: 1, -1e-9: RAISES, 2: 5},
    ("sqrt(2 - t**2) - x", "0, sqrt(2)"): {0: 2**0.5, 1: 1, -1e-3: RAISES},
    ("(t - x)**9", "-5, 20"): {3.3: 3.3, 0: 0, 1e-30: 1e-30, 20: 20},
    ("(t - 1)**2 + x", "-5, 20"): {0: 1, 1e-40: RAISES},
    ("cos(t) + x", "0, pi"): {1: pi, -1: 0},
    # Wide brackets, and zeros that are only rounding or underflow.
    ("t**2 - x", "0, 10**30"): {1e-60: 1e-30, 1e58: 1e29, 0: 0, -1e-30: RAISES},
    ("exp(t) - x", "-10**30, 10**30"): {2: math.log(2), 1: 0, 0: RAISES},
    ("(t - x)*exp(-t)", "0, 10**6"): {1: 1, -1: RAISES},
    ("tanh(t) - x", "0, 50"): {1: RAISES},
    ("1 - exp(-t) - x", "0, 100"): {1: RAISES, 0.5: math.log(2)},
    ("sin(t) + x", "0, 10**30"): {2: RAISES, 1.01: RAISES},
}  # fmt: skip
NOISY = "root((1 + t)**30 - x, t, between=(-S.Half, 1))"
# Each also has a root at an end, which is not the one that its first guess leads to.
LOAN = "root((1 + t)**30 - 1 - x*t, t, between=(0, 1), start=(x - 30)/400)"
AT_THE_FAR_END = "root(sin(t), t, between=(0, pi), start=x)"
AT_ZERO = "root(t*(t - 1), t, between=(-1, 1), start=x)"
CALLEE = """
above_zero = Quantity("z", "an input", above=0)
positive = demo.kernel("positive", "A test.", [above_zero], {Quantity("r", "a result"): sqrt(above_zero)})
"""
# objective, box, start: u at the minimum for x = 2
MINIMA = {
    ("exp(u) - x*u + v**2", "{u: (-10**15, 10**15), v: (-10**15, 10**15)}", "{u: 20}"): math.log(2),
    ("x/u + u + v**2", "{u: (0, 5), v: (-1, 2)}", "{u: S(10)**-20, v: 0}"): 2**0.5,
    ("x/(u - 1) + u + v**2", "{u: (1, 5), v: (-1, 2)}", "{u: 1 + S(10)**-12, v: 0}"): 1 + 2**0.5,
    ("x/cos(u) + v**2", "{u: (1, pi/2), v: (-1, 2)}", "{u: 2, v: 0}"): RAISES,
    ("exp(-x*u) + v**2", "{u: (0, 10**15), v: (-1, 2)}", "{u: 1, v: 0}"): RAISES,
    ("(u - x)**4 + v**2", "{u: (0, 5), v: (-1, 2)}", "{}"): 2,
}


def root_of(equation, bracket):
    return f"root({equation}, t, between=({bracket}))"


def minimum_of(objective, box, start):
    return f"minimum({objective}, {box}, {start}).at[0]"


@pytest.fixture(scope="module")
def paths(paths_of):
    roots, minima = (root_of(*key) for key in EQUATIONS), (minimum_of(*key) for key in MINIMA)
    return paths_of([*roots, *minima, NOISY, LOAN, AT_THE_FAR_END, AT_ZERO], CALLEE)


def check(paths, x, expected, twin=True):
    for path in (paths["float"], paths["array"]):
        if expected is RAISES:
            with pytest.raises(ArithmeticError, match=r"demo\.f\d+\(x=.*: the (equation|search)"):
                path(x)
        else:
            assert path(x) == pytest.approx(expected, rel=3e-15, abs=0)
    if twin and expected is RAISES:
        with pytest.raises((ArithmeticError, ValueError), match=r"demo\.f\d+\(x="):
            paths["twin"](x)
    elif twin:
        assert paths["twin"](x) == pytest.approx(expected, rel=3e-15, abs=0)


@pytest.mark.parametrize(("equation", "bracket"), EQUATIONS)
def test_a_root_is_right_or_refused(paths, equation, bracket):
    for x, expected in EQUATIONS[equation, bracket].items():
        only_touches = (equation, x) == ("(t - 1)**2 + x", 0)  # which no bound can vouch for
        check(paths[root_of(equation, bracket)], x, expected, twin=not only_touches)


def test_a_trivial_root_does_not_displace_the_one_that_the_guess_leads_to(paths):
    check(paths[AT_THE_FAR_END], 2.5, pi, twin=False)
    for start in (0, 0.1):
        check(paths[AT_ZERO], start, 0)
    totals = 30 + np.geomspace(1e-3, 1, 100)
    expected = [
        brentq(lambda t, x: math.expm1(30 * math.log1p(t)) / t - x, 1e-9, 1, (x,), xtol=1e-300)
        for x in totals
    ]
    run = paths[LOAN]["float"]
    for found in (run(totals), list(map(run, totals))):
        assert found == pytest.approx(expected, rel=0, abs=1e-11)  # what rounding 1 + t allows


@pytest.mark.parametrize(("objective", "box", "start"), MINIMA)
def test_tiny_steps_alone_make_no_minimum(paths, objective, box, start):
    check(
        paths[minimum_of(objective, box, start)],
        2.0,
        MINIMA[objective, box, start],
        twin="**4" not in objective,
    )


def test_a_block_of_roots_beside_a_pole(paths):
    run = paths[root_of("t*tan(t) - x", "0, pi/2")]["float"]
    biots = np.geomspace(1e-3, 1e8, 60)
    expected = [
        brentq(lambda t, x: t * math.sin(t) - x * math.cos(t), 0, pi / 2, (x,), xtol=1e-300)
        for x in biots
    ]
    assert run(biots) == pytest.approx(expected, rel=2e-15)
    assert run(biots).tolist() == [run([x])[0] for x in biots]


def test_rounding_in_the_residual_is_not_taken_for_a_jump(paths):
    run = paths[NOISY]["float"]
    growths = 1 + np.geomspace(1e-13, 1e-2, 200)
    expected = [float(mpmath.expm1(mpmath.log(x) / 30)) for x in growths]
    for found in (run(growths), list(map(run, growths))):
        assert found == pytest.approx(expected, rel=0, abs=3e-16)  # the rounding of 1 + t
