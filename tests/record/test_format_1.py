"""A file written in format 1 must open whole in every later version. The sample is synthetic: never write it again."""

import shutil
import sqlite3
from pathlib import Path

import pytest

from pkboin.files.atomic import WriteError
from pkboin.files.patients.patient_list import ReadOptions
from pkboin.record import backups, store
from pkboin.record.database import Unreachable
from pkboin.record.history import history
from pkboin.record.import_answers import format_1_answers
from pkboin.record.trial_file import TrialFile, read_state
from pkboin.record.view import recorded_view
from tests.histories import Site
from tests.record.faults import failing

SAMPLE = Path(__file__).parents[1] / "samples" / "trials" / "format-1.pkboin"


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copyfile(SAMPLE, tmp_path / SAMPLE.name))


def test_its_data(path):
    state = read_state(path)
    assert (len(state.entries), state.entries[-1].hash[:16]) == (55, "60faededd6e0fcc8")
    assert state.design.labels == ("10 mg", "20 mg", "30 mg", "40 mg", "80 mg")
    assert [row.patient.dose for row in state.rows] == [1, 1, 1, 2, 2, 4, 4, 4, 2, 2, 2]
    assert (state.rows[0].patient.auc, state.rows[1].patient.note) == (2410.25, "Grade 2 only")
    assert format_1_answers(state) == ReadOptions(day_first=True, columns={"Given": "start_date"})


def test_its_decisions_and_rulings(path):
    state = read_state(path)
    seen = [recorded_view(state, done).decided.decision.headline for done in state.recorded if not done.look.frozen]
    assert seen == [
        "Start at 10 mg (dose 1)",
        "Escalate to 20 mg (dose 2)",
        "De-escalate to 20 mg (dose 2)",
        "De-escalate to 20 mg (dose 2)",
        "Stay at 20 mg (dose 2)",
    ]
    assert [done.look.cohort for done in state.recorded if done.look.frozen] == [2]
    kinds = [ruling.kind for ruling in state.rulings.values()]
    assert kinds == ["close_cohort", "pause", "resume", "close_dose", "reopen", "close_dose"]


def test_its_history(path):
    lines = list(history(read_state(path).entries))
    assert [(line.old, line.new) for line in lines if line.what == "DLT"] == [("No", "maybe"), ("maybe", "No")]


def test_it_can_be_carried_on(path):
    with TrialFile(path, "nurse") as file:
        site = Site(file.book)
        assert (site.decision.next_dose, site.decision.eliminated) == (2, {1: "committee", 4: "safety", 5: "safety"})
        site.change("011", note="Seen")
    assert len(read_state(path).entries) == 56


def test_opening_it_changes_nothing(path):
    read_state(path)
    assert list(path.parent.iterdir()) == [path]
    with TrialFile(path, "nurse") as file:
        file.refresh()
        file.back_up()
    assert path.read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(
    "change", [lambda book: Site(book).change("011", dlt_grade=2), lambda book: book.keep("study", "{}")]
)
def test_its_first_change_backs_it_up_and_upgrades_it_with_every_hash_as_it_was(path, change):
    before = read_state(path)
    with TrialFile(path, "nurse") as file:
        change(file.book)
    (backup,) = backups.backups_of(path)
    assert (backup.name, store.needs_upgrade(backup), store.needs_upgrade(path)) == ("format 1.pkboin", True, False)
    after = read_state(path)
    assert read_state(backup).entries == after.entries[:55] == before.entries
    assert (after.rows, after.drafts) == (file.book.state.rows, file.book.state.drafts)
    assert [done.decision for done in after.recorded[:2]] == [done.decision for done in before.recorded[:2]]


def test_it_is_not_upgraded_without_its_backup(path):
    backups.folder_of(path).write_text("in the way")
    with TrialFile(path, "nurse") as file, pytest.raises(WriteError, match="backed up before it is upgraded"):
        Site(file.book).change("011", note="Seen")
    assert path.read_bytes() == SAMPLE.read_bytes()


def test_an_upgrade_that_is_cut_short_leaves_format_1(path):
    with TrialFile(path, "nurse") as file:
        with failing(sqlite3.SQLITE_IOERR_WRITE, "UPDATE head"), pytest.raises(Unreachable):
            Site(file.book).change("011", note="Seen")
        assert path.read_bytes() == SAMPLE.read_bytes()
        Site(file.book).change("011", note="Seen")
    assert len(backups.backups_of(path)) == 1


def test_a_new_decision_can_follow_its_old_ones(path):
    with TrialFile(path, "nurse") as file:
        site = Site(file.book)
        site.treat("2NEN", start_date=site.state.cutoff - 100, auc=5000.0)
        seen = site.decision
        site.record()
    assert read_state(path).recorded[-1].decision == seen
