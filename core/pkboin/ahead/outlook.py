"""Everything that a committee asks after the dose, as one value.

It is stored with each recorded decision, so it holds no trial and does not grow with one. For the same reason a new
field of any of its parts needs a default, and none may be renamed.
"""

from dataclasses import dataclass

from pkboin.ahead.condensed import condensed
from pkboin.ahead.firmness import Firmness, firmness
from pkboin.ahead.paths import NextCohort, next_cohort
from pkboin.ahead.pending import Resolutions, resolutions
from pkboin.ahead.pk_effect import PkEffect, pk_effect
from pkboin.conduct.trial import Trial
from pkboin.progress import Checkpoint, no_checkpoint


@dataclass(frozen=True)
class Outlook:
    next_cohort: NextCohort
    pending: Resolutions | None
    firmness: Firmness | None
    pk: PkEffect | None


def look_ahead(trial: Trial, auc: float | None = None, checkpoint: Checkpoint = no_checkpoint) -> Outlook:
    trial = condensed(trial)
    return Outlook(
        next_cohort(trial, auc, checkpoint),
        resolutions(trial, checkpoint),
        firmness(trial, checkpoint),
        pk_effect(trial, checkpoint),
    )
