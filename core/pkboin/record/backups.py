"""Dated copies of a trial file, in a folder beside it."""

import datetime
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.record import store

DAYS_KEPT = 7


def folder_of(trial: Path) -> Path:
    return trial.with_name(f"{trial.stem} backups")


def backups_of(trial: Path) -> list[Path]:
    """Newest first."""
    return sorted(folder_of(trial).glob(f"????-??-??{store.SUFFIX}"), reverse=True)


def back_up(connection: sqlite3.Connection, trial: Path) -> None:
    """Write or replace today's backup, and drop the oldest beyond `DAYS_KEPT`."""
    path = folder_of(trial) / f"{datetime.date.today()}{store.SUFFIX}"
    partial = path.with_suffix(".partial")
    try:
        path.parent.mkdir(exist_ok=True)
        partial.unlink(missing_ok=True)
        with closing(sqlite3.connect(partial)) as copy:
            connection.backup(copy)
            # A file that went bad while it was open must not replace a good backup.
            store.read_verified(copy, trial)
        partial.replace(path)
        for old in backups_of(trial)[DAYS_KEPT:]:
            old.unlink()
    except (OSError, sqlite3.Error, InputError) as error:
        with suppress(OSError):
            partial.unlink()
        raise WriteError(f"No backup could be made in {path.parent}: {error}") from error


def latest_good(trial: Path) -> Path | None:
    for backup in backups_of(trial):
        with suppress(InputError), closing(store.connect(backup)) as connection:
            store.read_verified(connection, backup)
            return backup
    return None


def restore(trial: Path, backup: Path) -> Path:
    """Copy a backup to a new file beside the trial, which is left as it is."""
    with closing(store.connect(backup)) as connection:
        entries = store.read_verified(connection, backup)
    restored = unused_path(trial.with_name(f"{trial.stem} restored from {backup.stem}{store.SUFFIX}"))
    store.create(restored, entries)
    return restored


def unused_path(wanted: Path) -> Path:
    path, number = wanted, 1
    while path.exists():
        number += 1
        path = wanted.with_stem(f"{wanted.stem} {number}")
    return path
