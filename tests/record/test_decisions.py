"""Recorded decisions: what they fix, and when they stop holding."""

import pytest

from pkboin.ahead.pk_effect import pk_effect
from pkboin.conduct.trial import DOSING_ACTIONS
from pkboin.errors import InputError
from pkboin.explain import phrases
from pkboin.record import committee, edits
from pkboin.record.book import Book
from pkboin.record.examples import EXAMPLES
from pkboin.record.history import history
from pkboin.record.revisions import revisions
from pkboin.record.view import recorded_view
from tests.histories import DAY, LABELS, Site, random_trial, timed


def texts(site):
    return [revision.text for revision in revisions(site.state)]


def test_recording_the_recommendation_changes_nothing_and_reopens_as_it_was_seen():
    for seed in range(120):
        site = Site.of(random_trial(seed))
        if (trial := site.state.trial()).held_by_uncounted:
            site.commit(edits.move_cutoff(site.state, trial.all_counted_from))
        before = site.decision
        site.record()
        after = site.decision
        assert (after.action, after.dose, after.next_dose) == (before.action, before.dose, before.next_dose)
        assert after.eliminated == before.eliminated
        assert Book(site.state.entries).state.recorded[-1].decision == before


def test_a_dlt_between_the_meeting_and_the_next_dosing_withdraws_the_dose():
    site = Site.after("1NNN 2TNN")
    site.record()
    assert site.decision.next_dose == 3
    site.change("5", dlt=True)
    decision = site.decision
    assert (decision.dose, decision.next_dose, decision.needs_new_decision) == (None, None, True)
    assert decision.summary.endswith("chose 40 mg. That no longer holds: the design now gives a lower dose.")
    assert "recommended" not in {dose.status for dose in decision.doses}
    assert texts(site) == []
    with pytest.raises(InputError, match="no next dose"):
        edits.add_next_cohort(site.state, decision)
    site.record()
    assert (site.decision.action, site.decision.next_dose) == ("deescalate", 1)


def test_so_it_does_in_a_tite_trial_whose_next_cohort_is_listed_but_has_not_started():
    site = Site.of(timed((1, 1, 70, True, False), (1, 1, 70, False, False), (1, 1, 20, None, None)))
    site.record()
    site.treat("2NNN", dlt=None, response=None, start_date=DAY + 5)
    assert site.decision.next_dose == 2
    site.change("3", dlt=True, dlt_date=DAY)
    assert site.decision.needs_new_decision
    site.record()
    assert site.decision.next_dose == 1
    assert site.decision.summary.startswith("This decision does not support the dose listed for patients 4, 5 and 6")


def test_rows_added_at_the_meeting_do_not_hide_a_dlt_reported_before_they_are_dosed():
    site = Site.after("1NNN 2TNN")
    site.record()
    site.treat("3NNN", dlt=None, response=None)
    assert "no longer holds" not in site.decision.summary
    site.change("5", dlt=True)
    assert site.decision.summary.startswith("The decision to give 40 mg to cohort 3 no longer holds.")
    assert texts(site) == []
    site.change("7", start_date=DAY)
    assert "no longer holds" not in site.decision.summary
    assert texts(site)[0].endswith("would have given “De-escalate to 10 mg”. The record stands.")


def test_a_cohort_is_not_added_from_a_decision_that_is_out_of_date():
    site = Site.after("1NNN 2TNN")
    shown = site.decision
    site.change("5", dlt=True)
    with pytest.raises(InputError, match="has changed"):
        edits.add_next_cohort(site.state, shown)


def test_a_decision_prepared_before_an_edit_is_not_recorded_after_it():
    site = Site.after("1NNN 2TNN")
    prepared = committee.record_decision(site.state, 3, "Committee")
    site.change("5", dlt=True)
    with pytest.raises(InputError, match="has changed"):
        site.commit(prepared)
    assert site.state.recorded == ()


def test_data_that_would_give_a_higher_dose_leave_the_record_standing():
    site = Site.after("1NNN 2TTN")
    site.record()
    site.change("4", dlt=False)
    decision = site.decision
    assert (decision.next_dose, decision.headline) == (1, "The committee chose 10 mg (dose 1)")
    assert "The current data would have given “Escalate to 40 mg”; the record stands." in decision.summary


