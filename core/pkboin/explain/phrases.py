"""The phrases that every explanation shares, so that a dose or an action reads the same everywhere."""

from collections.abc import Iterable, Sequence

import numpy as np

from pkboin.conduct.trial import NO_COHORT, Action, Elimination, Ruling
from pkboin.design import Design
from pkboin.explain.decision import Decision, DoseSummary
from pkboin.rules.arrays import DECIMALS
from pkboin.text import amount, count, listing, percent, sentence_case, told_apart

ACTION_NAMES: dict[Action, str] = {
    "start": "Start",
    "enrol": "Enrol",
    "escalate": "Escalate",
    "stay": "Stay",
    "deescalate": "De-escalate",
    "wait": "Wait",
    "stop": "Stop",
    "complete": "Complete",
}
ACTION_SIGNS: dict[Action, str] = {
    "start": "►",
    "enrol": "+",
    "escalate": "▲",
    "stay": "●",
    "deescalate": "▼",
    "wait": "…",
    "stop": "■",
    "complete": "✓",
}
CAUSE_NAMES = {"safety": "safety", "futility": "futility", "pk": "low exposure", "committee": "committee"}
DURING = {"titration": "in titration", "first_stage": "in the first stage"}
OUTCOME_NAMES = {"dlt": "DLT", "response": "response"}


def full_name(design: Design, dose: int) -> str:
    """ "20 mg (dose 2)", or just "dose 2" in a design without labels."""
    label = design.label(dose)
    return label if label.casefold() == f"dose {dose}" else f"{label} (dose {dose})"


def names(design: Design, doses: Iterable[int]) -> str:
    """Rising doses in a sentence. A long unbroken run is given by its ends."""
    levels = list(doses)
    if len(levels) > 3 and levels[-1] - levels[0] == len(levels) - 1:
        return f"{design.label(levels[0])} to {design.label(levels[-1])}"
    return listing(design.label(dose) for dose in levels)


def advice(design: Design, action: Action, dose: int | None, full: bool = False) -> str:
    """ "Escalate to 40 mg"."""
    if dose is None:
        return "Complete: no dose selected" if action == "complete" else ACTION_NAMES[action]
    link = {"escalate": " to", "deescalate": " to", "complete": ": select"}.get(action, " at")
    return f"{ACTION_NAMES[action]}{link} {full_name(design, dose) if full else design.label(dose)}"


def as_compared(score: float | None) -> float:
    """A desirability or mean utility as the rules compare it, so that a tie looks like one."""
    return float(np.round(score or 0, DECIMALS))


def pk_name(design: Design) -> str:
    """What the rules measure of a patient: "AUC", or "exposure index"."""
    return "exposure index" if design.pk_measures else design.pk_name


def pk_statistic(design: Design) -> str:
    """What r̂ is: "mean AUC", or "share of patients with enough AUC"."""
    if design.binary_pk:
        return f"share of patients with enough {'exposure' if design.pk_measures else design.pk_name}"
    return f"mean {pk_name(design)}"


def with_unit(design: Design, shown: str) -> str:
    return shown if design.pk_measures else f"{shown} {design.pk_unit}".strip()


def exposure(design: Design, value: float) -> str:
    """A patient's AUC or index, or their target."""
    return with_unit(design, amount(value))


def pk_means(design: Design, *means: float) -> list[str]:
    """Values on the scale of r̂, such as r_P and ζ₁, with enough digits to tell them apart."""
    if design.binary_pk:
        return told_apart(*means)
    return [with_unit(design, shown) for shown in told_apart(*means, show=amount)]


def pk_mean(design: Design, mean: float) -> str:
    return pk_means(design, mean)[0]


def dlt_rate(dose: DoseSummary, shown_rate: str) -> str:
    """ "3 of 6 patients at 40 mg had a DLT (50%)"."""
    rate = shown_rate
    if dose.pending_dlts:
        rate = f"estimated rate {shown_rate}, with {dose.pending_dlts} still pending"
    return f"{dose.dlts} of {count(dose.n, 'patient')} at {dose.label} had a DLT ({rate})"


