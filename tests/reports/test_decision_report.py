import datetime
import zipfile
from dataclasses import replace

import pytest
from defusedxml import ElementTree

from pkboin.ahead.outlook import look_ahead
from pkboin.conduct.trial import Trial
from pkboin.design import Design
from pkboin.explain.card import LEAVER_ADVICE
from pkboin.files.tables.workbook_text import unescaped
from pkboin.patients import parse_outcomes
from pkboin.record import committee, edits
from pkboin.record.examples import EXAMPLES
from pkboin.record.view import decided_on, live_view, recorded_view
from pkboin.reports.decision.decision_report import write_decision_report

BOIN12 = Design(method="BOIN12")


def after(outcomes, design=BOIN12, mark="", **last_patient):
    patients = parse_outcomes(design, outcomes)
    if last_patient:
        patients = (*patients[:-1], replace(patients[-1], **last_patient))
    return decided_on(Trial(design, patients, 100.0), mark=mark)


def parts(report):
    with zipfile.ZipFile(report.path) as package:
        return {name: package.read(name) for name in package.namelist() if name != "docProps/core.xml"}


@pytest.mark.parametrize(
    ("action", "outcomes"),
    [
        ("start", ""),
        ("enrol", "1NE"),
        ("escalate", "1NNN"),
        ("stay", "1EEE"),
        ("deescalate", "1NNN 2TTN"),
        ("stop", "1TTT"),
        ("complete", "1NNN 2TTN 3EEN"),
    ],
)
def test_the_first_sheet_gives_the_decision_on_one_page(written, action, outcomes):
    decided = after(outcomes, replace(BOIN12, max_patients=9))
    decision, report = decided.decision, written(write_decision_report, decided)
    assert decision.action == action
    said = [decision.headline, decision.summary, *decision.reasons, *(caution.text for caution in decision.cautions)]
    for text in [*said, "The program advises; the committee decides.", "Signature"]:
        assert text in report.text("Decision")
    sheet = report.workbook.active
    assert (sheet.title, sheet.sheet_properties.pageSetUpPr.fitToPage) == ("Decision", True)
    assert (sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight) == (1, 1)


def test_the_dose_summary_holds_the_decisions_own_numbers(written):
    decided = live_view(EXAMPLES[0].book().state).decided
    report = written(write_decision_report, decided)
    for row, dose in zip(report.table("Decision", "Level"), decided.decision.doses, strict=False):
        assert (row["Dose"], row["n"], row["DLTs"], row["Responses"]) == (dose.label, dose.n, dose.dlts, dose.responses)
        shown = [row[name] for name in ("DLT rate", "Desirability", "Pr(toxic)", "Pr(futile)", "Pr(PK low)")]
        expected = [dose.toxicity, dose.desirability, dose.prob_toxic, dose.prob_futile, dose.prob_pk_low]
        assert shown == pytest.approx(expected)
    assert datetime.datetime(2026, 6, 30) in report.rows("Decision")[0]
    assert sum(name.startswith("xl/charts/") for name in parts(report)) == 7


def test_a_wait_says_what_to_enter_for_a_leaver_and_days_stay_numbers(written):
    report = written(write_decision_report, after("1NNN", response=None, start_date=12.0))
    assert LEAVER_ADVICE in report.text("Decision")
    last = report.table("Patients", "Cohort")[-1]
    assert (last["Response"], last["Start date"]) == ("Pending", 12)


def test_a_no_inside_its_window_is_shown_as_pending(written):
    report = written(write_decision_report, after("1NNN", start_date=95.0))
    assert report.table("Patients", "Cohort")[-1]["DLT"] == "No (pending)"


def test_a_caution_is_more_prominent_than_a_warning(written):
    decided = after("1TTN", Design())
    report = written(write_decision_report, decided)
    caution, warning = report.cell("Decision", "Caution."), report.cell("Decision", decided.decision.warnings[0])
    assert caution.row < warning.row
    assert caution.font.b
    assert caution.font.sz > warning.font.sz


def test_simulated_data_is_marked_on_every_sheet(written):
    report = written(write_decision_report, after("1NNN", mark="Simulated trial"))
    assert {sheet["A1"].value for sheet in report.workbook} == {"SIMULATED TRIAL"}


