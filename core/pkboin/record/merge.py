"""Importing a list into a trial that may already have its patients."""

from dataclasses import dataclass, replace

from pkboin.days import Day
from pkboin.errors import InputError
from pkboin.files.patients.layout import required_fields
from pkboin.files.patients.patient_list import Reading, ReadOptions
from pkboin.patients import heading, id_key
from pkboin.record import codec, import_checks
from pkboin.record.audit import Edit
from pkboin.record.book import Book
from pkboin.record.edits import edit_patients, move_cutoff, remember, unchecked_nos
from pkboin.record.rows import DEFAULTS, Cell, Row, row_problems, shown
from pkboin.record.state import State
from pkboin.text import listing


@dataclass(frozen=True)
class Difference:
    patient: str
    heading: str
    old: str
    new: str


@dataclass(frozen=True)
class ImportPlan:
    """`missing` patients are in the trial but not in the file. They are kept. Show the `warnings` first."""

    new: tuple[Row, ...]
    changed: tuple[Difference, ...]
    missing: tuple[str, ...]
    edit: Edit
    warnings: tuple[str, ...] = ()


def remembered_options(state: State) -> ReadOptions:
    """How this trial's files were read before."""
    return codec.load(ReadOptions, state.setting("import") or "{}")


def plan_import(state: State, reading: Reading, source: str, options: ReadOptions | None = None) -> ImportPlan:
    """Match by patient ID. `options` are remembered with the import, if it changes anything."""
    design, rows = state.design, {id_key(row.patient.id): row for row in state.rows}
    reading, matched = import_checks.with_zeros_restored(state, reading)
    problems = list(import_checks.refusals(state, reading))
    changed: dict[str, dict[str, Cell]] = {}
    differences, new, merged = [], [], dict(rows)
    for number, cells in zip(reading.row_numbers, reading.rows, strict=False):
        name = str(cells["id"])
        if row := rows.get(id_key(name)):
            updates = {field: cell for field, cell in cells.items() if _overwrites(reading, row, field, cell)}
            changed[row.key] = dict(updates)
            merged[id_key(name)] = Row(row.key, {**row.cells, **updates})
            differences += [
                Difference(
                    name, heading(design, field), shown(design, field, row.cells[field]), shown(design, field, cell)
                )
                for field, cell in updates.items()
            ]
        elif reading.complete:
            new.append(Row("", {**DEFAULTS, **cells}))
            merged[id_key(name)] = new[-1]
        else:
            lacking = listing((f"“{field}”" for field in required_fields(design) if field not in reading.columns), "or")
            problems.append(f"row {number}: patient “{name}” is not in the trial, and the file has no {lacking} column")
    if not problems:
        # The file was checked alone; together with the trial's own cells it can still be wrong.
        known, after = (
            {state.describe(problem) for problem in state.problems},
            replace(state, rows=tuple(merged.values())),
        )
        problems = [text for p in row_problems(design, after.rows) if (text := after.describe(p)) not in known]
    if problems:
        raise InputError(*problems).within(source)

    edit = edit_patients(state, f"Import {source}", changed, [row.cells for row in new])
    if edit.changes and options is not None and options != remembered_options(state):
        edit = Edit(edit.action, edit.changes + remember(state, "import", codec.dump(options)).changes)
    listed = {id_key(str(cells["id"])) for cells in reading.rows}
    missing = tuple(row.patient.id for key, row in rows.items() if key not in listed and reading.complete)
    return ImportPlan(
        tuple(new), tuple(differences), missing, edit, (*matched, *import_checks.warnings(state, reading))
    )


def _overwrites(reading: Reading, row: Row, field: str, cell: Cell) -> bool:
    """Made-up cohorts and a partial file's blanks never replace what the trial has.

    Nor does a blank note or AUC: those are entered in the window or come from the lab, and the site's list lacks them.
    """
    if field == "id" or field in reading.inferred or cell == row.cells.get(field, cell):
        return False
    return cell not in (None, "") or (reading.complete and field not in ("note", "auc"))


def with_cutoff(state: State, imported: Edit, day: Day, confirm: bool) -> Edit:
    """An import that also moves the cut-off. Unless `confirm`, it is refused if that would settle an unchecked "no"."""
    after = Book(state.entries)
    after.commit(imported, "", reason="preview")
    unchecked = unchecked_nos(after.state, day)
    if unchecked and not confirm:
        nos = listing(f"{no.patient} ({heading(state.design, no.field)})" for no in unchecked)
        raise InputError(
            f"the new data date ends the window of a “No” for {nos}. If each holds to the end, add --confirm-no"
        )
    return Edit(imported.action, imported.changes + move_cutoff(after.state, day, unchecked).changes)
