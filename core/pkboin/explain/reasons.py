"""The steps from the data to today's action, in sentences with this trial's numbers."""

import itertools
from collections.abc import Iterator

import numpy as np

from pkboin.conduct.evidence import TODAY
from pkboin.conduct.verdict import Verdict, level_of
from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.decision import DoseSummary, Step
from pkboin.rules.arrays import DECIMALS, part
from pkboin.rules.findings import over_escalation_boundary
from pkboin.text import amount, count, listing, percent, sentence_case, told_apart


def as_compared(score: float | None) -> float:
    """A desirability or mean utility as the rules compare it, so that a tie looks like one."""
    return float(np.round(score or 0, DECIMALS))


def steps(verdict: Verdict) -> Iterator[Step]:
    action = verdict.rules_action
    if verdict.short_by and action != "enrol":
        yield _not_filled(verdict)
    yield from _eliminations(verdict)
    if action == "start":
        dose = verdict.design.label(verdict.rules_dose or 1)
        first = "the starting dose" if verdict.rules_dose == verdict.design.start_dose else "the nearest open dose"
        yield Step("start", f"No cohort has begun. The first gets {first}, {dose}.")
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
        yield from _choice(verdict)
    if action == "complete":
        yield from _selection(verdict)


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
    else:
        causes = "safety, futility or low exposure" if verdict.design.uses_pk else "safety or futility"
        yield Step("all_open", f"No dose is eliminated for {causes}.", "none eliminated")


def _filling(verdict: Verdict) -> tuple[str, str, str]:
    here = verdict.here
    rate, boundary = told_apart(here.dlts / (here.n + verdict.short_by), verdict.design.deescalation_boundary)
    short = f"Cohort {verdict.evidence.cohorts[-1].number} is {count(verdict.short_by, 'evaluable patient')} short"
    filled = count(here.n + verdict.short_by, "patient")
    return short, f"{count(here.dlts, 'DLT')} in {filled} ({rate})", boundary


def _enrol(verdict: Verdict) -> Step:
    short, best_case, boundary = _filling(verdict)
    text = (
        f"{short}. If it is filled with no further DLT, {verdict.here.label} will have {best_case}, "
        f"under the {boundary} boundary."
    )
    return Step("enrol", text, f"{verdict.short_by} short", {"places": verdict.short_by})


def _not_filled(verdict: Verdict) -> Step:
    short, best_case, boundary = _filling(verdict)
    if verdict.here.dose in verdict.history.certain_today:
        why = f"{verdict.here.label} is {phrases.not_open(verdict.history.certain_today[verdict.here.dose])}"
    elif verdict.evidence.overdue_dlt[-1]:
        why = f"a DLT assessment at {verdict.here.label} is overdue"
    else:
        why = (
            f"even with no further DLT, {verdict.here.label} would have {best_case}, at or over the {boundary} boundary"
        )
    return Step("short_cohort", f"{short}, but is not filled: {why}.", f"{verdict.short_by} short, not filled")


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
    elif not design.time_to_event:
        why = f"{design.method} decides only when every outcome is known"
    elif evidence.overdue_dlt[-1]:
        why = f"A DLT assessment at the current dose, {here.label}, is overdue"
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


