"""Scenario files: a row for each dose of each scenario, under `scenario,dose,toxicity,efficacy,pk`."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pkboin.design import Design
from pkboin.errors import InputError, Problem
from pkboin.files.atomic import replacing
from pkboin.files.tables.load import Cell, Row, Sheet, load_sheets, read_numbers, source_name
from pkboin.simulation.scenarios import CURVES, Scenario, check_scenarios, unmet_range
from pkboin.text import listing

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("scenario", "dose", *CURVES)
_SYNONYMS = {"tox": "toxicity", "dlt": "toxicity", "eff": "efficacy", "response": "efficacy", "auc": "pk"}
_SYNONYMS |= {"exposure": "pk", "level": "dose", "doselevel": "dose"}
_FORMULA = re.compile(r"'*[=+\-@]")


def read_scenarios(source: "Path | pd.DataFrame", design: Design, decimal: str | None = None) -> tuple[Scenario, ...]:
    sheets = load_sheets(source)
    try:
        return scenarios_in(sheets, design, decimal)
    except InputError as error:
        raise error.within(source_name(source)) from None


def scenarios_in(sheets: Sequence[Sheet], design: Design, decimal: str | None = None) -> tuple[Scenario, ...]:
    sheet, places, rows = _table(sheets)
    problems: list[Problem | str] = []
    numbers = {
        curve: _numbers(curve, rows, places[curve], decimal, sheet.separator == ",", problems) for curve in CURVES
    }
    levels = {label.casefold(): level for level, label in enumerate(design.labels, 1)}
    found: dict[str, dict[int, int]] = {}
    for index, row in enumerate(rows):
        name, dose = row.cell(places["scenario"]).text, row.cell(places["dose"]).text
        name = name.removeprefix("'") if _FORMULA.match(name) else name
        match = re.fullmatch(r"(?:DL ?)?(\d{1,3})(?:[.,]0+)?", dose, re.IGNORECASE)
        level = int(match[1]) if match else levels.get(dose.casefold(), 0)
        if not name:
            problems.append(f"row {row.number}, column “scenario”: the cell is empty")
        elif not level:
            problems.append(f"row {row.number}, column “dose”: “{dose}” is not a dose level from 1")
        elif found.setdefault(name, {}).setdefault(level, index) != index:
            problems.append(f"row {row.number}: scenario {name} lists dose {dose} twice")
    for name, doses in found.items():
        if gaps := sorted(set(range(1, max(doses))) - set(doses)):
            problems.append(f"scenario {name} has no row for dose {listing(gaps, most=5)}")
    if problems:
        raise InputError(*problems)
    scenarios = tuple(
        Scenario(name, *([numbers[curve][doses[level]] for level in sorted(doses)] for curve in CURVES))
        for name, doses in found.items()
    )
    check_scenarios(design, scenarios)
    return scenarios


def write_scenarios(path: Path, scenarios: Sequence[Scenario]) -> None:
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for scenario in scenarios:
            name = "'" * bool(_FORMULA.match(scenario.name)) + scenario.name
            doses = zip(scenario.toxicity, scenario.efficacy, scenario.pk, strict=True)
            writer.writerows([name, level, *(f"{x:.12g}" for x in truth)] for level, truth in enumerate(doses, 1))


def _table(sheets: Sequence[Sheet]) -> tuple[Sheet, dict[str, int], list[Row]]:
    missing: list[str] = list(COLUMNS)
    for sheet in sheets:
        for index, row in enumerate(sheet.rows):
            words = [re.sub(r"\(.*\)|[\W_]", "", text).casefold() for text in row.texts]
            names = [_SYNONYMS.get(word, word) if _SYNONYMS.get(word) not in words else word for word in words]
            absent = [column for column in COLUMNS if column not in names]
            missing = min(missing, absent, key=len)
            if absent:
                continue
            if twice := [column for column in COLUMNS if names.count(column) > 1]:
                raise InputError(f"row {row.number} has the column “{twice[0]}” twice")
            if sheet.too_long:
                raise InputError("the table of scenarios is too long")
            # A row with one filled cell is a note, and a repeated header is a page break.
            rows = [r for r in sheet.rows[index + 1 :] if sum(map(bool, r.texts)) > 1 and r.texts != row.texts]
            if wide := [r.number for r in rows if sheet.separator and any(r.texts[len(row.cells) :])]:
                raise InputError(f"row {wide[0]} has more cells than the header: is a comma inside a number?")
            return sheet, {column: names.index(column) for column in COLUMNS}, rows
    raise InputError(f"a scenario table has the columns {', '.join(COLUMNS)}, and this has no {listing(missing, 'or')}")


def _numbers(
    curve: str, rows: Sequence[Row], place: int, decimal: str | None, assume_point: bool, problems: list[Problem | str]
) -> dict[int, float]:
    cells = [row.cell(place) for row in rows]
    in_percent = [curve != "pk" and cell.number is None and cell.text.endswith("%") for cell in cells]
    bare = [Cell(cell.text[:-1].strip()) if cut else cell for cell, cut in zip(cells, in_percent, strict=True)]
    column = read_numbers(bare, decimal, assume_point=assume_point)
    if column.question:
        asked = f"column “{curve}”: {column.question.text}"
        problems.append(Problem(f"{asked} Say which with {column.question.flags}.", column.question.option))
    numbers = {}
    for index, row in enumerate(rows):
        value, where = column.values.get(index), f"row {row.number}, column “{curve}”"
        if value is None:
            if index in column.problems or index in column.values:
                problems.append(f"{where}: {column.problems.get(index, 'a number is needed')}")
            continue
        numbers[index] = value / 100 if in_percent[index] else value
        if expected := unmet_range(curve, numbers[index]):
            problems.append(f"{where}: “{cells[index].text}” must be {expected}")
    return numbers
