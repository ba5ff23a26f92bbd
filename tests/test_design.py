import numpy as np
import pytest

from pkboin.design import Design, design_from_settings, label_amount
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
