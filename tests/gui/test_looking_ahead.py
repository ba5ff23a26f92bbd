"""The Look ahead, Flowchart and Protocol pages."""

import docx

from pkboin.record.plan import study_of
from tests.gui.user import click, retype
from tests.histories import timed


def test_the_grid_promises_what_the_card_then_says(user):
    user.open_trial("1NNN")
    page = user.go_to("Look ahead")
    user.wait_until(page.cohorts.second.cells.rowCount)
    assert page.cohorts.first.cells.cell(3, 0).text.startswith("▼ De-escalate to 10 mg\n✕ 20 mg, 40 mg and 80 mg")

    page.cohorts.first.setCurrentIndex(page.cohorts.first.model().index(2, 0))
    user.wait_until(page.cohorts.second.cells.rowCount)
    assert "at 10 mg" in page.cohorts.second_notes.text()

    user.go_to("Trial")
    user.click_cell(2, "id")
    user.paste("3\t1\t10 mg\tN\tN\n" + "".join(f"{number}\t2\t20 mg\tY\tN\n" for number in (4, 5, 6)))
    assert user.headline == "De-escalate to 10 mg (dose 1)"


def test_a_supplied_auc_is_used_and_a_bad_one_clears_the_grid(user):
    user.open_example(0)
    cohorts = user.go_to("Look ahead").cohorts
    retype(cohorts.auc, "5000")
    user.wait_until(lambda: "AUC 5,000 ng·h/mL" in cohorts.notes.text())
    user.type("x")
    assert "is not a number" in cohorts.notes.text()
    assert cohorts.first.cells.rowCount() == 0


def test_firmness_and_what_pk_added_arrive_and_never_outlive_an_edit(user):
    user.open_example(0)
    user.wait_for_work()
    assert user.card.firmness.text().startswith("How firm:")
    answers = user.go_to("Look ahead").answers
    assert "BOIN12 would say “De-escalate to 80 mg”" in answers.toPlainText()

    user.go_to("Trial")
    user.click_cell(17, "dlt")
    user.type("?\n")
    assert user.card.firmness.text() == ""
    assert "BOIN12" not in user.go_to("Look ahead").answers.toPlainText()


def test_a_forecast_has_a_row_for_each_scenario_and_goes_when_the_data_change(user):
    user.open_example(1)
    page = user.go_to("Look ahead")
    page.tabs.setCurrentWidget(page.forecast)
    click(page.forecast.bar.run_button)
    user.wait_until(lambda: page.forecast.bar.finished)
    cells = page.forecast.table.cells
    assert cells.rowCount() == len(study_of(user.session.state).scenarios_for(user.session.view.design))
    assert round(sum(float(cells.cell(0, column).text) for column in range(1, 7))) == 100

    user.go_to("Trial")
    user.click_cell(11, "auc")
    user.type("5000\n")
    assert cells.rowCount() == 0


def test_a_finished_trial_shows_its_findings_in_place_of_empty_grids(user):
    user.open_example(2)
    page = user.go_to("Look ahead")
    assert not page.cohorts.isVisible()
    assert not page.tabs.isTabVisible(page.tabs.indexOf(page.forecast))
    found = page.findings.toPlainText()
    assert "★ 40 mg\n12\n16.7% (5 to 45)" in found
    assert "De-escalate to 80 mg" in found


def test_a_waiting_trial_shows_how_the_wait_can_end_and_calls_no_old_date_today(user):
    user.open_trial(patients=timed(*[(1, 1, 10, None, None)] * 3).patients, cutoff="2020-06-30", method="TITE-BOIN12")
    page = user.go_to("Look ahead")
    user.wait_until(lambda: "Simplest way" in page.answers.toPlainText())
    assert not page.cohorts.isVisible()
    assert page.headline.text() == "As of 30 Jun 2020: Wait for outcomes"
    assert "today" not in page.answers.toPlainText().lower()


def test_the_flowchart_lights_the_path_of_the_decision(user):
    user.open_example(1)
    chart = user.go_to("Flowchart").chart.chart
    assert [stage.exit for stage in chart.stages if stage.taken] == ["too_toxic"]
    assert chart.outcome == "De-escalate to 20 mg (dose 2)"


def test_the_protocol_page_highlights_today_and_writes_a_document_with_the_flowchart(user):
    user.open_trial("1NNE")
    page = user.go_to("Protocol")
    cells = page.ranks.cells
    assert [cells.cell(2, column).text for column in range(6)] == ["3", "0", "1", "26.9%", "55", "◇ 10 mg"]
    path = user.will_choose("design.docx")
    click(page.word)
    assert any("flowchart" in paragraph.text.lower() for paragraph in docx.Document(path).paragraphs)
