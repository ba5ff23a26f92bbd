"""The statistics of a dose. Every function works cell by cell, on arrays of any shape."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import betainc, ndtr

from pkboin.design import Design
from pkboin.rules.arrays import DECIMALS, Mask, Real, Whole
from pkboin.rules.follow_up import Outcome

PK_PRIOR_SD = 5 / 3  # σ₀, in units of the PK target


@dataclass(frozen=True)
class Counts:
    """Patients with both outcomes known."""

    n: Whole
    dlts: Whole
    responses: Whole
    both: Whole


@dataclass(frozen=True)
class Tally:
    """All the evaluable patients, with pending ones weighted. ESS is the effective sample size."""

    n: Whole
    dlts: Whole
    dlt_ess: Real
    responses: Whole
    response_ess: Real
    quasi_events: Real


@dataclass(frozen=True)
class Exposure:
    """Sums over AUC values. Squares are taken about the PK target, which keeps the variance precise near it."""

    m: Whole
    total: Real
    squares: Real


def count_outcomes(cell: Whole, dlt: Mask, response: Mask, size: int) -> Counts:
    """Count patients into `size` cells."""
    kinds = np.bincount(4 * cell + 2 * dlt + response, minlength=4 * size).reshape(size, 4)
    neither, response_only, dlt_only, both = kinds.T
    dlts = dlt_only + both
    return Counts(neither + response_only + dlts, dlts, response_only + both, both)


def sum_exposure(design: Design, cell: Whole, auc: Real, size: int) -> Exposure:
    """Sum AUC values into `size` cells."""
    return Exposure(np.bincount(cell, minlength=size), _sums(cell, auc, size), _sums(cell, squared(design, auc), size))


def squared(design: Design, auc: Real) -> Real:
    """What each AUC adds to `Exposure.squares`."""
    return np.square(auc - design.pk_target)


def tally(design: Design, known: Counts) -> Tally:
    dlt_only, response_only = known.dlts - known.both, known.responses - known.both
    neither = known.n - dlt_only - known.responses
    quasi_events = response_only + design.utility(0.0, 0.0) * neither + design.utility(1.0, 1.0) * known.both
    ess = known.n.astype(np.float64)
    return Tally(known.n, known.dlts, ess, known.responses, ess, quasi_events)


def with_pending(design: Design, known: Tally, cell: Whole, dlt: Outcome, response: Outcome) -> Tally:
    """Add patients who have something pending to a flat tally. Each adds U(expected DLT, expected response) to x."""
    size = known.n.size
    weighed = Tally(
        n=known.n + np.bincount(cell, minlength=size),
        dlts=known.dlts + np.bincount(cell.compress(dlt.event), minlength=size),
        dlt_ess=known.dlt_ess + _sums(cell, dlt.weight, size),
        responses=known.responses + np.bincount(cell.compress(response.event), minlength=size),
        response_ess=known.response_ess + _sums(cell, response.weight, size),
        quasi_events=known.quasi_events.copy(),
    )
    expected_dlt = _expected(dlt, toxicity(design, weighed).take(cell))
    expected_response = _expected(response, efficacy(design, weighed).take(cell))
    weighed.quasi_events[:] += _sums(cell, design.utility(expected_dlt, expected_response), size)
    return weighed


def toxicity(design: Design, doses: Tally) -> Real:
    """p̂ = DLTs / ESS, or p_T / 2 if ESS is 0."""
    return _ratio(doses.dlts, doses.dlt_ess, design.max_toxicity / 2)


def efficacy(design: Design, doses: Tally) -> Real:
    """q̂ = responses / ESS, or q_E if ESS is 0."""
    return _ratio(doses.responses, doses.response_ess, design.min_efficacy)


def posterior(events: Whole | Real, size: Whole | Real) -> tuple[Real, Real]:
    """The parameters of Beta(1 + events, 1 + size − events)."""
    events = events.astype(np.float64, copy=False)
    return 1 + events, 1 + size.astype(np.float64, copy=False) - events


def prob_over(limit: float, events: Whole | Real, size: Whole | Real) -> Real:
    """The posterior probability that a rate is over `limit`."""
    successes, failures = posterior(events, size)
    return np.asarray(betainc(failures, successes, 1 - limit), np.float64)


def prob_under(limit: float, events: Whole | Real, size: Whole | Real) -> Real:
    """The posterior probability that a rate is under `limit`."""
    return np.asarray(betainc(*posterior(events, size), limit), np.float64)


def desirability(design: Design, n: Whole, quasi_events: Real) -> Real:
    """Pr(u > u_b) under Beta(1 + x, 1 + n − x).

    With nothing pending, x is a multiple of a step that the utilities set. Those values are computed once.
    """
    steps = 100 // math.gcd(100, round(design.utility_neither), round(design.utility_both))
    memo = _desirability_memo(design.benchmark, steps)
    in_steps = quasi_events * steps
    column = np.rint(in_steps)
    on_grid = (np.abs(in_steps - column) < 1e-12) & (n < len(memo))
    index = (n * np.intp(memo.shape[1]) + column.astype(np.intp)) * on_grid
    values: Real = memo.take(index)
    if (new := np.flatnonzero(on_grid & (values == 0))).size:
        wanted = np.unique(index.take(new))
        rows, columns = np.divmod(wanted, memo.shape[1])
        memo.put(wanted, prob_over(design.benchmark, columns / steps, rows))
        values = memo.take(index)
    off_grid = np.flatnonzero(~on_grid)
    values.put(off_grid, prob_over(design.benchmark, quasi_events.take(off_grid), n.take(off_grid)))
    return values


def mean_utility(doses: Tally) -> Real:
    """The posterior mean, (1 + x) / (2 + n)."""
    return (1 + doses.quasi_events) / (2 + doses.n)


def pk_mean(exposure: Exposure) -> Real:
    """r̂, or 0 with no AUC."""
    return exposure.total / np.maximum(exposure.m, 1)


def relative(design: Design, auc: Real) -> Real:
    """Exposure in units of the target, rounded so that the unit of AUC cannot tip a comparison."""
    return np.round(auc / design.pk_target, DECIMALS)


def pk_posterior(design: Design, exposure: Exposure) -> tuple[Real, Real]:
    """The mean k r̂ and the deviation √(k v) of the true mean's posterior, before truncation at 0. Needs m ≥ 2."""
    m, mean = np.maximum(exposure.m, 2), pk_mean(exposure)
    variance = np.maximum(exposure.squares - exposure.m * squared(design, mean), 0) / (m - 1)
    v = variance / m
    k = 1 / (1 + v / (PK_PRIOR_SD * design.pk_target) ** 2)
    return k * mean, np.sqrt(k * v)


