"""Continuing a real trial to its end. Days here count from its data date."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from pkboin.conduct.entries import exposures
from pkboin.conduct.evidence import Followed
from pkboin.conduct.replay import causes_of
from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.errors import InputError
from pkboin.rules.arrays import Mask, Real, Whole, cells, part
from pkboin.simulation.batch import Batch
from pkboin.simulation.cases import Case
from pkboin.simulation.population import Population, Treated
from pkboin.simulation.results import Result
from pkboin.simulation.scenarios import Scenario, check_scenarios
from pkboin.simulation.settings import Settings


def forecast_cases(trial: Trial, scenarios: Sequence[Scenario], settings: Settings) -> list[Case]:
    """Cases for `run`. Their results count every patient, and the months from the data date."""
    today = judge(trial)
    if today.hold == "uncounted":
        raise InputError("There is no forecast while a DLT is not counted: move the data date.")
    if today.withheld:
        raise InputError("There is no forecast while the trial is paused or needs a new decision.")
    if today.next_dose is None and today.action != "wait":
        raise InputError("There is nothing to forecast: the trial has ended.")
    check_scenarios(trial.design, scenarios)
    resume = partial(_resume, today)
    return [Case(trial.design, scenario, settings, resume) for scenario in scenarios]


def patients_left(trial: Trial, result: Result) -> float:
    return max(0.0, result.measures["sample_size"].mean - sum(patient.evaluable for patient in trial.seen))


def _resume(today: Verdict, batch: Batch) -> None:
    design, evidence, trials = today.trial.design, today.evidence, batch.population.trials
    levels = np.array([patient.dose - 1 for patient in evidence.evaluable])
    batch.last_start = np.full(trials, -max(design.dlt_window, design.response_window))
    for level in range(design.dose_count):
        dose = np.full(trials, level, np.int8)
        batch.ledger.see_exposure(cells(dose), part(evidence.exposure, (level, slice(-1, None))))
        if (who := np.flatnonzero(levels == level)).size:
            treated = _continued(today, who, dose, batch.population, batch.treated)
            batch.ledger.add(treated)
            batch.last_start = np.maximum(batch.last_start, treated.start.max(axis=0))
            batch.treated = batch.treated + len(who)

    waits, last = today.next_dose is None, evidence.cohorts[-1]
    batch.causes = np.repeat(
        causes_of(design, [today.history.certain_today if waits else today.eliminated]), trials, axis=1
    )
    batch.dose = np.full(trials, (today.next_dose or last.dose) - 1, np.int8)
    if waits:
        may_grow = today.phase == "titration" and not today.trial.is_closed(last.number)
        batch.in_cohort = np.array([last.evaluable if may_grow else design.cohort_size])
        batch.look(enrolment_closed=today.trial.early_end is not None)
    else:
        batch.in_cohort, batch.size = np.array([last.evaluable * today.fills_cohort]), np.array([today.places])


def _continued(today: Verdict, who: Whole, dose: Whole, population: Population, treated: Whole) -> Treated:
    """One dose's patients, with each pending outcome drawn given no event so far and given the other outcome."""
    trial, evidence = today.trial, today.evidence
    design, patients = trial.design, [evidence.evaluable[index] for index in who]
    start = np.array([[p.start_date] for p in patients], np.float64) - trial.as_of
    anything_pending = (evidence.dlt.today.pending | evidence.response.today.pending)[who, None]
    # Without a start date, a patient with something pending is taken to have just begun.
    start = np.where(np.isnan(start), -max(design.dlt_window, design.response_window) * ~anything_pending, start)
    multiples, y = population.exposures(dose, treated, len(who))
    auc = exposures(design, patients)[:, None] if design.uses_pk else np.full((len(who), 1), np.nan)
    y = np.where(np.isnan(auc), y, auc / population.mean_exposure(dose))
    (p, q), (dlt_draw, response_draw) = population.risks(dose, y), population.uniforms(treated, len(who))
    dlt_elapsed, response_elapsed = ((-start / w).clip(0, 1) for w in (design.dlt_window, design.response_window))

    def likelihood_of_response(had_dlt: bool) -> Real:
        risk, seen = population.response_given(np.array(had_dlt), p, q), part(evidence.response.today, (who, None))
        known = np.where(seen.event, risk, 1 - risk)
        return np.maximum(np.where(seen.pending, 1 - population.chance_by(response_elapsed, risk), known), 1e-12)

    def finish(
        endpoint: Followed, window: float, elapsed: Real, risk: Real, draw: Real, odds: Real
    ) -> tuple[Mask, Real]:
        """`odds` is how much likelier the other outcome's data are with this event than without."""
        seen, passed = part(endpoint.today, (who, None)), population.chance_by(elapsed, risk)
        to_come = np.maximum(risk - passed, 0)
        chance = to_come * odds / np.maximum(to_come * odds + 1 - risk, 1e-300)
        event = draw < chance
        timing = passed + to_come * np.minimum(draw / np.maximum(chance, 1e-300), 1)
        share = np.where(event, population.share_of_window(timing, risk), 1)
        return np.where(seen.pending, event, seen.event), np.where(seen.pending, start + window * share, -np.inf)

    odds = likelihood_of_response(True) / likelihood_of_response(False)
    dlt, dlt_known = finish(evidence.dlt, design.dlt_window, dlt_elapsed, p, dlt_draw, odds)
    q = population.response_given(dlt, p, q)
    response, response_known = finish(
        evidence.response, design.response_window, response_elapsed, q, response_draw, np.ones(1)
    )
    if (levels := population.levels(dose, treated, dlt, response)) is not None:
        for drawn, endpoint in zip(levels, (evidence.dlt, evidence.response), strict=True):
            drawn[:] = np.where(endpoint.today.pending[who, None], drawn, endpoint.level[who, None])
    start, auc = (np.broadcast_to(values, y.shape) for values in (start, auc))
    return Treated(dose, start, auc, multiples, dlt, response, dlt_known, response_known, levels)
