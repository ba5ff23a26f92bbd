"""A dose's rates, quasi-events and posterior probabilities. Every function works cell by cell, on any shape."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Real, Whole, sums
from pkboin.rules.beta import prob_over, prob_under
from pkboin.rules.follow_up import Outcome
from pkboin.rules.graded import UNGRADED, graded_utility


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


def count_outcomes(cell: Whole, dlt: Mask, response: Mask, size: int) -> Counts:
    """Count patients into `size` cells."""
    kinds = np.bincount(4 * cell + 2 * dlt + response, minlength=4 * size).reshape(size, 4)
    neither, response_only, dlt_only, both = kinds.T
    dlts = dlt_only + both
    return Counts(neither + response_only + dlts, dlts, response_only + both, both)


def tally(design: Design, known: Counts, quasi_events: Real | None = None) -> Tally:
    """x is the sum of the patients' utilities. Counts give it for ungraded outcomes; with levels, pass it in."""
    if quasi_events is None:
        dlt_only, response_only = known.dlts - known.both, known.responses - known.both
        neither = known.n - dlt_only - known.responses
        of_neither, of_response, of_dlt, of_both = design.ungraded_utilities
        quasi_events = of_response * response_only + of_neither * neither + of_both * known.both
        quasi_events = quasi_events + of_dlt * dlt_only if of_dlt else quasi_events
    ess = known.n.astype(np.float64)
    return Tally(known.n, known.dlts, ess, known.responses, ess, quasi_events)


def with_pending(
    design: Design,
    known: Tally,
    cell: Whole,
    dlt: Outcome,
    response: Outcome,
    levels: tuple[Whole, Whole] | None = None,
) -> Tally:
    """Add patients who have something pending to a flat tally. Each adds U(expected DLT, expected response) to x.

    `levels` has their toxicity and efficacy levels, which count only where the outcome is known.
    """
    size = known.n.size
    weighed = Tally(
        n=known.n + np.bincount(cell, minlength=size),
        dlts=known.dlts + np.bincount(cell.compress(dlt.event), minlength=size),
        dlt_ess=known.dlt_ess + sums(cell, dlt.weight, size),
        responses=known.responses + np.bincount(cell.compress(response.event), minlength=size),
        response_ess=known.response_ess + sums(cell, response.weight, size),
        quasi_events=known.quasi_events.copy(),
    )
    expected_dlt = expected(dlt, toxicity(design, weighed).take(cell))
    expected_response = expected(response, efficacy(design, weighed).take(cell))
    if levels is None:
        utility = design.utility(expected_dlt, expected_response)
    else:
        seen = np.where(dlt.pending, UNGRADED, levels[0]), np.where(response.pending, UNGRADED, levels[1])
        utility = graded_utility(design, expected_dlt, expected_response, *seen)
    weighed.quasi_events[:] += sums(cell, utility, size)
    return weighed


def toxicity(design: Design, doses: Tally) -> Real:
    """p̂ = DLTs / ESS, or p_T / 2 if ESS is 0."""
    return _ratio(doses.dlts, doses.dlt_ess, design.max_toxicity / 2)


def efficacy(design: Design, doses: Tally) -> Real:
    """q̂ = responses / ESS, or q_E if ESS is 0."""
    return _ratio(doses.responses, doses.response_ess, design.min_efficacy)


def expected(outcome: Outcome, rate: Real) -> Real:
    """The known value, or if pending, rate·(1−w) / (1 − rate·w)."""
    rate = rate * outcome.pending
    return outcome.event + rate * (1 - outcome.weight) / (1 - rate * outcome.weight)


def desirability(design: Design, n: Whole, quasi_events: Real) -> Real:
    """Pr(u > u_b) under Beta(1 + x, 1 + n − x)."""
    return prob_over(design.benchmark, quasi_events, n)


def prob_toxic(design: Design, dlts: Whole, ess: Real | Whole) -> Real:
    """Pr(p > p_T) under Beta(1 + DLTs, 1 + ESS − DLTs)."""
    return prob_over(design.max_toxicity, dlts, ess)


def prob_futile(design: Design, responses: Whole, ess: Real | Whole) -> Real:
    """Pr(q < q_E) under Beta(1 + responses, 1 + ESS − responses)."""
    return prob_under(design.min_efficacy, responses, ess)


def mean_utility(doses: Tally) -> Real:
    """The posterior mean, (1 + x) / (2 + n)."""
    return (1 + doses.quasi_events) / (2 + doses.n)


def _ratio(events: Whole, size: Real, if_empty: float) -> Real:
    empty = size == 0
    ratio: Real = events / (size + empty) + if_empty * empty if empty.any() else events / size
    return ratio
