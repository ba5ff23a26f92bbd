"""The Simulate page."""

import threading
from dataclasses import replace
from zipfile import ZipFile

import openpyxl
import pytest

import pkboin
from pkboin.cli import main
from pkboin.record import committee
from pkboin.record.plan import study_of
from pkboin.rounding import fixed
from pkboin.study.findings import findings
from tests.gui.user import click, giving_reason, pick, pressing, retype, words_in


def open_page(user, outcomes="", **settings):
    user.path = user.open_trial(outcomes, **{"method": "PKBOIN-12", "max_patients": 12, **settings})
    page = user.go_to("Simulate")
    retype(page.settings.entries["trials"], "40")
    retype(page.random.entries["random_scenarios"], "3")
    return page


@pytest.fixture
def page(user):
    return open_page(user)


def run(user, page):
    click(page.bar.run_button)
    user.wait_until(lambda: not page.bar.running)
    assert page.bar.finished, page.bar.status.text()
    return page.current_result()


def show(page, panel):
    page.tabs.setCurrentWidget(panel)
    return panel


def select(page, row, column):
    table = show(page, page.editor).table
    table.setFocus()
    table.setCurrentIndex(table.model().index(row, column))


def edit_scenario(user, page, row, column, text):
    select(page, row, column)
    user.type(f"{text}\n")


def texts(table):
    model = table.cells
    return [[model.cell(row, column).text for column in range(model.columnCount())] for row in range(model.rowCount())]


def add_variant(user, page, name, **typed):
    def fill_in(dialog):
        assert not dialog.accept_button.isEnabled()
        retype(dialog.name, name)
        for setting, text in typed.items():
            retype(dialog.form.entries[setting], text)
        click(dialog.accept_button)

    user.will(fill_in)
    click(show(page, page.designs).add)
    user.check()


def test_the_results_are_what_the_api_computes_and_go_out_of_date(user, page):
    result = run(user, page)
    assert all(finding.text in page.findings.text.toPlainText() for finding in findings(result))
    assert "PK target: 6,000" in page.findings.text.toPlainText()
    expected = pkboin.simulate(result.design, page.editor.scenarios(), methods=["3+3"], trials=40).iloc[0]
    table = show(page, page.results).table
    assert texts(table)[3][:3] == ["OBD at 10 mg", "3+3", fixed(expected.selection_1, 1)]
    assert table.cells.cell(3, 2).sign == "★"
    assert not page.stale.isVisible()

    design = user.go_to("Design")
    retype(design.form.entries["max_patients"], "30")
    click(design.apply_button)
    user.go_to("Simulate")
    assert page.stale.text().startswith("Out of date")
    assert page.current_result() is None
    assert not page.export.isEnabled()


def test_a_cell_still_being_typed_stops_an_export_of_the_old_results(user, page):
    run(user, page)
    select(page, 0, 2)
    user.type("0.3")
    user.will_choose("stale.xlsx")
    click(page.export)
    assert not (user.folder / "stale.xlsx").exists()
    assert page.current_result() is None


def test_impossible_settings_are_named_before_anything_runs(user, page):
    edit_scenario(user, page, 3, 2, "1.2")
    show(page, page.findings)
    click(page.bar.run_button)
    assert "Scenario OBD at 20 mg, 10 mg, toxicity: “1.2” must be a probability" in page.bar.status.text()
    assert page.editor.isVisible()
    edit_scenario(user, page, 3, 2, "12%")
    retype(page.settings.entries["correlation"], "2")
    click(page.bar.run_button)
    assert "Correlation" in page.bar.status.text()
    assert "Must be from -1 to 1" in words_in(page.settings)
    assert not page.bar.running


def test_the_study_is_kept_with_the_trial_and_makes_no_audit_entry(user, page):
    entries = user.session.state.entries
    select(page, 0, 2)
    user.paste("0,02\t0,04\n0,3\t0,4\n")
    add_variant(user, page, "Pairs", cohort_size="2")
    click(page.designs.methods["BOIN"])
    retype(page.sample_size.entries["correct"], "60%")
    retype(page.settings.entries["seed"], "7")
    user.press("Ctrl+W")
    user.will_choose("trial.pkboin")
    user.press("Ctrl+O")
    page, study = user.go_to("Simulate"), study_of(user.session.state)
    assert user.session.state.entries == entries
    assert page.editor.scenarios()[0].efficacy[:3] == (0.3, 0.4, 0.55)
    assert page.settings.entries["seed"].text() == "7"
    assert (study.comparators, study.variants[0].changes, study.aim.correct) == (
        ("BOIN12", "3+3"),
        {"cohort_size": 2},
        60,
    )


