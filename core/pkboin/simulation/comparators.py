"""Designs that aim at the MTD, to compare with. They wait only for DLTs, and end with the last DLT window."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pkboin.design import Design
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.rules.arrays import NO_DOSE, Mask, Real, Whole, at, highest
from pkboin.rules.elimination import is_open, safety_rule
from pkboin.rules.phases import Phase
from pkboin.rules.selection import select
from pkboin.rules.statistics import Tally
from pkboin.simulation.batch import NO_TRIAL, Batch, Ended, Look

_THREE, _SIX = 3, 6


class _Comparator(Batch):
    def _all_known(self) -> Real:
        return self.ledger.dlts_known

    def _follow_up(self) -> float:
        return self.design.dlt_window


class Boin(_Comparator):
    """The first stage throughout, its last look included, and then the MTD. Its design must have complete data."""

    def _first_stage(self, full: Mask) -> Mask:
        return ~NO_TRIAL

    def _phase(self, day: Real, full: Mask) -> Phase:
        titrating = super()._phase(day, full).titrating
        return Phase(titrating, ~titrating)

    def _selected(self, doses: Tally) -> Whole:
        return select(self.design, self.causes, doses, self.ledger.seen_exposure).mtd


class ThreePlusThree(_Comparator):
    """It reads only the design's doses, `start_dose` and DLT window."""

    @staticmethod
    def most_patients(design: Design) -> int:
        return _SIX * design.dose_count

    def run_each(self, smaller: Sequence[Design], checkpoint: Checkpoint = no_checkpoint) -> Iterator[Ended]:
        yield from [self.run(checkpoint)] * (len(smaller) + 1)

    def _new_cohort_size(self, dose: Whole, day: Real, full: Mask) -> Whole:
        return np.full(1, _THREE)

    def _next_look(self, full: Mask) -> Look:
        counts, day = self.ledger.counts, np.maximum(self.day, self._all_known())
        causes = safety_rule(self.causes, counts.dlts >= 2)
        stays = (at(counts.n, self.dose) == _THREE) & (at(counts.dlts, self.dose) == 1)
        # The highest open dose is one down from a dose that has just closed, and the dose itself with none above.
        dose = np.minimum(self.dose + ~stays, highest(is_open(causes)))
        stops = np.equal(dose, NO_DOSE)
        completes = ~stops & (at(counts.n, dose) >= _SIX)
        return Look(day, causes, stops, completes, dose, self.size, NO_TRIAL)

    def _final_state(self) -> list[NDArray[Any]]:
        return [*super()._final_state(), self.dose]

    def _selected(self, doses: Tally) -> Whole:
        return self.dose


COMPARATOR_BATCHES: dict[str, type[Batch]] = {"BOIN": Boin, "3+3": ThreePlusThree}
