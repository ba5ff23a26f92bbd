"""Dates: typing them, picking them, and moving the data date."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pkboin.days import parse_day, show_day, today
from pkboin.patients import Patient
from pkboin_gui import preferences
from tests.gui.user import click, pressing, pressing_enter, retype

START = parse_day("2026-06-20")


def nos(**cells):
    return [Patient(name, 1, 1, False, False, start_date=START, **cells) for name in "ABC"]


def moving_to(date):
    def answer(dialog):
        retype(dialog.date, date)
        pressing_enter(dialog)

    return answer


def dlts(user):
    return [user.cell(row, "dlt").text for row in range(3)]


def test_dlts_after_the_data_date_take_the_dose_away_and_one_click_moves_the_date(user):
    followed = [Patient(name, 1, 1, False, False, start_date=START - 90) for name in "ABC"]
    user.open_trial(patients=followed, method="TITE-BOIN12")
    user.will(pressing("Add without recording"))
    user.press("Ctrl+Return")
    for name in "DEF":
        user.type(f"{name}\t\t\ty\t\t2 Jul 2026\t9 Jul 2026\n")
    assert user.session.view.decided.decision.next_dose is None
    assert user.workspace.old_date.offer.text() == "Move the data date to 9 Jul 2026"
    click(user.workspace.old_date.offer)
    assert user.workspace.date.text() == "Data as of 9 Jul 2026"
    assert user.session.view.decided.decision.eliminated[2] == "safety"
    assert not user.workspace.old_date.offer.isVisible()


def test_a_date_after_today_is_a_bad_cell_except_in_a_scratch_copy(user):
    user.open_trial("1TNN")
    for is_bad in (True, False):
        user.click_cell(0, "dlt_date")
        user.type(f"{show_day(today() + 365)}\n")
        assert ("after today" in user.cell(0, "dlt_date").tip, user.session.view.decided is None) == (is_bad, is_bad)
        assert user.workspace.old_date.offer.isVisible() != is_bad
        user.press("Ctrl+Z")
        user.press("Ctrl+T")


def test_a_no_typed_after_its_window_is_not_questioned(user):
    user.open_trial(patients=nos(response_level="PD"), method="TITE-BOIN12")
    user.will(pressing_enter)
    user.press("Ctrl+D")
    assert user.session.state.cutoff == today()
    assert (dlts(user), user.cell(0, "response").text) == (["No"] * 3, "PD")


def test_enter_neither_erases_nor_confirms_an_early_no_and_no_button_moves(user):
    user.open_trial(patients=nos(), entered="2026-06-30")

    def confirm_two(dialog):
        buttons = dialog.cancel_button, dialog.accept_button, dialog.clear_button
        places = [button.geometry() for button in buttons]
        for box in list(dialog.boxes.values())[:2]:
            click(box)
            pressing_enter(dialog)
            QApplication.processEvents()
            assert dialog.isVisible()
        assert [button.geometry() for button in buttons] == places
        click(dialog.clear_button)

    user.will(moving_to("2026-08-01"), confirm_two)
    click(user.workspace.date)
    user.check()
    assert (user.workspace.date.text(), dlts(user)) == ("Data as of 1 Aug 2026", ["No", "No", "Pending"])
    user.press("Ctrl+Z")
    assert (user.workspace.date.text(), dlts(user)) == ("Data as of 30 Jun 2026", ["No"] * 3)


def test_the_data_date_is_never_guessed(user):
    def try_them(dialog):
        place = dialog.accept_button.geometry()
        for refused in ("02/03/2026", "1 Aug 2099", "Aug"):
            retype(dialog.date, refused)
            QApplication.processEvents()
            assert (dialog.accept_button.isEnabled(), dialog.accept_button.geometry()) == (False, place)
        dialog.reject()

    user.open_trial("1NNN")
    user.will(try_them)
    user.press("Ctrl+D")


def test_the_order_of_day_and_month_is_asked_once_and_can_be_changed(user):
    user.open_trial("1NNN")
    user.click_cell(0, "start_date")
    user.will(pressing("3 Feb 2026 (month first)"))
    user.type("02/03/2026\n02/04/2026\n")
    next(action for action in user.window.findChildren(QAction) if action.text() == "2 March").trigger()
    user.type("02/05/2026\n")
    assert [user.cell(row, "start_date").text for row in range(3)] == ["3 Feb 2026", "4 Feb 2026", "2 May 2026"]
    assert preferences.day_first()


@pytest.mark.parametrize("name", ["dlt_date", "left_date"])
def test_a_date_is_picked_from_a_calendar_that_opens_at_the_patients_start(user, name):
    user.open_trial(patients=nos())
    user.click_cell(1, name)
    user.press("Alt+Down")
    calendar = QApplication.activePopupWidget()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(calendar.focusWidget(), key)
    assert [getattr(row.patient, name) for row in user.session.state.rows] == [None, START + 7, None]
