"""A trial's cohorts, each with its dose and the day of the look after it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from pkboin.conduct.trial import NO_COHORT, Trial
from pkboin.days import Day
from pkboin.patients import Patient


@dataclass(frozen=True)
class Cohort:
    """A cohort that has begun. Backfill patients are not members."""

    number: int
    dose: int
    members: tuple[Patient, ...]
    look_day: Day

    @property
    def evaluable(self) -> int:
        return sum(patient.evaluable for patient in self.members)


def cohorts_of(trial: Trial) -> tuple[Cohort, ...]:
    """The cohorts in order. Before the first begins, a stand-in with no members carries today's look."""
    members: dict[int, list[Patient]] = defaultdict(list)
    for patient in trial.seen:
        if not patient.backfill:
            members[patient.cohort].append(patient)
    if not members:
        return (Cohort(NO_COHORT, trial.design.start_dose, (), trial.as_of),)
    numbers = sorted(members)
    days = [trial.as_of] * len(numbers)
    if trial.design.time_to_event:
        days[:-1] = [min(p.start_date for p in members[later] if p.start_date is not None) for later in numbers[1:]]
    return tuple(
        Cohort(number, _usual_dose(members[number]), tuple(members[number]), day)
        for number, day in zip(numbers, days, strict=True)
    )


def _usual_dose(members: Sequence[Patient]) -> int:
    """The dose given to most of them, evaluable or not. A tie goes to the lower."""
    doses = [patient.dose for patient in members]
    if len(set(doses)) == 1:
        return doses[0]
    given = Counter(doses)
    return min(given, key=lambda dose: (-given[dose], dose))
