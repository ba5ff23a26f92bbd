"""Each patient as one mark: what the decision knows of them, which may be less than has been entered."""

import math
from dataclasses import dataclass
from typing import Literal

from pkboin.conduct.trial import Trial
from pkboin.explain.decision import Decision
from pkboin.patients import Patient

MarkKind = Literal["neither", "response", "dlt", "both", "pending", "not_evaluable"]

MARK_NAMES: dict[MarkKind, str] = {
    "dlt": "DLT",
    "response": "response",
    "both": "both",
    "neither": "neither",
    "pending": "pending",
    "not_evaluable": "not evaluable",
}
MARK_SIGNS: dict[MarkKind, str] = {
    "dlt": "✖",
    "both": "◆",
    "response": "●",
    "neither": "○",
    "pending": "◌",
    "not_evaluable": "–",
}


@dataclass(frozen=True)
class Mark:
    """A known event shows even while the other outcome is pending, so the marks add up to the dose's counts."""

    patient: Patient
    kind: MarkKind

    @property
    def dlt(self) -> bool:
        return self.kind in ("dlt", "both")

    @property
    def response(self) -> bool:
        return self.kind in ("response", "both")


def marks(trial: Trial, decision: Decision) -> tuple[Mark, ...]:
    """The patients whom the decision sees, in order of treatment."""
    pending = {(outcome.patient, outcome.outcome) for outcome in decision.pending}

    def kind(patient: Patient) -> MarkKind:
        if not patient.evaluable:
            return "not_evaluable"
        dlt_pending, response_pending = (patient.id, "dlt") in pending, (patient.id, "response") in pending
        responded = patient.response and not response_pending
        if patient.dlt and not dlt_pending:
            return "both" if responded else "dlt"
        return "response" if responded else "pending" if dlt_pending or response_pending else "neither"

    in_order = sorted(trial.seen, key=lambda p: (p.cohort, math.inf if p.start_date is None else p.start_date))
    return tuple(Mark(patient, kind(patient)) for patient in in_order)
