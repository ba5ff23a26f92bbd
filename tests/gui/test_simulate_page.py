"""The Simulate page."""

import threading

import openpyxl
import pytest

import pkboin
from tests.gui.user import click, pick, pressing, retype


@pytest.fixture
def page(user):
    user.open_trial(method="PKBOIN-12", doses=6)
    simulate = user.go_to("Simulate")
    retype(simulate.settings.entries["trials"], "100")
    return simulate


def run(user, bar):
    click(bar.run_button)
    user.wait_until(lambda: bar.finished)


def edit_scenario(user, page, row, column, text):
    table = page.editor.table
    page.tabs.setCurrentWidget(page.editor)
    table.setFocus()
    table.setCurrentIndex(table.model().index(row, column))
    user.type(f"{text}\n")


def test_the_table_shows_what_the_api_computes_and_goes_out_of_date(user, page):
    run(user, page.bar)
    cells, expected = page.results.table.cells, pkboin.simulate(trials=100).iloc[0]
    assert cells.rowCount() == 14 * 4
    assert [cells.cell(1, column).text for column in (0, 1, 7)] == ["1", "PKBOIN-12", f"{expected.selection_6:.1f}"]
    assert cells.cell(1, 7).sign == "★"
    assert not page.stale.isVisible()

    design = user.go_to("Design")
    retype(design.form.entries["max_patients"], "30")
    click(design.apply_button)
    user.go_to("Simulate")
    assert page.stale.text().startswith("Out of date")
    assert page.current_results() == ()


def test_impossible_settings_are_named_before_anything_runs(user, page):
    edit_scenario(user, page, 3, 2, "1.2")
    click(page.bar.run_button)
    assert "Scenario 2, dose 1, toxicity: “1.2” must be a probability" in page.bar.status.text()
    edit_scenario(user, page, 3, 2, "12%")
    retype(page.settings.entries["correlation"], "2")
    click(page.bar.run_button)
    assert "Correlation" in page.bar.status.text()
    assert not page.bar.running


def test_scenarios_and_settings_are_kept_with_the_trial(user, page):
    page.editor.table.setFocus()
    page.editor.table.setCurrentIndex(page.editor.table.model().index(0, 2))
    user.paste("0,02\t0,04\n0,3\t0,4\n")
    retype(page.settings.entries["seed"], "7")
    user.press("Ctrl+W")
    user.will_choose("trial.pkboin")
    user.press("Ctrl+O")
    page = user.go_to("Simulate")
    assert page.editor.scenarios()[0].efficacy[:3] == (0.3, 0.4, 0.2)
    assert page.settings.entries["seed"].text() == "7"


def test_another_number_of_doses_gets_a_starting_set(user):
    user.open_trial()
    scenarios = user.go_to("Simulate").editor.scenarios()
    assert [scenario.true_obd(user.session.state.design) for scenario in scenarios] == [1, 2, 3, 4, 2, None, None]


def test_a_run_can_be_cancelled_and_the_window_closed_mid_run(user, page):
    retype(page.settings.entries["trials"], "5000000")
    click(page.bar.run_button)
    user.wait_until(lambda: "left" in page.bar.status.text())
    click(page.bar.cancel_button)
    assert page.bar.status.text().startswith("Cancelled")
    assert not page.export.isEnabled()

    click(page.bar.run_button)
    user.window.close()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith(("pkboin", "simulation"))]


def test_a_sweep_is_tabled_and_exported(user, page):
    page.tabs.setCurrentWidget(page.sweep)
    pick(page.sweep.setting, "Sample size")
    retype(page.sweep.values, "9 18")
    run(user, page.sweep.bar)
    short, long = (float(page.sweep.table.cells.cell(8, column).text) for column in (2, 3))
    assert long == pytest.approx(2 * short, rel=0.1)
    workbook = user.will_choose("sweep.xlsx")
    click(page.sweep.export)
    assert any("Sweep" in name for name in openpyxl.load_workbook(workbook).sheetnames)


def test_a_simulated_trial_is_stepped_through_and_marked(user, page):
    run(user, page.bar)
    page.results.table.selectRow(3)
    click(page.results.open_button)
    workspace = user.workspace
    assert workspace.unreal.text().startswith("SIMULATED TRIAL")
    assert "TITE-PKBOIN-12 · 3 of 45" in workspace.title.text()
    while workspace.next.isEnabled():
        click(workspace.next)
    assert user.headline.startswith("Complete")
    assert not user.card.record.isVisible()
    click(workspace.leave)
    assert user.headline == "Start at dose 1"


def test_a_pasted_scenario_table_is_asked_about_when_its_numbers_read_two_ways(user, page):
    rows = "".join(f"Mine\t{dose}\t0.1\t0.5\t{dose},500\n" for dose in range(1, 7))
    page.editor.table.setFocus()
    user.will(pressing("The point", "1,500"))
    user.paste(f"scenario\tdose\ttoxicity\tefficacy\tpk\n{rows}")
    assert [(scenario.name, scenario.pk[0]) for scenario in page.editor.scenarios()] == [("Mine", 1500)]


def test_undo_in_the_scenario_table_undoes_the_scenario_and_no_patient_data(user):
    user.open_trial("1NNN", doses=6)
    user.click_cell(0, "dlt")
    user.type("y")
    page = user.go_to("Simulate")
    edit_scenario(user, page, 0, 2, "0.3")
    for _ in range(2):
        user.press("Ctrl+Z")
    assert page.editor.scenarios()[0].toxicity[0] == 0.01
    assert user.session.state.rows[0].patient.dlt


def test_results_that_are_marked_out_of_date_stay_out_of_the_protocol(user, page):
    run(user, page.bar)
    assert len(page.current_results()) == 56
    edit_scenario(user, page, 0, 2, "1.5")
    assert page.current_results() == ()