def over_the_boundary(design: Design, dose: DoseSummary) -> str:
    rate, boundary = told_apart(dose.toxicity or 0, design.deescalation_boundary)
    return f"{dlt_rate(dose, rate)}, at or over the {boundary} boundary"


def status(dose: DoseSummary, decision: Decision) -> str:
    if gone := next((gone for gone in decision.eliminations if gone.dose == dose.dose), None):
        return "Closed by committee" if gone.cause == "committee" else f"Eliminated: {CAUSE_NAMES[gone.cause]}"
    if dose.uncounted_dlts and dose.status == "open":
        return f"{count(dose.uncounted_dlts, 'DLT')} not counted"
    if dose.status == "recommended" and dose.dose != decision.dose:
        return "Chosen by committee"
    if dose.status == "recommended" and decision.action == "complete":
        return "Selected (OBD)"
    return "Untried" if dose.status == "open" and not dose.n else dose.status.capitalize()


def not_open(gone: Elimination) -> str:
    """ "eliminated for futility"."""
    if gone.cause == "committee":
        return f"closed by the committee{' for safety' * gone.for_safety}"
    return f"eliminated for {CAUSE_NAMES[gone.cause]}"


def chosen(design: Design, dose: int | None) -> str:
    """What the committee chose."""
    return design.label(dose) if dose else "no dose"


def when(cohort: int) -> str:
    return "before the first cohort" if cohort == NO_COHORT else f"after cohort {cohort}"


def elimination(design: Design, group: list[Elimination], today: bool) -> str:
    """One sentence for doses that went together."""
    gone, doses = group[0], names(design, (member.dose for member in group))
    if gone.cause == "committee":
        why = f": {gone.reason.rstrip('.')}" if gone.reason else ""
        return f"The committee closed {doses}{' for safety' * gone.for_safety} {when(gone.cohort)}{why}."
    chance, cutoff = told_apart(min(gone.probability, 1 - 1e-9), gone.cutoff)
    source, is_ = design.label(gone.source), "is" if today else "was"
    if gone.cause == "pk" and gone.source == design.dose_count:
        source += ", the highest dose,"
    among = f"{gone.n} patients{', not all fully followed' * gone.partial}"
    values = f"from {gone.n} {f'patients ({gone.events} with enough)' if design.binary_pk else 'values'}"
    evidence = {
        "safety": f"with {count(gone.events, 'DLT')} in {among}, the chance that the DLT rate at {source} "
        f"is over the {percent(gone.limit)} limit",
        "futility": f"with {count(gone.events, 'response')} in {among}, the chance that its response rate "
        f"is under the {percent(gone.limit)} minimum",
        "pk": f"{values}, the chance that the {pk_statistic(design)} at {source} is under the target of "
        f"{pk_mean(design, gone.limit)}",
    }[gone.cause]
    verb = ("is", "are", "was", "were")[(len(group) > 1) + 2 * (not today)]
    time = "" if today else f" {when(gone.cohort)}"
    head = sentence_case(f"{doses} {verb} eliminated for {CAUSE_NAMES[gone.cause]}{time}")
    return f"{head}: {evidence} {is_} {chance}, over the {cutoff} cut-off."


def ruling(design: Design, act: Ruling) -> str:
    dose = design.label(act.dose) if act.dose else ""
    return {
        "close_cohort": f"Closed cohort {act.cohort} short",
        "close_dose": f"Closed {dose}",
        "close_for_safety": f"Closed {dose} and the doses above it, for safety",
        "reopen": f"Reopened {dose}",
        "pause": "Paused the trial",
        "resume": "Resumed the trial",
        "end": "Ended the trial early",
    }[act.kind]


def patients(ids: Sequence[str]) -> str:
    """ "patients 001 and 002"."""
    return f"patient{'s' * (len(ids) > 1)} {listing(ids, most=6)}"


def outcome_counts(dose: DoseSummary) -> str:
    utility = f", mean utility {percent(dose.mean_utility)}" if dose.mean_utility is not None else ""
    return f"{count(dose.responses, 'response')} and {count(dose.dlts, 'DLT')} in {count(dose.n, 'patient')}{utility}"
