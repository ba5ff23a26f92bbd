"""Queries: what is odd about the data but does not stop a decision, ranked by how much it can change the dose."""

import itertools
import math
import re
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from pkboin.conduct.entries import pk_values
from pkboin.conduct.trial import Trial
from pkboin.days import Day, show_day
from pkboin.design import Design
from pkboin.explain import exposure, phrases
from pkboin.explain.decision import Decision, PendingOutcome
from pkboin.patients import HIGHEST_GRADE, LEVEL_FIELDS, Patient, pk_fields
from pkboin.text import amount, count, listing

# A first dose may well give a twentieth of the target, while units differ by factors of a thousand.
_FAR_UNDER_TARGET, _FAR_OVER_TARGET, _FAR_FROM_OTHERS = 50, 20, 50
_ABOUT_A_YEAR = 270
_SEVERE_GRADE = 3


class Weight(IntEnum):
    """HIGH can hide a DLT or move the current dose, MEDIUM changes an estimate, and LOW only blurs one."""

    NONE = 0
    LOW = 1
    MEDIUM = 2
    HIGH = 3


WEIGHT_NAMES = {
    Weight.HIGH: "Can change the dose: settle these first",
    Weight.MEDIUM: "May change the dose",
    Weight.LOW: "Less likely to change the dose",
    Weight.NONE: "For the record",
}


@dataclass(frozen=True)
class Query:
    """`cells` are those to look at: each is a patient's ID and a field."""

    weight: Weight
    text: str
    cells: tuple[tuple[str, str], ...] = ()


def queries(trial: Trial, decision: Decision) -> tuple[Query, ...]:
    """The weightiest first, and among equals those about the current dose or one that was compared."""
    found = [*_about_the_data(trial, decision)]
    for departure in decision.departures:
        if departure.cohort is not None:
            members = (p for p in trial.seen if p.cohort == departure.cohort and not p.backfill)
            found.append(Query(Weight.NONE, departure.text, _cells(members, "dose")))
    in_play = {p.id for p in trial.patients if p.dose == decision.current_dose or p.dose in decision.admissible}
    found.sort(key=lambda query: (-query.weight, not any(who in in_play for who, _ in query.cells)))
    return (*_uncounted(trial, decision), *filter(None, [fatal(trial)]), *found)


def fatal(trial: Trial) -> Query | None:
    """The rules count a fatal DLT like any other, so it must be put before the committee apart."""
    dead = [p for p in trial.patients if p.dlt_grade == HIGHEST_GRADE or re.fullmatch(r"(?i)g(rade)? ?5", p.dlt_level)]
    if not dead:
        return None
    each = (f"patient {p.id} at {trial.design.label(p.dose)}{f' ({p.dlt_term})' * bool(p.dlt_term)}" for p in dead)
    text = f"Grade 5 (fatal) toxicity: {listing(each, most=4)}. The rules count a fatal DLT like any other."
    return Query(Weight.HIGH, text, tuple((p.id, "dlt_grade" if p.dlt_grade else "dlt") for p in dead))


def _about_the_data(trial: Trial, decision: Decision) -> Iterator[Query]:
    design, members = trial.design, defaultdict(list)
    for patient in trial.seen:
        if not patient.backfill:
            members[patient.cohort].append(patient)
    yield from _start_dates(trial, dict(sorted(members.items())))
    for outcome in phrases.OUTCOME_NAMES:
        yield from _outcomes(trial, outcome, [late for late in decision.pending if late.outcome == outcome])
    if severe := [p for p in trial.seen if (p.dlt_grade or 0) >= _SEVERE_GRADE and not p.dlt]:
        text = f"For {_named(severe)}, a DLT grade of {_SEVERE_GRADE} or more is entered, but the DLT is not “Yes”."
        yield Query(Weight.HIGH, text, _cells(severe, "dlt"))
    if design.uses_pk:
        yield from _exposure(design, trial.seen)
    if (treated := [p for p in trial.seen if p.evaluable])[design.max_patients :]:
        text = f"There are {len(treated)} evaluable patients, more than the {design.max_patients} planned."
        yield Query(Weight.NONE, text, _cells(treated[design.max_patients :], "id"))
    yield from _cohorts(design, {look.cohort: look.dose for look in decision.history}, members)


def _uncounted(trial: Trial, decision: Decision) -> Iterator[Query]:
    cells = tuple((p.id, "start_date" if (p.start_date or 0) > trial.as_of else "dlt_date") for p in trial.uncounted)
    return (Query(Weight.HIGH, step.text, cells) for step in decision.steps if step.kind == "uncounted")


