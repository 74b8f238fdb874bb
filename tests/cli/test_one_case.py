"""One case: arguments, units, JSON and the twin."""

import json
import math
import subprocess
import sys
from decimal import Decimal

import mpmath
import pytest

from geoforms import cofferdam, mp, shaft

SHAFT = "calc shaft.pressure depth=10 radius=3 unit_weight=19 phi_deg=30"
CELL = {"height": 20, "radius": 7.5, "unit_weight": 18, "phi_deg": 30, "hoop_strength": 3000,
        "moment_strength": 9, "base": "clamped"}  # fmt: skip
# By definition, and not from Pint.
FOOT, POUND = 0.3048, 0.45359237 * 9.80665e-3


def cell(run, *more, **changes):
    return run(
        "calc cofferdam.stability", *(f"{k}={v}" for k, v in (CELL | changes).items()), *more
    )


def test_a_result_comes_with_its_unit_and_the_defaults_that_were_used(run):
    lines = run(SHAFT).out.splitlines()
    assert lines[0].startswith(f"pressure = {shaft.pressure(10, 3, 19, 30):.6g} kPa")
    assert "cohesion is 0 kPa" in lines[-1]


def test_json_is_one_object_of_numbers(run):
    assert cell(run, "--json").json == cofferdam.stability(**CELL)._asdict()


@pytest.mark.parametrize("more", ["", "--digits 20"])
def test_an_infinite_result_is_still_strict_json(run, more):
    text = run(f"calc shell.mechanism k=0.001 base=free --json {more}").out
    assert json.loads(text, parse_constant=pytest.fail)["upper_hinge"] == math.inf


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        (SHAFT, "sympy pint matplotlib openpyxl mpmath rich"),
        (f"{SHAFT} cohesion=100psf --digits 30 --sheet s.html", "sympy matplotlib openpyxl"),
        ("show shaft.pressure", "sympy numpy pint"),
        ("list", "sympy numpy pint"),
    ],
)
def test_only_what_is_needed_is_imported(command, unwanted, tmp_path):
    script = (
        "import sys; from formwright.cli.main import main;"
        f"main({command.split()!r}, standalone_mode=False);"
        f"sys.exit(' '.join(set({unwanted.split()!r}) & set(sys.modules)) or 0)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("height", "33ft", 33 * FOOT),
        ("height", "33'", 33 * FOOT),
        ("height", "400 IN", 400 * FOOT / 12),
        ("height", "2e4mm", 20),
        ("height", "20 Metres", 20),
        ("hoop_strength", "3 MN/m", 3000),
        ("hoop_strength", "3000 KN/M", 3000),
        ("hoop_strength", "3000 N/mm", 3000),
        ("hoop_strength", "16 kips/in", 16e3 * POUND / FOOT * 12),
        ("hoop_strength", "200klf", 200e3 * POUND / FOOT),
        ("unit_weight", "120pcf", 120 * POUND / FOOT**3),
        ("unit_weight", "120 lb/ft3", 120 * POUND / FOOT**3),
        ("unit_weight", "18 kN/m³", 18),
        ("unit_weight", "18 kN m⁻³", 18),
        ("unit_weight", "1.8 tf/m**3", 1.8 * 9.80665),
        ("moment_strength", "9 kNm/m", 9),
        ("moment_strength", "9000 Nm/m", 9),
        ("moment_strength", "9 kN.m/m", 9),
        ("moment_strength", "2 kip-ft/ft", 2e3 * POUND),
        ("phi_deg", "0.5rad", math.degrees(0.5)),
        ("phi_deg", "30°", 30),
        ("phi_deg", "40 gon", 36),
    ],
)
def test_a_unit_is_converted(run, name, typed, value):
    outcome = cell(run, "--json", **{name: typed})
    expected = cofferdam.stability(**CELL | {name: value})
    assert list(outcome.json.values()) == pytest.approx(expected, rel=1e-14)
    assert not outcome.err


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("height", "3kPa", "wrong dimension"),
        ("height", "3 m*rad", "wrong dimension"),
        ("height", "3 degC", "zero of its own"),
        ("height", "3 dB", "height is in m"),
        ("height", "3 cubits", "not known"),
        ("unit_weight", "1800 kg/m3", "a mass is not a force"),
        ("hoop_strength", "100 ton/ft", "three tons"),
        ("unit_weight", "18 kN/m*m^4", "brackets"),
        ("phi_deg", "30%", "wrong dimension"),
        ("height", "1,250", "comma"),
        ("height", "2*10", "decimal number"),
        ("height", "1/2", "decimal number"),
        ("height", "9**9**9**9", "decimal number"),
        ("height", "1 m**9**9**9", "cannot be read"),
        ("height", "1 m*2", "cannot be read"),
        ("height", "10²", "cannot be read"),
        ("height", "5ft6in", "cannot be read"),
        ("height", "5 ft 6", "cannot be read"),
        ("height", "1 000", "decimal number"),
        ("height", "1_0", "decimal number"),
        ("height", "nan", "decimal number"),
        ("height", "__import__('os')", "decimal number"),
        ("height", "", "no value"),
        ("height", "1e400", "range of a 64-bit float"),
        ("moment_strength", "1e-400", "range of a 64-bit float"),
        ("height", "1e999999999", "exponent"),
        pytest.param("height", "1" * 2000, "longer than", id="long number"),
        pytest.param("height", "1 " + "m*" * 40 + "m", "longer than", id="long unit"),
        ("height", "-3ft", "height = -0.9144 m, but it must be"),
        ("base", "clamp", "Did you mean clamped?"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(run, name, typed, cause):
    assert cause in cell(run, **{name: typed}).refusal


def test_an_angle_is_no_pure_number(run):
    assert "wrong dimension" in run(SHAFT, "hoop_ratio=30deg").refusal
    assert run(SHAFT, "hoop_ratio=80%", "--json").json == {
        "pressure": shaft.pressure(10, 3, 19, 30, hoop_ratio=0.8)
    }


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("calc shaft.presure", "Did you mean shaft.pressure?"),
        ("calc collapse_load", "Did you mean shell.collapse_load?"),
        ("clac", "Did you mean calc?"),
        (f"{SHAFT} cohesoin=5", "Did you mean cohesion?"),
        (f"{SHAFT} cohesion 5", "expected name=value"),
        ("calc shaft.pressure depth=1 radius=3", "needs unit_weight and phi_deg"),
        (f"{SHAFT} --digits 1001", "1000"),
        (f"{SHAFT} --unit presure=psi", "Did you mean pressure?"),
        (f"{SHAFT} --unit pressure=ft", "wrong dimension"),
        (f"{SHAFT} --unit psi", "RESULT=UNIT"),
        (f"{SHAFT} --decimal comma", "need --table"),
    ],
)
def test_a_slip_in_the_command_is_named(run, command, cause):
    assert cause in run(command).refusal


