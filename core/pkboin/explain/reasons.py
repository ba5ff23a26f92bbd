"""The steps from the data to today's action, in sentences with this trial's numbers."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pkboin.conduct.survey import TODAY
from pkboin.conduct.verdict import Verdict, level_of
from pkboin.days import Day, show_day
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import DoseSummary, PendingOutcome, Step
from pkboin.rules.arrays import DECIMALS, Mask, part
from pkboin.rules.findings import over_escalation_boundary
from pkboin.rules.selection import Selection
from pkboin.text import amount, count, listing, percent, sentence_case, told_apart


@dataclass(frozen=True)
class Facts:
    """Today's workings, as the sentences need them."""

    verdict: Verdict
    selection: Selection
    doses: tuple[DoseSummary, ...]
    pending: tuple[PendingOutcome, ...]
    wait_until: Day | None

    @property
    def design(self) -> Design:
        return self.verdict.trial.design

    @property
    def here(self) -> DoseSummary:
        return self.doses[self.verdict.sight.cohorts[-1].dose - 1]

    def marked(self, mask: Mask) -> list[DoseSummary]:
        return [self.doses[index] for index in np.flatnonzero(mask[TODAY])]


def as_compared(score: float | None) -> float:
    """A desirability or mean utility as the rules compare it, so that a tie looks like one."""
    return float(np.round(score or 0, DECIMALS))


def steps(facts: Facts) -> Iterator[Step]:
    verdict, action = facts.verdict, facts.verdict.by_the_rules.action
    if verdict.short_by and action != "enrol":
        yield _not_filled(facts)
    yield from _eliminations(facts)
    if action == "start":
        dose = facts.design.label(verdict.by_the_rules.dose or 1)
        first = "the starting dose" if verdict.by_the_rules.dose == facts.design.start_dose else "the nearest open dose"
        yield Step("start", f"No cohort has begun. The first gets {first}, {dose}.")
    elif action == "enrol":
        yield _enrol(facts)
    elif len(verdict.eliminated) == facts.design.dose_count:
        yield Step("none_open", "No dose is open, so the trial stops with no dose selected.", "no dose open")
    elif action == "stop" and not verdict.sight.cohorts[-1].members:
        yield Step("no_dose", "No dose at or under the starting dose is open, so the trial cannot start.")
    elif verdict.sight.must_wait[-1]:
        yield _wait(facts)
    elif verdict.sight.full[-1]:
        yield _full(facts)
    else:
        yield from _choice(facts)
    if action == "complete":
        yield from _selection(facts)


def _eliminations(facts: Facts) -> Iterator[Step]:
    verdict = facts.verdict
    gone = [verdict.eliminated[dose] for dose in sorted(verdict.eliminated)]
    for _, members in itertools.groupby(gone, lambda member: (member.cause, member.cohort, member.source)):
        group = list(members)
        today = verdict.replayed.before_today.get(group[0].dose) != group[0]
        observed = f"{phrases.names(facts.design, (g.dose for g in group))} ({phrases.CAUSE_NAMES[group[0].cause]})"
        numbers = {"probability": group[0].probability, "cutoff": group[0].cutoff}
        yield Step(group[0].cause, phrases.elimination(facts.design, group, today), observed, numbers)
    for ruling in verdict.trial.rulings:
        if ruling.kind == "reopen" and ruling.dose and ruling.dose not in verdict.eliminated:
            reopened = f"The committee reopened {facts.design.label(ruling.dose)} {phrases.when(ruling.cohort)}"
            yield Step("reopened", f"{reopened}: {ruling.reason.rstrip('.')}.")
    if gone or verdict.by_the_rules.action == "start":
        return
    if verdict.by_the_rules.action == "enrol" or verdict.sight.must_wait[-1]:
        yield Step("all_open", "No dose is eliminated: the DLTs seen so far do not meet the safety rule.")
    else:
        causes = "safety, futility or low exposure" if facts.design.uses_pk else "safety or futility"
        yield Step("all_open", f"No dose is eliminated for {causes}.", "none eliminated")


def _filling(facts: Facts) -> tuple[str, str, str]:
    verdict, here = facts.verdict, facts.here
    rate, boundary = told_apart(here.dlts / (here.n + verdict.short_by), facts.design.deescalation_boundary)
    short = f"Cohort {verdict.sight.cohorts[-1].number} is {count(verdict.short_by, 'evaluable patient')} short"
    filled = count(here.n + verdict.short_by, "patient")
    return short, f"{count(here.dlts, 'DLT')} in {filled} ({rate})", boundary


