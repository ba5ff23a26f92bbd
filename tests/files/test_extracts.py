"""Extracts from data-capture systems, and laboratories' files. All patients are synthetic."""

import re
from dataclasses import replace

import pytest

from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.patients.patient_list import ReadOptions, inspect
from pkboin.files.patients.units import factor
from pkboin.files.tables.load import load_sheets

DESIGN = Design(doses=["10 mg", "20 mg", "40 mg"], pk_unit="ng·h/mL")
TWO_MEASURES = replace(
    DESIGN,
    pk_measures=[{"name": "AUC", "unit": "ng·h/mL", "target": 9}, {"name": "Ctrough", "unit": "ng/mL", "target": 1}],
)
LIST = "Patient,Cohort,Dose,DLT,Response"


@pytest.fixture
def read(text_file):
    """Rows are parted by "|"."""

    def read_text(text, design=DESIGN, known="AB", **options):
        sheets = load_sheets(text_file(text.replace("|", "\n")))
        return inspect(sheets, design, ReadOptions(**options), partial=True, known=known).require("file")

    return read_text


def cells(reading, field):
    return {row["id"]: row.get(field) for row in reading.rows}


def said(reading):
    return " ".join(reading.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "subject,start,end,auclast,cmax|A,0,24,2000,1|B,0,24,3000,1",
        "subject,start,end,auclast,cmax|A,0,24,2000,NA|A,0,Inf,NA,1|B,0,24,3000,NA|B,0,Inf,NA,1",
        "subject,start,end,PPTESTCD,PPORRES,exclude|A,0,8,auclast,2000,NA|A,0,Inf,aucpext.obs,9,|B,0,8,auclast,3000,",
        "ID,Dose,AUClast,AUClast_D,AUC_%Extrap_obs,AUMClast|,mg,h*ug/mL,h*ug/mL/mg,%,h*h*ug/mL|A,7,2,1,1,1|B,7,3,1,1,1",
        "Subject,Parameter,Units,Estimate|A,Rsq,,0.9|A,AUClast,min*ng/mL,120000|B,AUClast,day*ng/mL,125",
        "Subject,AUC0-24 (mg·h/L)|A,2|B,3|C,9|N,3|Geometric mean,2.4|CV%,20|,5",
        "Subject,AUC,Unit|A,2000000,pg*h/mL|B,3000,µg·h/L",
        "Subject,AUC|(text),(number)|,h*ug/mL|A,2|B,3",
        ",h*ug/mL|Subject,AUC|A,2|B,3",
        "Subject,AUC|Cohort 1|,h*ug/mL|A,2|B,3",
        "Subject,auc_ug_h_ml|A,2|B,3",
        "Subject,AUC..ug.h.mL.|A,2|B,3",
        "Subject,AUC0-24ug*h/mL|A,2|B,3",
        'Subject,"AUC (C1D1, in µg·h/mL)"|A,2|B,3',
        'Subject,"AUC, 0-24 h, µg·h/mL"|A,2|B,3',
        "Subject,AUC (µg/mL*h)|A,2|B,3",
        "Subject,AUC(0-24) [h·µg·mL⁻¹]|A,2|B,3",
        "USUBJID,PPTESTCD,PPTEST,PPORRES,PPORRESU,PPSTRESN,PPSTRESU|A,AUCLST,x,7,nM,2,h*ug/mL|B,AUCLST,x,7,nM,3,h*ug/mL",
        "USUBJID,PARAMCD,PARAM,AVAL|A,AUCTAU,AUC Over Dosing Interval (h*ug/mL),2|B,AUCTAU,AUC (h*ug/mL),3",
        "USUBJID,PPTEST,PPSTRESN|A,AUC to Last Nonzero Conc,2000|A,Max Conc,1|B,AUC to Last Nonzero Conc,3000",
        "USUBJID,AVISIT,PARAMCD,AVAL,ANL01FL|A,D1,AUCLST,2000,Y|A,D8,AUCLST,9,|B,D1,AUCLST,3000,Y",
        "USUBJID,SUBJID,AUCLST|X-A,A,2000|X-B,B,3000",
        "ID,Subject,AUC|A,1,2000|B,2,3000",
        "Subject,Dose date,Evaluable,evaluable,Cohort,Comments,AUC|A,x,No,0,x,x,2000|B,x,No,0,x,x,3000",
    ],
)
def test_a_laboratorys_file_gives_pk_values_and_nothing_else(read, text):
    assert read(text).rows == ({"id": "A", "auc": 2000}, {"id": "B", "auc": 3000})


