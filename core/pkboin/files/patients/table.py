"""Step 1: where the table is among a file's sheets and titles, and what its headers name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from pkboin.design import Design
from pkboin.errors import Problem
from pkboin.files.patients.fields import ReadOptions, clean_header, is_measure, list_fields
from pkboin.files.patients.headers import Named, field_named
from pkboin.files.patients.qualifiers import Role, rules_out
from pkboin.files.tables.column import Question, folded, quoted
from pkboin.files.tables.sheet import Cell, Row, Sheet
from pkboin.patients import heading, pk_fields
from pkboin.text import listing

CHOSEN_RANK = -2  # the user's own mapping beats every name
FULL_LIST = ("dose", "dlt", "response")

_SEARCHED_CELLS = 20_000  # of each sheet, so that a large one with no header is soon given up
_ROWS_PAST_A_HEADER = 100


class Names:
    """What headers and parameters name, by the user's choice or else by their words."""

    def __init__(self, design: Design, options: ReadOptions) -> None:
        self.design = design
        self.chosen = {folded(header): field_for(name, design) for header, name in options.columns.items()}
        self.of = cache(self._look_up)

    def _look_up(self, text: str) -> Named | None:
        if (key := folded(text)) in self.chosen:
            return Named(chosen, CHOSEN_RANK) if (chosen := self.chosen[key]) else None
        return field_named(text, self.design) if any(map(str.isalpha, text)) else None

    def in_row(self, row: Row) -> list[Named | None]:
        names = [self.of(cell.text) for cell in row.cells]
        if self.design.toxicity_scale.graded and not any(named and named.field == "dlt" for named in names):
            # With graded toxicity and no other column for it, "DLT grade" is the outcome itself.
            for at, named in enumerate(names):
                if named == Named("dlt_grade", 0) and row.cells[at].text != "dlt_grade":
                    names[at] = Named("dlt", 0)
        return names


@dataclass
class Table:
    """A table on its way to being read, with what each step has to say of it.

    `candidates` has the columns for each field and Role, the surest first. `rows` are those still in play, and
    `skipped` has the reason for each of the rest, by its number. `known` has the IDs of the trial's patients, if it is
    being imported into one. `units` has what rows other than the header give as each column's unit.
    `uses` has the Role of each column that has been consulted. `dlts_left_out` counts those that filters hid.
    """

    design: Design
    options: ReadOptions
    known: frozenset[str] | None
    names: Names
    sheet: Sheet
    header: Row
    named: list[Named | None]
    rows: list[Row]
    units: dict[int, list[str]] = field(default_factory=dict)
    candidates: dict[str, list[int]] = field(default_factory=dict)
    uses: dict[int, str] = field(default_factory=dict)
    skipped: dict[int, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    dlts_left_out: int = 0

    def title(self, column: int) -> str:
        return self.header.cell(column).text

    def first(self, name: str) -> int | None:
        return self.candidates[name][0] if name in self.candidates else None

    def rank(self, column: int) -> int:
        return named.rank if (named := self.named[column]) else 0

    def values(self, column: int, rows: Iterable[Row] | None = None) -> list[str]:
        """The different texts in a column, in order."""
        return list(dict.fromkeys(row.cell(column).text for row in (self.rows if rows is None else rows)))

    def saying_excluded(self) -> list[int]:
        """The columns in which some cell says "Excluded", but for those that the user has chosen a use for."""
        free = (at for at, title in enumerate(self.header.texts) if folded(title) not in self.names.chosen)
        return [at for at in free if any(rules_out(Role.REMARK, Cell(text)) for text in self.values(at))]

    def skip(self, rows: Iterable[Row], why: str) -> None:
        self.skipped |= {row.number: why for row in rows}
        self.rows = [row for row in self.rows if row.number not in self.skipped]

    def consult(self, column: int, use: str) -> None:
        """A column that decides how others are read can no more hold an error than they can."""
        if column not in self.uses and (bad := [row for row in self.rows if row.cell(column).error]):
            cell = bad[0].cell(column)
            place = f"row {listing((row.number for row in bad), most=8)}, column {quoted(self.title(column))}"
            self.problems.append(Problem(f"{place}: {quoted(cell.text)} {cell.error}"))
        self.uses.setdefault(column, use)


def field_for(name: str, design: Design) -> str | None:
    """The field that the user means by a name such as "patient" or "start_day". "" to ignore a column."""
    fields = list_fields(design)
    spellings = {folded(text): own for own in fields for text in (heading(design, own), clean_header(own), own)}
    return {"": "", "ignore": "", **spellings}.get(folded(name), spellings.get(folded(name).replace("_day", "_date")))


def required_fields(design: Design) -> tuple[str, ...]:
    """Of a list that is decided on by itself."""
    return FULL_LIST + pk_fields(design) * design.uses_pk + ("start_date",) * design.time_to_event


class _Header(NamedTuple):
    """`merit` is whether the row has all that is required, whether it can be imported, its fields, and its cells."""

    merit: tuple[bool, bool, int, int]
    sheet: Sheet
    row: Row


def find_table(
    sheets: Sequence[Sheet], design: Design, options: ReadOptions, known: frozenset[str] | None, partial: bool
) -> Table | None:
    """The first row with the required headers, or failing that the likeliest. None if there are no rows."""
    names, required = Names(design, options), set(FULL_LIST if partial else required_fields(design))
    found = [best for sheet in sheets if (best := _likeliest_header(sheet, names, required, options.header_row))]
    if not found:
        return None
    merit, sheet, header = max(found, key=lambda candidate: candidate.merit)
    below = [row for row in sheet.rows if row.number > header.number]
    table = Table(design, options, known, names, sheet, header, names.in_row(header), below)
    table.warnings += sheet.warnings
    rivals = [other for other in found if other.sheet is not sheet and (other.merit[0] or (partial and other.merit[1]))]
    if rivals and any(merit[:2]):
        others = listing(quoted(other.sheet.name) for other in rivals)
        table.warnings.append(f"Only sheet “{sheet.name}” was read. There are patient tables on {others} too.")
    for _, column, name in sorted((named.rank, at, named.field) for at, named in enumerate(table.named) if named):
        table.candidates.setdefault(name, []).append(column)
    if "id" not in table.candidates and not table.named[0] and folded(table.title(1)).startswith("redcap_"):
        table.candidates["id"] = [0]  # REDCap's first column is the record's ID, whatever it is called
    return table


def _likeliest_header(sheet: Sheet, names: Names, required: set[str], number: int | None) -> _Header | None:
    best, searched = None, 0
    for row in (row for row in sheet.rows if number in (None, row.number)):
        fields = _fields_in(row, names)
        if fields >= required:
            return _Header((True, True, 0, 0), sheet, row)
        filled = sum(map(bool, row.texts))
        usable = "id" in fields and any(is_measure(name) or name in ("dlt", "response") for name in fields)
        merit = (False, usable, len(fields), 0) if len(fields) > 1 else (False, False, 0, filled)
        if best is None or merit > best.merit:
            best = _Header(merit, sheet, row)
        searched += filled
        if searched > _SEARCHED_CELLS or (best.merit[1] and row.number > best.row.number + _ROWS_PAST_A_HEADER):
            break
    return best


def _fields_in(row: Row, names: Names) -> set[str]:
    found = {named.field for named in names.in_row(row) if named}
    if found >= {Role.PARAMETER, Role.VALUE} or "pk_reached" in found:
        found.update(pk_fields(names.design))
    return found.difference(Role)
