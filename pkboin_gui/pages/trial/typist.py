"""Whatever is typed or pasted for a patient goes through the patient-list reader, and then into the record."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from pkboin.days import Day
from pkboin.files.patients.patient_list import Cells, ReadOptions, read_cells
from pkboin.patients import LEVEL_FIELDS, heading
from pkboin.record import edits
from pkboin.record.changes import NewCells
from pkboin.record.rows import Cell, Row, Typed
from pkboin.text import count
from pkboin_gui import preferences
from pkboin_gui.dialogs import messages
from pkboin_gui.session import Session


class Typist:
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._parent = session, parent

    def enter(self, cells: Sequence[tuple[Row, str]], text: str) -> None:
        """Put the same text in each of these cells. What cannot be read is kept as it was typed."""
        if not (cells and self._session.editable):
            return
        design, values, warnings = self._session.view.design, {}, list[str]()
        for name in sorted({name for _, name in cells}):
            read = self._read([name], [[text]])
            values[name] = _cells(read.rows[0], name, text)
            warnings += read.warnings
        changed: dict[str, dict[str, Cell]] = {}
        for row, name in cells:
            changed.setdefault(row.key, {}).update(values[name])
        row, name = cells[0]
        who = row.patient.id or ("a planned place" if row.is_place else "a patient")
        what = (
            f"{'ID' if name == 'id' else heading(design, name)} of {who}" if len(cells) == 1 else f"{len(cells)} cells"
        )
        self._commit(f"Edit {what}", changed, (), warnings)

    def enter_block(self, rows: Sequence[Row], names: Sequence[str], texts: Sequence[Sequence[str]]) -> bool:
        """Lines beyond `rows` are new patients. False if nothing was entered."""
        if (read := self._read(names, texts)).questions:
            return False
        lines = [
            {
                key: cell
                for name, text in zip(names, line, strict=True)
                for key, cell in _cells(values, name, text).items()
            }
            for values, line in zip(read.rows, texts, strict=True)
        ]
        changed = {row.key: cells for row, cells in zip(rows, lines, strict=False)}
        added = [cells for cells, line in zip(lines[len(changed) :], texts[len(changed) :], strict=True) if any(line)]
        return self._commit(f"Paste {count(len(lines), 'row')}", changed, added, read.warnings)

    def day_near(self, row: Row, name: str) -> Day:
        """Where a calendar for this cell opens."""
        days = (row.cells[name], row.cells["start_date"])
        return next((day for day in days if isinstance(day, float)), self._session.view.as_of)

    def _read(self, names: Sequence[str], texts: Sequence[Sequence[str]]) -> Cells:
        """Asks about what reads two ways. The result still has questions if the user would not say."""
        # We print 1,250 ourselves, so it is in doubt only on a computer whose decimal mark is the comma.
        options = ReadOptions(
            day_first=preferences.day_first(), decimal=None if preferences.decimal_comma() else "point"
        )
        while (read := read_cells(names, texts, self._session.view.design, options)).questions:
            question = read.questions[0]
            remembered = question.option == "day_first"
            text = question.text + " Your answer is remembered, and can be changed in the Edit menu." * remembered
            answer = messages.ask(self._parent, "How should this be read?", text, [c for c, _ in question.choices])
            if answer is None:
                break
            chosen: dict[str, Any] = {question.option: question.choices[answer][1]}
            options = replace(options, **chosen)
            if remembered:
                preferences.set_day_first(options.day_first)
        return read

    def _commit(
        self, action: str, changed: Mapping[str, NewCells], added: Sequence[NewCells], warnings: Sequence[str]
    ) -> bool:
        state = self._session.state
        if not changed.keys() <= state.tables["patients"].keys():
            self._session.saved.emit("Not changed: that patient has just been removed from the trial.")
            return False
        edit = edits.with_nos_repeated(state, edits.edit_patients(state, action, changed, added), changed)
        if (made := self._session.commit(edit)) and warnings:
            self._session.saved.emit(" ".join(warnings))
        return made


def _cells(read: Mapping[str, Any], name: str, text: str) -> dict[str, Cell]:
    """What the reader made of a cell, with an outcome's level, or else the text as it was typed."""
    level = {LEVEL_FIELDS[name]: read.get(LEVEL_FIELDS[name], "")} if name in LEVEL_FIELDS else {}
    return {name: read.get(name, Typed(text) if text.strip() else None), **level}
