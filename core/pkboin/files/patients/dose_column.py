"""A column of doses: the design's labels, levels such as DL2, amounts, or bare numbers."""

import math
import re
from collections.abc import Callable, Sequence

from pkboin.design import Design, label_amount
from pkboin.files.patients.fields import ReadOptions, squashed
from pkboin.files.patients.headers import names_levels
from pkboin.files.patients.units import factor, header_unit
from pkboin.files.tables.column import CellError, Column, Question, folded, quoted, read_each
from pkboin.files.tables.number_column import number_readings
from pkboin.files.tables.sheet import Cell
from pkboin.text import listing

_LEVEL = r"(?:dose[ _-]?level|dose|level|lvl|dl|d|l)[ _.#]*(-? ?[0-9]{1,4})"
_AMOUNT = r"([0-9.,](?:[0-9.,' ]*[0-9])?(?:e[+-]?[0-9]+)?) ?(\D.*)"


def read_doses(
    cells: Sequence[Cell], header: str, design: Design, options: ReadOptions, *, typed: bool = False
) -> Column[int]:
    """Levels from 1. `typed` text comes from the window, where a label such as "4" means the dose shown as that."""
    doses = _Doses(design, options.decimal)
    bare = {index: cell for index, cell in enumerate(cells) if number_readings(Cell(cell.text))}
    if typed and all(doses.labelled(cell.text) for cell in bare.values()):
        bare = {}
    column = _read_bare(bare, header, doses, options.dose_as, typed)
    named = read_each(((index, cell) for index, cell in enumerate(cells) if index not in bare), doses.named)
    column.values |= named.values
    column.problems |= named.problems
    if doses.converted and not column.problems and not column.question:
        column.warnings.append(f"Doses in {listing(sorted(doses.converted))} were converted to the design's unit.")
    return column


def _read_bare(cells: dict[int, Cell], header: str, doses: "_Doses", dose_as: str | None, typed: bool) -> Column[int]:
    """Bare numbers are all levels or all amounts."""
    unit = folded(header_unit(header))
    levels = read_each(cells.items(), doses.as_level)
    amounts = read_each(cells.items(), lambda cell: doses.as_amount(cell, unit))
    if dose_as and not typed:
        return levels if dose_as == "level" else amounts
    if levels.problems or amounts.problems:
        says = _header_says(header, doses)
        if says == "amount" and amounts.problems and not levels.problems and not doses.lacks_unit(unit):
            return _against_header(header, cells[min(amounts.problems)], "amounts", "levels", doses)
        if says == "level" and levels.problems and not amounts.problems:
            return _against_header(header, cells[min(levels.problems)], "levels", "amounts", doses)
        # The header's unit being wrong for the design is no reason to fall back on levels.
        return amounts if (unit and doses.units) or len(amounts.problems) < len(levels.problems) else levels
    differing = [index for index in cells if levels.values[index] != amounts.values[index]]
    if (choice := dose_as or _header_says(header, doses)) or not differing:
        return amounts if choice == "amount" else levels
    level, amount = levels.values[differing[0]], amounts.values[differing[0]]
    as_level, as_amount = f"level {level} ({doses.design.label(level)})", doses.design.label(amount)
    question = Question(
        "dose_as",
        f"The dose {quoted(cells[differing[0]].text)} could be {as_level} or {as_amount} (level {amount}).",
        ((f"A level: {as_level}", "level"), (f"An amount: {as_amount}", "amount")),
        "--dose-as level or --dose-as amount",
    )
    return Column(question=question)


def _against_header(header: str, cell: Cell, said: str, fitting: str, doses: "_Doses") -> Column[int]:
    """A list made for another design, or before an amendment, looks just like this."""
    read = doses.as_level(cell) if fitting == "levels" else doses.as_amount(cell, "")
    meant = f"level {read} ({doses.design.label(read)})"
    choices = {"levels": (f"Levels, such as {meant}", "level"), "amounts": (f"Amounts, such as {meant}", "amount")}
    text = (
        f"Column {quoted(header)} is headed as {said}, but its numbers fit the design's doses only as {fitting}: "
        f"{quoted(cell.text)} would be {meant}."
    )
    choice = choices[fitting]
    return Column(question=Question("dose_as", text, (choice,), f"--dose-as {choice[1]}"))


def _header_says(header: str, doses: "_Doses") -> str:
    if header_unit(header) or re.search("amount|exdose|dosemg|^dose[ap]$", squashed(header)):
        return "amount"
    # Where the labels are themselves DL-1, DL1, DL2, a "dose level" of 2 may still be either.
    return "level" if names_levels(header) and not doses.own_levels else ""


def _amount_in(label: str) -> tuple[float, str] | None:
    """Also for a label that does not start with its amount, such as "DL3 (4 mg)"."""
    inside = re.search(r"(?<![\w.,-])\d[\d.,]* ?[^\W\d][^()]*", label)
    return label_amount(label) or (label_amount(inside[0]) if inside else None)


