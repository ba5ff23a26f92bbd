"""The committee's pack as a workbook."""

import datetime
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from defusedxml import ElementTree

from pkboin.files.tables.workbook_text import unescaped
from pkboin.record import committee, edits
from pkboin.record.examples import EXAMPLES
from pkboin.record.trial_file import read_state
from pkboin.record.view import decided_on, live_view, recorded_view
from pkboin.reports.decision import pack
from pkboin.reports.decision.decision_report import write_decision_report
from pkboin.reports.excel import printing
from pkboin.reports.excel.workbook import POINTS_PER_WIDTH
from tests.histories import Site, changed, history
from tests.reports.packs import SAMPLES, example, of_site


def parts(report):
    with zipfile.ZipFile(report.path) as package:
        return {name: package.read(name) for name in package.namelist() if name != "docProps/core.xml"}


def test_numbers_and_dates_are_real_cells_with_the_decisions_own_values(written):
    decided = example("pk")
    report = written(write_decision_report, decided)
    rows = {row[0]: row for row in report.rows("Estimates") if row[-1] in ("Recommended", "Admissible")}
    chosen = decided.decision.doses[decided.decision.dose - 1]
    numbers = [chosen.n, chosen.quasi_events, chosen.mean_utility, *chosen.utility_interval, chosen.desirability]
    assert rows[chosen.label][1:-1] == pytest.approx(numbers)
    assert isinstance(report.table("Patients", "Cohort")[0]["Start"], datetime.datetime)


def test_day_numbers_stay_numbers(written):
    trial = replace(changed(history("1NNN"), "3", start_date=12.0), as_of=100.0)
    assert written(write_decision_report, decided_on(trial)).table("Patients", "Cohort")[-1]["Start"] == 12


@pytest.mark.parametrize("name", ["eventful", "twenty", "options"])
def test_nothing_is_shrunk_or_set_under_9_points(written, name):
    report = written(write_decision_report, SAMPLES[name]())
    for sheet in (sheet for sheet in report.workbook if sheet.sheet_state == "visible"):
        assert (
            sum(column.width for column in sheet.column_dimensions.values()) * POINTS_PER_WIDTH <= printing.PORTRAIT[0]
        )
        assert sheet.page_setup.fitToHeight == 0
        assert min(cell.font.sz for row in sheet.iter_rows() for cell in row if cell.value) >= 9
    charts = b"".join(content for name, content in parts(report).items() if name.startswith("xl/charts/"))
    assert min(map(int, re.findall(rb'sz="(\d+)"', charts))) >= 900
    assert charts.count(b"<dLbls>") == charts.count(b'wrap="none"')
    assert charts.count(b"<numRef>") == charts.count(b"<numCache>") > 0


def test_hashes_and_chart_data_are_in_the_workbook_but_not_printed(written):
    state = example("pk").state
    report = written(write_decision_report, example("pk"))
    unprinted = [sheet.title for sheet in report.workbook if sheet.sheet_state == "hidden" and not sheet.print_area]
    assert (report.workbook.active.title, unprinted) == ("Decision", ["History", "Chart data"])
    assert [row["Hash"] for row in report.table("History", "Entry")] == [entry.hash for entry in state.entries]
    pin = report.cell("Decision", f"Audit entry {state.entries[-1].number}, hash {state.entries[-1].hash}")
    assert pin.row > int(report.workbook["Decision"].print_area.rpartition("$")[2])


def test_a_planned_place_is_not_even_in_the_audit_trails_sheet(written):
    site = Site.after("1NNN")
    place = {"planned": True, "cohort": 2, "dose": 2, "id": "PLAN-9"}
    site.commit(edits.edit_patients(site.state, "Plan", added=[place]))
    report = written(write_decision_report, of_site(site))
    assert not any(b"PLAN-9" in content for content in parts(report).values())
    assert [row["Hash"] for row in report.table("History", "Entry")] == [e.hash for e in site.state.entries[:-1]]


def test_simulated_data_is_marked_on_every_sheet(written):
    report = written(write_decision_report, SAMPLES["marked"]())
    assert {sheet["A1"].value for sheet in report.workbook} == {"SIMULATED TRIAL"}


def test_a_recorded_decision_exports_the_same_after_a_correction(written):
    book = EXAMPLES[0].book()
    recorded = book.state.recorded[1]
    before = parts(written(write_decision_report, recorded_view(book.state, recorded).decided))
    corrections = {row.key: {"dlt": True} for row in book.state.rows[3:6]}
    book.commit(edits.edit_patients(book.state, "Correct", corrections), "user", "Late reports")
    again = written(write_decision_report, recorded_view(book.state, recorded).decided)
    assert parts(again) == before
    assert ["Decided by", "Safety committee"] in again.rows("Decision")
    assert "The record stands." in written(write_decision_report, live_view(book.state).decided).text("Record")


def test_a_recorded_decision_exports_the_look_ahead_that_was_stored_with_it(written, monkeypatch):
    site = Site.after("1NNN 2ETN", (3000, 6000))
    before, outlook = written(write_decision_report, of_site(site)), committee.outlook_to_record(site.state)
    site.commit(committee.record_decision(site.state, site.decision.dose, "Committee", outlook=outlook))
    monkeypatch.delattr(pack, "look_ahead")
    again = written(write_decision_report, recorded_view(site.state, site.state.recorded[0]).decided, name="again.xlsx")
    assert again.rows("Looking ahead") == before.rows("Looking ahead")


def test_decisions_recorded_in_format_1_still_export(written):
    state = read_state(Path(__file__).parents[1] / "samples" / "trials" / "format-1.pkboin")
    decisions = [recorded for recorded in state.recorded if not recorded.look.frozen]
    assert decisions
    for recorded in decisions:
        report = written(write_decision_report, recorded_view(state, recorded).decided)
        assert recorded.decision.headline in report.text("Decision")
        assert "The next cohort" in report.text("Looking ahead")


def test_users_text_stays_text_and_the_workbook_opens(written):
    trial = history("1NNE", name="=A1 & <b>\x07", doses=["=1+1", "\x01\ufffe"], pk_name="=C\x02max", pk_unit="\ud800")
    trial = changed(trial, "3", id="=2*3", note="@x\x00y", auc=5000.0, start_date=trial.as_of - 99)
    report = written(write_decision_report, decided_on(trial))
    last = report.table("Patients", "Cohort")[-1]
    assert (last["Patient"], last["Dose"], unescaped(last["Remarks"])) == ("=2*3", "=1+1", "@x\x00y")
    for name, content in parts(report).items():
        ElementTree.fromstring(content)
        assert name.startswith("xl/charts/") or b"<f>" not in content


def test_cancelling_at_the_last_moment_leaves_the_old_file(tmp_path):
    path, steps = tmp_path / "report.xlsx", []
    write_decision_report(path, SAMPLES["stop"](), None, lambda: steps.append(None))
    path.write_bytes(b"old")

    def cancel():
        steps.pop()
        if not steps:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_decision_report(path, SAMPLES["stop"](), None, cancel)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]
