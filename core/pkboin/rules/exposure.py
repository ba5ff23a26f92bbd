"""A dose's PK statistics, cell by cell. A patient's *value* is their AUC, their index, or with binary PK 1 or 0."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from pkboin.design import Design
from pkboin.rules.arrays import DECIMALS, Real, Whole, sums
from pkboin.rules.beta import prob_under

PK_PRIOR_SD = 5 / 3  # σ₀, in units of r_P


@dataclass(frozen=True)
class Exposure:
    """Sums over m values. Squares are taken about r_P, which keeps the variance precise near it."""

    m: Whole
    total: Real
    squares: Real


def sum_exposure(design: Design, cell: Whole, values: Real, size: int) -> Exposure:
    """Sum patients' values into `size` cells."""
    squares = squared(design, values)
    return Exposure(np.bincount(cell, minlength=size), sums(cell, values, size), sums(cell, squares, size))


def squared(design: Design, values: Real) -> Real:
    """What each value adds to `Exposure.squares`."""
    return np.square(values - design.mean_target)


def pk_mean(exposure: Exposure) -> Real:
    """r̂, or 0 with no value."""
    return exposure.total / np.maximum(exposure.m, 1)


def relative(design: Design, mean: Real) -> Real:
    """A mean in units of r_P, rounded so that the unit of AUC cannot tip a comparison."""
    return np.round(mean / design.mean_target, DECIMALS)


def pk_posterior(design: Design, exposure: Exposure) -> tuple[Real, Real]:
    """The mean k r̂ and the deviation √(k v) of the true mean's posterior, before truncation at 0. Needs m ≥ 2."""
    m, mean = np.maximum(exposure.m, 2), pk_mean(exposure)
    variance = np.maximum(exposure.squares - exposure.m * squared(design, mean), 0) / (m - 1)
    v = variance / m
    k = 1 / (1 + v / (PK_PRIOR_SD * design.mean_target) ** 2)
    return k * mean, np.sqrt(k * v)


def prob_pk_low(design: Design, exposure: Exposure) -> Real:
    """Pr(r < r_P), under that posterior truncated at 0. With no spread it is 1 when r̂ < r_P, and otherwise 0.

    With binary PK it is under Beta(1 + reached, 1 + m − reached).
    """
    target = design.mean_target
    if design.binary_pk:
        return prob_under(target, exposure.total, exposure.m)
    centre, spread = pk_posterior(design, exposure)
    certain = spread <= 1e-12 * target
    spread = spread + certain * target
    enough = ndtr((centre - target) / spread) / ndtr(centre / spread)
    return np.where(certain, relative(design, centre) < 1, 1 - enough)
