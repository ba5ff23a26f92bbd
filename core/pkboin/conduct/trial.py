"""Everything that a decision depends on, as one frozen value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from pkboin.days import Day
from pkboin.design import Design
from pkboin.patients import Patient

Action = Literal["start", "enrol", "escalate", "stay", "deescalate", "wait", "stop", "complete"]
CauseName = Literal["safety", "futility", "pk", "committee"]
RulingKind = Literal["close_cohort", "close_dose", "close_for_safety", "reopen", "pause", "resume", "end"]

DOSING_ACTIONS = ("start", "enrol", "escalate", "stay", "deescalate")
NO_COHORT = -1


@dataclass(frozen=True)
class Elimination:
    """A dose that is not open, and the evidence at the look after `cohort`.

    The evidence is about `source`: the unsafe dose at or under it, the futile dose itself, or the dose whose
    exposure was low. For PK, `n` counts values, and with binary PK `events` those who reached the target. `limit` is
    the p_T, q_E or r_P then in force, and `partial` says that some of the patients were still being followed.
    """

    dose: int
    cause: CauseName
    cohort: int
    source: int
    for_safety: bool = False
    events: int = 0
    n: int = 0
    probability: float = 0.0
    cutoff: float = 0.0
    reason: str = ""
    limit: float = 0.0
    partial: bool = False


@dataclass(frozen=True)
class RecordedLook:
    """A look that is not replayed. `dose` was recommended and `chosen` was decided.

    A `frozen` look was never before the committee: an amendment kept it as the design then in force gave it.
    """

    cohort: int
    day: Day
    action: Action
    dose: int | None
    chosen: int | None
    eliminations: tuple[Elimination, ...]
    by: str = ""
    reason: str = ""
    frozen: bool = False
    with_dlt: tuple[int, ...] = ()
    """The row keys of the patients whose DLTs the trial had seen."""
    added_levels: tuple[int, ...] = ()
    """The levels that amendments have added since."""

    @property
    def is_the_look(self) -> bool:
        """A recorded "wait" or "enrol" is not the cohort's look."""
        return self.frozen or self.action not in ("wait", "enrol")

    @property
    def departs(self) -> bool:
        return not self.frozen and self.chosen != self.dose


@dataclass(frozen=True)
class Ruling:
    """An act of the committee, made when `cohort` was the last to have begun.

    Reopening answers only the evidence of its day: the cause that it `lifts`, the patients then known
    `with_dlt` at or under the dose, and whether the dose was then `futile` as well.
    """

    kind: RulingKind
    cohort: int
    day: Day
    dose: int | None = None
    lifts: CauseName | None = None
    with_dlt: tuple[int, ...] = ()
    by: str = ""
    reason: str = ""
    futile: bool = False


@dataclass(frozen=True)
class Trial:
    """The patients must have passed `check_patients`. Looks and rulings are in the order they were made."""

    design: Design
    patients: tuple[Patient, ...]
    as_of: Day
    looks: tuple[RecordedLook, ...] = ()
    rulings: tuple[Ruling, ...] = ()
    row_keys: Mapping[str, int] = field(default_factory=dict, hash=False)
    """Each patient's key in the trial file, by ID. An ID can be corrected; a key never changes."""
    at_data_date: bool = False
    """`as_of` is a trial file's own data date, and not a day that the user named."""

    @cached_property
    def seen(self) -> tuple[Patient, ...]:
        """The patients whom today's look sees."""
        if not self.design.time_to_event:
            return self.patients
        return tuple(p for p in self.patients if p.start_date is not None and p.start_date <= self.as_of)

    @property
    def unseen(self) -> tuple[Patient, ...]:
        seen = {patient.id for patient in self.seen}
        return tuple(patient for patient in self.patients if patient.id not in seen)

    @cached_property
    def uncounted(self) -> tuple[Patient, ...]:
        """The patients whose DLT is entered, but that today's look does not see."""
        if not self.design.time_to_event:
            return ()
        return tuple(patient for patient in self.patients if patient.dlt and _dlt_seen_from(patient) > self.as_of)

    @property
    def held_by_uncounted(self) -> bool:
        """Whether no dose may be shown until the data date is moved."""
        return self.at_data_date and bool(self.uncounted)

    @property
    def all_counted_from(self) -> Day:
        """The first day, from `as_of` on, whose look sees every DLT that is entered."""
        return max(map(_dlt_seen_from, self.uncounted), default=self.as_of)

    @property
    def last_cohort(self) -> int:
        return max((p.cohort for p in self.seen if not p.backfill), default=NO_COHORT)

    @property
    def next_cohort(self) -> int:
        return max((p.cohort for p in self.seen), default=0) + 1

    @property
    def pause(self) -> Ruling | None:
        last = self._latest("pause", "resume", "end")
        return last if last and last.kind == "pause" else None

    @property
    def early_end(self) -> Ruling | None:
        last = self._latest("end", "resume")
        return last if last and last.kind == "end" else None

    def is_closed(self, cohort: int) -> bool:
        return any(ruling.kind == "close_cohort" and ruling.cohort == cohort for ruling in self.rulings)

    def with_cohort_closed(self) -> "Trial":
        return replace(self, rulings=(*self.rulings, Ruling("close_cohort", self.last_cohort, self.as_of)))

    def undecided(self) -> "Trial":
        """The trial as a new decision sees it: this cohort's recorded eliminations stand, but no recorded dose."""
        cohort = self.last_cohort
        looks = (
            replace(k, frozen=True) if k.cohort == cohort else k
            for k in self.looks
            if k.is_the_look or k.cohort != cohort
        )
        return replace(self, looks=tuple(looks))

    def _latest(self, *kinds: RulingKind) -> Ruling | None:
        return next((ruling for ruling in reversed(self.rulings) if ruling.kind in kinds), None)


def _dlt_seen_from(patient: Patient) -> Day:
    return max(day for day in (patient.start_date, patient.dlt_date) if day is not None)
