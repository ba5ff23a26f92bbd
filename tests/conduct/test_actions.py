"""Each rule through a small history. With the defaults, λ_e = 27.6%, λ_d = 41.9% and an untried dose scores 29.5%."""

import pandas as pd
import pytest

import pkboin
from pkboin.explain.decide import decide
from tests.histories import DAY, LABELS, advice, changed, history, timed

LOW = (1000, 2000, 3000, 4000)


@pytest.mark.parametrize(
    ("outcomes", "eliminated"),
    [
        pytest.param("1ENN 2ENN 3EEN", [], id="needs six values"),
        pytest.param("1ENN 2ENN 3EEN 3EEN", [1], id="takes the lowest open dose"),
        pytest.param("1ENN 2ENN 3EEN 3EEN 3EEN", [1, 2], id="one for each cohort"),
        pytest.param("1EEN 1EEN", [], id="never the current dose"),
        pytest.param("1ENN 2EBN 2ETT", [], id="spares the only way down"),
        pytest.param("4EEN 4EEN", [1, 2, 3, 4], id="takes all at the top dose"),
    ],
)
def test_low_exposure(outcomes, eliminated):
    assert decide(history(outcomes, LOW, doses=4)).eliminated == dict.fromkeys(eliminated, "pk")
    assert decide(history(outcomes, LOW, doses=4, method="BOIN12")).eliminated == {}


def test_exposure_admits_lower_doses_from_the_lowest_over_the_threshold():
    outcomes = "1EEE 2EEN 3NNN 4TTN"
    assert advice(history(outcomes, (3000, 5000, 7000, 9000), doses=4)) == ("deescalate", 2)
    assert advice(history(outcomes, (4900, 5000, 7000, 9000), doses=4)) == ("deescalate", 1)
    assert advice(history(outcomes, (4900, 5000, 7000, 4000), doses=4)) == ("deescalate", 3)


@pytest.mark.parametrize(
    ("outcomes", "aucs", "settings", "mtd", "floor", "obd"),
    [
        pytest.param("1ENN 2EEN 3BNN", None, {}, 3, 1, 2, id="the best utility up to the MTD"),
        pytest.param("1ENN 2ETN 3BBE", None, {}, 2, 1, 1, id="not above the MTD"),
        pytest.param("1ENN 2ENN 3ENN", None, {}, 3, 1, 1, id="ties: the highest MTD, the lower OBD"),
        pytest.param("1BBN 2BBN 3BBN", None, {}, 1, 1, 1, id="equally far over the limit: the lowest"),
        pytest.param("1EEE 2EEN 3ENN", (3000, 6100, 9000), {}, 3, 2, 2, id="not under the floor"),
        pytest.param("1EEE 2EEN 3ENN", (3000, 6100, 9000), {"pk_floor": "below_target"}, 3, 1, 1, id="below_target"),
        pytest.param("1EEE 2ETN 3TTN", (1000, 2000, 6000), {}, 2, 3, 2, id="the floor is over the MTD"),
    ],
)
def test_final_selection(outcomes, aucs, settings, mtd, floor, obd):
    decision = decide(history(outcomes, aucs, max_patients=9, **settings))
    assert (decision.action, decision.mtd, decision.pk_floor, decision.dose) == ("complete", mtd, floor, obd)


@pytest.mark.parametrize(
    ("trial", "cautions"),
    [
        (history("1NNN"), []),
        (history("1TTN"), ["toxic_dose"]),
        (history("1TTN 2EEE"), ["toxic_below"]),
        (history("1NNN 2TTT 2EEE 2EEE 1EEN"), ["outdated_elimination"]),
        (history("1EEE", max_patients=3), ["thin_evidence"]),
        (history("1NNN 1NNN", max_patients=6), ["thin_evidence"]),
        (history("1ETN 1ETN 2TTN", (1000, 6000), max_patients=9), ["under_floor"]),
        (history("1EEE 2ENN 2ENN", (1000, 6000), max_patients=9), ["better_under_floor"]),
        (timed(*[(1, 2, 70, True, False)] * 3, *[(1, 2, 2, None, None)] * 3), ["partial_follow_up"]),
    ],
)
def test_cautions(trial, cautions):
    assert [caution.name for caution in decide(trial).cautions] == cautions


def test_a_complete_data_design_waits_for_every_outcome():
    decision = decide(changed(history("1NNN 2NNN"), "1", response=None))
    assert (decision.action, decision.dose, decision.next_dose) == ("wait", None, None)
    assert "response for patient 1" in decision.summary


def test_a_dlt_no_counts_only_when_its_window_ends():
    decision = decide(changed(history("1NNN"), "3", start_date=DAY - 29))
    assert (decision.action, decision.wait_until) == ("wait", DAY + 1)
    assert "“No” counts only once the DLT window has ended" in decision.summary
    assert advice(changed(history("1NNN"), "3", start_date=DAY - 30)) == ("escalate", 2)


def test_a_wait_still_stops_on_dlts_that_nothing_can_undo():
    assert advice(changed(history("1TTT"), "1", response=None)) == ("stop", None)


def test_a_wait_says_first_that_the_current_dose_is_eliminated():
    decision = decide(changed(history("1NNN 2TTT", doses=LABELS), "4", response=None))
    assert decision.summary.startswith("The current dose, 20 mg, is eliminated for safety.")


