"""The times in the audit trail: when a cell was really entered, and whether a clock has gone back."""

import datetime
import itertools
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from pkboin.days import Day, from_date, iso_day, parse_day, show_day
from pkboin.record.audit import REDO, UNDO, Entry

_AS_OF = ", with data as of "
_DATED = re.compile(_AS_OF + r"(\d{4}-\d\d-\d\d)\Z")
_CLOCKS_DIFFER_BY = datetime.timedelta(minutes=10)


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


def went_back(entries: Sequence[Entry]) -> list[Entry]:
    """The entries that are dated before the one that they follow."""
    earlier = ((before, entry) for before, entry in itertools.pairwise(entries) if entry.utc < before.utc)
    return [entry for before, entry in earlier if entry.local_time < before.local_time - _CLOCKS_DIFFER_BY]


def clock_warning(entries: Sequence[Entry]) -> str:
    """Empty unless this computer's clock is behind the latest entry."""
    last = entries[-1].local_time.astimezone()
    if datetime.datetime.now(datetime.UTC) >= last - _CLOCKS_DIFFER_BY:
        return ""
    return (
        f"This computer's clock is behind the trial's last change, made on {show_day(from_date(last.date()))} at "
        f"{last:%H:%M}. One of the two is wrong: check the date and time."
    )


@lru_cache(maxsize=8192)
def _day_of(entry: Entry) -> Day:
    written = from_date(entry.local_time.date())
    return min(written, parse_day(dated[1])) if (dated := _DATED.search(entry.action)) else written
