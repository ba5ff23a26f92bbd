"""Operating characteristics: means over trials, each with its Monte Carlo standard error."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pkboin.days import DAYS_IN_MONTH
from pkboin.design import Design
from pkboin.rules.arrays import NO_DOSE, Real, levels
from pkboin.rules.elimination import Cause
from pkboin.simulation.batch import Ended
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
}

Sums = dict[str, Real]
"""For each measure, its sum and its sum of squares over trials, on the first axis."""


@dataclass(frozen=True)
class Estimate:
    mean: float
    error: float

    def with_error(self) -> str:
        return f"{self.mean:.1f} ±{self.error:.2f}"


@dataclass(frozen=True)
class Result:
    """One design under one scenario. `measures` has the keys of MEASURES."""

    design: Design
    scenario: Scenario
    settings: Settings
    true_obd: int | None
    selection: tuple[Estimate, ...]
    patients: tuple[Estimate, ...]
    measures: Mapping[str, Estimate]

    def to_dict(self) -> dict[str, Any]:
        """The object that `pkboin simulate --json` prints."""

        def numbers(which: str) -> dict[str, Any]:
            by_dose = {name: [getattr(dose, which) for dose in getattr(self, name)] for name in BY_DOSE}
            return by_dose | {name: getattr(estimate, which) for name, estimate in self.measures.items()}

        about = {"scenario": self.scenario.name, "method": self.design.method, "trials": self.settings.trials}
        return about | {"true_obd": self.true_obd} | numbers("mean") | {"standard_errors": numbers("error")}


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
    }
    means = {
        "patients": n,
        "patients_at_obd": n[at_obd].sum(axis=0),
        "patients_toxic": n[toxic].sum(axis=0),
        "patients_ineffective": n[ineffective].sum(axis=0),
        "dlts": ended.counts.dlts.sum(axis=0),
        "responses": ended.counts.responses.sum(axis=0),
        "sample_size": n.sum(axis=0),
        "months": (ended.last_start + max(design.dlt_window, design.response_window)) / DAYS_IN_MONTH,
    }
    sums = {name: np.multiply.outer([100.0, 10_000.0], hits.sum(axis=-1)) for name, hits in percentages.items()}
    for name, values in means.items():
        sums[name] = np.array([values.sum(axis=-1), np.square(values, dtype=np.float64).sum(axis=-1)])
    return sums


def result_of(design: Design, scenario: Scenario, settings: Settings, sums: Sums) -> Result:
    def estimates(name: str) -> tuple[Estimate, ...]:
        mean, mean_square = sums[name].reshape(2, -1) / settings.trials
        error = np.sqrt(np.maximum(mean_square - mean**2, 0) / max(settings.trials - 1, 1))
        return tuple(map(Estimate, mean.tolist(), error.tolist()))

    measures = {name: estimates(name)[0] for name in MEASURES}
    return Result(
        design, scenario, settings, scenario.true_obd(design), estimates("selection"), estimates("patients"), measures
    )
