"""The changes to single rows, from which edits are made."""

from collections.abc import Iterable, Mapping

from pkboin.days import Day
from pkboin.patients import FIELDS, LEVEL_FIELDS, id_key
from pkboin.record.audit import Change, Edit, added_row, row_text
from pkboin.record.dating import dated_action
from pkboin.record.rows import Cell, encode
from pkboin.record.state import State

NewCells = Mapping[str, Cell]


def cell_changes(state: State, key: str, cells: NewCells) -> list[Change]:
    """A cell that keeps its value makes no change. An outcome that changes loses the level that it had."""
    stored = state.tables["patients"][key]
    texts = {name: encode(name, cell, state.protocol.dose_ids) for name, cell in cells.items()}
    for outcome, level in LEVEL_FIELDS.items():
        if texts.get(outcome, stored[outcome]) != stored[outcome]:
            texts.setdefault(level, "")
    changes = (Change("patients", key, name, stored.get(name, ""), text) for name, text in texts.items())
    return [change for change in changes if change.new != change.old]


def new_row(state: State, key: object, cells: NewCells) -> Change:
    """`key` is the number that its audit entry will have, which no row has ever had."""
    texts = {name: encode(name, cells.get(name), state.protocol.dose_ids) for name in (*FIELDS, *cells)}
    return added_row("patients", key, texts)


def removed_row(state: State, key: str) -> Change:
    return Change("patients", key, "", row_text(state.tables["patients"][key]), "")


def confirmation(state: State, key: str, name: str) -> Change:
    """Says that a value still holds, so that it counts as entered now."""
    text = state.tables["patients"][key].get(name, "")
    return Change("patients", key, name, text, text)


def dated(edit: Edit, day: Day) -> Edit:
    """The same edit, whose values count as entered on `day`."""
    return Edit(dated_action(edit.action, day), edit.changes)


def places_taken(state: State, patients: Iterable[NewCells]) -> list[str]:
    """The keys of the places that new patients take: one kept under their ID, or else one in their cohort."""
    named = {id_key(place.patient.id): place for place in state.places if place.patient.id}
    found = [(cells, named.pop(id_key(str(cells.get("id", ""))), None)) for cells in patients]
    taken = [place.key for _, place in found if place]
    free = [place for place in state.places if not place.patient.id] + list(named.values())
    for cells in (cells for cells, place in found if place is None):
        wanted = cells.get("cohort"), bool(cells.get("backfill"))
        if fit := next((place for place in free if (place.cells["cohort"], place.patient.backfill) == wanted), None):
            free.remove(fit)
            taken.append(fit.key)
    return taken
