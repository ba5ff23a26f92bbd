"""What a dose's patients have on average. Links and clipping move that away from the scenario's stated values."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

from pkboin.design import Design
from pkboin.rules.arrays import Real
from pkboin.simulation.exposure import index_shares, mean_multiples, multiples
from pkboin.simulation.scenarios import Scenario, exposures, rates
from pkboin.simulation.settings import Settings

# A Korobov lattice: evenly spread points in up to four dimensions, and plain midpoints in the first.
_POINTS, _MULTIPLIER = 4093, 1516
_DECIMALS = 4


@dataclass(frozen=True)
class Averages:
    """By dose. The rates are good to about 0.001. `exposure` is empty if the scenario gives none."""

    toxicity: tuple[float, ...]
    efficacy: tuple[float, ...]
    exposure: tuple[float, ...]


def population_averages(design: Design, scenario: Scenario, settings: Settings) -> Averages:
    shares = index_shares(design, scenario)
    y = np.einsum("md,mp->dp", shares, multiples(design, settings, _normals(len(shares))))

    def average(outcome: str) -> tuple[float, ...]:
        risks = settings.link(outcome).probability(np.array(rates(design, scenario, outcome))[:, None], y)
        return tuple(risks.mean(axis=1).round(_DECIMALS).tolist())

    growth = np.dot(mean_multiples(design, settings), shares).tolist()
    exposure = tuple(mean * times for mean, times in zip(exposures(design, scenario), growth, strict=False))
    return Averages(average("toxicity"), average("efficacy"), exposure)


@cache
def _normals(dimensions: int) -> Real:
    steps = np.array([[pow(_MULTIPLIER, power, _POINTS)] for power in range(dimensions)])
    return np.asarray(ndtri((steps * np.arange(_POINTS) % _POINTS + 0.5) / _POINTS))
