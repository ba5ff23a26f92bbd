"""Keys change only what is visibly selected."""

import pytest
from PySide6.QtCore import QPoint, Qt, qInstallMessageHandler
from PySide6.QtTest import QAbstractItemModelTester, QTest

from pkboin.record import edits
from pkboin_gui.models.cells import CellModel
from pkboin_gui.workspace import PAGES
from tests.gui.user import click, pressing, pressing_enter

LONG = " ".join(["1NNN"] * 12)


def ids(user):
    return [row.patient.id for row in user.session.state.rows]


@pytest.mark.parametrize("keys", ["Ctrl+Return", "Ctrl+Shift+Return"])
@pytest.mark.parametrize("then", ["Del", "Ctrl+Del"])
def test_adding_rows_leaves_nothing_else_selected(user, keys, then):
    user.open_trial("1NTN")
    user.click_cell(1, "dlt")
    patients = user.session.state.rows
    user.will(*[pressing("Add without recording")] * (keys == "Ctrl+Return"))
    user.press(keys)
    assert user.selection == [("", "id")]
    user.press(then)
    assert user.session.state.rows == patients


def test_shift_and_tab_out_of_an_editor_selects_one_cell(user):
    user.open_trial("1NNN", method="PKBOIN-12")
    user.click_cell(0, "auc")
    user.type("900")
    user.press("Shift+Backtab")
    assert user.selection == [("1", "response")]


def test_the_selection_stays_with_its_patients_when_undo_moves_a_row(user):
    user.open_trial("1NNN 2TNN")
    user.click_cell(0, "cohort")
    user.type("3\n")
    user.click_cell(2, "dlt")
    user.click_cell(3, "dlt", Qt.KeyboardModifier.ShiftModifier)
    user.press("Ctrl+Z")
    assert user.selection == [("4", "dlt"), ("5", "dlt")]


def test_what_is_being_typed_stays_with_its_patient_when_rows_move(user):
    user.open_trial("1NNN 2NNN", method="PKBOIN-12")
    user.click_cell(1, "auc")
    user.type("12")
    state = user.session.state
    user.session.commit(edits.edit_patients(state, "From elsewhere", removed=[state.rows[0].key]))
    user.type("00\n")
    assert [(row.patient.id, row.patient.auc) for row in user.session.state.rows if row.patient.auc] == [("2", 1200)]


def test_removing_a_patient_asks_by_name_and_enter_keeps_them(user):
    user.open_trial("1NTN")
    user.click_cell(1, "id")
    user.will(pressing_enter)
    user.press("Ctrl+Del")
    assert ids(user) == ["1", "2", "3"]
    user.will(pressing("Remove", "Patient 2. Dose: 10 mg; DLT: Yes"))
    user.press("Ctrl+Del")
    user.press("Ctrl+Del")
    user.press("Del")
    assert (ids(user), user.selection) == (["1", "3"], [])


def test_a_value_that_was_scrolled_out_of_sight_is_cleared_only_after_asking(user):
    user.open_trial(f"1TNN {LONG}")
    user.click_cell(0, "dlt")
    user.table.scrollToBottom()
    user.will(pressing("Cancel", "what is entered for 1."))
    user.press("Del")
    assert user.cell(0, "dlt").text == "Yes"
    assert 0 in user.table.rows_in_sight()


def test_a_long_table_opens_at_its_end_with_whole_rows_and_nothing_selected(user):
    user.open_trial(LONG)
    rows = user.table.rows_in_sight()
    assert (rows[-1], user.table.rowViewportPosition(rows[0]), user.selection) == (35, 0, [])


def test_keys_pressed_on_a_recorded_decision_leave_nothing_behind(user):
    user.open_example(0)
    history = user.go_to("History")
    history.decisions.selectRow(0)
    click(history.open_button)
    user.click_cell(0, "response")
    user.type("NA")
    click(user.workspace.leave)
    user.click_cell(17, "auc")
    user.type("1\n")
    assert [user.cell(0, "response").text, user.cell(17, "auc").text] == ["No", "1"]


def test_nothing_is_removed_from_another_page(user):
    user.open_trial("1NNN")
    user.click_cell(0, "id")
    user.go_to("History")
    user.press("Ctrl+Del")
    assert len(ids(user)) == 3


def test_y_changes_one_column_of_a_block_and_a_word_begun_with_n_reaches_all_of_it(user):
    user.open_trial("1NNN")
    user.click_cell(0, "dlt")
    user.click_cell(1, "response", Qt.KeyboardModifier.ShiftModifier)
    user.type("y")
    assert [user.cell(1, name).text for name in ("dlt", "response")] == ["No", "Yes"]
    user.type("NA\n")
    assert [user.cell(row, "response").text for row in range(3)] == ["Pending", "Pending", "No"]


def test_the_patient_column_stays_in_sight(user):
    user.open_trial("1NNN")
    user.table.setFixedWidth(300)
    user.click_cell(1, "response_date")
    frozen = user.table.frozen
    assert frozen.isVisible()
    for _ in range(6):
        user.press("Left")
        assert user.table.visualRect(user.table.currentIndex()).left() >= frozen.width() * frozen.isVisible()
    user.click_cell(1, "response_date")
    third = user.table.horizontalHeader().height() + user.table.rowViewportPosition(2) + 5
    QTest.mouseClick(frozen, Qt.MouseButton.LeftButton, pos=QPoint(10, third))
    assert (user.selection, frozen.isVisible()) == ([("3", "id")], False)


def test_every_model_keeps_qts_rules_as_its_rows_come_and_go(user):
    user.open_example(0)
    for title in PAGES:
        user.go_to(title)
    complaints, models = [], user.window.findChildren(CellModel)
    before = qInstallMessageHandler(lambda kind, context, text: complaints.append(text))
    try:
        testers = [QAbstractItemModelTester(m, QAbstractItemModelTester.FailureReportingMode.Warning) for m in models]
        user.go_to("Trial")
        for keys in ("Ctrl+Shift+Return", "Ctrl+Del", "Ctrl+Z"):
            user.press(keys)
        user.click_cell(17, "note")
        user.type("A new column\n")
        user.go_to("History")
    finally:
        qInstallMessageHandler(before)
    assert len(testers) > 5
    assert [text for text in complaints if "FAIL" in text] == []
