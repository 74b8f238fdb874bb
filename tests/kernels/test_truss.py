"""The truss, against a linear programme and the stiffness method."""

import numpy as np
import pytest
from scipy.optimize import linprog

from geoforms import DomainError, truss

JOINTS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
BARS = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3)]
LENGTHS = np.array([1, 1, 1, 1, 2**0.5, 2**0.5])
PULL = np.array([-1, -1, 0, 0, 1, 1, 0, 0]) / 2**0.5


def statics():
    """The matrix that turns the forces in the bars into the loads on the joints."""
    matrix = np.zeros((4, 2, 6))
    for bar, (start, end) in enumerate(BARS):
        matrix[end, :, bar] = (JOINTS[end] - JOINTS[start]) / LENGTHS[bar]
        matrix[start, :, bar] = -matrix[end, :, bar]
    return matrix.reshape(8, 6)


def elastic_forces():
    stiffness = statics() / LENGTHS @ statics().T
    return statics().T @ np.linalg.pinv(stiffness, 1e-10) @ PULL / LENGTHS


def extreme(sign, strengths):
    bounds = [*((-each, each) for each in strengths), (None, None)]
    equations = np.c_[statics(), -PULL]
    return linprog([0] * 6 + [-sign], A_eq=equations, b_eq=np.zeros(8), bounds=bounds).x[-1]


def test_the_extreme_loads_are_those_of_a_linear_programme():
    assert truss.extreme_loads(3) == (-6, 6)
    assert [extreme(sign, [3] * 6) for sign in (-1, 1)] == pytest.approx([-6, 6])


def test_brittle_bars_fail_when_the_first_one_breaks():
    assert truss.brittle_load(3) == pytest.approx(3 / abs(elastic_forces()).max(), rel=1e-13)
    assert truss.brittle_load(1) == pytest.approx(2**0.5, rel=1e-15)
    assert extreme(1, [3, 3, 3, 3, 0, 3]) < truss.brittle_load(3)


def test_bar_forces_are_elastic_then_in_equilibrium_within_strength():
    loads = np.linspace(-6, 6, 49)
    side, loaded, crossing = truss.bar_forces(loads, 3)
    forces = np.array([side] * 4 + [loaded, crossing])
    assert statics() @ forces == pytest.approx(np.outer(PULL, loads), abs=1e-14)
    assert abs(forces).max() == 3
    low = abs(loads) < truss.brittle_load(3)
    assert forces[:, low] == pytest.approx(np.outer(elastic_forces(), loads[low]), abs=1e-13)
    assert (loaded[~low] == 3 * np.sign(loads[~low])).all()


def test_a_load_beyond_the_extreme_is_refused():
    with pytest.raises(DomainError, match="extreme loads"):
        truss.bar_forces(6.001, 3)
