"""Tables from files, DataFrames and the clipboard, as sheets of cells. Nothing here knows what they hold."""

import datetime
import math
import numbers
import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pkboin.errors import InputError
from pkboin.files.patients.number_column import read_numbers
from pkboin.files.tables.decoding import decode, read_bytes
from pkboin.files.tables.delimited import parse_clipboard, parse_delimited
from pkboin.files.tables.sheet import BLANK, TOO_LONG, Cell, Row, Sheet, check_size, number_cell, text_cell

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Cell", "Row", "Sheet", "load_sheets", "read_numbers", "sheet_from_text", "source_name"]

_SAVE_AS = "save it as .xlsx or CSV"
_FOREIGN_STARTS = {
    b"\xd0\xcf\x11\xe0": f"this is an old .xls workbook, or one with a password: {_SAVE_AS}, with no password",
    b"SQLite format 3": "this is a trial file or another database, not a table",
    b"%PDF": "this is a PDF, not a table: ask for the list as .xlsx or CSV",
    b"\x1f\x8b": "this file is compressed: unpack it first",
    b"HEADER RECORD*": f"this is a SAS transport file: {_SAVE_AS}",
}


def source_name(source: "Path | pd.DataFrame") -> str:
    return str(source) if isinstance(source, Path) else "DataFrame"


def load_sheets(source: "Path | pd.DataFrame") -> list[Sheet]:
    """Every sheet, without its blank rows. Raises InputError, naming the file.

    A file's kind is told from its content, since names are often wrong.
    """
    try:
        return _file_sheets(source) if isinstance(source, Path) else [_frame_sheet(source)]
    except InputError as error:
        raise error.within(source_name(source)) from None


def sheet_from_text(text: str) -> Sheet:
    """The clipboard's cells: tab-separated, quoted as Excel does. Every row is kept, and all are of one length."""
    return parse_clipboard(text)


def _file_sheets(path: Path) -> list[Sheet]:
    content = read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        from pkboin.files.tables.xlsx import read_workbook

        sheets = read_workbook(content)
        if any(sheet.too_long for sheet in sheets) and all(sheet.too_long or not sheet.rows for sheet in sheets):
            raise InputError(TOO_LONG)
        return sheets
    for start, message in _FOREIGN_STARTS.items():
        if content.startswith(start):
            raise InputError(message)
    decoded = decode(content)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", decoded.text[:1000], re.IGNORECASE):
        raise InputError(f"this is a web page or XML, not a table: open it in Excel and {_SAVE_AS}")
    sheet = parse_delimited(decoded.text)
    if decoded.guess:
        _, word = decoded.first_guessed()
        warning = f"The file is not UTF-8 and was read as {decoded.guess}: check that “{word}” is right."
        sheet = replace(sheet, warnings=(warning, *sheet.warnings))
    return [sheet]


def _frame_sheet(frame: "pd.DataFrame") -> Sheet:
    """Rows are numbered as they would be in a spreadsheet, with the headers in row 1."""
    check_size(len(frame), frame.size)
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(level=named)
    rows = [Row(1, tuple(text_cell(str(header)) for header in frame.columns))]
    records = zip(frame.itertuples(index=False, name=None), frame.isna().to_numpy(), strict=False)
    for number, (values, missing) in enumerate(records, 2):
        cells = tuple(BLANK if absent else _frame_cell(value) for value, absent in zip(values, missing, strict=True))
        if any(cell.text for cell in cells):
            rows.append(Row(number, cells))
    return Sheet("", tuple(rows))


def _frame_cell(value: Any) -> Cell:
    if isinstance(value, datetime.date):
        return Cell(value.isoformat()[:10], is_date=True)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return text_cell(str(value))
    if isinstance(value, numbers.Integral):
        return Cell(str(value), float(str(value)))
    return number_cell(float(value)) if math.isfinite(value) else text_cell(str(value))
