"""Titration and the first stage. Both are judged from what a look sees, before it eliminates anything."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Whole, at, levels, lowest
from pkboin.rules.findings import Findings

GRADED_TOXICITIES_TO_END_TITRATION = 2
ENOUGH_AFTER_LATE_DLT = 3


@dataclass(frozen=True)
class Phase:
    """At most one is true of a trial. Either can be a single value for every trial."""

    titrating: Mask
    first_stage: Mask

    @cached_property
    def early(self) -> Mask:
        """Whether the look goes by toxicity alone: it runs rule 1 only, and waits for no response."""
        return self.titrating | self.first_stage


MAIN = Phase(np.array(False), np.array(False))


def phase_of(
    design: Design, open_doses: Mask, found: Findings, current: Whole, full: Mask, over_mildest: Whole | int = 0
) -> Phase:
    """Where both hold, titration wins. `full` says that enrolment is over."""
    if not (design.titrate_up_to or design.toxicity_first):
        return MAIN
    titrating = titration_holds(design, open_doses, found, current, full, over_mildest)
    return Phase(titrating, first_stage_holds(design, found, full) & ~titrating)


def titration_holds(
    design: Design, open_doses: Mask, found: Findings, dose: Whole, full: Mask, over_mildest: Whole | int = 0
) -> Mask:
    """No DLT is known, d ≤ `titrate_up_to`, d has n ≤ 1, and the nearest open dose over d exists and is untried.

    `over_mildest` counts the patients with a known toxicity level over the mildest. Two end titration.
    """
    if not design.titrate_up_to:
        return np.zeros(dose.shape, bool)
    level = levels(len(open_doses))
    next_up = level == lowest(open_doses & (level > dose))
    quiet = ~found.dlts.any(axis=0) & np.less(over_mildest, GRADED_TOXICITIES_TO_END_TITRATION)
    untried_above = (next_up & (found.n == 0)).any(axis=0)
    holds: Mask = quiet & (dose < design.titrate_up_to) & (at(found.n, dose) <= 1) & untried_above & ~full
    return holds


def first_stage_holds(design: Design, found: Findings, full: Mask) -> Mask:
    """Every dose has n < S."""
    holds: Mask = (found.n < design.toxicity_first).all(axis=0) & ~full
    return holds


def late_dlt_below(design: Design, open_doses: Mask, found: Findings, current: Whole) -> Mask:
    """With `titrate_up_to` set, the open doses under the current one that have n < 3 and a known DLT."""
    under = open_doses & (levels(len(open_doses)) < current)
    return under & (found.n < ENOUGH_AFTER_LATE_DLT) & (found.dlts > 0) & (design.titrate_up_to > 0)
