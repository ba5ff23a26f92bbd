"""Importing a list into a trial that may already have its patients."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pkboin.days import Day, is_date, show_day
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.patients.fields import DAY_FIELDS, DETAILS, is_measure
from pkboin.files.patients.patient_list import Reading, ReadOptions, inspect
from pkboin.files.patients.response_words import is_respelling
from pkboin.files.tables.sheet import Sheet
from pkboin.patients import LEVEL_FIELDS, Value, heading, id_key
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record import import_checks
from pkboin.record.audit import Edit
from pkboin.record.book import Book
from pkboin.record.changes import confirmation, dated
from pkboin.record.edits import UncheckedNo, edit_patients, move_cutoff, unchecked_nos
from pkboin.record.import_answers import remembering
from pkboin.record.rows import DEFAULTS, Cell, Row
from pkboin.record.state import State
from pkboin.text import count, listing


@dataclass(frozen=True)
class Difference:
    """It `only_adds` if it fills a blank, or gives a plain yes or no its category."""

    patient: str
    heading: str
    old: str
    new: str
    only_adds: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class ImportPlan:
    """`missing` patients are in the trial but not in the file. They are kept. Show the `warnings` first.

    `confirmed` has each early "no" that the extract repeats after its window has ended.
    """

    new: tuple[Row, ...]
    changed: tuple[Difference, ...]
    missing: tuple[str, ...]
    edit: Edit
    warnings: tuple[str, ...] = ()
    confirmed: tuple[UncheckedNo, ...] = ()

    @property
    def summary(self) -> str:
        confirmed = f", {len(self.confirmed)} “No” confirmed" * bool(self.confirmed)
        return f"{count(len(self.new), 'new patient')}, {count(len(self.changed), 'changed value')}{confirmed}"


def read_for(
    state: State, sheets: Sequence[Sheet], options: ReadOptions, checkpoint: Checkpoint = no_checkpoint
) -> Reading:
    known = [row.patient.id for row in state.rows]
    return inspect(sheets, state.design, options, partial=True, known=known, checkpoint=checkpoint)


def latest_date(reading: Reading) -> Day | None:
    days = (cells.get(name) for cells in reading.rows for name in DAY_FIELDS)
    return max((day for day in days if isinstance(day, float) and is_date(day)), default=None)


def least_extract_date(state: State, reading: Reading) -> Day:
    """What an undated extract is taken to be good for: the data date, or its own latest date."""
    return max(state.cutoff, latest_date(reading) or state.cutoff)


def plan_import(
    state: State, reading: Reading, source: str, options: ReadOptions | None = None, extracted: Day | None = None
) -> ImportPlan:
    """Match by patient ID. `options` are remembered with the import. A "no" counts as entered on `extracted`."""
    is_undated = extracted is None
    extracted = least_extract_date(state, reading) if extracted is None else extracted
    try:
        reading, matched = import_checks.with_zeros_restored(state, reading)
        import_checks.require_fit(state, reading, extracted)
        plan = _plan(state, reading, f"Import {source}", extracted)
    except InputError as error:
        raise error.within(source) from None
    if extracted < state.cutoff and (early := _early_nos(state, plan.edit, extracted)):
        plan = _plan(state, _without(reading, early), f"Import {source}", extracted)
        matched.append(
            f"The extract of {show_day(extracted)} is older than the data date, and cannot show that a “No” held to "
            f"the end of its window. These were not taken: {named_nos(state, early)}."
        )
    if is_undated:
        matched += _taken_on_trust(state, reading, plan.edit)
    edit = plan.edit
    if options is not None and (edit.changes or options.columns or options.filtered or options.values):
        edit = Edit(edit.action, edit.changes + remembering(state, reading, options))
    return replace(plan, edit=edit, warnings=(*matched, *plan.warnings))


def _taken_on_trust(state: State, reading: Reading, edit: Edit) -> Iterator[str]:
    """An old extract that is taken to be as new as the data date turns each "none so far" into a final "no"."""
    latest = latest_date(reading)
    if latest is None or latest >= state.cutoff or reading.is_laboratory:
        return
    if nos := _early_nos(state, dated(edit, latest), latest):
        yield (
            f"The file is taken to be complete up to the data date, {show_day(state.cutoff)}, though its latest date "
            f"is {show_day(latest)}. So “No” counts as final for {named_nos(state, nos)}. "
            "If the file is older, give its date (--extract-date)."
        )


def _plan(state: State, reading: Reading, action: str, extracted: Day) -> ImportPlan:
    design, rows = state.design, {id_key(row.patient.id): row for row in state.rows}
    cleared = _cleared_by_blanks(reading)
    changed: dict[str, dict[str, Cell]] = {}
    differences: list[Difference] = []
    new, merged = [], dict(rows)
    for index, cells in enumerate(reading.rows):
        key = id_key(str(cells["id"]))
        if (row := rows.get(key)) is None:
            new.append(merged.setdefault(key, Row("", {**DEFAULTS, **cells})))
        elif updates := _updates(reading, index, row, cleared):
            changed[row.key], merged[key] = updates, Row(row.key, {**row.cells, **updates})
            differences += _differences(design, row, merged[key], updates)
    import_checks.require_sound(state, tuple(merged.values()))
    listed = {id_key(str(cells["id"])): cells for cells in reading.rows}
    confirmed = tuple(
        no for no in unchecked_nos(state, extracted) if listed.get(id_key(no.patient), {}).get(no.field) is False
    )
    changes = edit_patients(state, action, changed, [row.cells for row in new]).changes
    edit = dated(Edit(action, (*changes, *(confirmation(state, no.key, no.field) for no in confirmed))), extracted)
    missing = tuple(row.patient.id for key, row in rows.items() if key not in listed and reading.complete)
    warnings = tuple(import_checks.warnings(state, reading, changed))
    return ImportPlan(tuple(new), tuple(differences), missing, edit, warnings, confirmed)


def _differences(design: Design, before: Row, after: Row, names: Iterable[str]) -> Iterator[Difference]:
    """An outcome and its level make one."""
    outcomes = {level: outcome for outcome, level in LEVEL_FIELDS.items()}
    for name in dict.fromkeys(outcomes.get(name, name) for name in names):
        old = before.cells.get(name)
        only_adds = old in (None, "") or (old == after.cells[name] and not before.cells[LEVEL_FIELDS[name]])
        texts = before.text(design, name), after.text(design, name)
        yield Difference(before.patient.id, heading(design, name), *texts, only_adds)


def _cleared_by_blanks(reading: Reading) -> set[str]:
    """Only a full list's blanks clear cells.

    Not in its notes, nor in a column of PK values or details that it leaves wholly empty: those come from elsewhere.
    """

    def comes_from_elsewhere(name: str) -> bool:
        optional = is_measure(name) or name in ("pk_reached", *DETAILS)
        return name == "note" or (optional and not any(cell.text for cell in reading.sources[name].cells))

    return {name for name in reading.sources if reading.complete and not comes_from_elsewhere(name)}


def _updates(reading: Reading, index: int, row: Row, cleared: set[str]) -> dict[str, Cell]:
    """Made-up cohorts never replace the trial's, nor does a plain yes or no replace a level on its own side."""
    cells: Mapping[str, Value] = reading.rows[index]
    updates: dict[str, Cell] = {
        name: cell
        for name, cell in cells.items()
        if name != "id"
        and name not in reading.inferred
        and (cell not in (None, "") or name in cleared or (index, name) in reading.excluded)
        and not (name in ("backfill", "evaluable") and not reading.complete and _is_blank(reading, index, name))
        and cell != row.cells.get(name)
    }
    if is_respelling(str(updates.get("response_level", "")), row.patient.response_level):
        del updates["response_level"]
    for outcome, level in LEVEL_FIELDS.items():
        if outcome in updates:
            updates[level] = cells[level]
            date = f"{outcome}_date"
            if isinstance(row.cells[outcome], bool) and row.cells[date] is not None and cells.get(date) is None:
                updates[date] = None  # it was the date of the other answer
    return updates


