"""Opening, locking, failing writes and backups."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.record import backups, lock, store
from pkboin.record.trial_file import TrialFile, read_state
from tests.histories import Site
from tests.record.faults import full_disk, ignoring_the_lock


def test_at_rest_a_trial_is_one_file_that_can_be_copied(trial_path, tmp_path):
    with TrialFile(trial_path, "nurse") as file:
        Site(file.book).change("1", note="Seen")
    assert list(tmp_path.iterdir()) == [trial_path]
    assert read_state(shutil.copy(trial_path, tmp_path / "copy.pkboin")).rows[0].patient.note == "Seen"


def test_a_trial_file_is_never_overwritten(trial_path):
    before = trial_path.read_bytes()
    with pytest.raises(InputError, match="never overwritten"):
        store.create(trial_path, Site.after("").state.entries)
    assert trial_path.read_bytes() == before


def test_a_full_disk_is_reported_and_leaves_the_last_committed_state(trial_path):
    with TrialFile(trial_path, "nurse") as file:
        site, before = Site(file.book), file.book.state
        with full_disk(), pytest.raises(WriteError, match=r"not saved.*full"):
            site.change("1", dlt=True, note="long " * 10_000)
        assert (site.state, site.book.undoes) == (before, None)
        assert read_state(trial_path).entries == before.entries
        site.change("1", dlt=True)
    assert read_state(trial_path).rows[0].patient.dlt


def test_a_second_opener_reads_only_and_is_told_who_has_it(trial_path):
    with TrialFile(trial_path, "nurse"), TrialFile(trial_path, "monitor") as second:
        assert "open in another window: nurse" in second.read_only
        with pytest.raises(WriteError, match="reading only"):
            Site(second.book).change("1", dlt=True)
        assert not second.book.state.rows[0].patient.dlt
    with TrialFile(trial_path, "monitor") as later:
        assert not later.read_only


def test_the_holder_is_named_whatever_error_the_system_gives(trial_path, monkeypatch):
    def refuse(_handle):
        raise OSError(0, "Not a usual error")

    with TrialFile(trial_path, "nurse"):
        monkeypatch.setattr(lock, "_seize", refuse)
        with TrialFile(trial_path, "monitor") as second:
            assert "open in another window: nurse" in second.read_only
    with TrialFile(trial_path, "monitor") as alone:
        assert "Not a usual error" in alone.read_only


def test_a_second_opener_can_take_up_the_first_ones_edits(trial_path):
    with TrialFile(trial_path, "nurse") as first, TrialFile(trial_path, "monitor") as second:
        assert not second.refresh()
        Site(first.book).change("4", dlt=True)
        assert second.refresh()
        assert second.book.state.entries == first.book.state.entries


def test_two_writers_cannot_interleave_even_without_the_lock(trial_path):
    with TrialFile(trial_path, "nurse") as file, ignoring_the_lock(trial_path) as elsewhere:
        elsewhere.change("1", note="First")
        with pytest.raises(WriteError, match="another program has changed the file"):
            Site(file.book).change("1", note="Second")
    assert read_state(trial_path).rows[0].patient.note == "First"


def test_an_unreadable_lock_clears_itself(trial_path):
    trial_path.with_name("trial.pkboin.lock").write_bytes(b"left by a power cut" * 100)
    with TrialFile(trial_path, "nurse") as file:
        assert not file.read_only


@pytest.mark.parametrize(("protected", "why"), [("", "folder"), ("trial.pkboin", "write-protected")])
def test_a_read_only_place_opens_read_only(trial_path, tmp_path, monkeypatch, protected, why):
    # Permissions do not bind an administrator, so the system's answer is stood in for.
    monkeypatch.setattr(os, "access", lambda path, mode: not (tmp_path / protected).samefile(path))
    trial_path.chmod(0o444 if protected else 0o644)
    with TrialFile(trial_path, "nurse") as file:
        file.back_up()
        assert why in file.read_only
        assert Site(file.book).decision.next_dose == 3
        assert list(tmp_path.iterdir()) == [trial_path]


def pragma(statement):
    def change(path):
        with closing(sqlite3.connect(path)) as connection:
            connection.execute(f"PRAGMA {statement}")

    return change


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.write_text("patient,dose\n"), "not a PKBOIN trial file"),
        (lambda path: path.write_bytes(path.read_bytes()[:50]), "cut short"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:4096].ljust(path.stat().st_size, b"x")), "damaged"),
        (pragma("application_id = 0"), "another program's database"),
        (pragma("user_version = 3"), "newer version"),
        (pragma("user_version = 0"), "no format version"),
    ],
)
def test_a_damaged_foreign_or_newer_file_is_named_and_left_untouched(trial_path, tmp_path, spoil, message):
    spoil(trial_path)
    before = trial_path.read_bytes()
    with pytest.raises(InputError, match=message):
        TrialFile(trial_path, "nurse")
    assert trial_path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [trial_path]


def test_the_latest_good_backup_is_restored_to_a_new_file(trial_path):
    with TrialFile(trial_path, "nurse") as file:
        file.back_up()
        entries = file.book.state.entries
    (good,) = backups.backups_of(trial_path)
    good.with_stem("9999-01-01").write_bytes(b"damaged")
    trial_path.write_bytes(b"damaged")
    assert backups.latest_good(trial_path) == good
    first, second = (backups.restore(trial_path, good) for _ in range(2))
    assert first != second
    assert (read_state(first).entries, trial_path.read_bytes()) == (entries, b"damaged")


def test_the_lock_outlasts_a_file_dialog_looking_into_the_folder(trial_path, tmp_path):
    (listed := tmp_path / "list.csv").write_text("patient,auc\n1,100\n")
    with TrialFile(trial_path, "nurse"):
        trial_path.with_name("trial.pkboin.lock").open("rb").close()
        command = [sys.executable, "-m", "pkboin", "import", trial_path, listed]
        other = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert other.returncode == 2
    assert "another window: nurse" in other.stderr