def _enrol(facts: Facts) -> Step:
    short, best_case, boundary = _filling(facts)
    text = (
        f"{short}. If it is filled with no further DLT, {facts.here.label} will have {best_case}, "
        f"under the {boundary} boundary."
    )
    return Step("enrol", text, f"{facts.verdict.short_by} short", {"places": facts.verdict.short_by})


def _not_filled(facts: Facts) -> Step:
    short, best_case, boundary = _filling(facts)
    if facts.here.dose in facts.verdict.replayed.certain:
        why = f"{facts.here.label} is {phrases.not_open(facts.verdict.replayed.certain[facts.here.dose])}"
    elif facts.verdict.sight.overdue_dlt[-1]:
        why = f"a DLT assessment at {facts.here.label} is overdue"
    else:
        why = f"even with no further DLT, {facts.here.label} would have {best_case}, at or over the {boundary} boundary"
    return Step("short_cohort", f"{short}, but is not filled: {why}.", f"{facts.verdict.short_by} short, not filled")


def awaited(facts: Facts) -> str:
    """Who is awaited, for what, and until when."""
    holding = [outcome for outcome in facts.pending if outcome.holds_trial]
    parts = []
    for outcome, name in phrases.OUTCOME_NAMES.items():
        if who := [pending.patient for pending in holding if pending.outcome == outcome]:
            parts.append(f"{name} for {phrases.patients(who)}")
    text = f"Pending: {'; '.join(parts)}."
    if any(outcome.entered is False and outcome.outcome == "dlt" for outcome in holding):
        text += " A DLT “No” counts only once the DLT window has ended."
    if facts.wait_until is None:
        return text
    if facts.wait_until > facts.verdict.trial.as_of:
        return f"{text} If no event occurs, the wait ends on {show_day(facts.wait_until)}."
    return f"{text} The wait ends once the outcomes that are due are entered."


def _wait(facts: Facts) -> Step:
    design, sight, here = facts.design, facts.verdict.sight, facts.here
    waiting = len({outcome.patient for outcome in facts.pending if outcome.holds_trial})
    if sight.full[-1]:
        why = "Enrolment is over, and the final selection needs every outcome"
    elif not design.time_to_event:
        why = f"{design.method} decides only when every outcome is known"
    elif sight.overdue_dlt[-1]:
        why = f"A DLT assessment at the current dose, {here.label}, is overdue"
    elif design.suspend == "over_half":
        why = f"An outcome is pending for more than half of the patients at {here.label} ({waiting} of {here.n})"
    else:
        why = f"At {here.label}, at least half of the DLT outcomes, or at least half of the responses, are pending"
    return Step("wait", f"{why}. {awaited(facts)}", f"{count(waiting, 'patient')} pending", {"pending": waiting})


def _full(facts: Facts) -> Step:
    treated, planned = len(facts.verdict.sight.evaluable), facts.design.max_patients
    if end := facts.verdict.trial.early_end:
        text = f"The committee ended the trial after {count(treated, 'patient')}: {end.reason.rstrip('.')}."
    else:
        text = f"The planned sample size of {planned} is reached, and every outcome is known."
    return Step("full", text, f"{treated} of {planned}", {"patients": treated})


def _choice(facts: Facts) -> Iterator[Step]:
    design, verdict, here = facts.design, facts.verdict, facts.here
    choice = part(verdict.choice, TODAY)
    admissible = facts.marked(choice.admissible)
    yield _boundary(facts)
    if design.uses_pk and not (choice.untried.item() or choice.explores.item()):
        yield _exposure(facts)
    if choice.blocked.item() and not (choice.untried | choice.too_toxic | choice.settles).item():
        text = "Escalation is barred: it would pass over a dose whose DLT rate is at or over the boundary."
        yield Step("blocked", text)
    if not admissible:
        gone = phrases.not_open(verdict.eliminated[here.dose])
        text = f"{here.label} is {gone} and the rules admit no other dose from there, so the trial stops."
        yield Step("no_dose", sentence_case(text), "none admissible")
        return
    chosen = facts.marked(choice.tied)[-1]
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
        if len(tied := facts.marked(choice.tied)) > 1:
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
        more = f" The final selection needs every outcome. {awaited(facts)}" if verdict.conclusion.waits[-1] else ""
        yield Step("stop_at", text + more, f"{chosen.n} at {chosen.label}", {"n": chosen.n})