def _is_blank(reading: Reading, index: int, name: str) -> bool:
    return not reading.sources[name].cells[index].text


def _after(state: State, edit: Edit) -> State:
    book = Book(state.entries, scratch=state.scratch)
    book.commit(edit, "", reason="preview")
    return book.state


def _early_nos(state: State, edit: Edit, extracted: Day) -> list[UncheckedNo]:
    """Each "no" that an import brings, whose window ended between the extract and the data date."""
    before = {row.key: row for row in state.rows}
    nos = unchecked_nos(replace(_after(state, edit), cutoff=extracted), state.cutoff)
    return [no for no in nos if no.key not in before or before[no.key].cells[no.field] is not False]


def _without(reading: Reading, nos: Sequence[UncheckedNo]) -> Reading:
    dropped = {(id_key(no.patient), name) for no in nos for name in (no.field, LEVEL_FIELDS[no.field])}
    rows = ({n: c for n, c in cells.items() if (id_key(str(cells["id"])), n) not in dropped} for cells in reading.rows)
    return replace(reading, rows=tuple(rows))


def named_nos(state: State, nos: Sequence[UncheckedNo]) -> str:
    return listing((f"{no.patient} ({heading(state.design, no.field)})" for no in nos), most=20)


def nos_settled(state: State, imported: Edit, day: Day) -> list[UncheckedNo]:
    """Each early "no" that is still unchecked after an import, and that moving the cut-off to `day` would settle."""
    return unchecked_nos(_after(state, imported), day)


def with_cutoff(state: State, imported: Edit, day: Day, confirmed: Sequence[UncheckedNo]) -> Edit:
    """An import that also moves the cut-off. An unchecked "no" that is not `confirmed` goes back to pending."""
    return Edit(imported.action, imported.changes + move_cutoff(_after(state, imported), day, confirmed).changes)
