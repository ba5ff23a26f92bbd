"""Closing, reopening, pausing and ending."""

import random

import pytest

from pkboin.errors import InputError
from pkboin.record import committee, edits
from pkboin.record.history import history
from pkboin.record.revisions import revisions
from tests.histories import DAY, Site, random_trial


def test_closing_a_short_cohort_decides_on_it_as_it_stands():
    site = Site.after("1NN")
    site.rule("close_cohort")
    assert site.decision.action == "escalate"
    site.treat("2N")
    assert (site.decision.action, site.decision.places) == ("enrol", 2)


def test_a_closed_dose_is_passed_over_and_one_closed_for_safety_takes_those_above():
    site = Site.after("1NNN")
    site.rule("close_dose", 2)
    assert (site.decision.dose, site.decision.eliminated) == (3, {2: "committee"})
    site.rule("close_for_safety", 3)
    assert (site.decision.dose, set(site.decision.eliminated)) == (1, {2, 3, 4})


def test_a_dose_closed_for_safety_is_not_the_mtd():
    site = Site.after("1ENN 2ETN", max_patients=6)
    assert site.decision.mtd == 2
    site.rule("close_for_safety", 2)
    assert site.decision.mtd == 1


def test_closing_the_recorded_dose_asks_for_a_new_decision():
    site = Site.after("1NNN")
    site.record()
    site.rule("close_dose", 2)
    assert (site.decision.next_dose, site.decision.needs_new_decision) == (None, True)


def test_closing_the_starting_dose():
    site = Site.after("", start_dose=2)
    site.rule("close_dose", 2)
    assert (site.decision.action, site.decision.dose) == ("start", 1)
    site.rule("close_dose", 1)
    assert site.decision.action == "stop"


def test_a_reopened_dose_is_eliminated_again_at_the_next_look_if_it_still_meets_a_rule():
    site = Site.after("1NNN 2TTT 1NNN")
    with pytest.raises(InputError, match="does not apply"):
        site.rule("reopen", 3)
    site.rule("reopen", 2)
    site.record()
    assert set(site.decision.eliminated) == {3, 4}
    site.treat("1NNE")
    assert set(site.decision.eliminated) == {2, 3, 4}


def test_reopening_does_not_cover_a_dlt_that_comes_to_light_later():
    site = Site.after("1NNN 2TTT")
    site.rule("reopen", 2)
    site.change("1", dlt=True)
    assert site.decision.eliminated[2] == "safety"


def test_nor_one_that_takes_the_place_of_a_withdrawn_dlt():
    site = Site.after("1TNN 2TTT 2TTN")
    site.rule("reopen", 2)
    site.change("1", dlt=False)
    assert 2 not in site.decision.eliminated
    site.change("9", dlt=True)
    assert site.decision.eliminated.get(2) == "safety"


def test_a_level_inserted_between_two_reopened_doses_is_eliminated_with_the_one_above():
    site = Site.after("1NNN 2TTT")
    site.rule("reopen", 2)
    site.rule("reopen", 3)
    site.amend(doses=("10 mg", "20 mg", "30 mg", "40 mg", "80 mg"))
    assert set(site.decision.eliminated) == {3, 4, 5}
    site.rule("reopen", 3)
    site.rule("reopen", 4)
    assert set(site.decision.eliminated) == {5}


def test_but_a_backfill_dlt_cohorts_later_does_not_undo_it():
    site = Site.after("1NNN 2TTT")
    site.rule("reopen", 2)
    site.treat("2EEE")
    site.treat("2EEE")
    site.treat("1T", backfill=True, cohort=4)
    assert 2 not in site.decision.eliminated


def test_reopening_a_closed_dose_that_is_also_futile_holds_until_the_next_cohort():
    site = Site.after("1NNN 1NNN")
    site.rule("close_dose", 1)
    site.treat("1NNN")
    site.rule("reopen", 1)
    site.record()
    assert site.decision.eliminated == {}
    site.treat("2ENN")
    assert site.decision.eliminated == {1: "futility"}


