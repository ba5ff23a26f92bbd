"""What each of a trial's looks sees. The looks run side by side on the rules' axis of trials; today's is the last."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from pkboin.conduct.cohorts import Cohort, cohorts_of
from pkboin.conduct.entries import Entries, entries_of
from pkboin.conduct.looks import Looks
from pkboin.conduct.trial import Trial
from pkboin.design import Design
from pkboin.patients import Patient
from pkboin.rules import follow_up, statistics
from pkboin.rules.arrays import Mask, Real, Whole, at, part, sums
from pkboin.rules.exposure import Exposure, sum_exposure
from pkboin.rules.findings import Findings, PkFindings, assess, assess_pk
from pkboin.rules.follow_up import Outcome
from pkboin.rules.graded import graded_utility
from pkboin.rules.statistics import Tally
from pkboin.rules.waiting import Pending

TODAY = np.s_[..., -1:]
_NOT_ON_FILE = 0


@dataclass(frozen=True)
class Followed:
    """One endpoint of the evaluable patients: today's view, and when each is known if no new event occurs.

    `level` is the level as entered, or UNGRADED. It counts only where the outcome is not pending.
    """

    today: Outcome
    known_by: Real
    level: Whole


@dataclass(frozen=True)
class Evidence:
    """Each array has a column for each look, and `doses` to `pending` a row for each dose.

    `full` says that enrolment is over. `over_mildest` counts the known toxicity levels over the mildest.
    """

    cohorts: tuple[Cohort, ...]
    current: Whole
    doses: Tally
    exposure: Exposure
    found: Findings
    pk: PkFindings
    pending: Pending
    over_mildest: Whole
    full: Mask
    evaluable: tuple[Patient, ...]
    dlt: Followed
    response: Followed

    @property
    def overdue_dlt(self) -> Mask:
        """Whether a DLT is overdue at each look's current dose."""
        return at(self.pending.overdue_dlts, self.current) > 0


def gather(trial: Trial) -> Evidence:
    design, cohorts = trial.design, cohorts_of(trial)
    everyone = entries_of(design, trial.seen)
    looks = Looks(design, [cohort.number for cohort in cohorts], [cohort.look_day for cohort in cohorts])
    exposure = _exposure(design, looks, part(everyone, ~np.isnan(everyone.pk)))
    patients = part(everyone, everyone.evaluable)
    doses, pending, over_mildest = _outcomes(design, looks, patients)
    full = doses.n.sum(axis=0) >= design.max_patients
    full[-1] |= trial.early_end is not None

    def followed(today: Outcome, known_from: Real, window: float, level: Whole) -> Followed:
        return Followed(today, np.where(known_from == np.inf, patients.start + window, known_from), level)

    dlt, response = _observed(design, patients, np.array(trial.as_of))
    return Evidence(
        cohorts=cohorts,
        current=np.array([cohort.dose - 1 for cohort in cohorts], np.int8),
        doses=doses,
        exposure=exposure,
        found=assess(design, doses),
        pk=assess_pk(design, exposure),
        pending=pending,
        over_mildest=over_mildest,
        full=full,
        evaluable=tuple(patient for patient in trial.seen if patient.evaluable),
        dlt=followed(dlt, patients.dlt_known, design.dlt_window, patients.toxicity_level),
        response=followed(response, patients.response_known, design.response_window, patients.efficacy_level),
    )


def known_with_dlt(trial: Trial, evidence: Evidence, dose: int, cohort: int) -> frozenset[int]:
    """The row keys of the patients with a known DLT at or under a dose, in the look after `cohort`."""
    is_today = cohort >= trial.last_cohort
    return frozenset(
        trial.row_keys.get(patient.id, _NOT_ON_FILE)
        for patient in compress(evidence.evaluable, evidence.dlt.today.event)
        if patient.dose <= dose and (is_today or patient.cohort <= cohort)
    )


def _exposure(design: Design, looks: Looks, patients: Entries) -> Exposure:
    """A PK value is known as soon as its patient is seen."""
    seen = looks.sightings(patients, np.full(patients.start.shape, -np.inf))
    settled = looks.carried(sum_exposure(design, seen.settled_cell, patients.pk[seen.settled], looks.cells))
    if seen.earlier.size:
        earlier = sum_exposure(design, seen.earlier_cell, patients.pk[seen.earlier], looks.cells)
        settled = Exposure(settled.m + earlier.m, settled.total + earlier.total, settled.squares + earlier.squares)
    return looks.shaped(settled)


def _outcomes(design: Design, looks: Looks, patients: Entries) -> tuple[Tally, Pending, Whole]:
    """Each look's tally, its pending outcomes, and its count of known toxicity levels over the mildest."""
    seen = looks.sightings(patients, np.maximum(patients.dlt_known, patients.response_known))
    settled, cell, graded = part(patients, seen.settled), seen.settled_cell, bool(design.utilities)
    counts = statistics.count_outcomes(cell, settled.dlt, settled.response, looks.cells)
    quasi_events = None
    if graded:
        sides = settled.dlt.astype(np.float64), settled.response.astype(np.float64)
        utility = graded_utility(design, *sides, settled.toxicity_level, settled.efficacy_level)
        quasi_events = looks.running(sums(cell, utility, looks.cells))
    tally = statistics.tally(design, looks.carried(counts), quasi_events)
    over_mildest = looks.running(looks.count(cell[settled.toxicity_level > 0]))

    pending = Pending(*np.zeros((4, looks.cells), np.intp))
    if seen.earlier.size:
        late, cell = part(patients, seen.earlier), seen.earlier_cell
        dlt, response = _observed(design, late, seen.earlier_day)
        levels = (late.toxicity_level, late.efficacy_level) if graded else None
        tally = statistics.with_pending(design, tally, cell, dlt, response, levels)
        marks = dlt.pending, response.pending, dlt.pending | response.pending, dlt.overdue
        pending = Pending(*(looks.count(cell[marked]) for marked in marks))
        over_mildest += looks.count(cell[(late.toxicity_level > 0) & ~dlt.pending])
    return looks.shaped(tally), looks.shaped(pending), over_mildest.reshape(looks.shape).sum(axis=0)


def _observed(design: Design, patients: Entries, day: Real) -> tuple[Outcome, Outcome]:
    start = patients.start
    return (
        follow_up.observe(design, design.dlt_window, start, patients.dlt, patients.dlt_known, day),
        follow_up.observe(design, design.response_window, start, patients.response, patients.response_known, day),
    )
