"""A batch of trials, run cohort by cohort to the end."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pkboin.design import Design
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.rules import elimination, statistics, waiting
from pkboin.rules.action import Conclusion, conclude
from pkboin.rules.arrays import NO_DOSE, Mask, Real, Whole, at
from pkboin.rules.elimination import Cause
from pkboin.rules.findings import at_or_over_boundary
from pkboin.rules.next_dose import choose
from pkboin.rules.selection import select
from pkboin.rules.statistics import Counts
from pkboin.simulation.ledger import Ledger
from pkboin.simulation.population import Population, Treated


@dataclass(frozen=True)
class Look:
    """One look of every trial. It means nothing for a trial that had ended before it."""

    day: Real
    causes: Whole
    conclusion: Conclusion
    next_dose: Whole


@dataclass(frozen=True)
class Ended:
    """Each trial as it ended. `stop_cause` is the `Cause` that took its last dose, or OPEN if it completed."""

    counts: Counts
    stop_cause: Whole
    obd: Whole
    obd_over_boundary: Mask
    last_start: Real


class Batch:
    """A trial that ends has its state put aside and runs on unread, which costs less than removing its column."""

    def __init__(self, design: Design, population: Population) -> None:
        trials = population.trials
        self.design, self.population = design, population
        self.ledger = Ledger(design, trials, population.settings.auc_delay)
        self.causes = elimination.all_open(design.dose_count, trials)
        self.dose: Whole = np.full(trials, design.start_dose - 1, np.int8)
        self.day: Real = np.zeros(trials)
        self.last_start: Real = np.zeros(trials)
        self.treated = 0
        self.running = np.ones(trials, bool)
        self.watcher: Callable[[Treated | Look], None] | None = None
        self._stop_cause = np.zeros(trials, np.int8)
        self._ended_early: list[tuple[Whole, list[NDArray[Any]]]] = []

    def run(self, checkpoint: Checkpoint = no_checkpoint) -> Ended:
        while self.running.any():
            checkpoint()
            self.treat(min(self.design.cohort_size, self.design.max_patients - self.treated))
            checkpoint()
            self.look()
        return self._selected()

    def treat(self, size: int) -> None:
        """The first patient starts the day after the look. The next look is at least an interval after the last."""
        intervals = self.population.intervals(size)
        arrivals = np.cumsum(intervals, axis=0)
        start = (self.day + 1) + (arrivals - intervals)
        treated = self.population.treat(self.dose, start)
        self.ledger.add(treated)
        self.ledger.add_aucs(self.dose, treated.auc, start)
        self.treated += size
        self.last_start, self.day = start[-1].copy(), start[-1] + intervals[-1]
        if self.watcher:
            self.watcher(treated)

    def look(self, full: bool = False) -> None:
        """Take the next look, at the first moment when it need not wait."""
        design, ledger = self.design, self.ledger
        full = full or self.treated >= design.max_patients
        complete_from = np.maximum(self.day, ledger.all_known)
        if full:
            # The last look has complete data, the AUCs included.
            complete_from = np.maximum(complete_from, self.last_start + ledger.auc_delay)
        if waiting.needs_complete_data(design, np.array(full)):
            day = complete_from
        else:
            day = ledger.first_day_without_waiting(self.day, self.dose)
        look = self._look_on(day, full)
        if look.conclusion.waits.any():
            # `stop_at` waits for every outcome, and a look that waits is not the cohort's look.
            look = self._look_on(np.where(look.conclusion.waits, complete_from, day), full)
        if self.watcher:
            self.watcher(look)
        ends = (look.conclusion.stops | look.conclusion.completes) & self.running
        self._stop_cause += at(look.causes, self.dose) * (look.conclusion.stops & ends)
        self.running &= ~ends
        self.causes, self.day = look.causes.copy(), look.day
        self.dose = look.next_dose + np.equal(look.next_dose, NO_DOSE)
        if self.running.any() and (trials := np.flatnonzero(ends)).size:
            self._ended_early.append((trials, [values.take(trials, axis=-1) for values in self._final_state()]))

    def _look_on(self, day: Real, full: bool) -> Look:
        design, ledger = self.design, self.ledger
        ledger.look(day)
        causes = elimination.eliminate(self.causes, ledger.found, ledger.pk.low, self.dose)
        open_doses = elimination.is_open(causes)
        dose = choose(design, open_doses, ledger.found, ledger.pk.exposed, self.dose).dose
        never, is_full = np.zeros(day.shape, bool), np.full(day.shape, full)
        conclusion = conclude(design, open_doses, never, is_full, ledger.all_known > day, ledger.found.n, dose)
        return Look(day, causes, conclusion, dose)

    def _final_state(self) -> list[NDArray[Any]]:
        """The arrays that a trial's results are read from."""
        totals = (*vars(self.ledger.counts).values(), *vars(self.ledger.seen_exposure).values())
        return [*totals, self.causes, self.last_start]

    def _selected(self) -> Ended:
        for trials, kept in self._ended_early:
            for values, as_ended in zip(self._final_state(), kept, strict=True):
                values[..., trials] = as_ended
        design, counts = self.design, self.ledger.counts
        doses = statistics.tally(design, counts)
        obd = select(design, self.causes, doses, self.ledger.seen_exposure).obd
        obd = np.where(self._stop_cause == Cause.OPEN, obd, NO_DOSE)
        over = at_or_over_boundary(design, at(statistics.toxicity(design, doses), obd)) & (obd != NO_DOSE)
        return Ended(counts, self._stop_cause, obd, over, self.last_start)
