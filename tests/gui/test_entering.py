"""Planned places, a patient's details, the options' cells and the clipboard."""

import pytest
from PySide6.QtWidgets import QApplication

from pkboin.days import show_day, today
from pkboin.patients import Patient
from pkboin_gui import preferences
from pkboin_gui.widgets import clipboard
from tests.gui.user import click, giving_reason, pick, pressing, recording, retype, words_in

RECIST = {
    "efficacy_levels": ["PD", "SD", "PR", "CR"],
    "response_from": "PR",
    "utilities": [[25, 50, 90, 100], [0, 5, 30, 45]],
}
MEASURES = {"method": "PKBOIN-12", "pk_measures": [{"name": "AUC", "target": 6000}, {"name": "Cmin", "target": 40}]}


def headings(user):
    return [heading.text for heading in user.table.cells.headings]


def patient(user, index):
    return user.session.state.rows[index].patient


def test_places_are_planned_once_and_are_in_no_export(user):
    user.open_trial("1NNN")
    user.will(pressing("Add without recording"))
    user.press("Ctrl+Return")
    user.press("Ctrl+Return")
    assert [user.cell(row, "id").sign for row in range(user.table.cells.rowCount())] == [""] * 3 + ["Open place"] * 3
    assert user.headline == "Escalate to 20 mg (dose 2)"
    exported = user.will_choose("patients.csv")
    user.workspace.commands.export_list.trigger()
    assert len(exported.read_text(encoding="utf-8-sig").splitlines()) == 4


def test_a_place_whose_dose_no_longer_holds_is_marked_and_can_be_planned_again(user):
    user.open_trial("1NNN")
    user.will(pressing("Add without recording"), pressing("Add without recording"))
    user.press("Ctrl+Return")
    user.click_cell(0, "dlt")
    user.type("y\ny")
    assert (user.cell(3, "dose").text, user.cell(3, "dose").sign) == ("20 mg", "⚠")
    user.press("Ctrl+Return")
    assert [user.cell(row, "dose")[:1] for row in range(3, user.table.cells.rowCount())] == [("10 mg",)] * 3
    assert not user.cell(3, "dose").sign


def test_a_planned_start_is_no_error_and_a_dlt_never_hides_in_a_place(user):
    user.open_trial(method="TITE-BOIN12")
    user.press("Ctrl+Return")
    user.type(f"A\t\t\t\t\t{show_day(today() + 7)}\n")
    assert (user.headline, user.session.state.rows) == ("Start at 10 mg (dose 1)", ())
    user.click_cell(0, "dlt")
    user.type("y")
    assert user.headline.startswith("No dose")


def test_an_added_patient_is_a_place_until_they_have_an_id_and_a_dose(user):
    user.open_trial("1NNN 2NNN")
    user.press("Ctrl+Shift+Return")
    click(user.panel.boxes["backfill"])
    user.click_cell(6, "id")
    user.type("B1\t\t")
    assert user.headline == "Escalate to 40 mg (dose 3)"
    user.type("10 mg\n")
    assert patient(user, 6) == Patient("B1", 2, 1, backfill=True)
    assert headings(user)[-1] == "Backfill"


def test_details_go_to_the_patient_they_were_typed_for(user):
    path = user.open_trial("1NTN")
    user.click_cell(1, "dlt_term")
    user.type("Pneumonitis\t3\t1 Jun 2026\t=toxicity")
    user.click_cell(0, "id")
    assert not user.panel.entries["dlt_term"].isEnabled()
    user.click_cell(0, "note")
    user.type("Still being typed")
    user.press("Ctrl+W")
    user.will_choose(path.name)
    user.press("Ctrl+O")
    second = patient(user, 1)
    assert (second.dlt_term, second.dlt_grade, second.left_reason) == ("Pneumonitis", 3, "=toxicity")
    assert (patient(user, 0).note, patient(user, 0).left_reason) == ("Still being typed", "")
    assert (user.cell(1, "dlt").tip, user.cell(1, "id").tip[:28]) == (
        "Grade 3 Pneumonitis",
        "Left the trial on 1 Jun 2026",
    )


def test_a_bad_detail_marks_its_patient_and_the_card_leads_to_it(user):
    user.open_trial("1NTN")
    user.click_cell(1, "dlt_grade")
    user.type("7\n")
    user.click_cell(0, "id")
    assert user.cell(1, "id").sign == "⚠"
    click(user.card.go_to_cell)
    user.type("4\n")
    assert patient(user, 1).dlt_grade == 4


def test_a_detail_goes_back_after_escape_or_a_refused_change(user):
    user.open_example(0)
    user.click_cell(4, "dlt_term")
    term = patient(user, 4).dlt_term
    user.type("Slip")
    user.press("Esc")
    user.click_cell(4, "dlt_term")
    user.will(pressing("Cancel"))
    user.type("Other\n")
    assert user.panel.entries["dlt_term"].text() == patient(user, 4).dlt_term == term
    user.will(giving_reason("Coded"))
    user.click_cell(4, "dlt_term")
    user.type("Colitis\n")
    assert patient(user, 4).dlt_term == "Colitis"


