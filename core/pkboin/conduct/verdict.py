"""Today's action and dose, with the workings but no words. Looking ahead calls this thousands of times."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pkboin.conduct.replay import Eliminated, Replay, causes_of, replay
from pkboin.conduct.survey import TODAY, Survey, known_with_dlt, survey
from pkboin.conduct.trial import DOSING_ACTIONS, NO_COHORT, Action, RecordedLook, Trial
from pkboin.rules.action import Conclusion, conclude, may_fill_cohort
from pkboin.rules.arrays import NO_DOSE, Whole, at, part
from pkboin.rules.elimination import is_open
from pkboin.rules.next_dose import Choice, choose
from pkboin.rules.selection import Selection, select

Lapse = Literal["eliminated", "lower", "new_dlt", "new_level", "other_question"]


@dataclass(frozen=True)
class Advice:
    action: Action
    dose: int | None = None


@dataclass(frozen=True)
class Verdict:
    """`by_the_rules` is what the data give. `advice` withholds it during a pause, or when a record needs review.

    `standing` is the decision recorded for this cohort, while it holds. If it does not, it is `to_review`, and
    `lapse` says why. `short_by` is the k of a short cohort.
    """

    trial: Trial
    sight: Survey
    replayed: Replay
    choice: Choice
    conclusion: Conclusion
    eliminated: Eliminated
    short_by: int
    by_the_rules: Advice
    advice: Advice
    standing: RecordedLook | None = None
    to_review: RecordedLook | None = None
    lapse: Lapse | None = None

    @property
    def withheld(self) -> bool:
        """Whether no dose may be shown, whatever the rules give."""
        return self.to_review is not None or self.trial.pause is not None

    @property
    def overruled(self) -> bool:
        """Whether a recorded decision stands that is not today's dose."""
        return self.standing is not None and self.standing.chosen != self.advice.dose

    @property
    def next_dose(self) -> int | None:
        """The dose for the next patients: the committee's, if it has recorded one."""
        if not self.places:
            return None
        if self.standing:
            return self.standing.chosen if self.standing.action != "complete" else None
        return self.advice.dose if self.advice.action in DOSING_ACTIONS else None

    @property
    def fills_cohort(self) -> bool:
        return self.advice.action == "enrol" and not self.overruled

    @property
    def places(self) -> int:
        design = self.trial.design
        left = max(0, design.max_patients - len(self.sight.evaluable))
        return self.short_by if self.fills_cohort else min(design.cohort_size, left)


def judge(trial: Trial) -> Verdict:
    design, sight = trial.design, survey(trial)
    replayed = replay(trial, sight)
    open_doses = is_open(causes_of(design, replayed.after))
    choice = choose(design, open_doses, sight.found, sight.pk.exposed, sight.current)
    conclusion = conclude(design, open_doses, sight.must_wait, sight.full, sight.pending, sight.doses.n, choice.dose)

    last, short_by, eliminated = sight.cohorts[-1], _short_by(trial, sight), replayed.after[-1]
    if last.number == NO_COHORT and not trial.early_end:
        allowed = [dose for dose in range(1, design.start_dose + 1) if dose not in eliminated]
        advice = Advice("start", allowed[-1]) if allowed else Advice("stop")
    elif short_by and last.dose not in replayed.certain and _may_fill(trial, sight, short_by):
        advice, eliminated = Advice("enrol", last.dose), replayed.certain
    else:
        advice = advice_at(trial, sight, replayed, choice, conclusion, len(sight.cohorts) - 1)
    return _before_the_committee(
        Verdict(trial, sight, replayed, choice, conclusion, eliminated, short_by, advice, advice)
    )


def advice_at(
    trial: Trial, sight: Survey, replayed: Replay, choice: Choice, conclusion: Conclusion, look: int
) -> Advice:
    """What one look concludes, on its cohort as it stands."""
    if conclusion.stops[look]:
        return Advice("stop")
    if conclusion.waits[look]:
        return Advice("wait")
    if conclusion.completes[look]:
        return Advice("complete", level_of(selection_at(trial, sight, replayed.after[look], look).obd))
    dose, current = int(choice.dose[look]) + 1, sight.cohorts[look].dose
    return Advice("escalate" if dose > current else "stay" if dose == current else "deescalate", dose)


def selection_at(trial: Trial, sight: Survey, eliminated: Eliminated, look: int) -> Selection:
    column = np.s_[..., look : look + 1]
    causes = causes_of(trial.design, [eliminated])
    return select(trial.design, causes, part(sight.doses, column), part(sight.exposure, column))


def level_of(dose: Whole) -> int | None:
    """The level from 1 of a rule's answer for a batch of one."""
    return None if dose.item() == NO_DOSE else int(dose.item()) + 1


def _short_by(trial: Trial, sight: Survey) -> int:
    design, last = trial.design, sight.cohorts[-1]
    if last.number == NO_COHORT or trial.is_closed(last.number) or trial.early_end:
        return 0
    return max(0, min(design.cohort_size - last.evaluable, design.max_patients - len(sight.evaluable)))


def _may_fill(trial: Trial, sight: Survey, places: int) -> bool:
    n, dlts = (at(counts, sight.current)[TODAY] for counts in (sight.doses.n, sight.doses.dlts))
    return not sight.overdue_dlt[-1] and bool(may_fill_cohort(trial.design, n, dlts, places).item())


def _before_the_committee(verdict: Verdict) -> Verdict:
    trial, today = verdict.trial, verdict.by_the_rules
    if trial.pause:
        return replace(verdict, advice=Advice("wait"))
    cohort = verdict.sight.cohorts[-1].number
    record = next((look for look in reversed(trial.looks) if look.cohort == cohort and not look.frozen), None)
    if record is None or (trial.early_end and record.action != "complete"):
        return verdict
    lapse = _lapse(verdict, record)
    if not record.is_the_look:
        holds = record.departs and today == Advice(record.action, record.dose) and not lapse
        return replace(verdict, standing=record) if holds else verdict
    if lapse:
        return replace(verdict, advice=Advice("wait"), to_review=record, lapse=lapse)
    return replace(verdict, standing=record)


def _lapse(verdict: Verdict, record: RecordedLook) -> Lapse | None:
    """Why a recorded decision no longer holds, if it does not."""
    today, chosen = verdict.by_the_rules, record.chosen or 0
    gone = verdict.eliminated.get(chosen)
    gone_then = next((then for then in record.eliminations if then.dose == chosen), None)
    if gone and (gone_then is None or gone.for_safety > gone_then.for_safety):
        return "eliminated"
    current = verdict.sight.cohorts[-1].dose
    if chosen != today.dose and any(current < level < chosen for level in record.added_levels):
        return "new_level"
    if record.dose is not None and (today.dose or 0) < record.dose:
        return "lower"
    # A choice against the design was made on the DLTs then known, and does not outlive a new one.
    too_toxic = chosen and chosen != today.dose and verdict.sight.found.over_boundary[chosen - 1, -1]
    if chosen > (today.dose or 0) or too_toxic:
        known = known_with_dlt(verdict.trial, verdict.sight, verdict.trial.design.dose_count, record.cohort)
        if not known.issubset(record.with_dlt):
            return "new_dlt"
    # A trial that ends, or that is extended after it ended, has a different question to answer.
    return "other_question" if (today.action == "complete") != (record.action == "complete") else None
