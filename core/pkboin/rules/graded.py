"""Utility with graded outcomes. Arrays have an element for each patient."""

import numpy as np

from pkboin.design import Design
from pkboin.levels import Scale
from pkboin.rules.arrays import Real, Whole

UNGRADED = -1
"""The level of an outcome that is pending, or that was entered as a plain yes or no."""


def level_weights(scale: Scale, expected: Real, level: Whole) -> Real:
    """A row for each level. A known level has all the weight.

    Any other outcome spreads its expected value e equally over the "yes" side, and 1 − e over the "no" side.
    """
    index = np.arange(len(scale.names))[:, None]
    spread = np.where(
        index >= scale.yes_from, expected / len(scale.side(True)), (1 - expected) / len(scale.side(False))
    )
    return np.where(level == UNGRADED, spread, index == level)


def graded_utility(design: Design, dlt: Real, response: Real, toxicity_level: Whole, efficacy_level: Whole) -> Real:
    """Σ t_i e_j u_ij / 100, where t and e are the weights of the two outcomes, given their expected values."""
    toxicity = level_weights(design.toxicity_scale, dlt, toxicity_level)
    efficacy = level_weights(design.efficacy_scale, response, efficacy_level)
    utility: Real = np.einsum("ip,ij,jp->p", toxicity, design.utility_table, efficacy)
    return utility