@pytest.mark.parametrize("name", ["dlt_term", "auc"])
def test_clicking_away_from_a_change_that_needs_a_reason_changes_that_patient_only(user, name):
    user.open_example(0)
    others = [row for row in user.session.state.rows if row.patient.id != "005"]
    user.click_cell(4, name)
    user.type("123")
    user.will(giving_reason("Corrected at the site"))
    user.click_cell(7, "dlt")
    assert user.session.state.rows[4].text(user.session.state.design, name) == "123"
    assert [row for row in user.session.state.rows if row.patient.id != "005"] == others
    assert len(user.selection) == 1


def test_a_query_marks_its_cell_until_it_is_answered(user):
    user.open_trial(
        patients=[Patient(name, 1, 1, False, False, auc) for name, auc in zip("ABC", (900, None, 800), strict=True)],
        method="PKBOIN-12",
    )
    assert [bool(user.cell(row, "auc").flag) for row in range(3)] == [False, True, False]
    user.card.cell_wanted.emit("B", "auc")
    user.type("1,250\n")
    assert (user.cell(1, "auc").text, user.cell(1, "auc").flag) == ("1250", "")


def test_the_pause_that_a_fatal_dlt_prompts_names_it(user):
    user.open_trial(patients=[Patient("A", 1, 1, True, False, dlt_grade=5)])
    user.will(recording)
    user.workspace.commands.pause.trigger()
    assert user.session.state.trial().pause.reason == "Grade 5 toxicity: patient A"


def test_recording_a_decision_repeats_the_queries_that_could_change_it(user):
    user.open_trial(patients=[Patient("A", 1, 1, True, False, dlt_grade=5)])
    user.will(pressing("Cancel", "Query: Grade 5"))
    user.press("Ctrl+R")


def test_a_plain_trial_has_no_column_of_an_option(user):
    user.open_trial("1NNN", method="PKBOIN-12")
    assert headings(user) == [
        "Patient",
        "Cohort",
        "Dose",
        "DLT",
        "Response",
        "AUC",
        "Start date",
        "DLT date",
        "Response date",
    ]


def test_a_graded_cell_takes_a_level_by_its_first_letters(user):
    user.open_trial("1NNN", **RECIST)
    user.click_cell(0, "response")
    user.type("c\ns\np\n")
    assert [user.cell(row, "response").text for row in range(3)] == ["CR", "SD", "p"]
    assert "PD or PR" in user.cell(2, "response").tip
    user.click_cell(1, "response")
    user.paste("pr\nYes\n")
    assert [(patient(user, row).response, patient(user, row).response_level) for row in (1, 2)] == [
        (True, "PR"),
        (True, ""),
    ]


def test_each_measure_and_reaching_the_target_have_a_column(user):
    user.open_trial("1NNN", **MEASURES, pk_outcome="binary")
    assert headings(user)[5:8] == ["AUC", "Cmin", "Reached target"]
    user.click_cell(0, "pk:AUC")
    user.paste("7000\t50\n100\t2\n")
    user.click_cell(2, "pk_reached")
    user.type("y")
    assert patient(user, 0).measures == (("AUC", 7000), ("Cmin", 50))
    assert user.session.view.decided.decision.doses[0].pk_mean == pytest.approx(2 / 3)


def test_titration_plans_one_place_and_the_dialog_says_how_many_each_dose_would_get(user):
    def compare(dialog):
        place = dialog.accept_button.geometry()
        for dose, follows in (("10 mg", "3 patients next"), ("80 mg", "next, at 80 mg"), ("20 mg", "1 patient next")):
            pick(dialog.dose, dose)
            QApplication.processEvents()
            assert follows in words_in(dialog)
            assert dialog.accept_button.geometry() == place
        retype(dialog.by, "Safety committee")
        click(dialog.accept_button)

    user.open_trial("1N", titrate_up_to=2)
    user.will(pressing("Record it…"), compare)
    user.press("Ctrl+Return")
    assert len(user.session.state.places) == 1
    assert user.session.state.recorded[-1].outlook is not None


@pytest.mark.parametrize(
    ("shown", "with_point", "with_comma"),
    [
        ("2.125", "2.1250", "2,1250"),
        ("1,250", "1250", "1250"),
        ("−0.5", "-0.5", "-0,5"),
        ("33.3%", "33.3%", "33,3%"),
        ("-1+1", "'-1+1", "'-1+1"),
    ],
)
def test_a_copied_number_suits_this_computers_spreadsheet(monkeypatch, shown, with_point, with_comma):
    for comma, copied in ((False, with_point), (True, with_comma)):
        monkeypatch.setattr(preferences, "decimal_comma", lambda comma=comma: comma)
        assert clipboard.value(shown) == copied


def test_on_a_decimal_comma_computer_numbers_come_back_and_names_stay(user, monkeypatch):
    monkeypatch.setattr(preferences, "decimal_comma", lambda: True)
    user.open_trial(patients=[Patient("1.001", 1, 1, auc=2.125), Patient("1.002", 1, 1)], method="PKBOIN-12")
    for name, copied in (("id", "1.001\n"), ("auc", "2,1250\n")):
        user.click_cell(0, name)
        user.press("Ctrl+C")
        assert QApplication.clipboard().text() == copied
    user.click_cell(1, "auc")
    user.press("Ctrl+V")
    assert patient(user, 1).auc == 2.125
    user.will(pressing("1.25 (decimal comma)"))
    user.type("1,250\n")
    assert patient(user, 1).auc == 1.25
