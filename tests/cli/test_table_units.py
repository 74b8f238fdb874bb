"""A number is in the default unit only if nothing in the file suggests another."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.comments import Comment

from geoforms import shaft, shell

FOOT, PCF = 0.3048, 0.45359237 * 9.80665e-3 / 0.3048**3
SOIL = "radius=3 unit_weight=19 phi_deg=30"
PRESSURE = "pressure [kPa]"
NAMES = ["depth", "radius", "unit_weight", "phi"]
HEADER = ",".join(NAMES)
US = [pytest.approx(shaft.pressure(33 * FOOT, 10 * FOOT, 120 * PCF, 30), rel=1e-14)]


def at(*depths):
    return [x and pytest.approx(shaft.pressure(x, 3, 19, 30), rel=1e-14) for x in depths]


def workbook(*rows, formats=None, change=lambda sheet: None, edits=()):
    """``edits`` are pairs of bytes, to make what other programs write and openpyxl does not."""
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place, code in (formats or {}).items():
        book.active[place].number_format = code
    change(book.active)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            for before, after in edits:
                data = data.replace(before, after)
            new.writestr(name, data)
    return edited.getvalue()


@pytest.mark.parametrize(
    "top",
    ["depth (ft) bgs", "Depth (ft bgl)", "depth ft below ground level", '"Depth, z (ft)"', "z (ft)",
     "depth (z) [ft]", "depth \u2019", "depth\u2032", "Depth (ft)*", "Depth (feet b.g.l.)", "DEPTH FT",
     "ft\ndepth", "Depth (ft)\nz", "depth\nz\n(ft)", "depth\nft bgl", "depth\nin feet"],
)  # fmt: skip
def test_a_unit_in_the_header_is_understood(table, top):
    outcome = table(f"{top}\n33\n", SOIL)
    assert outcome.column(PRESSURE) == at(33 * FOOT) and "by default)" not in outcome.err


@pytest.mark.parametrize(
    "cell",
    ['"10\'6"""', '"10\' - 6"""', "10 ft 6 in", "10\u2019 6\u201d", "10ft 6.0in.", "10.5 ft bgs"],
)
def test_feet_and_inches(table, cell):
    assert table(f"depth,x\n{cell},a\n", SOIL).column(PRESSURE) == at(10.5 * FOOT)


def test_fractions_of_an_inch_and_too_many_inches(table):
    outcome = table("depth\n10 ft 6 1/2 in\n10 ft 1/4 in\n10 ft 13 in\n", SOIL)
    assert outcome.column(PRESSURE) == at(126.5 * FOOT / 12, 120.25 * FOOT / 12, None)


@pytest.mark.parametrize("unit", ["lb/sq ft", "lbs/sq.ft.", "pounds per square foot", "lb/sqft"])
def test_square_feet_in_words(table, unit):
    found = table(f"depth,cohesion ({unit})\n10,50\n", SOIL).column(PRESSURE)
    assert found == [pytest.approx(shaft.pressure(10, 3, 19, 30, 50 * PCF * FOOT), rel=1e-14)]


@pytest.mark.parametrize(
    "content",
    [
        f"ft,ft,pcf,deg\n{HEADER}\n33,10,120,30\n",
        "z (ft),R (ft),\u03b3 (lb/cu ft),\u03c6' (°)\n33,10,120,30\n",
        workbook(NAMES, ["ft", None, "pcf"], [33, 10, 120, 30], change=lambda x: x.merge_cells("A2:B2")),
        workbook(NAMES, [33, 10, 120, 30],
                 formats={"A2": '0.0" ft"', "B2": "0\\'", "C2": '0 "pcf";[Red]-0 "pcf"', "D2": "0°"}),
        workbook(["depth_x000D_\n(ft)", "r0 [ft]", "gamma, pcf", "phi"], [33, 10, 120, 30],
                 edits=[(b"_x005F", b"")]),
    ],
    ids=["above", "symbols", "merged", "formats", "a line break"],
)  # fmt: skip
def test_a_table_in_feet(table, content):
    first = table(content)
    assert first.column(PRESSURE) == US
    assert table(first.out).column(PRESSURE) == US


