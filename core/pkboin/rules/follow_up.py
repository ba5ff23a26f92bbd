"""What a look sees. Arrays here have an element for each patient; a day that was not given is NaN."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Real, Whole


@dataclass(frozen=True)
class Outcome:
    """One endpoint as a look sees it. `event` is a known "yes"."""

    event: Mask
    pending: Mask
    weight: Real

    @property
    def overdue(self) -> Mask:
        return self.pending & (self.weight >= 1)


def dlt_known_from(design: Design, start: Real, entered: Mask, yes: Mask, date: Real) -> Real:
    """A "no" is known only when the window ends, in every design and whatever date it carries."""
    window_end = np.where(np.isnan(start), -np.inf, start + design.dlt_window)
    event_day = np.fmax(date, start) if design.time_to_event else -np.inf
    return np.where(entered, np.where(yes, event_day, window_end), np.inf)


def response_known_from(design: Design, start: Real, entered: Mask, yes: Mask, date: Real, level: Whole) -> Real:
    """In a TITE design, from its date. Undated, a "yes" counts from the start and a "no" from the window's end.

    So does a "no" at any level but the worst, whatever its date: the patient may still respond.
    """
    if not design.time_to_event:
        return np.where(entered, -np.inf, np.inf)
    undated = np.isnan(date) | (~yes & (level > 0))
    return np.where(entered, np.where(undated, np.where(yes, start, start + design.response_window), date), np.inf)


def observe(design: Design, window: float, start: Real, yes: Mask, known_from: Real, day: Real) -> Outcome:
    """A known outcome weighs 1. A pending one weighs min(1, days since start / window) in a TITE design, else 0."""
    pending = known_from > day
    known = ~pending
    followed = np.minimum((day - start) / window, 1) if design.time_to_event else np.zeros(pending.shape)
    return Outcome(yes & known, pending, np.maximum(followed, known))
