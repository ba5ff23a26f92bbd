"""The patients of a TITE batch who may still have something pending, in one flat list for all its trials."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from pkboin.design import Design
from pkboin.rules import waiting
from pkboin.rules.arrays import Mask, Real, Whole, cells
from pkboin.simulation.population import Treated


@dataclass(frozen=True)
class Followed:
    """`cell` is the place of a patient's dose and trial. `levels` is empty without a utility table."""

    trial: Whole
    cell: Whole
    start: Real
    dlt: Mask
    response: Mask
    dlt_known: Real
    response_known: Real
    levels: Whole

    def among(self, index: Whole) -> "Followed":
        return Followed(*(getattr(self, field.name).take(index, axis=-1) for field in fields(self)))


def joined(earlier: Followed | None, treated: Treated) -> Followed:
    size, trials = treated.dlt.shape
    timeline = treated.start, treated.dlt, treated.response, treated.dlt_known, treated.response_known
    levels = np.empty((0, size * trials), np.int8) if treated.levels is None else treated.levels.reshape(2, -1)
    new: tuple[Any, ...] = (
        np.tile(np.arange(trials), size),
        np.tile(cells(treated.dose), size),
        *map(np.ravel, timeline),
        levels,
    )
    if earlier is None:
        return Followed(*new)
    return Followed(*(np.concatenate(pair, axis=-1) for pair in zip(vars(earlier).values(), new, strict=True)))


def first_day_without_waiting(
    design: Design, followed: Followed, earliest: Real, current: Whole, n: Whole, dlts_only: Mask
) -> Real:
    """For a TITE look before enrolment is over. `n` is the current dose's, and `dlts_only` ignores responses."""
    trials, response_known = earliest.size, followed.response_known
    if dlts_only.any():
        response_known = np.where(dlts_only.take(followed.trial), -np.inf, response_known)
    last_known = np.maximum(followed.dlt_known, response_known)
    holds = (followed.cell == cells(current).take(followed.trial)) & (last_known > earliest.take(followed.trial))
    held = np.flatnonzero(holds)
    pending = np.bincount(followed.trial.take(held), minlength=trials)
    unsure = np.flatnonzero(pending > waiting.most_pending(design, n))
    if not unsure.size:
        return earliest
    column = np.full(trials, -1)
    column[unsure] = np.arange(unsure.size)
    held = held.compress(column.take(followed.trial.take(held)) >= 0)
    held = held.take(np.argsort(followed.trial.take(held).astype(np.uint16), kind="stable"))
    columns, depths = column.take(followed.trial.take(held)), pending.take(unsure)
    rows = np.arange(held.size) - (np.cumsum(depths) - depths).take(columns)
    known = np.full((2, depths.max(), unsure.size), -np.inf)
    known[0, rows, columns] = followed.dlt_known.take(held)
    known[1, rows, columns] = response_known.take(held)
    day = earliest.copy()
    day[unsure] = np.maximum(day[unsure], waiting.enough_known_from(design, n.take(unsure), *known))
    return day