def test_what_a_laboratorys_file_leaves_alone_is_named_and_can_be_asked_for(read):
    text = "Subject,Dose date,cohort,AUC|A,2026-01-05,2,1|Z,2026-01-05,2,1"
    assert all(words in said(read(text)) for words in ("“Dose date”", "patients: Z"))
    taken = read(text, columns={"Dose date": "start_date"})
    assert taken.rows == ({"id": "A", "start_date": parse_day("2026-01-05"), "cohort": 2, "auc": 1},)


@pytest.mark.parametrize(
    ("text", "words", "answer"),
    [
        ("ID,PPTESTCD,PPSTRESN|A,AUCLST,1|A,AUCIFO,2", "AUCLST.*AUCIFO.*--where", {"where": (("pptestcd", "auclst"),)}),
        (
            "ID,PPCAT,PPTESTCD,PPSTRESN|A,Drug,AUCLST,1|A,M1,AUCLST,2",
            "Drug.*M1.*--where",
            {"where": (("PPCAT", "Drug"),)},
        ),
        ("ID,Cmax,Day,AUC|A,5,1.0,1|A,6,8,2|B,7,8,3", "“Day”.*--where", {"where": (("Day", "1"),)}),
        ("ID,Cmax,Fed,AUC|A,5,no,1|A,6,yes,2|B,7,yes,3", "“Fed”.*--where", {"where": (("Fed", "no"),)}),
        ("ID,AUClast,AUCINF_obs|A,1,2", "AUClast.*AUCINF_obs.*--column", {"columns": {"AUClast": "auc"}}),
        ("ID,AUC (metabolite)|A,1", "metabolite.*--column", {"columns": {"AUC (metabolite)": "auc"}}),
        ("ID,Parameter,Value|A,Exp24,1|A,Cmax,2", "Exp24.*Cmax.*--column", {"columns": {"Exp24": "auc"}}),
        ("Animal,AUC|A,1", "--column patient=", {"columns": {"Animal": "patient"}}),
    ],
)
def test_one_refusal_names_the_cause_and_the_answer(read, text, words, answer):
    with pytest.raises(InputError, match=words) as raised:
        read(text)
    assert len(raised.value.problems) == 1
    assert cells(read(text, **answer), "auc") == {"A": 1}


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("ID,AUC|A,1|A,2", {}, "listed twice"),
        ("ID,AUC|Y,1|Z,2", {}, "no row matches"),
        ("ID,AUC|A,1|#REF!,2", {}, "error value"),
        ("ID,AUC,ANL01FL|A,1,#N/A", {}, "ANL01FL.*error value"),
        ("ID,AUC (ng·h/mL),Unit|A,1,ug*h/mL", {}, "both in"),
        ("ID,AUC (h*ng/mL)|A,1|ID,AUC (h*ug/mL)|B,2", {}, "both in"),
        ("ID,AUC|,h*ng/mL|A,1|,h*ug/mL|B,2", {}, "both in"),
        ("ID,PPSTRESN|A,1|A,2", {}, "^file: there is nothing to import.*HEADER$"),
        ("ID,Visit,AUC|A,D1,1", {"where": (("Visit", "D2"),)}, "no row where.*“D1”"),
        ("ID,Visit,AUC|A,D1,1", {"where": (("Vist", "D1"),)}, "names no column.*“Visit”"),
        ("ID,AUC|A,1", {"columns": {"AUC": "exposure"}}, "names no field"),
        ("ID,AUC|A,1", {"columns": {"Tox": "dlt"}}, "names no column"),
        ("USUBJID,RSTESTCD,RSSTRESC|A,OVRLRESP,SD|A,NEWLIND,Y", {}, "NEWLIND.*--where RSTESTCD=OVRLRESP"),
        ("USUBJID,PARAMCD,AVALC|A,BOR,SD|A,CB,Y", {}, "--where PARAMCD=BOR"),
        ("USUBJID,VISIT,RSTESTCD,RSORRES|A,W8,OVRLRESP,SD|A,W16,OVRLRESP,PD", {}, "“VISIT”.*Nothing is derived"),
        ("USUBJID,AETERM,AEDLT|A,Nausea,N|B,Rash,N", {}, "adverse events"),
        ("dose,dlt,response,auc|30 mg,No,No,NA", {}, "30 mg"),
        (f"{LIST}|A,1,1,0,MR", {}, "--value response:MR=MEANING"),
    ],
)
def test_what_is_refused(read, text, options, words):
    with pytest.raises(InputError, match=words):
        read(text, **options)


