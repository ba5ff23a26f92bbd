"""A DLT that is entered, but that a TITE look does not see."""

from dataclasses import replace

import pytest

from pkboin.ahead.outlook import look_ahead
from pkboin.explain.decide import decide
from tests.histories import DAY, changed, history, timed

QUIET = [(1, 1, 100, False, False)] * 3
STARTS_LATER = timed(*QUIET, *[(2, 2, -5, True, None)] * 3)
DATED_LATER = changed(timed(*QUIET[:2], (1, 1, 20, True, None)), "3", dlt_date=DAY + 4)


@pytest.mark.parametrize(("trial", "dlts"), [(STARTS_LATER, 3), (DATED_LATER, 1)])
def test_a_named_day_is_answered_and_says_first_how_many_are_left_out(trial, dlts):
    decision = decide(trial)
    assert decision.dose is not None
    assert decision.to_dict()["uncounted_dlts"] == dlts
    for text in (decision.summary, decision.reasons[0], decision.warnings[0]):
        assert text.startswith(f"{dlts} DLT")


@pytest.mark.parametrize("trial", [STARTS_LATER, DATED_LATER])
def test_a_trial_file_at_its_own_data_date_gives_no_dose(trial):
    held = replace(trial, at_data_date=True)
    decision = decide(held)
    assert (decision.action, decision.dose, decision.next_dose, decision.next_patients) == ("wait", None, None, None)
    assert not decision.admissible
    assert "dose 2" not in " ".join([decision.headline, decision.summary, *decision.reasons])
    assert not look_ahead(held).next_cohort.paths


def test_moving_the_date_to_the_day_that_is_named_counts_them():
    held = replace(STARTS_LATER, at_data_date=True)
    assert "Move the data date to 6 Jul 2020" in decide(held).summary
    assert decide(replace(held, as_of=DAY + 5)).uncounted_dlts == 3
    moved = decide(replace(held, as_of=held.all_counted_from))
    assert (moved.uncounted_dlts, moved.doses[1].dlts) == (0, 3)


def test_a_complete_data_design_counts_a_dlt_whatever_its_date():
    trial = changed(history("1NNT"), "3", start_date=DAY + 1, dlt_date=DAY + 2)
    decision = decide(replace(trial, at_data_date=True))
    assert (decision.uncounted_dlts, decision.doses[0].dlts) == (0, 1)