@pytest.mark.parametrize(("recorded", "eliminated"), [(True, {}), (False, {1: "pk"})])
def test_a_late_auc_does_not_rewrite_a_recorded_look(recorded, eliminated):
    site = Site.after("1ENN 2EEN 2EEN", (1000, 2000, 7000))
    site.change("9", auc=None)
    if recorded:
        site.record()
    site.change("9", reason="", auc=2000.0)
    assert site.decision.eliminated == eliminated
    site.treat("3EEN", auc=7000.0)
    assert site.decision.eliminated == eliminated
    assert ["with 10 mg eliminated" in text for text in texts(site)] == [True] * recorded


def test_the_pk_rule_fires_once_for_a_cohort_however_often_it_is_recorded():
    site = Site.after("1ENN 2ENN 3EEN 3EEN", (1000, 2000, 3000))
    site.record()
    site.record()
    assert site.decision.eliminated == {1: "pk"}


def test_a_correction_does_not_undo_a_recorded_elimination():
    site = Site.after("1NNN 2TTT")
    site.record()
    site.treat("1NNE")
    site.change("4", dlt=False)
    site.change("5", dlt=False)
    assert set(site.decision.eliminated) == {2, 3, 4}
    assert [caution.name for caution in site.decision.cautions] == ["outdated_elimination"]
    assert texts(site) == [
        "The decision after cohort 2 was “De-escalate to 10 mg”; the current data would have given "
        "“Escalate to 40 mg”. "
        "The record stands."
    ]


@pytest.mark.parametrize(("outcomes", "removed"), [("1NNN 2TTT", "456"), ("2TTT", "123")])
def test_nor_does_removing_its_cohort(outcomes, removed):
    site = Site.after(outcomes)
    site.record()
    site.treat("1NNE")
    site.remove(*removed)
    assert set(site.decision.eliminated) == {2, 3, 4}


@pytest.mark.parametrize("pending", ["wait", "enrol"])
def test_a_recorded_wait_or_enrol_is_not_the_cohorts_look(pending):
    site = Site.after("1NNN")
    site.change("3", **{"wait": {"response": None}, "enrol": {"evaluable": False}}[pending])
    assert site.decision.action == pending
    site.record()
    site.change("3", response=False, evaluable=True)
    assert (site.decision.next_dose, site.decision.standing) == (2, None)


def test_the_committee_may_choose_another_dose_with_a_reason():
    site = Site.after("1NNN")
    with pytest.raises(InputError, match="needs a reason"):
        committee.record_decision(site.state, 1, "Committee")
    with pytest.raises(InputError, match="who made"):
        committee.record_decision(site.state, 2, " ")
    site.choose(1)
    assert (site.decision.dose, site.decision.next_dose) == (2, 1)
    site.treat("1NNN", dlt=None, response=None)
    assert [(row.patient.id, row.patient.cohort, row.patient.dose) for row in site.state.rows[3:]] == [
        (name, 2, 1) for name in "456"
    ]
    assert [departure.text for departure in site.decision.departures] == [
        "Cohort 2 got 10 mg; the design gave “Escalate to 20 mg”. "
        "The committee chose 10 mg (Committee): Clinical judgement."
    ]
    assert [line.reason for line in history(site.state.entries) if line.what.startswith("Decision")] == [
        "Clinical judgement"
    ]


@pytest.mark.parametrize(
    ("outcomes", "chosen", "hazard"),
    [("1NNN", 3, "skips 20 mg"), ("", 2, "skips 10 mg"), ("1NNN 2TTT", 2, "20 mg is eliminated for safety")],
)
def test_an_eliminated_or_skipping_dose_takes_a_second_confirmation(outcomes, chosen, hazard):
    site = Site.after(outcomes)
    with pytest.raises(InputError, match=hazard):
        committee.record_decision(site.state, chosen, "Committee", "Clinical judgement")
    site.choose(chosen)
    assert site.decision.next_dose == chosen


def test_a_dose_above_the_designs_does_not_outlive_a_new_dlt():
    site = Site.after("1NNN 2TTN")
    site.choose(2)
    assert [caution.name for caution in site.decision.cautions] == ["toxic_dose"]
    site.change("1", dlt=True)
    assert site.decision.next_dose is None
    assert "a DLT has been reported since" in site.decision.summary