def _boundary(facts: Facts) -> Step:
    design, here, choice = facts.design, facts.here, part(facts.verdict.choice, TODAY)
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


def _exposure(facts: Facts) -> Step:
    design, here, verdict = facts.design, facts.here, facts.verdict
    if here.pk_mean is None:
        return Step("exposure", f"There is no {design.pk_name} at {here.label}, so exposure admits no further dose.")
    mean, threshold = told_apart(here.pk_mean, design.exposure_threshold, show=amount)
    exposed = bool(verdict.sight.pk.exposed[here.dose - 1, -1])
    text = (
        f"The mean {design.pk_name} at {here.label} is {phrases.with_unit(design, mean)}, "
        f"{'over' if exposed else 'not over'} the exposure threshold of {phrases.with_unit(design, threshold)}"
    )
    if widened := facts.marked(verdict.choice.widened):
        first = facts.marked(verdict.sight.pk.exposed)[0]
        also = f"{listing(dose.label for dose in widened)} {'is' if len(widened) == 1 else 'are'}"
        text += f". The lowest dose over the threshold is {first.label}, so {also} admissible too."
    else:
        text += "; that admits no further lower dose." if exposed else ", so exposure admits no further dose."
    return Step("exposure", text, f"mean {mean}", {"pk_mean": here.pk_mean, "threshold": design.exposure_threshold})


def _selection(facts: Facts) -> Iterator[Step]:
    design, selection = facts.design, facts.selection
    mtd, floor, obd = (level_of(dose) for dose in (selection.mtd, selection.pk_floor, selection.obd))
    if mtd is None:
        yield Step("mtd", "There is no MTD: every dose is untried or eliminated for safety.")
    else:
        fit = facts.doses[mtd - 1].toxicity_fit or 0
        text = (
            f"The maximum tolerated dose (MTD) is {design.label(mtd)}: its fitted DLT rate, {percent(fit)}, "
            f"is the closest to the {percent(design.max_toxicity)} limit"
        )
        unsafe = {gone.dose for gone in facts.verdict.eliminated.values() if gone.for_safety}
        text += " among the doses not eliminated for safety" * any(facts.doses[dose - 1].n for dose in unsafe)
        rivals = (d for d in facts.doses if d.toxicity_fit is not None and d.dose not in (mtd, *unsafe))
        distance = as_compared(abs(fit - design.max_toxicity))
        if any(as_compared(abs((rival.toxicity_fit or 0) - design.max_toxicity)) == distance for rival in rivals):
            text += ". Among equally close doses, it is the highest at or under the limit, or else the lowest"
        text += "."
        yield Step("mtd", text, design.label(mtd), {"fit": fit})
    if design.uses_pk and floor:
        yield _floor(facts, facts.doses[floor - 1])
    candidates = facts.marked(selection.candidates)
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
        tied = shown.count(shown[candidates.index(facts.doses[obd - 1])]) > 1
        text = (
            f"Mean utility of the open, tried doses {span}: "
            f"{values}. The optimal biological dose (OBD) is the one with the highest"
            f"{', and in a tie the lower dose' * tied}: {design.label(obd)}."
        )
        if len(candidates) == 1:
            text = f"The optimal biological dose (OBD) is {design.label(obd)}, the only open, tried dose {span}."
        yield Step("obd", text, design.label(obd), {f"dose {d.dose}": d.mean_utility or 0 for d in candidates})


def _floor(facts: Facts, floor: DoseSummary) -> Step:
    design, under_only = facts.design, facts.design.pk_floor == "below_target"
    if floor.pk_fit is None or (under_only and floor.pk_fit >= design.pk_target):
        none = f"no tried dose has a mean {design.pk_name}{' under the target' * under_only}"
        return Step("pk_floor", f"The PK floor is the lowest dose, {floor.label}: {none}.", floor.label)
    fit, target = told_apart(floor.pk_fit, design.pk_target, show=amount)
    text = (
        f"The PK floor is {floor.label}: its fitted mean {design.pk_name}, {phrases.with_unit(design, fit)}, "
        f"is the closest {'under' if under_only else 'to'} the target of {phrases.with_unit(design, target)}."
    )
    return Step("pk_floor", text, floor.label, {"fit": floor.pk_fit})
