import dataclasses
import datetime
import json
from pathlib import Path

import pandas as pd
import pytest

from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.patients.patient_list import ReadOptions, inspect, read_list
from pkboin.files.tables.load import load_sheets
from pkboin.patients import Patient

SAMPLES = Path(__file__).parents[1] / "samples" / "files"
LABELS = ["10 mg", "20 mg", "40 mg", "80 mg", "160 mg"]
TITE = Design(method="TITE-PKBOIN-12", doses=LABELS)
PLAIN = Design(method="BOIN12", doses=LABELS)
DOUBLING = Design(method="BOIN12", doses=["1 mg", "2 mg", "4 mg", "8 mg"])


@pytest.fixture
def look(text_file):
    def inspect_text(text, design=PLAIN, partial=False, **options):
        return inspect(load_sheets(text_file(text)), design, ReadOptions(**options), partial=partial)

    return inspect_text


@pytest.fixture
def column(look):
    """Read one column of a tab-separated list, beside required columns that are in order."""

    def read(field, header, texts, design=PLAIN, **options):
        others = {name: "DL1" if name == "dose" else "0" for name in ("dose", "dlt", "response") if name != field}
        lines = [[*others, "cohort", header], *([*others.values(), "1", text] for text in texts)]
        return look("\n".join(map("\t".join, lines)), design, **options)

    return read


def values(reading, field):
    assert not reading.problems
    assert not reading.questions
    return [row[field] for row in reading.rows]


def messages(reading):
    return "\n".join(problem.message for problem in reading.problems)


def test_the_clean_form():
    reading = read_list(SAMPLES / "clean.csv", TITE)
    days = map(parse_day, ["2026-04-05", "2026-04-17", "2026-05-17"])
    assert reading.patients[7] == Patient("008", 3, 3, True, True, 8115.6, *days)
    assert reading.patients[11] == Patient("012", 4, 3, None, None, 7011, parse_day("2026-06-09"))
    assert not reading.warnings


@pytest.mark.parametrize(
    "name",
    [
        "edc_export.csv",
        "excel_germany.csv",
        "excel_us.csv",
        "unicode_text.txt",
        "site_tracker.xlsx",
        "no_cohort_column.csv",
    ],
)
def test_other_forms_give_the_same_patients(name):
    patients = [dataclasses.replace(p, response_level="") for p in read_list(SAMPLES / name, TITE).patients]
    assert tuple(patients) == read_list(SAMPLES / "clean.csv", TITE).patients


def test_a_dataframe_gives_the_same_patients():
    frame = pd.read_csv(SAMPLES / "clean.csv", dtype={"patient": str}, parse_dates=["start_date"])
    assert read_list(frame, TITE).patients == read_list(SAMPLES / "clean.csv", TITE).patients


def test_day_numbers_stay_numbers_or_become_dates():
    patient = read_list(SAMPLES / "study_days.csv", TITE).patients[7]
    assert (patient.start_date, patient.dlt_date, patient.response_date) == (149, 161, 191)
    patient = read_list(SAMPLES / "study_days.csv", TITE, ReadOptions(day_zero=parse_day("2025-11-07"))).patients[7]
    assert (patient.start_date, patient.dlt_date) == (parse_day("2026-04-05"), parse_day("2026-04-17"))


def test_every_problem_is_listed_with_its_file_row_column_and_value():
    with pytest.raises(InputError) as raised:
        read_list(SAMPLES / "bad_several_cells.csv", TITE)
    expected = ["row 3, column “Dose”: “30 mg”", "row 5, column “DLT”: “maybe”", "row 8, column “AUC”: “-6840”"]
    for line, place in zip(str(raised.value).splitlines(), expected, strict=True):
        assert f"bad_several_cells.csv: {place}" in line


def test_cross_cell_problems_are_found_beside_a_bad_cell(look):
    reading = look(
        "id,dose,dlt,response,start,dlt_date,evaluable\nA,1,0,0,,,\na,1,1,huh,16/11/2025,15/11/2025,no\n",
    )
    assert {(problem.row, problem.field) for problem in reading.problems} == {
        (1, field) for field in ("id", "response", "dlt_date", "evaluable")
    }
    assert "“15/11/2025”" in messages(reading)
    assert "first in row 2" in messages(reading)
    assert reading.patients == ()


