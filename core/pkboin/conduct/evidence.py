"""What each of a trial's looks sees. The looks run side by side on the rules' axis of trials; today's is the last."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import compress
from operator import attrgetter

import numpy as np

from pkboin.conduct.trial import NO_COHORT, Trial
from pkboin.days import Day
from pkboin.patients import Patient
from pkboin.rules import follow_up, statistics, waiting
from pkboin.rules.arrays import Bundle, Mask, Real, Whole, at, part
from pkboin.rules.findings import Findings, PkFindings, assess, assess_pk
from pkboin.rules.follow_up import Outcome
from pkboin.rules.statistics import Exposure, Tally

TODAY = np.s_[..., -1:]


@dataclass(frozen=True)
class Cohort:
    """A cohort that has begun. Backfill patients are not members."""

    number: int
    dose: int
    members: tuple[Patient, ...]
    look_day: Day

    @property
    def evaluable(self) -> int:
        return sum(patient.evaluable for patient in self.members)


@dataclass(frozen=True)
class Followed:
    """One endpoint of the evaluable patients: today's view, and when each is known if no new event occurs."""

    today: Outcome
    known_by: Real


@dataclass(frozen=True)
class Evidence:
    cohorts: tuple[Cohort, ...]
    current: Whole
    doses: Tally
    exposure: Exposure
    found: Findings
    pk: PkFindings
    full: Mask
    pending: Mask
    overdue_dlt: Mask
    must_wait: Mask
    evaluable: tuple[Patient, ...]
    dlt: Followed
    response: Followed


def gather(trial: Trial) -> Evidence:
    design, seen = trial.design, trial.seen
    cohorts = _cohorts(trial, seen)
    looks, shape = len(cohorts), (design.dose_count, len(cohorts))
    days = np.array([cohort.look_day for cohort in cohorts])
    current = np.array([cohort.dose - 1 for cohort in cohorts], np.int8)

    columns = np.array([_NUMBERS(patient) for patient in seen], np.float64).reshape(-1, 9).T
    cohort, level, evaluable, auc, start, dlt, dlt_date, response, response_date = columns
    dose, evaluable = level.astype(np.intp) - 1, evaluable == 1
    sees = cohort[:, None] <= [*(earlier.number for earlier in cohorts[:-1]), np.inf]
    if design.time_to_event:
        sees &= start[:, None] <= days

    who, look = np.nonzero(sees & ~np.isnan(auc)[:, None] & design.uses_pk)
    exposure = _shaped(statistics.sum_exposure(design, dose[who] * looks + look, auc[who], shape[0] * looks), shape)

    sees &= evaluable[:, None]
    who, look = np.nonzero(sees)
    cell = dose[who] * looks + look
    dlt_known = follow_up.dlt_known_from(design, start, ~np.isnan(dlt), dlt == 1, dlt_date)
    response_known = follow_up.response_known_from(design, start, ~np.isnan(response), response == 1, response_date)
    dlts = follow_up.observe(design, design.dlt_window, start[who], dlt[who] == 1, dlt_known[who], days[look])
    responses = follow_up.observe(
        design, design.response_window, start[who], response[who] == 1, response_known[who], days[look]
    )
    late = dlts.pending | responses.pending
    known = statistics.count_outcomes(cell[~late], dlts.event[~late], responses.event[~late], shape[0] * looks)
    tally = statistics.tally(design, known)
    if late.any():
        tally = statistics.with_pending(design, tally, cell[late], part(dlts, late), part(responses, late))
    tally = _shaped(tally, shape)

    full = tally.n.sum(axis=0) >= design.max_patients
    full[-1] |= trial.early_end is not None
    pending = np.bincount(look[late], minlength=looks) > 0
    overdue_dlt = np.bincount(look[dlts.overdue & (dose[who] == current[look])], minlength=looks) > 0
    must_wait = pending & waiting.needs_complete_data(design, full)
    if design.time_to_event:
        here = sees & (dose[:, None] == current)
        known_here = (np.where(here, known_from[:, None], -np.inf) for known_from in (dlt_known, response_known))
        must_wait |= overdue_dlt | (waiting.enough_known_from(design, at(tally.n, current), *known_here) > days)

    def followed(outcome: Outcome, known_from: Real, window: float) -> Followed:
        known_by = np.where(known_from == np.inf, start + window, known_from)
        return Followed(part(outcome, look == looks - 1), known_by[evaluable])

    return Evidence(
        cohorts=cohorts,
        current=current,
        doses=tally,
        exposure=exposure,
        found=assess(design, tally),
        pk=assess_pk(design, exposure),
        full=full,
        pending=pending,
        overdue_dlt=overdue_dlt,
        must_wait=must_wait,
        evaluable=tuple(patient for patient in seen if patient.evaluable),
        dlt=followed(dlts, dlt_known, design.dlt_window),
        response=followed(responses, response_known, design.response_window),
    )


def known_with_dlt(trial: Trial, evidence: Evidence, dose: int, cohort: int) -> frozenset[int]:
    """The row keys of the patients with a known DLT at or under a dose, in the look after `cohort`."""
    is_today = cohort >= trial.last_cohort
    return frozenset(
        trial.row_keys.get(patient.id, _NOT_ON_FILE)
        for patient in compress(evidence.evaluable, evidence.dlt.today.event)
        if patient.dose <= dose and (is_today or patient.cohort <= cohort)
    )


_NOT_ON_FILE = 0
_NUMBERS = attrgetter(
    "cohort", "dose", "evaluable", "auc", "start_date", "dlt", "dlt_date", "response", "response_date"
)


def _cohorts(trial: Trial, seen: Sequence[Patient]) -> tuple[Cohort, ...]:
    """The cohorts in order. Before the first begins, a stand-in with no members carries today's look."""
    members: dict[int, list[Patient]] = defaultdict(list)
    for patient in seen:
        if not patient.backfill:
            members[patient.cohort].append(patient)
    if not members:
        return (Cohort(NO_COHORT, trial.design.start_dose, (), trial.as_of),)
    numbers = sorted(members)
    days = [trial.as_of] * len(numbers)
    if trial.design.time_to_event:
        days[:-1] = [min(p.start_date for p in members[later] if p.start_date is not None) for later in numbers[1:]]
    return tuple(
        Cohort(number, _usual_dose(members[number]), tuple(members[number]), day)
        for number, day in zip(numbers, days, strict=True)
    )


def _usual_dose(members: Sequence[Patient]) -> int:
    """The dose given to most of them, evaluable or not. A tie goes to the lower."""
    doses = [patient.dose for patient in members]
    if len(set(doses)) == 1:
        return doses[0]
    given = Counter(doses)
    return min(given, key=lambda dose: (-given[dose], dose))


def _shaped(bundle: Bundle, shape: tuple[int, int]) -> Bundle:
    return replace(bundle, **{field.name: getattr(bundle, field.name).reshape(shape) for field in fields(bundle)})
