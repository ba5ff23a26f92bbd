"""The patients of a TITE batch who may still have something pending."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pkboin.design import Design
from pkboin.rules import waiting
from pkboin.rules.arrays import Mask, Real, Whole, cells
from pkboin.simulation.population import Treated


@dataclass(frozen=True)
class Followed:
    """Patients of any trial, in one list. `cell` is the place of their dose. Ungraded, `levels` is empty."""

    trial: Whole
    cell: Whole
    start: Real
    dlt: Mask
    response: Mask
    dlt_known: Real
    response_known: Real
    levels: Whole


class FollowUp:
    """The newest cohort keeps its shape until a look has seen it, which is cheaper than listing it at once."""

    def __init__(self, design: Design) -> None:
        self.design = design
        whole, real, mask = (np.zeros(0, kind) for kind in (np.intp, np.float64, bool))
        levels = np.zeros((2, 0), np.int8)
        self._listed = Followed(whole, whole, real, mask, mask, real, real, levels)
        self._newest: Treated | None = None

    def add(self, treated: Treated) -> None:
        self._list_newest()
        self._newest = treated

    def mark_doses(self, marks: Mask) -> None:
        """Mark the cells that have a followed patient."""
        marks[self._listed.cell] = True
        if self._newest:
            marks[cells(self._newest.dose)] = True

    def pending_on(self, day: Real) -> Followed:
        """Those with something pending on their trial's day. The others are followed no further."""
        listed = self._listed
        late = np.flatnonzero(np.maximum(listed.dlt_known, listed.response_known) > day.take(listed.trial))
        self._listed = Followed(*(each.take(late, -1) if each.size else each for each in vars(listed).values()))
        self._list_newest(day)
        return self._listed

    def first_day_without_waiting(self, earliest: Real, current: Whole, n: Whole, dlts_only: Mask) -> Real:
        """For a look before enrolment is over. `n` is the current dose's, and `dlts_only` ignores responses."""
        if self._newest and not np.array_equal(self._newest.dose, current):
            self._list_newest()
        listed, newest, nobody = self._listed, self._newest, np.zeros((0, earliest.size))
        known = [listed.dlt_known, listed.response_known]
        newest_known = [newest.dlt_known, newest.response_known] if newest else [nobody, nobody]
        if dlts_only.any():
            known[1] = np.where(dlts_only.take(listed.trial), -np.inf, known[1])
            newest_known[1] = np.where(dlts_only, -np.inf, newest_known[1])

        held = np.flatnonzero(np.maximum(*known) > earliest.take(listed.trial))
        held = held.compress(listed.cell.take(held) == cells(current).take(listed.trial.take(held)))
        trial = listed.trial.take(held)
        pending = np.bincount(trial, minlength=earliest.size) + (np.maximum(*newest_known) > earliest).sum(0, np.int16)
        may_wait = pending > waiting.most_pending(self.design, n)
        if not (unsure := np.flatnonzero(may_wait)).size:
            return earliest

        held = held.compress(may_wait.take(trial))
        earlier = _by_column([days.take(held) for days in known], unsure, listed.trial.take(held))
        both = (np.vstack([new.take(unsure, axis=1), old]) for new, old in zip(newest_known, earlier, strict=True))
        day = earliest.copy()
        day[unsure] = np.maximum(earliest.take(unsure), waiting.enough_known_from(self.design, n.take(unsure), *both))
        return day

    def _list_newest(self, pending_on: Real | float = -np.inf) -> None:
        if not (newest := self._newest):
            return
        size, trials = newest.dlt.shape
        late = np.flatnonzero(np.maximum(newest.dlt_known, newest.response_known) > pending_on)
        trial = np.tile(np.arange(trials), size).take(late)
        timeline = newest.start, newest.dlt, newest.response, newest.dlt_known, newest.response_known
        added: list[Any] = [trial, cells(newest.dose).take(trial), *(values.take(late) for values in timeline)]
        added.append(self._listed.levels if newest.levels is None else newest.levels.reshape(2, -1).take(late, axis=1))
        joined: list[Any] = [np.concatenate(pair, -1) for pair in zip(vars(self._listed).values(), added, strict=True)]
        self._listed, self._newest = Followed(*joined), None


def _by_column(days: list[Real], trials: Whole, trial: Whole) -> Real:
    """Each list of days as (patients, trials), for these trials, padded with −inf."""
    order = np.argsort(trial.astype(np.uint16), kind="stable")
    column = np.searchsorted(trials, trial.take(order))
    depths = np.bincount(column, minlength=trials.size)
    row = np.arange(column.size) - (np.cumsum(depths) - depths).take(column)
    padded = np.full((len(days), depths.max(), trials.size), -np.inf)
    for grid, own in zip(padded, days, strict=True):
        grid[row, column] = own.take(order)
    return padded
