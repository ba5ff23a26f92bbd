"""Scenario files: a row for each dose of each scenario, under `scenario,dose,toxicity,efficacy,pk`."""

import csv
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.atomic import replacing
from pkboin.files.scenario_rows import Reading, as_text
from pkboin.files.scenario_table import KEYS, find_table
from pkboin.files.tables.load import load_sheets, source_name
from pkboin.files.tables.sheet import Sheet
from pkboin.simulation.scenarios import (
    CURVES,
    Scenario,
    check_scenarios,
    columns_of,
    is_probability,
)

if TYPE_CHECKING:
    import pandas as pd

Warn = Callable[[str], None]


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
    reading = Reading(design, find_table(sheets, design), decimal)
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
        writer.writerow([*KEYS, *map(as_text, ordered)])
        for scenario, columns in zip(scenarios, given, strict=True):
            for level, truth in enumerate(zip(*columns.values(), strict=True), 1):
                cells = {heading: f"{value:.12g}" for heading, value in zip(columns, truth, strict=True)}
                writer.writerow([as_text(scenario.name), level, *(cells.get(heading, "") for heading in ordered)])
