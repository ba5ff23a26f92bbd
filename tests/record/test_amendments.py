"""Amending the design of a trial under way."""

from dataclasses import replace

import pytest

from pkboin.errors import InputError
from pkboin.record import committee
from pkboin.record.book import ReasonNeeded
from pkboin.record.history import history
from pkboin.record.revisions import revisions
from tests.histories import LABELS, Site


def by_label(site):
    design = site.state.design
    return {design.label(dose): cause for dose, cause in site.decision.eliminated.items()}


@pytest.mark.parametrize("recorded", [False, True])
@pytest.mark.parametrize(
    ("new", "place", "eliminated"), [("5 mg", 0, False), ("30 mg", 2, False), ("60 mg", 3, True), ("160 mg", 4, True)]
)
def test_an_inserted_level_moves_no_patient_and_no_elimination(new, place, eliminated, recorded):
    site = Site.after("1NNN 2NEN 3TTT")
    if recorded:
        site.record()
    site.treat("2EEN")
    site.amend(doses=(*LABELS[:place], new, *LABELS[place:]))
    labels = [site.state.design.label(row.patient.dose) for row in site.state.rows[::3]]
    assert labels == ["10 mg", "20 mg", "40 mg", "20 mg"]
    assert by_label(site) == dict.fromkeys(["40 mg", "80 mg", *[new] * eliminated], "safety")
    assert site.decision.doses[place].n == 0
    assert site.decision.departures == ()


def test_a_ruling_stays_with_its_dose():
    site = Site.after("1NNN")
    site.rule("close_dose", 3)
    site.amend(doses=("5 mg", *LABELS))
    assert by_label(site) == {"40 mg": "committee"}
    assert [line.new for line in history(site.state.entries) if line.what == "Ruling"] == ["Closed 40 mg (Committee)"]


def test_a_level_inserted_under_the_recorded_dose_comes_first():
    site = Site.after("1NNN")
    site.record()
    site.amend(doses=("10 mg", "15 mg", *LABELS[1:]))
    assert site.decision.needs_new_decision
    site.record()
    assert site.decision.headline == "Escalate to 15 mg (dose 2)"


def test_so_it_does_under_a_dose_that_the_committee_chose():
    site = Site.after("1EEE")
    site.choose(2)
    site.amend(doses=("10 mg", "15 mg", *LABELS[1:]))
    assert site.decision.next_dose is None
    assert "would skip a level that has been added since" in site.decision.summary


def test_a_level_inserted_elsewhere_leaves_the_recorded_dose():
    site = Site.after("1NNN")
    site.record()
    site.amend(doses=("5 mg", *LABELS))
    assert site.state.design.label(site.decision.next_dose) == "20 mg"


def test_earlier_looks_keep_the_design_then_in_force():
    lenient = Site.after("1NNN 2TTT 1NNE")
    lenient.amend(safety_cutoff=0.999)
    assert set(lenient.decision.eliminated) == {2, 3, 4}
    strict = Site.after("1NNN 1NNN 1EEE")
    strict.amend(min_efficacy=0.35)
    assert strict.decision.eliminated == {}


def test_a_frozen_look_is_not_revised_by_what_the_committee_did_after_it():
    site = Site.after("1NNN 2NEN 3TTT")
    site.record()
    site.rule("close_dose", 1)
    site.amend(max_patients=30)
    site.change("1", note="Seen again")
    assert list(revisions(site.state)) == []


def test_more_patients_reopen_a_finished_trial_for_a_new_decision():
    site = Site.after("1NEN", max_patients=3)
    site.record()
    site.amend(max_patients=9)
    assert site.decision.summary.endswith("enrolment is no longer over.")


def test_an_amendment_needs_a_reason_once_there_is_a_patient():
    empty, begun = Site.after(""), Site.after("1N")
    design = replace(empty.state.design, max_patients=30)
    empty.commit(committee.amend(empty.state, design, [1, 2, 3, 4]))
    assert empty.state.design == design
    with pytest.raises(ReasonNeeded):
        begun.commit(committee.amend(begun.state, design, [1, 2, 3, 4]))


@pytest.mark.parametrize(
    ("settings", "origins", "why"),
    [
        ({"doses": LABELS[1:]}, [2, 3, 4], "has used 10 mg"),
        ({}, [2, 1, 3, 4], "keep their order"),
        ({}, [1, 2, 3], "keep their order"),
        ({"method": "TITE-BOIN12"}, [1, 2, 3, 4], "needs start dates"),
    ],
)
def test_an_amendment_that_would_misplace_data_is_refused(settings, origins, why):
    state = Site.after("1NNN").state
    with pytest.raises(InputError, match=why):
        committee.amend(state, replace(state.design, **settings), origins)
