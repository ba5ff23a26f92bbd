"""The outcomes that today's look does not know yet, and when a wait for them ends."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pkboin.conduct.evidence import Evidence
from pkboin.conduct.trial import Trial
from pkboin.days import Day
from pkboin.rules import waiting


@dataclass(frozen=True)
class PendingOutcome:
    """`known_by` is the day on which it is known if no event occurs, if the patient has a start date.

    `entered` is a yes or no that is already in the list, but does not count yet.
    """

    patient: str
    dose: int
    outcome: Literal["dlt", "response"]
    known_by: Day | None
    overdue: bool
    holds_trial: bool
    entered: bool | None = None


@dataclass(frozen=True)
class Awaited:
    """What a wait is for: the DLTs and perhaps the `responses`, at `every_dose` or at the current one."""

    every_dose: bool
    responses: bool


def pending_outcomes(trial: Trial, evidence: Evidence, awaited: Awaited | None) -> Iterator[PendingOutcome]:
    for index in np.flatnonzero(evidence.dlt.today.pending | evidence.response.today.pending).tolist():
        patient = evidence.evaluable[index]
        holds = awaited is not None and (awaited.every_dose or patient.dose == evidence.cohorts[-1].dose)
        for endpoint in (evidence.dlt, evidence.response):
            if endpoint.today.pending[index]:
                day, is_dlt = float(endpoint.known_by[index]), endpoint is evidence.dlt
                yield PendingOutcome(
                    patient=patient.id,
                    dose=patient.dose,
                    outcome="dlt" if is_dlt else "response",
                    known_by=day if math.isfinite(day) else None,
                    overdue=day <= trial.as_of,
                    holds_trial=holds and (is_dlt or bool(awaited and awaited.responses)),
                    entered=patient.dlt if is_dlt else patient.response,
                )


def end_of_wait(trial: Trial, evidence: Evidence, awaited: Awaited) -> Day | None:
    """The day on which the wait ends if no event occurs. None if an awaited patient has no start date."""
    dlt = np.where(evidence.dlt.today.pending, evidence.dlt.known_by, -np.inf)
    response = np.where(evidence.response.today.pending & awaited.responses, evidence.response.known_by, -np.inf)
    if awaited.every_dose:
        day = float(np.maximum(dlt, response).max())
    else:
        here = np.array([patient.dose == evidence.cohorts[-1].dose for patient in evidence.evaluable])
        day = waiting.enough_known_from(trial.design, here.sum(keepdims=True), dlt[here, None], response[here, None])[0]
        day = max(float(day), float(dlt[here & evidence.dlt.today.overdue].max(initial=-np.inf)))
    return None if math.isnan(day) else max(day, trial.as_of)
