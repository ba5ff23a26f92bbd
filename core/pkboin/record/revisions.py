"""What the data as they now stand would have given at each recorded decision."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from pkboin.ahead.condensed import as_backfill, condensed
from pkboin.conduct.entries import entries_of
from pkboin.conduct.trial import NO_COHORT, RecordedLook, Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.explain import phrases
from pkboin.explain.unstarted import lapsed_before_its_cohort
from pkboin.patients import Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record.state import Recorded, State

_OUTCOME_OF = {f"{outcome}{part}": outcome for outcome in ("dlt", "response") for part in ("", "_date", "_level")}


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
    edits, past = _Edits(state), _Past(state)
    for recorded in in_force.values():
        if edits.may_change(recorded):
            checkpoint()
            if text := _revised(recorded, judge(past.trial_at(recorded))):
                yield Revision(recorded, text)


class _Edits:
    """The edits to patients, to tell which recorded looks would see anything other than they saw."""

    def __init__(self, state: State) -> None:
        self._protocol = state.protocol
        entries = entries_of(state.design, state.patients)
        known_from = {"dlt": entries.dlt_known, "response": entries.response_known}
        rows, places = {row.key: index for index, row in enumerate(state.rows)}, {place.key for place in state.places}
        edits = [e for e in state.entries if e.table_name == "patients" and e.row_key not in places]
        first = {(e.row_key, e.field): e for e in reversed(edits) if e.field in known_from}
        listed = []
        for edit in edits:
            row, outcome = rows.get(edit.row_key), _OUTCOME_OF.get(edit.field, "")
            cohort = NO_COHORT if row is None or edit.field == "cohort" else entries.cohort[row]
            if row is not None and (filled := first.get((edit.row_key, outcome))) and not filled.old:
                listed.append((edit.number, cohort, filled.number, known_from[outcome][row]))
            else:
                listed.append((edit.number, cohort, 0, 0))
        self._number, self._cohort, self._blank_until, self._known_from = np.array(listed).reshape(-1, 4).T

    def may_change(self, recorded: Recorded) -> bool:
        """An outcome that was blank then, and is only known after the look's day, is pending at it either way."""
        unseen = (self._blank_until > recorded.key) & (self._known_from > recorded.look.day)
        later = (self._number > recorded.key) & (self._cohort <= recorded.look.cohort)
        return bool((later & ~unseen if recorded.protocol == self._protocol else later).any())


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
