"""The options, as cases that a clinician could check."""

from dataclasses import replace

import pytest

from pkboin.explain.decide import decide
from tests.histories import DAY, GRADES, MEASURES, RECIST, Site, advice, changed, history, timed

RECIST_TABLE = {**RECIST, "utilities": ((25, 50, 90, 100), (0, 5, 30, 45))}


def next_step(trial):
    decision = decide(trial)
    return decision.action, decision.dose, decision.next_patients


def titrated(outcomes, **settings):
    return history(outcomes, **{"doses": 5, "titrate_up_to": 3, **settings})


def test_titration_gives_single_patients_up_to_its_limit():
    assert next_step(titrated("")) == ("start", 1, 1)
    assert next_step(titrated("1N 2E")) == ("escalate", 3, 1)
    assert next_step(titrated("1N 2E 3N")) == ("escalate", 4, 3)
    assert next_step(titrated("1N 2N", doses=3)) == ("escalate", 3, 3)


def test_titration_waits_for_a_dlt_at_any_dose_and_for_no_response():
    assert advice(changed(titrated("1N 2N"), "2", response=None)) == ("escalate", 3)
    decision = decide(changed(changed(titrated("1N 2N"), "2", response=None), "1", dlt=None))
    assert (decision.action, decision.phase) == ("wait", "titration")
    assert [(late.patient, late.outcome) for late in decision.pending if late.holds_trial] == [("1", "dlt")]


def test_a_tite_trial_in_titration_waits_until_the_dlt_window_ends():
    assert decide(timed((1, 1, 20, None, None), titrate_up_to=3)).wait_until == DAY + 10
    assert next_step(timed((1, 1, 30, False, None), titrate_up_to=3)) == ("escalate", 2, 1)


def test_a_dlt_ends_titration_and_the_cohort_is_filled():
    assert next_step(titrated("1N 2T")) == ("enrol", 2, 2)
    decision = decide(titrated("1N 2T"))
    deciding = next(step for step in decision.steps if step.kind == decision.decided_by)
    assert "A DLT has ended titration." in deciding.text
    assert next_step(titrated("1N 2T", max_toxicity=0.25)) == ("deescalate", 1, 3)


def test_two_moderate_toxicities_end_titration():
    one = changed(titrated("1N 2N", **GRADES, utilities=((40, 100), (30, 80), (0, 55))), "1", dlt_level="moderate")
    assert next_step(changed(one, "2", dlt_level="mild")) == ("escalate", 3, 1)
    assert next_step(changed(one, "2", dlt_level="Moderate")) == ("enrol", 2, 2)


def test_a_late_dlt_under_the_current_dose_sends_the_trial_back():
    decision = decide(titrated("1N 2T 3T 4N"))
    assert (decision.action, decision.admissible, decision.decided_by) == ("deescalate", (2,), "late_dlt")
    assert "a DLT has been seen lower down, at dose 2" in decision.reasons[0]
    assert advice(titrated("1N 2T 3N", titrate_up_to=0)) == ("enrol", 3)


def test_the_first_stage_goes_by_toxicity_alone():
    assert advice(history("1EEE")) == ("stay", 1)
    assert advice(history("1EEE", toxicity_first=6)) == ("escalate", 2)
    assert advice(history("1NNN 2NNT", toxicity_first=6)) == ("stay", 2)
    assert advice(changed(history("1NNN", toxicity_first=6), "1", response=None)) == ("escalate", 2)
    assert advice(history("1EEE 1EEE", toxicity_first=6)) == ("stay", 1)


def test_the_first_stage_eliminates_only_for_safety():
    settings = {"min_efficacy": 0.6, "doses": 3}
    assert decide(history("1NNN 2TTT", **settings)).eliminated == {1: "futility", 2: "safety", 3: "safety"}
    assert decide(history("1NNN 2TTT", toxicity_first=6, **settings)).eliminated == {2: "safety", 3: "safety"}


def test_the_first_stage_steps_down_one_dose_whatever_the_exposure():
    outcomes, aucs = "1EEE 2NNN 3TTN", (6000, 7000, 8000)
    assert advice(history(outcomes, aucs)) == ("deescalate", 1)
    assert advice(history(outcomes, aucs, toxicity_first=6)) == ("deescalate", 2)


@pytest.mark.parametrize(("max_toxicity", "without"), [(0.35, "escalate"), (0.25, "deescalate")])
def test_one_dlt_in_three_means_three_more(max_toxicity, without):
    assert advice(history("1NNN 2NNT", max_toxicity=max_toxicity))[0] == without
    assert advice(history("1NNN 2NNT", max_toxicity=max_toxicity, stay_on_one_of_three=True)) == ("stay", 2)


