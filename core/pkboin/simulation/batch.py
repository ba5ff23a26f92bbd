"""A batch of trials, run cohort by cohort to the end."""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pkboin.design import Design
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.rules import criteria, elimination, lookups, statistics, waiting
from pkboin.rules.action import conclude
from pkboin.rules.arrays import NO_DOSE, Mask, Real, Whole, at
from pkboin.rules.cohort_size import may_fill, new_cohort_size, short_by
from pkboin.rules.elimination import Cause, is_open
from pkboin.rules.next_dose import choose
from pkboin.rules.phases import Phase, first_stage_holds, phase_of, titration_holds
from pkboin.rules.selection import select
from pkboin.rules.statistics import Counts, Tally
from pkboin.simulation.ledger import Ledger
from pkboin.simulation.population import Population, Treated

NO_TRIAL = np.zeros(1, bool)


@dataclass(frozen=True)
class Look:
    """One look of every trial. It means nothing for a trial that had ended before it.

    `size` patients come next, at `next_dose`: a new cohort, or where it `fills`, the rest of the last.
    """

    day: Real
    causes: Whole
    stops: Mask
    completes: Mask
    next_dose: Whole
    size: Whole
    fills: Mask


@dataclass(frozen=True)
class Ended:
    """Each trial as it ended. `stop_cause` is the `Cause` that took its last dose, or OPEN if it completed."""

    counts: Counts
    stop_cause: Whole
    obd: Whole
    obd_over_boundary: Mask
    last_day: Real


