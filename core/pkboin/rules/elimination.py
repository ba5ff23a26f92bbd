"""Eliminating doses. A `causes` array holds a `Cause` for each dose of each trial."""

from enum import IntEnum

import numpy as np

from pkboin.rules.arrays import Mask, Whole, and_above, at, levels, lowest
from pkboin.rules.findings import Findings
from pkboin.rules.phases import MAIN, Phase


class Cause(IntEnum):
    """Why a dose is not open. The last two are the committee's doing."""

    OPEN = 0
    SAFETY = 1
    FUTILITY = 2
    PK = 3
    CLOSED = 4
    CLOSED_FOR_SAFETY = 5


def all_open(dose_count: int, trials: int) -> Whole:
    return np.zeros((dose_count, trials), np.int8)


def is_open(causes: Whole) -> Mask:
    return np.equal(causes, Cause.OPEN.value)


def for_safety(causes: Whole) -> Mask:
    return np.equal(causes, Cause.SAFETY.value) | np.equal(causes, Cause.CLOSED_FOR_SAFETY.value)


def safety_rule(causes: Whole, unsafe: Mask) -> Whole:
    """Rule 1. An unsafe dose goes with every dose above it, and this reason replaces an earlier one."""
    gone = and_above(unsafe)
    return causes * ~gone + _marked(gone, Cause.SAFETY)


def futility_rule(causes: Whole, futile: Mask) -> Whole:
    """Rule 2. A futile dose goes alone."""
    return causes + _marked(futile & is_open(causes), Cause.FUTILITY)


def pk_rule(causes: Whole, found: Findings, pk_low: Mask, current: Whole) -> Whole:
    """Rule 3. Low exposure at the top dose takes every open dose; elsewhere, the lowest open dose under it.

    That dose is spared if it is the only way down from a current dose with p̂ ≥ λ_d.
    """
    level, open_doses = levels(len(causes)), is_open(causes)
    under = open_doses & (level < current)
    bottom = level == lowest(under)
    spared = at(found.over_boundary, current) & ~(under & ~bottom).any(axis=0)
    at_top = current == len(causes) - 1
    return causes + _marked(at(pk_low, current) & ((open_doses & at_top) | (bottom & ~spared)), Cause.PK)


def eliminate(causes: Whole, found: Findings, pk_low: Mask, current: Whole, phase: Phase = MAIN) -> Whole:
    """The three rules of a look that need not wait, in order. Titration and the first stage run rule 1 only."""
    futile = found.futile
    if phase.early.any():
        futile, pk_low = futile & ~phase.early, pk_low & ~phase.early
    causes = futility_rule(safety_rule(causes, found.unsafe), futile)
    return pk_rule(causes, found, pk_low, current) if pk_low.any() else causes


def _marked(doses: Mask, cause: Cause) -> Whole:
    return doses * np.int8(cause)
