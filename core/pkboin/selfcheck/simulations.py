"""A short simulation of each design, against the paper's Table 2."""

import math
from collections.abc import Iterator
from functools import partial

from pkboin.design import METHODS, PRESETS, design_from_settings
from pkboin.selfcheck import paper
from pkboin.selfcheck.check import Measurement
from pkboin.simulation.runner import Case, run
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import PAPER_DESIGN, paper_scenarios

_TRIALS = 4000
_STANDARD_ERRORS = 4
# Efficacy that rises, levels off, peaks and is flat. Not 9, 13 or 14: there the method itself is 4 to 6 points
# from the table, as docs/paper-comparison.md sets out.
_SCENARIOS = ("1", "5", "10", "12")

SOURCE = (
    f"Table 2 of {paper.CREDIT}, against {_TRIALS:,} trials under the preset “{paper.TABLES_PRESET}”. "
    f"The margin is {_STANDARD_ERRORS} Monte Carlo standard errors of the difference."
)


def checks() -> Iterator[Measurement]:
    published, scenarios = paper.table2(), {scenario.name: scenario for scenario in paper_scenarios()}
    for name in _SCENARIOS:
        for method in METHODS:
            expected = published[name, method].correct(scenarios[name].true_obd(PAPER_DESIGN))
            title = f"{method}: correct selection in scenario {name} (%)"
            yield Measurement(title, expected, _margin(expected), 1, partial(_correct, scenarios[name], method))


def _margin(percentage: float) -> float:
    return _STANDARD_ERRORS * math.sqrt(percentage * (100 - percentage) * (1 / paper.TRIALS + 1 / _TRIALS))


def _correct(scenario: Scenario, method: str) -> float:
    design = design_from_settings({"method": method, **PRESETS[paper.TABLES_PRESET]})
    (result,) = run([Case(design, scenario, Settings(trials=_TRIALS))])
    return result.measures["correct_selection"].mean
