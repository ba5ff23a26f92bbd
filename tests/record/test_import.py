"""Importing a list over the patients that a trial already has."""

import pytest

from pkboin.days import parse_day
from pkboin.design import design_settings
from pkboin.errors import InputError
from pkboin.files.patients.patient_export import write_patients
from pkboin.files.patients.patient_list import ReadOptions, read_list
from pkboin.files.tables.load import load_sheets
from pkboin.record import edits, merge
from pkboin.record.book import ReasonNeeded
from pkboin.record.import_answers import recalled
from tests.histories import DAY, LABELS, Site, random_trial

HEADER = "patient,cohort,dose,dlt,response,auc\n"
FIRST = HEADER + "001,1,1,0,0,\n002,1,1,0,1,\n003,1,1,1,0,\n"


@pytest.fixture
def site():
    return Site.after("")


@pytest.fixture
def plan(site, tmp_path):
    def planned(text, extracted=None, **options):
        path = tmp_path / "list.csv"
        path.write_text(text, encoding="utf-8")
        sheets = load_sheets(path)
        answers = recalled(site.state, sheets).updated(ReadOptions(**options))
        reading = merge.read_for(site.state, sheets, answers).require(path.name)
        return merge.plan_import(site.state, reading, path.name, answers, extracted)

    site.commit(planned(FIRST).edit)
    return planned


def test_the_same_file_twice_changes_nothing(plan):
    again = plan(FIRST, day_first=True)
    assert (again.new, again.changed, again.missing, again.warnings, again.edit.changes) == ((), (), (), (), ())


def test_new_changed_and_missing_are_shown_and_applied_as_one_undoable_step(site, plan):
    before = site.state.rows
    planned = plan(HEADER + "004,2,2,,,\n002,1,1,1,1,\n001,1,1,0,0,\n")
    assert [row.patient.id for row in planned.new] == ["004"]
    assert (planned.changed, planned.missing) == ((merge.Difference("002", "DLT", "No", "Yes"),), ("003",))
    site.commit(planned.edit)
    assert [row.patient.id for row in site.state.rows] == ["001", "002", "003", "004"]
    site.book.undo("nurse")
    assert site.state.rows == before


def test_an_import_that_needs_a_reason_is_not_made_in_part(site, plan):
    site.record()
    with pytest.raises(ReasonNeeded):
        site.commit(plan(HEADER + "004,2,2,,,\n002,1,1,1,1,\n").edit)
    assert len(site.state.rows) == 3


def test_a_labs_file_fills_in_only_aucs_and_the_sites_list_does_not_erase_them(site, plan):
    lab = plan("Subject,AUC\n002,2100\n001,\n")
    assert (lab.changed, lab.missing) == ((merge.Difference("002", "AUC", "", "2100"),), ())
    site.commit(lab.edit)
    again = plan(FIRST)
    assert again.edit.changes == ()
    assert again.warnings == ("The file has no AUC for patient 002, so the trial's is kept.",)


@pytest.mark.parametrize("dlt", ["0", ""])
def test_a_file_that_takes_back_a_dlt_gets_a_warning(plan, dlt):
    assert "takes back the DLT of patient 003" in plan(HEADER + f"003,1,1,{dlt},0,\n").warnings[0]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("patient,auc\n009,2100\n", "no row matches a patient of the trial: column “patient” has 009"),
        ("patient,dlt\n009,0\n", "does not have “009”.*no “dose” or “response” column.*--column dose="),
        (HEADER + "01,1,1,0,0,\n1,1,1,0,0,\n", "“1” differs from the trial's “001” only by leading zeros"),
        ("cohort,dose,dlt,response,auc\n1,1,0,0,\n", "no patient column"),
        ("patient,evaluable\n003,no\n", "Patient 003, Evaluable: a patient with a DLT"),
        ("patient,start_day\n003,12\n", "--day-zero"),
        ("patient,dose,dlt,response,auc\n004,2,0,0,\n", "add a cohort column"),
    ],
)
def test_a_file_that_would_be_misread_is_refused(plan, text, why):
    with pytest.raises(InputError, match=why):
        plan(text)


def test_rows_without_ids_are_not_added_again_beside_numeric_ids(site, plan):
    for number in "123":
        site.change(f"00{number}", id=f"10{number}")
    with pytest.raises(InputError, match="no patient column"):
        plan("cohort,dose,dlt,response,auc\n1,1,0,0,\n")


def test_a_growing_list_without_cohorts_continues_the_trials(site, plan):
    text = "patient,dose,dlt,response,auc\n001,1,0,0,\n002,1,0,1,\n003,1,1,0,\n004,2,0,0,\n"
    assert [row.patient.cohort for row in plan(text).new] == [2]
    site.change("003", cohort=2)
    with pytest.raises(InputError, match="add a cohort column"):
        plan(text)


def test_levels_numbered_as_before_an_amendment_do_not_move_patients(site, plan):
    site.amend(doses=("5 mg", *LABELS))
    with pytest.raises(InputError, match="row 2: patient “001” had 10 mg, but “1” means 5 mg since"):
        plan(FIRST)
    assert plan(HEADER + "001,1,2,0,0,\n").changed == ()
    assert plan(HEADER + "001,1,5 mg,0,0,\n").changed == (merge.Difference("001", "Dose", "10 mg", "5 mg"),)


