"""Reading a workbook's sheets.

openpyxl is not used here: it loads every string before the first row can be counted, and it reads a formula
that was never calculated as an empty cell, which would be a pending outcome.
"""

import math
import posixpath
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import starmap

from pkboin.errors import InputError
from pkboin.files.tables.grid import Grid
from pkboin.files.tables.number_formats import BUILT_IN_FORMATS, formatted_cell
from pkboin.files.tables.package import Attributes, Package
from pkboin.files.tables.sheet import (
    BLANK,
    ERROR_VALUE,
    MAX_CELLS,
    MAX_COLUMNS,
    UNCALCULATED,
    Cell,
    Sheet,
    trimmed,
)
from pkboin.files.tables.workbook_text import unescaped

# Formatting whole columns leaves up to a million empty rows, which are far quicker to cut out than to parse.
_EMPTY_CELLS = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="n")? ?(?:/>|></c>)')
_EMPTY_ROWS = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')
# So are the rows of a long table, whose cells have no formula and nothing to decode.
_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})\d+"(?: s="(\d+)")?(?: t="(\w+)")?>(?:<v>|<is><t>)([ -%\'-;=-~]*)(?:</v>|</t></is>)</c>'
)
_ROW = re.compile(rb'<row r="(\d+)"[^<>]*>((?:[^<]++|<(?!/?row))*+)</row>')


@dataclass(frozen=True)
class _Style:
    number_format: str = ""
    struck_out: bool = False


@dataclass(frozen=True)
class _Book:
    styles: dict[str, _Style]
    dates_from_1904: bool
    never_calculated: bool


def read_xlsx(package: Package) -> list[Sheet]:
    main = _part(_links(package, ""), "officeDocument") if "_rels/.rels" in package else ""
    if not main.endswith(".xml") or main.startswith(("word/", "ppt/")):
        raise InputError("this is not a workbook that can be read (it may be .xlsb or .zip): save it as .xlsx or CSV")
    links = _links(package, main)
    elements = package.elements(main, "sheet", "workbookPr", "calcPr")
    flags = {name for _, attributes in elements for name, value in attributes.items() if value in ("1", "true")}
    book = _Book(_styles(package, _part(links, "styles")), "date1904" in flags, "fullCalcOnLoad" in flags)
    grids: list[Grid] = []
    for attributes in (attributes for tag, attributes in elements if tag == "sheet"):
        kind, part = links[{name.rpartition(":")[2]: value for name, value in attributes.items()}["id"]]
        if kind == "worksheet":
            hidden = attributes.get("state", "visible") != "visible"
            grids.append(Grid(attributes["name"], hidden, grids[-1].room if grids else MAX_CELLS))
            parser = _SheetParser(book, grids[-1])
            package.stream(part, parser.start, parser.end, grids[-1].is_full, skim=parser.skim)
    wanted = {cell for grid in grids for row in grid.rows.values() for cell in row.values() if type(cell) is int}
    strings = _shared_strings(package, _part(links, "sharedStrings"), wanted) if wanted else {}
    return [grid.sheet(book.dates_from_1904, strings) for grid in grids]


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
    def __init__(self, book: _Book, grid: Grid) -> None:
        self.book, self.grid = book, grid
        self.row = self.column = 0
        self.attributes: Attributes = {}
        self.value: str | None = None
        self.formula: str | None = None
        self.rich_text = _RichText()
        self._plain_cell = cache(self._read_plain_cell)

    def skim(self, chunk: bytes) -> bytes:
        return _ROW.sub(self._take_plain_row, _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", chunk)))

    def _take_plain_row(self, row: re.Match[bytes]) -> bytes:
        found = _PLAIN_CELL.findall(row[2])
        cells = dict(starmap(self._plain_cell, found))
        # Column 0 stands for a cell that is struck out or blank, and leaves its row to the parser.
        if 0 in cells or not cells or len(found) != row[2].count(b"<c"):
            return row[0]
        self.grid.put_row(int(row[1]), cells)
        return b""

    def _read_plain_cell(self, letters: bytes, index: bytes, kind: bytes, value: bytes) -> tuple[int, Cell | int]:
        style = self.book.styles.get(index.decode() or "0") or _Style()
        cell = self._constant("str" if kind == b"inlineStr" else kind.decode() or "n", value.decode(), style)
        return 0 if style.struck_out or cell == BLANK else _column_number(letters.decode()), cell

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.attributes, self.value, self.formula = attributes, None, None
            place = attributes.get("r")
            self.column = _column_number(place.rstrip("0123456789")) if place else self.column + 1
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "mergeCell" and (area := re.fullmatch(r"([A-Z]+)(\d+):[A-Z]+(\d+)", attributes["ref"])):
            self.grid.merged.append((_column_number(area[1]), int(area[2]), int(area[3])))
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
            self.grid.put(self.row, self.column, self._cell(style), style.struck_out)

    def _cell(self, style: _Style) -> Cell | int:
        kind, value = self.attributes.get("t", "n"), self.value
        if self.formula is None:
            return self._constant(kind, value, style)
        # Some libraries save a placeholder as the result of every formula, and ask Excel to calculate on opening.
        if value is None or self.book.never_calculated or (not value and kind != "str"):
            return Cell(f"={self.formula}", error=UNCALCULATED)
        cell = self._constant(kind, value, style)
        return cell._replace(is_formula=True) if isinstance(cell, Cell) and cell.text else cell

    def _constant(self, kind: str, value: str | None, style: _Style) -> Cell | int:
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
