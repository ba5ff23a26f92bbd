"""Operating characteristics: means over trials, each with its Monte Carlo standard error."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pkboin.days import DAYS_IN_MONTH
from pkboin.design import Design
from pkboin.rounding import fixed
from pkboin.rules.arrays import NO_DOSE, Item, Real, Whole, levels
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
    """Of some trials: the sums and the sums of squares of BY_DOSE and MEASURES, and a bit for each that was correct."""

    moments: Real
    correct: bytes


@dataclass(frozen=True)
class Estimate:
    mean: float
    error: float

    def with_error(self) -> str:
        return f"{fixed(self.mean, 1)} ±{fixed(self.error, 2)}"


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


def summed(design: Design, scenarios: Sequence[Scenario]) -> Callable[[Ended], list[Sums]]:
    """How to sum a batch that has equally many trials under each scenario in turn."""
    level = levels(design.dose_count)[..., None]
    true_obd = np.array([[(scenario.true_obd(design) or 0) - 1] for scenario in scenarios], np.int8)
    toxic = np.array([scenario.too_toxic(design) for scenario in scenarios]).T[..., None]
    ineffective = np.array([scenario.ineffective(design) for scenario in scenarios]).T[..., None]

    def apart(values: NDArray[Item]) -> NDArray[Item]:
        return values.reshape(*values.shape[:-1], len(scenarios), -1)

    def over_doses(counts: Whole) -> Whole:
        return np.asarray(counts.sum(axis=0, dtype=np.int32))

    def sums(ended: Ended) -> list[Sums]:
        n, obd, stop_cause = apart(ended.counts.n), apart(ended.obd), apart(ended.stop_cause)
        selected, size, overdosed = level == obd, over_doses(n), over_doses(n * toxic)
        figures: dict[str, NDArray[Any]] = {
            "correct_selection": obd == true_obd,
            "no_selection": obd == NO_DOSE,
            "stopped": stop_cause != Cause.OPEN.value,
            "stopped_safety": stop_cause == Cause.SAFETY.value,
            "stopped_futility": stop_cause == Cause.FUTILITY.value,
            "stopped_pk": stop_cause == Cause.PK.value,
            "patients_at_obd": over_doses(n * (level == true_obd)),
            "patients_toxic": overdosed,
            "selection_toxic": np.asarray((selected & toxic).any(axis=0)),
            "patients_ineffective": over_doses(n * ineffective),
            "selection_ineffective": np.asarray((selected & ineffective).any(axis=0)),
            "selection_over_boundary": apart(ended.obd_over_boundary),
            "dlts": over_doses(apart(ended.counts.dlts)),
            "responses": over_doses(apart(ended.counts.responses)),
            "sample_size": size,
            "months": apart(ended.last_day) / DAYS_IN_MONTH,
            "share_toxic": 100 * overdosed / np.maximum(size, 1),
            "overdosing": 100 * overdosed > _OVERDOSING_PERCENT * size,
        }
        moments = np.array([_moments(by_trial) for by_trial in (*selected, *n, *(figures[name] for name in MEASURES))])
        correct = np.packbits(figures["correct_selection"], axis=-1)
        return [Sums(own, bits.tobytes()) for own, bits in zip(moments.T, correct, strict=True)]

    return sums


def result_of(case: Case, parts: Sequence[Sums]) -> Result:
    trials, doses = case.settings.trials, case.design.dose_count
    mean, mean_square = np.sum([part.moments for part in parts], axis=0) / trials
    error = np.sqrt(np.maximum(mean_square - mean**2, 0) / max(trials - 1, 1))
    estimates = tuple(map(Estimate, mean.tolist(), error.tolist()))
    return Result(
        design=case.design,
        scenario=case.scenario,
        settings=case.settings,
        true_obd=case.scenario.true_obd(case.design),
        selection=estimates[:doses],
        patients=estimates[doses : 2 * doses],
        measures=dict(zip(MEASURES, estimates[2 * doses :], strict=True)),
        method=case.method,
        variant=case.variant,
        correct_trials=b"".join(part.correct for part in parts),
    )


def _moments(by_trial: NDArray[Any]) -> tuple[Real, Real]:
    """Each scenario's sum and sum of squares. A trial of which something is true counts as 100%."""
    if by_trial.dtype == bool:
        hits = by_trial.sum(axis=-1, dtype=np.int16)
        return 100.0 * hits, 10_000.0 * hits
    values = by_trial.astype(np.float64, copy=False)
    return values.sum(axis=-1), np.square(values).sum(axis=-1)
