"""What has changed since the committee last recorded a decision."""

from collections.abc import Iterable, Iterator

from pkboin.conduct.trial import Trial
from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.decision import Decision
from pkboin.patients import Patient, cells_of, heading
from pkboin.record.view import Decided, recorded_view
from pkboin.reports.content import Block, Heading, Text, bullets
from pkboin.text import count, sentence_case

Known = dict[int, tuple[Patient, bool | None, bool | None]]
"""By row key: a patient whom a decision saw, with their DLT and response as it counted them. None is pending."""

_FOLLOW_AN_OUTCOME = ("dlt", "response", "note")


def changes(decided: Decided) -> Iterator[Block]:
    if (state := decided.state) is None:
        return
    earlier = [done for done in state.recorded if not done.look.frozen and done != decided.recorded]
    while earlier:
        last = earlier.pop()
        then = recorded_view(state, last).decided
        said = list(_differences(then, decided)) if then else []
        # The pack of a decision that has just been recorded still says what led to it.
        if said or last.look.day != decided.decision.as_of or not earlier:
            look = last.look
            # Until a cohort follows it, that choice is still in question, and only the headline may name a dose.
            chose = f", which chose {phrases.chosen(last.protocol.design, look.chosen)}"
            acted_on = look.cohort < decided.trial.last_cohort
            yield Heading(f"Since the decision of {show_day(look.day)}{chose * acted_on}")
            yield from bullets(said) if said else [Text("Nothing has changed.")]
            return


def _differences(then: Decided, now: Decided) -> Iterator[str]:
    before, after, design = _known(then.trial, then.decision), _known(now.trial, now.decision), now.trial.design
    if new := [patient for key, (patient, _, _) in after.items() if key not in before]:
        doses = phrases.names(design, sorted({patient.dose for patient in new}))
        yield f"{count(len(new), 'new patient')} at {doses} ({_named(new)})."
    if unseen := now.trial.unseen:
        yield f"Entered, but not counted: {count(len(unseen), 'start')} after the data date ({_named(unseen)})."
    outcomes = []
    for which, name in ((1, "DLT"), (2, "response")):
        was = {key: known[which] for key, known in before.items()}
        if events := [known[0] for key, known in after.items() if known[which] and not was.get(key)]:
            outcomes.append(f"{count(len(events), f'new {name}')} ({_named(events)}).")
        elif new:
            outcomes.append(f"No new {name}.")
        if lost := [known[0] for key, known in after.items() if was.get(key) and not known[which]]:
            outcomes.append(f"No longer counted as a {name} ({_named(lost)}).")
        if none := [k[0] for key, k in after.items() if key in was and was[key] is None and k[which] is False]:
            outcomes.append(f"Pending then, now known to have no {name} ({_named(none)}).")
        if again := [k[0] for key, k in after.items() if was.get(key) is False and k[which] is None and k[0].evaluable]:
            outcomes.append(f"{sentence_case(name)} pending again ({_named(again)}).")
    if outcomes:
        yield " ".join(outcomes)
    if edits := list(_edits(then, now, before, after)):
        yield " ".join(edits)
    if acts := list(_course(then, now)):
        yield " ".join(acts)


def _known(trial: Trial, decision: Decision) -> Known:
    pending = {(outcome.patient, outcome.outcome) for outcome in decision.pending}

    def counted(patient: Patient, outcome: str) -> bool | None:
        return None if (patient.id, outcome) in pending or not patient.evaluable else getattr(patient, outcome)

    return {trial.row_keys[p.id]: (p, counted(p, "dlt"), counted(p, "response")) for p in trial.seen}


def _edits(then: Decided, now: Decided, before: Known, after: Known) -> Iterator[str]:
    found: dict[str, list[Patient]] = {}
    design, labels = now.trial.design, (then.trial.design.labels, now.trial.design.labels)
    for key, (old, _, _) in before.items():
        if key not in after:
            found.setdefault("No longer counted", []).append(old)
        elif (new := after[key][0]) != old or labels[0] != labels[1]:
            was, is_ = ({**cells_of(p), "dose": doses[p.dose - 1]} for p, doses in zip((old, new), labels, strict=True))
            for field in {**was, **is_}:
                if was.get(field) != is_.get(field) and (what := _edit(field, was.get(field) in (None, ""))):
                    found.setdefault(what.format("ID" if field == "id" else heading(design, field)), []).append(new)
    for key, (new, _, _) in after.items():
        if key not in before and new.left_date is not None:
            found.setdefault(_edit("left_date", was_blank=True), []).append(new)
    yield from (f"{what} ({_named(patients)})." for what, patients in found.items())


def _edit(field: str, was_blank: bool) -> str:
    """An outcome's own change is told apart, and the date or level that comes with it is no news."""
    if field in _FOLLOW_AN_OUTCOME or (was_blank and field.startswith(("dlt_", "response_", "left_reason"))):
        return ""
    return "{} changed" if not was_blank else "Left the trial" if field == "left_date" else "{} entered"


def _course(then: Decided, now: Decided) -> Iterator[str]:
    design, old = now.trial.design, then.trial.design
    if design != old:
        yield "The design was amended."
    for act in now.trial.rulings[len(then.trial.rulings) :]:
        yield f"Ruling of {show_day(act.day)}: {phrases.ruling(design, act)}."
    closed = {old.label(gone.dose) for gone in then.decision.eliminations}
    newly = [g for g in now.decision.eliminations if design.label(g.dose) not in closed and g.cause != "committee"]
    for cause in dict.fromkeys(gone.cause for gone in newly):
        doses = phrases.names(design, (gone.dose for gone in newly if gone.cause == cause))
        yield f"Newly eliminated for {phrases.CAUSE_NAMES[cause]}: {doses}."


def _named(patients: Iterable[Patient]) -> str:
    return phrases.patients([patient.id for patient in patients])
