"""Blocks as strips across the page, which a page break never cuts."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter, QPen

from pkboin.reports.column_widths import column_widths
from pkboin.reports.content import (
    SPARE_LINE,
    Align,
    Banner,
    Block,
    Cell,
    DoseLadder,
    Entry,
    Form,
    Heading,
    Plots,
    Table,
    Text,
    Title,
    Tone,
    text_of,
)
from pkboin.reports.excel import styles
from pkboin.reports.excel.styles import Style
from pkboin_gui.pdf.lettering import Lettering, colour
from pkboin_gui.pdf.plots import PlotDrawing
from pkboin_gui.plots.ladder import LadderDrawing

_INSET, _MARKER, _CAPTION, _WRITING_LINE = 4, 22, 82, 26
_MOST_LINES, _LONGEST_KEPT_WHOLE = 20, 8

Part = tuple[str, Style, float]
"""A cell's text, style and width."""


@dataclass(frozen=True)
class Strip:
    """A `glued` strip stays on the page of the next. `head` is repeated over a strip that begins a page.

    A `spare` one is a line to write on, which is left out unless its page has room.
    """

    height: float
    paint: Callable[[QPainter], object] | None = None
    glued: bool = False
    head: tuple["Strip", ...] = ()
    spare: bool = False


class Setter:
    """Sets blocks to a page's width."""

    def __init__(self, lettering: Lettering, width: float) -> None:
        self._lettering, self._width = lettering, width

    def strips(self, block: Block) -> Iterator[Strip]:
        match block:
            case Title():
                yield from self._paragraph(block.text, styles.TITLE, glued=True)
                yield from self._paragraph(block.subtitle, styles.NOTE, glued=True) if block.subtitle else ()
                yield Strip(5, glued=True)
            case Heading():
                yield Strip(9, glued=True)
                yield from self._paragraph(block.text, styles.HEADING, glued=True)
                yield Strip(3, glued=True)
            case Text():
                yield from self._text(block)
            case Banner():
                headline, summary = styles.banner_styles(block.action)
                yield Strip(7, glued=True)
                yield from self.row([(block.headline, headline, self._width)], 10, inset=10)
                yield from self.row([(block.summary, summary, self._width)], 0, inset=10)
                yield from self.row([("", summary, self._width)], 8)
            case Table():
                yield from self._table(block)
            case Form():
                yield from self._form(block)
            case DoseLadder():
                drawing = LadderDrawing(block.ladder, self._width)
                yield from (Strip(8, glued=True), Strip(drawing.height, drawing.paint))
            case Plots():
                plots = [PlotDrawing(plot, self._lettering, self._width / len(block.plots)) for plot in block.plots]
                yield Strip(max(plot.height for plot in plots) + 8, partial(_side_by_side, plots), bool(block.caption))
                yield from self._paragraph(block.caption, styles.BODY) if block.caption else ()

    def row(self, parts: Sequence[Part], padding: float, inset: float = _INSET) -> Iterator[Strip]:
        """One strip, or several for a text so long that a page might not hold it."""
        wrapped = [self._lettering.wrap(text, style, width - 2 * inset) if text else [] for text, style, width in parts]
        pitch = max(self._lettering.line_height(style) for _, style, _ in parts)
        for first in range(0, max(1, *map(len, wrapped)), _MOST_LINES):
            texts = [lines[first : first + _MOST_LINES] for lines in wrapped]
            height = max(map(len, texts)) * pitch + padding
            yield Strip(height, partial(self._paint, parts, texts, height, inset))

    def _paint(
        self, parts: Sequence[Part], texts: list[list[str]], height: float, inset: float, painter: QPainter
    ) -> None:
        left = 0.0
        for (_, style, width), lines in zip(parts, texts, strict=True):
            if style.fill:
                # A little over, or a hairline shows between neighbours.
                painter.fillRect(QRectF(left, 0, width + 0.3, height + 0.3), colour(style.fill))
            if lines:
                depth = self._lettering.line_height(style) * len(lines) + 3 if style.top else height
                self._lettering.write(painter, QRectF(left + inset, 0, width - 2 * inset, depth), lines, style)
            left += width
        left = 0.0
        for rule, run in itertools.groupby(parts, lambda part: part[1].rule):
            right = left + sum(width for _, _, width in run)
            if rule:
                painter.setPen(QPen(colour(rule), 0.7))
                painter.drawLine(QLineF(left, height - 0.4, right, height - 0.4))
            left = right

    def _paragraph(self, text: str, style: Style, glued: bool = False) -> Iterator[Strip]:
        return (replace(strip, glued=glued) for strip in self.row([(text, style, self._width)], 4, inset=0))

    def _text(self, text: Text) -> Iterator[Strip]:
        style = styles.TEXT_TONES[text.tone]
        if text.marker:
            top = replace(style, top=True)
            marker = text.marker, replace(top, align="right"), _MARKER
            yield from self.row([marker, (text.text, top, self._width - _MARKER)], 3, inset=2)
        elif style.fill:
            yield Strip(4, glued=True)
            yield from self.row([(text.text, style, self._width)], 9, inset=10)
        else:
            yield from self._paragraph(text.text, style)

    def _table(self, table: Table) -> Iterator[Strip]:
        def cell_width(text: str) -> float:
            return self._lettering.width(text, styles.TABLE_HEAD) + 2 * _INSET + 0.5

        widths = column_widths(table, self._width, cell_width, dates_wrap=True)
        columns = list(zip(table.columns, widths, strict=True))
        head = tuple(self.row([(c.heading, replace(styles.TABLE_HEAD, align=c.align), w) for c, w in columns], 6))
        yield from (replace(strip, glued=True) for strip in head)
        for index, row in enumerate(table.rows):
            parts = [(text_of(e), _cell_style(_tone(e), c.align), w) for e, (c, w) in zip(row, columns, strict=True)]
            after = len(table.rows) - 1 - index
            glued = after > 0 and (len(table.rows) <= _LONGEST_KEPT_WHOLE or index < 2 or after == 1)
            yield from (Strip(strip.height, strip.paint, glued, head) for strip in self.row(parts, 5))
        yield Strip(3)

    def _form(self, form: Form) -> Iterator[Strip]:
        for line in form.lines:
            parts: list[Part] = []
            for begins, blank in zip([0, *(blank.ends for blank in line)], line, strict=False):
                parts.append((blank.caption, replace(styles.NOTE, align="right" if parts else "left"), _CAPTION))
                parts.append((blank.text, styles.BLANK, (blank.ends - begins) * self._width - _CAPTION))
            if line == SPARE_LINE:
                yield from (replace(strip, glued=True, spare=True) for strip in self.row(parts, _WRITING_LINE, inset=2))
            else:
                yield Strip(7, glued=True)
                yield from (replace(strip, glued=True) for strip in self.row(parts, 4))
        yield Strip(4)


def _tone(entry: Entry) -> Tone:
    return entry.tone if isinstance(entry, Cell) else "plain"


@cache
def _cell_style(tone: Tone, align: Align) -> Style:
    return replace(styles.CELL_TONES[tone], align=align)


def _side_by_side(plots: Sequence[PlotDrawing], painter: QPainter) -> None:
    for plot in plots:
        plot.paint(painter)
        painter.translate(plot.width, 0)
