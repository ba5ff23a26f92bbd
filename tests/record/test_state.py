"""What a trial keeps beyond the plain patient list: details, options, places, drafts and the day of each entry."""

import json
import random
import sqlite3
from contextlib import closing

import pytest

from pkboin.days import today
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain.decide import decide
from pkboin.record import changes, committee, edits, store
from pkboin.record.audit import Edit
from pkboin.record.book import Book
from pkboin.record.deltas import Delta, delta_text
from pkboin.record.history import history
from pkboin.record.trial_file import TrialFile, read_state
from tests.histories import DAY, Site, timed

DETAILS = {
    "dlt": True,
    "dlt_term": "Pneumonitis",
    "dlt_grade": 5,
    "response": False,
    "response_level": "PD",
    "left_date": DAY,
    "left_reason": "Died",
    "pk_reached": False,
    "pk:Cmax": 12.5,
}
PLACE = {"planned": True, "cohort": 3, "dose": 3}


def test_details_are_stored_shown_and_undone(trial_path):
    with TrialFile(trial_path, "nurse") as file:
        site = Site(file.book)
        before = site.state.rows[0]
        site.change("1", **DETAILS)
        row = read_state(trial_path).rows[0]
        assert {name: row.cells[name] for name in DETAILS} == DETAILS
        assert (row.patient.measures, row.text(site.state.design, "response")) == ((("Cmax", 12.5),), "PD")
        told = {line.what: line.new for line in history(site.state.entries)}
        assert [told[what] for what in ("DLT grade", "Left on", "Cmax")] == ["5", "30 Jun 2020", "12.5"]
        site.remove("1")
        file.book.undo("nurse", "Mistake")
        assert read_state(trial_path).rows[0] == row
        file.book.undo("nurse", "Mistake")
    assert read_state(trial_path).rows[0] == before


@pytest.mark.parametrize("details", ['{"dlt_grade": "2"}', "", "[", '{"dlt": "1", "dlt_grade": "5"}'])
def test_a_detail_changed_outside_is_found(trial_path, details):
    with TrialFile(trial_path, "nurse") as file:
        Site(file.book).change("1", dlt_grade=5)
    with closing(sqlite3.connect(trial_path)) as connection, connection:
        connection.execute("UPDATE patients SET details = ? WHERE id = '1'", (details,))
    with pytest.raises(InputError, match="patient 1, dlt_grade"):
        read_state(trial_path)


def test_an_outcome_that_changes_loses_its_level():
    site = Site.after("1NNE")
    site.change("3", response_level="PR")
    site.change("3", response=False)
    assert site.state.rows[2].patient.response_level == ""


def test_a_design_keeps_its_options(tmp_path):
    design = Design(
        titrate_up_to=2,
        pk_measures=[{"name": "AUC", "target": 6000}, {"name": "Cmax", "target": 40, "cv": 0.3}],
        pk_correlation=[[1, 0.2], [0.2, 1]],
        efficacy_levels=["PD", "SD", "PR"],
        response_from="PR",
        utilities=[[25, 50, 100], [0, 5, 45]],
    )
    store.create(tmp_path / "t.pkboin", Book.new(design, DAY, "nurse").state.entries)
    assert read_state(tmp_path / "t.pkboin").design == design


def test_history_names_an_option_that_is_turned_off():
    site = Site.after("1NNN", bound_mtd=True)
    site.amend(bound_mtd=False)
    *_, line = history(site.state.entries)
    assert (line.old, line.new) == ("bound_mtd on", "bound_mtd off")


def planned_site():
    site = Site.after("1NNN 2NEN")
    site.commit(edits.edit_patients(site.state, "Plan", added=[PLACE, PLACE | {"start_date": today() + 7}]))
    return site


def test_places_change_nothing():
    site = planned_site()
    assert (len(site.state.rows), len(site.state.places), site.state.problems) == (6, 2, ())
    assert site.decision == Site.after("1NNN 2NEN").decision
    assert [line.what for line in history(site.state.entries)][-2:] == ["Place planned"] * 2


def test_a_new_patient_takes_a_place_and_undo_gives_it_back():
    site = planned_site()
    site.treat("3N")
    assert (len(site.state.rows), len(site.state.places)) == (7, 1)
    site.book.undo("nurse")
    assert (len(site.state.rows), len(site.state.places)) == (6, 2)