class Batch:
    """A trial that ends has its state put aside and runs on unread, which costs less than removing its column.

    Only titration lets trials differ in their numbers of patients. Otherwise those arrays hold one value for all.
    """

    def __init__(self, design: Design, population: Population) -> None:
        trials = population.trials
        self.design, self.population = design, population
        self.ledger = Ledger(design, trials, population.settings.auc_delay)
        self.causes = elimination.all_open(design.dose_count, trials)
        self.dose: Whole = np.full(trials, design.start_dose - 1, np.int8)
        self.day: Real = np.zeros(trials)
        self.last_start: Real = np.zeros(trials)
        self.treated: Whole = np.zeros(1, np.intp)
        self.in_cohort: Whole = np.zeros(1, np.intp)
        self.size = self._new_cohort_size(self.dose, self.day, NO_TRIAL)
        self.running = np.ones(trials, bool)
        self.watcher: Callable[[Treated | Look], None] | None = None
        self._stop_cause = np.zeros(trials, np.int8)
        self._ended_early: list[tuple[Whole, list[NDArray[Any]]]] = []

    @staticmethod
    def most_patients(design: Design) -> int:
        """How many patients' random numbers a trial may read."""
        return design.max_patients + (design.cohort_size if design.titrate_up_to else 0)

    def run(self, checkpoint: Checkpoint = no_checkpoint) -> Ended:
        while self.running.any():
            self._step(checkpoint)
        return self._ended()

    def run_each(self, smaller: Sequence[Design], checkpoint: Checkpoint = no_checkpoint) -> Iterator[Ended]:
        """The ends under designs that differ from this only by a smaller `max_patients`, rising, and then its own.

        A trial does not feel its limit until its last cohort, so a copy made just before that finishes each one.
        """
        for design in smaller:
            while self.running.any() and self.treated.max() + design.cohort_size < design.max_patients:
                self._step(checkpoint)
            shorter = copy.deepcopy(self, {id(self.design): design, id(self.population): self.population})
            shorter.size = np.minimum(self.size, design.max_patients - self.treated)
            yield shorter.run(checkpoint)
        yield self.run(checkpoint)

    def treat(self) -> None:
        """The first patient starts the day after the look. The next look is at least an interval after the last."""
        most = int(self.size.max())
        intervals = self.population.intervals(self.treated, most)
        start = (self.day + 1) + (np.cumsum(intervals, axis=0) - intervals)
        treated = self.population.treat(self.dose, start, self.treated)
        if self.size.min() == most:
            self.last_start, self.day = start[-1].copy(), start[-1] + intervals[-1]
        else:
            treated = treated.only(np.arange(most)[:, None] < self.size)
            last = np.maximum(self.size - 1, 0)
            self.last_start, self.day = at(start, last), at(start + intervals, last)
        self.ledger.add(treated)
        self.ledger.add_aucs(treated)
        self.treated, self.in_cohort = self.treated + self.size, self.in_cohort + self.size
        if self.watcher:
            self.watcher(treated)

    def look(self, enrolment_closed: bool = False) -> None:
        """Take the next look, at the first moment when it need not wait."""
        look = self._next_look((self.treated >= self.design.max_patients) | enrolment_closed)
        if self.watcher:
            self.watcher(look)
        ends = (look.stops | look.completes) & self.running
        if (stops := look.stops & ends).any():
            # A trial stops at an open dose only if that is too toxic, with no way down.
            cause = at(look.causes, self.dose)
            self._stop_cause += np.where(is_open(cause), np.int8(Cause.SAFETY), cause) * stops
        self.running &= ~ends
        self.causes, self.day, self.size = look.causes.copy(), look.day, look.size
        self.dose, self.in_cohort = look.next_dose + np.equal(look.next_dose, NO_DOSE), self.in_cohort * look.fills
        if self.running.any() and (trials := np.flatnonzero(ends)).size:
            self._ended_early.append((trials, [values.take(trials, axis=-1) for values in self._final_state()]))

    def _step(self, checkpoint: Checkpoint) -> None:
        checkpoint()
        self.treat()
        checkpoint()
        self.look()

    def _next_look(self, full: Mask) -> Look:
        design, ledger = self.design, self.ledger
        if not design.titrate_up_to:
            return self._cohorts_look(self._day_without_waiting(self.day, full), full)
        earliest = self._day_of_titration(full)
        if not ((self.in_cohort < design.cohort_size) | (at(ledger.found.n, self.dose) <= 1)).any():
            return self._cohorts_look(self._day_without_waiting(earliest, full), full)

        ledger.look(earliest)
        phase = self._phase(earliest, full)
        places = short_by(design, phase, self.in_cohort, self.treated) * ~full
        certain = elimination.safety_rule(self.causes, self._certainly_unsafe())
        fills = (places > 0) & may_fill(design, is_open(certain), ledger.found, self.dose, places)
        day = np.where(fills | phase.titrating, earliest, self._day_without_waiting(earliest, full))
        look = self._cohorts_look(day, full, among=~fills)
        causes, dose, size = (
            np.where(fills, *either)
            for either in ((certain, look.causes), (self.dose, look.next_dose), (places, look.size))
        )
        return Look(look.day, causes, look.stops & ~fills, look.completes & ~fills, dose, size, fills)

    def _day_of_titration(self, full: Mask) -> Real:
        """While titration holds, a look waits until every DLT is known, or until toxicity ends the titration."""
        ledger = self.ledger
        had_none = replace(ledger.found, dlts=np.zeros((1, 1), np.int8))
        holds = titration_holds(self.design, is_open(self.causes), had_none, self.dose, full)
        settled = np.minimum(ledger.dlts_known, ledger.toxicity_ends_titration())
        return np.where(holds, np.maximum(self.day, settled), self.day)

    def _day_without_waiting(self, earliest: Real, full: Mask) -> Real:
        design, ledger, dlts_only = self.design, self.ledger, self._first_stage(full)
        known = np.where(dlts_only, ledger.dlts_known, ledger.all_known) if dlts_only.any() else ledger.all_known
        complete = np.maximum(earliest, known)
        if full.any():
            # The last look has complete data, the AUCs included.
            complete = np.where(full, np.maximum(complete, self.last_start + ledger.auc_delay), complete)
        waits_for_all = waiting.needs_complete_data(design, full)
        if waits_for_all.all() or not ledger.follow_up:
            return complete
        n = at(ledger.counts.n, self.dose)
        day = ledger.follow_up.first_day_without_waiting(earliest, self.dose, n, dlts_only)
        return np.where(waits_for_all, complete, day) if waits_for_all.any() else day

    def _cohorts_look(self, day: Real, full: Mask, among: Mask = ~NO_TRIAL) -> Look:
        design, ledger = self.design, self.ledger
        ledger.look(day)
        phase = self._phase(day, full)
        causes = elimination.eliminate(self.causes, ledger.found, ledger.pk.low, self.dose, phase)
        open_doses = is_open(causes)
        dose = self.dose
        if not full.all():
            dose = choose(design, open_doses, ledger.found, ledger.pk.exposed, dose, phase).dose
        never = np.zeros(day.shape, bool)
        end = conclude(
            design, open_doses, never, np.full(day.shape, full), self._all_known() > day, ledger.found.n, dose
        )
        if design.stop_at and (waits := end.waits & among).any():
            # `stop_at` waits for every outcome, and a look that waits is not the cohort's look.
            return self._cohorts_look(np.where(waits, self._all_known(), day), full, among)
        return Look(day, causes, end.stops, end.completes, dose, self._new_cohort_size(dose, day, full), NO_TRIAL)

    def _new_cohort_size(self, dose: Whole, day: Real, full: Mask) -> Whole:
        design, found, single = self.design, self.ledger.found, NO_TRIAL
        if design.titrate_up_to:
            holds = titration_holds(design, is_open(self.causes), found, dose, full, self.ledger.over_mildest(day))
            single = holds & (at(found.n, dose) == 0)
        return new_cohort_size(design, single, self.treated)

    def _certainly_unsafe(self) -> Mask:
        found = self.ledger.found
        return lookups.unsafe(self.design, found.n, found.dlts, found.n)

    def _phase(self, day: Real, full: Mask) -> Phase:
        ledger = self.ledger
        return phase_of(self.design, is_open(self.causes), ledger.found, self.dose, full, ledger.over_mildest(day))

    def _first_stage(self, full: Mask) -> Mask:
        return first_stage_holds(self.design, self.ledger.found, full) if self.design.toxicity_first else NO_TRIAL

    def _all_known(self) -> Real:
        return self.ledger.all_known

    def _selected(self, doses: Tally) -> Whole:
        return select(self.design, self.causes, doses, self.ledger.seen_exposure).obd

    def _follow_up(self) -> float:
        return max(self.design.dlt_window, self.design.response_window)

    def _final_state(self) -> list[NDArray[Any]]:
        """The arrays that a trial's results are read from."""
        ledger = self.ledger
        totals = (*vars(ledger.counts).values(), *vars(ledger.seen_exposure).values(), ledger.quasi_events)
        return [*(values for values in totals if values is not None), self.causes, self.last_start]

    def _ended(self) -> Ended:
        for trials, kept in self._ended_early:
            for values, as_ended in zip(self._final_state(), kept, strict=True):
                values[..., trials] = as_ended
        design, doses = self.design, self.ledger.final_tally()
        obd = np.where(is_open(self._stop_cause), self._selected(doses), NO_DOSE)
        over = criteria.at_or_over_boundary(design, at(statistics.toxicity(design, doses), obd)) & (obd != NO_DOSE)
        return Ended(self.ledger.counts, self._stop_cause, obd, over, self.last_start + self._follow_up())