def _start_dates(trial: Trial, members: Mapping[int, Sequence[Patient]]) -> Iterator[Query]:
    starts = {p.id: p.start_date for p in trial.patients if p.start_date is not None}
    if future := [p for p in trial.patients if starts.get(p.id, trial.as_of) > trial.as_of]:
        unseen = trial.design.time_to_event
        text = (
            f"Started after the data date, {show_day(trial.as_of)}{', so not yet counted' * unseen}: {_named(future)}."
        )
        yield Query(Weight.HIGH if unseen else Weight.MEDIUM, text, _cells(future, "start_date"))
    dated = [(number, own) for number, cohort in members.items() if (own := [p for p in cohort if p.id in starts])]
    for index, (number, cohort) in enumerate(dated):
        days = [starts[patient.id] for patient in cohort]
        if max(days) - min(days) > _ABOUT_A_YEAR:
            usual = statistics.median(starts[p.id] for _, near in dated[max(index - 1, 0) : index + 2] for p in near)
            odd = max(cohort, key=lambda patient: abs(starts[patient.id] - usual))
            text = f"Patient {odd.id} started on {show_day(starts[odd.id])}, far from the rest of cohort {number}"
            yield Query(Weight.HIGH, f"{text}: check for a mistyped year.", _cells([odd], "start_date"))
    # The last cohort by number sets the current dose, so a mistyped number can change the decision.
    for (earlier, before), (later, cohort) in itertools.pairwise(dated):
        if early := [p for p in cohort if starts[p.id] < min(starts[other.id] for other in before)]:
            text = f"Cohort {later} started before cohort {earlier} ({_named(early)})"
            yield Query(Weight.HIGH, f"{text}: check the cohort numbers and start dates.", _cells(early, "start_date"))


def _outcomes(trial: Trial, outcome: str, pending: Sequence[PendingOutcome]) -> Iterator[Query]:
    name, weight = phrases.OUTCOME_NAMES[outcome], Weight.HIGH if outcome == "dlt" else Weight.MEDIUM
    if overdue := [late.patient for late in pending if late.overdue]:
        text = f"The {name} assessment is overdue for {phrases.patients(overdue)}: the window has ended."
        yield Query(weight, text, tuple((who, outcome) for who in overdue))
    found: dict[tuple[Weight, str, str], list[Patient]] = defaultdict(list)
    for patient in trial.seen:
        for oddity in _oddities(trial, patient, outcome, weight):
            found[oddity].append(patient)
    for (weight, field, note), patients in found.items():
        yield Query(weight, f"For {_named(patients)}, the {name} {note}.", _cells(patients, field))


def _oddities(trial: Trial, patient: Patient, outcome: str, weight: Weight) -> Iterator[tuple[Weight, str, str]]:
    """What is odd about one outcome: its weight, its cell and its words. `weight` is that of a wrong yes or no."""
    design, cell, is_dlt = trial.design, f"{outcome}_date", outcome == "dlt"
    happened, scale = getattr(patient, outcome), design.scale(outcome)
    date: Day | None = getattr(patient, cell)
    window = design.dlt_window if is_dlt else design.response_window
    end = None if patient.start_date is None else patient.start_date + window
    if happened is None:
        if date is not None:
            yield weight, outcome, "has a date but no yes or no, so it is pending"
        elif patient.evaluable and patient.left_date is not None:
            advice = "enter it, or mark them not evaluable" if is_dlt else "enter “No”, dated when they left"
            yield weight, outcome, f"is pending although they have left: {advice}"
        return
    left = patient.left_date
    if is_dlt and not happened and patient.evaluable and left is not None and end is not None and left < end:
        yield weight, "evaluable", "is “No” although they left inside its window: check that they are evaluable"
    if (
        len(scale.side(happened)) > 1
        and patient.evaluable
        and scale.index(getattr(patient, LEVEL_FIELDS[outcome])) is None
    ):
        shared = listing(scale.names[level] for level in scale.side(happened))
        yield Weight.MEDIUM, outcome, f"has no level, so it counts as {shared} in equal parts"
    if happened and date is None:
        if design.time_to_event:
            yield Weight.LOW, cell, "has no date, so it counts from the start date"
    elif happened and date is not None:
        if end is not None and date > end + _ABOUT_A_YEAR:
            yield (
                Weight.HIGH,
                cell,
                f"is dated long after its {window:g}-day window; it counts: check for a mistyped year",
            )
        elif end is not None and date > end:
            yield Weight.MEDIUM, cell, f"is dated after its {window:g}-day window; it counts"
        if date > trial.as_of and not (is_dlt and design.time_to_event):
            yield (
                Weight.MEDIUM,
                cell,
                f"is dated after the data date{', so it is still pending' * design.time_to_event}",
            )
    elif is_dlt and date is not None and end is not None and date < end:
        yield Weight.MEDIUM, cell, "is “No” but has a date inside the window; the date is ignored"


