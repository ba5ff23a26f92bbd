"""The posterior curves that the plots draw."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import betaln, ndtr, xlog1py, xlogy

from pkboin.design import Design
from pkboin.explain.decision import DoseSummary
from pkboin.rules.arrays import Real
from pkboin.rules.beta import posterior

Quantity = Literal["utility", "toxicity", "efficacy", "exposure"]

_CURVE_POINTS = 161


@dataclass(frozen=True)
class Curve:
    """A posterior density, and the probability that the rules take from it: the area beyond `limit`."""

    x: Real
    density: Real
    limit: float
    area_is_above: bool
    area: float


def posterior_curves(design: Design, doses: tuple[DoseSummary, ...], quantity: Quantity) -> list[Curve | None]:
    """A curve for each dose, or None where there are no data for one. An untried dose has a utility: the prior."""
    if quantity == "exposure" and not design.binary_pk:
        tops = [dose.pk_interval[1] for dose in doses if dose.pk_interval]
        return [_pk_curve(design, dose, 1.15 * max([*tops, design.mean_target])) for dose in doses]
    return [_rate_curve(design, dose, quantity) for dose in doses]


def _rate_curve(design: Design, dose: DoseSummary, quantity: Quantity) -> Curve | None:
    events, size, limit, above, area = {
        "utility": (dose.quasi_events, dose.n, design.benchmark, True, dose.desirability),
        "toxicity": (dose.dlts, dose.dlt_ess, design.max_toxicity, True, dose.prob_toxic),
        "efficacy": (dose.responses, dose.response_ess, design.min_efficacy, False, dose.prob_futile),
        "exposure": (dose.reached, dose.aucs, design.mean_target, False, dose.prob_pk_low),
    }[quantity]
    if area is None:
        return None
    x = np.sort(np.append(np.linspace(0, 1, _CURVE_POINTS), limit))
    a, b = posterior(np.array([events]), np.array([size]))
    density = np.exp(xlogy(a - 1, x) + xlog1py(np.maximum(b - 1, 0), -x) - betaln(a, b))
    return Curve(x, density, limit, above, area)


def _pk_curve(design: Design, dose: DoseSummary, top: float) -> Curve | None:
    if dose.pk_posterior is None or dose.prob_pk_low is None:
        return None
    centre, spread = dose.pk_posterior
    spread = max(spread, top / 1000)  # equal AUCs have no spread, and are drawn as a spike
    near = centre + spread * np.linspace(-4, 4, _CURVE_POINTS)
    x = np.unique(np.clip(np.append(near, [0, design.mean_target, top]), 0, top))
    density = np.exp(-0.5 * ((x - centre) / spread) ** 2) / (spread * np.sqrt(2 * np.pi) * ndtr(centre / spread))
    return Curve(x, density, design.mean_target, False, dose.prob_pk_low)
