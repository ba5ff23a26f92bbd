"""A patient as entered, and the checks that a list of them must pass."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from pkboin.days import Day, is_date, iso_day
from pkboin.design import MAX_PATIENTS, Design
from pkboin.errors import InputError, Problem
from pkboin.pk_values import as_counted, exposure_index
from pkboin.text import amount, told_apart

OUTCOME_LETTERS = {"N": (False, False), "E": (False, True), "T": (True, False), "B": (True, True)}


@dataclass(frozen=True, slots=True)
class Patient:
    """`dose` is a level from 1. An outcome of None is pending.

    `dlt` and `response` always hold the side. `dlt_level` and `response_level` hold the category as it was given,
    such as "PR". The rules read it only where it names one of the design's levels. `measures` pairs the name of each
    PK measure with its value. The term, the grade and the leaving are for people, and no rule reads them.
    """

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
    dlt_level: str = ""
    response_level: str = ""
    dlt_term: str = ""
    dlt_grade: int | None = None
    left_date: Day | None = None
    left_reason: str = ""
    pk_reached: bool | None = None
    measures: tuple[tuple[str, float], ...] = ()

    def measure(self, name: str) -> float | None:
        return next((value for own, value in self.measures if own == name), None)


Value = str | int | float | bool | None
_NAMES = tuple(field.name for field in fields(Patient))
FIELDS = _NAMES[: _NAMES.index("dlt_level")]
DETAIL_FIELDS = _NAMES[len(FIELDS) : _NAMES.index("measures")]
MEASURE_PREFIX = "pk:"
"""A patient's cells are named by FIELDS, by DETAIL_FIELDS, and for each PK measure by this and its name."""
LEVEL_FIELDS = {"dlt": "dlt_level", "response": "response_level"}
HIGHEST_GRADE = 5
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
    "dlt_level": "Toxicity level",
    "response_level": "Response category",
    "dlt_term": "DLT term",
    "dlt_grade": "DLT grade",
    "left_date": "Left on",
    "left_reason": "Reason for leaving",
    "pk_reached": "Reached target",
}


def heading(design: Design, field: str) -> str:
    if field.startswith(MEASURE_PREFIX):
        return field.removeprefix(MEASURE_PREFIX)
    return design.pk_name if field == "auc" else HEADINGS[field]


def pk_fields(design: Design) -> tuple[str, ...]:
    """The cells that hold this design's PK values."""
    return tuple(MEASURE_PREFIX + measure.name for measure in design.pk_measures) or ("auc",)


def cells_of(patient: Patient) -> dict[str, Value]:
    measured = {MEASURE_PREFIX + name: value for name, value in patient.measures}
    return {name: getattr(patient, name) for name in (*FIELDS, *DETAIL_FIELDS)} | measured


def patient_of(cells: Mapping[str, Any]) -> Patient:
    """A cell that is absent or None takes its default."""
    given = {name: value for name, value in cells.items() if value is not None}
    measured = sorted(name for name in given if name.startswith(MEASURE_PREFIX))
    measures = tuple((name.removeprefix(MEASURE_PREFIX), given.pop(name)) for name in measured)
    return Patient(**given, measures=measures)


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
    for field, value in (("auc", patient.auc), *((MEASURE_PREFIX + name, value) for name, value in patient.measures)):
        if value is not None and not 0 <= value < 1e100:
            yield field, f"{value:g} is {'negative' if value < 0 else 'not a usable number'}"
    if patient.dlt_grade is not None and not 1 <= patient.dlt_grade <= HIGHEST_GRADE:
        yield "dlt_grade", f"{patient.dlt_grade} is not a grade from 1 to {HIGHEST_GRADE}"
    for field, side, level in (
        ("dlt", patient.dlt, patient.dlt_level),
        ("response", patient.response, patient.response_level),
    ):
        scale = design.scale(field)
        if level and (index := scale.index(level)) is not None and scale.is_yes(index) != side:
            yield (
                field,
                f"“{level}” counts as “{'yes' if scale.is_yes(index) else 'no'}” here: enter it again",
            )
    if design.uses_pk and design.binary_pk and patient.pk_reached is not None:
        yield from _contradicted(design, patient)
    if patient.dlt and not patient.evaluable:
        yield "evaluable", "a patient with a DLT cannot be non-evaluable"
    if patient.start_date is None:
        if design.time_to_event:
            yield "start_date", f"{design.method} needs the patient's start date"
        return
    for field in ("dlt_date", "response_date", "left_date"):
        if (day := getattr(patient, field)) is None:
            continue
        if not math.isfinite(day) or is_date(day) != is_date(patient.start_date):
            yield field, "calendar dates and day numbers cannot be mixed"
        elif day < patient.start_date:
            yield field, f"{iso_day(day)} is before the patient's start, {iso_day(patient.start_date)}"


def _contradicted(design: Design, patient: Patient) -> Iterator[tuple[str, str]]:
    values = np.array([patient.measure(measure.name) for measure in design.pk_measures] or patient.auc, np.float64)
    exposure = exposure_index(design, values) if design.pk_measures else values
    if np.isfinite(exposure) and as_counted(design, exposure) != patient.pk_reached:
        name = "exposure index" if design.pk_measures else design.pk_name
        value, target = told_apart(float(exposure), design.exposure_target, show=amount)
        entered, side = ("yes", "is under") if patient.pk_reached else ("no", "reaches")
        yield "pk_reached", f"“{entered}” contradicts the {name} of {value}, which {side} the target of {target}"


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
