"""Reading a patient list: from a file or a DataFrame, or from cells typed or pasted into the window."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from pkboin.design import MAX_PATIENTS, Design
from pkboin.errors import InputError, Problem
from pkboin.files.patients import list_checks, refusals
from pkboin.files.patients.chosen_rows import choose_rows
from pkboin.files.patients.column_map import map_columns
from pkboin.files.patients.fields import ReadOptions, Source, list_fields
from pkboin.files.patients.patient_columns import ColumnReader, questions_of, rows_of, warnings_of
from pkboin.files.patients.patient_rows import PatientRows
from pkboin.files.patients.table import Table, field_for, find_table
from pkboin.files.patients.unread_columns import unread_columns
from pkboin.files.tables.column import Column, Question, quoted
from pkboin.files.tables.load import load_sheets, source_name
from pkboin.files.tables.sheet import TOO_LONG, Row, Sheet, text_cell
from pkboin.patients import FIELDS, Patient, Value, id_key, patient_of
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.text import listing

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Cells", "Question", "ReadOptions", "Reading", "inspect", "read_cells", "read_list"]

_NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Reading:
    """What was made of a patient list. `row_numbers`, `rows` and each of the `sources` have an entry for each patient.

    `columns` has the field that each of the `headers` was read as, or "", and `uses` what else a column was used for.
    `lines` are the file's rows under the header, and `skipped` says, by its number, why one was not read.
    A row has the fields that the file has, and those `inferred`, less any cell that has a problem or waits for a
    question's answer. A `complete` list has doses and both outcomes. `excluded` has a patient's index and a field.
    """

    sheet: str = ""
    header_row: int | None = None
    headers: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    uses: Mapping[int, str] = field(default_factory=dict)
    lines: tuple[Row, ...] = ()
    skipped: Mapping[int, str] = field(default_factory=dict)
    row_numbers: tuple[int, ...] = ()
    sources: Mapping[str, Source] = field(default_factory=dict)
    rows: tuple[dict[str, Value], ...] = ()
    inferred: frozenset[str] = frozenset()
    excluded: frozenset[tuple[int, str]] = frozenset()
    complete: bool = False
    is_laboratory: bool = False
    problems: tuple[Problem, ...] = ()
    unknown_values: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    questions: tuple[Question, ...] = ()
    warnings: tuple[str, ...] = ()
    dlts_left_out: int = 0

    @property
    def patients(self) -> tuple[Patient, ...]:
        """Empty unless the list is complete, with no problem or question."""
        return tuple(map(patient_of, self.rows)) if self.complete and not self.problems and not self.questions else ()

    @property
    def causes(self) -> list[Problem]:
        """The problems, one for each cause."""
        return refusals.by_cause(self.problems, self.sources)

    def require(self, source: str) -> "Reading":
        """Raises InputError with every problem, and every question with the flags that answer it."""
        questions = [Problem(f"{question.text} Say which with {question.flags}.") for question in self.questions]
        if self.problems or questions:
            causes = [refusals.with_value_flag(cause, self.sources, self.unknown_values) for cause in self.causes]
            raise InputError(*causes, *questions).within(source + f", sheet “{self.sheet}”" * bool(self.sheet))
        return self


@dataclass(frozen=True)
class Cells:
    """What was made of typed or pasted cells. A problem's message does not give its place."""

    rows: tuple[dict[str, Value], ...]
    problems: tuple[Problem, ...]
    questions: tuple[Question, ...]
    warnings: tuple[str, ...]


def read_list(
    source: "Path | pd.DataFrame", design: Design, options: ReadOptions = _NO_OPTIONS, *, partial: bool = False
) -> Reading:
    """Raises InputError."""
    return inspect(load_sheets(source), design, options, partial=partial).require(source_name(source))


