"""Each fast form gives what its rule gives."""

import numpy as np
import pytest

from pkboin.design import Design
from pkboin.rules import criteria, lookups, statistics
from pkboin.rules.exposure import sum_exposure

DESIGNS = [
    Design(),
    Design(max_toxicity=0.1, min_efficacy=0.6, safety_cutoff=0.8, futility_cutoff=0.99, utility_neither=33),
    Design(max_toxicity=0.7, min_efficacy=0.05, safety_cutoff=0.3, futility_cutoff=0.2, utility_both=62.5),
    Design(min_efficacy=0, safety_cutoff=1, futility_cutoff=1, utility_neither=0, utility_both=100),
    Design(efficacy_levels=["PD", "SD", "PR"], response_from="PR", utilities=[[25, 50, 90], [0, 5, 30]]),
]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("most", [12, 2000])
@pytest.mark.parametrize("pending", [False, True])
@pytest.mark.parametrize("name", ["unsafe", "futile"])
def test_thresholds_equal_the_criteria(rng, design, most, pending, name):
    n = rng.integers(0, most + 1, 4000)
    events = rng.integers(0, n + 1)
    ess = rng.uniform(events, n) if pending else n.astype(float)
    assert (getattr(lookups, name)(design, n, events, ess) == getattr(criteria, name)(design, n, events, ess)).all()


@pytest.mark.parametrize("unsafe", [criteria.unsafe, lookups.unsafe])
def test_a_probability_equal_to_its_cutoff_does_not_pass_it(unsafe):
    # Pr(p > 0.5) under Beta(4, 1) is exactly 15/16.
    three = np.array([3])
    assert not unsafe(Design(max_toxicity=0.5, safety_cutoff=0.9375), three, three, three)
    assert unsafe(Design(max_toxicity=0.5, safety_cutoff=0.9374), three, three, three)


@pytest.mark.parametrize("design", DESIGNS)
def test_remembered_desirabilities_equal_the_formula(rng, design):
    worth = design.utility_table.ravel()
    kinds = rng.integers(0, rng.choice([3, 12, 200], 2000), (len(worth), 2000))
    n = kinds.sum(axis=0)
    for x in (worth @ kinds, worth @ kinds, rng.uniform(0, n)):  # computed, remembered, and off the grid
        assert lookups.desirability(design, n, x) == pytest.approx(statistics.desirability(design, n, x), abs=1e-12)


def test_skipping_the_doses_with_few_values_changes_no_finding(rng):
    sums = sum_exposure(Design(), rng.integers(0, 300, 1800), rng.uniform(2000, 7000, 1800), 300)
    low = lookups.underexposed(Design(), sums)
    assert 0 < low.sum() < 300
    assert (low == criteria.underexposed(Design(), sums)).all()
