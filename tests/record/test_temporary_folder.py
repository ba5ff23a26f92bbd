"""No export needs the temporary folder."""

import errno
import io
import tempfile

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference

from pkboin.files.workbook_bytes import workbook_bytes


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
