from dataclasses import replace

import pytest

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.patients import Patient, check_patients, parse_outcomes
from tests.histories import DAY, MEASURES

SOUND = Patient("A 1", 1, 1, True, False, 10.0, DAY, DAY + 3)


@pytest.mark.parametrize(
    ("cells", "field"),
    [
        ({"id": ""}, "id"),
        ({"id": "a  1"}, "id"),
        ({"dose": 7}, "dose"),
        ({"cohort": -1}, "cohort"),
        ({"auc": -1.0}, "auc"),
        ({"auc": float("nan")}, "auc"),
        ({"evaluable": False}, "evaluable"),
        ({"start_date": None}, "start_date"),
        ({"dlt_date": DAY - 1}, "dlt_date"),
        ({"response_date": 12.0}, "response_date"),
    ],
)
def test_a_problem_has_its_row_and_field(cells, field):
    problems = check_patients(Design(method="TITE-BOIN12"), [SOUND, replace(SOUND, **{"id": "B", **cells})])
    assert [(problem.row, problem.field) for problem in problems] == [(1, field)]


def test_an_outcome_string():
    assert [(p.cohort, p.dose, p.dlt, p.response) for p in parse_outcomes(Design(), " 1ne  3TB ")] == [
        (1, 1, False, False),
        (1, 1, False, True),
        (2, 3, True, False),
        (2, 3, True, True),
    ]


def test_every_bad_word_of_an_outcome_string_is_named():
    with pytest.raises(InputError, match=r"(?s)“NNN”.*“7NNN”.*“1NXN”"):
        parse_outcomes(Design(), "NNN 7NNN 1NXN")


@pytest.mark.parametrize(
    ("settings", "cells", "message"),
    [
        ({}, {"auc": 6000.0, "pk_reached": False}, "“no” contradicts the AUC of 6,000, which reaches the target"),
        ({}, {"auc": 5999.9, "pk_reached": True}, "“yes” contradicts the AUC of 5,999.9, which is under the target"),
        ({}, {"auc": 6000.0, "pk_reached": True}, None),
        ({}, {"auc": None, "pk_reached": True}, None),
        ({"pk_outcome": "continuous"}, {"auc": 1.0, "pk_reached": True}, None),
        ({"pk_measures": MEASURES}, {"measures": (("AUC", 3000), ("Ctrough", 80)), "pk_reached": False}, "index of 1,"),
        ({"pk_measures": MEASURES}, {"measures": (("AUC", 3000),), "pk_reached": True}, None),
    ],
)
def test_reaching_the_target_may_not_contradict_a_value(settings, cells, message):
    problems = check_patients(Design(**{"pk_outcome": "binary", **settings}), [replace(SOUND, **cells)])
    assert [(problem.field, message in problem.message) for problem in problems] == [("pk_reached", True)] * bool(
        message
    )
