"""The patient table. Whatever is typed or pasted goes through the patient-list reader, and then into the record."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from pkboin.errors import InputError
from pkboin.files.patients.patient_list import ReadOptions, inspect, read_cells
from pkboin.files.tables.load import Sheet, sheet_from_text
from pkboin.patients import DATE_FIELDS, FIELDS, heading
from pkboin.record import edits
from pkboin.record.rows import Cell, Typed
from pkboin.text import count, listing
from pkboin_gui import theme
from pkboin_gui.dialogs import messages
from pkboin_gui.models.patients import OUTCOMES, YES_NO_FIELDS, PatientModel
from pkboin_gui.session import Session
from pkboin_gui.widgets.editable_table import EditableTable

_KEYS = {"y": "Yes", "n": "No"}


class PatientTable(EditableTable):
    list_pasted = Signal(Sheet)
    """A pasted table with its own headers, which is for the import dialog."""

    def __init__(self, session: Session) -> None:
        self.patients = PatientModel()
        super().__init__("Patients", self.patients, stretch=FIELDS.index("note"), widest=150)
        self._session = session
        self._last_key: tuple[int, int, str] | None = None
        session.about_to_act.connect(self.commit_editor)

    def refresh(self) -> None:
        view, current = self._session.view, self.currentIndex()
        key, column = self.patients.rows[current.row()].key if current.isValid() else None, current.column()
        self.patients.display(view, self._session.editable)
        has_aucs = view.design.uses_pk or any(row.cells["auc"] is not None for row in view.rows)
        self.setColumnHidden(FIELDS.index("auc"), not has_aucs)
        least = {"dose": "\n".join(view.design.labels), "auc": "00000.0", **dict.fromkeys(OUTCOMES, "Pending")}
        self.fit_columns([least.get(name, "28 May 2026" * (name in DATE_FIELDS)) for name in FIELDS], sampled=12)
        keys = [row.key for row in self.patients.rows]
        if key in keys and keys.index(key) != self.currentIndex().row():
            self.setCurrentIndex(self.patients.index(keys.index(key), column))

    def go_to(self, key: str, name: str) -> None:
        index = self.patients.index([row.key for row in self.patients.rows].index(key), FIELDS.index(name))
        self.setFocus()
        self.setCurrentIndex(index)
        self.scrollTo(index)

    def choices(self, column: int) -> Sequence[str]:
        name = FIELDS[column]
        if name in YES_NO_FIELDS:
            return ("Yes", "No", "Pending") if name in OUTCOMES else ("Yes", "No")
        return self._session.view.design.labels if name == "dose" else ()

    def enter(self, cells: Sequence[tuple[int, int]], text: str) -> None:
        if not (cells and self._session.editable):
            return
        design, rows = self._session.view.design, self.patients.rows
        names = sorted({FIELDS[column] for _, column in cells})
        read = read_cells(names, [[text] * len(names)], design)
        changed: dict[str, dict[str, Cell]] = {}
        for row, column in cells:
            changed.setdefault(rows[row].key, {})[FIELDS[column]] = _value(read.rows[0], FIELDS[column], text)
        what = (
            f"{heading(design, names[0])} of {rows[cells[0][0]].patient.id}"
            if len(cells) == 1
            else f"{len(cells)} cells"
        )
        if self._session.commit(edits.edit_patients(self._session.state, f"Edit {what}", changed)) and read.warnings:
            self._session.saved.emit(" ".join(read.warnings))

    def paste(self) -> None:
        if not (self._session.editable and (text := QApplication.clipboard().text())):
            return
        try:
            sheet = sheet_from_text(text)
            texts = [row.texts for row in sheet.rows]
            if len(texts) > 1 and self._has_headers(sheet):
                self.list_pasted.emit(sheet)
            elif [len(line) for line in texts] == [1] and self.patients.rows:
                self.enter(self.selected_cells(), texts[0][0])
            elif texts:
                self._paste_block(texts)
        except InputError as error:
            messages.show_error(self, "Nothing was pasted", str(error))

    def add_patient(self) -> None:
        """One more in the last cohort, such as a backfill or a replacement."""
        state, rows = self._session.state, self.patients.rows
        cells: dict[str, Cell] = {"id": edits.next_ids(state, 1)[0], "cohort": rows[-1].patient.cohort if rows else 1}
        # The dose is left to be typed: a guess could pass for a recommendation.
        if self._session.commit(edits.edit_patients(state, "Add a patient", added=[cells])):
            self.go_to(self._session.state.rows[-1].key, "dose")

    def remove_patients(self) -> None:
        if rows := [self.patients.rows[row] for row in sorted({row for row, _ in self.selected_cells()})]:
            action = f"Remove {listing((row.patient.id for row in rows), most=4)}"
            self._session.commit(edits.edit_patients(self._session.state, action, removed=[row.key for row in rows]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, typed, last = self.currentIndex(), event.text(), self._last_key
        plain = not event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
        self._last_key = None if typed else last
        if not (plain and index.isValid() and FIELDS[index.column()] in YES_NO_FIELDS and not self.editor):
            super().keyPressEvent(event)
        elif typed.lower() in _KEYS:
            self.enter(
                [cell for cell in self.selected_cells() if FIELDS[cell[1]] in YES_NO_FIELDS], _KEYS[typed.lower()]
            )
            self._last_key = index.row(), index.column(), typed
        elif last and last[:2] == (index.row(), index.column()) and (typed.isalpha() or typed == "/"):
            # The N was the start of a word, such as "NA", and must not be left standing as a "no".
            self.edit(index)
            if isinstance(self.editor, QLineEdit):
                self.editor.setText(last[2] + typed)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.patients.rows and self._session.editable:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.MUTED)
                text = "No patients yet.\nAdd the first cohort, paste from Excel, or import a patient list."
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, text)

    def _has_headers(self, sheet: Sheet) -> bool:
        columns = set(inspect([sheet], self._session.view.design, partial=True).columns) - {""}
        return len(columns) > 2 or (len(columns) == 2 and "id" in columns)

    def _paste_block(self, texts: Sequence[Sequence[str]]) -> None:
        design, rows = self._session.view.design, self.patients.rows
        top, left = min(self.selected_cells(), default=(len(rows), 0))
        names = [FIELDS[column] for column in self.visible_columns() if column >= left][: len(texts[0])]
        if len(names) < len(texts[0]):
            raise InputError(f"The copied cells are {len(texts[0])} columns wide, but only {len(names)} fit from here.")
        options = ReadOptions()
        while (read := read_cells(names, texts, design, options)).questions:
            question = read.questions[0]
            answer = messages.ask(
                self, "How should this be read?", question.text, [text for text, _ in question.choices]
            )
            if answer is None:
                return
            chosen: dict[str, Any] = {question.option: question.choices[answer][1]}
            options = replace(options, **chosen)
        lines = [
            {name: _value(values, name, text) for name, text in zip(names, line, strict=True)}
            for values, line in zip(read.rows, texts, strict=True)
        ]
        changed = {row.key: cells for row, cells in zip(rows[top:], lines, strict=False)}
        added = [cells for cells, line in zip(lines[len(changed) :], texts[len(changed) :], strict=True) if any(line)]
        edit = edits.edit_patients(self._session.state, f"Paste {count(len(lines), 'row')}", changed, added)
        if self._session.commit(edit) and read.warnings:
            self._session.saved.emit(" ".join(read.warnings))


def _value(read: dict[str, Any], name: str, text: str) -> Cell:
    """What the reader made of a cell, or else the text as it was typed."""
    return read.get(name, Typed(text) if text.strip() else None)
