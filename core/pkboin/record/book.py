"""A trial record that is open: the one door through which every change passes."""

import json
import typing
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from pkboin.days import Day, iso_day, parse_day, show_day
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.record import codec
from pkboin.record.audit import (
    PLANNED,
    REDO,
    UNDO,
    BrokenTrail,
    Change,
    Edit,
    Entry,
    added_row,
    apply,
    empty_tables,
    entries_for,
    storable,
)
from pkboin.record.rows import PLACE_FIELDS
from pkboin.record.state import Protocol, State, state_of

_OUT_OF_DATE = "The trial has changed since this edit was prepared, so it was not made. Make it again."


class ReasonNeeded(InputError):
    """The edit was not made. It will be if it is given a reason."""


class Keeper(typing.Protocol):
    """Each method makes its change durable, or raises."""

    def save(self, entries: Sequence[Entry]) -> None: ...
    def save_draft(self, name: str, text: str) -> None: ...


class Book:
    """Without a `keeper`, the record lives in memory only."""

    def __init__(
        self,
        entries: Sequence[Entry],
        keeper: Keeper | None = None,
        drafts: Mapping[str, str] | None = None,
        scratch: bool = False,
    ) -> None:
        self.keeper = keeper
        tables = empty_tables()
        apply(tables, entries)
        self.state: State = replace(state_of(entries, tables), drafts=drafts or {}, scratch=scratch)
        self._undo: list[Edit] = []
        self._redo: list[Edit] = []
        self._entered: set[tuple[str, str]] = set()
        self._used: set[tuple[str, str]] = set()
        self._planned: set[str] = set()
        self._note_use(entries)

    @classmethod
    def new(cls, design: Design, cutoff: Day, user: str) -> "Book":
        protocol = Protocol(design, tuple(range(1, design.dose_count + 1)))
        settings = {"design": codec.dump(protocol), "cutoff": iso_day(cutoff)}
        changes = tuple(added_row("settings", name, {"value": value}) for name, value in settings.items())
        return cls(entries_for(Edit("Create the trial", changes), None, user, ""))

    @property
    def undoes(self) -> Edit | None:
        return self._undo[-1] if self._undo else None

    @property
    def redoes(self) -> Edit | None:
        return self._redo[-1] if self._redo else None

    def commit(self, edit: Edit, user: str, reason: str = "") -> None:
        """Make an edit, whole or not at all. Patients' data and the cut-off can be undone; the rest stands."""
        if not edit.changes:
            return
        self._write(edit, user, reason)
        if any(_is_setting(change, "design") for change in edit.changes):
            self.forget_undo()
        elif undoable := tuple(c for c in edit.changes if c.table == "patients" or _is_setting(c, "cutoff")):
            self._undo, self._redo = [*self._undo, Edit(edit.action, undoable)], []

    def undo(self, user: str, reason: str = "") -> None:
        """Undoing is itself recorded, as new entries."""
        if edit := self.undoes:
            reverse = tuple(change.reversed() for change in reversed(edit.changes))
            self._write(Edit(UNDO + edit.action, reverse), user, reason)
            self._redo.append(self._undo.pop())

    def redo(self, user: str, reason: str = "") -> None:
        if edit := self.redoes:
            self._write(Edit(REDO + edit.action, edit.changes), user, reason)
            self._undo.append(self._redo.pop())

    def keep(self, name: str, text: str) -> None:
        """Keep a draft with the trial. It makes no audit entry."""
        if (text := storable(text)) != self.state.drafts.get(name):
            if self.keeper:
                self.keeper.save_draft(name, text)
            self.state = replace(self.state, drafts={**self.state.drafts, name: text})

    def forget_undo(self) -> None:
        self._undo, self._redo = [], []

    def why_reason_is_needed(self, edit: Edit) -> str:
        """Empty if the edit needs no reason."""
        for change in edit.changes:
            if _is_setting(change, "design") and (self.state.rows or self.state.recorded):
                return "Amending the design of a trial that has begun needs a reason."
            row = self.state.tables["patients"].get(change.key) if change.table == "patients" else None
            if row and change.old not in ("", change.new) and (change.key, change.field or "id") in self._used:
                return f"A recorded decision used the data of patient {row['id']}, so this change needs a reason."
        return ""

    def _write(self, edit: Edit, user: str, reason: str) -> None:
        reason, last_act = reason.strip(), self.state.last_act
        for change in edit.changes:
            if _is_setting(change, "cutoff") and last_act is not None and parse_day(change.new) < last_act:
                raise InputError(f"The data date cannot go back before the committee's last act, {show_day(last_act)}.")
        if not reason and (why := self.why_reason_is_needed(edit)):
            raise ReasonNeeded(why)
        entries = entries_for(edit, self.state.entries[-1], user, reason)
        tables = {name: dict(rows) for name, rows in self.state.tables.items()}
        try:
            apply(tables, entries)
        except BrokenTrail as error:
            raise InputError(_OUT_OF_DATE) from error
        # An act of the committee is keyed by the entry that it expected to be, and so fits only the data it saw.
        if any(e.table_name in ("decisions", "rulings") and e.row_key != str(e.number) for e in entries):
            raise InputError(_OUT_OF_DATE)
        state = state_of((*self.state.entries, *entries), tables, self.state)
        if self.keeper:
            self.keeper.save(entries)
        self.state = state
        self._note_use(entries)

    def _note_use(self, entries: Iterable[Entry]) -> None:
        """Track the cells that held a value when some decision was recorded. Notes and places decide nothing."""
        for entry in entries:
            if entry.table_name == "decisions":
                seen = {cell for cell in self._entered if cell[0] not in self._planned}
                self._used |= seen
                self._entered -= seen
            elif entry.table_name == "patients":
                cells = {entry.field: entry.new} if entry.field else json.loads(entry.new or "{}")
                for name, text in cells.items():
                    if text and name not in PLACE_FIELDS:
                        self._planned.discard(entry.row_key)
                    if name == PLANNED:
                        (self._planned.add if text else self._planned.discard)(entry.row_key)
                    elif text and name != "note":
                        self._entered.add((entry.row_key, name))
                    else:
                        self._entered.discard((entry.row_key, name))


def _is_setting(change: Change, name: str) -> bool:
    return change.table == "settings" and change.key == name
