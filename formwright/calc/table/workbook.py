"""Reading xlsx workbooks, of the usual kind and the strict one.

A unit may be in a number format, a merged cell or a comment. The quick libraries report none of
those, and openpyxl spends as long on an empty cell as on a full one, so the XML is read here.
"""

from __future__ import annotations

import posixpath
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from ...catalogue import suggestion
from ...errors import FormwrightError
from .. import limits
from ..messages import listed, quoted
from .formats import Reading, reading_of
from .grid import Grid
from .worksheet import Book, Worksheet, children, reading, text_of

_YES = ("1", "true")


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(8)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormwrightError(
            "it is an old .xls workbook or has a password: save it as xlsx or CSV"
        )
    return start.startswith(b"PK\x03\x04")


@contextmanager
def workbook_grids(path: Path, worksheet: str | None) -> Iterator[list[Grid]]:
    """The worksheet that is named, or else each visible one, with the active one first."""
    with ExitStack() as stack:
        with reading():
            archive = stack.enter_context(zipfile.ZipFile(path))
            _check_size(archive)
            (main,) = _parts(archive, "", "officeDocument").values()
            root = fromstring(archive.read(main))
            book = _book(archive, main, root)
            parts = _parts(archive, main, "worksheet")
            active = int(_setting(root, "workbookView", "activeTab") or 0)
            entries = sorted(enumerate(root.iterfind("*/{*}sheet")), key=lambda x: x[0] != active)
            sheets = {x.attrib["name"]: x for _, x in entries if _reference(x) in parts}
            names = [name for name, x in sheets.items() if x.get("state", "visible") == "visible"]
            if worksheet is not None:
                names = [name for name in sheets if name.casefold() == worksheet.casefold()]
            if worksheet is not None and not names:
                raise FormwrightError(
                    f"it has no worksheet {quoted(worksheet)}.{suggestion(worksheet, sheets)} "
                    f"It has {listed(map(quoted, sheets))}."
                )
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            grids = []
            for number, name in enumerate(names):
                part = parts[_reference(sheets[name])]
                sheet = Worksheet(book, part, folder / str(number), _comments(archive, part))
                grids.append(Grid(sheet.rows, sheet.peek, worksheet=name, extras=sheet.extras))
        yield grids


def _check_size(archive: zipfile.ZipFile) -> None:
    # zipfile never unpacks more than the size that an entry declares.
    size = sum(each.file_size for each in archive.infolist())
    if size > limits.WORKBOOK_BYTES:
        raise FormwrightError(
            f"it unpacks to {size / 1e6:,.0f} MB, and the limit is "
            f"{limits.WORKBOOK_BYTES / 1e6:,.0f} MB: save it as CSV, which may be of any size"
        )
    if "[Content_Types].xml" not in archive.namelist():
        raise FormwrightError("it is a zip archive but no xlsx workbook: save it as xlsx or CSV")


def _parts(archive: zipfile.ZipFile, owner: str, kind: str) -> dict[str, str]:
    """The files of one kind that a file of the archive refers to, by their keys."""
    folder, name = posixpath.split(owner)
    index = posixpath.join(folder, "_rels", f"{name}.rels")
    spelled = {each.casefold(): each for each in archive.namelist()}
    found = {}
    for each in fromstring(archive.read(index)) if index in archive.namelist() else ():
        target = posixpath.normpath(posixpath.join("/", folder, each.attrib["Target"]))[1:]
        if each.attrib["Type"].endswith(f"/{kind}") and target.casefold() in spelled:
            found[each.attrib["Id"]] = spelled[target.casefold()]
    return found


def _reference(sheet: Element) -> str:
    return next((value for key, value in sheet.items() if key.endswith("}id")), "")


def _setting(root: Element, tag: str, name: str) -> str:
    return next((each.get(name, "") for each in root.iterfind(f".//{{*}}{tag}")), "")


def _book(archive: zipfile.ZipFile, main: str, root: Element) -> Book:
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    strings = [
        text_of(each)
        for part in _parts(archive, main, "sharedStrings").values()
        for each in children(archive, part)
    ]
    readings: dict[str | None, Reading] = {}
    for part in _parts(archive, main, "styles").values():
        styles = fromstring(archive.read(part))
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = BUILTIN_FORMATS | {int(x.attrib["numFmtId"]): x.get("formatCode", "") for x in own}
        is_1904 = _setting(root, "workbookPr", "date1904") in _YES
        for place, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            if found := reading_of(codes.get(int(style.get("numFmtId", 0)), ""), is_1904):
                readings |= dict.fromkeys([str(place)] if place else ["0", None], found)
    return Book(archive, strings, readings, _setting(root, "calcPr", "fullCalcOnLoad") in _YES)


def _comments(archive: zipfile.ZipFile, sheet: str) -> list[str]:
    """Those on cells, and the text of any boxes that are drawn on it."""
    return [
        "".join(each.text or "" for each in paragraph.iterfind(".//{*}t"))
        for kind, tag in (("comments", "comment"), ("drawing", "p"))
        for part in _parts(archive, sheet, kind).values()
        for paragraph in fromstring(archive.read(part)).iterfind(f".//{{*}}{tag}")
    ]