DONE, NEW = (1, 1, 70, False, False), (1, 1, 15, None, None)


def test_tite_decides_until_more_than_half_are_pending():
    assert advice(timed(DONE, DONE, NEW)) == ("escalate", 2)
    assert advice(timed(DONE, DONE, NEW, NEW)) == ("escalate", 2)
    assert advice(timed(DONE, DONE, NEW, NEW, suspend="half_per_outcome")) == ("wait", None)
    waiting = decide(timed(DONE, NEW, (1, 1, 5, None, None)))
    assert (waiting.action, waiting.wait_until) == ("wait", DAY + 45)


def test_a_pending_patient_weighs_their_share_of_the_window():
    dose = decide(timed((1, 1, 70, True, True), DONE, NEW)).doses[0]
    assert (dose.dlt_ess, dose.response_ess) == (2.5, 2.25)
    # Expected DLT 0.4 × 0.5 / 0.8 = 0.25 and response (4/9) × 0.75 / (8/9) = 0.375, which are worth 0.525.
    assert dose.quasi_events == pytest.approx(0.6 + 0.4 + 0.525)


def test_an_overdue_dlt_holds_a_tite_trial_and_an_overdue_response_does_not():
    assert advice(timed(DONE, DONE, (1, 1, 70, None, False))) == ("wait", None)
    decision = decide(timed(DONE, DONE, (1, 1, 70, False, None)))
    assert decision.action == "escalate"
    assert "The response assessment is overdue for patient 3: the window has ended." in decision.warnings


def test_the_wait_for_a_dlt_dated_after_the_data_date_ends_on_that_date():
    trial = changed(timed(DONE, DONE, DONE), "3", dlt=True, dlt_date=DAY + 3)
    assert decide(trial).wait_until == DAY + 3


def test_tite_needs_every_outcome_for_the_final_selection():
    assert advice(timed(DONE, DONE, NEW, max_patients=3)) == ("wait", None)
    assert advice(timed(*[(1, 1, 70, False, True)] * 2, NEW, stop_at=3)) == ("wait", None)


def test_tite_does_not_see_a_patient_who_starts_later():
    decision = decide(timed(DONE, DONE, DONE, (2, 2, -1, None, None)))
    assert (decision.action, decision.evaluable) == ("escalate", 3)
    assert any("not yet counted: patient 4" in warning for warning in decision.warnings)


def test_a_non_evaluable_patient_is_replaced_but_their_auc_counts():
    decision = decide(changed(history("1NNN", LOW), "2", evaluable=False))
    assert (decision.action, decision.places, decision.doses[0].n, decision.doses[0].aucs) == ("enrol", 1, 2, 3)


def test_a_dose_with_no_evaluable_patient_is_not_escalated_from():
    trial = changed(history("1NNN 2N"), "4", evaluable=False)
    assert advice(trial.with_cohort_closed()) == ("stay", 2)


def test_backfill_counts_but_does_not_set_the_current_dose():
    trial = changed(history("1NNN 2NNN 1T"), "7", backfill=True, cohort=2)
    decision = decide(trial)
    assert (decision.current_dose, decision.doses[0].dlts, decision.dose) == (2, 1, 3)


def test_the_current_dose_is_the_usual_one_and_in_a_tie_the_lower():
    assert decide(changed(history("1NNN 2NNN"), "4", dose=1)).current_dose == 2
    assert decide(changed(history("1NN 2NN", cohort_size=2), "4", dose=1)).current_dose == 1


def test_cohorts_numbered_against_their_dates_get_a_warning():
    trial = timed(*[(1, 1, 70, False, False)] * 3, *[(2, 2, 170, False, False)] * 3)
    assert any("Cohort 2 started before cohort 1" in warning for warning in decide(trial).warnings)


def test_aucs_far_from_the_target_get_a_warning():
    assert any("Check the units" in warning for warning in decide(history("1NNN", [2.1])).warnings)
    assert not decide(history("1NNN", [2100])).warnings


def test_a_dose_that_was_not_recommended_is_a_departure():
    decision = decide(history("1NNN 3NNN", doses=LABELS))
    assert [d.text for d in decision.departures] == ["Cohort 2 got 40 mg; the design gave “Escalate to 20 mg”."]


def test_an_elimination_gives_its_evidence_and_its_limit():
    assert decide(history("1NNN 2NNN 3TTT", doses=LABELS)).reasons[0] == (
        "40 mg and 80 mg are eliminated for safety: with 3 DLTs in 3 patients, the chance that the DLT rate at 40 mg "
        "is over the 35% limit is 98.5%, over the 95% cut-off."
    )


def test_the_mtd_is_not_called_the_closest_when_an_eliminated_dose_is_closer():
    decision = decide(history("1ENN 2TTT 2EEE 2EEE", max_patients=12))
    assert any("closest to the 35% limit among the doses not eliminated" in reason for reason in decision.reasons)


def test_a_start_date_in_the_wrong_year_gets_a_warning():
    starts = ["2026-01-05", "2026-01-10", "2025-01-15"]
    patients = pd.DataFrame({"cohort": 1, "dose": 1, "dlt": 0, "response": 0, "start_date": starts})
    warnings = pkboin.decide(patients, pkboin.Design(method="TITE-BOIN12"), as_of="2026-02-21").warnings
    assert any("mistyped year" in warning for warning in warnings)
