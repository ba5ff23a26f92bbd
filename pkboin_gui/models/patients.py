"""The patient table's model: a view's patients and planned places, grouped by cohort."""

from collections.abc import Sequence
from functools import partial

from pkboin.design import Design
from pkboin.patients import DATE_FIELDS, FIELDS, MEASURE_PREFIX, heading, pk_fields
from pkboin.record.rows import Row, default
from pkboin.record.view import View
from pkboin.text import listing
from pkboin_gui import theme
from pkboin_gui.models.cells import CENTRE, LEFT, RIGHT, Cell, Heading
from pkboin_gui.models.marks import OUTCOMES, Marks
from pkboin_gui.widgets.editable_table import EditableModel

YES_NO_FIELDS = (*OUTCOMES, "pk_reached", "backfill", "evaluable")
TIPS = {
    "dlt": "Dose-limiting toxicity. Press Y or N; Delete makes it pending.",
    "response": "Press Y or N, or type a category such as PR; Delete makes it pending.",
    "pk_reached": "Press Y or N if the laboratory says only whether the target was reached.",
    "start_date": "The first dose, such as 30 Jun 2026 or 2026-06-30.",
    "response_date": "The date of the response, or of progression or leaving for a “No”.",
    "backfill": "Treated at a lower dose outside the cohort. Counts in the statistics, but sets no dose.",
    "evaluable": "A patient who is not evaluable must be replaced. Only their exposure counts.",
}


def table_rows(view: View) -> list[Row]:
    """A place keeps its position when a patient takes it."""
    return sorted((*view.rows, *view.places), key=lambda row: (_cohort(row), int(row.key)))


def table_fields(design: Design, rows: Sequence[Row]) -> list[str]:
    """The design's columns, and any other in which some row has a value."""
    measured = sorted({MEASURE_PREFIX + name for row in rows for name, _ in row.patient.measures})
    expected = [*pk_fields(design), *["pk_reached"] * design.binary_pk] * design.uses_pk
    split = FIELDS.index("auc")
    every = dict.fromkeys((*FIELDS[:split], *pk_fields(design), "auc", *measured, "pk_reached", *FIELDS[split + 1 :]))
    always = {*FIELDS[:split], *expected, *DATE_FIELDS}
    return [name for name in every if name in always or _is_used(name, rows)]


class PatientModel(EditableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self.fields: list[str] = []
        self.editable = False
        self._design: Design | None = None

    def is_editable(self, row: int, column: int) -> bool:
        return self.editable

    def display(self, design: Design, rows: list[Row], fields: list[str], marks: Marks) -> None:
        self.rows, self.fields, self._design = rows, fields, design
        self.show([_heading(design, name) for name in fields], len(rows), partial(_render, rows, fields, marks))

    def has_shape(self, design: Design, rows: Sequence[Row], fields: Sequence[str]) -> bool:
        """Whether the same patients and columns are shown already, so that only cells can differ."""
        return (design, fields, [row.key for row in rows]) == (self._design, self.fields, [r.key for r in self.rows])

    def update(self, rows: list[Row], marks: Marks, in_sight: range) -> list[tuple[int, int]]:
        self.rows = rows
        return self.repaint(partial(_render, rows, self.fields, marks), in_sight)


def _render(rows: Sequence[Row], fields: Sequence[str], marks: Marks, index: int) -> list[Cell]:
    row = rows[index]
    first = index > 0 and _cohort(rows[index - 1]) != _cohort(row)
    plain = Cell(background=theme.STRIPE * (row.patient.cohort % 2 == 0), starts_group=first)
    return [marks.cell(row, name, plain) for name in fields]


def _cohort(row: Row) -> float:
    return row.patient.cohort if isinstance(row.cells["cohort"], int) else float("inf")


def _is_used(name: str, rows: Sequence[Row]) -> bool:
    blank = (None, default(name))
    return any(row.cells.get(name) not in blank for row in rows)


def _heading(design: Design, name: str) -> Heading:
    units = {MEASURE_PREFIX + measure.name: measure.unit for measure in design.pk_measures} | {"auc": design.pk_unit}
    tip = units.get(name, TIPS.get(name, ""))
    if name in OUTCOMES and design.scale(name).graded:
        tip = f"Type the first letters of {listing(design.scale(name).names, 'or')}; Delete makes it pending."
    is_number = name in ("auc", *DATE_FIELDS) or name.startswith(MEASURE_PREFIX)
    align = RIGHT if is_number else CENTRE if name in (*YES_NO_FIELDS, "cohort") else LEFT
    return Heading(heading(design, name), align, tip)
