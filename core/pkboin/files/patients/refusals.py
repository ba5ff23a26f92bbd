"""Problems in a list's cells: finding them, placing them, and saying each cause once."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pkboin.design import Design
from pkboin.errors import Problem
from pkboin.files.patients.fields import Source, flag
from pkboin.files.patients.patient_columns import Columns
from pkboin.files.tables.column import quoted
from pkboin.patients import Value, check_patients, id_key, patient_of
from pkboin.text import listing

WORD_FIELDS = ("dose", "dlt", "response", "backfill", "evaluable", "pk_reached")
"""The fields in which the user can say what an unknown word means."""

_MOST_ROWS = 20
# With these for what is missing, the rest of a row can still be checked.
_STAND_INS = {"id": "", "cohort": 1, "dose": 1}


def in_cells(columns: Columns) -> tuple[Problem, ...]:
    found = (Problem(text, name, row) for name, column in columns.items() for row, text in column.problems.items())
    return tuple(sorted(found, key=lambda problem: problem.row or 0))


def across_cells(design: Design, rows: Sequence[dict[str, Value]], row_numbers: Sequence[int]) -> Iterator[Problem]:
    patients = [patient_of({**_STAND_INS, **row}) for row in rows]
    first_rows = {id_key(patient.id): index for index, patient in reversed(list(enumerate(patients)))}
    for problem in check_patients(design, patients):
        if problem.row is None:
            yield problem
        elif problem.field == "id" and "id" in rows[problem.row]:
            first = row_numbers[first_rows[id_key(patients[problem.row].id)]]
            yield Problem(f"{problem.message}, first in row {first}: keep one row for each patient", "id", problem.row)
        elif problem.field in rows[problem.row]:
            yield problem


def placed(problem: Problem, sources: Mapping[str, Source], row_numbers: Sequence[int]) -> Problem:
    """The problem with its row, its column and the value as the file has it."""
    if problem.row is None:
        return problem
    place = f"row {row_numbers[problem.row]}"
    if source := sources.get(problem.field or ""):
        place = f"row {source.row_numbers[problem.row]}, column {quoted(source.header)}"
        text = source.cells[problem.row].text
        if text and quoted(text) not in problem.message and not problem.message.startswith(text):
            place += f", {quoted(text)}"
    return Problem(f"{place}: {problem.message}", problem.field, problem.row)


def by_cause(problems: Sequence[Problem], sources: Mapping[str, Source]) -> list[Problem]:
    """Problems of one column that differ only in their rows and values become one, which lists those."""
    alike: dict[object, list[Problem]] = {}
    for problem in problems:
        is_placed = problem.row is not None and problem.field in sources
        cause = (problem.field, re.sub(r"“[^”]*”|\d+", "", problem.message)) if is_placed else problem
        alike.setdefault(cause, []).append(problem)
    causes = []
    for first, *rest in alike.values():
        source = sources.get(first.field or "")
        if source and (indexes := [problem.row for problem in rest if problem.row is not None]):
            places = (f"row {source.row_numbers[at]} ({quoted(source.cells[at].text)})" for at in indexes)
            also = listing(places, most=_MOST_ROWS).replace(" (“”)", "")
            first = replace(first, message=f"{first.message}. So too in {also}")
        causes.append(first)
    return causes


def unknown_values(sources: Mapping[str, Source], columns: Columns) -> dict[str, tuple[str, ...]]:
    found = {
        name: [
            cell.text for row in sorted(columns[name].problems) if (cell := source.cells[row]).text and not cell.error
        ]
        for name, source in sources.items()
        if name in WORD_FIELDS
    }
    return {name: tuple(dict.fromkeys(texts)) for name, texts in found.items() if texts}


def with_value_flag(cause: Problem, sources: Mapping[str, Source], unknown: Mapping[str, Sequence[str]]) -> Problem:
    field = cause.field or ""
    if (
        cause.row is None
        or field not in unknown
        or (text := sources[field].cells[cause.row].text) not in unknown[field]
    ):
        return cause
    advice = f"Correct it, or say what it means with {flag('value', f'{field}:{text[:80]}', 'MEANING')}"
    return replace(cause, message=f"{cause.message}. {advice}")