def _label_key(text: str) -> str:
    return re.sub(r"(?<![a-z])(ug|mcg)\b", "μg", folded(text).replace("−", "-").replace("–", "-")).replace(" ", "")


class _Doses:
    """The ways in which a cell can name one of a design's doses."""

    def __init__(self, design: Design, decimal: str | None) -> None:
        self.design, self.decimal = design, decimal
        self.converted: set[str] = set()
        labels = dict(enumerate(design.labels, 1))
        self.keys = {level: _label_key(label) for level, label in labels.items()}
        self.amounts = {level: amount for level, label in labels.items() if (amount := _amount_in(label))}
        self.units = {unit for _, unit in self.amounts.values() if unit}
        numbered = {level: re.match(rf"{_LEVEL}(?![0-9.,])", folded(label)) for level, label in labels.items()}
        numbers = {level: int(match[1].replace(" ", "")) for level, match in numbered.items() if match}
        # Labels such as DL-1, DL1, DL2 number the levels in their own way.
        self.own_levels = numbers if any(level != number for level, number in numbers.items()) else {}

    def labelled(self, text: str) -> list[int]:
        if text in self.design.labels:
            return [self.design.labels.index(text) + 1]
        key = _label_key(text)
        return [level for level, label_key in self.keys.items() if label_key == key]

    def named(self, cell: Cell) -> int:
        if not cell.text:
            raise CellError("is blank, but the patient needs a dose")
        if found := self.labelled(cell.text):
            return self._only(found)
        text = folded(cell.text[:200])
        if match := re.fullmatch(_LEVEL, text):
            number = int(match[1].replace(" ", ""))
            if self.own_levels:
                return self._only([level for level, own in self.own_levels.items() if own == number])
            return self._level(number)
        if match := re.fullmatch(r"([^():]+?) ?(?:\(([^()]+)\)|(?::| - | = ) ?([^():]+))", text):
            return self._agreed([Cell(part) for part in match.groups() if part])
        if match := re.fullmatch(_AMOUNT, text):
            return self.as_amount(Cell(match[1], cell.number), match[2])
        return self._only([])

    def _agreed(self, parts: list[Cell]) -> int:
        """A dose given twice, as in "DL2 (20 mg)"."""
        readers: tuple[Callable[[Cell], int], ...] = (self.named, self.as_level)
        levels = {readers[part.text.isdecimal()](part) for part in parts}
        if len(levels) > 1:
            raise CellError(f"names two doses of the design, {listing(self.design.label(n) for n in sorted(levels))}")
        return levels.pop()

    def as_level(self, cell: Cell) -> int:
        return self._level(min(self._numbers(cell), default=0))  # "2.000" can only be level 2

    def _level(self, number: float) -> int:
        if number not in range(1, self.design.dose_count + 1):
            raise CellError(f"is not a dose level from 1 to {self.design.dose_count}")
        return int(number)

    def as_amount(self, cell: Cell, unit: str) -> int:
        amounts = {level: (float(number), "") for level, number in self.own_levels.items() if not unit} | self.amounts
        if self.lacks_unit(unit):
            raise CellError(f"is in {unit}, but the design's doses are {listing(self.design.labels)}")
        scales = {level: _scale(unit, own_unit) for level, (_, own_unit) in amounts.items()}
        level = self._only(
            [
                level
                for level, scale in scales.items()
                if scale and any(math.isclose(amounts[level][0], number * scale) for number in self._numbers(cell))
            ]
        )
        if scales[level] != 1:
            self.converted.add(unit)
        return level

    def lacks_unit(self, unit: str) -> bool:
        return bool(unit and self.units) and not any(_scale(unit, own) for own in self.units)

    def _numbers(self, cell: Cell) -> list[float]:
        """Both readings of "1,200" are tried: only one that is in the design can be meant."""
        readings = number_readings(cell)
        return [readings[self.decimal]] if self.decimal in readings else list(readings.values())

    def _only(self, levels: list[int]) -> int:
        if len(levels) > 1:
            raise CellError(f"could be {listing((self.design.label(level) for level in levels), 'or')}")
        if not levels:
            raise CellError(f"is not one of the design's doses ({', '.join(self.design.labels)})")
        return levels[0]


def _scale(unit: str, label_unit: str) -> float:
    """0 if there is none. A label's schedule may be left out ("10 mg QD"), but not part of its unit ("10 mg/kg")."""
    if not unit or not label_unit:
        return 1
    unscheduled = re.split(r"(?<!/) (?!/|per )", label_unit)[0]
    return float(
        factor(unit, label_unit) or factor(unit, unscheduled) or factor(unit.replace(" ", "/"), label_unit) or 0
    )
