"""The steps from the data to today's action, in sentences with this trial's numbers."""

import itertools
from collections.abc import Iterator

import numpy as np

from pkboin.conduct.verdict import Verdict
from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.choice_reasons import choice_steps
from pkboin.explain.decision import Step
from pkboin.explain.selection_reasons import selection_steps
from pkboin.rules.criteria import at_or_over_boundary
from pkboin.rules.phases import GRADED_TOXICITIES_TO_END_TITRATION
from pkboin.text import count, sentence_case, told_apart


def steps(verdict: Verdict) -> Iterator[Step]:
    action = verdict.rules_action
    if verdict.short_by and action != "enrol":
        yield _not_filled(verdict)
    yield from _eliminations(verdict)
    if action == "start":
        yield _start(verdict)
    elif action == "enrol":
        yield _enrol(verdict)
    elif len(verdict.eliminated) == verdict.design.dose_count:
        yield Step("none_open", "No dose is open, so the trial stops with no dose selected.", "no dose open")
    elif action == "stop" and not verdict.evidence.cohorts[-1].members:
        yield Step("no_dose", "No dose at or under the starting dose is open, so the trial cannot start.")
    elif verdict.must_wait:
        yield _wait(verdict)
    elif verdict.evidence.full[-1]:
        yield _full(verdict)
    else:
        yield from choice_steps(verdict)
        if verdict.conclusion.enough[-1]:
            yield _stop_at(verdict)
    if action == "complete":
        yield from selection_steps(verdict)


def eliminated(verdict: Verdict) -> Iterator[Step]:
    gone = [verdict.eliminated[dose] for dose in sorted(verdict.eliminated)]
    for _, members in itertools.groupby(gone, lambda member: (member.cause, member.cohort, member.source)):
        group = list(members)
        today = verdict.history.before_today.get(group[0].dose) != group[0]
        observed = f"{phrases.names(verdict.design, (g.dose for g in group))} ({phrases.CAUSE_NAMES[group[0].cause]})"
        numbers = {"probability": group[0].probability, "cutoff": group[0].cutoff}
        yield Step(group[0].cause, phrases.elimination(verdict.design, group, today), observed, numbers)
    for ruling in verdict.trial.rulings:
        if ruling.kind == "reopen" and ruling.dose and ruling.dose not in verdict.eliminated:
            reopened = f"The committee reopened {verdict.design.label(ruling.dose)} {phrases.when(ruling.cohort)}"
            yield Step("reopened", f"{reopened}: {ruling.reason.rstrip('.')}.")


def _eliminations(verdict: Verdict) -> Iterator[Step]:
    yield from eliminated(verdict)
    if verdict.eliminated or verdict.rules_action == "start":
        return
    if verdict.rules_action == "enrol" or verdict.must_wait:
        yield Step("all_open", "No dose is eliminated: the DLTs seen so far do not meet the safety rule.")
    elif verdict.phase:
        text = f"No dose is eliminated for safety, which is the only rule {phrases.DURING[verdict.phase]}."
        yield Step("all_open", text, "none eliminated")
    else:
        causes = "safety, futility or low exposure" if verdict.design.uses_pk else "safety or futility"
        yield Step("all_open", f"No dose is eliminated for {causes}.", "none eliminated")


def _start(verdict: Verdict) -> Step:
    first = "the starting dose" if verdict.rules_dose == verdict.design.start_dose else "the nearest open dose"
    text = f"No cohort has begun. The first gets {first}, {verdict.design.label(verdict.rules_dose or 1)}."
    return Step("start", text + " In titration, a cohort is one patient." * verdict.single_patient)


def _filling(verdict: Verdict) -> tuple[str, str, str]:
    design, here, last = verdict.design, verdict.here, verdict.evidence.cohorts[-1]
    rate, boundary = told_apart(here.dlts / (here.n + verdict.short_by), design.deescalation_boundary)
    short = f"Cohort {last.number} is {count(verdict.short_by, 'evaluable patient')} short"
    if last.evaluable == here.n == 1 and last.dose <= design.titrate_up_to:
        short = f"{_end_of_titration(verdict)} {short}"
    filled = count(here.n + verdict.short_by, "patient")
    return short, f"{count(here.dlts, 'DLT')} in {filled} ({rate})", boundary


def _end_of_titration(verdict: Verdict) -> str:
    if any(dose.dlts for dose in verdict.doses):
        return "A DLT has ended titration."
    if (graded := verdict.evidence.over_mildest[-1]) >= GRADED_TOXICITIES_TO_END_TITRATION:
        return f"Titration has ended: {graded} patients had toxicity over “{verdict.design.toxicity_levels[0]}”."
    return "Titration has ended: no untried dose is next above."


