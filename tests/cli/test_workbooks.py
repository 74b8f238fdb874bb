"""Reading xlsx."""

import datetime
import re
import zipfile

import openpyxl
import pytest

from formwright.calc import limits
from geoforms import shaft

COMMAND = "calc shaft.pressure radius=3 unit_weight=19 phi_deg=30 --table in.xlsx"
PRESSURE = "pressure [kPa]"


def save(*rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save("in.xlsx")


def edit_xml(pattern, replacement):
    """Make what other programs write and openpyxl does not."""
    with zipfile.ZipFile("in.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    parts[name], count = re.subn(pattern, replacement, parts[name])
    assert count
    with zipfile.ZipFile("in.xlsx", "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def pressures(depths, cohesion=0):
    return pytest.approx(shaft.pressure(depths, 3, 19, 30, cohesion).tolist(), rel=1e-14)


def test_a_workbook_with_a_title_units_and_numbers_saved_as_text(run):
    save(["Shafts"], [], [None, "Depth\n(ft)", "Cohesion"], [None, 10, 1.125], [], [None, "20,5"])
    assert run(COMMAND).column(PRESSURE) == pressures([3.048, 6.2484], [1.125, 0])


def test_other_cells_keep_their_types(run):
    row = [10, datetime.datetime(2024, 3, 1), True, "007", 2.5]
    save(["depth", "date", "done", "id", "x"], row)
    assert run(COMMAND, "--out", "out.xlsx").status == 0
    assert list(list(openpyxl.load_workbook("out.xlsx").active.values)[1][:5]) == row
    assert run(COMMAND).out.splitlines()[1].startswith("10,2024-03-01,TRUE,007,2.5,")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (datetime.date(2024, 5, 1), "date"),
        (True, "not a number"),
        ("#DIV/0!", "not a number"),
        ("=2+3", "no saved value"),
        ("1,250", "ambiguous"),
    ],
)
def test_a_cell_that_is_no_number_is_not_taken_for_one_or_for_empty(run, cell, cause):
    save(["depth", "cohesion"], [10, 1], [10, cell])
    outcome = run(COMMAND)
    assert outcome.status == 1 and outcome.rows[0]["error"] == ""
    assert re.match(f"row 3: cohesion .*{cause}", outcome.rows[1]["error"])


def test_a_formula_gives_its_saved_value(run):
    save(["depth"], ["=5+5"])
    edit_xml(rb"<v ?/>|<v></v>", b"<v>10</v>")
    assert run(COMMAND).column(PRESSURE) == pressures([10])


def test_a_merged_cell_holds_for_each_of_its_rows(run):
    save(
        ["depth", "cohesion"], [10, 5], [20], [30], change=lambda sheet: sheet.merge_cells("B2:B3")
    )
    assert run(COMMAND).column(PRESSURE) == pressures([10, 20, 30], [5, 5, 0])


def test_rows_beyond_a_wrongly_stated_size_are_read(run):
    save(["depth"], [10], [20])
    edit_xml(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:A2"')
    assert run(COMMAND).column(PRESSURE) == pressures([10, 20])


def test_the_worksheet_is_found_or_named(run):
    def add_sheets(notes):
        for title, depth in (("North", 10), ("South", 20)):
            sheet = notes.parent.create_sheet(title)
            sheet.append(["depth"])
            sheet.append([depth])

    save(["Notes"], change=add_sheets)
    found = run(COMMAND)
    assert found.column(PRESSURE) == pressures([10]) and "only 'North' is read" in found.err
    assert run(COMMAND, "--worksheet", "south").column(PRESSURE) == pressures([20])
    assert "'North' and 'South'" in run(COMMAND, "--worksheet", "East").refusal


def test_a_workbook_that_unpacks_too_large_is_refused_unread(run, monkeypatch):
    save(["depth"], [10])
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1000)
    monkeypatch.setattr(openpyxl, "load_workbook", pytest.fail)
    assert "unpacks to" in run(COMMAND).refusal


def test_a_damaged_workbook_gives_no_partial_table(run):
    save(["depth"], *([[10]] * 300))
    edit_xml(rb'<row r="290".*', b"")
    assert "not a readable xlsx" in run(COMMAND).refusal
