"""When a look must wait. Arrays of days have shape (patients, trials), and −inf pads the unused places."""

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Real, Whole


def needs_complete_data(design: Design, full: Mask) -> Mask:
    """Whether any pending outcome, at any dose, holds the look. `full` says that enrolment is over."""
    return full | (not design.time_to_event)


def enough_known_from(design: Design, n: Whole, dlt_known: Real, response_known: Real) -> Real:
    """The first day on which few enough of the current dose's n patients are pending for a TITE look.

    As written, it waits while more than half have anything pending. In the published tables, it waits while
    at least half of the DLTs, or at least half of the responses, are pending.
    """
    if design.suspend == "over_half":
        return _at_most_pending_from(n // 2, np.maximum(dlt_known, response_known))
    allowed = np.maximum(n - 1, 0) // 2
    return np.maximum(_at_most_pending_from(allowed, dlt_known), _at_most_pending_from(allowed, response_known))


def _at_most_pending_from(allowed: Whole, known_from: Real) -> Real:
    """The day on which all but the latest `allowed` outcomes are known."""
    patients, trials = known_from.shape
    if not patients:
        return np.full(trials, -np.inf)
    place = patients - 1 - allowed
    return np.where(place < 0, -np.inf, np.sort(known_from, axis=0)[np.maximum(place, 0), np.arange(trials)])