def test_adding_and_removing_a_dose_keeps_the_other_values(user, page):
    for column, text in enumerate(("0.1", "0.2", "0.3", "0.4"), 2):
        edit_scenario(user, page, 0, column, text)
    user.go_to("Design")
    state = user.session.state
    amended = replace(state.design, doses=["10 mg", "15 mg", "20 mg", "80 mg"])
    user.session.commit(committee.amend(state, amended, [1, None, 2, 4]))
    user.go_to("Simulate")
    assert page.editor.scenarios()[0].toxicity == (0.1, 0.15, 0.2, 0.4)
    assert "at 15 mg were filled in" in page.editor.notice.text()
    click(page.editor.checked)
    assert not page.editor.notice.isVisible()


def test_a_design_without_pk_shows_none_until_it_is_compared_and_then_asks_for_the_target(user):
    page = open_page(user, method="BOIN12")
    assert "AUC" not in str(texts(page.editor.table))
    assert not page.tabs.isTabVisible(page.tabs.indexOf(page.target))
    assert not show(page, page.designs).target.isVisible()
    click(page.designs.methods["PKBOIN-12"])
    click(page.bar.run_button)
    assert "without a PK target" in page.bar.status.text()
    retype(page.designs.target, "80")
    assert run(user, page).results["PKBOIN-12"][0].design.pk_target == 80
    assert texts(page.editor.table)[2][1:3] == ["Mean AUC", "80"]


@pytest.mark.parametrize("outcomes", ["", "1NNN"])
def test_one_click_adopts_a_variant_and_once_begun_it_is_an_amendment(user, outcomes):
    page = open_page(user, outcomes)
    add_variant(user, page, "Larger", max_patients="18", pk_target="4000")
    before = run(user, page)
    assert ["Sample size", "12", "18"] in texts(page.designs.table)
    user.will(*[giving_reason("After the study", "12 → 18")] * bool(outcomes))
    click(page.designs.adopt)
    assert user.session.state.design == before.arms[1].design
    assert (user.session.state.entries[-1].reason == "After the study") == bool(outcomes)
    assert texts(page.designs.table) == [["Sample size", "18", "12"], ["PK target", "4,000", "6,000"]]
    assert [each.measures for each in run(user, page).own] == [each.measures for each in before.results["Larger"]]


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


def test_every_part_is_shown_and_the_command_writes_the_same_files(user, page):
    pick(show(page, page.sweep).setting, "Cohort size")
    retype(page.sweep.values, "1 2 6")
    retype(show(page, page.sample_size).entries["correct"], "30")
    retype(page.sample_size.entries["up_to"], "12")
    result = run(user, page)
    assert f"is {result.sizes['PKBOIN-12'].smallest.max_patients} patients" in page.sample_size.words.text()
    assert sorted({x for _, x, _, _ in show(page, page.sweep).plot.spots}) == [1, 2, 6]
    assert [row[0] for row in texts(show(page, page.random).table)] == list(result.results)
    assert len(texts(show(page, page.target).table)) == len(result.target.factors)
    assert len(show(page, page.plots).overview.spots) == len(result.scenarios) * len(result.arms)

    workbook, again = user.will_choose("study.xlsx"), user.folder / "again.xlsx"
    click(page.export)
    document, word_again = user.will_choose("design.docx"), user.folder / "again.docx"
    click(user.go_to("Protocol").word)
    user.press("Ctrl+W")
    assert main(["study", str(user.path), "--report", str(again), "--protocol", str(word_again)]) == 0
    first, second = (ZipFile(path).read("word/document.xml") for path in (document, word_again))
    assert first == second
    first, second = ({s.title: list(s.values) for s in openpyxl.load_workbook(path)} for path in (workbook, again))
    assert first == second
    assert {"Sweep", "Sample size", "Random", "PK target"} <= set(first)


def test_a_scenario_is_typed_row_by_row_and_its_simulated_rates_are_shown(user, page):
    click(page.editor.add)
    user.type("Mine\t\t.03\t.06\t.12\t.3\n.15\t.45\t.45\t.8\n250\t500\t1000\t2000\n")
    typed = pkboin.Scenario("Mine", (0.03, 0.06, 0.12, 0.3), (0.15, 0.45, 0.45, 0.8), (250, 500, 1000, 2000))
    assert page.editor.scenarios()[-1] == typed
    retype(page.settings.entries["cv"], "0.6")
    run(user, page)
    pick(show(page, page.results).columns, "Rates as simulated")
    assert texts(page.results.table)[-1][-1] == "0.737 (0.800)"


