"""Reading each field's column. A file, a pasted block and a typed cell all come through here."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pkboin.design import Design
from pkboin.files.patients import word_columns
from pkboin.files.patients.date_columns import DateContext, read_dates
from pkboin.files.patients.dose_column import read_doses
from pkboin.files.patients.exposure_column import read_exposures
from pkboin.files.patients.fields import DAY_FIELDS, TEXT_FIELDS, ReadOptions, Source, is_measure
from pkboin.files.patients.headers import names_levels
from pkboin.files.patients.outcome_columns import Outcome, may_still_respond, read_outcomes
from pkboin.files.patients.remarks import coding
from pkboin.files.tables.column import Column, Question, folded, read_each
from pkboin.files.tables.number_column import number_readings
from pkboin.files.tables.sheet import BLANK, UNCALCULATED, Cell, text_cell
from pkboin.patients import LEVEL_FIELDS, Value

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


@dataclass(frozen=True)
class ColumnReader:
    """`typed` text comes from the window. There the options settle only what is ambiguous, and overrule nothing."""

    design: Design
    options: ReadOptions
    typed: bool = False
    assume_point: bool = False
    from_1904: bool = False

    def read_all(self, sources: Mapping[str, Source], other_cells: Iterable[Cell] = ()) -> Columns:
        """`other_cells` are those of columns that are not read, whose dates can settle the order of day and month."""
        dates = {field: self._mapped(field, source) for field, source in sources.items() if field in DAY_FIELDS}
        if "response" in sources and "response_date" in dates:
            # A patient with stable disease may still respond, so the assessment's date settles nothing.
            cells = dates["response_date"].cells
            responses = self._mapped("response", sources["response"]).cells
            stable = (may_still_respond(cell.text, self.design.efficacy_scale) for cell in responses)
            other_cells = itertools.chain(other_cells, cells)
            dated = [BLANK if sd else cell for cell, sd in zip(cells, stable, strict=True)]
            dates["response_date"] = dates["response_date"]._replace(cells=dated)
        columns: Columns = read_dates(dates, DateContext(self.options, other_cells, self.from_1904, self.typed))
        return {field: columns.get(field) or self.read(field, source) for field, source in sources.items()}

    def read(self, field: str, source: Source) -> Column[Any]:
        """Any column but one of dates."""
        source = self._mapped(field, source)
        if field in TEXT_FIELDS:
            cells = (cell if cell.error == UNCALCULATED else Cell(cell.text) for cell in source.cells)
            return read_each(enumerate(cells), lambda cell: cell.text)
        if field == "dose":
            return read_doses(_with_units(source), source.header, self.design, self.options, typed=self.typed)
        if is_measure(field):
            return read_exposures(field, source, self.design, self.options.decimal, self.typed, self.assume_point)
        if field in LEVEL_FIELDS:
            return read_outcomes(field, source.cells, source.header, self.design.scale(field), self.typed)
        return read_each(enumerate(source.cells), _CELL_READERS[field])

    def _mapped(self, field: str, source: Source) -> Source:
        """With the meanings that the header, and then the user, give to codes."""
        meanings = coding(source.header) if field in _YES_NO_FIELDS else {}
        meanings |= {folded(text): meaning for text, meaning in self.options.values.get(field, {}).items()}
        if not meanings:
            return source

        def meant(cell: Cell) -> Cell:
            text = folded(cell.text)
            meaning = meanings.get(text, meanings.get(str(word_columns.whole_number(text))))
            return cell if meaning is None else text_cell(meaning)

        return source._replace(cells=[meant(cell) for cell in source.cells])


def _with_units(doses: Source) -> list[Cell]:
    if not doses.units or names_levels(doses.header):
        return list(doses.cells)
    return [
        cell._replace(text=f"{cell.text} {unit}") if unit and number_readings(Cell(cell.text)) else cell
        for cell, unit in zip(doses.cells, doses.units, strict=True)
    ]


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
