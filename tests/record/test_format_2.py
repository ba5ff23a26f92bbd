"""A file written in format 2 must open whole in every later version. The sample is synthetic: never write it again."""

import shutil
from pathlib import Path

import pytest

from pkboin.days import parse_day
from pkboin.files.tables.load import load_sheets
from pkboin.record.history import history
from pkboin.record.import_answers import recalled
from pkboin.record.plan import study_of
from pkboin.record.trial_file import TrialFile, read_state
from pkboin.record.view import recorded_view
from pkboin.reports.decision.decision_report import write_decision_report
from tests.histories import Site

SAMPLE = Path(__file__).parents[1] / "samples" / "trials" / "format-2.pkboin"


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copyfile(SAMPLE, tmp_path / SAMPLE.name))


def test_its_design(path):
    design = read_state(path).design
    assert (design.titrate_up_to, design.pk_outcome, design.toxicity_levels) == (1, "binary", ("none", "mild", "DLT"))
    assert ([measure.name for measure in design.pk_measures], design.pk_correlation[0]) == (
        ["AUC", "Ctrough"],
        (1, 0.3),
    )


def test_its_patients_and_places(path):
    state = read_state(path)
    first, _, third, fourth = state.patients
    assert (first.dlt_level, first.response_level, first.pk_reached) == ("mild", "SD", False)
    assert (third.dlt_term, third.dlt_grade, third.left_reason) == ("Pneumonitis", 4, "Toxicity")
    assert (third.left_date, fourth.measures) == (parse_day("2026-04-02"), (("AUC", 5700), ("Ctrough", 36)))
    assert [(place.patient.id, place.patient.dose) for place in state.places] == [("005", 2), ("", 2), ("", 2)]
    days = [state.entered_on(state.rows[3].key, name) for name in ("pk:AUC", "dlt")]
    assert days == [parse_day("2026-05-18"), parse_day("2026-05-19")]


def test_its_decisions_with_their_look_aheads(path, tmp_path):
    state = read_state(path)
    seen = [recorded_view(state, done).decided for done in state.recorded]
    assert [(decided.decision.action, len(decided.decision.history)) for decided in seen] == [
        ("start", 0),
        ("escalate", 1),
        ("stay", 2),
    ]
    assert all(vars(state.recorded[-1].outlook).values())
    write_decision_report(tmp_path / "report.xlsx", seen[-1])


def test_what_it_remembers(path, tmp_path):
    state = read_state(path)
    (lab := tmp_path / "lab.csv").write_text("Who,Visit,AUC,Ctrough\n004,Cycle 1,1,1\n")
    options, study = recalled(state, load_sheets(lab)), study_of(state)
    assert (options.columns, options.where) == ({"Who": "id"}, (("Visit", "Cycle 1"),))
    assert (len(study.scenarios), study.settings.exposure, study.comparators) == (2, "lognormal", ("BOIN", "3+3"))
    assert (study.variants[0].changes, study.aim.up_to, study.sweep.setting) == (
        {"max_patients": 42},
        60,
        "cohort_size",
    )
    *_, choice = history(state.entries)
    assert (choice.what, choice.reason) == ("Copy of the trial", "An old copy came back")


def test_it_can_be_carried_on(path):
    with TrialFile(path, "nurse") as file:
        site = Site(file.book)
        assert site.decision.next_dose == 2
        site.record()
    assert read_state(path).recorded[-1].decision.dose == 2
