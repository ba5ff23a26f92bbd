"""The simulated patients, the seeds, the scenarios and the results."""

import math
from dataclasses import replace

import numpy as np
import pytest

import pkboin
from pkboin import Design, InputError, Scenario
from pkboin.design import METHODS
from pkboin.simulation.cases import ALL_METHODS, Case, cases_for
from pkboin.simulation.packs import BATCH_SIZE
from pkboin.simulation.runner import run
from pkboin.simulation.settings import Settings
from pkboin.simulation.trace import trace
from pkboin.study.scenarios import paper_scenarios
from tests.simulation.crowds import ONE_DOSE, patients, population


def test_patients_follow_the_papers_model():
    treated = patients()
    assert (treated.dlt.mean(), treated.response.mean()) == pytest.approx((0.3, 0.6), abs=0.005)
    assert (treated.auc.mean(), treated.auc.std()) == pytest.approx((5000, 1250), rel=0.01)
    assert treated.dlt[treated.auc > 6250].mean() == pytest.approx(0.3 * (1 + 0.25 * 1.525), abs=0.01)
    assert np.quantile(treated.dlt_known[treated.dlt], [0.25, 0.5]) == pytest.approx([7.5, 15], abs=0.3)
    assert set(treated.response_known[~treated.response]) == {60}


def test_a_wide_spread_of_exposure_is_truncated_at_zero():
    auc = patients(cv=1).auc
    assert auc.min() > 0
    assert auc.mean() == pytest.approx(5000 * 1.2876, rel=0.01)


@pytest.mark.parametrize(("asked", "both"), [(0.4, 0.18 + 0.4 * math.sqrt(0.21 * 0.24)), (1, 0.3), (-1, 0)])
def test_correlation_keeps_the_margins_and_is_clipped_to_them(asked, both):
    treated = patients(g_p=0, correlation=asked)
    shares = treated.dlt.mean(), treated.response.mean(), (treated.dlt & treated.response).mean()
    assert shares == pytest.approx((0.3, 0.6, both), abs=0.005)


@pytest.mark.parametrize("late", [0.2, 0.7, 0.95])
def test_the_late_share_is_the_share_of_events_in_the_second_half(late):
    treated = patients(late_share=late)
    assert treated.dlt.mean() == pytest.approx(0.3, abs=0.005)
    assert (treated.dlt_known[treated.dlt] > 15).mean() == pytest.approx(late, abs=0.01)
    assert (treated.response_known[treated.response] > 30).mean() == pytest.approx(late, abs=0.01)


def test_poisson_accrual_has_exponential_gaps():
    gaps = population(accrual="poisson").intervals(np.zeros(1, int), 2)
    assert (gaps.mean(), gaps.std()) == pytest.approx((10, 10), rel=0.02)


@pytest.mark.parametrize("settings", [{}, {"late_share": 0.9, "correlation": 0.5}])
def test_certain_outcomes_give_an_exact_trial(settings):
    certain = Scenario("certain", [0, 1], [1, 0], [6000, 6000])
    row = pkboin.simulate(Design(doses=2, max_patients=9), [certain], trials=20, g_p=0, **settings).iloc[0]
    assert (row.selection_1, row.patients_1, row.responses, row.dlts, row.selection_1_se) == (100, 9, 9, 0, 0)


def test_a_trial_lasts_until_its_last_start_plus_the_longer_window():
    nothing = Scenario("nothing", [0], [0], [6000])
    # Starts on days 1, 11, 21; the look on day 81; starts on days 82, 92, 102.
    assert pkboin.simulate(Design(doses=1, max_patients=6), [nothing], trials=3).months[0] == pytest.approx(162 / 30)


def test_one_seed_gives_the_same_numbers_on_any_number_of_threads():
    design, settings = Design(max_patients=9), Settings(trials=2 * BATCH_SIZE + 7)
    cases = cases_for(design, paper_scenarios()[:1], METHODS[1::2], settings)
    assert list(run(cases, threads=1)) == list(run(cases, threads=3))
    assert next(run(cases)).selection != next(run([replace(cases[0], settings=replace(settings, seed=2))])).selection


