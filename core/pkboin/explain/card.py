"""The headline, the one sentence under it, and the cautions."""

from collections.abc import Sequence

import numpy as np

from pkboin.conduct.replay import causes_of
from pkboin.conduct.survey import TODAY
from pkboin.conduct.trial import RecordedLook
from pkboin.conduct.verdict import Verdict, level_of
from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.decision import Caution, DoseSummary, Step
from pkboin.explain.estimates import pending_by_dose
from pkboin.explain.reasons import Facts
from pkboin.rules import cautions as rules
from pkboin.rules.arrays import part
from pkboin.text import count, percent, sentence_case, told_apart

LEAVER_ADVICE = (
    "For a patient who has left, enter response “No”, dated when they left. "
    "If they left inside the DLT window without a DLT, mark them not evaluable."
)


def committee_step(facts: Facts) -> Step | None:
    """What the committee's pause or recorded decision does to the answer of the rules."""
    verdict, design, rules_give = facts.verdict, facts.design, facts.verdict.by_the_rules
    today = phrases.advice(design, rules_give.action, rules_give.dose)
    if record := verdict.to_review or verdict.standing:
        recorded = (
            f"With the data of {show_day(record.day)}, the committee chose {phrases.chosen(design, record.chosen)}"
        )
        if verdict.to_review:
            return Step("review", f"{recorded}. That no longer holds: {_why_it_lapsed(verdict, record)}.")
        if record.departs:
            recorded += f" in place of “{phrases.advice(design, record.action, record.dose)}”"
            recorded += f" ({record.reason.rstrip('.')})" * bool(record.reason)
        if gone := verdict.eliminated.get(record.chosen or 0):
            recorded += f", although it is {phrases.not_open(gone)}"
        changed = f" Today's data would have given “{today}”; the record stands."
        return Step("recorded", f"{recorded}.{changed * (rules_give.dose != record.dose)}")
    if pause := verdict.trial.pause:
        paused = f"With the data of {show_day(pause.day)}, the committee paused the trial: {pause.reason.rstrip('.')}."
        return Step("paused", paused + f" Today's data give “{today}”." * (rules_give.dose is None))
    return None


def _why_it_lapsed(verdict: Verdict, record: RecordedLook) -> str:
    """This is on the card, so it names the cause and no dose to give."""
    action = verdict.by_the_rules.action
    if verdict.lapse == "eliminated":
        return f"it is now {phrases.not_open(verdict.eliminated[record.chosen or 0])}"
    if verdict.lapse == "new_level":
        return "it would skip a level that has been added since"
    if verdict.lapse == "new_dlt":
        return "a DLT has been reported since, and the design does not support that dose"
    if action == "wait":
        return "the design now has to wait for outcomes"
    if action == "stop":
        return "the design now stops the trial"
    if (action == "complete") != (record.action == "complete"):
        return "enrolment is now over" if action == "complete" else "enrolment is no longer over"
    return "the design now gives a lower dose" if verdict.by_the_rules.dose else "the design now selects no dose"


def headline(facts: Facts) -> str:
    verdict, design = facts.verdict, facts.design
    action, dose = verdict.advice.action, verdict.advice.dose
    if verdict.to_review:
        return "No dose: a new decision is needed"
    if (record := verdict.standing) and verdict.overruled:
        chosen = phrases.full_name(design, record.chosen) if record.chosen else "no dose"
        return f"The committee chose {chosen}"
    if action == "wait":
        return "The trial is paused" if verdict.trial.pause else "Wait for outcomes"
    if action == "stop":
        return "Stop the trial"
    if action == "enrol" and dose:
        return f"Enrol {verdict.short_by} more at {phrases.full_name(design, dose)}"
    return phrases.advice(design, action, dose, full=True)


