"""The day on which a cell was really entered, as the audit trail has it."""

import re
from collections.abc import Iterable

from pkboin.days import Day, from_date, iso_day, parse_day
from pkboin.record.audit import REDO, UNDO, Entry

_AS_OF = ", with data as of "
_DATED = re.compile(_AS_OF + r"(\d{4}-\d\d-\d\d)\Z")


def dated_action(action: str, day: Day) -> str:
    """The action of an edit whose values were true on `day`, such as the import of an extract."""
    return f"{action}{_AS_OF}{iso_day(day)}"


def entered_on(row_entries: Iterable[Entry], name: str) -> Day | None:
    """Undo and redo bring back a value together with its day: no one has looked at the patient again."""
    done: list[Entry] = []
    undone: list[Entry] = []
    for entry in row_entries:
        if entry.field not in ("", name):
            continue
        if entry.action.startswith(UNDO) and done:
            undone.append(done.pop())
        elif entry.action.startswith(REDO) and undone:
            done.append(undone.pop())
        else:
            done.append(entry)
    return _day_of(done[-1]) if done else None


def _day_of(entry: Entry) -> Day:
    written = from_date(entry.local_time.date())
    return min(written, parse_day(dated[1])) if (dated := _DATED.search(entry.action)) else written