def test_a_finished_trial_gives_the_selection_and_intervals(written):
    decided = live_view(EXAMPLES[2].book().state).decided
    decision, report = decided.decision, written(write_decision_report, decided)
    selection = {row[0]: row[1] for row in report.rows("Estimates") if len(row) == 2}
    assert selection["Optimal biological dose (OBD)"].endswith(f"(dose {decision.dose})")
    assert selection["Maximum tolerated dose (MTD)"].endswith(f"(dose {decision.mtd})")
    assert selection["PK floor"].endswith(f"(dose {decision.pk_floor})")
    first = report.table("Estimates", "Level")[0]
    assert (first["95% interval: from"], first["to"]) == pytest.approx(decision.doses[0].toxicity_interval)
    assert [row["Level given"] for row in report.table("Chart data", "Cohort")] == [k.dose for k in decision.history]


def test_departures_are_marked_and_those_off_the_first_page_are_counted(written):
    decided = after("1NNN 3NNN 1NNN 5NNN 1NNN 6NNN 1NNN")
    report, departures = written(write_decision_report, decided), decided.decision.departures
    assert f"{len(departures) - 3} more are on the Cohorts sheet" in report.text("Decision")
    assert all(departure.text in report.text("Cohorts") for departure in departures)
    marked = {row["Cohort"] for row in report.table("Patients", "Cohort") if row["Remark"]}
    assert marked == {departure.cohort for departure in departures}


def test_untried_doses_of_a_long_list_share_a_row(written):
    rows = written(write_decision_report, after("1NNN", replace(BOIN12, doses=20))).table("Decision", "Level")
    assert [row["Level"] for row in rows[:3]] == [1, 2, "3–20"]


@pytest.mark.parametrize("both", [60, 10])
def test_the_grid_has_each_answer_and_its_probabilities_add_up(written, both):
    decided = after("1NNE 2ETN", replace(BOIN12, utility_both=both))
    outlook = look_ahead(decided.trial)
    rows = written(write_decision_report, decided, outlook).rows("Looking ahead")
    answers = [row[1:] for row in rows if row[0] in ("0 DLTs", "1 DLT", "2 DLTs", "3 DLTs")]
    assert all(path.answer.text in answers[path.dlts][path.responses] for path in outlook.next_cohort.paths)
    assert sum(sum(row[1:]) for row in rows if row[0] == "Probability") == pytest.approx(1)


def test_the_committees_acts_and_the_audit_trail_are_reported(written):
    book = EXAMPLES[0].book()
    book.commit(committee.rule(book.state, "close_dose", "Sponsor", "No supply", 1), "user")
    book.commit(committee.record_decision(book.state, 4, "Review board", "More data wanted", True), "user")
    report, latest = written(write_decision_report, live_view(book.state).decided), book.state.entries[-1]
    assert ["Decided by", "Review board"] in report.rows("Decision")
    assert ["Reason", "More data wanted"] in report.rows("Decision")
    assert f"Audit entry {latest.number}, hash {latest.hash}" in report.text("Decision")
    assert ["Closed 10 mg", "Sponsor", "No supply"] in [row[-3:] for row in report.rows("Cohorts")]
    assert [row["Hash"] for row in report.table("History", "Entry")] == [entry.hash for entry in book.state.entries]


def test_a_recorded_decision_exports_the_same_after_a_correction(written):
    book = EXAMPLES[0].book()
    recorded = book.state.recorded[1]
    before = parts(written(write_decision_report, recorded_view(book.state, recorded).decided))
    corrections = {row.key: {"dlt": True} for row in book.state.rows[3:6]}
    book.commit(edits.edit_patients(book.state, "Correct", corrections), "user", "Late reports")
    again = written(write_decision_report, recorded_view(book.state, recorded).decided)
    assert parts(again) == before
    assert ["Decided by", "Safety committee"] in again.rows("Decision")
    assert "The record stands." in written(write_decision_report, live_view(book.state).decided).text("Cohorts")


def test_users_text_stays_text_and_the_workbook_opens(written):
    design = Design(name="=A1 & <b>\x07", doses=["=1+1", "\x01\ufffe"], pk_name="=C\x02max", pk_unit="\ud800")
    report = written(write_decision_report, after("1NNE", design, id="=2*3", note="@x\x00y", auc=5000.0))
    last = report.table("Patients", "Cohort")[-1]
    assert (last["Patient"], last["Dose"], unescaped(last["Note"])) == ("=2*3", "=1+1", "@x\x00y")
    for name, content in parts(report).items():
        ElementTree.fromstring(content)
        assert name.startswith("xl/charts/") or b"<f>" not in content
