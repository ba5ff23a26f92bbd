"""Reading a workbook of Excel 97 to 2003, through xlrd."""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd.compdoc import CompDoc

from pkboin.errors import InputError
from pkboin.files.tables.grid import DAMAGED, Grid
from pkboin.files.tables.number_formats import BUILT_IN_FORMATS, formatted_cell
from pkboin.files.tables.sheet import BLANK, ERROR_VALUE, MAX_CELLS, UNCALCULATED, Cell, Sheet, trimmed
from pkboin.progress import Checkpoint

_BEGIN, _WORKSHEET, _FORMULA, _NOT_CALCULATED = 0x0809, b"\x10\0", 0x0006, 0x005E


def read_xls(content: bytes, checkpoint: Checkpoint) -> list[Sheet]:
    sheets = []
    for sheet in _guarded(_sheets(content)):
        sheets.append(sheet)
        checkpoint()
    return sheets


def _guarded(sheets: Iterator[Sheet]) -> Iterator[Sheet]:
    try:
        yield from sheets
    except InputError:
        raise
    except Exception as error:  # on a damaged file, xlrd raises whatever it runs into
        raise InputError(DAMAGED) from error


def _sheets(content: bytes) -> Iterator[Sheet]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    formulas, asks_to_calculate = _formulas(content)
    # A library that cannot calculate saves nothing, or 0, as the result of every formula.
    results = (book.sheet_by_index(sheet).cell_value(row, column) for sheet, row, column in formulas)
    uncalculated, room = asks_to_calculate or not any(results), MAX_CELLS
    for index, sheet in enumerate(book.sheets()):
        grid = Grid(sheet.name, bool(sheet.visibility), room)
        grid.merged = [(column, first + 1, last) for first, last, column, _ in sheet.merged_cells]
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    continue
                style = book.xf_list[sheet.cell_xf_index(row, column)]
                cell = _cell(book, kind, sheet.cell_value(row, column), style.format_key)
                if (index, row, column) in formulas:
                    cell = Cell("=…", error=UNCALCULATED) if uncalculated else cell._replace(is_formula=True)
                grid.put(row + 1, column, cell, bool(book.font_list[style.font_index].struck_out))
        room = grid.room
        yield grid.sheet(bool(book.datemode))


def _cell(book: xlrd.Book, kind: int, value: str | float, format_key: int) -> Cell:
    if isinstance(value, str):
        return Cell(text) if (text := trimmed(value)) else BLANK
    if kind == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code.get(int(value), "#ERROR!"), error=ERROR_VALUE)
    if kind == xlrd.XL_CELL_BOOLEAN:
        return Cell("TRUE" if value else "FALSE")
    own = book.format_map.get(format_key)
    number_format = BUILT_IN_FORMATS.get(str(format_key)) or (own and own.format_str) or ""
    return formatted_cell(value, number_format, bool(book.datemode))


def _formulas(content: bytes) -> tuple[set[tuple[int, int, int]], bool]:
    """The sheet, row and column of each formula, which xlrd does not tell, and whether their results are stale."""
    document = CompDoc(content, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b""
    found, is_stale, sheet, at = set(), False, -1, 0
    while at + 8 <= len(stream):
        kind, length, row, column = struct.unpack_from("<4H", stream, at)
        if kind == _BEGIN and stream[at + 6 : at + 8] == _WORKSHEET:
            sheet += 1
        elif kind == _FORMULA:
            found.add((sheet, row, column))
        is_stale |= kind == _NOT_CALCULATED
        at += 4 + length
    return found, is_stale
