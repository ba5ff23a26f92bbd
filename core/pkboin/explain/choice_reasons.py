"""The steps that choose the next dose: the row of the table that applies, and the comparison."""

from collections.abc import Iterator

import numpy as np

from pkboin.conduct.verdict import Verdict
from pkboin.explain import phrases
from pkboin.explain.decision import DoseSummary, Step
from pkboin.rules.criteria import one_of_three, over_escalation_boundary
from pkboin.rules.next_dose import Row
from pkboin.text import count, listing, percent, sentence_case, told_apart

_MAY_ESCALATE = (Row.TITRATION, Row.FIRST_STAGE, Row.EXPLORES, Row.COMPARES)


def choice_steps(verdict: Verdict) -> Iterator[Step]:
    here, admissible = verdict.here, verdict.marked(verdict.choice.admissible)
    if here.toxicity is None:
        observed, numbers = "no evaluable patient", {}
    else:
        observed, numbers = f"{here.dlts} of {here.n}: {_rates(verdict)[0]}", {"toxicity": here.toxicity, "n": here.n}
    yield Step(verdict.row.name.lower(), _row(verdict), observed, numbers)
    if widened := verdict.marked(verdict.choice.widened):
        yield _exposure(verdict, widened)
    if verdict.choice.blocked[-1] and verdict.row in _MAY_ESCALATE:
        text = "Escalation is barred: it would pass over a dose whose DLT rate is at or over the boundary."
        yield Step("blocked", text)
    if admissible:
        yield from _comparison(verdict, admissible)
    else:
        yield _no_dose(verdict)


def _rates(verdict: Verdict) -> list[str]:
    """p̂, λ_e and λ_d."""
    design = verdict.design
    return told_apart(verdict.here.toxicity or 0, design.escalation_boundary, design.deescalation_boundary)


def _row(verdict: Verdict) -> str:
    design, here, (rate, low, high) = verdict.design, verdict.here, _rates(verdict)
    seen = phrases.dlt_rate(here, rate)
    over_low = over_escalation_boundary(design, np.array(here.toxicity or 0))
    placed = (
        f"{seen}, between the {low} and {high} boundaries" if over_low else f"{seen}, at or under the {low} boundary"
    )
    match verdict.row:
        case Row.LATE_DLT:
            (late,) = verdict.marked(verdict.choice.admissible)
            dlts = f"{count(late.dlts, 'DLT')} in only {count(late.n, 'patient')}"
            return f"A lower dose, {late.label}, has {dlts}, so the trial goes back to it."
        case Row.UNTRIED:
            return f"The current dose, {here.label}, has no evaluable patient, so the trial cannot escalate."
        case Row.TITRATION:
            return f"No DLT has been seen, so titration goes on from {here.label} to the next dose up."
        case Row.ONE_OF_THREE:
            return f"{seen}. With one DLT in three, this design stays for another cohort."
        case Row.NO_WAY_DOWN:
            return f"{seen}, at or over the {high} boundary. No lower dose is open."
        case Row.TOO_TOXIC:
            stuck = not verdict.choice.admissible[: here.dose - 1, -1].any()
            return f"{seen}, at or over the {high} boundary.{' No lower dose is open.' * stuck}"
        case Row.FIRST_STAGE:
            return f"{placed}. {_first_stage(verdict, bool(over_low))}"
        case Row.EXPLORES:
            enough = f"With {design.explore_at} or more treated there"
            return f"{seen}, under the {high} boundary. {enough}, the untried dose above comes next."
        case Row.SETTLES:
            return f"{placed}. With {design.settle_at} or more treated there, the trial does not escalate."
    if _has_one_of_three(verdict):
        return f"{placed}. With one DLT in three, this design does not escalate."
    if over_low:
        return f"{placed}. With fewer than {design.settle_at} treated there, toxicity does not rule out escalation."
    return f"{placed}, so toxicity does not rule out escalation."


def _has_one_of_three(verdict: Verdict) -> bool:
    return bool(one_of_three(verdict.design, np.array(verdict.here.n), np.array(verdict.here.dlts)))


def _first_stage(verdict: Verdict, over_low: bool) -> str:
    text = f"Until a dose has {count(verdict.design.toxicity_first, 'patient')}, toxicity alone decides"
    if verdict.choice.admissible[verdict.here.dose :, -1].any():
        return f"{text}: the trial goes up."
    if over_low or _has_one_of_three(verdict):
        return f"{text}: the trial does not go up."
    return f"{text}, but no higher dose can be reached."


def _exposure(verdict: Verdict, widened: list[DoseSummary]) -> Step:
    design, here = verdict.design, verdict.here
    numbers = {"pk_mean": here.pk_mean or 0, "threshold": design.exposure_threshold}
    mean, threshold = phrases.pk_means(design, *numbers.values())
    first = verdict.marked(verdict.evidence.pk.exposed)[0]
    also = f"{listing(dose.label for dose in widened)} {'is' if len(widened) == 1 else 'are'}"
    text = (
        f"The {phrases.pk_statistic(design)} at {here.label} is {mean}, over the exposure threshold of {threshold}. "
        f"The lowest dose over the threshold is {first.label}, so {also} admissible too."
    )
    return Step("exposure", text, f"exposure {mean}", numbers)


def _no_dose(verdict: Verdict) -> Step:
    text = "With too many DLTs and no way down, this design stops the trial."
    if verdict.row != Row.NO_WAY_DOWN:
        gone = verdict.eliminated.get(verdict.here.dose)
        closed = f"{verdict.here.label} is {phrases.not_open(gone)} and " if gone else ""
        text = sentence_case(f"{closed}the rules admit no other dose from there, so the trial stops.")
    return Step("no_dose", text, "none admissible")


def _comparison(verdict: Verdict, admissible: list[DoseSummary]) -> Iterator[Step]:
    tied = verdict.marked(verdict.choice.tied)
    chosen, numbers = tied[-1], {f"dose {dose.dose}": dose.desirability for dose in admissible}
    if len(admissible) == 1:
        yield Step("desirability", f"The only admissible dose is {chosen.label}.", f"only {chosen.label}", numbers)
        return
    yield Step("admissible", f"The admissible doses are {listing(dose.label for dose in admissible)}.")
    shown = told_apart(*(phrases.as_compared(dose.desirability) for dose in admissible))
    values = (f"{value} at {d.label}{'' if d.n else ' (untried)'}" for d, value in zip(admissible, shown, strict=True))
    text = (
        f"Desirability, the chance that a dose's utility beats the {percent(verdict.design.benchmark)} benchmark: "
        f"{', '.join(values)}.{f' The highest is at {chosen.label}.' * (len(tied) == 1)}"
    )
    yield Step("desirability", text, f"{chosen.label}: {shown[admissible.index(chosen)]}", numbers)
    if len(tied) > 1:
        text = f"{listing(dose.label for dose in tied)} tie, and a tie goes to the higher dose, {chosen.label}."
        yield Step("tie", sentence_case(text))
