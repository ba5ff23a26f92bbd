"""What the rules ask of a dose's statistics, cell by cell."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pkboin.design import MAX_PATIENTS, Design
from pkboin.rules import statistics
from pkboin.rules.arrays import DECIMALS, Mask, Real, Whole, part
from pkboin.rules.statistics import Exposure, Tally

MIN_PATIENTS_TO_ELIMINATE = 3
MIN_AUCS_TO_ELIMINATE = 6
_ROUNDING_NOISE = 1e-13  # a probability that equals its cut-off must not pass it by a rounding error


@dataclass(frozen=True)
class Findings:
    """`unsafe` and `futile` say that a dose's own data meet rule 1 or 2. `score` is the desirability as compared."""

    n: Whole
    toxicity: Real
    over_boundary: Mask
    score: Real
    unsafe: Mask
    futile: Mask


@dataclass(frozen=True)
class PkFindings:
    """`exposed` is r̂ > ζ₁. `low` is m ≥ 6 and Pr(PK low) > C_P. Both are false in a design without PK."""

    exposed: Mask
    low: Mask


def assess(design: Design, doses: Tally) -> Findings:
    toxicity = statistics.toxicity(design, doses)
    return Findings(
        n=doses.n,
        toxicity=toxicity,
        over_boundary=(doses.n > 0) & at_or_over_boundary(design, toxicity),
        score=np.round(statistics.desirability(design, doses.n, doses.quasi_events), DECIMALS),
        unsafe=unsafe(design, doses.n, doses.dlts, doses.dlt_ess),
        futile=futile(design, doses.n, doses.responses, doses.response_ess),
    )


def assess_pk(design: Design, exposure: Exposure) -> PkFindings:
    low = np.zeros(exposure.m.shape, bool)
    if not design.uses_pk:
        return PkFindings(low.copy(), low)
    mean = statistics.relative(design, statistics.pk_mean(exposure))
    enough = np.nonzero(exposure.m >= MIN_AUCS_TO_ELIMINATE)
    low[enough] = statistics.prob_pk_low(design, part(exposure, enough)) > design.pk_cutoff
    return PkFindings(mean > round(design.exposure_threshold / design.pk_target, DECIMALS), low)


def at_or_over_boundary(design: Design, toxicity: Real) -> Mask:
    """p̂ ≥ λ_d."""
    return toxicity >= design.deescalation_boundary


def over_escalation_boundary(design: Design, toxicity: Real) -> Mask:
    """p̂ > λ_e."""
    return toxicity > design.escalation_boundary


def unsafe(design: Design, n: Whole, dlts: Whole, ess: Real | Whole) -> Mask:
    """n ≥ 3 and Pr(p > p_T) > C_T."""
    turning = _turning_sizes(statistics.prob_over, design.max_toxicity, design.safety_cutoff, False, _room(dlts))
    return (n >= MIN_PATIENTS_TO_ELIMINATE) & (ess < turning.take(dlts))


def certainly_unsafe(design: Design, n: Whole, dlts: Whole) -> Mask:
    """Unsafe even if every pending DLT is a "no", so that no pending outcome can undo it."""
    return unsafe(design, n, dlts, n)


def futile(design: Design, n: Whole, responses: Whole, ess: Real | Whole) -> Mask:
    """n ≥ 3 and Pr(q < q_E) > C_E."""
    turning = _turning_sizes(statistics.prob_under, design.min_efficacy, design.futility_cutoff, True, _room(responses))
    return (n >= MIN_PATIENTS_TO_ELIMINATE) & (ess > turning.take(responses))


def _room(events: Whole) -> int:
    return 1 << max(6, int(events.max(initial=0)).bit_length())


@lru_cache(maxsize=64)
def _turning_sizes(
    probability: Callable[[float, Real, Real], Real], limit: float, cutoff: float, rises: bool, room: int
) -> Real:
    """For each count of events, the ESS at which `probability` crosses `cutoff`.

    The probability is monotone in ESS, so one bisection replaces a beta function at every look.
    """
    events = np.arange(room, dtype=np.float64)
    low, high = events - 0.5, events + 4.0 * MAX_PATIENTS
    for _ in range(64):
        middle = (low + high) / 2
        past = (probability(limit, events, middle) > cutoff + _ROUNDING_NOISE) == rises
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return low if rises else high
