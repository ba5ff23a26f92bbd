"""What a study found, with the design and the study that it came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.simulation.cases import Case
from pkboin.simulation.results import Result
from pkboin.simulation.scenarios import Scenario
from pkboin.study.arms import Arm
from pkboin.study.definition import Study
from pkboin.study.random_scenarios import Drawn
from pkboin.study.sample_size import SizeCurve
from pkboin.study.target import TargetCheck

ByArm = Mapping[str, tuple[Result, ...]]
"""Under each arm's name, its result in each scenario."""

CORRECT = "correct_selection"
CHARTED = (CORRECT, "patients_toxic", "months")
PERCENTILES = (5, 25, 50, 75, 95)
TARGET_PLACES = ("Target under the OBD", "Target at the OBD", "Target over the OBD", "No dose acceptable")
OUT_OF_DATE = "The results are out of date: the design or the study has changed since. Run the study again."


def means(results: Iterable[Result], measure: str) -> list[float]:
    return [result.measures[measure].mean for result in results]


def mean(results: Iterable[Result], measure: str) -> float:
    """Averaged over the scenarios."""
    return fmean(means(results, measure))


def by_scenario(results: ByArm) -> Iterator[tuple[str, Result]]:
    """Each arm's name and result in the first scenario, then in the second, and so on."""
    for compared in zip(*results.values(), strict=True):
        yield from zip(results, compared, strict=True)


@dataclass(frozen=True)
class RandomResults:
    drawn: tuple[Drawn, ...]
    results: ByArm

    def percentiles(self, arm: str, measure: str = CORRECT, at: Sequence[float] = PERCENTILES) -> list[float]:
        """Over the scenarios."""
        return list(map(float, np.percentile(means(self.results[arm], measure), at)))

    def by_target_place(self) -> dict[str, ByArm]:
        """The results by where the target lies. It is at the OBD if that is the level nearest to it."""
        groups: dict[str, list[int]] = {place: [] for place in TARGET_PLACES}
        for index, (drawn, own) in enumerate(zip(self.drawn, next(iter(self.results.values())), strict=True)):
            side = 1 + int(np.sign(round(drawn.target_at) - own.true_obd)) if own.true_obd else 3
            groups[TARGET_PLACES[side]].append(index)
        return {
            place: {arm: tuple(results[index] for index in indices) for arm, results in self.results.items()}
            for place, indices in groups.items()
            if indices
        }


@dataclass(frozen=True, eq=False)
class StudyResult:
    """`swept` has the results at each value of the study's sweep. `known` lets a later run skip what is unchanged."""

    design: Design
    study: Study
    scenarios: tuple[Scenario, ...]
    arms: tuple[Arm, ...]
    results: ByArm
    target: TargetCheck | None
    random: RandomResults | None
    sizes: Mapping[str, SizeCurve]
    swept: tuple[ByArm, ...]
    known: Mapping[Case, Result] = field(repr=False)

    @property
    def own(self) -> tuple[Result, ...]:
        """The first arm's results, which are the design's own."""
        return self.results[self.arms[0].name]

    @property
    def uses_pk(self) -> bool:
        return any(arm.uses_pk for arm in self.arms)

    def is_of(self, design: Design, study: Study | None = None) -> bool:
        return self.design == design and study in (None, self.study) and self.arms[0].kind == "own"

    def require(self, design: Design, study: Study | None = None) -> None:
        """Raises `InputError` unless these are that design's own results, as a report would then state a falsehood."""
        if not self.is_of(design, study):
            raise InputError(OUT_OF_DATE)

    def sweep_means(self, measure: str, scenario: int | None = None) -> dict[str, list[float]]:
        """Each arm's measure at each swept value: in the scenario with this index, or averaged over all."""
        chosen = slice(None) if scenario is None else slice(scenario, scenario + 1)
        return {arm.name: [mean(at[arm.name][chosen], measure) for at in self.swept] for arm in self.arms}