def test_the_designs_own_parameters_are_read(read):
    text = "ID,PPTESTCD,PPSTRESN,PPSTRESU|A,AUCLST,1,h*ng/mL|A,AUCIFO,2,h*ng/mL|A,CTROUGH,3,ug/mL"
    assert cells(read(text, replace(DESIGN, pk_name="AUCinf")), "auc") == {"A": 2}
    with pytest.raises(InputError, match="--where PPTESTCD=AUCLST --where PPTESTCD=CTROUGH"):
        read(text, TWO_MEASURES)
    both = read(text, TWO_MEASURES, where=(("PPTESTCD", "AUCLST"), ("PPTESTCD", "CTROUGH")))
    assert both.rows == ({"id": "A", "pk:AUC": 1, "pk:Ctrough": 3000},)
    for other in (text, "ID,AUClast|A,1"):
        with pytest.raises(InputError, match="Cmax"):
            read(other, replace(DESIGN, pk_name="Cmax"))


@pytest.mark.parametrize("unit", ["nM*h", "ng/mL", "h*ng/mL/mg", "furlongs"])
def test_a_unit_that_cannot_be_converted_warns(read, unit):
    reading = read(f"ID,AUC|,{unit}|A,2")
    assert cells(reading, "auc") == {"A": 2}
    assert f"“{unit}”, not in the design's unit" in said(reading)
    assert "not in the design's unit" in said(read("ID,AUC (copies·day/µg)|A,2"))


@pytest.mark.parametrize(
    ("unit", "into", "scale"),
    [("µM·h", "h*nmol/L", 1000), ("mcg/dL", "ng/mL", 10), ("mg/m²", "mg/m2", 1), ("mg/kg", "mg", None)],
)
def test_units(unit, into, scale):
    assert factor(unit, into) == scale


@pytest.mark.parametrize(
    ("header", "kept", "dropped"),
    [
        ("exclude", "NA", "Span ratio < 2"),
        ("Excluded from PK", "No", "Yes"),
        ("ANL01FL", "Y", ""),
        ("Evaluable (PK)", "", "No"),
        ("PK evaluable (Y/N)", "Y", "N"),
        ("PKFL", "Y", "N"),
    ],
)
def test_an_excluded_value_is_missing_and_its_patient_still_counts(read, header, kept, dropped):
    reading = read(f"{LIST},AUC,{header}|A,1,1,0,0,5,{kept}|B,1,1,1,0,6,{dropped}")
    assert [(patient.auc, patient.evaluable) for patient in reading.patients] == [(5, True), (None, True)]
    assert "missing: B" in said(reading)


@pytest.mark.parametrize(
    ("header", "kept", "dropped"),
    [
        ("RecordActive", "1", "0"),
        ("Deleted", "", "TRUE"),
        ("Record status", "Locked", "Inactive"),
        ("Participant Status", "Inactive", "Archived"),
    ],
)
def test_an_inactive_row_is_skipped_unless_its_column_is_ignored(read, header, kept, dropped):
    text = f"{LIST},{header}|A,1,1,0,0,{kept}|B,1,1,1,0,{dropped}"
    assert list(cells(read(text), "dlt")) == ["A"]
    assert "row 3 (B). That leaves out 1 DLT" in said(read(text))
    assert list(cells(read(text, columns={header: ""}), "dlt")) == ["A", "B"]


