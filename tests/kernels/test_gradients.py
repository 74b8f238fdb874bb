"""The gradient of every bundled kernel, against differences of its twin."""

import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import geoforms
from catalogue import KERNELS, ROOT, as_tuple
from geoforms import DomainError, gradient, punch, shaft, tube, wall


def quotients(twin, point, name):
    """Those of each side that is in range. They are right to about 25 digits."""
    x, step, sides = Fraction(point[name]), Fraction(1, 10**30), []
    with mpmath.workdps(60):
        here = as_tuple(twin(**point))
        for side in (-1, 1):
            try:
                moved = as_tuple(twin(**point | {name: x + side * step}))
            except DomainError:
                continue
            pairs = zip(moved, here, strict=True)
            sides.append([0 if a == b else float(side * (a - b) * 10**30) for a, b in pairs])
    return sides


def close(values):
    return pytest.approx(values, rel=1e-10, abs=1e-22)


@pytest.mark.parametrize("kernel", KERNELS, ids=str)
def test_every_derivative_at_the_example(kernel):
    defaults = {x["name"]: x["default"] for x in kernel.numbers if x.get("default") is not None}
    point = {n: x for n, x in defaults.items() if not isinstance(x, str)} | kernel.example
    single = gradient(kernel.function)(**point)
    many = gradient(kernel.function)(**{name: [x] * 7 for name, x in point.items()})
    assert list(single) == [x["name"] for x in kernel.numbers if not x.get("integer")]
    for name in single.keys() & point.keys():
        sides = quotients(kernel.twin, point, name)
        if sides and sides[0] != close(sides[-1]):
            for found in (single, many):
                with pytest.raises(DomainError, match=f"no derivative by {name}: .* a kink"):
                    found[name]
        elif sides:
            assert as_tuple(single[name]) == close(sides[0])
            assert [x[6] for x in as_tuple(many[name])] == close(sides[0])


def test_the_result_has_the_kernels_own_shape():
    found = geoforms.gradient(tube.from_perimeter)(9, 20, 12)
    assert type(found["top_pressure"]) is type(tube.from_perimeter(9, 20, 12))
    assert type(found["top_pressure"].height) is float
    assert [found[name].top_pressure for name in found] == [0, 1, 0]
    # The shape depends only on perimeter * unit_weight / top_pressure.
    assert 20 * found["top_pressure"].height == close(-12 * found["unit_weight"].height)


@pytest.mark.parametrize(
    ("kernel", "point"),
    [
        ("shaft.coefficients", {"depth_ratio": 2, "phi_deg": 30, "hoop_ratio": "2/3"}),
        ("shaft.coefficients", {"depth_ratio": 2, "phi_deg": 0}),
        ("tube.outline", {"angle_deg": 90, "height": 2, "top_pressure": 20, "unit_weight": 12}),
    ],
)
def test_a_twins_gradient_at_singular_points_and_borders(kernel, point):
    (twin,) = (each.twin for each in KERNELS if str(each) == kernel)
    found = gradient(twin)(**point)
    for name in point:
        for side in quotients(twin, point, name):
            assert list(map(float, found[name])) == close(side)


def test_a_default_moves_with_the_inputs_that_it_is_made_of():
    left_out = gradient(shaft.pressure)(10, 5, 18, 30)
    given = gradient(shaft.pressure)(10, 5, 18, 30, hoop_ratio=0.5)
    assert left_out["hoop_ratio"] == close(given["hoop_ratio"])
    movement = -np.cos(np.radians(30)) * np.pi / 180
    assert left_out["phi_deg"] == close(given["phi_deg"] + given["hoop_ratio"] * movement)
    many = gradient(shaft.pressure)([10] * 7, 5, 18, 30)
    assert [x[0] for x in many.values()] == close(list(left_out.values()))


@pytest.fixture
def cases_for_the_twin(monkeypatch):
    from geoforms._runtime.dual import table

    cases, derivatives = [], table.derivatives
    monkeypatch.setattr(table, "derivatives", lambda *x: cases.append(x) or derivatives(*x))
    return cases


def test_the_cases_on_a_singular_line_are_worked_together(cases_for_the_twin):
    cohesion, surcharge = np.linspace(1, 50, 200), np.linspace(0, 30, 200)
    found = gradient(punch.prandtl)(cohesion, 0, surcharge)
    assert found["cohesion"] == close(np.full(200, 2 + np.pi))
    by_phi = (cohesion * (2 + np.pi) / 2 + surcharge) * (2 + np.pi) * np.pi / 180
    assert found["phi_deg"] == close(by_phi)
    assert len(cases_for_the_twin) < 10


def test_the_end_of_a_range_and_a_fields_zero_need_no_twin_for_each_case(cases_for_the_twin):
    found = gradient(wall.strip)(0, np.linspace(4, 6, 200), 7e4, 36, top="clamped")
    assert not found["span"].deflection.any() and found["span"].moment.all()
    assert len(cases_for_the_twin) < 10


def test_a_gradient_needs_only_numpy():
    script = (
        "import sys, geoforms\n"
        "geoforms.gradient(geoforms.tube.from_perimeter)(9, 20, 12)\n"
        "geoforms.gradient(geoforms.punch.prandtl)([20] * 40)\n"
        "assert not {'mpmath', 'scipy', 'sympy', 'flint', 'formwright'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT / "generated", check=True)


def test_form_agrees_with_monte_carlo():
    command = [sys.executable, "examples/reliability_index.py"]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    by_form, simulated = (float(line.split()[-1]) for line in output.splitlines()[-2:])
    assert 2.5 < simulated < 3
    assert abs(by_form - simulated) < 0.02  # three standard errors of the simulation
