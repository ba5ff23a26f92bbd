"""The headline, the one sentence under it, and the cautions."""

from collections.abc import Sequence

import numpy as np

from pkboin.conduct import phrases
from pkboin.conduct.decision import Caution, DoseSummary, Step
from pkboin.conduct.estimates import pending_by_dose
from pkboin.conduct.reasons import Facts
from pkboin.conduct.replay import causes_of
from pkboin.conduct.survey import TODAY
from pkboin.conduct.verdict import level_of
from pkboin.days import show_day
from pkboin.rules import cautions as rules
from pkboin.rules.arrays import part
from pkboin.text import count, percent, sentence_case, told_apart

LEAVER_ADVICE = (
    "For a patient who has left, enter response “No”, dated when they left. "
    "If they left inside the DLT window without a DLT, mark them not evaluable."
)


def committee_step(facts: Facts) -> Step | None:
    """What the committee's pause or recorded decision does to the answer of the rules."""
    verdict, design = facts.verdict, facts.design
    today = phrases.advice(design, verdict.by_the_rules.action, verdict.by_the_rules.dose)
    if record := verdict.to_review or verdict.standing:
        chosen = design.label(record.chosen) if record.chosen else "no dose"
        recorded = f"With the data of {show_day(record.day)}, the committee recorded {chosen}"
        if verdict.to_review:
            return Step("review", f"{recorded}. That no longer holds: today's data give “{today}”.")
        if record.departs:
            recorded += f" in place of “{phrases.advice(design, record.action, record.dose)}”"
            recorded += f" ({record.reason.rstrip('.')})" * bool(record.reason)
        changed = f" Today's data would have given “{today}”; the record stands."
        return Step("recorded", f"{recorded}.{changed * (verdict.by_the_rules.dose != record.dose)}")
    if pause := verdict.trial.pause:
        paused = f"The committee paused the trial on {show_day(pause.day)}: {pause.reason.rstrip('.')}."
        return Step("paused", paused + f" Today's data give “{today}”." * (verdict.by_the_rules.dose is None))
    return None


def headline(facts: Facts) -> str:
    verdict, design = facts.verdict, facts.design
    action, dose = verdict.advice.action, verdict.advice.dose
    if verdict.to_review:
        return "No dose: a new decision is needed"
    if (record := verdict.standing) and record.chosen != dose:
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
    if "recorded" in said and verdict.standing and verdict.standing.chosen != dose:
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
    for kind in ("review", "paused", "start", "enrol", "wait", "stop_at", "too_toxic", "explores", "untried"):
        if kind in said:
            return said[kind]
    chosen, here = facts.doses[(dose or 1) - 1], facts.here
    if gone := verdict.eliminated.get(here.dose):
        lead = sentence_case(f"{here.label} is eliminated ({phrases.CAUSE_NAMES[gone.cause]})")
    else:
        lead = phrases.dlt_rate(here, percent(here.toxicity or 0)) + f" and {here.responses} responded"
    if "admissible" not in said:
        return f"{lead}; {chosen.label} is the only admissible dose."
    admitted = ", admitted by its exposure," * bool(verdict.choice.widened[chosen.dose - 1, -1])
    rank = "ties for" if "tie" in said else "has"
    return f"{lead}; {chosen.label}{admitted} {rank} the highest desirability ({percent(chosen.desirability)})."


def _selected(facts: Facts) -> str:
    design, selection = facts.design, facts.selection
    mtd, floor, obd = (level_of(dose) for dose in (selection.mtd, selection.pk_floor, selection.obd))
    limits = f"The MTD is {design.label(mtd)}" if mtd else "There is no MTD"
    if design.uses_pk and floor:
        limits += f" and the PK floor is {design.label(floor)}"
    if obd is None:
        return f"No open, tried dose lies at or under the MTD. {limits}."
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
            pending = count(sum(d.pending_dlts + d.pending_responses for d in facts.doses), "pending outcome")
            return f"Eliminating {labels} rests on partial follow-up: it would not happen if the {pending} went well."
        case "outdated_elimination":
            now = f" ({dose.label}: {phrases.outcome_counts(dose)})" if dose.n else ""
            return f"{labels} went at an earlier look, but would not be eliminated on today's data{now}."
        case "thin_evidence":
            seen = f"{count(dose.n, 'patient')} and {count(dose.responses, 'response')}"
            return f"The evidence for {dose.label} is thin: it has only {seen}."
        case "under_floor":
            return f"{dose.label} is under the PK floor, {floor}: its exposure may be too low."
    best, obd = max(doses, key=lambda d: d.mean_utility or 0), facts.doses[facts.selection.obd.item()]
    better, selected = told_apart(best.mean_utility or 0, obd.mean_utility or 0)
    return f"{best.label} has a higher mean utility ({better} against {selected}), but is under the PK floor, {floor}."
