"""The exact strip, against complex exponentials at high precision and against collocation."""

import itertools

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_bvp

from geoforms import DomainError, wall
from geoforms.mp import wall as twin

PAIRS = list(itertools.product(["pinned", "clamped", "free"], repeat=2))
every_pair = pytest.mark.parametrize(("top", "base"), PAIRS)
SPAN, RIGIDITY = 2.0, 1.0  # so that the shear layer and the spring are the scaled s and k
EDGE = np.array([0, 1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.5])
PLACES = np.concatenate([EDGE, [1], SPAN - EDGE])


def is_mechanism(spring, layer, top, base):
    ends = {top, base}
    return not spring and (ends == {"free"} or (ends == {"free", "pinned"} and not layer))


def textbook(places, span, rigidity, loads, spring, layer, top, base, moments=(0, 0)):
    """Load / spring plus four exponentials. A nudge parts equal roots; digits pay for the rest."""
    with mpmath.workdps(330):
        span, rigidity, layer, load_base, load_top = map(
            mpmath.mpf, (span, rigidity, layer, *loads)
        )
        spring = spring + mpmath.mpf("1e-90")
        gap = mpmath.sqrt(layer**2 - 4 * rigidity * spring)
        rates = [mpmath.sqrt((layer + sign * gap) / (2 * rigidity)) for sign in (1, -1)]
        tilt = (load_base - load_top) / span / spring

        def state(y):
            waves = [(-r, mpmath.exp(-r * y)) for r in rates]
            waves += [(r, mpmath.exp(r * (y - span))) for r in rates]
            line = [load_top / spring + tilt * y, tilt, 0, 0]
            return [
                mpmath.matrix([[*(r**n * wave for r, wave in waves), line[n]]]) for n in range(4)
            ]

        rows = []
        for y, support, applied in zip((0, span), (top, base), moments, strict=True):
            w, slope, curvature, third = state(y)
            curvature[4] += applied / rigidity
            rows += {
                "pinned": [w, curvature],
                "clamped": [w, slope],
                "free": [curvature, rigidity * third - layer * slope],
            }[support]
        system = mpmath.matrix([list(row) for row in rows])
        amounts = mpmath.matrix([*mpmath.lu_solve(system[:, :4], -system[:, 4]), 1])
        values = [[float((row * amounts)[0].real) for row in state(y)] for y in places]
    return np.array(values).T * np.array([[1], [1], [-float(rigidity)], [-float(rigidity)]])


def error_against_peak(found, expected):
    # The floor is far above what the nudge leaves in a field that is exactly 0.
    peaks = np.maximum(abs(expected).max(axis=1), 1e-45)
    return (abs(np.array(found) - expected).max(axis=1) / peaks).max()


# (shear layer, spring), scaled: inside each basis, on each border, and far out in each direction.
FOUNDATIONS = [
    (0, 0), (0, 1e-14), (1e-12, 0), (1e-9, 1e-9), (1e-13, 2), (2, 1), (3, 9), (9, 0), (9.001, 0),
    (0, 20.25), (0, 20.26), (50, 49), (50, 49.01), (30, 100), (29.99, 100), (200, 1e4),
    (200, 1e4 * (1 + 1e-15)), (200, 1e4 * (1 - 1e-15)), (1e9, 1e-6), (1e12, 1e16), (0, 2.5e11),
    (1, 1e24),
]  # fmt: skip


@every_pair
def test_every_field_against_the_textbook_solution(top, base):
    loads = itertools.cycle([(1, 0), (0.3, 0.7), (0, 1), (1, 1), (1, -0.4)])
    for (layer, spring), load in zip(FOUNDATIONS, loads, strict=False):
        if is_mechanism(spring, layer, top, base):
            continue
        expected = textbook(PLACES, SPAN, RIGIDITY, load, spring, layer, top, base)
        case = (SPAN, RIGIDITY, *load, spring, layer, top, base)
        one_by_one = np.transpose([wall.strip(y, *case) for y in PLACES])
        assert error_against_peak(wall.strip(PLACES, *case), expected) < 1e-12, case
        assert error_against_peak(one_by_one, expected) < 1e-12, case


@every_pair
def test_end_moments_against_the_textbook_solution(top, base):
    moments = [size * (end != "clamped") for size, end in ((3, top), (-5, base))]
    places = PLACES * 3.5
    for layer, spring in [(2, 0.5), (1e11, 1), (4e3, 2e4), (10, 4e3)]:
        case = (spring, layer, top, base)
        found = wall.strip_with_end_moments(places, 7, 40, 0.2, 0.1, *case, *moments)
        assert (
            error_against_peak(found, textbook(places, 7, 40, (0.2, 0.1), *case, moments)) < 1e-12
        )


