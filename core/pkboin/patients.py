"""A patient as entered, and the checks that a list of them must pass."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

from pkboin.days import Day, is_date, iso_day
from pkboin.design import MAX_PATIENTS, Design
from pkboin.errors import InputError, Problem

OUTCOME_LETTERS = {"N": (False, False), "E": (False, True), "T": (True, False), "B": (True, True)}


@dataclass(frozen=True, slots=True)
class Patient:
    """`dose` is a level from 1. An outcome of None is pending."""

    id: str
    cohort: int
    dose: int
    dlt: bool | None = None
    response: bool | None = None
    auc: float | None = None
    start_date: Day | None = None
    dlt_date: Day | None = None
    response_date: Day | None = None
    backfill: bool = False
    evaluable: bool = True
    note: str = ""


Value = str | int | float | bool | None
FIELDS = tuple(field.name for field in fields(Patient))
DATE_FIELDS = ("start_date", "dlt_date", "response_date")
HEADINGS = {
    "id": "Patient",
    "cohort": "Cohort",
    "dose": "Dose",
    "dlt": "DLT",
    "response": "Response",
    "auc": "AUC",
    "start_date": "Start date",
    "dlt_date": "DLT date",
    "response_date": "Response date",
    "backfill": "Backfill",
    "evaluable": "Evaluable",
    "note": "Note",
}


def heading(design: Design, field: str) -> str:
    return design.pk_name if field == "auc" else HEADINGS[field]


def id_key(patient_id: str) -> str:
    """Two IDs with the same key are the same patient."""
    return " ".join(patient_id.casefold().split())


def check_patients(design: Design, patients: Sequence[Patient]) -> list[Problem]:
    """Everything that makes the list unusable. A message quotes the value; the caller adds the place."""
    problems = []
    seen: set[str] = set()
    for row, patient in enumerate(patients):
        if id_key(patient.id) in seen and patient.id:
            problems.append(Problem(f"patient “{patient.id}” is listed twice", "id", row))
        seen.add(id_key(patient.id))
        problems += [Problem(message, field, row) for field, message in _patient_problems(design, patient)]
    if len(patients) > MAX_PATIENTS:
        problems.append(Problem(f"there are {len(patients):,} patients, over the limit of {MAX_PATIENTS:,}"))
    if len({is_date(p.start_date) for p in patients if p.start_date is not None}) > 1:
        problems.append(Problem("some start dates are calendar dates and others are day numbers", "start_date"))
    return problems


def _patient_problems(design: Design, patient: Patient) -> Iterator[tuple[str, str]]:
    if not patient.id:
        yield "id", "the patient needs an ID"
    if patient.cohort < 0:
        yield "cohort", f"{patient.cohort} is not a cohort number"
    if not 1 <= patient.dose <= design.dose_count:
        yield "dose", f"the design has no dose level {patient.dose}"
    if patient.auc is not None and not 0 <= patient.auc < 1e100:
        yield "auc", f"{patient.auc:g} is {'negative' if patient.auc < 0 else 'not a usable number'}"
    if patient.dlt and not patient.evaluable:
        yield "evaluable", "a patient with a DLT cannot be non-evaluable"
    if patient.start_date is None:
        if design.time_to_event:
            yield "start_date", f"{design.method} needs the patient's start date"
        return
    for field, day in (("dlt_date", patient.dlt_date), ("response_date", patient.response_date)):
        if day is None:
            continue
        if not math.isfinite(day) or is_date(day) != is_date(patient.start_date):
            yield field, "calendar dates and day numbers cannot be mixed"
        elif day < patient.start_date:
            yield field, f"{iso_day(day)} is before the patient's start, {iso_day(patient.start_date)}"


def parse_outcomes(design: Design, outcomes: str) -> tuple[Patient, ...]:
    """Read "1NNE 2EBT": each word is a cohort, its dose level and then a letter for each patient.

    The patients are fully followed and have no dates.
    """
    patients: list[Patient] = []
    problems = []
    for cohort, word in enumerate(outcomes.split(), 1):
        match = re.fullmatch(r"(\d{1,4})([NETB]+)", word.upper())
        if not match:
            problems.append(f"cohort {cohort}, “{word}”, must be a dose level and then the letters N, E, T or B")
        elif not 1 <= int(match[1]) <= design.dose_count:
            problems.append(f"cohort {cohort}, “{word}”: the design has dose levels 1 to {design.dose_count}")
        else:
            for letter in match[2]:
                patients.append(Patient(str(len(patients) + 1), cohort, int(match[1]), *OUTCOME_LETTERS[letter]))
    if len(patients) > MAX_PATIENTS:
        problems.append(f"there are {len(patients):,} patients, over the limit of {MAX_PATIENTS:,}")
    if problems:
        raise InputError(*problems).within("outcomes")
    return tuple(patients)
