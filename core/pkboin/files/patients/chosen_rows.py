"""Step 2: which of a table's rows hold data that count."""

import itertools
import re
from collections.abc import Callable, Sequence
from functools import cache

from pkboin.errors import Problem
from pkboin.files.patients.dose_column import read_doses
from pkboin.files.patients.fields import ReadOptions, flag, is_measure
from pkboin.files.patients.qualifiers import ROW_MARKS, Role, rules_out
from pkboin.files.patients.row_filters import filter_rows
from pkboin.files.patients.table import Table
from pkboin.files.patients.units import header_unit, is_unit
from pkboin.files.patients.word_columns import plain_answer
from pkboin.files.tables.column import quoted
from pkboin.files.tables.sheet import Cell, Row
from pkboin.patients import id_key
from pkboin.text import count, listing

_FORMAT = re.compile(r"\(.*\)|\[.*\]|[-–—=]+|units?:?|days?|y/n|yes/no|[dmy]{2,4}\W[dmy]{2,3}\W[dmy]{2,4}", re.I)
_FOOTER = re.compile(r"#(\s|$)|(totals?|sum|mean|median|average)\b|notes?:", re.I)
_STATISTIC = re.compile(r"n|count|sd|sem?|std ?dev|min(imum)?|max(imum)?|range|%? ?cv ?%?|geo.*(mean|cv).*", re.I)
_AVERAGE = re.compile(r"(geo\w*\.? ?)?mean|median|average|cv ?%", re.I)
_MOST_NAMED = 12


def choose_rows(table: Table) -> None:
    has_dose = _dose_test(table)
    _warn_of_rows_above(table, has_dose)
    _take_units(table, has_dose)
    skip_as_notes(table, [row for row in table.rows if _is_note(table, row, has_dose)])
    _check_widths(table)
    filter_rows(table)
    _skip_inactive(table)


def skip_as_notes(table: Table, rows: Sequence[Row]) -> None:
    if rows:
        notes = (f"row {row.number} ({quoted(' '.join(row.texts))})" for row in rows)
        table.warnings.append(f"Skipped as a note or a summary: {listing(notes, most=_MOST_NAMED)}.")
        table.skip(rows, "A note or a summary")


def _dose_test(table: Table) -> Callable[[Row], bool]:
    column = table.first("dose")

    @cache
    def is_dose(cell: Cell) -> bool:
        mapped = cell.text in table.options.values.get("dose", {})
        return mapped or not read_doses([cell], "", table.design, ReadOptions()).problems

    return lambda row: column is not None and is_dose(row.cell(column))


def _warn_of_rows_above(table: Table, has_dose: Callable[[Row], bool]) -> None:
    """Sorting a sheet with its header can leave patients above it."""
    above = (row for row in table.sheet.rows if row.number < table.header.number and sum(map(bool, row.texts)) > 1)
    if strays := [row.number for row in above if (has_dose(row) and len(set(row.texts)) > 2) or _is_known(table, row)]:
        rows = listing(strays, most=10)
        table.warnings.append(f"Rows above the header were not read, but look like patients: {rows}.")


def _take_units(table: Table, has_dose: Callable[[Row], bool]) -> None:
    """Units may stand under the header or over it, or come again with the header further down."""
    measures = [found[0] for name, found in table.candidates.items() if name == Role.VALUE or is_measure(name)]
    repeated = _repeated_headers(table)
    table.skip(repeated, "The header again")
    above = [row for row in table.sheet.rows if row.number == table.header.number - 1]
    for column in measures:
        beside = (row.cell(column).text for row in above if is_unit(row.cell(column).text.strip("([")))
        table.units[column] = [*beside, *(header_unit(row.cell(column).text) for row in repeated)]
    rows = list(itertools.takewhile(lambda row: _is_units(table, row, has_dose), table.rows[:3]))
    marked = {
        text for at in measures for text in table.values(at) if not text[:1].isdigit() and is_unit(text.strip("(["))
    }
    later = (row for row in table.rows[len(rows) :] if marked and any(row.cell(at).text in marked for at in measures))
    rows += [row for row in later if _is_units(table, row, has_dose)]
    for row in rows:
        for column, text in enumerate(row.texts):
            table.units.setdefault(column, []).append(text)
    if rows:
        numbers = listing((row.number for row in rows), most=_MOST_NAMED)
        table.warnings.append(f"Row {numbers} was read as units, not as a patient.")
        table.skip(rows, "Units")


