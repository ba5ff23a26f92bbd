"""Each formula against SciPy, or against the method's own words."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import isotonic_regression

from pkboin.design import Design
from pkboin.rules import arrays, criteria, exposure, statistics, waiting
from pkboin.rules.graded import UNGRADED, graded_utility
from pkboin.rules.selection import isotonic

DESIGNS = [
    Design(),
    Design(max_toxicity=0.1, min_efficacy=0.6, safety_cutoff=0.8, futility_cutoff=0.99, utility_neither=33),
    Design(max_toxicity=0.7, min_efficacy=0.05, safety_cutoff=0.3, futility_cutoff=0.2, utility_both=62.5),
    Design(min_efficacy=0, safety_cutoff=1, futility_cutoff=1, utility_neither=0, utility_both=100),
]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("design", DESIGNS)
def test_the_criteria_for_safety_and_futility(rng, design):
    n = rng.integers(0, 13, 2000)
    events = rng.integers(0, n + 1)
    ess = rng.uniform(events, n)
    posterior = stats.beta(1 + events, 1 + ess - events)
    toxic, futile = posterior.sf(design.max_toxicity), posterior.cdf(design.min_efficacy)
    assert (criteria.unsafe(design, n, events, ess) == ((n >= 3) & (toxic > design.safety_cutoff))).all()
    assert (criteria.futile(design, n, events, ess) == ((n >= 3) & (futile > design.futility_cutoff))).all()


@pytest.mark.parametrize("design", DESIGNS)
def test_desirability(rng, design):
    n = rng.integers(0, 40, 500)
    x = rng.uniform(0, n)
    expected = stats.beta.sf(design.benchmark, 1 + x, 1 + n - x)
    assert statistics.desirability(design, n, x) == pytest.approx(expected, abs=1e-11)


def test_a_level_has_all_the_weight_and_a_side_shares_it():
    design = Design(
        efficacy_levels=["PD", "SD", "PR", "CR"], response_from="PR", utilities=[[25, 50, 90, 100], [0, 5, 30, 45]]
    )
    dlt, response = np.array([0, 1, 0, 0.2]), np.array([0, 1, 1, 0.5])
    levels = np.full(4, UNGRADED), np.array([1, 3, UNGRADED, UNGRADED])
    pending = 0.8 * (25 + 50 + 90 + 100) / 4 + 0.2 * (0 + 5 + 30 + 45) / 4
    assert 100 * graded_utility(design, dlt, response, *levels) == pytest.approx([50, 45, 95, pending])
    assert 100 * design.utility(0.2, 0.5) == pytest.approx(pending)


def test_isotonic_regression(rng):
    values, weights = rng.random((7, 300)).round(1), rng.integers(0, 6, (7, 300))
    fit = isotonic(values, weights)
    for trial in range(300):
        tried = weights[:, trial] > 0
        expected = isotonic_regression(values[tried, trial], weights=weights[tried, trial]).x
        assert fit[tried, trial] == pytest.approx(expected)


@pytest.mark.parametrize("target", [0.006, 6000])
def test_the_chance_of_low_exposure(rng, target):
    design = Design(pk_target=target)
    for _ in range(60):
        aucs = target * rng.lognormal(rng.normal(0, 0.7), rng.uniform(0.05, 1.5), rng.integers(2, 12))
        v = aucs.var(ddof=1) / aucs.size
        k = 1 / (1 + v / (5 / 3 * target) ** 2)
        mean, deviation = k * aucs.mean(), np.sqrt(k * v)
        expected = stats.truncnorm.cdf(target, -mean / deviation, np.inf, mean, deviation)
        sums = exposure.sum_exposure(design, np.zeros(aucs.size, np.intp), aucs, 1)
        assert exposure.prob_pk_low(design, sums).item() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("auc", "low"), [(0, 1), (5999.9, 1), (6000, 0), (6000.1, 0), (1234.567, 1)])
def test_equal_aucs_are_certainly_low_or_not(auc, low):
    sums = exposure.sum_exposure(Design(), np.zeros(6, np.intp), np.full(6, float(auc)), 1)
    assert exposure.prob_pk_low(Design(), sums).item() == low


@pytest.mark.parametrize("suspend", ["over_half", "half_per_outcome"])
def test_a_look_waits_until_the_first_day_that_need_not(rng, suspend):
    n = rng.integers(1, 8, 200)
    dlt, response = (np.where(np.arange(7)[:, None] < n, rng.integers(0, 20, (7, 200)), -np.inf) for _ in range(2))
    design = Design(method="TITE-BOIN12", suspend=suspend)
    first = waiting.enough_known_from(design, n, dlt, response)
    for day in range(-1, 21):
        if suspend == "over_half":
            waits = ((dlt > day) | (response > day)).sum(axis=0) > n / 2
        else:
            waits = ((dlt > day).sum(axis=0) >= n / 2) | ((response > day).sum(axis=0) >= n / 2)
        assert ((first > day) == waits).all()
        marks = dlt > day, response > day, np.maximum(dlt, response) > day, dlt > 99
        pending = waiting.Pending(*(marked.sum(axis=0, keepdims=True) for marked in marks))
        assert (waiting.must_wait(design, n[None], pending, np.zeros(200, int), np.zeros(200, bool)) == waits).all()


def test_operations_along_the_dose_axis(rng):
    marked = rng.random((20, 200)) < 0.1
    found = [np.flatnonzero(column).tolist() or [arrays.NO_DOSE] for column in marked.T]
    assert arrays.lowest(marked).tolist() == [doses[0] for doses in found]
    assert arrays.highest(marked).tolist() == [doses[-1] for doses in found]
    assert (arrays.and_above(marked) == np.maximum.accumulate(marked)).all()
