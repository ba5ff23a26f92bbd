"""Typing, pasting and undoing in the patient table."""

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

import pkboin
from pkboin.record import view
from tests.gui.user import click, pressing, pressing_enter


def test_y_and_n_enter_outcomes_and_delete_makes_one_pending(user):
    user.open_trial("1NNN 2TNN")
    user.click_cell(4, "dlt")
    user.type("y")
    assert user.headline == "De-escalate to 10 mg (dose 1)"
    user.type("n")
    assert user.headline == "Escalate to 40 mg (dose 3)"
    no = user.cell(4, "dlt")
    user.press("Del")
    assert user.headline == "Wait for outcomes"
    assert (no.text, user.cell(4, "dlt").text) == ("No", "Pending")
    assert no.background != user.cell(4, "dlt").background


@pytest.mark.parametrize(
    ("typed", "shown"), [("NA", "Pending"), ("N/A", "Pending"), ("Yes", "Yes"), ("PR", "PR"), ("nPD", "PD")]
)
def test_a_word_typed_as_an_outcome_is_read_whole(user, typed, shown):
    user.open_trial("1NNN")
    user.click_cell(0, "response")
    user.type(f"{typed}\n")
    assert user.cell(0, "response").text == shown


def test_a_bad_cell_keeps_its_text_and_takes_the_dose_away_until_it_is_corrected(user):
    path = user.open_trial("1NNN", method="PKBOIN-12")
    user.click_cell(1, "auc")
    user.type("12x\n")

    assert user.headline == "No dose: 1 cell needs correcting"
    assert user.card.summary.text() == "Patient 2, AUC: “12x” is not a number"
    assert (user.cell(1, "auc").text, user.cell(1, "auc").sign) == ("12x", "⚠")
    assert not user.card.add.isVisible()
    assert not user.workspace.export.isEnabled()
    assert user.workspace.trial.views.in_front is user.workspace.trial.views.queries

    user.press("Ctrl+W")
    user.will_choose(path.name)
    user.press("Ctrl+O")
    assert user.cell(1, "auc").text == "12x"
    click(user.card.go_to_cell)
    user.type("1200,5\n")
    assert user.cell(1, "auc").text == "1200.5"
    assert user.headline == "Escalate to 20 mg (dose 2)"


def test_an_ambiguous_date_is_not_guessed(user):
    user.open_trial("1NNN")
    user.click_cell(0, "start_date")
    user.will(pressing_enter)
    user.type("02/03/2026\n")
    assert user.headline.startswith("No dose")
    assert "02/03/2026" in user.cell(0, "start_date").tip


def test_looking_into_a_cell_changes_nothing(user):
    user.open_trial(patients=[pkboin.patients.Patient("1", 1, 1, False, False, auc=1 / 3)], method="PKBOIN-12")
    entries = user.session.state.entries
    user.click_cell(0, "auc")
    user.press("F2")
    user.type("\n")
    assert user.session.state.entries == entries


def test_a_double_click_offers_the_doses(user):
    user.open_trial("1NNN")
    user.click_cell(2, "dose")
    place = user.table.visualRect(user.table.currentIndex()).center()
    QTest.mouseDClick(
        user.window.windowHandle(), Qt.MouseButton.LeftButton, pos=user.table.viewport().mapTo(user.window, place)
    )
    assert isinstance(user.table.editor, QComboBox)
    QTest.keyClick(user.table.editor, Qt.Key.Key_Down)
    assert user.cell(2, "dose").text == "20 mg"


def test_undo_and_redo(user):
    user.open_trial("1NNN")
    user.click_cell(0, "response")
    user.type("y")
    user.will(pressing("Remove"))
    user.press("Ctrl+Del")
    assert user.table.cells.rowCount() == 2
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert [user.cell(row, "response").text for row in range(3)] == ["No"] * 3
    user.press("Ctrl+Y")
    assert user.cell(0, "response").text == "Yes"


def test_rows_are_grouped_by_cohort_and_the_cursor_follows_a_row_that_moves(user):
    user.open_trial("1NNN 2NNN")
    user.click_cell(0, "cohort")
    user.type("3\t")
    assert [user.cell(row, "id").text for row in range(6)] == list("234561")
    assert (user.table.currentIndex().row(), user.table.currentIndex().column()) == (5, 2)


def test_a_block_from_excel_fills_cells_and_adds_rows(user):
    user.open_trial()
    user.table.setFocus()
    user.paste("007\t1\t10 mg\tN\tY\r\n008\t1\t10 mg\tN\tmaybe\r\n009\t1\t10 mg\tFALSCH\t0\r\n")
    assert [user.cell(row, "id").text for row in range(3)] == ["007", "008", "009"]
    assert "maybe" in user.card.summary.text()
    user.click_cell(1, "response")
    user.paste("Yes\nYes\n")
    assert user.headline == "Stay at 10 mg (dose 1)"


def test_pasted_dates_that_read_two_ways_are_asked_about(user):
    user.open_trial("1NNN")
    user.click_cell(0, "start_date")

    user.will(pressing("2 Mar 2026 (day first)"))
    user.paste("02/03/2026\n04/03/2026\n")
    assert user.cell(0, "start_date").text == "2 Mar 2026"


def test_a_block_that_is_too_wide_is_refused_whole(user):
    user.open_trial("1NNN")
    user.click_cell(0, "dlt_date")
    user.will(pressing("OK", "only 2 fit"))
    user.paste("N\ta\tb\n")
    assert user.cell(0, "dlt_date").text == ""


def test_the_whole_table_copies_with_its_headers_and_text_stays_text(user):
    user.open_trial("1NNE")
    user.click_cell(0, "id")
    user.type("=1+1\n<b>2</b>\n")
    user.press("Ctrl+A")
    user.press("Ctrl+C")
    copied = QApplication.clipboard().text()
    assert [line.split("\t")[0] for line in copied.splitlines()] == ["Patient", "'=1+1", "<b>2</b>", "3"]

    user.will(pressing("Cancel", "The trial already has all of this"))
    user.paste(copied)
    user.click_cell(1, "dlt")
    user.type("?\n")
    assert user.card.summary.textFormat() == Qt.TextFormat.PlainText
    assert "Patient <b>2</b>" in user.workspace.trial.views.queries.toPlainText()


def test_a_cell_that_is_still_being_typed_goes_into_the_report_and_survives_closing(user):
    path = user.open_trial("1NNN")
    user.click_cell(0, "note")
    user.type("first")
    report = user.will_choose("report.xlsx")
    user.press("Ctrl+E")
    assert any("first" in row for row in openpyxl.load_workbook(report)["Patients"].values)

    user.click_cell(1, "response")
    user.type("PR")
    user.window.close()
    assert pkboin.decide(path).doses[0].responses == 1


def test_an_error_in_the_engine_leaves_no_dose_on_the_card(user, monkeypatch):
    user.open_trial("1NNN")
    monkeypatch.setattr(view, "decide", lambda trial: 1 / 0)
    user.click_cell(0, "dlt")
    with pytest.raises(ZeroDivisionError):
        user.table.enter(user.table.selected_cells(), "Yes")
    assert user.headline == "No dose"
