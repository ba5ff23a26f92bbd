"""Older and diverged copies of a trial, and the backups that outlive them."""

import errno
import shutil
import stat
import sys

import pytest

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.record import backups, copies, store
from pkboin.record.copies import CopiesDiffer
from pkboin.record.history import history
from pkboin.record.trial_file import TrialFile, create_trial, read_state
from tests.histories import Site
from tests.record.faults import edited_elsewhere, refusing


def backed_up(path):
    return [tuple(contents.entries) for _, contents in backups.good_backups(path)]


def enter_a_dlt(file):
    Site(file.book).change("4", dlt=True)
    return file.book.state.entries


@pytest.fixture(params=["older", "diverged"])
def other(request, trial_path, tmp_path):
    """The bytes of another copy. The diverged one is as long as the trial will be after one more edit."""
    copy = trial_path if request.param == "older" else edited_elsewhere(trial_path, tmp_path / "b", "1", note="Seen")
    return copy.read_bytes()


@pytest.fixture
def lost(trial_path, other):
    """The trail of a closed trial, over which the other copy has been put."""
    with TrialFile(trial_path, "nurse") as file:
        entries = enter_a_dlt(file)
        file.back_up()
    trial_path.write_bytes(other)
    return entries


@pytest.mark.parametrize("moved", [False, True])
def test_a_copy_put_over_an_open_trial_is_noticed_and_what_was_open_is_backed_up(trial_path, other, moved):
    with TrialFile(trial_path, "nurse") as file:
        entries, stale = enter_a_dlt(file), Site(file.book)
        (arriving := trial_path.with_suffix(".new") if moved else trial_path).write_bytes(other)
        arriving.replace(trial_path)
        with pytest.raises(WriteError, match="another program has changed the file"):
            stale.change("5", dlt=True)
        assert file.refresh()
        assert "has 1 audit entry that it lacks" in file.doubt
        with pytest.raises(WriteError, match="Choose which to keep"):
            Site(file.book).change("5", dlt=True)
        file.back_up()
    assert (backed_up(trial_path), trial_path.read_bytes()) == ([entries], other)


def test_a_closed_file_that_lacks_a_backups_entries_is_neither_read_nor_changed(trial_path, lost):
    for attempt in (read_state, lambda path: TrialFile(path, "nurse")):
        with pytest.raises(CopiesDiffer, match="pkboin choose"):
            attempt(trial_path)
    assert backed_up(trial_path) == [lost]


@pytest.mark.parametrize("takes_backup", [False, True])
def test_the_choice_is_recorded_and_loses_nothing(trial_path, lost, takes_backup):
    with TrialFile(trial_path, "nurse", to_choose=True) as file:
        theirs = file.book.state.entries
        with pytest.raises(InputError, match="needs a reason"):
            file.choose(None, "nurse", " ")
        file.choose(file.rivals[0] if takes_backup else None, "nurse", "Checked against the notes")
        assert not file.refresh()
        file.back_up()
    state = read_state(trial_path)
    assert state.entries[:-1] == (lost if takes_backup else theirs)
    assert state.rows[3].patient.dlt == takes_backup
    *_, line = history(state.entries)
    assert (line.what, line.reason) == ("Copy of the trial", "Checked against the notes")
    assert line.new.startswith("The backup" if takes_backup else "The file")
    for trail in (lost, theirs):
        assert any(store.head_of(trail).is_in(entries) for entries in backed_up(trial_path))


def test_a_copy_that_was_set_aside_is_asked_about_again_if_it_comes_back(trial_path, lost, other):
    with TrialFile(trial_path, "nurse", to_choose=True) as file:
        file.choose(file.rivals[0], "nurse", "It has the DLT")
        file.back_up()
        trial_path.write_bytes(other)
        assert file.refresh()
        assert file.doubt


@pytest.mark.parametrize("other", ["older"], indirect=True)
def test_the_doubt_ends_when_the_newer_file_arrives(trial_path, lost):
    with TrialFile(trial_path, "nurse", to_choose=True) as file:
        shutil.copy(backups.latest_good(trial_path), trial_path)
        assert file.refresh()
        assert (file.doubt, file.book.state.entries) == ("", lost)