def _choice(verdict: Verdict) -> Iterator[Step]:
    design, here = verdict.design, verdict.here
    choice = part(verdict.choice, TODAY)
    admissible = verdict.marked(choice.admissible)
    yield _boundary(verdict)
    if design.uses_pk and not (choice.untried.item() or choice.explores.item()):
        yield _exposure(verdict)
    if choice.blocked.item() and not (choice.untried | choice.too_toxic | choice.settles).item():
        text = "Escalation is barred: it would pass over a dose whose DLT rate is at or over the boundary."
        yield Step("blocked", text)
    if not admissible:
        gone = phrases.not_open(verdict.eliminated[here.dose])
        text = f"{here.label} is {gone} and the rules admit no other dose from there, so the trial stops."
        yield Step("no_dose", sentence_case(text), "none admissible")
        return
    chosen = verdict.marked(choice.tied)[-1]
    shown = told_apart(*(as_compared(dose.desirability) for dose in admissible))
    numbers = {f"dose {dose.dose}": dose.desirability for dose in admissible}
    if len(admissible) == 1:
        yield Step("desirability", f"The only admissible dose is {chosen.label}.", f"only {chosen.label}", numbers)
    else:
        yield Step("admissible", f"The admissible doses are {listing(dose.label for dose in admissible)}.")
        values = (
            f"{value} at {d.label}{'' if d.n else ' (untried)'}" for d, value in zip(admissible, shown, strict=True)
        )
        text = (
            f"Desirability, the chance that a dose's utility beats the {percent(design.benchmark)} benchmark: "
            f"{', '.join(values)}."
        )
        observed = f"{chosen.label}: {shown[admissible.index(chosen)]}"
        if len(tied := verdict.marked(choice.tied)) > 1:
            yield Step("desirability", text, observed, numbers)
            text = f"{listing(dose.label for dose in tied)} tie, and a tie goes to the higher dose, {chosen.label}."
            yield Step("tie", sentence_case(text))
        else:
            yield Step("desirability", f"{text} The highest is at {chosen.label}.", observed, numbers)
    if verdict.conclusion.enough[-1]:
        text = (
            f"The next dose would be {chosen.label}, which already has {count(chosen.n, 'patient')}: "
            f"the design ends enrolment at {design.stop_at} on that dose."
        )
        more = f" The final selection needs every outcome. {awaited(verdict)}" if verdict.conclusion.waits[-1] else ""
        yield Step("stop_at", text + more, f"{chosen.n} at {chosen.label}", {"n": chosen.n})


def _boundary(verdict: Verdict) -> Step:
    design, here, choice = verdict.design, verdict.here, part(verdict.choice, TODAY)
    if here.toxicity is None:
        text = f"The current dose, {here.label}, has no evaluable patient, so the trial cannot escalate."
        return Step("untried", text, "no evaluable patient")
    rate, low, high = told_apart(here.toxicity, design.escalation_boundary, design.deescalation_boundary)
    seen, observed = phrases.dlt_rate(here, rate), f"{here.dlts} of {here.n}: {rate}"
    numbers = {"toxicity": here.toxicity, "n": here.n}
    if choice.too_toxic.item():
        stuck = "" if choice.admissible[: here.dose - 1].any() else " No lower dose is open."
        return Step("too_toxic", f"{seen}, at or over the {high} boundary.{stuck}", observed, numbers)
    if choice.explores.item():
        text = f"{seen}, under the {high} boundary. With {design.explore_at} or more treated there, the untried dose "
        return Step("explores", f"{text}above comes next.", observed, numbers)
    between = f"{seen}, between the {low} and {high} boundaries."
    if choice.settles.item():
        text = f"{between} With {design.settle_at} or more treated there, the trial does not escalate."
        return Step("settles", text, observed, numbers)
    if over_escalation_boundary(design, np.array([here.toxicity])).item():
        text = f"{between} With fewer than {design.settle_at} treated there, toxicity does not rule out escalation."
    else:
        text = f"{seen}, at or under the {low} boundary, so toxicity does not rule out escalation."
    return Step("compares", text, observed, numbers)


def _exposure(verdict: Verdict) -> Step:
    design, here = verdict.design, verdict.here
    if here.pk_mean is None:
        return Step("exposure", f"There is no {design.pk_name} at {here.label}, so exposure admits no further dose.")
    mean, threshold = told_apart(here.pk_mean, design.exposure_threshold, show=amount)
    exposed = bool(verdict.evidence.pk.exposed[here.dose - 1, -1])
    text = (
        f"The mean {design.pk_name} at {here.label} is {phrases.with_unit(design, mean)}, "
        f"{'over' if exposed else 'not over'} the exposure threshold of {phrases.with_unit(design, threshold)}"
    )
    if widened := verdict.marked(verdict.choice.widened):
        first = verdict.marked(verdict.evidence.pk.exposed)[0]
        also = f"{listing(dose.label for dose in widened)} {'is' if len(widened) == 1 else 'are'}"
        text += f". The lowest dose over the threshold is {first.label}, so {also} admissible too."
    else:
        text += "; that admits no further lower dose." if exposed else ", so exposure admits no further dose."
    return Step("exposure", text, f"mean {mean}", {"pk_mean": here.pk_mean, "threshold": design.exposure_threshold})