DOUBTFUL = {
    "a title": "Shafts (all dimensions in feet)\ndepth\n33\n",
    "a title in capitals": "DEPTHS IN MM\ndepth\n33\n",
    "a title with a size": "12 ft shaft\ndepth\n33\n",
    "a system": "Imperial\ndepth\n33\n",
    "another quantity's unit": "Soil: 120 pcf\ndepth\n33\n",
    "a system in a cell": "Units:,US\ndepth\n33\n",
    "inches": "Lengths in in.\ndepth\n33\n",
    "a footnote": "depth*\n33\n* in ft\n",
    "a numbered footnote": "depth\n33\n\n1) all depths in feet\n",
    "a column beside": "depth,\n33,ft\n",
    "a rare unit beside": "depth,\n33,furlong\n",
    "a column that contradicts": "depth (m),\n33,ft\n",
    "a remark in a row": "depth,note\n33,measured in feet\n",
    "a remark in the header": "depth,,all in ft\n33,,\n",
    "a merged unit saved as text": "radius,depth\nft,\n9.84251968503937,33\n",
    "an earlier cell": "depth\n1 ft\n33\n",
    "a later cell": "depth\n33\n1 ft\n",
    "a cell of like size": "depth\n33\n25 cm\n",
    "a row of units further down": "depth (m),x\n33,a\nft,\n33,b\n",
    "a remark between cases": "depth (m)\n33\n\nthe rest are in feet\n33\n",
    "an unknown unit": "depth (m AOD)\n33\n",
    "two units": "depth (m) (ft)\n33\n",
    "a format that is no unit": workbook(["depth"], [33], formats={"A2": '0" lm"'}),
    "a format that contradicts": workbook(["depth (m)"], [33], formats={"A2": '0" yd"'}),
    "a format that varies": workbook(["depth"], [33], formats={"A2": '[>999]0,"km";0"m"'}),
    "another cell's format": workbook(["depth"], [33], [33], formats={"A3": '0" ft"'}),
    "a comment": workbook(["depth"], [33],
                          change=lambda x: setattr(x["A1"], "comment", Comment("in ft", ""))),
    "a page's footer": workbook(["depth"], [33],
                                change=lambda x: setattr(x.oddFooter.left, "text", "&Bft")),
    "two words under the cases": "depth\n33\nUS customary\n",
    "the sheet's name": workbook(["depth"], [33], change=lambda x: setattr(x, "title", "US units")),
}  # fmt: skip


@pytest.mark.parametrize("content", DOUBTFUL.values(), ids=DOUBTFUL)
def test_what_may_be_a_unit_stops_the_run_and_the_advice_works(table, content):
    assert "--column-unit depth=UNIT" in table(content, SOIL).refusal
    outcome = table(content, f"{SOIL} --column-unit depth=ft")
    assert at(33 * FOOT)[0] in outcome.column(PRESSURE)


@pytest.mark.parametrize(
    "content",
    [
        "Shaft with 300 mm lining, in line with the foot of the slope\ndepth\n10\n",
        "All dimensions in m, stresses in MPa\ndepth\n10\n",
        "Converted from ft\ndepth (m)\n10\n",
        "depth,by,note,level (ft)\n10,MM,6 in pipe at 3 ft,7\n",
        "depth,z,R,c\n10,99,99,\n",
        workbook(["depth"], [10], formats={"A2": '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)'}),
        workbook(["depth"], [10], formats={"A2": "[Blue]0.00E+00;-General"}),
        workbook(["depth"], [10000], formats={"A2": '0.0," m"'}),
        workbook(["depth"], [10], edits=[
            (b"schemas.openxmlformats.org/%s/2006" % part, b"purl.oclc.org/ooxml/%s" % part)
            for part in (b"spreadsheetml", b"officeDocument")
        ]),
        workbook([None, "depth"], ["x", 10], edits=[(b' r="B2"', b""), (b' r="2"', b"")]),
    ],
    ids=range(10),
)  # fmt: skip
def test_what_leaves_no_doubt_is_read(table, content):
    assert table(content, SOIL).column(PRESSURE) == at(10)


@pytest.mark.parametrize("heading", ["Tiefe (ft) u. GOK", "lining base ft", "lining base, ft bgl"])
def test_a_column_that_is_named_keeps_its_unit(table, heading):
    found = table(f'"{heading}"\n33\n', f'{SOIL} --column "depth={heading}"')
    assert found.column(PRESSURE) == at(33 * FOOT)


def test_a_named_column_with_a_unit_that_will_not_do(table):
    assert "'ft'" in table("ft down\n33\n", f'{SOIL} --column "depth=ft down"').refusal
    named = 'depth=10 radius=3 phi=30 --column "unit_weight=soil t/m3"'
    assert "tf/m3" in table("soil t/m3\n2\n", named).refusal
    found = table("soil t/m3\n2\n", f"{named} --column-unit unit_weight=tf/m3").column(PRESSURE)
    assert found == [pytest.approx(shaft.pressure(10, 3, 2 * 9.80665, 30), rel=1e-14)]


@pytest.mark.parametrize("heading", ["k (%)", "k"])
def test_a_percentage_counts_once(table, heading):
    content = workbook([heading], [0.02], formats={"A2": "0.0%"})
    found = table(content, "base=clamped", kernel="shell.collapse_load").column("f")
    assert found == [pytest.approx(shell.collapse_load(0.02, "clamped"), rel=1e-14)]