def _repeated_headers(table: Table) -> list[Row]:
    """As at the top of each printed page, or where variable names stand under their labels."""
    columns = {name: found[0] for name, found in table.candidates.items() if name in ("id", "dose") or is_measure(name)}
    rows = table.rows if columns else []
    for name, at in columns.items():
        headers = {text for text in table.values(at, rows) if (named := table.names.of(text)) and named.field == name}
        rows = [row for row in rows if row.cell(at).text in headers] if headers else []
    return rows


def _is_known(table: Table, row: Row) -> bool:
    return any(id_key(row.cell(column).text) in (table.known or ()) for column in table.candidates.get("id", ()))


def _is_units(table: Table, row: Row, has_dose: Callable[[Row], bool]) -> bool:
    """A row that has no patient, number or answer, and a unit or a word where a PK value should be."""
    filled = [cell for cell in row.cells if cell.text]
    ids = (row.cell(column).text for column in table.candidates.get("id", ()))
    if has_dose(row) or any(text and not _FORMAT.fullmatch(text) for text in ids):
        return False
    read = (found[0] for name, found in table.candidates.items() if name not in tuple(Role))
    if any(cell.text[:1].isdigit() or plain_answer(cell) is not None for cell in map(row.cell, read)):
        return False
    over_values = any(row.cell(found[0]).text for name, found in table.candidates.items() if is_measure(name))
    return over_values or any(is_unit(cell.text) or _FORMAT.fullmatch(cell.text) for cell in filled)


def _is_note(table: Table, row: Row, has_dose: Callable[[Row], bool]) -> bool:
    """A lone remark, or a line of totals or of other statistics."""
    filled = (cell.text for cell in row.cells if cell.text)
    first, second = next(filled, ""), next(filled, "")
    if second and not (_FOOTER.match(first) or _STATISTIC.fullmatch(row.cells[0].text)):
        return False
    if second and (note := table.first("note")) is not None and row.cell(note).text:
        return False
    # Averages are often given for each dose.
    return not _is_known(table, row) and (bool(_AVERAGE.fullmatch(first)) or not has_dose(row))


def _check_widths(table: Table) -> None:
    """A separator inside an unquoted value, as in 2,140.5, moves the rest of its row one column along."""
    if not (mark := table.sheet.separator):
        return
    width, all_alike = len(table.header.cells), len({len(row.cells) for row in table.rows}) == 1
    if wide := [row for row in table.rows if len(row.cells) > width and (not all_alike or any(row.texts[width:]))]:
        separator = {"\t": "a tab", " ": "a space"}.get(mark, f"“{mark}”")
        also = f" (also row {listing((row.number for row in wide[1:]), most=_MOST_NAMED)})" * (len(wide) > 1)
        found = f"row {wide[0].number} has {len(wide[0].cells)} cells, but the header has {width}{also}"
        table.problems.append(Problem(f"{found}: a value with {separator} in it needs quotes"))
    last = max((found[0] for name, found in table.candidates.items() if name != "note"), default=0)
    if short := [row.number for row in table.rows if len(row.cells) <= last]:
        rows = listing(short, most=8)
        table.warnings.append(f"Some rows end early, and their missing cells were read as blank: row {rows}.")


def _skip_inactive(table: Table) -> None:
    for role in ROW_MARKS:
        for column in table.candidates.get(role, ()):
            marks = {cell for cell in {row.cell(column) for row in table.rows} if rules_out(role, cell)}
            if marks or role in (Role.ACTIVE, Role.DELETED):
                table.consult(column, role)
            if rows := [row for row in table.rows if row.cell(column) in marks]:
                title, id_column = table.title(column), table.first("id")
                who = (f"row {r.number}" + ("" if id_column is None else f" ({r.cell(id_column).text})") for r in rows)
                dlts = sum(plain_answer(r.cell(at)) is True for at in table.candidates.get("dlt", [])[:1] for r in rows)
                among = f"That leaves out {count(dlts, 'DLT')}. " * bool(dlts)
                table.warnings.append(
                    f"Skipped as inactive or deleted, by column {quoted(title)}: {listing(who, most=_MOST_NAMED)}. "
                    f"{among}If such rows count, use {flag('column', 'ignore', title)}."
                )
                table.skip(rows, "Inactive or deleted")