def _selection(verdict: Verdict) -> Iterator[Step]:
    design, selection = verdict.design, verdict.selection
    mtd, floor, obd = (level_of(dose) for dose in (selection.mtd, selection.pk_floor, selection.obd))
    if mtd is None:
        yield Step("mtd", "There is no MTD: every dose is untried or eliminated for safety.")
    else:
        fit = verdict.doses[mtd - 1].toxicity_fit or 0
        text = (
            f"The maximum tolerated dose (MTD) is {design.label(mtd)}: its fitted DLT rate, {percent(fit)}, "
            f"is the closest to the {percent(design.max_toxicity)} limit"
        )
        unsafe = {gone.dose for gone in verdict.eliminated.values() if gone.for_safety}
        text += " among the doses not eliminated for safety" * any(verdict.doses[dose - 1].n for dose in unsafe)
        rivals = (d for d in verdict.doses if d.toxicity_fit is not None and d.dose not in (mtd, *unsafe))
        distance = as_compared(abs(fit - design.max_toxicity))
        if any(as_compared(abs((rival.toxicity_fit or 0) - design.max_toxicity)) == distance for rival in rivals):
            text += ". Among equally close doses, it is the highest at or under the limit, or else the lowest"
        text += "."
        yield Step("mtd", text, design.label(mtd), {"fit": fit})
    if design.uses_pk and floor:
        yield _floor(verdict, verdict.doses[floor - 1])
    candidates = verdict.marked(selection.candidates)
    if obd is None:
        why = "No open, tried dose lies at or under the MTD" if mtd else "No open dose has been tried"
        yield Step("obd", f"{why}, so no dose is selected.", "none")
    elif not candidates:
        text = "No open, tried dose lies from the PK floor to the MTD, so the optimal biological dose (OBD) is the "
        yield Step("obd", f"{text}highest one up to the MTD, {design.label(obd)}.", design.label(obd))
    else:
        shown = told_apart(*(as_compared(dose.mean_utility) for dose in candidates))
        values = ", ".join(f"{value} at {dose.label}" for dose, value in zip(candidates, shown, strict=True))
        span = f"{'from the PK floor' if design.uses_pk else 'up'} to the MTD"
        tied = shown.count(shown[candidates.index(verdict.doses[obd - 1])]) > 1
        text = (
            f"Mean utility of the open, tried doses {span}: "
            f"{values}. The optimal biological dose (OBD) is the one with the highest"
            f"{', and in a tie the lower dose' * tied}: {design.label(obd)}."
        )
        if len(candidates) == 1:
            text = f"The optimal biological dose (OBD) is {design.label(obd)}, the only open, tried dose {span}."
        yield Step("obd", text, design.label(obd), {f"dose {d.dose}": d.mean_utility or 0 for d in candidates})


def _floor(verdict: Verdict, floor: DoseSummary) -> Step:
    design, under_only = verdict.design, verdict.design.pk_floor == "below_target"
    if floor.pk_fit is None or (under_only and floor.pk_fit >= design.pk_target):
        none = f"no tried dose has a mean {design.pk_name}{' under the target' * under_only}"
        return Step("pk_floor", f"The PK floor is the lowest dose, {floor.label}: {none}.", floor.label)
    fit, target = told_apart(floor.pk_fit, design.pk_target, show=amount)
    text = (
        f"The PK floor is {floor.label}: its fitted mean {design.pk_name}, {phrases.with_unit(design, fit)}, "
        f"is the closest {'under' if under_only else 'to'} the target of {phrases.with_unit(design, target)}."
    )
    return Step("pk_floor", text, floor.label, {"fit": floor.pk_fit})
