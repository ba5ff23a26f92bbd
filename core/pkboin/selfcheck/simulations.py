"""A short simulation of each design against the paper's Table 2, and of the options against a separate program."""

import json
import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from pkboin.design import METHODS, PRESETS, design_from_settings
from pkboin.selfcheck import paper
from pkboin.selfcheck.check import KNOWN_ANSWERS, Measurement
from pkboin.simulation.cases import Case, cases_for
from pkboin.simulation.results import Result
from pkboin.simulation.runner import run
from pkboin.simulation.scenarios import Scenario, scenario_of
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import PAPER_DESIGN, paper_scenarios

_TRIALS = 4000
_STANDARD_ERRORS = 4
_SEPARATE_TRIALS = 6000
# About four standard errors of the difference, in these cases.
_MARGINS = {"dlts": ("DLTs", 0.2), "months": ("months", 0.3)}
# Efficacy that rises, levels off, peaks and is flat. Not 9, 13 or 14: there the method itself is 4 to 6 points
# from the table, as docs/paper-comparison.md sets out.
_SCENARIOS = ("1", "5", "10", "12")

SOURCE = (
    f"Table 2 of {paper.CREDIT}, against {_TRIALS:,} trials under the preset “{paper.TABLES_PRESET}”. "
    f"The options, links and comparators: {_SEPARATE_TRIALS:,} trials of a separate implementation of the method. "
    f"The margin is {_STANDARD_ERRORS} Monte Carlo standard errors of the difference."
)


def checks() -> Iterator[Measurement]:
    published, scenarios = paper.table2(), {scenario.name: scenario for scenario in paper_scenarios()}
    for name in _SCENARIOS:
        for method in METHODS:
            expected = published[name, method].correct(scenarios[name].true_obd(PAPER_DESIGN))
            title = f"{method}: correct selection in scenario {name} (%)"
            margin = _margin(expected, paper.TRIALS)
            yield Measurement(title, expected, margin, 1, partial(_correct, scenarios[name], method))
    for line in (KNOWN_ANSWERS / "simulations.jsonl").read_text(encoding="utf-8").splitlines():
        yield from _with_options(json.loads(line))


def _with_options(known: dict[str, Any]) -> Iterator[Measurement]:
    @cache
    def result() -> Result:
        design, settings = design_from_settings(known["design"]), Settings(trials=_TRIALS, **known["settings"])
        scenario = scenario_of(design, known["name"], known["scenario"])
        (found,) = run(cases_for(design, [scenario], known["methods"], settings))
        return found

    def mean(measure: str) -> float:
        return result().measures[measure].mean

    name, most = known["name"], max(known["selection"])
    dose, margin = known["selection"].index(most), _margin(most, _SEPARATE_TRIALS)
    yield Measurement(f"{name}: dose {dose + 1} selected (%)", most, margin, 1, lambda: result().selection[dose].mean)
    for measure, (title, margin) in _MARGINS.items():
        yield Measurement(f"{name}: {title}", known[measure], margin, 2, partial(mean, measure))


def _margin(percentage: float, their_trials: int) -> float:
    return _STANDARD_ERRORS * math.sqrt(percentage * (100 - percentage) * (1 / their_trials + 1 / _TRIALS))


def _correct(scenario: Scenario, method: str) -> float:
    design = design_from_settings({"method": method, **PRESETS[paper.TABLES_PRESET]})
    (result,) = run([Case(design, scenario, Settings(trials=_TRIALS))])
    return result.measures["correct_selection"].mean
