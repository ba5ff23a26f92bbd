"""The things that a user does to an open trial, as actions for the menus, the buttons and the keyboard."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from pkboin.conduct.trial import RulingKind
from pkboin.errors import InputError
from pkboin.files.patients.patient_export import write_patients
from pkboin.files.tables.load import Sheet, load_sheets
from pkboin.record import committee, edits
from pkboin_gui import exports
from pkboin_gui.dialogs import files, messages
from pkboin_gui.dialogs.committee import RULINGS, DecisionDialog, RulingDialog
from pkboin_gui.dialogs.cutoff import CutoffDialog
from pkboin_gui.dialogs.importing import ImportDialog
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import as_tip, button, no_mnemonic


class Commands(QObject):
    patient_wanted = Signal()
    removal_wanted = Signal()
    cohort_added = Signal(str)
    """With the key of its first row."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._parent = session, parent
        self._patients_in_sight = True
        self.add_cohort = self._action("Add &next cohort", self._add_cohort, "Ctrl+Return", "Ctrl+Enter")
        self.add_patient = self._action("Add a &patient", self.patient_wanted.emit, "Ctrl+Shift+Return")
        self.remove_patients = self._action("&Remove the selected patients", self.removal_wanted.emit, "Ctrl+Delete")
        self.undo = self._action("&Undo", session.undo, "Ctrl+Z")
        self.redo = self._action("Re&do", session.redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self.move_cutoff = self._action("Change the &data date…", self._move_cutoff, "Ctrl+D")
        self.record = self._action("&Record decision…", self._record, "Ctrl+R")
        self.try_it_out = self._action("&Try it out on a scratch copy", session.try_it_out, "Ctrl+T")
        self.import_list = self._action("&Import patients…", self._choose_list, "Ctrl+I")
        self.export_list = self._action("Export &patients…", self._export_list)
        self.export_report = self._action(
            "&Export report to Excel…", partial(exports.workbook, session, parent), "Ctrl+E"
        )
        self.save_pdf = self._action("Save report as P&DF…", partial(exports.pdf, session, parent))
        self.print_report = self._action("Prin&t report…", partial(exports.paper, session, parent), "Ctrl+P")
        self._rulings = {
            kind: self._action(f"{text}…", partial(self._rule, kind)) for kind, (text, _) in RULINGS.items()
        }
        self.close_cohort = self._rulings["close_cohort"]
        self.rulings = QMenu("&Committee", parent)
        self.rulings.addActions(list(self._rulings.values()))
        session.changed.connect(self._enable)
        self._enable()

    def button(self, action: QAction, text: str, role: str = "") -> QPushButton:
        widget = button(text, action.trigger, role)
        widget.setEnabled(action.isEnabled())
        widget.setToolTip(as_tip(action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)))
        action.enabledChanged.connect(widget.setEnabled)
        return widget

    def set_patients_in_sight(self, in_sight: bool) -> None:
        """Undo and Remove act only on a table that can be seen."""
        self._patients_in_sight = in_sight
        self._enable()

    def import_file(self, path: Path) -> None:
        try:
            self.import_sheets(load_sheets(path), path.name)
        except InputError as error:
            messages.show_error(self._parent, "The file cannot be imported", str(error))

    def import_sheets(self, sheets: list[Sheet], source: str) -> None:
        dialog = ImportDialog(self._parent, self._session.state, sheets, source)
        if dialog.run() and dialog.plan:
            self._session.commit(dialog.plan.edit)

    def _action(self, text: str, act: Callable[[], object], *keys: str) -> QAction:
        def run() -> None:
            self._session.about_to_act.emit()
            # Committing the open cell may have taken away what this action needs.
            if action.isEnabled():
                try:
                    act()
                except InputError as error:
                    messages.show_error(self._parent, text.replace("&", "").rstrip("…"), str(error))

        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(run)
        return action

    def _enable(self) -> None:
        session = self._session
        editable, decided = session.editable, session.view.decided
        for action in (self.add_patient, self.import_list, self.move_cutoff):
            action.setEnabled(editable)
        for action in (self.export_report, self.export_list, self.save_pdf, self.print_report):
            action.setEnabled(decided is not None)
        self.remove_patients.setEnabled(editable and self._patients_in_sight and bool(session.view.rows))
        self.try_it_out.setEnabled(not session.is_scratch)
        for action, verb, edit in (
            (self.undo, "&Undo", session.book.undoes),
            (self.redo, "Re&do", session.book.redoes),
        ):
            action.setEnabled(editable and self._patients_in_sight and edit is not None)
            action.setText(f"{verb}: {no_mnemonic(edit.action[:60])}" if edit else verb)
        decided = decided if editable else None
        self.add_cohort.setEnabled(decided is not None and decided.decision.next_dose is not None)
        self.record.setEnabled(decided is not None and not decided.trial.pause)
        possible = committee.possible_rulings(decided.trial, decided.decision) if decided else {}
        for kind, action in self._rulings.items():
            action.setEnabled(kind in possible)

    def _add_cohort(self) -> None:
        session = self._session
        if (decided := session.view.decided) is None:
            return
        # Built once now so that a refusal comes before any question.
        edits.add_next_cohort(session.state, decided.decision)
        if not (decided.decision.standing or decided.decision.action in ("start", "enrol")):
            text = f"{decided.decision.headline}.\nRecording keeps this decision, and the data it saw, as they are now."
            answer = messages.ask(
                self._parent, "Record the decision first?", text, ["Record it…", "Add without recording"]
            )
            if answer is None or (answer == 0 and not self._record()):
                return
        if (decided := session.view.decided) and decided.decision.next_dose is not None:
            edit = edits.add_next_cohort(session.state, decided.decision)
            if session.commit(edit):
                self.cohort_added.emit(edit.changes[0].key)

    def _record(self) -> bool:
        dialog = DecisionDialog(self._parent, self._session.state)
        if recorded := dialog.run() and self._session.commit(dialog.edit(), dialog.reason.text()):
            self._session.back_up()
        return recorded

    def _rule(self, kind: RulingKind) -> None:
        if decided := self._session.view.decided:
            dialog = RulingDialog(self._parent, self._session.state, decided, kind)
            if dialog.run():
                self._session.commit(dialog.edit(), dialog.reason.text())

    def _move_cutoff(self) -> None:
        dialog = CutoffDialog(self._parent, self._session.state, allows_future=self._session.is_scratch)
        if dialog.run():
            self._session.commit(dialog.edit())

    def _choose_list(self) -> None:
        if path := files.to_open(self._parent, "Import patients", files.TABLE):
            self.import_file(path)

    def _export_list(self) -> None:
        if decided := self._session.view.decided:
            name, kinds = exports.file_name(self._session, "patients"), f"{files.WORKBOOK};;{files.CSV}"
            design, patients = decided.trial.design, decided.trial.patients
            files.save(
                self._parent, "Export patients", name, kinds, lambda path: write_patients(path, design, patients)
            )