def prob_pk_low(design: Design, exposure: Exposure) -> Real:
    """Pr(r < r_P). With no spread it is 1 when r̂ < r_P, and otherwise 0."""
    centre, spread = pk_posterior(design, exposure)
    certain = spread <= 1e-12 * design.pk_target
    spread = spread + certain * design.pk_target
    enough = ndtr((centre - design.pk_target) / spread) / ndtr(centre / spread)
    return np.where(certain, relative(design, centre) < 1, 1 - enough)


def _expected(outcome: Outcome, rate: Real) -> Real:
    """The known value, or if pending, rate·(1−w) / (1 − rate·w)."""
    rate = rate * outcome.pending
    return outcome.event + rate * (1 - outcome.weight) / (1 - rate * outcome.weight)


def _ratio(events: Whole, size: Real, if_empty: float) -> Real:
    empty = size == 0
    ratio: Real = events / (size + empty) + if_empty * empty
    return ratio


def _sums(cell: Whole, values: Real, size: int) -> Real:
    return np.bincount(cell, values, size).astype(np.float64, copy=False)


@lru_cache(maxsize=16)
def _desirability_memo(benchmark: float, steps: int) -> Real:
    """Room for the desirability of each n and x / step under this benchmark. 0 means not yet computed."""
    rows = math.isqrt(2**18 // steps)
    return np.zeros((rows, rows * steps))
