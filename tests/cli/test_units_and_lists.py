"""Temperatures, flows, masses, stated units, matrices and lists, in a user's own package."""

import math
import re
from decimal import Decimal

import mpmath
import openpyxl
import pytest

import formwright

FOOT, POUND, GALLON = 0.3048, 0.45359237, 231 * 0.0254**3  # by definition, and not from Pint
PSI = POUND * 9.80665 / 0.0254**2

OWN = """
from sympy import *
from formwright import *
own = Module("own", "A test.")
for name, dimension, meaning, unit in [
    ("flow", "length^3/time", "flow", ""),
    ("density", "mass/length^3", "density", ""),
    ("viscosity", "stress*time", "viscosity", ""),
    ("roughness", "time/length^(1/3)", "roughness", ""),
    ("toughness", "stress*length^0.5", "toughness", ""),
    ("expansion", "1/temperature", "expansion", ""),
    ("kelvins", "temperature", "temperature after the rise", ""),
    ("rise", "temperature", "change in temperature", ""),
    ("celsius", "temperature", "temperature", "degC"),
    ("water", "1", "water content", "%"),
]:
    x = Quantity("x", meaning, dimension, unit=unit)
    own.kernel(name, "Gives it back.", [x], {x.but(name="y"): x})
fc = Quantity("fc", "strength", unit="MPa", above=0)
own.kernel("modulus", "Empirical.", [fc], {Quantity("Ec", "modulus", unit="MPa"): 4700*named("s", sqrt(fc))})
k, span = Quantity("k", "spring", "force/length"), Quantity("span", "span", "length")
own.kernel("spring", "A matrix.", [k, span], {
    Quantity("K", "stiffness", "force/length"): Matrix([[k, -k*span], [-k*span, k*span**2]]),
    Quantity("v", "places", "length"): [span, 2*span],
})
gap = Quantity("gap", "spacing", "length", above=0)
own.kernel("bars", "A count.", [span, gap], {Quantity("count", "bars"): ceiling(span/gap)})
n, i = symbols("n i", integer=True)
h = IndexedBase(Quantity("thickness", "thickness", "length", above=0), shape=(n,))
w = IndexedBase(Quantity("unit_weight", "weight", "force/length^3", above=0), shape=(n,))
top = IndexedBase(Quantity("level", "boundary", "length"), shape=(n + 1,))
stress = Quantity("stress", "stress", "stress")
own.kernel("layers", "A sum.", [h, w], {stress: Sum(h[i]*w[i], (i, 0, n - 1))})
own.kernel("levels", "A sum.", [top, w], {stress: Sum((top[i + 1] - top[i])*w[i], (i, 0, n - 1))})
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("units")
    (folder / "own.py").write_text(OWN, "utf-8")
    formwright.generate(folder / "own.py", folder / "out", package="measured")
    return folder / "out"


@pytest.fixture
def calc(run, library, tmp_path):
    def invoke(command, *more, table=None):
        if table is not None:
            (tmp_path / "in.csv").write_text(table, "utf-8")
        return run(f"calc own.{command}", *more, "--library", library)

    return invoke


def sheet_text(path):
    return " ".join(re.sub("<[^>]*>", " ", path.read_text("utf-8").partition("<body>")[2]).split())


@pytest.mark.parametrize(
    ("kernel", "typed", "value"),
    [
        ("flow", "60gpm", GALLON),
        ("flow", "1 CFS", FOOT**3),
        ("flow", "0.0864MGD", GALLON),
        ("flow", "5 l/s", 0.005),
        ("flow", "86.4 ML/d", 1),
        ("flow", "36 m3/h", 0.01),
        ("density", "1000kg/m3", 1),
        ("density", "2.65 g/cm³", 2.65),
        ("density", "2 Mg/m3", 2),
        ("density", "2 t/m3", 2),
        ("density", "1000pcf", POUND / FOOT**3),
        ("density", "1000 lb/ft^3", POUND / FOOT**3),
        ("viscosity", "1cP", 1e-6),
        ("viscosity", "1 mPa.s", 1e-6),
        ("viscosity", "1000 lb/(ft*s)", POUND / FOOT),
        ("viscosity", "1000 lb*s/ft2", POUND * 9.80665 / FOOT**2),
        ("roughness", "1 s/ft^(1/3)", FOOT ** (-1 / 3)),
        ("roughness", "60 s m^-1/3", 60),
        ("toughness", "1 ksi√in", PSI * math.sqrt(0.0254)),
        ("toughness", "2 MPa*m**0.5", 2000),
        ("toughness", "2 MPa sqrt(m)", 2000),
        ("expansion", "1e-5/degC", 1e-5),
        ("expansion", "1e-5/°F", 1.8e-5),
        ("kelvins", "20degC", 293.15),
        ("kelvins", "-40 °F", 233.15),
        ("kelvins", "20C", 293.15),
        ("kelvins", "9delta_degF", 5),
        ("rise", "20 ℃", 20),
        ("rise", "36 deg F", 20),
        ("celsius", "68degF", 20),
        ("celsius", "300K", 26.85),
        ("celsius", "20°C", 20),
        ("water", "45%", 45),
    ],
)
def test_a_unit_is_converted_there_and_back(calc, kernel, typed, value):
    outcome = calc(kernel, f"x={typed}", "--json")
    assert outcome.json["y"] == pytest.approx(value, rel=1e-14) and "Warning" not in outcome.err
    number, unit = re.fullmatch(r"([-0-9.]+(?:e-5)?) ?(.*)", typed).groups()
    back = calc(kernel, f"x={typed}", "--json", "--unit", "y=" + re.sub("^/", "1/", unit))
    assert back.json["y"] == pytest.approx(float(number), rel=1e-13)
    rows = calc(
        f"{kernel} --table in.csv", table=f"x [{re.sub('^/', '1/', unit)}]\n{number}\n"
    ).rows
    assert float(list(rows[0].values())[1]) == outcome.json["y"]


def test_a_fractional_power_of_a_unit_has_all_the_digits(calc):
    text = calc("roughness x=1s/ft^(1/3) --digits 70").out.split()[2]
    with mpmath.workdps(80):
        assert abs(mpmath.mpf(text) ** 3 * mpmath.mpf("0.3048") - 1) < 1e-68
    assert Decimal(calc("kelvins x=68degF --digits 40").out.split()[2]) == Decimal("293.15")


def test_how_a_temperature_was_taken_is_said(calc):
    assert "taken as a temperature, so 0 is 273.15 K" in calc("kelvins x=20degC --json").err
    assert "taken as a difference" in calc("rise x=20degC --json").err
    assert "taken in K" in calc("kelvins x=20").err
    assert "difference" in calc("celsius x=20delta_degC").refusal
    assert calc("kelvins x=0:100degC:3 --json").json == {
        "x": [0, 50, 100],
        "y": [273.15, 323.15, 373.15],
    }
    assert "another unit" in calc("kelvins --table in.csv", table="x [degC]\nK\n1\n").refusal


@pytest.mark.parametrize(("kernel", "unit"), [("density", "t/m^3"), ("viscosity", "kPa*s")])
def test_a_bare_number_in_an_unusual_unit_draws_a_warning(calc, kernel, unit):
    one = calc(f"{kernel} x=1000")
    assert f"y = 1000 {unit}" in one.out and f"x = 1000 {unit}" in one.out
    tables = ["x\n1000\n", f"x\n1 {unit}\n1000\n"]
    others = [calc(f"{kernel} --table in.csv", table=each) for each in tables]
    for outcome in (one, calc(f"{kernel} x=1:9:3"), *others):
        assert outcome.status == 0 and outcome.err.count(f"taken in {unit}") == 1
    assert "Warning" not in calc(f"{kernel} --table in.csv", table=f"x\n1 {unit}\n").err


def test_an_empirical_formula_is_given_its_own_units(calc, run, library, tmp_path):
    assert calc("modulus fc=30 --json").json["Ec"] == pytest.approx(25742.9602027428, rel=1e-14)
    in_psi = calc("modulus fc=4000psi --units us --json --sheet s.html").json["Ec"]
    assert in_psi == pytest.approx(4700 * math.sqrt(4000e6 / PSI), rel=1e-14)
    sheet = sheet_text(tmp_path / "s.html")
    assert "24682.4 MPa" in sheet and "kN" not in sheet
    assert re.search(r"fc +MPa", run("show own.modulus --library", library).out)
    for page in ("reference/own.md", "measured/own.py"):
        assert "in MPa" in (library / page).read_text("utf-8")


def test_a_count_is_that_of_the_decimals_that_were_typed(calc, tmp_path):
    assert calc("bars span=6 gap=0.15 --json --sheet s.html").json == {"count": 40}
    assert "trust the twin" in sheet_text(tmp_path / "s.html")
    rows = "span [m],gap [m]\n6,0.15\n6.01,0.15\n2.1,0.3\n10ft,8in\n1,0\n"
    assert calc("bars --table in.csv", table=rows).column("count") == [40, 41, 7, 15, None]


def test_a_matrix(calc, run, library, tmp_path):
    assert calc("spring k=2 span=10 --unit v=mm --sheet s.html").out.splitlines() == [
        "K =   stiffness",
        "    2 kN/m  -20 kN",
        "  -20 kN    200 kN*m",
        "v [mm] =   places",
        "  10000",
        "  20000",
    ]
    assert "20 kN 200 kN·m" in sheet_text(tmp_path / "s.html")
    assert calc("spring k=2 span=10 --json --unit K=N --unit K_1_1=MNm").json == {
        "K": [[2, -20000], [-20000, 0.2]],
        "v": [10, 20],
    }
    assert calc("spring k=1 span=1:2:2 --json").json["v"] == [[1, 2], [2, 4]]
    assert calc("spring k=1 span=1:3:3 --out -").column("K_1_1 [kN*m]") == [1, 4, 9]
    assert (
        "2 by 2, with entries in kN/m, kN and kN*m" in run("show own.spring --library", library).out
    )


@pytest.mark.parametrize(
    ("typed", "stress"),
    [
        ("2,3,4", 200),
        ("[2, 3, 4] ft", 200 * FOOT),
        ("2m;300cm;4m", 200),
        ("2 3 4", 200),
        ("[2:4:3]", 200),
        ("2", 120),
    ],
)
def test_a_list(calc, typed, stress):
    for more in ("", "--digits 20"):
        found = calc(f"layers unit_weight=10,20,30 --json {more}", f"thickness={typed}").json
        assert found["stress"] == pytest.approx(stress, rel=1e-15)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("2,3,400mm", "share one"),
        ("[2m,3,4]ft", "share one"),
        ("2,,4", "missing"),
        ("[]", "missing"),
        ("1,000,2", "thousands"),
        ("2,3", "length"),
        ("2,-3,4", "entry 2 of thickness = -3 m"),
        ("[2,3,4", "thickness is"),
    ],
)
def test_a_bad_list(calc, typed, cause):
    assert cause in calc("layers unit_weight=10,20,30", f"thickness={typed}").refusal


def test_lists_in_a_sweep_and_on_a_sheet(calc, tmp_path):
    sweep = calc("layers thickness=2,3 thickness=1,2,3 unit_weight=10:20:2 --out - --plot p.svg")
    assert sweep.column("stress [kPa]") == [50, 100, 60, 120]
    assert "= [2, 5] m" in calc("layers thickness=2,5 unit_weight=18,19 --sheet s.html").out
    sheet = sheet_text(tmp_path / "s.html")
    assert "18, 19 kN/m³" in sheet and "36 kN/m²" in sheet and "95 kN/m²" in sheet


def test_lists_in_the_cells_of_a_table(calc):
    rows = 'thickness [cm],unit_weight\n"200, 300",10;20\n[1 2 3] m,10\n200,10\n"1,250",10\n'
    outcome = calc("layers --table in.csv", table=rows)
    assert outcome.column("stress [kPa]") == [80, 60, 20, None]
    assert "a list or one number" in outcome.err and "--layers" not in outcome.err
    # With decimal commas, only a semicolon or a space parts the items.
    commas = "thickness\tunit_weight\n2,5; 1,5\t10\n[2,5 1,5]\t10\n"
    assert calc("layers --table in.csv --decimal comma", table=commas).column("stress [kPa]") == [
        40,
        40,
    ]
    unsure = calc("layers --table in.csv", table="thickness;unit_weight\n2,5;10\n")
    assert "a list or one number" in unsure.err
    assert (
        "not certain"
        in calc(
            "layers unit_weight=1 --table in.csv", table="Log in feet\nthickness\n[2 3]\n"
        ).refusal
    )
    assert "--layers" in calc("layers --table in.csv", table="thickness,unit_weight\n2,10\n").err


def test_a_row_for_each_layer(calc, tmp_path):
    rows = "Borehole 1\nSoil;Thickness (ft);Unit weight\nsand;2,5;10\nclay;400 mm;20\n"
    expected = {"stress": pytest.approx(25 * FOOT + 8, rel=1e-15)}
    assert calc("layers --layers in.csv --json", table=rows).json == expected
    book = openpyxl.Workbook()
    for row in [("level", "unit_weight"), (0, 10), (2, 20), (5.5, None)]:
        book.active.append(row)
    book.save(tmp_path / "in.xlsx")
    assert calc("levels --layers in.xlsx --json").json == {"stress": 90}
    sweep = calc("layers --layers in.csv unit_weight=10:20:2 --json", table="thickness\n1\n2\n")
    assert sweep.json["stress"] == [30, 60]


@pytest.mark.parametrize(
    ("command", "rows", "cause"),
    [
        ("layers", "thickness,unit_weight\n1,\n2,3\n", "line 2: unit_weight is empty"),
        ("layers", "thickness,unit_weight\n1,3\n2,\n", "line 3: unit_weight is empty"),
        ("layers", "thickness,unit_weight\n1,5,18\n", "line 2: it has 3 cells"),
        ("layers", "thickness,unit_weight\n", "no rows"),
        ("layers", "soil,thickness,unit_weight\nclay,1,3\nTotal,1,3\n", "may be no layer"),
        ("layers", "thickness\n1\n", "no column for unit_weight"),
        ("layers thickness=2", "thickness,unit_weight\n1,3\n", "also typed"),
        ("modulus", "fc\n30\n", "use --table"),
    ],
)
def test_a_bad_table_of_layers(calc, command, rows, cause):
    assert cause in calc(f"{command} --layers in.csv", table=rows).refusal