def inspect(
    sheets: Sequence[Sheet],
    design: Design,
    options: ReadOptions = _NO_OPTIONS,
    *,
    partial: bool = False,
    known: Collection[str] | None = None,
    checkpoint: Checkpoint = no_checkpoint,
) -> Reading:
    """Read as much as can be read, and raise no InputError.

    With `partial`, IDs and one other column are enough. `known` has the IDs of the trial that the list is for.
    """
    chosen = [sheet for sheet in sheets if options.sheet in (None, sheet.name) or not sheet.name]
    if not chosen and sheets:
        names = listing((quoted(sheet.name) for sheet in sheets), "or")
        return Reading(problems=(Problem(f"there is no sheet “{options.sheet}”: choose {names}"),))
    options = replace(options, values={field_for(name, design) or name: v for name, v in options.values.items()})
    table = find_table(chosen, design, options, None if known is None else frozenset(map(id_key, known)), partial)
    if table is None:
        reason = f"row {options.header_row} is empty" if any(sheet.rows for sheet in chosen) else "it is empty"
        return Reading(chosen[0].name if chosen else "", problems=(Problem(f"there is no table: {reason}"),))
    if table.sheet.too_long:
        return Reading(table.sheet.name, problems=(Problem(TOO_LONG),))
    lines = tuple(table.rows)
    checkpoint()
    choose_rows(table)
    checkpoint()
    mapped = map_columns(table, partial)
    reader = ColumnReader(design, options, False, table.sheet.separator == ",", table.sheet.dates_from_1904)
    patients = PatientRows(table, mapped, reader)
    checkpoint()
    fields = {column: name for name, column in mapped.columns.items()}
    shape = Reading(
        sheet=table.sheet.name,
        header_row=table.header.number,
        headers=table.header.texts,
        columns=tuple(fields.get(column, "") for column in range(len(table.header.cells))),
        uses=table.uses,
        lines=lines,
        skipped=table.skipped,
        complete=mapped.is_full_list,
        is_laboratory=mapped.is_laboratory,
        dlts_left_out=table.dlts_left_out,
    )
    if len(patients.groups) > MAX_PATIENTS:
        too_many = f"there are {len(patients.groups):,} rows of patients, over the limit of {MAX_PATIENTS:,}"
        return replace(shape, problems=(*table.problems, Problem(f"{too_many}: keep to one trial's with --where")))
    return _with_values(shape, table, patients)


def read_cells(
    fields: Sequence[str], texts: Sequence[Sequence[str]], design: Design, options: ReadOptions = _NO_OPTIONS
) -> Cells:
    """Read rows of text under the given fields. Cells beyond the fields, or under "", are ignored."""
    sources = {
        name: Source("", [text_cell(row[column] if column < len(row) else "") for row in texts])
        for column, name in enumerate(fields)
        if name in (*FIELDS, *list_fields(design), "pk_reached")
    }
    if "id" in sources:  # typed text is never a spreadsheet's error value
        sources["id"] = Source("", [cell._replace(error="") for cell in sources["id"].cells])
    columns = ColumnReader(design, options, typed=True, assume_point=True).read_all(sources)
    return Cells(rows_of(columns, len(texts)), refusals.in_cells(columns), questions_of(columns), warnings_of(columns))


def _with_values(shape: Reading, table: Table, patients: PatientRows) -> Reading:
    sources, read = patients.sources(), set(patients.mapped.columns.values())
    other_cells = (cell for row in table.rows for column, cell in enumerate(row.cells) if column not in read)
    columns = patients.reader.read_all(sources, other_cells)
    row_numbers = tuple(group[0].number for group in patients.groups)
    if shape.complete and "id" not in columns:
        columns["id"] = Column({index: str(index + 1) for index in range(len(row_numbers))})
    if shape.complete and "cohort" not in columns:
        columns["cohort"] = list_checks.inferred_cohorts(table.design, columns, row_numbers)
    list_checks.check_rivals(patients, sources, columns)
    forgiven = list(list_checks.forgive_details(patients, sources, columns))
    rows = rows_of(columns, len(row_numbers))
    in_cells = [*refusals.in_cells(columns), *refusals.across_cells(table.design, rows, row_numbers)]
    placed = [refusals.placed(problem, sources, row_numbers) for problem in in_cells]
    return replace(
        shape,
        row_numbers=row_numbers,
        sources=sources,
        rows=rows,
        inferred=frozenset(columns.keys() - sources.keys()),
        excluded=frozenset(patients.excluded),
        problems=(*table.problems, *sorted(placed, key=lambda problem: -1 if problem.row is None else problem.row)),
        unknown_values=refusals.unknown_values(sources, columns),
        questions=(*table.questions, *questions_of(columns)),
        warnings=(
            *table.warnings,
            *unread_columns(table, patients.mapped),
            *forgiven,
            *list_checks.from_formulas(sources),
            *warnings_of(columns),
            *list_checks.dated_non_events(rows, row_numbers),
        ),
    )
