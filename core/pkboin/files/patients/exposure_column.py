"""A column of PK values, in the design's unit."""

from collections.abc import Iterator
from fractions import Fraction

from pkboin.design import Design
from pkboin.files.patients.fields import Source, unit_of
from pkboin.files.patients.units import factor
from pkboin.files.tables.column import DASHES, Column, folded, quoted
from pkboin.files.tables.number_column import read_numbers
from pkboin.files.tables.sheet import BLANK, Cell
from pkboin.patients import heading
from pkboin.text import count, listing

NO_VALUE = DASHES | {"nc", "nd", "nr", "ns", "n.c.", "n.d.", "none", "not done", "not calculable", "not calculated"}

_BELOW_QUANTIFICATION = frozenset({"blq", "bloq", "bql", "blloq", "<blq", "<bloq", "<bql", "<loq", "<lloq"})


def read_exposures(
    field: str, source: Source, design: Design, decimal: str | None, typed: bool, assume_point: bool
) -> Column[float | None]:
    name, unit, cells = heading(design, field), unit_of(design, field), source.cells
    below = {index for index, cell in enumerate(cells) if is_below_quantification(cell)}
    numbers = [
        BLANK if index in below or folded(cell.text) in NO_VALUE else _without_unit(cell, unit)
        for index, cell in enumerate(cells)
    ]
    column = read_numbers(numbers, None if typed else decimal, assume_point=assume_point)
    if typed and column.question and decimal:
        column = read_numbers(numbers, decimal)
    if typed and len(cells) == 1:
        column.warnings.clear()
    for index, value in list(column.values.items()):
        if value is not None and not 0 <= value < 1e100:
            del column.values[index]
            column.problems[index] = f"{quoted(cells[index].text)} is {'negative' if value < 0 else 'too large'}"
    if any(source.units):
        column.warnings += _convert(column, source, name, unit)
    if below:
        column.values |= dict.fromkeys(below, 0.0)
        column.warnings.append(f"{count(len(below), f'{name} value')} below the limit of quantification read as 0.")
    return column


def is_below_quantification(cell: Cell) -> bool:
    return folded(cell.text).replace(" ", "") in _BELOW_QUANTIFICATION


def _without_unit(cell: Cell, unit: str) -> Cell:
    if unit and cell.number is None and cell.text.endswith(unit) and cell.text != unit:
        return cell._replace(text=cell.text.removesuffix(unit).strip())
    return cell


def _convert(column: Column[float | None], source: Source, name: str, into: str) -> Iterator[str]:
    """Changes the column's values, and says what it did."""
    by_unit: dict[str, dict[int, float]] = {}
    for index, value in column.values.items():
        if value is not None:
            by_unit.setdefault(source.units[index], {})[index] = value
    unitless, units = by_unit.pop("", {}), list(by_unit)
    if not into:
        if any(factor(unit, units[0]) != 1 for unit in units):
            found = listing(map(quoted, units), most=4)
            yield f"{name} has more than one unit: {found}. Nothing was converted, since the design gives no unit."
        return
    for unit, values in by_unit.items():
        if (scale := factor(unit, into)) is None:
            yield f"{name} is in {quoted(unit)}, not in the design's unit, {into}. Its values were not converted."
        elif scale != 1:
            column.values |= {index: float(Fraction(repr(value)) * scale) for index, value in values.items()}
            yield f"{count(len(values), f'{name} value')} converted from {unit} to {into} (× {float(scale):,.6g})."
    if unitless and any(factor(unit, into) != 1 for unit in units):
        rows = listing((source.row_numbers[index] for index in unitless), most=8)
        yield f"{name} has no unit in row {rows}, and was taken to be in {into}: check that it is."
