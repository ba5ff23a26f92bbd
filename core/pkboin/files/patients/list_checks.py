"""What only a whole list shows: rival columns, doubtful cells, and the cohorts of one that does not number them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pkboin.design import Design
from pkboin.errors import Problem
from pkboin.files.patients.date_text import date_readings
from pkboin.files.patients.fields import (
    DAY_FIELDS,
    DETAILS,
    TEXT_FIELDS,
    Source,
    clean_header,
    flag,
    is_measure,
    squashed,
)
from pkboin.files.patients.outcome_columns import Outcome
from pkboin.files.patients.patient_columns import Columns
from pkboin.files.patients.patient_rows import PatientRows
from pkboin.files.patients.table import CHOSEN_RANK, FULL_LIST
from pkboin.files.tables.column import Column, Question, folded, quoted
from pkboin.patients import Value, heading
from pkboin.text import listing


def check_rivals(patients: PatientRows, sources: Mapping[str, Source], columns: Columns) -> None:
    """Where several columns could hold one field, the surest name is read. An equal that disagrees is asked about."""
    table = patients.table
    for field, chosen in sources.items():
        name = heading(table.design, field)
        for rival in patients.mapped.rivals.get(field, ()):
            titles = chosen.header, table.title(rival)
            both = f"{quoted(titles[0])} and {quoted(titles[1])}"
            if (
                squashed(titles[0]) == squashed(titles[1])
                and field != "note"
                and (field != "id" or len(set(map(folded, titles))) == 1)
            ):
                message = f"row {table.header.number}: columns {both} are duplicates: remove or rename one"
                table.problems.append(Problem(message, field))
            elif conflict := _first_conflict(patients, field, chosen, columns[field], rival):
                choices = tuple((title, {title: field}) for title in titles)
                flags = " or ".join(flag("column", clean_header(field), title) for title in titles)
                table.questions.append(
                    Question("columns", f"Columns {both} could both be “{name}”, but {conflict}.", choices, flags)
                )
                break
            else:
                table.warnings.append(f"“{name}” was read from column {quoted(titles[0])}, not {quoted(titles[1])}.")


def _first_conflict(patients: PatientRows, field: str, chosen: Source, read: Column[Any], rival: int) -> str:
    rank = patients.table.rank(patients.mapped.columns[field])
    equals = rank == patients.table.rank(rival)
    # A less sure name still counts against the columns that decide a dose, if it reads as one of them throughout.
    if field in ("id", *TEXT_FIELDS, *DETAILS) or not (equals or (field in FULL_LIST and rank >= 0)):
        return ""
    other = patients.source(field, rival)
    differing = [at for at, cell in enumerate(chosen.cells) if cell.text != other.cells[at].text]
    if field in DAY_FIELDS:
        dates = ((at, date_readings(chosen.cells[at].text), date_readings(other.cells[at].text)) for at in differing)
        differing = [at for at, one, another in dates if one != another or not any(one)]
    else:
        again = patients.reader.read(field, other)
        if not equals and (again.problems or again.warnings or again.question):
            return ""
        differing = [
            at for at in differing if at in read.values and _side(again.values.get(at, ...)) != _side(read.values[at])
        ]
    if not differing:
        return ""
    at = differing[0]
    return f"row {chosen.row_numbers[at]} has {quoted(chosen.cells[at].text)} and {quoted(other.cells[at].text)}"


def _side(value: object) -> object:
    return value.side if isinstance(value, Outcome) else value


def forgive_details(patients: PatientRows, sources: Mapping[str, Source], columns: Columns) -> Iterator[str]:
    """No rule reads a detail, so a column that only sounds like one does not hold up the rest of the file."""
    for field in (field for field in DETAILS if field in columns and columns[field].problems):
        source, problems = sources[field], columns[field].problems
        if source.header != field and patients.table.rank(patients.mapped.columns[field]) != CHOSEN_RANK:
            rows = listing((source.row_numbers[index] for index in problems), most=8)
            yield f"Column {quoted(source.header)} was not read in row {rows}: {problems[min(problems)]}."
            problems.clear()


def from_formulas(sources: Mapping[str, Source]) -> Iterator[str]:
    outcomes = (source for field, source in sources.items() if field in ("dlt", "response") or is_measure(field))
    if found := [quoted(s.header) for s in outcomes if any(cell.is_formula and not cell.error for cell in s.cells)]:
        yield f"Column {listing(found)} comes from formulas. Check that their saved results are current."


def dated_non_events(rows: Sequence[Mapping[str, Value]], row_numbers: Sequence[int]) -> Iterator[str]:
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


def inferred_cohorts(design: Design, columns: Columns, row_numbers: Sequence[int]) -> Column[int]:
    """Consecutive rows at one dose form cohorts. Backfill patients join the cohort that is open."""
    doses = columns["dose"].values
    backfill = columns["backfill"].values if "backfill" in columns else {}
    starts = columns["start_date"].values if "start_date" in columns else {}
    order = list(range(len(row_numbers)))
    dated = [index for index in order if starts.get(index) is not None and not backfill.get(index)]
    days = [starts[index] for index in dated]
    newest_first = len(set(days)) > 1 and days == sorted(days, reverse=True)
    cohorts: Column[int] = Column()
    cohort, size, dose = 0, 0, None
    for index in reversed(order) if newest_first else order:
        if not backfill.get(index):
            if not cohort or doses.get(index) != dose or size == design.cohort_size:
                cohort, size, dose = cohort + 1, 0, doses.get(index)
            size += 1
        cohorts.values[index] = max(cohort, 1)
    if order:
        cohorts.warnings.append(
            f"There is no cohort column, so consecutive rows at one dose were taken as cohorts of {design.cohort_size}"
            + (", from the bottom up, since the newest patient is first." if newest_first else ".")
        )
    latest = max(dated, key=lambda index: (starts[index], cohorts.values[index]), default=None)
    if latest in doses and dose is not None and doses[latest] != dose:
        cohorts.problems[latest] = (
            "this patient started last, but the list ends at another dose. Add a cohort column, or sort by start date"
        )
    return cohorts
