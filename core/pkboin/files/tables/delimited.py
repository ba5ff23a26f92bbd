"""Tables as text: CSV files with any separator, and the clipboard."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache

from pkboin.errors import InputError
from pkboin.files.tables.sheet import (
    MAX_COLUMNS,
    MAX_ROWS,
    TOO_LONG,
    TOO_WIDE,
    Cell,
    Row,
    Sheet,
    check_size,
    is_error_value,
    text_cell,
    trimmed,
)
from pkboin.progress import Checkpoint

# In order of preference: a comma is the likeliest to be part of a value.
_SEPARATORS = ("\t", ";", "|", ",")
_SAMPLE_LENGTH = 50_000
_MAX_LINES = 1_100_000  # Excel can write every row of a sheet, filled or not
_MAX_ROW_LENGTH = 500_000
_FORMULA_STARTS = ("=", "+", "-", "@")


class _QuoteError(InputError):
    """A quotation mark opens a cell and does not close it."""


def guarded(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. Reading the file takes the apostrophe off again."""
    return f"'{text}" if _needs_guard(text) else text


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("' \t\r\n")
    return bare.startswith(_FORMULA_STARTS) or is_error_value(bare)


def parse_delimited(text: str, checkpoint: Checkpoint) -> Sheet:
    """A text file's table, without its blank rows."""
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise InputError(TOO_LONG)
    text = text.replace("\r\r\n", "\r\n")  # a text-mode write on Windows doubles the carriage return
    if declared := re.match(r'"?sep=([^"\r\n])"?[,;\t]*(\r\n?|\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]  # Excel does not count this line as a row
    else:
        separator = _likeliest_separator(text[:_SAMPLE_LENGTH])
    try:
        records = _filled_records(text, separator, checkpoint)
    except _QuoteError:
        records = _filled_records(
            re.sub(rf'" {{1,50}}(?={re.escape(separator)}|[\r\n]|$)', '"', text), separator, checkpoint
        )
    cell = cache(_file_cell)  # a long table repeats most of its cells
    rows = tuple(Row(number, tuple(map(cell, record))) for number, record in records)
    return Sheet("", rows, separator, tuple(_swallowed_rows(records, separator)))


def parse_clipboard(text: str) -> Sheet:
    """Cells copied from a spreadsheet. Blank rows are kept, since each pastes as blank cells."""
    try:
        records = list(itertools.islice(_records(text, "\t"), MAX_ROWS + 1))
    except _QuoteError:  # Excel quotes only cells with line breaks, so a lone quotation mark is just text
        records = [
            line.split("\t", MAX_COLUMNS) for line in re.split(r"\r\n?|\n", text.rstrip("\r\n"), maxsplit=MAX_ROWS)
        ]
    width = max([1, *map(len, records)])
    if width > MAX_COLUMNS:
        raise InputError(TOO_WIDE)
    check_size(len(records), width * len(records))
    padded = (record + [""] * (width - len(record)) for record in records)
    return Sheet(
        "", tuple(Row(number, tuple(map(_file_cell, record))) for number, record in enumerate(padded, 1)), "\t"
    )


def _records(text: str, separator: str, *, strict: bool = True) -> Iterator[list[str]]:
    number, length = 1, 0

    def lines() -> Iterator[str]:
        nonlocal length
        for line in io.StringIO(text, newline=""):
            if (length := length + len(line)) > _MAX_ROW_LENGTH:
                raise InputError(f"row {number} has more than {_MAX_ROW_LENGTH:,} characters, so this is not a table")
            yield line

    try:
        for record in csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=strict):
            yield record
            number, length = number + 1, 0
    except csv.Error as error:
        reason = "is too long" if "limit" in str(error) else "has text after its closing quotation mark"
        raise _QuoteError(f'row {number}: a cell {reason}, or a quotation mark (") is never closed') from None


def _filled_records(text: str, separator: str, checkpoint: Checkpoint) -> list[tuple[int, list[str]]]:
    records = []
    cells = 0
    for number, record in enumerate(_records(text, separator), 1):
        if number % 1000 == 0:
            checkpoint()
        if not trimmed("".join(record)):
            continue
        if any(record[MAX_COLUMNS:]):
            raise InputError(TOO_WIDE)
        del record[MAX_COLUMNS:]
        records.append((number, record))
        cells += len(record)
        check_size(len(records), cells)
    return records


def _likeliest_separator(sample: str) -> str:
    """The one that splits the first two rows alike, or else that makes the largest block of rows of equal length."""

    def row_widths(separator: str) -> list[int]:
        return [len(record) for record in _records(sample, separator, strict=False) if record]

    widths = {separator: row_widths(separator) for separator in _SEPARATORS}
    at_top = [separator for separator, found in widths.items() if len(set(found[:2])) == 1 and found[0] > 3]
    if len(at_top) == 1:
        return at_top[0]
    sizes = {
        separator: max(((width - 1) * rows for width, rows in Counter(found).items()), default=0)
        for separator, found in widths.items()
    }
    if any(sizes.values()):
        return max(sizes, key=sizes.__getitem__)
    # Spaces cannot mark a blank cell, so they are trusted only when no row is short.
    return " " if len(set(row_widths(" "))) == 1 else ","


def _file_cell(text: str) -> Cell:
    cell = text_cell(text)
    if cell.text.startswith("'") and _needs_guard(cell.text):
        return Cell(trimmed(cell.text[1:]))
    if cell.text.startswith('="') and (match := re.fullmatch(r'="([^"]*)"', cell.text)):
        return text_cell(match[1])  # how data-capture systems keep Excel from dropping leading zeros
    return cell


def _swallowed_rows(records: list[tuple[int, list[str]]], separator: str) -> Iterator[str]:
    """Two stray quotation marks, such as ditto marks, turn the rows between them into one cell."""
    for number, record in records:
        if "\n" in "".join(record) and any(
            "\n" in text and text.count(separator) >= max(3, len(record) - 1) for text in record
        ):
            yield f'Row {number} has a quoted cell that seems to hold other rows: look for a stray " there.'