def test_a_backup_that_arrives_from_another_computer_is_noticed(trial_path, tmp_path):
    with TrialFile(trial_path, "nurse") as file:
        file.back_up()
        newer = edited_elsewhere(trial_path, tmp_path / "b", "4", dlt=True)
        shutil.copy(newer, backups.folder_of(trial_path) / "2020-01-01 (conflicted copy).pkboin")
        assert file.refresh()
        assert "older copy" in file.doubt


def test_what_was_open_can_be_chosen_even_if_it_could_not_be_backed_up(trial_path):
    older = trial_path.read_bytes()
    backups.folder_of(trial_path).write_text("in the way")
    with TrialFile(trial_path, "nurse") as file:
        entries = enter_a_dlt(file)
        trial_path.write_bytes(older)
        file.refresh()
        file.refresh()
        (rival,) = copies.longest(file.rivals)
        file.choose(rival, "nurse", "It has the DLT")
    assert read_state(trial_path).entries[:-1] == entries


def test_a_new_trial_of_an_old_name_sets_the_old_backups_aside(trial_path, lost):
    trial_path.unlink()
    assert "earlier trial" in create_trial(trial_path, Site.after("1EEE").book, "nurse")
    with TrialFile(trial_path, "nurse") as file:
        file.back_up()
    assert lost in backed_up(trial_path)


@pytest.fixture
def nine_backups(trial_path):
    """Dated by a clock that was far ahead, beside one that is damaged."""
    with TrialFile(trial_path, "nurse") as file:
        for day in range(9):
            Site(file.book).change("1", note=str(day))
    entries = file.book.state.entries
    (folder := backups.folder_of(trial_path)).mkdir()
    for day in range(1, 10):
        store.create(folder / f"2999-01-0{day}.pkboin", entries[: -10 + day])
    (folder / "1999-01-01.pkboin").write_bytes(b"damaged")


def test_backups_are_pruned_by_what_they_hold_and_not_by_their_dates(trial_path, nine_backups):
    with TrialFile(trial_path, "nurse") as file:
        assert file.back_up() == ""
        assert backed_up(trial_path)[0] == file.book.state.entries
    names = [path.stem for path in backups.backups_of(trial_path)]
    assert (names[:6], names[7:]) == ([f"2999-01-0{day}" for day in range(9, 3, -1)], ["1999-01-01"])


def test_failing_to_prune_is_not_failing_to_back_up(trial_path, nine_backups):
    with TrialFile(trial_path, "nurse") as file:
        with refusing(
            "unlink", errno.EACCES, lambda path, **_: path.stem.startswith("2999") and path.suffix == ".pkboin"
        ):
            assert file.back_up().startswith("The backup was made, but")
        assert backed_up(trial_path)[0] == file.book.state.entries


def test_one_backup_follows_the_days_edits_and_drafts(trial_path):
    for note in ("Seen", "Seen again"):
        with TrialFile(trial_path, "nurse") as file:
            file.back_up()
            Site(file.book).change("1", note=note)
            file.book.keep("study", note)
            file.back_up()
    (backup,) = backups.backups_of(trial_path)
    assert (read_state(backup).entries, read_state(backup).drafts) == (file.book.state.entries, {"study": note})


def test_a_file_that_goes_bad_while_open_is_noticed_and_backed_up_as_it_was(trial_path):
    with TrialFile(trial_path, "nurse") as file:
        entries = enter_a_dlt(file)
        trial_path.write_bytes(b"damaged")
        with pytest.raises(InputError, match="damaged"):
            file.refresh()
        file.back_up()
    assert backed_up(trial_path) == [entries]


@pytest.mark.skipif(sys.platform == "win32", reason="a backup inherits its folder's access list")
@pytest.mark.parametrize(("mode", "folder_mode"), [(0o600, 0o700), (0o660, 0o770)])
def test_a_backup_is_as_private_as_its_trial(trial_path, mode, folder_mode):
    trial_path.chmod(mode)
    with TrialFile(trial_path, "nurse") as file:
        file.back_up()
    (backup,) = backups.backups_of(trial_path)
    made = backup, backups.restore(trial_path, backup), backup.parent
    assert [stat.S_IMODE(path.stat().st_mode) for path in made] == [mode, mode, folder_mode]
    backup.chmod(0o666)
    with TrialFile(trial_path, "nurse") as file:
        file.back_up()
    assert stat.S_IMODE(backup.stat().st_mode) == mode
