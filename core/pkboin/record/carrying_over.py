"""What becomes of patients' values when an amendment changes the levels of an outcome or the PK measures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pkboin.design import Design
from pkboin.levels import Scale, level_key
from pkboin.patients import LEVEL_FIELDS, heading, pk_fields
from pkboin.record.rows import Cell, Row
from pkboin.record.state import State
from pkboin.text import count, listing

_NOUNS = {"dlt": "DLT", "response": "response"}


@dataclass
class CarriedOver:
    """The cells that must change, by row key, and sentences on these and on what stays as it is."""

    cells: dict[str, dict[str, Cell]] = field(default_factory=dict)
    sentences: list[str] = field(default_factory=list)

    def set(self, row: Row, cells: dict[str, Cell]) -> None:
        self.cells.setdefault(row.key, {}).update(cells)


def carried_over(state: State, design: Design) -> CarriedOver:
    found = CarriedOver()
    for outcome in LEVEL_FIELDS:
        if state.design.scale(outcome) != design.scale(outcome):
            found.sentences += _levels(state, design, outcome, found)
    found.sentences += _measures(state, design, found)
    found.sentences += _reached(state, design)
    return found


def _levels(state: State, design: Design, outcome: str, found: CarriedOver) -> Iterator[str]:
    old, new, noun = state.design.scale(outcome), design.scale(outcome), _NOUNS[outcome]
    groups: dict[tuple[str, bool], list[Row]] = {}
    for row in state.rows:
        if isinstance(side := row.cells[outcome], bool):
            groups.setdefault((level_key(str(row.cells[LEVEL_FIELDS[outcome]])), side), []).append(row)
    for (key, side), rows in groups.items():
        entered, index = f"“{rows[0].text(state.design, outcome)}” under {heading(design, outcome)}", new.index(key)
        counts_as = {True: f"a {noun}", False: f"no {noun}"}
        if index is not None and new.is_yes(index) != side:
            for row in rows:
                found.set(row, {outcome: not side, LEVEL_FIELDS[outcome]: row.cells[LEVEL_FIELDS[outcome]]})
            yield f"{entered} will count as {counts_as[not side]}, and no longer as {counts_as[side]} ({_who(rows)})."
        elif index is not None:
            yield f"{entered} will count at that level, still as {counts_as[side]} ({_who(rows)})."
        elif crossing := _crossing(old, new, side) * (old.index(key) is None):
            yield (
                f"{entered} may mean {listing(crossing, 'or')}, which will count as {counts_as[not side]}. It is kept "
                f"as {counts_as[side]}, so check each one and enter its level ({_who(rows)})."
            )
        elif len(levels := new.side(side)) > 1:
            names = listing(f"“{new.names[level]}”" for level in levels)
            yield (
                f"{entered} is kept, and still counts as {counts_as[side]}, with the average utility of {names} until "
                f"one of them is entered ({_who(rows)})."
            )
        elif new.graded or old.index(key) is not None:
            yield f"{entered} is kept, and still counts as {counts_as[side]} ({_who(rows)})."


def _crossing(old: Scale, new: Scale, side: bool) -> list[str]:
    """The levels that a plain yes or no has stood for, and that now fall on the other side."""
    names = (old.names[level] for level in old.side(side))
    return [f"“{name}”" for name in names if (index := new.index(name)) is not None and new.is_yes(index) != side]


def _measures(state: State, design: Design, found: CarriedOver) -> Iterator[str]:
    old, new = _units(state.design), _units(design)
    successors = {heading(design, name).casefold(): name for name in new}
    for name, unit in old.items():
        title, rows = heading(state.design, name), _having(state.rows, name)
        successor = name if name in new else successors.get(title.casefold())
        if not rows:
            continue
        values = f"The {title} values ({_who(rows)})"
        if successor is None:
            yield f"{values} stay in the file, unused. They count again if an amendment brings back that name."
            continue
        if successor != name:
            for row in rows:
                found.set(row, {name: None, successor: row.cells[name]})
        if (successor, heading(design, successor)) != (name, title):
            yield f"{values} carry over as {heading(design, successor)}."
        if unit and new[successor] and unit != new[successor]:
            yield f"{values} are not converted: entered in {unit}, they will be read as {new[successor]}."
    for name in (name for name in new if name not in old):
        title = heading(design, name)
        lacking = [
            row for row in state.rows if row.cells.get(name) is None and name not in found.cells.get(row.key, {})
        ]
        if kept := [row for row in _having(state.rows, name) if name not in found.cells.get(row.key, {})]:
            yield f"The {title} values that were kept unused will count ({_who(kept)})."
        if lacking and design.uses_pk:
            yield f"{title} is missing for {_who(lacking)}. The PK statistics leave them out until it is entered."


def _reached(state: State, design: Design) -> Iterator[str]:
    old, rows, title = state.design, _having(state.rows, "pk_reached"), heading(design, "pk_reached")
    if rows and old.binary_pk and not design.binary_pk:
        yield f"“{title}” stays in the file, unused: only measured values will count ({_who(rows)})."
    elif rows and design.binary_pk and _target(old) != _target(design):
        yield f"“{title}” was entered against the old target, and is kept as it is. Check it ({_who(rows)})."
    if design.binary_pk and not old.binary_pk and any(_having(state.rows, name) for name in pk_fields(old)):
        yield "Measured PK values are kept, and will count only as reaching the target or not."


def _target(design: Design) -> object:
    return [(measure.name, measure.target) for measure in design.pk_measures] or design.pk_target, design.pk_weights


def _units(design: Design) -> dict[str, str]:
    units = [measure.unit for measure in design.pk_measures] or [design.pk_unit]
    return dict(zip(pk_fields(design), units, strict=True))


def _having(rows: Sequence[Row], name: str) -> list[Row]:
    return [row for row in rows if row.cells.get(name) is not None]


def _who(rows: Sequence[Row]) -> str:
    if len(rows) > 4:
        return count(len(rows), "patient")
    return f"patient{'s' * (len(rows) > 1)} {listing(row.patient.id for row in rows)}"
