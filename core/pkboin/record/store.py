"""The `.pkboin` file: SQLite with a rollback journal, so that at rest it is one file."""

import json
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError, create_like
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record import database
from pkboin.record.audit import COLUMNS, Cells, Entry, digest, is_detail, row_text
from pkboin.record.database import APPLICATION_ID, FORMAT_VERSION, DamagedFile
from pkboin.record.verify import faults

SUFFIX = ".pkboin"
_AUDIT = ", ".join(Entry._fields)


@dataclass(frozen=True)
class Contents:
    """All that a file holds: its tables follow from its entries."""

    entries: Sequence[Entry]
    drafts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Head:
    """The latest entry, whose hash stands for every entry before it."""

    number: int
    hash: str

    def is_in(self, entries: Sequence[Entry]) -> bool:
        """Whether `entries` are this trail, or extend it."""
        return 0 < self.number <= len(entries) and entries[self.number - 1].hash == self.hash


def head_of(entries: Sequence[Entry]) -> Head:
    return Head(entries[-1].number, entries[-1].hash)


def read(path: Path) -> Contents:
    """The contents, once the audit trail is known to be whole and to give the stored data."""
    return database.using(path, lambda connection: _verified(connection, path))


def read_head(path: Path) -> Head:
    """Quick, and not verified."""
    return database.using(path, _head)


def needs_upgrade(path: Path) -> bool:
    return database.using(path, _version) < FORMAT_VERSION


def create(
    path: Path, entries: Sequence[Entry], drafts: Mapping[str, str] | None = None, like: Path | None = None
) -> None:
    """Write a new trial file, as private as the file that it is `like`. An existing file is never overwritten."""
    try:
        create_like(path, like)
    except FileExistsError as error:
        raise InputError(f"{path} already exists, and a trial file is never overwritten") from error
    except OSError as error:
        raise WriteError(f"{path} could not be created: {error.strerror or error}") from error
    try:
        with closing(database.connect(path)) as connection, database.transaction(connection, writing=True):
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            texts = ", ".join(f"{column} TEXT" for column in Entry._fields[1:])
            connection.execute(f"CREATE TABLE audit (number INTEGER PRIMARY KEY, {texts})")
            connection.execute("CREATE TABLE head (number INTEGER, hash TEXT)")
            connection.execute("INSERT INTO head VALUES (0, '')")
            for table, columns in COLUMNS.items():
                texts = ", ".join(f"{column} TEXT" for column in columns)
                connection.execute(f"CREATE TABLE {table} (key TEXT PRIMARY KEY, {texts})")
            _write(connection, entries, drafts or {})
    except sqlite3.Error as error:
        with suppress(OSError):
            path.unlink()
        raise WriteError(f"{path} could not be created: {error}") from error


def append(
    path: Path,
    entries: Sequence[Entry],
    drafts: Mapping[str, str] | None = None,
    checkpoint: Checkpoint = no_checkpoint,
) -> None:
    """One transaction: the entries and their effect are both on disk, or neither is.

    It can be tried again after a failure that left unknown whether it was written. `checkpoint` is the last chance
    to call it off.
    """

    def work(connection: sqlite3.Connection) -> None:
        if entries and digest(_head(connection).hash, entries[0][:-1]) != entries[0].hash:
            last = connection.execute("SELECT hash FROM audit WHERE number = ?", (entries[-1].number,)).fetchone()
            if last != (entries[-1].hash,):
                raise _changed(path)
        else:
            _write(connection, entries, drafts or {})
            checkpoint()

    database.using(path, work, writing=True)


def rewrite(path: Path, expected: Head, contents: Contents) -> None:
    """Put another trail in place of the one that ends at `expected`, in one transaction."""

    def work(connection: sqlite3.Connection) -> None:
        if _head(connection) != expected:
            raise _changed(path)
        for table in ("audit", *COLUMNS):
            connection.execute(f"DELETE FROM {table}")
        _write(connection, contents.entries, contents.drafts)

    database.using(path, work, writing=True)


def copy_as_it_is(path: Path, target: Path) -> None:
    """In the format that it has."""
    create_like(target, path)

    def work(connection: sqlite3.Connection) -> None:
        with closing(database.connect(target)) as copy:
            connection.backup(copy)

    database.using(path, work)


def _changed(path: Path) -> WriteError:
    return WriteError(f"The change was not saved to {path}: another program has changed the file. Look at it again.")


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _head(connection: sqlite3.Connection) -> Head:
    number, hash_ = connection.execute("SELECT number, hash FROM head").fetchone() or (0, "")
    return Head(number if isinstance(number, int) else 0, str(hash_))