def test_answers_are_remembered_with_an_import(site, plan):
    options = {"day_first": True, "columns": {"Given": "start_date"}, "values": {"dlt": {"G3": "yes"}}}
    site.commit(plan("patient,Given,dlt\n001,02/03/2020,G3\n", **options).edit)
    later = plan("patient,Given,dlt,Site\n002,03/04/2020,G3,A\n")
    assert [change.new for change in later.changed] == ["3 Apr 2020", "Yes"]
    with pytest.raises(InputError, match="--day-first"):
        plan("Subject,start_date\n002,03/04/2020\n")


def test_a_no_is_judged_by_the_date_of_the_extract_that_last_had_it(site, plan):
    text, later = "patient,start_date,dlt\n001,2020-06-20,0\n", DAY + 30
    site.commit(plan(text).edit)
    (early,) = merge.nos_settled(site.state, plan(text, extracted=DAY + 5).edit, later)
    assert (early.patient, early.field) == ("001", "dlt")
    repeated = plan(text, extracted=later)
    assert (repeated.confirmed, merge.nos_settled(site.state, repeated.edit, later)) == ((early,), [])
    site.commit(merge.with_cutoff(site.state, repeated.edit, later, []))
    assert (site.state.cutoff, site.state.rows[0].patient.dlt) == (later, False)


def test_an_early_no_from_an_extract_older_than_the_data_date_stays_pending(site, plan):
    planned = plan(HEADER.replace("auc", "start_date") + "004,2,2,0,,2020-05-01\n", extracted=parse_day("2020-05-10"))
    assert planned.new[0].patient.dlt is None
    assert "004 (DLT)" in planned.warnings[0]


@pytest.mark.parametrize(
    ("date", "extracted", "why"),
    [("2150-01-01", None, "“2150-01-01” in row 2, after today"), ("2020-06-20", DAY - 20, "after the extract's date")],
)
def test_a_date_that_had_not_come_is_refused(plan, date, extracted, why):
    with pytest.raises(InputError, match=why):
        plan(f"patient,start_date\n001,{date}\n", extracted)


def test_a_full_list_that_has_pk_values_clears_those_it_leaves_blank(site, plan):
    site.commit(plan("Subject,AUC\n001,2000\n002,2100\n").edit)
    again = plan(HEADER + "001,1,1,0,0,2000\n002,1,1,0,1,\n")
    assert again.changed == (merge.Difference("002", "AUC", "2100", ""),)
    assert "clears the AUC of patient 002" in again.warnings[0]


def test_an_excluded_value_is_cleared_but_a_laboratorys_blank_is_not(site, plan):
    site.commit(plan("Subject,AUC\n001,2000\n002,2100\n").edit)
    again = plan("Subject,AUC,exclude\n001,2000,vomited\n002,NC,\n")
    assert again.changed == (merge.Difference("001", "AUC", "2000", ""),)


def test_a_changed_outcome_loses_its_old_date_and_a_plain_answer_keeps_the_category(site, plan):
    site.commit(plan("patient,response,response_date\n001,PD,2020-02-01\n002,PR,2020-02-01\n").edit)
    site.commit(plan("patient,response\n001,no\n002,SD\n").edit)
    assert [(p.response_level, p.response_date) for p in site.state.patients[:2]] == [
        ("PD", parse_day("2020-02-01")),
        ("SD", None),
    ]


def test_a_new_patient_takes_a_planned_place(site, plan):
    site.commit(edits.add_place(site.state))
    site.commit(plan(HEADER + "004,1,1,,,\n").edit)
    assert (len(site.state.rows), site.state.places) == (4, ())


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_export_then_import_loses_nothing(tmp_path, suffix):
    for trial in map(random_trial, range(12)):
        path, empty = tmp_path / f"export{suffix}", Site.after("", **design_settings(trial.design))
        write_patients(path, trial.design, trial.patients)
        empty.commit(merge.plan_import(empty.state, read_list(path, trial.design, partial=True), path.name).edit)
        assert empty.state.trial().patients == trial.patients


def test_ids_that_lost_their_leading_zeros_are_matched_with_a_warning(plan):
    lab = plan("patient,auc\n1,2100\n2,2200\n")
    assert [(change.patient, change.new) for change in lab.changed] == [("001", "2100"), ("002", "2200")]
    assert "“1” as “001”" in lab.warnings[0]


def test_an_undated_file_says_which_nos_rest_on_its_being_recent(plan):
    text = "patient,cohort,dose,dlt,response,start_date\n004,2,2,0,,2020-01-06\n005,2,2,0,,2020-03-02\n"
    (warning,) = plan(text).warnings
    assert "its latest date is 2 Mar 2020. So “No” counts as final for 005 (DLT)." in warning
    assert not plan(text, DAY).warnings


def test_a_category_spelled_out_is_no_change_but_another_category_is(site, plan):
    site.commit(plan(FIRST.replace("001,1,1,0,0", "001,1,1,0,SD")).edit)
    assert not plan(FIRST.replace("001,1,1,0,0", "001,1,1,0,Stable disease")).edit.changes
    for other in ("iSD", "Progressive disease"):
        assert [change.new for change in plan(FIRST.replace("001,1,1,0,0", f"001,1,1,0,{other}")).changed] == [other]
