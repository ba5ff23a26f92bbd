"""No export needs the temporary folder."""

import errno
import io
import tempfile

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference

from pkboin.files.patients.patient_export import write_patients
from pkboin.files.workbook_bytes import workbook_bytes
from pkboin.record.view import live_view
from pkboin.reports.decision.decision_report import write_decision_report
from pkboin.reports.word.protocol import write_protocol
from pkboin.simulation.settings import Settings
from pkboin.study.definition import Study
from pkboin.study.running import run_study
from tests.histories import Site


@pytest.fixture
def full(monkeypatch):
    def refuse(*_arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "_mkstemp_inner", refuse)


def test_a_workbook_is_saved_with_its_charts_and_links(full):
    workbook, chart = openpyxl.Workbook(), BarChart()
    workbook.active.append([1, 2])
    workbook.active["A1"].hyperlink = "other.xlsx"
    chart.add_data(Reference(workbook.active, 1, 1, 2, 1))
    workbook.active.add_chart(chart)
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes(workbook))).active
    assert (list(sheet.values), len(sheet._charts), sheet["A1"].hyperlink.target) == ([(1, 2)], 1, "other.xlsx")


def test_every_export_is_written(full, tmp_path):
    state = Site.after("1NNN 2NEN", (2000, 4000)).state
    result = run_study(state.design, Study(settings=Settings(trials=10), random_scenarios=0, check_target=False))
    write_decision_report(tmp_path / "report.xlsx", live_view(state).decided)
    write_patients(tmp_path / "patients.xlsx", state.design, state.patients)
    write_protocol(tmp_path / "protocol.docx", state.design, result)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["patients.xlsx", "protocol.docx", "report.xlsx"]
