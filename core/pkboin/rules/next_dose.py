"""Choosing the next dose."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Whole, and_above, best, cells, highest, levels, lowest
from pkboin.rules.findings import Findings, over_escalation_boundary


@dataclass(frozen=True)
class Choice:
    """The next dose of each trial, or NO_DOSE, with the workings.

    At most one of `untried`, `too_toxic`, `explores` and `settles` is true: the first row of the table that
    applies. `widened` holds the lower doses that only their exposure admits.
    """

    untried: Mask
    too_toxic: Mask
    explores: Mask
    settles: Mask
    widened: Mask
    blocked: Mask
    admissible: Mask
    tied: Mask
    dose: Whole


def choose(design: Design, open_doses: Mask, found: Findings, exposed: Mask, current: Whole) -> Choice:
    level, cell = levels(len(open_doses)), cells(current)
    here = open_doses & (level == current)
    closed_here = ~open_doses.take(cell)

    over = level > current
    next_up = lowest(open_doses & over)
    blocked = np.asarray((found.over_boundary & over & (level < next_up)).any(axis=0))
    above = (level == next_up) & ~blocked

    under = open_doses & (level < current)
    next_down = level == highest(under)
    widened = under & and_above(exposed) & exposed.take(cell) & ~next_down
    lower = next_down | widened

    n = found.n.take(cell)
    untried, too_toxic = n == 0, found.over_boundary.take(cell)
    tolerated = ~untried & ~too_toxic
    explores = tolerated & (design.explore_at > 0) & (n >= design.explore_at) & (above & (found.n == 0)).any(axis=0)
    compares = tolerated & ~explores
    settles = compares & over_escalation_boundary(design, found.toxicity.take(cell)) & (n >= design.settle_at)

    admissible = (
        (untried & (here | (next_down & closed_here)))
        | (too_toxic & (lower | (here & ~lower.any(axis=0))))
        | (explores & above)
        | (settles & (lower | here))
        | (compares & ~settles & (lower | here | above))
    )
    tied = best(found.score, admissible)
    return Choice(untried, too_toxic, explores, settles, widened & admissible, blocked, admissible, tied, highest(tied))
