"""The table that every page uses: it paints its cells itself, sizes its columns, and copies to Excel."""

from collections.abc import Callable, Sequence
from functools import cache

from PySide6.QtCore import QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QApplication, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from pkboin_gui import theme
from pkboin_gui.models.cells import LEFT, Cell, CellModel, Heading, Index
from pkboin_gui.widgets import clipboard

_PADDING, _SAMPLED_ROWS, _FLAG = 5, 40, 9
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus
_WRAP, _ELIDE = Qt.TextFlag.TextWordWrap, Qt.TextElideMode.ElideRight
_colour = cache(QColor)


@cache
def _font(bold: bool, italic: bool) -> tuple[QFont, QFontMetrics]:
    font = QFont(QApplication.font())
    font.setBold(bold)
    font.setItalic(italic)
    return font, QFontMetrics(font)


class CellPainter(QStyledItemDelegate):
    """Qt's own delegate asks a Python model seven questions for each cell, which is too slow to keep up with typing."""

    def __init__(self, table: "Table") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, column, rect, state = self._table.cells, index.column(), option.rect, option.state
        cell = model.cell(index.row(), column)
        if cell.background:
            painter.fillRect(rect, _colour(cell.background))
        outlined = state & (_SELECTED if self._table.wraps else _FOCUSED)
        if state & _SELECTED and not self._table.wraps:
            painter.fillRect(rect, _colour("#380B62A4"))
        if cell.starts_group:
            painter.fillRect(rect.x(), rect.y(), rect.width(), 1, _colour(theme.RULE))
        if text := f"{cell.sign} {cell.text}".strip() if cell.sign else cell.text:
            font, metrics = _font(cell.bold, cell.italic)
            inside, align = rect.adjusted(_PADDING, 0, -_PADDING, 0), model.headings[column].align
            painter.setFont(font)
            painter.setPen(_colour(cell.colour))
            if self._table.wraps:
                painter.drawText(inside, align | _WRAP, text)
            else:
                painter.drawText(inside, align, metrics.elidedText(text.replace("\n", " "), _ELIDE, inside.width()))
        if cell.flag:
            corner = QPoint(rect.right() + 1, rect.top())
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(_colour(cell.flag))
            painter.drawPolygon([corner, corner - QPoint(_FLAG, 0), corner + QPoint(0, _FLAG)])
        if outlined:
            painter.setPen(QPen(_colour(theme.BLUE), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(rect.adjusted(1, 1, -1, -1))


class Table(QTableView):
    """`stretch` is the column that takes any spare width; without one, all share it."""

    def __init__(
        self, name: str, model: CellModel | None = None, stretch: int | None = None, widest: int = 320
    ) -> None:
        super().__init__()
        self.cells, self.wraps = model or CellModel(), False
        self._stretch, self._widest = stretch, widest
        self._widths: list[int] = []
        self.cells.setParent(self)
        self.setModel(self.cells)
        self.setItemDelegate(CellPainter(self))
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self.setCornerButtonEnabled(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(16)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(20)

    def fill(self, headings: Sequence[Heading], rows: Sequence[Sequence[Cell]]) -> None:
        self.fill_lazily(headings, len(rows), rows.__getitem__)

    def fill_lazily(self, headings: Sequence[Heading], count: int, render: Callable[[int], Sequence[Cell]]) -> None:
        self.cells.show(headings, count, render)
        self.fit_columns()

    def fit_columns(self, least: Sequence[str] = (), sampled: int = _SAMPLED_ROWS) -> None:
        """Make each column wide enough for its heading, for each line in `least`, and for the first and last rows."""
        count, model = self.cells.rowCount(), self.cells
        rows = {*range(min(count, sampled // 2)), *range(max(0, count - sampled // 2), count)}
        heading_font = QFont(_font(True, False)[0])
        heading_font.setPixelSize(12)
        heading_metrics, widths = QFontMetrics(heading_font), []
        for column, heading in enumerate(model.headings):
            cells = (model.cell(row, column) for row in rows)
            texts = {(f"{cell.sign} {cell.text}".strip(), cell.bold) for cell in cells}
            texts.update((text, False) for text in (least[column].split("\n") if least else [""]))
            needed = [_font(bold, False)[1].horizontalAdvance(text[:200]) for text, bold in texts]
            needed += map(heading_metrics.horizontalAdvance, heading.text.split("\n"))
            widths.append(min(max(needed), self._widest) + 2 * _PADDING + 2)
        if widths != self._widths or self.columnWidth(0) == self.horizontalHeader().defaultSectionSize():
            self._widths = widths
            self._share_width()

    def fits(self, row: int, column: int) -> bool:
        cell = self.cells.cell(row, column)
        needed = _font(cell.bold, False)[1].horizontalAdvance(f"{cell.sign} {cell.text}".strip()[:200])
        return min(needed, self._widest) + 2 * _PADDING <= self.columnWidth(column)

    def copy(self) -> None:
        chosen = {(index.row(), index.column()) for index in self.selectedIndexes()}
        columns = sorted({column for _, column in chosen})
        headings, lines = self.cells.headings, []
        if len(chosen) == self.cells.rowCount() * len(self.visible_columns()) > 1:
            lines.append([clipboard.words(headings[column].text.replace("\n", " ")) for column in columns])
        # A column that is aligned left holds names, which may look like numbers.
        forms = {column: clipboard.words if headings[column].align == LEFT else clipboard.value for column in columns}
        for row in sorted({row for row, _ in chosen}):
            lines.append([forms[c](self.cells.cell(row, c).text) if (row, c) in chosen else "" for c in columns])
        if lines:
            clipboard.put(lines)

    def select(self, index: Index) -> None:
        """This cell alone. Qt's `setCurrentIndex` adds to the selection while a shortcut's Ctrl or Shift is down."""
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def rows_in_sight(self) -> range:
        """Those that show at least in part."""
        last = self.rowAt(self.viewport().height() - 1)
        return range(max(self.rowAt(0), 0), last + 1 if last >= 0 else self.cells.rowCount())

    def visible_columns(self) -> list[int]:
        return [column for column in range(self.cells.columnCount()) if not self.isColumnHidden(column)]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self._start_at_a_whole_row()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self._start_at_a_whole_row()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _start_at_a_whole_row(self) -> None:
        """At the end of the table Qt would cut the top row in half."""
        header, top = self.verticalHeader(), self.verticalScrollBar().value()
        by_row = self.verticalScrollMode() == QTableView.ScrollMode.ScrollPerItem
        if by_row and top and header.offset() != header.sectionPosition(top):
            header.setOffsetToSectionPosition(top)
            self.viewport().update()

    def _share_width(self) -> None:
        columns = [column for column in self.visible_columns() if column < len(self._widths)]
        if self.wraps or not columns:
            return
        spare = max(0, self.viewport().width() - sum(self._widths[column] for column in columns))
        # Some air for every column first, so that a wide window does not leave them huddled on the left.
        each = spare // len(columns) if self._stretch is None else min(spare // len(columns), 24)
        for column in columns:
            rest = (
                spare - each * len(columns)
                if column == (columns[-1] if self._stretch is None else self._stretch)
                else 0
            )
            self.setColumnWidth(column, self._widths[column] + each + rest)
