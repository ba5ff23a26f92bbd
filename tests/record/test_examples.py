import pytest

from pkboin.record.examples import EXAMPLES
from pkboin.record.view import live_view


def decision_of(example):
    return live_view(example.book().state).decided.decision


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.stem)
def test_each_example_followed_its_design(example):
    assert not decision_of(example).departures


def test_the_first_in_human_example_shows_its_three_options():
    (decision,) = (decision_of(example) for example in EXAMPLES if example.stem == "fih")
    assert [look.patients for look in decision.history] == [1, 1, 1, 3, 3, 3]
    assert [name for name, _ in decision.doses[3].pk_means] == ["AUC", "Ctrough"]
    assert decision.doses[3].efficacy_levels == (1, 1, 1, 0)
    assert (decision.action, decision.dose) == ("deescalate", 4)
