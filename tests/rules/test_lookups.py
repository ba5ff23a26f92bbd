"""Each fast form gives what its rule gives."""

from functools import partial

import numpy as np
import pytest

from pkboin.design import Design
from pkboin.pk_values import as_counted
from pkboin.rules import criteria, lookups, statistics
from pkboin.rules.curves import Curves
from pkboin.rules.exposure import sum_exposure
from pkboin.rules.graded import UNGRADED, graded_utility

DESIGNS = [
    Design(),
    Design(max_toxicity=0.1, min_efficacy=0.6, safety_cutoff=0.8, futility_cutoff=0.99, utility_neither=33),
    Design(max_toxicity=0.7, min_efficacy=0.05, safety_cutoff=0.3, futility_cutoff=0.2, utility_both=62.5),
    Design(min_efficacy=0, safety_cutoff=1, futility_cutoff=1, utility_neither=0, utility_both=100),
    Design(efficacy_levels=["PD", "SD", "PR"], response_from="PR", utilities=[[25, 50, 90], [0, 5, 30]]),
]
EXTREME_BENCHMARKS = [
    Design(max_toxicity=0.714, min_efficacy=0, utility_neither=0),
    Design(max_toxicity=0.01, utility_neither=100, utility_both=100),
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


@pytest.mark.parametrize("design", [*DESIGNS, *EXTREME_BENCHMARKS])
def test_fitted_desirabilities_equal_the_formula(rng, design):
    worth = design.utility_table.ravel()
    kinds = rng.integers(0, rng.choice([1, 3, 12, 200], 2000), (len(worth), 2000))
    n = kinds.sum(axis=0)
    for x in (worth @ kinds, rng.uniform(0, n), 0.0 * n, 1.0 * n, n - rng.uniform(0, np.minimum(n, 1))):
        assert np.abs(lookups.desirability(design, n, x) - statistics.desirability(design, n, x)).max() < 1e-12


def test_a_fitted_value_depends_on_nothing_but_n_and_x(rng):
    n = rng.integers(0, 110, 300)
    x, rule = rng.uniform(0, n), partial(statistics.desirability, Design())
    singly = Curves(rule)
    assert Curves(rule)(n, x).tolist() == [singly(n[[i]], x[[i]])[0] for i in range(300)]
    assert len(set(singly(np.array([5, 5]), np.array([0.4 * 3, 0.6 * 2])))) == 1


@pytest.mark.parametrize("cutoff", [1e-9, 0.3, 0.8, 0.95, 1 - 1e-9, 1])
@pytest.mark.parametrize("outcome", ["continuous", "binary"])
@pytest.mark.parametrize("spread", [0, 1e-9, 0.25, 2])
def test_the_screen_for_low_exposure_equals_the_criterion(rng, cutoff, outcome, spread):
    design, cell = Design(pk_cutoff=cutoff, pk_outcome=outcome), rng.integers(0, 3000, 24_000)
    values = rng.choice([0, 1500, 4000, 5500, 6000, 9000], 3000)[cell] * rng.lognormal(0, spread, cell.size)
    sums = sum_exposure(design, cell, as_counted(design, values), 3000)
    low = lookups.underexposed(design, sums)
    assert (low == criteria.underexposed(design, sums)).all()
    assert low.any() or cutoff > 0.95


def test_known_utilities_equal_the_graded_sum(rng):
    design, (dlt, response) = DESIGNS[-1], rng.random((2, 500)) < 0.5
    levels = np.where(rng.random((2, 500)) < 0.3, UNGRADED, [dlt, np.where(response, 2, rng.integers(0, 2, 500))])
    expected = graded_utility(design, 1.0 * dlt, 1.0 * response, *levels)
    assert lookups.known_utility(design, dlt, response, *levels.astype(np.int8)) == pytest.approx(expected)
