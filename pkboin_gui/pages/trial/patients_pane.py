"""The patients: the table, its tools, and the selected patient's panel."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from pkboin.design import Design
from pkboin.patients import FIELDS, heading
from pkboin.record import edits
from pkboin.record.rows import Row, default
from pkboin.text import count, listing
from pkboin_gui.commands import Commands
from pkboin_gui.dialogs import messages
from pkboin_gui.models.marks import Marks
from pkboin_gui.pages.trial.patient_panel import PatientPanel
from pkboin_gui.pages.trial.patient_table import PatientTable
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import column, row


class PatientsPane(QWidget):
    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self._commands, self._marks = session, commands, Marks(session.view)
        self.table = table = PatientTable(session)
        self.panel = PatientPanel(session, table.typist)
        actions = (commands.add_patient, commands.remove_patients, commands.import_list, commands.undo, commands.redo)
        titles = ("Add a patient", "Remove", "Import…", "Undo", "Redo")
        tools = [commands.button(action, title, "link") for action, title in zip(actions, titles, strict=True)]
        table.addActions(actions)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setLayout(column(row(*tools[:3], None, *tools[3:]), (table, 1), self.panel, spacing=4))
        table.selectionModel().selectionChanged.connect(self._follow_selection)
        table.list_pasted.connect(lambda sheet: commands.import_sheets([sheet], "the pasted list"))
        self.panel.left.connect(table.setFocus)
        commands.removal_wanted.connect(self._remove)
        QTimer.singleShot(0, self, table.scrollToBottom)

    def refresh(self) -> None:
        self._marks = Marks(self._session.view)
        self.table.refresh(self._marks)
        self._follow_selection()

    def go_to(self, key: str, name: str) -> None:
        self._session.about_to_act.emit()
        if any(row.key == key for row in self.table.patients.rows):
            self.table.go_to(key, name)
            if name not in self.table.patients.fields:
                self.panel.focus_on(name)

    def go_to_patient(self, patient_id: str, name: str) -> None:
        if found := next((row for row in self._session.view.rows if row.patient.id == patient_id), None):
            self.go_to(found.key, name)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_selection()

    def hideEvent(self, event: QHideEvent) -> None:
        self._commands.set_table(in_sight=False, has_selection=False)

    def _follow_selection(self) -> None:
        rows = self.table.selected_rows()
        self._commands.set_table(in_sight=self.isVisible(), has_selection=bool(rows))
        self.panel.display(rows[0] if len(rows) == 1 else None, self._marks)

    def _remove(self) -> None:
        rows, design = self.table.selected_rows(), self._session.view.design
        patients, places = [row for row in rows if not row.is_place], sum(row.is_place for row in rows)
        named = [row for row in rows if not row.is_place or row.patient.id]
        names = [f"patient {row.patient.id or 'with no ID'}" for row in patients]
        what = listing([*names, *[count(places, "planned place")] * bool(places)], most=4)
        text = "\n".join(_data_of(design, row) for row in named)
        if named and messages.ask(self, f"Remove {what}?", text, ["Remove"]) is None:
            return
        self._session.commit(edits.edit_patients(self._session.state, f"Remove {what}", removed=[r.key for r in rows]))


def _data_of(design: Design, patient: Row) -> str:
    filled = (name for name in FIELDS[2:-1] if patient.cells[name] not in (None, default(name)))
    values = "; ".join(f"{heading(design, name)}: {patient.text(design, name)}" for name in filled)
    return f"Patient {patient.patient.id}. {values}"
