"""Operating characteristics: means over trials, each with its Monte Carlo standard error."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pkboin.days import DAYS_IN_MONTH
from pkboin.design import Design
from pkboin.rules.arrays import NO_DOSE, Real, levels
from pkboin.rules.elimination import Cause
from pkboin.simulation.averages import Averages, population_averages
from pkboin.simulation.batch import Ended
from pkboin.simulation.cases import Case
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings

BY_DOSE = {"selection": "Selected (%)", "patients": "Patients"}
MEASURES = {
    "correct_selection": "Correct selection (%)",
    "no_selection": "No dose selected (%)",
    "stopped": "Stopped early (%)",
    "stopped_safety": "Stopped for safety (%)",
    "stopped_futility": "Stopped for futility (%)",
    "stopped_pk": "Stopped for low exposure (%)",
    "patients_at_obd": "Patients at the true OBD",
    "patients_toxic": "Patients at overly toxic doses",
    "selection_toxic": "Overly toxic dose selected (%)",
    "patients_ineffective": "Patients at ineffective doses",
    "selection_ineffective": "Ineffective dose selected (%)",
    "selection_over_boundary": "Selected dose observed at or over λd (%)",
    "dlts": "DLTs",
    "responses": "Responses",
    "sample_size": "Sample size",
    "months": "Duration (months)",
    "share_toxic": "Patients at overly toxic doses (%)",
    "overdosing": "Over 60% of patients at overly toxic doses (%)",
}
_OVERDOSING_PERCENT = 60


@dataclass(frozen=True)
class Sums:
    """Of some trials: each figure's sum and sum of squares, on the first axis, and a bit for each that was correct."""

    figures: Mapping[str, Real]
    correct: bytes


@dataclass(frozen=True)
class Estimate:
    mean: float
    error: float

    def with_error(self) -> str:
        return f"{self.mean:.1f} ±{self.error:.2f}"


@dataclass(frozen=True)
class Result:
    """One design under one scenario. `measures` has the keys of MEASURES.

    `method` is the design's, or the comparator that ran in its place. `correct_trials` has a bit for each trial.
    """

    design: Design
    scenario: Scenario
    settings: Settings
    true_obd: int | None
    selection: tuple[Estimate, ...]
    patients: tuple[Estimate, ...]
    measures: Mapping[str, Estimate]
    method: str
    variant: str
    correct_trials: bytes = field(repr=False)

    @cached_property
    def averages(self) -> Averages:
        return population_averages(self.design, self.scenario, self.settings)

    def to_dict(self) -> dict[str, Any]:
        """The object that `pkboin simulate --json` prints."""

        def numbers(which: str) -> dict[str, Any]:
            by_dose = {name: [getattr(dose, which) for dose in getattr(self, name)] for name in BY_DOSE}
            return by_dose | {name: getattr(estimate, which) for name, estimate in self.measures.items()}

        about = {"scenario": self.scenario.name, "method": self.method, "trials": self.settings.trials}
        about |= {"true_obd": self.true_obd} | ({"variant": self.variant} if self.variant else {})
        averages = {name: list(values) or None for name, values in vars(self.averages).items()}
        return about | numbers("mean") | {"averages": averages, "standard_errors": numbers("error")}


def mean_correct(results: Sequence[Result], minus: Sequence[Result] = ()) -> Estimate:
    """Correct selection (%) averaged over results of equally many trials, less its average over `minus`.

    Results of one seed share their patients, so the error is taken from each trial's own average.
    """
    trials = results[0].settings.trials
    by_trial = np.zeros(trials)
    for some, sign in ((results, 100), (minus, -100)):
        for result in some:
            by_trial += sign / len(some) * np.unpackbits(np.frombuffer(result.correct_trials, np.uint8), count=trials)
    return Estimate(float(by_trial.mean().round(10)), float(by_trial.std() / np.sqrt(max(trials - 1, 1))))


def summed(design: Design, scenario: Scenario, ended: Ended) -> Sums:
    n, level, true_obd = ended.counts.n, levels(design.dose_count), scenario.true_obd(design)
    selected = level == ended.obd
    toxic, ineffective = np.array(scenario.too_toxic(design)), np.array(scenario.ineffective(design))
    at_obd = level[:, 0] + 1 == true_obd
    percentages = {
        "selection": selected,
        "correct_selection": ended.obd == (true_obd or 0) - 1,
        "no_selection": ended.obd == NO_DOSE,
        "stopped": ended.stop_cause != Cause.OPEN,
        "stopped_safety": ended.stop_cause == Cause.SAFETY,
        "stopped_futility": ended.stop_cause == Cause.FUTILITY,
        "stopped_pk": ended.stop_cause == Cause.PK,
        "selection_toxic": selected[toxic].any(axis=0),
        "selection_ineffective": selected[ineffective].any(axis=0),
        "selection_over_boundary": ended.obd_over_boundary,
        "overdosing": 100 * n[toxic].sum(axis=0) > _OVERDOSING_PERCENT * n.sum(axis=0),
    }
    means = {
        "patients": n,
        "patients_at_obd": n[at_obd].sum(axis=0),
        "patients_toxic": n[toxic].sum(axis=0),
        "patients_ineffective": n[ineffective].sum(axis=0),
        "share_toxic": 100 * n[toxic].sum(axis=0) / np.maximum(n.sum(axis=0), 1),
        "dlts": ended.counts.dlts.sum(axis=0),
        "responses": ended.counts.responses.sum(axis=0),
        "sample_size": n.sum(axis=0),
        "months": (ended.last_start + max(design.dlt_window, design.response_window)) / DAYS_IN_MONTH,
    }
    sums = {name: np.multiply.outer([100.0, 10_000.0], hits.sum(axis=-1)) for name, hits in percentages.items()}
    for name, values in means.items():
        sums[name] = np.array([values.sum(axis=-1), np.square(values, dtype=np.float64).sum(axis=-1)])
    return Sums(sums, np.packbits(percentages["correct_selection"]).tobytes())


def result_of(case: Case, parts: Sequence[Sums]) -> Result:
    design, scenario, settings = case.design, case.scenario, case.settings

    def estimates(name: str) -> tuple[Estimate, ...]:
        mean, mean_square = np.sum([part.figures[name] for part in parts], axis=0).reshape(2, -1) / settings.trials
        error = np.sqrt(np.maximum(mean_square - mean**2, 0) / max(settings.trials - 1, 1))
        return tuple(map(Estimate, mean.tolist(), error.tolist()))

    measures = {name: estimates(name)[0] for name in MEASURES}
    return Result(
        design,
        scenario,
        settings,
        scenario.true_obd(design),
        estimates("selection"),
        estimates("patients"),
        measures,
        case.method,
        case.variant,
        b"".join(part.correct for part in parts),
    )