def test_nor_one_that_takes_the_place_of_a_withdrawn_dlt():
    site = Site.after("1TNN 2TTN")
    site.choose(2)
    site.change("1", dlt=False)
    assert site.decision.next_dose == 2
    site.change("6", dlt=True)
    site.change("4", dlt=False)
    assert site.decision.next_dose is None
    assert "a DLT has been reported since" in site.decision.summary


def test_correcting_a_patients_id_does_not_make_their_dlt_new():
    site = Site.after("1NNN 2TTT")
    site.rule("reopen", 2)
    site.choose(2)
    site.change("4", id="104")
    assert (site.decision.next_dose, set(site.decision.eliminated)) == (2, {3, 4})
    assert texts(site) == []


def test_nor_one_that_was_listed_but_dated_after_the_data_date():
    site = Site.of(timed(*[(1, 1, 70, False, True)] * 3, (1, 1, 10, True, True), doses=LABELS))
    site.change("4", dlt_date=DAY + 2)
    with pytest.raises(InputError, match="entered but not counted"):
        site.choose(2)
    site.change("4", dlt=None, dlt_date=None)
    site.choose(2)
    site.change("4", dlt=True, dlt_date=DAY + 2)
    assert (site.decision.action, site.decision.next_dose) == ("wait", None)
    site.commit(edits.move_cutoff(site.state, DAY + 2))
    assert site.decision.needs_new_decision


def test_a_futile_dose_that_was_chosen_anyway_is_withdrawn_when_it_is_closed_for_safety():
    site = Site.after("1EEN 2NNN 2NNN 2NNN")
    site.choose(2)
    assert "although it is eliminated for futility" in site.decision.summary
    site.rule("close_for_safety", 2)
    assert site.decision.next_dose is None
    assert "it is now closed by the committee for safety" in site.decision.summary


def test_the_committee_may_dose_during_a_wait_until_a_new_dlt():
    site = Site.after("1NNN")
    site.change("2", dlt=None, response=None)
    site.choose(1)
    assert (site.decision.action, site.decision.next_dose) == ("wait", 1)
    site.change("2", dlt=True)
    assert site.decision.next_dose is None


def test_todays_line_of_the_history_is_what_the_committee_was_told():
    site = Site.after("1NNN 2NN")
    site.choose(1)
    today = site.decision.history[-1]
    assert (today.action, today.recommended, site.decision.fills_cohort) == ("enrol", 2, False)


def test_a_recorded_decision_reopens_with_the_data_and_design_of_its_day():
    site = Site.after("1NNN 2TNN", (2000, 4000))
    seen, rows, trial = site.decision, site.state.rows, site.state.trial()
    site.record()
    pinned = site.state.entries[-1].hash
    site.change("5", dlt=True)
    site.treat("1NNE")
    site.amend(doses=("5 mg", *LABELS), max_toxicity=0.3)
    view = recorded_view(site.state, site.state.recorded[0])
    assert (view.decided.decision, view.decided.trial, view.rows) == (seen, trial, rows)
    assert view.decided.state.entries[-1].hash == pinned


def test_the_examples_show_what_their_titles_say():
    pk, tite, finished = (Site(example.book()) for example in EXAMPLES[:3])
    assert pk_effect(pk.state.trial()).rule
    assert tite.decision.pending
    assert tite.decision.action in DOSING_ACTIONS
    assert finished.decision.action == "complete"
    assert not any(site.decision.departures or texts(site) for site in (pk, tite, finished))


def test_late_dlts_that_put_the_recorded_dose_over_the_boundary_ask_for_a_new_decision():
    site = Site(EXAMPLES[0].book())
    site.record()
    site.change("008", dlt=True)
    assert (site.decision.dose, site.decision.next_dose) == (4, 3)
    statuses = [phrases.status(dose, site.decision) for dose in site.decision.doses]
    assert statuses[2:4] == ["Chosen by committee", "Admissible"]

    site.change("009", dlt=True)
    assert site.decision.needs_new_decision
    assert site.decision.next_dose is None


def test_a_reopening_is_among_the_reasons():
    site = Site.after("1NNN 2TTT")
    site.rule("reopen", 2)
    assert any(reason.startswith("The committee reopened") for reason in site.decision.reasons)
