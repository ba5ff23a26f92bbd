"""The `.pkboin` file: SQLite with a rollback journal, so that at rest it is one file."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.record.audit import COLUMNS, Cells, Entry, is_detail, row_text
from pkboin.record.verify import faults

SUFFIX = ".pkboin"
FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"PKBN")
_MAGIC = b"SQLite format 3\0"


class DamagedFile(InputError):
    """A trial file that cannot be read, or that is not what its audit trail says."""


def connect(path: Path) -> sqlite3.Connection:
    """Connect to a file that is ours and not from a newer version. Anything else is refused untouched."""
    try:
        with path.open("rb") as file:
            header = file.read(100)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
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
    try:
        # SQLite opens a write-protected file for reading, and rolls back a write that a crash cut short.
        return sqlite3.connect(path, isolation_level=None)
    except sqlite3.Error as error:
        raise InputError(f"{path} could not be opened: {error}") from error


def read_verified(connection: sqlite3.Connection, path: Path) -> list[Entry]:
    """The audit trail, once it is known to be whole and to give the stored data."""
    try:
        with _transaction(connection, "BEGIN"):
            if (structure := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(structure.splitlines()[-1])
            _check_layout(connection)
            details = "details" if version_of(connection) > 1 else "''"
            entries = list(map(Entry._make, connection.execute(f"SELECT {_AUDIT} FROM audit ORDER BY number")))
            stored = {
                table: {
                    str(key): dict(zip(columns, cells, strict=True)) | _details(table, more)
                    for key, more, *cells in connection.execute(
                        f"SELECT key, {details}, {', '.join(columns)} FROM {table}"
                    )
                }
                for table, columns in COLUMNS.items()
            }
            head = connection.execute("SELECT number, hash FROM head").fetchall()
    except (sqlite3.Error, UnicodeDecodeError) as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(("SQLITE_BUSY", "SQLITE_READONLY", "SQLITE_CANTOPEN")):
            hint = "Try again, or copy it, with any “-journal” file beside it, to a folder that you can write to."
            raise InputError(f"{path} cannot be read now: {error}. {hint}") from error
        raise DamagedFile(f"{path} is damaged: {error}") from error
    if found := faults(entries, stored, head):
        raise DamagedFile(*(f"{path}: {fault}" for fault in found))
    return entries


def version_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def read_drafts(connection: sqlite3.Connection) -> dict[str, str]:
    return dict(connection.execute("SELECT key, value FROM drafts")) if version_of(connection) > 1 else {}


def save_draft(connection: sqlite3.Connection, path: Path, name: str, text: str) -> None:
    try:
        with _transaction(connection):
            _upgrade(connection)
            connection.execute("INSERT OR REPLACE INTO drafts VALUES (?, ?)", (name, text))
    except sqlite3.Error as error:
        raise WriteError(f"The change was not saved to {path}: {error}. The file is as it was before.") from error


def _upgrade(connection: sqlite3.Connection) -> None:
    """Format 1 to 2. No audit entry is touched, so every hash that was filed still holds."""
    if version_of(connection) < FORMAT_VERSION:
        for table in COLUMNS:
            connection.execute(f"ALTER TABLE {table} ADD COLUMN details TEXT DEFAULT ''")
        connection.execute("CREATE TABLE drafts (key TEXT PRIMARY KEY, value TEXT)")
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _details(table: str, text: str) -> Cells:
    try:
        details = dict(json.loads(text)) if text != "" else {}
    except (TypeError, ValueError, RecursionError):
        return {"details": text}
    return details if all(is_detail(table, str(name)) for name in details) else {"details": text}


def _details_text(table: str, cells: Cells) -> str:
    details = {name: text for name, text in sorted(cells.items()) if text and is_detail(table, name)}
    return row_text(details) if details else ""


def last_entry(connection: sqlite3.Connection) -> int | None:
    """The number of the file's latest audit entry, or None if it cannot be read just now."""
    try:
        (number,) = connection.execute("SELECT max(number) FROM head").fetchone()
    except sqlite3.Error:
        return None
    return number if isinstance(number, int) else None


