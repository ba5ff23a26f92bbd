"""Answers of the design that a physician should question. Each function marks the doses that raise a caution."""

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Whole, and_above, at, levels
from pkboin.rules.criteria import certainly_unsafe, futile
from pkboin.rules.elimination import Cause, is_open
from pkboin.rules.findings import Findings
from pkboin.rules.selection import Selection
from pkboin.rules.statistics import Tally

THIN_EVIDENCE_UNDER = 6


def about_dose(found: Findings, dose: Whole) -> dict[str, Mask]:
    level = levels(len(found.n))
    return {
        "toxic_dose": found.over_boundary & (level == dose),
        "toxic_below": found.over_boundary & (level < dose),
    }


def about_eliminations(
    design: Design, earlier: Whole, today: Whole, doses: Tally, found: Findings, pending_responses: Whole
) -> dict[str, Mask]:
    by_outcomes = (today == Cause.SAFETY) | (today == Cause.FUTILITY)
    at_best = _passes(
        certainly_unsafe(design, doses.n, doses.dlts),
        futile(design, doses.n, doses.responses + pending_responses, doses.n),
    )
    return {
        "partial_follow_up": by_outcomes & is_open(earlier) & at_best,
        "outdated_elimination": by_outcomes & ~is_open(earlier) & _passes(found.unsafe, found.futile),
    }


def about_selection(causes: Whole, doses: Tally, chosen: Selection) -> dict[str, Mask]:
    level = levels(len(causes))
    obd, under_floor = level == chosen.obd, level < chosen.pk_floor
    better = is_open(causes) & (doses.n > 0) & (chosen.utility > at(chosen.utility, chosen.obd))
    return {
        "thin_evidence": obd & ((doses.n < THIN_EVIDENCE_UNDER) | (doses.responses == 0)),
        "under_floor": obd & under_floor,
        "better_under_floor": better & under_floor & (chosen.obd >= chosen.pk_floor),
    }


def _passes(unsafe: Mask, is_futile: Mask) -> Mask:
    """A dose passes rule 1 only if every dose under it does too."""
    return ~and_above(unsafe) & ~is_futile
