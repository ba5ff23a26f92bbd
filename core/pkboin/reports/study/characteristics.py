"""Simulation results arranged for display, for the workbook and for the protocol."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from pkboin.design import FIELDS, Design
from pkboin.errors import InputError
from pkboin.reports.design_facts import exposure_heading
from pkboin.simulation.results import MEASURES, Result
from pkboin.simulation.scenarios import Scenario
from pkboin.study.sweeps import SWEEPABLE, Sweep

OBD_MARK = "*"
_ONLY_NAMES = ("name", "method", "doses", "pk_name", "pk_unit")


@dataclass(frozen=True)
class Comparison:
    """The methods' results under one scenario. `value` is that of the swept setting, if there is one."""

    value: str
    results: tuple[Result, ...]

    @property
    def scenario(self) -> Scenario:
        return self.results[0].scenario

    @property
    def true_obd(self) -> int | None:
        return self.results[0].true_obd


def comparisons(design: Design, results: Sequence[Result], sweep: Sweep | None = None) -> list[Comparison]:
    """Raises `InputError` if the results are not this design's, as a report would then state something false."""
    free = (*_ONLY_NAMES, *(SWEEPABLE[sweep.setting].fields if sweep else ()))
    for result in results:
        changed = any(getattr(result.design, name) != getattr(design, name) for name in FIELDS if name not in free)
        if changed or result.design.dose_count != design.dose_count:
            raise InputError("The simulation results are out of date: the design has changed. Simulate it again.")
    grouped: dict[tuple[str, str], list[Result]] = {}
    for index, result in enumerate(results):
        grouped.setdefault((sweep.value_of(index) if sweep else "", result.scenario.name), []).append(result)
    return [Comparison(value, tuple(group)) for (value, _), group in grouped.items()]


def methods_of(results: Sequence[Result]) -> list[str]:
    return list(dict.fromkeys(result.design.method for result in results))


def measures_for(results: Sequence[Result]) -> dict[str, str]:
    uses_pk = any(result.design.uses_pk for result in results)
    return {name: title for name, title in MEASURES.items() if uses_pk or name != "stopped_pk"}


def true_curves(design: Design, scenario: Scenario) -> dict[str, Sequence[float]]:
    return {
        "True DLT rate": scenario.toxicity,
        "True response rate": scenario.efficacy,
        "True utility": scenario.utilities(design),
        f"True mean {exposure_heading(design)}": scenario.pk,
    }


def scenario_title(design: Design, scenario: Scenario, true_obd: int | None) -> str:
    name = f"Scenario {scenario.name}" if scenario.name.isdigit() else scenario.name
    return f"{name}: the true OBD is {design.label(true_obd)}" if true_obd else f"{name}: no dose is acceptable"


def panels(count: int, most: int) -> list[range]:
    """The indices up to `count`, split as evenly as may be into runs of at most `most`."""
    runs = -(-count // most)
    return [range(*ends) for ends in itertools.pairwise(-(-count * run // runs) for run in range(runs + 1))]
