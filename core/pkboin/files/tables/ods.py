"""Reading an OpenDocument spreadsheet.

It is streamed like an .xlsx workbook. Of the libraries, python-calamine reads an error cell as a blank, and odfdo
holds the whole document in memory before a row can be counted.
"""

import re

from pkboin.files.tables.grid import Grid
from pkboin.files.tables.package import Attributes, Package
from pkboin.files.tables.sheet import (
    BLANK,
    ERROR_VALUE,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    UNCALCULATED,
    Cell,
    Sheet,
    is_error_value,
    number_cell,
    text_cell,
)

_CELLS = ("table-cell", "covered-table-cell")
_BREAKS = {"s": " ", "tab": "\t", "line-break": "\n"}


def read_ods(package: Package) -> list[Sheet]:
    parser = _Parser()
    package.stream("content.xml", parser.start, parser.end, characters=parser.characters)
    return [grid.sheet() for grid in parser.grids]


class _Parser:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.struck_styles: set[str] = set()
        self.row = self.column = 0
        self.repeats = 1
        self.cell: Attributes | None = None
        self.is_error = self.in_comment = self.in_paragraph = False
        self.paragraphs: list[str] = []

    def start(self, tag: str, prefixed: Attributes) -> None:
        own = {name.rpartition(":")[2]: value for name, value in prefixed.items() if not name.startswith("calcext")}
        if self.cell is not None:
            self._start_inside_cell(tag)
        elif tag in _CELLS:
            self.cell, self.paragraphs, self.is_error = own, [], prefixed.get("calcext:value-type") == "error"
        elif tag == "table-row":
            self.column, self.repeats = 0, int(own.get("number-rows-repeated", 1))
        elif tag == "table":
            room = self.grids[-1].room if self.grids else MAX_CELLS
            self.grids.append(Grid(own.get("name", ""), own.get("style-name") in self.hidden_styles, room))
            self.row = 1
        elif tag == "style":
            self.style = own.get("name", "")
        elif tag == "table-properties" and own.get("display") == "false":
            self.hidden_styles.add(self.style)
        elif tag == "text-properties" and own.get("text-line-through-style", "none") != "none":
            self.struck_styles.add(self.style)

    def _start_inside_cell(self, tag: str) -> None:
        if tag == "annotation":
            self.in_comment = True
        elif tag == "p" and not self.in_comment:
            self.paragraphs.append("")
            self.in_paragraph = True
        elif tag in _BREAKS:
            self.characters(_BREAKS[tag])

    def characters(self, text: str) -> None:
        if self.in_paragraph:
            self.paragraphs[-1] += text

    def end(self, tag: str, _: str) -> None:
        if tag == "p":
            self.in_paragraph = False
        elif tag == "annotation":
            self.in_comment = False
        elif tag == "table-row":
            self.row += self.repeats
        elif tag in _CELLS and self.cell is not None:
            self._put(self.cell, self._value(self.cell) if tag == "table-cell" else BLANK)
            self.cell = None

    def _put(self, own: Attributes, cell: Cell) -> None:
        grid, width = self.grids[-1], int(own.get("number-columns-repeated", 1))
        if cell.text and not grid.is_full():
            for row in range(self.row, self.row + min(self.repeats, MAX_ROWS + 1)):
                for column in range(self.column, self.column + min(width, MAX_COLUMNS + 1)):
                    grid.put(row, column, cell, own.get("style-name") in self.struck_styles)
            if (height := int(own.get("number-rows-spanned", 1))) > 1:
                grid.merged.append((self.column, self.row, self.row + height - 1))
        self.column += width

    def _value(self, own: Attributes) -> Cell:
        shown = "\n".join(self.paragraphs).strip()
        if "formula" not in own:
            return _constant(own, shown)
        if not self.paragraphs:
            return Cell(own["formula"].removeprefix("of:"), error=UNCALCULATED)
        if self.is_error or is_error_value(shown):
            return Cell(shown or "#ERROR!", error=ERROR_VALUE)
        return _constant(own, shown)._replace(is_formula=True)


def _constant(own: Attributes, shown: str) -> Cell:
    match own.get("value-type"):
        case "float" | "currency":
            number = float(own["value"])
            # Leading zeros and words such as "mg" are kept. Rounding and digit grouping are not.
            return Cell(shown, number) if re.search(r"[^\W\deE]|^0\d|\d-\d", shown) else number_cell(number)
        case "percentage":
            return Cell(f"{100 * float(own['value']):.13g}%", float(own["value"]))
        case "date":
            return Cell(own["date-value"].partition("T")[0], is_date=True)
        case "boolean":
            return Cell(own["boolean-value"].upper())
        case "time":
            return Cell(shown or own["time-value"], error="is formatted as a time of day")
    return text_cell(own.get("string-value") or shown)
