"""How far off the PK target can be before the same design without PK does better."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

from pkboin.simulation.cases import Case
from pkboin.simulation.results import Result
from pkboin.simulation.scenarios import Scenario, exposures
from pkboin.simulation.settings import Settings
from pkboin.study.arms import Arm, method_arm, without_pk
from pkboin.study.fitting import with_exposure_times

FACTORS = (0.25, 0.5, 0.75, 1.0, 1.1, 1.25, 1.5, 2.0, 4.0)
"""The target, as a multiple of the true OBD's mean exposure."""
CLEAR_GAP = 2
"""The points of correct selection by which one method must lead before it is called better."""


@dataclass(frozen=True)
class TargetCheck:
    """`with_pk` and `without_pk` are the two methods' results in each of the study's scenarios, as they stand.

    `moved` has, at each of `factors`, the results with the target at that multiple of the true OBD's exposure.
    `baseline` has the same scenarios without PK. Both are empty if no scenario has an OBD.
    """

    with_pk: tuple[Result, ...]
    without_pk: tuple[Result, ...]
    factors: tuple[float, ...]
    moved: tuple[tuple[Result, ...], ...]
    baseline: tuple[Result, ...]

    @property
    def methods(self) -> tuple[str, str]:
        method = self.with_pk[0].design.method
        return method, without_pk(method)

    @property
    def correct(self) -> tuple[float, ...]:
        """At each factor, averaged over the scenarios."""
        return tuple(fmean(_correct(results)) for results in self.moved)

    @property
    def worst(self) -> tuple[float, ...]:
        return tuple(min(_correct(results)) for results in self.moved)

    @property
    def correct_without_pk(self) -> float:
        return fmean(_correct(self.baseline))

    @property
    def step_up(self) -> float | None:
        """The median ratio of the next dose's mean exposure to the OBD's. The room for error grows with it."""
        curves = ((exposures(each.design, each.scenario), each.true_obd) for each in self.with_pk)
        steps = [means[obd] / means[obd - 1] for means, obd in curves if obd and obd < len(means)]
        return median(steps) if steps else None

    @property
    def safe_range(self) -> tuple[int, int] | None:
        """The first and last index of the run of factors, around the best, at which PK is not clearly worse."""
        if not self.factors:
            return None
        correct, level = self.correct, self.correct_without_pk - CLEAR_GAP
        first = last = correct.index(max(correct))
        if correct[first] < level:
            return None
        while first and correct[first - 1] >= level:
            first -= 1
        while last + 1 < len(correct) and correct[last + 1] >= level:
            last += 1
        return first, last


class TargetCases:
    """The scenarios' exposures are scaled, which is the same as moving the target and also serves several measures."""

    def __init__(self, arm: Arm, scenarios: Sequence[Scenario], settings: Settings) -> None:
        design, twin = arm.design, method_arm(arm.design, without_pk(arm.method))
        self._with, self._without = arm.cases(scenarios, settings), twin.cases(scenarios, settings)
        on_target: dict[object, tuple[Scenario, Case]] = {}
        for scenario, unmoved in zip(scenarios, self._without, strict=True):
            if obd := scenario.true_obd(design):
                means = exposures(design, scenario)
                # Scenarios that differ only in where the target lies become one.
                shape = (replace(scenario, name="", pk=(), measures={}), *(f"{x / means[obd - 1]:.3g}" for x in means))
                on_target.setdefault(
                    shape, (with_exposure_times(scenario, design.exposure_target / means[obd - 1]), unmoved)
                )
        self._baseline = tuple(case for _, case in on_target.values())
        self._moved = [
            arm.cases([with_exposure_times(scenario, 1 / factor) for scenario, _ in on_target.values()], settings)
            for factor in FACTORS * bool(on_target)
        ]

    @property
    def cases(self) -> list[Case]:
        return [case for cases in (self._with, self._without, *self._moved) for case in cases]

    def read(self, results: Callable[[Sequence[Case]], tuple[Result, ...]]) -> TargetCheck:
        moved = tuple(map(results, self._moved))
        return TargetCheck(
            results(self._with), results(self._without), FACTORS[: len(moved)], moved, results(self._baseline)
        )


def _correct(results: Sequence[Result]) -> list[float]:
    return [result.measures["correct_selection"].mean for result in results]
