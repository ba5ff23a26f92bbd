"""Exposure, links, several measures, graded outcomes, and the averages that they lead to."""

from dataclasses import replace

import numpy as np
import pytest

from pkboin import Design, InputError, Scenario
from pkboin.simulation.averages import population_averages
from pkboin.simulation.cases import cases_for
from pkboin.simulation.links import LINKS, Link
from pkboin.simulation.runner import run
from pkboin.simulation.scenarios import exposures, full_columns, scenario_of
from pkboin.simulation.settings import Settings
from tests.simulation.crowds import LEVELS, MEASURES, ONE_DOSE, patients

RESPONSES = {"PD": [0.1], "SD": [0.3], "PR": [0.6], "CR": [0]}


def test_log_normal_exposure_has_the_same_mean_and_cv():
    auc = patients(exposure="lognormal", cv=0.6).auc
    assert (auc.mean(), auc.std(), np.median(auc)) == pytest.approx((5000, 3000, 5000 / 1.36**0.5), rel=0.015)


@pytest.mark.parametrize(
    ("shape", "g", "at_none", "at_double"),
    [("linear", 0.5, 0.2, 0.6), ("linear", -2, 1, 0), ("logit", 2, 0, 1.6 / 2.2), ("emax", 0.5, 0, 0.8 / 1.5)],
)
def test_a_link_follows_its_formula(shape, g, at_none, at_double):
    assert Link(shape, g).probability(0.4, np.array([0, 1, 2.0])) == pytest.approx([at_none, 0.4, at_double])


@pytest.mark.parametrize("shape", LINKS)
@pytest.mark.parametrize("p", [0, 0.3, 1])
def test_a_link_of_no_strength_is_flat(shape, p):
    assert Link(shape, 0).curve(p)[1] == pytest.approx([p] * 121)


def test_the_steepest_logit_stays_a_probability():
    assert Link("logit", 100).probability(np.array([[0], [0.5], [1]]), np.array([0, 1e9])) == pytest.approx(
        np.array([[0, 0], [0, 1], [1, 1]])
    )


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"toxicity_link": "logit", "g_toxicity": -1}, "g_toxicity is -1, but the logit link for toxicity"),
        ({"efficacy_link": "emax", "g_p": 2}, "g_p is 2, .* from 0 to 1: change it, or set g_efficacy"),
        ({"efficacy_link": "probit"}, "linear, logit or emax"),
        ({"exposure": "gamma"}, "normal or lognormal"),
    ],
)
def test_a_strength_outside_its_links_range_is_refused(settings, named):
    with pytest.raises(InputError, match=named):
        Settings(**settings)


def test_each_outcome_has_its_own_link():
    treated = patients(g_toxicity=0, efficacy_link="logit", g_efficacy=100)
    assert treated.dlt[treated.auc > 6000].mean() == pytest.approx(0.3, abs=0.01)
    assert treated.response[treated.auc > 6000].all()


@pytest.mark.parametrize("exposure", ["normal", "lognormal"])
def test_several_measures_have_their_spreads_and_correlation(exposure):
    design = {"pk_measures": MEASURES, "pk_correlation": 0.6}
    treated = patients(
        Scenario("two", [0.3], [0.6], measures={"AUC": [3000], "ctrough": [80]}), design, cv=0.1, exposure=exposure
    )
    auc, trough = treated.multiples.reshape(2, -1)
    assert (auc.mean(), trough.mean(), auc.std(), trough.std()) == pytest.approx((1, 1, 0.3, 0.1), abs=0.004)
    assert np.corrcoef(auc, trough)[0, 1] == pytest.approx(0.6, abs=0.015)
    np.testing.assert_allclose(treated.auc.ravel(), 2 / 3 * 0.5 * auc + 1 / 3 * 2 * trough)


def test_given_only_pk_the_other_measures_keep_its_ratio_to_the_target():
    design = Design(doses=1, pk_measures=MEASURES)
    assert full_columns(design, replace(ONE_DOSE, pk=[3000]))["Ctrough"] == [20]
    assert exposures(design, replace(ONE_DOSE, pk=[3000])) == pytest.approx([0.5])


