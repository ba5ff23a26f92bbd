"""The criteria, gathered for every dose: all that eliminating and choosing read."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import Design
from pkboin.rules import criteria, lookups, statistics
from pkboin.rules.arrays import DECIMALS, Mask, Real, Whole
from pkboin.rules.exposure import Exposure
from pkboin.rules.statistics import Tally


@dataclass(frozen=True)
class Findings:
    """`over_boundary` is a tried dose with p̂ ≥ λ_d. `score` is the desirability as it is compared."""

    n: Whole
    dlts: Whole
    toxicity: Real
    over_boundary: Mask
    score: Real
    unsafe: Mask
    futile: Mask


@dataclass(frozen=True)
class PkFindings:
    """`exposed` is r̂ > ζ₁, and `low` is `criteria.underexposed`. Both are false in a design without PK."""

    exposed: Mask
    low: Mask


def assess(design: Design, doses: Tally) -> Findings:
    toxicity = statistics.toxicity(design, doses)
    return Findings(
        n=doses.n,
        dlts=doses.dlts,
        toxicity=toxicity,
        over_boundary=(doses.n > 0) & criteria.at_or_over_boundary(design, toxicity),
        score=np.round(lookups.desirability(design, doses.n, doses.quasi_events), DECIMALS),
        unsafe=lookups.unsafe(design, doses.n, doses.dlts, doses.dlt_ess),
        futile=lookups.futile(design, doses.n, doses.responses, doses.response_ess),
    )


def assess_pk(design: Design, exposure: Exposure) -> PkFindings:
    if not design.uses_pk:
        return PkFindings(np.zeros(exposure.m.shape, bool), np.zeros(exposure.m.shape, bool))
    return PkFindings(criteria.exposed(design, exposure), lookups.underexposed(design, exposure))
