"""Importing by real keys and clicks."""

import threading

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pkboin.days import parse_day
from pkboin.patients import Patient
from pkboin_gui.dialogs import importing
from pkboin_resources import FOLDER
from tests.gui.user import click, pressing, pressing_enter, retype, words_in


def choose(user, dialog, name, text):
    box = dialog.choices.controls[name]
    wanted = next(index for index in range(box.count()) if text in box.itemText(index))
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(wanted, 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    assert not dialog.accept_button.isEnabled()
    user.wait_until(lambda: not dialog.is_reading)


def lines(table):
    cells = table.cells
    return [[cells.cell(row, at).text for at in range(cells.columnCount())] for row in range(cells.rowCount())]


def bring(user, name, content, *answers):
    user.will_choose(name).write_bytes(content.encode() if isinstance(content, str) else content.read_bytes())
    user.will(*answers)
    user.press("Ctrl+I")


def test_it_asks_maps_and_remembers(user):
    user.open_trial()
    text = "Who,Cohort,Dose,Bad thing,Response,Start date\n"
    text += "".join(f"00{n},1,10 mg,nope,PD,0{n}/03/2026\n" for n in (1, 2, 4))

    def settle(dialog):
        assert not dialog.accept_button.isEnabled()
        assert "--column" not in dialog.messages.toPlainText()
        for name, answer in (("Patient", "Who"), ("DLT", "Bad thing"), ("DLT “nope” means", "No")):
            choose(user, dialog, name, answer)
        assert "01/03/2026" in dialog.messages.toPlainText()
        choose(user, dialog, "Day and month", "day first")
        assert lines(dialog.file)[0][4:] == ["nope → No", "PD → No", "01/03/2026 → 1 Mar 2026"]
        assert dialog.status.text() == "3 new patients, 0 changed values."
        click(dialog.accept_button)

    def review(dialog):
        assert lines(dialog.changes) == [["Changed", "004", "Response", "PD → PR"]]
        click(dialog.accept_button)

    bring(user, "site.csv", text, settle)
    bring(user, "later.csv", text.replace("PD,04", "PR,04"), review)
    assert user.cell(2, "response").text == "PR"
    user.press("Ctrl+Z")
    assert user.cell(2, "response").text == "PD"


def test_enter_imports_only_if_nothing_is_lost(user):
    user.open_trial("1NNT")

    def insist(dialog):
        pressing_enter(dialog)
        assert dialog.isVisible()
        click(dialog.cancel_button)

    bring(user, "blank.csv", "patient,cohort,dose,dlt,response\n3,1,1,,0\n", insist)
    bring(user, "more.csv", "patient,cohort,dose,dlt,response\n4,2,1,0,0\n", pressing_enter)
    assert [patient.dlt for patient in user.session.state.patients] == [False, False, True, False]


def test_the_example_extract_and_then_the_laboratorys_file(user):
    user.open_example(1)
    bring(user, "extract.csv", FOLDER / "examples" / "extract.csv", pressing("Import", "3 new patients"))
    assert user.session.state.cutoff == parse_day("2026-08-24")

    def pick_the_visit(dialog):
        assert "C1D15" in dialog.messages.toPlainText()
        choose(user, dialog, "Which rows?", "Only C1D15")
        choose(user, dialog, "VISIT is", "Any value")
        choose(user, dialog, "Only rows where", "VISIT")
        assert lines(dialog.changes)[0] == ["Filled in", "012", "AUC", "blank → 7420"]
        assert "STUDYID\nnot read" in [heading.text for heading in dialog.file.cells.headings]
        click(dialog.accept_button)

    bring(user, "laboratory.csv", FOLDER / "examples" / "laboratory.csv", pick_the_visit)
    assert [patient.auc for patient in user.session.state.patients[-4:]] == [7420, 5610, 4870, 5930]


def test_moving_the_data_date_is_one_step_with_the_import_and_asks_about_a_no_that_the_file_lacks(user):
    patients = [Patient(name, 1, 1, False, start_date=parse_day("2026-06-20")) for name in "AB"]
    user.open_trial(patients=patients, entered="2026-06-30")

    def date_it(dialog):
        retype(dialog.date, "30 Jul")
        user.wait_until(lambda: not dialog.is_reading)
        assert not dialog.accept_button.isEnabled()
        retype(dialog.date, "30 Jul 2026")
        user.wait_until(lambda: not dialog.is_reading)
        assert lines(dialog.changes)[0][:2] == ["Confirmed", "A"]
        asked = []

        def leave_unticked():
            question = QApplication.activeModalWidget()
            asked.extend(no.patient for no in question.boxes)
            click(question.clear_button)

        QTimer.singleShot(0, leave_unticked)
        click(dialog.accept_button)
        assert asked == ["B"]

    bring(user, "list.csv", "patient,dlt\nA,no\n", date_it)
    state = user.session.state
    assert (state.cutoff, [patient.dlt for patient in state.patients]) == (parse_day("2026-07-30"), [False, None])
    user.press("Ctrl+Z")
    assert user.session.state.cutoff == parse_day("2026-06-30")


def test_a_slow_read_shows_progress_and_can_be_cancelled(user, monkeypatch):
    user.open_trial()
    stopped = threading.Event()

    def endless(_path, checkpoint):
        try:
            while not stopped.wait(0.01):
                checkpoint()
        finally:
            stopped.set()

    def cancel():
        if (dialog := QApplication.activeModalWidget()) and "Reading slow.csv" in words_in(dialog):
            click(dialog.cancel_button)

    monkeypatch.setattr(importing, "load_sheets", endless)
    timer = QTimer(interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    bring(user, "slow.csv", "")
    timer.stop()
    user.wait_until(stopped.is_set)
    assert not user.session.state.rows


def test_enter_does_not_pass_over_a_dlt_that_a_remembered_filter_hides(user):
    user.open_trial()
    text = "patient,Stage,cohort,dose,dlt,response\n1,Treated,1,1,0,0\n2,Stopped,1,1,0,0\n"

    def bar(dialog):
        choose(user, dialog, "Only rows where", "Stage")
        choose(user, dialog, "Stage is", "not Stopped")
        click(dialog.accept_button)

    def notice(dialog):
        assert "leaves out 1 DLT: 3" in dialog.messages.toPlainText()
        pressing_enter(dialog)
        assert dialog.isVisible()
        choose(user, dialog, "Stage is", "Any value")
        click(dialog.accept_button)

    bring(user, "first.csv", text, bar)
    assert [patient.id for patient in user.session.state.patients] == ["1"]
    bring(user, "later.csv", f"{text}3,Stopped,1,1,1,0\n4,Treated,2,1,0,0\n", notice)
    assert [patient.dlt for patient in user.session.state.patients] == [False, False, True, False]
