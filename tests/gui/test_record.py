"""The trial file, the committee and imports, through the window."""

import sqlite3
from contextlib import closing

import openpyxl
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from pkboin.files.atomic import WriteError
from pkboin.record import edits, store
from pkboin.record.trial_file import TrialFile
from tests.gui.user import button_in, click, giving_reason, pick, pressing, pressing_enter, recording, retype, words_in
from tests.record.faults import ignoring_the_lock


def ruling(dose=None):
    def answer(dialog):
        if dose:
            pick(dialog.dose, dose)
        retype(dialog.by, "Safety committee")
        retype(dialog.reason, "Sponsor's request")
        click(dialog.accept_button)

    return answer


def rule(user, text, answer):
    user.will(answer)
    next(action for action in user.workspace.commands.rulings.actions() if action.text() == text).trigger()
    user.check()


def test_enter_does_not_overturn_the_decision_that_stands(user):
    user.open_trial("1NNN")
    user.will(ruling("10 mg"))
    user.press("Ctrl+R")

    def stray(dialog):
        assert "Safety committee already chose 10 mg" in words_in(dialog)
        assert dialog.dose.currentData() == 1
        pick(dialog.dose, "20 mg")
        pressing_enter(dialog)
        assert dialog.isVisible()
        click(dialog.cancel_button)

    user.will(stray)
    user.press("Ctrl+R")
    assert user.headline == "The committee chose 10 mg (dose 1)"


def test_the_question_about_a_reason_leads_with_a_dlt_taken_back(user):
    user.open_trial("1NNN 2NNN 2NNT")
    user.will(recording)
    user.press("Ctrl+R")
    changed = {row.key: {"response": True, "dlt": False} for row in user.session.state.rows}
    user.will(giving_reason("Reviewed", "Patient 9, DLT: Yes → No"))
    assert user.session.commit(edits.edit_patients(user.session.state, "Edit", changed))


def test_a_dlt_after_the_meeting_needs_a_reason_and_then_a_new_decision(user):
    user.open_trial("1NNN 2TNN")
    user.will(recording)
    user.press("Ctrl+R")
    assert "Recorded by Safety committee" in user.card.advice.text()

    user.click_cell(4, "dlt")
    user.will(pressing("Cancel"))
    user.type("y")
    assert user.cell(4, "dlt").text == "No"

    user.will(giving_reason("Reported late", "Patient 5, DLT: No → Yes"))
    user.type("y")
    assert user.headline == "No dose: a new decision is needed"
    assert not user.card.add.isVisible()

    user.will(recording)
    user.press("Ctrl+R")
    assert user.headline == "De-escalate to 10 mg (dose 1)"
    history = user.go_to("History")
    pick(history.patient, "Patient 5")
    assert [history.audit.cells.cell(0, column).text for column in range(6, 10)] == [
        "DLT",
        "No",
        "Yes",
        "Reported late",
    ]
    assert history.audit.cells.rowCount() == 2


def test_skipping_a_dose_takes_a_reason_and_a_second_confirmation(user):
    user.open_trial("1NNN")

    def skip(dialog):
        retype(dialog.by, "Safety committee")
        pick(dialog.dose, "40 mg")
        retype(dialog.reason, "Exposure is far too low")
        assert "skips 20 mg" in words_in(dialog)
        assert not dialog.accept_button.isEnabled()
        click(dialog.confirmed)
        click(dialog.accept_button)

    user.will(pressing("Record it…"), skip)
    click(user.card.add)
    user.check()
    assert (user.cell(3, "dose").text, user.cell(3, "dose").sign) == ("40 mg", "⚑")
    assert "Exposure is far too low" in user.cell(3, "dose").tip


def test_the_committee_can_pause_close_a_dose_and_end_the_trial(user):
    user.open_trial("1NEN 2NNN")
    rule(user, "Pause the trial…", ruling())
    assert user.headline == "The trial is paused"
    rule(user, "Resume the trial…", ruling())
    assert user.headline == "Escalate to 40 mg (dose 3)"
    rule(user, "Close a dose for safety…", ruling("40 mg"))
    assert user.headline == "De-escalate to 10 mg (dose 1)"
    rule(user, "End the trial early…", ruling())
    assert user.headline == "Complete: select 10 mg (dose 1)"


