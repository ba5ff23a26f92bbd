"""From the rows of a table of scenarios to the scenarios."""

import re
from collections.abc import Sequence

from pkboin.design import Design, label_amount
from pkboin.errors import InputError, Problem
from pkboin.files.patients.units import factor, header_unit
from pkboin.files.scenario_table import KEYS, Table, column_groups
from pkboin.files.tables.number_column import read_numbers
from pkboin.files.tables.sheet import Cell, Row
from pkboin.simulation.scenarios import (
    OUTCOMES,
    Scenario,
    is_probability,
    scale_of,
    scenario_of,
    sums_to_one,
    unmet_range,
)
from pkboin.text import listing

_FORMULA = re.compile(r"'*[=+\-@]")
_LEVEL = re.compile(r"(?:DL|dose|level|doselevel)?(\d{1,3})(?:[.,]0+)?", re.IGNORECASE)
_SUMMARY = re.compile(r"\b((sub)?totals?|sum|summe|gesamt|mean|average)\b", re.IGNORECASE)
_AGREEMENT = 0.0101  # between a rate and the sum of its rounded levels


class Reading:
    """One pass over a table, which gathers every problem before it raises."""

    def __init__(self, design: Design, table: Table, decimal: str | None) -> None:
        self.design, self.table, self.decimal = design, table, decimal
        self.problems: list[Problem | str] = []
        self.faulty_rows: dict[str, set[int]] = {}
        self.warnings = list(table.sheet.warnings)
        if table.unread:
            self.warnings.append(f"Not read: {listing((f'“{text}”' for text in table.unread), most=5)}.")
        self.rows = [row for row in table.rows if self._is_data(row)]
        self.numbers = {column: self._numbers(column) for column in table.places if column not in KEYS}

    def scenarios(self) -> tuple[Scenario, ...]:
        columns = {name: self._columns(indexes) for name, indexes in self._rows_by_scenario().items()}
        in_cells = (
            f"{'row' if len(rows) == 1 else 'rows'} {listing(sorted(rows), most=5)}, {fault}"
            for fault, rows in self.faulty_rows.items()
        )
        if problems := [*in_cells, *self.problems]:
            raise InputError(*problems)
        return tuple(scenario_of(self.design, name, own) for name, own in columns.items())

    def _refuse(self, row: Row, column: str, fault: str) -> None:
        """One cause gives one message, however many rows it is in."""
        self.faulty_rows.setdefault(f"column “{column}”: {fault}", set()).add(row.number)

    def _text(self, row: Row, column: str) -> str:
        return " ".join(row.cell(self.table.places[column]).text.split())

    def _is_data(self, row: Row) -> bool:
        filled, dose = [text for text in row.texts if text], self._text(row, "dose")
        summary = _SUMMARY.search(f"{self._text(row, 'scenario')} {dose}")
        if summary and (not dose or _SUMMARY.search(dose) or not self._may_be_dose(dose)):
            self.warnings.append(f"Row {row.number}, “{summary[0]}”, sums up other rows and was skipped.")
            return False
        is_note = len(filled) == 1 or not (dose or self._text(row, "scenario"))
        if filled and is_note:
            self.warnings.append(f"Row {row.number}, “{', '.join(filled)}”, was skipped as a note.")
        return not is_note

    def _may_be_dose(self, text: str) -> bool:
        return bool(self._named(text)) or 0 < _numbered(text) <= self.design.dose_count

    def _named(self, text: str) -> int:
        """The level that has this label, or its amount. 0 if none has."""
        squeezed, amount = text.casefold().replace(" ", ""), label_amount(text)
        labels = [label.casefold().replace(" ", "") for label in self.design.labels]
        amounts = [own and (own[0], "") for own in map(label_amount, self.design.labels)]
        if squeezed in labels:
            return labels.index(squeezed) + 1
        return amounts.index(amount) + 1 if amount and amounts.count(amount) == 1 else 0

    def _rows_by_scenario(self) -> dict[str, list[int]]:
        """Each scenario's rows, lowest dose first. Bare numbers are levels, unless they fit only as amounts."""
        texts = [self._text(row, "dose") for row in self.rows]
        named = {text: self._named(text) for text in set(texts)}
        levels = {text: _numbered(text) or level for text, level in named.items()}
        if all(named.values()) and set(levels.values()) != set(range(1, self.design.dose_count + 1)):
            levels = named
        found: dict[str, dict[int, int]] = {}
        for index, (row, dose) in enumerate(zip(self.rows, texts, strict=True)):
            name = self._text(row, "scenario")
            name = name.removeprefix("'") if _FORMULA.match(name) else name
            if not name:
                self._refuse(row, "scenario", "every row needs its scenario's name")
            elif error := row.cell(self.table.places["scenario"]).error:
                self._refuse(row, "scenario", f"“{name}” {error}")
            elif not levels[dose]:
                self._refuse(row, "dose", f"“{dose}” is not a level from 1, or one of the design's labels")
            elif found.setdefault(name, {}).setdefault(levels[dose], index) != index:
                self.problems.append(f"row {row.number}: scenario {name} lists dose {dose} twice")
        if sum(map(len, found.values())) == len(self.rows):
            self._check_doses(found)
        return {name: [doses[level] for level in sorted(doses)] for name, doses in found.items()}

    def _check_doses(self, found: dict[str, dict[int, int]]) -> None:
        count = self.design.dose_count
        faults: dict[str, list[str]] = {}
        for name, doses in found.items():
            if max(doses) > count:
                faults.setdefault(f"a dose {max(doses)}", []).append(name)
            elif gaps := sorted(set(range(1, count + 1)) - set(doses)):
                faults.setdefault(f"no row for dose {listing(gaps, 'or', most=5)}", []).append(name)
        for fault, names in faults.items():
            who = f"scenario {names[0]} has" if len(names) == 1 else f"scenarios {listing(names, most=5)} have"
            self.problems.append(f"{who} {fault}, but the design has {count} doses")

    def _columns(self, indexes: Sequence[int]) -> dict[str, list[float]]:
        """One scenario's columns. Those of levels and measures come before the plain one, if they are filled."""
        columns: dict[str, list[float]] = {}
        for plain, group in column_groups(self.design).items():
            detailed, has_plain = self._filled(group, indexes), self._filled([plain], indexes)
            if detailed or (plain in OUTCOMES and plain not in self.numbers):
                columns |= {column: self._values(column, indexes) for column in group}
            elif has_plain or plain in OUTCOMES:
                columns[plain] = self._values(plain, indexes)
            if detailed and plain in OUTCOMES:
                for index in indexes:
                    self._check_levels(plain, group, index)
        return columns

    def _filled(self, columns: Sequence[str], indexes: Sequence[int]) -> bool:
        return any(self.numbers[c].get(i, 0) is not None for c in columns if c in self.numbers for i in indexes)

    def _values(self, column: str, indexes: Sequence[int]) -> list[float]:
        for index in indexes:
            if self.numbers[column].get(index, 0) is None:
                self._refuse(self.rows[index], column, "a number is needed")
        return [self.numbers[column].get(index) or 0 for index in indexes]

    def _check_levels(self, outcome: str, group: Sequence[str], index: int) -> None:
        values = [value for column in group if (value := self.numbers[column].get(index)) is not None]
        if len(values) < len(group):
            return
        place, rate = f"row {self.rows[index].number}", self.numbers.get(outcome, {}).get(index)
        counted = sum(values[scale_of(self.design, outcome).yes_from :])
        if not sums_to_one(values):
            self.problems.append(f"{place}: the {outcome} levels sum to {sum(values):.4g}, but must sum to 1")
        elif rate is not None and abs(rate - counted) > _AGREEMENT:
            self.problems.append(f"{place}: {outcome} is {rate:g}, but the levels that count sum to {counted:.4g}")

    def _numbers(self, column: str) -> dict[int, float | None]:
        """None for a blank cell. A cell with a problem is left out."""
        cells = [row.cell(self.table.places[column]) for row in self.rows]
        signed = [is_probability(column) and cell.number is None and cell.text.endswith("%") for cell in cells]
        bare = [Cell(cell.text[:-1].strip()) if cut else cell for cell, cut in zip(cells, signed, strict=True)]
        read = read_numbers(bare, self.decimal, assume_point=self.table.sheet.separator == ",")
        self.warnings += [f"Column “{column}”: {warning}" for warning in read.warnings]
        if read.question:
            asked = f"column “{column}”: {read.question.text} Say which with {read.question.flags}."
            self.problems.append(Problem(asked, read.question.option))
        unsigned = [value for index, value in read.values.items() if value is not None and not signed[index]]
        scale = 0.01 if self._in_percent(column, unsigned) else self._unit_factor(column)
        numbers: dict[int, float | None] = {}
        for index, row in enumerate(self.rows):
            value = read.values.get(index)
            if value is not None and (signed[index] or scale != 1):
                value = float(f"{value * (0.01 if signed[index] else scale):.14g}")
            if index in read.problems:
                self._refuse(row, column, read.problems[index])
            elif value is not None and (expected := unmet_range(column, value)):
                self._refuse(row, column, f"“{cells[index].text}” must be {expected}")
            elif index in read.values:
                numbers[index] = value
        return numbers

    def _in_percent(self, column: str, values: Sequence[float]) -> bool:
        """Whether the header says so, and the numbers bear it out."""
        if not (values and is_probability(column) and "%" in self.table.heading(column)):
            return False
        if max(values) <= 1:
            self.warnings.append(f"Column “{column}” says %, but has nothing over 1 and was read as probabilities.")
        return max(values) > 1

    def _unit_factor(self, column: str) -> float:
        """From the unit in an exposure's header to the design's."""
        measures = self.design.pk_measures
        units = {"pk": measures[0].unit if measures else self.design.pk_unit} | {m.name: m.unit for m in measures}
        unit, stated = units.get(column), header_unit(self.table.heading(column))
        scale = factor(stated, unit) if unit and stated else 1
        if scale is None:
            self.warnings.append(f"Column “{column}” is in {stated}, not in {unit}, and was not converted.")
        elif scale != 1:
            self.warnings.append(f"Column “{column}” was converted from {stated} to {unit}.")
        return float(scale or 1)


def _numbered(text: str) -> int:
    match = _LEVEL.fullmatch(text.replace(" ", ""))
    return int(match[1]) if match else 0


def as_text(name: str) -> str:
    """A name as it is written, so that a spreadsheet does not take it for a formula."""
    return "'" * bool(_FORMULA.match(name)) + name
