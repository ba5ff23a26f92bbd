"""Running totals for a batch of trials, and what a look finds in them.

A patient is counted once, on treatment. Until both outcomes are known they are also followed, and a TITE look takes
those patients out of the counts, weighs them as pending, and reassesses only the doses that they touch.
"""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from pkboin.design import Design
from pkboin.pk_values import as_counted
from pkboin.rules import follow_up, statistics
from pkboin.rules.arrays import Bundle, Mask, Real, Whole, cells, put, sums
from pkboin.rules.exposure import Exposure, squared
from pkboin.rules.findings import assess, assess_pk
from pkboin.rules.lookups import known_utility
from pkboin.rules.phases import GRADED_TOXICITIES_TO_END_TITRATION
from pkboin.rules.statistics import Counts, Tally
from pkboin.simulation.follow_up import FollowUp
from pkboin.simulation.population import Treated


@dataclass(frozen=True)
class _AwaitedAucs:
    """An AUC that has been counted has a day of NaN, which never arrives again."""

    cell: Whole
    auc: Real
    known: Real


class Ledger:
    """`counts` holds everyone treated, with their eventual outcomes. `found` and `pk` are what a look sees."""

    def __init__(self, design: Design, trials: int, auc_delay: float) -> None:
        shape = (design.dose_count, trials)
        self.design, self.auc_delay = design, auc_delay
        self.counts = _no_counts(shape)
        self.quasi_events = np.zeros(shape) if design.utilities else None
        self.seen_exposure = _no_exposure(shape)
        self.all_known: Real = np.full(trials, -np.inf)
        self.dlts_known: Real = np.full(trials, -np.inf)
        self.follow_up = FollowUp(design) if design.time_to_event else None
        self._awaited: list[_AwaitedAucs] = []
        self._first_dlt = np.full(trials, np.inf)
        self._first_over_mildest = np.full((GRADED_TOXICITIES_TO_END_TITRATION, trials), np.inf)
        untried = assess(design, statistics.tally(design, _no_counts((design.dose_count, 1))))
        # What a look finds in the counts as they stand is kept only once.
        self._shared: dict[str, Any] = {"n": self.counts.n} | (
            {} if design.time_to_event else {"dlts": self.counts.dlts}
        )
        self.found = replace(_repeated(untried, trials), **self._shared)
        self.pk = _repeated(assess_pk(design, _no_exposure((design.dose_count, 1))), trials)

    def add(self, treated: Treated) -> None:
        """Add patients who, in each trial, share a dose."""
        design, cell = self.design, cells(treated.dose)
        events = (_total(outcome) for outcome in (treated.dlt, treated.response, treated.dlt & treated.response))
        counts, quasi_events = _increase(self.counts, cell, Counts(_number(treated), *events)), None
        if self.quasi_events is not None and treated.levels is not None:
            utility = known_utility(design, treated.dlt, treated.response, *treated.levels)
            quasi_events = self.quasi_events.take(cell) + _sum(utility, treated.present)
            self.quasi_events.reshape(-1)[cell] = quasi_events
        self.dlts_known = np.maximum(self.dlts_known, treated.dlt_known.max(axis=0))
        self.all_known = np.maximum(np.maximum(self.all_known, self.dlts_known), treated.response_known.max(axis=0))
        if design.titrate_up_to:
            self._note_toxicity(treated)
        if self.follow_up:
            self.follow_up.add(treated)
        else:
            # A complete-data look waits for every outcome that it reads, so what it will find is known now.
            put(self.found, cell, assess(design, statistics.tally(design, counts, quasi_events)), but=self._shared)

    def add_aucs(self, treated: Treated) -> None:
        if not self.design.uses_pk:
            return
        cell, auc, present = cells(treated.dose), as_counted(self.design, treated.auc), treated.present
        if self.auc_delay:
            known = treated.start + self.auc_delay
            self._awaited.append(
                _AwaitedAucs(cell, auc, known if present is None else np.where(present, known, np.nan))
            )
        else:
            squares = squared(self.design, auc)
            self.see_exposure(cell, Exposure(_number(treated), _sum(auc, present), _sum(squares, present)))

    def see_exposure(self, cell: Whole, added: Exposure) -> None:
        put(self.pk, cell, assess_pk(self.design, _increase(self.seen_exposure, cell, added)))

    def look(self, day: Real) -> None:
        """Bring `found` and `pk` to what is known on each trial's day. Days never go back."""
        if self.follow_up:
            self._see_outcomes(self.follow_up, day)
        if self._awaited:
            self._see_aucs(day)

    def final_tally(self) -> Tally:
        return statistics.tally(self.design, self.counts, self.quasi_events)

    def toxicity_ends_titration(self) -> Real:
        """The day on which enough toxicity is known for that."""
        return np.asarray(np.minimum(self._first_dlt, self._first_over_mildest[-1]))

    def over_mildest(self, day: Real) -> Whole | int:
        """How many toxicity levels over the mildest are known, counting only as far as titration needs."""
        return _total(self._first_over_mildest <= day) if self.design.titrate_up_to else 0

    def _note_toxicity(self, treated: Treated) -> None:
        self._first_dlt = np.minimum(self._first_dlt, np.where(treated.dlt, treated.dlt_known, np.inf).min(axis=0))
        if treated.levels is not None:
            for known in np.where(treated.levels[0] > 0, treated.dlt_known, np.inf):
                for earliest in self._first_over_mildest:
                    earliest[:], known = np.minimum(earliest, known), np.maximum(earliest, known)

    def _see_outcomes(self, followed: FollowUp, day: Real) -> None:
        design = self.design
        marked = np.zeros(self.counts.n.size, bool)
        followed.mark_doses(marked)
        touched = np.flatnonzero(marked)
        place = np.empty(marked.size, np.intp)
        place[touched] = np.arange(touched.size)

        late = followed.pending_on(day)
        cell, today = place.take(late.cell), day.take(late.trial)
        unseen = statistics.count_outcomes(cell, late.dlt, late.response, touched.size)
        known = Counts(*(getattr(self.counts, f.name).take(touched) - getattr(unseen, f.name) for f in fields(Counts)))
        quasi_events = levels = None
        if self.quasi_events is not None:
            levels = late.levels[0], late.levels[1]
            utility = known_utility(design, late.dlt, late.response, *levels)
            quasi_events = np.maximum(self.quasi_events.take(touched) - sums(cell, utility, touched.size), 0)
        dlt = follow_up.observe(design, design.dlt_window, late.start, late.dlt, late.dlt_known, today)
        response = follow_up.observe(
            design, design.response_window, late.start, late.response, late.response_known, today
        )
        settled = statistics.tally(design, known, quasi_events)
        seen = statistics.with_pending(design, settled, cell, dlt, response, levels)
        put(self.found, touched, assess(design, seen), but=self._shared)

    def _see_aucs(self, day: Real) -> None:
        still_awaited = []
        for awaited in self._awaited:
            arrived = awaited.known <= day
            if arrived.any():
                squares = squared(self.design, awaited.auc)
                added = Exposure(_total(arrived), _sum(awaited.auc, arrived), _sum(squares, arrived))
                self.see_exposure(awaited.cell, added)
            known = np.where(arrived, np.nan, awaited.known)
            if not np.isnan(known).all():
                still_awaited.append(replace(awaited, known=known))
        self._awaited = still_awaited


def _no_counts(shape: tuple[int, ...]) -> Counts:
    return Counts(*np.zeros((4, *shape), np.int16))


def _no_exposure(shape: tuple[int, ...]) -> Exposure:
    return Exposure(np.zeros(shape, np.int16), np.zeros(shape), np.zeros(shape))


def _number(treated: Treated) -> Whole:
    return np.full(1, len(treated.dlt), np.int16) if treated.present is None else _total(treated.present)


def _total(patients: Mask) -> Whole:
    total: Whole = patients.sum(axis=0, dtype=np.int16)
    return total


def _sum(values: Real, among: Mask | None) -> Real:
    total: Real = (values if among is None else values * among).sum(axis=0)
    return total


def _increase(totals: Bundle, cell: Whole, added: Bundle) -> Bundle:
    """Add to one cell of each trial, and return those cells' new totals."""
    new = type(totals)(**{name: array.take(cell) + getattr(added, name) for name, array in vars(totals).items()})
    put(totals, cell, new)
    return new


def _repeated(bundle: Bundle, trials: int) -> Bundle:
    return replace(bundle, **{f.name: np.repeat(getattr(bundle, f.name), trials, axis=1) for f in fields(bundle)})