def test_every_run_says_which_column_gave_each_input(table):
    said = table("z (ft),Radius,c'\n33,3,1 psi\n", "unit_weight=19 phi=30").err
    assert "depth from 'z (ft)' in ft, radius from 'Radius' in m (by default) and " in said
    assert """cohesion from "c'" in psi.""" in said


def test_labels_and_names_are_not_taken_for_symbols_or_remarks(table):
    assert table("x,y,depth\nc,R,10\nz,q,12\n", SOIL).column(PRESSURE) == at(10, 12)
    only_optional = "name,cohesion\nnorth access shaft,\n"
    assert table(only_optional, f"{SOIL} depth=10").column(PRESSURE) == at(10)


def test_all_unmatched_columns_are_reported_at_once(table):
    said = table("dpeth,radus,coh,phi\n1,2,3,30\n").refusal
    assert all(f"mean {x}?" in said for x in ("depth", "radius", "cohesion"))
    assert "no column for unit_weight" in said


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("depth,10,12\nradius,3,3\n", "transpose"),
        ('depth,note\n1,clay\n2,"\n3,"\n4,sand\n', "ditto"),
        ('depth,note,x\n1,clay,a\n2,",b\n3,",c\n', "ditto"),
    ],
)
def test_a_layout_that_is_refused_with_its_cause(table, content, cause):
    assert cause in table(content, SOIL).refusal


def test_no_cell_is_lost(table):
    content = workbook(["depth"], [10, None, "check"], [12, 7], [], ["From the site report"])
    outcome = table(content, SOIL)
    cells = [line.split(",")[:3] for line in outcome.out.splitlines()[1:]]
    assert cells == [["10", "", "check"], ["12", "7", ""], ["From the site report", "", ""]]
    assert outcome.status == 0 and outcome.column(PRESSURE) == at(10, 12, None)
    assert "row 5: words and no case" in outcome.err
    assert ",5,0,x," in table("depth,cohesion,note\n10,5,0,x\n", SOIL).out
    assert table("depth\n10,check this\n", SOIL).status == 1  # one column shows no separator
    assert table("x,depth\na,10,check this\n", SOIL).column(PRESSURE) == at(10)


@pytest.mark.parametrize(
    "own",
    [
        "Pressure (kPa),Error (%)\n10,44,5",
        "pressure [kPa],error\n10,44,5",
        "pressure,error\n10,44,",
    ],
)
def test_the_users_own_results_are_kept(table, own):
    assert table(f"depth,{own}\n", SOIL).out.splitlines()[1].startswith(own.split("\n")[1] + ",46.")


def test_a_format_goes_into_a_workbook_with_its_number(table):
    table(workbook(["depth"], [33], formats={"A2": '0" ft"'}), f"{SOIL} --out out.xlsx")
    cell = openpyxl.load_workbook("out.xlsx").active["A2"]
    assert (cell.value, cell.number_format) == (33, '0" ft"')


def test_a_zero_that_was_never_calculated_is_a_bad_row(table):
    rows, zero = (
        (["depth", "cohesion"], [10, "=5-5"]),
        [(b"<v />", b"<v>0</v>"), (b"<v></v>", b"<v>0</v>")],
    )
    assert "no saved value" in table(workbook(*rows, edits=zero), SOIL).err
    calculated = workbook(*rows, edits=[*zero, (b' fullCalcOnLoad="1"', b"")])
    assert table(calculated, SOIL).column(PRESSURE) == at(10)


def test_what_is_hidden_or_a_total_is_noted(table):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    outcome = table(workbook(["x", "depth"], ["a", 4], ["b", 6], ["Total", 10], change=hide), SOIL)
    assert outcome.column(PRESSURE) == at(4, 6, 10)
    for words in ("row 3: hidden", "'depth' is hidden", "row 4: labelled as a total"):
        assert words in outcome.err


def test_of_two_equal_sheets_the_active_one_is_read(table):
    def revise(first):
        second = first.parent.active = first.parent.copy_worksheet(first)
        second["A2"] = 20

    assert table(workbook(["depth"], [10], change=revise), SOIL).column(PRESSURE) == at(20)


def test_empty_formatted_cells_are_not_kept(table):
    empty = b"".join(b'<row r="%d"><c r="XFD%d" s="0"/></row>' % (n, n) for n in range(3, 20_000))
    last = b'<row r="20000"><c r="A20000"><v>12</v></c><c r="XFD20000" s="0"/></row></sheetData>'
    outcome = table(workbook(["depth"], [10], edits=[(b"</sheetData>", empty + last)]), SOIL)
    assert outcome.column(PRESSURE) == at(10, 12) and len(outcome.rows[0]) == 3
