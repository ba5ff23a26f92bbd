"""Simulated trials, fed look by look to the conduct engine as recorded decisions, get the same decisions."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from pkboin import Design
from pkboin.conduct.replay import causes_of
from pkboin.conduct.trial import DOSING_ACTIONS, Trial
from pkboin.conduct.verdict import judge
from pkboin.design import METHODS
from pkboin.simulation.cases import Case
from pkboin.simulation.runner import run
from pkboin.simulation.settings import Settings
from pkboin.simulation.trace import as_conducted, trace
from pkboin.study.scenarios import paper_scenarios
from tests.simulation.crowds import OPTIONS, random_options, random_scenario

UNUSUAL = {
    "the paper's": ({}, {}),
    "the tables' rules": ({"pk_floor": "below_target", "suspend": "half_per_outcome", "max_patients": 24}, {}),
    "one dose": ({"doses": 1, "max_patients": 10}, {}),
    "cohorts of one": ({"doses": 3, "cohort_size": 1, "max_patients": 14, "settle_at": 3}, {"accrual_days": 3}),
    "short last cohort": ({"doses": 9, "start_dose": 4, "cohort_size": 4, "max_patients": 22, "explore_at": 0}, {}),
    "stop_at": ({"doses": 4, "cohort_size": 2, "stop_at": 6, "utility_neither": 33.3, "utility_both": 51}, {}),
    "late everything": (
        {"max_patients": 24, "dlt_window": 90, "response_window": 45, "stop_at": 12},
        {"accrual": "poisson", "late_share": 0.8, "auc_delay": 35, "correlation": 0.4, "cv": 0.9},
    ),
    "all at once": ({"max_patients": 18, "max_toxicity": 0.2}, {"accrual_days": 0, "cv": 0, "auc_delay": 200}),
}


def trials_of(design, settings, seed, scenarios=3):
    chance = random.Random(seed)
    for _ in range(scenarios):
        case = Case(design, random_scenario(chance, design), replace(settings, trials=5, seed=seed))
        for looks in trace(case, range(1, 6)):
            yield looks, as_conducted(case, looks)


def assert_conduct_agrees(design, settings, seed, scenarios=3):
    """On each look's dose and eliminations, on how many come next, and on the look being the first that can be."""
    for looks, trials in trials_of(design, settings, seed, scenarios):
        verdicts = [judge(trial) for trial in trials]
        assert [verdict.dose for verdict in verdicts] == [look.dose for look in looks]
        assert [tuple(causes_of(design, [v.eliminated])[:, 0]) for v in verdicts] == [look.causes for look in looks]
        assert all(verdict.action in DOSING_ACTIONS for verdict in verdicts[:-1])
        assert verdicts[-1].action in ("stop", "complete")
        added = [len(later.patients) - len(look.patients) for look, later in pairwise(looks)]
        assert [verdict.places for verdict in verdicts[:-1]] == added
        assert judge(Trial(design, (), 0)).places == len(looks[0].patients)
        if settings.accrual == "fixed" and not settings.auc_delay and not (design.stop_at and design.time_to_event):
            for look, trial in zip(looks, trials, strict=True):
                if look.day > look.patients[-1].start_date + settings.accrual_days + 1e-6:
                    sooner = judge(just_before(trial))
                    assert sooner.must_wait
                    assert sooner.action != "enrol"


def just_before(trial):
    """Without TITE a look sees whatever is entered, so what became known at this moment is taken out again."""
    day, design = trial.as_of - 1e-7, trial.design

    def earlier(patient):
        if (patient.dlt_date or patient.start_date + design.dlt_window) > day:
            patient = replace(patient, dlt=None, dlt_date=None, dlt_level="")
        if (patient.response_date or patient.start_date + design.response_window) > day:
            patient = replace(patient, response=None, response_date=None, response_level="")
        return patient

    return replace(trial, patients=tuple(map(earlier, trial.patients)), as_of=day)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", UNUSUAL)
def test_conduct_makes_the_simulators_decisions(method, name):
    design, settings = Design(method=method, **UNUSUAL[name][0]), Settings(**UNUSUAL[name][1])
    assert_conduct_agrees(design, settings, seed=len(name), scenarios=2)


@pytest.mark.parametrize("method", METHODS[1::2])
@pytest.mark.parametrize("name", OPTIONS)
def test_they_agree_under_each_option(method, name):
    design = Design(method=method, doses=5, max_patients=20, **OPTIONS[name])
    assert_conduct_agrees(design, Settings(), seed=len(name), scenarios=2)


@pytest.mark.parametrize("seed", range(30))
def test_they_agree_under_options_together(seed):
    assert_conduct_agrees(*random_options(random.Random(seed)), seed, scenarios=1)


@pytest.mark.parametrize("suspend", ["over_half", "half_per_outcome"])
def test_a_look_comes_at_the_first_moment_that_need_not_wait(suspend):
    design, delayed = Design(method="TITE-BOIN12", suspend=suspend, max_patients=21), 0
    for looks, trials in trials_of(design, Settings(), seed=3):
        for look, trial in zip(looks, trials, strict=True):
            earliest = look.patients[-1].start_date + 10
            assert look.day >= earliest - 1e-9
            if look.day > earliest + 1e-6:
                delayed += 1
                assert judge(replace(trial, as_of=look.day - 1e-7)).must_wait
    assert delayed > 20


def test_the_results_are_the_means_of_the_traced_trials():
    case = Case(Design(method="TITE-PKBOIN-12"), paper_scenarios()[13], Settings(trials=40))
    (result,), ends = run([case]), [looks[-1] for looks in trace(case, range(1, 41))]
    assert 0 < result.measures["stopped_safety"].mean < 100

    def mean(of):
        return pytest.approx(sum(map(of, ends)) / 40)

    assert result.selection[0].mean == mean(lambda end: 100 * (end.dose == 1))
    assert result.measures["correct_selection"].mean == mean(lambda end: 100 * (end.dose is None))
    assert result.patients[1].mean == mean(lambda end: sum(patient.dose == 2 for patient in end.patients))
    assert result.measures["patients_toxic"].mean == mean(lambda end: len(end.patients))
    assert result.measures["months"].mean == mean(lambda end: (end.patients[-1].start_date + 60) / 30)
