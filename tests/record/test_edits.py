"""Edits, reasons, undo and the data cut-off."""

import random

import pytest

from pkboin.days import today
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.record import edits, store
from pkboin.record.book import Book, ReasonNeeded
from pkboin.record.changes import dated
from pkboin.record.history import history
from pkboin.record.rows import DEFAULTS, Typed
from pkboin.record.trial_file import TrialFile
from pkboin.record.view import live_view
from tests.histories import DAY, Site, timed


def test_a_reason_is_needed_only_for_what_a_recorded_decision_used():
    site = Site.after("1NNN")
    site.change("1", reason="", response=True)
    site.record()
    site.change("1", reason="", auc=2000.0, note="From the lab")
    site.change("1", reason="", auc=2100.0, note="")
    entries = site.state.entries
    for refused in (
        lambda: site.change("1", reason=" ", dlt=True),
        lambda: site.change("1", reason="", response=None),
        lambda: site.remove("2", reason=""),
    ):
        with pytest.raises(ReasonNeeded):
            refused()
    assert site.state.entries == entries


def test_undo_is_a_new_entry_and_needs_a_reason_like_any_other():
    site = Site.after("1NNN")
    site.change("1", dlt=True)
    site.record()
    with pytest.raises(ReasonNeeded):
        site.book.undo("monitor")
    site.book.undo("monitor", "Wrong patient")
    line = list(history(site.state.entries))[-1]
    assert (line.user, line.action, line.patient, line.what) == ("monitor", "Undo: Edit", "1", "DLT")
    assert (line.old, line.new, line.reason) == ("Yes", "No", "Wrong patient")


@pytest.mark.parametrize(
    ("cells", "complaint"),
    [
        ({"dlt": Typed("maybe")}, "Patient 2, DLT: “maybe”"),
        ({"dose": None}, "Patient 2, Dose: the patient needs a dose"),
        ({"id": "1"}, "listed twice"),
        ({"start_date": 12.0}, "Patient 2, Start date: a trial file needs a calendar date"),
    ],
)
def test_a_bad_cell_is_kept_and_blocks_the_decision(cells, complaint):
    site = Site.after("1NNN")
    site.change("2", **cells)
    view = live_view(Book(site.state.entries).state)
    assert view.decided is None
    assert complaint in view.complaints[0]
    assert cells.items() <= view.rows[1].cells.items()
    with pytest.raises(InputError):
        site.record()
    site.book.undo("nurse")
    assert site.decision.dose == 2


@pytest.mark.parametrize("level", [0, 5])
def test_a_level_that_the_design_lacks_is_not_stored_as_another(level):
    with pytest.raises(InputError, match="no dose level"):
        Site.after("1NNN").change("1", dose=level)


def test_an_edit_prepared_for_other_data_is_refused():
    site = Site.after("1NNN")
    prepared = edits.edit_patients(site.state, "Edit", {site.key("1"): {"dlt": None}})
    site.change("1", dlt=True)
    with pytest.raises(InputError, match="has changed"):
        site.commit(prepared)


def planned(method):
    site = Site.of(timed(*[(1, 1, 90, False, False)] * 3, method=method))
    site.commit(edits.add_next_cohort(site.state, site.decision))
    return site


def fill_place(site, **cells):
    site.commit(edits.edit_patients(site.state, "Edit", {site.state.places[0].key: cells}))


def test_planned_places_have_no_ids_and_change_no_decision():
    site = Site.of(timed(*[(1, 1, 90, False, False)] * 3))
    before = site.decision
    site.commit(edits.add_next_cohort(site.state, before))
    assert [(p.patient.id, p.patient.cohort, p.patient.dose) for p in site.state.places] == [("", 2, 2)] * 3
    assert site.decision == before
    assert not edits.add_next_cohort(site.state, before).changes


