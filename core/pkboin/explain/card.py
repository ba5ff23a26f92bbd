"""The card: the headline, and under it the reason that decided, in a physician's words."""

from collections.abc import Sequence

from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import Verdict
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import Decision, DoseSummary
from pkboin.explain.ladder import exposure_text
from pkboin.explain.standing import level_with, levels_text, row_of, shortfall, sole_candidate
from pkboin.patients import Patient
from pkboin.text import amount, count, percent, sentence_case, told_apart

LEAVER_ADVICE = (
    "For a patient who has left, enter response “No”, dated when they left. "
    "If they left inside the DLT window without a DLT, mark them not evaluable."
)
VERY_LIKELY = 0.95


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


def summary(verdict: Verdict, decision: Decision) -> str:
    """What a reader with two minutes needs. Whatever puts the answer in doubt comes first."""
    doubts = (step.text for step in decision.steps if step.kind in ("uncounted", "unstarted"))
    sentences = (*doubts, *_reason(verdict, decision), _under_target(verdict))
    return " ".join(sentence_case(sentence) for sentence in sentences if sentence)


def enrolment(trial: Trial, decision: Decision, places: Sequence[Patient]) -> str:
    """How many to enrol, and the planned places. One that the decision does not support is said to be on hold."""
    phase = {"titration": "Titration", "first_stage": "First stage"}.get(decision.phase, "")
    if not places:
        wanted = f"Next: {count(decision.places, 'patient')}" * bool(decision.next_dose and not decision.fills_cohort)
        return " · ".join(filter(None, [phase, wanted]))
    # A backfill place is at a lower dose by intent.
    fitting = [
        place
        for place in places
        if place.dose == decision.next_dose
        or (
            place.backfill
            and place.dose <= (decision.next_dose or decision.current_dose or 0)
            and place.dose not in decision.eliminated
        )
    ]
    held = sorted({place.dose for place in places if place not in fitting})
    on_hold = count(len(places) - len(fitting), "planned place")
    parts = (
        phase,
        f"{count(len(fitting), 'planned place')} open" * bool(fitting),
        f"⚠ {on_hold} at {phrases.names(trial.design, held)} on hold" * bool(held),
    )
    return " · ".join(filter(None, parts))


def _reason(verdict: Verdict, decision: Decision) -> list[str]:
    design, here, row = verdict.design, verdict.here, row_of(decision)
    said = {step.kind: step.text for step in reversed(decision.steps)}
    if verdict.hold:
        return [said[verdict.hold]] * (verdict.hold != "uncounted")
    if verdict.overruled:
        return [said["recorded"]]
    gone = verdict.eliminated.get(here.dose)
    match verdict.action:
        case "start":
            return [said["start"]]
        case "enrol":
            return [_filling(verdict)]
        case "complete":
            return [said.get("stop_at", ""), *_selected(design, decision)]
        case "stop":
            if row and not gone:
                return [f"{_too_many_dlts(verdict)}.", "No lower dose is open."]
            return [_last_elimination(verdict), f"No {'other dose is within reach' if row else 'dose is left'}."]
        case "wait":
            # Some of the cohort may be still to start.
            closed = f"The current dose, {here.label}, is {phrases.not_open(gone)}." if gone else ""
            return [closed, said.get("wait") or said["stop_at"]]
    chosen = verdict.doses[(verdict.dose or 1) - 1]
    if gone:
        lead = f"{here.label} is {phrases.not_open(gone)}{f', with {_results(design, here)}' * bool(here.n)}."
    else:
        lead = _by_the_row(verdict, row, chosen, "blocked" in said)
    if len(verdict.admissible) == 1:
        return [lead, f"{chosen.label} has had {_results(design, chosen)}." * (chosen is not here and chosen.n > 0)]
    rival = (
        here if chosen is not here and here.dose in verdict.admissible else verdict.doses[(decision.runner_up or 1) - 1]
    )
    skips = "Exposure is high enough to go down more than one step." * (chosen.dose in decision.by_exposure)
    comparison = _compared(design, chosen, rival, final=False)
    if rival is here and chosen.dose > here.dose:
        lead = "The design allows a step up at this DLT rate."
    if row == "settles" and not gone:
        return [comparison, lead * (chosen is here), skips]
    return [lead, comparison, skips]


def _by_the_row(verdict: Verdict, row: str, chosen: DoseSummary, blocked: bool) -> str:
    """What the row of the table of admissible doses did, where the current dose is open. Empty if it did nothing."""
    design, here = verdict.design, verdict.here
    open_above = any(dose.status != "eliminated" for dose in verdict.doses[here.dose :])
    match row:
        case "late_dlt":
            return f"A DLT has turned up at {chosen.label}, which has too few patients to judge it."
        case "untried":
            return f"{here.label} has no evaluable patient yet, so the trial cannot move on."
        case "titration":
            return "No DLT has been seen, so titration goes up a step after each patient."
        case "one_of_three":
            return f"1 of 3 patients at {here.label} had a DLT, which in this design calls for three more."
        case "too_toxic":
            return f"{_too_many_dlts(verdict)}.{' No lower dose is open.' * (chosen is here)}"
        case "first_stage":
            lead = f"Until a dose has {count(design.toxicity_first, 'patient')}, only DLTs decide"
            if chosen is not here:
                return f"{lead}: {_dlts(here)} is few enough to go up."
            if open_above and not blocked:
                return f"{lead}: {_dlts(here)} is too many to go up, and too few to go down."
            return f"{lead}: {_dlts(here)} is too few to go down, and no higher dose is within reach."
        case "explores":
            rule = f"After {count(design.explore_at, 'patient')} at a dose, the design tries the untried one above"
            return f"{rule}. {sentence_case(here.label)} has had {_results(design, here)}."
        case "settles" if open_above:
            alone = f" It has had {_results(design, here)}." * (len(verdict.admissible) == 1)
            return f"DLTs at {here.label} are too frequent to go higher.{alone}"
    if len(verdict.admissible) == 1:
        return f"No other dose is within reach of {here.label}, which has had {_results(design, here)}."
    return ""