def test_a_recorded_decision_opens_as_it_was_seen_and_reports_the_same(user):
    def contents(path):
        return [list(sheet.values) for sheet in openpyxl.load_workbook(path)]

    def export_first_decision(name):
        history = user.go_to("History")
        history.decisions.selectRow(0)
        click(history.open_button)
        assert user.headline == "Escalate to 20 mg (dose 2)"
        assert user.table.cells.rowCount() == 3
        path = user.will_choose(name)
        user.press("Ctrl+E")
        return contents(path)

    user.open_example(0)
    before = export_first_decision("before.xlsx")
    user.click_cell(0, "dlt")
    user.type("y")
    assert user.cell(0, "dlt").text == "No"
    click(user.workspace.leave)

    for row in range(2):
        user.click_cell(row, "dlt")
        user.will(giving_reason("Correction"))
        user.type("y")
    user.wait_until(lambda: "The record stands" in user.card.revised.text())
    assert export_first_decision("after.xlsx") == before


def test_a_failed_write_is_shown_and_the_cell_goes_back(user, monkeypatch):
    def full(*_arguments, **_options):
        raise WriteError("The change was not saved: the disk is full.")

    user.open_trial("1NNN")
    monkeypatch.setattr(store, "append", full)
    user.click_cell(0, "dlt")
    user.will(pressing("OK", "the disk is full"))
    user.type("y")
    assert user.cell(0, "dlt").text == "No"


def test_a_report_that_cannot_be_written_offers_another_name(user):
    user.open_trial("1NNN")
    user.will_choose("no such folder/report.xlsx")
    second = user.will_choose("report")
    user.will(pressing("Choose another name…", "could not be written"))
    user.press("Ctrl+E")
    assert second.with_suffix(".xlsx").exists()


def test_a_second_window_is_read_only_says_who_has_the_file_and_follows_it(user):
    path = user.open_trial("1NNN")
    user.press("Ctrl+W")
    with TrialFile(path, "the coordinator") as first:
        user.will_choose(path.name)
        user.press("Ctrl+O")
        assert "the coordinator" in user.workspace.read_only.text()
        user.click_cell(0, "dlt")
        user.type("y")
        assert user.cell(0, "dlt").text == "No"

        state = first.book.state
        first.book.commit(edits.edit_patients(state, "Edit", {row.key: {"dlt": True} for row in state.rows}), "first")
        user.wait_until(lambda: user.headline == "Stop the trial")


def test_a_tampered_file_is_left_alone_and_its_backup_is_offered(user):
    path = user.open_trial("1NNN")
    user.press("Ctrl+W")
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE patients SET dlt = '1' WHERE id = '2'")
    tampered = path.read_bytes()

    user.will(pressing("Open a copy of the backup", "patient 2"))
    click(button_in(user.window.welcome, "trial"))
    user.check()
    assert "restored" in user.session.file.path.name
    assert user.cell(1, "dlt").text == "No"
    assert path.read_bytes() == tampered


def test_the_scratch_copy_is_marked_and_discarded(user):
    path = user.open_trial("1NNN")
    saved = path.read_bytes()
    user.press("Ctrl+T")
    user.click_cell(0, "dlt")
    user.press("Shift+Down")
    user.press("Shift+Down")
    user.type("y")
    assert user.headline == "Stop the trial"
    assert user.workspace.unreal.text().startswith("SCRATCH COPY")
    click(user.workspace.leave)
    assert user.headline == "Escalate to 20 mg (dose 2)"
    assert path.read_bytes() == saved


def test_a_dropped_list_is_imported(user):
    user.open_trial("1NNN")
    (file := user.folder / "late.csv").write_text("patient,dlt\n2,yes\n")
    user.will(lambda dialog: click(dialog.accept_button))
    drop(user, file)
    user.wait_until(lambda: user.cell(1, "dlt").text == "Yes")


def test_a_dropped_trial_opens(user):
    path = user.open_trial("1NNN")
    user.press("Ctrl+W")
    drop(user, path)
    user.wait_until(lambda: user.workspace)
    assert user.headline == "Escalate to 20 mg (dose 2)"


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(QPointF(5, 5), *rest), QDropEvent(QPointF(5, 5), *rest)):
        QApplication.sendEvent(user.window, event)


def test_a_window_whose_file_is_changed_despite_the_lock_exports_no_stale_dose(user):
    path = user.open_trial("1NNN")
    with ignoring_the_lock(path) as other:
        other.commit(edits.edit_patients(other.state, "Edit", {row.key: {"dlt": True} for row in other.state.rows}))
    report = user.will_choose("report.xlsx")
    user.workspace.commands.export_report.trigger()
    assert user.headline == "Stop the trial"
    assert any("Stop the trial" in str(row) for row in openpyxl.load_workbook(report).worksheets[0].values)


def test_undo_does_not_reach_past_a_ruling(user):
    user.open_trial("1NNN")
    user.click_cell(0, "dlt")
    user.type("y")
    rule(user, "Close a dose…", ruling("80 mg"))
    user.press("Ctrl+Z")
    assert user.cell(0, "dlt").text == "Yes"
