"""What the data as they now stand would have given at each recorded decision."""

import itertools
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from pkboin.ahead.condensed import as_backfill, condensed
from pkboin.conduct.trial import NO_COHORT, RecordedLook, Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.explain import phrases
from pkboin.explain.unstarted import lapsed_before_its_cohort
from pkboin.patients import Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record.state import Recorded, State


@dataclass(frozen=True)
class Revision:
    """A recorded decision that later data or a correction would have changed. The record stands."""

    recorded: Recorded
    text: str


# The card, the warnings and the report all ask about the same state.
_FOUND: WeakKeyDictionary[State, tuple[Revision, ...]] = WeakKeyDictionary()


def revisions(state: State, checkpoint: Checkpoint = no_checkpoint) -> tuple[Revision, ...]:
    """Each recorded look again, on its own day and under its own design, with the data as they now stand."""
    if state not in _FOUND:
        _FOUND[state] = tuple(_found(state, checkpoint))
    return _FOUND[state]


def _found(state: State, checkpoint: Checkpoint) -> Iterator[Revision]:
    if state.problems:
        return
    # A decision that has lapsed does not stand, and the card says so.
    today = judge(state.trial())
    lapsed = today.to_review or lapsed_before_its_cohort(today)
    in_force = {done.look.cohort: done for done in state.recorded if done.look.is_the_look}
    for cohort in (NO_COHORT, lapsed.cohort if lapsed else NO_COHORT):
        in_force.pop(cohort, None)
    edited, past = _latest_edits(state), _Past(state)
    for recorded in in_force.values():
        if recorded.key < edited(recorded.look.cohort):
            checkpoint()
            if text := _revised(recorded, judge(past.trial_at(recorded))):
                yield Revision(recorded, text)


def _latest_edits(state: State) -> Callable[[int], int]:
    """For a cohort, the number of the latest audit entry that may concern a patient in it or before it."""
    cohorts = {row.key: row.patient.cohort for row in state.rows}
    places, latest = {place.key for place in state.places}, {NO_COHORT: 0}
    for entry in state.entries:
        if entry.table_name == "patients" and entry.row_key not in places:
            latest[NO_COHORT if entry.field == "cohort" else cohorts.get(entry.row_key, NO_COHORT)] = entry.number
    numbers = sorted(latest)
    up_to = list(itertools.accumulate((latest[number] for number in numbers), max))
    return lambda cohort: up_to[bisect_right(numbers, cohort) - 1]


class _Past:
    """The patients and the looks are put in a design's own levels once, and not for each decision."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._patients: dict[tuple[int, ...], list[Patient]] = {}
        self._looks: dict[tuple[int, ...], list[tuple[int, RecordedLook]]] = {}
        self._backfill: dict[int, Patient] = {}

    def trial_at(self, recorded: Recorded) -> Trial:
        state, look, protocol = self._state, recorded.look, recorded.protocol
        if (doses := protocol.dose_ids) not in self._patients:
            levels = ((patient, state.protocol.level_in(protocol, patient.dose)) for patient in state.patients)
            self._patients[doses] = [replace(patient, dose=level) for patient, level in levels if level]
            self._looks[doses] = [(done.key, done.look_in(protocol)) for done in state.recorded]
        patients = tuple([patient for patient in self._patients[doses] if patient.cohort <= look.cohort])
        # A look can be frozen long after its cohort, so what came before it in the trail may concern later ones.
        earlier = tuple([k for key, k in self._looks[doses] if key < recorded.key and k.cohort <= look.cohort])
        rulings = tuple(act for act in state.rulings_in(protocol, recorded.key) if act.cohort <= look.cohort)
        trial = Trial(protocol.design, patients, look.day, earlier, rulings, state.row_keys)
        trial = condensed(trial, self._as_backfill).undecided()
        return trial.with_cohort_closed() if look.frozen else trial

    def _as_backfill(self, patient: Patient) -> Patient:
        if (key := id(patient)) not in self._backfill:
            self._backfill[key] = as_backfill(patient)
        return self._backfill[key]


def _revised(recorded: Recorded, now: Verdict) -> str:
    look, design, gone = recorded.look, recorded.protocol.design, sorted(now.eliminated)
    if (now.rules_action, now.rules_dose) != (look.action, look.dose):
        would = f"“{phrases.advice(design, now.rules_action, now.rules_dose)}”"
    elif gone != [elimination.dose for elimination in look.eliminations]:
        would = f"the same, with {phrases.names(design, gone) or 'no dose'} eliminated"
    else:
        return ""
    was = f"The decision {phrases.when(look.cohort)} was “{phrases.advice(design, look.action, look.dose)}”"
    return f"{was}; the current data would have given {would}. The record stands."
