"""A column of numbers, with one decimal mark for all of it."""

import math
import re
from collections.abc import Sequence

from pkboin.files.tables.column import MISSING, CellError, Column, Question, folded, quoted, read_each
from pkboin.files.tables.sheet import Cell

_MARKS = {"point": (".", ","), "comma": (",", ".")}
_PATTERNS = {
    name: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}})"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d{{1,3}})?",
        re.ASCII,
    )
    for name, (mark, group) in _MARKS.items()
}


def number_readings(cell: Cell) -> dict[str, float]:
    """The cell's value with a decimal "point" and with a decimal "comma", for whichever it can be read with."""
    if cell.number is not None:
        return dict.fromkeys(_MARKS, cell.number)
    text = folded(cell.text).replace("−", "-")
    readings = {}
    for name, (mark, group) in _MARKS.items():
        # Digits are never grouped before an exponent, so 2.140E+03 has one reading.
        if _PATTERNS[name].fullmatch(text) and not ("e" in text and group in text):
            number = float(re.sub(f"[{group} '’]", "", text).replace(mark, "."))
            if math.isfinite(number):
                readings[name] = number
    return readings


def read_numbers(
    cells: Sequence[Cell], decimal: str | None = None, *, assume_point: bool = False
) -> Column[float | None]:
    """Read a whole column. A blank or "NA" is None.

    Without `decimal`, the cells that can be read only one way settle the mark. If none does and it matters, there is
    a question. `assume_point` is for comma-separated files: 2.125 is then read as written, with a warning.
    """
    readings = {cell: number_readings(cell) for cell in cells}
    settling = [(next(iter(readings[cell])), cell) for cell in cells if len(readings[cell]) == 1]
    doubtful = [cell for cell in cells if len(set(readings[cell].values())) > 1]
    mark, reason = decimal or "point", "as was chosen"
    if settling and not decimal:
        mark = max(_MARKS, key=[name for name, _ in settling].count)
        reason = f"as {quoted(next(cell.text for name, cell in settling if name == mark))} in this column has"

    def read(cell: Cell) -> float | None:
        if folded(cell.text) in MISSING:
            return None
        if mark not in readings[cell]:
            raise CellError(f"does not have a decimal {mark}, {reason}" if readings[cell] else "is not a number")
        return readings[cell][mark]

    column = read_each(enumerate(cells), read)
    if decimal or settling or not doubtful:
        return column
    example = next((cell for cell in doubtful if "," in cell.text), doubtful[0])
    point, comma = (f"{readings[example][name]:.15g}" for name in _MARKS)
    if assume_point and "," not in example.text:
        column.warnings.append(f"{quoted(example.text)} was read with a decimal point, as {point} and not {comma}.")
        return column
    column.values = {at: value for at, value in column.values.items() if len(set(readings[cells[at]].values())) < 2}
    column.question = Question(
        "decimal",
        f"{quoted(example.text)} could be {point} or {comma}.",
        ((f"{point} (decimal point)", "point"), (f"{comma} (decimal comma)", "comma")),
        "--decimal point or --decimal comma",
    )
    return column
