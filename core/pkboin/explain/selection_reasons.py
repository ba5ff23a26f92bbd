"""The steps of the final selection: the MTD, the PK floor and the OBD."""

from collections.abc import Iterator

import numpy as np

from pkboin.conduct.verdict import Verdict, level_of
from pkboin.explain import phrases
from pkboin.explain.decision import DoseSummary, Step
from pkboin.explain.phrases import as_compared
from pkboin.rules.criteria import at_or_over_boundary
from pkboin.text import percent, told_apart


def selection_steps(verdict: Verdict) -> Iterator[Step]:
    yield _mtd(verdict)
    if verdict.design.uses_pk:
        yield _floor(verdict, verdict.doses[verdict.selection.pk_floor.item()])
    yield _obd(verdict)


def _mtd(verdict: Verdict) -> Step:
    design, mtd = verdict.design, level_of(verdict.selection.mtd)
    unsafe = {gone.dose for gone in verdict.eliminated.values() if gone.for_safety}
    fits = {d.dose: d.toxicity_fit for d in verdict.doses if d.toxicity_fit is not None and d.dose not in unsafe}
    barred = {dose for dose, fit in fits.items() if design.bound_mtd and at_or_over_boundary(design, np.array(fit))}
    boundary = f"the {percent(design.deescalation_boundary)} boundary"
    if mtd is None and barred:
        return Step("mtd", f"There is no MTD: no dose that is left has a fitted DLT rate under {boundary}.")
    if mtd is None:
        return Step("mtd", "There is no MTD: every dose is untried or eliminated for safety.")
    text = (
        f"The maximum tolerated dose (MTD) is {design.label(mtd)}: its fitted DLT rate, {percent(fits[mtd])}, "
        f"is the closest to the {percent(design.max_toxicity)} limit"
    )
    among = ["not eliminated for safety"] * any(verdict.doses[dose - 1].n for dose in unsafe)
    among += [f"under {boundary}"] * bool(barred)
    text += f" among the doses {' and '.join(among)}" * bool(among)
    distances = [as_compared(abs(fit - design.max_toxicity)) for dose, fit in fits.items() if dose not in barred]
    if distances.count(min(distances)) > 1:
        text += ". Among equally close doses, it is the highest at or under the limit, or else the lowest"
    return Step("mtd", f"{text}.", design.label(mtd), {"fit": fits[mtd]})


def _floor(verdict: Verdict, floor: DoseSummary) -> Step:
    design, under_only = verdict.design, verdict.design.pk_floor == "below_target"
    statistic = phrases.pk_statistic(design)
    if floor.pk_fit is None or (under_only and as_compared(floor.pk_fit / design.mean_target) >= 1):
        none = f"no tried dose has a {statistic}{' under the target' * under_only}"
        return Step("pk_floor", f"The PK floor is the lowest dose, {floor.label}: {none}.", floor.label)
    fit, target = phrases.pk_means(design, floor.pk_fit, design.mean_target)
    text = (
        f"The PK floor is {floor.label}: its fitted {statistic}, {fit}, "
        f"is the closest {'under' if under_only else 'to'} the target of {target}."
    )
    distance = as_compared(abs(floor.pk_fit / design.mean_target - 1))
    distances = [as_compared(abs(d.pk_fit / design.mean_target - 1)) for d in verdict.doses if d.pk_fit is not None]
    if design.binary_pk and distances.count(distance) > 1:
        rule = "the highest" if under_only else "the lowest that reaches the target, or else the highest"
        text += f" Among equally close doses, it is {rule}."
    return Step("pk_floor", text, floor.label, {"fit": floor.pk_fit})


def _obd(verdict: Verdict) -> Step:
    design, candidates = verdict.design, verdict.marked(verdict.selection.candidates)
    mtd, obd = level_of(verdict.selection.mtd), level_of(verdict.selection.obd)
    if obd is None:
        why = "No open, tried dose lies at or under the MTD" if mtd else "There is no MTD"
        return Step("obd", f"{why}, so no dose is selected.", "none")
    label, span = design.label(obd), f"{'from the PK floor' if design.uses_pk else 'up'} to the MTD"
    if not candidates:
        text = f"No open, tried dose lies {span}, so the optimal biological dose (OBD) is the highest one up to the MTD"
        return Step("obd", f"{text}, {label}.", label)
    shown = told_apart(*(as_compared(dose.mean_utility) for dose in candidates))
    values = ", ".join(f"{value} at {dose.label}" for dose, value in zip(candidates, shown, strict=True))
    tied = shown.count(shown[candidates.index(verdict.doses[obd - 1])]) > 1
    text = (
        f"Mean utility of the open, tried doses {span}: {values}. The optimal biological dose (OBD) is the one with "
        f"the highest{', and in a tie the lower dose' * tied}: {label}."
    )
    if len(candidates) == 1:
        text = f"The optimal biological dose (OBD) is {label}, the only open, tried dose {span}."
    return Step("obd", text, label, {f"dose {dose.dose}": dose.mean_utility or 0 for dose in candidates})
