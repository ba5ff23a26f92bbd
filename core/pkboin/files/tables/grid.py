"""A workbook's sheet while it is being filled, whatever the workbook's format."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field

from pkboin.errors import InputError
from pkboin.files.tables.sheet import BLANK, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, TOO_FULL, TOO_WIDE, Cell, Row, Sheet
from pkboin.text import listing

DAMAGED = (
    "the workbook is damaged, cut short or has a password: open it in Excel and save it as .xlsx, with no password"
)

_MAX_PLACES = 5 * MAX_CELLS  # filled or not


@dataclass
class Grid:
    """`room` is for how many more cells the workbook may have. A shared string is held as its index until the end.

    `merged` has the column, first row and last row of each merged area.
    """

    name: str
    hidden: bool = False
    room: int = MAX_CELLS
    rows: dict[int, dict[int, Cell | int]] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    struck_rows: set[int] = field(default_factory=set)

    def is_full(self) -> bool:
        return len(self.rows) > MAX_ROWS

    def put(self, row: int, column: int, cell: Cell | int, struck_out: bool = False) -> None:
        if cell == BLANK:
            return
        self.rows.setdefault(row, {})[column] = cell
        if struck_out:
            self.struck_rows.add(row)
        self._use_room(1)

    def put_row(self, row: int, cells: dict[int, Cell | int]) -> None:
        self.rows[row] = cells
        self._use_room(len(cells))

    def _use_room(self, cells: int) -> None:
        self.room -= cells
        if self.room < 0:
            raise InputError(TOO_FULL)

    def sheet(self, dates_from_1904: bool = False, strings: Mapping[int, Cell] | None = None) -> Sheet:
        """Columns with nothing in them are left out, so that a stray cell far to the right costs nothing."""
        filled: dict[int, dict[int, Cell]] = {}
        shared = strings or {}
        for number in sorted(self.rows):
            row = self.rows[number].items()
            if cells := {at: c for at, held in row if (c := shared[held] if isinstance(held, int) else held).text}:
                filled[number] = cells
        self._fill_merged(filled)
        columns = sorted(set().union(*filled.values()))
        if len(columns) > MAX_COLUMNS or len(columns) * len(filled) > _MAX_PLACES:
            raise InputError(f"sheet “{self.name}”: {TOO_WIDE if len(columns) > MAX_COLUMNS else TOO_FULL}")
        rows = tuple(Row(number, tuple([row.get(at, BLANK) for at in columns])) for number, row in filled.items())
        warnings = [f"The table was read from “{self.name}”, a hidden sheet."] if self.hidden else []
        if self.struck_rows:
            struck = listing(sorted(self.struck_rows), most=8)
            warnings.append(f"Struck-out cells are read like any others (row {struck}).")
        return Sheet(self.name, rows, "", tuple(warnings), self.is_full(), dates_from_1904)

    def _fill_merged(self, filled: dict[int, dict[int, Cell]]) -> None:
        """A cell merged down several rows, such as a cohort's dose, belongs to each of them."""
        numbers = list(filled)
        for column, first, last in self.merged:
            if cell := filled.get(first, {}).get(column):
                covered = numbers[bisect_left(numbers, first + 1) : bisect_right(numbers, last)]
                self._use_room(len(covered))
                for number in covered:
                    filled[number][column] = cell
