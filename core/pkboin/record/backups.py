"""Dated copies of a trial file, in a folder beside it. None is replaced or removed unless another extends it."""

import datetime
import os
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError, keep_as_private, make_folder_like, move
from pkboin.record import database, store
from pkboin.record.database import Unreachable
from pkboin.record.store import Contents, Head

MOST_KEPT = 7
BEFORE_UPGRADE = "format 1"
_DATED = re.compile(r"\d{4}-\d\d-\d\d( \d+)?")
_PARTIAL = ".partial"
Stamp = tuple[int, int, int]


def folder_of(trial: Path) -> Path:
    return trial.with_name(f"{trial.stem} backups")


def backups_of(trial: Path) -> list[Path]:
    """Last name first. A copy that a synchronised folder has renamed is one too."""
    folder = folder_of(trial)
    with database.reaching(folder), suppress(FileNotFoundError, NotADirectoryError, PermissionError):
        return sorted((path for path in folder.iterdir() if path.suffix == store.SUFFIX), reverse=True)
    return []


def stamp_of(path: Path) -> Stamp:
    """Changes when a file is written or replaced."""
    with database.reaching(path):
        status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


class Backups:
    """One trial's backups. It remembers what it has read, so that watching the folder is cheap."""

    def __init__(self, trial: Path) -> None:
        self._trial, self.folder = trial, folder_of(trial)
        self._heads: dict[Path, tuple[Stamp, Head | None]] = {}
        self._written: tuple[Path, Stamp, Contents] | None = None

    def heads(self) -> dict[Path, Head]:
        """Where each readable backup ends, the longest first. Names carry dates from clocks that may be wrong."""
        known, found = self._heads, {}
        for path in backups_of(self._trial):
            try:
                stamp = stamp_of(path)
                found[path] = known[path] if path in known and known[path][0] == stamp else (stamp, _head(path))
            except Unreachable as error:
                if not (error.missing or error.denied):
                    raise
        self._heads = found
        return dict(sorted(((p, head) for p, (_, head) in found.items() if head), key=lambda item: -item[1].number))

    def keep(self, contents: Contents) -> str:
        """Make sure that a backup holds `contents`. Raises `WriteError`, or says what could not be tidied away."""
        if self._brought_up_to_date(contents):
            return ""
        try:
            extended = [path for path, head in self.heads().items() if head.is_in(contents.entries)]
            if not (extended and _holds(kept := extended[0], contents)):
                today = str(datetime.date.today())
                replaceable = (p for p in extended if _DATED.fullmatch(p.stem) and p.stem.startswith(today))
                kept = next(replaceable, None) or unused_path(self.folder / f"{today}{store.SUFFIX}")
                self._write(kept, lambda partial: store.create(partial, contents.entries, contents.drafts, self._trial))
            self._written = kept, stamp_of(kept), contents
        except (OSError, InputError) as error:
            raise WriteError(f"No backup could be made in {self.folder}: {_cause(error)}.") from error
        return self._tidy([path for path in extended if path != kept and _DATED.fullmatch(path.stem)])

    def keep_format_1(self) -> None:
        """A copy that the earlier version can still open. It is never removed."""
        try:
            head = store.read_head(self._trial)
            kept = (path for path, own in self.heads().items() if own == head and path.stem.startswith(BEFORE_UPGRADE))
            if not any(map(verified, kept)):
                path = unused_path(self.folder / f"{BEFORE_UPGRADE}{store.SUFFIX}")
                self._write(path, lambda partial: store.copy_as_it_is(self._trial, partial))
        except (OSError, InputError) as error:
            stamp_of(self._trial)  # if the trial itself is out of reach, say that
            why = f"The file must be backed up before it is upgraded, and no backup could be made in {self.folder}"
            raise WriteError(f"{why}: {_cause(error)}.") from error

    def _brought_up_to_date(self, contents: Contents) -> bool:
        """Today's backup takes each new edit as the trial does, and is not written whole again."""
        if self._written is None:
            return False
        path, stamp, before = self._written
        with suppress(InputError):
            if stamp_of(path) != stamp or not store.head_of(before.entries).is_in(contents.entries):
                return False
            if (len(before.entries), before.drafts) != (len(contents.entries), contents.drafts):
                if not (_DATED.fullmatch(path.stem) and path.stem.startswith(str(datetime.date.today()))):
                    return False
                drafts = {name: text for name, text in contents.drafts.items() if text != before.drafts.get(name)}
                store.append(path, contents.entries[len(before.entries) :], drafts)
                self._written = path, stamp_of(path), contents
            return True
        return False

    def _write(self, path: Path, write: Callable[[Path], None]) -> None:
        make_folder_like(self.folder, self._trial)
        partial = self.folder / f"{secrets.token_hex(6)}{_PARTIAL}"
        try:
            write(partial)
            store.read(partial)
            # A journal that a crash left would be applied to the new file.
            path.with_name(f"{path.name}-journal").unlink(missing_ok=True)
            move(partial, path)
        finally:
            with suppress(OSError):
                partial.unlink()

    def _tidy(self, extended: list[Path]) -> str:
        with suppress(OSError, InputError):
            for path in self.folder.iterdir():
                if path.suffix in (_PARTIAL, f"{_PARTIAL}-journal"):
                    path.unlink()
                else:
                    keep_as_private(path, self._trial)
        for old in extended[MOST_KEPT - 1 :]:
            try:
                old.unlink(missing_ok=True)
            except OSError as error:
                return f"The backup was made, but an old one, {old}, could not be removed: {error.strerror or error}."
        return ""


def verified(backup: Path) -> Contents | None:
    """None if it is damaged, or is not a trial file that this version reads."""
    try:
        return store.read(backup)
    except Unreachable as error:
        if not (error.missing or error.denied):
            raise
    except InputError:
        pass
    return None


def good_backups(trial: Path) -> Iterator[tuple[Path, Contents]]:
    """The longest first."""
    return ((path, contents) for path in Backups(trial).heads() if (contents := verified(path)))


def latest_good(trial: Path) -> Path | None:
    with suppress(Unreachable):
        return next((path for path, _ in good_backups(trial)), None)
    return None


def restore(trial: Path, backup: Path) -> Path:
    """Copy a backup to a new file beside the trial, which is left as it is."""
    contents = store.read(backup)
    restored = unused_path(trial.with_name(f"{trial.stem} restored from {backup.stem}{store.SUFFIX}"))
    store.create(restored, contents.entries, contents.drafts, like=backup)
    return restored


def unused_path(wanted: Path) -> Path:
    path, number = wanted, 1
    while os.path.lexists(path):
        number += 1
        path = wanted.with_stem(f"{wanted.stem} {number}")
    return path


def _cause(error: Exception) -> str:
    """Without the name of the partial file, which means nothing to anyone."""
    cause = error.__cause__ or error
    return str(getattr(cause, "strerror", None) or cause).rstrip(".")


def _head(backup: Path) -> Head | None:
    try:
        return store.read_head(backup)
    except Unreachable:
        raise
    except InputError:
        return None


def _holds(backup: Path, contents: Contents) -> bool:
    if store.read_head(backup) != store.head_of(contents.entries):
        return False
    found = verified(backup)
    return found is not None and found.drafts == contents.drafts
