"""The trial's path: each cohort's look, and where the trial left the recommendation."""

from collections.abc import Iterator, Sequence

from pkboin.conduct.trial import NO_COHORT, RecordedLook
from pkboin.conduct.verdict import Verdict
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import CohortLook, Departure


def cohort_looks(verdict: Verdict) -> tuple[CohortLook, ...]:
    trial, evidence, history = verdict.trial, verdict.evidence, verdict.history
    latest = {look.cohort: look for look in trial.looks if not look.frozen}
    looks = []
    for index, cohort in enumerate(evidence.cohorts):
        if cohort.number == NO_COHORT:
            continue
        is_today, record = cohort is evidence.cohorts[-1], history.records[index]
        eliminated = verdict.eliminated if is_today else history.after_look[index]
        day = cohort.look_day if is_today or trial.design.time_to_event else None
        if is_today and not verdict.standing:
            action, dose, record = verdict.action, verdict.dose, None
        elif is_today and verdict.standing:
            record = verdict.standing
            action, dose, day = record.action, record.dose, record.day
        elif record:
            action, dose, day = record.action, record.dose, day if record.frozen else record.day
        else:
            action, dose = verdict.at_look(index)
        # The committee may have chosen a dose at a "wait", which is not the cohort's look.
        if not is_today and (chose := latest.get(cohort.number)) and chose.departs:
            record = chose
        looks.append(
            CohortLook(
                cohort=cohort.number,
                day=day,
                dose=cohort.dose,
                patients=cohort.evaluable,
                dlts=sum(bool(patient.dlt) for patient in cohort.members),
                responses=sum(bool(patient.response) for patient in cohort.members if patient.evaluable),
                action=action,
                recommended=dose,
                given=None if is_today else evidence.cohorts[index + 1].dose,
                eliminations=tuple(eliminated[dose] for dose in sorted(eliminated)),
                record=record,
                phase=verdict.phase_at(index),
            )
        )
    return tuple(looks)


def departures(verdict: Verdict, looks: Sequence[CohortLook]) -> Iterator[Departure]:
    design = verdict.trial.design
    opening = next((look for look in reversed(verdict.trial.looks) if look.cohort == NO_COHORT), None)
    start = opening.dose if opening and opening.dose else design.start_dose
    if looks and looks[0].dose != start:
        text = f"Cohort {looks[0].cohort} got {design.label(looks[0].dose)}, not the starting dose"
        yield Departure(looks[0].cohort, f"{text}, {design.label(start)}.{_why(design, opening)}")
    for look, following in zip(looks, [*looks[1:], None], strict=False):
        record, advised = look.record, phrases.advice(design, look.action, look.recommended)
        if record and record.departs:
            advised = phrases.advice(design, record.action, record.dose)
        if following and (
            following.dose != look.recommended or look.action == "complete" or (record and record.departs)
        ):
            text = f"Cohort {following.cohort} got {design.label(following.dose)}; the design gave “{advised}”."
            yield Departure(following.cohort, text + _why(design, record))
        elif record and record.departs:
            yield Departure(None, f"After cohort {look.cohort} the design gave “{advised}”.{_why(design, record)}")


def _why(design: Design, record: RecordedLook | None) -> str:
    if not (record and record.departs):
        return ""
    by, reason = f" ({record.by})" * bool(record.by), f": {record.reason.rstrip('.')}" * bool(record.reason)
    return f" The committee chose {phrases.chosen(design, record.chosen)}{by}{reason}."
