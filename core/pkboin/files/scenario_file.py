"""Scenario files: a row for each dose of each scenario, under `scenario,dose,toxicity,efficacy,pk`."""

import csv
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pkboin.design import Design, label_amount
from pkboin.errors import InputError, Problem
from pkboin.files.atomic import replacing
from pkboin.files.scenario_table import KEYS, Table, column_groups, find_table
from pkboin.files.tables.load import Cell, Row, Sheet, load_sheets, read_numbers, source_name
from pkboin.simulation.scenarios import (
    CURVES,
    OUTCOMES,
    Scenario,
    check_scenarios,
    columns_of,
    is_probability,
    scale_of,
    scenario_of,
    sums_to_one,
    unmet_range,
)
from pkboin.text import listing

if TYPE_CHECKING:
    import pandas as pd

Warn = Callable[[str], None]

_FORMULA = re.compile(r"'*[=+\-@]")
_LEVEL = re.compile(r"(?:DL|dose|level|doselevel)?(\d{1,3})(?:[.,]0+)?", re.IGNORECASE)
_SUMMARY = re.compile(r"\b((sub)?totals?|sum|summe|gesamt|mean|average)\b", re.IGNORECASE)
_AGREEMENT = 0.0101  # between a rate and the sum of its rounded levels


def read_scenarios(
    source: "Path | pd.DataFrame", design: Design, decimal: str | None = None, warn: Warn | None = None
) -> tuple[Scenario, ...]:
    """`warn` hears of whatever was skipped or assumed. No scenario needs exposures until a PK method runs on it."""
    sheets, name = load_sheets(source), source_name(source)
    try:
        return scenarios_in(sheets, design, decimal, warn and (lambda warning: warn(f"{name}: {warning}")))
    except InputError as error:
        raise error.within(name) from None


def scenarios_in(
    sheets: Sequence[Sheet], design: Design, decimal: str | None = None, warn: Warn | None = None
) -> tuple[Scenario, ...]:
    reading = _Reading(design, find_table(sheets, design), decimal)
    scenarios = reading.scenarios()
    check_scenarios(design, scenarios, needs_pk=False)
    if warn:
        for warning in reading.warnings:
            warn(warning)
    return scenarios


def write_scenarios(path: Path, scenarios: Sequence[Scenario]) -> None:
    """A column that a scenario does not use is blank in its rows."""
    given = [columns_of(scenario) for scenario in scenarios]
    headings = dict.fromkeys(heading for columns in given for heading in columns)
    ordered = sorted(headings, key=lambda h: CURVES.index(h.partition(":")[0] if is_probability(h) else "pk"))
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*KEYS, *map(_as_text, ordered)])
        for scenario, columns in zip(scenarios, given, strict=True):
            for level, truth in enumerate(zip(*columns.values(), strict=True), 1):
                cells = {heading: f"{value:.12g}" for heading, value in zip(columns, truth, strict=True)}
                writer.writerow([_as_text(scenario.name), level, *(cells.get(heading, "") for heading in ordered)])


def _as_text(name: str) -> str:
    """So that a spreadsheet does not take it for a formula."""
    return "'" * bool(_FORMULA.match(name)) + name


class _Reading:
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
        """Each scenario's rows, lowest dose first. Bare numbers are amounts only if all of them are."""
        texts = [self._text(row, "dose") for row in self.rows]
        named = {text: self._named(text) for text in set(texts)}
        levels = named if all(named.values()) else {text: _numbered(text) or named[text] for text in named}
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
        in_percent = self._in_percent(column, unsigned)
        self._check_unit(column)
        numbers: dict[int, float | None] = {}
        for index, row in enumerate(self.rows):
            value = read.values.get(index)
            if value is not None and (signed[index] or in_percent):
                value = round(value / 100, 14)
            if index in read.problems:
                self._refuse(row, column, read.problems[index])
            elif value is not None and (expected := unmet_range(column, value)):
                self._refuse(row, column, f"“{cells[index].text}” must be {expected}")
            elif index in read.values:
                numbers[index] = value
        return numbers

    def _in_percent(self, column: str, values: Sequence[float]) -> bool:
        """Whether the header says so, and the numbers bear it out."""
        if not (values and is_probability(column) and "%" in self.table.header.cell(self.table.places[column]).text):
            return False
        if max(values) <= 1:
            self.warnings.append(f"Column “{column}” says %, but has nothing over 1 and was read as probabilities.")
        return max(values) > 1

    def _check_unit(self, column: str) -> None:
        measures = self.design.pk_measures
        units = {"pk": measures[0].unit if measures else self.design.pk_unit} | {m.name: m.unit for m in measures}
        unit, stated = units.get(column), self.table.remark(column)
        if unit and stated and stated not in column and _unit_key(unit) != _unit_key(stated):
            self.warnings.append(f"Column “{column}” says {stated}, but was read in the design's unit, {unit}.")


def _numbered(text: str) -> int:
    match = _LEVEL.fullmatch(text.replace(" ", ""))
    return int(match[1]) if match else 0


def _unit_key(unit: str) -> str:
    return re.sub(r"[\s·*.×]", "", unit).casefold()
