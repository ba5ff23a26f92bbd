"""The headline, and the one sentence under it."""

from collections.abc import Sequence

from pkboin.conduct.verdict import Verdict, level_of
from pkboin.explain import phrases
from pkboin.explain.decision import Step
from pkboin.text import count, percent, sentence_case

LEAVER_ADVICE = (
    "For a patient who has left, enter response “No”, dated when they left. "
    "If they left inside the DLT window without a DLT, mark them not evaluable."
)


def headline(verdict: Verdict) -> str:
    design = verdict.design
    action, dose = verdict.action, verdict.dose
    if verdict.hold == "uncounted":
        return f"No dose: {count(len(verdict.trial.uncounted), 'DLT is', 'DLTs are')} not counted"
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


def summary(verdict: Verdict, steps: Sequence[Step]) -> str:
    """The one reason that a reader with two minutes needs. `decide` puts uncounted DLTs before it."""
    said = {step.kind: step.text for step in reversed(steps)}
    action, dose = verdict.action, verdict.dose
    if verdict.hold == "uncounted":
        return ""
    if verdict.overruled:
        return said["recorded"]
    if action == "complete":
        return _selected(verdict)
    if action == "stop":
        latest = max(verdict.eliminated.values(), key=lambda gone: (gone.cohort, -gone.dose))
        group = [
            g for _, g in sorted(verdict.eliminated.items()) if (g.cause, g.source) == (latest.cause, latest.source)
        ]
        today = verdict.history.before_today.get(latest.dose) != latest
        return f"{phrases.elimination(verdict.design, group, today)} {said.get('none_open') or said['no_dose']}"
    if "wait" in said and not verdict.withheld and (gone := verdict.eliminated.get(verdict.here.dose)):
        # Some of the cohort may be still to start.
        return f"The current dose, {verdict.here.label}, is {phrases.not_open(gone)}. {said['wait']}"
    for kind in ("review", "paused", "start", "enrol", "wait", "stop_at", "too_toxic", "explores", "untried"):
        # With a choice of lower doses, the sentence must also say why this one.
        if kind in said and not (kind == "too_toxic" and "admissible" in said):
            return said[kind]
    chosen, here = verdict.doses[(dose or 1) - 1], verdict.here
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


def _selected(verdict: Verdict) -> str:
    design, selection = verdict.design, verdict.selection
    mtd, floor, obd = (level_of(dose) for dose in (selection.mtd, selection.pk_floor, selection.obd))
    if mtd is None:
        return "No dose can be selected, and there is no MTD: every dose is untried or eliminated for safety."
    limits = f"The MTD is {design.label(mtd)}"
    if design.uses_pk and floor:
        limits += f" and the PK floor is {design.label(floor)}"
    if obd is None:
        return f"No dose can be selected: none at or under the MTD is both open and tried. {limits}."
    return f"The OBD is {design.label(obd)}: {phrases.outcome_counts(verdict.doses[obd - 1])}. {limits}."
