"""Simulating what the paper published, under each preset."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from pkboin.design import METHODS, PRESETS, design_from_settings
from pkboin.selfcheck import paper
from pkboin.selfcheck.paper import Figures
from pkboin.simulation.cases import Case
from pkboin.simulation.results import Result
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import paper_scenarios

Runner = Callable[[Sequence[Case]], Sequence[Result]]


@dataclass(frozen=True)
class Reproduction:
    """Keyed like the paper's tables. `months_saved` is by DLT and response window, and then by scenario."""

    table2: Mapping[tuple[str, str], Figures]
    table3: Mapping[tuple[str, str, float], float]
    months_saved: Mapping[tuple[int, int], Mapping[str, float]]


def reproduce(settings: Settings, runner: Runner) -> dict[str, Reproduction]:
    """By preset. Every case goes to `runner` at once, so that it can show progress over the whole."""
    plans = {preset: _Plan(preset, settings) for preset in PRESETS}
    cases = list(dict.fromkeys(case for plan in plans.values() for case in plan.cases))
    results = dict(zip(cases, runner(cases), strict=True))
    return {preset: plan.read(results) for preset, plan in plans.items()}


class _Plan:
    """The case behind each published figure."""

    def __init__(self, preset: str, settings: Settings) -> None:
        scenarios = {scenario.name: scenario for scenario in paper_scenarios()}

        def case(name: str, method: str, g_p: float = settings.g_p, **design: int) -> Case:
            chosen = design_from_settings({"method": method, **PRESETS[preset], **design})
            return Case(chosen, scenarios[name], replace(settings, g_p=g_p))

        self._table2 = {(name, method): case(name, method) for name in scenarios for method in METHODS}
        self._table3 = {key: case(*key) for key in paper.table3()}
        self._pairs = {
            (dlt, response): {
                name: [case(name, m, dlt_window=dlt, response_window=response) for m in paper.SAVING_METHODS]
                for name in scenarios
            }
            for dlt, response in paper.MONTHS_SAVED
        }
        paired = (each for pairs in self._pairs.values() for pair in pairs.values() for each in pair)
        self.cases = [*self._table2.values(), *self._table3.values(), *paired]

    def read(self, results: Mapping[Case, Result]) -> Reproduction:
        def mean(case: Case, measure: str) -> float:
            return results[case].measures[measure].mean

        def figures(case: Case) -> Figures:
            selection = (*(dose.mean for dose in results[case].selection), mean(case, "no_selection"))
            return Figures(selection, tuple(dose.mean for dose in results[case].patients), mean(case, "months"))

        return Reproduction(
            {key: figures(case) for key, case in self._table2.items()},
            {key: mean(case, "correct_selection") for key, case in self._table3.items()},
            {
                windows: {name: mean(slow, "months") - mean(fast, "months") for name, (slow, fast) in pairs.items()}
                for windows, pairs in self._pairs.items()
            },
        )