def summary(facts: Facts, steps: Sequence[Step]) -> str:
    """The one reason that a reader with two minutes needs."""
    verdict, said = facts.verdict, {step.kind: step.text for step in reversed(steps)}
    action, dose = verdict.advice.action, verdict.advice.dose
    if verdict.overruled:
        return said["recorded"]
    if action == "complete":
        return _selected(facts)
    if action == "stop":
        latest = max(verdict.eliminated.values(), key=lambda gone: (gone.cohort, -gone.dose))
        group = [
            g for _, g in sorted(verdict.eliminated.items()) if (g.cause, g.source) == (latest.cause, latest.source)
        ]
        today = verdict.replayed.before_today.get(latest.dose) != latest
        return f"{phrases.elimination(facts.design, group, today)} {said.get('none_open') or said['no_dose']}"
    if "wait" in said and not verdict.withheld and (gone := verdict.eliminated.get(facts.here.dose)):
        # Some of the cohort may be still to start.
        return f"The current dose, {facts.here.label}, is {phrases.not_open(gone)}. {said['wait']}"
    for kind in ("review", "paused", "start", "enrol", "wait", "stop_at", "too_toxic", "explores", "untried"):
        # With a choice of lower doses, the sentence must also say why this one.
        if kind in said and not (kind == "too_toxic" and "admissible" in said):
            return said[kind]
    chosen, here = facts.doses[(dose or 1) - 1], facts.here
    if "too_toxic" in said:
        lead = said["too_toxic"].rstrip(".")
    elif gone := verdict.eliminated.get(here.dose):
        lead = sentence_case(f"{here.label} is {phrases.not_open(gone)}")
    else:
        lead = phrases.dlt_rate(here, percent(here.toxicity or 0)) + f" and {here.responses} responded"
    if "admissible" not in said:
        return f"{lead}; {chosen.label} is the only admissible dose."
    admitted = ", admitted by its exposure," * bool(verdict.choice.widened[chosen.dose - 1, -1])
    rank = "ties for" if "tie" in said else "has"
    admitted = admitted or ", which is untried," * (not chosen.n)
    return f"{lead}; {chosen.label}{admitted} {rank} the highest desirability ({percent(chosen.desirability)})."


def _selected(facts: Facts) -> str:
    design, selection = facts.design, facts.selection
    mtd, floor, obd = (level_of(dose) for dose in (selection.mtd, selection.pk_floor, selection.obd))
    if mtd is None:
        return "No dose can be selected, and there is no MTD: every dose is untried or eliminated for safety."
    limits = f"The MTD is {design.label(mtd)}"
    if design.uses_pk and floor:
        limits += f" and the PK floor is {design.label(floor)}"
    if obd is None:
        return f"No dose can be selected: none at or under the MTD is both open and tried. {limits}."
    return f"The OBD is {design.label(obd)}: {phrases.outcome_counts(facts.doses[obd - 1])}. {limits}."


def cautions(facts: Facts) -> tuple[Caution, ...]:
    verdict, design, sight = facts.verdict, facts.design, facts.verdict.sight
    doses, found = part(sight.doses, TODAY), part(sight.found, TODAY)
    earlier, today = (causes_of(design, [state]) for state in (verdict.replayed.before_today, verdict.eliminated))
    raised = rules.about_eliminations(design, earlier, today, doses, found, pending_by_dose(verdict, sight.response))
    # The cautions are about the dose in the headline, which is the committee's once it has chosen.
    if dose := verdict.standing.chosen if verdict.standing else verdict.advice.dose:
        raised |= rules.about_dose(found, np.array([dose - 1]))
        if verdict.advice.action == "complete" and dose == verdict.advice.dose:
            raised |= rules.about_selection(today, doses, facts.selection)
    marked = {name: facts.marked(mask) for name, mask in sorted(raised.items())}
    return tuple(Caution(name, sentence_case(_caution(facts, name, on))) for name, on in marked.items() if on)


def _caution(facts: Facts, name: str, doses: list[DoseSummary]) -> str:
    design, dose, labels = facts.design, doses[0], phrases.names(facts.design, (dose.dose for dose in doses))
    floor = design.label(level_of(facts.selection.pk_floor) or 1)
    match name:
        case "toxic_dose":
            return f"This dose looks too toxic: {phrases.over_the_boundary(design, dose)}."
        case "toxic_below":
            return f"A lower dose looks too toxic: {'; '.join(phrases.over_the_boundary(design, d) for d in doses)}."
        case "partial_follow_up":
            return (
                f"Eliminating {labels} rests on partial follow-up: "
                "it would not happen if every pending DLT were “no” and every pending response “yes”."
            )
        case "outdated_elimination":
            now = f" ({dose.label}: {phrases.outcome_counts(dose)})" if dose.n else ""
            were = "were" if len(doses) > 1 else "was"
            return f"{labels} {were} eliminated at an earlier look, but would not be on today's data{now}."
        case "thin_evidence":
            few = f"only {count(dose.n, 'patient')}" if dose.n < rules.THIN_EVIDENCE_UNDER else f"{dose.n} patients"
            return f"The evidence for {dose.label} is thin: {count(dose.responses, 'response')} in {few}."
        case "under_floor":
            return f"{dose.label} is under the PK floor, {floor}: its exposure may be too low."
    best, obd = max(doses, key=lambda d: d.mean_utility or 0), facts.doses[facts.selection.obd.item()]
    better, selected = told_apart(best.mean_utility or 0, obd.mean_utility or 0)
    return f"{best.label} has a higher mean utility ({better} against {selected}), but is under the PK floor, {floor}."
