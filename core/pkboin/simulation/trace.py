"""One simulated trial, taken out of its batch so that it can be stepped through like a real one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pkboin.conduct.trial import RecordedLook, Trial
from pkboin.conduct.verdict import judge
from pkboin.days import Day
from pkboin.errors import InputError
from pkboin.patients import Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.simulation.batch import Look
from pkboin.simulation.cases import Case
from pkboin.simulation.packs import BATCH_SIZE, new_batch
from pkboin.simulation.population import Treated
from pkboin.simulation.scenarios import measure_means


@dataclass(frozen=True)
class SimulatedLook:
    """The patients as known on the day of a look, and what the simulator made of them.

    `dose` is the next dose, or at the last look the OBD. `causes` has a `Cause` for each dose.
    """

    day: Day
    patients: tuple[Patient, ...]
    dose: int | None
    causes: tuple[int, ...]


def trace(case: Case, numbers: Sequence[int], checkpoint: Checkpoint = no_checkpoint) -> list[list[SimulatedLook]]:
    """The looks of the trials with these numbers, counted from 1."""
    if outside := [number for number in numbers if not 1 <= number <= case.settings.trials]:
        raise InputError(f"there is no trial {outside[0]}: they are numbered from 1 to {case.settings.trials:,}")
    traces = {}
    for batch_number in {(number - 1) // BATCH_SIZE for number in numbers}:
        batch = new_batch([case], batch_number)
        events: list[Treated | Look] = []
        batch.watcher = events.append
        obd = batch.run(checkpoint).obd
        for number in numbers:
            if (number - 1) // BATCH_SIZE == batch_number:
                column = (number - 1) % BATCH_SIZE
                traces[number] = list(_looks(case, events, column, int(obd[column])))
    return [traces[number] for number in numbers]


def as_conducted(case: Case, looks: Sequence[SimulatedLook]) -> list[Trial]:
    """The trial at each look, with the conduct engine's own earlier decisions recorded."""
    if case.comparator:
        raise InputError(f"A trial of {case.comparator} cannot be stepped through: it is for simulation only.")
    trials: list[Trial] = []
    recorded: tuple[RecordedLook, ...] = ()
    for look in looks:
        trials.append(Trial(case.design, look.patients, look.day, recorded))
        verdict = judge(trials[-1])
        action, dose, gone = verdict.action, verdict.dose, tuple(verdict.eliminated.values())
        recorded = (*recorded, RecordedLook(trials[-1].last_cohort, look.day, action, dose, dose, gone))
    return trials


def _looks(case: Case, events: Sequence[Treated | Look], column: int, obd: int) -> Iterator[SimulatedLook]:
    futures: list[tuple[Patient, Day, Day]] = []
    cohort = 1
    for event in events:
        if isinstance(event, Treated):
            for row in range(len(event.start) if event.present is None else event.present[:, column].sum()):
                patient = _patient(case, event, row, column, f"S{len(futures) + 1:02}", cohort)
                futures.append((patient, float(event.dlt_known[row, column]), float(event.response_known[row, column])))
            continue
        day, ends = float(event.day[column]), event.stops[column] or event.completes[column]
        patients = tuple(_known_on(day, case.settings.auc_delay, *future) for future in futures)
        dose = obd if ends else int(event.next_dose[column])
        yield SimulatedLook(day, patients, dose + 1 or None, tuple(event.causes[:, column].tolist()))
        if ends:
            return
        cohort += not np.broadcast_to(event.fills, event.day.shape)[column]


def _patient(case: Case, treated: Treated, row: int, column: int, name: str, cohort: int) -> Patient:
    design, at, dose = case.design, (row, column), int(treated.dose[column])
    dlt, response = bool(treated.dlt[at]), bool(treated.response[at])
    means = [by_dose[dose] for by_dose in measure_means(design, case.scenario)]
    values = [mean * float(multiple[at]) for mean, multiple in zip(means, treated.multiples, strict=False)]
    dlt_level, response_level = (
        scale.names[treated.levels[index][at]] if treated.levels is not None and scale.graded else ""
        for index, scale in enumerate((design.toxicity_scale, design.efficacy_scale))
    )
    return Patient(
        id=name,
        cohort=cohort,
        dose=dose + 1,
        dlt=dlt,
        response=response,
        auc=values[0] if values and not design.pk_measures else None,
        start_date=float(treated.start[at]),
        dlt_date=float(treated.dlt_known[at]) if dlt else None,
        response_date=float(treated.response_known[at]) if response else None,
        dlt_level=dlt_level,
        response_level=response_level,
        measures=tuple(sorted(zip((measure.name for measure in design.pk_measures), values, strict=False))),
    )


def _known_on(day: Day, auc_delay: float, patient: Patient, dlt_day: Day, response_day: Day) -> Patient:
    if dlt_day > day:
        patient = replace(patient, dlt=None, dlt_date=None, dlt_level="")
    if response_day > day:
        patient = replace(patient, response=None, response_date=None, response_level="")
    return replace(patient, auc=None, measures=()) if (patient.start_date or 0) + auc_delay > day else patient
