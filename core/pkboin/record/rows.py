"""Patient rows as the record holds them: every cell is text, and a cell that could not be read keeps what was typed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pkboin.days import Day, is_date, iso_day, parse_day, show_day
from pkboin.design import Design
from pkboin.errors import InputError, Problem
from pkboin.files.patients.patient_list import ReadOptions, read_cells
from pkboin.patients import (
    DATE_FIELDS,
    DETAIL_FIELDS,
    FIELDS,
    LEVEL_FIELDS,
    MEASURE_PREFIX,
    Patient,
    Value,
    cells_of,
    check_patients,
    patient_of,
)
from pkboin.record.audit import PLANNED, Cells, storable

TEXT_FIELDS = ("id", "note", "dlt_level", "response_level", "dlt_term", "left_reason")
DEFAULTS: dict[str, Value] = {
    **dict.fromkeys((*FIELDS, *DETAIL_FIELDS)),
    **dict.fromkeys(TEXT_FIELDS, ""),
    **{"backfill": False, "evaluable": True, PLANNED: False},
}
PLACE_FIELDS = (PLANNED, "id", "cohort", "dose", "start_date", "backfill", "note")
"""What can be known of a patient who is only planned."""
_DAY_FIELDS = tuple(dict.fromkeys((*DATE_FIELDS, "left_date")))
_UNREAD = "?"


@dataclass(frozen=True)
class Typed:
    """Text that could not be read as its column's kind of value."""

    text: str


Cell = Value | Typed


@dataclass(frozen=True)
class Row:
    """`key` is the row's identity for life. `patient` stands in for what can be read, even if some cells cannot.

    `cells` has a PK measure only if it is filled. A row that `is_place` is planned, and holds no patient's data yet.
    """

    key: str
    cells: Mapping[str, Cell]
    patient: Patient = field(init=False, compare=False)
    is_whole: bool = field(init=False, compare=False)
    is_place: bool = field(init=False, compare=False)

    def __post_init__(self) -> None:
        read = {name: c for name, c in self.cells.items() if c is not None and not isinstance(c, Typed)}
        whole = "cohort" in read and "dose" in read and not any(isinstance(c, Typed) for c in self.cells.values())
        planned = read.pop(PLANNED, False) is True
        place = planned and all(name in PLACE_FIELDS or c in (None, default(name)) for name, c in self.cells.items())
        object.__setattr__(self, "patient", patient_of({"id": "", "cohort": 0, "dose": 1, **read}))
        object.__setattr__(self, "is_whole", whole)
        object.__setattr__(self, "is_place", place)

    def text(self, design: Design, name: str) -> str:
        """A cell as people read it. An outcome that was given as a level or a category is shown as that."""
        cell = self.cells.get(name)
        level = self.cells.get(LEVEL_FIELDS[name]) if name in LEVEL_FIELDS and isinstance(cell, bool) else None
        return shown(design, name, level or cell)


def default(name: str) -> Value:
    return DEFAULTS.get(name)


def row_of(key: object, patient: Patient) -> Row:
    return Row(str(key), DEFAULTS | cells_of(patient))


def encode(name: str, cell: Cell, dose_ids: Sequence[int]) -> str:
    if isinstance(cell, Typed):
        return storable(cell.text if name in TEXT_FIELDS else _UNREAD + cell.text)
    if name == PLANNED:
        return "1" if cell else ""
    cell = default(name) if cell is None else cell
    if cell is None or isinstance(cell, str):
        return storable(cell or "")
    if name == "dose":
        if cell not in range(1, len(dose_ids) + 1):
            raise InputError(f"The design has no dose level {cell}.")
        return f"d{dose_ids[int(cell) - 1]}"
    if name in _DAY_FIELDS:
        return iso_day(cell)
    return repr(float(cell)) if _is_amount(name) else str(int(cell))


def decode(name: str, text: str, dose_ids: Sequence[int]) -> Cell:
    if name in TEXT_FIELDS:
        return text
    if not text:
        return False if name == PLANNED else None
    if text.startswith(_UNREAD):
        return Typed(text.removeprefix(_UNREAD))
    if name == "dose":
        return dose_ids.index(int(text.removeprefix("d"))) + 1
    if name in _DAY_FIELDS:
        return parse_day(text)
    return float(text) if _is_amount(name) else int(text) if name in ("cohort", "dlt_grade") else text == "1"


def _is_amount(name: str) -> bool:
    return name == "auc" or name.startswith(MEASURE_PREFIX)


def decoded_row(key: str, cells: Cells, dose_ids: Sequence[int]) -> Row:
    return Row(key, DEFAULTS | {name: decode(name, text, dose_ids) for name, text in cells.items()})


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
    return show_day(cell) if name in _DAY_FIELDS else f"{cell:.12g}"


def row_problems(design: Design, rows: Sequence[Row], latest: Day | None = None) -> list[Problem]:
    """Every bad cell, in row order. A date after `latest` has not come yet."""
    unread = [problem for index, row in enumerate(rows) if not row.is_whole for problem in _unread(design, index, row)]
    unread += _impossible_days(rows, latest)
    places = {(problem.row, problem.field) for problem in unread}
    others = [p for p in check_patients(design, [row.patient for row in rows]) if (p.row, p.field) not in places]
    return sorted([*unread, *others], key=lambda problem: problem.row or 0)


def _impossible_days(rows: Sequence[Row], latest: Day | None) -> Iterator[Problem]:
    """Against a calendar cut-off, a day number would look like long ago, and its patient fully followed."""
    for index, row in enumerate(rows):
        for name in _DAY_FIELDS:
            if (day := getattr(row.patient, name)) is None:
                continue
            if not is_date(day):
                yield Problem(f"a trial file needs a calendar date, not {show_day(day)}", name, index)
            elif latest is not None and day > latest:
                yield Problem(f"{show_day(day)} is after today", name, index)


def _unread(design: Design, index: int, row: Row) -> Iterator[Problem]:
    for name, cell in row.cells.items():
        if isinstance(cell, Typed):
            read = read_cells([name], [[cell.text]], design, ReadOptions())
            reasons = [problem.message for problem in read.problems] + [question.text for question in read.questions]
            yield Problem(reasons[0] if reasons else f"“{cell.text}” was not understood: enter it again", name, index)
        elif cell is None and name in ("cohort", "dose"):
            yield Problem(f"the patient needs a {name}", name, index)
