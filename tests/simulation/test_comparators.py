"""BOIN and the 3+3."""

import math
from collections import Counter
from dataclasses import replace

import pytest

from pkboin import Design, Scenario
from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import judge
from pkboin.simulation.cases import cases_for
from pkboin.simulation.runner import run
from pkboin.simulation.settings import Settings
from pkboin.simulation.trace import trace


def simulated(method, toxicity, trials=20, **design):
    scenario = Scenario("s", toxicity, [0] * len(toxicity))
    (result,) = run(
        cases_for(Design(doses=len(toxicity), **design), [scenario], [method], Settings(trials=trials, g_p=0))
    )
    return result


def means(estimates):
    return [estimate.mean for estimate in estimates]


def enumerated(toxicity, start):
    """Over every course of a 3+3: the chance of selecting each dose or None, and each dose's expected patients."""
    selected, patients = Counter(), Counter()

    def treat(dose, top, n, dlts, chance):
        patients[dose] += 3 * chance
        for new in range(4):
            reached = chance * math.comb(3, new) * toxicity[dose] ** new * (1 - toxicity[dose]) ** (3 - new)
            now_n, now_dlts, now_top = n + Counter({dose: 3}), dlts + Counter({dose: new}), top
            if now_dlts[dose] >= 2:
                then = now_top = dose - 1
            elif now_dlts[dose] == 1 and now_n[dose] == 3:
                then = dose
            else:
                then = min(dose + 1, top)
            if then < 0:
                selected[None] += reached
            elif now_n[then] == 6:
                selected[then] += reached
            else:
                treat(then, now_top, now_n, now_dlts, reached)

    treat(start, len(toxicity) - 1, Counter(), Counter(), 1)
    return selected, patients


@pytest.mark.parametrize(
    ("toxicity", "start"), [([0.05, 0.15, 0.3, 0.5], 1), ([0.3, 0.45, 0.6], 3), ([0.02, 0.05], 1), ([0.25], 1)]
)
def test_the_three_plus_three_matches_exact_enumeration(toxicity, start):
    ignored = {"max_patients": 4, "cohort_size": 2, "titrate_up_to": 1, "stop_at": 3, "max_toxicity": 0.1}
    result = simulated("3+3", toxicity, 40_000, start_dose=start, **ignored)
    selected, patients = enumerated(toxicity, start - 1)
    exact = [
        100 * selected[None],
        *(100 * selected[d] for d in range(len(toxicity))),
        *(patients[d] for d in range(len(toxicity))),
    ]
    for estimate, value in zip(
        (result.measures["no_selection"], *result.selection, *result.patients), exact, strict=True
    ):
        assert estimate.mean == pytest.approx(value, abs=4 * estimate.error + 0.01)


@pytest.mark.parametrize(("method", "patients"), [("3+3", [3, 6]), ("BOIN", [3, 6])])
def test_a_comparator_waits_only_for_dlts_and_ignores_futility(method, patients):
    result = simulated(method, [0, 0], max_patients=9, response_window=400)
    assert (result.method, means(result.selection), means(result.patients)) == (method, [0, 100], patients)
    # Cohorts start on days 1, 52 and 103, and their last patients 20 days later.
    assert result.measures["months"].mean == pytest.approx((123 + 30) / 30)
    assert result.measures["correct_selection"].mean == 0


def test_boin_keeps_the_designs_other_options():
    assert means(simulated("BOIN", [0] * 4, max_patients=9, titrate_up_to=3).patients) == [1, 1, 1, 6]
    assert means(simulated("BOIN", [0] * 2, stop_at=6).patients) == [3, 6]
    plain, bounded = (simulated("BOIN", [0.5], 2000, max_patients=6, bound_mtd=bound) for bound in (False, True))
    assert plain.measures["selection_over_boundary"].mean > 30
    assert bounded.measures["selection_over_boundary"].mean == 0


def test_boin_decides_as_a_real_trial_does_in_its_first_stage():
    design = Design(doses=4, max_patients=18, titrate_up_to=2, stay_on_one_of_three=True)
    scenario = Scenario("s", [0.1, 0.25, 0.4, 0.6], [0.5] * 4)
    (case,) = cases_for(design, [scenario], ["boin"], Settings(trials=15))
    for looks in trace(case, range(1, 16)):
        for look in looks[:-1]:
            trial = Trial(replace(case.design, toxicity_first=99), look.patients, look.day)
            assert judge(trial).dose == look.dose


def test_overdosing_counts_patients_and_trials():
    result = simulated("3+3", [0, 1])
    assert (means(result.patients), result.measures["overdosing"].mean) == ([6, 3], 0)
    assert result.measures["share_toxic"].mean == pytest.approx(100 / 3)
    assert simulated("3+3", [1, 1]).measures["overdosing"].mean == 100
