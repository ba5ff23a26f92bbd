"""Continuing a real trial."""

from dataclasses import replace

import pytest

from pkboin import Design, InputError, Scenario
from pkboin.conduct.trial import Ruling, Trial
from pkboin.design import METHODS
from pkboin.patients import Patient, parse_outcomes
from pkboin.simulation.cases import cases_for
from pkboin.simulation.forecast import forecast_cases, patients_left
from pkboin.simulation.runner import run
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import paper_scenarios
from tests.simulation.crowds import LEVELS, MEASURES, OPTIONS

GOOD = Scenario("good", [0.05] * 3, [0.3, 0.5, 0.9], [6000] * 3)


def forecast(trial, scenario=GOOD, trials=500, **settings):
    return next(run(forecast_cases(trial, [scenario], Settings(trials=trials, **settings))))


def history(outcomes, **settings):
    design = Design(method="BOIN12", doses=3, **settings)
    return Trial(design, parse_outcomes(design, outcomes), 100)


@pytest.mark.parametrize("method", METHODS)
def test_a_forecast_from_an_empty_trial_is_the_simulation(method):
    design, scenario = Design(method=method), paper_scenarios()[4]
    simulated = next(run(cases_for(design, [scenario], [], Settings(trials=500))))
    assert forecast(Trial(design, (), 739_000), scenario) == simulated


def test_the_patients_so_far_count_and_eliminations_stand():
    trial = history("1NEE 2TTT", max_patients=12)
    result = forecast(trial)
    assert [dose.mean for dose in result.patients] == [9, 3, 0]
    assert [dose.mean for dose in result.selection[1:]] == [0, 0]
    assert patients_left(trial, result) == 6


def test_a_short_cohort_is_filled_first():
    result = forecast(history("1NNN 2E", max_patients=6))
    assert [dose.mean for dose in result.patients] == [3, 3, 0]
    assert result.measures["months"].mean == pytest.approx((11 + 60) / 30)


@pytest.mark.parametrize("method", ["BOIN12", "TITE-BOIN12"])
@pytest.mark.parametrize(("followed", "chance"), [(0, 0.6), (15, 0.3 / 0.7), (27, 0.06 / 0.46), (45, 0)])
def test_a_pending_dlt_is_drawn_given_none_so_far(method, followed, chance):
    design = Design(method=method, doses=1, max_patients=1)
    trial = Trial(design, (Patient("1", 1, 1, None, None, start_date=100 - followed),), 100)
    result = forecast(trial, Scenario("risky", [0.6], [0.5], [1]), trials=20_000, g_p=0)
    assert result.measures["dlts"].mean == pytest.approx(chance, abs=0.012)
    assert result.measures["months"].mean == pytest.approx((60 - followed) / 30)


def test_a_pending_outcome_follows_the_patients_auc_and_other_outcome():
    design, scenario = Design(doses=1, max_patients=1), Scenario("one", [0.3], [0.3], [1000])
    exposed = Trial(design, (Patient("1", 1, 1, None, True, auc=2000),), 100)
    assert forecast(exposed, scenario, trials=20_000).measures["dlts"].mean == pytest.approx(0.6, abs=0.012)
    assert forecast(exposed, scenario, correlation=1).measures["dlts"].mean == 1


def test_a_trial_ended_early_treats_nobody_more():
    trial = history("1NNE 2NEE")
    pending = (*trial.patients[:-1], replace(trial.patients[-1], response=None))
    ended = replace(trial, patients=pending, rulings=(Ruling("end", 2, 100),))
    assert patients_left(ended, forecast(ended)) == 0


def test_a_finished_trial_has_no_forecast():
    with pytest.raises(InputError, match="has ended"):
        forecast(history("1TTT"))


@pytest.mark.parametrize("name", OPTIONS)
def test_a_forecast_from_an_empty_trial_is_the_simulation_under_each_option(name):
    design, scenario = Design(method="TITE-PKBOIN-12", max_patients=15, **OPTIONS[name]), paper_scenarios()[4]
    simulated = next(run(cases_for(design, [scenario], [], Settings(trials=100))))
    assert forecast(Trial(design, (), 739_000), scenario, 100) == simulated


def test_titration_goes_on_from_where_the_trial_is():
    harmless = replace(GOOD, toxicity=[0] * 3)
    result = forecast(history("1N", titrate_up_to=2, max_patients=5), harmless)
    assert [dose.mean for dose in result.patients] == [1, 1, 3]


def test_a_pending_dlt_may_end_titration_and_fill_its_cohort():
    design = Design(method="BOIN12", doses=3, titrate_up_to=2, max_patients=3)
    trial = Trial(design, (Patient("1", 1, 1, None, None, start_date=100),), 100)
    result = forecast(trial, replace(GOOD, toxicity=[0.25, 0, 0]), 10_000, g_p=0)
    assert [dose.mean for dose in result.patients] == pytest.approx([1.5, 0.75, 0.75], abs=0.03)


@pytest.mark.parametrize(("first", "second", "obd"), [("CR", "PR", 1), ("PR", "CR", 2), ("", "CR", 2), ("", "PR", 1)])
def test_the_levels_entered_count(first, second, obd):
    design = Design(method="BOIN12", doses=2, cohort_size=1, max_patients=2, **LEVELS)
    patients = (
        Patient("1", 1, 1, False, True, dlt_level="none", response_level=first),
        Patient("2", 2, 2, None, True, response_level=second),
    )
    only_mild = Scenario(
        "mild", efficacy=[0.5] * 2, toxicity_levels={"none": [1, 1], "moderate": [0, 0], "DLT": [0, 0]}
    )
    assert forecast(Trial(design, patients, 100), only_mild).selection[obd - 1].mean == 100


def test_a_pending_outcome_follows_the_patients_index():
    design = Design(doses=1, max_patients=1, pk_measures=MEASURES)
    trial = Trial(design, (Patient("1", 1, 1, None, True, measures=(("AUC", 6000), ("Ctrough", 160))),), 100)
    result = forecast(trial, Scenario("one", [0.3], [0.3], [6000]), trials=20_000)
    assert result.measures["dlts"].mean == pytest.approx(0.6, abs=0.012)
