"""A table model over rows of ready-made cells."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from pkboin_gui import theme
from pkboin_gui.widgets.basics import as_tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


class Cell(NamedTuple):
    """`sign` is drawn before the text but is no part of the value. `starts_group` draws a rule above.

    `flag` is the colour of a mark in the corner.
    """

    text: str = ""
    colour: str = theme.INK
    background: str = ""
    bold: bool = False
    italic: bool = False
    tip: str = ""
    sign: str = ""
    starts_group: bool = False
    flag: str = ""


class Heading(NamedTuple):
    text: str
    align: Qt.AlignmentFlag = LEFT
    tip: str = ""


class CellModel(QAbstractTableModel):
    """A row's cells are made when it is first looked at, so a long table costs nothing until it is scrolled."""

    def __init__(self) -> None:
        super().__init__()
        self.headings: Sequence[Heading] = ()
        self.row_titles: Sequence[str] = ()
        self._count = 0
        self._render: Callable[[int], Sequence[Cell]] = lambda row: ()
        self._rendered: dict[int, Sequence[Cell]] = {}

    def show(self, headings: Sequence[Heading], count: int, render: Callable[[int], Sequence[Cell]]) -> None:
        """The selection and the scroll position survive, unless the headings change."""
        if reset := list(headings) != list(self.headings):
            self.beginResetModel()
        elif count < self._count:
            self.beginRemoveRows(ROOT, count, self._count - 1)
            self._count = count
            self.endRemoveRows()
        elif count > self._count:
            # New rows come at the end. What the old ones hold changes only afterwards.
            self.beginInsertRows(ROOT, self._count, count - 1)
            self._rendered |= dict.fromkeys(range(self._count, count), [Cell()] * len(headings))
            self._count = count
            self.endInsertRows()
        self.headings, self._count, self._render, self._rendered = headings, count, render, {}
        if reset:
            self.endResetModel()
        elif count and headings:
            self.dataChanged.emit(self.index(0, 0), self.index(count - 1, len(headings) - 1))

    def repaint(self, render: Callable[[int], Sequence[Cell]], in_sight: range) -> list[tuple[int, int]]:
        """New cells for the same rows. Only those in sight that differ are drawn again, and they are returned."""
        before, self._render, self._rendered = self._rendered, render, {}
        changed = [
            (row, column)
            for row in in_sight
            for column in range(len(self.headings))
            if row not in before or before[row][column] != self.cell(row, column)
        ]
        for row, column in changed:
            self.dataChanged.emit(index := self.index(row, column), index)
        return changed

    def cell(self, row: int, column: int) -> Cell:
        if row not in self._rendered:
            self._rendered[row] = self._render(row)
        return self._rendered[row][column]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if not index.isValid():
            return None
        if role in _TEXT_ROLES:
            return self.cell(index.row(), index.column()).text
        if role == Qt.ItemDataRole.ToolTipRole:
            cell = self.cell(index.row(), index.column())
            return as_tip(cell.tip or cell.text * (len(cell.text) > 12))
        if role == Qt.ItemDataRole.AccessibleDescriptionRole:
            return self.cell(index.row(), index.column()).tip
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == _VERTICAL:
            return self.row_titles[section] if role == _DISPLAY and 0 <= section < len(self.row_titles) else None
        if not 0 <= section < len(self.headings):
            return None
        heading = self.headings[section]
        if role == _DISPLAY:
            return heading.text
        if role == _ALIGNMENT:
            return heading.align
        return as_tip(heading.tip) if role == _TIP else None


# Looking up a Qt enum is slow, and these are asked for at every paint.
_DISPLAY, _ALIGNMENT = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.TextAlignmentRole)
_TIP, _VERTICAL = int(Qt.ItemDataRole.ToolTipRole), Qt.Orientation.Vertical
_TEXT_ROLES = (_DISPLAY, int(Qt.ItemDataRole.EditRole), int(Qt.ItemDataRole.AccessibleTextRole))
