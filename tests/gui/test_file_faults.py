"""The window on a drive that fails, hangs or brings back an old copy. Each fault is injected."""

import errno
import sqlite3
import threading
from contextlib import ExitStack, contextmanager

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pkboin.record import backups
from pkboin.record.trial_file import read_state
from pkboin_gui import file_link, jobs, preferences
from pkboin_gui.widgets.file_notice import FileNotice
from tests.gui.user import button_in, click, pressing, retype, words_in
from tests.record.faults import failing, refusing, statements

ESCALATE = "Escalate to 20 mg (dose 2)"


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr(file_link, "WATCH_SECONDS", 0.02)


def notice(user):
    return user.workspace.findChild(FileNotice)


@contextmanager
def while_waiting(expecting, answer):
    """Answer the dialog that is shown while the file is waited for, once it has these words."""
    seen = []

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog and dialog.objectName() == "waiting" and expecting in words_in(dialog):
            timer.stop()
            seen.append(words_in(dialog))
            answer(dialog)

    timer = QTimer(interval=5)
    timer.timeout.connect(look)
    timer.start()
    yield seen
    timer.stop()
    assert seen


@contextmanager
def hanging(at=""):
    answers = threading.Event()

    def hang(sql, run):
        assert not sql.startswith(at) or answers.wait(60)
        return run(sql)

    with statements(hang):
        try:
            yield
        finally:
            answers.set()


def test_what_is_typed_while_the_file_is_out_of_reach_is_saved_when_it_is_back(user):
    path, fault, doses = user.open_trial("1NNT"), ExitStack(), []

    def press_keys_then_reconnect(dialog):
        for key in (Qt.Key.Key_Return, Qt.Key.Key_Space, Qt.Key.Key_D, Qt.Key.Key_Escape):
            QTest.keyClick(QApplication.focusWidget() or dialog, key)
        assert dialog.words.height() >= dialog.words.heightForWidth(dialog.words.width())
        doses.append(user.session.view.decided)
        fault.close()

    user.click_cell(0, "dlt")
    fault.enter_context(failing(sqlite3.SQLITE_IOERR_WRITE, "BEGIN IMMEDIATE"))
    with fault, while_waiting("Cannot reach the file", press_keys_then_reconnect) as seen:
        user.type("y")
    assert "Patient 1, DLT: No → Yes" in seen[0]
    assert doses == [None]
    assert read_state(path).rows[0].patient.dlt
    assert (user.headline, notice(user).isVisible()) == ("Stay at 10 mg (dose 1)", False)


def test_there_is_no_dose_while_the_file_is_out_of_reach_and_a_change_can_be_given_up(user):
    path = user.open_trial("1NNT")
    with failing(sqlite3.SQLITE_IOERR_READ):
        user.wait_until(lambda: user.session.view.decided is None)
        assert notice(user).text().startswith("Cannot reach the file")
        user.click_cell(0, "dlt")
        with while_waiting("Cannot reach", lambda dialog: click(button_in(dialog, "Discard the change"))):
            user.type("y")
    user.wait_until(lambda: user.headline == ESCALATE)
    assert not read_state(path).rows[0].patient.dlt


def test_a_change_that_is_discarded_while_its_write_hangs_is_not_saved_later(user):
    path = user.open_trial("1NNT")
    user.click_cell(0, "dlt")
    with hanging("BEGIN IMMEDIATE"), while_waiting("DLT", lambda dialog: click(dialog.cancel_button)):
        user.type("y")
    user.wait_until(lambda: user.headline == ESCALATE)
    assert not read_state(path).rows[0].patient.dlt


def test_a_file_that_hangs_holds_neither_the_window_nor_its_closing(user, monkeypatch):
    user.open_trial("1NNT")
    monkeypatch.setattr(file_link, "PATIENCE_SECONDS", 0.1)
    with hanging():
        user.wait_until(lambda: "not answering" in notice(user).text())
        assert user.session.view.decided is None
        user.go_to("History")
        user.press("Ctrl+W")
        assert user.workspace is None
    user.wait_until(lambda: not jobs.busy())


