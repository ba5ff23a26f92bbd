"""One writer at a time.

The lock is a write transaction held open on a small database beside the trial. Others can still read who has
it, and the operating system releases it when its holder dies, so a crash leaves nothing to clear.
"""

import datetime
import platform
import sqlite3
from contextlib import suppress
from pathlib import Path

from pkboin.record.audit import storable


class LockRefused(Exception):
    """The message says why the trial can only be read."""


class Lock:
    def __init__(self, trial: Path, user: str) -> None:
        self._path = trial.with_name(f"{trial.name}.lock")
        holder = storable(f"{user} on {platform.node()}, since {datetime.datetime.now():%Y-%m-%d %H:%M}")
        try:
            try:
                self._take(holder)
            except sqlite3.OperationalError:
                raise
            except sqlite3.DatabaseError:
                # A power cut can leave the lock file unreadable. Nobody holds a lock like that.
                self._path.unlink()
                self._take(holder)
        except (sqlite3.Error, OSError) as error:
            raise LockRefused(f"Its lock file, {self._path.name}, cannot be written: {error}.") from error

    def release(self) -> None:
        self._connection.close()
        with suppress(OSError):
            self._path.unlink()

    def _take(self, holder: str) -> None:
        self._connection = connection = sqlite3.connect(self._path, timeout=0.1, isolation_level=None)
        try:
            connection.execute("PRAGMA journal_mode = MEMORY")
            connection.execute("BEGIN IMMEDIATE")
            connection.execute("CREATE TABLE IF NOT EXISTS holder (name TEXT)")
            connection.execute("DELETE FROM holder")
            connection.execute("INSERT INTO holder VALUES (?)", (holder,))
            connection.execute("COMMIT")
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            name = "someone else"
            with suppress(sqlite3.Error, TypeError):
                name = connection.execute("SELECT name FROM holder").fetchone()[0]
            connection.close()
            if error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise LockRefused(f"It is open in another window: {name}.") from error
            raise