@every_pair
@pytest.mark.parametrize(("layer", "spring"), [(1, 2), (40, 3), (60, 200), (5, 300)])
def test_against_collocation(top, base, layer, spring):
    def derivatives(y, w):
        return np.vstack([*w[1:], (2 + 3 * y + layer * w[2] - spring * w[0]) / 4])

    def end(w, support):
        free = [w[2], 4 * w[3] - layer * w[1]]
        return {"pinned": [w[0], w[2]], "clamped": [w[0], w[1]], "free": free}[support]

    y = np.linspace(0, 3, 101)
    solved = solve_bvp(
        derivatives,
        lambda a, b: np.array(end(a, top) + end(b, base)),
        y,
        np.zeros((4, y.size)),
        tol=1e-7,
        max_nodes=9000,
    )
    assert solved.success
    expected = solved.sol(y) * np.array([[1], [1], [-4], [-4]])
    assert error_against_peak(wall.strip(y, 3, 4, 11, 2, spring, layer, top, base), expected) < 1e-6


def test_a_thousand_decay_lengths_give_the_long_shell():
    beta, span = 1, 1000
    at = wall.strip([0, 500, span], span, 1, span, spring=4 * beta**4)
    assert at.moment[2] == pytest.approx(-(span - 1) / 2, rel=1e-14)
    assert at.shear[2] == pytest.approx(-(2 * span - 1) / 2, rel=1e-14)
    assert at.deflection[1] == pytest.approx(500 / 4, rel=1e-14)


@pytest.mark.parametrize("spring", [1e-300, 1e-20, 1e-3, 1e9])
def test_a_strip_that_only_settles_does_not_bend(spring):
    for top, load_top, layer in [
        ("pinned", 0, 0),
        ("free", 2, 0),
        ("free", 7, 1),
        ("free", 7, 1e6),
    ]:
        at = wall.strip(PLACES, SPAN, 3, 7, load_top, spring, layer, top, "free")
        load = load_top + (7 - load_top) * PLACES / SPAN
        np.testing.assert_allclose(at.deflection, load / spring, rtol=1e-14)
        assert not at.moment.any()
        assert not at.shear.any()


@pytest.mark.parametrize("layer", [0.1, 1e4])
@pytest.mark.parametrize("moments", [(0, 0), (0.7, -0.2)])
def test_a_balanced_load_does_not_shift_a_strip_on_a_faint_spring(layer, moments):
    case = (1e-12, layer, "free", "free")
    expected = textbook(PLACES, SPAN, RIGIDITY, (1, -1), *case, moments)
    found = wall.strip_with_end_moments(PLACES, SPAN, RIGIDITY, 1, -1, *case, *moments)
    assert error_against_peak(found, expected) < 1e-12


def test_a_spring_whose_square_underflows_still_gives_the_moment_of_statics():
    # The strip turns about the pin, and the spring's triangle of pressure balances the load.
    at = wall.strip(5e-29, 1e-28, 1e28, 1, 1, 1e-28, top="pinned", base="free")
    assert at.moment == pytest.approx(1e-56 / 32, rel=1e-13, abs=0)


def test_one_array_may_hold_every_regime_and_support():
    cases = [
        (k, s, *pair) for s, k in FOUNDATIONS for pair in PAIRS if not is_mechanism(k, s, *pair)
    ]
    together = wall.strip(0.3, SPAN, RIGIDITY, 2, 1, *zip(*cases, strict=True))
    apart = [wall.strip(0.3, SPAN, RIGIDITY, 2, 1, *case) for case in cases]
    np.testing.assert_allclose(np.transpose(together), apart, rtol=1e-9, atol=1e-40)


@pytest.mark.parametrize("strip", [wall.strip, wall.strip_with_end_moments, twin.strip])
@pytest.mark.parametrize(
    ("top", "base", "layer"),
    [("free", "free", 0), ("free", "free", 5), ("pinned", "free", 0), ("free", "pinned", 0)],
)
def test_a_mechanism_is_refused(strip, top, base, layer):
    with pytest.raises(DomainError, match=r"^spring = 0.*mechanism"):
        strip(1, 2, 3, 4, shear_layer=layer, top=top, base=base)


def test_a_moment_on_a_clamp_and_a_place_beyond_the_span_are_refused():
    with pytest.raises(DomainError, match=r"^moment_base = 2.*clamped"):
        wall.strip_with_end_moments(1, 2, 3, 4, base="clamped", moment_base=2)
    with pytest.raises(DomainError, match=r"^y = 2\.5 at index 1"):
        wall.strip([1, 2.5], 2, 3, 4)
