"""The patient table's model: a view's rows, grouped by cohort, with each cell's look."""

from pkboin.days import show_day
from pkboin.patients import DATE_FIELDS, FIELDS, heading
from pkboin.record.rows import Row, shown
from pkboin.record.view import View
from pkboin_gui import theme
from pkboin_gui.models.cells import CENTRE, LEFT, RIGHT, Cell, Heading
from pkboin_gui.widgets.editable_table import EditableModel

OUTCOMES = ("dlt", "response")
YES_NO_FIELDS = (*OUTCOMES, "backfill", "evaluable")
_TIPS = {
    "dlt": "Dose-limiting toxicity. Press Y or N; Delete makes it pending.",
    "response": "Press Y or N; Delete makes it pending.",
    "start_date": "The first dose, such as 30 Jun 2026 or 2026-06-30.",
    "response_date": "The date of the response, or of progression or leaving for a “No”.",
    "backfill": "Treated at a lower dose outside the cohort. Counts in the statistics, but sets no dose.",
    "evaluable": "“No” for a patient who must be replaced. Only their exposure counts.",
}


class PatientModel(EditableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self.editable = False

    def is_editable(self, row: int, column: int) -> bool:
        return self.editable

    def display(self, view: View, editable: bool) -> None:
        def cohort(row: Row) -> float:
            return row.patient.cohort if isinstance(row.cells["cohort"], int) else float("inf")

        self.rows = rows = sorted(view.rows, key=cohort)
        self.editable = editable
        problems = {(view.rows[p.row].key, p.field): p.message for p in reversed(view.problems) if p.row is not None}
        marks = _Marks(view)

        def render(index: int) -> list[Cell]:
            row = rows[index]
            first = index > 0 and cohort(rows[index - 1]) != cohort(row)
            plain = Cell(background=theme.STRIPE * (row.patient.cohort % 2 == 0), starts_group=first)
            cells = []
            for name in FIELDS:
                cell = plain._replace(text=shown(view.design, name, row.cells[name]))
                if problem := problems.get((row.key, name)):
                    cell = cell._replace(colour=theme.RED, background=theme.TINTS[theme.RED], sign="⚠", tip=problem)
                    cells.append(cell._replace(bold=True))
                else:
                    cells.append(marks.applied(row, name, cell))
            return cells

        self.show([_heading(view, name) for name in FIELDS], len(rows), render)


class _Marks:
    """What today's decision says about single cells."""

    def __init__(self, view: View) -> None:
        decision = view.decided.decision if view.decided else None
        self._pending = {(late.patient, str(late.outcome)): late for late in decision.pending} if decision else {}
        self._departures = {departure.cohort: departure.text for departure in decision.departures} if decision else {}
        self._unseen = {patient.id for patient in view.decided.trial.unseen} if view.decided else set()

    def applied(self, row: Row, name: str, cell: Cell) -> Cell:
        patient, value = row.patient, row.cells[name]
        if name in OUTCOMES:
            cell = self._outcome(row, name, cell)
        elif name == "dose" and patient.cohort in self._departures and not patient.backfill:
            cell = cell._replace(sign="⚑", colour=theme.PURPLE, tip=self._departures[patient.cohort])
        elif name in ("backfill", "evaluable"):
            usual = value == (name == "evaluable")
            cell = cell._replace(colour=theme.FAINT) if usual else cell._replace(bold=True)
        if patient.id in self._unseen:
            return cell._replace(colour=theme.FAINT, italic=True, tip="Started after the data date: not yet counted.")
        return cell if patient.evaluable or name in ("auc", "evaluable") else cell._replace(colour=theme.FAINT)

    def _outcome(self, row: Row, name: str, cell: Cell) -> Cell:
        value, late = row.cells[name], self._pending.get((row.patient.id, name))
        if value is None or late:
            tip = "Not entered yet." if value is None else "Entered, but it counts as pending."
            if late and late.known_by is not None:
                tip += f" {'It was due on' if late.overdue else 'It is known by'} {show_day(late.known_by)}."
            sign = "" if value is None else "…"
            return cell._replace(
                colour=theme.AMBER, background=theme.TINTS[theme.AMBER], italic=True, tip=tip, sign=sign
            )
        return cell._replace(colour=theme.RED if name == "dlt" else theme.TEAL, bold=True) if value else cell


def _heading(view: View, name: str) -> Heading:
    align = RIGHT if name in ("auc", *DATE_FIELDS) else CENTRE if name in (*YES_NO_FIELDS, "cohort") else LEFT
    return Heading(heading(view.design, name), align, view.design.pk_unit if name == "auc" else _TIPS.get(name, ""))
