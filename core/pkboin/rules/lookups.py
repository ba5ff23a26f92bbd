"""Faster forms of four rules. Each takes its values from the rule itself, and a property test holds it equal."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from pkboin.design import MAX_PATIENTS, Design
from pkboin.rules import criteria, statistics
from pkboin.rules.arrays import Mask, Real, Whole, part
from pkboin.rules.exposure import Exposure
from pkboin.rules.graded import graded_utility

_Criterion = Callable[[Design, Whole, Whole, Real], Mask]
_Settings = tuple[tuple[str, float], ...]


def desirability(design: Design, n: Whole, quasi_events: Real) -> Real:
    """With nothing pending, x is a multiple of a step that the utilities set. Those values are computed once."""
    scores = design.utilities or [(design.utility_neither, design.utility_both)]
    steps = 100 // math.gcd(100, *(round(score) for row in scores for score in row))
    memo = _desirability_memo(design.benchmark, steps)
    in_steps = quasi_events * steps
    column = np.rint(in_steps)
    on_grid = (np.abs(in_steps - column) < 1e-12) & (n < len(memo))
    index = (n * np.intp(memo.shape[1]) + column.astype(np.intp)) * on_grid
    values: Real = memo.take(index)
    if (new := np.flatnonzero(on_grid & (values == 0))).size:
        wanted = np.unique(index.take(new))
        rows, columns = np.divmod(wanted, memo.shape[1])
        memo.put(wanted, statistics.desirability(design, rows, columns / steps))
        values = memo.take(index)
    off_grid = np.flatnonzero(~on_grid)
    values.put(off_grid, statistics.desirability(design, n.take(off_grid), quasi_events.take(off_grid)))
    return values


def unsafe(design: Design, n: Whole, dlts: Whole, ess: Real | Whole) -> Mask:
    """For each count of DLTs, the criterion holds under some ESS."""
    settings = ("max_toxicity", design.max_toxicity), ("safety_cutoff", design.safety_cutoff)
    turning = _turning_sizes(criteria.unsafe, settings, False, _room(dlts))
    return (n >= criteria.MIN_PATIENTS_TO_ELIMINATE) & (ess < turning.take(dlts))


def futile(design: Design, n: Whole, responses: Whole, ess: Real | Whole) -> Mask:
    """For each count of responses, the criterion holds over some ESS."""
    settings = ("min_efficacy", design.min_efficacy), ("futility_cutoff", design.futility_cutoff)
    turning = _turning_sizes(criteria.futile, settings, True, _room(responses))
    return (n >= criteria.MIN_PATIENTS_TO_ELIMINATE) & (ess > turning.take(responses))


def underexposed(design: Design, exposure: Exposure) -> Mask:
    """Only the cells with enough values need their probability."""
    low = np.zeros(exposure.m.shape, bool)
    enough = np.nonzero(exposure.m >= criteria.MIN_AUCS_TO_ELIMINATE)
    low[enough] = criteria.underexposed(design, part(exposure, enough))
    return low


def known_utility(design: Design, dlt: Mask, response: Mask, toxicity_level: Whole, efficacy_level: Whole) -> Real:
    """`graded_utility` with nothing pending, where each outcome is a level, a plain yes or a plain no."""
    table = _known_utilities(design)
    return table.take(((toxicity_level + 1) * 2 + dlt) * np.int16(table.shape[1]) + (efficacy_level + 1) * 2 + response)


@lru_cache(maxsize=16)
def _known_utilities(design: Design) -> Real:
    """A row for each toxicity level from UNGRADED up, with a no and with a yes; and such columns for efficacy."""
    shape = 2 * len(design.toxicity_levels) + 2, 2 * len(design.efficacy_levels) + 2
    (toxicity_level, efficacy_level), (dlt, response) = np.divmod(np.indices(shape).reshape(2, -1), 2)
    return graded_utility(design, 1.0 * dlt, 1.0 * response, toxicity_level - 1, efficacy_level - 1).reshape(shape)


@lru_cache(maxsize=16)
def _desirability_memo(benchmark: float, steps: int) -> Real:
    """Room for the desirability of each n and x / step under this benchmark. 0 means not yet computed."""
    rows = math.isqrt(2**18 // steps)
    return np.zeros((rows, rows * steps))


def _room(events: Whole) -> int:
    return 1 << max(6, int(events.max(initial=0)).bit_length())


@lru_cache(maxsize=64)
def _turning_sizes(criterion: _Criterion, settings: _Settings, holds_over: bool, room: int) -> Real:
    """For each count of events under `room`, the ESS at which a criterion turns, found by bisection."""
    design = Design(**dict(settings))  # type: ignore[arg-type]
    events, plenty = np.arange(room), np.full(room, MAX_PATIENTS)
    low, high = events - 0.5, events + 4.0 * MAX_PATIENTS
    for _ in range(64):
        middle = (low + high) / 2
        past = criterion(design, plenty, events, middle) == holds_over
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return np.asarray(low if holds_over else high, np.float64)
