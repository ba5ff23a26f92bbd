"""Sweeps: the same simulation at several values of one setting."""

import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pkboin import design as design_module
from pkboin.design import Design
from pkboin.errors import InputError, Problem
from pkboin.simulation.results import Result
from pkboin.simulation.runner import Case, cases_for
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.text import listing, parse_number


@dataclass(frozen=True)
class Sweepable:
    """A setting that can be swept. One with two `fields` takes pairs such as 30/60."""

    title: str
    fields: tuple[str, ...]
    example: str


SWEEPABLE = {
    "g_p": Sweepable("Link from exposure to outcomes (g_P)", ("g_p",), "0 0.5 1 1.5 2"),
    "cv": Sweepable("Spread of exposure (cv)", ("cv",), "0.1 0.25 0.4"),
    "correlation": Sweepable("Correlation of DLT and response", ("correlation",), "0 0.2 0.4"),
    "utilities": Sweepable("Utilities (neither/both)", ("utility_neither", "utility_both"), "40/60 0/100"),
    "windows": Sweepable("Windows in days (DLT/response)", ("dlt_window", "response_window"), "30/60 45/90 90/120"),
    "max_patients": Sweepable("Sample size", ("max_patients",), "24 30 36 45 60"),
    "cohort_size": Sweepable("Cohort size", ("cohort_size",), "1 2 3 4"),
    "pk_target": Sweepable("PK target", ("pk_target",), ""),
    "auc_delay": Sweepable("AUC delay in days", ("auc_delay",), "0 14 30 60"),
    "accrual_days": Sweepable("Days between patients", ("accrual_days",), "5 10 20 30"),
    "late_share": Sweepable("Share of late-onset events", ("late_share",), "0.3 0.5 0.7 0.9"),
}
SWEEP_MEASURES = ("correct_selection", "patients_toxic", "months")


@dataclass(frozen=True)
class Sweep:
    """`cases` has every case of the first value, then of the second, and so on. Results come in that order."""

    setting: str
    values: tuple[str, ...]
    cases: tuple[Case, ...]

    def value_of(self, index: int) -> str:
        """The value that the case or result at this index was run with."""
        return self.values[index * len(self.values) // len(self.cases)]

    def means(self, results: Sequence[Result], measure: str, scenario: str | None = None) -> dict[str, list[float]]:
        """For each method, the measure at each value that is finished: in one scenario, or averaged over all."""
        each, curves = len(self.cases) // len(self.values), dict[str, list[float]]()
        for first in range(0, len(results) - each + 1, each):
            at_value = [r for r in results[first : first + each] if scenario in (None, r.scenario.name)]
            for method in dict.fromkeys(result.design.method for result in at_value):
                means = (r.measures[measure].mean for r in at_value if r.design.method == method)
                curves.setdefault(method, []).append(statistics.fmean(means))
        return curves


def example_values(setting: str, design: Design) -> str:
    scaled = (f"{design.pk_target * factor:.10g}" for factor in (0.5, 0.75, 1, 1.25, 1.5))
    return SWEEPABLE[setting].example or " ".join(scaled)


def sweep(
    design: Design, scenarios: Sequence[Scenario], methods: Sequence[str], settings: Settings, setting: str, values: str
) -> Sweep:
    """`values` are separated by spaces, commas or semicolons, and take a decimal point."""
    setting = setting.replace("-", "_")
    if setting not in SWEEPABLE:
        raise InputError(f"“{setting}” cannot be swept: choose {listing(SWEEPABLE, 'or')}")
    if re.search(r"\d,\d", values) and re.search(r"[\s;]", values.strip()):
        raise InputError(f"in “{values}” a comma could be a decimal sign or a separator: write decimals with a point")
    words, names = tuple(dict.fromkeys(re.findall(r"[^\s,;]+", values))), SWEEPABLE[setting].fields
    problems = [] if words else [Problem("a sweep needs at least one value")]
    cases: list[Case] = []
    unswept = cases_for(design, scenarios, methods, settings)
    for word in words:
        try:
            numbers = [parse_number(number) for number in word.split("/")]
            if len(numbers) != len(names):
                raise InputError(f"each value must look like {example_values(setting, design).split()[0]}")
            changes: dict[str, Any] = dict(zip(names, numbers, strict=True))
            if names[0] in design_module.FIELDS:
                cases += [replace(case, design=replace(case.design, **changes)) for case in unswept]
            else:
                cases += [replace(case, settings=replace(settings, **changes)) for case in unswept]
        except InputError as error:
            problems += error.within(f"sweep value “{word}”").problems
    if problems:
        raise InputError(*problems)
    return Sweep(setting, words, tuple(cases))
