"""The audit trail in words."""

import datetime
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pkboin.conduct.trial import RecordedLook, Ruling
from pkboin.days import parse_day, show_day
from pkboin.design import DEFAULTS, design_settings
from pkboin.explain import phrases
from pkboin.patients import heading
from pkboin.record import codec
from pkboin.record.audit import PLANNED, Entry
from pkboin.record.copies import CHOICE, Choice
from pkboin.record.dating import went_back
from pkboin.record.rows import decode, default, shown
from pkboin.record.state import Protocol
from pkboin.text import sentence_case

_REMEMBERED = {"import": "How files are read", "simulation": "Scenarios and simulation settings"}


@dataclass(frozen=True, slots=True)
class HistoryLine:
    """`row_key` is the patient's row, which outlives a change of ID. `utc` is naive, as a workbook needs."""

    number: int
    utc: datetime.datetime
    utc_offset: str
    user: str
    action: str
    row_key: str
    patient: str
    what: str
    old: str
    new: str
    reason: str
    hash: str


def history(entries: Sequence[Entry]) -> Iterator[HistoryLine]:
    """Doses are named as they were when each entry was made."""
    protocol = codec.load(Protocol, json.loads(entries[0].new)["value"])
    names: dict[str, str] = {}
    set_back = {entry.number for entry in went_back(entries)}
    for entry in entries:
        row, key = json.loads(entry.new or entry.old) if not entry.field else {}, ""
        reason = entry.reason
        if entry.table_name == "patients":
            key = entry.row_key
            names[key] = entry.new if entry.field == "id" else row.get("id", names.get(key, ""))
            words = _patient(protocol, entry, row)
        elif entry.table_name == "decisions":
            look = codec.load(RecordedLook, row["look"])
            words, reason = _decision(protocol, look), reason or look.reason
        elif entry.table_name == "rulings":
            ruling = codec.load(Ruling, row["ruling"])
            ruling = replace(ruling, dose=ruling.dose and protocol.dose_ids.index(ruling.dose) + 1)
            words = "Ruling", "", f"{phrases.ruling(protocol.design, ruling)} ({ruling.by})"
            reason = reason or ruling.reason
        elif entry.row_key == "design":
            before, protocol = protocol, codec.load(Protocol, row.get("value", entry.new))
            words = _design(before if entry.field else None, protocol)
        elif entry.row_key.startswith(CHOICE):
            choice = codec.load(Choice, row["value"])
            words = "Copy of the trial", sentence_case(choice.others), sentence_case(choice.kept)
        elif entry.row_key == "cutoff":
            old, new = (text and show_day(parse_day(text)) for text in (entry.old, row.get("value", entry.new)))
            words = "Data date", old, new
        else:
            words = _REMEMBERED.get(entry.row_key.partition(":")[0], entry.row_key), "", "saved"
        when = datetime.datetime.fromisoformat(entry.utc.removesuffix("Z"))
        action = entry.action + " (the clock had gone back)" * (entry.number in set_back)
        who = entry.number, when, entry.utc_offset, entry.user, action, key, names.get(key, "")
        yield HistoryLine(*who, *words, reason, entry.hash)


def in_words(entries: Sequence[Entry], last: int, most: int = 6) -> list[str]:
    """What the `last` entries of a trail did, in at most `most` lines and one that counts the rest.

    A DLT taken back comes first, and then whatever else is overwritten.
    """

    def gravity(line: HistoryLine) -> tuple[bool, bool]:
        entry = entries[line.number - 1]
        overwrites = entry.old not in ("", entry.new)
        return overwrites and entry.field == "dlt" and decode("dlt", entry.old, ()) is True, overwrites

    lines = sorted(list(history(entries))[len(entries) - last :], key=gravity, reverse=True)
    told = []
    for line in lines[:most]:
        is_one_cell = entries[line.number - 1].field
        change = f"{line.old or 'blank'} → {line.new or 'blank'}" if is_one_cell else line.new or line.old
        told.append(f"Patient {line.patient}, " * bool(line.patient) + f"{line.what}: {change}")
    return told + [f"and {len(lines) - most} more"] * (len(lines) > most)


def _patient(protocol: Protocol, entry: Entry, row: dict[str, str]) -> tuple[str, str, str]:
    design = protocol.design

    def value(name: str, text: str) -> str:
        return shown(design, name, decode(name, text, protocol.dose_ids))

    if entry.field == PLANNED:
        return ("Place", "taken", "planned") if entry.new else ("Place", "planned", "taken")
    if entry.field:
        old, new = value(entry.field, entry.old), value(entry.field, entry.new)
        return heading(design, entry.field), old, f"{new}, confirmed" if entry.old == entry.new else new
    filled = (name for name, text in row.items() if decode(name, text, protocol.dose_ids) != default(name))
    cells = "; ".join(f"{heading(design, n)} {value(n, row[n])}" for n in filled if n not in ("id", PLANNED))
    added, removed = ("Place planned", "Place removed") if PLANNED in row else ("Patient added", "Patient removed")
    return (added, "", cells) if entry.new else (removed, cells, "")


def _decision(protocol: Protocol, look: RecordedLook) -> tuple[str, str, str]:
    advised = phrases.advice(protocol.design, look.action, look.dose)
    if look.frozen:
        return f"Look {phrases.when(look.cohort)} frozen", "", advised
    chosen = phrases.chosen(protocol.design, look.chosen)
    return f"Decision {phrases.when(look.cohort)}", "", f"Recommended: {advised}. Chosen: {chosen} ({look.by})"


def _design(before: Protocol | None, after: Protocol) -> tuple[str, str, str]:
    old, new = design_settings(before.design) if before else {}, design_settings(after.design)
    names = [name for name in new | old if old.get(name) != new.get(name)] if before else ["method", "doses"]

    def listed(settings: dict[str, object]) -> str:
        return "; ".join(f"{name} {_setting(settings.get(name, DEFAULTS[name]))}" for name in names)

    return "Design", listed(old) if before else "", listed(new)


def _setting(value: object) -> str:
    if isinstance(value, dict):
        return f"{value['name']} ({', '.join(f'{part} {given}' for part, given in value.items() if part != 'name')})"
    if isinstance(value, tuple):
        return (" / " if value and isinstance(value[0], tuple) else ", ").join(map(_setting, value)) or "none"
    return ("off", "on")[value] if isinstance(value, bool) else str(value) or "none"
