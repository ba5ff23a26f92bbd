"""What is odd about the data but does not stop a decision."""

import itertools
import statistics
from collections.abc import Callable, Iterator, Sequence

from pkboin.conduct.evidence import Cohort
from pkboin.conduct.trial import Trial
from pkboin.days import Day, show_day
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import PendingOutcome
from pkboin.patients import Patient
from pkboin.text import amount, count, listing

# A first dose may well give a twentieth of the target, while units differ by factors of a thousand.
_FAR_UNDER_TARGET, _FAR_OVER_TARGET, _FAR_FROM_OTHERS = 50, 20, 50
_LONGEST_COHORT_DAYS = 270


def data_warnings(trial: Trial, cohorts: Sequence[Cohort], pending: Sequence[PendingOutcome]) -> Iterator[str]:
    design, seen = trial.design, trial.seen
    if design.uses_pk:
        yield from _exposure(design, seen)
    for outcome, name in phrases.OUTCOME_NAMES.items():
        if overdue := [late.patient for late in pending if late.overdue and late.outcome == outcome]:
            yield f"The {name} assessment is overdue for {phrases.patients(overdue)}: the window has ended."
    if future := [p.id for p in trial.patients if p.start_date is not None and p.start_date > trial.as_of]:
        effect = ", so not yet counted" * design.time_to_event
        yield f"Started after the data date, {show_day(trial.as_of)}{effect}: {phrases.patients(future)}."
    yield from _dates(trial, "DLT", design.dlt_window, lambda patient: (patient.dlt, patient.dlt_date))
    yield from _dates(trial, "response", design.response_window, lambda p: (p.response, p.response_date))
    if (treated := sum(patient.evaluable for patient in seen)) > design.max_patients:
        yield f"There are {treated} evaluable patients, more than the {design.max_patients} planned."
    yield from _cohorts(design, cohorts)


def _exposure(design: Design, seen: Sequence[Patient]) -> Iterator[str]:
    name, target = design.pk_name, phrases.exposure(design, design.pk_target)
    values = [patient.auc for patient in seen if patient.auc]
    if values and (
        max(values) < design.pk_target / _FAR_UNDER_TARGET or min(values) > design.pk_target * _FAR_OVER_TARGET
    ):
        usual = amount(statistics.median(values))
        yield f"Check the units: the {name} values (median {usual}) are far from the target of {target}."
    for dose in sorted({patient.dose for patient in seen if patient.auc}):
        here = sorted((patient.auc, patient.id) for patient in seen if patient.auc and patient.dose == dose)
        if here[-1][0] > _FAR_FROM_OTHERS * here[0][0]:
            low, high = (f"{amount(auc)} (patient {who})" for auc, who in (here[0], here[-1]))
            yield f"Check the units: the {name} at {design.label(dose)} runs from {low} to {high}."
    if missing := [patient.id for patient in seen if patient.auc is None]:
        values_are = count(len(missing), f"{name} is", f"{name} values are")
        yield f"{values_are} missing ({phrases.patients(missing)}) and left out of the PK statistics."


def _dates(
    trial: Trial, name: str, window: float, entry: Callable[[Patient], tuple[bool | None, Day | None]]
) -> Iterator[str]:
    tite = trial.design.time_to_event
    found: dict[str, list[str]] = {}
    for patient in trial.seen:
        happened, date = entry(patient)
        if date is None:
            notes = ["has no date, so it counts from the start date"] if happened and tite else []
        elif happened is None:
            notes = ["has a date but no yes or no, so it is pending"]
        else:
            notes = []
            if happened and patient.start_date is not None and date > patient.start_date + window:
                notes.append(f"is dated after its {window:g}-day window; it counts")
            if happened and date > trial.as_of:
                notes.append(f"is dated after the data date{', so it is still pending' * tite}")
            if not happened and name == "DLT" and patient.start_date is not None and date < patient.start_date + window:
                notes.append("is “No” but has a date inside the window; the date is ignored")
        for note in notes:
            found.setdefault(note, []).append(patient.id)
    yield from (f"For {phrases.patients(patients)}, the {name} {note}." for note, patients in found.items())


def _cohorts(design: Design, cohorts: Sequence[Cohort]) -> Iterator[str]:
    def named(numbers: list[int]) -> str:
        return f"Cohort{'s' * (len(numbers) > 1)} {listing(numbers, most=6)}"

    if short := [cohort.number for cohort in cohorts[:-1] if cohort.evaluable < design.cohort_size]:
        yield f"{named(short)} had fewer than {design.cohort_size} evaluable patients."
    if large := [cohort.number for cohort in cohorts if cohort.evaluable > design.cohort_size]:
        yield f"{named(large)} had more than {design.cohort_size} evaluable patients."
    if mixed := [cohort.number for cohort in cohorts if any(p.dose != cohort.dose for p in cohort.members)]:
        yield f"{named(mixed)} had patients at different doses; the most common one is the cohort's dose."
    # The last cohort by number sets the current dose, so a mistyped number can change the decision.
    starts = [(cohort.number, [p.start_date for p in cohort.members if p.start_date is not None]) for cohort in cohorts]
    for (earlier, its_days), (later, days) in itertools.pairwise(start for start in starts if start[1]):
        if min(days) < min(its_days):
            yield f"Cohort {later} started before cohort {earlier}: check the cohort numbers and start dates."
    if spread := [number for number, days in starts if days and max(days) - min(days) > _LONGEST_COHORT_DAYS]:
        yield f"{named(spread)} had start dates over {_LONGEST_COHORT_DAYS} days apart: check for a mistyped year."