def _exposure(design: Design, seen: Sequence[Patient]) -> Iterator[Query]:
    fields, measures = pk_fields(design), [measure.name for measure in design.pk_measures] or [exposure.COMBINED]
    lacking: dict[str, list[str]] = defaultdict(list)
    counted = pk_values(design, seen).tolist()
    for field, measure in zip(fields, measures, strict=True):
        values = list(zip(seen, exposure.values_of(design, seen, measure), strict=True))
        yield from _units(design, measure, field, [(value, patient) for patient, value in values if value])
        for (patient, value), used in zip(values, counted, strict=True):
            if value is None and math.isnan(used):
                lacking[patient.id].append(field)
    if fall := exposure.not_rising(design, seen):
        yield Query(Weight.MEDIUM, fall.text, _cells((p for p in seen if p.dose == fall.dose), fields[0]))
    if lacking:
        who, name = phrases.patients(list(lacking)), design.pk_name
        if design.pk_measures:
            text = f"A PK measure is missing for {who}, so they have no index and are left out of the PK statistics."
        else:
            values_are = count(len(lacking), f"{name} is", f"{name} values are")
            text = f"{values_are} missing ({who}) and left out of the PK statistics."
        yield Query(Weight.LOW, text, tuple((patient, field) for patient, own in lacking.items() for field in own))


def _units(design: Design, measure: str, field: str, measured: Sequence[tuple[float, Patient]]) -> Iterator[Query]:
    name, target = exposure.measure_name(design, measure), exposure.measure_target(design, measure)
    values = [value for value, _ in measured]
    if not values:
        return
    usual = statistics.median(values)
    if max(values) < target / _FAR_UNDER_TARGET or min(values) > target * _FAR_OVER_TARGET:
        aim = f"{amount(target)} {exposure.measure_unit(design, measure)}".strip()
        text = f"Check the units: the {name} values (median {amount(usual)}) are far from the target of {aim}."
        yield Query(Weight.HIGH, text, _cells((patient for _, patient in measured), field))
    for dose in sorted({patient.dose for _, patient in measured}):
        here = sorted((value, patient.id) for value, patient in measured if patient.dose == dose)
        if here[-1][0] > _FAR_FROM_OTHERS * here[0][0]:
            ends = (here[0], here[-1])
            low, high = (f"{amount(value)} (patient {who})" for value, who in ends)
            text = f"Check the units: the {name} at {design.label(dose)} runs from {low} to {high}."
            odd_first = sorted(ends, key=lambda end: min(end[0] / usual, usual / end[0]))
            yield Query(Weight.HIGH, text, tuple((who, field) for _, who in odd_first))


def _cohorts(design: Design, doses: Mapping[int, int], members: Mapping[int, Sequence[Patient]]) -> Iterator[Query]:
    def named(numbers: Iterable[int]) -> str:
        own = sorted(set(numbers))
        return f"Cohort{'s' * (len(own) > 1)} {listing(own, most=6)}"

    if strays := [p for number, dose in doses.items() for p in members[number] if p.dose != dose]:
        text = f"{named(p.cohort for p in strays)} had patients at different doses ({_named(strays)})"
        yield Query(Weight.HIGH, f"{text}; the most common one is the cohort's dose.", _cells(strays, "dose"))
    sizes = {number: sum(patient.evaluable for patient in members[number]) for number in doses}
    single = [number for number, dose in doses.items() if dose <= design.titrate_up_to and sizes[number]]
    short = [number for number in list(doses)[:-1] if sizes[number] < design.cohort_size and number not in single]
    large = [number for number in doses if sizes[number] > design.cohort_size]
    for numbers, than in ((short, "fewer"), (large, "more")):
        if numbers:
            text = f"{named(numbers)} had {than} than {count(design.cohort_size, 'evaluable patient')}."
            yield Query(Weight.NONE, text, _cells((members[number][-1] for number in numbers), "cohort"))


def _cells(patients: Iterable[Patient], field: str) -> tuple[tuple[str, str], ...]:
    return tuple((patient.id, field) for patient in patients)


def _named(patients: Sequence[Patient]) -> str:
    return phrases.patients([patient.id for patient in patients])
