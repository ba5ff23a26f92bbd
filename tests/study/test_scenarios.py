"""The scenarios that the program makes, and carrying scenarios over to other doses."""

import numpy as np
import pytest

from pkboin.design import Design
from pkboin.simulation.scenarios import Scenario, check_scenarios, exposures
from pkboin.study.fitting import with_doses
from pkboin.study.random_scenarios import drawn_scenarios, pseudo_uniform_toxicity
from pkboin.study.scenarios import starting_scenarios

MEASURES = [{"name": "AUC", "target": 900}, {"name": "Ctrough", "target": 40}]
GRADED = {"efficacy_levels": ["PD", "SD", "PR"], "response_from": "PR", "utilities": [[20, 50, 100], [0, 10, 50]]}


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"doses": 1},
        {"doses": 2, "pk_target": 0.04},
        {"doses": 20, "max_toxicity": 0.1, "min_efficacy": 0.6},
        {"utility_neither": 90, "utility_both": 10},
        {"pk_measures": MEASURES, **GRADED},
    ],
)
def test_each_starting_scenario_is_what_its_name_says(settings):
    design = Design(**settings)
    scenarios = starting_scenarios(design)
    check_scenarios(design, scenarios)
    named = {scenario.name: scenario for scenario in scenarios}

    def target_over_exposure(name):
        return design.exposure_target / exposures(design, named[name])[named[name].true_obd(design) - 1]

    for level, label in enumerate(design.labels, 1):
        assert named[f"OBD at {label}"].true_obd(design) == level
        assert target_over_exposure(f"OBD at {label}") == pytest.approx(1)
    assert target_over_exposure("Target too high") == pytest.approx(3, rel=1e-3)
    assert target_over_exposure("Target too low") == pytest.approx(1 / 3, rel=1e-3)
    assert not any(named["Plateau"].too_toxic(design))
    assert design.dose_count == 1 or named["Umbrella"].efficacy[-1] < max(named["Umbrella"].efficacy) / 2
    assert all(named["All toxic"].too_toxic(design))
    assert all(named["All ineffective"].ineffective(design))
    assert max(exposures(design, named["All ineffective"])) >= design.exposure_target
    assert max(exposures(design, named["Too little exposure"])) < design.exposure_target


def test_dose_proportional_exposure_follows_the_labels():
    scenarios = starting_scenarios(Design(doses=["10 mg", "30 mg", "45 mg"]))
    (pk,) = (scenario.pk for scenario in scenarios if scenario.name.startswith("Dose-proportional"))
    assert np.divide(pk, pk[0]) == pytest.approx([1, 3, 4.5], rel=1e-3)


def test_a_design_without_pk_gets_no_exposures():
    design = Design(method="BOIN12")
    assert not any(scenario.pk or "Target" in scenario.name for scenario in starting_scenarios(design))
    assert not drawn_scenarios(design, None, 1, 1)[0].scenario.pk


def test_toxicity_is_drawn_as_the_published_scheme_of_redrawing_would():
    random, doses, limit, draws = np.random.default_rng(5), 4, 0.3, 3000

    def redrawn():
        mtd = random.integers(doses)
        bound = limit + (1 - limit) * random.beta(max(doses - 1 - mtd, 0.5), 1)
        while True:
            tries = np.sort(bound * random.random((200, doses)))
            if len(fitting := tries[np.abs(tries - limit).argmin(axis=1) == mtd]):
                return fitting[0]

    ours = np.array([pseudo_uniform_toxicity(random, doses, limit) for _ in range(draws)])
    theirs = np.array([redrawn() for _ in range(draws)])
    assert np.percentile(ours, [25, 50, 75], axis=0) == pytest.approx(
        np.percentile(theirs, [25, 50, 75], axis=0), abs=0.03
    )
    assert np.bincount(np.abs(ours - limit).argmin(axis=1)) / draws == pytest.approx(0.25, abs=0.03)


@pytest.mark.parametrize("doses", [1, 5, 20])
def test_random_scenarios_have_the_stated_shapes_and_repeat(doses):
    design = Design(doses=doses, pk_target=200)
    drawn = drawn_scenarios(design, design, 60, 7)
    check_scenarios(design, [each.scenario for each in drawn])
    assert drawn[:10] == drawn_scenarios(design, design, 10, 7) != drawn_scenarios(design, design, 10, 8)
    assert len({each.seed for each in drawn}) == 60
    for each in drawn:
        toxicity, efficacy, pk = (np.array(getattr(each.scenario, curve)) for curve in ("toxicity", "efficacy", "pk"))
        assert (np.diff(toxicity) >= 0).all()
        assert (np.diff(efficacy[: efficacy.argmax() + 1]) >= 0).all()
        assert (np.diff(efficacy[efficacy.argmax() :]) <= 0).all()
        assert efficacy.max() >= design.min_efficacy
        assert ((pk[1:] / pk[:-1] >= 1.2) & (pk[1:] / pk[:-1] <= 2)).all()
        assert (pk < 200).sum() == int(each.target_at)


def test_an_added_dose_lies_between_its_neighbours_and_the_rest_keep_their_values():
    levels = {"PD": [0.9, 0.7, 0.3], "PR": [0.1, 0.3, 0.7]}
    scenario = Scenario("A", [0.1, 0.2, 1 / 3], [0.1, 0.3, 0.7], efficacy_levels=levels)
    moved = with_doses(scenario, [None, 2, None, 3])
    assert moved.toxicity == (0.2, 0.2, 0.266667, 1 / 3)
    assert moved.efficacy_levels == {"PD": (0.7, 0.7, 0.5, 0.3), "PR": (0.3, 0.3, 0.5, 0.7)}
    assert moved.pk == ()
