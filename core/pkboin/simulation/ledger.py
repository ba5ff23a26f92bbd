"""Running totals for a batch of trials, and what a look finds in them.

A patient is counted once, on treatment. Until both outcomes are known they are also in a flat list, and a TITE
look takes that list out of the counts, weighs it as pending, and reassesses only the doses that it touches.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from pkboin.design import Design
from pkboin.rules import follow_up, statistics, waiting
from pkboin.rules.arrays import Bundle, Mask, Real, Whole, at, cells, put
from pkboin.rules.findings import assess, assess_pk
from pkboin.rules.statistics import Counts, Exposure
from pkboin.simulation.population import Treated


@dataclass(frozen=True)
class _Followed:
    """Patients of any trial with an outcome that no look has seen yet."""

    trial: Whole
    cell: Whole
    start: Real
    dlt: Mask
    response: Mask
    dlt_known: Real
    response_known: Real


@dataclass(frozen=True)
class _AwaitedAucs:
    cell: Whole
    auc: Real
    known: Real


class Ledger:
    """`counts` holds everyone treated, with their eventual outcomes. `found` and `pk` are what a look sees."""

    def __init__(self, design: Design, trials: int, auc_delay: float) -> None:
        shape = (design.dose_count, trials)
        self.design, self.trials, self.auc_delay = design, trials, auc_delay
        self.counts = _no_counts(shape)
        self.seen_exposure = _no_exposure(shape)
        self.all_known = np.full(trials, -np.inf)
        self._followed: list[_Followed] = []
        self._awaited: list[_AwaitedAucs] = []
        untried = _no_counts((design.dose_count, 1))
        self.found = _repeated(assess(design, statistics.tally(design, untried)), trials)
        self.pk = assess_pk(design, self.seen_exposure)

    def add(self, treated: Treated) -> None:
        """Add patients who, in each trial, share a dose."""
        size, cell = len(treated.dlt), cells(treated.dose)
        sums = (_total(outcome) for outcome in (treated.dlt, treated.response, treated.dlt & treated.response))
        counts = _increase(self.counts, cell, Counts(np.full(1, size, np.int16), *sums))
        last_known = np.maximum(treated.dlt_known, treated.response_known).max(axis=0)
        np.maximum(self.all_known, last_known, out=self.all_known)
        if self.design.time_to_event:
            timeline = {field.name: getattr(treated, field.name).ravel() for field in fields(_Followed)[2:]}
            self._followed.append(_Followed(np.tile(np.arange(self.trials), size), np.tile(cell, size), **timeline))
        else:
            # A complete-data look waits for every outcome, so what it will find is known now.
            put(self.found, cell, assess(self.design, statistics.tally(self.design, counts)))

    def add_aucs(self, dose: Whole, auc: Real, start: Real) -> None:
        if not self.design.uses_pk:
            return
        if self.auc_delay:
            self._awaited.append(_AwaitedAucs(cells(dose), auc, start + self.auc_delay))
        else:
            squares = statistics.squared(self.design, auc)
            self.see_exposure(cells(dose), Exposure(np.full(1, len(auc), np.int16), auc.sum(0), squares.sum(0)))

    def see_exposure(self, cell: Whole, added: Exposure) -> None:
        put(self.pk, cell, assess_pk(self.design, _increase(self.seen_exposure, cell, added)))

    def first_day_without_waiting(self, earliest: Real, current: Whole) -> Real:
        """For a TITE look before enrolment is over."""
        followed, n = self._everyone_followed(), at(self.counts.n, current)
        last_known = np.maximum(followed.dlt_known, followed.response_known)
        holds = (followed.cell == cells(current).take(followed.trial)) & (last_known > earliest.take(followed.trial))
        held = np.flatnonzero(holds)
        pending = np.bincount(followed.trial.take(held), minlength=self.trials)
        # Under either rule, a look with under half of the patients pending does not wait.
        unsure = np.flatnonzero(2 * pending >= n)
        if not unsure.size:
            return earliest
        column = np.full(self.trials, -1)
        column[unsure] = np.arange(unsure.size)
        held = held.compress(column.take(followed.trial.take(held)) >= 0)
        held = held.take(np.argsort(followed.trial.take(held).astype(np.uint16), kind="stable"))
        columns, depths = column.take(followed.trial.take(held)), pending.take(unsure)
        rows = np.arange(held.size) - (np.cumsum(depths) - depths).take(columns)
        known = np.full((2, depths.max(), unsure.size), -np.inf)
        known[0, rows, columns] = followed.dlt_known.take(held)
        known[1, rows, columns] = followed.response_known.take(held)
        day = earliest.copy()
        day[unsure] = np.maximum(day[unsure], waiting.enough_known_from(self.design, n.take(unsure), *known))
        return day

    def look(self, day: Real) -> None:
        """Bring `found` and `pk` to what is known on each trial's day. Days never go back."""
        if self.design.time_to_event:
            self._see_outcomes(day)
        if self._awaited:
            self._see_aucs(day)

    def _see_outcomes(self, day: Real) -> None:
        design, followed = self.design, self._everyone_followed()
        marked = np.zeros(self.counts.n.size, bool)
        marked[followed.cell] = True
        touched = np.flatnonzero(marked)
        place = np.empty(marked.size, np.intp)
        place[touched] = np.arange(touched.size)

        last_known = np.maximum(followed.dlt_known, followed.response_known)
        late = _taken(followed, np.flatnonzero(last_known > day.take(followed.trial)))
        self._followed = [late]
        cell, today = place.take(late.cell), day.take(late.trial)
        unseen = statistics.count_outcomes(cell, late.dlt, late.response, touched.size)
        known = Counts(*(getattr(self.counts, f.name).take(touched) - getattr(unseen, f.name) for f in fields(Counts)))
        dlt = follow_up.observe(design, design.dlt_window, late.start, late.dlt, late.dlt_known, today)
        response = follow_up.observe(
            design, design.response_window, late.start, late.response, late.response_known, today
        )
        tally = statistics.with_pending(design, statistics.tally(design, known), cell, dlt, response)
        put(self.found, touched, assess(design, tally))

    def _see_aucs(self, day: Real) -> None:
        still_awaited = []
        for awaited in self._awaited:
            arrived = awaited.known <= day
            if arrived.any():
                squares = statistics.squared(self.design, awaited.auc)
                added = Exposure(_total(arrived), (awaited.auc * arrived).sum(0), (squares * arrived).sum(0))
                self.see_exposure(awaited.cell, added)
            # A counted AUC gets a day of NaN, which never arrives again.
            known = np.where(arrived, np.nan, awaited.known)
            if not np.isnan(known).all():
                still_awaited.append(replace(awaited, known=known))
        self._awaited = still_awaited

    def _everyone_followed(self) -> _Followed:
        if len(self._followed) > 1:
            joined = (np.concatenate([getattr(some, f.name) for some in self._followed]) for f in fields(_Followed))
            self._followed = [_Followed(*joined)]
        return self._followed[0]


def _no_counts(shape: tuple[int, ...]) -> Counts:
    return Counts(*np.zeros((4, *shape), np.int16))


def _no_exposure(shape: tuple[int, ...]) -> Exposure:
    return Exposure(np.zeros(shape, np.int16), np.zeros(shape), np.zeros(shape))


def _total(outcome: Mask) -> Whole:
    total: Whole = outcome.sum(axis=0, dtype=np.int16)
    return total


def _increase(totals: Bundle, cell: Whole, added: Bundle) -> Bundle:
    """Add to one cell of each trial, and return those cells' new totals."""
    new = replace(
        totals, **{f.name: getattr(totals, f.name).take(cell) + getattr(added, f.name) for f in fields(added)}
    )
    put(totals, cell, new)
    return new


def _taken(bundle: Bundle, index: Whole) -> Bundle:
    return replace(bundle, **{f.name: getattr(bundle, f.name).take(index) for f in fields(bundle)})


def _repeated(bundle: Bundle, trials: int) -> Bundle:
    return replace(bundle, **{f.name: np.repeat(getattr(bundle, f.name), trials, axis=1) for f in fields(bundle)})