def test_a_paused_trial_shows_no_dose_until_it_is_resumed():
    site = Site.after("1NNN")
    site.record()
    site.rule("pause")
    assert (site.decision.headline, site.decision.dose, site.decision.next_dose) == ("The trial is paused", None, None)
    with pytest.raises(InputError, match="paused"):
        site.record()
    site.rule("resume")
    assert site.decision.next_dose == 2


def test_ending_early_waits_for_pending_outcomes_and_then_selects():
    site = Site.after("1NEN 2EEN 3N")
    site.change("7", response=None)
    site.rule("end")
    assert (site.decision.action, site.decision.next_dose) == ("wait", None)
    site.change("7", response=False)
    assert (site.decision.action, site.decision.dose, site.decision.next_dose) == ("complete", 2, None)
    site.record()
    site.rule("resume")
    assert site.decision.needs_new_decision


def test_ending_overrides_a_recorded_next_dose():
    site = Site.after("1NEN")
    site.record()
    site.rule("end")
    assert (site.decision.action, site.decision.next_dose) == ("complete", None)


@pytest.mark.parametrize(("by", "reason"), [("", "Why"), ("Committee", " ")])
def test_a_ruling_needs_a_name_and_a_reason(by, reason):
    with pytest.raises(InputError, match="needs a reason"):
        committee.rule(Site.after("1NNN").state, "pause", by, reason)


def test_a_look_at_an_earlier_day_says_that_it_leaves_later_rulings_out():
    site = Site.after("1NNN")
    site.rule("close_dose", 2)
    trial, warnings = edits.trial_on(site.state, DAY - 1)
    assert trial.rulings == ()
    assert "are left out" in warnings[0]


def count_every_dlt(site):
    if (trial := site.state.trial()).held_by_uncounted:
        site.commit(edits.move_cutoff(site.state, trial.all_counted_from))


def act_at_random(site, chance):
    design, decision = site.state.design, site.decision
    kind, doses = chance.choice(sorted(committee.possible_rulings(site.state.trial(), decision).items()))
    match chance.choice(["rule", "rule", "choose", "treat", "treat", "correct", "insert"]):
        case "rule":
            site.rule(kind, chance.choice(doses) if doses else None)
        case "choose" if not site.state.trial().pause:
            site.choose(chance.choice([None, *range(1, design.dose_count + 1)]))
        case "treat" if decision.next_dose:
            site.treat(f"{min(decision.next_dose, 9)}{''.join(chance.choices('NNETB', k=3))}", start_date=DAY - 2000)
        case "correct" if site.state.rows:
            patient = chance.choice(site.state.rows).patient
            site.change(patient.id, dlt=not patient.dlt, evaluable=True)
        case "insert" if not isinstance(design.doses, int):
            labels = list(design.labels)
            labels.insert(chance.randint(0, len(labels)), f"level {len(site.state.entries)}")
            site.amend(doses=labels)


@pytest.mark.parametrize("seed", range(50))
def test_whatever_the_committee_does_a_dose_is_open_or_knowingly_chosen_and_can_be_recorded(seed):
    chance, site = random.Random(seed), Site.of(random_trial(seed))
    count_every_dlt(site)
    for _ in range(10):
        act_at_random(site, chance)
        count_every_dlt(site)
        decision = site.decision
        assert decision.dose not in decision.eliminated
        if decision.next_dose in decision.eliminated:
            assert decision.next_dose in {gone.dose for gone in decision.standing.eliminations}
        if not site.state.trial().pause and chance.random() < 0.4:
            fresh = committee.decision_to_record(site.state)
            site.record()
            after = site.decision
            assert (after.action, after.dose, after.next_dose) == (fresh.action, fresh.dose, fresh.next_dose)
            assert after.eliminated.keys() == fresh.eliminated.keys()
    assert len(list(history(site.state.entries))) == len(site.state.entries)
    assert all(revision.text.endswith("The record stands.") for revision in revisions(site.state))
