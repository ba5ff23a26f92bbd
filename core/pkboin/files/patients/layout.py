"""Where the patient table is among a file's sheets, titles and notes, and which column holds what."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from pkboin.design import Design
from pkboin.files.patients.column import ReadOptions, Source, list_fields, quoted
from pkboin.files.patients.dose_column import read_doses
from pkboin.files.patients.headers import Named, field_named, header_unit, lookalike, unit_column_of
from pkboin.files.patients.outcome_columns import read_outcomes
from pkboin.files.tables.sheet import Row, Sheet
from pkboin.patients import FIELDS, heading, pk_fields
from pkboin.text import listing

CHOSEN_RANK = -2  # the user's own mapping beats every name

_COMPLETE = (len(FIELDS), 0)
_OUTCOME_FIELDS = ("dose", "dlt", "response")
_SEARCHED_CELLS = 20_000  # of each sheet, so that a large one with no header is soon given up
_UNITS = re.compile(r"\(.*\)|\[.*\]|[-–—=]+|days?|y/n|yes/no|[dmy]{2,4}\W[dmy]{2,3}\W[dmy]{2,4}", re.IGNORECASE)
_FOOTER = re.compile(r"#(\s|$)|(totals?|sum|mean|median|average)\b|notes?:", re.IGNORECASE)


def required_fields(design: Design) -> tuple[str, ...]:
    return (
        _OUTCOME_FIELDS
        + pk_fields(design) * (design.uses_pk and not design.binary_pk)
        + ("start_date",) * design.time_to_event
    )


@dataclass
class Layout:
    """`candidates` has each field's columns, the one to read first. `rows` are those that hold patients."""

    sheet: Sheet
    header: Row
    names: list[Named | None]
    candidates: dict[str, list[int]] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def source(self, column: int) -> Source:
        return Source(self.header.cell(column).text, [row.cell(column) for row in self.rows])

    def rank(self, column: int) -> int:
        named = self.names[column]
        return named.rank if named else 0


def find_table(sheets: Sequence[Sheet], design: Design, options: ReadOptions) -> Layout | None:
    """The first row with the required headers, or failing that the likeliest. None if there are no rows."""
    namer = _Namer(design, options)
    found = [best for sheet in sheets if (best := _likeliest_header(sheet, namer))]
    if not found:
        return None
    _, sheet, header = max(found, key=lambda candidate: candidate.merit)
    layout = Layout(sheet, header, namer.names(header), warnings=list(sheet.warnings))
    if others := [quoted(other.name) for merit, other, _ in found if merit == _COMPLETE and other is not sheet]:
        layout.warnings.append(
            f"Only sheet “{sheet.name}” was read. There are patient tables on {listing(others)} too."
        )
    ranked = sorted((named.rank, column, named.field) for column, named in enumerate(layout.names) if named)
    for _, column, name in ranked:
        layout.candidates.setdefault(name, []).append(column)
    _gather_rows(layout, namer)
    layout.warnings += _unread_columns(layout, design, options)
    return layout


class _Namer:
    def __init__(self, design: Design, options: ReadOptions) -> None:
        self.design, self.options = design, options
        self.name = cache(self._look_up)

    def _look_up(self, text: str) -> Named | None:
        if text in self.options.columns:
            chosen = self.options.columns[text]
            return Named(chosen, CHOSEN_RANK) if chosen in list_fields(self.design) else None
        return field_named(text, self.design)

    def names(self, row: Row) -> list[Named | None]:
        return [self.name(cell.text) for cell in row.cells]

    def fields(self, row: Row) -> set[str]:
        return {named.field for named in self.names(row) if named}


class _Header(NamedTuple):
    merit: tuple[int, int]
    sheet: Sheet
    row: Row


