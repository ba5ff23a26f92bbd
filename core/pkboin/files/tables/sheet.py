"""A table as it was in its file, before anything is made of it."""

import datetime
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from pkboin.errors import InputError

# Room for a long table of 2,000 patients with 24 parameters each.
MAX_ROWS = 50_000
MAX_COLUMNS = 1_000
MAX_CELLS = 1_000_000
TOO_LONG = f"there are more than {MAX_ROWS:,} rows: export only those that are needed"
TOO_WIDE = f"there are more than {MAX_COLUMNS:,} columns: copy those that are needed into a new file"
TOO_FULL = f"there are more than {MAX_CELLS:,} cells: copy the table that is needed into a new file"
ERROR_VALUE = "is a spreadsheet error value: correct it in the file"
UNCALCULATED = (
    "is a formula with no saved result, or in a workbook that asks to be recalculated: "
    "open the workbook in Excel and save it as .xlsx"
)

_ERROR_VALUES = re.compile(r"#(N/[ABD]|NV|Н/Д|[¡¿]?[^\W\d][\w/]*[!?]|#{2,})|Err:\d{3}")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"


class Cell(NamedTuple):
    """`text` is what the cell shows, trimmed; a real date shows as 2026-06-30.

    `number` is set if the file stores a number and not text, so that no decimal mark is in doubt.
    `error` says why the cell has no value, as the end of a sentence that starts with its text.
    `is_formula` marks a formula's saved result.
    """

    text: str = ""
    number: float | None = None
    is_date: bool = False
    error: str = ""
    is_formula: bool = False


BLANK = Cell()


class Row(NamedTuple):
    """`number` is the row's number in a spreadsheet. Rows of a text file can differ in length."""

    number: int
    cells: tuple[Cell, ...]

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(cell.text for cell in self.cells)

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else BLANK


@dataclass(frozen=True)
class Sheet:
    """`name` is empty except in a workbook, and `separator` except in a text file.

    `too_long` marks a workbook's sheet of which only the first MAX_ROWS rows were read. It must not be used.
    """

    name: str
    rows: tuple[Row, ...]
    separator: str = ""
    warnings: tuple[str, ...] = ()
    too_long: bool = False
    dates_from_1904: bool = False


def check_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(TOO_LONG if rows > MAX_ROWS else TOO_FULL)


def trimmed(text: str) -> str:
    return text.strip().strip(_INVISIBLE).strip()


def is_error_value(text: str) -> bool:
    return bool(_ERROR_VALUES.fullmatch(text))


def text_cell(text: str) -> Cell:
    if not (text := trimmed(text)):
        return BLANK
    return Cell(text, error=ERROR_VALUE if text[0] in "#E" and is_error_value(text) else "")


def number_cell(number: float) -> Cell:
    return Cell(f"{number:.15g}", number)


def sheet_of_values(
    headers: Sequence[object], records: Iterable[Iterable[Any]], warnings: tuple[str, ...] = ()
) -> Sheet:
    """Rows are numbered as they would be in a spreadsheet, with the headers in row 1."""
    rows, of_text = [Row(1, tuple(text_cell(str(header)) for header in headers))], lru_cache(None)(text_cell)
    for number, values in enumerate(records, 2):
        cells = tuple([of_text(value) if type(value) is str else _value_cell(value) for value in values])
        if any(cell.text for cell in cells):
            rows.append(Row(number, cells))
    return Sheet("", tuple(rows), warnings=warnings)


def _value_cell(value: Any) -> Cell:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return BLANK
    if isinstance(value, datetime.date):
        return Cell(value.isoformat()[:10], is_date=True)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return text_cell(str(value))
    if isinstance(value, numbers.Integral):
        return Cell(str(value), float(str(value)))
    return number_cell(float(value)) if math.isfinite(value) else text_cell(str(value))