def test_designs_being_compared_see_the_same_patients():
    flat = Scenario("flat", [0.05] * 6, [0.5] * 6, [7000] * 6)
    settings = Settings(trials=9)
    others = Design(cohort_size=2, max_patients=20), Design(titrate_up_to=5), Design(toxicity_first=6)
    cases = cases_for(Design(), [flat], ALL_METHODS, settings) + [Case(design, flat, settings) for design in others]
    for ends in zip(*([looks[-1] for looks in trace(case, range(1, 10))] for case in cases), strict=True):
        people = [[(patient.dlt, patient.auc) for patient in end.patients] for end in ends]
        assert all(own == people[0][: len(own)] for own in people)
        assert len({tuple(patient.response for patient in end.patients) for end in ends[:4]}) == 1


def test_the_standard_error_of_a_percentage_is_binomial():
    row = pkboin.simulate(scenarios=paper_scenarios()[:1], trials=400).iloc[0]
    assert row.selection_6_se == pytest.approx(math.sqrt(row.selection_6 * (100 - row.selection_6) / 399))


def test_stops_are_counted_by_cause():
    scenarios = [
        Scenario("safety", [0.95] * 2, [0.9] * 2, [9000] * 2),
        Scenario("futility", [0] * 2, [0] * 2, [9000] * 2),
        Scenario("pk", [0] * 2, [0.3, 0.9], [100, 200]),
    ]
    table = pkboin.simulate(Design(doses=2), scenarios, trials=200, g_p=0).set_index("scenario")
    assert all(table.loc[cause, f"stopped_{cause}"] > 90 for cause in table.index)
    assert list(table.stopped) == pytest.approx(list(table.stopped_safety + table.stopped_futility + table.stopped_pk))


def test_late_aucs_delay_the_pk_rules():
    def treated(delay):
        return pkboin.simulate(Design(method="TITE-PKBOIN-12"), paper_scenarios()[12:13], trials=300, auc_delay=delay)

    assert treated(90).sample_size[0] > treated(0).sample_size[0] + 3


def test_the_true_obds_are_the_papers():
    obds = [scenario.true_obd(Design()) for scenario in paper_scenarios()]
    assert obds == [6, 5, 2, 1, 4, 4, 3, 2, 2, 3, 5, 1, None, None]


def test_impossible_input_is_all_named_before_anything_runs():
    with pytest.raises(InputError, match=r"(?s)dose 1: toxicity is 1\.2.*B has 1 doses, but the design has 2"):
        pkboin.simulate(Design(doses=2), [Scenario("A", [1.2, 0], [0, 0], [1, 1]), replace(ONE_DOSE, name="B")])
    with pytest.raises(InputError, match=r"(?s)trials is 0.*cv is -1.*correlation is nan"):
        pkboin.simulate(trials=0, cv=-1, correlation=math.nan)
    with pytest.raises(InputError, match="TITE-BOIN12"):
        pkboin.simulate(methods=["CRM"])


@pytest.mark.parametrize("method", METHODS[1::2])
def test_two_levels_or_another_unit_change_no_result(method):
    design, scenario, settings = Design(method=method), paper_scenarios()[4], Settings(trials=300)
    graded = replace(design, efficacy_levels=["PD", "PR"], utilities=[[40, 100], [0, 60]])
    in_micrograms = replace(scenario, pk=[mean / 1000 for mean in scenario.pk])
    plain, *others = run(
        [
            Case(design, scenario, settings),
            Case(graded, scenario, settings),
            Case(replace(design, pk_target=6), in_micrograms, settings),
        ]
    )
    assert [(other.selection, other.measures) for other in others] == [(plain.selection, plain.measures)] * 2
