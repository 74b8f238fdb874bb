"""What a table's output holds, and that it appears whole or not at all."""

import os
import signal
import stat
import subprocess
import sys
import tracemalloc
from decimal import Decimal

import numpy as np
import openpyxl
import pytest

from formwright.calc.calculator import BATCH, Calculator
from formwright.calc.table import run as table_run
from geoforms import shaft

SOIL = "radius=3 unit_weight=19 phi_deg=30"
PRESSURE = "pressure [kPa]"
AT_TEN = shaft.pressure([10], 3, 19, 30).item()


def test_other_columns_stay_as_they_are(table):
    outcome = table('id,depth,,note\n007,10.0,1e3,"a, ""b""\rc"\n', SOIL)
    assert outcome.rows == [
        {"id": "007", "depth": "10.0", "": "1e3", "note": 'a, "b"\rc', PRESSURE: repr(AT_TEN), "error": ""}
    ]  # fmt: skip


def test_a_typed_value_fills_only_what_the_table_lacks(table):
    outcome = table("depth,cohesion\n10,\n10,2\n", f"{SOIL} cohesion=5 surcharge=0.02MPa")
    assert outcome.column(PRESSURE) == shaft.pressure(10, 3, 19, 30, [5, 2], 20).tolist()
    assert "fills its gaps" in outcome.err


def test_an_empty_cell_takes_a_default_formula_for_its_own_row(table):
    outcome = table("depth,hoop_ratio\n10,1\n10,\n10,0.7\n", SOIL)
    expected = [shaft.pressure(10, 3, 19, 30, hoop_ratio=each) for each in (1, None, 0.7)]
    assert outcome.column(PRESSURE) == pytest.approx(expected, rel=1e-14)
    assert "hoop_ratio is empty in 1 row, first on line 3" in outcome.err


def test_bad_rows_are_found_in_every_batch(table):
    depths = np.arange(BATCH + 300.0)
    bad = [0, 17, 18, BATCH - 1, BATCH, len(depths) - 1]
    expected = shaft.pressure(depths, 3, 19, 30)
    depths[bad], expected[bad] = -1, np.nan
    outcome = table("depth\n" + "\n".join(map(str, depths)), SOIL)
    np.testing.assert_allclose(np.array(outcome.column(PRESSURE), float), expected, rtol=1e-14)
    assert [int(r["error"].split()[1][:-1]) - 2 for r in outcome.rows if r["error"]] == bad
    assert "no result for 6 of" in outcome.err


def test_digits_and_units_apply_to_a_table(table):
    more = "radius=3 unit_weight=0.3 phi_deg=0 --digits 40 --unit pressure=Pa"
    assert Decimal(table("depth [ft]\n0.1\n", more).rows[0]["pressure [Pa]"]) == Decimal("9.144")


def test_radians_in_a_column_draw_one_warning(table):
    more = "depth=10 radius=3 unit_weight=19"
    assert (
        table("phi\n30\n0.52\n0.6\n", more).err.count("on line 3, phi_deg = 0.52 looks like") == 1
    )
    assert "radians" not in table("phi [rad]\n0.02\n", more).err


def test_a_result_never_takes_the_name_of_another_column(table):
    row = table("depth,error,Pressure (kPa)\n10,none,44\n", SOIL).rows[0]
    assert list(row)[1:] == ["error", "Pressure (kPa)", "pressure result [kPa]", "error 2"]


def test_earlier_results_are_replaced_and_cannot_go_stale(table):
    first = table("depth\n-1\n10\n", SOIL).out
    assert table(first.replace("-1,", "10,", 1), SOIL).out == table("depth\n10\n10\n", SOIL).out


def test_a_file_goes_back_in_the_notation_that_it_came_in(table, tmp_path):
    table("name;depth\nSüd;10,0\n".encode("cp1252"), f"{SOIL} --out out.csv")
    expected = f"\ufeffname;depth;{PRESSURE};error\nSüd;10,0;{str(AT_TEN).replace('.', ',')};\n"
    assert (tmp_path / "out.csv").read_text("utf-8") == expected


FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", "-2+3"]
WITH_FORMULAS = "depth,=head\n" + "".join(f"10,{each}\n" for each in [*FORMULAS, "-2.5", "007"])


def test_text_stays_text_in_csv(table):
    cells = [row["'=head"] for row in table(WITH_FORMULAS, SOIL).rows]
    assert cells == [*("'" + each for each in FORMULAS), "-2.5", "007"]


