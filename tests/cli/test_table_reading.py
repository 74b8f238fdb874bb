"""Tables as people save them give the clean table's results, or a message that names the cause."""

import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geoforms import shaft, shell

CLEAN = """name,depth,radius,unit_weight,phi_deg,cohesion
Süd,10,3,19,30,0
Nord,1250,2.25,18.5,32.5,5.5
"""
EXPECTED = shaft.pressure([10, 1250], [3, 2.25], [19, 18.5], [30, 32.5], [0, 5.5]).tolist()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER, BODY = CLEAN.split("\n", 1)
SOIL = "radius=3 unit_weight=19 phi_deg=30"
PRESSURE = "pressure [kPa]"

SAVED = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.replace("unit_weight", "unit_weight (kN/m³)").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n") + "\x1a",
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "decimal commas": GERMAN,
    "decimal commas and thousands": GERMAN.replace("1250", "1.250"),
    "spaced thousands": GERMAN.replace("1250", "1\N{NO-BREAK SPACE}250,0"),
    "semicolons and points": CLEAN.replace(",", ";"),
    "tabs and commas": GERMAN.replace(";", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "quoted thousands": CLEAN.replace("1250", '"1,250"'),
    "all quoted": '"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "excel's sep line": "sep=;\n" + GERMAN,
    "padding": CLEAN.replace(",", " , "),
    "trailing commas": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,,,,\n"),
    "a title": "Shafts; by depth, radius and soil\nDepth\n\n" + CLEAN,
    "words for headers": "name,DEPTH, Radius ,Unit Weight,Phi (°),Cohesion of the soil\n" + BODY,
    "units after headers": 'name,depth_m,"radius, m",unit weight kN/m3,phi,cohesion in kPa\n'
    + BODY,
    "a row of units": HEADER + "\n,[m],m,kN/m3,deg,kPa\n" + BODY,
    "units in cells": CLEAN.replace("1250", "1.25 km").replace("2.25", "2250mm"),
    "exponents": CLEAN.replace("1250", "+1.25E+03"),
    "full-width digits": CLEAN.replace("1250", "\uff11\uff12\uff15\uff10"),
    "an empty optional cell": CLEAN.replace("30,0", "30,"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_the_same_result_as_a_clean_file(table, content):
    outcome = table(content)
    assert outcome.status == 0, outcome.err
    assert outcome.column(PRESSURE) == EXPECTED
    assert next(iter(outcome.rows[0].values())).strip() == "Süd"


@pytest.mark.parametrize(
    ("name", "encoding", "more"),
    [
        ("Северный ствол", "cp1251", ""),
        ("北侧竖井", "gbk", ""),
        ("Łódź", "cp1250", "--encoding cp1250"),
    ],
)
def test_other_code_pages(table, name, encoding, more):
    outcome = table(CLEAN.replace("Süd", name).encode(encoding), more)
    assert outcome.rows[0]["name"] == name
    assert ("--encoding" in outcome.err) == (not more)


@pytest.mark.parametrize(
    "top",
    ["depth (ft)", "Depth [FT]", "depth_ft", "Depth in feet", "depth'", "depth\nft", "depth\n(ft)"],
)
def test_a_unit_in_the_header_is_converted(table, top):
    assert table(f"{top}\n10\n", SOIL).column(PRESSURE) == [shaft.pressure(3.048, 3, 19, 30)]


def test_choices_in_any_case_and_spacing(table):
    content = "k,Base\n0.02,Simply supported\n0.02, CLAMPED\n0.02,simply-supported\n"
    bases = ["simply_supported", "clamped", "simply_supported"]
    outcome = table(content, kernel="shell.collapse_load")
    assert outcome.column("f") == shell.collapse_load(0.02, bases).tolist()


@pytest.mark.parametrize(
    "content",
    ['depth,x\n"1,250",a\n', "depth;x\n1,250;a\n", "depth;x\n1.250;a\n", "depth\tx\n1.250\ta\n",
     "depth\n1,250\n", "depth;x\n1,250;a\n2.5;b\n2,5;c\n"],
)  # fmt: skip
def test_an_ambiguous_number_is_not_guessed(table, content):
    outcome = table(content, SOIL)
    assert outcome.status == 1 and outcome.column(PRESSURE)[0] is None
    assert "line 2" in outcome.rows[0]["error"] and "--decimal" in outcome.rows[0]["error"]


@pytest.mark.parametrize(
    ("content", "more", "depth"),
    [
        ("depth;x\n1,250;a\n", "--decimal comma", 1.25),
        ("depth;x\n1,250;a\n", "--decimal point", 1250),
        ("depth;x\n1.250;a\n", "--decimal comma", 1250),
        ("depth,x\n1.250,a\n", "", 1.25),
        ('depth,x\n1.250,a\n"2,5",b\n', "", 1250),
        ("depth;x\n0,125;a\n", "", 0.125),
        pytest.param("depth;x\n1.250;a\n" + "1;b\n" * 9000 + "2,5;c\n", "", 1250, id="a late clue"),
    ],
)
def test_a_clue_settles_the_decimal_mark(table, content, more, depth):
    assert table(content, f"{SOIL} {more}").column(PRESSURE)[0] == shaft.pressure(depth, 3, 19, 30)


@pytest.mark.parametrize(
    "heading",
    ["cohesoin", "Cohesion1", "coh", "C", "c (kN)", "effective cohesion", "cohesion_kN",
     "surchage (psf)", "q", "hoop"],
)  # fmt: skip
def test_a_column_that_nearly_matches_is_never_passed_over(table, heading):
    content = f"depth,{heading}\n10,0.8\n"
    assert "Did you mean" in table(content, SOIL).refusal
    kept = table(content, f'{SOIL} --keep "{heading}"')
    assert kept.column(PRESSURE) == [shaft.pressure(10, 3, 19, 30)]
    assert kept.rows[0][heading] == "0.8"


def test_a_column_can_be_named_as_an_input(table):
    outcome = table(
        "z_ft,c' (psf),depth\n10,0,99\n", f"""{SOIL} --column depth=z_ft --column "cohesion=c'" """
    )
    assert outcome.column(PRESSURE) == [shaft.pressure(3.048, 3, 19, 30)]


def test_a_default_is_announced_beside_the_columns_that_were_not_read(table):
    note = table("depth,Kohäsion,Auflast\n10,5,20\n", f"{SOIL} --keep Kohäsion").err
    assert "surcharge is 0 kPa" in note and "'Auflast'" in note


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it is empty"),
        ("depth\n", "no rows"),
        ("10,3\n20,3\n", "no row near the top names an input"),
        ("cohesion\n5\n", "no column for depth"),
        ("dpeth,cohesion\n5,5\n", "Did you mean depth?"),
        ("depth,Depth (ft)\n1,2\n", "both give depth"),
        ("depth (kPa)\n1\n", "wrong dimension"),
        ("depth (below ground)\n1\n", "in the heading"),
        ("depth (m)\nft\n1\n", "another unit"),
        ("depth,cohesion\nft,bananas\n1,1\n", "not known"),
        ("depth, ft\n10\n", "looks like the unit"),
        ("depth,unit\n10,ft\n", "seems to hold units"),
        ("depth,cohesion\n1,2\ncohesion,depth\n3,4\n", "line 3 is a second header"),
        ("depth (m)\n1\ndepth (ft)\n3\n", "line 3 is a second header"),
        ('depth,x\n1,"a\n2,b\n3,c\n', "line 2 opens a quotation mark"),
        ('depth,x\n1,"a\n2,b\n3,"c"\n', "line 2 opens a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls"),
        (b"PK\x03\x04 and no more", "not a readable xlsx"),
        ("depth,x\n1,é\n2,è\n".encode() + b"3,\xe9\n", "UTF-8 but for line 4"),
        ("depth,x\n1,éè".encode() + b"\xe9\n", "UTF-8 but for line 2"),
        ("depth\n1\n".encode("utf-16")[:-1], "not valid utf-16"),
        pytest.param("depth\n1\n" + "1," * 600_000, "line 3 is longer than", id="a long line"),
        pytest.param("depth,x\n1," + "a" * 200_000, "line 2 has a cell longer", id="a long cell"),
    ],
)
def test_a_table_that_cannot_be_read_is_refused_whole(table, content, cause):
    assert cause in table(content, SOIL).refusal


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("abc,0,x", "not a number"),
        ("10-12,0,x", "not a number"),
        ("2024-03-01,0,x", "not a number"),
        ("1.2.3,0,x", "not a number"),
        ("=5+5,0,x", "not a number"),
        ("1_0,0,x", "not a number"),
        ("nan,0,x", "not a number"),
        ("10,n/a,x", "not a number"),
        ('"1\n2",0,x', "not a number"),
        ("1e999,0,x", "64-bit"),
        ("10 kPa,0,x", "wrong dimension"),
        (",0,x", "depth is empty"),
        ("-1,0,x", "depth = -1 m, but it must be"),
        ("10", "it has 1 cell, but the header has 3"),
        ("10,5,0,x", "left over: 'x'"),
        ("10,5,0,", "it has 4 cells"),
    ],
)
def test_a_bad_row_costs_only_its_own_result(table, row, cause):
    outcome = table(f'depth,cohesion,note\n10,0,"two\nlines"\n\n{row}\n20,0,z\n', SOIL)
    first, last = shaft.pressure([10, 20], 3, 19, 30)
    assert outcome.status == 1 and outcome.column(PRESSURE) == pytest.approx([first, None, last])
    before, error, after = (each["error"] for each in outcome.rows)
    assert error.startswith("line 5: ") and cause in error and before == after == ""
    assert error in outcome.err


@settings(max_examples=40)
@given(st.text('depth,;\t"\n\r 0123.-e(ft)=é', max_size=30))
def test_any_text_gives_a_table_or_a_message(table, text):
    outcome = table("depth" + text, SOIL)
    if outcome.out:
        assert all(bool(row[PRESSURE]) != bool(row["error"]) for row in outcome.rows)
    else:
        assert "Error: in.csv: " in outcome.refusal
