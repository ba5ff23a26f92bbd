"""Opening a trial file, to read it or to keep it."""

import os
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from types import TracebackType

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.record import backups, store
from pkboin.record.audit import Entry
from pkboin.record.book import Book
from pkboin.record.lock import Lock, LockRefused
from pkboin.record.state import State


def is_trial_file(path: Path) -> bool:
    return path.suffix.lower() == store.SUFFIX


def read_state(path: Path) -> State:
    """Verify and read a trial file, without locking it."""
    with closing(store.connect(path)) as connection:
        return _book(connection, path).state


class TrialFile:
    """A verified trial file, open for writing unless `read_only` says why not. Each edit of `book` is on disk."""

    def __init__(self, path: Path, user: str) -> None:
        self.path, self.read_only = Path(os.path.realpath(path)), ""
        self._lock: Lock | None = None
        self._backed_up = 0
        self._connection = store.connect(self.path)
        self._identity = _identity(self.path)
        try:
            self._claim(user)
            self.book = _book(self._connection, self.path, self)
        except BaseException:
            self.close()
            raise

    def save(self, entries: Sequence[Entry]) -> None:
        if self.read_only:
            raise WriteError(f"{self.path.name} is open for reading only. {self.read_only}")
        store.append(self._connection, self.path, entries)

    def save_draft(self, name: str, text: str) -> None:
        if not self.read_only:
            store.save_draft(self._connection, self.path, name, text)

    def refresh(self) -> bool:
        """Take up what another window has written, as a new `book`. Says whether there was anything.

        A window should call this often, or it shows a decision that is out of date.
        Raises `InputError` if the file can no longer be read, and then what `book` holds cannot be relied on.
        """
        if self._identity != _identity(self.path):
            raise InputError(f"{self.path} has been moved, removed or replaced. Close it, and open it again.")
        if store.last_entry(self._connection) == len(self.book.state.entries):
            return False
        self.book = _book(self._connection, self.path, self)
        return True

    def back_up(self) -> None:
        """Bring today's backup up to date. Raises `WriteError`."""
        if not self.read_only and self._backed_up != len(self.book.state.entries):
            backups.back_up(self._connection, self.path)
            self._backed_up = len(self.book.state.entries)

    def close(self) -> None:
        self._connection.close()
        if self._lock:
            self._lock.release()
            self._lock = None

    def __enter__(self) -> "TrialFile":
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()

    def _claim(self, user: str) -> None:
        if not os.access(self.path, os.W_OK):
            self.read_only = "The file is write-protected."
        elif not os.access(self.path.parent, os.W_OK):
            self.read_only = "Its folder cannot be written to."
        else:
            try:
                self._lock = Lock(self.path, user)
            except LockRefused as refusal:
                self.read_only = str(refusal)


def _identity(path: Path) -> int | None:
    """A connection goes on reading the old file when another is moved into its place."""
    try:
        return path.stat().st_ino
    except OSError:
        return None


def _book(connection: sqlite3.Connection, path: Path, file: TrialFile | None = None) -> Book:
    entries = store.read_verified(connection, path)
    try:
        return Book(entries, file, store.read_drafts(connection))
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError, StopIteration) as error:
        raise store.DamagedFile(f"{path} holds data that this version cannot read: {error}") from error
