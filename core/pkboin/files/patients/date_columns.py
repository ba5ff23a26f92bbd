"""A list's date columns, read together: they share one order of day and month, and one clock."""

import datetime
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from pkboin.days import MAX_DAY_NUMBER, Day, from_date, is_date, show_day
from pkboin.files.patients.date_text import YEARS, DateReadings, date_readings
from pkboin.files.patients.fields import ReadOptions, Source
from pkboin.files.patients.headers import counts_days
from pkboin.files.tables.column import DASHES, MISSING, CellError, Column, Question, folded, quoted, read_each
from pkboin.files.tables.number_column import number_readings, read_numbers
from pkboin.files.tables.number_formats import serial_date
from pkboin.files.tables.sheet import BLANK, Cell

# Excel's numbers for the years 2000 to 2099. R's and SAS's numbers for today are smaller, and cannot be told apart.
_SERIALS = (36_526, 73_051)
_CALENDAR = (from_date(datetime.date(YEARS[0], 1, 1)), from_date(datetime.date(YEARS[-1], 12, 31)))
_MAX_PLAIN_DAY_NUMBER = 10_000
_MAX_SHORT_YEAR_SPAN = 8 * 365
_NOT_A_DATE = "is not a date such as 30 Jun 2026 or 2026-06-30"
_NO_DATE = MISSING | DASHES | {"none", "nd", "inf"}


@dataclass(frozen=True)
class DateContext:
    """`other_cells` are the rest of the file, whose dates can settle the order. `typed` text has no day numbers."""

    options: ReadOptions
    other_cells: Iterable[Cell] = ()
    from_1904: bool = False
    typed: bool = False


def read_dates(sources: Mapping[str, Source], context: DateContext) -> dict[str, Column[Day | None]]:
    """Read whichever date columns there are."""
    cells = [cell for source in sources.values() for cell in source.cells]
    dates = _Dates(cells, context)
    columns: dict[str, Column[Day | None]] = {}
    for field in sorted(sources, key=lambda field: field != "start_date"):
        columns[field] = dates.read(sources[field], field == "start_date", columns.get("start_date"))
    if columns:
        first = next(iter(columns.values()))
        first.question = first.question or dates.question
        if mixed := _half_converted(cells, dates.readings):
            first.warnings.append(mixed)
    return columns


