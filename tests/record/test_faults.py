"""Drives, networks and clocks that fail. Each fault is injected."""

import datetime
import errno
import sqlite3
import stat
import sys
from unittest import mock

import pytest

from pkboin.files import atomic
from pkboin.files.atomic import WriteError, replacing
from pkboin.record import audit, database, dating
from pkboin.record.database import Unreachable
from pkboin.record.history import history
from pkboin.record.trial_file import TrialFile, read_state
from tests.histories import Site
from tests.record.faults import failing, network_down, refusing, sqlite_error, statements


@pytest.mark.parametrize("code", [sqlite3.SQLITE_IOERR_READ, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_BUSY])
@pytest.mark.parametrize("at", ["BEGIN", "PRAGMA quick_check", "SELECT key"])
def test_a_failure_to_read_is_not_called_damage(trial_path, code, at):
    with failing(code, at), pytest.raises(Unreachable, match="Cannot reach the file"):
        read_state(trial_path)


def test_nor_is_one_that_the_check_reports_as_text(trial_path):
    report = "SELECT '*** in database main ***\nTree 2 page 5: unable to get the page. error code=266'"
    with statements(lambda sql, run: run(report if "quick_check" in sql else sql)), pytest.raises(Unreachable):
        read_state(trial_path)


def test_nor_is_one_that_sqlite_takes_for_corruption(trial_path):
    with failing(sqlite3.SQLITE_CORRUPT), refusing("read_bytes", errno.EIO), pytest.raises(Unreachable):
        read_state(trial_path)
    once = [sqlite_error(sqlite3.SQLITE_CORRUPT)]

    def fail_once(sql, run):
        if once:
            raise once.pop()
        return run(sql)

    with statements(fail_once):
        assert len(read_state(trial_path).rows) == 6


def test_a_dropped_connection_recovers_with_its_lock_and_its_undo(trial_path, tmp_path):
    with TrialFile(trial_path, "nurse") as file:
        site = Site(file.book)
        site.change("1", note="Before")
        with network_down(tmp_path):
            for attempt in (file.refresh, lambda: site.change("1", note="During"), file.refresh):
                with pytest.raises(Unreachable):
                    attempt()
        if sys.platform != "win32":
            trial_path.with_name("trial.pkboin.lock").unlink()  # as a server drops a lost client's lock
        assert not file.refresh()
        with TrialFile(trial_path, "monitor") as second:
            assert "nurse" in second.read_only
        site.book.undo("nurse")
    assert read_state(trial_path).entries == site.state.entries


def test_a_write_whose_answer_was_lost_is_not_made_twice(trial_path):
    def lose_the_answer(sql, run):
        rows = run(sql)
        if sql == "COMMIT" and b"Seen" in trial_path.read_bytes():
            raise sqlite_error(sqlite3.SQLITE_IOERR_FSYNC)
        return rows

    with TrialFile(trial_path, "nurse") as file:
        change = audit.Change("patients", file.book.state.rows[0].key, "note", "", "Seen")
        entries = audit.entries_for(audit.Edit("Edit", (change,)), file.book.state.entries[-1], "nurse", "")
        with statements(lose_the_answer), pytest.raises(Unreachable):
            file.save(entries)
        file.save(entries)
    assert read_state(trial_path).entries[-1:] == tuple(entries)


def test_a_file_that_has_gone_is_not_created_afresh(trial_path):
    trial_path.unlink()
    with pytest.raises(sqlite3.OperationalError):
        database.connect(trial_path)
    assert not trial_path.exists()


def test_a_name_may_hold_what_an_address_may_not(trial_path):
    assert read_state(trial_path.rename(trial_path.with_name("é 100% #1 & co.pkboin"))).rows


def test_a_file_that_an_access_list_protects_opens_read_only(trial_path):
    with refusing("open", errno.EACCES, lambda _, mode="r", **__: "+" in mode), TrialFile(trial_path, "nurse") as file:
        assert file.read_only == "The file is write-protected."


def test_a_clock_that_is_set_back_is_mentioned_then_and_in_the_history():
    class Tomorrow(datetime.datetime):
        @classmethod
        def now(cls):
            return super().now() + datetime.timedelta(days=1)

    site = Site.after("1NNN")
    assert dating.clock_warning(site.state.entries) == ""
    with mock.patch.object(audit.datetime, "datetime", Tomorrow):
        site.change("1", note="Tomorrow")
    assert "clock is behind" in dating.clock_warning(site.state.entries)
    site.change("1", note="Today")
    assert [line.action for line in history(site.state.entries)][-2:] == ["Edit", "Edit (the clock had gone back)"]


def write(path, text):
    with replacing(path) as temporary:
        temporary.write_text(text)


def test_a_write_protected_report_is_not_overwritten(tmp_path):
    write(report := tmp_path / "report.csv", "filed")
    report.chmod(0o444)
    with pytest.raises(WriteError, match="write-protected"):
        write(report, "new")
    assert (report.read_text(), list(tmp_path.iterdir())) == ("filed", [report])


@pytest.mark.skipif(sys.platform == "win32", reason="a file inherits its folder's access list")
def test_a_private_report_stays_private(tmp_path):
    write(report := tmp_path / "report.csv", "filed")
    report.chmod(0o600)
    write(report, "new")
    assert (report.read_text(), stat.S_IMODE(report.stat().st_mode)) == ("new", 0o600)


def test_a_file_that_a_virus_scanner_holds_is_waited_for_but_not_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)
    held = iter([True, True, False])
    with refusing("replace", errno.EACCES, lambda *_: next(held, True)):
        write(report := tmp_path / "report.csv", "first")
        with pytest.raises(WriteError, match="open in another program"):
            write(report, "second")
    assert (report.read_text(), list(tmp_path.iterdir())) == ("first", [report])
