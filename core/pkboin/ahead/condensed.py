"""A long trial in a form that the engine judges faster, with the same verdict."""

from collections.abc import Callable
from dataclasses import replace

from pkboin.conduct.trial import NO_COHORT, Trial
from pkboin.patients import Patient


def as_backfill(patient: Patient) -> Patient:
    return replace(patient, backfill=True)


def condensed(trial: Trial, without_cohort: Callable[[Patient], Patient] = as_backfill) -> Trial:
    """A recorded look is not replayed, so of the cohorts before it only the patients matter.

    They become backfill, which counts in every statistic and makes no look. The verdict then has no earlier history.
    """
    begun, last = {patient.cohort for patient in trial.seen if not patient.backfill}, trial.last_cohort
    recorded = {look.cohort for look in trial.looks if look.is_the_look and NO_COHORT < look.cohort < last}
    # A record whose cohort has since been removed adds to what came before it.
    if not recorded or not recorded <= begun:
        return trial
    first = max(recorded)
    patients = tuple(without_cohort(patient) if patient.cohort < first else patient for patient in trial.patients)
    return replace(trial, patients=patients, looks=tuple(look for look in trial.looks if look.cohort >= first))