@pytest.mark.parametrize(
    ("field", "headers"),
    [
        ("id", "Subject ID|USUBJID|SUBJID|Pt #|Patient No.|participant_id|ID"),
        ("cohort", "Cohort #|COHORTN|Cohort number"),
        ("dose", "Dose level|DoseLevel|Dose (mg)|dose_mg|EXDOSE|Assigned dose|Dose, mg/m²"),
        ("dlt", "DLT?|DLTFL|DLT (Y/N)|Dose-limiting toxicity|tox|DLT in cycle 1|DLT (28 days)|DLT (1=yes, 0=no)"),
        ("response", "BOR|Best overall response|Responder|eff|Objective response (CR/PR)|Response (week 8)"),
        ("auc", "AUC0-24 (ng·h/mL)|AUCLST|AUCinf|AUC_tau|pk|AUC ng*h/mL|AUC₀₋₂₄|AUC(0-∞)|AUC [h*µg/L]"),
        (
            "start_date",
            "First dose|1st dose|TRTSDT|RFXSTDTC|C1D1|Date of first dose|Enrolment date|start_day|Start date/time",
        ),
        ("dlt_date", "DLTDT|Date of DLT|DLT onset date|tox_time|dlt_days_after_start|Time to DLT (days)|DLT (date)"),
        ("response_date", "RSPDT|Date of first response|eff_time|Days to response|Response assessment date"),
        ("backfill", "Backfill?|Back-fill|BACKFILLFL"),
        ("evaluable", "DLT evaluable|EVALFL|Evaluable (Y/N)"),
        ("", "Toxicity (grade)|Dose reduction|AUC0-24/dose|AUC (log)|Non-evaluable|Time to DLT (weeks)|Age"),
    ],
)
def test_headers(look, field, headers):
    for header in headers.split("|"):
        assert look(f"{header}\tx\ty\tz\n", header_row=1).columns[0] == field, header


@pytest.mark.parametrize(
    ("field", "answer", "texts"),
    [
        ("dlt", True, "1|1.0|1,0|Y|yes|TRUE|T|WAHR|VRAI|Sí|ja|PRAWDA|ИСТИНА|1 = Yes"),
        ("dlt", False, "0|0.0|N|No|FALSE|F|FALSCH|FAUX|FAŁSZ|nein|No DLT"),
        ("dlt", None, "|NA|<NA>|nan|.|NULL|Pending|n/a"),
        ("response", True, "CR|pr|Partial response|Complete Response (CR)"),
        ("response", False, "SD|PD|NE|Stable disease|NON-CR/NON-PD|Progressive disease"),
        ("dlt", True, "1E+00|1.000"),
        ("auc", None, "|NA|N/A|NC|ND|.|-"),
        ("auc", 0, "BLQ|<BLQ|< LLOQ|bql"),
        ("dose", 2, "20 mg|20mg|20.0 MG|20,0 mg|DL2|dl 2|Level 2|Dose level 2|DL2 (20 mg)|2 - 20 mg|20"),
    ],
)
def test_the_words_of_a_column(column, field, answer, texts):
    assert set(values(column(field, field, texts.split("|")), field)) == {answer}


@pytest.mark.parametrize(
    ("field", "texts"),
    [
        ("dlt", "2|Grade 3|-|x|None|NE|#N/A|1 = No|0.5"),
        ("response", "uPR|P|MR|30%"),
        ("auc", "<10|-1|inf|#DIV/0!|1e999|2025-11-07|1,2,3"),
        ("dose", "10 µg|10 mg/kg|30 mg|DL6|DL0|DL-1|DL1 (20 mg)|10 mg BID|"),
        ("start_date", "31/02/2026|Nov 2025|7 Nov|0226-01-05|UNK-NOV-2025|7 jui 2025|24050"),
    ],
)
def test_what_is_not_guessed_at(column, field, texts):
    reading = column(field, field, texts.split("|"))
    assert [problem.row for problem in reading.problems] == list(range(len(texts.split("|"))))
    assert not any(field in row for row in reading.rows)


