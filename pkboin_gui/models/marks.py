"""How a patient's cell looks: bad, queried, pending, planned or plain."""

from collections.abc import Callable

from pkboin.days import show_day, today
from pkboin.explain.queries import Query, Weight
from pkboin.files.patients.outcome_columns import may_still_respond
from pkboin.patients import MEASURE_PREFIX
from pkboin.record.edits import next_places
from pkboin.record.rows import Row, Typed
from pkboin.record.view import View
from pkboin_gui import theme
from pkboin_gui.models.cells import Cell

OUTCOMES = ("dlt", "response")
DETAILS = ("dlt_term", "dlt_grade", "left_date", "left_reason")
"""These have no column, so the patient's ID carries their marks."""


def open_queries(view: View) -> list[Query]:
    """Those that ask for something to be entered or checked."""
    found = view.decided.queries if view.decided else ()
    return [query for query in found if query.weight > Weight.NONE]


class Marks:
    """What a view's problems, queries and decision say about single cells."""

    def __init__(self, view: View) -> None:
        self._design, decided = view.design, view.decided
        decision = decided.decision if decided else None
        self._problems = {(view.rows[p.row].key, p.field): p.message for p in view.problems[::-1] if p.row is not None}
        self._queries: dict[tuple[str, str], list[str]] = {}
        for query in open_queries(view):
            for place in query.cells:
                self._queries.setdefault(place, []).append(query.text)
        self._pending = {(late.patient, str(late.outcome)): late for late in decision.pending} if decision else {}
        self._departures = {departure.cohort: departure.text for departure in decision.departures} if decision else {}
        self._unseen = {patient.id for patient in decided.trial.unseen} if decided else set()
        self._given = next_places(decided.trial, decided.decision) if decided else None

    def problem(self, row: Row, name: str) -> str:
        if row.is_place and isinstance(typed := row.cells.get(name), Typed):
            return f"“{typed.text}” was not understood: enter it again"
        return self._problems.get((row.key, name), "")

    def query(self, row: Row, name: str) -> str:
        return "" if row.is_place else "\n".join(self._queries.get((row.patient.id, name), ()))

    def cell(self, row: Row, name: str, plain: Cell) -> Cell:
        cell = plain._replace(text=row.text(self._design, name))
        if problem := _with_details(self.problem, row, name):
            return cell._replace(colour=theme.RED, background=theme.TINTS[theme.RED], sign="⚠", tip=problem, bold=True)
        cell = self._place(row, name, cell) if row.is_place else self._patient(row, name, cell)
        if query := _with_details(self.query, row, name):
            return cell._replace(flag=theme.ORANGE, tip=_lines(query, cell.tip))
        return cell

    def _patient(self, row: Row, name: str, cell: Cell) -> Cell:
        patient, value = row.patient, row.cells.get(name)
        if name in OUTCOMES:
            cell = self._outcome(row, name, cell)
        elif name == "id" and (patient.left_date is not None or patient.left_reason):
            when = f" on {show_day(patient.left_date)}" if patient.left_date is not None else ""
            cell = cell._replace(sign="←", tip=_lines(f"Left the trial{when}.", patient.left_reason))
        elif name == "dose" and patient.cohort in self._departures and not patient.backfill:
            cell = cell._replace(sign="⚑", colour=theme.PURPLE, tip=self._departures[patient.cohort])
        elif (
            name == "response_date" and value and may_still_respond(patient.response_level, self._design.efficacy_scale)
        ):
            cell = cell._replace(
                colour=theme.FAINT, tip="The date of stable disease is ignored: a response may follow."
            )
        elif name in ("backfill", "evaluable"):
            usual = value == (name == "evaluable")
            cell = cell._replace(colour=theme.FAINT) if usual else cell._replace(bold=True)
        if name == "dlt" and value is True:
            return cell
        if patient.id in self._unseen:
            return cell._replace(colour=theme.FAINT, italic=True, tip="Started after the data date: not yet counted.")
        counts = patient.evaluable or name in ("auc", "pk_reached", "evaluable") or name.startswith(MEASURE_PREFIX)
        return cell if counts else cell._replace(colour=theme.FAINT)

    def _outcome(self, row: Row, name: str, cell: Cell) -> Cell:
        patient = row.patient
        value, late = row.cells[name], self._pending.get((patient.id, name))
        if value is None or late:
            tip = "Not entered yet." if value is None else "Entered, but it counts as pending."
            if late and late.known_by is not None:
                tip += f" {'It was due on' if late.overdue else 'It is known by'} {show_day(late.known_by)}."
            sign = "" if value is None else "…"
            return cell._replace(
                colour=theme.AMBER, background=theme.TINTS[theme.AMBER], italic=True, tip=tip, sign=sign
            )
        if not value:
            return cell
        if name == "response":
            return cell._replace(colour=theme.TEAL, bold=True)
        grade = f"Grade {patient.dlt_grade}" if patient.dlt_grade else ""
        return cell._replace(colour=theme.RED, bold=True, tip=f"{grade} {patient.dlt_term}".strip())

    def _place(self, row: Row, name: str, cell: Cell) -> Cell:
        place, needs = row.patient, ""
        if name == "dose" and row.cells["dose"] and not place.backfill:
            if not (self._given and (place.cohort, place.dose) == self._given[:2]):
                needs = "This place was planned at a dose that the card does not give for it now."
            elif departure := self._departures.get(None):
                return cell._replace(sign="⚑", colour=theme.PURPLE, italic=True, tip=departure)
        elif name == "start_date" and place.start_date is not None and place.start_date <= today():
            needs = "The planned start has come. Enter the real start date to make this a patient."
        if needs:
            return cell._replace(colour=theme.ORANGE, background=theme.TINTS[theme.ORANGE], sign="⚠", tip=needs)
        wanted = {
            "id": "Open place",
            "dose": "Dose?",
            "dlt": "Planned",
            "start_date": "Start date?" * self._design.time_to_event,
        }
        hint = wanted.get(name, "") if name == "id" or place.id else ""
        text = "" if name in (*OUTCOMES, "evaluable") else cell.text
        tip = "A planned place. Nothing counts it until a patient is entered."
        return cell._replace(text=text, sign="" if text else hint, colour=theme.FAINT, italic=True, tip=tip)


def _with_details(about: Callable[[Row, str], str], row: Row, name: str) -> str:
    return _lines(*(about(row, each) for each in (name, *DETAILS))) if name == "id" else about(row, name)


def _lines(*texts: str) -> str:
    return "\n".join(dict.fromkeys(filter(None, texts)))
