"""Styled workbooks, written from the top of each sheet down, and saved whole or not at all.

report = Report("Self-check")
page = report.page("Checks", widths=[40, 12])
page.title("Self-check")
page.table([Column("Check", align="left"), Column("Error", "0.000")], [["Boundaries", 0.0004]])
report.save(path)
"""

import datetime
import math
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange

from pkboin.files.atomic import WriteError, replacing
from pkboin.files.tables.workbook_text import put
from pkboin.files.workbook_bytes import workbook_bytes
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.reports.content import Align
from pkboin.reports.excel import printing, styles
from pkboin.reports.excel.charts import cache_values
from pkboin.reports.excel.styles import Style
from pkboin.reports.excel.wrapping import line_count, row_height
from pkboin.reports.figures import Figure, measured
from pkboin.reports.plain_text import one_line

Value = str | int | float | datetime.date | None

POINTS_PER_WIDTH = 5.25
_CELL_PADDING, _TALLEST_ROW = 5, 400


@dataclass(frozen=True, slots=True)
class Cell:
    """A value that differs from its row or column in style, number format or the columns it spans."""

    value: Value
    style: Style | None = None
    number_format: str = ""
    span: int = 0


@dataclass(frozen=True)
class Column:
    heading: str
    number_format: str = "General"
    align: Align = "center"
    span: int = 1


@dataclass(frozen=True)
class Row:
    """A table's row in a style of its own."""

    cells: Sequence[Value | Cell]
    style: Style = styles.TABLE_CELL


@dataclass(frozen=True)
class Cells:
    """Where a table's body is, for a chart to refer to."""

    sheet: str
    rows: range
    columns: tuple[int, ...]

    def column(self, index: int) -> str:
        letter = get_column_letter(self.columns[index])
        return f"'{self.sheet}'!${letter}${self.rows[0]}:${letter}${self.rows[-1]}"


def figure_cell(value: Figure | Value, style: Style | None = None) -> Cell:
    return Cell(value.value, style, value.number_format) if isinstance(value, Figure) else Cell(value, style)


def amount_cell(value: float | None) -> Cell:
    return figure_cell(measured(value))


class Report:
    """A workbook. `header` and `footer` are printed on every page, and `mark` warns that it is not a real trial."""

    def __init__(self, header: str, footer: str = "", mark: str = "") -> None:
        self.header, self.footer, self.mark = header, footer, mark
        self.pages: list[Page] = []
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.workbook.properties.creator, self.workbook.properties.title = "PKBOIN", one_line(header)[:255]
        self._known_styles: dict[Style, Any] = {}

    def page(self, name: str, widths: Sequence[float], landscape: bool = False, printed: bool = True) -> "Page":
        """A new sheet that prints one page wide. `widths` are in digits, as in Excel.

        Excel prints every sheet that shows, so one that is not to be `printed` is hidden.
        """
        page = Page(self, self.workbook.create_sheet(name), widths, landscape)
        page.sheet.sheet_state = "visible" if printed else "hidden"
        self.pages.append(page)
        if self.mark:
            page.paragraph(self.mark.upper(), styles.ALARM)
        return page

    def move_to_end(self, name: str) -> None:
        """For a sheet of chart data, which has to be written before the charts."""
        self.workbook.move_sheet(name, len(self.pages) - 1 - self.workbook.sheetnames.index(name))

    def save(self, path: Path, checkpoint: Checkpoint = no_checkpoint) -> None:
        """A failure raises WriteError and leaves the old file whole."""
        with replacing(path) as temporary:
            if path.suffix.lower() != ".xlsx":
                raise WriteError(f"{path}: the name must end in .xlsx")
            for page in self.pages:
                checkpoint()
                page.lay_out()
                for chart in page.sheet._charts:
                    cache_values(chart, self.workbook)
            content = workbook_bytes(self.workbook)
            checkpoint()
            temporary.write_bytes(content)

    def dress(self, cell: Any, style: Style) -> None:
        """openpyxl hashes every font and fill that it is given, so each style is built once and then copied."""
        if known := self._known_styles.get(style):
            cell._style = copy(known)
            return
        cell.font = Font(name=styles.FONT, size=style.size, bold=style.bold, italic=style.italic, color=style.colour)
        cell.alignment = Alignment(horizontal=style.align, vertical="top" if style.top else "center", wrap_text=True)
        cell.number_format = style.number_format
        if style.fill:
            cell.fill = PatternFill("solid", fgColor=style.fill)
        if style.rule:
            cell.border = Border(bottom=Side("thin", color=style.rule))
        self._known_styles[style] = copy(cell._style)