def _likeliest_header(sheet: Sheet, namer: _Namer) -> _Header | None:
    """The first row with every required field; or else with the most fields; or else with the most cells."""
    required = set(required_fields(namer.design))
    candidates = []
    searched = 0
    for row in (row for row in sheet.rows if namer.options.header_row in (None, row.number)):
        if (fields := namer.fields(row)) >= required:
            return _Header(_COMPLETE, sheet, row)
        filled = sum(map(bool, row.texts))
        candidates.append(_Header((len(fields), 0) if len(fields) > 1 else (0, filled), sheet, row))
        if (searched := searched + filled) > _SEARCHED_CELLS:
            break
    return max(candidates, key=lambda candidate: candidate.merit, default=None)


def _gather_rows(layout: Layout, namer: _Namer) -> None:
    skipped = []
    above = [row for row in layout.sheet.rows if row.number < layout.header.number]
    for row in layout.sheet.rows[len(above) + 1 :]:
        if _repeats_header(row, layout, namer):
            continue
        if _is_note(row, layout, namer):
            skipped.append(row)
        else:
            layout.rows.append(row)
    for row in skipped[:10]:
        text = quoted(" ".join(row.texts))
        layout.warnings.append(f"Row {row.number}, {text}, was skipped as a note.")
    if skipped[10:]:
        layout.warnings.append(f"Also skipped as notes: row {listing((row.number for row in skipped[10:]), most=10)}.")
    # Sorting a sheet with its header can leave patients above it.
    if strays := [row.number for row in above if _looks_like_patient(row, layout, namer)]:
        layout.warnings.append(
            f"Rows above the header were not read, but look like patients: {listing(strays, most=10)}."
        )


def _repeats_header(row: Row, layout: Layout, namer: _Namer) -> bool:
    """As at the top of each printed page, or where variable names stand under their labels."""
    columns = {name: columns[0] for name, columns in layout.candidates.items() if name in ("id", "dose", "auc")}
    return bool(columns) and all(
        (named := namer.name(row.cell(column).text)) and named.field == name for name, column in columns.items()
    )


def _has_dose(row: Row, layout: Layout, namer: _Namer) -> bool:
    if "dose" not in layout.candidates:
        return False
    cell = row.cell(layout.candidates["dose"][0])
    if cell.text in namer.options.values.get("dose", {}):
        return True
    return not read_doses([cell], "", namer.design, ReadOptions()).problems


def _looks_like_patient(row: Row, layout: Layout, namer: _Namer) -> bool:
    return sum(map(bool, row.texts)) > 2 and _has_dose(row, layout, namer)


def _is_note(row: Row, layout: Layout, namer: _Namer) -> bool:
    """A lone remark, a line of units or totals, or a row with at most an ID in the columns that are read."""
    filled = [text for text in row.texts if text]
    read = {name for name, columns in layout.candidates.items() if row.cell(columns[0]).text}
    if not filled:
        return True
    if len(filled) > 1:
        has_no_data = len(layout.candidates) > 2 and read <= {"id", "note"}
        is_units = all(_UNITS.fullmatch(text) or header_unit(f"({text})") for text in filled)
        is_footer = _FOOTER.match(filled[0]) and "note" not in read
        if not (has_no_data or is_units or is_footer):
            return False
    return not _has_dose(row, layout, namer)


def _holds_answers(source: Source, design: Design) -> bool:
    answers = read_outcomes("response", source.cells, source.header, design.efficacy_scale, typed=False)
    return not answers.problems and any(answer.side is not None for answer in answers.values.values())


def _unread_columns(layout: Layout, design: Design, options: ReadOptions) -> Iterator[str]:
    for column, header in enumerate(layout.header.texts):
        if layout.names[column] or header in options.columns or unit_column_of(header):
            continue
        if (name := lookalike(header)) and name not in layout.candidates:
            yield (
                f"Column {quoted(header)} was not read. If it holds “{heading(design, name)}”, "
                f"head it “{'patient' if name == 'id' else name}”."
            )
        elif name in ("dlt", "response") and _holds_answers(layout.source(column), design):
            read = quoted(layout.header.cell(layout.candidates[name][0]).text)
            yield f"“{heading(design, name)}” was read from column {read}, not {quoted(header)}."
        elif not header and column and (row := next((row for row in layout.rows if row.cell(column).text), None)):
            yield f"A column with no header was not read: it has {quoted(row.cell(column).text)} in row {row.number}."
