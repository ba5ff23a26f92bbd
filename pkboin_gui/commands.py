"""The things that a user does to an open trial, as actions for the menus, the buttons and the keyboard."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from pkboin.conduct.trial import RulingKind
from pkboin.days import Day
from pkboin.errors import InputError
from pkboin.files.patients.patient_export import write_patients
from pkboin.files.tables.load import Sheet
from pkboin.record import committee, edits
from pkboin.record.audit import Edit
from pkboin_gui import exports
from pkboin_gui.dialogs import files, importing, messages
from pkboin_gui.dialogs.committee import RULINGS, DecisionDialog, RulingDialog
from pkboin_gui.dialogs.cutoff import CutoffDialog, EarlyNoDialog
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import as_tip, button, no_mnemonic


class Commands(QObject):
    removal_wanted = Signal()
    meeting_wanted = Signal()
    place_added = Signal(str)
    """With the key of the first place that is waiting for a patient."""
    done = Signal(QAction)
    """An import, a move of the data date or an export has been carried through."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._parent = session, parent
        self._table_in_sight, self._has_selection = True, False
        self.add_cohort = self._action("Add &next cohort", self._add_cohort, "Ctrl+Return", "Ctrl+Enter")
        self.add_patient = self._action("Add a &patient", self._add_patient, "Ctrl+Shift+Return", "Ctrl+Shift+Enter")
        self.remove_patients = self._action(
            "&Remove the selected patients", lambda: self.removal_wanted.emit(), "Ctrl+Delete"
        )
        self.undo = self._action("&Undo", session.undo, "Ctrl+Z")
        self.redo = self._action("Re&do", session.redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self.move_cutoff = self._action("Change the &data date…", self._move_cutoff, "Ctrl+D")
        self.catch_up = self._action("&Move the data date to the latest entry", self._catch_up, "Ctrl+Shift+D")
        self.prepare_meeting = self._action("Prepare the &meeting", lambda: self.meeting_wanted.emit(), "Ctrl+M")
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
        self.close_cohort, self.pause = self._rulings["close_cohort"], self._rulings["pause"]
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

    def set_table(self, in_sight: bool, has_selection: bool) -> None:
        """Undo and Remove act only on a table that can be seen."""
        self._table_in_sight, self._has_selection = in_sight, has_selection
        self._enable_on_table()

    def import_file(self, path: Path) -> None:
        self._commit_import(importing.from_file(self._parent, self._session.state, path))

    def import_sheets(self, sheets: list[Sheet], source: str) -> None:
        self._commit_import(importing.from_sheets(self._parent, self._session.state, sheets, source))

    def _commit_import(self, edit: Edit | None) -> None:
        cutoff = self._session.state.cutoff
        if edit and self._session.commit(edit):
            self.done.emit(self.import_list)
            if self._session.state.cutoff != cutoff:
                self.done.emit(self.move_cutoff)

    def _action(self, text: str, act: Callable[[], object], *keys: str) -> QAction:
        def run() -> None:
            self._session.about_to_act.emit()
            # Committing the open cell may have taken away what this action needs.
            if action.isEnabled():
                try:
                    if act() is True:
                        self.done.emit(action)
                except InputError as error:
                    messages.show_error(self._parent, text.replace("&", "").rstrip("…"), str(error))

        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(run)
        return action

    def _enable(self) -> None:
        session = self._session
        editable, decided = session.editable, session.view.decided
        for action in (self.add_patient, self.import_list, self.move_cutoff, self.prepare_meeting):
            action.setEnabled(editable)
        for action in (self.export_report, self.export_list, self.save_pdf, self.print_report):
            action.setEnabled(decided is not None)
        self.try_it_out.setEnabled(not session.is_scratch)
        self.catch_up.setEnabled(editable and edits.latest_ahead(session.state) is not None)
        self._enable_on_table()
        decided = decided if editable else None
        self.add_cohort.setEnabled(
            decided is not None and bool(edits.plan_cohort(session.state, decided.trial, decided.decision).changes)
        )
        self.record.setEnabled(decided is not None and not decided.trial.pause)
        possible = committee.possible_rulings(decided.trial, decided.decision) if decided else {}
        for kind, action in self._rulings.items():
            action.setEnabled(kind in possible)

    def _enable_on_table(self) -> None:
        book, usable = self._session.book, self._session.editable and self._table_in_sight
        self.remove_patients.setEnabled(usable and self._has_selection)
        for action, verb, edit in ((self.undo, "&Undo", book.undoes), (self.redo, "Re&do", book.redoes)):
            action.setEnabled(usable and edit is not None)
            action.setText(f"{verb}: {no_mnemonic(edit.action[:60])}" if edit else verb)

    def _add_patient(self) -> None:
        if self._session.commit(edit := edits.add_place(self._session.state)):
            self.place_added.emit(edit.changes[0].key)

    def _add_cohort(self) -> None:
        session = self._session
        if (decided := session.view.decided) is None:
            return
        if not (decided.decision.standing or decided.decision.action in ("start", "enrol")):
            text = f"{decided.decision.headline}.\nRecording keeps this decision, and the data it saw, as they are now."
            answer = messages.ask(
                self._parent, "Record the decision first?", text, ["Record it…", "Add without recording"], default=0
            )
            if answer is None or (answer == 0 and not self._record()):
                return
        if (decided := session.view.decided) and decided.decision.next_dose is not None:
            edit = edits.add_next_cohort(session.state, decided.decision)
            if session.commit(edit) and (places := [p for p in session.state.places if not p.patient.backfill]):
                self.place_added.emit(places[0].key)

    def _record(self) -> bool:
        state = self._session.state
        if not (dialog := DecisionDialog(self._parent, state)).run():
            return False
        # Read now: the dialog is gone once the wait below lets the event loop run.
        make, reason = dialog.recording(), dialog.reason.text()
        outlook = messages.wait_for(
            self._parent, "Looking ahead", lambda control: committee.outlook_to_record(state, control.checkpoint)
        )
        if outlook is None:
            self._session.saved.emit("The decision was not recorded.")
        return outlook is not None and self._session.commit(make(outlook=outlook), reason)

    def _rule(self, kind: RulingKind) -> None:
        if decided := self._session.view.decided:
            dialog = RulingDialog(self._parent, self._session.state, decided, kind)
            if dialog.run():
                self._session.commit(dialog.edit(), dialog.reason.text())

    def _move_cutoff(self) -> bool:
        dialog = CutoffDialog(self._parent, self._session.state)
        return dialog.run() and self._move_to(dialog.day)

    def _catch_up(self) -> bool:
        ahead = edits.latest_ahead(self._session.state)
        return ahead is not None and self._move_to(ahead.day)

    def _move_to(self, day: Day) -> bool:
        state, confirmed = self._session.state, []
        if nos := edits.unchecked_nos(state, day):
            if not (dialog := EarlyNoDialog(self._parent, day, nos)).run():
                return False
            confirmed = dialog.confirmed
        return self._session.commit(edits.move_cutoff(state, day, confirmed))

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