def test_a_header_that_reverses_the_coding_is_refused(column):
    header = "DLT (1=no, 2=yes)"
    assert "--column" in column("dlt", header, ["1"]).questions[0].flags
    assert values(column("dlt", header, ["1", "2"], columns={header: "dlt"}), "dlt") == [False, True]


def test_dates_in_any_spelling(column):
    texts = (
        "2025-11-07|2025/11/7|20251107|2025-11-07T23:30:00+01:00|2025-11-07 00:00:00 UTC|07NOV2025|07NOV25:09:30:00|"
        "7-Nov-25|Nov 7, 2025|Friday, November 7th, 2025|7. November 2025|7 nov. 2025|7 de noviembre de 2025|"
        "2025年11月7日|45968|45968.5|07.11.25|7/11/2025 2:30 PM"
    )
    reading = column("start_date", "start", texts.split("|"), day_first=True)
    assert set(values(reading, "start_date")) == {parse_day("2025-11-07")}


def test_the_order_of_day_and_month_comes_from_the_whole_file(look):
    text = "dose,dlt,response,start,{}\n1,0,1,02/03/2026,{}\n"
    assert values(look(text.format("response_date", "04/13/2026")), "start_date") == [parse_day("2026-02-03")]
    assert values(look(text.format("Consent", "27/02/2026")), "start_date") == [parse_day("2026-03-02")]
    unsettled = look(text.format("response_date", ""))
    assert [question.flags for question in unsettled.questions] == ["--day-first or --month-first"]
    assert "start_date" not in unsettled.rows[0]
    assert unsettled.patients == ()


@pytest.mark.parametrize(
    ("texts", "options", "words"),
    [
        (["13/01/2026", "14/01/2026", "01/15/2026"], {}, "“01/15/2026” does not have the day first"),
        (["01/15/2026"], {"day_first": True}, "does not have the day first"),
        (["25/11/07", "25/11/16", "26/01/28"], {}, "year first"),
        (["2026-01-05", "12"], {"day_zero": parse_day("2026-01-01")}, "“12” is not a date"),
    ],
)
def test_dates_that_contradict_each_other(column, texts, options, words):
    assert words in messages(column("start_date", "start", texts, **options))


def test_dates_half_converted_by_a_spreadsheet_are_pointed_out(workbook_file):
    rows = [["dose", "dlt", "response", "start"], [1, 0, 0, datetime.date(2025, 7, 11)], [1, 0, 0, "16/11/2025"]]
    assert any("swapped" in warning for warning in read_list(workbook_file(rows), PLAIN).warnings)


def test_a_number_under_a_date_header_could_count_from_either_origin(look):
    assert "put “day” in the header" in messages(look("dose,dlt,response,start_day,dlt_date\n1,1,0,10,12\n"))


def test_event_days_without_a_start_are_left_out_with_a_warning(look):
    reading = look("cohort,dose,dlt,response,tox_time\n1,1,1,0,12\n")
    assert reading.patients == (Patient("1", 1, 1, True, False),)
    assert "tox_time" in reading.warnings[0]


def test_the_date_of_stable_disease_is_ignored(look):
    reading = look("dose,dlt,response,response_date\n1,0,SD,2026-02-01\n1,0,PD,2026-02-01\n")
    assert values(reading, "response_date") == [None, parse_day("2026-02-01")]


@pytest.mark.parametrize(
    ("header", "texts", "options", "doses"),
    [
        ("Dose", ["1", "2"], {}, [1, 2]),
        ("Dose", ["3", "4"], {}, [3, 4]),
        ("Dose", ["4", "8"], {}, [3, 4]),
        ("Dose level", ["4"], {}, [4]),
        ("Dose (mg)", ["4"], {}, [3]),
        ("EXDOSE", ["4"], {}, [3]),
        ("Dose", ["4"], {"dose_as": "level"}, [4]),
        ("Dose", ["4"], {"dose_as": "amount"}, [3]),
    ],
)
def test_bare_doses_are_all_levels_or_all_amounts(column, header, texts, options, doses):
    assert values(column("dose", header, texts, DOUBLING, **options), "dose") == doses


