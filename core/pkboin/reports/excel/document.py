"""Writing a document's sections as sheets that print at full size."""

import itertools
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from pkboin.progress import Checkpoint
from pkboin.reports import content
from pkboin.reports.column_widths import column_widths
from pkboin.reports.content import (
    SPARE_LINE,
    Banner,
    Block,
    DoseLadder,
    Form,
    Heading,
    Plots,
    Section,
    Table,
    Text,
    Title,
)
from pkboin.reports.excel import printing, styles
from pkboin.reports.excel.plots import PlotData, plot_chart, plot_height
from pkboin.reports.excel.styles import Style
from pkboin.reports.excel.workbook import POINTS_PER_WIDTH, Cell, Column, Page, Report, figure_cell
from pkboin.reports.excel.wrapping import text_width

_ROOM = printing.PORTRAIT[0] - 3
_MARKER, _CAPTION, _PADDING, _SAME_EDGE = 16, 62, 9, 2
_LONGEST_KEPT_WHOLE, _ROWS_WITH_HEADINGS = 24, 4


def add_section(report: Report, section: Section, data: PlotData, checkpoint: Checkpoint) -> Page:
    """Tables on one sheet differ in their columns, so the sheet has every edge that any block needs."""
    edges = [_edges(block) for block in section.blocks]
    grid = [0.0]
    for edge in sorted({_ROOM, *(edge for block in edges for line in block for edge in line)}):
        if edge > grid[-1] + _SAME_EDGE:
            grid.append(edge)
    if len(grid) == 2:
        grid.insert(1, _ROOM / 2)  # LibreOffice does not fit a lone column to the page
    page = report.page(section.name, [(right - left) / POINTS_PER_WIDTH for left, right in itertools.pairwise(grid)])
    for block, lines in zip(section.blocks, edges, strict=True):
        checkpoint()
        spans = [_spans(grid, line) for line in lines]
        match block:
            case Title():
                page.title(block.text, block.subtitle)
                page.gap(4)
            case Heading():
                page.heading(block.text)
            case Text():
                _text(page, block, spans[0])
            case Banner():
                headline, summary = styles.banner_styles(block.action)
                page.gap()
                page.row([Cell(block.headline, span=len(page.widths))], headline, 30)
                if block.summary:
                    page.paragraph(block.summary, summary)
            case Table():
                _table(page, block, spans[0], is_the_sheet=[type(b) for b in section.blocks] == [Title, Table])
            case DoseLadder():
                page.gap()
                _table(page, block.table, spans[0])
                page.paragraph(block.key, styles.NOTE)
            case Form():
                _form(page, block, spans)
            case Plots():
                width = _ROOM / len(block.plots)
                height = max(plot_height(plot, width) for plot in block.plots)
                page.may_break()
                page.gap()
                page.charts([plot_chart(plot, data, width, height) for plot in block.plots], height)
                if block.caption:
                    page.paragraph(block.caption)
    return page


def _edges(block: Block) -> list[list[float]]:
    """For each kind of line in the block, where its cells end, in points."""
    match block:
        case Table():
            return [list(itertools.accumulate(column_widths(block, _ROOM, _cell_width, dates_wrap=False)))]
        case DoseLadder():
            return _edges(block.table)
        case Text():
            return [[_MARKER, _ROOM] if block.marker else [_ROOM]]
        case Plots():
            return [[_ROOM * (index + 1) / len(block.plots) for index in range(len(block.plots))]]
        case Form():
            ends = ([0, *(_ROOM * blank.ends for blank in line)] for line in block.lines)
            return [[x for left, right in itertools.pairwise(line) for x in (left + _CAPTION, right)] for line in ends]
    return []


@cache
def _cell_width(text: str) -> float:
    return text_width(text, styles.TABLE_HEAD.size, bold=True) + _PADDING


def _spans(grid: Sequence[float], edges: Sequence[float]) -> list[int]:
    columns = [0, *(bisect_left(grid, edge - _SAME_EDGE) for edge in edges)]
    return [right - left for left, right in itertools.pairwise(columns)]


def _text(page: Page, text: Text, spans: Sequence[int]) -> None:
    style = styles.TEXT_TONES[text.tone]
    if style.fill:
        page.gap(3)
    if text.marker:
        top = replace(style, top=True)
        page.row([Cell(text.marker, replace(top, align="right"), span=spans[0]), Cell(text.text, top, span=spans[1])])
    else:
        page.paragraph(text.text, style)


def _table(page: Page, table: Table, spans: Sequence[int], is_the_sheet: bool = False) -> None:
    columns = [Column(c.heading, align=c.align, span=span) for c, span in zip(table.columns, spans, strict=True)]
    cells = page.table(columns, (list(map(_cell, row, table.columns)) for row in table.rows), long=is_the_sheet)
    if len(table.rows) > _LONGEST_KEPT_WHOLE and not is_the_sheet:
        page.may_break(*cells.rows[_ROWS_WITH_HEADINGS:])


def _cell(entry: content.Entry, column: content.Column) -> Cell:
    value, tone = (entry.value, entry.tone) if isinstance(entry, content.Cell) else (entry, "plain")
    style = styles.CELL_TONES[tone]
    return figure_cell(
        value, replace(style, size=round(style.size * column.zoom)) if column.zoom != 1 and value else style
    )


def _form(page: Page, form: Form, spans: Sequence[Sequence[int]]) -> None:
    for line, widths in zip(form.lines, spans, strict=True):
        cells: list[tuple[str, Style]] = []
        for blank in line:
            cells += [
                (blank.caption, replace(styles.NOTE, align="right" if cells else "left")),
                (blank.text, styles.BLANK),
            ]
        page.row([Cell(text, style, span=span) for (text, style), span in zip(cells, widths, strict=True)], height=20)
        if line == SPARE_LINE:
            page.spare_rows.append(page.next_row - 1)