class _Dates:
    def __init__(self, cells: list[Cell], context: DateContext) -> None:
        self.context = context
        self.readings = {cell: date_readings(cell.text) for cell in cells}
        self.day_first, self.reason = self._order()
        self.question = self._question() if self.day_first is None else None
        short_years = [
            from_date(date)
            for readings in self.readings.values()
            if readings.short_year and (date := readings.date(self.day_first is not False))
        ]
        # 25/11/07, 25/11/16 and 26/01/18 are year first. Read any other way they lie many years apart.
        self.years_in_doubt = bool(short_years) and max(short_years) - min(short_years) > _MAX_SHORT_YEAR_SPAN

    def _order(self) -> tuple[bool | None, str]:
        chosen = self.context.options.day_first
        settling = {cell: readings for cell, readings in self.readings.items() if readings.settles_order}
        if chosen is not None and not (self.context.typed and settling):
            return chosen, "as was chosen"
        if settling:
            orders = [readings.day_first is not None for readings in settling.values()]
            day_first = max(orders, key=orders.count)
            return day_first, f"as {quoted(list(settling)[orders.index(day_first)].text)} has"
        if any(readings.day_first != readings.month_first for readings in self.readings.values()):
            others = map(date_readings, {cell.text for cell in self.context.other_cells})
            if len(found := {readings.day_first is not None for readings in others if readings.settles_order}) == 1:
                return found.pop(), ""
        return None, ""

    def _question(self) -> Question | None:
        for cell, (day_first, month_first, _) in self.readings.items():
            if day_first and month_first and day_first != month_first:
                one, other = show_day(from_date(day_first)), show_day(from_date(month_first))
                return Question(
                    "day_first",
                    f"The date {quoted(cell.text)} could be {one} or {other}.",
                    ((f"{one} (day first)", True), (f"{other} (month first)", False)),
                    "--day-first or --month-first",
                )
        return None

    def read(self, source: Source, is_start: bool, starts: Column[Day | None] | None) -> Column[Day | None]:
        numeric = {
            index: cell
            for index, cell in enumerate(source.cells)
            if not self.context.typed and not any(self.readings[cell]) and number_readings(cell)
        }
        column = read_each(
            (
                (index, cell)
                for index, cell in enumerate(source.cells)
                if index not in numeric and not (self.question and len(set(self.readings[cell][:2])) > 1)
            ),
            self._calendar_date,
        )
        if not numeric:
            return column
        cells = [numeric.get(index, BLANK) for index in range(len(source.cells))]
        numbers = read_numbers(cells, self.context.options.decimal, assume_point=True)
        column.problems |= numbers.problems
        column.question = numbers.question
        found = {index: number for index, number in numbers.values.items() if number is not None}
        in_days = counts_days(" ".join((source.header, *source.units[:1])))
        has_dates = any(column.values.values()) or (
            not in_days and max(found.values(), default=0) >= _MAX_PLAIN_DAY_NUMBER
        )
        for index, number in found.items():
            try:
                if has_dates:
                    column.values[index] = self._serial(number)
                elif is_start:
                    column.values[index] = _after_start(number, self.context.options.day_zero or 0)
                elif not in_days:
                    raise CellError("is not a date. If it counts days after the start, put “day” in the header")
                elif starts is None or index in starts.values:  # or else the start has its own problem
                    column.values[index] = _after_start(number, starts.values[index] if starts else None)
            except CellError as error:
                column.problems[index] = f"{quoted(cells[index].text)} {error}"
        return column

    def _calendar_date(self, cell: Cell) -> Day | None:
        if folded(cell.text) in _NO_DATE:
            return None
        readings = self.readings[cell]
        if date := readings.date(self.day_first is not False):
            if readings.short_year and self.years_in_doubt:
                raise CellError("may have its year first, since the dates lie years apart: write years in full")
            return from_date(date)
        if readings.settles_order:
            raise CellError(f"does not have the {'day' if self.day_first else 'month'} first, {self.reason}")
        raise CellError(_NOT_A_DATE)

    def _serial(self, number: float) -> Day:
        if not _SERIALS[0] <= number < _SERIALS[1]:
            raise CellError(_NOT_A_DATE)
        return from_date(serial_date(number, self.context.from_1904))


def _after_start(days: float, start: Day | None) -> Day:
    if start is None:
        raise CellError("counts days after the patient's start, which is not given")
    # Added as decimals, so that 0.1 + 0.2 is the 0.3 that was exported.
    day = float(Decimal(repr(start)) + Decimal(repr(days)))
    lowest, highest = _CALENDAR if is_date(start) else (-MAX_DAY_NUMBER, MAX_DAY_NUMBER)
    if not lowest <= day <= highest:
        raise CellError("is too large to be a number of days")
    return float(math.floor(day)) if is_date(start) else day


def _half_converted(cells: list[Cell], readings: Mapping[Cell, DateReadings]) -> str:
    """A spreadsheet that expects the other order makes 07/11/2025 the wrong date, and leaves 16/11/2025 as text."""
    real = [date for cell in cells if cell.is_date and (date := readings[cell].day_first)]
    left_as_text = [cell for cell in cells if readings[cell].settles_order]
    if left_as_text and any(date.day != date.month for date in real) and all(date.day <= 12 for date in real):
        return (
            f"Some dates are text, such as {quoted(left_as_text[0].text)}, and the rest all fall on days 1 to 12. "
            "The spreadsheet may have swapped their days and months: check them."
        )
    return ""
