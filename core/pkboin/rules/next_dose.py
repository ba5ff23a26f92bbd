"""Choosing the next dose."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Whole, and_above, best, cells, highest, levels, lowest
from pkboin.rules.criteria import at_or_over_boundary, one_of_three, over_escalation_boundary
from pkboin.rules.findings import Findings
from pkboin.rules.phases import MAIN, Phase, late_dlt_below


class Row(IntEnum):
    """The rows of the table of admissible doses, in their order."""

    LATE_DLT = 0
    UNTRIED = 1
    TITRATION = 2
    ONE_OF_THREE = 3
    NO_WAY_DOWN = 4
    TOO_TOXIC = 5
    FIRST_STAGE = 6
    EXPLORES = 7
    SETTLES = 8
    COMPARES = 9


@dataclass(frozen=True)
class Neighbours:
    """*lower* is `next_down` and `widened`, the doses that exposure adds. `blocked` says why there is no *above*."""

    here: Mask
    above: Mask
    next_down: Mask
    widened: Mask
    blocked: Mask


@dataclass(frozen=True)
class Choice:
    """The next dose of each trial, or NO_DOSE, with the workings. `row` is the first `Row` that applies.

    `widened` holds the admissible doses that only their exposure admits, and `tied` the most desirable.
    """

    row: Whole
    widened: Mask
    blocked: Mask
    admissible: Mask
    tied: Mask
    dose: Whole


def choose(
    design: Design, open_doses: Mask, found: Findings, exposed: Mask, current: Whole, phase: Phase = MAIN
) -> Choice:
    """The admissible dose with the highest desirability. A tie goes to the higher."""
    near = neighbours(design, open_doses, found, exposed, current, phase)
    row, admissible = np.zeros(current.shape, np.int8), np.zeros(open_doses.shape, bool)
    undecided = np.ones(current.shape, bool)
    for name, applies, doses in admissible_table(design, open_doses, found, current, phase, near):
        first = undecided & applies
        row += first * np.int8(name)
        admissible |= first & doses
        undecided ^= first
    tied = best(found.score, admissible)
    return Choice(row, near.widened & admissible, near.blocked, admissible, tied, highest(tied))


def neighbours(
    design: Design, open_doses: Mask, found: Findings, exposed: Mask, current: Whole, phase: Phase
) -> Neighbours:
    """*here*, *above* and *lower*.

    *above* is the nearest open dose over d, unless a tried dose in between has p̂ ≥ λ_d or d has one of three.
    *lower* is the nearest open dose under d. After the first stage, if d has r̂ > ζ₁, it also holds every open dose
    under d from the lowest dose with r̂ > ζ₁ upward.
    """
    level, cell = levels(len(open_doses)), cells(current)
    over, under = level > current, open_doses & (level < current)

    next_up = lowest(open_doses & over)
    blocked = np.asarray((found.over_boundary & over & (level < next_up)).any(axis=0))
    above = (level == next_up) & ~blocked
    if design.stay_on_one_of_three:
        above &= ~one_of_three(design, found.n.take(cell), found.dlts.take(cell))

    next_down = level == highest(under)
    widened = np.zeros(under.shape, bool)
    if design.uses_pk:
        widened = under & and_above(exposed) & (exposed.take(cell) & ~phase.first_stage) & ~next_down
    return Neighbours(open_doses & (level == current), above, next_down, widened, blocked)


def admissible_table(
    design: Design, open_doses: Mask, found: Findings, current: Whole, phase: Phase, near: Neighbours
) -> Iterator[tuple[Row, Mask, Mask]]:
    """Each row in order: where it applies, and the doses that it admits. An unused option's row is left out."""
    cell = cells(current)
    n, toxicity, closed = found.n.take(cell), found.toxicity.take(cell), ~open_doses.take(cell)
    here, above, lower = near.here, near.above, near.next_down | near.widened
    no_lower, between = ~lower.any(axis=0), over_escalation_boundary(design, toxicity)

    if design.titrate_up_to:
        late = late_dlt_below(design, open_doses, found, current)
        yield Row.LATE_DLT, np.asarray(late.any(axis=0)), levels(len(late)) == lowest(late)
    yield Row.UNTRIED, n == 0, here | (near.next_down & closed)
    if design.titrate_up_to:
        yield Row.TITRATION, phase.titrating, above
    if design.stay_on_one_of_three:
        none_pending = toxicity <= 1 / 3  # a pending DLT takes the ESS under 3
        yield Row.ONE_OF_THREE, one_of_three(design, n, found.dlts.take(cell)) & ~closed & none_pending, here
    if design.no_way_down == "stop":
        certain = at_or_over_boundary(design, found.dlts.take(cell) / np.maximum(n, 1))
        yield Row.NO_WAY_DOWN, certain & no_lower & (current > 0), np.array(False)
    yield Row.TOO_TOXIC, found.over_boundary.take(cell), lower | (here & no_lower)
    if phase.first_stage.any():
        rises = ~between & above.any(axis=0)
        yield Row.FIRST_STAGE, phase.first_stage, (above & rises) | (~rises & (here | (lower & closed)))
    if design.explore_at:
        yield Row.EXPLORES, (n >= design.explore_at) & (above & (found.n == 0)).any(axis=0), above
    yield Row.SETTLES, between & (n >= design.settle_at), lower | here
    yield Row.COMPARES, np.array(True), lower | here | above
