"""Whether the decision that the committee recorded for the last cohort still holds."""

from collections.abc import Mapping
from typing import Literal

from pkboin.conduct.evidence import Evidence, known_with_dlt
from pkboin.conduct.trial import Action, Elimination, RecordedLook, Trial

Lapse = Literal["eliminated", "lower", "new_dlt", "new_level", "other_question"]


def record_in_question(trial: Trial, cohort: int) -> RecordedLook | None:
    """The committee's latest decision after this cohort, unless it has since paused or ended the trial."""
    record = next((look for look in reversed(trial.looks) if look.cohort == cohort and not look.frozen), None)
    superseded = trial.pause or (record and trial.early_end and record.action != "complete")
    return None if superseded else record


def lapse_of(
    record: RecordedLook,
    trial: Trial,
    evidence: Evidence,
    eliminated: Mapping[int, Elimination],
    action: Action,
    dose: int | None,
) -> Lapse | None:
    """Why a record no longer holds, now that the rules give this action and dose. None if it does hold."""
    chosen = record.chosen or 0
    gone = eliminated.get(chosen)
    gone_then = next((then for then in record.eliminations if then.dose == chosen), None)
    if gone and (gone_then is None or gone.for_safety > gone_then.for_safety):
        return "eliminated"
    if chosen != dose and any(evidence.cohorts[-1].dose < level < chosen for level in record.added_levels):
        return "new_level"
    if record.dose is not None and (dose or 0) < record.dose:
        return "lower"
    # A choice against the design was made on the DLTs then known, and does not outlive a new one.
    too_toxic = chosen and chosen != dose and evidence.found.over_boundary[chosen - 1, -1]
    if chosen > (dose or 0) or too_toxic:
        known = known_with_dlt(trial, evidence, trial.design.dose_count, record.cohort)
        if not known.issubset(record.with_dlt):
            return "new_dlt"
    # A trial that ends, or that is extended after it ended, has a different question to answer.
    return "other_question" if (action == "complete") != (record.action == "complete") else None
