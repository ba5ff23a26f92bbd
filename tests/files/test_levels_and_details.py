"""Graded outcomes, response categories, several PK measures and the optional details."""

from dataclasses import replace

import pytest

from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.patients.patient_export import write_patients
from pkboin.files.patients.patient_list import read_cells, read_list
from pkboin.patients import Patient

PLAIN = Design(method="BOIN12")
GRADED = Design(
    method="BOIN12",
    toxicity_levels=["none", "grade 1", "grade 2", "grade 3", "fatal"],
    dlt_from="grade 3",
    efficacy_levels=["PD", "SD", "PR", "CR"],
    response_from="PR",
    utilities=[[25, 50, 90, 100]] * 5,
)
MEASURED = replace(
    GRADED,
    method="PKBOIN-12",
    pk_outcome="binary",
    pk_measures=[{"name": "AUC", "target": 6000}, {"name": "Ctrough", "target": 40}],
)


def typed(field, text, design=GRADED):
    read = read_cells([field], [[text]], design)
    return read.problems[0].message if read.problems else (read.rows[0][field], read.rows[0][f"{field}_level"])


@pytest.mark.parametrize(
    ("field", "text", "outcome"),
    [
        ("dlt", "GRADE 3", (True, "grade 3")),
        ("dlt", "2", (False, "grade 2")),
        ("dlt", "f", (True, "fatal")),
        ("dlt", "n", (False, "none")),
        ("dlt", "No", (False, "")),
        ("dlt", "y", (True, "")),
        ("dlt", "", (None, "")),
        ("response", "c", (True, "CR")),
        ("response", "Partial response", (True, "PR")),
        ("response", "NE", (False, "NE")),
        ("response", "p", "“p” could be PD or PR"),
    ],
)
def test_a_typed_level(field, text, outcome):
    assert typed(field, text) == outcome


def test_a_bare_1_among_levels_is_a_grade_only_beside_a_higher_one(text_file):
    text = "dose,dlt,response\n1,1,no\n1,{},no\n"
    assert [p.dlt_level for p in read_list(text_file(text.format(3)), GRADED).patients] == ["grade 1", "grade 3"]
    with pytest.raises(InputError, match="could mean yes"):
        read_list(text_file(text.format(1)), GRADED)


@pytest.mark.parametrize(
    ("responded", "texts"),
    [
        (True, "iCR|iPR|CMR|PMR|sCR|VGPR|Very good partial response (VGPR)|Complete metabolic response|2 = PR"),
        (False, "iSD|iCPD|NMR|PMD|Non-iCR/non-iUPD|No metabolic response|Stable disease|Relapse"),
    ],
)
def test_a_category_is_kept_as_given(responded, texts):
    for text in texts.split("|"):
        assert typed("response", text, PLAIN) == (responded, text)


@pytest.mark.parametrize("text", ["iUPD", "MR", "IR", "uPR", "PR (unconfirmed)", "PR?", "CR (PD)"])
def test_a_category_that_is_not_plain_is_not_guessed_at(text):
    assert "is not yes, no" in typed("response", text, PLAIN)


def test_where_stable_disease_counts_its_date_is_kept_and_its_neighbours_are_not_guessed_at(text_file):
    design = replace(GRADED, response_from="SD")
    (patient,) = read_list(text_file("dose,dlt,response,response_date\n1,no,SD,2026-02-01\n"), design).patients
    assert (patient.response, patient.response_date) == (True, parse_day("2026-02-01"))
    assert "is not" in typed("response", "non-CR/non-PD", design)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("start", [10, parse_day("2026-01-05")])
def test_every_cell_survives_an_export(tmp_path, suffix, start):
    details = {"dlt_term": "=pneumonitis", "dlt_grade": 5, "left_date": start + 9, "left_reason": "died"}
    patients = (
        Patient("1", 1, 1, True, False, start_date=start, dlt_level="fatal", response_level="NE", **details),
        Patient("2", 1, 1, False, True, start_date=start, measures=(("AUC", 2.125), ("Ctrough", 3))),
        Patient("3", 1, 1, None, True, start_date=start, response_level="CR", pk_reached=True),
    )
    write_patients(tmp_path / f"list{suffix}", MEASURED, patients)
    assert read_list(tmp_path / f"list{suffix}", MEASURED).patients == patients
