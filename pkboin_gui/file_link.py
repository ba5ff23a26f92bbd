"""The window's link to its trial file. All reading and writing is done on other threads, in order."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future
from functools import cache, partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.record.audit import Entry
from pkboin.record.copies import Copy
from pkboin.record.database import Unreachable
from pkboin.record.history import in_words
from pkboin.record.trial_file import TrialFile
from pkboin_gui.dialogs import messages
from pkboin_gui.dialogs.waiting import wait_on
from pkboin_gui.jobs import Lane

WATCH_SECONDS, PATIENCE_SECONDS = 1.0, 5.0
_COMES_BACK = "PKBOIN keeps trying, and goes on when it answers."


class Discarded(InputError):
    """The user gave up an edit that was waiting for the file."""


class FileLink(QObject):
    """While there is `trouble`, what the window holds may be out of date. A `note` is about the backups."""

    changed = Signal()
    noted = Signal()

    def __init__(self, file: TrialFile, window: QWidget, parent: QObject) -> None:
        super().__init__(parent)
        self.file, self._window, self._lane = file, window, Lane()
        self.trouble = self.note = ""
        self._shown = self._standing()
        self._looking: Future[bool] | None = None
        self._asked_at = 0.0
        self._is_writing = self._is_closed = False
        self._unsaved_drafts: dict[str, str] = {}
        file.write_through(self)
        # No window may go on showing a dose that another's edit has changed. Some drives ignore locks.
        self._watch = QTimer(self, interval=round(1000 * WATCH_SECONDS))
        self._watch.timeout.connect(self._keep_watch)
        self._watch.start()

    def save(self, entries: Sequence[Entry]) -> None:
        """Returns once the entries are on disk. While the file is out of reach they wait, until the user gives up."""
        if self._is_writing:
            raise WriteError("An earlier change is still being saved. Make this one again when it is.")
        failures: list[str] = []
        given_up, started = threading.Event(), time.monotonic()
        changes = cache(lambda: "\n".join(in_words([*self.file.book.state.entries, *entries], len(entries))))

        def unless_given_up() -> None:
            if given_up.is_set():
                raise Discarded

        def keep_trying() -> None:
            while not given_up.is_set():
                try:
                    self.file.save(entries, unless_given_up)
                    return
                except Unreachable as error:
                    failures[:] = [str(error)]
                given_up.wait(WATCH_SECONDS)

        def words() -> str:
            if failures or time.monotonic() > started + PATIENCE_SECONDS:
                self._report(f"{failures[0] if failures else self._silence} {_COMES_BACK}")
            return f"{self.trouble} This change is kept until then.\n\n" * bool(self.trouble) + changes()

        self._is_writing = True
        try:
            saving = self._lane.submit(keep_trying)
            if not wait_on(self._window, saving, "Saving the change", words, "&Discard the change", loses=True):
                given_up.set()
                self._report(self.trouble or f"{self._silence} {_COMES_BACK}")
                raise Discarded("The change was discarded.")
        finally:
            self._is_writing = False
        saving.result()
        self.trouble = ""
        self._shown = self._standing()

    def save_draft(self, name: str, text: str) -> None:
        self._unsaved_drafts[name] = text
        self.back_up()

    def back_up(self) -> None:
        """Save the drafts and bring the backup up to date, without waiting for either."""

        def heard(done: Future[str]) -> None:
            note = _outcome(done)
            if not self._is_closed and note != self.note:
                self.note = note
                self.noted.emit()

        self._lane.submit(self._catch_up, heard)

    def check(self) -> None:
        """Before an action, make sure that the window shows what the file holds."""
        if not (self.trouble or self._is_writing or self._is_closed):
            looking = self._look()
            if wait_on(self._window, looking, "Checking the trial file"):
                self._looked(looking)
            else:
                self._report(f"{self._silence} {_COMES_BACK}")

    def choose(self, chosen: Copy | None, user: str, reason: str) -> None:
        choosing = self._lane.submit(partial(self.file.choose, chosen, user, reason))
        if wait_on(self._window, choosing, "Saving the choice", give_up="Stop waiting"):
            choosing.result()
            self._report("")

    def close(self) -> None:
        """Every edit is saved already, so a file that is out of reach is not waited for."""
        self._watch.stop()
        self._is_closed = True

        def finish() -> str:
            with self.file:
                return self._catch_up()

        closing = self._lane.submit(finish)
        if self.trouble or not wait_on(self._window, closing, "Backing up the trial", give_up="Close without waiting"):
            return
        if closing.exception() and not self.note:
            messages.show_error(self._window, "The trial is saved, but not backed up", _outcome(closing))

    @property
    def _silence(self) -> str:
        return str(Unreachable(self.file.path, "it is not answering"))

    def _standing(self) -> object:
        return self.file.book, self.file.read_only, [rival.head for rival in self.file.rivals], self.trouble

    def _catch_up(self) -> str:
        for name, text in dict(self._unsaved_drafts).items():
            self.file.save_draft(name, text)
            # The window's thread may have put a newer text here meanwhile.
            if (latest := self._unsaved_drafts.pop(name)) != text:
                self._unsaved_drafts.setdefault(name, latest)
        return self.file.back_up()

    def _keep_watch(self) -> None:
        if self._is_writing:
            return
        if self._looking is None or self._looking.done():
            self._look()
        elif time.monotonic() > self._asked_at + PATIENCE_SECONDS:
            self._report(self.trouble or f"{self._silence} {_COMES_BACK}")

    def _look(self) -> "Future[bool]":
        self._looking, self._asked_at = self._lane.submit(self.file.refresh, self._looked), time.monotonic()
        return self._looking

    def _looked(self, done: "Future[bool]") -> None:
        if done is not self._looking or self._is_closed:
            return
        self._looking, trouble = None, ""
        try:
            done.result()
        except Unreachable as error:
            trouble = f"{error} {_COMES_BACK}"
        except InputError as error:
            trouble = f"The file can no longer be read: {error}. Open it again to be offered its backup."
        except Exception:
            self._report("The file could not be checked: an unexpected error occurred.")
            self._watch.stop()
            raise
        self._report(trouble)

    def _report(self, trouble: str) -> None:
        self.trouble = trouble
        if self._shown != (standing := self._standing()):
            self._shown = standing
            self.changed.emit()
            if not trouble:
                self.back_up()


def _outcome(done: "Future[str]") -> str:
    try:
        return done.result()
    except InputError as error:
        return str(error)
