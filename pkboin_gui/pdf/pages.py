"""Breaking a document into pages, and printing them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from pkboin.errors import InputError
from pkboin.files.atomic import replacing
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.reports.content import Document, Text
from pkboin.reports.excel import styles
from pkboin.reports.plain_text import one_line
from pkboin_gui.pdf.lettering import Lettering
from pkboin_gui.pdf.strips import Setter, Strip

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter

_FOOTER, _BETWEEN_SECTIONS, _NARROWEST, _SHORTEST = 34, 22, 640, 860
_MARGINS = QMarginsF(13, 12, 13, 8)


def write_pdf(path: Path, document: Document, checkpoint: Checkpoint = no_checkpoint) -> None:
    # Through memory, because Qt does not report a PDF that could not be written.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setTitle(one_line(document.header))
    writer.setCreator(f"PKBOIN. {document.pin}")
    print_document(writer, document, checkpoint)
    with replacing(path) as temporary:
        temporary.write_bytes(bytes(buffer.data().data()))


def print_as_asked(printer: "QPrinter", document: Document, checkpoint: Checkpoint) -> None:
    """Qt leaves it to the program to obey the dialog's page range and order, and often the number of copies."""
    ranges, copies = printer.pageRanges(), 1 if printer.supportsMultipleCopies() else printer.copyCount()

    def order(pages: range) -> list[int]:
        wanted = [
            page for page in pages if printer.printRange() != printer.PrintRange.PageRange or ranges.contains(page)
        ]
        wanted = wanted * copies if printer.collateCopies() else sorted(wanted * copies)
        return wanted[::-1] if printer.pageOrder() == printer.PageOrder.LastPageFirst else wanted

    def abandon_if_cancelled() -> None:
        try:
            checkpoint()
        except Exception:
            printer.abort()  # or the pages so far would come out
            raise

    print_document(printer, document, abandon_if_cancelled, order)


def print_document(
    device: QPagedPaintDevice,
    document: Document,
    checkpoint: Checkpoint = no_checkpoint,
    order: Callable[[range], list[int]] = list,
) -> None:
    """`order` picks from the pages' numbers, which start at 1. Type is never shrunk to fit the paper."""
    device.setPageOrientation(QPageLayout.Orientation.Portrait)
    device.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
    scale, lettering = device.logicalDpiX() / 96, Lettering()
    width, height = device.width() / scale, device.height() / scale - _FOOTER
    if width < _NARROWEST or height < _SHORTEST:
        raise InputError("This paper is too small for the report. Choose A4, Letter or a larger size.")
    pages = _pages(document, Setter(lettering, width), height, checkpoint)
    numbers = order(range(1, len(pages) + 1))
    if not numbers:
        raise InputError(f"None of those pages is in the report, which has {len(pages)}.")
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer could not be started.")
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for sheet, number in enumerate(numbers):
            checkpoint()
            if sheet:
                device.newPage()
            painter.resetTransform()
            painter.scale(scale, scale)
            foot, place = QRectF(0, height + 4, width, _FOOTER - 4), f"Page {number} of {len(pages)}"
            names = lettering.wrap(f"{document.header} · {document.footer}", styles.NOTE, width - 110)
            lettering.write(painter, foot, names if len(names) <= 2 else [f"{names[0]}…", document.footer], styles.NOTE)
            lettering.write(painter, foot, [place], replace(styles.NOTE, align="right"))
            _paint(painter, pages[number - 1])
    finally:
        painter.end()


def _paint(painter: QPainter, strips: Iterable[Strip]) -> None:
    for strip in strips:
        if strip.paint:
            painter.save()
            strip.paint(painter)
            painter.restore()
        painter.translate(0, strip.height)


def _pages(document: Document, setter: Setter, room: float, checkpoint: Checkpoint) -> list[list[Strip]]:
    """The first page is the first section's alone. Any other section follows on if half of the page is free."""
    mark = [*setter.strips(Text(document.mark.upper(), "alarm")), Strip(4)] if document.mark else []
    pages: list[list[Strip]] = []
    used = room

    def add(strips: Iterable[Strip]) -> float:
        pages[-1] += (added := list(strips))
        return _height(added)

    def begin_page(head: Iterable[Strip] = ()) -> float:
        checkpoint()
        pages.append([])
        return add([*mark, *head])

    for section in document.sections:
        used = begin_page() if len(pages) == 1 or used > room / 2 else used + add([Strip(_BETWEEN_SECTIONS)])
        for run in _runs((strip for block in section.blocks for strip in setter.strips(block)), 0.85 * room):
            if used + _height(run) > room and any(strip.paint for strip in run):
                used = begin_page(run[0].head)
            used += add(run)
    return [list(_with_spare_lines(page, room - _height(page))) for page in pages]


def _height(strips: Iterable[Strip]) -> float:
    return sum(strip.height for strip in strips if not strip.spare)


def _with_spare_lines(page: Iterable[Strip], free: float) -> Iterator[Strip]:
    for strip in page:
        free -= strip.height * strip.spare
        if free >= 0 or not strip.spare:
            yield strip


def _runs(strips: Iterable[Strip], tallest: float) -> Iterator[list[Strip]]:
    """The strips that stay together, as far as a page can hold them."""
    run: list[Strip] = []
    for strip in strips:
        if run and (not run[-1].glued or _height(run) + strip.height > tallest):
            yield run
            run = []
        run.append(strip)
    if run:
        yield run
