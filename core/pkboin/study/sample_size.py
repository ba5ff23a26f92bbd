"""Correct selection against the sample size, and the smallest size that meets an aim."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from pkboin.errors import InputError, Problem
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.simulation.results import Estimate, Result, mean_correct
from pkboin.simulation.runner import Progress, run
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.arms import Arm
from pkboin.study.definition import Aim
from pkboin.study.steps import shares_of


@dataclass(frozen=True)
class SizePoint:
    """`correct` is averaged over the scenarios, and `worst` is that of the scenario `worst_name`."""

    max_patients: int
    correct: Estimate
    worst: float
    worst_name: str


@dataclass(frozen=True)
class SizeCurve:
    name: str
    aim: Aim
    points: tuple[SizePoint, ...]

    @property
    def smallest(self) -> SizePoint | None:
        return self._first(0)

    @property
    def plausible(self) -> tuple[SizePoint | None, SizePoint | None]:
        """The smallest sizes that meet the aim with the curve two standard errors higher, and two lower."""
        return self._first(2), self._first(-2)

    def _first(self, errors: float) -> SizePoint | None:
        met = (p for p in self.points if round(p.correct.mean + errors * p.correct.error, 10) >= self.aim.correct)
        return next(met, None)

    def to_dict(self) -> dict[str, Any]:
        """The object that `pkboin sample-size --json` prints."""
        smallest, *plausible = (point.max_patients if point else None for point in (self.smallest, *self.plausible))
        curve = [
            {
                "max_patients": point.max_patients,
                "correct_selection": point.correct.mean,
                "standard_error": point.correct.error,
                "worst_scenario": point.worst,
            }
            for point in self.points
        ]
        return {"method": self.name, "max_patients": smallest, "max_patients_range": plausible, "curve": curve}


def sizes_tried(arm: Arm, aim: Aim) -> range:
    """Whole cohorts."""
    if aim.up_to < (cohort := arm.design.cohort_size):
        raise InputError(Problem(f"up_to is {aim.up_to}, but must be at least one cohort, {cohort}", "up_to"))
    return range(cohort, aim.up_to + 1, cohort)


def size_curves(
    arms: Sequence[Arm],
    scenarios: Sequence[Scenario],
    settings: Settings,
    aim: Aim,
    checkpoint: Checkpoint = no_checkpoint,
    progress: Progress | None = None,
    threads: int | None = None,
) -> dict[str, SizeCurve]:
    """Each point is what a simulation of that size gives with the same seed."""
    work = {arm.name: (sizes_tried(arm, aim), arm.cases(scenarios, settings)) for arm in arms}
    curves = {}
    for (name, (sizes, cases)), share in zip(work.items(), shares_of(progress, [1] * len(work)), strict=True):
        sized = [replace(case, design=replace(case.design, max_patients=size)) for size in sizes for case in cases]
        found = iter(list(run(sized, threads, checkpoint, share)))
        curves[name] = SizeCurve(name, aim, tuple(_point(size, list(islice(found, len(cases)))) for size in sizes))
    return curves


def _point(size: int, results: Sequence[Result]) -> SizePoint:
    worst, name = min((result.measures["correct_selection"].mean, result.scenario.name) for result in results)
    return SizePoint(size, mean_correct(results), worst, name)