def _compared(design: Design, winner: DoseSummary, rival: DoseSummary, final: bool) -> str:
    tie = f"a tie goes to the {'lower' if final else 'higher'} dose"
    if not (winner.n or rival.n):
        return f"Neither {rival.label} nor {winner.label} has been tried, and {tie}."
    if not winner.n:
        return f"{rival.label} has had {_results(design, rival)}, which leaves room to do better at an untried dose."
    if not rival.n:
        return f"{winner.label} is doing well enough not to try {rival.label} yet: {_results(design, winner)}."
    both = f"{_results(design, winner)}, against {_results(design, rival)}"
    if level_with(rival, winner, final):
        return f"{winner.label} and {rival.label} have done equally well ({both}), and {tie}."
    if shortfall(rival, winner):
        return f"{winner.label} has done better than {rival.label}: {both}."
    if winner.n < rival.n:
        return f"{winner.label} has had fewer patients than {rival.label}, so it may yet prove better: {both}."
    return f"{winner.label} has more patients behind its results than {rival.label}: {both}."


def _results(design: Design, dose: DoseSummary) -> str:
    """ "2 responses and no DLT in 6 patients (response still pending for 1)"."""
    known = (count(n, name) if n else f"no {name}" for n, name in ((dose.responses, "response"), (dose.dlts, "DLT")))
    awaited = ((dose.pending_responses, "response"), (dose.pending_dlts, "DLT"))
    pending = ", ".join(f"{name} for {n}" for n, name in awaited if n).replace(" for", " still pending for", 1)
    details = "; ".join(filter(None, [levels_text(design, dose), pending]))
    return f"{' and '.join(known)} in {count(dose.n, 'patient')}{f' ({details})' * bool(details)}"


def _dlts(dose: DoseSummary) -> str:
    pending = f" ({dose.pending_dlts} pending)" * bool(dose.pending_dlts)
    return f"{dose.dlts} of {count(dose.n, 'patient')} at {dose.label}{pending}"


def _too_many_dlts(verdict: Verdict) -> str:
    here = verdict.here
    rate, boundary = told_apart(here.toxicity or 0, verdict.design.deescalation_boundary)
    rate = f"an estimated {rate}, with {here.pending_dlts} pending" if here.pending_dlts else rate
    patients = count(here.n, "patient")
    return f"Too many DLTs at {here.label}: {here.dlts} of {patients} ({rate}; the design steps down from {boundary})"


def _filling(verdict: Verdict) -> str:
    design, here, cohort = verdict.design, verdict.here, verdict.evidence.cohorts[-1]
    short = f"Cohort {cohort.number} is {count(verdict.short_by, 'evaluable patient')} short"
    if here.dose <= design.titrate_up_to and cohort.evaluable == here.n == 1:
        short = f"Titration with single patients has ended, so cohort {cohort.number} is filled"
    return f"{short}. So far {here.label} has had {_results(design, here)}." if here.n else f"{short}."


def _last_elimination(verdict: Verdict) -> str:
    latest = max(verdict.eliminated.values(), key=lambda gone: (gone.cohort, -gone.dose))
    group = [g for _, g in sorted(verdict.eliminated.items()) if (g.cause, g.source) == (latest.cause, latest.source)]
    return phrases.elimination(verdict.design, group, verdict.history.before_today.get(latest.dose) != latest)


def _selected(design: Design, decision: Decision) -> list[str]:
    mtd, floor, obd = decision.mtd, decision.pk_floor, decision.dose
    if mtd is None:
        return [
            f"There is no MTD: every dose is untried or {'too toxic' if design.bound_mtd else 'eliminated for safety'}."
        ]
    limits = f"The MTD is {design.label(mtd)}"
    if floor:
        limits += f" and the PK floor is {design.label(floor)}"
    if obd is None:
        return ["No dose at or under the MTD is both open and tried.", f"{limits}."]
    chosen = decision.doses[obd - 1]
    if rival := decision.runner_up:
        return [_compared(design, chosen, decision.doses[rival - 1], final=True), f"{limits}."]
    return [f"It is {sole_candidate(obd, floor)}, and has had {_results(design, chosen)}.", f"{limits}."]


def _under_target(verdict: Verdict) -> str:
    """Exposure is taken to rise with dose, so a dose with too few values is judged by the next one up that has them."""
    design, dose = verdict.design, None if verdict.hold else verdict.chosen
    known = next((d for d in verdict.doses[dose - 1 :] if d.prob_pk_low is not None), None) if dose else None
    if not (dose and known and (known.prob_pk_low or 0) > VERY_LIKELY):
        return ""
    where = f"even at {known.label}, " * (known.dose != dose)
    if design.binary_pk:
        seen = f"{exposure_text(design, known)} patients reached it, and {percent(design.pk_share)} should"
    elif design.pk_measures:
        seen = f"the mean index is {exposure_text(design, known)} against 1"
    else:
        seen = f"the mean {design.pk_name} is {amount(known.pk_mean or 0)} against "
        seen += phrases.exposure(design, design.pk_target)
    return f"Exposure at {design.label(dose)} is very likely under the target: {where}{seen}."
