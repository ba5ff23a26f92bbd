"""One simulated trial, taken out of its batch so that it can be stepped through like a real one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pkboin.conduct.trial import RecordedLook, Trial
from pkboin.conduct.verdict import judge
from pkboin.days import Day
from pkboin.errors import InputError
from pkboin.patients import Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.simulation.batch import Look
from pkboin.simulation.population import Treated
from pkboin.simulation.runner import BATCH_SIZE, Case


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
        batch = case.batch(batch_number)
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
    for event in events:
        if isinstance(event, Treated):
            cohort = futures[-1][0].cohort + 1 if futures else 1
            for row in range(len(event.start)):
                at = row, column
                dlt_day, response_day = float(event.dlt_known[at]), float(event.response_known[at])
                dlt, response = bool(event.dlt[at]), bool(event.response[at])
                patient = Patient(
                    id=f"S{len(futures) + 1:02}",
                    cohort=cohort,
                    dose=int(event.dose[column]) + 1,
                    dlt=dlt,
                    response=response,
                    auc=float(event.auc[at]),
                    start_date=float(event.start[at]),
                    dlt_date=dlt_day if dlt else None,
                    response_date=response_day if response else None,
                )
                futures.append((patient, dlt_day, response_day))
            continue
        day, ends = float(event.day[column]), event.conclusion.stops[column] or event.conclusion.completes[column]
        patients = tuple(_known_on(day, case.settings.auc_delay, *future) for future in futures)
        dose = obd if ends else int(event.next_dose[column])
        yield SimulatedLook(day, patients, dose + 1 or None, tuple(event.causes[:, column].tolist()))
        if ends:
            return


def _known_on(day: Day, auc_delay: float, patient: Patient, dlt_day: Day, response_day: Day) -> Patient:
    if dlt_day > day:
        patient = replace(patient, dlt=None, dlt_date=None)
    if response_day > day:
        patient = replace(patient, response=None, response_date=None)
    return replace(patient, auc=None) if (patient.start_date or 0) + auc_delay > day else patient