class Page:
    """A sheet. Each call writes under what is there. With `one_page` set, it prints on a single page."""

    def __init__(self, report: Report, sheet: Any, widths: Sequence[float], landscape: bool) -> None:
        self.sheet, self.widths, self.one_page = sheet, tuple(widths), False
        self._report, self._landscape = report, landscape
        self._least_heights: list[float] = []
        self._texts: list[tuple[int, str, float, Style]] = []
        self._blocks: list[int] = []
        self._bare = 0
        self._last_printed: int | None = None
        self.spare_rows: list[int] = []
        """Rows that are hidden unless the sheet fits on one page with them."""

    @property
    def next_row(self) -> int:
        return len(self._least_heights) + 1

    def title(self, text: str, subtitle: str = "") -> None:
        self.paragraph(text, styles.TITLE)
        if subtitle:
            self.paragraph(subtitle, styles.NOTE)

    def heading(self, text: str) -> None:
        """Start a block, which is printed on one page if it can be."""
        self.may_break()
        self.gap()
        self.paragraph(text, styles.HEADING)
        self.gap(2)

    def may_break(self, *rows: int) -> None:
        """A printed page may begin at these rows, or else at the next."""
        self._blocks += rows or [self.next_row]

    def end_printing(self) -> None:
        """What follows is only for the screen."""
        self._last_printed = self.next_row - 1

    def paragraph(self, text: str, style: Style = styles.BODY) -> None:
        self.row([Cell(text, span=len(self.widths))], style)

    def gap(self, height: float = 6) -> None:
        self._least_heights.append(height)

    def row(self, cells: Iterable[Value | Cell], style: Style = styles.BODY, height: float = 0) -> None:
        self._least_heights.append(height)
        column = 1
        for entry in cells:
            column += self._write(column, entry, style)

    def table(
        self, columns: Sequence[Column], rows: Iterable[Sequence[Value | Cell] | Row], long: bool = False
    ) -> Cells:
        """The headings of a `long` table stay in view, and are printed on every page."""
        if long:
            self.sheet.freeze_panes = f"A{self.next_row + 1}"
            self.sheet.print_title_rows = f"{self.next_row}:{self.next_row}"
        self.row(Cell(c.heading, replace(styles.TABLE_HEAD, align=c.align), span=c.span) for c in columns)
        first, starts = self.next_row, [1 + sum(c.span for c in columns[:index]) for index in range(len(columns))]
        for row in rows:
            cells, style = (row.cells, row.style) if isinstance(row, Row) else (row, styles.TABLE_CELL)
            self._least_heights.append(0)
            for start, column, entry in zip(starts, columns, cells, strict=True):
                self._write(start, entry, style, column)
        if long and all(column.span == 1 for column in columns):
            self.sheet.auto_filter.ref = f"A{first - 1}:{get_column_letter(len(columns))}{self.next_row - 1}"
        return Cells(self.sheet.title, range(first, self.next_row), tuple(starts))

    def bare_rows(self, rows: Iterable[Sequence[Value]]) -> range:
        """Rows with no style, for a sheet that is not printed. They cost half as much. Nothing can follow but more."""
        first = self.next_row + self._bare
        for row in rows:
            for column, value in enumerate(row, 1):
                if value is not None and value != "":
                    put(self.sheet.cell(self.next_row + self._bare, column), value)
            self._bare += 1
        if self.sheet.auto_filter.ref:
            self.sheet.auto_filter.ref = (
                f"A{self.next_row - 1}:{get_column_letter(len(self.widths))}{self.next_row + self._bare - 1}"
            )
        return range(first, self.next_row + self._bare)

    def charts(self, charts: Sequence[Any], height: float = 190) -> None:
        """Charts side by side, sharing the sheet's width as evenly as its columns allow."""
        edges = [sum(self.widths[:column]) for column in range(len(self.widths) + 1)]
        shares = (edges[-1] * index / len(charts) for index in range(len(charts) + 1))
        columns = [min(enumerate(edges), key=lambda edge: abs(edge[1] - share))[0] for share in shares]
        top, rows = self.next_row - 1, math.ceil(height / _TALLEST_ROW)
        self._least_heights += [height / rows] * rows
        for chart, left, right in zip(charts, columns, columns[1:], strict=False):
            corners = AnchorMarker(col=left, row=top), AnchorMarker(col=right, row=top + rows)
            chart.anchor = TwoCellAnchor("twoCell", *corners)
            self.sheet.add_chart(chart)

    def lay_out(self) -> None:
        stretch, heights = 1.0, self._heights(1.0)
        # A crowded page is shrunk to fit. Widening it first uses the whole sheet of paper, so it shrinks less.
        while self.one_page and sum(heights) > self._page_height(stretch) and stretch < 2:
            stretch += 0.04
            heights = self._heights(stretch)
        for row in reversed(self.spare_rows):
            if sum(heights[: self._last_printed]) > self._page_height(stretch):
                heights[row - 1], self.sheet.row_dimensions[row].hidden = 0, True
        for column, width in enumerate(self.widths, 1):
            self.sheet.column_dimensions[get_column_letter(column)].width = round(width * stretch, 2)
        for row, height in enumerate(heights, 1):
            self.sheet.row_dimensions[row].height = height
        heights = heights[: self._last_printed]
        if not self.one_page:
            printing.break_between_blocks(self.sheet, heights, self._blocks, self._page_height(1))
        report = self._report
        self.sheet.sheet_view.showGridLines = False
        if self.sheet.sheet_state == "visible":  # LibreOffice prints a hidden sheet that has a print area
            self.sheet.print_area = f"A1:{get_column_letter(len(self.widths))}{max(1, len(heights))}"
        printing.set_paper(self.sheet, self._landscape, self.one_page)
        printing.set_margin_texts(self.sheet, report.header, report.mark.upper(), report.footer)

    def _write(self, column: int, entry: Value | Cell, style: Style, under: Column | None = None) -> int:
        row, span, number_format = len(self._least_heights), under.span if under else 1, ""
        if isinstance(entry, Cell):
            style, number_format, span = entry.style or style, entry.number_format, entry.span or span
            entry = entry.value
        if under:
            style = _formatted(style, number_format or under.number_format, under.align)
        elif number_format:
            style = _formatted(style, number_format, style.align)
        cell = self.sheet.cell(row, column)
        self._report.dress(cell, style)
        if entry is not None and entry != "":
            put(cell, entry)
        if isinstance(entry, str):
            self._texts.append((row, entry, sum(self.widths[column - 1 : column - 1 + span]), style))
        if span > 1:
            # Far cheaper than merge_cells, which rebuilds the borders of every cell that it covers.
            self.sheet.merged_cells.ranges.add(_merged(row, column, span))
            for covered in range(column + 1, column + span) if style.rule else ():
                self._report.dress(self.sheet.cell(row, covered), style)
        return span

    def _heights(self, stretch: float) -> list[float]:
        heights = [least or row_height(1, styles.BODY.size) for least in self._least_heights]
        for row, text, width, style in self._texts:
            lines = line_count(text, width * stretch * POINTS_PER_WIDTH - _CELL_PADDING, style.size, style.bold)
            heights[row - 1] = max(heights[row - 1], row_height(lines, style.size))
        return heights

    def _page_height(self, stretch: float) -> float:
        """What a page holds, in the sheet's own points, once the sheet is shrunk to the page's width."""
        across, down = printing.LANDSCAPE if self._landscape else printing.PORTRAIT
        return down * max(1, sum(self.widths) * stretch * POINTS_PER_WIDTH / across)


@lru_cache(maxsize=1024)
def _formatted(style: Style, number_format: str, align: Align) -> Style:
    return replace(style, number_format=number_format, align=align)


def _merged(row: int, column: int, span: int) -> CellRange:
    return CellRange(min_row=row, max_row=row, min_col=column, max_col=column + span - 1)
