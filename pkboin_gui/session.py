"""The open trial, and the one view of it that every page displays."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from pkboin.ahead.outlook import Outlook, look_ahead
from pkboin.errors import InputError
from pkboin.record.audit import Edit, entries_for
from pkboin.record.book import Book, ReasonNeeded
from pkboin.record.dating import clock_warning
from pkboin.record.history import in_words
from pkboin.record.revisions import Revision, revisions
from pkboin.record.state import State
from pkboin.record.trial_file import TrialFile
from pkboin.record.view import View, live_view, withheld_view
from pkboin_gui import preferences
from pkboin_gui.dialogs import messages
from pkboin_gui.dialogs.copies import CopiesDialog
from pkboin_gui.file_link import Discarded, FileLink
from pkboin_gui.jobs import Job

SCRATCH = "SCRATCH COPY: not the trial's record"
_TYPING_PAUSE_MS = 300


@dataclass(frozen=True)
class Stop:
    """One of a series of fixed views that can be stepped through."""

    caption: str
    view: Callable[[], View]


class Session(QObject):
    """Shows the live trial, a scratch copy of it, or a tour of recorded or simulated looks."""

    changed = Signal()
    looked_ahead = Signal()
    saved = Signal(str)
    about_to_act = Signal()
    """Asks the pages to commit a cell that is still being edited."""

    def __init__(self, file: TrialFile, window: QWidget) -> None:
        super().__init__(window)
        self.file, self._window = file, window
        self._scratch: Book | None = None
        self.link = FileLink(file, window, self)
        self.clock_warning = clock_warning(file.book.state.entries)
        self.tour: Sequence[Stop] = ()
        self.stop = 0
        self.view: View = self._view()
        self.outlook: Outlook | None = None
        self.revisions: tuple[Revision, ...] = ()
        self._outlook_job, self._revision_job = Job(), Job()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._look_ahead)
        self._pause.start()
        self.link.changed.connect(self._refresh)
        self.link.changed.connect(partial(self.saved.emit, ""))
        self.about_to_act.connect(self.link.check)
        self.link.back_up()

    @property
    def book(self) -> Book:
        return self._scratch or self.file.book

    @property
    def state(self) -> State:
        return self.book.state

    @property
    def is_scratch(self) -> bool:
        return self._scratch is not None

    @property
    def writable(self) -> bool:
        return self.is_scratch or not (self.file.read_only or self.file.rivals)

    @property
    def editable(self) -> bool:
        return self.writable and not self.tour

    def commit(self, edit: Edit, reason: str = "") -> bool:
        """Whether the edit was made. If it was not, the user has been told why, or cancelled it."""
        return not edit.changes or self._attempt(partial(self._write, edit), edit, reason)

    def keep(self, name: str, text: str) -> None:
        """Keep a draft with the trial. It makes no audit entry, and nothing is shown anew."""
        self.book.keep(name, text)

    def undo(self) -> None:
        if edit := self.book.undoes:
            self._attempt(self.book.undo, Edit(f"Undo: {edit.action}", ()))

    def redo(self) -> None:
        if edit := self.book.redoes:
            self._attempt(self.book.redo, Edit(f"Redo: {edit.action}", ()))

    def try_it_out(self) -> None:
        self._scratch, self.tour = (
            Book(self.file.book.state.entries, None, self.file.book.state.drafts, scratch=True),
            (),
        )
        self._refresh()

    def take_tour(self, stops: Sequence[Stop], first: int) -> None:
        self.tour, self.stop = stops, first
        self._refresh()

    def end_tour(self) -> None:
        if self.tour:
            self.take_tour((), 0)

    def leave(self) -> None:
        """Back from a tour, or else from the scratch copy, which is discarded."""
        if not self.tour:
            self._scratch = None
        self.take_tour((), 0)

    def choose_copy(self) -> None:
        dialog, offered = CopiesDialog(self._window, self.file), self._copies()
        if not dialog.run():
            return
        try:
            if offered != self._copies():
                raise InputError("The copies changed while you were choosing. Look at them again.")
            self.link.choose(dialog.chosen, preferences.audit_name(), dialog.reason.text())
        except InputError as error:
            messages.show_error(self._window, "The choice was not recorded", str(error))

    def may_close(self) -> bool:
        if all(rival.path for rival in self.file.rivals):
            return True
        text = "The file was replaced, and what this window had open could not be backed up. Closing loses it."
        return messages.ask(self._window, "Entries would be lost", text, ["Close and lose them"]) is not None

    def close(self) -> None:
        for stop in (self._pause.stop, self._outlook_job.cancel, self._revision_job.cancel):
            stop()
        self.link.close()

    def _copies(self) -> object:
        return self.file.book, [rival.head for rival in self.file.rivals]

    def _write(self, edit: Edit, user: str, reason: str) -> None:
        self.book.commit(edit, user, reason)
        # The committee's acts cannot be undone, and Ctrl+Z must not quietly undo something older in their place.
        if any(change.table in ("decisions", "rulings") for change in edit.changes):
            self.book.forget_undo()

    def _attempt(self, write: Callable[[str, str], None], edit: Edit, reason: str = "") -> bool:
        user = preferences.audit_name()
        self.clock_warning = self.clock_warning or clock_warning(self.state.entries)
        try:
            try:
                write(user, reason or "Trying it out" * self.is_scratch)
            except ReasonNeeded as needed:
                if not (reason := messages.ask_reason(self._window, self._in_words(edit), str(needed))):
                    self.saved.emit("Not changed: no reason was given.")
                    return False
                write(user, reason)
        except Discarded as error:
            self.saved.emit(str(error))
            return False
        except InputError as error:
            messages.show_error(self._window, "The change was not made", f"{error}\n\n{self._in_words(edit)}")
            return False
        self._refresh()
        self.link.back_up()
        self.saved.emit(f"{'Scratch copy' if self.is_scratch else 'Saved'}: {edit.action}")
        return True

    def _in_words(self, edit: Edit) -> str:
        entries = self.state.entries
        new = entries_for(edit, entries[-1], "", "")
        # An edit that was prepared for another copy of the trial may name doses that this one lacks.
        with suppress(ValueError):
            if any(change.table == "patients" for change in edit.changes):
                return "\n".join(in_words([*entries, *new], len(new)))
        return edit.action

    def _refresh(self) -> None:
        self._outlook_job.cancel()
        self._revision_job.cancel()
        self.outlook, self.revisions = None, ()
        # Whatever goes wrong below, the last answer must not stay on the screen.
        self.view = withheld_view(self.state, "An unexpected error occurred.")
        try:
            self.view = self._view()
        finally:
            self._pause.start()
            self.changed.emit()

    def _view(self) -> View:
        if self.tour:
            return self.tour[self.stop].view()
        if self.file.rivals:
            return withheld_view(self.state, "Copies of the trial differ. Choose which to keep.")
        if self.link.trouble and not self.is_scratch:
            return withheld_view(self.state, "The trial file cannot be checked, so what is shown may be out of date.")
        return live_view(self.state, SCRATCH * self.is_scratch)

    def _look_ahead(self) -> None:
        def keep_outlook(outlook: Outlook) -> None:
            self.outlook = outlook
            self.looked_ahead.emit()

        def keep_revisions(found: tuple[Revision, ...]) -> None:
            self.revisions = found
            self.looked_ahead.emit()

        state = self.state
        self._revision_job.start(lambda control: tuple(revisions(state, control.checkpoint)), keep_revisions)
        if (decided := self.view.decided) and decided.recorded and decided.recorded.outlook:
            keep_outlook(decided.recorded.outlook)
        elif decided:
            self._outlook_job.start(lambda control: look_ahead(decided.trial, None, control.checkpoint), keep_outlook)
