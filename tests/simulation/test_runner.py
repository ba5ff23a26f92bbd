"""Many cases in one run: each gives what it would alone."""

import random
import threading
from dataclasses import replace

import numpy as np
import pytest

from pkboin import Design, Scenario
from pkboin.simulation import draws
from pkboin.simulation.cases import ALL_METHODS, Case, cases_for
from pkboin.simulation.draws import Draws, Kind
from pkboin.simulation.packs import BATCH_SIZE, packs_of
from pkboin.simulation.results import mean_correct
from pkboin.simulation.runner import run
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import paper_scenarios
from tests.simulation.crowds import random_options, random_scenario


def alone(cases):
    return [next(run([case], threads=1)) for case in cases]


@pytest.mark.parametrize("seed", range(12))
def test_a_result_does_not_depend_on_the_scenarios_seeds_and_sizes_run_with_it(seed):
    chance = random.Random(seed)
    design, settings = random_options(chance)
    scenarios = [random_scenario(chance, design, name) for name in "AB"]
    methods, settings = [design.method, chance.choice(ALL_METHODS[-2:])], replace(settings, trials=37)
    cases = [
        replace(case, settings=replace(settings, seed=own_seed))
        for own_seed, some in ((1, scenarios), (2, scenarios[:1]))
        for size in (1, 7, 12, 13)
        for case in cases_for(replace(design, max_patients=size), some, methods, settings)
    ]
    chance.shuffle(cases)
    assert len(list(packs_of(cases))) == 2
    assert list(run(cases)) == alone(cases)


def test_cases_of_several_batches_and_repeated_cases_come_in_order():
    settings = Settings(trials=BATCH_SIZE + 3)
    cases = [
        Case(Design(max_patients=size), paper_scenarios()[0], settings, variant=name)
        for name, size in zip("ABC", (6, 3, 6), strict=True)
    ]
    assert list(run(cases)) == alone(cases)


def test_the_released_version_gives_the_same_numbers_for_a_seed():
    cases = cases_for(Design(), paper_scenarios()[4:5], ALL_METHODS[:4], Settings(trials=300, seed=7))
    figures = [(result.selection[3].mean, result.measures["months"].mean) for result in run(cases)]
    released = [(36.0, 37.6438), (66.3333, 37.5899), (40.0, 22.5087), (68.3333, 22.5776)]
    assert np.array(figures) == pytest.approx(np.array(released), abs=1e-4)


def test_a_long_trial_reads_its_patients_across_blocks(monkeypatch):
    monkeypatch.setattr(draws, "_NUMBERS_IN_BLOCK", 20)
    whole = Draws([1], 0, 4, 18).of(Kind.DLT, np.zeros(1, int), 18)
    assert len(np.unique(whole)) == whole.size
    stepwise = Draws([1], 0, 4, 7)
    for first in range(0, 13, 3):
        treated = first + np.array([0, 2, 1, 0])
        expected = [whole[before : before + 3, trial] for trial, before in enumerate(treated)]
        assert (expected == stepwise.of(Kind.DLT, treated, 3).T).all()


def test_progress_rises_to_one():
    shares = []
    list(
        run(
            cases_for(Design(max_patients=6), paper_scenarios(), ALL_METHODS, Settings(trials=20)),
            progress=shares.append,
        )
    )
    assert shares == sorted(shares)
    assert 0 < shares[0] <= shares[-1] == 1


def test_a_cancelled_run_takes_no_further_step_and_leaves_no_thread():
    steps = []

    def checkpoint():
        steps.append(1)
        if len(steps) > 3:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        list(run([Case(Design(), paper_scenarios()[0], Settings(trials=10**7))], 1, checkpoint))
    assert len(steps) < 10
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("simulation")]


def test_the_error_of_an_average_allows_for_shared_patients():
    scenario, design = Scenario("s", [0.1, 0.3], [0.3, 0.5]), Design(method="BOIN12", doses=2, max_patients=9)
    one, twin, other = run([Case(design, scenario, Settings(trials=999, seed=seed)) for seed in (1, 1, 2)])
    correct = one.measures["correct_selection"]
    assert vars(mean_correct([one, twin])) == pytest.approx(vars(correct))
    assert mean_correct([one, other]).error == pytest.approx(correct.error / 2**0.5, rel=0.1)
    assert vars(mean_correct([one], minus=[twin])) == {"mean": 0, "error": 0}
