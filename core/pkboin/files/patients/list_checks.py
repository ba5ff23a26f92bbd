"""Faults in a patient table's shape, and the cohorts of one that does not number them."""

from collections.abc import Iterator, Sequence
from typing import Any

from pkboin.design import Design
from pkboin.errors import Problem
from pkboin.files.patients.column import Column, quoted
from pkboin.files.patients.date_text import date_readings
from pkboin.files.patients.headers import squashed
from pkboin.files.patients.layout import Layout, required_fields
from pkboin.files.patients.patient_columns import ColumnReader, Columns
from pkboin.patients import DATE_FIELDS, heading
from pkboin.text import listing


def missing_columns(layout: Layout, design: Design, partial: bool) -> Iterator[Problem]:
    if partial and "id" in layout.candidates and len(layout.candidates) > 1:
        return
    headers = listing((quoted(text) for text in layout.header.texts if text), most=15)
    for field in required_fields(design):
        if field not in layout.candidates:
            needs = f", which {design.method} needs" if field in ("auc", "start_date") else ""
            where = f"row {layout.header.number} has {headers}" if headers else ""
            yield Problem(f"there is no “{field}” column{needs}" + (f": {where}" if where else ""), field)
            headers = ""


def shifted_rows(layout: Layout) -> Iterator[Problem]:
    """A separator inside an unquoted value, as in 2,140.5, moves the rest of its row one column along."""
    if not layout.sheet.separator:
        return
    width = len(layout.header.cells)
    separator = {"\t": "a tab", " ": "a space"}.get(layout.sheet.separator, f"“{layout.sheet.separator}”")
    all_end_in_separator = len({len(row.cells) for row in layout.rows}) == 1
    for index, row in enumerate(layout.rows):
        if len(row.cells) > width and (any(row.texts[width:]) or not all_end_in_separator):
            message = (
                f"row {row.number} has {len(row.cells)} cells, but the header has {width}: "
                f"a value with {separator} in it needs quotes"
            )
            yield Problem(message, row=index)


def short_rows(layout: Layout) -> Iterator[str]:
    last = max((columns[0] for field, columns in layout.candidates.items() if field != "note"), default=0)
    if short := [row.number for row in layout.rows if len(row.cells) <= last]:
        yield f"Some rows end early, and their missing cells were read as blank: row {listing(short, most=8)}."


def rival_columns(layout: Layout, reader: ColumnReader, columns: Columns) -> tuple[list[Problem], list[str]]:
    """Where several columns could hold one field, the surest name is read. An equal that disagrees is a problem."""
    problems, warnings = [], []
    for field, (first, *rivals) in layout.candidates.items():
        if field not in columns:
            continue
        chosen = layout.source(first)
        for rival in rivals:
            other = layout.source(rival)
            both = f"columns {quoted(chosen.header)} and {quoted(other.header)}"
            name = heading(reader.design, field)
            if squashed(chosen.header) == squashed(other.header) and field != "note":
                message = f"row {layout.header.number}: {both} are duplicates: remove or rename one"
                problems.append(Problem(message, field))
            elif (index := _first_conflict(layout, reader, field, columns[field], rival)) is not None:
                values = f"{quoted(chosen.cells[index].text)} and {quoted(other.cells[index].text)}"
                message = (
                    f"{both} could both be “{name}”, but row {layout.rows[index].number} has {values}: "
                    "remove or rename one"
                )
                problems.append(Problem(message, field))
            else:
                warnings.append(f"“{name}” was read from column {quoted(chosen.header)}, not {quoted(other.header)}.")
    return problems, warnings


def _first_conflict(layout: Layout, reader: ColumnReader, field: str, chosen: Column[Any], rival: int) -> int | None:
    first = layout.candidates[field][0]
    equals = layout.rank(first) == layout.rank(rival)
    # A less sure name still counts against the columns that decide a dose, if it reads as one of them throughout.
    if field in ("id", "note") or not (equals or (field in ("dose", "dlt", "response") and layout.rank(first) >= 0)):
        return None
    differing = (index for index, row in enumerate(layout.rows) if row.cell(first).text != row.cell(rival).text)
    if field in DATE_FIELDS:
        dates = (
            (i, date_readings(layout.rows[i].cell(first).text), date_readings(layout.rows[i].cell(rival).text))
            for i in differing
        )
        return next((index for index, one, other in dates if one != other or not any(one)), None)
    other = reader.read(field, layout.source(rival))
    if not equals and (other.problems or other.warnings or other.question):
        return None
    return next((i for i in differing if i in chosen.values and other.values.get(i, ...) != chosen.values[i]), None)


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
