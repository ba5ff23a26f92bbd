import numpy as np
import pytest
from scipy import stats

from pkboin.explain.decide import decide
from pkboin.explain.exposure import exposures
from pkboin.explain.follow_up import lanes
from pkboin.record.examples import EXAMPLES
from tests.histories import DAY, LABELS, changed, history, timed


def exposure(trial, measure=""):
    return exposures(trial, decide(trial), measure)


def lane(trial):
    return lanes(trial, decide(trial))[0]


def test_dose_proportionality_is_the_regression_of_log_auc_on_log_dose():
    trial = EXAMPLES[0].book().state.trial()
    fit = stats.linregress(*np.log([(5 * 2**patient.dose, patient.auc) for patient in trial.patients]).T)
    margin = stats.t.ppf(0.95, len(trial.patients) - 2) * fit.stderr
    found = exposure(trial).proportionality
    assert (found.slope, found.low, found.high) == pytest.approx((fit.slope, fit.slope - margin, fit.slope + margin))
    assert found.text.endswith("less than proportional.")


@pytest.mark.parametrize("doses", [4, ["low", "middle", "high"], ["10 mg", "20 mg", "20 mg BID"], ["0 mg", "5 mg"]])
def test_there_is_no_slope_unless_the_labels_are_amounts_in_one_unit(doses):
    assert exposure(history("1NNN 2NNN", [1000, 2000], doses=doses)).proportionality is None


def test_one_dose_gives_no_slope_and_a_value_of_zero_is_left_out_of_it():
    assert exposure(history("1NNN", [1000], doses=LABELS)).proportionality is None
    found = exposure(changed(history("1NNN 2NNN", [1000, 2000], doses=LABELS), "1", auc=0.0))
    assert (len(found.points), found.proportionality.patients) == (6, 5)


@pytest.mark.parametrize("doses", [4, LABELS])
@pytest.mark.parametrize(
    ("aucs", "words"),
    [([3000, 2900, 2800], "does not rise with dose"), ([1000, 6000, 4000], "clearly lower"), ([1000, 2000, 2000], "")],
)
def test_exposure_that_does_not_rise_gets_a_warning(doses, aucs, words):
    trial = history("1NNN 2NNN 3NNN", aucs, doses=doses)
    warning = exposure(trial).warning
    assert words in warning
    assert (warning in decide(trial).warnings) == bool(words)


def test_each_measure_can_be_taken_alone():
    measures = [{"name": "AUC", "target": 6000}, {"name": "Ctrough", "target": 40, "unit": "ng/mL"}]
    trial = changed(history("1N", pk_measures=measures), "1", measures=(("AUC", 3000), ("Ctrough", 60)))
    index, trough = exposure(trial), exposure(trial, "Ctrough")
    assert (index.title, index.target, index.points[0].value) == ("Exposure index", 1, 1)
    assert (trough.title, trough.target, trough.points[0].value) == ("Ctrough (ng/mL)", 40, 60)


def test_a_withdrawn_patient_is_followed_only_until_they_left():
    trial = changed(timed((1, 1, 100, None, False)), "1", evaluable=False, response_date=DAY - 90)
    assert lane(trial).followed_to == DAY - 90
    assert lane(changed(trial, "1", response=None, response_date=None, left_date=DAY - 95)).followed_to == DAY - 95
    assert lane(changed(trial, "1", response=None, response_date=None)).followed_to == DAY - 100


def test_an_undated_event_has_no_day():
    shown = lane(changed(timed((1, 1, 100, True, False)), "1", dlt_date=None))
    assert (shown.mark.kind, shown.dlt_day, shown.followed_to) == ("dlt", None, DAY - 40)


def test_follow_up_ends_at_the_data_date_and_the_rest_is_pending():
    shown = lane(timed((1, 1, 10, None, None)))
    assert (shown.followed_to, shown.pending_to) == (DAY, DAY + 50)


def test_an_overdue_patient_is_not_drawn_as_followed():
    shown = lane(timed((1, 1, 100, False, None)))
    assert (shown.followed_to, shown.pending_to) == (DAY - 70, DAY - 40)
