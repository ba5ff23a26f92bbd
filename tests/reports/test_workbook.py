import errno
import os

import pytest

from pkboin.files.atomic import WriteError
from pkboin.reports.excel.charts import Axes, Trace, bar_chart, line_chart, scale_chart
from pkboin.reports.excel.printing import PORTRAIT
from pkboin.reports.excel.workbook import Column, Report
from pkboin.reports.excel.wrapping import line_count


def write_text(path, text, header="Title"):
    report = Report(header)
    report.page("Sheet", [20, 20]).paragraph(text)
    report.save(path)


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2", "@SUM(A1)", "#N/A", "007"])
def test_text_stays_text(written, text):
    cell = written(write_text, text).workbook["Sheet"]["A1"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_a_merged_row_is_tall_enough_for_its_text(written):
    sheet = written(write_text, "word " * 60).workbook["Sheet"]
    assert "A1:B1" in sheet.merged_cells
    assert sheet.row_dimensions[1].height >= 7 * 12.2


@pytest.mark.parametrize(("text", "lines"), [("", 1), ("a\nb", 2), ("0" * 64, 4), ("量" * 30, 4), ("000000 " * 4, 2)])
def test_lines_are_counted_with_long_words_and_wide_letters(text, lines):
    assert line_count(text, 100, 10) == lines


def test_an_ampersand_in_a_print_header_is_not_a_code(written):
    assert "R&&D" in str(written(write_text, "x", "R&D").workbook["Sheet"].oddHeader)


def test_a_long_print_header_stays_inside_excels_limit(written):
    assert len(str(written(write_text, "x", "&" * 300).workbook["Sheet"].oddHeader)) <= 255


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "report.xlsx").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(WriteError, match="No space left"):
        write_text(path, "new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_a_workbook_does_not_replace_another_kind_of_file(tmp_path):
    with pytest.raises(WriteError, match="must end in"):
        write_text(tmp_path / "patients.csv", "x")


@pytest.mark.parametrize("kind", [line_chart, bar_chart, scale_chart])
def test_a_chart_carries_the_values_that_it_draws(written, kind):
    def write(path):
        report = Report("Title")
        page = report.page("Two words", [20, 20])
        cells = page.table([Column("Size"), Column("Correct")], [[12, 0.25], [24, None], [48, 7]])
        page.charts([kind("Title", Axes(cells.column(0)), [Trace("Correct", cells.column(1), "000000")])])
        report.save(path)

    (series,) = written(write).workbook["Two words"]._charts[0].series
    across = series.cat.strRef.strCache if series.cat else series.xVal.numRef.numCache
    up = (series.val or series.yVal).numRef.numCache
    assert [float(point.v) for point in across.pt] == [12, 24, 48]
    assert (up.ptCount, [(point.idx, float(point.v)) for point in up.pt]) == (3, [(0, 0.25), (2, 7)])


@pytest.mark.parametrize("first", [0, -1])
def test_a_block_that_does_not_fit_begins_a_page(written, first):
    def write(path):
        report = Report("Title")
        page = report.page("Sheet", [20, 20])
        for height in (*[100] * 6, PORTRAIT[1] - 600 + first):
            page.gap(height)
        page.heading("Signatures")
        report.save(path)

    assert [each.id for each in written(write).workbook["Sheet"].row_breaks.brk] == [7]
