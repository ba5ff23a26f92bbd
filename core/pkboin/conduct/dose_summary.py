"""Each dose's statistics today, with their intervals."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri

from pkboin.conduct.evidence import TODAY, Evidence, Followed
from pkboin.design import Design
from pkboin.rules import statistics
from pkboin.rules.arrays import Whole, part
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
    """With a graded outcome, how many patients are known at each level. A plain yes or no may be at none."""


def pending_by_dose(design: Design, evidence: Evidence, endpoint: Followed) -> Whole:
    doses = np.array([patient.dose - 1 for patient in evidence.evaluable], np.intp)
    return np.bincount(doses[endpoint.today.pending], minlength=design.dose_count)[:, None]


def summarise(
    design: Design, evidence: Evidence, selection: Selection, statuses: list[Status]
) -> tuple[DoseSummary, ...]:
    doses, exposure = part(evidence.doses, TODAY), part(evidence.exposure, TODAY)
    always = {
        "n": doses.n,
        "dlts": doses.dlts,
        "responses": doses.responses,
        "pending_dlts": pending_by_dose(design, evidence, evidence.dlt),
        "pending_responses": pending_by_dose(design, evidence, evidence.response),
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
        "prob_toxic": statistics.prob_over(design.max_toxicity, doses.dlts, doses.dlt_ess),
        "prob_futile": statistics.prob_under(design.min_efficacy, doses.responses, doses.response_ess),
        "toxicity_fit": selection.toxicity_fit,
    }
    intervals = [
        betaincinv(*statistics.posterior(events, size), _TAILS).tolist()
        for events, size in (
            (doses.dlts, doses.dlt_ess),
            (doses.responses, doses.response_ess),
            (doses.quasi_events, doses.n),
        )
    ]
    means, low = statistics.pk_mean(exposure), statistics.prob_pk_low(design, exposure)
    centres, spreads = statistics.pk_posterior(design, exposure)

    def summary(index: int) -> DoseSummary:
        numbers = {name: values[index].item() for name, values in always.items()}
        if numbers["n"]:
            numbers |= {name: values[index].item() for name, values in if_tried.items()}
            for name, bounds in zip(("toxicity", "efficacy", "utility"), intervals, strict=True):
                numbers[f"{name}_interval"] = tuple(bounds[index])
        dose = DoseSummary(index + 1, design.labels[index], statuses[index], **numbers)
        if dose.aucs:
            dose = replace(dose, pk_mean=means[index].item(), pk_fit=selection.pk_fit[index].item() if dose.n else None)
        if dose.aucs > 1:
            normal = centres[index].item(), spreads[index].item()
            dose = replace(dose, prob_pk_low=low[index].item(), pk_posterior=normal, pk_interval=_pk_interval(*normal))
        return dose

    return tuple(summary(index) for index in range(design.dose_count))


def _pk_interval(centre: float, spread: float) -> Interval:
    cut = ndtr(-centre / spread) if spread else 0.0
    low, high = (centre + spread * ndtri(cut + _TAILS * (1 - cut))).tolist()
    return low, high