def test_a_place_cannot_hide_a_dlt():
    site = planned_site()
    site.commit(edits.edit_patients(site.state, "Edit", {site.state.places[0].key: {"dlt": True}}))
    assert [problem.message for problem in site.state.problems] == ["the patient needs an ID"]


def test_a_place_changes_without_a_reason_after_a_decision():
    site = planned_site()
    site.record()
    site.commit(edits.edit_patients(site.state, "Edit", {site.state.places[0].key: {"dose": 2}}))
    assert site.state.places[0].cells["dose"] == 2


@pytest.mark.parametrize("name", ["start_date", "dlt_date", "response_date", "left_date"])
def test_a_date_after_today_is_a_bad_cell_except_in_a_scratch_copy(name):
    site = Site.after("1NNT")
    site.change("3", **{name: today()})
    assert not site.state.problems
    site.change("3", **{name: today() + 1})
    assert [(p.field, p.row, p.message.endswith("is after today")) for p in site.state.problems] == [(name, 2, True)]
    assert not Book(site.state.entries, scratch=True).state.problems


def test_the_day_of_entry_follows_extracts_undo_and_confirmation():
    site = Site.after("1NNT")
    key = site.key("3")
    assert site.state.entered_on(key, "dlt") == today()
    site.commit(changes.dated(edits.edit_patients(site.state, "Import", {key: {"dlt": False}}), DAY))
    assert (site.state.entered_on(key, "dlt"), site.state.entered_on(key, "response")) == (DAY, today())
    site.change("3", dlt=None)
    site.book.undo("nurse")
    site.remove("3")
    site.book.undo("nurse")
    assert site.state.entered_on(key, "dlt") == DAY
    site.record()
    site.commit(Edit("Confirm", (changes.confirmation(site.state, key, "dlt"),)))
    assert site.state.entered_on(key, "dlt") == today()
    site.book.undo("nurse")
    assert site.state.entered_on(key, "dlt") == DAY


def test_a_draft_is_kept_without_an_audit_entry(trial_path):
    before = read_state(trial_path).entries
    with TrialFile(trial_path, "nurse") as file:
        for trials in range(5):
            file.book.keep("study", f"{trials} trials")
        assert read_state(trial_path).entries == before
        Site(file.book).change("1", note="Seen")
        assert file.book.state.drafts == read_state(trial_path).drafts == {"study": "4 trials"}


def test_deltas_give_back_every_value():
    chance = random.Random(1)

    def value(depth):
        kind = chance.random() * depth
        if kind > 1.2:
            return [value(depth - 1) for _ in range(chance.randint(0, 3))]
        if kind > 0.5:
            return {name: value(depth - 1) for name in chance.choice(["ab", "ab", "ba", "a=", ""])}
        return chance.choice([None, 0, 1, 1.0, True, "long enough to be worth keeping"])

    base = None
    for _ in range(3000):
        text = json.dumps(value(3))
        base = Delta(delta_text(text, base), base)
        assert json.dumps(base.whole()) == text


def test_each_recorded_decision_reads_back_whole_with_its_look_ahead():
    site, seen = Site.after("1NNN", method="BOIN12"), []
    for word in ("2NEN", "3TEN", "3EEN"):
        decision, outlook = committee.decision_to_record(site.state), committee.outlook_to_record(site.state)
        site.commit(committee.record_decision(site.state, decision.dose, "Committee", outlook=outlook))
        seen.append((decision, outlook))
        site.treat(word)
    assert [(done.decision, done.outlook) for done in reversed(Book(site.state.entries).state.recorded)] == seen[::-1]


def test_a_dlt_after_the_data_date_holds_the_trial_unless_a_day_is_named():
    site = Site.of(timed(*[(1, 1, 100, False, False)] * 3))
    site.treat("2T", start_date=DAY + 1)
    assert (site.decision.action, decide(site.state.trial(DAY)).action) == ("wait", "escalate")


@pytest.mark.parametrize(("level", "is_pending"), [("SD", True), ("PD", False)])
def test_the_date_of_a_stable_disease_does_not_settle_the_response(level, is_pending):
    site = Site.of(timed((1, 1, 40, False, False)))
    site.change("1", response_level=level, response_date=DAY - 5)
    assert (bool(site.decision.pending), site.state.rows[0].patient.response_date) == (is_pending, DAY - 5)