def test_levels_are_drawn_within_their_side():
    treated = patients(Scenario("graded", [0.3], pk=[1], efficacy_levels=RESPONSES), LEVELS)
    toxicity, efficacy = (np.bincount(level.ravel(), minlength=4) / level.size for level in treated.levels)
    assert toxicity == pytest.approx([0.35, 0.35, 0.3, 0], abs=0.005)
    assert efficacy == pytest.approx([0.1, 0.3, 0.6, 0], abs=0.005)
    assert ((treated.levels[1] >= 2) == treated.response).all()


def test_a_side_with_no_probability_is_shared_equally_if_a_link_reaches_it():
    certain = Scenario("graded", [0.3], pk=[1], efficacy_levels={"PD": [0], "SD": [0], "PR": [0], "CR": [1]})
    pd, sd, pr, _ = np.bincount(patients(certain, LEVELS).levels[1].ravel())
    assert (pd / sd, pr) == pytest.approx((1, 0), abs=0.05)


def test_the_true_obd_goes_by_the_levels_expected_utility():
    design = Design(doses=2, **LEVELS)
    levels = {"efficacy:PD": [0, 0.5], "efficacy:SD": [0.6, 0], "efficacy:PR": [0.4, 0.5], "efficacy:CR": [0, 0]}
    scenario = scenario_of(design, "stable", {"toxicity": [0, 0]} | levels)
    assert scenario.utilities(design) == pytest.approx([0.6 * 0.4 + 0.4 * 0.75, 0.5 * 0.175 + 0.5 * 0.75])
    assert (scenario.true_obd(design), scenario.true_obd(Design(doses=2))) == (1, 2)


def test_a_stated_rate_is_reported_with_the_average_that_is_simulated():
    design, scenario = Design(doses=1, max_patients=3), Scenario("high", [0], [0.8], [6000])
    (result,) = run(cases_for(design, [scenario], [], Settings(cv=0.6, trials=20_000)))
    assert result.to_dict()["averages"]["efficacy"] == pytest.approx([0.736], abs=0.001)
    assert result.measures["responses"].mean / 3 == pytest.approx(0.736, abs=0.005)


@pytest.mark.parametrize(
    "design", [{}, {"pk_measures": [*MEASURES, {"name": "Cmax", "target": 2}], "pk_correlation": 0.3}]
)
@pytest.mark.parametrize(
    "settings",
    [
        {"cv": 0},
        {"cv": 1.5, "g_toxicity": -1},
        {"cv": 1, "exposure": "lognormal"},
        {"cv": 0.6, "toxicity_link": "logit", "g_toxicity": 3, "efficacy_link": "emax", "g_efficacy": 0.3},
    ],
)
def test_the_averages_are_those_of_the_simulated_patients(design, settings):
    treated = patients(ONE_DOSE, design, **settings)
    averages = population_averages(Design(doses=1, **design), ONE_DOSE, Settings(**settings))
    rates = treated.dlt.mean(), treated.response.mean()
    assert (*averages.toxicity, *averages.efficacy) == pytest.approx(rates, abs=0.004)
    assert averages.exposure == pytest.approx([treated.auc.mean()], rel=0.007)


def test_only_a_pk_method_needs_exposures():
    design, bare, settings = Design(doses=1), replace(ONE_DOSE, pk=()), Settings(trials=50)
    without, given = (list(run(cases_for(design, [s], ["TITE-BOIN12", "BOIN"], settings))) for s in (bare, ONE_DOSE))
    assert [result.measures for result in without] == [result.measures for result in given]
    with pytest.raises(InputError, match="scenario one has no pk"):
        cases_for(design, [bare], ["BOIN12", "PKBOIN-12"], settings)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"efficacy_levels": {"PD": [0.4], "PR": [0.6]}}, "levels PD and PR, but the design has PD, SD, PR and CR"),
        ({"efficacy_levels": RESPONSES | {"CR": [0.2]}}, "dose 1: the efficacy levels sum to 1.2"),
        ({"measures": {"AUC": [1]}}, "measures AUC, but the design has AUC and Ctrough"),
        ({"measures": {"AUC": [1], "Ctrough": [0]}}, "dose 1: Ctrough is 0, but must be over 0"),
    ],
)
def test_levels_and_measures_must_be_the_designs(given, named):
    with pytest.raises(InputError, match=named):
        cases_for(Design(doses=1, pk_measures=MEASURES, **LEVELS), [replace(ONE_DOSE, **given)], [], Settings())
