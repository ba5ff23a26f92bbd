"""When a look must wait, and the first day on which it need not."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Real, Whole, at, in_order
from pkboin.rules.phases import MAIN, Phase


@dataclass(frozen=True)
class Pending:
    """How many of a dose's patients have their DLT pending, their response, either, and their DLT overdue."""

    dlts: Whole
    responses: Whole
    either: Whole
    overdue_dlts: Whole


def must_wait(design: Design, n: Whole, pending: Pending, current: Whole, full: Mask, phase: Phase = MAIN) -> Mask:
    """Where a look needs complete data, anything pending holds it.

    Otherwise it waits while too many are pending at the current dose, or a DLT is overdue there. Titration and the
    first stage wait for no response.
    """
    either = np.where(phase.early, pending.dlts, pending.either)
    responses = np.where(phase.early, 0, pending.responses)
    counted = either if design.suspend == "over_half" else np.maximum(pending.dlts, responses)
    held_here = at((counted > most_pending(design, n)) | (pending.overdue_dlts > 0), current)
    return np.where(needs_complete_data(design, full, phase), either.any(axis=0), held_here)


def needs_complete_data(design: Design, full: Mask, phase: Phase = MAIN) -> Mask:
    """Without TITE, in titration, and once enrolment is over (`full`), a look waits for every dose's outcomes."""
    return full | phase.titrating | (not design.time_to_event)


def most_pending(design: Design, n: Whole) -> Whole:
    """As written, half of the n patients may have something pending. In the tables, under half of either outcome."""
    return n // 2 if design.suspend == "over_half" else np.maximum(n - 1, 0) // 2


def enough_known_from(design: Design, n: Whole, dlt_known: Real, response_known: Real) -> Real:
    """The first day on which few enough of the current dose's n patients are pending for a TITE look.

    The arrays of days have shape (patients, trials), and −inf pads the unused places.
    """
    allowed = most_pending(design, n)
    if design.suspend == "over_half":
        return _at_most_pending_from(allowed, np.maximum(dlt_known, response_known))
    return np.maximum(_at_most_pending_from(allowed, dlt_known), _at_most_pending_from(allowed, response_known))


def _at_most_pending_from(allowed: Whole, known_from: Real) -> Real:
    """The day on which all but the latest `allowed` outcomes are known."""
    patients, trials = known_from.shape
    if not patients:
        return np.full(trials, -np.inf)
    place = patients - 1 - allowed
    return np.where(place < 0, -np.inf, at(in_order(known_from), np.maximum(place, 0)))
