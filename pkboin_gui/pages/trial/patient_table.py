"""The patient table: its keys, its selection, and pasting into it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QItemSelectionRange, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QTableView, QWidget

from pkboin.errors import InputError
from pkboin.files.patients.patient_list import inspect
from pkboin.files.tables.load import Sheet, sheet_from_text
from pkboin.patients import DATE_FIELDS
from pkboin.record.rows import Row, default
from pkboin.text import listing
from pkboin_gui import theme
from pkboin_gui.dialogs import messages
from pkboin_gui.models.cells import Index
from pkboin_gui.models.marks import OUTCOMES, Marks
from pkboin_gui.models.patients import YES_NO_FIELDS, PatientModel, table_fields, table_rows
from pkboin_gui.pages.trial.typist import Typist
from pkboin_gui.session import Session
from pkboin_gui.widgets.date_field import DateField
from pkboin_gui.widgets.editable_table import EditableTable, Hint
from pkboin_gui.widgets.frozen_column import FrozenColumn

_KEYS = {"y": "Yes", "n": "No"}
_WORD_STARTS = ("ye", "no", "na", "ne", "n/")
_Flag = QItemSelectionModel.SelectionFlag


class PatientTable(EditableTable):
    list_pasted = Signal(Sheet)
    """A pasted table with its own headers, which is for the import dialog."""

    def __init__(self, session: Session) -> None:
        self.patients = PatientModel()
        super().__init__("Patients", self.patients, widest=150)
        self._session, self.typist, self.frozen = session, Typist(session, self), FrozenColumn(self)
        self._last_key: tuple[list[tuple[int, int]], str] | None = None
        self._word_cells: list[tuple[int, int]] = []
        session.about_to_act.connect(self.commit_editor)

    def refresh(self, marks: Marks) -> None:
        view, model = self._session.view, self.patients
        rows, model.editable = table_rows(view), self._session.editable
        fields = table_fields(view.design, rows)
        if model.has_shape(view.design, rows, fields):
            edited = sum(new is not old for new, old in zip(rows, model.rows, strict=True))
            # Typing one cell is the common case, and must be quick.
            if all(self.fits(*cell) for cell in model.update(rows, marks, self.rows_in_sight())) and edited <= 1:
                return
        else:
            with self._keeping_place():
                model.display(view.design, rows, fields, marks)
        least = {"dose": "\n".join(view.design.labels), **dict.fromkeys(DATE_FIELDS, "28 May 2026")}
        self.fit_columns([least.get(name, "Pending" * (name in OUTCOMES)) for name in fields], sampled=12)

    def named(self, cells: Sequence[tuple[int, int]]) -> list[tuple[Row, str]]:
        return [(self.patients.rows[row], self.patients.fields[column]) for row, column in cells]

    def selected_rows(self) -> list[Row]:
        spans = self.selectionModel().selection()
        numbers = {row for span in map(spans.at, range(spans.count())) for row in range(span.top(), span.bottom() + 1)}
        return [self.patients.rows[row] for row in sorted(numbers)]

    def go_to(self, key: str, name: str) -> None:
        """For a cell that has no column, the patient's ID."""
        model = self.patients
        row = [row.key for row in model.rows].index(key)
        index = model.index(row, model.fields.index(name) if name in model.fields else 0)
        self.setFocus()
        self.select(index)
        self.scrollTo(index)

    def choices(self, column: int) -> Sequence[str]:
        name, design = self.patients.fields[column], self._session.view.design
        if name in OUTCOMES:
            return (*(design.scale(name).names if design.scale(name).graded else ("Yes", "No")), "Pending")
        return ("Yes", "No") if name in YES_NO_FIELDS else design.labels if name == "dose" else ()

    def line_editor(self, column: int, parent: QWidget) -> QLineEdit:
        if (name := self.patients.fields[column]) not in DATE_FIELDS:
            return QLineEdit(parent)
        editor = DateField(partial(self.typist.day_near, self.patients.rows[self.currentIndex().row()], name), parent)
        editor.picked.connect(self.commit_editor)
        return editor

    def enter(self, cells: Sequence[tuple[int, int]], text: str) -> None:
        named = self.named(cells)
        if self._session.editable and self._may_change(cells):
            self.typist.enter(named, text)

    def enter_typed(self, row: int, column: int, text: str) -> None:
        cells, self._word_cells = self._word_cells or [(row, column)], []
        self.typist.enter(self.named(cells), text)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        super().closeEditor(editor, hint)
        self._word_cells = []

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

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, typed, last = self.currentIndex(), event.text(), self._last_key
        self._last_key = None if typed else last
        name = (
            self.patients.fields[index.column()]
            if index.isValid() and self.patients.editable and not self.editor
            else ""
        )
        alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
        if name in DATE_FIELDS and alt and event.key() == Qt.Key.Key_Down:
            self.edit(index)
            if isinstance(self.editor, DateField):
                self.editor.open_calendar()
        elif alt or event.modifiers() & Qt.KeyboardModifier.ControlModifier or not self._takes_y_and_n(name):
            super().keyPressEvent(event)
        elif last and last[0] == self._selected_in(index.column()) and (last[1] + typed).lower() in _WORD_STARTS:
            # The N was the start of a word, such as "NA", and must not be left standing as a "no".
            self._start_typing(last[1] + typed)
            self._word_cells = last[0]
            for cell in last[0]:
                self.selectionModel().select(self.patients.index(*cell), _Flag.Select)
        elif typed.lower() in _KEYS:
            if not self.selectionModel().hasSelection():
                self.select(index)
            cells = self._selected_in(index.column())
            self.enter(cells, _KEYS[typed.lower()])
            self._last_key = cells, typed
        else:
            super().keyPressEvent(event)

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        super().scrollTo(index, hint)
        if index.isValid():
            self.frozen.uncover(index.column())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A card that grows must not push the current cell out of sight."""
        index, height = self.currentIndex(), self.viewport().height()
        covered = index.isValid() and height <= self.visualRect(index).bottom() <= event.oldSize().height()
        super().resizeEvent(event)
        self.frozen.follow()
        if covered:
            self.scrollTo(index)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.patients.rows and self._session.editable:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.MUTED)
                text = "No patients yet.\nAdd the first cohort, paste from Excel, or import a patient list."
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, text)

    def _takes_y_and_n(self, name: str) -> bool:
        return name in YES_NO_FIELDS and not (name in OUTCOMES and self._session.view.design.scale(name).graded)

    def _selected_in(self, column: int) -> list[tuple[int, int]]:
        return [cell for cell in self.selected_cells() if cell[1] == column]

    def _start_typing(self, text: str) -> None:
        self.edit(self.currentIndex())
        if isinstance(self.editor, QLineEdit):
            self.editor.setText(text)
            self.editor.setModified(True)

    @contextmanager
    def _keeping_place(self) -> Iterator[None]:
        """The selection, and a cell that is being typed, stay with their patients when rows move."""
        model, here = self.patients, self.currentIndex()
        chosen = [(row.key, name) for row, name in self.named(self.selected_cells())]
        current = (model.rows[here.row()].key, model.fields[here.column()]) if here.isValid() else ("", "")
        typed = self.editor.text() if isinstance(self.editor, QLineEdit) and self.editor.isModified() else None
        if self.editor:
            self.closeEditor(self.editor, Hint.NoHint)
        self.selectionModel().clear()
        yield
        self._select_again(chosen, current)
        if not self.currentIndex().isValid() and here.isValid() and model.rows:
            # The neighbour of a removed patient gets the cursor, but is not selected for the next Delete.
            self.selectionModel().setCurrentIndex(model.index(min(here.row(), len(model.rows) - 1), 0), _Flag.NoUpdate)
        elif typed is not None and self.currentIndex().isValid():
            self._start_typing(typed)

    def _select_again(self, chosen: Sequence[tuple[str, str]], current: tuple[str, str]) -> None:
        model, selection = self.patients, QItemSelection()
        rows = {row.key: number for number, row in enumerate(model.rows)}
        columns = {name: number for number, name in enumerate(model.fields)}
        for key, name in chosen:
            if key in rows and name in columns:
                selection.append(QItemSelectionRange(model.index(rows[key], columns[name])))
        if current[0] in rows:
            self.selectionModel().setCurrentIndex(
                model.index(rows[current[0]], columns.get(current[1], 0)), _Flag.NoUpdate
            )
        self.selectionModel().select(selection, _Flag.ClearAndSelect)

    def _may_change(self, cells: Sequence[tuple[int, int]]) -> bool:
        """A value that has been scrolled out of sight is replaced only after asking."""
        in_sight = self.rows_in_sight()
        hidden = self.named([cell for cell in cells if cell[0] not in in_sight])
        losing = dict.fromkeys(
            row.patient.id for row, name in hidden if row.cells.get(name) not in (None, default(name))
        )
        if cells:
            self.scrollTo(self.currentIndex() if len(cells) > 1 else self.patients.index(*cells[0]))
        if not any(losing):
            return True
        text = f"This would replace what is entered for {listing(filter(None, losing), most=12)}."
        return messages.ask(self, "Change cells that were out of sight?", text, ["Change them"]) is not None

    def _has_headers(self, sheet: Sheet) -> bool:
        columns = set(inspect([sheet], self._session.view.design, partial=True).columns) - {""}
        return len(columns) > 2 or (len(columns) == 2 and "id" in columns)

    def _paste_block(self, texts: Sequence[Sequence[str]]) -> None:
        model, width = self.patients, len(texts[0])
        top, left = min(self.selected_cells(), default=(len(model.rows), 0))
        if len(names := model.fields[left : left + width]) < width:
            raise InputError(
                f"The copied cells are {width} columns wide, but only {len(names)} fit from here. "
                "Copy them with their headers, and each column will find its place."
            )
        rows = model.rows[top : top + len(texts)]
        cells = [(top + down, left + across) for down in range(len(rows)) for across in range(width)]
        before = {row.key for row in model.rows} - {row.key for row in rows}
        if self._may_change(cells) and self.typist.enter_block(rows, names, texts):
            pasted = [(row.key, name) for row in model.rows if row.key not in before for name in names]
            self._select_again(pasted, pasted[0] if pasted else ("", ""))
