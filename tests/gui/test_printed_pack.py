"""The committee's pack on paper and as a PDF, and that it says what the workbook says."""

import re
import threading
from collections import Counter
from dataclasses import dataclass

import openpyxl
import pytest
from PySide6.QtCore import QPointF, QTimer
from PySide6.QtGui import QPageSize, QPainter
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QProgressBar

from pkboin.errors import InputError
from pkboin.progress import no_checkpoint
from pkboin.record.view import decided_on
from pkboin.reports.content import DoseLadder, Plots
from pkboin.reports.decision import decision_report
from pkboin.reports.decision.decision_report import write_decision_report
from pkboin.reports.decision.pack import pack
from pkboin.rounding import fixed
from pkboin_gui import exports, jobs, theme
from pkboin_gui.pdf import pages, strips
from tests.gui.user import click, pressing
from tests.histories import changed, history
from tests.reports.packs import SAMPLES, packed

UNLIKE = ("start", "stop", "finished", "fih", "eventful", "uncounted", "twenty", "options", "binary", "marked")


@dataclass
class Drawn:
    text: str
    points: float
    on_the_page: bool
    page: int


@pytest.fixture
def drawn(qapp, monkeypatch):
    """Every text that is painted. A page's footer is painted first."""
    theme.apply(qapp)
    texts = []

    class Watched(QPainter):
        def drawText(self, place, *arguments):
            device, text, at = self.device(), arguments[-1], place if isinstance(place, QPointF) else place.topLeft()
            end = self.transform().map(at + QPointF(self.fontMetrics().horizontalAdvance(text) * (at is place), 0))
            inside = (
                0 <= self.transform().map(at).x() <= end.x() <= 1.01 * device.width() and end.y() <= device.height()
            )
            points = self.font().pixelSize() * self.transform().m11() * 72 / device.logicalDpiX()
            footer = re.fullmatch(r"Page (\d+) of \d+", text)
            texts.append(Drawn(text, points, inside, int(footer[1]) if footer else texts[-1].page if texts else 0))
            super().drawText(place, *arguments)

    monkeypatch.setattr(pages, "QPainter", Watched)
    return texts


def printer_to(path):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(path))
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    return printer


def page_numbers(drawn):
    return [each.page for each in drawn if each.text.startswith("Page ")]


def as_shown(cell):
    """What a spreadsheet makes of a cell's value and format."""
    value, code = cell.value, cell.number_format
    if isinstance(value, str) or code == "General":
        return str(value)
    if "mmm" in code:
        return f"{value.day} {value:%b %Y}"
    if code.startswith("[>") and not 0.0005 <= value < 0.9995:
        return ">99.9%" if value > 0.5 else "<0.1%"
    decimals = len(re.search(r"0\.?(0*)%?$", code)[1])
    return f"{fixed(100 * value, decimals)}%" if code.endswith("%") else fixed(value, decimals, grouped=True)


def printed_words(path):
    """Of the cells in each sheet's print area, and of its charts."""
    texts = []
    for sheet in (sheet for sheet in openpyxl.load_workbook(path) if sheet.print_area):
        cells = (cell for row in sheet[sheet.print_area.rpartition("!")[2].replace("$", "")] for cell in row)
        texts += [as_shown(cell) for cell in cells if cell.value is not None]
        for chart in sheet._charts:
            unkeyed = {entry.idx for entry in chart.legend.legendEntry}
            texts += [series.tx.v for series in chart.series if series.dLbls or series.idx not in unkeyed]
            texts += [title.tx.rich.p[0].r[0].t for title in (chart.title, chart.x_axis.title) if title]
    return Counter(" ".join(texts).split())


@pytest.mark.parametrize("name", UNLIKE)
def test_the_pdf_and_the_workbook_have_the_same_words_and_numbers(name, drawn, tmp_path, monkeypatch):
    document, set_block = packed(name), strips.Setter.strips
    write_decision_report(tmp_path / "pack.xlsx", SAMPLES[name]())

    def ladder_as_its_table(setter, block):
        parts = (block.table, strips.Text(block.key)) if isinstance(block, DoseLadder) else (block,)
        return [strip for part in parts for strip in set_block(setter, part)]

    # On one long page nothing is repeated.
    monkeypatch.setattr(strips.Setter, "strips", ladder_as_its_table)
    monkeypatch.setattr(pages, "_FOOTER", -1e6)
    pages.write_pdf(tmp_path / "pack.pdf", document)
    plots = [plot for s in document.sections for block in s.blocks if isinstance(block, Plots) for plot in block.plots]
    ticks = Counter(tick.text for plot in plots for tick in plot.scale.ticks)
    body = (each.text for each in drawn if document.footer not in each.text and not each.text.startswith("Page "))
    in_pdf, in_workbook = Counter(" ".join(body).split()) - ticks, printed_words(tmp_path / "pack.xlsx")
    for word in document.mark.upper().split():
        assert in_pdf.pop(word)
        assert in_workbook.pop(word)
    assert in_pdf == in_workbook