def _enrol(verdict: Verdict) -> Step:
    design, here = verdict.design, verdict.here
    short, best_case, boundary = _filling(verdict)
    under = not at_or_over_boundary(design, np.array(here.dlts / (here.n + verdict.short_by)))
    why = f"under the {boundary} boundary" if under else "on which this design stays"
    text = f"{short}. If it is filled with no further DLT, {here.label} will have {best_case}, {why}."
    return Step("enrol", text, f"{verdict.short_by} short", {"places": verdict.short_by})


def _not_filled(verdict: Verdict) -> Step:
    here, eliminated = verdict.here, verdict.history.certain_today
    short, best_case, boundary = _filling(verdict)
    if here.dose in eliminated:
        why = f"{here.label} is {phrases.not_open(eliminated[here.dose])}"
    elif verdict.evidence.overdue_dlt[-1]:
        why = f"a DLT assessment at {here.label} is overdue"
    elif verdict.late_dlt_below:
        why = f"a DLT has been seen lower down, at {verdict.design.label(verdict.late_dlt_below)}"
    else:
        why = f"even with no further DLT, {here.label} would have {best_case}, at or over the {boundary} boundary"
    return Step("short_cohort", f"{short}, but is not filled: {why}.", f"{verdict.short_by} short, not filled")


def _stop_at(verdict: Verdict) -> Step:
    chosen = verdict.marked(verdict.choice.tied)[-1]
    text = (
        f"The next dose would be {chosen.label}, which already has {count(chosen.n, 'patient')}: "
        f"the design ends enrolment at {verdict.design.stop_at} on that dose."
    )
    more = f" The final selection needs every outcome. {awaited(verdict)}" if verdict.conclusion.waits[-1] else ""
    return Step("stop_at", text + more, f"{chosen.n} at {chosen.label}", {"n": chosen.n})


def awaited(verdict: Verdict) -> str:
    """Who is awaited, for what, and until when."""
    holding = [outcome for outcome in verdict.pending if outcome.holds_trial]
    parts = []
    for outcome, name in phrases.OUTCOME_NAMES.items():
        if who := [pending.patient for pending in holding if pending.outcome == outcome]:
            parts.append(f"{name} for {phrases.patients(who)}")
    text = f"Pending: {'; '.join(parts)}."
    if any(outcome.entered is False and outcome.outcome == "dlt" for outcome in holding):
        text += " A DLT “No” counts only once the DLT window has ended."
    if verdict.wait_until is None:
        return text
    if verdict.wait_until > verdict.trial.as_of:
        return f"{text} If no event occurs, the wait ends on {show_day(verdict.wait_until)}."
    return f"{text} The wait ends once the outcomes that are due are entered."


def _wait(verdict: Verdict) -> Step:
    design, evidence, here = verdict.design, verdict.evidence, verdict.here
    waiting = len({outcome.patient for outcome in verdict.pending if outcome.holds_trial})
    if evidence.full[-1]:
        why = "Enrolment is over, and the final selection needs every outcome"
    elif verdict.phase == "titration" or (verdict.phase and not design.time_to_event):
        why = sentence_case(f"{phrases.DURING[verdict.phase]}, every DLT outcome must be known")
    elif not design.time_to_event:
        why = f"{design.method} decides only when every outcome is known"
    elif evidence.overdue_dlt[-1]:
        why = f"A DLT assessment at the current dose, {here.label}, is overdue"
    elif verdict.phase:
        share = "more than half" if design.suspend == "over_half" else "at least half"
        why = f"The DLT outcome is pending for {share} of the patients at {here.label} ({waiting} of {here.n})"
    elif design.suspend == "over_half":
        why = f"An outcome is pending for more than half of the patients at {here.label} ({waiting} of {here.n})"
    else:
        why = f"At {here.label}, at least half of the DLT outcomes, or at least half of the responses, are pending"
    return Step("wait", f"{why}. {awaited(verdict)}", f"{count(waiting, 'patient')} pending", {"pending": waiting})


def _full(verdict: Verdict) -> Step:
    treated, planned = len(verdict.evidence.evaluable), verdict.design.max_patients
    if end := verdict.trial.early_end:
        text = f"The committee ended the trial after {count(treated, 'patient')}: {end.reason.rstrip('.')}."
    else:
        text = f"The planned sample size of {planned} is reached, and every outcome is known."
    return Step("full", text, f"{treated} of {planned}", {"patients": treated})