def create(path: Path, entries: Sequence[Entry]) -> None:
    """Write a new trial file. An existing file is never overwritten."""
    try:
        path.touch(exist_ok=False)
    except FileExistsError as error:
        raise InputError(f"{path} already exists, and a trial file is never overwritten") from error
    except OSError as error:
        raise WriteError(f"{path} could not be created: {error.strerror or error}") from error
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as connection, _transaction(connection):
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            texts = ", ".join(f"{column} TEXT" for column in Entry._fields[1:])
            connection.execute(f"CREATE TABLE audit (number INTEGER PRIMARY KEY, {texts})")
            connection.execute("CREATE TABLE head (number INTEGER, hash TEXT)")
            connection.execute("INSERT INTO head VALUES (0, '')")
            for table, columns in COLUMNS.items():
                texts = ", ".join(f"{column} TEXT" for column in columns)
                connection.execute(f"CREATE TABLE {table} (key TEXT PRIMARY KEY, {texts})")
            _upgrade(connection)
            _insert(connection, entries)
    except sqlite3.Error as error:
        path.unlink(missing_ok=True)
        raise WriteError(f"{path} could not be created: {error}") from error


def append(connection: sqlite3.Connection, path: Path, entries: Sequence[Entry]) -> None:
    """One transaction: the entries and their effect are both on disk, or neither is."""
    try:
        connection.execute("PRAGMA synchronous = EXTRA")
        with _transaction(connection):
            if last_entry(connection) != entries[0].number - 1:
                raise sqlite3.DatabaseError("another program has changed the file, so close it and open it again")
            _upgrade(connection)
            _insert(connection, entries)
    except sqlite3.Error as error:
        raise WriteError(f"The change was not saved to {path}: {error}. The file is as it was before.") from error


_AUDIT = ", ".join(Entry._fields)


def _check_layout(connection: sqlite3.Connection) -> None:
    """A trigger or a view could change what is written or read, so the file may hold nothing but its tables."""
    found = set(connection.execute("SELECT type, name FROM sqlite_master WHERE substr(name, 1, 7) != 'sqlite_'"))
    expected = {("table", name) for name in ("audit", "head", *COLUMNS, *["drafts"] * (version_of(connection) > 1))}
    odd = [f"the {kind} “{name}” is missing" for kind, name in sorted(expected - found)]
    odd += [f"the {kind} “{name}” is not PKBOIN's" for kind, name in sorted(found - expected, key=str)]
    if odd:
        raise sqlite3.DatabaseError(", and ".join(odd))


def _insert(connection: sqlite3.Connection, entries: Sequence[Entry]) -> None:
    connection.executemany(f"INSERT INTO audit ({_AUDIT}) VALUES ({', '.join('?' * len(Entry._fields))})", entries)
    connection.execute("UPDATE head SET number = ?, hash = ?", (entries[-1].number, entries[-1].hash))
    for entry in entries:
        # Names in these statements come from COLUMNS; users' text goes only through parameters.
        table, columns = entry.table_name, COLUMNS[entry.table_name]
        if is_detail(table, entry.field):
            (text,) = connection.execute(f"SELECT details FROM {table} WHERE key = ?", (entry.row_key,)).fetchone()
            text = _details_text(table, _details(table, text) | {entry.field: entry.new})
            connection.execute(f"UPDATE {table} SET details = ? WHERE key = ?", (text, entry.row_key))
        elif entry.field:
            column = columns[columns.index(entry.field)]
            connection.execute(f"UPDATE {table} SET {column} = ? WHERE key = ?", (entry.new, entry.row_key))
        elif entry.new:
            cells = json.loads(entry.new)
            values = [entry.row_key, *(cells[column] for column in columns), _details_text(table, cells)]
            connection.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(values))})", values)
        else:
            connection.execute(f"DELETE FROM {table} WHERE key = ?", (entry.row_key,))


@contextmanager
def _transaction(connection: sqlite3.Connection, begin: str = "BEGIN IMMEDIATE") -> Iterator[None]:
    connection.execute(begin)
    try:
        yield
        connection.execute("COMMIT")
    finally:
        if connection.in_transaction:
            connection.execute("ROLLBACK")
