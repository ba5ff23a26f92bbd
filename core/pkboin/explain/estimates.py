"""Each dose's estimates with their intervals, and the posterior curves that the plots draw."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import betaincinv, betaln, ndtr, ndtri, xlog1py, xlogy

from pkboin.conduct.survey import TODAY, Followed
from pkboin.conduct.verdict import Verdict
from pkboin.design import Design
from pkboin.explain.decision import DoseSummary, Interval, Status
from pkboin.rules import statistics
from pkboin.rules.arrays import Real, Whole, part
from pkboin.rules.selection import Selection

Quantity = Literal["utility", "toxicity", "efficacy", "exposure"]

_TAILS = np.array([0.025, 0.975])
_CURVE_POINTS = 161


@dataclass(frozen=True)
class Curve:
    """A posterior density, and the probability that the rules take from it: the area beyond `limit`."""

    x: Real
    density: Real
    limit: float
    area_is_above: bool
    area: float


def pending_by_dose(verdict: Verdict, endpoint: Followed) -> Whole:
    doses = np.array([patient.dose - 1 for patient in verdict.sight.evaluable], np.intp)
    return np.bincount(doses[endpoint.today.pending], minlength=verdict.trial.design.dose_count)[:, None]


def summarise(verdict: Verdict, selection: Selection, statuses: list[Status]) -> tuple[DoseSummary, ...]:
    design, sight = verdict.trial.design, verdict.sight
    doses, exposure = part(sight.doses, TODAY), part(sight.exposure, TODAY)
    always = {
        "n": doses.n,
        "dlts": doses.dlts,
        "responses": doses.responses,
        "pending_dlts": pending_by_dose(verdict, sight.dlt),
        "pending_responses": pending_by_dose(verdict, sight.response),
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


def posterior_curves(design: Design, doses: tuple[DoseSummary, ...], quantity: Quantity) -> list[Curve | None]:
    """A curve for each dose, or None where there are no data for one. An untried dose has a utility: the prior."""
    if quantity == "exposure":
        tops = [dose.pk_interval[1] for dose in doses if dose.pk_interval]
        return [_pk_curve(design, dose, 1.15 * max([*tops, design.pk_target])) for dose in doses]
    return [_rate_curve(design, dose, quantity) for dose in doses]


def _rate_curve(design: Design, dose: DoseSummary, quantity: Quantity) -> Curve | None:
    events, size, limit, above, area = {
        "utility": (dose.quasi_events, dose.n, design.benchmark, True, dose.desirability),
        "toxicity": (dose.dlts, dose.dlt_ess, design.max_toxicity, True, dose.prob_toxic),
        "efficacy": (dose.responses, dose.response_ess, design.min_efficacy, False, dose.prob_futile),
    }[quantity]
    if area is None:
        return None
    x = np.sort(np.append(np.linspace(0, 1, _CURVE_POINTS), limit))
    a, b = statistics.posterior(np.array([events]), np.array([size]))
    density = np.exp(xlogy(a - 1, x) + xlog1py(np.maximum(b - 1, 0), -x) - betaln(a, b))
    return Curve(x, density, limit, above, area)


def _pk_curve(design: Design, dose: DoseSummary, top: float) -> Curve | None:
    if dose.pk_posterior is None or dose.prob_pk_low is None:
        return None
    centre, spread = dose.pk_posterior
    spread = max(spread, top / 1000)  # equal AUCs have no spread, and are drawn as a spike
    near = centre + spread * np.linspace(-4, 4, _CURVE_POINTS)
    x = np.unique(np.clip(np.append(near, [0, design.pk_target, top]), 0, top))
    density = np.exp(-0.5 * ((x - centre) / spread) ** 2) / (spread * np.sqrt(2 * np.pi) * ndtr(centre / spread))
    return Curve(x, density, design.pk_target, False, dose.prob_pk_low)


def _pk_interval(centre: float, spread: float) -> Interval:
    cut = ndtr(-centre / spread) if spread else 0.0
    low, high = (centre + spread * ndtri(cut + _TAILS * (1 - cut))).tolist()
    return low, high
