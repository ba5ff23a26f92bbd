"""Faster forms of five rules. Each takes its values from the rule itself, and a property test holds it equal."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import ndtri

from pkboin.design import MAX_PATIENTS, Design
from pkboin.rules import criteria
from pkboin.rules.arrays import Mask, Real, Whole
from pkboin.rules.beta import prob_over
from pkboin.rules.curves import Curves
from pkboin.rules.exposure import Exposure, pk_posterior
from pkboin.rules.graded import graded_utility

_Criterion = Callable[[Design, Whole, Whole, Real], Mask]
_Settings = tuple[tuple[str, Any], ...]
_MARGIN = 1e-6
_FAR = 5  # deviations from 0, where truncation moves a probability by less than _MARGIN


def desirability(design: Design, n: Whole, quasi_events: Real) -> Real:
    """From polynomials fitted to the rule, which are some ten times faster than its beta function."""
    return _desirability_curves(design.benchmark)(n, quasi_events)


def unsafe(design: Design, n: Whole, dlts: Whole, ess: Real | Whole) -> Mask:
    """For each count of DLTs, the criterion holds under some ESS."""
    settings = ("max_toxicity", design.max_toxicity), ("safety_cutoff", design.safety_cutoff)
    turning = _turning_sizes(criteria.unsafe, settings, False, _room(dlts))
    return (n >= criteria.MIN_PATIENTS_TO_ELIMINATE) & (ess < turning.take(dlts))


def futile(design: Design, n: Whole, responses: Whole, ess: Real | Whole) -> Mask:
    """For each count of responses, the criterion holds over some ESS."""
    settings = ("min_efficacy", design.min_efficacy), ("futility_cutoff", design.futility_cutoff)
    turning = _turning_sizes(criteria.futile, settings, True, _room(responses))
    return (n >= criteria.MIN_PATIENTS_TO_ELIMINATE) & (ess > turning.take(responses))


def underexposed(design: Design, exposure: Exposure) -> Mask:
    """With binary PK, the criterion holds over some m for each count who reached the target.

    Otherwise, truncation only lowers Pr(PK low), and by next to nothing if the posterior is far from 0. So the
    untruncated posterior's quantile settles all but the cells that are near the cut-off, near 0 or without spread.
    """
    if design.binary_pk:
        reached = exposure.total.astype(np.intp)
        settings = ("pk_outcome", "binary"), ("pk_share", design.pk_share), ("pk_cutoff", design.pk_cutoff)
        return exposure.m > _turning_sizes(_too_few_reached, settings, True, _room(reached)).take(reached)
    enough, (centre, spread) = exposure.m >= criteria.MIN_AUCS_TO_ELIMINATE, pk_posterior(design, exposure)
    surely_low, maybe_low = _quantiles_around(design.pk_cutoff)
    shortfall, spreads = design.mean_target - centre, spread > _MARGIN * design.mean_target
    low: Mask = enough & (shortfall > maybe_low * spread)
    unsure = (low & ((shortfall < surely_low * spread) | (centre < _FAR * spread))) | (enough & ~spreads)
    if (cells := np.flatnonzero(unsure)).size:
        low.put(cells, criteria.underexposed(design, Exposure(*(sums.take(cells) for sums in vars(exposure).values()))))
    return low


def known_utility(design: Design, dlt: Mask, response: Mask, toxicity_level: Whole, efficacy_level: Whole) -> Real:
    """`graded_utility` with nothing pending, where each outcome is a level, a plain yes or a plain no."""
    table = _known_utilities(design)
    return table.take(((toxicity_level + 1) * 2 + dlt) * np.int16(table.shape[1]) + (efficacy_level + 1) * 2 + response)


@lru_cache(maxsize=16)
def _known_utilities(design: Design) -> Real:
    """A row for each toxicity level from UNGRADED up, with a no and with a yes; and such columns for efficacy."""
    shape = 2 * len(design.toxicity_levels) + 2, 2 * len(design.efficacy_levels) + 2
    (toxicity_level, efficacy_level), (dlt, response) = np.divmod(np.indices(shape).reshape(2, -1), 2)
    return graded_utility(design, 1.0 * dlt, 1.0 * response, toxicity_level - 1, efficacy_level - 1).reshape(shape)


@lru_cache(maxsize=8)
def _desirability_curves(benchmark: float) -> Curves:
    return Curves(lambda n, quasi_events: prob_over(benchmark, quasi_events, n))


@lru_cache(maxsize=16)
def _quantiles_around(cutoff: float) -> list[float]:
    """Kept finite, since they multiply a spread that may be 0."""
    return [float(np.clip(ndtri(np.clip(cutoff + side * _MARGIN, 0, 1)), -1e30, 1e30)) for side in (1, -1)]


def _too_few_reached(design: Design, _: Whole, reached: Whole, m: Any) -> Mask:
    return criteria.underexposed(design, Exposure(m, reached.astype(np.float64), np.zeros(m.shape)))


def _room(events: Whole) -> int:
    return 1 << max(6, int(events.max(initial=0)).bit_length())


@lru_cache(maxsize=64)
def _turning_sizes(criterion: _Criterion, settings: _Settings, holds_over: bool, room: int) -> Real:
    """For each count of events under `room`, the ESS at which a criterion turns, found by bisection."""
    design = Design(**dict(settings))
    events, plenty = np.arange(room), np.full(room, MAX_PATIENTS)
    low, high = events - 0.5, events + 4.0 * MAX_PATIENTS
    for _ in range(64):
        middle = (low + high) / 2
        past = criterion(design, plenty, events, middle) == holds_over
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return np.asarray(low if holds_over else high, np.float64)
