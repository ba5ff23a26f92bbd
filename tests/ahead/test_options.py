"""Looking ahead with titration, graded outcomes, several PK measures and binary PK."""

from dataclasses import replace

import pytest

from pkboin.ahead.firmness import firmness
from pkboin.ahead.paths import next_cohort, trial_after
from pkboin.ahead.pending import resolutions, resolved
from pkboin.ahead.pk_effect import pk_effect
from pkboin.conduct.verdict import judge
from tests.histories import DAY, advice, changed, history, timed

RECIST = {
    "efficacy_levels": ["PD", "SD", "PR", "CR"],
    "response_from": "PR",
    "utilities": [[25, 50, 90, 100], [0, 5, 30, 45]],
}
MEASURES = [{"name": "AUC", "target": 6000}, {"name": "Ctrough", "target": 40}]
WIDER = "1EEE 2EEN 3NNN 4TTN", (3000, 5000, 7000, 9000)


def test_under_titration_the_next_cohort_is_one_patient_and_a_dlt_fills_it():
    ahead = next_cohort(trial := history("1N", titrate_up_to=3))
    answers = {path.outcomes: (path.answer.action, path.answer.dose) for path in ahead.paths}
    assert answers == {"N": ("escalate", 3), "E": ("escalate", 3), "T": ("enrol", 2), "B": ("enrol", 2)}
    assert [next_cohort(trial_after(trial, ahead, path)).size for path in ahead.paths] == [1, 1, 2, 2]
    assert next_cohort(history("1N 2N 3N", titrate_up_to=3)).size == 3


def test_made_up_outcomes_are_ungraded_and_said_to_be():
    trial = changed(history("1NNN 2ENN", **RECIST), "5", response_level="SD")
    assert "ungraded" in next_cohort(trial).notes[-1]
    assert "ungraded" in resolutions(changed(trial, "6", response=None)).text
    assert "ungraded" not in " ".join(next_cohort(history("1NNN 2ENN")).notes)


def test_a_reassessment_names_the_level_that_it_reverses():
    trial = changed(history("1NNN 2EEN", **RECIST), "4", response_level="CR")
    changes = {group.patients: group.change for group in firmness(trial).reassessments if group.outcome == "response"}
    assert changes["4",] == "Response: CR → No (ungraded)"


def test_a_pending_level_does_not_outlive_its_resolution():
    trial = changed(timed((1, 1, 40, False, False), **RECIST), "1", response_level="SD", response_date=DAY - 5)
    (pending,) = judge(trial).pending
    (patient,) = resolved(trial, [pending], [pending]).patients
    assert (patient.response, patient.response_level) == (True, "")


def test_with_several_measures_the_new_patients_exposure_is_their_index():
    ahead = next_cohort(trial := history("1NNN", pk_measures=MEASURES), 1.5)
    assert "each with exposure index 1.5." in ahead.notes[0]
    assert judge(trial_after(trial, ahead, ahead.paths[0])).doses[1].pk_mean == pytest.approx(1.5)


def test_two_measures_in_step_have_the_same_pk_effect_as_one():
    one = history(*WIDER, doses=4)
    patients = tuple(replace(p, auc=None, measures=(("AUC", p.auc), ("Ctrough", p.auc / 150))) for p in one.patients)
    two = pk_effect(replace(one, design=replace(one.design, pk_measures=MEASURES), patients=patients))
    edges = [6000 * edge.target for edge in (two.lowest, two.highest)]
    assert (two.rule, two.without_pk) == ("wider", pk_effect(one).without_pk)
    assert edges == pytest.approx([pk_effect(one).lowest.target, pk_effect(one).highest.target])
    assert "PK targets from 0.625 times the design's" in two.range_text


def test_binary_pk_varies_the_target_or_without_values_the_share():
    trial = history(*WIDER, doses=4, pk_outcome="binary", pk_target=4000)
    assert (pk_effect(trial).rule, pk_effect(trial).highest.target) == ("wider", pytest.approx(5000, rel=1e-4))
    entered = tuple(replace(p, auc=None, pk_reached=p.dose > 2 or p.id == "4") for p in trial.patients)
    trial = replace(trial, patients=entered)
    edge = pk_effect(trial).lowest
    assert edge.target == pytest.approx(1 / 3 / 0.8, rel=1e-4)
    assert advice(replace(trial, design=replace(trial.design, pk_share=0.41))) == (edge.beyond.action, edge.beyond.dose)
    assert "share who should reach the target from 41.7%" in pk_effect(trial).range_text


def test_without_a_pk_value_nothing_is_said_of_pk():
    assert pk_effect(history("1NNN")) is None
