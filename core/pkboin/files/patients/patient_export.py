"""Writing a patient list in the clean form, so that reading it again gives the same patients."""

import csv
import datetime
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from pkboin.days import Day, is_date, to_date
from pkboin.design import Design
from pkboin.files.atomic import WriteError, replacing
from pkboin.files.patients.dose_column import read_doses
from pkboin.files.patients.fields import DAY_FIELDS, DETAILS, ReadOptions, clean_header, list_fields
from pkboin.files.patients.outcome_columns import read_outcomes
from pkboin.files.tables.delimited import guarded
from pkboin.files.tables.number_column import number_readings
from pkboin.files.tables.sheet import Cell
from pkboin.files.tables.workbook_text import MAX_CELL_LENGTH, encodable, escaped, put
from pkboin.patients import LEVEL_FIELDS, Patient, cells_of

_Entry = str | int | float | datetime.date | None

_DAY_HEADERS = {field: field.replace("_date", "_day") for field in DAY_FIELDS}


def write_patients(path: Path, design: Design, patients: Sequence[Patient]) -> None:
    """Write a .csv or .xlsx file. A failure raises WriteError and leaves the old file whole."""
    write = {".csv": _write_csv, ".xlsx": _write_workbook}.get(path.suffix.lower())
    if write is None:
        raise WriteError(f"{path}: a patient list is written as .csv or .xlsx")
    days = (getattr(patient, field) for patient in patients for field in DAY_FIELDS)
    renamed = _DAY_HEADERS if any(day is not None and not is_date(day) for day in days) else {}
    for patient in patients:
        if reason := _unwritable(patient):
            raise WriteError(f"{path}: patient “{patient.id}” {reason}")
    unused = [field for field in DETAILS if all(getattr(patient, field) in (None, "") for patient in patients)]
    fields = [field for field in list_fields(design) if field not in unused]
    headers: list[_Entry] = [renamed.get(field, clean_header(field)) for field in fields]
    table = [headers, *(_entries(design, patient, fields) for patient in patients)]
    with replacing(path) as temporary:
        write(temporary, table)


def _unwritable(patient: Patient) -> str:
    if any(isinstance(cell, str) and len(escaped(cell)) > MAX_CELL_LENGTH for cell in cells_of(patient).values()):
        return f"has text longer than the {MAX_CELL_LENGTH:,} characters that a spreadsheet's cell holds"
    events = (day for day in (patient.dlt_date, patient.response_date, patient.left_date) if day is not None)
    if patient.start_date is None and not all(map(is_date, events)):
        return "has an event on a numbered day, but no start day to count it from"
    return ""


def _entries(design: Design, patient: Patient, fields: Sequence[str]) -> list[_Entry]:
    entries: dict[str, _Entry] = {**cells_of(patient), "dose": _dose_entry(design, patient.dose)}
    for field in DAY_FIELDS:
        entries[field] = _day_entry(getattr(patient, field), 0 if field == "start_date" else patient.start_date or 0)
    for field in LEVEL_FIELDS:
        entries[field] = _outcome_entry(design, patient, field)
    return [int(entry) if isinstance(entry, bool) else entry for entry in map(entries.get, fields)]


def _outcome_entry(design: Design, patient: Patient, field: str) -> _Entry:
    """The level, unless an amendment has left it with another meaning or none. Among levels, 1 could be a grade."""
    side: bool | None = getattr(patient, field)
    level: str = getattr(patient, LEVEL_FIELDS[field])
    read = read_outcomes(field, [Cell(level)], "", design.scale(field), typed=False).values.get(0)
    if level and read and read.side == side:
        return level
    return ("yes" if side else "no") if side is not None and design.scale(field).graded else side


def _dose_entry(design: Design, dose: int) -> _Entry:
    """A label still names the same dose after a level is inserted. One that is a bare number could be a level."""
    if isinstance(design.doses, int):
        return dose
    label, level = design.label(dose), f"DL{dose}"
    if number_readings(Cell(label)) and read_doses([Cell(level)], "", design, ReadOptions()).values == {0: dose}:
        return level
    return label


def _day_entry(day: Day | None, origin: Day) -> _Entry:
    if day is None:
        return None
    return to_date(day) if is_date(day) else float(Decimal(str(day)) - Decimal(str(origin)))


def _number_text(number: float) -> str:
    """2.125 is written as 2.1250, which cannot be taken for 2125."""
    text = repr(float(number)).removesuffix(".0")
    return f"{text}0" if len(set(number_readings(Cell(text)).values())) > 1 else text


def _write_csv(path: Path, table: Sequence[Sequence[_Entry]]) -> None:
    def text(entry: _Entry) -> _Entry:
        if isinstance(entry, str):
            return guarded(encodable(entry).replace("\0", "\ufffd"))
        return _number_text(entry) if isinstance(entry, float) else entry

    # Without a byte-order mark, Excel reads the file in the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(text, row) for row in table)


def _write_workbook(path: Path, table: Sequence[Sequence[_Entry]]) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    from pkboin.files.workbook_bytes import workbook_bytes

    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title, sheet.freeze_panes = "Patients", "B2"
    for row, entries in enumerate(table, 1):
        for column, entry in enumerate(entries, 1):
            if entry is None or entry == "":
                continue
            cell = sheet.cell(row, column)
            put(cell, repr(float(entry)) if isinstance(entry, float) else entry)
            if isinstance(entry, float):
                cell.data_type = "n"  # given as text above, since openpyxl would drop a float's last digit
            elif isinstance(entry, str):
                cell.number_format = "@"
    for column, header in enumerate(table[0], 1):
        sheet.cell(1, column).font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = 40 if header == "note" else 14
    path.write_bytes(workbook_bytes(workbook))
