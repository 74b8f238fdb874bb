"""Each problem of the gallery is short, and gives what another method does."""

import doctest
import importlib
import math

import numpy as np
import pytest
from scipy import integrate, optimize, special

import formwright
from catalogue import ROOT

FOLDER = ROOT / "examples/gallery"
NAMES = ["channel", "consolidation", "layers", "wedge", "well"]


@pytest.fixture(scope="module")
def gallery(tmp_path_factory):
    out, said = tmp_path_factory.mktemp("gallery"), []
    formwright.generate(FOLDER, out, report=said.append)
    assert not [line for line in said if line.startswith("warning")]
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(out)
        yield importlib.import_module("gallery")


@pytest.mark.parametrize("name", NAMES)
def test_it_is_short_and_its_examples_run(gallery, name):
    assert len((FOLDER / f"{name}.py").read_text("utf-8").splitlines()) < 30
    outcome = doctest.testmod(getattr(gallery, name))
    assert outcome.attempted > 1
    assert not outcome.failed


def by_images(time):
    """The degree of consolidation by the method of images, which converges best at early times."""
    k = np.arange(1, 60)
    x = k / np.sqrt(time)
    images = (-1.0) ** k * (np.exp(-(x**2)) / np.sqrt(np.pi) - x * special.erfc(x))
    return 2 * np.sqrt(time) * (1 / np.sqrt(np.pi) + 2 * images.sum())


def test_consolidation(gallery):
    times = [1e-4, 0.01, 0.197, 0.848, 2]
    degrees = list(map(by_images, times))
    assert gallery.consolidation.degree(times) == pytest.approx(degrees, rel=1e-13)
    assert gallery.consolidation.time_factor(degrees[:4]) == pytest.approx(times[:4], rel=1e-12)


def test_well(gallery):
    flow, transmissivity, storativity, distance, leakage = 0.02, 0.005, 2e-4, 50, 400
    given, scale = (
        (flow, transmissivity, storativity, distance),
        flow / (4 * np.pi * transmissivity),
    )
    u = 0.01  # at this time, where the power series of E1 needs few terms
    series = (
        -np.euler_gamma - np.log(u) - sum((-u) ** k / k / math.factorial(k) for k in range(1, 9))
    )
    assert gallery.well.confined(*given, 2500) == pytest.approx(scale * series, rel=1e-13)
    # Hantush's function is K0 at u = r / 2B, and twice that in the steady state.
    bessel = special.k0(distance / leakage)
    found = gallery.well.leaky(*given, [400, 1e9], leakage)
    assert found == pytest.approx([scale * bessel, 2 * scale * bessel], rel=1e-13)


def test_wedge(gallery):
    phi_deg, delta_deg, kh = np.array([[30, 15, 0.1], [30, 0, 0], [45, 20, 0.6], [12, 3, 0.2]]).T
    phi, delta, psi = np.radians(phi_deg), np.radians(delta_deg), np.arctan(kh)
    radical = np.sqrt(np.sin(phi + delta) * np.sin(phi - psi) / np.cos(delta + psi))
    closed = np.cos(phi - psi) ** 2 / (np.cos(psi) * np.cos(delta + psi) * (1 + radical) ** 2)
    thrust, slip_deg = gallery.wedge.active(phi_deg, delta_deg, kh)
    assert thrust == pytest.approx(closed, rel=1e-13)
    assert slip_deg[1] == pytest.approx(60, rel=1e-13)


@pytest.mark.parametrize("flow", [1e-6, 10, 1e6])
def test_channel(gallery, flow):
    def excess(y):
        area = (3 + 2 * y) * y
        return area * np.cbrt(area / (3 + 2 * y * 5**0.5)) ** 2 * 0.001**0.5 / 0.015 - flow

    right = optimize.brentq(excess, 0, 1e4, xtol=1e-300, rtol=1e-15)
    assert gallery.channel.normal_depth(flow, 3, 2, 0.015, 0.001) == pytest.approx(right, rel=1e-13)


def test_layers(gallery):
    """Against the wave equation, integrated numerically down through each layer."""
    omega, thicknesses, moduli, densities = 25, [2, 5, 3], [2e4, 6e4, 9e4], [1.7, 1.9, 2.1]
    state = np.eye(2)
    for h, modulus, density in zip(thicknesses, moduli, densities, strict=True):
        rates = np.array([[0, 1 / modulus], [-density * omega**2, 0]])
        run = integrate.solve_ivp(
            lambda _, y, rates=rates: (rates @ y.reshape(2, 2)).ravel(),
            (0, h), state.ravel(), "DOP853", rtol=1e-13, atol=1e-20,
        )  # fmt: skip
        state = run.y[:, -1].reshape(2, 2)
    matrix, gain = gallery.layers.transfer(omega, thicknesses, moduli, densities)
    assert matrix == pytest.approx(state, rel=1e-10)
    assert gain == pytest.approx(1 / state[0, 0], rel=1e-10)
