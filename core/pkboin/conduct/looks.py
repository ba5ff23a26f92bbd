"""Which look sees which patient.

The look after cohort c sees cohorts up to c, and in a TITE design only those patients who have started by its day.
From some look on, a patient is *settled*: every look sees them, with everything known. They are then counted once
and carried forward, so the cost grows with the patients, and not with patients times looks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pkboin.conduct.entries import Entries
from pkboin.days import Day
from pkboin.design import Design
from pkboin.rules.arrays import Bundle, Item, Mask, Real, Whole


@dataclass(frozen=True)
class Sightings:
    """The patients who are `settled` by the last look, each with the cell in which that begins.

    `earlier` has a patient's index once for each look that sees them before that, with its cell and its day.
    """

    settled: Mask
    settled_cell: Whole
    earlier: Whole
    earlier_cell: Whole
    earlier_day: Real


class Looks:
    """A *cell* is a place in a flattened (doses, looks) array."""

    def __init__(self, design: Design, cohorts: Sequence[int], days: Sequence[Day]) -> None:
        self.shape = design.dose_count, len(cohorts)
        self.cells = design.dose_count * len(cohorts)
        self._by_start = design.time_to_event
        self._earlier_cohorts, self._days = np.array(cohorts[:-1]), np.array(days)
        # Cohorts can be numbered out of order, so a later look can have an earlier day.
        self._earliest_to_come = np.minimum.accumulate(self._days[::-1])[::-1]

    def sightings(self, patients: Entries, all_known: Real) -> Sightings:
        looks = self.shape[1]
        first = self._earlier_cohorts.searchsorted(patients.cohort)
        settles_on = np.maximum(all_known, patients.start) if self._by_start else all_known
        settles = np.maximum(first, self._earliest_to_come.searchsorted(settles_on))

        spans = settles - first
        who = np.arange(len(spans)).repeat(spans)
        look = np.arange(len(who)) + (settles - spans.cumsum())[who]
        if self._by_start:
            started = patients.start[who] <= self._days[look]
            who, look = who[started], look[started]
        settled, row = settles < looks, patients.dose * looks
        return Sightings(settled, (row + settles)[settled], who, row[who] + look, self._days[look])

    def count(self, cell: Whole) -> Whole:
        return np.bincount(cell, minlength=self.cells)

    def running(self, added: NDArray[Item]) -> NDArray[Item]:
        """Each cell's own amount, plus those of its dose's earlier looks."""
        return added.reshape(self.shape).cumsum(axis=1).ravel()

    def carried(self, added: Bundle) -> Bundle:
        return replace(added, **{name: self.running(values) for name, values in vars(added).items()})

    def shaped(self, flat: Bundle) -> Bundle:
        return replace(flat, **{name: values.reshape(self.shape) for name, values in vars(flat).items()})