def test_one_of_three_does_not_hold_a_dose_with_a_dlt_pending():
    rows = [(1, 1, 200, False, False)] * 3 + [(2, 2, 90, True, False), (2, 2, 80, False, False), (2, 2, 3, None, None)]
    assert advice(timed(*rows, stay_on_one_of_three=True)) == ("deescalate", 1)


def test_a_cohort_is_filled_to_one_of_three_whatever_the_boundary():
    assert advice(history("1NNN 2T", max_toxicity=0.25, stay_on_one_of_three=True)) == ("enrol", 2)


def test_with_no_way_down_the_trial_can_stop_except_at_the_first_dose():
    stuck = "1NNN 1NNN 1NNN 2BBE"
    assert advice(history(stuck)) == ("stay", 2)
    decision = decide(history(stuck, no_way_down="stop"))
    assert (decision.action, decision.decided_by) == ("stop", "no_way_down")
    assert advice(history("1BBE", no_way_down="stop")) == ("stay", 1)


def test_a_bounded_mtd_is_under_the_deescalation_boundary():
    outcomes = "1NNE 2BEE 2BBE"
    assert decide(history(outcomes, max_patients=9)).mtd == 2
    assert decide(history(outcomes, max_patients=9, bound_mtd=True)).mtd == 1
    assert advice(history("1BEE 1BBE", max_patients=6, bound_mtd=True)) == ("complete", None)


def test_the_index_weighs_each_measure_against_its_target():
    trial = changed(history("1NNE", pk_measures=MEASURES), "1", measures=(("AUC", 3000), ("Ctrough", 80)))
    decision = decide(changed(trial, "2", measures=(("AUC", 5000),)))
    first = decision.to_dict()["doses"][0]
    assert decision.dose_table()["pk_mean:Ctrough"].dropna().to_dict() == {1: 80}
    assert first["pk_mean"] == pytest.approx(2 / 3 * 0.5 + 1 / 3 * 2)
    assert first["pk_means"] == {"AUC": 4000, "Ctrough": 80}
    assert first["prob_pk_low"] is None


def test_binary_pk_counts_who_reached_the_target():
    trial = changed(changed(history("1NNE 1NEE", pk_outcome="binary"), "1", auc=6000), "2", auc=5999.9)
    first = decide(changed(trial, "3", pk_reached=True)).doses[0]
    assert (first.aucs, first.reached, first.pk_mean) == (3, 2, pytest.approx(2 / 3))
    assert first.prob_pk_low == pytest.approx(5 / 16)  # Pr(r < 0.5) under Beta(3, 2)


def test_a_tie_for_a_binary_floor_goes_to_the_dose_that_reaches():
    def floor(*aucs):
        return decide(history("1EEN 2EEN 3EEN", aucs, pk_outcome="binary", max_patients=9)).pk_floor

    assert floor(1000, 9000, 9000) == 2
    assert floor(1000, 1000, 1000) == 3


def test_only_utility_sees_the_levels():
    plain = history("1NNE", **RECIST_TABLE)
    graded = changed(
        changed(changed(plain, "1", response_level="PD"), "2", response_level="sd"), "3", response_level="CR"
    )
    ungraded, known = decide(plain).doses[0], decide(graded).doses[0]
    assert (ungraded.quasi_events, known.quasi_events) == pytest.approx((0.375 + 0.375 + 0.95, 0.25 + 0.5 + 1))
    assert (ungraded.efficacy_levels, known.efficacy_levels) == ((0, 0, 0, 0), (1, 1, 0, 1))
    assert ungraded.prob_futile == known.prob_futile


@pytest.mark.parametrize(("level", "days_later", "pending"), [("PD", 0, 0), ("SD", 0, 1), ("SD", 20, 0)])
def test_stable_disease_is_known_only_when_the_window_ends(level, days_later, pending):
    trial = changed(timed((1, 1, 40, False, False), **RECIST_TABLE), "1", response_level=level, response_date=DAY - 5)
    assert decide(replace(trial, as_of=DAY + days_later)).doses[0].pending_responses == pending


def test_a_plain_trial_has_no_field_of_an_option():
    row = decide(history("1NNE", (5000,))).to_dict()["doses"][0]
    assert not {"pk_means", "toxicity_levels", "efficacy_levels"} & row.keys()


def test_the_size_of_the_next_cohort_follows_the_committees_dose():
    site = Site.after("1N", titrate_up_to=2)
    for dose, patients in ((2, 1), (1, 3), (None, 0)):
        site.choose(dose)
        assert (site.decision.next_dose, site.decision.next_patients) == (dose, patients)


def test_a_late_dlt_withdraws_a_recorded_step_of_titration():
    site = Site.after("1N 2N", titrate_up_to=3)
    site.record()
    site.change("2", dlt=True)
    assert (site.decision.needs_new_decision, site.decision.next_dose) == (True, None)
    site.record()
    assert (site.decision.action, site.decision.next_dose, site.decision.next_patients) == ("enrol", 2, 2)
