"""A trial record at one moment, as a frozen value."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from pkboin.ahead.outlook import Outlook
from pkboin.conduct.trial import RecordedLook, Ruling, Trial
from pkboin.days import Day, is_date, parse_day, today
from pkboin.design import Design
from pkboin.errors import InputError, Problem
from pkboin.explain.decision import Decision
from pkboin.files.patients.outcome_columns import may_still_respond
from pkboin.patients import Patient, heading
from pkboin.record import codec
from pkboin.record.audit import Cells, Entry, Tables
from pkboin.record.dating import entered_on
from pkboin.record.deltas import Delta
from pkboin.record.rows import Row, decoded_row, row_problems


@dataclass(frozen=True)
class Protocol:
    """A design, and the identity that each of its levels keeps through amendments."""

    design: Design
    dose_ids: tuple[int, ...]

    def level_in(self, other: "Protocol", level: int | None) -> int | None:
        """Where one of this protocol's levels is in another, if it is there."""
        if level is None or self.dose_ids[level - 1] not in other.dose_ids:
            return None
        return other.dose_ids.index(self.dose_ids[level - 1]) + 1


@dataclass(frozen=True)
class Recorded:
    """A recorded or frozen look. Its key is the number of its audit entry, and its levels are its protocol's."""

    key: int
    look: RecordedLook
    protocol: Protocol
    version: str
    stored_decision: Delta | None
    outlook_text: str

    @cached_property
    def decision(self) -> Decision:
        """As it was shown then. A frozen look has none."""
        if self.stored_decision is None:
            raise LookupError("a frozen look has no decision")
        return codec.build(Decision, self.stored_decision.whole())

    @cached_property
    def outlook(self) -> Outlook | None:
        """The look-ahead as it was then, if it was stored."""
        return codec.load(Outlook, self.outlook_text) if self.outlook_text else None

    def look_in(self, protocol: Protocol) -> RecordedLook:
        if protocol.dose_ids == self.protocol.dose_ids:
            return self.look

        def level(dose: int | None) -> int | None:
            return self.protocol.level_in(protocol, dose)

        moved = ((gone, level(gone.dose)) for gone in self.look.eliminations)
        gone = tuple(replace(gone, dose=dose, source=level(gone.source) or dose) for gone, dose in moved if dose)
        added = tuple(new for new, dose_id in enumerate(protocol.dose_ids, 1) if dose_id not in self.protocol.dose_ids)
        look = self.look
        return replace(look, dose=level(look.dose), chosen=level(look.chosen), eliminations=gone, added_levels=added)


