"""Reading a workbook's sheets.

openpyxl is not used here: it loads every string before the first row can be counted, and it reads a formula
that was never calculated as an empty cell, which would be a pending outcome.
"""

import math
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import lru_cache
from xml.parsers import expat

from pkboin.errors import InputError
from pkboin.files.tables.sheet import (
    BLANK,
    ERROR_VALUE,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    TOO_FULL,
    TOO_WIDE,
    Cell,
    Row,
    Sheet,
    trimmed,
)
from pkboin.files.tables.workbook_text import unescaped
from pkboin.files.tables.xlsx_formats import BUILT_IN_FORMATS, formatted_cell
from pkboin.files.tables.xlsx_package import Attributes, Package
from pkboin.text import listing

_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, LookupError, ValueError, RuntimeError, OSError)
_UNCALCULATED = "is a formula with no saved result: open the workbook in Excel and save it"


@dataclass(frozen=True)
class _Style:
    number_format: str = ""
    struck_out: bool = False


@dataclass(frozen=True)
class _Book:
    styles: dict[str, _Style]
    dates_from_1904: bool
    never_calculated: bool


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        return _sheets(Package(content))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("the workbook is damaged or cut short: open it in Excel and save it again") from error


def _sheets(package: Package) -> list[Sheet]:
    main = _part(_links(package, ""), "officeDocument") if "_rels/.rels" in package else ""
    if not main.endswith(".xml") or main.startswith(("word/", "ppt/")):
        raise InputError("this is not an .xlsx workbook (it may be .ods, .xlsb or .zip): save it as .xlsx or CSV")
    links = _links(package, main)
    elements = package.elements(main, "sheet", "workbookPr", "calcPr")
    flags = {name for _, attributes in elements for name, value in attributes.items() if value in ("1", "true")}
    book = _Book(_styles(package, _part(links, "styles")), "date1904" in flags, "fullCalcOnLoad" in flags)
    parsers: list[_SheetParser] = []
    room = MAX_CELLS
    for attributes in (attributes for tag, attributes in elements if tag == "sheet"):
        kind, part = links[{name.rpartition(":")[2]: value for name, value in attributes.items()}["id"]]
        if kind == "worksheet":
            parser = _SheetParser(book, attributes["name"], attributes.get("state", "visible") != "visible", room)
            package.stream(part, parser.start, parser.end, parser.is_full)
            parsers.append(parser)
            room = parser.room
    wanted = {cell for parser in parsers for row in parser.rows.values() for cell in row.values() if type(cell) is int}
    strings = _shared_strings(package, _part(links, "sharedStrings"), wanted) if wanted else {}
    return [parser.sheet(strings) for parser in parsers]


