"""What is rarely entered, for the selected patient only, so that the table stays narrow."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QLineEdit, QWidget

from pkboin.days import Day
from pkboin.patients import HEADINGS
from pkboin.record.rows import Row
from pkboin_gui import theme
from pkboin_gui.models.marks import DETAILS, Marks
from pkboin_gui.models.patients import TIPS
from pkboin_gui.pages.trial.typist import Typist
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import OneLine, as_tip, column, label, named, row
from pkboin_gui.widgets.date_field import DateField

_BAD = f"border-color: {theme.RED}; background: {theme.TINTS[theme.RED]}"
_QUERIED = f"border: 2px solid {theme.ORANGE}; padding: 2px 4px"


class PatientPanel(QFrame):
    left = Signal()
    """The user is done here, and the table should have the keyboard again."""

    def __init__(self, session: Session, typist: Typist) -> None:
        super().__init__()
        self._session, self._typist = session, typist
        self._row: Row | None = None
        self._marks: Marks | None = None
        self.title, left_on = OneLine("strong"), DateField(self._day_near)
        self.boxes = {"backfill": QCheckBox("Backfill"), "evaluable": QCheckBox("Evaluable")}
        self.entries = {name: left_on if name == "left_date" else QLineEdit() for name in (*DETAILS, "note")}
        for name, entry in self.entries.items():
            named(entry, HEADINGS[name]).editingFinished.connect(self.commit)
        for name, box in self.boxes.items():
            box.setToolTip(as_tip(TIPS[name]))
            box.clicked.connect(lambda ticked, name=name: self._tick(name, ticked))
        term, grade, _, reason, note = self.entries.values()
        self.title.setFixedWidth(150)
        grade.setFixedWidth(34)
        left_on.setFixedWidth(left_on.minimumWidth())
        self.setProperty("role", "panel")
        caption = partial(label, role="muted", wrap=False)
        event = row(caption("DLT term"), (term, 1), caption("Grade"), grade, caption("Left on"), left_on, spacing=6)
        event.addWidget(caption("Reason"))
        event.addWidget(reason, 1)
        status = row(self.title, *self.boxes.values(), caption("Note"), (note, 1), spacing=6)
        self.setLayout(column(status, event, margin=6, spacing=4))
        left_on.picked.connect(self.commit)
        session.about_to_act.connect(self.commit)

    def display(self, patient: Row | None, marks: Marks) -> None:
        """A field that is being typed is left alone."""
        same = patient is not None and self._row is not None and patient.key == self._row.key
        self._row, self._marks, design = patient, marks, self._session.view.design
        who = "Planned place" if patient and patient.is_place else "Patient"
        self.title.setText(f"{who} {patient.patient.id}" if patient else "Select one patient")
        for name, box in self.boxes.items():
            box.setChecked(patient is not None and getattr(patient.patient, name))
            box.setEnabled(patient is not None and self._session.editable and _applies(patient, name))
        for name, entry in self.entries.items():
            text = patient.text(design, name) if patient else ""
            if not (same and entry.isModified()) and (entry.isModified() or entry.text() != text):
                entry.setText(text)
                entry.setCursorPosition(0)
            problem, query = (marks.problem(patient, name), marks.query(patient, name)) if patient else ("", "")
            entry.setEnabled(patient is not None and bool(text or _applies(patient, name)))
            entry.setReadOnly(not self._session.editable)
            entry.setToolTip(as_tip(problem or query))
            style = f"QLineEdit {{ {_BAD if problem else _QUERIED} }}" if problem or query else ""
            if style != entry.styleSheet():
                entry.setStyleSheet(style)

    def focus_on(self, name: str) -> None:
        widget: QWidget | None = self.entries.get(name) or self.boxes.get(name)
        if widget and widget.isEnabled():
            widget.setFocus(Qt.FocusReason.TabFocusReason)

    def commit(self) -> None:
        """A field that is still being typed is not in the record until this is called."""
        for name, entry in self.entries.items():
            if entry.isModified():
                entry.setModified(False)
                self._enter(name, entry.text())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            for entry in self.entries.values():
                entry.setModified(False)
            self._show_again()
        if event.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def _tick(self, name: str, ticked: bool) -> None:
        self.commit()
        self._enter(name, "Yes" if ticked else "No")

    def _enter(self, name: str, text: str) -> None:
        if self._row:
            self._typist.enter([(self._row, name)], text)
        # If the change was refused, the field goes back.
        self._show_again()

    def _show_again(self) -> None:
        if self._marks:
            self.display(self._row, self._marks)

    def _day_near(self) -> Day:
        return self._typist.day_near(self._row, "left_date") if self._row else self._session.view.as_of


def _applies(patient: Row, name: str) -> bool:
    if name in ("dlt_term", "dlt_grade"):
        return patient.patient.dlt is True
    return not patient.is_place or name in ("backfill", "note")