@pytest.mark.parametrize(
    ("method", "cells", "taken"),
    [
        ("BOIN12", {"id": "A"}, True),
        ("BOIN12", {"start_date": DAY}, False),
        ("TITE-BOIN12", {"id": "A"}, False),
        ("TITE-BOIN12", {"id": "A", "start_date": DAY}, True),
        ("TITE-BOIN12", {"id": "A", "start_date": today() + 7}, False),
        ("TITE-BOIN12", {"dlt": True}, True),
        ("TITE-BOIN12", {"dlt": Typed("ys")}, True),
    ],
)
def test_when_a_place_becomes_a_patient(method, cells, taken):
    fill_place(site := planned(method), **cells)
    assert (len(site.state.rows), len(site.state.places)) == (3 + taken, 3 - taken)


def test_a_start_to_come_is_a_plan_only_for_someone_with_no_data():
    fill_place(site := planned("BOIN12"), id="A")
    site.change("A", start_date=today() + 7)
    assert (len(site.state.places), site.state.problems) == (3, ())
    site.change("1", start_date=today() + 7)
    assert "after today" in site.state.problems[0].message


def test_planning_again_moves_the_places_to_the_dose_that_now_holds():
    fill_place(site := planned("TITE-BOIN12"), id="A")
    for name in "12":
        site.change(name, dlt=True)
    site.commit(edits.add_next_cohort(site.state, site.decision))
    assert [(p.patient.id, p.patient.dose) for p in site.state.places] == [("A", 1), ("", 1), ("", 1)]


def test_the_date_that_is_offered_is_the_latest_that_has_come():
    site = Site.of(timed(*[(1, 1, 10, None, None)] * 3))
    assert edits.latest_ahead(site.state) is None
    site.change("1", left_date=DAY + 3)
    site.change("2", dlt=True, dlt_date=today() + 365)
    assert edits.latest_ahead(site.state) == (DAY + 3, "1", "left_date")


@pytest.fixture
def early_nos():
    """Three patients with "no" entered on their tenth day."""
    site = Site.of(timed(*[(1, 1, 10, None, None)] * 3))
    enter_nos(site, DAY)
    return site


def enter_nos(site, day, **cells):
    nos = {row.key: {"dlt": False, "response": False, **cells} for row in site.state.rows}
    site.commit(dated(edits.edit_patients(site.state, "Import", nos), day))


def test_a_no_is_judged_by_the_day_it_was_entered_and_not_by_the_data_date():
    for entered, asked in ((DAY + 19, 6), (DAY + 20, 3), (DAY + 50, 0)):
        site = Site.of(timed(*[(1, 1, 10, None, None)] * 3))
        enter_nos(site, entered)
        assert len(edits.unchecked_nos(site.state, DAY + 90)) == asked


@pytest.mark.parametrize(("category", "asked"), [("PD", False), ("Progressive disease", False), ("SD", True)])
def test_progression_is_final_however_early(category, asked):
    site = Site.of(timed((1, 1, 10, None, None)))
    enter_nos(site, DAY, response_level=category)
    assert ("response" in {no.field for no in edits.unchecked_nos(site.state, DAY + 90)}) == asked


def test_a_no_that_was_confirmed_or_typed_again_is_not_asked_about_twice(early_nos):
    typed = {early_nos.key("1"): {"dlt": False}}
    early_nos.commit(edits.with_nos_repeated(early_nos.state, edits.edit_patients(early_nos.state, "N", typed), typed))
    nos = edits.unchecked_nos(early_nos.state, DAY + 20)
    assert [no.patient for no in nos] == ["2", "3"]
    early_nos.commit(edits.move_cutoff(early_nos.state, DAY + 20, nos))
    early_nos.commit(edits.move_cutoff(early_nos.state, DAY))
    assert edits.unchecked_nos(early_nos.state, DAY + 20) == []