def test_the_links_are_drawn_as_they_are_set(page):
    settings = show(page, page.settings)
    click(settings.fold.toggle)
    pick(settings.choices["efficacy_link"], "Emax")
    retype(settings.entries["g_efficacy"], "0.5")
    assert settings.plot.curves["efficacy"].shown_points[-1] == (3, 0.75)
    assert settings.plot.curves["toxicity"].shown_points[-1] == (3, pytest.approx(0.6))
    retype(settings.entries["g_efficacy"], "2")
    assert "strength from 0 to 1" in words_in(settings)
    assert not settings.plot.curves["efficacy"].shown_points


def test_a_scenario_can_give_each_level_and_measure(user):
    graded = {"efficacy_levels": ["PD", "SD", "PR"], "response_from": "PR", "utilities": [[20, 50, 100], [0, 10, 50]]}
    page = open_page(user, pk_measures=[{"name": "AUC", "target": 900}, {"name": "Cmin", "target": 9}], **graded)
    click(page.editor.detailed)
    titles = ["DLT rate", "Efficacy: PD", "Efficacy: SD", "Efficacy: PR", "Mean AUC", "Mean Cmin", "DLT rate"]
    assert [row[1] for row in texts(page.editor.table)[:7]] == titles
    edit_scenario(user, page, 1, 2, "0.05")
    assert "levels sum to 0.825" in page.editor.notice.text()
    edit_scenario(user, page, 2, 2, "0.4")
    edit_scenario(user, page, 5, 2, "4")
    scenario = run(user, page).scenarios[0]
    assert (scenario.efficacy_levels["SD"][0], scenario.measures["Cmin"][0]) == (0.4, 4)


def test_a_simulated_trial_is_stepped_through_and_marked(user, page):
    run(user, page)
    show(page, page.results).table.selectRow(3)
    assert not page.results.open_button.isEnabled()
    page.results.table.selectRow(1)
    click(page.results.open_button)
    workspace = user.workspace
    assert workspace.unreal.text().startswith("SIMULATED TRIAL")
    assert {"BOIN12", "3 of 12 patients"} <= set(workspace.title.text().split(" · "))
    while workspace.next.isEnabled():
        click(workspace.next)
    assert user.headline.startswith("Complete")
    assert not user.card.record.isVisible()
    click(workspace.leave)
    assert user.headline.startswith("Start at 10 mg")


def test_a_pasted_scenario_table_is_asked_about_when_its_numbers_read_two_ways(user, page):
    rows = "".join(f"Mine\t{dose}\t0.1\t0.5\t{dose},500\n" for dose in range(1, 5))
    page.editor.table.setFocus()
    user.will(pressing("The point", "1,500"))
    user.paste(f"scenario\tdose\ttoxicity\tefficacy\tpk\n{rows}")
    assert [(scenario.name, scenario.pk[0]) for scenario in page.editor.scenarios()] == [("Mine", 1500)]


def test_undo_in_the_scenario_table_undoes_the_scenario_and_no_patient_data(user):
    user.open_trial("1NNN")
    user.click_cell(0, "dlt")
    user.type("y")
    page = user.go_to("Simulate")
    before = page.editor.scenarios()
    edit_scenario(user, page, 0, 2, "0.3")
    for _ in range(2):
        user.press("Ctrl+Z")
    assert page.editor.scenarios() == before
    assert user.session.state.rows[0].patient.dlt


def test_a_good_edit_is_kept_while_another_cell_is_bad(user, page):
    before = page.editor.scenarios()[0]
    edit_scenario(user, page, 0, 2, "x")
    edit_scenario(user, page, 1, 2, "0.71")
    user.go_to("Design")
    kept = study_of(user.session.state).scenarios[0]
    assert (kept.toxicity, kept.efficacy[0]) == (before.toxicity, 0.71)


def test_with_several_measures_the_one_exposure_is_named_as_the_first(user):
    page = open_page(user, pk_measures=[{"name": "Cmax", "target": 90}, {"name": "Ctrough", "target": 4}])
    assert texts(page.editor.table)[2][1] == "Mean Cmax"


def test_the_design_preview_keeps_the_studys_scenarios_when_a_dose_is_added(user, page):
    edit_scenario(user, page, 1, 2, "0.71")
    design = user.go_to("Design")
    click(design.form.doses.lines[1].insert)
    user.type("15")
    user.wait_until(lambda: design.form.preview.shown)
    before = design.form.preview.shown
    click(design.apply_button)
    design.form.preview.follow(design.form.design)
    user.wait_until(lambda: design.form.preview.shown)
    assert user.session.state.design.dose_count == 5
    assert design.form.preview.shown == before


def test_an_edited_starting_set_still_gets_its_caveat(user, page):
    edit_scenario(user, page, 1, 2, "0.71")
    result = run(user, page)
    assert f"{len(result.own) - 1} of the {len(result.own)} scenarios come from" in findings(result)[-1].text
