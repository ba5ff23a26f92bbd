"""Reaching the SQLite database of a trial file, and telling a fault of the drive from a fault of the file.

No connection outlives its piece of work. So a network that drops is reached afresh, and a file that has been put in
the trial's place is the one that is read.
"""

import re
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError

Outcome = TypeVar("Outcome")

FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"PKBN")
_MAGIC = b"SQLite format 3\0"
_BUSY_SECONDS = 5
_HELD = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL)
_OUT_OF_REACH = (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)


class DamagedFile(InputError):
    """A trial file that cannot be read, or that is not what its audit trail says."""


class Unreachable(InputError):
    """The drive or the network failed, or another program holds the file. Nothing is known to be wrong with it."""

    def __init__(self, path: Path, cause: object) -> None:
        self.denied = isinstance(cause, PermissionError)
        self.missing = isinstance(cause, FileNotFoundError)
        super().__init__(f"Cannot reach the file {path}: {getattr(cause, 'strerror', None) or cause}.")


def using(path: Path, work: Callable[[sqlite3.Connection], Outcome], writing: bool = False) -> Outcome:
    """Do some work, which may be done twice, on a file that is ours and not from a newer version.

    SQLite reports some failures to read as corruption. So a file is called damaged only when all its bytes can be
    read, and it then fails a second time.
    """
    with suppress(DamagedFile):
        return _once(path, work, writing)
    with reaching(path):
        path.read_bytes()
    return _once(path, work, writing)


@contextmanager
def reaching(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unreachable(path, error) from error


def connect(path: Path) -> sqlite3.Connection:
    """A missing file is not created. A write-protected one is opened for reading."""
    # SQLite wants a Windows share's server in the path, and not as the address's host.
    address = re.sub("^file://(?!/)", "file:////", path.absolute().as_uri())
    return sqlite3.connect(f"{address}?mode=rw", _BUSY_SECONDS, isolation_level=None, uri=True)


@contextmanager
def transaction(connection: sqlite3.Connection, writing: bool) -> Iterator[None]:
    if writing:
        connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
    try:
        yield
        connection.execute("COMMIT")
    finally:
        # If this fails too, the journal stays, and whoever reads the file next undoes the write.
        with suppress(sqlite3.Error):
            connection.rollback()


def check_structure(connection: sqlite3.Connection, path: Path) -> None:
    if (report := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) == "ok":
        return
    # A page that could not be read is reported as text, with its error's number.
    if (code := re.search(r"error code=(\d+)", report)) and int(code[1]) & 0xFF in _OUT_OF_REACH:
        raise Unreachable(path, "disk I/O error")
    raise DamagedFile(f"{path} is damaged: {report.splitlines()[-1]}")


def _once(path: Path, work: Callable[[sqlite3.Connection], Outcome], writing: bool) -> Outcome:
    _check_header(path)
    try:
        with closing(connect(path)) as connection, transaction(connection, writing):
            return work(connection)
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise _explained(error, path, writing) from error


def _explained(error: Exception, path: Path, writing: bool) -> InputError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in _HELD:
        return Unreachable(path, "another program is holding it")
    if code in _OUT_OF_REACH:
        return Unreachable(path, error)
    if code not in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_PERM):
        return DamagedFile(f"{path} is damaged: {error}")
    if writing:
        return WriteError(f"The change was not saved to {path}: {error}. The file is as it was before.")
    hint = "Copy it, with any “-journal” file beside it, to a folder that you can write to."
    return InputError(f"{path} cannot be read here: {error}. {hint}")


def _check_header(path: Path) -> None:
    with reaching(path), path.open("rb") as file:
        header = file.read(100)
    if not header.startswith(_MAGIC):
        raise DamagedFile(f"{path} is {'empty' if not header else 'not a PKBOIN trial file, or is damaged'}")
    if len(header) < 100:
        raise DamagedFile(f"{path} is damaged: it is cut short")
    if int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise InputError(f"{path} is another program's database, not a PKBOIN trial file")
    if (version := int.from_bytes(header[60:64])) > FORMAT_VERSION:
        raise InputError(
            f"{path} was saved by a newer version of PKBOIN (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Install the newer version to open it."
        )
    if version < 1:
        raise DamagedFile(f"{path} is damaged: it has no format version")