def _links(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and name of each part that a part refers to, by the ID of the reference."""
    folder, name = posixpath.split(part)
    return {
        link["Id"]: (
            posixpath.basename(link["Type"]),
            posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
        )
        for _, link in package.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    }


def _part(links: dict[str, tuple[str, str]], kind: str) -> str:
    return next((part for part_kind, part in links.values() if part_kind == kind), "")


def _styles(package: Package, part: str) -> dict[str, _Style]:
    if part not in package:
        return {}
    formats = dict(BUILT_IN_FORMATS)
    struck_fonts: list[bool] = []
    styles: dict[str, _Style] = {}
    section = ""
    sections = ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs")
    for tag, attributes in package.elements(part, *sections, "numFmt", "font", "strike", "xf"):
        match section, tag:
            case _ if tag in sections:
                section = tag
            case "numFmts", "numFmt":
                formats[attributes["numFmtId"]] = attributes["formatCode"]
            case "fonts", "font":
                struck_fonts.append(False)
            case "fonts", "strike":
                struck_fonts[-1] = attributes.get("val", "1") in ("1", "true")
            case "cellXfs", "xf":
                font = int(attributes.get("fontId", 0))
                number_format = formats.get(attributes.get("numFmtId", ""), "")
                styles[str(len(styles))] = _Style(number_format, any(struck_fonts[font : font + 1]))
    return styles


class _RichText:
    """Gathers the runs of a string, without the phonetic guides that Japanese Excel adds."""

    def __init__(self) -> None:
        self.runs: list[str] = []
        self.phonetic = False

    def end(self, tag: str, text: str) -> None:
        if tag == "t" and not self.phonetic:
            self.runs.append(text)
        elif tag == "rPh":
            self.phonetic = False

    def start(self, tag: str, _: Attributes) -> None:
        if tag == "rPh":
            self.phonetic = True

    def take(self) -> Cell:
        text, self.runs = "".join(self.runs), []
        return Cell(trimmed(unescaped(text)))


def _shared_strings(package: Package, part: str, wanted: set[int]) -> dict[int, Cell]:
    strings: dict[int, Cell] = {}
    rich_text = _RichText()
    index = 0

    def end(tag: str, text: str) -> None:
        nonlocal index
        rich_text.end(tag, text)
        if tag == "si":
            cell = rich_text.take()
            if index in wanted:
                strings[index] = cell
            index += 1

    package.stream(part, rich_text.start, end, lambda: len(strings) == len(wanted))
    return strings


@lru_cache(maxsize=MAX_COLUMNS)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters[:3].upper())))


class _SheetParser:
    """Gathers one sheet's filled cells. A shared string is held as its index until the strings are read."""

    def __init__(self, book: _Book, name: str, hidden: bool, room: int) -> None:
        self.book, self.name, self.hidden, self.room = book, name, hidden, room
        self.rows: dict[int, dict[int, Cell | int]] = {}
        self.merged: list[str] = []
        self.struck_rows: set[int] = set()
        self.row = self.column = 0
        self.attributes: Attributes = {}
        self.value: str | None = None
        self.formula: str | None = None
        self.rich_text = _RichText()

    def is_full(self) -> bool:
        return len(self.rows) > MAX_ROWS

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.attributes, self.value, self.formula = attributes, None, None
            place = attributes.get("r")
            self.column = _column_number(place.rstrip("0123456789")) if place else self.column + 1
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])
        else:
            self.rich_text.start(tag, attributes)

    def end(self, tag: str, text: str) -> None:
        if tag == "v":
            self.value = text
        elif tag == "f":
            self.formula = text
        elif tag != "c":
            self.rich_text.end(tag, text)
        else:
            style = self.book.styles.get(self.attributes.get("s", "0")) or _Style()
            if (cell := self._cell(style)) != BLANK:
                self.rows.setdefault(self.row, {})[self.column] = cell
                self._use_room(1)
                if style.struck_out:
                    self.struck_rows.add(self.row)

    def _use_room(self, cells: int) -> None:
        self.room -= cells
        if self.room < 0:
            raise InputError(TOO_FULL)

    def _cell(self, style: _Style) -> Cell | int:
        kind, value = self.attributes.get("t", "n"), self.value
        if self.formula is not None:
            # Some libraries save 0 as the result of every formula, and ask Excel to calculate on opening.
            placeholder = self.book.never_calculated and value == "0"
            if value is None or placeholder or (not value and kind != "str"):
                return Cell(f"={self.formula}", error=_UNCALCULATED)
        if kind == "inlineStr":
            return self.rich_text.take()
        if not value:
            return BLANK
        match kind:
            case "s":
                return int(value)
            case "n" if math.isfinite(number := float(value)):
                return formatted_cell(number, style.number_format, self.book.dates_from_1904)
            case "b":
                return Cell("TRUE" if value in ("1", "true") else "FALSE")
            case "d":
                return Cell(value.partition("T")[0] or value, is_date=True)
            case "str":
                return Cell(trimmed(unescaped(value)))
        return Cell(value, error=ERROR_VALUE)

    def sheet(self, strings: dict[int, Cell]) -> Sheet:
        """Columns with nothing in them are left out, so that a stray cell far to the right costs nothing."""
        grid: dict[int, dict[int, Cell]] = {}
        for number, row in sorted(self.rows.items()):
            cells = {column: strings[cell] if isinstance(cell, int) else cell for column, cell in row.items()}
            if filled := {column: cell for column, cell in cells.items() if cell.text}:
                grid[number] = filled
        self._fill_merged(grid)
        columns = sorted({column for filled in grid.values() for column in filled})
        if len(columns) > MAX_COLUMNS:
            raise InputError(f"sheet “{self.name}”: {TOO_WIDE}")
        rows = tuple(Row(number, tuple([row.get(at, BLANK) for at in columns])) for number, row in grid.items())
        warnings = [f"The table was read from “{self.name}”, a hidden sheet."] if self.hidden else []
        if self.struck_rows:
            struck = listing(sorted(self.struck_rows), most=8)
            warnings.append(f"Struck-out cells are read like any others (row {struck}).")
        return Sheet(self.name, rows, "", tuple(warnings), self.is_full(), self.book.dates_from_1904)

    def _fill_merged(self, grid: dict[int, dict[int, Cell]]) -> None:
        """A cell merged down several rows, such as a cohort's dose, belongs to each of them."""
        numbers = list(grid)
        for area in self.merged:
            if match := re.fullmatch(r"([A-Z]+)(\d+):[A-Z]+(\d+)", area):
                column, first, last = _column_number(match[1]), int(match[2]), int(match[3])
                if cell := grid.get(first, {}).get(column):
                    covered = numbers[bisect_left(numbers, first + 1) : bisect_right(numbers, last)]
                    self._use_room(len(covered))
                    for number in covered:
                        grid[number][column] = cell