@pytest.mark.parametrize("name", UNLIKE)
def test_nothing_prints_under_8_points_or_off_the_page(name, drawn, tmp_path):
    pages.print_as_asked(printer_to(tmp_path / "pack.pdf"), packed(name), no_checkpoint)
    assert min(each.points for each in drawn) >= 8
    assert [each.text for each in drawn if not each.on_the_page] == []


def test_the_first_page_holds_the_ladder_the_patients_harmed_and_the_signatures(drawn, tmp_path):
    pages.write_pdf(tmp_path / "pack.pdf", packed("eventful"))
    first = {each.text for each in drawn if each.page == 1}
    ladder = next(block for block in packed("eventful").sections[0].blocks if isinstance(block, DoseLadder)).ladder
    assert first >= {text for rung in ladder.rungs for text in (rung.label, rung.dlts, rung.responses) if text}
    assert first >= {"Attendees", "Pneumonitis", "Withdrew consent", "Signature"}


def test_the_pdf_keeps_the_hash_in_its_properties(drawn, tmp_path):
    pages.write_pdf(tmp_path / "pack.pdf", packed("fih"))
    latest = SAMPLES["fih"]().state.entries[-1].hash
    assert latest.encode("utf-16-be") in (tmp_path / "pack.pdf").read_bytes()
    assert not any(latest in each.text for each in drawn)


def test_a_note_longer_than_a_page_is_printed_whole_under_repeated_headings(drawn, tmp_path):
    note = " ".join(f"word{number}" for number in range(1500))
    pages.write_pdf(tmp_path / "pack.pdf", pack(decided_on(changed(history("1NNN"), "2", note=note))))
    lines = [each for each in drawn if each.text.startswith("word")]
    assert (" ".join(line.text for line in lines), all(line.on_the_page for line in lines)) == (note, True)
    assert {line.page for line in lines} == {each.page for each in drawn if each.text == "Remarks"} != {2}


def test_printing_obeys_the_page_range_the_order_and_the_copies(user, drawn, tmp_path):
    user.open_trial("1NNN 2EBT")
    printer = printer_to(tmp_path / "printed.pdf")
    printer.setPrintRange(QPrinter.PrintRange.PageRange)
    printer.setFromTo(2, 3)
    exports.print_on(printer, user.session, user.workspace)
    assert page_numbers(drawn) == [2, 3]
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "printed.pdf").read_bytes())) == 2

    drawn.clear()
    printer.setPageOrder(QPrinter.PageOrder.LastPageFirst)
    printer.setCopyCount(2)
    printer.setCollateCopies(True)
    exports.print_on(printer, user.session, user.workspace)
    assert page_numbers(drawn) == [3, 2, 3, 2]


def test_pages_that_do_not_exist_and_paper_that_is_too_small_are_refused(drawn, tmp_path):
    printer = printer_to(tmp_path / "printed.pdf")
    printer.setPrintRange(QPrinter.PrintRange.PageRange)
    printer.setFromTo(40, 50)
    with pytest.raises(InputError, match="None of those pages"):
        pages.print_as_asked(printer, packed("stop"), no_checkpoint)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A5))
    with pytest.raises(InputError, match="too small"):
        pages.print_as_asked(printer, packed("stop"), no_checkpoint)
    assert drawn == []


def test_the_window_saves_the_pdf_with_users_text_as_typed(user, drawn):
    user.open_trial("1NNN 2EBT", name="<i>A&B</i>")
    path = user.will_choose("report.pdf")
    user.workspace.commands.save_pdf.trigger()
    assert path.read_bytes().startswith(b"%PDF")
    assert "<i>A&B</i>: dose decision" in {each.text for each in drawn}


def test_a_slow_report_shows_progress_and_can_be_cancelled(user, monkeypatch):
    user.open_trial("1NNN")
    path, cancelled, timer = user.will_choose("report.xlsx"), threading.Event(), QTimer(interval=20)

    def slow_pack(*arguments):
        cancelled.wait(60)
        return pack(*arguments)

    def cancel():
        if (dialog := QApplication.activeModalWidget()) and dialog.findChild(QProgressBar):
            click(dialog.cancel_button)

    monkeypatch.setattr(decision_report, "pack", slow_pack)
    timer.timeout.connect(cancel)
    timer.start()
    written = exports.workbook(user.session, user.workspace)
    timer.stop()
    cancelled.set()
    user.wait_until(lambda: not jobs.busy())
    assert (written, path.exists()) == (False, False)


def test_a_report_that_cannot_be_written_offers_another_name(user):
    user.open_trial("1NNN")
    user.will_choose("missing/report.pdf")
    user.will(pressing("Choose another name…", "missing"))
    path = user.will_choose("report.pdf")
    assert exports.pdf(user.session, user.workspace)
    assert path.read_bytes().startswith(b"%PDF")
