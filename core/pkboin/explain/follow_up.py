"""How long each patient is known to have been followed, and what is still to come."""

from collections import defaultdict
from dataclasses import dataclass

from pkboin.conduct.trial import Trial
from pkboin.days import Day
from pkboin.explain.decision import Decision, PendingOutcome
from pkboin.explain.marks import Mark, marks


@dataclass(frozen=True)
class Lane:
    """An event that has no date has no day, though its mark shows it. `pending_to` is when the rest is due."""

    mark: Mark
    start: Day
    followed_to: Day
    pending_to: Day | None
    dlt_day: Day | None
    response_day: Day | None
    left_day: Day | None


def lanes(trial: Trial, decision: Decision) -> tuple[Lane, ...]:
    """One for each patient who has a start date, in order of treatment."""
    pending: dict[str, list[PendingOutcome]] = defaultdict(list)
    for outcome in decision.pending:
        pending[outcome.patient].append(outcome)
    return tuple(
        _lane(trial, mark, start, pending[mark.patient.id])
        for mark in marks(trial, decision)
        if (start := mark.patient.start_date) is not None
    )


def _lane(trial: Trial, mark: Mark, start: Day, pending: list[PendingOutcome]) -> Lane:
    design, patient = trial.design, mark.patient
    dlt_day, response_day = patient.dlt_date if mark.dlt else None, patient.response_date if mark.response else None
    left = patient.left_date if patient.left_date is not None and patient.left_date <= trial.as_of else None
    due = [outcome.known_by for outcome in pending if outcome.known_by is not None]
    # An overdue assessment is no evidence that the patient was seen.
    seen = [start, dlt_day, response_day, *(trial.as_of for day in due if day > trial.as_of)]
    if patient.evaluable and patient.dlt is False:
        seen.append(start + design.dlt_window)
    if patient.response is False:
        undated = start + design.response_window if patient.evaluable else None
        seen.append(undated if patient.response_date is None else patient.response_date)
    last_seen = max(day for day in seen if day is not None) if left is None else left
    followed_to = max(start, min(last_seen, trial.as_of))
    pending_to = max(*due, followed_to) if due else None
    return Lane(mark, start, followed_to, pending_to, dlt_day, response_day, left)
