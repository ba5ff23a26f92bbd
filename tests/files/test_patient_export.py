import datetime
import random

import pytest
from openpyxl import Workbook, load_workbook

from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.files.atomic import WriteError
from pkboin.files.patients.patient_export import write_patients
from pkboin.files.patients.patient_list import read_list
from pkboin.files.tables.workbook_text import put
from pkboin.patients import Patient

IDS = ["=1+1", "007", "7", "NA", "#N/A", "'=x", "-1", "@a", '="1"', "Total", "patient", "1E5", "a,b", "患者", "2.50"]
PIECES = [*IDS, "\n", "\r\n", "\t", ";;;;;;;;;;;;;;;;;;;", '"', "|", "\x07", "_x000D_", "_x0041", " ", "😀", "'"]
DOSES = [4, [1, 2, 4, 8], ["1 mg", "2 mg", "4 mg", "8 mg"], ["DL-1", "DL1", "DL2", "DL3"], ["-1", "+", "0,5", "1,200"]]


def synthetic_patients(rng):
    origin = rng.choice([0, parse_day("2026-01-01")])

    def days():
        return rng.randrange(400) if origin else round(rng.uniform(0, 40_000), rng.randrange(4))

    for patient_id in rng.sample(IDS, rng.choice([0, 1, 2, len(IDS)])):
        dlt, response = rng.choices([True, False, None], k=2)
        start = rng.choice([None, origin + days()])
        events = (None if start is None else rng.choice([None, round(start + days(), 3)]) for _ in range(2))
        auc = rng.choice([None, 0, 2.125, 6.5, 1e-7, 3e22, rng.uniform(0, 9000)])
        note = "".join(rng.choices(PIECES, k=rng.randrange(6))).strip()
        flags = rng.random() < 0.3, bool(dlt) or rng.random() < 0.7
        yield Patient(patient_id, rng.randrange(9), rng.randint(1, 4), dlt, response, auc, start, *events, *flags, note)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("seed", range(40))
def test_export_then_import_loses_nothing(tmp_path, suffix, seed):
    rng = random.Random(seed)
    design = Design(doses=rng.choice(DOSES), pk_name=rng.choice(["AUC", "Cmax"]))
    patients = tuple(synthetic_patients(rng))
    write_patients(tmp_path / f"list{suffix}", design, patients)
    assert read_list(tmp_path / f"list{suffix}", design).patients == patients


def test_the_clean_form_with_formulas_guarded(tmp_path):
    patient = Patient("=1+1", 1, 2, False, None, 2.125, parse_day("2026-01-05"), note="-2 kg")
    write_patients(tmp_path / "list.csv", Design(), [patient])
    assert (tmp_path / "list.csv").read_text("utf-8-sig").splitlines() == [
        "patient,cohort,dose,dlt,response,auc,start_date,dlt_date,response_date,backfill,evaluable,note",
        "'=1+1,1,2,0,,2.1250,2026-01-05,,,0,1,'-2 kg",
    ]
    write_patients(tmp_path / "list.xlsx", Design(), [patient])
    row = load_workbook(tmp_path / "list.xlsx").active[2]
    assert [cell.value for cell in row[:7]] == ["=1+1", 1, 2, 0, None, 2.125, datetime.datetime(2026, 1, 5)]
    assert row[0].data_type == "s"


@pytest.mark.parametrize(
    ("name", "patient"),
    [
        ("list.ods", Patient("1", 1, 1)),
        ("list.xlsx", Patient("1", 1, 1, note="x" * 40_000)),
        ("list.csv", Patient("1", 1, 1, dlt=True, dlt_date=12)),
    ],
)
def test_what_cannot_be_written_whole_leaves_the_old_file(text_file, name, patient):
    path = text_file("old", name)
    with pytest.raises(WriteError, match=name):
        write_patients(path, Design(), [patient])
    assert path.read_text() == "old"


def test_no_text_breaks_a_workbook_or_becomes_a_formula(tmp_path):
    workbook = Workbook()
    for row, value in enumerate(["=1+1", "#N/A", "a\x00\x0b\ufffe\ud800", 2.5], 1):
        put(workbook.active.cell(row, 1), value)
    workbook.save(tmp_path / "a.xlsx")
    assert [cell.data_type for cell in load_workbook(tmp_path / "a.xlsx").active["A"]] == ["s", "s", "s", "n"]