@pytest.mark.parametrize(
    ("field", "harmless", "doubtful"),
    [
        (
            "DLT",
            "Y/N|1=Yes, 0=No|Cycle 1|within 28 days|Days 1-28|Y/N, cycle 1|dose-limiting toxicity",
            "choice=No|No|choice=Yes|0=Yes|cycle 2|suspected|resolved",
        ),
        ("Response", "CR/PR|RECIST v1.1|week 8|confirmed|yes/no", "unconfirmed|target lesions|prior therapy|choice=PD"),
        ("Dose", "mg|level|assigned", "reduced|cumulative|mg, total"),
    ],
)
def test_remarks(read, field, harmless, doubtful):
    def text(remark):
        return LIST.replace(field, f'"{field} ({remark})"') + "|A,1,10 mg,Yes,Yes"

    for remark in harmless.split("|"):
        assert read(text(remark)).complete, remark
    for remark in doubtful.split("|"):
        with pytest.raises(InputError, match=f"{re.escape(remark)}.*--column"):
            read(text(remark))


def test_a_tick_box_and_an_unusual_coding(read):
    assert cells(read('ID,"DLT (1=Yes, 2=No)"|A,1|B,2'), "dlt") == {"A": True, "B": False}
    ticked = read("ID,DLT (choice=Yes)|A,Checked|B,Unchecked", columns={"DLT (choice=Yes)": "dlt"})
    assert cells(ticked, "dlt") == {"A": True, "B": False}
    with pytest.raises(InputError, match="--column"):
        read("ID,dlt___0|A,1")


def test_no_advice_leads_to_reading_an_answer_backwards(read):
    with pytest.raises(InputError, match=r'--column "dlt=DLT \(choice=Yes'):
        read("ID,DLT (choice=No),DLT (choice=Yes)|A,1,0")
    with pytest.raises(InputError, match="seems to mean no"):
        read("ID,DLT (choice=No)|A,1")
    assert "--column" not in said(read(f"{LIST},Non-evaluable|A,1,1,0,0,1"))


def test_a_doses_average_is_no_patient(read):
    assert list(cells(read(f"{LIST},AUC|A,1,1,0,0,5|Geometric mean,1,1,,,5"), "auc")) == ["A"]


def test_below_quantification_in_the_text_result_is_0(read):
    assert cells(read("ID,PPTESTCD,PPSTRESC,PPSTRESN|A,AUCLST,BLQ,|B,AUCLST,2,2"), "auc") == {"A": 0, "B": 2}


def test_only_dlt_evaluability_makes_a_patient_non_evaluable(read):
    for header, evaluable in (("Evaluable (DLT)", False), ("Evaluable (efficacy)", True), ("Response evaluable", True)):
        assert read(f"{LIST},{header}|A,1,1,0,0,No").patients[0].evaluable == evaluable


def test_rows_for_each_event_are_merged_under_the_id_that_only_one_of_them_has(read):
    header = "record_id,redcap_event_name,subject_id,cohort,dose,dlt,response"
    reading = read(
        f"{header}|7,enrol,A,1,1,,|7,c1,,,,No,|7,c2,,,10 mg,0,PR|8,enrol,F,,,,|9,enrol,B,1,1,,|9,c1,,,,,", known=""
    )
    assert [(p.id, p.dlt, p.response) for p in reading.patients] == [("A", False, True), ("B", None, None)]
    assert "row 5" in said(reading)


def test_rows_that_disagree_are_refused_once(read):
    rows = "".join(f"|{name},1,1,No,SD,Week 4|{name},1,1,Yes,PR,Week 8" for name in "AB")
    with pytest.raises(InputError, match="Column “Folder”") as raised:
        read(f"{LIST},Folder{rows}")
    assert len(raised.value.problems) == 1
    with pytest.raises(InputError, match="listed twice"):
        read(f"{LIST},Cycle|A,1,1,0,0,1|A,1,1,0,0,1")


