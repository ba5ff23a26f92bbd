"""Patients who are listed at a dose that they should no longer be given.

Rows are often added at the meeting, days before anyone is dosed, and a DLT can be reported in between.
"""

from dataclasses import replace

from pkboin.conduct.trial import RecordedLook
from pkboin.conduct.verdict import Verdict, judge
from pkboin.days import Day
from pkboin.explain import phrases
from pkboin.patients import Patient


def listed_in_error(verdict: Verdict) -> str:
    """Empty unless someone who may not have started is listed against today's data."""
    if not lapsed_before_its_cohort(verdict):
        return _at_another_dose(verdict)
    last = verdict.evidence.cohorts[-1]
    return (
        f"The decision to give {verdict.trial.design.label(last.dose)} to cohort {last.number} no longer holds. "
        "If no one in it has been dosed, remove its rows and record a new decision."
    )


def lapsed_before_its_cohort(verdict: Verdict) -> RecordedLook | None:
    """The decision behind the last cohort's dose, if it no longer holds and nothing shows that the cohort began."""
    trial, last = verdict.trial, verdict.evidence.cohorts[-1]
    if not (trial.looks and last.members) or any(_has_started(patient, trial.as_of) for patient in last.members):
        return None
    others = tuple(patient for patient in trial.patients if patient not in last.members)
    earlier = tuple(look for look in trial.looks if look.cohort < last.number)
    lapsed = judge(replace(trial, patients=others, looks=earlier)).to_review
    return lapsed if lapsed and lapsed.chosen == last.dose else None


def _at_another_dose(verdict: Verdict) -> str:
    """A TITE look does not see those who start after its day, so its dose is the one for them."""
    if verdict.next_dose is None and not (verdict.withheld or verdict.action == "stop"):
        return ""
    too_high = [p.id for p in verdict.trial.unseen if not p.backfill and p.dose > (verdict.next_dose or 0)]
    if not too_high:
        return ""
    return f"This decision does not support the dose listed for {phrases.patients(too_high)}, due to start later."


def _has_started(patient: Patient, day: Day) -> bool:
    if patient.start_date is not None:
        return patient.start_date <= day
    entered = patient.dlt, patient.response, patient.auc, patient.pk_reached
    return bool(patient.measures) or any(value is not None for value in entered)