def test_names_and_choices_may_be_in_any_case(run):
    typed = run("calc shell.collapse_load K=0.02 'Base=Simply supported' --json")
    assert typed.json == run("calc shell.collapse_load k=0.02 base=simply_supported --json").json


def test_results_in_other_units(run):
    kilopascals = shaft.pressure(10, 3, 19, 30)
    psf = kilopascals / POUND * FOOT**2
    in_us = run(f"{SHAFT} --units us --json")
    assert in_us.json["pressure"] == pytest.approx(psf, rel=1e-15)
    assert "depth in m" in in_us.err
    assert f"{psf / 144:.6g} psi" in run(f"{SHAFT} --units us --unit pressure=psi").out


@pytest.mark.parametrize(
    ("angle", "warns"),
    [("0.52", True), ("0.3:0.7:5", True), ("0", False), ("5", False), ("0:40:81", False),
     ("0.52deg", False), ("0.52rad", False)],
)  # fmt: skip
def test_an_angle_that_looks_like_radians_draws_a_warning(run, angle, warns):
    outcome = cell(run, phi_deg=angle)
    assert outcome.status == 0 and ("radians" in outcome.err) == warns


def test_digits_take_the_typed_decimals_as_exact(run):
    # With no friction the pressure is unit_weight * depth, whatever the radius.
    command = "calc shaft.pressure depth=0.1ft radius=3 unit_weight=0.3 phi_deg=0 --digits 50"
    result = json.loads(run(command, "--json").out, parse_float=Decimal)["pressure"]
    assert result == Decimal("0.009144") and len(result.as_tuple().digits) == 50
    assert json.loads(run(command, "--json", "--digits", "1").out) == {"pressure": 0.009}


def test_radians_are_converted_to_all_the_digits(run):
    text = run("calc shaft.coefficients depth_ratio=2 phi=0.5rad --digits 80 --json").out
    with mpmath.workdps(100):
        expected = mp.shaft.coefficients(2, mpmath.degrees(0.5)).k_q
        assert abs(json.loads(text, parse_float=mpmath.mpf)["k_q"] / expected - 1) < 1e-79
