"""The edits that change patients, the cut-off and remembered settings."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import judge
from pkboin.days import Day, is_date, iso_day, show_day
from pkboin.design import MAX_PATIENTS
from pkboin.errors import InputError
from pkboin.explain.decision import Decision
from pkboin.patients import HEADINGS, id_key
from pkboin.record.audit import PLANNED, Change, Edit, added_row
from pkboin.record.changes import NewCells, cell_changes, new_row, places_taken, removed_row
from pkboin.record.rows import Cell
from pkboin.record.state import State
from pkboin.text import listing


@dataclass(frozen=True)
class UncheckedNo:
    """A "no" that was entered before its window ended, and so meant only "none so far"."""

    key: str
    patient: str
    field: str
    window_end: Day


def edit_patients(
    state: State,
    action: str,
    changed: Mapping[str, NewCells] | None = None,
    added: Sequence[NewCells] = (),
    removed: Iterable[str] = (),
) -> Edit:
    """`changed` and `removed` go by row key. A cell that keeps its value makes no entry.

    An added patient takes the planned place that fits, if there is one.
    """
    gone = dict.fromkeys((*removed, *places_taken(state, (cells for cells in added if not cells.get(PLANNED)))))
    if added and (total := len(state.tables["patients"]) + len(added) - len(gone)) > MAX_PATIENTS:
        raise InputError(f"That would make {total:,} patients, over the limit of {MAX_PATIENTS:,}.")
    changes = [c for key, cells in (changed or {}).items() if key not in gone for c in cell_changes(state, key, cells)]
    for cells in added:
        changes.append(new_row(state, len(state.entries) + len(changes) + 1, cells))
    return Edit(action, (*changes, *(removed_row(state, key) for key in gone)))


def next_ids(state: State, count: int) -> list[str]:
    """IDs that continue the last patient's numbering: after "A-009" comes "A-010"."""
    match = re.fullmatch(r"(.*?)(\d{1,9})", state.rows[-1].patient.id if state.rows else "000", re.DOTALL)
    prefix, digits = match.groups() if match else ("", f"{len(state.rows):03}")
    taken = {id_key(row.patient.id) for row in state.rows}
    numbers = range(int(digits) + 1, int(digits) + len(taken) + count + 1)
    return [name for number in numbers if id_key(name := f"{prefix}{number:0{len(digits)}}") not in taken][:count]


def add_next_cohort(state: State, decision: Decision) -> Edit:
    """Rows for the next cohort, or for the rest of a short one, at the dose in the decision."""
    trial = state.trial()
    today = judge(trial)
    if (today.next_dose, today.places) != (decision.next_dose, decision.places):
        raise InputError("The trial has changed since that decision was shown. Look at it again.")
    if decision.next_dose is None:
        raise InputError("There is no next dose to give.")
    if waiting := [patient.id for patient in trial.unseen]:
        raise InputError(f"Advance the data date first: {listing(waiting, most=6)} started after it.")
    cohort = trial.last_cohort if today.fills_cohort else trial.next_cohort
    rows: list[NewCells] = [
        {"id": name, "cohort": cohort, "dose": decision.next_dose} for name in next_ids(state, decision.places)
    ]
    return edit_patients(state, f"Add {'to ' * today.fills_cohort}cohort {cohort}", added=rows)


def unchecked_nos(state: State, day: Day) -> list[UncheckedNo]:
    """Each "no" that would turn from pending into known just because the cut-off moves to `day`."""
    design, found = state.design, []
    for row in state.rows:
        patient = row.patient
        if patient.start_date is None:
            continue
        timed_response = design.time_to_event and patient.response_date is None
        for name, window, applies in (
            ("dlt", design.dlt_window, True),
            ("response", design.response_window, timed_response),
        ):
            end = patient.start_date + window
            if applies and row.cells[name] is False and state.cutoff < end <= day:
                found.append(UncheckedNo(row.key, patient.id, name, end))
    return found


def move_cutoff(state: State, day: Day, confirmed: Collection[UncheckedNo] = ()) -> Edit:
    """An unchecked "no" that is not confirmed goes back to pending."""
    if not is_date(day):
        raise InputError(f"A trial's data date must be a calendar date, not {show_day(day)}.")
    changed: dict[str, dict[str, Cell]] = {}
    for no in unchecked_nos(state, day):
        if no not in confirmed:
            changed.setdefault(no.key, {})[no.field] = None
    action = "Move the data date"
    if confirmed:
        action += f", confirming “No” for {listing(f'{no.patient} ({HEADINGS[no.field]})' for no in confirmed)}"
    return Edit(action, (*remember(state, "cutoff", iso_day(day)).changes, *edit_patients(state, "", changed).changes))


def trial_on(state: State, day: Day | None) -> tuple[Trial, list[str]]:
    """The trial on a day other than its cut-off, with a warning if that leaves something out or pending."""
    trial, unchecked = state.trial(day), [] if day is None else unchecked_nos(state, day)
    if day is not None and day < (state.last_act or day):
        return trial, [f"The committee's decisions and rulings made after {show_day(day)} are left out."]
    if not unchecked:
        return trial, []
    patients = {patient.id: patient for patient in trial.patients}
    for no in unchecked:
        patient = patients[no.patient]
        patients[no.patient] = replace(patient, dlt=None) if no.field == "dlt" else replace(patient, response=None)
    who = listing(dict.fromkeys(no.patient for no in unchecked), most=6)
    warning = f"A “No” entered before its window ended counts as pending until the file's data date is advanced: {who}."
    return replace(trial, patients=tuple(patients.values())), [warning]


def remember(state: State, name: str, value: str, action: str = "") -> Edit:
    """Keep a setting with the trial."""
    if name not in state.tables["settings"]:
        return Edit(action, (added_row("settings", name, {"value": value}),))
    old = state.setting(name)
    return Edit(action, (Change("settings", name, "value", old, value),) if value != old else ())
