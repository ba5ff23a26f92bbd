"""Where the patient table is among a file's sheets, titles and notes, and which column holds what."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from pkboin.design import Design
from pkboin.files.column import ReadOptions, quoted
from pkboin.files.dose_column import read_doses
from pkboin.files.headers import Named, field_named, lookalike
from pkboin.files.sheet import Row, Sheet
from pkboin.patients import FIELDS, heading
from pkboin.text import listing

CHOSEN_RANK = -2  # the user's own mapping beats every name

_OUTCOME_FIELDS = ("dose", "dlt", "response")
_MAX_DISTINCT_HEADERS = 20_000
_FOOTER = re.compile(r"#(\s|$)|(totals?|sum|mean|median|average)\b|notes?:", re.IGNORECASE)


def required_fields(design: Design) -> tuple[str, ...]:
    return _OUTCOME_FIELDS + ("auc",) * design.uses_pk + ("start_date",) * design.time_to_event


@dataclass
class Layout:
    """`candidates` has each field's columns, the one to read first. `rows` are those that hold patients."""

    sheet: Sheet
    header: Row
    names: list[Named | None]
    candidates: dict[str, list[int]] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def rank(self, column: int) -> int:
        named = self.names[column]
        return named.rank if named else 0


def find_table(sheets: Sequence[Sheet], design: Design, options: ReadOptions) -> Layout | None:
    """The first row with the required headers, or failing that the likeliest. None if there are no rows."""
    namer = _Namer(design, options)
    required = set(required_fields(design))

    def merit(row: Row) -> tuple[bool, int, int]:
        fields = namer.fields(row)
        if fields >= required:
            return True, 0, 0
        return False, len(fields) if len(fields) > 1 else 0, 0 if len(fields) > 1 else sum(map(bool, row.texts))

    found = []
    for sheet in sheets:
        best: tuple[tuple[bool, int, int], Sheet, Row] | None = None
        for row in sheet.rows:
            if options.header_row in (None, row.number) and (best is None or merit(row) > best[0]):
                best = merit(row), sheet, row
                if best[0][0]:
                    break
        if best:
            found.append(best)
    if not found:
        return None
    _, sheet, header = max(found, key=lambda candidate: candidate[0])
    layout = Layout(sheet, header, namer.names(header), warnings=list(sheet.warnings))
    if others := [quoted(other.name) for (complete, *_), other, _ in found if complete and other is not sheet]:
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
            return Named(chosen, CHOSEN_RANK) if chosen in FIELDS else None
        # A large sheet with no header at all must not take long to give up on.
        if not text or text[0].isdigit() or self.name.cache_info().currsize > _MAX_DISTINCT_HEADERS:
            return Named("start_date", 0) if text.lower().startswith("1st dose") else None
        return field_named(text, self.design)

    def names(self, row: Row) -> list[Named | None]:
        return [self.name(cell.text) for cell in row.cells]

    def fields(self, row: Row) -> set[str]:
        return {named.field for named in self.names(row) if named}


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
    filled = [text for text in row.texts if text]
    if len(filled) < 2:
        return not _has_dose(row, layout, namer)
    read = [row.cell(columns[0]).text for name, columns in layout.candidates.items() if name != "note"]
    is_units = all(text[0] in "([" and text[-1] in ")]" for text in filled)
    if is_units or (len(read) > 1 and not any(read)):
        return True
    is_footer = _FOOTER.match(filled[0]) and row.texts.index(filled[0]) <= min(
        map(min, layout.candidates.values()), default=0
    )
    return bool(is_footer) and not _has_dose(row, layout, namer)


def _unread_columns(layout: Layout, design: Design, options: ReadOptions) -> Iterator[str]:
    for column, header in enumerate(layout.header.texts):
        if layout.names[column] or header in options.columns:
            continue
        if (name := lookalike(header)) and name not in layout.candidates:
            yield (
                f"Column {quoted(header)} was not read. If it holds “{heading(design, name)}”, "
                f"head it “{'patient' if name == 'id' else name}”."
            )
        elif not header and column and (row := next((row for row in layout.rows if row.cell(column).text), None)):
            yield f"A column with no header was not read: it has {quoted(row.cell(column).text)} in row {row.number}."
