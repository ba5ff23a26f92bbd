"""The rules that all four designs share, through outcome strings: N neither, E response, T DLT, B both.

With the defaults, λ_e = 27.6%, λ_d = 41.9% and an untried dose scores 29.5%.
"""

import pytest

import pkboin
from pkboin.design import METHODS, Design

CASE = ("outcomes", "settings", "action", "dose")
every_method = pytest.mark.parametrize("method", METHODS)


def advised(method, outcomes, settings):
    decision = pkboin.decide(outcomes, Design(method=method, **settings))
    return decision.action, decision.dose


def eliminated(outcomes):
    return pkboin.decide(outcomes, Design(doses=4)).eliminated


def test_the_safety_rule():
    assert eliminated("1NNN 2TTT") == {2: "safety", 3: "safety", 4: "safety"}
    assert eliminated("1NNN 2TTN") == {}
    assert eliminated("1NNN 2TT") == {}, "it needs three patients"
    assert eliminated("3NNN 3NNN 3NNN 2TTT")[3] == "safety", "it replaces an earlier cause"


def test_the_futility_rule():
    assert eliminated("1NNN 1NNN") == {}
    assert eliminated("1NNN 1NNN 1NNN") == {1: "futility"}


def test_an_elimination_lasts():
    assert eliminated("1NNN 2TTT 2EEE 2EEE") == {2: "safety", 3: "safety", 4: "safety"}
    assert eliminated("1NNN 2EEE 2EEE 2TTT") == {}, "the same patients, in an order in which no look met the rule"


@every_method
@pytest.mark.parametrize(
    CASE,
    [
        pytest.param("", {}, "start", 1, id="start"),
        pytest.param("", {"start_dose": 3}, "start", 3, id="start at the starting dose"),
        pytest.param("1TTT", {}, "stop", None, id="the lowest dose is unsafe"),
        pytest.param("1TTN", {"min_efficacy": 0.5}, "stop", None, id="no admissible dose, though some are open"),
        pytest.param("1EEE 1EEE", {"stop_at": 6}, "complete", 1, id="stop_at"),
        pytest.param("1NNN 1NEN", {"stop_at": 6}, "escalate", 2, id="stop_at is about the next dose"),
    ],
)
def test_starting_stopping_and_completing(method, outcomes, settings, action, dose):
    assert advised(method, outcomes, settings) == (action, dose)


@every_method
@pytest.mark.parametrize(
    CASE,
    [
        pytest.param("1N", {}, "enrol", 1, id="a short cohort is filled"),
        pytest.param("1NNN 2TN", {}, "enrol", 2, id="while it could end under the boundary"),
        pytest.param("1NNN 2TT", {}, "deescalate", 1, id="and not once it cannot"),
        pytest.param("1NNN 2E", {"max_patients": 4}, "complete", 2, id="nor past the sample size"),
    ],
)
def test_filling_a_short_cohort(method, outcomes, settings, action, dose):
    assert advised(method, outcomes, settings) == (action, dose)


@every_method
@pytest.mark.parametrize(
    CASE,
    [
        pytest.param("1NNN 2TTT 1NNN", {}, "stay", 1, id="an eliminated dose is not revisited"),
        pytest.param("1NEN 2NNN 2NNN 2NNN 1NNN", {}, "escalate", 3, id="a futile dose is passed over"),
        pytest.param("1NEN 2NNN 2NNN 2NNN 3TTN", {}, "deescalate", 1, id="and passed over on the way down"),
        pytest.param("2TTN 1ENN", {"min_efficacy": 0.5}, "stay", 1, id="but not if it is over the boundary"),
        pytest.param("1NNN", {"doses": 1}, "stay", 1, id="one dose"),
    ],
)
def test_the_neighbouring_doses(method, outcomes, settings, action, dose):
    assert advised(method, outcomes, settings) == (action, dose)


@every_method
@pytest.mark.parametrize(
    CASE,
    [
        pytest.param("1NNN 2TTN", {}, "deescalate", 1, id="over the boundary"),
        pytest.param("1NNN 2BBE", {}, "deescalate", 1, id="over the boundary, however well it works"),
        pytest.param("1TTN", {}, "stay", 1, id="over the boundary with no lower dose"),
        pytest.param("1EEE 1EEE 1EEE", {}, "escalate", 2, id="an untried dose is explored from 9"),
        pytest.param("1EEE 1EEE 1EEE", {"explore_at": 0}, "stay", 1, id="explore_at off"),
        pytest.param("1TNN", {}, "escalate", 2, id="between the boundaries with 3"),
        pytest.param("1TNN 1TNE", {}, "stay", 1, id="between the boundaries with 6"),
        pytest.param("1TNN 1TNE", {"settle_at": 9}, "escalate", 2, id="settle_at"),
    ],
)
def test_the_table_of_admissible_doses(method, outcomes, settings, action, dose):
    assert advised(method, outcomes, settings) == (action, dose)


@every_method
@pytest.mark.parametrize(
    CASE,
    [
        pytest.param("1NNN", {}, "escalate", 2, id="an untried dose beats one with no response"),
        pytest.param("1EEN", {}, "stay", 1, id="a dose that works beats an untried one"),
        pytest.param("2NNN", {}, "escalate", 3, id="a tie goes to the higher dose"),
    ],
)
def test_the_most_desirable_dose_comes_next(method, outcomes, settings, action, dose):
    assert advised(method, outcomes, settings) == (action, dose)