def test_advancing_the_cutoff_asks_about_each_no_whose_window_it_ends(early_nos):
    assert edits.unchecked_nos(early_nos.state, DAY + 19) == []
    assert [no.field for no in edits.unchecked_nos(early_nos.state, DAY + 20)] == ["dlt"] * 3
    nos = edits.unchecked_nos(early_nos.state, DAY + 50)
    early_nos.commit(edits.move_cutoff(early_nos.state, DAY + 50, nos))
    assert (len(nos), early_nos.decision.action) == (6, "escalate")
    assert "confirming “No” for 1 (DLT), 1 (Response)" in early_nos.state.entries[-1].action


def test_a_no_that_is_not_confirmed_goes_back_to_pending(early_nos):
    nos = edits.unchecked_nos(early_nos.state, DAY + 50)
    early_nos.commit(edits.move_cutoff(early_nos.state, DAY + 50, nos[1:]))
    assert (early_nos.state.rows[0].patient.dlt, early_nos.decision.action) == (None, "wait")
    early_nos.book.undo("nurse")
    assert (early_nos.state.rows[0].patient.dlt, early_nos.state.cutoff) == (False, DAY)


def test_time_passing_never_turns_an_unchecked_no_into_an_escalation(early_nos):
    trial, warnings = edits.trial_on(early_nos.state, DAY + 500)
    assert {(patient.dlt, patient.response) for patient in trial.patients} == {(None, None)}
    assert "counts as pending" in warnings[0]
    assert early_nos.decision.action == "wait"


def test_the_cutoff_is_a_date_and_cannot_go_back_before_a_decision():
    site = Site.after("1NNN")
    site.record()
    with pytest.raises(InputError, match="cannot go back"):
        site.commit(edits.move_cutoff(site.state, DAY - 1))
    with pytest.raises(InputError, match="calendar date"):
        edits.move_cutoff(site.state, 12.0)


CHOICES = {
    "id": ["007", "7", "=1+1", "", "?", "Zoë\n\x00"],
    "cohort": [1, 2, None, Typed("first")],
    "dose": [1, 6, None, Typed("?d1")],
    "dlt": [True, False, None, Typed("1 ")],
    "auc": [0.0, 0.1 + 0.2, 1e-30, None, Typed("6,500")],
    "start_date": [DAY, None, Typed("02/03/2026")],
    "evaluable": [True, False],
    "note": ["", "'); DROP TABLE audit;--", "1.0"],
}


@pytest.mark.parametrize("seed", range(8))
def test_any_sequence_of_edits_undos_and_reopenings_matches_a_list_of_snapshots(tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / "trial.pkboin"
    store.create(path, Book.new(Design(), DAY, "nurse").state.entries)
    file, rows, past, future, trail = TrialFile(path, "nurse"), [], [], [], ()
    for _ in range(50):
        book, act = file.book, chance.choice(["add", "add", "set", "set", "remove", "undo", "undo", "redo", "reopen"])
        cells = {name: chance.choice(CHOICES[name]) for name in chance.sample(sorted(CHOICES), 3)}
        index, after = chance.randrange(len(rows) or 1), list(rows)
        if act == "add":
            book.commit(edits.edit_patients(book.state, act, added=[cells]), "nurse")
            after.append(DEFAULTS | cells)
        elif act == "set" and rows:
            book.commit(edits.edit_patients(book.state, act, {book.state.rows[index].key: cells}), "nurse")
            after[index] = rows[index] | cells
        elif act == "remove" and rows:
            book.commit(edits.edit_patients(book.state, act, removed=[book.state.rows[index].key] * 2), "nurse")
            del after[index]
        if after != rows:
            past, future, rows = [*past, rows], [], after
        elif act in ("undo", "redo"):
            getattr(book, act)("nurse")
            source, target = (past, future) if act == "undo" else (future, past)
            if source:
                target.append(rows)
                rows = source.pop()
        elif act == "reopen":
            file.close()
            file, past, future = TrialFile(path, "nurse"), [], []
        assert [row.cells for row in file.book.state.rows] == rows
        assert file.book.state.entries[: len(trail)] == trail
        trail = file.book.state.entries
    file.close()
    assert len(list(history(trail))) == len(trail)
