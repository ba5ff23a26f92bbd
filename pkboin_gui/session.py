"""The open trial, and the one view of it that every page displays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from pkboin.ahead.outlook import Outlook, look_ahead
from pkboin.errors import InputError
from pkboin.record.audit import Edit, entries_for
from pkboin.record.book import Book, ReasonNeeded
from pkboin.record.history import history
from pkboin.record.state import State
from pkboin.record.trial_file import TrialFile
from pkboin.record.view import Revision, View, live_view, revisions
from pkboin_gui import preferences
from pkboin_gui.dialogs import messages
from pkboin_gui.jobs import Job

SCRATCH = "SCRATCH COPY: not the trial's record"
_TYPING_PAUSE_MS, _WATCH_MS = 300, 1000
_MOST_CHANGES = 6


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
        self._unreadable = ""
        self.tour: Sequence[Stop] = ()
        self.stop = 0
        self.view: View = live_view(file.book.state)
        self.outlook: Outlook | None = None
        self.revisions: tuple[Revision, ...] = ()
        self._outlook_job, self._revision_job = Job(), Job()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._look_ahead)
        self._pause.start()
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._follow_the_file)
        self._watch.start()
        self.about_to_act.connect(self._follow_the_file)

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
        return self.is_scratch or not self.file.read_only

    @property
    def editable(self) -> bool:
        return self.writable and not self.tour

    def commit(self, edit: Edit, reason: str = "") -> bool:
        """Whether the edit was made. If it was not, the user has been told why, or cancelled it."""
        return not edit.changes or self._attempt(partial(self._write, edit), edit, reason)

    def keep(self, name: str, text: str) -> None:
        """Keep a draft with the trial. It makes no audit entry, and nothing is shown anew."""
        try:
            self.book.keep(name, text)
        except InputError as error:
            self.saved.emit(str(error))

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

    def back_up(self) -> None:
        """A failure is shown but stops nothing, since the trial itself is saved."""
        try:
            self.file.back_up()
        except InputError as error:
            messages.show_error(self._window, "The trial is saved, but not backed up", str(error))

    def close(self) -> None:
        for stop in (self._pause.stop, self._watch.stop, self._outlook_job.cancel, self._revision_job.cancel):
            stop()
        self.file.close()

    def _write(self, edit: Edit, user: str, reason: str) -> None:
        self.book.commit(edit, user, reason)
        # The committee's acts cannot be undone, and Ctrl+Z must not quietly undo something older in their place.
        if any(change.table in ("decisions", "rulings") for change in edit.changes):
            self.book.forget_undo()

    def _attempt(self, write: Callable[[str, str], None], edit: Edit, reason: str = "") -> bool:
        user = preferences.audit_name()
        try:
            try:
                write(user, reason or "Trying it out" * self.is_scratch)
            except ReasonNeeded as needed:
                if not (reason := messages.ask_reason(self._window, self._in_words(edit), str(needed))):
                    self.saved.emit("Not changed: no reason was given.")
                    return False
                write(user, reason)
        except InputError as error:
            messages.show_error(self._window, "The change was not made", str(error))
            return False
        self._refresh()
        self.saved.emit(f"{'Scratch copy' if self.is_scratch else 'Saved'}: {edit.action}")
        return True

    def _in_words(self, edit: Edit) -> str:
        entries = self.state.entries
        lines = list(history([*entries, *entries_for(edit, entries[-1], "", "")]))[len(entries) :]
        changes = [
            f"Patient {n.patient}, {n.what}: {n.old or 'blank'} → {n.new or 'blank'}" for n in lines if n.patient
        ]
        more = [f"and {len(changes) - _MOST_CHANGES} more"] * (len(changes) > _MOST_CHANGES)
        return "\n".join([*changes[:_MOST_CHANGES], *more]) or edit.action

    def _refresh(self) -> None:
        self._outlook_job.cancel()
        self._revision_job.cancel()
        self.outlook, state = None, self.state
        self.revisions = ()
        # Whatever goes wrong below, the last answer must not stay on the screen.
        self.view = View(state.design, state.cutoff, state.rows, (), ("An unexpected error occurred.",), None)
        try:
            if self.tour:
                self.view = self.tour[self.stop].view()
            elif self._unreadable and not self.is_scratch:
                self.view = replace(self.view, complaints=(self._unreadable,))
            else:
                self.view = live_view(state, SCRATCH * self.is_scratch)
        finally:
            self._pause.start()
            self.changed.emit()

    def _look_ahead(self) -> None:
        def keep_outlook(outlook: Outlook) -> None:
            self.outlook = outlook
            self.looked_ahead.emit()

        def keep_revisions(found: tuple[Revision, ...]) -> None:
            self.revisions = found
            self.looked_ahead.emit()

        state = self.state
        self._revision_job.start(lambda control: tuple(revisions(state, control.checkpoint)), keep_revisions)
        if decided := self.view.decided:
            self._outlook_job.start(lambda control: look_ahead(decided.trial, None, control.checkpoint), keep_outlook)

    def _follow_the_file(self) -> None:
        """No window may go on showing a dose that another's edit has changed. Some drives ignore locks."""
        try:
            moved, problem = self.file.refresh(), ""
        except InputError as error:
            moved, problem = False, f"The file can no longer be read: {error}"
        if moved or problem != self._unreadable:
            self._unreadable = problem
            self._refresh()
