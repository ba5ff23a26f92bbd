"""Filling a short cohort, and the size of a new one. `treated` counts a trial's evaluable patients."""

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Whole, at
from pkboin.rules.criteria import at_or_over_boundary, one_of_three
from pkboin.rules.findings import Findings
from pkboin.rules.phases import Phase, late_dlt_below


def short_by(design: Design, phase: Phase, in_cohort: Whole | int, treated: Whole | int) -> Whole:
    """k: what the last cohort lacks, but at most the places left. In titration it needs just one patient."""
    needed = np.where(phase.titrating, 1, design.cohort_size)
    return np.asarray(np.maximum(np.minimum(needed - in_cohort, design.max_patients - treated), 0))


def may_fill(design: Design, open_doses: Mask, found: Findings, current: Whole, places: Whole | int) -> Mask:
    """The current dose is open and has DLTs / (n + k) < λ_d, or would have one of three; and no late DLT is below.

    `open_doses` is after the certain safety rule. An overdue DLT, which only a real trial can have, also bars it.
    """
    filled, dlts = at(found.n, current) + places, at(found.dlts, current)
    tolerable = ~at_or_over_boundary(design, dlts / np.maximum(filled, 1)) | one_of_three(design, filled, dlts)
    fills: Mask = at(open_doses, current) & tolerable & ~late_dlt_below(design, open_doses, found, current).any(axis=0)
    return fills


def new_cohort_size(design: Design, single: Mask, treated: Whole | int) -> Whole:
    """One patient where `single`: the dose is untried and titration holds for it. At most the places left."""
    size = np.where(single, 1, design.cohort_size)
    return np.asarray(np.maximum(np.minimum(size, design.max_patients - treated), 0))
