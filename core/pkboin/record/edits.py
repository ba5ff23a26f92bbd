"""The edits that change patients, the cut-off and remembered settings."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import judge
from pkboin.days import Day, is_date, iso_day, show_day, today
from pkboin.design import MAX_PATIENTS, Design
from pkboin.errors import InputError
from pkboin.explain.decision import Decision
from pkboin.files.patients.response_words import category_of
from pkboin.patients import DATE_FIELDS, HEADINGS, LEVEL_FIELDS, Patient
from pkboin.record.audit import PLANNED, Change, Edit, added_row
from pkboin.record.changes import NewCells, cell_changes, confirmation, new_row, places_taken, removed_row
from pkboin.record.rows import Cell, Row
from pkboin.record.state import State
from pkboin.text import listing


class NextPlaces(NamedTuple):
    cohort: int
    dose: int
    patients: int


class LateEntry(NamedTuple):
    """A date that is after the data date."""

    day: Day
    patient: str
    field: str


@dataclass(frozen=True)
class UncheckedNo:
    """A "no" that was entered before its window ended, and so meant only "none so far"."""

    key: str
    patient: str
    field: str
    window_end: Day
    entered: Day


def edit_patients(
    state: State,
    action: str,
    changed: Mapping[str, NewCells] | None = None,
    added: Sequence[NewCells] = (),
    removed: Iterable[str] = (),
) -> Edit:
    """`changed` and `removed` go by row key. A cell that keeps its value makes no entry.

    An added patient takes the planned place that fits, if there is one. A place that is filled in becomes a patient.
    """
    changed = changed or {}
    others = replace(state, places=tuple(place for place in state.places if place.key not in changed))
    gone = dict.fromkeys((*removed, *places_taken(others, (cells for cells in added if not cells.get(PLANNED)))))
    if added and (total := len(state.tables["patients"]) + len(added) - len(gone)) > MAX_PATIENTS:
        raise InputError(f"That would make {total:,} patients, over the limit of {MAX_PATIENTS:,}.")
    rows, changes = {row.key: row for row in (*state.rows, *state.places)}, []
    for key, cells in changed.items():
        if key not in gone:
            changes += cell_changes(state, key, {**cells, PLANNED: _is_planned(state, rows[key], cells)})
    for cells in added:
        changes.append(new_row(state, len(state.entries) + len(changes) + 1, cells))
    return Edit(action, (*changes, *(removed_row(state, key) for key in gone)))


def _is_planned(state: State, row: Row, cells: NewCells) -> bool:
    """A place needs an ID, a dose and in a TITE design a start to become a patient. A start to come is only planned."""
    start = cells.get("start_date", row.cells["start_date"])
    to_come = isinstance(start, float) and state.latest_day is not None and start > state.latest_day
    if not row.is_place and not (to_come and row.cells["start_date"] is None):
        return False
    after = Row(row.key, {**row.cells, **cells, PLANNED: True})
    started = not state.design.time_to_event if start is None else not to_come
    # A planned start does not become a real one by the day arriving, nor by a note being written after it.
    entered = not cells.keys().isdisjoint(("id", "dose", "start_date"))
    return after.is_place and not (after.patient.id and after.cells["dose"] and started and entered)


def next_places(trial: Trial, decision: Decision) -> NextPlaces | None:
    """Whom the decision asks for now, if anyone."""
    if decision.next_dose is None:
        return None
    cohort = trial.last_cohort if decision.fills_cohort else trial.next_cohort
    return NextPlaces(cohort, decision.next_dose, decision.places)


def plan_cohort(state: State, trial: Trial, decision: Decision) -> Edit:
    """Brings the planned places into line with the decision. It has no changes if they are, or if there is no dose.

    A place that is kept for a named patient is never dropped.
    """
    if (wanted := next_places(trial, decision)) is None or trial.unseen:
        return Edit("", ())
    places = sorted((place for place in state.places if not place.patient.backfill), key=lambda p: not p.patient.id)
    kept, spare = places[: wanted.patients], [p.key for p in places[wanted.patients :] if not p.patient.id]
    cells: NewCells = {"cohort": wanted.cohort, "dose": wanted.dose, PLANNED: True}
    moved = [change for place in kept for change in cell_changes(state, place.key, cells)]
    new = (
        new_row(state, len(state.entries) + len(moved) + n, cells) for n in range(1, wanted.patients - len(kept) + 1)
    )
    return Edit(f"Plan cohort {wanted.cohort}", (*moved, *new, *(removed_row(state, key) for key in spare)))


def add_next_cohort(state: State, decision: Decision) -> Edit:
    """Planned places for the next cohort, or for the rest of a short one, at the dose in the decision."""
    trial = state.trial()
    now = judge(trial)
    if (now.next_dose, now.places) != (decision.next_dose, decision.places):
        raise InputError("The trial has changed since that decision was shown. Look at it again.")
    if decision.next_dose is None:
        raise InputError("There is no next dose to give.")
    if waiting := [patient.id for patient in trial.unseen]:
        raise InputError(f"Advance the data date first: {listing(waiting, most=6)} started after it.")
    return plan_cohort(state, trial, decision)


def add_place(state: State) -> Edit:
    """One more in the last cohort, such as a backfill. It has no dose: a guess could pass for a recommendation."""
    cohort = max((row.patient.cohort for row in (*state.rows, *state.places)), default=1)
    return edit_patients(state, "Plan a place", added=[{"cohort": cohort, PLANNED: True}])


def latest_ahead(state: State) -> LateEntry | None:
    """The latest entered date that the data date has not reached but could."""
    latest = state.latest_day or float("inf")
    found = (
        LateEntry(day, row.patient.id, name)
        for row in state.rows
        for name in (*DATE_FIELDS, "left_date")
        if (day := getattr(row.patient, name)) is not None and state.cutoff < day <= latest
    )
    return max(found, default=None)


def unchecked_nos(state: State, day: Day) -> list[UncheckedNo]:
    """Each early "no" that would turn from pending into known just because the cut-off moves to `day`."""
    return [no for no in _early_nos(state, state.rows, day) if no.window_end > state.cutoff]


def counted_early_nos(state: State) -> list[UncheckedNo]:
    """Each early "no" that counts although nobody was asked: a corrected start or a shorter window has ended it."""
    return _early_nos(state, state.rows, state.cutoff)


def _early_nos(state: State, rows: Iterable[Row], day: Day) -> list[UncheckedNo]:
    found = []
    for row in rows:
        for name, end in _window_ends(state.design, row.patient).items():
            if end <= day and (entered := state.entered_on(row.key, name) or state.cutoff) < end:
                found.append(UncheckedNo(row.key, row.patient.id, name, end, entered))
    return found


def _window_ends(design: Design, patient: Patient) -> dict[str, Day]:
    """For each "no" that holds only if nothing happens before its window ends. Progression is final."""
    if patient.start_date is None:
        return {}
    ends = {"dlt": patient.start_date + design.dlt_window} if patient.dlt is False else {}
    scale, category = design.efficacy_scale, category_of(patient.response_level)
    is_open = (category and category.is_open) or (scale.graded and scale.index(patient.response_level))
    final = (patient.response_date is not None and not is_open) or (category and category.code == "PD")
    if design.time_to_event and patient.response is False and not final:
        ends["response"] = patient.start_date + design.response_window
    return ends


def with_nos_repeated(state: State, edit: Edit, typed: Mapping[str, NewCells]) -> Edit:
    """Typing "no" again over an early one, once its window has ended, confirms it."""
    early = _early_nos(state, (row for row in state.rows if row.key in typed), today())
    again = (confirmation(state, no.key, no.field) for no in early if typed.get(no.key, {}).get(no.field) is False)
    return Edit(edit.action, (*edit.changes, *again))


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
    checked = (confirmation(state, no.key, no.field) for no in confirmed)
    cleared = edit_patients(state, "", changed).changes
    return Edit(action, (*remember(state, "cutoff", iso_day(day)).changes, *checked, *cleared))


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
        blank: dict[str, Any] = {no.field: None, LEVEL_FIELDS[no.field]: ""}
        patients[no.patient] = replace(patient, **blank)
    who = listing(dict.fromkeys(no.patient for no in unchecked), most=6)
    warning = f"A “No” entered before its window ended counts as pending until the file's data date is advanced: {who}."
    return replace(trial, patients=tuple(patients.values())), [warning]


def remember(state: State, name: str, value: str, action: str = "") -> Edit:
    """Keep a setting with the trial."""
    if name not in state.tables["settings"]:
        return Edit(action, (added_row("settings", name, {"value": value}),))
    old = state.setting(name)
    return Edit(action, (Change("settings", name, "value", old, value),) if value != old else ())
