"""The audit trail: hash-chained entries that, replayed in order, give the trial's data."""

import datetime
import getpass
import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pkboin import patients

COLUMNS = {
    "settings": ("value",),
    "patients": patients.FIELDS,
    "decisions": ("look", "design", "version", "decision"),
    "rulings": ("ruling",),
}
"""The cells that every row has. They are format 1's, and must never change."""
PLANNED = "planned"
_DETAILS = {"patients": (*patients.DETAIL_FIELDS, PLANNED), "decisions": ("outlook",)}
UNDO, REDO = "Undo: ", "Redo: "
Cells = dict[str, str]
Tables = dict[str, dict[str, Cells]]


@dataclass(frozen=True)
class Change:
    """A change to one cell or, with no `field`, a whole row added or removed as JSON."""

    table: str
    key: str
    field: str
    old: str
    new: str

    def reversed(self) -> "Change":
        return Change(self.table, self.key, self.field, self.new, self.old)


@dataclass(frozen=True)
class Edit:
    """Changes that are made together or not at all."""

    action: str
    changes: tuple[Change, ...]


class Entry(NamedTuple):
    """A row of the audit table. Its hash covers every other column and the hash before it."""

    number: int
    utc: str
    utc_offset: str
    user: str
    action: str
    table_name: str
    row_key: str
    field: str
    old: str
    new: str
    reason: str
    hash: str

    @property
    def local_time(self) -> datetime.datetime:
        """As the clock showed it where the entry was made."""
        zone = datetime.datetime.strptime(self.utc_offset, "%z").tzinfo
        return datetime.datetime.fromisoformat(self.utc).astimezone(zone)


class BrokenTrail(Exception):
    """An entry does not follow from those before it."""


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def storable(text: str) -> str:
    """SQLite cannot hold a lone surrogate, which a clipboard or a file name can."""
    return text.encode("utf-8", "replace").decode("utf-8")


def is_detail(table: str, name: str) -> bool:
    """A detail is a cell that a row holds only while it is filled."""
    return name in _DETAILS.get(table, ()) or (table == "patients" and name.startswith(patients.MEASURE_PREFIX))


def tidied(table: str, cells: Cells) -> Cells:
    """A row in its one spelling: its columns in order, then its filled details by name."""
    details = sorted(name for name, text in cells.items() if text and is_detail(table, name))
    return {name: cells[name] for name in (*COLUMNS[table], *details)}


def row_text(cells: Cells) -> str:
    return json.dumps(cells, ensure_ascii=False)


def added_row(table: str, key: object, cells: Cells) -> Change:
    return Change(table, str(key), "", "", storable(row_text(tidied(table, cells))))


def digest(previous: str, columns: Sequence[object]) -> str:
    return hashlib.sha256(json.dumps([previous, *columns], separators=(",", ":"), default=repr).encode()).hexdigest()


def entries_for(edit: Edit, last: Entry | None, user: str, reason: str) -> list[Entry]:
    now = datetime.datetime.now().astimezone()
    utc, offset = now.astimezone(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ"), now.strftime("%z")
    entries = []
    for change in edit.changes:
        number, previous = (last.number + 1, last.hash) if last else (1, "")
        who = utc, f"{offset[:3]}:{offset[3:5]}", storable(user), storable(edit.action)
        columns = number, *who, change.table, change.key, change.field, change.old, change.new, storable(reason)
        last = Entry(*columns, digest(previous, columns))
        entries.append(last)
    return entries


def empty_tables() -> Tables:
    return {table: {} for table in COLUMNS}


def apply(tables: Tables, entries: Iterable[Entry]) -> None:
    """Rows are replaced, never changed in place, so that a shallow copy of the tables is a snapshot."""
    for entry in entries:
        try:
            rows = tables[entry.table_name]
            row = rows.get(entry.row_key)
            if entry.field:
                row = rows[entry.row_key]
                detail = is_detail(entry.table_name, entry.field)
                found, row = row.get(entry.field, "" if detail else None), {**row, entry.field: entry.new}
                rows[entry.row_key] = tidied(entry.table_name, row) if detail else row
            else:
                found = row_text(rows.pop(entry.row_key)) if row else ""
                if entry.new:
                    rows[entry.row_key] = _row(entry)
        except (KeyError, TypeError, ValueError, RecursionError) as error:
            raise BrokenTrail(f"audit entry {entry.number} cannot be replayed") from error
        if found != entry.old:
            raise BrokenTrail(f"audit entry {entry.number} changes a value that the trial did not have")


def _row(entry: Entry) -> Cells:
    cells = json.loads(entry.new)
    is_row = isinstance(cells, dict) and tuple(cells) == tuple(tidied(entry.table_name, cells))
    if not is_row or set(map(type, cells.values())) != {str}:
        raise ValueError("not a row of its table")
    return dict(cells)