def test_opening_can_be_cancelled_and_then_leaves_no_lock(user):
    path = user.open_trial("1NNT")
    user.press("Ctrl+W")
    user.will_choose(path.name)
    with hanging(), while_waiting("Opening", lambda dialog: click(dialog.cancel_button)):
        user.press("Ctrl+O")
    user.wait_until(lambda: not jobs.busy())
    assert (user.workspace, path.with_name("trial.pkboin.lock").exists()) == (None, False)


def test_the_windows_thread_never_touches_the_file(user):
    path, threads = user.open_trial("1NNT"), set()
    user.press("Ctrl+W")
    with statements(lambda sql, run: threads.add(threading.current_thread()) or run(sql)):
        user.will_choose(path.name)
        user.press("Ctrl+O")
        user.click_cell(0, "dlt")
        user.type("y")
        user.press("Ctrl+Z")
        user.session.keep("study", "{}")
        user.press("Ctrl+W")
        user.open_example(0)
    assert threads
    assert threading.main_thread() not in threads
    assert read_state(path).drafts == {"study": "{}"}


def test_a_file_that_cannot_be_reached_is_tried_again_and_no_backup_is_offered(user):
    path, fault = user.open_trial("1NNT"), ExitStack()
    user.press("Ctrl+W")

    def reconnect(dialog):
        assert "Cannot reach the file" in words_in(dialog)
        assert "backup" not in words_in(dialog)
        fault.close()
        click(dialog.defaultButton())

    fault.enter_context(failing(sqlite3.SQLITE_IOERR_READ))
    user.will_choose(path.name)
    user.will(reconnect)
    with fault:
        user.press("Ctrl+O")
    assert user.headline == ESCALATE


@pytest.mark.parametrize("closed", [False, True])
def test_an_older_copy_gives_no_dose_until_the_user_has_chosen(user, closed):
    path = user.open_trial("1NNT")
    older = path.read_bytes()
    user.click_cell(0, "dlt")
    user.type("y")
    if closed:
        user.press("Ctrl+W")
    path.with_suffix(".new").write_bytes(older)
    path.with_suffix(".new").replace(path)
    if closed:
        user.will_choose(path.name)
        user.press("Ctrl+O")
    user.wait_until(lambda: "older copy" in notice(user).text())
    assert (user.session.view.decided, user.session.editable) == (None, False)

    def take_the_backup(dialog):
        assert "Patient 1, DLT: No → Yes" in words_in(dialog)
        retype(dialog.reason, "The folder brought back an old copy")
        assert not dialog.accept_button.isEnabled()
        dialog.options.button(1).click()
        click(dialog.accept_button)

    user.will(take_the_backup)
    click(notice(user).choose)
    user.check()
    assert (user.headline, notice(user).isVisible()) == ("Stay at 10 mg (dose 1)", False)
    assert read_state(path).entries[-1].reason == "The folder brought back an old copy"


def test_a_backup_that_fails_is_said_once_and_stops_nothing(user):
    backups.folder_of(user.folder / "trial.pkboin").write_text("in the way")
    user.open_trial("1NNT")
    user.wait_until(lambda: "No backup could be made" in notice(user).text())
    assert user.headline == ESCALATE


def test_a_trial_that_has_gone_is_offered_from_its_backup_but_not_by_default(user):
    path = user.open_trial("1NNT")
    user.press("Ctrl+W")
    path.unlink()
    for answer in (lambda dialog: click(dialog.defaultButton()), pressing("Open a copy of the backup")):
        assert user.workspace is None
        user.will_choose(path.name)
        user.will(answer)
        user.press("Ctrl+O")
    assert user.headline == ESCALATE


def test_a_remembered_folder_that_cannot_be_reached_breaks_nothing(user):
    preferences.add_recent_file(gone := user.folder / "share" / "old.pkboin")
    with refusing("is_dir", errno.EHOSTDOWN, lambda path: path == gone.parent):
        user.open_trial("1NNT")
    assert user.headline == ESCALATE


def test_opening_the_open_trial_again_keeps_it_writable(user):
    user.will_choose(user.open_trial("1NNT").name)
    user.press("Ctrl+O")
    assert user.session.editable