def test_text_stays_text_in_a_workbook(table):
    assert table(WITH_FORMULAS + "10,\x07#N/A\n", f"{SOIL} --out out.xlsx").status == 0
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert [each.value for each in sheet["B"]] == ["=head", *FORMULAS, -2.5, "007", "\ufffd#N/A"]
    assert {each.data_type for each in sheet["B"]} == {"s", "n"}
    assert (sheet["A2"].value, sheet["C2"].value) == pytest.approx((10, AT_TEN), rel=1e-15)


@pytest.mark.parametrize("name", ["in.csv", "./in.csv", "link.csv", "twin.csv"])
def test_the_input_is_never_overwritten(table, tmp_path, name):
    (tmp_path / "in.csv").touch()
    (tmp_path / "link.csv").symlink_to("in.csv")
    (tmp_path / "twin.csv").hardlink_to(tmp_path / "in.csv")
    assert "would overwrite" in table("depth\n10\n", f"{SOIL} --out {name}").refusal
    assert (tmp_path / "in.csv").read_text() == "depth\n10\n"


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("fault", ["a late stray quote", "Ctrl-C"])
def test_a_run_that_stops_leaves_the_old_output(table, tmp_path, monkeypatch, name, fault):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(table_run, "BATCH", 50)
    if fault == "Ctrl-C":
        monkeypatch.setattr(Calculator, "run", interrupt)
    (tmp_path / name).write_text("old")
    assert table("depth\n" + "10\n" * 200 + '"1\n2\n', f"{SOIL} --out {name}").status == 1
    assert (tmp_path / name).read_text() == "old"
    assert sorted(os.listdir()) == ["in.csv", name]


def test_an_output_that_is_replaced_keeps_its_permissions(table, tmp_path):
    (tmp_path / "out.csv").touch(0o600)
    table("depth\n10\n", f"{SOIL} --out out.csv")
    assert stat.S_IMODE(os.stat("out.csv").st_mode) == 0o600 and os.stat("out.csv").st_size


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("--out out.xls", "must end in"),
        ("--out .", "is a folder"),
        ("--out nowhere/out.csv", "no folder"),
        ("--table missing.csv", "missing.csv"),
        ("--table .", "is a folder"),
        ("--json", "does not go with --table"),
        ("cohesion=0:5:6", "takes one value"),
        ("--encoding klingon", "no encoding"),
        ("--encoding hex", "no encoding"),
        ("--keep nothing", "no column is headed"),
        ("--worksheet A", "not a workbook"),
    ],
)
def test_a_bad_option_is_refused(table, more, cause):
    assert cause in table("depth\n10\n", f"{SOIL} {more}").refusal


def test_a_table_from_standard_input(run):
    outcome = run(f"calc shaft.pressure {SOIL} --table -", stdin=b"depth\n10\n")
    assert outcome.column(PRESSURE) == [AT_TEN]


def test_memory_does_not_grow_with_the_rows(run, tmp_path, monkeypatch):
    def peak(rows):
        (tmp_path / "in.csv").write_text("depth\n" + "".join(f"{n}.5\n" for n in range(rows)))
        tracemalloc.start()
        try:
            assert run(f"calc shaft.pressure {SOIL} --table in.csv --out out.csv").status == 0
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setattr(table_run, "BATCH", 500)
    peak(1)  # imports and caches
    assert peak(20_000) - peak(2_000) < 300_000


def test_a_terminal_gets_a_progress_bar(tmp_path):
    pty = pytest.importorskip("pty")
    (tmp_path / "in.csv").write_text("depth\n10\n")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "formwright", "calc", "shaft.pressure", *SOIL.split()]
    done = subprocess.run(
        [*command, "--table", tmp_path / "in.csv"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    )
    os.close(terminal)
    with open(screen, "rb", buffering=0) as file:
        assert b"Calculating" in file.read(4096)
    assert done.stdout.decode() == f"depth,{PRESSURE},error\n10,{AT_TEN},\n"


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="there are no hang-ups here")
def test_a_hang_up_leaves_no_draft(table, monkeypatch):
    monkeypatch.setattr(Calculator, "run", lambda *_: signal.raise_signal(signal.SIGHUP))
    previous = signal.signal(signal.SIGHUP, lambda *_: pytest.fail("it was not caught"))
    try:
        assert table("depth\n10\n", f"{SOIL} --out out.csv").status == 128 + signal.SIGHUP
    finally:
        signal.signal(signal.SIGHUP, previous)
    assert os.listdir() == ["in.csv"]