def _verified(connection: sqlite3.Connection, path: Path) -> Contents:
    database.check_structure(connection, path)
    is_format_1 = _version(connection) == 1
    _check_layout(connection, ("audit", "head", *COLUMNS, *([] if is_format_1 else ["drafts"])))
    entries = list(map(Entry._make, connection.execute(f"SELECT {_AUDIT} FROM audit ORDER BY number")))
    details = "''" if is_format_1 else "details"
    stored = {
        table: {
            str(key): dict(zip(columns, cells, strict=True)) | _details(table, more)
            for key, more, *cells in connection.execute(f"SELECT key, {details}, {', '.join(columns)} FROM {table}")
        }
        for table, columns in COLUMNS.items()
    }
    if found := faults(entries, stored, connection.execute("SELECT number, hash FROM head").fetchall()):
        raise DamagedFile(*(f"{path}: {fault}" for fault in found))
    drafts = () if is_format_1 else connection.execute("SELECT key, value FROM drafts")
    return Contents(entries, {str(name): str(text) for name, text in drafts})


def _check_layout(connection: sqlite3.Connection, tables: Sequence[str]) -> None:
    """A trigger or a view could change what is written or read, so the file may hold nothing but its tables."""
    found = set(connection.execute("SELECT type, name FROM sqlite_master WHERE substr(name, 1, 7) != 'sqlite_'"))
    expected = {("table", name) for name in tables}
    odd = [f"the {kind} “{name}” is missing" for kind, name in sorted(expected - found)]
    odd += [f"the {kind} “{name}” is not PKBOIN's" for kind, name in sorted(found - expected, key=str)]
    if odd:
        raise sqlite3.DatabaseError(", and ".join(odd))


def _upgrade(connection: sqlite3.Connection) -> None:
    """Format 1 to 2. No audit entry is touched, so every hash that was filed still holds."""
    for table in COLUMNS:
        connection.execute(f"ALTER TABLE {table} ADD COLUMN details TEXT DEFAULT ''")
    connection.execute("CREATE TABLE drafts (key TEXT PRIMARY KEY, value TEXT)")
    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _write(connection: sqlite3.Connection, entries: Sequence[Entry], drafts: Mapping[str, str]) -> None:
    if _version(connection) < FORMAT_VERSION:
        _upgrade(connection)
    connection.executemany("INSERT OR REPLACE INTO drafts VALUES (?, ?)", drafts.items())
    connection.executemany(f"INSERT INTO audit ({_AUDIT}) VALUES ({', '.join('?' * len(Entry._fields))})", entries)
    for entry in entries:
        _apply(connection, entry)
    if entries:
        connection.execute("UPDATE head SET number = ?, hash = ?", (entries[-1].number, entries[-1].hash))


def _apply(connection: sqlite3.Connection, entry: Entry) -> None:
    # Names in these statements come from COLUMNS; users' text goes only through parameters.
    table, columns, key = entry.table_name, COLUMNS[entry.table_name], entry.row_key
    if is_detail(table, entry.field):
        (text,) = connection.execute(f"SELECT details FROM {table} WHERE key = ?", (key,)).fetchone() or ("",)
        text = _details_text(table, _details(table, text) | {entry.field: entry.new})
        connection.execute(f"UPDATE {table} SET details = ? WHERE key = ?", (text, key))
    elif entry.field:
        connection.execute(
            f"UPDATE {table} SET {columns[columns.index(entry.field)]} = ? WHERE key = ?", (entry.new, key)
        )
    elif entry.new:
        cells = json.loads(entry.new)
        values = [key, *(cells[column] for column in columns), _details_text(table, cells)]
        connection.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(values))})", values)
    else:
        connection.execute(f"DELETE FROM {table} WHERE key = ?", (key,))


def _details(table: str, text: str) -> Cells:
    """Text that is not a row's details comes back as a cell, which no audit trail gives."""
    try:
        details = dict(json.loads(text)) if text != "" else {}
    except (TypeError, ValueError, RecursionError):
        return {"details": str(text)}
    return details if all(is_detail(table, str(name)) for name in details) else {"details": str(text)}


def _details_text(table: str, cells: Cells) -> str:
    details = {name: text for name, text in sorted(cells.items()) if text and is_detail(table, name)}
    return row_text(details) if details else ""
