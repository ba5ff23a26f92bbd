"""Reading a patient list: from a file or a DataFrame, or from cells typed or pasted into the window."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pkboin.design import MAX_PATIENTS, Design
from pkboin.errors import InputError, Problem
from pkboin.files.patients import list_checks
from pkboin.files.patients.column import Column, Question, ReadOptions, Source, list_fields, quoted
from pkboin.files.patients.layout import Layout, find_table, required_fields
from pkboin.files.patients.list_sources import sources_of
from pkboin.files.patients.patient_columns import ColumnReader, Columns, questions_of, rows_of, warnings_of
from pkboin.files.tables.load import load_sheets, source_name
from pkboin.files.tables.sheet import TOO_LONG, Sheet, text_cell
from pkboin.patients import FIELDS, Patient, Value, check_patients, id_key, patient_of
from pkboin.text import listing

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Cells", "Question", "ReadOptions", "Reading", "inspect", "read_cells", "read_list"]

_NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Reading:
    """What was made of a patient list. `row_numbers`, `texts` and `rows` have one entry for each patient.

    `columns` has the field that each of the `headers` was read as, or "". A row has the fields that the file has,
    and those `inferred`, less any cell that has a problem or waits for a question's answer.
    """

    sheet: str = ""
    header_row: int | None = None
    headers: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    row_numbers: tuple[int, ...] = ()
    texts: tuple[tuple[str, ...], ...] = ()
    rows: tuple[dict[str, Value], ...] = ()
    inferred: frozenset[str] = frozenset()
    complete: bool = False
    problems: tuple[Problem, ...] = ()
    unknown_values: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    questions: tuple[Question, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def patients(self) -> tuple[Patient, ...]:
        """Empty unless the list is complete, with no problem or question."""
        return tuple(map(_patient, self.rows)) if self.complete and not self.problems and not self.questions else ()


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
    """Raises InputError with every problem, and every question with the flags that answer it."""
    reading = inspect(load_sheets(source), design, options, partial=partial)
    questions = [Problem(f"{question.text} Say which with {question.flags}.") for question in reading.questions]
    if reading.problems or questions:
        place = source_name(source) + (f", sheet “{reading.sheet}”" if reading.sheet else "")
        raise InputError(*reading.problems, *questions).within(place)
    return reading


def inspect(
    sheets: Sequence[Sheet], design: Design, options: ReadOptions = _NO_OPTIONS, *, partial: bool = False
) -> Reading:
    """Read as much as can be read, and never raise. With `partial`, IDs and one other column are enough."""
    chosen = [sheet for sheet in sheets if options.sheet in (None, sheet.name) or not sheet.name]
    if not chosen and sheets:
        names = listing(quoted(sheet.name) for sheet in sheets)
        return Reading(problems=(Problem(f"there is no sheet “{options.sheet}”, only {names}"),))
    layout = find_table(chosen, design, options)
    if layout is None:
        reason = f"row {options.header_row} is empty" if any(sheet.rows for sheet in chosen) else "it is empty"
        return Reading(chosen[0].name if chosen else "", problems=(Problem(f"there is no table: {reason}"),))
    if layout.sheet.too_long or len(layout.rows) > MAX_PATIENTS:
        too_many = f"there are {len(layout.rows):,} rows of patients, over the limit of {MAX_PATIENTS:,}"
        return Reading(layout.sheet.name, problems=(Problem(TOO_LONG if layout.sheet.too_long else too_many),))
    return _read_table(layout, design, options, partial)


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
    return Cells(rows_of(columns, len(texts)), _cell_problems(columns), questions_of(columns), warnings_of(columns))


def _read_table(layout: Layout, design: Design, options: ReadOptions, partial: bool) -> Reading:
    sheet, width = layout.sheet, len(layout.header.cells)
    complete = all(name in layout.candidates for name in required_fields(design))
    sources, source_warnings = sources_of(layout, design, complete)
    fields = {layout.candidates[name][0]: name for name in sources}
    other_cells = [cell for row in layout.rows for column, cell in enumerate(row.cells) if column not in fields]
    reader = ColumnReader(design, options, assume_point=sheet.separator == ",", from_1904=sheet.dates_from_1904)
    columns = reader.read_all(sources, other_cells)
    row_numbers = tuple(row.number for row in layout.rows)
    if complete and "id" not in columns:
        columns["id"] = Column({index: str(index + 1) for index in range(len(row_numbers))})
    if complete and "cohort" not in columns:
        columns["cohort"] = list_checks.inferred_cohorts(design, columns, row_numbers)
    rows = rows_of(columns, len(row_numbers))
    rival_problems, rival_warnings = list_checks.rival_columns(layout, reader, columns)
    in_cells = [*_cell_problems(columns), *_cross_cell_problems(design, rows, row_numbers)]
    problems = [
        *list_checks.missing_columns(layout, design, partial),
        *rival_problems,
        *list_checks.shifted_rows(layout),
        *(_placed(problem, sources, row_numbers) for problem in in_cells),
    ]
    return Reading(
        sheet=sheet.name,
        header_row=layout.header.number,
        headers=layout.header.texts,
        columns=tuple(fields.get(column, "") for column in range(width)),
        row_numbers=row_numbers,
        texts=tuple(tuple(row.cell(column).text for column in range(width)) for row in layout.rows),
        rows=rows,
        inferred=frozenset(columns.keys() - sources.keys()),
        complete=complete,
        problems=tuple(sorted(problems, key=lambda problem: -1 if problem.row is None else problem.row)),
        unknown_values=_unknown_values(sources, columns),
        questions=questions_of(columns),
        warnings=(
            *layout.warnings,
            *source_warnings,
            *rival_warnings,
            *list_checks.short_rows(layout),
            *warnings_of(columns),
            *_dated_non_events(rows, row_numbers),
        ),
    )


def _patient(row: Mapping[str, Any]) -> Patient:
    """A missing ID, cohort or dose gets a stand-in, so that the rest of the row can be checked."""
    stand_ins: dict[str, Any] = {"id": "", "cohort": 1, "dose": 1}
    return patient_of({**stand_ins, **row})


def _cell_problems(columns: Columns) -> tuple[Problem, ...]:
    found = (Problem(text, name, row) for name, column in columns.items() for row, text in column.problems.items())
    return tuple(sorted(found, key=lambda problem: problem.row or 0))


def _cross_cell_problems(
    design: Design, rows: Sequence[dict[str, Value]], row_numbers: Sequence[int]
) -> Iterator[Problem]:
    patients = [_patient(row) for row in rows]
    first_rows = {id_key(patient.id): index for index, patient in reversed(list(enumerate(patients)))}
    for problem in check_patients(design, patients):
        if problem.row is None:
            yield problem
        elif problem.field == "id" and "id" in rows[problem.row]:
            first = row_numbers[first_rows[id_key(patients[problem.row].id)]]
            yield Problem(f"{problem.message}, first in row {first}", "id", problem.row)
        elif problem.field in rows[problem.row]:
            yield problem


def _placed(problem: Problem, sources: Mapping[str, Source], row_numbers: Sequence[int]) -> Problem:
    """The problem with its row, its column and the value as the file has it."""
    if problem.row is None:
        return problem
    place = f"row {row_numbers[problem.row]}"
    if source := sources.get(problem.field or ""):
        place += f", column {quoted(source.header)}"
        text = source.cells[problem.row].text
        if text and quoted(text) not in problem.message and not problem.message.startswith(text):
            place += f", {quoted(text)}"
    return Problem(f"{place}: {problem.message}", problem.field, problem.row)


def _unknown_values(sources: Mapping[str, Source], columns: Columns) -> dict[str, tuple[str, ...]]:
    texts = {
        name: [source.cells[row].text for row in sorted(columns[name].problems)] for name, source in sources.items()
    }
    return {name: tuple(dict.fromkeys(filter(None, found))) for name, found in texts.items() if any(found)}


def _dated_non_events(rows: Sequence[dict[str, Value]], row_numbers: Sequence[int]) -> Iterator[str]:
    """A date beside an outcome that is not "yes" suggests that the outcome was not brought up to date."""
    for outcome, doubtful, words in (
        ("dlt", (None, False), "A DLT date is given, but the DLT is not “yes”"),
        ("response", (None,), "A response date is given, but the response is pending"),
    ):
        found = [
            number
            for number, row in zip(row_numbers, rows, strict=True)
            if row.get(f"{outcome}_date") is not None and row.get(outcome, True) in doubtful
        ]
        if found:
            yield f"{words}: row {listing(found, most=8)}."
