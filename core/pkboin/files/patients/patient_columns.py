"""Reading each field's column. A file, a pasted block and a typed cell all come through here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pkboin.design import Design
from pkboin.files.patients import word_columns
from pkboin.files.patients.column import (
    DASHES,
    DAY_FIELDS,
    TEXT_FIELDS,
    Column,
    Question,
    ReadOptions,
    Source,
    folded,
    is_measure,
    quoted,
    read_each,
    unit_of,
)
from pkboin.files.patients.date_columns import DateContext, read_dates
from pkboin.files.patients.dose_column import read_doses
from pkboin.files.patients.headers import field_named, has_other_coding, header_unit, squashed, unit_key
from pkboin.files.patients.number_column import number_readings, read_numbers
from pkboin.files.patients.outcome_columns import Outcome, may_still_respond, read_outcomes
from pkboin.files.tables.sheet import BLANK, Cell, text_cell
from pkboin.patients import LEVEL_FIELDS, Value, heading
from pkboin.text import count

Columns = dict[str, Column[Any]]

_CELL_READERS: dict[str, Callable[[Cell], Value]] = {
    "id": word_columns.read_id,
    "cohort": word_columns.read_cohort,
    "dlt_grade": word_columns.read_grade,
    "pk_reached": word_columns.read_reached,
    "backfill": word_columns.read_backfill,
    "evaluable": word_columns.read_evaluable,
}
_YES_NO_FIELDS = ("dlt", "response", "backfill", "evaluable", "pk_reached")
_BELOW_QUANTIFICATION = frozenset({"blq", "bloq", "bql", "blloq", "<blq", "<bloq", "<bql", "<loq", "<lloq"})
_NO_AUC = DASHES | {"nc", "nd", "nr", "ns", "n.c.", "n.d.", "none", "not done", "not calculable", "not calculated"}


@dataclass(frozen=True)
class ColumnReader:
    """`typed` text comes from the window. There the options settle only what is ambiguous, and overrule nothing."""

    design: Design
    options: ReadOptions
    typed: bool = False
    assume_point: bool = False
    from_1904: bool = False

    def read_all(self, sources: Mapping[str, Source], other_cells: Sequence[Cell] = ()) -> Columns:
        """`other_cells` are those of columns that are not read, whose dates can settle the order of day and month."""
        dates = {field: self._mapped(field, source) for field, source in sources.items() if field in DAY_FIELDS}
        if "response" in sources and "response_date" in dates:
            # A patient with stable disease may still respond, so the assessment's date settles nothing.
            header, cells = dates["response_date"]
            responses = self._mapped("response", sources["response"]).cells
            stable = (may_still_respond(cell.text, self.design.efficacy_scale) for cell in responses)
            other_cells = [*other_cells, *cells]
            dates["response_date"] = Source(header, [BLANK if sd else c for c, sd in zip(cells, stable, strict=True)])
        columns: Columns = read_dates(dates, DateContext(self.options, other_cells, self.from_1904, self.typed))
        return {field: columns.get(field) or self.read(field, source) for field, source in sources.items()}

    def read(self, field: str, source: Source) -> Column[Any]:
        """Any column but one of dates."""
        header, cells = self._mapped(field, source)
        if field in TEXT_FIELDS:
            return Column({index: cell.text for index, cell in enumerate(cells)})
        if field == "dose":
            return read_doses(cells, header, self.design, self.options, typed=self.typed)
        if is_measure(field):
            return self._exposures(field, header, cells)
        if field in _YES_NO_FIELDS and has_other_coding(header):
            error = "is coded otherwise than 1 for yes and 0 for no: write yes or no"
            cells = [cell._replace(error=error) if number_readings(cell) else cell for cell in cells]
        if field in LEVEL_FIELDS:
            return read_outcomes(field, cells, header, self.design.scale(field), self.typed)
        return read_each(enumerate(cells), _CELL_READERS[field])

    def _mapped(self, field: str, source: Source) -> Source:
        if not (values := self.options.values.get(field)):
            return source
        return Source(source.header, [text_cell(values[c.text]) if c.text in values else c for c in source.cells])

    def _exposures(self, field: str, header: str, cells: Sequence[Cell]) -> Column[float | None]:
        name, unit = heading(self.design, field), unit_of(self.design, field)
        below = [
            index for index, cell in enumerate(cells) if folded(cell.text).replace(" ", "") in _BELOW_QUANTIFICATION
        ]
        numbers = [_without_unit(cell, unit) for cell in cells]
        for index, cell in enumerate(cells):
            if index in below or folded(cell.text) in _NO_AUC:
                numbers[index] = BLANK
        column = read_numbers(numbers, None if self.typed else self.options.decimal, assume_point=self.assume_point)
        if self.typed and column.question and (self.options.decimal or len(cells) == 1):
            column = read_numbers(numbers, self.options.decimal or "point")  # the program itself prints 1,250
        if self.typed and len(cells) == 1:
            column.warnings.clear()
        for index, value in list(column.values.items()):
            if value is not None and not 0 <= value < 1e100:
                del column.values[index]
                column.problems[index] = f"{quoted(cells[index].text)} is {'negative' if value < 0 else 'too large'}"
        if below:
            column.values |= dict.fromkeys(below, 0.0)
            column.warnings.append(f"{count(len(below), f'{name} value')} below the limit of quantification read as 0.")
        column.warnings += self._exposure_header_warnings(field, header)
        return column

    def _exposure_header_warnings(self, field: str, header: str) -> Iterable[str]:
        name, unit = heading(self.design, field), unit_of(self.design, field)
        if unit and header_unit(header) and unit_key(header_unit(header)) != unit_key(unit):
            yield f"Column {quoted(header)} is not in the design's unit, {unit}. Its values were not converted."
        # "auc" is the clean form's header for any PK measure.
        is_auc = header != "auc" and field_named(header, self.design) == ("auc", 0)
        if is_auc and squashed(name) not in squashed(header):
            yield f"Column {quoted(header)} was read as the design's PK measure, {name}: check that it is."


def _without_unit(cell: Cell, unit: str) -> Cell:
    if unit and cell.number is None and cell.text.endswith(unit) and cell.text != unit:
        return cell._replace(text=cell.text.removesuffix(unit).strip())
    return cell


def rows_of(columns: Columns, row_count: int) -> tuple[dict[str, Value], ...]:
    """An outcome gives two cells: its side, and its level."""
    rows: tuple[dict[str, Value], ...] = tuple({} for _ in range(row_count))
    for field, column in columns.items():
        for index, value in column.values.items():
            if isinstance(value, Outcome):
                rows[index][field], rows[index][LEVEL_FIELDS[field]] = value
            else:
                rows[index][field] = value
    return rows


def questions_of(columns: Columns) -> tuple[Question, ...]:
    """One for each option, since its answer holds for the whole file."""
    return tuple({column.question.option: column.question for column in columns.values() if column.question}.values())


def warnings_of(columns: Columns) -> tuple[str, ...]:
    return tuple(warning for column in columns.values() for warning in column.warnings)
