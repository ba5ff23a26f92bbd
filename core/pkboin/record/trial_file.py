"""Opening a trial file, to read it or to keep it."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError, is_write_protected
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record import copies, database, store
from pkboin.record.audit import Entry, entries_for
from pkboin.record.backups import Backups, good_backups, stamp_of, verified
from pkboin.record.book import Book, Keeper
from pkboin.record.copies import CopiesDiffer, Copy
from pkboin.record.database import DamagedFile, Unreachable
from pkboin.record.lock import Lock, LockRefused
from pkboin.record.state import State
from pkboin.record.store import Contents, Head


def is_trial_file(path: Path) -> bool:
    return path.suffix.lower() == store.SUFFIX


def read_state(path: Path) -> State:
    """Verify and read a trial file, without locking it. Raises `CopiesDiffer` if a backup holds more."""
    return TrialFile(path, None).book.state


def create_trial(path: Path, book: Book, user: str) -> str:
    """Write a new trial file. Says so if it sets aside the backups of an earlier trial of the same name."""
    entries = book.state.entries
    if earlier := [Copy(*found) for found in good_backups(path)]:
        entries += tuple(entries_for(copies.choice_edit(Contents(entries), earlier, None), entries[-1], user, ""))
    store.create(path, entries, book.state.drafts)
    return f"The backups of an earlier trial named {path.stem} are kept, and are no part of this one." * bool(earlier)


class TrialFile:
    """A verified trial file, open for writing unless `read_only` says why not. Each edit of `book` is on disk.

    With no `user` it is only read. While there are `rivals`, copies that hold entries which the file lacks, nothing
    can be changed and no dose may be shown. Unless the caller is there `to_choose`, such a file is refused.
    """

    def __init__(self, path: Path, user: str | None, to_choose: bool = False) -> None:
        self.path, self.read_only = Path(os.path.realpath(path)), "It was opened only to be read."
        self.rivals: Sequence[Copy] = ()
        self._user, self._backups = user, Backups(self.path)
        self._keeper: Keeper = self
        self._lock: Lock | None = None
        self._was_cut_off = False
        self._verified: dict[tuple[Path, Head], Contents | None] = {}
        # The backups come first: one that is written after the file is read would look like a rival.
        heads, self._stamp = self._backup_heads(), stamp_of(path)
        self.book = self._book(store.read(path))
        self._find_rivals(heads)
        if self.rivals and not to_choose:
            raise CopiesDiffer(path, self.book.state.entries, self.rivals)
        self._claim()
        self._is_writer = not self.read_only

    @property
    def doubt(self) -> str:
        """Why the file may not be the trial, if it may not."""
        return copies.doubt(self.book.state.entries, rivals) if (rivals := self.rivals) else ""

    def write_through(self, keeper: Keeper) -> None:
        """Have `book` hand its changes to one who will call `save`, on another thread."""
        self._keeper = self.book.keeper = keeper

    def save(self, entries: Sequence[Entry], checkpoint: Checkpoint = no_checkpoint) -> None:
        if self.rivals:
            raise WriteError(f"{self.doubt} Choose which to keep before you change anything.")
        with self._writing():
            store.append(self.path, entries, checkpoint=checkpoint)

    def save_draft(self, name: str, text: str) -> None:
        if not (self.read_only or self.rivals):
            with self._writing():
                store.append(self.path, (), {name: text})

    def refresh(self) -> bool:
        """Take up what others have done to the file or its backups. Says whether `book` or `rivals` has changed.

        A window should call this often, or it shows a decision that is out of date.
        Raises `InputError` if the file cannot be read now, and then what `book` holds cannot be relied on.
        """
        before = self.book, self.read_only, [rival.head for rival in self.rivals]
        with self._reaching():
            heads, stamp, held = self._backup_heads(), stamp_of(self.path), self._contents
            if stamp != self._stamp or store.read_head(self.path) != store.head_of(held.entries):
                found = store.read(self.path)
                if store.head_of(found.entries) != store.head_of(held.entries):
                    book = self._book(found)
                    if not copies.is_settled(store.head_of(held.entries), book.state):
                        self.rivals = [*self.rivals, Copy(None, held)]
                        with suppress(WriteError):
                            self._back_up(held)
                    self.book = book
                    heads |= self._backup_heads() if self.rivals else {}
                self._stamp = stamp
            self._find_rivals(heads)
        return before != (self.book, self.read_only, [rival.head for rival in self.rivals])

    def choose(self, chosen: Copy | None, user: str, reason: str) -> None:
        """Go on with one of the `rivals`, or with None the file. The others stay among the backups."""
        if not reason.strip():
            raise InputError("Choosing between copies of a trial needs a reason.")
        file = self._contents
        kept = chosen.contents if chosen else file
        recorded = entries_for(copies.choice_edit(file, self.rivals, chosen), kept.entries[-1], user, reason.strip())
        contents = Contents((*kept.entries, *recorded), {**file.drafts, **kept.drafts})
        book = self._book(contents)
        with self._writing():
            lost = [rival.contents for rival in self.rivals if rival.path is None] + [file]
            for other in (other for other in lost if not store.head_of(other.entries).is_in(kept.entries)):
                if chosen is not None or other is not file:
                    self._backups.keep(other)
            store.rewrite(self.path, store.head_of(file.entries), contents)
        self.book, self.rivals = book, ()

    def back_up(self) -> str:
        """Bring today's backup up to date. Raises `WriteError`, or says if an old backup could not be removed."""
        return "" if self.rivals else self._back_up(self._contents)

    def close(self) -> None:
        self._is_writer = False
        if self._lock:
            self._lock.release()
            self._lock = None

    def __enter__(self) -> "TrialFile":
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()

    @property
    def _contents(self) -> Contents:
        state = self.book.state
        return Contents(state.entries, state.drafts)

    def _backup_heads(self) -> dict[Path, Head]:
        try:
            return self._backups.heads()
        except Unreachable as error:
            store.read_head(self.path)  # if the trial itself is out of reach, say that
            why = "That backup may hold entries which the trial lacks. If it stays unreadable, move it elsewhere"
            raise Unreachable(self.path, f"its backups cannot be checked. {error} {why}") from error

    def _back_up(self, contents: Contents) -> str:
        return "" if self.read_only else self._backups.keep(contents)

    def _book(self, contents: Contents) -> Book:
        try:
            return Book(contents.entries, self._keeper, contents.drafts)
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError, StopIteration) as error:
            raise DamagedFile(f"{self.path} holds data that this version cannot read: {error}") from error

    def _find_rivals(self, heads: Mapping[Path, Head]) -> None:
        state, known = self.book.state, self._verified
        unsettled = [backup for backup in heads.items() if not copies.is_settled(backup[1], state)]
        self._verified = {backup: known[backup] if backup in known else verified(backup[0]) for backup in unsettled}
        found = [Copy(path, contents) for (path, _), contents in self._verified.items() if contents]
        unsaved = (rival for rival in self.rivals if rival.path is None and all(rival.head != c.head for c in found))
        self.rivals = [*found, *(rival for rival in unsaved if not copies.is_settled(rival.head, state))]

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        """A lock does not outlast its connection to the drive, so it is taken again when the drive is back."""
        try:
            if self._is_writer and (self._was_cut_off or not self._lock):
                stamp_of(self.path)
                self._claim()
            yield
            self._was_cut_off = False
        except Unreachable:
            self._was_cut_off = True
            raise

    @contextmanager
    def _writing(self) -> Iterator[None]:
        with self._reaching():
            if self.read_only:
                raise WriteError(f"{self.path.name} is open for reading only. {self.read_only}")
            if store.needs_upgrade(self.path):
                self._backups.keep_format_1()
            untouched = stamp_of(self.path) == self._stamp
            yield
        with suppress(Unreachable):
            self._stamp = stamp_of(self.path) if untouched else self._stamp

    def _claim(self) -> None:
        if self._user is None:
            return
        if self._lock:
            self._lock.abandon()
            self._lock = None
        with database.reaching(self.path):
            if is_write_protected(self.path):
                self.read_only = "The file is write-protected."
            elif not os.access(self.path.parent, os.W_OK):
                self.path.parent.stat()
                self.read_only = "Its folder cannot be written to."
            else:
                try:
                    self._lock, self.read_only = Lock(self.path, self._user), ""
                except LockRefused as refusal:
                    self.read_only = str(refusal)
