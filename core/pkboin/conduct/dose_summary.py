"""Each dose's statistics today, with their intervals."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri

from pkboin.conduct.entries import measure_values
from pkboin.conduct.evidence import TODAY, Evidence
from pkboin.conduct.trial import Trial
from pkboin.design import Design
from pkboin.rules import statistics
from pkboin.rules.arrays import Real, Whole, part
from pkboin.rules.beta import posterior
from pkboin.rules.exposure import Exposure, pk_mean, pk_posterior, prob_pk_low
from pkboin.rules.graded import UNGRADED
from pkboin.rules.selection import Selection

Interval = tuple[float, float]
Status = Literal["recommended", "admissible", "open", "eliminated"]

_TAILS = np.array([0.025, 0.975])


@dataclass(frozen=True)
class DoseSummary:
    """The statistics of one dose. What is undefined is None. Intervals are 95% equal-tailed credible intervals."""

    dose: int
    label: str
    status: Status
    n: int
    dlts: int
    responses: int
    pending_dlts: int
    pending_responses: int
    dlt_ess: float
    response_ess: float
    quasi_events: float
    desirability: float
    aucs: int
    toxicity: float | None = None
    efficacy: float | None = None
    mean_utility: float | None = None
    prob_toxic: float | None = None
    prob_futile: float | None = None
    toxicity_fit: float | None = None
    toxicity_interval: Interval | None = None
    efficacy_interval: Interval | None = None
    utility_interval: Interval | None = None
    pk_mean: float | None = None
    pk_fit: float | None = None
    prob_pk_low: float | None = None
    pk_interval: Interval | None = None
    pk_posterior: Interval | None = None
    """The mean and standard deviation of the true mean's posterior, before truncation at 0."""
    pk_means: tuple[tuple[str, float | None], ...] = ()
    """With several PK measures, each one's name and mean. `pk_mean` is the index's, or the share who reached it."""
    toxicity_levels: tuple[int, ...] = ()
    efficacy_levels: tuple[int, ...] = ()
    """With a graded outcome, how many patients are known at each level. A plain yes or no is at none."""
    uncounted_dlts: int = 0
    """DLTs that are entered at this dose, but come after the day of the look."""

    @property
    def reached(self) -> int:
        """With binary PK, how many reached the target."""
        return round((self.pk_mean or 0) * self.aucs)


def summarise(
    trial: Trial, evidence: Evidence, selection: Selection, statuses: list[Status]
) -> tuple[DoseSummary, ...]:
    design, doses, exposure = trial.design, part(evidence.doses, TODAY), part(evidence.exposure, TODAY)
    always = {
        "n": doses.n,
        "dlts": doses.dlts,
        "responses": doses.responses,
        "pending_dlts": evidence.pending.dlts[TODAY],
        "pending_responses": evidence.pending.responses[TODAY],
        "dlt_ess": doses.dlt_ess,
        "response_ess": doses.response_ess,
        "quasi_events": doses.quasi_events,
        "desirability": statistics.desirability(design, doses.n, doses.quasi_events),
        "aucs": exposure.m,
    }
    if_tried = {
        "toxicity": statistics.toxicity(design, doses),
        "efficacy": statistics.efficacy(design, doses),
        "mean_utility": statistics.mean_utility(doses),
        "prob_toxic": statistics.prob_toxic(design, doses.dlts, doses.dlt_ess),
        "prob_futile": statistics.prob_futile(design, doses.responses, doses.response_ess),
        "toxicity_fit": selection.toxicity_fit,
    }
    intervals = {
        "toxicity_interval": _beta_intervals(doses.dlts, doses.dlt_ess),
        "efficacy_interval": _beta_intervals(doses.responses, doses.response_ess),
        "utility_interval": _beta_intervals(doses.quasi_events, doses.n),
    }
    pk = _pk_fields(design, exposure)
    with_options = _option_fields(trial, evidence)

    def summary(index: int) -> DoseSummary:
        numbers = {name: values[index].item() for name, values in always.items()}
        if numbers["n"]:
            numbers |= {name: values[index].item() for name, values in if_tried.items()}
            numbers |= {name: bounds[index] for name, bounds in intervals.items()}
            numbers["pk_fit"] = selection.pk_fit[index].item() if numbers["aucs"] else None
        numbers |= pk[index] | {name: values[index] for name, values in with_options.items()}
        numbers["uncounted_dlts"] = sum(patient.dose == index + 1 for patient in trial.uncounted)
        return DoseSummary(index + 1, design.labels[index], statuses[index], **numbers)

    return tuple(summary(index) for index in range(design.dose_count))


def _pk_fields(design: Design, exposure: Exposure) -> list[dict[str, Any]]:
    """A mean needs one value, and a posterior two."""
    means, low = pk_mean(exposure), prob_pk_low(design, exposure)
    (centres, spreads), shares = pk_posterior(design, exposure), design.binary_pk
    share_intervals = _beta_intervals(exposure.total, exposure.m) if shares else []
    doses: list[dict[str, Any]] = [{} for _ in means]
    for index, dose in enumerate(doses):
        if exposure.m[index] > 0:
            dose["pk_mean"] = means[index].item()
        if exposure.m[index] > 1:
            normal = centres[index].item(), spreads[index].item()
            dose["prob_pk_low"] = low[index].item()
            dose["pk_posterior"] = None if shares else normal
            dose["pk_interval"] = share_intervals[index] if shares else _normal_interval(*normal)
    return doses


def _option_fields(trial: Trial, evidence: Evidence) -> dict[str, list[Any]]:
    design, by_dose = trial.design, dict[str, list[Any]]()
    levels = range(1, design.dose_count + 1)
    if design.uses_pk and design.pk_measures:
        given, values = np.array([patient.dose for patient in trial.seen]), measure_values(design, trial.seen)
        names = [measure.name for measure in design.pk_measures]
        by_dose["pk_means"] = [tuple(zip(names, map(_mean, values[:, given == dose]), strict=True)) for dose in levels]
    for name, scale, endpoint in (
        ("toxicity_levels", design.toxicity_scale, evidence.dlt),
        ("efficacy_levels", design.efficacy_scale, evidence.response),
    ):
        if scale.graded:
            given = np.array([patient.dose for patient in evidence.evaluable])
            known = ~endpoint.today.pending & (endpoint.level != UNGRADED)
            counts = (np.bincount(endpoint.level[known & (given == d)], minlength=len(scale.names)) for d in levels)
            by_dose[name] = [tuple(count.tolist()) for count in counts]
    return by_dose


def _mean(values: Real) -> float | None:
    given = values[~np.isnan(values)]
    return float(given.mean()) if given.size else None


def _beta_intervals(events: Whole | Real, size: Whole | Real) -> list[Interval]:
    return [(low, high) for low, high in betaincinv(*posterior(events, size), _TAILS).tolist()]


def _normal_interval(centre: float, spread: float) -> Interval:
    """Of a normal truncated at 0."""
    cut = ndtr(-centre / spread) if spread else 0.0
    low, high = (centre + spread * ndtri(cut + _TAILS * (1 - cut))).tolist()
    return low, high
