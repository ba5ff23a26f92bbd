"""Whether a trial stops, waits, completes or goes on."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import NO_DOSE, Mask, Whole, at


@dataclass(frozen=True)
class Conclusion:
    """At most one of `stops`, `waits` and `completes` is true; if none is, the next cohort gets the chosen dose.

    `enough` says that `stop_at` is why the trial waits or completes.
    """

    stops: Mask
    waits: Mask
    completes: Mask
    enough: Mask


def conclude(
    design: Design, open_doses: Mask, must_wait: Mask, full: Mask, pending: Mask, n: Whole, next_dose: Whole
) -> Conclusion:
    """Stop with no open dose; wait; complete when `full`; stop with no next dose; at `stop_at`, wait or complete."""
    any_open = np.asarray(open_doses.any(axis=0))
    decides = any_open & ~must_wait
    stranded = decides & ~full & np.equal(next_dose, NO_DOSE)
    enough = decides & ~full & ~stranded & (at(n, next_dose) >= design.stop_at if design.stop_at else False)
    return Conclusion(
        stops=~any_open | stranded,
        waits=(any_open & must_wait) | (enough & pending),
        completes=(decides & full) | (enough & ~pending),
        enough=enough,
    )
