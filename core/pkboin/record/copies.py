"""Copies of a trial that hold entries which its file lacks, and the record of choosing between them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pkboin.days import from_date, show_day
from pkboin.errors import InputError
from pkboin.record import codec
from pkboin.record.audit import Edit, Entry, added_row
from pkboin.record.state import State
from pkboin.record.store import Contents, Head, head_of
from pkboin.text import count

CHOICE = "copy:"
"""The settings with this prefix each hold a `Choice`."""


@dataclass(frozen=True)
class Choice:
    """`set_aside` has the latest hash of each copy that was not chosen."""

    kept: str
    others: str
    set_aside: tuple[str, ...]


@dataclass(frozen=True)
class Copy:
    """`path` is None for what a window had open, if no backup could be made of it."""

    path: Path | None
    contents: Contents

    @property
    def head(self) -> Head:
        return head_of(self.contents.entries)

    @property
    def name(self) -> str:
        return f"the backup {self.path.name}" if self.path else "what this window had open"

    def beyond(self, entries: Sequence[Entry]) -> Sequence[Entry]:
        """Its entries that `entries` lack."""
        own = self.contents.entries
        parted = (index for index, (a, b) in enumerate(zip(own, entries, strict=False)) if a.hash != b.hash)
        return own[next(parted, len(entries)) :]


class CopiesDiffer(InputError):
    """There is no dose, and no edit, until someone has chosen which copy is the trial."""

    def __init__(self, path: Path, entries: Sequence[Entry], rivals: Sequence[Copy]) -> None:
        how = f"Choose which to keep: open the trial in the window, or run pkboin choose “{path}”."
        super().__init__(f"{path}: {doubt(entries, rivals)} {how}")


def doubt(entries: Sequence[Entry], rivals: Sequence[Copy]) -> str:
    rival = longest(rivals)[0]
    if head_of(entries).is_in(rival.contents.entries):
        what = "is an older copy of the trial"
    elif rival.contents.entries[0].hash == entries[0].hash:
        what = "and another copy have been changed separately"
    else:
        what = "is not the trial that was here before"
    lacking = count(len(rival.beyond(entries)), "audit entry", "audit entries")
    return f"This file {what}: {rival.name} has {lacking} that it lacks."


def summary(entries: Sequence[Entry]) -> str:
    last = entries[-1]
    when = f"{show_day(from_date(last.local_time.date()))} at {last.local_time:%H:%M}"
    return f"{count(len(entries), 'audit entry', 'audit entries')}, the last on {when} by {last.user}"


def longest(copies: Iterable[Copy]) -> list[Copy]:
    """Those that no other extends, the longest first."""
    found: list[Copy] = []
    for copy in sorted(copies, key=lambda copy: (-copy.head.number, copy.path is None)):
        if not any(copy.head.is_in(other.contents.entries) for other in found):
            found.append(copy)
    return found


def is_settled(head: Head, state: State) -> bool:
    """Whether the trial holds all of the copy that ends at `head`, or has set it aside."""
    choices = (codec.load(Choice, text) for text in state.settings_under(CHOICE).values())
    return head.is_in(state.entries) or any(head.hash in choice.set_aside for choice in choices)


def choice_edit(file: Contents, rivals: Sequence[Copy], chosen: Copy | None) -> Edit:
    """The edit that records a choice in the chosen trail. None chooses the file."""
    kept = (chosen.contents if chosen else file).entries
    others = [(copy.name, copy.contents.entries) for copy in longest(rivals) if copy.head != head_of(kept)]
    others += [("the file", file.entries)] * (chosen is not None)
    choice = Choice(
        kept=f"{chosen.name if chosen else 'the file'} ({summary(kept)})",
        others="; ".join(f"{name} ({summary(entries)})" for name, entries in others),
        set_aside=tuple(sorted({head_of(file.entries).hash, *(rival.head.hash for rival in rivals)})),
    )
    row = added_row("settings", f"{CHOICE}{len(kept) + 1}", {"value": codec.dump(choice)})
    return Edit("Choose between copies of the trial", (row,))
