"""A scenario's true values, as the rows of a table."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from pkboin.design import Design
from pkboin.reports.design_facts import exposure_heading
from pkboin.simulation.results import Result
from pkboin.simulation.scenarios import OUTCOMES, Scenario, exposures, full_columns, is_probability, rates

OBD_MARK = "*"
_RATES = {"toxicity": "DLT rate", "efficacy": "Response rate"}


@dataclass(frozen=True)
class Curve:
    """A value for each dose. What is not an amount runs from 0 to 1."""

    title: str
    values: Sequence[float]
    is_amount: bool = False


def column_title(design: Design, column: str) -> str:
    """Of a column as a scenario file heads it."""
    outcome, _, level = column.partition(":")
    if is_probability(column):
        return f"{outcome.capitalize()}: {level}" if level else _RATES[outcome]
    measure = next((each for each in design.pk_measures if each.name == column), None)
    # With several measures, "pk" is the first one's mean.
    if (measure := measure or next(iter(design.pk_measures), None)) is None:
        return f"Mean {exposure_heading(design)}"
    return f"Mean {measure.name}" + f" ({measure.unit})" * bool(measure.unit)


def true_curves(design: Design, scenario: Scenario, with_pk: bool, in_full: bool = False) -> list[Curve]:
    """`in_full` adds each level's probability and each measure's mean."""
    columns = full_columns(design, scenario)
    curves = [Curve(_RATES[outcome], rates(design, scenario, outcome)) for outcome in OUTCOMES]
    curves += [
        Curve(column_title(design, name), values) for name, values in columns.items() if in_full and _level(name)
    ]
    curves.append(Curve("Utility", scenario.utilities(design)))
    if with_pk and (in_full or not design.pk_measures):
        curves += [
            Curve(column_title(design, n), values, True) for n, values in columns.items() if not is_probability(n)
        ]
    if with_pk and design.pk_measures:
        curves.append(Curve("Mean exposure index", exposures(design, scenario), True))
    return curves


def average_curves(result: Result, with_pk: bool) -> list[Curve]:
    """What the simulated patients have on average."""
    averages, design = result.averages, result.design
    exposure = "Mean exposure index" if design.pk_measures else column_title(design, "pk")
    return [
        *(Curve(f"{_RATES[outcome]}, as simulated", getattr(averages, outcome)) for outcome in OUTCOMES),
        *[Curve(f"{exposure}, as simulated", averages.exposure, True)] * (with_pk and bool(averages.exposure)),
    ]


def scenario_title(design: Design, scenario: Scenario, true_obd: int | None) -> str:
    name = f"Scenario {scenario.name}" if scenario.name.isdigit() else scenario.name
    if true_obd and name == f"OBD at {design.label(true_obd)}":
        return name
    return f"{name}: the true OBD is {design.label(true_obd)}" if true_obd else f"{name}: no dose is acceptable"


def panels(count: int, most: int) -> list[range]:
    """The indices up to `count`, split as evenly as may be into runs of at most `most`."""
    runs = -(-count // most)
    return [range(*ends) for ends in itertools.pairwise(-(-count * run // runs) for run in range(runs + 1))]


def _level(column: str) -> bool:
    return is_probability(column) and ":" in column
