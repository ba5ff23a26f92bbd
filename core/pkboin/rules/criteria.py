"""What the rules ask of a dose's statistics, cell by cell."""

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import DECIMALS, Mask, Real, Whole
from pkboin.rules.exposure import Exposure, pk_mean, prob_pk_low, relative
from pkboin.rules.statistics import prob_futile, prob_toxic

MIN_PATIENTS_TO_ELIMINATE = 3
MIN_AUCS_TO_ELIMINATE = 6
_ROUNDING_NOISE = 1e-13


def at_or_over_boundary(design: Design, toxicity: Real) -> Mask:
    """p̂ ≥ λ_d."""
    return toxicity >= design.deescalation_boundary


def over_escalation_boundary(design: Design, toxicity: Real) -> Mask:
    """p̂ > λ_e."""
    return toxicity > design.escalation_boundary


def unsafe(design: Design, n: Whole, dlts: Whole, ess: Real | Whole) -> Mask:
    """n ≥ 3 and Pr(toxic) > C_T."""
    return (n >= MIN_PATIENTS_TO_ELIMINATE) & _over(prob_toxic(design, dlts, ess), design.safety_cutoff)


def certainly_unsafe(design: Design, n: Whole, dlts: Whole) -> Mask:
    """Unsafe even if every pending DLT is a "no" (ESS = n), so that no pending outcome can undo it."""
    return unsafe(design, n, dlts, n)


def futile(design: Design, n: Whole, responses: Whole, ess: Real | Whole) -> Mask:
    """n ≥ 3 and Pr(futile) > C_E."""
    return (n >= MIN_PATIENTS_TO_ELIMINATE) & _over(prob_futile(design, responses, ess), design.futility_cutoff)


def underexposed(design: Design, exposure: Exposure) -> Mask:
    """m ≥ 6 and Pr(PK low) > C_P."""
    return (exposure.m >= MIN_AUCS_TO_ELIMINATE) & _over(prob_pk_low(design, exposure), design.pk_cutoff)


def exposed(design: Design, exposure: Exposure) -> Mask:
    """r̂ > ζ₁."""
    return relative(design, pk_mean(exposure)) > round(design.exposure_threshold / design.mean_target, DECIMALS)


def one_of_three(design: Design, n: Whole, dlts: Whole) -> Mask:
    """`stay_on_one_of_three` is set, and the dose has one known DLT in three patients."""
    return np.equal(n, 3) & np.equal(dlts, 1) & design.stay_on_one_of_three


def _over(probability: Real, cutoff: float) -> Mask:
    """A probability that equals its cut-off must not pass it by a rounding error."""
    return probability > cutoff + _ROUNDING_NOISE
