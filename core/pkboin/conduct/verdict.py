"""Today's action and dose, with the workings but no words.

Looking ahead calls `judge` thousands of times, so what only a reader needs is worked out when it is asked for.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from pkboin.conduct.dose_summary import DoseSummary, Status, summarise
from pkboin.conduct.evidence import TODAY, Evidence, gather
from pkboin.conduct.lapse import Lapse, lapse_of, record_in_question
from pkboin.conduct.pending import Awaited, PendingOutcome, end_of_wait, pending_outcomes
from pkboin.conduct.replay import Eliminated, EliminationHistory, causes_of, phase_and_wait, replay
from pkboin.conduct.trial import DOSING_ACTIONS, NO_COHORT, Action, RecordedLook, Trial
from pkboin.days import Day
from pkboin.design import Design
from pkboin.rules import waiting
from pkboin.rules.action import Conclusion, conclude
from pkboin.rules.arrays import NO_DOSE, Mask, Whole, part
from pkboin.rules.cohort_size import may_fill, new_cohort_size, short_by
from pkboin.rules.elimination import is_open
from pkboin.rules.next_dose import Choice, Row, choose
from pkboin.rules.phases import MAIN, Phase, late_dlt_below, titration_holds
from pkboin.rules.selection import Selection, select

Hold = Literal["uncounted", "paused", "review"]
PhaseName = Literal["", "titration", "first_stage"]


@dataclass(frozen=True)
class Verdict:
    """`rules_action` and `rules_dose` are what the data give, and so are `action` and `dose` unless there is a `hold`.

    `phases` to `conclusion` have a column for each look. `short_by` is the k of a short cohort. `standing` is the
    decision recorded for this cohort, while it holds. If it does not, it is `to_review`, and `lapse` says why.
    """

    trial: Trial
    evidence: Evidence
    history: EliminationHistory
    phases: Phase
    waits: Mask
    choice: Choice
    conclusion: Conclusion
    eliminated: Eliminated
    short_by: int
    rules_action: Action
    rules_dose: int | None
    standing: RecordedLook | None = None
    to_review: RecordedLook | None = None
    lapse: Lapse | None = None

    @property
    def design(self) -> Design:
        return self.trial.design

    @cached_property
    def hold(self) -> Hold | None:
        """Why no dose may be shown, whatever the rules give."""
        if self.trial.held_by_uncounted:
            return "uncounted"
        return "paused" if self.trial.pause else "review" if self.to_review else None

    @property
    def withheld(self) -> bool:
        return self.hold is not None

    @property
    def action(self) -> Action:
        return "wait" if self.hold else self.rules_action

    @property
    def dose(self) -> int | None:
        return None if self.hold else self.rules_dose

    @property
    def overruled(self) -> bool:
        """Whether a recorded decision stands that is not today's dose."""
        return self.standing is not None and self.standing.chosen != self.dose

    @property
    def chosen(self) -> int | None:
        """The dose in the headline, which is the committee's once it has chosen."""
        return self.standing.chosen if self.standing else self.dose

    @property
    def next_dose(self) -> int | None:
        """The dose for the next patients."""
        gives_one = self.standing.action != "complete" if self.standing else self.action in DOSING_ACTIONS
        return self.chosen if gives_one and self.places else None

    @property
    def fills_cohort(self) -> bool:
        return self.action == "enrol" and not self.overruled

    @cached_property
    def places(self) -> int:
        """How many patients come next."""
        if self.fills_cohort:
            return self.short_by
        return int(new_cohort_size(self.design, np.array(self.single_patient), len(self.evidence.evaluable)))

    @property
    def single_patient(self) -> bool:
        """Whether a new cohort at the chosen dose is one of titration."""
        design, evidence = self.design, self.evidence
        if not (design.titrate_up_to and self.chosen) or evidence.doses.n[self.chosen - 1, -1]:
            return False
        open_doses, found = is_open(causes_of(design, [self.history.before_today])), part(evidence.found, TODAY)
        dose = np.array([self.chosen - 1])
        return bool(titration_holds(design, open_doses, found, dose, evidence.full[-1:], evidence.over_mildest[-1:])[0])

    @property
    def must_wait(self) -> bool:
        """Whether today's look must wait."""
        return bool(self.waits[-1])

    @property
    def phase(self) -> PhaseName:
        return self.phase_at(-1)

    @property
    def row(self) -> Row:
        """The row of the table of admissible doses that applies today, if the rules get as far as that."""
        return Row(int(self.choice.row[-1]))

    @property
    def late_dlt_below(self) -> int | None:
        """The lowest dose whose late DLT keeps a short cohort from being filled."""
        open_doses = is_open(causes_of(self.design, [self.history.certain_today]))
        late = late_dlt_below(self.design, open_doses, part(self.evidence.found, TODAY), self.evidence.current[-1:])
        return min(levels_in(late), default=None)

    def phase_at(self, look: int) -> PhaseName:
        if self.phases is MAIN:
            return ""
        return "titration" if self.phases.titrating[look] else "first_stage" if self.phases.first_stage[look] else ""

    @cached_property
    def selection(self) -> Selection:
        """The final selection, or during the trial its interim estimates."""
        return _selection_at(self.design, self.evidence, self.eliminated, len(self.evidence.cohorts) - 1)

    @cached_property
    def admissible(self) -> tuple[int, ...]:
        """The doses that were compared."""
        if self.dose is None:
            return ()
        if self.action in ("start", "enrol"):
            return (self.dose,)
        among = self.selection.candidates if self.action == "complete" else self.choice.admissible
        return tuple(sorted({self.dose, *levels_in(among)}))

    @cached_property
    def doses(self) -> tuple[DoseSummary, ...]:
        statuses = [self._status(dose) for dose in range(1, self.design.dose_count + 1)]
        return summarise(self.trial, self.evidence, self.selection, statuses)

    @property
    def here(self) -> DoseSummary:
        """The current dose."""
        return self.doses[self.evidence.cohorts[-1].dose - 1]

    def marked(self, doses: Mask) -> list[DoseSummary]:
        """The doses that a rule's answer marks today."""
        return [self.doses[dose - 1] for dose in levels_in(doses)]

    @cached_property
    def pending(self) -> tuple[PendingOutcome, ...]:
        return tuple(pending_outcomes(self.trial, self.evidence, self._awaited))

    @cached_property
    def wait_until(self) -> Day | None:
        return end_of_wait(self.trial, self.evidence, self._awaited) if self._awaited else None

    def at_look(self, look: int) -> tuple[Action, int | None]:
        """What an earlier look concludes, on its cohort as it stands."""
        return _concluded(self.design, self.evidence, self.history, self.choice, self.conclusion, look)

    @property
    def _awaited(self) -> Awaited | None:
        if self.rules_action != "wait":
            return None
        if self.conclusion.enough[-1]:
            return Awaited(every_dose=True, responses=True)
        every_dose = waiting.needs_complete_data(self.design, self.evidence.full, self.phases)[-1]
        return Awaited(bool(every_dose), responses=not self.phase)

    def _status(self, dose: int) -> Status:
        if dose in self.eliminated:
            return "eliminated"
        return "recommended" if dose == self.chosen else "admissible" if dose in self.admissible else "open"


