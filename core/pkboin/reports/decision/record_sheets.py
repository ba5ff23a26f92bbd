"""The sheets that set out the record: patients, cohorts and the audit trail."""

from collections.abc import Iterator, Sequence

from pkboin.conduct.trial import RecordedLook
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.patients import FIELDS, Patient, heading
from pkboin.record.history import history
from pkboin.record.rows import shown
from pkboin.record.state import State
from pkboin.record.view import Decided
from pkboin.reports.decision.committee_sheet import data_warnings
from pkboin.reports.decision.estimates_sheet import label_width
from pkboin.reports.decision.outlook_sheet import eliminated_doses
from pkboin.reports.design_facts import exposure_heading
from pkboin.reports.excel import styles
from pkboin.reports.excel.workbook import Cell, Column, Page, Report, Row, Value, day_cell

_EVENT_COLOURS = {"dlt": styles.VERMILION, "response": styles.TEAL}


def add_patients(report: Report, decided: Decided) -> None:
    design, decision = decided.trial.design, decided.decision
    widths = (14, 9, label_width(design), 13, 13, 12, 12, 12, 13, 9, 10, 30, 16)
    page = report.page("Patients", widths, landscape=True)
    page.title(
        "Patients",
        "As entered. An outcome that does not yet count is marked as pending. "
        "“Departure” marks a cohort that did not follow the recommendation.",
    )
    pending = {(outcome.patient, outcome.outcome) for outcome in decision.pending}
    departed, unseen = {d.cohort for d in decision.departures}, {patient.id for patient in decided.trial.unseen}

    def outcome(patient: Patient, name: str) -> Cell:
        entered = getattr(patient, name)
        text = shown(design, name, entered)
        if entered is None or (patient.id, name) in pending:
            return Cell(text if entered is None else f"{text} (pending)", styles.GREYED)
        return Cell(text, styles.Style(bold=True, colour=_EVENT_COLOURS[name], rule=styles.RULE) if entered else None)

    def row(p: Patient) -> list[Value | Cell]:
        departs = p.cohort in departed and not p.backfill
        remarks = ["Departure"] * departs + ["Started after the data date"] * (p.id in unseen)
        cells = (
            *(p.id, p.cohort, design.label(p.dose), outcome(p, "dlt"), outcome(p, "response"), p.auc),
            *map(day_cell, (p.start_date, p.dlt_date, p.response_date)),
            *(shown(design, "backfill", p.backfill), shown(design, "evaluable", p.evaluable)),
        )
        return [*cells, p.note, Cell("; ".join(remarks), styles.FLAGGED if remarks else None)]

    headings = {name: heading(design, name) for name in FIELDS} | {"auc": exposure_heading(design), "": "Remark"}
    left = ("id", "dose", "note", "")
    columns = [Column(text, align="left" if name in left else "center") for name, text in headings.items()]
    page.table(columns, map(row, sorted(decided.trial.patients, key=lambda patient: patient.cohort)), long=True)


def add_cohorts(report: Report, decided: Decided) -> None:
    design, decision, label = decided.trial.design, decided.decision, label_width(decided.trial.design, most=16)
    page = report.page("Cohorts", (7, label, 8, 6, 10, 12, label + 12, 24, label, 18, 30, label + 2), landscape=True)
    page.title("The decision after each cohort", "Each cohort's DLTs and responses are as entered by the data date.")
    counts = (Column(name) for name in ("Patients", "DLTs", "Responses", "Date of look"))
    words = "The design gave", "Doses not open", "Committee chose", "By", "Reason", "Next cohort got"
    columns = [Column("Cohort"), Column("Dose", align="left"), *counts, *(Column(w, align="left") for w in words)]
    page.table(columns, _looks(decided))
    _section(page, "Departures from the recommendation", [departure.text for departure in decision.departures])
    if decided.trial.rulings:
        page.heading("The committee's rulings")
        spans = {"When": 3, "Data date": 2, "Ruling": 3, "By": 2, "Reason": 2}
        page.table(
            [Column(name, align="left", span=span) for name, span in spans.items()],
            (
                [
                    phrases.when(act.cohort).capitalize(),
                    day_cell(act.day),
                    phrases.ruling(design, act),
                    act.by,
                    act.reason,
                ]
                for act in decided.trial.rulings
            ),
        )
    if decided.state:
        _section(page, "Recorded decisions that later data would have changed", decided.revised)
    _section(page, "Data warnings", data_warnings(decision))


def _looks(decided: Decided) -> Iterator[Row]:
    design, decision = decided.trial.design, decided.decision
    departed = {departure.cohort for departure in decision.departures}
    for look, following in zip(decision.history, [*decision.history[1:], None], strict=False):
        record = decided.recorded.look if decided.recorded and not following else look.record
        given = design.label(look.given) if look.given else ""
        departs = following is not None and following.cohort in departed
        advised = phrases.advice(design, look.action, look.recommended)
        cells = (
            *(look.cohort, design.label(look.dose), look.patients, look.dlts, look.responses, day_cell(look.day)),
            Cell(f"{phrases.ACTION_SIGNS[look.action]} {advised}", styles.action_style(look.action)),
            eliminated_doses(design, look.eliminations),
            *_choice(design, record),
            Cell(f"{given} (departure)", styles.FLAGGED) if departs else given,
        )
        yield Row(cells)


def _choice(design: Design, record: RecordedLook | None) -> tuple[Cell, str, str]:
    if record is None or record.frozen:
        return Cell("Not recorded"), "", "Kept as it was when the design was amended" if record else ""
    chosen = design.label(record.chosen) if record.chosen else "No dose"
    return Cell(chosen, styles.FLAGGED if record.departs else None), record.by, record.reason


def _section(page: Page, title: str, texts: Sequence[str]) -> None:
    page.heading(title)
    for text in texts or ["None."]:
        page.paragraph(text)


def add_history(report: Report, state: State) -> None:
    widths = {"Entry": 8, "Time (UTC)": 18, "Local offset": 8, "User": 16, "Action": 18, "Patient": 11, "What": 20}
    widths |= {"Old value": 24, "New value": 40, "Reason": 24, "Hash": 34}
    page = report.page("History", list(widths.values()), landscape=True)
    page.title("History", "The audit trail. Each hash covers its entry and all before it. Names are not authenticated.")
    small = styles.Style(size=9, rule=styles.RULE)
    columns = [Column(name, "yyyy-mm-dd hh:mm:ss" if "UTC" in name else "General", "left") for name in widths]
    rows = (
        Row((e.number, e.utc, e.utc_offset, e.user, e.action, e.patient, e.what, e.old, e.new, e.reason, e.hash), small)
        for e in history(state.entries)
    )
    page.table(columns, rows, long=True)
