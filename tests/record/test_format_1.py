"""A file written in format 1 must open whole in every later version. The sample is synthetic: never write it again."""

import shutil
from pathlib import Path

import pytest

from pkboin.files.patients.patient_list import ReadOptions
from pkboin.record.history import history
from pkboin.record.merge import remembered_options
from pkboin.record.trial_file import TrialFile, read_state
from pkboin.record.view import recorded_view
from tests.histories import Site

SAMPLE = Path(__file__).parents[1] / "samples" / "trials" / "format-1.pkboin"


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copyfile(SAMPLE, tmp_path / SAMPLE.name))


def test_its_data(path):
    state = read_state(path)
    assert (len(state.entries), state.entries[-1].hash[:16]) == (55, "60faededd6e0fcc8")
    assert state.design.labels == ("10 mg", "20 mg", "30 mg", "40 mg", "80 mg")
    assert [row.patient.dose for row in state.rows] == [1, 1, 1, 2, 2, 4, 4, 4, 2, 2, 2]
    assert (state.rows[0].patient.auc, state.rows[1].patient.note) == (2410.25, "Grade 2 only")
    assert remembered_options(state) == ReadOptions(day_first=True, columns={"Given": "start_date"})


def test_its_decisions_and_rulings(path):
    state = read_state(path)
    seen = [recorded_view(state, done).decided.decision.headline for done in state.recorded if not done.look.frozen]
    assert seen == [
        "Start at 10 mg (dose 1)",
        "Escalate to 20 mg (dose 2)",
        "De-escalate to 20 mg (dose 2)",
        "De-escalate to 20 mg (dose 2)",
        "Stay at 20 mg (dose 2)",
    ]
    assert [done.look.cohort for done in state.recorded if done.look.frozen] == [2]
    kinds = [ruling.kind for ruling in state.rulings.values()]
    assert kinds == ["close_cohort", "pause", "resume", "close_dose", "reopen", "close_dose"]


def test_its_history(path):
    lines = list(history(read_state(path).entries))
    assert [(line.old, line.new) for line in lines if line.what == "DLT"] == [("No", "maybe"), ("maybe", "No")]


def test_it_can_be_carried_on(path):
    with TrialFile(path, "nurse") as file:
        site = Site(file.book)
        assert (site.decision.next_dose, site.decision.eliminated) == (2, {1: "committee", 4: "safety", 5: "safety"})
        site.change("011", note="Seen")
    assert len(read_state(path).entries) == 56
