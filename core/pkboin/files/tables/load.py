"""Tables from files, DataFrames and the clipboard, as sheets of cells. Nothing here knows what they hold."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pkboin.errors import InputError
from pkboin.files.tables.decoding import decode, read_bytes
from pkboin.files.tables.delimited import parse_clipboard, parse_delimited
from pkboin.files.tables.number_column import read_numbers
from pkboin.files.tables.sheet import TOO_LONG, Cell, Row, Sheet, check_size, sheet_of_values
from pkboin.progress import Checkpoint, no_checkpoint

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Cell", "Row", "Sheet", "load_sheets", "read_numbers", "sheet_from_text", "source_name"]

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AS = "save it as .xlsx or CSV"
_FOREIGN_STARTS = {
    b"SQLite format 3": "this is a trial file or another database, not a table: choose a list, or export one from it",
    b"%PDF": "this is a PDF, not a table: ask for the list as .xlsx or CSV",
    b"\x1f\x8b": "this file is compressed: unpack it first",
    b"**COMPRESSED**": "this is a SAS CPORT file: ask for an XPORT transport file, or CSV",
}


def source_name(source: "Path | pd.DataFrame") -> str:
    return str(source) if isinstance(source, Path) else "DataFrame"


def load_sheets(source: "Path | pd.DataFrame", checkpoint: Checkpoint = no_checkpoint) -> list[Sheet]:
    """Every sheet, without its blank rows. Raises InputError, naming the file.

    A file's kind is told from its content, since names are often wrong.
    """
    try:
        return _file_sheets(source, checkpoint) if isinstance(source, Path) else [_frame_sheet(source)]
    except InputError as error:
        raise error.within(source_name(source)) from None


def sheet_from_text(text: str) -> Sheet:
    """The clipboard's cells: tab-separated, quoted as Excel does. Every row is kept, and all are of one length."""
    return parse_clipboard(text)


def _file_sheets(path: Path, checkpoint: Checkpoint) -> list[Sheet]:
    content = read_bytes(path)
    if content.startswith((_ZIP, _OLD_OFFICE)):
        sheets = _workbook_sheets(content, checkpoint)
        if any(sheet.too_long for sheet in sheets) and all(sheet.too_long or not sheet.rows for sheet in sheets):
            raise InputError(TOO_LONG)
        return sheets
    if content.startswith(b"HEADER RECORD*"):
        from pkboin.files.tables.xpt import read_xpt

        return [read_xpt(content)]
    for start, message in _FOREIGN_STARTS.items():
        if content.startswith(start):
            raise InputError(message)
    decoded = decode(content)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", decoded.text[:1000], re.IGNORECASE):
        raise InputError(f"this is a web page or XML, not a table: open it in Excel and {_SAVE_AS}")
    sheet = parse_delimited(decoded.text, checkpoint)
    if decoded.guess:
        _, word = decoded.first_guessed()
        warning = f"The file is not UTF-8 and was read as {decoded.guess}: check that “{word}” is right."
        sheet = replace(sheet, warnings=(warning, *sheet.warnings))
    return [sheet]


def _workbook_sheets(content: bytes, checkpoint: Checkpoint) -> list[Sheet]:
    if content.startswith(_OLD_OFFICE):
        from pkboin.files.tables.xls import read_xls

        return read_xls(content, checkpoint)
    from pkboin.files.tables.ods import read_ods
    from pkboin.files.tables.package import Package, refusing_damage
    from pkboin.files.tables.xlsx import read_xlsx

    with refusing_damage():
        package = Package(content, checkpoint)
        return read_ods(package) if package.is_open_document_spreadsheet else read_xlsx(package)


def _frame_sheet(frame: "pd.DataFrame") -> Sheet:
    check_size(len(frame), frame.size)
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(level=named)
    records = zip(frame.itertuples(index=False, name=None), frame.isna().to_numpy(), strict=False)
    values = ((None if absent else value for value, absent in zip(*record, strict=True)) for record in records)
    return sheet_of_values(list(frame.columns), values)
