"""From a trial to its decision: the verdict of the rules, put into words."""

from collections.abc import Sequence
from dataclasses import replace

from pkboin.conduct.trial import NO_COHORT, Trial
from pkboin.conduct.verdict import Verdict, judge, level_of, levels_in
from pkboin.explain import card, reasons
from pkboin.explain.cautions import cautions
from pkboin.explain.decision import ROWS, Decision, Step
from pkboin.explain.history import cohort_looks, departures
from pkboin.explain.holds import committee_step, uncounted_step
from pkboin.explain.queries import queries
from pkboin.explain.unstarted import listed_in_error


def decide(trial: Trial) -> Decision:
    verdict = judge(trial)
    last, complete = verdict.evidence.cohorts[-1], verdict.action == "complete"
    steps = _steps(verdict)
    history = cohort_looks(verdict)
    departed = tuple(departures(verdict, history))
    mtd = level_of(verdict.selection.mtd)
    floor = level_of(verdict.selection.pk_floor) if trial.design.uses_pk else None
    compares = verdict.action in ("escalate", "stay", "deescalate")
    decision = Decision(
        action=verdict.action,
        dose=verdict.dose,
        headline=card.headline(verdict),
        summary="",
        as_of=trial.as_of,
        cohort=None if last.number == NO_COHORT else last.number,
        current_dose=None if last.number == NO_COHORT else last.dose,
        evaluable=len(verdict.evidence.evaluable),
        next_dose=verdict.next_dose,
        places=verdict.places,
        fills_cohort=verdict.fills_cohort,
        doses=verdict.doses,
        eliminations=tuple(verdict.eliminated[dose] for dose in sorted(verdict.eliminated)),
        admissible=verdict.admissible,
        steps=steps,
        cautions=cautions(verdict),
        warnings=(),
        mtd=mtd if complete else None,
        pk_floor=floor if complete else None,
        interim_mtd=mtd,
        interim_pk_floor=floor if any(dose.pk_fit is not None for dose in verdict.doses) else None,
        pending=verdict.pending,
        wait_until=verdict.wait_until,
        history=history,
        departures=departed,
        standing=verdict.standing,
        needs_new_decision=verdict.to_review is not None,
        uncounted=tuple(patient.id for patient in trial.uncounted),
        decided_by=decided_by(verdict, steps),
        by_exposure=levels_in(verdict.choice.widened) if compares else (),
        phase=verdict.phase,
    )
    warnings = tuple(query.text for query in queries(trial, decision))
    return replace(decision, summary=card.summary(verdict, decision), warnings=warnings)


def decided_by(verdict: Verdict, steps: Sequence[Step]) -> str:
    """The kind of the step that settled the headline. A row of the table does, if it admits just one dose."""
    if verdict.hold or verdict.overruled:
        return verdict.hold or "recorded"
    kinds = [step.kind for step in steps]
    compared = ("tie", "desirability") if len(verdict.admissible) > 1 else ()
    ends = ("obd", "stop_at", "start", "enrol", "none_open", "no_way_down", "no_dose", "wait")
    return next(kind for kind in (*ends, *compared, *ROWS) if kind in kinds)


def _steps(verdict: Verdict) -> tuple[Step, ...]:
    """While uncounted DLTs hold the trial, the rules' own steps are left out: they would point to a stale dose."""
    uncounted = uncounted_step(verdict.trial)
    if uncounted and verdict.hold == "uncounted":
        return (uncounted, *reasons.eliminated(verdict), *filter(None, [committee_step(verdict)]))
    unstarted = Step("unstarted", alert) if (alert := listed_in_error(verdict)) else None
    return tuple(filter(None, [uncounted, *reasons.steps(verdict), committee_step(verdict), unstarted]))
