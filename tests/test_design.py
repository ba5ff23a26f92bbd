import numpy as np
import pytest

from pkboin.design import OPTIONS, Design, design_from_settings, design_settings, label_amount
from pkboin.errors import InputError


def test_the_derived_values_of_the_default_design():
    design = Design()
    assert (design.escalation_boundary, design.deescalation_boundary) == pytest.approx((0.276, 0.419), abs=5e-4)
    assert (design.benchmark, design.exposure_threshold) == pytest.approx((0.705, 4800))


def test_the_utility_of_each_outcome():
    design = Design(utility_neither=30, utility_both=55)
    assert [design.utility(t, e) for t, e in ((0, 1), (0, 0), (1, 1), (1, 0))] == pytest.approx([1, 0.3, 0.55, 0])


def test_equal_designs_compare_equal_however_they_are_spelt():
    spelt = Design(method="tite pkboin12", doses=[" 10  mg", 20.0], cohort_size=np.int64(3), pk_name=" ")
    assert spelt == Design(method="TITE-PKBOIN-12", doses=("10 mg", "20"))


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("method", "CRM"),
        ("doses", 21),
        ("doses", []),
        ("doses", ["20 mg", "10 mg"]),
        ("doses", ["10 mg", "10MG"]),
        ("doses", True),
        ("start_dose", 7),
        ("cohort_size", 2.5),
        ("max_toxicity", 35),
        ("max_toxicity", "0.35"),
        ("max_toxicity", float("nan")),
        ("pk_target", 0),
        ("pk_target", 10**400),
        ("dlt_window", float("inf")),
        ("name", 101),
    ],
)
def test_a_bad_setting_is_named(field, value):
    with pytest.raises(InputError) as error:
        Design(**{field: value})
    assert [problem.field for problem in error.value.problems] == [field]


def test_every_problem_is_listed_and_an_unknown_field_suggests_the_nearest():
    with pytest.raises(InputError, match=r"(?s)did you mean “max_toxicity”.*cohort_size is 0"):
        design_from_settings({"max_toxicty": 0.3, "cohort_size": 0})


@pytest.mark.parametrize(
    ("label", "amount"),
    [("2.5 mg", (2.5, "mg")), ("2,5 mg", (2.5, "mg")), ("1,200 mg", (1200, "mg")), ("1e6", (1e6, "")), ("DL1", None)],
)
def test_the_amount_of_a_label(label, amount):
    assert label_amount(label) == amount


GRADED = {
    "efficacy_levels": ["PD", "SD", "PR", "CR"],
    "response_from": "PR",
    "utilities": [[25, 50, 90, 100], [0, 5, 30, 45]],
}
AUC, TROUGH = {"name": "AUC", "target": 6000, "weight": 3}, {"name": "Ctrough", "target": 40, "cv": 0.4}


def test_an_ungraded_outcome_shares_its_weight_over_its_side():
    design = Design(**GRADED)
    assert design.ungraded_utilities == pytest.approx((0.375, 0.95, 0.025, 0.375))
    assert design.utility(1.0, 0.0) == pytest.approx(0.025)
    assert design.utility(0.5, 0.5) == pytest.approx((0.375 + 0.95 + 0.025 + 0.375) / 4)


def test_the_index_weights_sum_to_one():
    assert Design(pk_measures=[AUC, TROUGH]).pk_weights == (0.75, 0.25)
    # With no correlation each weight goes as 1 / cv².
    weights = Design(pk_measures=[AUC, TROUGH], pk_combine="mahalanobis").pk_weights
    assert weights == pytest.approx((16 / 22.25, 6.25 / 22.25))


def test_a_design_file_holds_an_option_only_if_it_is_used():
    assert not set(OPTIONS) & set(design_settings(Design()))
    design = Design(**GRADED, pk_measures=[AUC, TROUGH], pk_correlation=[[1, 0.2], [0.2, 1]], titrate_up_to=2)
    assert design_from_settings(design_settings(design)) == design
    assert hash(design) == hash(design_from_settings(design_settings(design)))


@pytest.mark.parametrize(
    ("settings", "field", "words"),
    [
        ({"titrate_up_to": 7}, "titrate_up_to", "0 to 6"),
        ({"toxicity_first": 9, "stop_at": 6}, "stop_at", "unchecked"),
        ({"stay_on_one_of_three": True, "max_toxicity": 0.15}, "stay_on_one_of_three", "0.2"),
        ({"bound_mtd": "yes"}, "bound_mtd", "true or false"),
        ({"pk_measures": [AUC]}, "pk_measures", "pk_target"),
        ({"pk_measures": [AUC, AUC]}, "pk_measures", "twice"),
        ({"pk_measures": [AUC, {**TROUGH, "weight": -1}]}, "pk_measures", "“Ctrough”: weight is -1"),
        ({"pk_measures": [AUC, {**TROUGH, "wieght": 1}]}, "pk_measures", "did you mean “weight”"),
        ({"pk_measures": [AUC, {"name": "Cmax"}]}, "pk_measures", "needs a target"),
        ({"pk_measures": [AUC, TROUGH], "pk_correlation": 1}, "pk_correlation", "impossible"),
        ({"pk_measures": [AUC, TROUGH], "pk_correlation": [[1, 0.2], [0.3, 1]]}, "pk_correlation", "symmetric"),
        ({"pk_measures": [AUC, TROUGH], "pk_combine": "mahalanobis", "pk_correlation": 0.7}, "pk_combine", "Ctrough"),
        ({**GRADED, "response_from": ""}, "response_from", "“SD”, “PR” or “CR”"),
        ({**GRADED, "response_from": "PD"}, "response_from", "must be"),
        ({**GRADED, "utilities": []}, "utilities", "needed"),
        ({**GRADED, "utilities": [[25, 50, 90, 100]]}, "utilities", "2 rows"),
        ({**GRADED, "utilities": [[25, 50, 90, 100], [0, 5, 95, 99]]}, "utilities", "rise with toxicity"),
        ({**GRADED, "utilities": [[25, 20, 90, 100], [0, 5, 30, 45]]}, "utilities", "fall with efficacy"),
        ({**GRADED, "efficacy_levels": ["PD", "1", "PR", "CR"]}, "efficacy_levels", "bare number"),
        ({**GRADED, "efficacy_levels": ["PD", "yes", "PR", "CR"]}, "efficacy_levels", "opposite"),
    ],
)
def test_a_bad_option_is_refused_beside_its_field(settings, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        Design(**settings)
    assert [problem.field for problem in refusal.value.problems] == [field]
