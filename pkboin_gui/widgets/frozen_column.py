"""A table's first column, kept in sight while the others scroll under it."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QStyle, QStyleOptionHeader, QStyleOptionViewItem, QWidget

from pkboin_gui import theme
from pkboin_gui.widgets.table import Table


class FrozenColumn(QWidget):
    """It shows only while the table is scrolled sideways. A click on it goes to the real cell."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._table = table
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.hide()
        for signal in (
            table.horizontalScrollBar().valueChanged,
            table.verticalScrollBar().valueChanged,
            table.horizontalHeader().sectionResized,
            table.selectionModel().selectionChanged,
            table.cells.dataChanged,
        ):
            signal.connect(self.follow)

    def follow(self) -> None:
        table = self._table
        top = table.horizontalHeader().geometry().topLeft()
        self.setGeometry(top.x(), top.y(), table.columnWidth(0), table.viewport().geometry().bottom() + 1 - top.y())
        self.setVisible(table.horizontalScrollBar().value() > 0)
        self.update()

    def uncover(self, column: int) -> None:
        """Scroll back until this column is not under the frozen one."""
        bar = self._table.horizontalScrollBar()
        if column and (covered := self.width() - self._table.columnViewportPosition(column)) > 0:
            bar.setValue(bar.value() - covered)

    def paintEvent(self, event: QPaintEvent) -> None:
        table, header = self._table, self._table.horizontalHeader()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.PAPER))
            for row in table.rows_in_sight():
                index, cell = table.cells.index(row, 0), QStyleOptionViewItem()
                cell.rect = QRect(
                    0, header.height() + table.rowViewportPosition(row), self.width(), table.rowHeight(row)
                )
                if table.selectionModel().isSelected(index):
                    cell.state = QStyle.StateFlag.State_Selected
                table.itemDelegate().paint(painter, cell, index)
            title = QStyleOptionHeader()
            title.initFrom(header)
            title.rect = QRect(0, 0, self.width(), header.height())
            title.text, title.textAlignment = table.cells.headings[0][:2]
            header.style().drawControl(QStyle.ControlElement.CE_Header, title, painter, header)
            painter.fillRect(self.width() - 1, 0, 1, self.height(), QColor(theme.FAINT))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        table, y = self._table, round(event.position().y()) - self._table.horizontalHeader().height()
        if y >= 0 and (row := table.rowAt(y)) >= 0:
            table.setFocus()
            table.select(table.cells.index(row, 0))
            table.horizontalScrollBar().setValue(0)