@pytest.mark.parametrize(
    ("labels", "text"),
    [([1, 2, 4, 8], "4"), (["DL-1", "DL1", "DL2"], "2"), (["DL1 (2 mg)", "DL2 (4 mg)"], "2"), (DOUBLING.doses, "4")],
)
def test_a_dose_that_could_be_two_is_asked_about(column, labels, text):
    reading = column("dose", "Dose", [text], Design(method="BOIN12", doses=labels))
    assert [question.option for question in reading.questions] == ["dose_as"]
    assert "dose" not in reading.rows[0]


def test_a_design_that_numbers_its_own_levels(column):
    design = Design(method="BOIN12", doses=["DL-1", "DL1", "DL2"])
    assert values(column("dose", "Dose", ["DL-1", "Level 1", "dl 2"], design), "dose") == [1, 2, 3]


def test_a_dose_in_another_unit_is_converted_or_refused(column, look):
    assert column("dose", "Dose (mg/kg)", ["2"], DOUBLING).problems
    assert not column("dose", "Dose (µg)", ["2"], DOUBLING).patients
    assert values(column("dose", "Dose (µg)", ["4000"], DOUBLING), "dose") == [3]
    assert look("EXDOSE,EXDOSU,dlt,response\n2,ug,0,0\n", DOUBLING).problems
    assert values(look("Dose,Dose unit,dlt,response\n4,mg,0,0\n", DOUBLING), "dose") == [3]


@pytest.mark.parametrize(
    ("header", "texts", "dose_as"), [("Dose (mg)", "1 2", "level"), ("Dose level", "10 20", "amount")]
)
def test_numbers_that_fit_only_against_their_header_are_refused(column, header, texts, dose_as):
    (question,) = column("dose", header, texts.split()).questions
    assert all(words in question.text for words in ("levels", "amounts", "10 mg"))
    assert question.flags == f"--dose-as {dose_as}"
    assert values(column("dose", header, texts.split(), dose_as=dose_as), "dose") == [1, 2]


def test_amounts_are_not_read_as_the_levels_of_a_design_that_has_no_amounts(column):
    assert column("dose", "Dose (mg)", ["1", "2"], Design(method="BOIN12")).questions


def test_only_a_comma_separated_file_is_taken_to_have_decimal_points(look):
    assert values(look("dose,dlt,response,auc\n1,0,0,2.125\n"), "auc") == [2.125]
    assert look("dose;dlt;response;auc\n1;0;0;2.125\n").questions
    assert look('dose,dlt,response,auc\n1,0,0,"6,500"\n').questions


def test_the_pk_measure_and_its_unit(look):
    design = Design(pk_name="Cmax", pk_unit="ng/mL")
    reading = look("cohort,dose,dlt,response,AUC,Cmax (µg/mL)\n1,1,0,0,900,45\n", design)
    assert values(reading, "auc") == [45_000]
    assert any("from µg/mL to ng/mL" in warning for warning in reading.warnings)
    assert not look("cohort,dose,dlt,response,AUC (hr*ng/ml)\n1,1,0,0,9\n", Design(pk_unit="ng·h/mL")).warnings
    assert "more than one unit" in look("id,auc,AUC unit\nA,1,h*ng/mL\nB,2,h*ug/mL\n", partial=True).warnings[0]


@pytest.mark.parametrize(
    ("headers", "cells", "refused"),
    [
        ("DLT,dlt", "0,0", True),
        ("DLT,DLTFL", "0,Y", True),
        ("DLT,Toxicity", "0,1", True),
        ("DLT,DLTFL", "1,Y", False),
        ("DLT,Toxicity", "1,nausea", False),
        ("dlt,BOR", "0,SD", False),
        ("dlt,Dose level", "0,2", True),
        ("dlt,Dose level", "0,1", False),
        ("dlt,AUClast,AUCinf", "0,900,950", True),
        ("dlt,Start date,Start time", "0,2026-01-05,09:30", False),
    ],
)
def test_two_columns_for_one_field(look, headers, cells, refused):
    assert bool(look(f"Dose,Response,{headers}\n10 mg,0,{cells}\n").patients) != refused


@pytest.mark.parametrize(
    "header", ["Non-evaluable", "Backfill cohort?", "When was the DLT", "Progression date", "Late DLT"]
)
def test_a_column_that_may_matter_is_not_dropped_silently(column, header):
    assert header in column("", header, ["yes"]).warnings[0]


