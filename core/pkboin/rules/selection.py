"""The final selection: the MTD, the PK floor and the OBD."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import Design
from pkboin.rules import statistics
from pkboin.rules.arrays import DECIMALS, NO_DOSE, Mask, Real, Whole, best, highest, levels, lowest
from pkboin.rules.criteria import at_or_over_boundary
from pkboin.rules.elimination import for_safety, is_open
from pkboin.rules.exposure import Exposure, pk_mean, relative
from pkboin.rules.statistics import Tally


@dataclass(frozen=True)
class Selection:
    """Fits mean something only at the doses that have data. `utility` is the posterior mean, as compared."""

    toxicity_fit: Real
    pk_fit: Real
    utility: Real
    mtd: Whole
    pk_floor: Whole
    candidates: Mask
    obd: Whole


def select(design: Design, causes: Whole, doses: Tally, exposure: Exposure) -> Selection:
    """The OBD is the open, tried dose from the floor to the MTD with the highest mean utility (tie: the lower).

    If there is no such dose, it is the highest open, tried dose up to the MTD.
    """
    level, tried = levels(len(causes)), doses.n > 0
    toxicity_fit = isotonic(statistics.toxicity(design, doses), doses.n)
    mtd = mtd_of(design, toxicity_fit, tried & ~for_safety(causes))

    measured = tried & (exposure.m > 0) & design.uses_pk
    pk_fit = isotonic(pk_mean(exposure), exposure.m * measured)
    floor = pk_floor_of(design, pk_fit, measured)

    utility = np.round(statistics.mean_utility(doses), DECIMALS)
    tolerated = is_open(causes) & tried & (level <= mtd)
    candidates = tolerated & (level >= floor)
    obd = np.where(candidates.any(axis=0), lowest(best(utility, candidates)), highest(tolerated))
    return Selection(toxicity_fit, pk_fit, utility, mtd, floor, candidates, obd)


def mtd_of(design: Design, fit: Real, among: Mask) -> Whole:
    """The fit closest to p_T. Among equals, the highest at or under p_T, or failing that the lowest.

    With `bound_mtd`, only fits under λ_d take part.
    """
    if design.bound_mtd:
        among = among & ~at_or_over_boundary(design, fit)
    closest = _closest(fit, design.max_toxicity, among)
    not_over = highest(closest & (np.round(fit - design.max_toxicity, DECIMALS) <= 0))
    return np.where(not_over != NO_DOSE, not_over, lowest(closest))


def pk_floor_of(design: Design, fit: Real, among: Mask) -> Whole:
    """The fit closest to r_P, or the first dose if there is none. Among equals, the lowest.

    With binary PK it is the lowest of them that is at least r_P, or failing that the highest.
    """
    reaches = relative(design, fit) >= 1
    if design.pk_floor == "below_target":
        among = among & ~reaches
    closest = _closest(fit / design.mean_target, 1, among)
    floor = lowest(closest & reaches if design.binary_pk else closest)
    return np.maximum(np.where(floor != NO_DOSE, floor, highest(closest)), 0)


def isotonic(values: Real, weights: Whole) -> Real:
    """Weighted isotonic regression of non-negative values along the dose axis.

    The fit at i is the max over j ≤ i of the min over k ≥ i of the weighted mean from j to k. Unlike pooling
    adjacent violators, this form runs on every trial at once.
    """
    weighted, fit = values * weights, np.zeros(values.shape)
    if not weights.any():
        return fit
    for first in range(len(values)):
        total, weight = weighted[first:].copy(), weights[first:].astype(np.float64)
        for last in range(1, len(total)):
            total[last] += total[last - 1]
            weight[last] += weight[last - 1]
        means = total / np.maximum(weight, 1)
        for last in range(len(means) - 2, -1, -1):
            np.minimum(means[last], means[last + 1], out=means[last])
        np.maximum(fit[first:], means, out=fit[first:])
    return fit


def _closest(fit: Real, target: float, among: Mask) -> Mask:
    distance = np.where(among, np.round(np.abs(fit - target), DECIMALS), np.inf)
    closest: Mask = among & (distance == distance.min(axis=0))
    return closest
