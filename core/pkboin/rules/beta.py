"""The posterior of a rate under a uniform prior."""

import numpy as np
from scipy.special import betainc

from pkboin.rules.arrays import Real, Whole


def posterior(events: Whole | Real, size: Whole | Real) -> tuple[Real, Real]:
    """The parameters of Beta(1 + events, 1 + size − events)."""
    events = events.astype(np.float64, copy=False)
    return 1 + events, 1 + size.astype(np.float64, copy=False) - events


def prob_over(limit: float, events: Whole | Real, size: Whole | Real) -> Real:
    """The posterior probability that a rate is over `limit`."""
    successes, failures = posterior(events, size)
    return np.asarray(betainc(failures, successes, 1 - limit), np.float64)


def prob_under(limit: float, events: Whole | Real, size: Whole | Real) -> Real:
    """The posterior probability that a rate is under `limit`."""
    return np.asarray(betainc(*posterior(events, size), limit), np.float64)
