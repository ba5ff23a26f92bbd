"""Patient rows as the record holds them: every cell is text, and a cell that could not be read keeps what was typed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pkboin.days import is_date, iso_day, parse_day, show_day
from pkboin.design import Design
from pkboin.errors import InputError, Problem
from pkboin.files.patients.patient_list import ReadOptions, read_cells
from pkboin.patients import DATE_FIELDS, FIELDS, Patient, Value, check_patients
from pkboin.record.audit import Cells, storable

TEXT_FIELDS = ("id", "note")
DEFAULTS: dict[str, Value] = dict.fromkeys(FIELDS) | {"id": "", "note": "", "backfill": False, "evaluable": True}
_UNREAD = "?"


@dataclass(frozen=True)
class Typed:
    """Text that could not be read as its column's kind of value."""

    text: str


Cell = Value | Typed


@dataclass(frozen=True)
class Row:
    """`key` is the row's identity for life. `patient` stands in for what can be read, even if some cells cannot."""

    key: str
    cells: Mapping[str, Cell]
    patient: Patient = field(init=False, compare=False)
    is_whole: bool = field(init=False, compare=False)

    def __post_init__(self) -> None:
        read: dict[str, Any] = {name: c for name, c in self.cells.items() if c is not None and not isinstance(c, Typed)}
        whole = "cohort" in read and "dose" in read and not any(isinstance(c, Typed) for c in self.cells.values())
        object.__setattr__(self, "patient", Patient(**{"id": "", "cohort": 0, "dose": 1, **read}))
        object.__setattr__(self, "is_whole", whole)


def row_of(key: object, patient: Patient) -> Row:
    return Row(str(key), {name: getattr(patient, name) for name in FIELDS})


def encode(name: str, cell: Cell, dose_ids: Sequence[int]) -> str:
    if isinstance(cell, Typed):
        return storable(cell.text if name in TEXT_FIELDS else _UNREAD + cell.text)
    cell = DEFAULTS[name] if cell is None else cell
    if cell is None or isinstance(cell, str):
        return storable(cell or "")
    if name == "dose":
        if cell not in range(1, len(dose_ids) + 1):
            raise InputError(f"The design has no dose level {cell}.")
        return f"d{dose_ids[int(cell) - 1]}"
    if name in DATE_FIELDS:
        return iso_day(cell)
    return repr(float(cell)) if name == "auc" else str(int(cell))


def decode(name: str, text: str, dose_ids: Sequence[int]) -> Cell:
    if name in TEXT_FIELDS:
        return text
    if not text:
        return None
    if text.startswith(_UNREAD):
        return Typed(text.removeprefix(_UNREAD))
    if name == "dose":
        return dose_ids.index(int(text.removeprefix("d"))) + 1
    if name in DATE_FIELDS:
        return parse_day(text)
    return float(text) if name == "auc" else int(text) if name == "cohort" else text == "1"


def decoded_row(key: str, cells: Cells, dose_ids: Sequence[int]) -> Row:
    return Row(key, {name: decode(name, cells[name], dose_ids) for name in FIELDS})


def shown(design: Design, name: str, cell: Cell) -> str:
    """A cell as people read it. The patient-list reader reads each of these back."""
    if isinstance(cell, Typed):
        return cell.text
    if cell is None:
        return "Pending" if name in ("dlt", "response") else ""
    if isinstance(cell, bool):
        return "Yes" if cell else "No"
    if isinstance(cell, str):
        return cell
    if name == "dose":
        return design.label(int(cell))
    return show_day(cell) if name in DATE_FIELDS else f"{cell:.12g}"


def row_problems(design: Design, rows: Sequence[Row]) -> list[Problem]:
    """Every bad cell, in row order."""
    unread = [problem for index, row in enumerate(rows) if not row.is_whole for problem in _unread(design, index, row)]
    unread += _day_numbers(rows)
    places = {(problem.row, problem.field) for problem in unread}
    others = [p for p in check_patients(design, [row.patient for row in rows]) if (p.row, p.field) not in places]
    return sorted([*unread, *others], key=lambda problem: problem.row or 0)


def _day_numbers(rows: Sequence[Row]) -> Iterator[Problem]:
    """Against a calendar cut-off, a day number would look like long ago, and its patient fully followed."""
    for index, row in enumerate(rows):
        for name in DATE_FIELDS:
            if (day := getattr(row.patient, name)) is not None and not is_date(day):
                yield Problem(f"a trial file needs a calendar date, not {show_day(day)}", name, index)


def _unread(design: Design, index: int, row: Row) -> Iterator[Problem]:
    for name, cell in row.cells.items():
        if isinstance(cell, Typed):
            read = read_cells([name], [[cell.text]], design, ReadOptions())
            reasons = [problem.message for problem in read.problems] + [question.text for question in read.questions]
            yield Problem(reasons[0] if reasons else f"“{cell.text}” was not understood: enter it again", name, index)
        elif cell is None and name in ("cohort", "dose"):
            yield Problem(f"the patient needs a {name}", name, index)