@pytest.mark.parametrize(
    ("headers", "known", "ids"),
    [
        ("subjectId,Subject", "", "AB"),
        ("USUBJID,SUBJID", "", "AB"),
        ("Record ID,Participant ID", "", "AB"),
        ("subjectId,Subject", "7", "78"),
    ],
)
def test_of_several_id_columns(read, headers, known, ids):
    reading = read(f"{headers},Cohort,Dose,DLT,Response|7,A,1,1,0,0|8,B,1,1,0,0", known=known)
    assert "".join(patient.id for patient in reading.patients) == ids


def test_one_cause_gives_one_message_that_lists_its_rows(read):
    with pytest.raises(InputError, match=r"row 2.*“2”.*row 3 \(“3”\)") as raised:
        read(f"{LIST}|A,1,1,2,0|B,1,1,3,0")
    assert len(raised.value.problems) == 1


def test_a_column_that_only_sounds_like_a_detail_does_not_hold_up_the_file(read):
    assert "“3-4” is not a grade" in said(read(f"{LIST},DLT grade|A,1,1,1,0,3-4"))
    with pytest.raises(InputError, match="is not a grade"):
        read(f"{LIST},dlt_grade|A,1,1,1,0,3-4")


def test_formulas_are_refused_if_the_workbook_asks_to_be_recalculated_and_else_warn(workbook_file):
    def read_with(setting):
        def xml(parts):
            sheet, book = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
            results = re.sub(rb"<v ?/>|<v></v>", b"<v>0.0</v>", parts[sheet])
            return parts | {sheet: results, book: parts[book].replace(b"fullCalcOnLoad", setting)}

        path = workbook_file([LIST.split(","), ["A", 1, 1, "=F2>2", 0]], xml=xml)
        return inspect(load_sheets(path), DESIGN, partial=True)

    assert "recalculated" in read_with(b"fullCalcOnLoad").problems[0].message
    assert "“DLT” comes from formulas" in said(read_with(b"other"))


STATUSES = f"{LIST},Stage|A,1,1,No,PR,Treated|B,1,1,Yes,PD,Stopped|C,1,1,No,PD,Follow-up"


def test_a_filter_names_the_dlts_and_the_patients_that_it_leaves_out(read):
    reading = read(STATUSES, where=(("Stage", "Treated"),))
    assert reading.dlts_left_out == 1
    assert "leaves out 1 DLT: B." in said(reading)
    assert "leaves no row for C." in said(reading)


def test_a_filter_that_keeps_each_patients_dlt_says_nothing(read):
    reading = read(f"{LIST},Visit|A,1,1,Yes,SD,1|A,1,1,Yes,PR,2", where=(("Visit", "2"),))
    assert (reading.dlts_left_out, reading.warnings) == (0, ())


def test_a_filter_can_bar_a_value(read):
    assert list(cells(read(STATUSES, where_not=(("stage", "follow-up"),)), "dlt")) == ["A", "B"]
    with pytest.raises(InputError, match="no row where “Dose” is not “1”"):
        read(STATUSES, where_not=(("Dose", "1"),))


@pytest.mark.parametrize(
    ("header", "word"), [("Flag", "Excluded"), ("Comment", "excl. (vomited)"), ("Status", "EXCLUDE")]
)
def test_a_laboratory_may_say_excluded_under_any_header(read, header, word):
    text = f"Subject,AUC,{header}|A,2000,Not excluded|B,9,{word}"
    assert cells(reading := read(text), "auc") == {"A": 2000, "B": None}
    assert f"column “{header}” marks as excluded" in said(reading)
    assert cells(read(text, columns={header: ""}), "auc") == {"A": 2000, "B": 9}


def test_a_full_list_that_says_excluded_but_not_of_what_warns(read):
    reading = read(f"{LIST},AUC,Flag|A,1,1,Yes,PR,2000,Excluded")
    assert (cells(reading, "dlt"), cells(reading, "auc")) == ({"A": True}, {"A": 2000})
    assert "Column “Flag” says “excluded”" in said(reading)


def test_a_patient_who_failed_screening_is_skipped_and_named(read):
    reading = read(f"{LIST},evaluable,left_reason|A,1,1,No,PR,Yes,|S9,,,,,No,Screen failure")
    assert list(cells(reading, "dlt")) == ["A"]
    assert "S9" in said(reading)
