"""How exposure varies among the patients at a dose."""

import numpy as np
from scipy.special import ndtr, ndtri

from pkboin.design import Design
from pkboin.measures import correlation_matrix
from pkboin.rules.arrays import Real
from pkboin.simulation.scenarios import Scenario, measure_means
from pkboin.simulation.settings import Settings


def spreads(design: Design, settings: Settings) -> Real:
    """Each measure's cv: its own if it states one."""
    return np.array([measure.cv or settings.cv for measure in design.pk_measures] or [settings.cv])


def multiples(design: Design, settings: Settings, normals: Real) -> Real:
    """Each value over its dose's mean, from independent standard normals. The first axis is the measure."""
    cv = spreads(design, settings).reshape(-1, *[1] * (normals.ndim - 1))
    if design.pk_measures:
        mixing = np.linalg.cholesky(correlation_matrix(len(cv), design.pk_correlation))
        normals = np.einsum("jk,k...->j...", mixing, normals)
    if settings.exposure == "lognormal":
        variance = np.log1p(cv**2)
        return np.asarray(np.exp(np.sqrt(variance) * normals - variance / 2))
    values: Real = 1 + cv * normals
    if design.pk_measures:
        return np.maximum(values, 0)
    if (negative := np.flatnonzero(values < 0)).size:
        # One measure is truncated at 0. A draw's quantile under the cut is uniform, and serves as a new draw.
        cut = ndtr(-1 / settings.cv)
        again = ndtri(cut + (1 - cut) * ndtr(normals.take(negative)) / cut)
        values.put(negative, np.maximum(1 + settings.cv * again, 0))
    return values


def mean_multiples(design: Design, settings: Settings) -> Real:
    """The mean of `multiples` for each measure. Cutting a normal off at 0 puts it over 1."""
    cv = np.maximum(spreads(design, settings), 1e-6)
    if settings.exposure == "lognormal":
        return np.ones(len(cv))
    kept, density = ndtr(1 / cv), np.exp(-0.5 / cv**2) / np.sqrt(2 * np.pi)
    return np.asarray((kept + cv * density) / (1 if design.pk_measures else kept))


def index_shares(design: Design, scenario: Scenario) -> Real:
    """Each measure's share in the index of a dose's means, as (measures, doses). They weigh `multiples` into y."""
    if not design.pk_measures:
        return np.ones((1, design.dose_count))
    targets = np.array([[measure.target] for measure in design.pk_measures])
    means = np.array(measure_means(design, scenario) or targets * np.ones(design.dose_count))
    parts: Real = np.array(design.pk_weights)[:, None] * means / targets
    return np.asarray(parts / parts.sum(axis=0))
