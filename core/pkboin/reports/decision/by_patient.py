"""The pack's tables of patients: each DLT, who left, and everyone as entered."""

from collections.abc import Iterator

from pkboin.conduct.entries import pk_values
from pkboin.conduct.trial import Trial
from pkboin.days import Day, show_day
from pkboin.design import Design
from pkboin.explain.decision import Decision
from pkboin.explain.exposure import measure_name, measure_unit, values_of
from pkboin.patients import HIGHEST_GRADE, LEVEL_FIELDS, Patient
from pkboin.reports import figures
from pkboin.reports.content import Block, Cell, Column, Entry, Heading, Text, Title, Tone, filled, toned, words

Pending = set[tuple[str, str]]


def dlts(trial: Trial, decision: Decision) -> Iterator[Block]:
    """Every DLT that has been entered, counted or not. The uncounted and the fatal come first."""
    design, uncounted = trial.design, set(decision.uncounted)

    def row(p: Patient) -> list[Entry]:
        tone: Tone = "flagged" if p.id in uncounted else "dlt" if p.dlt_grade == HIGHEST_GRADE else "plain"
        grade = "5 (fatal)" if p.dlt_grade == HIGHEST_GRADE else p.dlt_grade or p.dlt_level or "–"
        days = _days_after_start(p, p.dlt_date)
        late = isinstance(days, int) and days > design.dlt_window
        remark = "Not counted: after the data date" if p.id in uncounted else "After the DLT window" * late
        return toned(tone, p.id, design.label(p.dose), p.dlt_term or "–", grade, figures.day(p.dlt_date), days, remark)

    harmed = [patient for patient in _in_order(trial) if patient.dlt]
    harmed.sort(key=lambda p: (p.id not in uncounted, p.dlt_grade != HIGHEST_GRADE))
    if harmed:
        yield Heading(f"Dose-limiting toxicities: {len(harmed)}")
        columns = [*map(words, ("Patient", "Dose", "Term")), *map(Column, ("Grade", "Date", "Days after start"))]
        yield filled([*columns, words("Remark")], map(row, harmed))
    elif trial.patients:
        yield from (Heading("Dose-limiting toxicities"), Text("None has been entered."))


def leavers(trial: Trial, decision: Decision) -> Iterator[Block]:
    """Those who left, and any others who are not evaluable."""
    pending = _pending(decision)

    def counts_as(patient: Patient) -> str:
        if not patient.evaluable:
            return "Not evaluable"
        said = (
            f"{name} pending" if (patient.id, field) in pending else name if getattr(patient, field) else f"no {name}"
            for field, name in (("dlt", "DLT"), ("response", "response"))
        )
        return ", ".join(said) if patient.id not in unseen else "Not counted"

    def row(p: Patient) -> list[Entry]:
        when = figures.day(p.left_date), _days_after_start(p, p.left_date)
        return [p.id, trial.design.label(p.dose), p.left_reason or "–", *when, counts_as(p)]

    unseen = {patient.id for patient in trial.unseen}
    if gone := [p for p in _in_order(trial) if p.left_date is not None or p.left_reason or not p.evaluable]:
        only_left = all(patient.left_date is not None or patient.left_reason for patient in gone)
        yield Heading(f"Left the trial{'' if only_left else ', or not evaluable'}: {len(gone)}")
        columns = [*map(words, ("Patient", "Dose", "Reason")), Column("Left on"), Column("Days after start")]
        yield filled([*columns, words("Counts as")], map(row, gone))


def listing(trial: Trial, decision: Decision) -> Iterator[Block]:
    design, pending, uncounted = trial.design, _pending(decision), set(decision.uncounted)
    departed, unseen = {d.cohort for d in decision.departures}, {patient.id for patient in trial.unseen}
    ids, values = [patient.id for patient in trial.patients], exposure_by_id(trial)
    reached = dict(zip(ids, pk_values(design, trial.patients).tolist(), strict=True)) if design.binary_pk else {}

    def outcome(patient: Patient, field: str, tone: Tone) -> Entry:
        if (side := getattr(patient, field)) is None:
            return Cell("Pending", "greyed") if patient.evaluable else "–"
        text = outcome_name(design, patient, field)
        if field == "dlt" and patient.id in uncounted:
            return Cell(f"{text} (not counted)", "flagged")
        return (
            Cell(f"{text} (pending)", "greyed")
            if (patient.id, field) in pending
            else Cell(text, tone)
            if side
            else text
        )

    def remarks(p: Patient) -> str:
        left = (
            "Left"
            + (f" {show_day(p.left_date)}" if p.left_date is not None else "")
            + f": {p.left_reason}" * bool(p.left_reason)
        )
        said = {
            "Started after the data date": p.id in unseen,
            ", ".join(filter(None, [p.dlt_term, f"grade {p.dlt_grade}" * bool(p.dlt_grade)])): True,
            "Not evaluable": not p.evaluable,
            left: left != "Left",
            "Backfill": p.backfill,
            "Dose not as recommended": p.cohort in departed and not p.backfill,
            p.note: True,
        }
        return "; ".join(text for text, holds in said.items() if text and holds)

    def row(p: Patient) -> list[Entry]:
        value = values.get(p.id)
        return [
            *(p.id, p.cohort, design.label(p.dose), figures.day(p.start_date)),
            *(outcome(p, "dlt", "dlt"), figures.day(p.dlt_date)),
            *(outcome(p, "response", "response"), figures.day(p.response_date)),
            index_figure(value) if design.pk_measures else figures.exact(value),
            {1: "Yes", 0: "No"}.get(reached.get(p.id, -1)),
            remarks(p),
        ]

    if trial.patients:
        yield Title("Patients", "As entered. An outcome that does not yet count is marked as pending.")
        dated = map(Column, ("Start", "DLT", "DLT date", "Response", "Response date"))
        exposure = Column(measure_heading(design)), Column("Reached target")
        columns = [words("Patient"), Column("Cohort"), words("Dose"), *dated, *exposure, words("Remarks")]
        yield filled(columns, map(row, _in_order(trial)))


def exposure_by_id(trial: Trial) -> dict[str, float | None]:
    """Each patient's AUC or index."""
    return dict(zip((patient.id for patient in trial.patients), values_of(trial.design, trial.patients), strict=True))


def index_figure(value: float | None) -> figures.Figure | None:
    return None if value is None else figures.decimal(value, 3)


def outcome_name(design: Design, patient: Patient, field: str) -> str:
    """The level or category as it was given, or else the side."""
    side, level, scale = getattr(patient, field), getattr(patient, LEVEL_FIELDS[field]), design.scale(field)
    if (index := scale.index(level)) is not None and scale.graded:
        return scale.names[index]
    ungraded = ", ungraded" * (len(scale.side(side)) > 1)
    return ("Yes" if side else "No") + f" ({level})" * bool(level) + ungraded


def measure_heading(design: Design, measure: str = "") -> str:
    name, unit = measure_name(design, measure), measure_unit(design, measure)
    return (name.capitalize() if design.pk_measures and not measure else name) + f" ({unit})" * bool(unit)


def _pending(decision: Decision) -> Pending:
    return {(outcome.patient, outcome.outcome) for outcome in decision.pending}


def _in_order(trial: Trial) -> list[Patient]:
    return sorted(trial.patients, key=lambda patient: patient.cohort)


def _days_after_start(patient: Patient, day: Day | None) -> int | str:
    return "–" if day is None or patient.start_date is None else round(day - patient.start_date)
