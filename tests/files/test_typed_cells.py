import pytest

from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.files.patients.patient_list import ReadOptions, read_cells
from pkboin.text import amount

DESIGN = Design(doses=[1, 2, 4, 8])


@pytest.mark.parametrize("options", [ReadOptions(), ReadOptions(day_first=False, dose_as="level", decimal="comma")])
@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("dose", "4", 3),
        ("dlt", "Pending", None),
        ("response", "Yes", True),
        ("auc", "2.125", 2.125),
        ("auc", "2,140.5", 2140.5),
        ("auc", "", None),
        ("start_date", "30 Jun 2026", parse_day("2026-06-30")),
        ("start_date", "30/06/2026", parse_day("2026-06-30")),
        ("dlt_date", "", None),
        ("id", "007", "007"),
        ("note", "=1+1", "=1+1"),
    ],
)
def test_what_the_window_shows_reads_back_whatever_was_chosen_for_a_file(options, field, text, value):
    cells = read_cells([field], [[text]], DESIGN, options)
    assert cells.rows[0][field] == value
    assert not cells.problems + cells.questions + cells.warnings


@pytest.mark.parametrize(("field", "text"), [("start_date", "12"), ("auc", "-5"), ("dose", "9"), ("cohort", "x")])
def test_a_bad_cell_gets_a_short_reason(field, text):
    (problem,) = read_cells(["note", field], [["", text]], DESIGN, ReadOptions()).problems
    assert (problem.row, problem.field) == (0, field)
    assert problem.message.startswith(f"“{text}” is")


def test_a_pasted_block_is_read_by_whole_columns():
    cells = read_cells(["auc", "start_date"], [["6.500", "02/03/2026"], ["2.140,5", "13/03/2026"], []], DESIGN)
    assert cells.rows[0] == {"auc": 6500, "start_date": parse_day("2026-03-02")}
    assert cells.rows[2] == {"auc": None, "start_date": None}


def test_a_number_as_the_program_prints_it_can_be_typed_back():
    assert read_cells(["auc"], [[amount(1250)]], DESIGN, ReadOptions(decimal="point")).rows == ({"auc": 1250},)


def test_an_ambiguous_block_is_asked_about_and_then_read():
    block = [["6,500"], ["900"]]
    (question,) = read_cells(["auc"], block, DESIGN).questions
    answers = [ReadOptions(**{question.option: value}) for _, value in question.choices]
    assert [read_cells(["auc"], block, DESIGN, answer).rows[0]["auc"] for answer in answers] == [6500, 6.5]


def test_pasted_numbers_are_labels_only_if_all_of_them_are():
    assert [row["dose"] for row in read_cells(["dose"], [["2"], ["4"]], DESIGN).rows] == [2, 3]
    assert [row["dose"] for row in read_cells(["dose"], [["3"], ["4"]], DESIGN).rows] == [3, 4]


def test_cohort_numbers():
    texts = [[text] for text in ("2", "2.0", "2E+00", "Cohort 2", "C2", "#2", "2.5", "2b", "-2")]
    assert read_cells(["cohort"], texts, DESIGN).rows == ({"cohort": 2},) * 6 + ({},) * 3