def test_a_comma_in_an_unquoted_number_is_refused(look):
    assert "row 3 has 6 cells" in messages(look("dose,dlt,response,auc,note\n1,0,0,900,\n1,0,0,2,140.5,\n"))


def test_notes_units_totals_and_repeated_headers_are_not_patients(look):
    header = "id,cohort,dose,dlt,response\n"
    reading = look(f"Title\n{header},-,mg,Y/N,Y/N\nA,1,1,0,0\nCohort 2\n{header}B,2,2,1,0\nTotal,,,1,0\n")
    assert reading.row_numbers == (4, 7)
    assert all(f"row {number}" in " ".join(reading.warnings).lower() for number in (3, 5, 8))


def test_a_row_with_only_a_dose_is_a_patient(look):
    assert look("cohort,dose,dlt,response\n1,1,0,0\n,1,,\n").problems[0].field == "cohort"
    assert look("dose,dlt,response\n1,0,0\n1,,\n").patients[1] == Patient("2", 1, 1)


def test_cohorts_are_inferred_from_consecutive_rows(look):
    reading = look(
        "dose,dlt,response,backfill\n"
        + "".join(f"{d},0,0,{b}\n" for d, b in zip("111121222", "000001000", strict=True))
    )
    assert values(reading, "cohort") == [1, 1, 1, 2, 3, 3, 3, 3, 4]
    assert reading.inferred == {"id", "cohort"}


def test_inferred_cohorts_never_end_at_the_wrong_dose(look):
    text = "dose,dlt,response,start_day\n1,0,0,{}\n2,0,0,{}\n3,0,0,{}\n"
    assert values(look(text.format(30, 20, 10)), "cohort") == [3, 2, 1]
    assert "Add a cohort column" in messages(look(text.format(10, 30, 20)))


def test_a_labs_file_is_accepted_only_as_a_partial_list(look):
    text = "Subject,AUC\n001,2140.5\n002,NC\n"
    reading = look(text, TITE, partial=True)
    assert reading.rows == ({"id": "001", "auc": 2140.5}, {"id": "002", "auc": None})
    assert not reading.problems
    assert not reading.complete
    assert {problem.field for problem in look(text, TITE).problems} == {"dose", "dlt", "response", "start_date"}


def test_the_user_maps_columns_and_values_and_the_choices_survive_json(look):
    text = "Our trial\nWho,Arm,Bad,Good\nA,low,x,0\n"
    assert look(text).headers == ("Who", "Arm", "Bad", "Good")
    columns = {"Who": "id", "Arm": "dose", "Bad": "dlt", "Good": "response"}
    assert look(text, columns=columns).unknown_values == {"dose": ("low",), "dlt": ("x",)}
    options = ReadOptions(columns=columns, values={"dose": {"low": "10 mg"}, "dlt": {"x": "yes"}})
    remembered = json.loads(json.dumps(dataclasses.asdict(options)))
    assert look(text, **remembered).patients == (Patient("A", 1, 1, True, False),)


def test_the_first_sheet_with_a_table_is_read_unless_another_is_chosen(workbook_file):
    def add_sheets(cover):
        for name, dose in (("March", 1), ("April", 2)):
            sheet = cover.parent.create_sheet(name)
            sheet.append(["dose", "dlt", "response"])
            sheet.append([dose, 0, 0])

    path = workbook_file([["Read me"]], add_sheets)
    assert read_list(path, PLAIN).sheet == "March"
    assert "April" in read_list(path, PLAIN).warnings[0]
    assert read_list(path, PLAIN, ReadOptions(sheet="April")).patients[0].dose == 2


def test_a_formula_that_was_never_calculated_is_not_pending(workbook_file):
    with pytest.raises(InputError, match=r"row 2, column “dlt”.*no saved result"):
        read_list(workbook_file([["dose", "dlt", "response"], [1, "=E2>2", 0]]), PLAIN)


def test_the_limit_on_patients(look):
    assert len(look("dose,dlt,response\n" + "1,0,0\n" * 2000).patients) == 2000
    assert "limit of 2,000" in messages(look("dose,dlt,response\n" + "1,0,0\n" * 2001))
