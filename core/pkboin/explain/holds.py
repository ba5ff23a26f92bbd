"""What stands between the rules and the next patient: uncounted DLTs, a pause, or the committee's own decision."""

from pkboin.conduct.trial import RecordedLook, Trial
from pkboin.conduct.verdict import Verdict
from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.decision import Step
from pkboin.text import count


def uncounted_step(trial: Trial) -> Step | None:
    if not (uncounted := trial.uncounted):
        return None
    who, several = phrases.patients([patient.id for patient in uncounted]), len(uncounted) > 1
    text = (
        f"{count(len(uncounted), 'DLT is', 'DLTs are')} entered but not counted ({who}): "
        f"{'they come' if several else 'it comes'} after the data date, {show_day(trial.as_of)}."
    )
    if trial.held_by_uncounted:
        text += f" Move the data date to {show_day(trial.all_counted_from)} or later, or correct the dates."
    else:
        text += f" This answer is as of that day, and leaves {'them' if several else 'it'} out."
    return Step("uncounted", text, f"{len(uncounted)} uncounted", {"dlts": len(uncounted)})


def committee_step(verdict: Verdict) -> Step | None:
    """What the committee's pause or recorded decision does to the answer of the rules."""
    design = verdict.design
    today = phrases.advice(design, verdict.rules_action, verdict.rules_dose)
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
        changed = f" The current data would have given “{today}”; the record stands."
        return Step("recorded", f"{recorded}.{changed * (verdict.rules_dose != record.dose)}")
    if pause := verdict.trial.pause:
        paused = f"With the data of {show_day(pause.day)}, the committee paused the trial: {pause.reason.rstrip('.')}."
        return Step("paused", paused + f" The current data give “{today}”." * (verdict.rules_dose is None))
    return None


def _why_it_lapsed(verdict: Verdict, record: RecordedLook) -> str:
    """This is on the card, so it names the cause and no dose to give."""
    action = verdict.rules_action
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
    return "the design now gives a lower dose" if verdict.rules_dose else "the design now selects no dose"