@dataclass(frozen=True, eq=False)
class State:
    entries: tuple[Entry, ...]
    tables: Tables
    protocol: Protocol
    cutoff: Day
    rows: tuple[Row, ...]
    places: tuple[Row, ...]
    """Planned patients. Nothing counts them."""
    recorded: tuple[Recorded, ...]
    rulings: Mapping[int, Ruling]
    """By audit entry. A stored ruling's `dose` is a dose identity, not a level."""
    drafts: Mapping[str, str] = field(default_factory=dict)
    """Work that is kept in the file but outside the audit trail, since no decision depends on it."""
    scratch: bool = False
    """Whether this is only a copy, in which dates may run ahead of the calendar."""

    @property
    def design(self) -> Design:
        return self.protocol.design

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        return tuple(row_problems(self.design, self.rows, self.latest_day))

    @property
    def latest_day(self) -> Day | None:
        """The last day on which anything can have happened. A data date set further east may be tomorrow here."""
        return None if self.scratch else max(today(), self.cutoff)

    def entered_on(self, key: str, name: str) -> Day | None:
        """The day on which a cell's value was entered or last confirmed. For an import, the extract's date."""
        return entered_on(self._entries_by_row.get(key, ()), name)

    @cached_property
    def _entries_by_row(self) -> Mapping[str, Sequence[Entry]]:
        found: dict[str, list[Entry]] = {}
        for entry in self.entries:
            if entry.table_name == "patients":
                found.setdefault(entry.row_key, []).append(entry)
        return found

    @cached_property
    def patients(self) -> tuple[Patient, ...]:
        """As the rules take them: the date of a stable disease is ignored, since the patient may still respond."""
        scale = self.design.efficacy_scale
        return tuple(
            replace(p, response_date=None)
            if p.response is False and p.response_date is not None and may_still_respond(p.response_level, scale)
            else p
            for p in (row.patient for row in self.rows)
        )

    @cached_property
    def row_keys(self) -> Mapping[str, int]:
        return {row.patient.id: int(row.key) for row in self.rows}

    @cached_property
    def protocols(self) -> tuple[Protocol, ...]:
        """Every design that the trial has had, oldest first."""
        amended = (e.old for e in self.entries if (e.table_name, e.row_key) == ("settings", "design") and e.field)
        return (*map(_protocol, amended), self.protocol)

    @property
    def last_act(self) -> Day | None:
        """The data date of the committee's latest decision or ruling."""
        looks = (recorded.look.day for recorded in self.recorded if not recorded.look.frozen)
        return max([*looks, *(ruling.day for ruling in self.rulings.values())], default=None)

    def setting(self, name: str) -> str:
        return self.tables["settings"].get(name, {}).get("value", "")

    def settings_under(self, prefix: str) -> dict[str, str]:
        """The settings whose names start with `prefix`, by the rest of their names."""
        names = (name for name in self.tables["settings"] if name.startswith(prefix))
        return {name.removeprefix(prefix): self.setting(name) for name in names}

    def describe(self, problem: Problem) -> str:
        if problem.row is None or problem.field is None:
            return problem.message
        name = self.rows[problem.row].patient.id
        who = f"Patient {name}" if name else f"Row {problem.row + 1}"
        return f"{who}, {heading(self.design, problem.field)}: {problem.message}"

    def trial(self, as_of: Day | None = None) -> Trial:
        """The trial at its cut-off, or on another day. Raises `InputError` while a cell is bad."""
        if self.problems:
            raise InputError(*(self.describe(problem) for problem in self.problems))
        day = self.cutoff if as_of is None else as_of
        if is_date(day) != is_date(self.cutoff):
            raise InputError(f"a trial file runs on calendar dates, so {day:g} cannot be its data date")
        looks = tuple(r.look_in(self.protocol) for r in self.recorded if r.look.day <= day or day >= self.cutoff)
        rulings = tuple(ruling for ruling in self.rulings_in(self.protocol) if ruling.day <= day)
        return Trial(self.design, self.patients, day, looks, rulings, self.row_keys, at_data_date=as_of is None)

    def rulings_in(self, protocol: Protocol, before: int | None = None) -> Iterator[Ruling]:
        for key, ruling in self.rulings.items():
            if before is not None and key >= before:
                return
            if ruling.dose is None:
                yield ruling
            elif ruling.dose in protocol.dose_ids:
                yield replace(ruling, dose=protocol.dose_ids.index(ruling.dose) + 1)


def state_of(entries: Sequence[Entry], tables: Tables, earlier: State | None = None) -> State:
    """Whatever has not changed since `earlier` is reused, not decoded again."""
    protocol = _protocol(tables["settings"]["design"]["value"])
    same_doses = earlier is not None and earlier.protocol.dose_ids == protocol.dose_ids
    stored = earlier.tables["patients"] if earlier and same_doses else {}
    known_rows = {row.key: row for row in (*earlier.rows, *earlier.places)} if earlier else {}
    rows = [
        known_rows[key] if stored.get(key) is cells else decoded_row(key, cells, protocol.dose_ids)
        for key, cells in tables["patients"].items()
    ]
    rows.sort(key=lambda row: int(row.key))
    return State(
        entries=tuple(entries),
        tables=tables,
        protocol=protocol,
        cutoff=parse_day(tables["settings"]["cutoff"]["value"]),
        rows=tuple(row for row in rows if not row.is_place),
        places=tuple(row for row in rows if row.is_place),
        recorded=tuple(_recorded(tables["decisions"], earlier.recorded if earlier else ())),
        rulings={int(key): codec.load(Ruling, cells["ruling"]) for key, cells in tables["rulings"].items()},
        drafts=earlier.drafts if earlier else {},
        scratch=earlier is not None and earlier.scratch,
    )


@lru_cache(maxsize=32)
def _protocol(text: str) -> Protocol:
    return codec.load(Protocol, text)


def _recorded(rows: Mapping[str, Cells], earlier: Sequence[Recorded]) -> Iterator[Recorded]:
    known = {str(recorded.key): recorded for recorded in earlier}
    decision: Delta | None = None
    for key, cells in rows.items():
        recorded = known.get(key) or Recorded(
            int(key),
            codec.load(RecordedLook, cells["look"]),
            _protocol(cells["design"]),
            cells["version"],
            Delta(cells["decision"], decision) if cells["decision"] else None,
            cells.get("outlook", ""),
        )
        decision = recorded.stored_decision or decision
        yield recorded