def judge(trial: Trial) -> Verdict:
    design, evidence = trial.design, gather(trial)
    history = replay(trial, evidence)
    phases, waits = phase_and_wait(design, evidence, history.before_look)
    open_doses, pending = is_open(causes_of(design, history.after_look)), evidence.pending.either.sum(axis=0) > 0
    choice = choose(design, open_doses, evidence.found, evidence.pk.exposed, evidence.current, phases)
    conclusion = conclude(design, open_doses, waits, evidence.full, pending, evidence.doses.n, choice.dose)

    action: Action
    last, short, eliminated = evidence.cohorts[-1], _short_by(trial, evidence, phases), history.after_look[-1]
    if last.number == NO_COHORT and not trial.early_end:
        dose = max((dose for dose in range(1, design.start_dose + 1) if dose not in eliminated), default=None)
        action = "start" if dose else "stop"
    elif short and _may_fill(design, evidence, history.certain_today, short):
        action, dose, eliminated = "enrol", last.dose, history.certain_today
    else:
        action, dose = _concluded(design, evidence, history, choice, conclusion, len(evidence.cohorts) - 1)
    workings = evidence, history, phases, waits, choice, conclusion
    return _with_record(Verdict(trial, *workings, eliminated, short, action, dose))


def level_of(dose: Whole) -> int | None:
    """The level from 1 of a rule's answer for a batch of one."""
    return None if dose.item() == NO_DOSE else int(dose.item()) + 1


def levels_in(doses: Mask) -> tuple[int, ...]:
    """The levels that a rule's answer marks today."""
    return tuple((np.flatnonzero(doses[TODAY]) + 1).tolist())


def _concluded(
    design: Design, evidence: Evidence, history: EliminationHistory, choice: Choice, conclusion: Conclusion, look: int
) -> tuple[Action, int | None]:
    if conclusion.stops[look]:
        return "stop", None
    if conclusion.waits[look]:
        return "wait", None
    if conclusion.completes[look]:
        return "complete", level_of(_selection_at(design, evidence, history.after_look[look], look).obd)
    dose, current = int(choice.dose[look]) + 1, evidence.cohorts[look].dose
    return "escalate" if dose > current else "stay" if dose == current else "deescalate", dose


def _selection_at(design: Design, evidence: Evidence, eliminated: Eliminated, look: int) -> Selection:
    column = np.s_[..., look : look + 1]
    return select(
        design, causes_of(design, [eliminated]), part(evidence.doses, column), part(evidence.exposure, column)
    )


def _short_by(trial: Trial, evidence: Evidence, phases: Phase) -> int:
    last = evidence.cohorts[-1]
    if last.number == NO_COHORT or trial.is_closed(last.number) or trial.early_end:
        return 0
    return int(short_by(trial.design, phases, last.evaluable, len(evidence.evaluable)).ravel()[-1])


def _may_fill(design: Design, evidence: Evidence, eliminated: Eliminated, places: int) -> bool:
    open_doses, found = is_open(causes_of(design, [eliminated])), part(evidence.found, TODAY)
    return not evidence.overdue_dlt[-1] and bool(may_fill(design, open_doses, found, evidence.current[-1:], places)[0])


def _with_record(verdict: Verdict) -> Verdict:
    trial, today = verdict.trial, (verdict.rules_action, verdict.rules_dose)
    record = record_in_question(trial, verdict.evidence.cohorts[-1].number)
    if record is None or trial.held_by_uncounted:
        return verdict
    lapse = lapse_of(record, trial, verdict.evidence, verdict.eliminated, *today)
    if not record.is_the_look:
        holds = record.departs and today == (record.action, record.dose) and not lapse
        return replace(verdict, standing=record) if holds else verdict
    return replace(verdict, to_review=record, lapse=lapse) if lapse else replace(verdict, standing=record)
