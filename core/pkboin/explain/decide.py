"""From a trial to its decision."""

import math
from collections.abc import Iterator

import numpy as np

from pkboin.conduct.survey import TODAY
from pkboin.conduct.trial import NO_COHORT, Trial
from pkboin.conduct.verdict import Verdict, judge, level_of, selection_at
from pkboin.days import Day
from pkboin.explain import card, reasons
from pkboin.explain.decision import Decision, PendingOutcome, Status, Step
from pkboin.explain.estimates import summarise
from pkboin.explain.history import cohort_looks, departures
from pkboin.explain.queries import data_warnings
from pkboin.explain.unstarted import listed_in_error
from pkboin.rules import waiting
from pkboin.rules.selection import Selection


def decide(trial: Trial) -> Decision:
    verdict = judge(trial)
    design, sight, advice = trial.design, verdict.sight, verdict.advice
    selection = selection_at(trial, sight, verdict.eliminated, len(sight.cohorts) - 1)
    admissible = _admissible(verdict, selection)
    doses = summarise(verdict, selection, [_status(verdict, admissible, d) for d in range(1, design.dose_count + 1)])
    pending = tuple(pending_outcomes(verdict))
    facts = reasons.Facts(verdict, selection, doses, pending, _wait_until(verdict))
    steps = (*reasons.steps(facts), *filter(None, [card.committee_step(facts)]))
    if alert := listed_in_error(verdict):
        steps += (Step("unstarted", alert),)
    history = cohort_looks(verdict)
    departed = tuple(departures(verdict, history))
    last, complete = sight.cohorts[-1], advice.action == "complete"
    mtd, floor = level_of(selection.mtd), level_of(selection.pk_floor) if design.uses_pk else None
    return Decision(
        action=advice.action,
        dose=advice.dose,
        headline=card.headline(facts),
        summary=f"{alert} {card.summary(facts, steps)}".strip(),
        as_of=trial.as_of,
        cohort=None if last.number == NO_COHORT else last.number,
        current_dose=None if last.number == NO_COHORT else last.dose,
        evaluable=len(sight.evaluable),
        next_dose=verdict.next_dose,
        places=verdict.places,
        fills_cohort=verdict.fills_cohort,
        doses=doses,
        eliminations=tuple(verdict.eliminated[dose] for dose in sorted(verdict.eliminated)),
        admissible=admissible,
        steps=steps,
        cautions=card.cautions(facts),
        warnings=(*data_warnings(trial, sight.cohorts, pending), *(d.text for d in departed if d.cohort is not None)),
        mtd=mtd if complete else None,
        pk_floor=floor if complete else None,
        interim_mtd=mtd,
        interim_pk_floor=floor if any(dose.pk_fit is not None for dose in doses) else None,
        pending=pending,
        wait_until=facts.wait_until,
        history=history,
        departures=departed,
        standing=verdict.standing,
        needs_new_decision=verdict.to_review is not None,
    )


def pending_outcomes(verdict: Verdict) -> Iterator[PendingOutcome]:
    sight = verdict.sight
    waits, for_all = verdict.by_the_rules.action == "wait", _waits_for_all(verdict)
    for index in np.flatnonzero(sight.dlt.today.pending | sight.response.today.pending).tolist():
        patient = sight.evaluable[index]
        holds = waits and (for_all or patient.dose == sight.cohorts[-1].dose)
        for endpoint in (sight.dlt, sight.response):
            if endpoint.today.pending[index]:
                day = float(endpoint.known_by[index])
                yield PendingOutcome(
                    patient.id,
                    patient.dose,
                    "dlt" if endpoint is sight.dlt else "response",
                    day if math.isfinite(day) else None,
                    day <= verdict.trial.as_of,
                    holds,
                    patient.dlt if endpoint is sight.dlt else patient.response,
                )


def _waits_for_all(verdict: Verdict) -> bool:
    design, sight = verdict.trial.design, verdict.sight
    return bool(verdict.conclusion.enough[-1] or waiting.needs_complete_data(design, sight.full)[-1])


def _wait_until(verdict: Verdict) -> Day | None:
    """The day on which the wait ends if no event occurs."""
    sight = verdict.sight
    if verdict.by_the_rules.action != "wait":
        return None
    dlt, response = (np.where(end.today.pending, end.known_by, -np.inf) for end in (sight.dlt, sight.response))
    if _waits_for_all(verdict):
        day = float(np.maximum(dlt, response).max())
    else:
        here = np.array([patient.dose == sight.cohorts[-1].dose for patient in sight.evaluable])
        n = np.array([here.sum()])
        day = waiting.enough_known_from(verdict.trial.design, n, dlt[here, None], response[here, None]).item()
        day = max(day, float(dlt[here & sight.dlt.today.overdue].max(initial=-np.inf)))
    if math.isnan(day):
        return None
    return max(day, verdict.trial.as_of)


def _admissible(verdict: Verdict, selection: Selection) -> tuple[int, ...]:
    action, dose = verdict.advice.action, verdict.advice.dose
    if dose is None:
        return ()
    if action in ("start", "enrol"):
        return (dose,)
    among = selection.candidates if action == "complete" else verdict.choice.admissible[TODAY]
    return tuple(sorted({dose, *(np.flatnonzero(among) + 1).tolist()}))


def _status(verdict: Verdict, admissible: tuple[int, ...], dose: int) -> Status:
    if dose in verdict.eliminated:
        return "eliminated"
    # The mark goes on the dose to be given, which is the committee's once it has chosen.
    marked = verdict.standing.chosen if verdict.standing else verdict.advice.dose
    return "recommended" if dose == marked else "admissible" if dose in admissible else "open"
